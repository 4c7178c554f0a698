//! The pixels that are to be read, few enough to be read quickly.

use crate::geometry::{field::Field, region::Region, stats};
use image::{DynamicImage, GenericImageView};
use kurbo::{Affine, Point, Rect};
use rayon::prelude::*;

/// Pixels are averaged in blocks until there are no more than this. A phone's 12 million become 3.
const MOST_PIXELS: f64 = 3.3e6;

/// Red, green and blue, each from 0 to 1.
pub type Light = [f32; 3];

pub fn brightness(light: Light) -> f32 {
    (light[0] + light[1] + light[2]) / 3.0
}

pub fn mean(lights: impl Iterator<Item = Light>) -> Option<Light> {
    let (sum, count) = lights.fold(([0.0; 3], 0.0), |(sum, n), own| ([0, 1, 2].map(|k| sum[k] + own[k]), n + 1.0));
    (count > 0.0).then(|| sum.map(|channel| channel / count))
}

pub struct Photo {
    pub columns: usize,
    pub rows: usize,
    pub pixels: Vec<Light>,
    /// The part that counts, in these pixels, and whether each of them is in it.
    pub view: Region,
    pub seen: Vec<bool>,
    /// From these pixels to the page.
    pub space: Affine,
}

impl Photo {
    /// What a `clip` on the page shows of an image that `space` puts there. `None` if that is nothing.
    pub fn new(image: &DynamicImage, space: Affine, clip: Option<&Region>) -> Option<Self> {
        let whole = Rect::new(0.0, 0.0, image.width().into(), image.height().into());
        let view = Region::of_rect(whole);
        let view = clip.map_or(view.clone(), |clip| clip.transformed(space.inverse()).intersection(&view));
        let crop = view.bounds().round().intersect(whole);
        let block = (crop.area() / MOST_PIXELS).sqrt().ceil().max(1.0);
        let [columns, rows] = [crop.width(), crop.height()].map(|side| (side / block) as usize);
        if columns.min(rows) < 3 || !space.inverse().is_finite() {
            return None;
        }
        let to_image = Affine::translate(crop.origin().to_vec2()) * Affine::scale(block);
        let (left, top, block) = (crop.x0 as u32, crop.y0 as u32, block as u32);
        let ground = ground(image);
        // Every other kind of pixel is slow to look up.
        let bytes = image.as_rgb8().map(|image| image.as_raw().as_chunks::<3>().0);
        let pixel = |x: u32, y: u32| match bytes.map(|bytes| bytes[y as usize * image.width() as usize + x as usize]) {
            Some([red, green, blue]) => [red, green, blue, u8::MAX],
            None => image.get_pixel(x, y).0,
        };
        let mut pixels = vec![[0.0; 3]; columns * rows];
        pixels.par_chunks_mut(columns).enumerate().for_each(|(row, pixels)| {
            let share = 1.0 / (block * block) as f32;
            for y in (0..block).map(|y| top + row as u32 * block + y) {
                for (column, sum) in pixels.iter_mut().enumerate() {
                    for x in (0..block).map(|x| left + column as u32 * block + x) {
                        let [red, green, blue, alpha] = pixel(x, y).map(|byte| f32::from(byte) * (1.0 / 255.0));
                        let over = |own: f32| (ground + alpha * (own - ground)) * share;
                        *sum = [sum[0] + over(red), sum[1] + over(green), sum[2] + over(blue)];
                    }
                }
            }
        });
        let view = view.transformed(to_image.inverse());
        let mut photo =
            Self { columns, rows, pixels, view: Region::default(), seen: Vec::new(), space: space * to_image };
        photo.narrow(view);
        Some(photo)
    }

    /// A picture in greys on white, in its own cells. `cover` is its alpha.
    pub(super) fn of_greys(darkness: &Field, cover: &Field) -> Self {
        let is_opaque = || cover.values.iter().map(|&alpha| alpha > 0.99);
        // Where a scan is cropped there is no paper, but one with a clear ground has white paper everywhere.
        let pale = is_opaque().zip(&darkness.values).filter(|&(is_opaque, &dark)| is_opaque && dark < 0.6).count();
        let seen = is_opaque().map(|is_opaque| is_opaque || 20 * pale < cover.values.len()).collect();
        let (columns, rows, pixels) =
            (darkness.columns, darkness.rows, darkness.values.iter().map(|dark| [1.0 - dark; 3]).collect());
        let view = Region::of_rect(Rect::new(0.0, 0.0, columns as f64, rows as f64));
        Self { columns, rows, pixels, view, seen, space: Affine::IDENTITY }
    }

