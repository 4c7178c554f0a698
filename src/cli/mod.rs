//! The program's surface: arguments in, one drawing or one message out.

mod arguments;
mod dialogs;
mod install;

use crate::action::save_style;
use crate::action::task::{Task, plain_message};
use crate::action::{ACTIONS, files, styles, update::Update};
use crate::action::{draft::Outcome, run, selection::Selection};
use crate::document::Document;
use crate::document::encoding::{Text, read_file, read_limited};
use crate::error::{Error, error};
use crate::progress;
use arguments::Files;
use clap::{ArgMatches, FromArgMatches};
use std::ffi::OsString;
use std::io::{IsTerminal, Read, Write};
use std::path::{Path, PathBuf};
use std::process::ExitCode;

/// What a successful run has to show.
#[derive(Debug, Default)]
pub struct Output {
    /// What goes to standard output.
    pub bytes: Vec<u8>,
    /// What was selected but left out, for standard error.
    pub notes: Vec<String>,
}

/// Room for the parser and the renderer to go as deep as the limit on nesting allows.
const STACK_BYTES: usize = 64 << 20;

/// Runs the program on its own arguments and streams.
pub fn main() -> ExitCode {
    // A panic is a fault of ours, and is reported in one plain message like any other failure.
    if std::env::var_os("INKALIKE_DEBUG").is_none() {
        std::panic::set_hook(Box::new(|_| {}));
    }
    let work = || {
        // As one of the pool, this thread does its share of each parallel step, and need not be woken after it.
        let _ = rayon::ThreadPoolBuilder::new().use_current_thread().build_global();
        execute(std::env::args_os().skip(1), &mut std::io::stdin().lock())
    };
    let finished =
        std::thread::Builder::new().stack_size(STACK_BYTES).spawn(work).ok().and_then(|thread| thread.join().ok());
    let result = finished.unwrap_or_else(|| Err(error!("Inkalike met a fault of its own and changed nothing. Try another seed or method, and please report it with the drawing.")));
    progress::finish();
    let shown = result.and_then(|output| {
        let mut stdout = std::io::stdout().lock();
        stdout
            .write_all(&output.bytes)
            .and_then(|()| stdout.flush())
            .map_err(|cause| error!("Cannot write the output: {cause}."))?;
        Ok(output.notes)
    });
    let (messages, code) =
        shown.map_or_else(|failure| (vec![failure.0], ExitCode::FAILURE), |notes| (notes, ExitCode::SUCCESS));
    for message in messages {
        let _ = writeln!(std::io::stderr(), "{message}");
    }
    code
}

/// Runs one command line, given without the program's name. `input` is read if the drawing is `-`.
///
/// # Errors
/// Any failure, as the message that the user would see. Nothing has been written then.
pub fn execute(
    arguments: impl IntoIterator<Item = impl Into<OsString>>,
    input: &mut dyn Read,
) -> Result<Output, Error> {
    let (arguments, from_inkscape) = arguments::normalized(arguments.into_iter().map(Into::into).collect())?;
    let printed = |text: String| Ok(Output { bytes: text.into_bytes(), notes: Vec::new() });
    let matches = match arguments::command().no_binary_name(true).bin_name("inkalike").try_get_matches_from(arguments) {
        Ok(matches) => matches,
        Err(help) if !help.use_stderr() => return printed(help.render().to_string()),
        Err(fault) => {
            return Err(error!(
                "{}{}",
                plain_message(&fault),
                if from_inkscape { "" } else { " See `inkalike --help`." }
            ));
        }
    };
    let (name, matches) = matches.subcommand().unwrap_or(("", &matches));
    match name {
        "install" => printed(install::install()?),
        "uninstall" => printed(install::uninstall()?),
        "styles" => printed(styles::list()),
        "completions" | "man" => Ok(Output { bytes: reference(matches), notes: Vec::new() }),
        _ => change_drawing(name, matches, input, from_inkscape),
    }
}

fn flags<T: FromArgMatches>(matches: &ArgMatches) -> Result<T, Error> {
    T::from_arg_matches(matches).map_err(|fault| Error(plain_message(&fault)))
}

