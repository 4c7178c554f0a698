//! A dense texture as a collage of copies of the whole example, in which every stroke keeps the neighbours that the
//! artist gave it.
//!
//! In bark, foliage or close hatching each stroke was drawn to fit the last, so moving any loses the drawing. Long ones
//! are cut at the seams instead, and each copy is bent until they meet. Close stipple stays whole, and is packed again
//! along the seams.

mod features;
mod layout;
mod overlap;
pub mod reading;
mod rim;
mod search;
mod sheet;

use super::{lines, offers, pose::Pose, segments, solids::Solids, source::Source, stacked};
use crate::drawing::mark::Mark;
use crate::synthesis::packing::{Packing, stock::Stock};
use crate::synthesis::synthesizer::{Packer, Settings, Synthesizer};
use crate::synthesis::{Random, area::Area, form, form::Offer};
use search::{Care, Search};

/// Lines must meet, and get the most care. Whole motifs are eased afterwards, and should all get their turn.
const FOR_LINES: Care = Care { cells: 190.0, overlap: 0.16, finalists: 3, is_recut: true };
const FOR_MOTIFS: Care = Care { cells: 140.0, overlap: 0.13, finalists: 1, is_recut: false };
/// Nor do they need more cells than this from one to the next.
const CELLS_TO_A_MOTIF: f64 = 5.0;
/// Among more motifs than this, none is looked at by itself.
const CROWD: usize = 200;
/// What laying patches takes for each cell that they cover, on two cores, and as much again for this many on each patch.
const SECONDS_PER_CELL: f64 = 1.5e-6;
const CELLS_PER_PATCH: f64 = 3000.0;

pub struct Collage {
    source: Source,
    search: Search,
    solids: Solids,
    has_lines: bool,
}

impl Collage {
    /// `None` if the example is too thin to be laid.
    pub fn new(stock: &Stock) -> Option<Self> {
        let (example, has_lines) = (&*stock.example, stock.example.is_mostly_lines());
        let care = if has_lines { FOR_LINES } else { FOR_MOTIFS };
        let enough = if has_lines { care.cells } else { CELLS_TO_A_MOTIF * (example.elements.len() as f64).sqrt() };
        let mut source = Source::whole(example, enough.clamp(care.cells / 2.0, care.cells));
        source.fair = rim::within(example, &source);
        // A figure that is seen whole is seen to be upside down, whatever the statistics say, unless it is lost in a crowd.
        let mut poses =
            if has_lines || example.elements.len() > CROWD { Pose::all_of(&source) } else { vec![Pose::default()] };
        // The slant of small motifs is too fine for the raster, so they are never mirrored.
        poses.retain(|pose| has_lines || pose.mirrors(Pose::default()).is_none());
        Some(Self { search: Search::new(&source, &poses, care)?, source, solids: Solids::default(), has_lines })
    }
}

impl Synthesizer for Collage {
    fn draw(&self, stock: &Stock, area: &Area, _: &Settings, random: &mut Random) -> Option<Vec<Mark>> {
        if !self.has_lines {
            return Some(form::marks(self.pack(stock, area, random)));
        }
        let example = &*stock.example;
        let canvas = layout::cover(example, (&self.source, &self.search), area, random);
        let motifs = || {
            let mut packing = Packing::new(stock, area);
            packing.copy(&offers(stock, &canvas));
            // Among lines, the short strokes are more of the same: to be cut and bent with them, and never packed afresh.
            packing.into_numbered().into_iter().map(|(layer, mark)| (layer, Mark { runs_on: true, ..mark })).collect()
        };
        let strokes =
            || [lines::draw(example, &canvas, area, false), self.solids.draw(example, &canvas, area)].concat();
        let (motifs, strokes) = rayon::join(motifs, strokes);
        Some(stacked(motifs, strokes))
    }

    fn packer(&self) -> Option<&dyn Packer> {
        (!self.has_lines).then_some(self)
    }

    fn varies(&self, _: &Stock) -> bool {
        false
    }

    fn seconds(&self, stock: &Stock) -> f64 {
        let cells = stock.example.frame.area() / self.source.cell.area();
        let laying = SECONDS_PER_CELL * cells * (1.0 + CELLS_PER_PATCH / self.search.area);
        // Whole motifs are laid for a few pieces only.
        f64::from(self.has_lines) * laying + self.solids.seconds(&stock.example, &self.source)
    }

    fn segments(&self, stock: &Stock) -> f64 {
        segments(&stock.example)
    }
}

impl Packer for Collage {
    fn pack(&self, stock: &Stock, area: &Area, random: &mut Random) -> Vec<Offer> {
        let canvas = layout::cover(&stock.example, (&self.source, &self.search), area, random);
        let mut packing = Packing::new(stock, area);
        packing.fill(&offers(stock, &canvas), random);
        packing.into_offers()
    }
}
