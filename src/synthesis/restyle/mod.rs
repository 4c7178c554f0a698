//! Outlines redrawn in the example's line.
//!
//! Hertzmann et al. 2002, "Curve Analogies". `docs/methods/restyle.md` says how this follows and departs from it.

mod align;
mod analogy;
mod base;
mod filtered;
pub mod free;
mod jumps;
mod landmarks;
mod network;
pub mod outline;
mod passes;
mod place;
mod pyramid;
mod refine;
mod room;
mod settings;
mod sketchy;
pub mod style;
mod sweep;
mod trace;
mod unfiltered;
mod untangle;
mod walk;

pub use settings::{Line, Settings};

use super::{Random, random};
use crate::geometry::stats;
use filtered::Filtered;
use kurbo::{BezPath, PathEl};
use network::{Network, Pin, Stretch};
use outline::{Outline, Target};
use pyramid::{Level, Pyramid};
use rayon::prelude::*;
use room::Walls;
use style::{CurveStyle, Kind};
use trace::Trace;
use unfiltered::Unfiltered;

/// Lines meet if they come within this share of how far the example strays. A guess.
const TOUCH: f64 = 0.1;
/// How steeply a line may swing away from a junction and still keep clear of the others there.
const JUNCTION_SLOPE: f64 = 0.8;

/// The targets, and how they hang together.
pub struct Drawing<'d> {
    style: &'d CurveStyle,
    targets: &'d [Target<'d>],
    settings: Settings,
    outlines: Vec<Outline>,
    network: Network,
}

