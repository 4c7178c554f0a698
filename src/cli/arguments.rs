//! The command line, and Inkscape's way of calling it.

use crate::action::task::Spec;
use crate::action::task::inkscape_friendly;
use crate::action::{ACTIONS, save_style::SaveStyle, selection::Selection, update::Update, values::number};
use crate::document::encoding::read_file;
use crate::error::Result;
use clap::{Arg, Args, Command, value_parser};
use std::ffi::OsString;
use std::path::PathBuf;

#[derive(Debug, Args)]
pub struct Files {
    /// The SVG drawing, or - for standard input.
    #[arg(value_name = "DRAWING")]
    pub drawing: PathBuf,
    /// Write here instead of to standard output. It may be the drawing itself.
    #[arg(short, long, value_name = "FILE")]
    pub output: Option<PathBuf>,
}

pub fn command() -> Command {
    let described = |command: Command, about: &'static str, usage: &str| {
        command
            .mut_args(inkscape_friendly)
            .args_override_self(true)
            .about(about)
            .long_about(None)
            .after_help(format!("Example:\n  {usage}"))
    };
    let drawing =
        |spec: &Spec| described(Selection::augment_args(Files::augment_args(spec.command())), spec.about, spec.usage);
    let shell = Arg::new("shell")
        .required(true)
        .value_parser(value_parser!(clap_complete::Shell))
        .help("The shell to complete for");
    let others = [
        (
            Update::augment_args(Files::augment_args(Command::new("update"))),
            "Redraw results after their example or target has changed",
            "update map.svg --new-seed -o map.svg",
        ),
        (
            SaveStyle::augment_args(Files::augment_args(Command::new("save-style"))),
            "Keep an example for use in other drawings",
            "save-style drawing.svg --example reeds --name reeds",
        ),
        (Command::new("styles"), "List the built-in and saved styles", "styles"),
        (Command::new("install"), "Add Inkalike to Inkscape's Extensions menu", "install"),
        (Command::new("uninstall"), "Take Inkalike out of Inkscape; saved styles stay", "uninstall"),
        (
            Command::new("completions").arg(shell),
            "Print a shell's completion script",
            "completions bash > ~/.local/share/bash-completion/completions/inkalike",
        ),
        (Command::new("man"), "Print the manual page", "man | man -l -"),
    ];
    Command::new("inkalike")
        .version(env!("CARGO_PKG_VERSION"))
        .about("Draw a little, and Inkalike draws the rest the way you did")
        .subcommand_required(true)
        .subcommands(ACTIONS.iter().map(drawing))
        .subcommands(others.map(|(command, about, usage)| described(command, about, &format!("inkalike {usage}"))))
}

/// The arguments in the form that [`command`] reads, and whether they came from Inkscape.
///
/// Inkscape names the command in `--action`, and sends its dialog's tab and any picked nodes to every action.
pub fn normalized(given: Vec<OsString>) -> Result<(Vec<OsString>, bool)> {
    let mut arguments = Vec::new();
    for argument in given {
        match value(&argument, "--arg-file=") {
            Some(path) => arguments.extend(
                String::from_utf8_lossy(&read_file(path.as_ref())?)
                    .lines()
                    .filter(|line| !line.is_empty())
                    .map(OsString::from),
            ),
            None => arguments.push(argument),
        }
    }
    let Some(action) = arguments.iter().find_map(|argument| value(argument, "--action=")).map(String::from) else {
        return Ok((arguments, false));
    };
    Ok((of_dialog(&action, &arguments), true))
}

/// A dialog's values as the flags of its action.
fn of_dialog(action: &str, arguments: &[OsString]) -> Vec<OsString> {
    let sent = |name: &str| arguments.iter().rev().find_map(|argument| value(argument, &format!("--{name}=")));
    // Unless a dialog says otherwise, its marks show.
    let makes_way = ACTIONS.iter().any(|spec| spec.name == action && !spec.hides && !spec.target_optional);
    let mut flags: Vec<OsString> =
        [action].into_iter().chain(makes_way.then_some("--original=auto")).map(OsString::from).collect();
    for argument in arguments.iter().filter(|argument| *argument != action) {
        let Some((name, given)) = value(argument, "--").and_then(|flag| flag.split_once('=')) else {
            flags.push(argument.clone());
            continue;
        };
        flags.extend(match (name, sent(&format!("{name}-unit"))) {
            ("action" | "tab" | "saved-style" | "picked-color", _) => None,
            ("selected-nodes", _) if action != "restyle" => None,
            ("color", _) if given == "picked" => Some(format!("--color={}", picked(sent("picked-color"))).into()),
            _ if name.ends_with("-unit") => None,
            // A length is a number and a unit, and zero leaves it unset.
            (_, Some(unit)) => match number(given) {
                Ok(0.0) => None,
                Ok(length) => Some(format!("--{name}={length}{unit}").into()),
                Err(_) => Some(argument.clone()),
            },
            _ => Some(argument.clone()),
        });
    }
    // The field for a saved style's name overrules the list.
    let saved = sent("saved-style").map(str::trim).filter(|name| !name.is_empty());
    flags.extend(saved.map(|name| format!("--style={name}").into()));
    flags
}

/// The colour picker's RRGGBBAA, which comes as a decimal number, in the form that a recipe shows.
fn picked(number: Option<&str>) -> String {
    let number = number.unwrap_or("255");
    number.parse::<i64>().map_or(number.to_owned(), |rgba| format!("#{:08x}", rgba as u32))
}

fn value<'a>(argument: &'a OsString, flag: &str) -> Option<&'a str> {
    argument.to_str()?.strip_prefix(flag)
}
