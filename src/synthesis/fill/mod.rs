//! Choosing among the ways of filling an area: draw, look, choose.

#[cfg(test)]
mod loose_patches;
mod pattern;

pub use pattern::{Crowding, Pattern};

use super::critic::{Critic, Verdict, topology::Topology};
use super::methods::{EXACT, Method, WAYS, Way};
use super::plan::{self, Probe};
use super::synthesizer::{Settings, Synthesizer};
use super::{area::Area, packing::stock::Stock, random};
use crate::analysis::{Analysis, Example, element::Element, element::Kind};
use crate::drawing::stroke::Stroke;
use crate::geometry::{centroid, region::Region};
use kurbo::{Point, Rect};
use rayon::prelude::*;
use std::sync::Arc;

/// A probe has about this many elements, and at least this many frames along its side. More judge more surely,
/// and take longer. A tile must be seen twice over whatever it holds, for its repeat to show.
const PROBE_ELEMENTS: f64 = 260.0;
const FEWEST_FRAMES: f64 = 0.5;
/// Figures of many strokes are fewer: a probe has about this many strokes, unless that is under so many frames.
const PROBE_STROKES: f64 = 1500.0;
const FRAMES_OF_FIGURES: f64 = 4.0;
/// A way that would draw more path segments than this for one frame is not probed, and is taken only if no other is.
const MOST_SEGMENTS: f64 = 1e6;
const UNTRIED: f64 = 100.0;
/// The handicap for moving apart strokes that all end on one another, where they could be drawn as a net.
const TEARING: f64 = 4.5;
/// The same for taking apart solid figures of several strokes, whose loose parts are too small for the critic to see.
const PARTING: f64 = 1.0;
/// The same for running on flicks that could stay whole, for each unit of their bow beyond what a wrist gives to lines
/// that are meant to be straight. They would have to bend back, as the artist never did.
const BENDING_BACK: f64 = 50.0;
const WRIST: f64 = 0.025;

/// One way of drawing from one reading of the example.
pub struct Choice {
    pub way: &'static Way,
    stock: Arc<Stock>,
    synthesizer: Box<dyn Synthesizer>,
}

impl Choice {
    pub fn reading(&self) -> &Example {
        &self.stock.example
    }
}

/// What a way draws from: one of the analysis's readings, by its number, or its own.
enum Reading {
    Shared(usize),
    Own(Arc<Example>),
}

/// Every way that could draw an example, with its probe, best first.
///
/// It depends on the example alone, so that another seed or target never changes the kind of drawing.
pub struct Plan {
    pub probes: Vec<Probe<Choice>>,
}

impl Plan {
    /// Only the ways of one method are tried, unless that is `Auto`.
    pub fn new(analysis: &Analysis, method: Method) -> Self {
        Self::among(analysis, |way| way.is_of(method).then_some(0.0))
    }

