//! Putting the program and its dialogs into Inkscape's profile.

use super::dialogs::{self, FILES, program_name};
use crate::action::{files::write_whole, profile, styles};
use crate::error::{Result, error, refuse};
use std::fs;
use std::path::{Path, PathBuf};

const NEXT_STEPS: &str = "
Next:
  1. Restart Inkscape.
  2. Draw a few marks and a shape, and select them all.
  3. Choose Extensions > Inkalike > Fill Region, and press Apply.
";

fn folders() -> Result<Vec<PathBuf>> {
    let folders: Vec<PathBuf> = profile::extension_folders().iter().map(|folder| folder.join("inkalike")).collect();
    if folders.is_empty() {
        refuse!(
            "Cannot find Inkscape's profile. Set INKSCAPE_PROFILE_DIR to what `inkscape --user-data-directory` prints."
        );
    }
    Ok(folders)
}

/// The files in a folder that this or any other version put there.
fn installed(folder: &Path) -> Vec<PathBuf> {
    let is_dialog = |path: &Path| {
        path.extension().is_some_and(|ending| ending == "inx")
            && fs::read_to_string(path).is_ok_and(|text| text.contains("<id>org.inkalike."))
    };
    let is_picture =
        |path: &Path| path.file_name().is_some_and(|name| name.to_string_lossy().starts_with("org.inkalike."));
    let places = ["", "icons", "pictures"].into_iter().filter_map(|place| folder.join(place).read_dir().ok());
    let files = places.flatten().flatten().map(|entry| entry.path());
    files.filter(|path| is_dialog(path) || is_picture(path) || path.ends_with(program_name())).collect()
}

fn write(path: &Path, bytes: &[u8]) -> Result<()> {
    let folder = path.parent().unwrap_or(path);
    fs::create_dir_all(folder).map_err(|cause| error!("Cannot make the folder \"{}\": {cause}.", folder.display()))?;
    write_whole(path, bytes)
}

fn remove(path: &Path) -> Result<()> {
    fs::remove_file(path)
        .map_err(|cause| error!("Cannot remove \"{}\": {cause}. Close Inkscape and try again.", path.display()))
}

/// Marks a Windows program as one with no console, so that no window flashes up at each preview.
/// Inkscape's pipes reach it all the same. Any other program is left as it is.
fn without_console(program: &mut [u8]) {
    const SUBSYSTEM: usize = 92;
    const GRAPHICAL: u8 = 2;
    let offset = program
        .get(0x3c..)
        .and_then(<[u8]>::first_chunk)
        .filter(|_| program.starts_with(b"MZ"))
        .map(|bytes| u32::from_le_bytes(*bytes) as usize);
    if let Some(header) =
        offset.and_then(|at| program.get_mut(at..at + SUBSYSTEM + 1)).filter(|header| header.starts_with(b"PE\0\0"))
    {
        header[SUBSYSTEM] = GRAPHICAL;
    }
}

/// Installs into every profile found, and says what was done.
pub fn install() -> Result<String> {
    let mut program = std::env::current_exe()
        .and_then(fs::read)
        .map_err(|cause| error!("Cannot read the inkalike program itself: {cause}."))?;
    without_console(&mut program);
    let mut report = String::new();
    for folder in folders()? {
        let (before, path) = (installed(&folder), folder.join(program_name()));
        write(&path, &program)?;
        #[cfg(unix)]
        fs::set_permissions(&path, std::os::unix::fs::PermissionsExt::from_mode(0o755))
            .map_err(|cause| error!("Cannot make \"{}\" runnable: {cause}.", path.display()))?;
        let saved = styles::saved();
        FILES
            .iter()
            .try_for_each(|&(name, bytes)| write(&folder.join(name), &dialogs::installed(name, bytes, &saved)))?;
        let mut outdated =
            before.iter().filter(|old| **old != path && !FILES.iter().any(|(name, _)| old.ends_with(name)));
        outdated.try_for_each(|old| remove(old))?;
        report += &format!("Installed Inkalike {} in {}\n", env!("CARGO_PKG_VERSION"), folder.display());
    }
    Ok(report + NEXT_STEPS)
}

/// Writes the saved styles into the lists of the dialogs that are installed, of whatever version.
pub fn list_saved_styles() -> Result<()> {
    let saved = styles::saved();
    for path in folders().unwrap_or_default().iter().flat_map(|folder| installed(folder)) {
        let before = path.extension().filter(|&ending| ending == "inx").and_then(|_| fs::read_to_string(&path).ok());
        if let Some(after) = before
            .as_deref()
            .map(|text| dialogs::with_saved_styles(text, &saved))
            .filter(|after| Some(after) != before.as_ref())
        {
            write_whole(&path, after.as_bytes())
                .map_err(|cause| error!("The style is saved, but not listed. {cause}"))?;
        }
    }
    Ok(())
}

/// Removes what `install` wrote, and says what was done.
pub fn uninstall() -> Result<String> {
    let mut report = String::new();
    let former = profile::former().map(|profile| profile.join("extensions/inkalike")).filter(|folder| folder.is_dir());
    for folder in folders()?.into_iter().chain(former) {
        let files = installed(&folder);
        files.iter().try_for_each(|file| remove(file))?;
        // The folder stays if the user keeps anything else in it.
        let _ = ["icons", "pictures", ""].map(|place| fs::remove_dir(folder.join(place)));
        report += &format!(
            "{} {}\n",
            if files.is_empty() { "Inkalike is not installed in" } else { "Removed Inkalike from" },
            folder.display()
        );
    }
    Ok(report)
}