impl<'d> Drawing<'d> {
    /// `targets` are in the order of their objects.
    pub fn new(style: &'d CurveStyle, targets: &'d [Target<'d>], settings: Settings) -> Self {
        let of_target = |(k, target)| outline::outlines(k, target, style.clockwise);
        let outlines: Vec<Outline> = targets.iter().enumerate().flat_map(of_target).collect();
        let (period, reach) = style.period_and_reach();
        let network = Network::new(&outlines, TOUCH * reach.min(period / 4.0));
        Self { style, targets, settings, outlines, network }
    }

    fn object(&self, outline: usize) -> usize {
        self.targets[self.outlines[outline].target].object
    }

    /// The other objects that touch one, and so shape its line.
    pub fn touching(&self, object: usize) -> Vec<usize> {
        let contacts = &self.network.contacts;
        let own = &contacts[contacts.partition_point(|pair| self.object(pair[0]) < object)..];
        let pairs = own.iter().map(|pair| pair.map(|k| self.object(k))).take_while(|pair| pair[0] == object);
        stats::distinct(pairs.map(|pair| pair[1]).filter(|&other| other != object))
    }

    /// A line for each target.
    pub fn draw(&self) -> Vec<Line> {
        let mut walls: Vec<Option<Walls>> = Vec::new();
        for group in self.outlines.chunk_by(|a, b| self.targets[a.target].object == self.targets[b.target].object) {
            walls.resize_with(self.targets[group[0].target].object, || None);
            walls.push(Some(Walls::new(group.iter().map(|outline| &outline.line))));
        }
        match &self.style.kind {
            Kind::Unbroken(passes) => {
                let mut lines = vec![Vec::new(); self.targets.len()];
                for (pass, pyramid) in passes.iter().enumerate() {
                    let (traces, tolerance) =
                        (self.synthesize_multires(pyramid, pass, &walls), analogy::tolerance(pyramid.finest()));
                    let paths =
                        self.joined(&traces.par_iter().map(|trace| trace.to_path(tolerance)).collect::<Vec<_>>());
                    lines.iter_mut().zip(paths).for_each(|(line, path)| line.push(path));
                }
                lines.into_iter().map(Line::of_passes).collect()
            }
            Kind::Sketchy(sketchy) => {
                let draw = |s: &Stretch| {
                    sketchy.draw(
                        &self.curve(s, sketchy.reach, &walls),
                        &s.pins,
                        self.settings.pull,
                        &mut self.random(s, 0, 0),
                    )
                };
                let drawn: Vec<Vec<(usize, BezPath)>> = self.network.stretches.par_iter().map(draw).collect();
                let mut lines = vec![Vec::new(); self.targets.len()];
                for (outline, route) in self.outlines.iter().zip(&self.network.routes) {
                    lines[outline.target].extend(route.iter().flat_map(|&(k, _)| drawn[k].iter().cloned()));
                }
                lines.into_iter().map(Line::Strokes).collect()
            }
        }
    }

    /// A stretch's own generator for one level of one pass, which depends only on the object that it was cut from.
    fn random(&self, stretch: &Stretch, pass: usize, level: usize) -> Random {
        let (outline, segment) = stretch.origin;
        let object = self.object(outline);
        let first = self.outlines.partition_point(|other| self.targets[other.target].object < object);
        random(
            self.targets[self.outlines[outline].target].seed,
            (level as u64) << 60 | (pass as u64) << 56 | ((outline - first) as u64) << 32 | segment as u64,
        )
    }

    fn curve(&self, stretch: &Stretch, blur: f64, walls: &[Option<Walls>]) -> Unfiltered {
        if !self.settings.shrinks {
            return Unfiltered::new(stretch.spine.clone(), blur, |_| 1.0);
        }
        let near: Vec<&Walls> = stretch.sharers.iter().filter_map(|&k| walls[self.object(k)].as_ref()).collect();
        let (period, reach) = self.style.period_and_reach();
        // A short side of a sketchy shape gets strokes that are cut short instead.
        let period = if matches!(self.style.kind, Kind::Sketchy(_)) { period.min(4.0 * reach) } else { period };
        let room = room::measure(&stretch.spine, &near, period, reach);
        Unfiltered::new(stretch.spine.clone(), blur, |at| room.size(at)).with_swing(|at| room.swing(at))
    }

    /// SynthesizeAnalogyMultiRes (section 3.5): each level of every stretch is searched for anew, along the last.
    fn synthesize_multires(&self, pyramid: &Pyramid, pass: usize, walls: &[Option<Walls>]) -> Vec<Trace> {
        let (stretches, coarsest) = (&self.network.stretches, &pyramid.levels()[0]);
        let first = |stretch: &Stretch| {
            let curve = self.curve(stretch, coarsest.filtered.blur, walls);
            self.trace(coarsest, &curve, &stretch.pins, self.settings.may_turn, &mut self.random(stretch, pass, 0))
        };
        let mut traces: Vec<Trace> = stretches.par_iter().map(first).collect();
        self.tidy(&coarsest.filtered, &mut traces);
        for (number, level) in pyramid.levels().iter().enumerate().skip(1) {
            let finer = |(stretch, coarse): (&Stretch, Trace)| {
                let Some((curve, distances)) = analogy::as_unfiltered(&coarse, &level.filtered) else { return coarse };
                // Hard constraints hold on every level. Soft ones have had their say.
                let hard = stretch.pins.iter().filter(|pin| !pin.is_soft(self.settings.pull));
                let pinned = coarse.nodes.iter().zip(distances).filter(|(node, _)| node.is_pinned);
                let pins: Vec<Pin> = hard.zip(pinned).map(|(pin, (_, distance))| Pin { distance, ..*pin }).collect();
                self.trace(level, &curve, &pins, true, &mut self.random(stretch, pass, number))
            };
            traces = stretches.par_iter().zip(traces).map(finer).collect();
            self.tidy(&level.filtered, &mut traces);
        }
        traces
    }

    fn trace(&self, level: &Level, curve: &Unfiltered, pins: &[Pin], may_turn: bool, random: &mut Random) -> Trace {
        let filtered = &level.filtered;
        let landmarks = landmarks::find(filtered, curve, pins, self.settings.pull, may_turn);
        let mut trace = analogy::synthesize(level, curve, &landmarks, may_turn, random);
        let junctions: Vec<_> = pins.iter().filter(|pin| pin.is_junction && filtered.longest_loop == 0).collect();
        for node in &mut trace.nodes {
            let gap = junctions.iter().map(|pin| pin.point.distance(node.plain)).fold(f64::INFINITY, f64::min);
            node.scale(self.settings.strength.min(JUNCTION_SLOPE * gap / filtered.reach));
        }
        trace
    }

    /// Tidies each shared stretch alone, and then each object's own stretches among all that it has.
    fn tidy(&self, filtered: &Filtered, traces: &mut [Trace]) {
        let is_shared = |k: &usize| self.network.stretches[*k].sharers.len() > 1;
        (0..traces.len()).filter(is_shared).for_each(|k| analogy::tidy(filtered, &mut traces[k..=k], 0));
        let numbers: Vec<usize> = (0..self.outlines.len()).collect();
        for group in numbers.chunk_by(|&a, &b| self.object(a) == self.object(b)) {
            let stretches = group.iter().flat_map(|&k| &self.network.routes[k]).map(|part| part.0);
            let (shared, own): (Vec<usize>, Vec<usize>) = stretches.partition(is_shared);
            let mut together: Vec<Trace> = shared.iter().chain(&own).map(|&k| traces[k].clone()).collect();
            analogy::tidy(filtered, &mut together, shared.len());
            own.into_iter().zip(together.drain(shared.len()..)).for_each(|(k, trace)| traces[k] = trace);
        }
    }

    /// Each target's path, from the paths of its stretches, with every subpath running as it did.
    fn joined(&self, stretches: &[BezPath]) -> Vec<BezPath> {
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
        paths
    }
}
