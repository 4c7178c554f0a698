//! Connected pieces of ink or of paper, and their outlines (section 3.2).

use crate::geometry::{field::Field, stats::distinct};
use kurbo::{Affine, BezPath, Point, Shape, Vec2};
use std::f64::consts::{PI, TAU};

/// The share of full ink at which a pixel counts as inked.
pub const THRESHOLD: f32 = 0.5;
/// The variance that scanning adds to a shape, in square pixels. A guess.
const BLUR: f64 = 0.3;
/// The outline of a blob of this many pixels is half believed. A guess.
const TRUSTED_AREA: f64 = 10.0;

pub struct Blob {
    /// Its cells in the scan.
    pub cells: Vec<u32>,
    /// Its ink, in full pixels.
    pub area: f64,
    pub centre: Point,
    /// The half axes of the ellipse that has the same moments, and the direction of the longer.
    pub long: f64,
    pub short: f64,
    pub angle: f64,
}

/// The pieces in which a field is above the threshold.
///
/// Cells join by their sides only, where the paper takes corners too: in a coarse scan that keeps close dots apart.
pub fn blobs(ink: &Field) -> Vec<Blob> {
    ink.components(THRESHOLD).into_iter().map(|cells| Blob::new(cells, ink)).collect()
}

impl Blob {
    /// A dot of a coarse scan is a pixel or two, so its shape and area are read from the greys round it too.
    fn new(cells: Vec<u32>, ink: &Field) -> Self {
        let own = || cells.iter().map(|&cell| cell as usize);
        let fringe = distinct(own().flat_map(|k| ink.beside(k)).filter(|&k| ink.values[k] <= THRESHOLD));
        // A grey pixel between two dots belongs to both.
        let is_inked = |&k: &usize| ink.values[k] > THRESHOLD;
        let is_between =
            |k: usize| ink.beside(k).filter(is_inked).any(|other| cells.len() < 64 && !own().any(|k| k == other));
        let weighed = |k: usize, share: f64| (ink.centre(k).to_vec2(), share * f64::from(ink.values[k]));
        let greys = fringe.iter().map(|&k| weighed(k, if is_between(k) { 0.5 } else { 1.0 }));
        let pixels: Vec<(Vec2, f64)> = own().map(|k| weighed(k, 1.0)).chain(greys).collect();
        let area: f64 = pixels.iter().map(|pixel| pixel.1).sum();
        let centre = pixels.iter().map(|&(at, weight)| at * weight).sum::<Vec2>() / area;
        let [xx, yy, xy] = pixels.iter().fold([0.0; 3], |[xx, yy, xy], &(at, weight)| {
            let (v, share) = (at - centre, weight / area);
            [xx + v.x * v.x * share, yy + v.y * v.y * share, xy + v.x * v.y * share]
        });
        // A pixel's own variance is a twelfth.
        let (mean, spread) = ((xx + yy) / 2.0 + 1.0 / 12.0, f64::hypot((xx - yy) / 2.0, xy));
        let [long, short] = [mean + spread, mean - spread].map(|variance| 2.0 * variance.sqrt());
        Self { cells, area, centre: centre.to_point(), long, short, angle: 0.5 * (2.0 * xy).atan2(xx - yy) }
    }

    pub fn elongation(&self) -> f64 {
        self.long / self.short
    }

    /// Whether it fills its ellipse, as a dot or a dash does and a letter or a chain of dots does not.
    pub fn is_solid(&self) -> bool {
        let [long, short] = [self.long, self.short].map(|axis| (axis * axis - 4.0 * BLUR).max(0.3).sqrt());
        self.area > 0.8 * PI * long * short && self.elongation() < 6.0
    }

    /// Its outline round the origin: a few smooth curves, placed between the pixels, that hold as much ink as it does.
    pub fn traced(&self, ink: &Field) -> BezPath {
        let nodes = if self.area < 30.0 { 6 } else { 8 };
        // The outline of a few pixels shows their grid, and not the pen.
        let trust = self.area.powi(2) / (self.area.powi(2) + TRUSTED_AREA.powi(2));
        let ellipse = Affine::rotate(self.angle) * Affine::scale_non_uniform(self.long, self.short);
        let corner = |k: usize| {
            let ray = (ellipse * Vec2::from_angle(TAU * k as f64 / nodes as f64).to_point()).to_vec2();
            (ray * (1.0 + trust * (reach(|share| ink.at(self.centre + ray * share)) - 1.0))).to_point()
        };
        let corners: Vec<Point> = (0..nodes).map(corner).collect();
        let side = |k: usize| corners[k % nodes].midpoint(corners[(k + 1) % nodes]);
        let mut path = BezPath::new();
        path.move_to(side(0));
        (1..=nodes).for_each(|k| path.quad_to(corners[k % nodes], side(k)));
        path.close_path();
        Affine::scale((self.area / path.area().abs()).sqrt()) * path
    }
}

/// Where the ink along a ray falls to the threshold, as a share of the way to the blob's ellipse.
fn reach(ink: impl Fn(f64) -> f64) -> f64 {
    const STEP: f64 = 0.1;
    let above = |step: u32| ink(f64::from(step) * STEP) - f64::from(THRESHOLD);
    let Some(out) = (7..=14).find(|&step| above(step) < 0.0) else { return 1.0 };
    let (inner, outer) = (above(out - 1).max(0.0), above(out));
    (f64::from(out - 1) + inner / (inner - outer)) * STEP
}
