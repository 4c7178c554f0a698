//! A dense texture as a collage of large patches, in which every stroke keeps the neighbours that the artist gave it.
//!
//! In bark, foliage or close hatching each stroke was drawn to fit the last, so moving any loses the drawing. Long ones
//! are cut at the seams instead, and each patch is bent until they meet. Among so much ink, a seam does not show.

use super::source::{Source, Tailoring};
use super::{lines, offers, quilt, segments, solids::Solids, stacked};
use crate::analysis::{Example, element::Element, element::Kind};
use crate::drawing::{mark::Mark, stroke::Stroke};
use crate::geometry::stats;
use crate::synthesis::packing::{Packing, stock::Stock};
use crate::synthesis::synthesizer::{Settings, Synthesizer};
use crate::synthesis::{Random, area::Area};

/// Large patches that overlap little, and that are seldom seen twice.
const AMPLE: Tailoring = Tailoring {
    cells: 190.0,
    share: 0.64,
    grains: 22.0,
    play: 0.3,
    step: 0.7,
    freshness: (2.2, 0.22),
    may_continue: true,
    staggers: true,
    bends: true,
};

/// A stroke is cut if it is longer than this many grains, and this many times as long as its ink is thick.
const LONG: f64 = 3.0;
const SLENDER: f64 = 7.0;
/// If most are cut, so is any that is this many grains long and this elongated.
const SHORT: (f64, f64) = (0.7, 0.5);

// Handicaps, set by eye on traced and scanned swatches.
/// For the example being known again, and for cutting all of its ink if that is in pen strokes or in long lines. Each
/// is over the example's side in grains, since the more it holds, the less any of it shows.
const KNOWN_AGAIN: f64 = 4.5;
const CUT_STROKES: f64 = 3.0;
const CUT_LINES: f64 = 8.0;
/// For leaving a net unmended, if every end in it is joined; over the square of that side.
const TORN: f64 = 700.0;
/// For cutting figures that are as wide as they are long, and again if they are solid ink, which melts at a seam.
const CUT_FIGURES: (f64, f64) = (0.25, 1.2);
/// For cutting strokes that are all of one length, and the deviation of the lengths' logarithms at which any will do.
const CUT_ALIKE: (f64, f64) = (0.6, 0.5);
/// For breaking filled bands that run right across the example. The critic sees no loose ends in those.
const CUT_BANDS: f64 = 0.65;
/// For blending a figure of several filled strokes, which the artist drew as one thing.
const CUT_TUFTS: f64 = 1.0;
/// For splicing pen lines, which shows more than blending filled ones.
const SPLICED: f64 = 0.2;
/// For whole figures, which leave a hole where two meet at a seam, and again if they are as large as a stroke that is cut.
const DROPPED: (f64, f64) = (0.25, 0.3);

pub struct Collage {
    source: Source,
    solids: Solids,
}

/// The example with its long strokes taken for lines, and the handicap for drawing it so, if the share `joined` of
/// its line ends lie on other lines. `None` for a tile, which needs no seams.
pub fn reading(example: &Example, joined: f64) -> Option<(f64, Example)> {
    let (mut cut, grain) = (Some(example).filter(|example| !example.frame.seamless)?.clone(), example.grain());
    let side = example.frame.area().sqrt() / grain;
    let spread = stats::deviation(example.of_kind(Kind::Motif).map(|motif| motif.shape.length.ln()));
    let of_one_length = CUT_ALIKE.0 * (1.0 - spread / CUT_ALIKE.1).max(0.0);
    let (mut harm, ink) = (0.0, example.elements.iter().map(|element| element.ink_area).sum::<f64>());
    for element in &mut cut.elements {
        let in_pen = f64::from(!element.figure.strokes.iter().all(Stroke::is_filled));
        let (length, roundness) = (element.shape.length / grain, 1.0 - element.shape.elongation());
        harm += element.ink_area
            * if element.kind == Kind::Line {
                let span = (element.shape.length / example.frame.bounds.size().max_side()).min(1.0);
                in_pen * (SPLICED + CUT_LINES / side)
                    + (1.0 - in_pen) * CUT_BANDS * element.shape.elongation() * span * span
            } else if can_be_cut(element, grain) {
                element.kind = Kind::Line;
                let solidity = element.ink_area / (element.shape.length * element.shape.width).max(element.ink_area);
                in_pen * (SPLICED + CUT_STROKES / side)
                    + (CUT_FIGURES.0 + CUT_FIGURES.1 * solidity) * roundness
                    + of_one_length
                    + (1.0 - in_pen) * CUT_TUFTS * in_lesser_strokes(element)
            } else {
                DROPPED.0 + DROPPED.1 * (length / LONG).min(1.0).powi(2)
            };
    }
    // Among strokes that are cut, a short one that stayed whole would be doubled at one seam and lost at the next.
    if cut.is_mostly_lines() {
        let is_stroke = |element: &&mut Element| {
            element.shape.length > SHORT.0 * grain && element.shape.elongation() > SHORT.1 && is_plain(element)
        };
        cut.elements.iter_mut().filter(is_stroke).for_each(|stroke| stroke.kind = Kind::Line);
    }
    Some((KNOWN_AGAIN / side + TORN * joined.powi(3) / (side * side) + harm / ink.max(1e-12), cut))
}

/// The share of an element's ink that is not in its largest stroke.
fn in_lesser_strokes(element: &Element) -> f64 {
    let largest = element.figure.strokes.iter().map(Stroke::ink_area).fold(0.0, f64::max);
    1.0 - largest / element.ink_area.max(largest).max(1e-12)
}

fn can_be_cut(element: &Element, grain: f64) -> bool {
    let thickness = element.ink_area / element.skeleton.max(1e-12);
    element.shape.length > (LONG * grain).max(SLENDER * thickness) && is_plain(element)
}

/// Whether an element is all in one flat colour, so that any part of it can meet any other.
fn is_plain(element: &Element) -> bool {
    let is_flat = |stroke: &Stroke| stroke.ink.paints().all(|paint| paint.colour == stroke.ink.colour());
    element.figure.strokes.iter().all(|stroke| !stroke.ink.is_anchored() && is_flat(stroke))
}

impl Collage {
    pub fn new(stock: &Stock) -> Self {
        Self { source: Source::new(&stock.example, AMPLE), solids: Solids::default() }
    }
}

impl Synthesizer for Collage {
    fn draw(&self, stock: &Stock, area: &Area, _: &Settings, random: &mut Random) -> Option<Vec<Mark>> {
        let example = &*stock.example;
        let canvas = quilt::quilt(example, &self.source, &[], area, random);
        let motifs = || {
            let mut packing = Packing::new(stock, area);
            packing.copy(&offers(stock, &canvas));
            packing.into_numbered()
        };
        let strokes =
            || [lines::draw(example, &canvas, area, false), self.solids.draw(example, &canvas, area)].concat();
        let (motifs, strokes) = rayon::join(motifs, strokes);
        // Among lines, the short strokes are more of the same: to be cut and bent with them, and never packed afresh.
        let runs_on = example.is_mostly_lines();
        Some(stacked(motifs.into_iter().map(|(layer, mark)| (layer, Mark { runs_on, ..mark })).collect(), strokes))
    }

    fn varies(&self, _: &Stock) -> bool {
        false
    }

    fn seconds(&self, stock: &Stock) -> f64 {
        self.solids.seconds(&stock.example, &self.source)
    }

    fn segments(&self, stock: &Stock) -> f64 {
        segments(&stock.example)
    }
}
