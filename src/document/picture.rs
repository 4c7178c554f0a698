//! The pixels of an image, embedded, linked or given as a file. Nothing is ever fetched from the network.

use super::encoding::{Text, read_file};
use super::object::Picture;
use super::plate::Plate;
use super::{Document, SODIPODI, features::Reading, href, page};
use crate::error::{Result, error, refuse};
use crate::geometry::{field::Field, region::Region};
use crate::limits;
use crate::trace::picture::Photo;
use base64::Engine;
use image::{DynamicImage, ImageDecoder, ImageFormat, ImageReader, metadata::Orientation};
use kurbo::{Affine, Rect, Size};
use rayon::prelude::*;
use std::io::Cursor;
use std::path::Path;

/// Pixels along the longer side of an SVG image.
const DRAWING_PIXELS: f64 = 1600.0;

/// A decoded image, the right way up.
pub struct Bitmap(DynamicImage);

impl Bitmap {
    /// `name` is how a sentence about the image starts.
    pub fn decode(bytes: &[u8], name: &str) -> Result<Self> {
        let unreadable = |cause: image::ImageError| match cause {
            image::ImageError::Unsupported(_) => {
                error!(
                    "{name} is not a PNG, JPEG, WebP, GIF, BMP, TIFF or SVG image that can be read. Save it as one of those."
                )
            }
            _ => error!("{name} is damaged: {}. Import it again.", cause.to_string().trim().trim_end_matches('.')),
        };
        let reader = ImageReader::new(Cursor::new(bytes)).with_guessed_format();
        let reader = reader.map_err(|cause| unreadable(cause.into()))?;
        // Inkscape turns only these as their metadata says.
        let may_turn = matches!(reader.format(), Some(ImageFormat::Jpeg | ImageFormat::Tiff));
        let mut decoder = reader.into_decoder().map_err(unreadable)?;
        let (width, height) = decoder.dimensions();
        if !(1..=limits::IMAGE_PIXELS).contains(&(u64::from(width) * u64::from(height))) {
            refuse!(
                "{name} has {width} by {height} pixels, and the limit is {} million. Use a smaller copy of it.",
                limits::IMAGE_PIXELS / 1_000_000
            );
        }
        let orientation = decoder.orientation().ok().filter(|_| may_turn).unwrap_or(Orientation::NoTransforms);
        let mut image = DynamicImage::from_decoder(decoder).map_err(unreadable)?;
        image.apply_orientation(orientation);
        // Floating-point pixels, which TIFF may have, are not read as they are.
        let is_float = matches!(image, DynamicImage::ImageRgb32F(_) | DynamicImage::ImageRgba32F(_));
        Ok(Self(if is_float { image.into_rgba16().into() } else { image }))
    }

    /// An SVG image as pixels, with its own size in px. `None` if the bytes are not SVG.
    fn of_drawing(bytes: &[u8], name: &str) -> Option<Result<(Self, Size)>> {
        let text = Text::decode(bytes.to_vec()).ok().filter(|_| image::guess_format(bytes).is_err())?;
        let drawing = Document::parse(&text.content, Vec::new()).ok()?;
        let draw = || {
            let root = drawing.xml.root_element();
            let tree = drawing.scene(&[root.id()])?.0;
            if let Some(feature) =
                drawing.missed(&drawing.cascade(), root, Reading::Outlines).filter(|&found| found != "a mask")
            {
                refuse!(
                    "{name} is a drawing with {feature}, which cannot be read. Use Edit > Make a Bitmap Copy first."
                );
            }
            let size = drawing.page.rect.map_or(drawing.page.viewport, |page| page.size());
            let zoom = DRAWING_PIXELS / size.max_side();
            let [width, height] = [size.width, size.height].map(|side| (side * zoom).round().max(1.0) as u32);
            let pixmap = super::paint::rendering(&tree, Affine::scale(zoom) * drawing.page.transform, [width, height]);
            let bytes = super::paint::straight_pixels(&pixmap).flatten().collect();
            let image = image::RgbaImage::from_raw(width, height, bytes).expect("there are four bytes to a pixel");
            Ok((Self(image.into()), size))
        };
        Some(draw())
    }

    /// In pixels.
    pub fn size(&self) -> Size {
        Size::new(self.0.width().into(), self.0.height().into())
    }

    /// What a `clip` on the page shows of it, if `space` puts it there. `None` if that is nothing.
    pub(super) fn photo(&self, space: Affine, clip: Option<&Region>) -> Option<Photo> {
        Photo::new(&self.0, space, clip)
    }

