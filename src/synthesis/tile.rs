//! A seamless tile, repeated and bent. Whatever interlocks in it still does, since the bending never folds.

use super::packing::stock::Stock;
use super::synthesizer::{Settings, Synthesizer};
use super::{Random, area::Area, unroll, warp::Warp};
use crate::analysis::{Example, element::Element, element::Kind};
use crate::drawing::{mark::Mark, stroke::Stroke};
use crate::geometry::{cut, region::Region, stats};
use crate::order::SortOn;
use kurbo::{Affine, Size};
use rayon::prelude::*;

/// The length of the pieces that are bent as one, as a share of the tile's side.
const STEP: f64 = 0.2;

/// The power of the variation by which the strain grows. Under 1, so that the most does not fold the tile.
const GAIN: f64 = 0.6;

/// A motif keeps its shape if its gaps are this many times what the strain would change its length by. Less lets them close.
const ROOM: f64 = 2.2;

/// The handicap for repeating exactly what was drawn by hand, and how alike two elements are that were not.
const EXACT_REPEAT: f64 = 0.55;
const TWINS: f64 = 0.01;
/// The handicap for each unit of strain, on a tile that is all round figures with no room to keep their shape.
const DISTORTION: f64 = 2.5;

pub struct Tile {
    /// How much it is bent at the default variation. More hides the repeat better, and shows more.
    strain: f64,
}

impl Tile {
    /// `None` unless the example is a seamless tile.
    pub fn new(stock: &Stock, strain: f64) -> Option<Self> {
        stock.example.frame.seamless.then_some(Self { strain })
    }
}

impl Synthesizer for Tile {
    fn draw(&self, stock: &Stock, area: &Area, settings: &Settings, random: &mut Random) -> Option<Vec<Mark>> {
        let (example, frame) = (&*stock.example, stock.example.frame.bounds);
        let side = frame.size().max_side();
        let strain = self.strain * (settings.structure.variation / Settings::default().structure.variation).powf(GAIN);
        let warp =
            (strain > 0.0).then(|| Warp::new(side, strain, None, area.carries_on(example).then_some(frame), random));
        let overhang =
            example.elements.iter().map(|element| (element.bounds().union(frame).size() - frame.size()).max_side());
        let reach = overhang.fold(0.0, f64::max) + warp.as_ref().map_or(0.0, Warp::reach);
        let cells = area.region.cells(frame.origin(), frame.size(), reach);
        let bent = |stroke: Stroke| match &warp {
            Some(warp) => stroke.with_path(cut::bent(&stroke.path, STEP * side, |p| warp.apply(p))),
            None => stroke,
        };

        let lines = lines(example, &cells).into_par_iter().map(|(layer, line)| (layer, bent(line)));
        let off_example = |(layer, line): (usize, Stroke)| {
            area.off_the_example(line).into_iter().map(move |part| (layer, Mark::line(part)))
        };
        let mut marks: Vec<(usize, Mark)> = lines.flat_map_iter(off_example).collect();
        let copy = |element: &Element, cell: unroll::Cell| {
            let at = element.centre + unroll::shift(&example.frame, cell);
            let moved = warp.as_ref().map_or(at, |warp| warp.apply(at));
            let is_due = !area.is_taken(moved) && area.region.reaches(moved, 1.5 * element.radius());
            is_due.then(|| match has_room(element, strain) {
                true => element.mark(moved),
                false => Mark::drawn(element.mark(at).strokes().map(bent).collect()),
            })
        };
        let motifs = example.elements.par_iter().enumerate().filter(|(_, element)| element.kind != Kind::Line);
        let (cells, copy) = (&cells, &copy);
        marks.par_extend(
            motifs.flat_map_iter(|(layer, motif)| {
                cells.iter().filter_map(move |&cell| Some((layer, copy(motif, cell)?)))
            }),
        );
        marks.sort_on(|mark| mark.0 as f64);
        Some(marks.into_iter().map(|(_, mark)| mark).collect())
    }

    /// An element with no twin in the tile is seen again and again in the same place, unless the tile is bent.
    fn handicap(&self, stock: &Stock) -> f64 {
        let all = &stock.example.elements;
        let is_twin = |a: &Element, b: &Element| {
            a.unlikeness(b) < TWINS
                && (a.skeleton - b.skeleton).abs() < 0.1 * TWINS * a.skeleton
                && (a.shape.width - b.shape.width).abs() <= TWINS * a.shape.width
        };
        let is_single = |k: usize| !(0..all.len()).any(|j| j != k && is_twin(&all[k], &all[j]));
        let singles = || stats::mean((0..all.len()).step_by(all.len() / 40 + 1).map(|k| f64::from(is_single(k))));
        let strain = self.strain;
        if strain == 0.0 {
            return EXACT_REPEAT * singles();
        }
        // A line may wander unseen, but a figure that is sheared is seen to be.
        let bent = stock.example.of_kind(Kind::Motif).filter(|motif| !has_room(motif, strain));
        let figures: f64 = bent.map(|motif| motif.ink_area * (1.0 - motif.shape.elongation()).sqrt()).sum();
        DISTORTION * strain * figures / all.iter().map(|element| element.ink_area).sum::<f64>().max(1e-12)
    }

    fn varies(&self, _: &Stock) -> bool {
        self.strain > 0.0
    }
}

/// Whether a motif can keep its shape while all round it is strained, and still keep its gaps.
fn has_room(motif: &Element, strain: f64) -> bool {
    strain == 0.0 || motif.clearance > ROOM * strain * motif.shape.length
}

/// The lines of some copies of a tile, joined, each with its element's number.
fn lines(example: &Example, cells: &[unroll::Cell]) -> Vec<(usize, Stroke)> {
    let (layers, lines): (Vec<usize>, Vec<Stroke>) = example.line_strokes().unzip();
    let size = example.frame.bounds.size();
    let (bands, pens): (Vec<_>, Vec<_>) =
        unroll::lines(&lines, &example.frame, cells).into_iter().partition(|(k, _)| is_band(&lines[*k], size));
    let fused = bands.chunk_by(|a, b| a.0 == b.0).flat_map(|copies| fused(copies, size.max_side()));
    fused.chain(pens).map(|(k, line)| (layers[k], line)).collect()
}

/// Whether a shape is a plain fill that runs right across the tile, and so into its next copy.
fn is_band(stroke: &Stroke, tile: Size) -> bool {
    let size = stroke.bounds().size();
    stroke.ink.pen.is_none()
        && !stroke.ink.is_anchored()
        && (size.width > 0.999 * tile.width || size.height > 0.999 * tile.height)
}

/// The copies of a band as one shape, so that no hairline of paper shows between them.
fn fused(copies: &[(usize, Stroke)], side: f64) -> Vec<(usize, Stroke)> {
    let (number, first) = &copies[0];
    let (shape, origin) = (first.interior().grown(2e-4 * side), first.bounds().origin());
    let whole = Region::union_of(
        copies.iter().map(|(_, copy)| shape.transformed(Affine::translate(copy.bounds().origin() - origin))),
    );
    let band = first.with_path(whole.to_path()).with_ink(|ink| ink.even_odd = true);
    band.pieces().into_iter().map(|piece| (*number, piece)).collect()
}
