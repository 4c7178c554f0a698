//! Styles: examples that are kept apart from any drawing.

use super::{built_in::BUILT_IN, profile};
use crate::document::{Document, encoding::read_file};
use crate::error::{Result, error, refuse};
use std::path::PathBuf;

/// Beside `extensions`, not in it, so that installing and uninstalling never touch it.
const FOLDER: &str = "inkalike-styles";

/// Letters in a name.
const LONGEST_NAME: usize = 100;
/// Bytes in a file's name without its ending. File systems allow 255 in all.
const LONGEST_STEM: usize = 240;
/// Shows that a file's name is not all of its style's, which is then the drawing's title.
const CUT: char = '…';

/// Refuses a name that could not be a plain file's on every platform.
pub(super) fn file_name(name: &str) -> Result<String> {
    let is_plain = |c: char| !c.is_control() && !r#"/\:*?"<>|"#.contains(c);
    if name.is_empty()
        || name.chars().count() > LONGEST_NAME
        || name.starts_with('.')
        || name != name.trim()
        || is_same_name(name, "none")
        || !name.chars().all(is_plain)
    {
        refuse!(
            r#""{name}" cannot be a style's name. Use up to {LONGEST_NAME} letters, digits, spaces and hyphens, and none of / \ : * ? " < > |."#
        );
    }
    Ok(format!("{}.svg", stem(name)))
}

/// A name as a file can have it. A long one in another script is cut, and told from its like by a checksum.
fn stem(name: &str) -> String {
    if name.len() <= LONGEST_STEM {
        return name.to_owned();
    }
    let mut checksum = flate2::Crc::new();
    checksum.update(name.to_lowercase().as_bytes());
    format!("{}{CUT}{:08x}", &name[..name.floor_char_boundary(LONGEST_STEM - 20)], checksum.sum())
}

pub fn is_same_name(a: &str, b: &str) -> bool {
    a.to_lowercase() == b.to_lowercase()
}

pub(super) fn folders() -> impl Iterator<Item = PathBuf> {
    profile::all().into_iter().chain(profile::former()).map(|profile| profile.join(FOLDER))
}

/// The artist's own styles, each with its file, in order.
fn saved_files() -> Vec<(String, PathBuf)> {
    let named = |path: PathBuf| {
        let stem = path.file_name()?.to_str()?.strip_suffix(".svg").filter(|_| path.is_file())?;
        let title = || {
            let text = std::fs::read_to_string(&path).ok()?;
            Document::parse(&text, Vec::new()).ok()?.title().map(String::from)
        };
        Some((stem.contains(CUT).then(title).flatten().unwrap_or_else(|| stem.to_owned()), path.clone()))
    };
    let files = folders().filter_map(|folder| folder.read_dir().ok()).flatten().flatten();
    let mut styles: Vec<(String, PathBuf)> = files.filter_map(|file| named(file.path())).collect();
    styles.sort_by_cached_key(|(name, _)| (name.to_lowercase(), name.clone()));
    styles.dedup_by(|a, b| a.0 == b.0);
    styles
}

/// The names of the artist's own styles, in order.
pub fn saved() -> Vec<String> {
    saved_files().into_iter().map(|(name, _)| name).collect()
}

/// The file of a saved style. Of two that differ only in case, as could once be saved, the one spelled like this.
pub(super) fn saved_file(name: &str) -> Option<PathBuf> {
    let alike = saved_files().into_iter().filter(|(own, _)| is_same_name(own, name));
    alike.min_by_key(|(own, _)| own != name).map(|(_, path)| path)
}

/// A style's SVG. The artist's own comes first, so that a new built-in style cannot take its name.
pub fn read(name: &str) -> Result<Vec<u8>> {
    file_name(name)?;
    let built_in = BUILT_IN.iter().find(|style| is_same_name(style.name, name));
    // A saved `Hatch` from when case told names apart does not stand in for `hatch`.
    let is_other =
        |path: &PathBuf| built_in.is_some_and(|style| style.name == name) && !path.ends_with(format!("{name}.svg"));
    if let Some(path) = saved_file(name).filter(|path| !is_other(path)) {
        return read_file(&path);
    }
    let style = built_in.ok_or_else(|| {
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