    /// Darkness times alpha, and alpha, averaged over blocks of pixels. One block is one unit of the fields.
    pub fn reduced(&self, block: [usize; 2], plate: Plate) -> [Field; 2] {
        let (width, height) = (self.0.width() as usize, self.0.height() as usize);
        let (columns, rows) = (width.div_ceil(block[0]), height.div_ceil(block[1]));
        let mut darkness = Field::flat(Rect::new(0.0, 0.0, columns as f64, rows as f64), 1.0, 0.0);
        let mut alpha = darkness.clone();
        let lines = darkness.values.par_chunks_mut(columns).zip(alpha.values.par_chunks_mut(columns));
        lines.enumerate().for_each(|(row, (darkness, alpha))| {
            let down = row * block[1]..((row + 1) * block[1]).min(height);
            for column in 0..columns {
                let across = column * block[0]..((column + 1) * block[0]).min(width);
                let share = 1.0 / (down.len() * across.len()) as f32;
                for index in down.clone().flat_map(|y| across.clone().map(move |x| y * width + x)) {
                    let (light, opacity) = self.pixel(index, plate);
                    darkness[column] += (1.0 - light) * opacity * share;
                    alpha[column] += opacity * share;
                }
            }
        });
        [darkness, alpha]
    }

    /// Lightness and alpha, each from 0 to 1.
    fn pixel(&self, index: usize, plate: Plate) -> (f32, f32) {
        let (colour, bytes) = (self.0.color(), self.0.as_bytes());
        let channels = usize::from(colour.channel_count());
        let is_deep = usize::from(colour.bytes_per_pixel()) > channels;
        let channel = |k: usize| match index * channels + k {
            at if is_deep => f32::from(u16::from_ne_bytes([bytes[2 * at], bytes[2 * at + 1]])) / 65535.0,
            at => f32::from(bytes[at]) / 255.0,
        };
        let light = plate.light(if channels < 3 { [channel(0); 3] } else { [0, 1, 2].map(channel) });
        (light, if channels % 2 == 0 { channel(channels - 1) } else { 1.0 })
    }
}

/// The side of a pixel in px, by the resolution that a PNG or JPEG file states; 1 if it states none.
pub(super) fn pixel_size(bytes: &[u8]) -> f64 {
    let after = |tag: &[u8]| {
        let at = bytes.windows(tag.len()).take(1 << 16).position(|window| window == tag)?;
        bytes.get(at + tag.len()..at + tag.len() + 9)
    };
    let per_inch = match (after(b"\0\0\0\x09pHYs"), after(b"JFIF\0")) {
        (Some(&[a, b, c, d, .., 1]), _) => f64::from(u32::from_be_bytes([a, b, c, d])) * 0.0254,
        (_, Some(&[_, _, 1, a, b, ..])) => f64::from(u16::from_be_bytes([a, b])),
        (_, Some(&[_, _, 2, a, b, ..])) => f64::from(u16::from_be_bytes([a, b])) * 2.54,
        _ => 96.0,
    };
    if (10.0..=10_000.0).contains(&per_inch) { 96.0 / per_inch } else { 1.0 }
}

/// An image where the drawing puts it.
pub(super) struct Placed {
    pub bitmap: Bitmap,
    /// From its pixels to the page.
    pub space: Affine,
    /// Round the part that its viewport shows, on the page.
    pub bounds: Rect,
}

