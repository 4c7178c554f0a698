//! An action with its settings, read from flags or from a recipe.

use super::common::Common;
use super::job::{Drawn, Job};
use super::values;
use crate::document::recipe::{Recipe, Settings};
use crate::document::{Document, object::Object, roles::Wants};
use crate::error::{Result, error};
use clap::{Arg, ArgAction, ArgMatches, Args, Command, FromArgMatches};
use serde_json::Value;

/// The settings of one action, which can draw.
pub trait Action: Send + Sync {
    /// One result for each target, or a single one if the action takes no target.
    fn draw(&self, job: &Job) -> Result<Vec<Drawn>>;

    /// For a selection that geometry alone cannot settle: which objects are the example.
    fn example_among(&self, _document: &Document, _selected: &[Object]) -> Option<Vec<bool>> {
        None
    }

    /// Takes from the selection the objects that only steer the drawing, such as guide lines.
    fn take_guides(&self, _selected: &mut Vec<Object>) -> Vec<Object> {
        Vec::new()
    }

    /// Whether it takes all its targets as one picture, stacked as they are, and finds that picture's colours itself.
    fn sees_one_picture(&self) -> bool {
        false
    }
}

/// What the command line and the recipes know of an action.
pub struct Spec {
    pub name: &'static str,
    /// Its name in Inkscape's menu, and on its results.
    pub title: &'static str,
    pub about: &'static str,
    /// A command line that shows its use.
    pub usage: &'static str,
    pub wants: Wants,
    /// Whether it can run with no target.
    pub target_optional: bool,
    /// Whether the target is hidden unless `--original` says otherwise.
    pub hides: bool,
    pub flags: Flags,
}

/// How an action's flags are declared and read.
pub struct Flags {
    declare: fn(Command) -> Command,
    read: fn(&ArgMatches) -> std::result::Result<Box<dyn Action>, clap::Error>,
}

impl Flags {
    pub const fn of<A: Action + Args + 'static>() -> Self {
        Self { declare: A::augment_args, read: |matches| Ok(Box::new(A::from_arg_matches(matches)?)) }
    }
}

pub struct Task {
    pub spec: &'static Spec,
    pub common: Common,
    pub action: Box<dyn Action>,
    /// Every flag's value, as a recipe stores it.
    pub settings: Settings,
}

/// Lets a switch also take `=true` or `=false`, as Inkscape sends it, and a number be negative.
pub fn inkscape_friendly(flag: Arg) -> Arg {
    match flag.get_action() {
        ArgAction::SetTrue => flag
            .action(ArgAction::Set)
            .num_args(0..=1)
            .require_equals(true)
            .value_name("BOOL")
            .default_missing_value("true")
            .default_value("false")
            .hide_possible_values(true)
            .hide_default_value(true),
        ArgAction::Set if !flag.is_positional() => flag.allow_hyphen_values(true),
        _ => flag,
    }
}

impl Spec {
    /// The command with the flags that a recipe stores.
    pub fn command(&self) -> Command {
        let command = Common::augment_args((self.flags.declare)(Command::new(self.name)));
        let command = command.mut_arg("original", |flag| flag.default_value(if self.hides { "hide" } else { "keep" }));
        command.mut_args(inkscape_friendly).args_override_self(true).about(self.about).long_about(None)
    }
}

/// The first paragraph of one of clap's messages, as a sentence.
pub fn plain_message(fault: &clap::Error) -> String {
    let text = fault.render().to_string();
    let words: Vec<&str> =
        text.trim_start_matches("error: ").split("\n\n").next().unwrap_or_default().split_whitespace().collect();
    let sentence = words.join(" ");
    let mut letters = sentence.trim_end_matches('.').chars();
    letters.next().map(|first| first.to_uppercase().chain(letters).chain(['.']).collect()).unwrap_or_default()
}

impl Task {
    pub fn new(spec: &'static Spec, matches: &ArgMatches) -> Result<Self> {
        let mut settings = Settings::new();
        for flag in spec.command().get_arguments() {
            let mut raw = matches
                .get_raw(flag.get_id().as_str())
                .into_iter()
                .flatten()
                .map(|value| value.to_string_lossy().into_owned());
            let value = match flag.get_action() {
                ArgAction::Append => Some(raw.collect::<Vec<_>>()).filter(|list| !list.is_empty()).map(Value::from),
                _ => raw
                    .next_back()
                    .map(|text| stored(&text, matches.try_get_one::<String>(flag.get_id().as_str()).is_ok())),
            };
            settings.extend(flag.get_long().map(String::from).zip(value));
        }
        let unreadable = |fault: clap::Error| error!("{}", plain_message(&fault));
        Ok(Self {
            spec,
            common: Common::from_arg_matches(matches).map_err(unreadable)?,
            action: (spec.flags.read)(matches).map_err(unreadable)?,
            settings,
        })
    }

    /// The task that a recipe describes. Its values pass the same checks as flags do.
    pub fn of_recipe(recipe: &Recipe) -> Result<Self> {
        let spec = super::ACTIONS
            .iter()
            .find(|spec| spec.name == recipe.action)
            .ok_or_else(|| error!("Its recipe names an unknown action, \"{}\".", recipe.action))?;
        let mut flags = Vec::new();
        for (name, value) in &recipe.settings {
            let values = value.as_array().map_or(std::slice::from_ref(value), Vec::as_slice);
            flags.extend(
                values.iter().map(|value| {
                    format!("--{name}={}", value.as_str().map_or_else(|| value.to_string(), String::from))
                }),
            );
        }
        let matches = spec.command().no_binary_name(true).disable_help_flag(true).try_get_matches_from(flags);
        Self::new(spec, &matches.map_err(|fault| error!("Its recipe cannot be used. {}", plain_message(&fault)))?)
    }
}

/// A flag's value in JSON, so that `1`, `1.00` and `1,0` are stored alike.
fn stored(text: &str, is_text: bool) -> Value {
    match (text.parse::<i64>(), values::number(text), text.parse::<bool>()) {
        _ if is_text => text.into(),
        (Ok(whole), ..) => whole.into(),
        (_, Ok(number), _) if number.fract() == 0.0 && number.abs() < 1e15 => (number as i64).into(),
        (_, Ok(number), _) => number.into(),
        (.., Ok(switch)) => switch.into(),
        _ => text.into(),
    }
}
