//! The command line, and Inkscape's way of calling it.

use crate::action::task::Spec;
use crate::action::task::inkscape_friendly;
use crate::action::{ACTIONS, selection::Selection, styles::SaveStyle, update::Update};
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
    // The dialog's field for a saved style's name overrules its list.
    let saved = arguments
        .iter()
        .find_map(|argument| value(argument, "--saved-style="))
        .filter(|name| !name.trim().is_empty())
        .map(|name| format!("--style={}", name.trim()));
    let is_hosts = |argument: &OsString| {
        let unused = ["--action=", "--tab=", "--saved-style="]
            .into_iter()
            .chain((action != "restyle").then_some("--selected-nodes="));
        unused.into_iter().any(|flag| value(argument, flag).is_some())
    };
    arguments.retain(|argument| !is_hosts(argument) && *argument != *action);
    Ok(([action.clone().into()].into_iter().chain(arguments).chain(saved.map(OsString::from)).collect(), true))
}

fn value<'a>(argument: &'a OsString, flag: &str) -> Option<&'a str> {
    argument.to_str()?.strip_prefix(flag)
}