    /// Only the ways that `allowance` gives a number for are tried, each with its handicap lowered by that.
    pub fn among(analysis: &Analysis, allowance: impl Fn(&Way) -> Option<f64>) -> Self {
        let stock =
            |reading: Arc<Example>| Arc::new(Stock::new(reading, Settings::default().structure.variation, None));
        let (critic, stocks): (Critic, Vec<Arc<Stock>>) = rayon::join(
            || Critic::new(&analysis.sketch, analysis.example()),
            || analysis.readings.par_iter().cloned().map(stock).collect(),
        );
        let topologies: Vec<Topology> = stocks.par_iter().map(|stock| critic.topology(&stock.example)).collect();
        let has_a_net = stocks.iter().any(|stock| stock.example.is_mostly_lines());
        let could_be_whole = stocks.iter().any(|stock| !stock.example.has(Kind::Line));
        let bending_back = |stock: &Arc<Stock>| BENDING_BACK * (bow(&stock.example) - WRIST).max(0.0);
        let bent: Vec<f64> =
            stocks.iter().map(|stock| if could_be_whole { bending_back(stock) } else { 0.0 }).collect();
        let mut candidates = Vec::new();
        for (way, handicap) in WAYS.iter().filter_map(|way| Some((way, way.handicap - allowance(way)?))) {
            let shared = |k: usize| {
                let is_torn = has_a_net && !way.keeps_order && !stocks[k].example.is_mostly_lines();
                let tearing = if is_torn { TEARING * topologies[k].joined().powi(2) } else { 0.0 };
                let parted = (in_figures(analysis.example()) - in_figures(&stocks[k].example)).max(0.0);
                (tearing + PARTING * parted + bent[k], Reading::Shared(k))
            };
            let readings: Vec<(f64, Reading)> = match way.reads {
                Some(read) => {
                    let own = read(analysis.example(), topologies[0].joined());
                    Vec::from_iter(own.map(|(harm, own)| (harm, Reading::Own(own.into()))))
                }
                None => (0..stocks.len()).map(shared).collect(),
            };
            candidates.extend(readings.into_iter().map(|(harm, reading)| (handicap + harm, (way, reading))));
        }
        let prepare = |(handicap, (way, reading)): (f64, (&'static Way, Reading))| {
            let (topology, stock) = match reading {
                Reading::Shared(k) => (topologies[k], stocks[k].clone()),
                Reading::Own(own) => (critic.topology(&own), stock(own)),
            };
            let synthesizer = (way.prepare)(&stock)?;
            let harm =
                if synthesizer.segments(&stock) > MOST_SEGMENTS { UNTRIED } else { synthesizer.handicap(&stock) };
            // An exact copy has no faults by chance, and so may win by less.
            let sureness =
                if way.method == Method::Tile && !synthesizer.varies(&stock) { plan::BY_CHANCE } else { 0.0 };
            Some((handicap + harm - sureness, (Choice { way, stock, synthesizer }, handicap + harm, topology)))
        };
        let probe =
            |(_, (choice, handicap, own)): (f64, (Choice, f64, Topology))| probe(choice, handicap, &critic, own);
        Self { probes: plan::ranked(candidates, prepare, probe) }
    }

    /// A fault for which the best probe is plainly unlike the example.
    pub fn poor(&self) -> Option<&'static str> {
        let best = self.probes.first()?;
        best.verdict.glaring(best.handicap)
    }
}

/// The share of a reading's ink that is in motifs of several strokes, one of them filled.
fn in_figures(reading: &Example) -> f64 {
    let is_figure =
        |motif: &&Element| motif.figure.strokes.len() > 1 && motif.figure.strokes.iter().any(Stroke::is_filled);
    let ink: f64 = reading.of_kind(Kind::Motif).filter(is_figure).map(|figure| figure.ink_area).sum();
    ink / reading.elements.iter().map(|element| element.ink_area).sum::<f64>().max(1e-12)
}

/// How far a reading's lines are flicks that all bow one way: their mean height over their chords, as a share of those.
fn bow(reading: &Example) -> f64 {
    let bulge = |line: &Element| {
        let flick = line.figure.strokes[0].as_open_line().filter(|_| line.is_flick())?;
        let chord = flick.end() - flick.points[0];
        Some(chord.turn_90() * flick.area() / chord.length().powi(3))
    };
    centroid(reading.of_kind(Kind::Line).map(|line| bulge(line).unwrap_or_default().to_point())).to_vec2().length()
}

/// A small piece drawn one way, with the critic's verdict; `None` if that way does not apply.
fn probe(choice: Choice, handicap: f64, critic: &Critic, own: Topology) -> Option<Probe<Choice>> {
    let (Choice { way, stock, synthesizer }, example) = (&choice, choice.reading());
    let strokes: usize = example.elements.iter().map(|element| element.figure.strokes.len()).sum();
    let by_strokes = (PROBE_STROKES / strokes as f64).max(FRAMES_OF_FIGURES);
    let frames = (PROBE_ELEMENTS / example.elements.len() as f64).min(by_strokes).sqrt().max(FEWEST_FRAMES);
    let side = if way.method == Method::Tile { f64::INFINITY } else { frames * example.frame.area().sqrt() };
    let window = Rect::from_center_size(Point::ZERO, critic.largest_probe().min((side, side).into()));
    let draw =
        || synthesizer.draw(stock, &Area::open(&Region::of_rect(window)), &Settings::default(), &mut random(0, 0));
    let is_tried = synthesizer.segments(stock) <= MOST_SEGMENTS;
    let marks = if is_tried { draw()? } else { Vec::new() };
    let verdict =
        if is_tried && way.handicap != EXACT { critic.judge(&marks, window, own) } else { Verdict::default() };
    Some(Probe { way: choice, marks, window, verdict, handicap })
}
