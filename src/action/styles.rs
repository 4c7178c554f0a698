//! Styles: examples that are kept apart from any drawing.

use super::{built_in::BUILT_IN, files, profile, source::Source};
use crate::document::{Document, encoding::read_file, recipe::Origin, standalone};
use crate::error::{Result, error, refuse};
use std::path::PathBuf;

/// Beside `extensions`, not in it, so that installing and uninstalling never touch it.
const FOLDER: &str = "inkalike-styles";

/// Refuses a name that could not be a plain file's on every platform.
fn file_name(name: &str) -> Result<String> {
    let is_plain = |c: char| !c.is_control() && !r#"/\:*?"<>|"#.contains(c);
    if name.is_empty()
        || name.len() > 100
        || name.starts_with('.')
        || name != name.trim()
        || name == "none"
        || !name.chars().all(is_plain)
    {
        refuse!(
            r#""{name}" cannot be a style's name. Use up to 100 letters, digits, spaces and hyphens, and none of / \ : * ? " < > |."#
        );
    }
    Ok(format!("{name}.svg"))
}

fn folders() -> impl Iterator<Item = PathBuf> {
    profile::all().into_iter().map(|profile| profile.join(FOLDER))
}

/// The names of the artist's own styles, in order.
pub fn saved() -> Vec<String> {
    let files = folders().filter_map(|folder| folder.read_dir().ok()).flatten().flatten();
    let mut names: Vec<String> =
        files.filter_map(|file| Some(file.file_name().to_str()?.strip_suffix(".svg")?.to_owned())).collect();
    names.sort();
    names.dedup();
    names
}

/// A style's SVG. The artist's own comes first, so that a new built-in style cannot take its name.
pub fn read(name: &str) -> Result<Vec<u8>> {
    let file = file_name(name)?;
    if let Some(path) = folders().map(|folder| folder.join(&file)).find(|path| path.is_file()) {
        return read_file(&path);
    }
    let style = BUILT_IN.iter().find(|style| style.name == name).ok_or_else(|| {
        let names: Vec<String> = BUILT_IN.iter().map(|style| style.name.to_owned()).chain(saved()).collect();
        error!("There is no style called \"{name}\". The styles are: {}.", names.join(", "))
    })?;
    Ok(style.svg.into())
}

/// What `inkalike styles` prints.
pub fn list() -> String {
    let built_in: String =
        BUILT_IN.iter().map(|style| format!("  {:<14} for {}\n", style.name, style.action)).collect();
    let own: String = saved().iter().map(|name| format!("  {name}\n")).collect();
    let folder = folders().next().unwrap_or_default();
    format!(
        "Built-in styles:\n{built_in}\nSaved styles, in {}:\n{}",
        folder.display(),
        if own.is_empty() { "  none yet\n" } else { &own }
    )
}

#[derive(Debug, clap::Args)]
pub struct SaveStyle {
    /// The ids of the objects to keep.
    #[arg(long, value_delimiter = ',', value_name = "ID")]
    example: Vec<String>,
    /// The same, as Inkscape sends it.
    #[arg(long, value_name = "ID")]
    id: Vec<String>,
    /// Keep a whole SVG file instead.
    #[arg(long, value_name = "FILE", conflicts_with_all = ["example", "id"])]
    example_file: Option<PathBuf>,
    /// The name to use with --style.
    #[arg(long, alias = "style")]
    name: Option<String>,
    /// Replace a style that has this name.
    #[arg(long)]
    overwrite: bool,
}

impl SaveStyle {
    /// Saves the style, and says where.
    pub fn run(&self, document: &Document) -> Result<PathBuf> {
        let ids = [&self.example[..], &self.id[..]].concat();
        if ids.is_empty() && self.example_file.is_none() {
            refuse!("Nothing is selected. Select the marks of your example, then run Save Style again.");
        }
        let sketch =
            Source::load(document, &self.example_file.clone().map_or(Origin::Ids(ids), Origin::File))?.sketch()?;
        let name = self.name.as_deref().ok_or_else(|| error!("The style has no name. Type one (--name)."))?.trim();
        let file = file_name(name)?;
        let existing = folders().map(|folder| folder.join(&file)).find(|path| path.exists());
        if !self.overwrite && (existing.is_some() || BUILT_IN.iter().any(|style| style.name == name)) {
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
        Ok(path)
    }
}
