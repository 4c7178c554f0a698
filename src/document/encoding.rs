//! Bytes to text and back, so that a file leaves in the encoding it came in.

use crate::Error;
use crate::error::{Result, error, refuse};
use crate::limits;
use encoding_rs::{Encoding, UTF_8, UTF_16BE, UTF_16LE, WINDOWS_1252};
use std::io::{Read, Write};
use std::path::Path;

/// A file's text, and how it was stored.
#[derive(Debug)]
pub struct Text {
    pub content: String,
    pub format: Format,
}

#[derive(Debug, Clone, Copy)]
pub struct Format {
    encoding: &'static Encoding,
    bom: bool,
    pub gzip: bool,
}

/// Everything that a reader gives, up to the limit on file size. `name` is for messages.
pub fn read_limited(reader: impl Read, name: &str) -> Result<Vec<u8>> {
    let mut bytes = Vec::new();
    let read = reader.take(limits::FILE_BYTES as u64 + 1).read_to_end(&mut bytes);
    if read.map_err(|cause| error!("Cannot read {name}: {cause}."))? > limits::FILE_BYTES {
        return Err(too_large(name));
    }
    Ok(bytes)
}

fn too_large(name: &str) -> Error {
    error!(
        "The size of {name} is over the limit of {} MB. Copy the part that you need to a new file.",
        limits::FILE_BYTES >> 20
    )
}

pub fn read_file(path: &Path) -> Result<Vec<u8>> {
    let name = format!("\"{}\"", path.display());
    let file = std::fs::File::open(path).map_err(|cause| error!("Cannot read {name}: {cause}."))?;
    if file.metadata().is_ok_and(|about| about.len() > limits::FILE_BYTES as u64) {
        return Err(too_large(&name));
    }
    read_limited(file, &name)
}

impl Text {
    pub fn decode(mut bytes: Vec<u8>) -> Result<Self> {
        let gzip = bytes.starts_with(&[0x1f, 0x8b]);
        if gzip {
            bytes = read_limited(flate2::read::MultiGzDecoder::new(&bytes[..]), "the unpacked drawing")?;
        }
        let (encoding, skip) = match (Encoding::for_bom(&bytes), &bytes[..]) {
            (Some(found), _) => found,
            (_, [b'<', 0, ..]) => (UTF_16LE, 0),
            (_, [0, b'<', ..]) => (UTF_16BE, 0),
            _ => (declared(&bytes)?, 0),
        };
        bytes.drain(..skip);
        let format = |encoding| Format { encoding, bom: skip > 0, gzip };
        if encoding == UTF_8 {
            // Old Windows programs write their own code page and do not say so.
            return Ok(match String::from_utf8(bytes) {
                Ok(content) => Self { content, format: format(UTF_8) },
                Err(fault) => Self {
                    content: WINDOWS_1252.decode_without_bom_handling(fault.as_bytes()).0.into_owned(),
                    format: format(WINDOWS_1252),
                },
            });
        }
        match encoding.decode_without_bom_handling_and_without_replacement(&bytes) {
            Some(content) => Ok(Self { content: content.into_owned(), format: format(encoding) }),
            None => {
                refuse!("The drawing is not valid {} text. Open it in Inkscape and save it again.", encoding.name())
            }
        }
    }
}

/// The encoding that the XML declaration names.
fn declared(bytes: &[u8]) -> Result<&'static Encoding> {
    let head = String::from_utf8_lossy(&bytes[..bytes.len().min(200)]);
    let declaration = head.strip_prefix("<?xml").and_then(|rest| rest.split("?>").next());
    let Some(label) = declaration.and_then(|text| text.split_once("encoding")?.1.split(['"', '\'']).nth(1)) else {
        return Ok(UTF_8);
    };
    // Bytes that could be read this far are not UTF-16, whatever they claim.
    let known = Encoding::for_label_no_replacement(label.as_bytes()).map(Encoding::output_encoding);
    known.ok_or_else(|| error!("The drawing's encoding, \"{label}\", is unknown. Save it as UTF-8."))
}

impl Format {
    pub fn encode(self, text: String) -> Vec<u8> {
        let mark = self.bom.then_some(0xfeff_u16);
        let mut bytes = if self.encoding == UTF_16LE {
            mark.into_iter().chain(text.encode_utf16()).flat_map(u16::to_le_bytes).collect()
        } else if self.encoding == UTF_16BE {
            mark.into_iter().chain(text.encode_utf16()).flat_map(u16::to_be_bytes).collect()
        } else {
            let mut bytes =
                if self.encoding == UTF_8 { text.into_bytes() } else { self.encoding.encode(&text).0.into_owned() };
            bytes.splice(..0, if self.bom { &b"\xef\xbb\xbf"[..] } else { &[] }.iter().copied());
            bytes
        };
        if self.gzip {
            let mut packer = flate2::write::GzEncoder::new(Vec::new(), flate2::Compression::default());
            bytes = packer.write_all(&bytes).and_then(|()| packer.finish()).expect("writing to memory cannot fail");
        }
        bytes
    }
}
