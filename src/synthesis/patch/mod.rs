//! Filling with patches of the example, joined so that no seam shows.
//!
//! It follows no one paper; `docs/methods/fill.md` says what it takes from Efros and Freeman 2001 and Ma et al. 2011.

mod align;
mod bend;
mod canvas;
pub mod collage;
mod lines;
mod loose_ends;
mod net;
mod pose;
mod quilt;
mod seam;
mod solids;
mod source;
mod strata;
mod under;

use super::packing::{Packing, stock::Stock};
use super::synthesizer::{Packer, Settings, Synthesizer};
use super::{Random, area::Area, stitch};
use super::{courses::rows::Rows, form::Form, form::Offer};
use crate::analysis::{Example, element::Element, element::Kind};
use crate::drawing::{mark::Mark, stroke::Stroke};
use crate::geometry::grid::PointIndex;
use crate::order::SortOn;
use canvas::Canvas;
use kurbo::Point;
use pose::Pose;
use rustc_hash::FxHashMap;
use solids::Solids;
use source::Source;
use std::sync::Arc;
use strata::Strata;

/// How far beyond its seam a motif is still offered as a spare, as a share of the distance to its nearest neighbour.
const SPARE: f64 = 0.3;

/// The handicap for an example that is all filled bands. Blending them at seams melts whatever figures they hold.
const BLENDING: f64 = 0.6;

/// The same for pen lines, a few of which a page has broken though its probe had none.
const SPLICING: f64 = 0.3;
/// The same for motifs, over their number: the few groups that a small example has are soon known again.
const FEW_MOTIFS: f64 = 1.5;
/// The same for motifs that all interlock, and so do not at seams.
const SEAMS: f64 = 0.6;

/// The same for motifs in straight rows, which wander from patch to patch over a page.
const WANDERING: f64 = 0.55;

pub struct Patches {
    source: Source,
    /// The layers that patches must keep to.
    strata: Vec<Strata>,
    solids: Solids,
}

impl Patches {
    /// Patches that may come from anywhere.
    pub fn new(stock: &Stock) -> Self {
        Self { source: Source::new(&stock.example), strata: Vec::new(), solids: Solids::default() }
    }

    /// Patches that slide only along the example's layers; `None` if it shows none.
    pub fn layered(stock: &Stock) -> Option<Self> {
        let source = Source::new(&stock.example);
        let strata = Strata::find(&stock.example, &source);
        (!strata.is_empty()).then_some(Self { source, strata, solids: Solids::default() })
    }
}

impl Synthesizer for Patches {
    fn draw(&self, stock: &Stock, area: &Area, _: &Settings, random: &mut Random) -> Option<Vec<Mark>> {
        let example = &*stock.example;
        let canvas = quilt::quilt(example, &self.source, &self.strata, area, random);
        let strokes = [lines::draw(example, &canvas, area, true), self.solids.draw(example, &canvas, area)].concat();
        let mut marks = Vec::new();
        if example.has(Kind::Motif) {
            let mut packing = Packing::new(stock, area).keeping_order(!self.strata.is_empty());
            packing.avoid(strokes.iter().map(|(_, stroke)| stroke.clone()));
            packing.fill(&offers(stock, &canvas), random);
            marks = packing.into_numbered();
        }
        Some(stacked(marks, strokes))
    }

    fn packer(&self) -> Option<&dyn Packer> {
        self.strata.is_empty().then_some(self)
    }

    fn handicap(&self, stock: &Stock) -> f64 {
        let ink = |filled: bool| {
            stock
                .example
                .line_strokes()
                .filter(|line| line.1.is_filled() == filled)
                .map(|line| line.1.ink_area())
                .sum::<f64>()
        };
        let all = (ink(true) + ink(false) + stock.example.ink_area(Kind::Motif)).max(1e-12);
        let wandering = if Rows::find(&stock.example).is_some() { WANDERING } else { 0.0 };
        let repeated = wandering + FEW_MOTIFS / stock.example.elements.len() as f64 + SEAMS * stock.interlocked();
        (BLENDING * ink(true) + SPLICING * ink(false) + repeated * stock.example.ink_area(Kind::Motif)) / all
    }

