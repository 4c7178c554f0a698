//! Writing a file whole or not at all.

use crate::error::{Result, error};
use std::io::Write;
use std::path::{Path, PathBuf};
use std::{fs, io};

/// Links in a row that are followed, as in Linux.
const MOST_LINKS: usize = 40;

/// Writes through a temporary file and a rename, so a failure leaves what was there.
///
/// Through a link, the file itself is replaced or made. A device, a pipe or an open descriptor is just written to.
pub fn write_whole(path: &Path, bytes: &[u8]) -> Result<()> {
    let write = || {
        let before = fs::metadata(path).ok();
        let Some(file) = behind_links(path)?.filter(|_| before.as_ref().is_none_or(fs::Metadata::is_file)) else {
            // A shell that sent standard output to a file has emptied it already, if that was wanted.
            return fs::OpenOptions::new().append(true).open(path)?.write_all(bytes);
        };
        // A rename asks only whether the folder may be written to. A running program cannot be opened, yet may go.
        let is_denied = || {
            fs::OpenOptions::new()
                .write(true)
                .open(&file)
                .is_err_and(|cause| cause.kind() == io::ErrorKind::PermissionDenied)
        };
        if before.as_ref().is_some_and(|about| about.permissions().readonly() || is_denied()) {
            return Err(io::Error::other("it is read-only"));
        }
        replace(&file, before, bytes)
    };
    write().map_err(|cause: io::Error| error!("Cannot write \"{}\": {cause}. Nothing was changed.", path.display()))
}

/// Whether two paths lead to one file, however they are spelled.
pub fn is_same(a: &Path, b: &Path) -> bool {
    fs::canonicalize(a).is_ok_and(|a| fs::canonicalize(b).is_ok_and(|b| a == b))
}

fn folder_of(path: &Path) -> &Path {
    path.parent().filter(|folder| !folder.as_os_str().is_empty()).unwrap_or(Path::new("."))
}

/// Where links lead, whether or not a file is there. `None` if they lead to an open descriptor, as `/dev/stdout` does.
fn behind_links(path: &Path) -> io::Result<Option<PathBuf>> {
    let mut path = path.to_owned();
    for _ in 0..MOST_LINKS {
        let folder = fs::canonicalize(folder_of(&path))?;
        if folder.ends_with("fd") && (folder.starts_with("/proc") || folder.starts_with("/dev")) {
            return Ok(None);
        }
        match fs::read_link(&path) {
            Ok(next) => path = folder.join(next),
            Err(_) => return Ok(Some(path)),
        }
    }
    Err(io::Error::other("its links go round in a circle"))
}

fn replace(path: &Path, before: Option<fs::Metadata>, bytes: &[u8]) -> io::Result<()> {
    let mut file =
        tempfile::Builder::new().prefix(".inkalike-").make_in(folder_of(path), |name| fs::File::create_new(name))?;
    file.as_file_mut().write_all(bytes)?;
    if let Some(about) = before {
        #[cfg(unix)]
        {
            use std::os::unix::fs::{MetadataExt, fchown};
            // Only root may give a file away, but anyone may keep a group that they are in.
            let _ = fchown(file.as_file(), Some(about.uid()), Some(about.gid()))
                .or_else(|_| fchown(file.as_file(), None, Some(about.gid())));
        }
        file.as_file().set_permissions(about.permissions())?;
    }
    file.as_file().sync_data()?;
    file.persist(path).map(drop).map_err(|fault| fault.error)
}
