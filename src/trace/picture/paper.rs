//! The paper under the marks, however it is tinted and lit.

use super::photo::{Light, Photo, brightness};
use super::{desk, raster};
use crate::drawing::ink::Colour;
use crate::geometry::{field::Field, stats};
use kurbo::Point;
use rayon::prelude::*;

/// Tiles along the photo's longer side, in each of which the paper is measured, and their least side in pixels.
const TILES: (usize, usize) = (28, 14);
/// Pixels that are looked at along the side of a tile.
const SAMPLES: usize = 20;
/// The share of a tile that is taken to be bare.
const BARE: f64 = 0.08;
/// Dark patches that reach up to this many tiles from their middle are ink, and wider ones are shadow.
const WIDEST_INK: usize = 2;
/// The share of the usual light that the deepest shadow leaves. What is darker is ink, however wide.
const DEEPEST_SHADOW: f32 = 0.42;
/// The most noise that a camera gives, as a deviation of brightness. More is the drawing's own grain.
const NOISIEST: f64 = 0.025;
/// Paper is dark if pixels reach this many times further above the usual than below it.
const LOPSIDED: f64 = 2.0;
/// Paper brighter than this is never the dark one.
const BRIGHTEST_DARK: f64 = 0.55;

/// The share of the paper that may be hidden. Three photographs had 0.04 and more, and sparse marks under 0.01.
const HIDDEN: f64 = 0.02;
/// The share of fine detail past which more may be. Those photographs had 0.2, and dense hatching 0.7 and more.
const DETAIL: f64 = 0.45;

/// A photo of a sheet, as dark marks on light paper: one of white on dark is held as its negative.
pub struct Paper {
    pub photo: Photo,
    /// How much of the paper's light each pixel takes away, from 0 to 1.
    pub density: Field,
    /// The deviation of the density of bare paper.
    pub noise: f64,
    /// The colour of dark paper.
    pub ground: Option<Colour>,
    /// The share of the sheet in which no paper shows.
    hidden: f64,
    surface: [Field; 3],
}

impl Paper {
    pub fn new(mut photo: Photo) -> Self {
        let is_dark = is_dark(&photo);
        if is_dark {
            photo.pixels.par_iter_mut().for_each(|light| *light = light.map(|channel| 1.0 - channel));
        }
        if let Some(sheet) = desk::sheet(&photo) {
            photo.narrow(sheet);
        }
        Self::light(photo, is_dark)
    }

    /// A photo that shows nothing but light paper and its marks. `is_dark` says that it is a negative.
    pub(super) fn light(photo: Photo, is_dark: bool) -> Self {
        let tiles = photo.tiles(TILES.0, TILES.1);
        let samples: Vec<Vec<usize>> =
            (0..tiles.values.len()).map(|tile| photo.sample(&tiles, tile, SAMPLES)).collect();
        let noise = noise(&photo, &samples);
        let lights: Vec<Option<Light>> = samples.iter().map(|pixels| bare(&photo, pixels, noise)).collect();
        let surface = surface(&tiles, &lights);
        let usual = surface.each_ref().map(|channel| stats::median(channel.values.iter().map(|&value| value.into())));
        let ground = is_dark.then(|| usual.map(|channel| (255.0 * (1.0 - channel)).round() as u8));
        let is_hidden = |(tile, light): (usize, &Option<Light>)| {
            let paper = surface.each_ref().map(|channel| channel.values[tile]);
            light.map(|light| f64::from(density(absorbed(light, paper))).abs())
        };
        let hidden = stats::mean(lights.iter().enumerate().filter_map(is_hidden));
        let density = densities(&photo, &surface);
        Self { photo, density, noise: noise / stats::mean(usual), ground, hidden, surface }
    }

    /// Whether it shows marks and nothing else: paper is seen all over the sheet, or what hides it is fine detail.
    /// A photograph of anything else has broad tones.
    pub fn has_only_marks(&self) -> bool {
        self.hidden < HIDDEN || self.detail() > DETAIL
    }

    /// The share of the density's variance that a blur of a third of a tile takes away.
    fn detail(&self) -> f64 {
        let tile = self.surface[0].cell;
        let broad = raster::resampled(&self.density, tile / 3.0, tile / 3.0);
        let seen = || {
            (0..self.density.values.len())
                .step_by((self.density.values.len() / 20_000) | 1)
                .filter(|&k| self.photo.seen[k])
        };
        let own = |k: usize| f64::from(self.density.values[k]);
        (stats::deviation(seen().map(|k| own(k) - broad.at(self.density.centre(k))))
            / stats::deviation(seen().map(own)))
        .powi(2)
    }

    /// The share of the paper's red, green and blue that is taken away at a point.
    pub fn absorbed(&self, point: Point) -> Light {
        absorbed(self.photo.pixels[self.photo.index(point)], self.surface.each_ref().map(|own| own.at(point) as f32))
    }

    /// The colour of an ink that takes this much away, in white light.
    pub fn colour(&self, absorbed: Light) -> Colour {
        let channel = |k: usize| match self.ground {
            None => 255.0 * (1.0 - absorbed[k]),
            Some(ground) => 255.0 - (255.0 - f32::from(ground[k])) * (1.0 - absorbed[k]),
        };
        [0, 1, 2].map(|k| channel(k).round() as u8)
    }
}

fn absorbed(light: Light, paper: Light) -> Light {
    [1.0 - light[0] / paper[0], 1.0 - light[1] / paper[1], 1.0 - light[2] / paper[2]]
}

