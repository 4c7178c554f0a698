//! Writing a file whole or not at all.

use crate::error::{Result, error};
use std::io::Write;
use std::path::Path;
use std::{fs, io};

/// Writes through a temporary file and a rename, so a failure leaves what was there.
pub fn write_whole(path: &Path, bytes: &[u8]) -> Result<()> {
    let write = || {
        // Through a link, the file itself is replaced; a device or a pipe is just written to.
        let path = fs::canonicalize(path).unwrap_or_else(|_| path.to_owned());
        let before = fs::metadata(&path).ok();
        if before.as_ref().is_some_and(|about| !about.is_file()) {
            return fs::write(&path, bytes);
        }
        let folder = path.parent().filter(|folder| !folder.as_os_str().is_empty()).unwrap_or(Path::new("."));
        let mut file =
            tempfile::Builder::new().prefix(".inkalike-").make_in(folder, |name| fs::File::create_new(name))?;
        file.as_file_mut().write_all(bytes)?;
        before.map(|about| file.as_file().set_permissions(about.permissions())).transpose()?;
        file.as_file().sync_data()?;
        file.persist(&path).map(drop).map_err(|fault| fault.error)
    };
    write().map_err(|cause: io::Error| error!("Cannot write \"{}\": {cause}. Nothing was changed.", path.display()))
}
