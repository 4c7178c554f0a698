//! What is on the canvas where the next patch goes, and how a patch would meet it.

use super::bend::Goal;
use super::canvas::{Canvas, Patch};
use super::seam::{self, Side};
use super::source::{Pixel, Source};

/// One cell in this many is a goal when a patch is bent to the whole overlap. More are slower, and bend it no better.
const SPARSE: usize = 3;
/// How far from a seam, in cells, a patch is bent to agree closely.
const BAND: usize = 3;

/// Four pixels of what is on the canvas under a window.
#[derive(Clone, Copy)]
pub struct Run {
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
    pub runs: Vec<Run>,
    /// The corners that would simply continue a neighbour.
    pub continuing: Vec<[i64; 2]>,
}

/// The sum of absolute differences between some runs and the source's pixels from a corner on.
#[inline]
pub fn difference(runs: &[Run], pixels: &[u8]) -> u32 {
    let of_run = |run: &Run| {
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
        let run = |k: usize| Run {
            at: source.index([k % width, k / width]),
            pixels: std::array::from_fn(|byte| pixels[k + byte / 4][byte % 4]),
            mask: std::array::from_fn(|byte| if painted[k + byte / 4] { 255 } else { 0 }),
        };
        let runs = (0..owners.len()).step_by(4).filter(|&k| painted[k..k + 4].contains(&true)).map(run).collect();
        neighbours.sort_unstable();
        neighbours.dedup();
        let continuing =
            neighbours.into_iter().map(|patch| [0, 1].map(|axis| corner[axis] - patches[patch].cells[axis]));
        Self { source, continuing: continuing.collect(), corner, painted, sides, pixels, runs }
    }

    /// The painted cells, each as its number, its place in the window and its place on the canvas.
    fn cells(&self) -> impl Iterator<Item = (usize, [usize; 2], [i64; 2])> {
        let [width, height] = self.source.window;
        let all = (0..height).flat_map(move |y| (0..width).map(move |x| (y * width + x, [x, y])));
        all.filter(|cell| self.painted[cell.0])
            .map(|(k, [x, y])| (k, [x, y], [self.corner[0] + x as i64, self.corner[1] + y as i64]))
    }

    fn goals(&self, counts: impl Fn([usize; 2]) -> bool) -> Vec<Goal> {
        let goal =
            |(k, _, cell): (usize, _, _)| Goal { at: self.source.centre(cell), closeness: self.pixels[k][0].into() };
        self.cells().filter(|cell| counts(cell.1)).map(goal).collect()
    }

    /// What a patch should show all over the overlap.
    pub fn goals_all_over(&self) -> Vec<Goal> {
        self.goals(|[x, y]| (x + 2 * y).is_multiple_of(SPARSE))
    }

    /// The same close by a seam.
    pub fn goals_along(&self, sides: &[Side]) -> Vec<Goal> {
        let [width, height] = self.source.window;
        let is_old = |[x, y]: [usize; 2]| sides[y.min(height - 1) * width + x.min(width - 1)] == Side::Old;
        self.goals(|[x, y]| {
            let around = [[x + BAND, y], [x.saturating_sub(BAND), y], [x, y + BAND], [x, y.saturating_sub(BAND)]];
            around.into_iter().any(|other| is_old(other) != is_old([x, y]))
        })
    }

    /// Which cells a patch from a corner of the source would show on, and how bad its seam would be.
    pub fn seam(&self, patch: &Patch, from: [usize; 2]) -> (Vec<Side>, f64) {
        let (source, [width, height]) = (self.source, self.source.window);
        let rows = (0..height).map(|y| &source.pixels()[source.index([from[0], from[1] + y])..][..width]);
        let mut pixels = rows.collect::<Vec<_>>().concat();
        if patch.bend.is_some() {
            self.cells().for_each(|(k, _, cell)| pixels[k] = patch.pixel(source, cell));
        }
        let cost = seam::costs(&self.pixels, &pixels, &self.painted, width);
        let mut sides = self.sides.clone();
        let worst = seam::cut(&mut sides, &cost, width);
        (sides, worst)
    }
}