    fn seconds(&self, stock: &Stock) -> f64 {
        self.solids.seconds(&stock.example, &self.source)
    }

    fn segments(&self, stock: &Stock) -> f64 {
        segments(&stock.example)
    }
}

impl Packer for Patches {
    fn pack(&self, stock: &Stock, area: &Area, random: &mut Random) -> Vec<Offer> {
        let canvas = quilt::quilt(&stock.example, &self.source, &[], area, random);
        let mut packing = Packing::new(stock, area);
        packing.fill(&offers(stock, &canvas), random);
        packing.into_offers()
    }
}

/// The grains over which lines fray at the end of what is laid, and those over which the net of a loose patch does.
const FRAYING: (f64, f64) = (2.0, 6.0);

/// How far beyond an area patches are laid, so that what is cut at its edge comes from outside it.
fn margin(example: &Example, area: &Area) -> f64 {
    let overhang = example.of_kind(Kind::Motif).filter(|motif| !area.keeps_whole(motif)).map(Element::radius);
    let is_ragged_net = !example.frame.stated && example.of_kind(Kind::Line).all(|line| line.clearance <= 0.0);
    let grains = if is_ragged_net { FRAYING.1 } else { FRAYING.0 };
    overhang.fold(0.0, f64::max) + if example.has(Kind::Line) { grains * example.grain() } else { 0.0 }
}

/// About how many path segments a frame's worth of patches has. Lines are split to be bent together at seams.
fn segments(example: &Example) -> f64 {
    let lines = lines::pen_lines(example).flat_map(|(_, stroke)| stroke.lines());
    let bent = lines.map(|line| line.length()).sum::<f64>() / (stitch::STEP * example.grain());
    bent.max(example.elements.iter().map(|element| element.figure.segments() as f64).sum())
}

/// Motifs and lines, each with its element's number, in the example's stacking order.
fn stacked(mut marks: Vec<(usize, Mark)>, lines: Vec<(usize, Stroke)>) -> Vec<Mark> {
    marks.extend(lines.into_iter().map(|(layer, stroke)| (layer, Mark::line(stroke))));
    marks.sort_on(|mark| mark.0 as f64);
    marks.into_iter().map(|(_, mark)| mark).collect()
}

/// The motifs whose centre their patch shows, and those that lie just beyond its seam.
fn offers(stock: &Stock, canvas: &Canvas) -> Vec<Offer> {
    let elements = &stock.example.elements;
    let centres = PointIndex::new(elements.iter().map(|element| element.centre).collect());
    let (mut offers, mut posed) = (Vec::new(), FxHashMap::default());
    for (number, patch) in canvas.patches.iter().enumerate().filter(|(_, patch)| !patch.fixed) {
        let shows = |p: Point| canvas.owner_at(p) == Some(number);
        for shift in patch.copies(canvas.source, patch.reach()) {
            let placing = patch.placing(shift);
            for k in centres
                .inside(placing.inverse().transform_rect_bbox(patch.reach()))
                .into_iter()
                .filter(|&k| elements[k].kind == Kind::Motif)
            {
                let (at, reach) = (
                    patch.bent(placing * elements[k].centre),
                    SPARE * elements[k].nearest.min(2.0 * canvas.source.grain),
                );
                let is_near =
                    || [(reach, 0.0), (-reach, 0.0), (0.0, reach), (0.0, -reach)].iter().any(|&way| shows(at + way));
                let form = stock.plain(k).filter(|_| shows(at) || is_near());
                let posed = |form: &Arc<Form>| match patch.pose == Pose::default() {
                    true => form.clone(),
                    false => posed
                        .entry((k, patch.pose.0))
                        .or_insert_with(|| Arc::new(form.posed(patch.pose.transform())))
                        .clone(),
                };
                offers.extend(form.map(posed).map(|form| Offer { form, at, is_spare: !shows(at) }));
            }
        }
    }
    offers
}
