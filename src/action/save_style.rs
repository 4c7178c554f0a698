//! Save Style.

use super::styles::{file_name, folders, is_same_name, saved_file};
use super::{built_in::BUILT_IN, files, source::Artwork};
use crate::document::{Document, recipe::Origin, standalone};
use crate::error::{Result, error, refuse};
use std::path::PathBuf;

#[derive(Debug, clap::Args)]
pub struct SaveStyle {
    /// The ids of the objects to keep.
    #[arg(long, value_delimiter = ',', value_name = "ID")]
    example: Vec<String>,
    /// The same, as Inkscape sends it.
    #[arg(long, value_name = "ID")]
    id: Vec<String>,
    /// Keep a whole SVG file, or a picture of paper, instead.
    #[arg(long, value_name = "FILE", conflicts_with_all = ["example", "id"])]
    example_file: Option<PathBuf>,
    /// The name to use with --style.
    #[arg(long, alias = "style")]
    name: Option<String>,
    /// How faint a mark in a picture of paper still counts, as a share of the darker ones; 0 measures it.
    #[arg(long, default_value = "0", value_parser = super::values::share, value_name = "AMOUNT")]
    faintest: f64,
    /// Replace a style that has this name.
    #[arg(long)]
    overwrite: bool,
}

impl SaveStyle {
    /// Saves the style, and gives its name and its file.
    pub fn run(&self, document: &Document) -> Result<(String, PathBuf)> {
        let ids = [&self.example[..], &self.id[..]].concat();
        if ids.is_empty() && self.example_file.is_none() {
            refuse!("Nothing is selected. Select the marks of your example, then run Save Style again.");
        }
        let source = Artwork::load(document, &self.example_file.clone().map_or(Origin::Ids(ids), Origin::File))?;
        let sketch = source.patch(document, Some(self.faintest).filter(|&share| share > 0.0))?;
        let name = self.name.as_deref().ok_or_else(|| error!("The style has no name. Type one (--name)."))?.trim();
        let built_in = BUILT_IN.iter().find(|style| is_same_name(style.name, name));
        let name = built_in.map_or(name, |style| style.name);
        let (file, existing) = (file_name(name)?, saved_file(name));
        if !self.overwrite && (existing.is_some() || built_in.is_some()) {
            refuse!(
                "There is already a style called \"{name}\". Choose another name, or tick \"Replace\" (--overwrite)."
            );
        }
        let folder = folders()
            .next()
            .ok_or_else(|| error!("Cannot find Inkscape's profile. Set INKSCAPE_PROFILE_DIR to it."))?;
        std::fs::create_dir_all(&folder)
            .map_err(|cause| error!("Cannot make the folder \"{}\": {cause}.", folder.display()))?;
        let path = existing.unwrap_or_else(|| folder.join(file));
        files::write_whole(&path, standalone::svg(name, &sketch).as_bytes())?;
        Ok((name.to_owned(), path))
    }
}
