//! `-o` behaves as in other tools.

use crate::program::Program;
use crate::support::*;
use std::fs;
use std::io::Write;
use std::os::unix::fs::{FileTypeExt, MetadataExt, PermissionsExt, chown, symlink};
use std::process::{Command, Output};

fn fill(program: &Program, files: &str) -> Output {
    program.attempt(&format!("fill --example=example --target=target {files}"), drawing(&dots(), BOX).as_bytes())
}

fn is_filled(bytes: &[u8]) -> bool {
    recipes(str::from_utf8(bytes).unwrap()).len() == 1
}

#[test]
fn a_read_only_file_is_refused() {
    let program = Program::new();
    let path = program.folder.path().join("out.svg");
    fs::write(&path, "mine").unwrap();
    fs::set_permissions(&path, fs::Permissions::from_mode(0o444)).unwrap();
    let output = fill(&program, "- -o out.svg");
    assert!(!output.status.success() && String::from_utf8(output.stderr).unwrap().contains("read-only"));
    assert_eq!(fs::read(path).unwrap(), b"mine");
}

#[test]
fn standard_output_a_pipe_and_a_dangling_link_are_written_through() {
    let program = Program::new();
    let [link, later, pipe] = ["link.svg", "later.svg", "pipe"].map(|name| program.folder.path().join(name));
    assert!(is_filled(&fill(&program, "- -o /dev/stdout").stdout));
    symlink("later.svg", &link).unwrap();
    fill(&program, "- -o link.svg");
    assert!(link.is_symlink() && is_filled(&fs::read(later).unwrap()));
    assert!(Command::new("mkfifo").arg(&pipe).status().unwrap().success());
    let reader = std::thread::spawn({
        let pipe = pipe.clone();
        move || fs::read(pipe).unwrap()
    });
    assert!(fill(&program, "- -o pipe").status.success() && fs::metadata(&pipe).unwrap().file_type().is_fifo());
    assert!(is_filled(&reader.join().unwrap()));
}

#[test]
fn a_file_keeps_its_mode_its_owner_and_its_gzip_however_its_path_is_spelled() {
    let program = Program::new();
    let path = program.folder.path().join("packed.svg");
    let mut packer = flate2::write::GzEncoder::new(fs::File::create(&path).unwrap(), flate2::Compression::fast());
    packer.write_all(drawing(&dots(), BOX).as_bytes()).unwrap();
    packer.finish().unwrap();
    fs::set_permissions(&path, fs::Permissions::from_mode(0o640)).unwrap();
    // Only root can give a file away; anyone else checks that it stays their own.
    let _ = chown(&path, Some(1234), Some(1234));
    let about = || fs::metadata(&path).map(|about| (about.uid(), about.gid(), about.mode())).unwrap();
    let (before, size) = (about(), fs::read(&path).unwrap().len());
    let command = program.command("fill --example=example --target=target packed.svg -o ./packed.svg").status();
    let bytes = fs::read(&path).unwrap();
    assert!(command.unwrap().success() && about() == before && bytes.starts_with(&[0x1f, 0x8b]) && bytes.len() > size);
}
