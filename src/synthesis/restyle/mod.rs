//! Outlines redrawn in the example's line.
//!
//! Hertzmann et al. 2002, "Curve Analogies". `docs/methods/restyle.md` says how this follows and departs from it.

mod align;
mod base;
pub mod free;
mod guide;
pub mod hand;
mod jumps;
mod landmarks;
mod network;
pub mod outline;
mod refine;
mod room;
mod sketchy;
mod wiggle;

mod trace;
mod untangle;
mod walk;

use super::{Random, random};
use guide::Guide;
use hand::{Hand, Kind};
use jumps::Jumps;
use kurbo::{BezPath, PathEl};
use network::{Network, Stretch};
use outline::{Outline, Target};
use rayon::prelude::*;
use room::Walls;
use trace::Trace;
use wiggle::Wiggle;

/// Lines meet if they come within this share of how far the example strays. A guess.
const TOUCH: f64 = 0.1;
/// How steeply a line may swing away from a junction and still keep clear of the others there.
const JUNCTION_SLOPE: f64 = 0.8;

#[derive(Debug, Clone, Copy)]
pub struct Settings {
    /// How far the line swings, as a factor on the example's; 0 gives the target back.
    pub strength: f64,
    /// Whether the example is mirrored to the other side of the line.
    pub flip: bool,
    /// The paper's rotation invariance: whether the example turns with the target.
    pub may_turn: bool,
    /// Whether the example is drawn smaller where a target is narrow or short.
    pub shrinks: bool,
}

/// What a path becomes.
#[derive(Debug, Clone)]
pub enum Line {
    Unbroken(BezPath),
    /// Each with the number of the example's stroke that it imitates.
    Strokes(Vec<(usize, BezPath)>),
}

/// The targets, and how they hang together.
pub struct Drawing<'d> {
    hand: &'d Hand,
    targets: &'d [Target<'d>],
    settings: Settings,
    outlines: Vec<Outline>,
    network: Network,
}