    /// Makes a region the part that counts.
    pub fn narrow(&mut self, view: Region) {
        self.seen = vec![false; self.pixels.len()];
        for (row, seen) in self.seen.chunks_mut(self.columns).enumerate() {
            let y = row as f64 + 0.5;
            let edges = view.rings().iter().flat_map(|ring| ring.edges()).filter(|e| (e.p0.y > y) != (e.p1.y > y));
            let crossings = edges.map(|e| e.p0.x + (y - e.p0.y) / (e.p1.y - e.p0.y) * (e.p1.x - e.p0.x));
            let mut crossings: Vec<usize> = crossings.map(|x| (x.round() as usize).min(self.columns)).collect();
            crossings.sort_unstable();
            crossings.chunks_exact(2).for_each(|span| seen[span[0]..span[1]].fill(true));
        }
        self.view = view;
    }

    pub fn bounds(&self) -> Rect {
        Rect::new(0.0, 0.0, self.columns as f64, self.rows as f64)
    }

    /// The number of the pixel that holds a point, or of the nearest.
    pub fn index(&self, point: Point) -> usize {
        (point.y as usize).min(self.rows - 1) * self.columns + (point.x as usize).min(self.columns - 1)
    }

    pub fn sees(&self, point: Point) -> bool {
        self.bounds().contains(point) && self.seen[self.index(point)]
    }

    /// The brightness that a share of some pixels lie below.
    pub fn quantile(&self, pixels: &[usize], share: f64) -> f64 {
        stats::quantile(pixels.iter().map(|&k| brightness(self.pixels[k]).into()), share)
    }

    /// The mean of those of some pixels that are as bright as `level`.
    pub fn mean_above(&self, pixels: &[usize], level: f64) -> Option<Light> {
        mean(pixels.iter().map(|&k| self.pixels[k]).filter(|&light| f64::from(brightness(light)) >= level))
    }

    /// Squares over the photo: about `count` along its longer side, and none under `least` pixels wide.
    pub fn tiles(&self, count: usize, least: usize) -> Field {
        Field::flat(self.bounds(), (self.columns.max(self.rows) / count).max(least) as f64, 0.0)
    }

    /// The numbers of the seen pixels of a tile, thinned out to no more than `most` along a side.
    pub fn sample(&self, tiles: &Field, tile: usize, most: usize) -> Vec<usize> {
        let side = tiles.cell as usize;
        let (left, top) = (tile % tiles.columns * side, tile / tiles.columns * side);
        let stride = side.div_ceil(most);
        // Each row starts further along, or a ruling could fall between the samples.
        let row = |y: usize| {
            let across = left + y / stride % stride..(left + side).min(self.columns);
            across.step_by(stride).map(move |x| y * self.columns + x)
        };
        (top..(top + side).min(self.rows)).step_by(stride).flat_map(row).filter(|&k| self.seen[k]).collect()
    }
}

/// What clear pixels show: white, unless the marks on them are white themselves.
fn ground(image: &DynamicImage) -> f32 {
    const PALE: f32 = 0.8;
    if !image.color().has_alpha() {
        return 1.0;
    }
    let stride = (image.width().max(image.height()) / 300 + 1) as usize;
    let (mut light, mut opaque, mut count) = (0.0, 0.0, 0.0);
    for y in (0..image.height()).step_by(stride) {
        for x in (0..image.width()).step_by(stride) {
            let [red, green, blue, alpha] = image.get_pixel(x, y).0.map(|byte| f32::from(byte) / 255.0);
            (light, opaque, count) = (light + alpha * red.min(green).min(blue), opaque + alpha, count + 1.0);
        }
    }
    // A sheet that was cut out of its photo is pale too, but covers most of the image.
    if light > PALE * opaque && opaque < 0.4 * count { 0.0 } else { 1.0 }
}
