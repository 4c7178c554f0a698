//! The program as a process with a profile of its own, and its dialogs as data.

use std::io::Write;
use std::path::{Path, PathBuf};
use std::process::{Command, Output, Stdio};

pub const EXECUTABLE: &str = env!("CARGO_BIN_EXE_inkalike");
pub const DIALOGS: [&str; 9] =
    ["fill", "brush", "restyle", "extend", "stipple", "ink", "analyze", "update", "save-style"];

/// A file of the project.
pub fn project(path: &str) -> PathBuf {
    Path::new(env!("CARGO_MANIFEST_DIR")).join(path)
}

pub struct Program {
    pub folder: tempfile::TempDir,
    variables: Vec<(&'static str, String)>,
    /// A shell command that sets limits before the program starts.
    limits: Option<&'static str>,
}

impl Program {
    pub fn new() -> Self {
        let program = Self { folder: tempfile::tempdir().unwrap(), variables: Vec::new(), limits: None };
        let profile = program.profile();
        program.with("INKSCAPE_PROFILE_DIR", profile.to_str().unwrap())
    }

    pub fn profile(&self) -> PathBuf {
        self.folder.path().join("mon profil é")
    }

    pub fn with(mut self, name: &'static str, value: &str) -> Self {
        self.variables.push((name, value.into()));
        self
    }

    #[cfg(target_os = "linux")]
    pub fn limited(self, limits: &'static str) -> Self {
        Self { limits: Some(limits), ..self }
    }

    /// The process for a command line, split at spaces, run in the program's own folder.
    pub fn command(&self, line: &str) -> Command {
        let mut command = Command::new(if self.limits.is_some() { "sh" } else { EXECUTABLE });
        if let Some(limits) = self.limits {
            command.args(["-c", &format!("{limits}; exec \"$0\" \"$@\""), EXECUTABLE]);
        }
        command.args(line.split_whitespace()).current_dir(&self.folder).envs(self.variables.iter().cloned());
        command.stdin(Stdio::piped()).stdout(Stdio::piped()).stderr(Stdio::piped());
        command
    }

    pub fn attempt(&self, line: &str, input: &[u8]) -> Output {
        let mut child = self.command(line).spawn().unwrap();
        // The program may refuse before it has read everything.
        let _ = child.stdin.take().unwrap().write_all(input);
        child.wait_with_output().unwrap()
    }

    /// What a command with no drawing prints; it must succeed silently.
    pub fn says(&self, line: &str) -> String {
        succeeded(self.attempt(line, b""))
    }

    /// What a command makes of a drawing; it must succeed silently.
    pub fn output(&self, line: &str, drawing: &str) -> String {
        succeeded(self.attempt(&format!("{line} -"), drawing.as_bytes()))
    }

    /// The message of a command that must fail and write nothing.
    pub fn refusal(&self, line: &str, drawing: &[u8]) -> String {
        let output = self.attempt(&format!("{line} -"), drawing);
        assert!(output.status.code() == Some(1) && output.stdout.is_empty(), "{line}: {}", output.status);
        String::from_utf8(output.stderr).unwrap()
    }
}

fn succeeded(output: Output) -> String {
    assert!(output.status.success() && output.stderr.is_empty(), "{}", String::from_utf8_lossy(&output.stderr));
    String::from_utf8(output.stdout).unwrap()
}

pub struct Parameter {
    pub name: String,
    pub default: String,
    /// Its options, or its least and greatest values.
    pub choices: Vec<String>,
    pub explained: bool,
}

pub struct Dialog {
    pub parameters: Vec<Parameter>,
    /// How many controls the first tab has, and its line of advice.
    pub first_tab: usize,
    pub advice: String,
}

pub fn dialog(action: &str) -> Dialog {
    let text = std::fs::read_to_string(project(&format!("inkscape/{action}.inx"))).unwrap();
    let xml = roxmltree::Document::parse(&text).unwrap();
    let parameter = |node: roxmltree::Node| {
        let options: Vec<&str> =
            node.children().filter_map(|child| child.attribute("value").or(child.attribute("name"))).collect();
        let (kind, text) = (node.attribute("type").unwrap(), node.text().unwrap_or_default().trim());
        let switch = ["true", "false"].into_iter().filter(|_| kind == "bool");
        Parameter {
            name: node.attribute("name").unwrap().into(),
            // Inkscape sends the dialog's own folder for an empty path, and pads floats.
            default: match kind {
                "path" => ".".into(),
                "color" => u32::from_str_radix(text.trim_start_matches("0x"), 16).unwrap().to_string(),
                "float" => format!(
                    "{:.1$}",
                    text.parse::<f64>().unwrap(),
                    node.attribute("precision").map_or(1, |digits| digits.parse().unwrap())
                ),
                _ => options.first().unwrap_or(&text).to_string(),
            },
            choices: options
                .into_iter()
                .chain(node.attribute("min"))
                .chain(node.attribute("max"))
                .chain(switch)
                .map(String::from)
                .collect(),
            explained: node.has_attribute("gui-description") || node.has_attribute("gui-hidden") || kind == "notebook",
        }
    };
    let first = xml.descendants().find(|node| node.has_tag_name("page")).unwrap_or(xml.root_element());
    Dialog {
        parameters: xml.descendants().filter(|node| node.has_tag_name("param")).map(parameter).collect(),
        first_tab: first
            .descendants()
            .filter(|node| node.has_tag_name("param") && !node.has_attribute("gui-hidden"))
            .count(),
        advice: first
            .descendants()
            .find(|node| node.has_tag_name("label"))
            .and_then(|label| label.text())
            .unwrap_or_default()
            .into(),
    }
}

impl Dialog {
    /// The flags that Inkscape sends if nothing is changed.
    pub fn defaults(&self) -> String {
        self.parameters
            .iter()
            .filter(|parameter| !parameter.default.is_empty())
            .map(|parameter| format!("--{}={} ", parameter.name, parameter.default))
            .collect()
    }
}