/// A completion script if a shell is named, or else the manual page.
fn reference(matches: &ArgMatches) -> Vec<u8> {
    let (mut command, mut bytes) = (arguments::command(), Vec::new());
    if let Ok(Some(&shell)) = matches.try_get_one::<clap_complete::Shell>("shell") {
        clap_complete::generate(shell, &mut command, "inkalike", &mut bytes);
        return bytes;
    }
    command = command.disable_help_subcommand(true);
    command.build();
    let page = clap_mangen::Man::new(command.clone());
    let _ = page
        .render_title(&mut bytes)
        .and(page.render_name_section(&mut bytes))
        .and(page.render_synopsis_section(&mut bytes));
    for subcommand in command.get_subcommands_mut() {
        let help = subcommand.render_long_help().to_string().replace('\\', "\\e").replace("\n.", "\n\\&.");
        let _ = write!(bytes, ".SH {}\n.nf\n{help}.fi\n", subcommand.get_name().to_uppercase());
    }
    bytes
}

/// Whether Inkscape runs us with nobody to close a dialog, on which it would wait for ever. Only Linux tells.
///
/// Inkscape is not our parent, since it forks twice, but it shares our process group.
fn is_unattended() -> bool {
    let group = |process: &std::path::Path| {
        let status = std::fs::read_to_string(process.join("stat")).ok()?;
        status.rsplit_once(')')?.1.split_whitespace().nth(2).map(String::from)
    };
    let is_batch = |line: Vec<u8>| line.split(|&byte| byte == 0).any(|word| word == b"--batch-process");
    let own = group("/proc/self".as_ref());
    let processes = std::fs::read_dir("/proc").into_iter().flatten().flatten().map(|entry| entry.path());
    processes
        .filter(|process| own.is_some() && group(process) == own)
        .any(|process| std::fs::read(process.join("cmdline")).is_ok_and(is_batch))
}

/// Saves a style and says so. Inkscape leaves the drawing as it is if there is no output, and shows any note.
fn save_style(matches: &ArgMatches, document: &Document, from_inkscape: bool) -> Result<Output, Error> {
    let (name, path) = flags::<save_style::SaveStyle>(matches)?.run(document)?;
    let mut notes = Vec::from_iter(install::list_saved_styles().err().map(|cause| cause.0));
    if !from_inkscape {
        return Ok(Output { bytes: format!("Saved {}\n", path.display()).into_bytes(), notes });
    }
    let advice =
        "Type that under \"Or a saved style\" on a Styles tab; it joins the list there when Inkscape next starts";
    notes.extend((!is_unattended()).then(|| format!("Saved the style \"{name}\". {advice}.")));
    Ok(Output { bytes: Vec::new(), notes })
}

fn change_drawing(
    name: &str,
    matches: &ArgMatches,
    input: &mut dyn Read,
    from_inkscape: bool,
) -> Result<Output, Error> {
    let Files { drawing, output } = flags(matches)?;
    if !from_inkscape && std::io::stderr().is_terminal() {
        progress::enable();
    }
    progress::stage(0.0, "Reading the drawing");
    let text = Text::decode(if drawing == Path::new("-") {
        read_limited(input, "standard input")?
    } else {
        read_file(&drawing)?
    })?;
    let saved = std::env::var_os("DOCUMENT_PATH").map(PathBuf::from);
    let folders = [Some(&drawing), saved.as_ref()]
        .into_iter()
        .flatten()
        .filter_map(|path| path.parent())
        .map(Path::to_owned)
        .collect();
    let document = Document::parse(&text.content, folders)?;
    progress::stage(0.1, "Studying the example");
    let Outcome { edits, notes } = match ACTIONS.iter().find(|spec| spec.name == name) {
        Some(spec) => {
            let selection = Selection { from_dialog: from_inkscape, ..flags(matches)? };
            run::run(&document, &Task::new(spec, matches)?, &selection)?
        }
        None if name == "update" => flags::<Update>(matches)?.run(&document)?,
        None => return save_style(matches, &document, from_inkscape),
    };
    let mut format = text.format;
    format.gzip = output.as_ref().is_some_and(|path| {
        path.extension().is_some_and(|ending| ending.eq_ignore_ascii_case("svgz"))
            || (format.gzip && files::is_same(path, &drawing))
    });
    let bytes = format.encode(document.edited(edits));
    match output.filter(|path| path != Path::new("-")) {
        Some(path) => files::write_whole(&path, &bytes).map(|()| Output { bytes: Vec::new(), notes }),
        None => Ok(Output { bytes, notes }),
    }
}
