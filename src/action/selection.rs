//! Which objects a command line names.

use crate::document::{recipe::Origin, roles::Roles};
use crate::error::{Result, refuse};
use std::path::PathBuf;

/// The objects to work on.
#[derive(Debug, Clone, clap::Args)]
pub struct Selection {
    /// The ids of the objects to imitate.
    #[arg(long, value_delimiter = ',', value_name = "ID")]
    pub example: Vec<String>,
    /// The ids of the objects to draw on, or of results to replace.
    #[arg(long, value_delimiter = ',', value_name = "ID")]
    pub target: Vec<String>,
    /// A whole SVG file, or a picture of paper, to imitate at its own physical size.
    #[arg(long, value_name = "FILE")]
    pub example_file: Option<PathBuf>,
    /// A built-in or saved style to imitate; `inkalike styles` lists them.
    #[arg(long, value_name = "NAME")]
    pub style: Option<String>,
    /// A selected object whose role is to be worked out, as Inkscape sends it.
    #[arg(long, value_name = "ID")]
    pub id: Vec<String>,
    /// Which of the objects given by --id is the example.
    #[arg(long, value_enum, default_value = "auto")]
    pub roles: Roles,
    /// With --action, add to an earlier result of the same example and target. A named command always does.
    #[arg(long)]
    pub keep_earlier: bool,
    /// Whether a dialog sent this, whose values are remembered from its last use.
    #[arg(skip)]
    pub from_dialog: bool,
}

impl Selection {
    /// Whether a dialog names a style or a file, which may be left over from another day.
    pub fn has_remembered_example(&self) -> bool {
        self.from_dialog && self.example.is_empty() && self.target.is_empty() && self.origin() != Ok(None)
    }

    /// The example, if it is named outright.
    pub fn origin(&self) -> Result<Option<Origin>> {
        // Inkscape sends its own folder for a file that was left empty.
        let file = self.example_file.clone().filter(|path| !path.is_dir()).map(Origin::File);
        let style = self.style.clone().filter(|name| name != "none").map(Origin::Style);
        let ids = (!self.example.is_empty()).then(|| Origin::Ids(self.example.clone()));
        let mut origins = [ids, file, style].into_iter().flatten();
        let origin = origins.next();
        if origins.next().is_some() {
            refuse!("More than one example was given. Choose one of --example, an example file and a style.");
        }
        Ok(origin)
    }
}
