//! Putting the program and its dialogs into Inkscape's profile.

use crate::action::{files::write_whole, profile};
use crate::error::{Result, error, refuse};
use std::fs;
use std::path::{Path, PathBuf};

macro_rules! dialogs {
    ($($name:literal),*) => { [$((concat!($name, ".inx"), include_str!(concat!("../../inkscape/", $name, ".inx")))),*] };
}

const DIALOGS: [(&str, &str); 8] =
    dialogs!("fill", "brush", "restyle", "extend", "stipple", "analyze", "update", "save-style");

fn program_name() -> String {
    format!("inkalike{}", std::env::consts::EXE_SUFFIX)
}

fn folders() -> Result<Vec<PathBuf>> {
    let folders: Vec<PathBuf> =
        profile::all().iter().map(|profile| profile.join("extensions").join("inkalike")).collect();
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
    let files = folder.read_dir().into_iter().flatten().flatten().map(|entry| entry.path());
    files.filter(|path| is_dialog(path) || path.ends_with(program_name())).collect()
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
        fs::create_dir_all(&folder)
            .map_err(|cause| error!("Cannot make the folder \"{}\": {cause}.", folder.display()))?;
        let (before, path) = (installed(&folder), folder.join(program_name()));
        write_whole(&path, &program)?;
        #[cfg(unix)]
        fs::set_permissions(&path, std::os::unix::fs::PermissionsExt::from_mode(0o755))
            .map_err(|cause| error!("Cannot make \"{}\" runnable: {cause}.", path.display()))?;
        for (name, text) in DIALOGS {
            write_whole(
                &folder.join(name),
                text.replace(">inkalike</command>", &format!(">{}</command>", program_name())).as_bytes(),
            )?;
        }
        let mut outdated =
            before.iter().filter(|old| **old != path && !DIALOGS.iter().any(|(name, _)| old.ends_with(name)));
        outdated.try_for_each(|old| remove(old))?;
        report += &format!("Installed Inkalike {} in {}\n", env!("CARGO_PKG_VERSION"), folder.display());
    }
    Ok(report + "Restart Inkscape, then look under Extensions > Inkalike.\n")
}

/// Removes what `install` wrote, and says what was done.
pub fn uninstall() -> Result<String> {
    let mut report = String::new();
    for folder in folders()? {
        let files = installed(&folder);
        files.iter().try_for_each(|file| remove(file))?;
        // The folder stays if the user keeps anything else in it.
        let _ = fs::remove_dir(&folder);
        report += &format!(
            "{} {}\n",
            if files.is_empty() { "Inkalike is not installed in" } else { "Removed Inkalike from" },
            folder.display()
        );
    }
    Ok(report)
}
