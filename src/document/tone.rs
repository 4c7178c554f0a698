//! How dark an object looks, point by point.

use super::Document;
use super::object::{Object, Picture};
use super::picture::{Bitmap, Placed, pixel_size};
use super::{paint::rendering, plate::Plate};
use crate::drawing::stroke::Stroke;
use crate::error::{Result, error};
use crate::geometry::{field::Field, scale_of, union_of};
use kurbo::{Affine, Point, Rect};
use rayon::prelude::*;

/// Cells grow rather than exceed this many in a field, or this many along a side.
const MOST_CELLS: f64 = 6e6;
const LONGEST_SIDE: f64 = 16_000.0;

/// An object in grey. Both fields have the same cells.
pub struct Greys {
    /// On white paper: 0 is paper and 1 is black.
    pub darkness: Field,
    /// Its alpha: 0 where it is clear, clipped or absent.
    pub cover: Field,
}

impl Greys {
    /// An image file at its physical size, with its corner at the origin.
    pub fn of_file(bytes: &[u8], name: &str) -> Result<Self> {
        let bitmap = Bitmap::decode(bytes, name)?;
        let block = (bitmap.size().area() / MOST_CELLS).sqrt().ceil();
        let cell = block * pixel_size(bytes);
        let [darkness, cover] = bitmap.reduced([block as usize; 2], Plate::Grey).map(|field| Field { cell, ..field });
        Ok(Self { darkness, cover })
    }

    /// Paints an image in, as strongly as `shows` says for each cell.
    fn paint(&mut self, image: &Placed, shows: &[f32], plate: Plate) {
        let [a, b, c, d, ..] = image.space.as_coeffs();
        let block = [a.hypot(b), c.hypot(d)].map(|pixel| (self.darkness.cell / pixel).round().clamp(1.0, 1e6));
        let [darkness, alpha] = image.bitmap.reduced(block.map(|side| side as usize), plate);
        let (to_pixels, pixels) = (image.space.inverse(), image.bitmap.size().to_rect());
        let pixels = pixels.inflate(block[0] / 2.0, block[1] / 2.0);
        let lattice = Field { values: Vec::new(), ..self.darkness };
        let cells = self.darkness.values.par_iter_mut().zip(&mut self.cover.values).zip(shows);
        cells.enumerate().with_min_len(4096).for_each(|(k, ((dark, cover), &shows))| {
            let pixel = to_pixels * lattice.centre(k);
            if shows > 0.0 && pixels.contains(pixel) {
                let at = Point::new(pixel.x / block[0], pixel.y / block[1]);
                let opacity = shows * alpha.at(at) as f32;
                *dark += shows * darkness.at(at) as f32 - opacity * *dark;
                *cover += opacity * (1.0 - *cover);
            }
        });
    }
}

