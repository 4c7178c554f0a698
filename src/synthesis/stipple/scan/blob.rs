//! Connected pieces of ink or of paper, and their outlines (section 3.2).

use crate::geometry::field::Field;
use kurbo::{Affine, BezPath, Point, Shape, Vec2};
use std::f64::consts::{PI, TAU};

/// The share of full ink at which a pixel counts as inked.
pub const THRESHOLD: f32 = 0.5;

pub struct Blob {
    /// Its cells in the scan.
    pub cells: Vec<u32>,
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
    let mut open: Vec<bool> = ink.values.iter().map(|&value| value > THRESHOLD).collect();
    let (columns, mut blobs) = (ink.columns, Vec::new());
    for start in 0..open.len() {
        if !std::mem::take(&mut open[start]) {
            continue;
        }
        let (mut cells, mut done) = (vec![start as u32], 0);
        while let Some(cell) = cells.get(done).map(|&cell| cell as usize) {
            let sides = [
                (cell % columns > 0).then(|| cell - 1),
                (cell % columns + 1 < columns).then_some(cell + 1),
                cell.checked_sub(columns),
                Some(cell + columns).filter(|&below| below < open.len()),
            ];
            cells.extend(sides.into_iter().flatten().filter(|&k| std::mem::take(&mut open[k])).map(|k| k as u32));
            done += 1;
        }
        blobs.push(Blob::new(cells, ink));
    }
    blobs
}

impl Blob {
    fn new(cells: Vec<u32>, ink: &Field) -> Self {
        let points = || cells.iter().map(|&cell| ink.centre(cell as usize));
        let (centre, count) = (crate::geometry::centroid(points()), cells.len() as f64);
        let [xx, yy, xy] = points()
            .map(|point| point - centre)
            .fold([0.0; 3], |[xx, yy, xy], v| [xx + v.x * v.x / count, yy + v.y * v.y / count, xy + v.x * v.y / count]);
        // A pixel's own variance is a twelfth.
        let (mean, spread) = ((xx + yy) / 2.0 + 1.0 / 12.0, f64::hypot((xx - yy) / 2.0, xy));
        let [long, short] = [mean + spread, mean - spread].map(|variance| 2.0 * variance.sqrt());
        Self { cells, centre, long, short, angle: 0.5 * (2.0 * xy).atan2(xx - yy) }
    }

    pub fn area(&self) -> f64 {
        self.cells.len() as f64
    }

    pub fn elongation(&self) -> f64 {
        self.long / self.short
    }

    /// Whether it fills its ellipse, as a dot or a dash does and a letter or a chain of dots does not.
    pub fn is_solid(&self) -> bool {
        self.area() > 0.8 * PI * self.long * self.short && self.elongation() < 6.0
    }

    /// Its centre and its outline round the origin, as a few smooth curves that are placed between the pixels.
    pub fn traced(&self, ink: &Field) -> (Point, BezPath) {
        let nodes = if self.area() < 30.0 { 6 } else { 8 };
        let ellipse = Affine::rotate(self.angle) * Affine::scale_non_uniform(self.long, self.short);
        let rim = |k: usize| {
            let ray = (ellipse * Vec2::from_angle(TAU * k as f64 / nodes as f64).to_point()).to_vec2();
            self.centre + ray * reach(|share| ink.at(self.centre + ray * share))
        };
        let rim: Vec<Point> = (0..nodes).map(rim).collect();
        let centre = crate::geometry::centroid(rim.iter().copied());
        // The curves cut the corners of the polygon that steers them, so that is drawn out to make up for it.
        let grown = 4.0 / (3.0 + (TAU / nodes as f64).cos());
        let corner = |k: usize| ((rim[k % nodes] - centre) * grown).to_point();
        let mut path = BezPath::new();
        path.move_to(corner(0).midpoint(corner(1)));
        (1..=nodes).for_each(|k| path.quad_to(corner(k), corner(k).midpoint(corner(k + 1))));
        path.close_path();
        (centre, if path.area() < 0.0 { path.reverse_subpaths() } else { path })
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
