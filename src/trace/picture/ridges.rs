//! Where the marks are: wherever the density arches, as it does across a line however faint, or is solid.
//!
//! A threshold on the density itself cannot do this: one that keeps a faint line whole fuses the dark ones.

use super::paper::Paper;
use super::raster::{self, Bend};
use crate::geometry::{field::Field, polyline::Polyline, square, stats};
use crate::trace::piece::Piece;
use kurbo::{Point, Vec2};

/// The least blur, in pixels, under which a picture is smooth between them.
const LEAST_BLUR: f64 = 0.58;
/// The blur as a share of the scale of the marks. More closes the grain of a pencil, and fuses close lines.
const BLUR: f64 = 0.36;
/// The marks' scale is the coarsest at which they stand out this share of their best.
const STILL_SEEN: f64 = 0.87;
/// The blur in cells. More gives smoother outlines, slowly.
const CELLS_PER_BLUR: f64 = 1.2;
/// Cells, at most.
const MOST_CELLS: f64 = 3.3e6;
/// How much a dip along a ridge counts against it. More keeps dots apart, and parts a faint line from a dark one.
const SADDLE: f32 = 0.45;
/// What density counts for with no arch at all. More fills wide pale marks, and fuses lines on a haze.
const BODY: f32 = 0.1;
/// Above this share of the ink's full density, nothing but a clear valley parts two marks.
const SOLID: f32 = 0.7;
/// The arch of a line, as a share of its density.
const ARCH: f64 = 0.2;
/// The faintest mark that counts in a clean picture, as a share of the ink's full density.
const FAINTEST: f64 = 0.13;
/// How many deviations of the paper's grain an arch must be, for the edge of a mark and for its crest.
const ABOVE_GRAIN: [f64; 2] = [2.6, 7.0];
/// A wash wider than this many blurs, and paler than [`DARKEST_WASH`] of full ink, is a shadow or a stain.
const WIDEST_MARK: f64 = 30.0;
const DARKEST_WASH: f32 = 0.55;

/// The density at the scale of the marks.
pub struct Ridges {
    pub density: Field,
    /// The blur that it is under, in pixels.
    pub blur: f64,
    /// The density of the darker marks.
    pub full: f64,
    /// The deviation of the arch of bare paper.
    grain: f64,
    /// From 0 where the marks lie on a haze of others, to 1 where paper shows between them.
    openness: f32,
}

impl Ridges {
    pub fn new(paper: &Paper) -> Self {
        let least_cell = (paper.density.bounds().area() / MOST_CELLS).sqrt();
        let blur = (BLUR * scale(&paper.density)).max(LEAST_BLUR).max(0.8 * least_cell);
        let density = raster::resampled(&paper.density, (blur / CELLS_PER_BLUR).max(least_cell), blur);
        let mut ridges = Self { density, blur, full: 0.0, grain: 0.0, openness: 1.0 };
        let stride = (ridges.density.values.len() / 300_000) | 1;
        let seen = (0..ridges.density.values.len()).step_by(stride);
        let seen = seen.filter(|&k| paper.photo.sees(ridges.density.centre(k)));
        let cells: Vec<(f64, f64)> = seen.map(|k| (ridges.density.values[k].into(), ridges.arch(k).into())).collect();
        let steep = 0.3 * stats::quantile(cells.iter().map(|cell| cell.1), 0.9997);
        ridges.full = stats::quantile(cells.iter().filter(|cell| cell.1 > steep).map(|cell| cell.0), 0.92);
        let bare = stats::mean(cells.iter().map(|cell| f64::from(cell.0 < 0.15 * ridges.full)));
        ridges.openness = (bare / 0.3).min(1.0) as f32;
        ridges.grain = ridges.measured_grain(paper);
        ridges.remove_washes();
        ridges
    }

    fn bends(&self, x: usize, y: usize) -> [f32; 2] {
        let cells = (self.blur / self.density.cell) as f32;
        Bend::at(&self.density, x, y).principal().map(|bend| bend * cells * cells)
    }

    fn arch(&self, cell: usize) -> f32 {
        self.bends(cell % self.density.columns, cell / self.density.columns)[0]
    }

    /// Measured in the tiles that have no marks; if all have, it is what white noise would give.
    fn measured_grain(&self, paper: &Paper) -> f64 {
        /// The deviation of the arch of white noise, under a blur of one pixel.
        const OF_WHITE_NOISE: f64 = 0.24;
        let side = 16.0 * self.density.cell;
        let tiles = Field::flat(self.density.bounds(), side, 0.0);
        let bare = (0..tiles.values.len()).step_by((tiles.values.len() / 1500) | 1).filter_map(|tile| {
            let cells = || self.density.cells_in(square(tiles.centre(tile), side / 2.0));
            let is_bare =
                |(k, at): (usize, Point)| f64::from(self.density.values[k]) < 0.3 * self.full && paper.photo.sees(at);
            cells().all(is_bare).then(|| stats::mean(cells().map(|(k, _)| f64::from(self.arch(k)).powi(2))).sqrt())
        });
        let (bare, expected): (Vec<f64>, f64) = (bare.collect(), OF_WHITE_NOISE * paper.noise / self.blur);
        if bare.len() * 10 > tiles.values.len().min(1500) { stats::quantile(bare, 0.3) } else { expected }
    }