/// One number for how much ink there is. A yellow ink takes away blue alone, and counts nearly as a black one does.
pub fn density(absorbed: Light) -> f32 {
    const ONE_CHANNEL: f32 = 0.7;
    /// Noise lifts the greatest of three channels by about this much.
    const LIFT: f32 = 0.05;
    brightness(absorbed).max(ONE_CHANNEL * absorbed[0].max(absorbed[1]).max(absorbed[2]) - LIFT)
}

fn densities(photo: &Photo, surface: &[Field; 3]) -> Field {
    /// The paper is looked up once for this many pixels of a row.
    const RUN: usize = 4;
    let mut field = Field::flat(photo.bounds(), 1.0, 0.0);
    field.values.par_chunks_mut(photo.columns).enumerate().for_each(|(y, row)| {
        for (run, values) in row.chunks_mut(RUN).enumerate() {
            let middle = Point::new((run as f64 + 0.5) * RUN as f64, y as f64 + 0.5);
            let paper = surface.each_ref().map(|channel| channel.at(middle) as f32);
            for (k, value) in (y * photo.columns + run * RUN..).zip(values).filter(|&(k, _)| photo.seen[k]) {
                *value = density(absorbed(photo.pixels[k], paper));
            }
        }
    });
    field
}

/// The share of a sheet that must be dark for that to be the paper. A print may well be over half ink.
const DARK_PAPER: f64 = 0.67;

/// Marks cover less than paper does, so it is on their side that pixels reach further from the usual.
fn is_dark(photo: &Photo) -> bool {
    let tiles = photo.tiles(TILES.0 / 2, 2 * TILES.1);
    let levels = |tile: usize| {
        let pixels = photo.sample(&tiles, tile, SAMPLES);
        [0.01, DARK_PAPER, 0.99].map(|share| photo.quantile(&pixels, share))
    };
    // The rim is where a desk would be.
    let middle = photo.bounds().inflate(-0.08 * photo.columns as f64, -0.08 * photo.rows as f64);
    let inner = (0..tiles.values.len()).filter(|&tile| middle.contains(tiles.centre(tile)));
    let levels: Vec<[f64; 3]> = inner.map(levels).filter(|levels| levels[2] > 0.0).collect();
    let reach = |from: usize| levels.iter().map(|own| (own[from + 1] - own[from]).powi(2)).sum::<f64>().sqrt();
    reach(1) > LOPSIDED * reach(0) && stats::median(levels.iter().map(|own| own[1])) < BRIGHTEST_DARK
}

/// The deviation of brightness from pixel to pixel, in the calmest tiles.
fn noise(photo: &Photo, samples: &[Vec<usize>]) -> f64 {
    /// Pixels nearer than this share their noise, in a JPEG.
    const APART: usize = 2;
    /// From the median of a sum of four such pixels, two of them negated, to the deviation of one.
    const TO_DEVIATION: f64 = 1.4826 / 2.0;
    let at = |k: usize| f64::from(brightness(photo.pixels[k.min(photo.pixels.len() - 1)]));
    let twist = |&k: &usize| {
        (at(k) - at(k + APART) - at(k + APART * photo.columns) + at(k + APART * (photo.columns + 1))).abs()
    };
    // Fine marks twist pixels too, but do not spread the lightest ones, whose two quantiles are a deviation apart.
    let spread = |pixels: &[usize]| photo.quantile(pixels, 0.99) - photo.quantile(pixels, 0.9);
    let tiles = || samples.iter().filter(|pixels| pixels.len() > 50);
    let twisted = TO_DEVIATION * stats::quantile(tiles().map(|pixels| stats::median(pixels.iter().map(twist))), 0.2);
    twisted.min(1.3 * stats::quantile(tiles().map(|pixels| spread(pixels)), 0.2)).min(NOISIEST)
}

/// The colour of the lightest pixels of a tile, and of all that only noise tells from them.
fn bare(photo: &Photo, pixels: &[usize], noise: f64) -> Option<Light> {
    let level = photo.quantile(pixels, 1.0 - BARE) - 3.0 * noise;
    photo.mean_above(pixels, level).filter(|_| pixels.len() > 8)
}

/// The red, green and blue of the paper, from the lightest of each tile.
fn surface(tiles: &Field, lights: &[Option<Light>]) -> [Field; 3] {
    let usual = stats::quantile(lights.iter().flatten().map(|&light| brightness(light).into()), 0.75) as f32;
    let lit = |light: &Option<Light>| light.filter(|&light| brightness(light) >= DEEPEST_SHADOW * usual);
    [0, 1, 2].map(|channel| {
        let values = lights.iter().map(|light| lit(light).map_or(f32::NAN, |light| light[channel].max(0.05)));
        let mut field = Field { values: values.collect(), ..*tiles };
        // Tiles with no paper take that of their neighbours, from the outside in.
        for _ in 0..tiles.columns + tiles.rows {
            let near = |tile: usize| tiles.beside(tile).map(|k| field.values[k]).fold(f32::NAN, f32::max);
            let known = |(tile, &own): (usize, &f32)| if own.is_nan() { near(tile) } else { own };
            field.values = field.values.iter().enumerate().map(known).collect();
        }
        field.values.iter_mut().filter(|value| value.is_nan()).for_each(|value| *value = 1.0);
        raster::closed(&field, WIDEST_INK, [f32::max, f32::min])
    })
}