impl Document<'_> {
    /// The darkness of an object over its bounds, from 0 for paper to 1 for black.
    ///
    /// Cells are `cell` px wide, or wider if there would be millions of them.
    pub fn tone(&self, object: &Object, cell: f64) -> Result<Field> {
        Ok(self.greys(object, |_| cell)?.darkness)
    }

    /// As [`Self::tone`], with the alpha. `cell` is given the bounds, which an image's own size may decide.
    pub fn greys(&self, object: &Object, cell: impl Fn(Rect) -> f64) -> Result<Greys> {
        let images = self.images(object)?;
        self.composed(object, &images, cell(bounds(object, &images)))
    }

    /// An object with a cell to each pixel of its finest image.
    pub fn scan(&self, object: &Object) -> Result<Greys> {
        let images = self.images(object)?;
        let pixel = images.iter().map(|image| scale_of(image.space)).reduce(f64::min);
        self.composed(object, &images, pixel.unwrap_or(1.0))
    }

    fn images(&self, object: &Object) -> Result<Vec<Placed>> {
        object.pictures.iter().map(|picture| self.placed(picture, &object.label)).collect()
    }

    fn composed(&self, object: &Object, images: &[Placed], cell: f64) -> Result<Greys> {
        let bounds = bounds(object, images);
        let cell = cell.max((bounds.area() / MOST_CELLS).sqrt()).max(bounds.size().max_side() / LONGEST_SIDE);
        let blank = Field::flat(bounds, cell.max(1e-9), 0.0);
        let render = |tree: &usvg::Tree, plate: Plate| self.rendered(tree, &blank, object.opacity_above, plate);
        let has_paths = !object.paths.is_empty();
        let mut greys = match has_paths {
            true => render(&self.scene(&object.nodes())?.0, object.plate),
            false => Greys { darkness: blank.clone(), cover: blank.clone() },
        };
        // What changes between a black and a white stand-in is how far clips, masks and shapes let an image show.
        for (picture, image) in object.pictures.iter().zip(images) {
            let with = |fill: &str| {
                Ok(render(&self.with_stand_in(object, picture, image, fill)?, Plate::Grey).darkness.values)
            };
            let mut shows = with("black")?;
            if has_paths {
                shows.iter_mut().zip(with("white")?).for_each(|(black, white)| *black -= white);
            }
            greys.paint(image, &shows, object.plate);
        }
        Ok(greys)
    }

    /// The object with one of its images as a flat colour, and without the others.
    fn with_stand_in(&self, object: &Object, picture: &Picture, image: &Placed, fill: &str) -> Result<usvg::Tree> {
        let (options, size) = (super::measure::options(), image.bitmap.size());
        let sides = format!(r#"width="{}" height="{}""#, size.width, size.height);
        let flat = format!(r#"<svg xmlns="{}" {sides}><rect {sides} fill="{fill}"/></svg>"#, super::SVG);
        let unusable = |cause: usvg::Error| error!("\"{}\" cannot be measured: {cause}.", object.label);
        let flat = usvg::Tree::from_str(&flat, &options, &usvg::Resolvers::default()).map_err(unusable)?;
        let number = picture.node.get().to_string();
        let image_href = usvg::ImageHrefResolver {
            resolve_data: Box::new(|_, _, _, _| None),
            resolve_string: Box::new(move |link, _, _| (link == number).then(|| usvg::ImageKind::SVG(flat.clone()))),
        };
        let resolvers = usvg::Resolvers { image_href, font: &*super::fonts::FONTS };
        usvg::Tree::from_str(&self.excerpt(&object.nodes()).text, &options, &resolvers).map_err(unusable)
    }

    /// A scene on the cells of `blank`. The `opacity` of the object's layer is undone, since a result gets it too.
    fn rendered(&self, tree: &usvg::Tree, blank: &Field, opacity: f64, plate: Plate) -> Greys {
        let to_cells = Affine::scale(1.0 / blank.cell) * Affine::translate(-blank.origin.to_vec2());
        let pixmap = rendering(tree, to_cells * self.page.transform, [blank.columns as u32, blank.rows as u32]);
        let full = 255.0 * opacity.max(0.01) as f32;
        let field = |value: &dyn Fn([f32; 3], f32) -> f32| {
            let pixels = pixmap.pixels().iter();
            let values = pixels.map(|p| value([p.red(), p.green(), p.blue()].map(f32::from), p.alpha().into()) / full);
            Field { values: values.map(|value| value.clamp(0.0, 1.0)).collect(), ..*blank }
        };
        let darkness = |colour: [f32; 3], alpha: f32| alpha * (1.0 - plate.light(colour.map(|c| c / alpha.max(1.0))));
        Greys { darkness: field(&darkness), cover: field(&|_, alpha| alpha) }
    }
}

/// Round what can be seen of an object.
fn bounds(object: &Object, images: &[Placed]) -> Rect {
    let whole = union_of(object.paths.iter().map(Stroke::bounds).chain(images.iter().map(|image| image.bounds)));
    object.clip.as_ref().map_or(whole, |clip| whole.intersect(clip.bounds()))
}

#[cfg(test)]
mod tests {
    use super::*;
    use base64::Engine;

    /// The darkness of the object `it` at some points.
    fn darkness<const N: usize>(content: &str, points: [(f64, f64); N]) -> [f64; N] {
        let text = format!(r#"<svg xmlns="http://www.w3.org/2000/svg" width="200" height="200">{content}</svg>"#);
        let document = Document::parse(&text, Vec::new()).unwrap();
        let tone = document.tone(&document.objects(&["it".into()]).unwrap()[0], 1.0).unwrap();
        points.map(|point| (tone.at(point.into()) * 10.0).round() / 10.0)
    }

    /// A link to 40 by 20 pixels of 16 bits: black on the left, half-clear black on the right.
    fn link() -> String {
        let image =
            image::ImageBuffer::from_fn(40, 20, |x, _| image::LumaA([0, if x < 20 { 65535_u16 } else { 32768 }]));
        let mut bytes = std::io::Cursor::new(Vec::new());
        image.write_to(&mut bytes, image::ImageFormat::Png).unwrap();
        format!("href=\"data:image/png;base64,{}\"", base64::engine::general_purpose::STANDARD.encode(bytes.get_ref()))
    }

    #[test]
    fn a_gradient_is_read_without_its_layers_opacity() {
        let content = r#"<linearGradient id="g"><stop stop-color="white"/><stop offset="1"/></linearGradient>
            <g opacity="0.5"><circle id="it" cx="100" cy="100" r="50" fill="url(#g)"/></g>"#;
        assert_eq!(darkness(content, [(70.0, 100.0), (130.0, 100.0), (148.0, 52.0)]), [0.2, 0.8, 0.0]);
    }

    #[test]
    fn an_image_follows_its_size_aspect_and_transform() {
        let at = |attributes: &str, points| darkness(&format!(r#"<image id="it" {attributes} {}/>"#, link()), points);
        assert_eq!(at(r#"x="10""#, [(20.0, 10.0), (40.0, 10.0)]), [1.0, 0.5]);
        assert_eq!(at(r#"width="80""#, [(30.0, 35.0), (50.0, 35.0)]), [1.0, 0.5]);
        let slice = r#"width="80" height="60" preserveAspectRatio="xMinYMin slice""#;
        assert_eq!(at(slice, [(55.0, 5.0), (65.0, 55.0)]), [1.0, 0.5]);
        assert_eq!(at(r#"transform="translate(50) rotate(90)""#, [(40.0, 10.0), (40.0, 30.0)]), [1.0, 0.5]);
    }

    #[test]
    fn clips_opacity_and_shapes_above_an_image_count() {
        let content = format!(
            r#"<clipPath id="c"><path d="M0 0H80V40Z"/></clipPath>
            <g id="it"><image width="80" height="40" opacity="0.8" clip-path="url(#c)" {}/>
            <rect x="70" width="10" height="10" fill="white"/></g>"#,
            link()
        );
        assert_eq!(darkness(&content, [(30.0, 5.0), (60.0, 5.0), (10.0, 30.0), (75.0, 5.0)]), [0.8, 0.4, 0.0, 0.0]);
    }
}