    /// Takes away what is left of shadows, whose edges may be sharper than the paper was measured.
    fn remove_washes(&mut self) {
        let mut lows = Field::flat(self.density.bounds(), WIDEST_MARK / 5.0 * self.blur, f32::INFINITY);
        let shrink = self.density.cell / lows.cell;
        for (y, row) in self.density.values.chunks(self.density.columns).enumerate() {
            let lows_row =
                &mut lows.values[((y as f64 * shrink) as usize).min(lows.rows - 1) * lows.columns..][..lows.columns];
            for (x, &value) in row.iter().enumerate() {
                let low = &mut lows_row[((x as f64 * shrink) as usize).min(lows.columns - 1)];
                *low = low.min(value);
            }
        }
        let mut wash = raster::closed(&lows, 2, [f32::min, f32::max]);
        let darkest = DARKEST_WASH * self.full as f32;
        wash.values.iter_mut().for_each(|own| *own = if *own < darkest { own.max(0.0) * self.openness } else { 0.0 });
        // Each low is that of its tile's lightest corner.
        let wash = raster::mapped(&wash, |x, y| {
            let tile = y * wash.columns + x;
            wash.beside(tile).map(|k| wash.values[k]).fold(wash.values[tile], f32::max)
        });
        let field = &self.density;
        self.density = raster::mapped(field, |x, y| {
            let (own, at) = (field.values[y * field.columns + x], Vec2::new(x as f64 + 0.5, y as f64 + 0.5));
            own - (wash.at((at * field.cell).to_point()) as f32).min(own.max(0.0))
        });
    }

    /// The faintest mark that can be told from the paper, as a share of full ink.
    pub fn faintest(&self) -> f64 {
        FAINTEST.max(ABOVE_GRAIN[0] * self.grain / (ARCH * self.full))
    }

    /// Whether anything stands out from the grain.
    pub fn has_marks(&self) -> bool {
        const PALEST_INK: f64 = 0.05;
        self.full > PALEST_INK && ARCH * self.full > ABOVE_GRAIN[1] / 2.0 * self.grain
    }

    /// Above 1 in marks no fainter than this share of full ink.
    pub fn inked(&self, faintest: f64) -> Field {
        let (level, solid) = ((ARCH * faintest * self.full) as f32, SOLID * self.full as f32);
        let mut inked = raster::mapped(&self.density, |x, y| {
            let ([across, along], own) = (self.bends(x, y), self.density.values[y * self.density.columns + x]);
            let body = self.openness * (BODY * own + 0.5 * (own - solid).max(0.0));
            (across + SADDLE * along.min(0.0) + body) / level
        });
        // Grain reaches the edge of a mark often and its crest never (hysteresis, as in Canny 1986).
        let crest = (ABOVE_GRAIN[1] / ABOVE_GRAIN[0]) as f32;
        for cells in inked.components(1.0) {
            let needed = if cells.len() > 150 { crest.sqrt() } else { crest };
            if cells.iter().all(|&k| inked.values[k as usize] < needed) {
                cells.iter().for_each(|&k| inked.values[k as usize] = 0.0);
            }
        }
        inked
    }
}

/// The blur, in pixels, beyond which the marks begin to melt (Lindeberg 1998, ridge strength with gamma 3/4).
fn scale(density: &Field) -> f64 {
    let coarsest = density.bounds().size().min_side() / 30.0;
    let first = if density.values.len() > 1_000_000 { 1.4 } else { 0.7 };
    let (mut level, mut sigma) = (raster::resampled(density, (first / 1.2_f64).max(1.0), first), first);
    let mut strengths = vec![(sigma, strength(&level, sigma))];
    while sigma < coarsest {
        // Two equal blurs make one that is wider by the root of two.
        level = raster::resampled(&level, (sigma * 2.0_f64.sqrt() / 1.2).max(1.0), sigma);
        sigma *= 2.0_f64.sqrt();
        strengths.push((sigma, strength(&level, sigma)));
    }
    let best = stats::cheapest(0..strengths.len(), |&k| -strengths[k].1).unwrap_or(0);
    let enough = STILL_SEEN * strengths[best].1;
    match strengths[best..].windows(2).find(|pair| pair[1].1 < enough) {
        Some(&[(fine, more), (coarse, less)]) => fine + (coarse - fine) * (more - enough) / (more - less),
        _ => sigma,
    }
}

fn strength(level: &Field, sigma: f64) -> f64 {
    let rows = (0..level.rows).step_by((level.values.len() / 200_000) | 1);
    let arches = rows.flat_map(|y| (0..level.columns).map(move |x| Bend::at(level, x, y).principal()[0].max(0.0)));
    // A pixel has a blur of its own.
    let normalised = (sigma * sigma + 1.0 / 6.0).powf(0.75) / level.cell.powi(2);
    stats::mean(arches.map(|arch| f64::from(arch).powi(3))).cbrt() * normalised
}

/// The connected pieces in which a field is above 1, each with its cells.
pub fn pieces(inked: &Field) -> (Vec<Piece>, Vec<Vec<u32>>) {
    let cells = inked.components(1.0);
    let mut owners = vec![u32::MAX; inked.values.len()];
    cells.iter().enumerate().for_each(|(k, cells)| cells.iter().for_each(|&cell| owners[cell as usize] = k as u32));
    let mut rings: Vec<Vec<Polyline>> = vec![Vec::new(); cells.len()];
    for ring in inked.contours(1.0).into_iter().filter(|ring| ring.points.len() > 2) {
        // A contour runs between an inked cell and a bare one.
        let near = ring.points.iter().flat_map(|&point| inked.cells_in(square(point, 0.499 * inked.cell)));
        if let Some(owner) = near.map(|(cell, _)| owners[cell]).find(|&owner| owner != u32::MAX) {
            rings[owner as usize].push(ring);
        }
    }
    let piece = |mut rings: Vec<Polyline>| {
        if rings.iter().map(Polyline::area).sum::<f64>() < 0.0 {
            rings.iter_mut().for_each(|ring| ring.points.reverse());
        }
        Piece { rings, crispness: 0.0 }
    };
    (rings.into_iter().map(piece).collect(), cells)
}
