//! Sorts the ink of a scan into separate dots, merged dots, and outlines or lettering.

use super::blob::{Blob, THRESHOLD, blobs};
use crate::geometry::{field::Field, grid::PointIndex, square, stats};
use kurbo::{Point, Rect, Vec2};
use std::collections::BTreeMap;

/// The areas of a separate dot, as factors on the usual one: below is dust, above is several. Guesses.
const DOT_AREAS: std::ops::Range<f64> = 0.12..5.0;
/// A piece up to this many dots long is a cluster or a letter, and is judged whole. Longer ones go block by block.
const CLUSTER: f64 = 6.0;
/// The side of a block, in dots.
const BLOCK: f64 = 5.0;

pub struct Sorted {
    /// That of the usual dot, in pixels.
    pub area: f64,
    pub dots: Vec<Blob>,
    /// The cells of each piece of merged dots.
    pub merged: Vec<Vec<u32>>,
    /// One for each block that an outline or lettering runs through, and otherwise zero.
    outlines: Field,
}

impl Sorted {
    /// `None` if nothing looks like a dot.
    pub fn new(ink: &Field) -> Option<Self> {
        let mut blobs = blobs(ink);
        let area = usual_area(&blobs)?;
        blobs.retain(|blob| blob.area >= DOT_AREAS.start * area);
        let usual = blobs.iter().filter(|blob| blob.is_solid() && blob.area >= area);
        // In a hand of round dots, a long one is two that touch.
        let is_round_hand = stats::median(usual.map(Blob::elongation)) < 1.5;
        let is_dot = |blob: &Blob| {
            let is_pair = is_round_hand && blob.elongation() > 1.8 && blob.area > 1.5 * area;
            blob.is_solid() && blob.area < DOT_AREAS.end * area && !is_pair
        };
        let flags: Vec<bool> = blobs.iter().map(is_dot).collect();
        let index = PointIndex::new(blobs.iter().map(|blob| blob.centre).collect());
        let outlines = Field::flat(ink.bounds(), (BLOCK * area.sqrt()).round().max(10.0), 0.0);
        let mut sorted = Self { area, dots: Vec::new(), merged: Vec::new(), outlines };
        for (blob, &is_dot) in blobs.into_iter().zip(&flags) {
            let near = index.nearest(blob.centre, 7);
            let among_dots = 2 * near.iter().filter(|&&k| flags[k]).count() > near.len();
            match (is_dot, among_dots) {
                (true, true) => sorted.dots.push(blob),
                (false, true) if 2.0 * blob.long < CLUSTER * area.sqrt() => sorted.merged.push(blob.cells),
                _ => sorted.by_blocks(blob, ink),
            }
        }
        Some(sorted)
    }

    fn block_of(&self, point: Point) -> usize {
        self.outlines.cells_in(square(point, 1e-6)).next().map_or(0, |(block, _)| block)
    }

    fn by_blocks(&mut self, blob: Blob, ink: &Field) {
        let mut parts: BTreeMap<usize, Vec<u32>> = BTreeMap::new();
        for cell in blob.cells {
            parts.entry(self.block_of(ink.centre(cell as usize))).or_default().push(cell);
        }
        for (block, cells) in parts {
            if is_stippled(ink, square(self.outlines.centre(block), 0.75 * self.outlines.cell), self.area.sqrt()) {
                self.merged.push(cells);
            } else if cells.len() as f64 > self.area {
                self.outlines.values[block] = 1.0;
            }
        }
    }

    pub fn is_left_out(&self, point: Point) -> bool {
        self.outlines.values[self.block_of(point)] > 0.0
    }

    pub fn left_out(&self) -> impl Iterator<Item = Rect> + '_ {
        let blocks = (0..self.outlines.values.len()).filter(|&block| self.outlines.values[block] > 0.0);
        blocks.map(|block| square(self.outlines.centre(block), self.outlines.cell / 2.0))
    }
}

/// The median area of the solid blobs, weighted by their widths so that neither dust nor one blot decides it.
fn usual_area(blobs: &[Blob]) -> Option<f64> {
    let areas = stats::sorted(blobs.iter().filter(|blob| blob.is_solid()).map(|blob| blob.area));
    let mut rest = areas.iter().map(|area| area.sqrt()).sum::<f64>() / 2.0;
    areas.into_iter().find(|area| {
        rest -= area.sqrt();
        rest <= 0.0
    })
}

/// Whether a window shows merged dots of this width: much ink, and edges everywhere that run every way.
///
/// The edges of a line run one way, and lettering leaves a part of the window bare. The limits are guesses.
fn is_stippled(ink: &Field, window: Rect, width: f64) -> bool {
    let (mut edges, mut grain, mut quarters) = (0.0, Vec2::ZERO, [(0.0, 0.0); 4]);
    for (cell, point) in ink.cells_in(window) {
        let slope = |step: Vec2| (ink.at(point + step) - ink.at(point - step)) / 2.0;
        let slope = Vec2::new(slope(Vec2::new(1.0, 0.0)), slope(Vec2::new(0.0, 1.0)));
        let steepness = slope.hypot2().sqrt();
        edges += steepness;
        grain += Vec2::new(slope.x * slope.x - slope.y * slope.y, 2.0 * slope.x * slope.y) / steepness.max(1e-9);
        let quarter =
            &mut quarters[usize::from(point.x > window.center().x) + 2 * usize::from(point.y > window.center().y)];
        *quarter = (quarter.0 + f64::from(ink.values[cell] > THRESHOLD), quarter.1 + 1.0);
    }
    let is_even = quarters.iter().all(|(inked, cells)| (0.22..0.85).contains(&(inked / cells)));
    is_even && edges * width > 0.3 * window.area() && grain.length() < 0.25 * edges
}
