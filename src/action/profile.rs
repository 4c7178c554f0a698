//! Where Inkscape keeps a user's settings and extensions.

use std::env;
use std::path::PathBuf;

fn variable(name: &str) -> Option<PathBuf> {
    env::var_os(name).filter(|value| !value.is_empty()).map(PathBuf::from)
}

/// The profiles of every Inkscape that this user has. With none yet, the one that a native Inkscape will make.
pub fn all() -> Vec<PathBuf> {
    if let Some(chosen) = variable("INKSCAPE_PROFILE_DIR") {
        return vec![chosen];
    }
    let home = variable("HOME");
    let native = if cfg!(windows) {
        variable("APPDATA")
    } else if cfg!(target_os = "macos") {
        home.as_ref().map(|home| home.join("Library/Application Support/org.inkscape.Inkscape/config"))
    } else {
        variable("XDG_CONFIG_HOME").or(home.as_ref().map(|home| home.join(".config")))
    };
    let native = native.map(|folder| folder.join("inkscape"));
    let sandboxes =
        [(".var/app/org.inkscape.Inkscape", "config/inkscape"), ("snap/inkscape/current", ".config/inkscape")];
    let sandboxed = sandboxes.into_iter().filter_map(|(package, profile)| {
        Some(Some(home.as_ref()?.join(package)).filter(|folder| folder.is_dir())?.join(profile))
    });
    let found: Vec<PathBuf> = native.clone().filter(|folder| folder.is_dir()).into_iter().chain(sandboxed).collect();
    if found.is_empty() { Vec::from_iter(native) } else { found }
}