impl<'d> Drawing<'d> {
    /// `targets` are in the order of their objects.
    pub fn new(hand: &'d Hand, targets: &'d [Target<'d>], settings: Settings) -> Self {
        let of_target = |(k, target)| outline::outlines(k, target, hand.clockwise);
        let outlines: Vec<Outline> = targets.iter().enumerate().flat_map(of_target).collect();
        let (period, reach) = hand.period_and_reach();
        let network = Network::new(&outlines, TOUCH * reach.min(period / 4.0));
        Self { hand, targets, settings, outlines, network }
    }

    fn object(&self, outline: usize) -> usize {
        self.targets[self.outlines[outline].target].object
    }

    /// The other objects that touch one, and so shape its line.
    pub fn touching(&self, object: usize) -> Vec<usize> {
        let contacts = &self.network.contacts;
        let own = &contacts[contacts.partition_point(|pair| self.object(pair[0]) < object)..];
        let pairs = own.iter().map(|pair| pair.map(|k| self.object(k))).take_while(|pair| pair[0] == object);
        let mut others: Vec<usize> = pairs.map(|pair| pair[1]).filter(|&other| other != object).collect();
        others.sort_unstable();
        others.dedup();
        others
    }

    /// A line for each target.
    pub fn draw(&self) -> Vec<Line> {
        let mut walls: Vec<Option<Walls>> = Vec::new();
        for group in self.outlines.chunk_by(|a, b| self.targets[a.target].object == self.targets[b.target].object) {
            walls.resize_with(self.targets[group[0].target].object, || None);
            walls.push(Some(Walls::new(group.iter().map(|outline| &outline.line))));
        }
        let stretches = self.network.stretches.par_iter();
        match &self.hand.kind {
            Kind::Unbroken(wiggle, jumps) => {
                let mut traces: Vec<Trace> = stretches.map(|s| self.trace(s, wiggle, jumps, &walls)).collect();
                self.tidy(wiggle, &mut traces);
                self.joined(&traces.par_iter().map(|trace| trace.to_path(tolerance(wiggle))).collect::<Vec<_>>())
            }
            Kind::Sketchy(sketchy) => {
                let draw =
                    |s: &Stretch| sketchy.draw(&self.guide(s, sketchy.reach, &walls), &s.pins, &mut self.random(s));
                let drawn: Vec<Vec<(usize, BezPath)>> = stretches.map(draw).collect();
                let mut lines = vec![Vec::new(); self.targets.len()];
                for (outline, route) in self.outlines.iter().zip(&self.network.routes) {
                    lines[outline.target].extend(route.iter().flat_map(|&(k, _)| drawn[k].iter().cloned()));
                }
                lines.into_iter().map(Line::Strokes).collect()
            }
        }
    }

    /// A stretch's own generator, which depends only on the object that it was cut from.
    fn random(&self, stretch: &Stretch) -> Random {
        let (outline, segment) = stretch.origin;
        let object = self.object(outline);
        let first = self.outlines.partition_point(|other| self.targets[other.target].object < object);
        random(self.targets[self.outlines[outline].target].seed, ((outline - first) as u64) << 32 | segment as u64)
    }

    fn guide(&self, stretch: &Stretch, blur: f64, walls: &[Option<Walls>]) -> Guide {
        if !self.settings.shrinks {
            return Guide::new(stretch.spine.clone(), blur, |_| 1.0);
        }
        let near: Vec<&Walls> = stretch.sharers.iter().filter_map(|&k| walls[self.object(k)].as_ref()).collect();
        let (period, reach) = self.hand.period_and_reach();
        // A short side of a sketchy shape gets strokes that are cut short instead.
        let period = if matches!(self.hand.kind, Kind::Sketchy(_)) { period.min(4.0 * reach) } else { period };
        Guide::new(stretch.spine.clone(), blur, room::sizes(&stretch.spine, &near, period, reach))
    }

    fn trace(&self, stretch: &Stretch, wiggle: &Wiggle, jumps: &Jumps, walls: &[Option<Walls>]) -> Trace {
        let (guide, may_turn) = (self.guide(stretch, wiggle.blur, walls), self.settings.may_turn);
        let landmarks = landmarks::find(wiggle, &guide, &stretch.pins, may_turn);
        let steps = walk::Walker::new(wiggle, jumps, &guide, may_turn).walk(&landmarks, &mut self.random(stretch));
        let mut trace = refine::place(wiggle, &guide, &steps, may_turn);
        let junctions: Vec<_> = stretch.pins.iter().filter(|pin| pin.is_junction && !wiggle.crosses_itself).collect();
        for node in &mut trace.nodes {
            let gap = junctions.iter().map(|pin| pin.point.distance(node.plain)).fold(f64::INFINITY, f64::min);
            node.scale(self.settings.strength.min(JUNCTION_SLOPE * gap / wiggle.reach));
        }
        trace
    }

    /// Tidies each shared stretch alone, and then each object's own stretches among all that it has.
    fn tidy(&self, wiggle: &Wiggle, traces: &mut [Trace]) {
        let is_shared = |k: &usize| self.network.stretches[*k].sharers.len() > 1;
        (0..traces.len()).filter(is_shared).for_each(|k| tidy(wiggle, &mut traces[k..=k], 0));
        let numbers: Vec<usize> = (0..self.outlines.len()).collect();
        for group in numbers.chunk_by(|&a, &b| self.object(a) == self.object(b)) {
            let stretches = group.iter().flat_map(|&k| &self.network.routes[k]).map(|part| part.0);
            let (shared, own): (Vec<usize>, Vec<usize>) = stretches.partition(is_shared);
            let mut together: Vec<Trace> = shared.iter().chain(&own).map(|&k| traces[k].clone()).collect();
            tidy(wiggle, &mut together, shared.len());
            own.into_iter().zip(together.drain(shared.len()..)).for_each(|(k, trace)| traces[k] = trace);
        }
    }

    /// Each target's path, from the paths of its stretches, with every subpath running as it did.
    fn joined(&self, stretches: &[BezPath]) -> Vec<Line> {
        let mut paths = vec![BezPath::new(); self.targets.len()];
        for (outline, route) in self.outlines.iter().zip(&self.network.routes) {
            let mut path = BezPath::new();
            for (place, &(k, backwards)) in route.iter().enumerate() {
                let part = if backwards { stretches[k].reverse_subpaths() } else { stretches[k].clone() };
                path.extend(part.into_iter().skip(usize::from(place > 0)));
            }
            if outline.line.closed && path.elements().last().is_some_and(|last| *last != PathEl::ClosePath) {
                path.close_path();
            }
            paths[outline.target].extend(if outline.is_reversed { path.reverse_subpaths() } else { path });
        }
        paths.into_iter().map(Line::Unbroken).collect()
    }
}

/// Straightens and untangles the traces from `first_free` on.
fn tidy(wiggle: &Wiggle, traces: &mut [Trace], first_free: usize) {
    traces[first_free..].iter_mut().for_each(|trace| trace.straighten(0.2 * wiggle.reach));
    if !wiggle.crosses_itself {
        untangle::untangle(traces, first_free, wiggle.beats(0.5), 3.0 * wiggle.reach);
    }
}

/// How far the Béziers may stray from the traced points, in px.
fn tolerance(wiggle: &Wiggle) -> f64 {
    0.012 * wiggle.reach.min(wiggle.period)
}
