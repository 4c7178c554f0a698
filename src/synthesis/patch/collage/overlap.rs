//! Where a copy of the whole example lies over what is there, and the seam between them.

use super::{features::Features, search::Search};
use crate::geometry::min_cut::{self, Cell, Side};
use crate::geometry::steps;
use crate::synthesis::patch::{bend::Goal, canvas::Patch, seam, source::Pixel, source::Source};
use kurbo::Point;

/// How far from bare paper a seam may run, in the widths of the band.
const DEEPEST: f64 = 1.6;
/// What a step of seam costs even where both sides agree, beside the square of their difference.
const LENGTH: u32 = 100;
/// The difference that is assumed where one side has nothing to compare.
const FORCED: u8 = 110;
/// How far from a seam, in cells, a patch is bent to agree closely, and how far the seam may then move.
const BAND: u8 = 3;
const PLAY: u8 = 5;

/// What a cell of the canvas shows.
#[derive(Debug, Clone, Copy, Default)]
pub struct Shown {
    pub pixel: Pixel,
    pub features: Features,
    /// What the seam that runs by it costs.
    pub scar: u32,
    pub state: State,
}

#[derive(Debug, Clone, Copy, Default, PartialEq, Eq)]
pub enum State {
    #[default]
    Bare,
    Painted,
    /// By the example itself, which nothing is laid over.
    Fixed,
}

/// The window of one patch. Each list has its cells, row by row.
pub struct Overlap<'o> {
    source: &'o Source,
    corner: [i64; 2],
    /// What is on the canvas.
    old: Vec<Shown>,
    /// How far each cell lies from the last seam, and on which side of it. Before the first cut, that is the edge of
    /// the bare paper.
    from_seam: Vec<u8>,
    sides: Vec<Side>,
    costs: Vec<Cell>,
    /// Whether a seam could run through it.
    is_open: Vec<bool>,
    /// The numbers of those cells, and of their neighbours.
    band: Vec<usize>,
}

impl<'o> Overlap<'o> {
    pub fn new(source: &'o Source, search: &Search, old: Vec<Shown>, corner: [i64; 2]) -> Self {
        let bare: Vec<bool> = old.iter().map(|cell| cell.state == State::Bare).collect();
        let most = (DEEPEST * search.overlap) as u8;
        let is_open = |(steps, cell): (u8, &Shown)| steps <= most && cell.state == State::Painted;
        let mut is_open: Vec<bool> = steps::from(&bare, source.size[0]).into_iter().zip(&old).map(is_open).collect();
        let (width, count) = (source.size[0], old.len());
        is_open.chunks_mut(width).for_each(|row| [row[0], row[width - 1]] = [false; 2]);
        [0, count - width].into_iter().for_each(|first| is_open[first..][..width].fill(false));
        let sides = bare.into_iter().map(|is_bare| if is_bare { Side::New } else { Side::Old }).collect();
        let band =
            steps::from(&is_open, width).into_iter().zip(0..).filter(|own| own.0 <= 1).map(|own| own.1).collect();
        Self { source, corner, old, is_open, band, sides, from_seam: vec![0; count], costs: Vec::new() }
    }

    #[inline]
    fn centre(&self, cell: usize) -> Point {
        let (cell, width) = (cell as u32, self.source.size[0] as u32);
        self.source.centre([self.corner[0] + i64::from(cell % width), self.corner[1] + i64::from(cell / width)])
    }

    /// Finds the cheapest seam for a patch; if there has been one, near that.
    pub fn cut(&mut self, patch: &Patch) {
        let (source, width) = (self.source, self.source.size[0]);
        let (mut new, mut is_shared) = (vec![[0; 4]; self.old.len()], vec![false; self.old.len()]);
        for &k in self.band.iter().filter(|&&k| self.from_seam[k] <= PLAY) {
            let origin = patch.origin_of(self.centre(k));
            let is_offered = source.fair_cell(origin).is_some();
            is_shared[k] = is_offered && self.is_open[k];
            self.sides[k] = match self.old[k].state {
                State::Bare if is_offered => Side::New,
                State::Bare => Side::Outside,
                _ if is_shared[k] => Side::Undecided,
                _ => Side::Old,
            };
            new[k] = if is_shared[k] { source.pixel_at(origin) } else { new[k] };
        }
        let old: Vec<Pixel> = self.old.iter().map(|cell| cell.pixel).collect();
        let cell = |((difference, &is_shared), old): ((u8, &bool), &Shown)| Cell {
            cost: LENGTH + u32::from(if is_shared { difference } else { FORCED }).pow(2),
            gain: old.scar,
        };
        self.costs =
            seam::costs(&old, &new, &is_shared, width).into_iter().zip(&is_shared).zip(&self.old).map(cell).collect();
        min_cut::cut(&mut self.sides, &self.costs, width);
        let mut on_seam = vec![false; old.len()];
        self.band.iter().for_each(|&k| on_seam[k] = self.is_open[k] && self.across(k).next().is_some());
        self.from_seam = steps::from(&on_seam, width);
    }

    /// The neighbours of an open cell that are on the other side of the seam.
    #[inline]
    fn across(&self, cell: usize) -> impl Iterator<Item = usize> {
        let (width, other) = (self.source.size[0], if self.sides[cell] == Side::New { Side::Old } else { Side::New });
        [cell - 1, cell + 1, cell - width, cell + width].into_iter().filter(move |&next| self.sides[next] == other)
    }

    /// What a patch should show close by the seam, on every other cell.
    pub fn goals(&self) -> Vec<Goal> {
        let near = (0..self.old.len()).filter(|&k| self.from_seam[k] < BAND && self.old[k].state != State::Bare);
        let near = near.filter(|k| (k % self.source.size[0] + k / self.source.size[0]).is_multiple_of(2));
        near.map(|k| Goal { at: self.centre(k), closeness: self.old[k].pixel[0].into() }).collect()
    }

    /// What a patch puts on each cell that is on its side of the seam.
    pub fn taken(&self, patch: &Patch, search: &Search) -> Vec<Option<Shown>> {
        let taken = |k: usize| {
            let origin = (self.sides[k] != Side::Old).then(|| patch.origin_of(self.centre(k)))?;
            let features = search.features(patch.pose, self.source.fair_cell(origin)?)?;
            let is_on_seam = self.is_open[k] && self.from_seam[k] == 0;
            let scar = if is_on_seam {
                self.across(k).map(|next| self.costs[k].cost + self.costs[next].cost).sum()
            } else {
                0
            };
            Some(Shown { pixel: self.source.pixel_at(origin), features, scar, state: State::Painted })
        };
        (0..self.old.len()).map(taken).collect()
    }
}
