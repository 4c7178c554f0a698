//! An action with its settings, read from flags or from a recipe.

use super::controls::colour::Colouring;
use super::job::{Drawn, Job};
use super::values;
use crate::document::recipe::{Recipe, Settings};
use crate::document::{Document, object::Object, result::Form, roles::Wants};
use crate::error::{Result, error};
use crate::limits;
use clap::{Arg, ArgAction, ArgMatches, Args, Command, FromArgMatches};
use serde_json::Value;

/// The settings of one action, which can draw.
pub trait Action {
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

#[derive(Debug, Clone, Copy, PartialEq, Eq, clap::ValueEnum)]
pub enum Original {
    /// Leave it as it is.
    Keep,
    /// Hide it. What is not redrawn of it, and its clones, stay visible.
    Hide,
    /// Make clear only the paint against which the marks would not show.
    Auto,
}

/// The settings that every action has.
#[derive(Debug, Args)]
pub struct Common {
    /// Another whole number gives another drawing in the same hand.
    #[arg(long, default_value = "1", value_name = "N")]
    pub seed: i64,
    /// The size of the marks and their spacing, as a factor on the example's.
    #[arg(long, default_value = "1", value_parser = values::factor, value_name = "FACTOR")]
    pub scale: f64,
    /// The marks' colour: example, target (the paint under each mark), a CSS colour, or for a picture cmyk.
    #[arg(long, alias = "colour", default_value = "example", value_parser = Colouring::parse, value_name = "COLOR")]
    pub color: Colouring,
    /// How the marks are written.
    #[arg(long, value_enum, default_value = "auto", value_name = "FORM")]
    output_as: Form,
    /// What becomes of the target.
    #[arg(long, value_enum, default_value = "keep")]
    pub original: Original,
    /// How faint a mark in a picture of paper still counts, as a share of the darker ones; 0 measures it.
    #[arg(long, default_value = "0", value_parser = values::share, value_name = "AMOUNT")]
    faintest: f64,
    /// Refuse a job that would draw more marks than this.
    #[arg(long, default_value_t = limits::MARKS, value_name = "N")]
    pub max_marks: usize,
    /// Refuse a job that is expected to take longer than this on two cores.
    #[arg(long, default_value_t = limits::SECONDS, value_parser = values::between(0.001, 1e9), value_name = "N")]
    pub max_seconds: f64,
    #[command(flatten)]
    pub plotter: super::controls::plotter::Plotter,
    /// Objects that steer the drawing, such as guide lines; Inkscape finds them in the selection.
    #[arg(long, value_delimiter = ',', value_name = "ID")]
    pub guides: Vec<String>,
}

impl Common {
    /// `None` if it is to be measured.
    pub fn faintest(&self) -> Option<f64> {
        Some(self.faintest).filter(|&share| share > 0.0)
    }

    /// How the marks are written. A plotter's are never clones.
    pub fn form(&self) -> Form {
        if self.plotter.plotter && self.output_as == Form::Clones { Form::Objects } else { self.output_as }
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