impl Document<'_> {
    /// Reads a picture of the object with this label.
    pub(super) fn placed(&self, picture: &Picture, label: &str) -> Result<Placed> {
        let (node, name) = (self.node(picture.node), format!("The image \"{label}\""));
        // Like Inkscape, try where the file was when the drawing was saved.
        let saved = || self.linked(node.attribute((SODIPODI, "absref"))?, &name).ok();
        let bytes = self.linked(href(node).unwrap_or_default().trim(), &name).or_else(|cause| saved().ok_or(cause))?;
        let decoded =
            || Bitmap::decode(&bytes, &name).map(|bitmap| (bitmap.size(), bitmap)).map(|(size, bitmap)| (bitmap, size));
        let (bitmap, own) = Bitmap::of_drawing(&bytes, &name).unwrap_or_else(decoded)?;
        let given = picture.viewport.size();
        let states = |side: &str| node.attribute(side).is_some_and(|text| text.parse::<svgtypes::Length>().is_ok());
        let viewport = picture.viewport.with_size(match (states("width"), states("height")) {
            (true, true) => given,
            (true, false) => own * (given.width / own.width),
            (false, true) => own * (given.height / own.height),
            (false, false) => own,
        });
        let fit = page::fit(own.to_rect(), viewport, page::aspect_of(node));
        let shown = fit.transform_rect_bbox(own.to_rect()).intersect(viewport);
        let pixel = Affine::scale_non_uniform(own.width / bitmap.size().width, own.height / bitmap.size().height);
        Ok(Placed { bitmap, space: picture.space * fit * pixel, bounds: picture.space.transform_rect_bbox(shown) })
    }

    /// The bytes that a link stands for.
    fn linked(&self, link: &str, name: &str) -> Result<Vec<u8>> {
        // One letter before a colon is a Windows drive.
        let is_scheme = |word: &str| word.len() > 1 && word.chars().all(|c| c.is_ascii_alphabetic());
        let parts = link.split_once(':').filter(|(scheme, _)| is_scheme(scheme));
        let (scheme, rest) = parts.map_or((String::new(), link), |(scheme, rest)| (scheme.to_lowercase(), rest));
        let path = match scheme.as_str() {
            "data" => return embedded(rest).ok_or_else(|| error!("{name} has damaged data. Import it again.")),
            "file" => local_path(rest),
            "" => Some(link),
            _ => None,
        };
        // Windows would open a path that starts with two slashes over the network.
        let is_remote = |path: &[u8]| matches!(path, [b'/' | b'\\', b'/' | b'\\', ..]);
        let Some(path) = path.filter(|path| !is_remote(&unescaped(path))) else {
            refuse!(
                "{name} is a link to a web address, {link}, which is never fetched. Save the image and import that file."
            );
        };
        let spellings = [String::from_utf8_lossy(&unescaped(path)).into_owned(), path.to_owned()];
        let file = spellings.iter().find_map(|path| self.locate(Path::new(path))).ok_or_else(|| {
            error!("{name} is a link to \"{path}\", which cannot be found. Embed the image, or mend the link.")
        })?;
        read_file(&file)
    }
}

/// The path in what follows `file:`, unless it names another machine.
fn local_path(address: &str) -> Option<&str> {
    let path = match address.strip_prefix("//") {
        Some(rest) => Some(rest.strip_prefix("localhost").unwrap_or(rest)).filter(|path| path.starts_with('/'))?,
        None => address,
    };
    Some(if matches!(path.as_bytes(), [b'/', _, b':', ..]) { &path[1..] } else { path })
}

/// The bytes in what follows `data:`.
fn embedded(address: &str) -> Option<Vec<u8>> {
    let (kind, data) = address.split_once(',')?;
    let mut bytes = unescaped(data);
    if !kind.to_lowercase().ends_with("base64") {
        return Some(bytes);
    }
    bytes.retain(|&byte| !byte.is_ascii_whitespace() && byte != b'=');
    base64::engine::general_purpose::STANDARD_NO_PAD.decode(bytes).ok()
}

/// Text with each `%20` and the like as its byte.
fn unescaped(text: &str) -> Vec<u8> {
    let mut parts = text.split('%');
    let mut bytes = parts.next().unwrap_or_default().as_bytes().to_vec();
    for part in parts {
        let byte = part.get(..2).and_then(|digits| u8::from_str_radix(digits, 16).ok());
        bytes.push(byte.unwrap_or(b'%'));
        bytes.extend(&part.as_bytes()[if byte.is_some() { 2 } else { 0 }..]);
    }
    bytes
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn file_addresses_become_local_paths() {
        let paths = ["///home/a.png", "//localhost/a.png", "///C:/a.png", "//elsewhere/a.png"].map(local_path);
        assert_eq!(paths, [Some("/home/a.png"), Some("/a.png"), Some("C:/a.png"), None]);
        assert_eq!(unescaped("my%20caf%C3%A9 100%.png"), "my café 100%.png".as_bytes());
    }

    #[test]
    fn a_stated_resolution_sets_the_size_of_a_pixel() {
        assert!((pixel_size(b"\0\0\0\x09pHYs\0\0\x2e\x23\0\0\x2e\x23\x01") - 0.32).abs() < 1e-4);
        assert_eq!(pixel_size(b"JFIF\0\x01\x01\x01\0\xc0\0\xc0\0\0"), 0.5);
        assert_eq!(pixel_size(b"JFIF\0\x01\x01\0\0\x01\0\x01\0\0"), 1.0);
    }
}
