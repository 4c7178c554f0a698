//! What is on the canvas where the next patch goes, and how a patch would meet it.

use super::canvas::Canvas;
use super::seam;
use super::source::{Pixel, Source};
use crate::geometry::{min_cut::Side, stats::distinct};

/// Four pixels of what is on the canvas under a window.
#[derive(Clone, Copy)]
pub struct PixelRun {
    /// From the index of the window's corner in the source.
    at: usize,
    pixels: [u8; 16],
    /// All ones for the pixels that are painted.
    mask: [u8; 16],
}

/// What is on the canvas under one window, row by row.
pub struct Under<'u> {
    source: &'u Source,
    pub corner: [i64; 2],
    pub painted: Vec<bool>,
    /// The side of the seam that each cell is on, whichever patch is laid.
    sides: Vec<Side>,
    pixels: Vec<Pixel>,
    pub runs: Vec<PixelRun>,
    /// The corners that would simply continue a neighbour.
    pub continuing: Vec<[i64; 2]>,
}

/// The sum of absolute differences between some runs and the source's pixels from a corner on.
#[inline]
pub fn difference(runs: &[PixelRun], pixels: &[u8]) -> u32 {
    let of_run = |run: &PixelRun| {
        let theirs = &pixels[4 * run.at..][..16];
        // Sums that cannot overflow are marked as wrapping, so that this compiles to a few vector instructions.
        (0..16).map(|k| u32::from((theirs[k] & run.mask[k]).abs_diff(run.pixels[k]))).fold(0, u32::wrapping_add)
    };
    runs.iter().map(of_run).fold(0, u32::wrapping_add)
}

impl<'u> Under<'u> {
    pub fn new(canvas: &Canvas<'u>, corner: [i64; 2]) -> Self {
        let (source, patches) = (canvas.source, &canvas.patches);
        let [width, height] = source.window;
        let owners = canvas.owners(corner, source.window);
        let (mut pixels, mut sides) = (vec![[0; 4]; owners.len()], vec![Side::New; owners.len()]);
        let mut neighbours: Vec<usize> = Vec::new();
        for (y, row) in owners.chunks(width).enumerate() {
            for (x, patch) in row.iter().enumerate().filter_map(|(x, &owner)| Some((x, owner?))) {
                let is_rim = x == 0 || y == 0 || x + 1 == width || y + 1 == height;
                sides[y * width + x] = if is_rim || patches[patch].fixed { Side::Old } else { Side::Undecided };
                pixels[y * width + x] = patches[patch].pixel(source, [corner[0] + x as i64, corner[1] + y as i64]);
                if neighbours.last() != Some(&patch) {
                    neighbours.push(patch);
                }
            }
        }
        let painted: Vec<bool> = owners.iter().map(Option::is_some).collect();
        let run = |k: usize| PixelRun {
            at: source.index([k % width, k / width]),
            pixels: std::array::from_fn(|byte| pixels[k + byte / 4][byte % 4]),
            mask: std::array::from_fn(|byte| if painted[k + byte / 4] { 255 } else { 0 }),
        };
        let runs = (0..owners.len()).step_by(4).filter(|&k| painted[k..k + 4].contains(&true)).map(run).collect();

        let continuing =
            distinct(neighbours).into_iter().map(|patch| [0, 1].map(|axis| corner[axis] - patches[patch].cells[axis]));
        Self { source, continuing: continuing.collect(), corner, painted, sides, pixels, runs }
    }

    /// Which cells a patch from a corner of the source would show on, and how bad its seam would be.
    pub fn seam(&self, from: [usize; 2]) -> (Vec<Side>, f64) {
        let (source, [width, height]) = (self.source, self.source.window);
        let rows = (0..height).map(|y| &source.pixels()[source.index([from[0], from[1] + y])..][..width]);
        let pixels = rows.collect::<Vec<_>>().concat();
        let cost = seam::costs(&self.pixels, &pixels, &self.painted, width);
        let mut sides = self.sides.clone();
        let worst = seam::cut(&mut sides, &cost, width);
        (sides, worst)
    }
}
