//! Where Inkscape keeps a user's settings and extensions.

use std::env;
use std::path::PathBuf;

const SNAP: &str = "snap/inkscape";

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
    let packaged = |package: &str, profile: &str| {
        Some(Some(home.as_ref()?.join(package)).filter(|folder| folder.is_dir())?.join(profile))
    };
    let sandboxed = [packaged(".var/app/org.inkscape.Inkscape", "config/inkscape"), packaged(SNAP, "common")];
    let found: Vec<PathBuf> =
        [native.clone().filter(|folder| folder.is_dir())].into_iter().chain(sandboxed).flatten().collect();
    if found.is_empty() { Vec::from_iter(native) } else { found }
}

/// Where the first release took the Snap's profile to be. It may hold saved styles, and a copy that Inkscape never saw.
pub fn former() -> Option<PathBuf> {
    let home = variable("HOME").filter(|_| variable("INKSCAPE_PROFILE_DIR").is_none())?;
    Some(home.join(SNAP).join("current/.config/inkscape")).filter(|folder| folder.is_dir())
}

/// The folders that Inkscape looks in for a user's extensions. With the variable set, it looks nowhere else.
pub fn extension_folders() -> Vec<PathBuf> {
    let of_profiles = || all().iter().map(|profile| profile.join("extensions")).collect();
    variable("INKSCAPE_EXTENSIONS_DIR").map_or_else(of_profiles, |chosen| vec![chosen])
}
