//! A medial axis as branches between junctions, with each crossing as one junction.

use super::{medial::MedialAxis, medial::WHISKER};
use crate::geometry::rotation::{angle, unit};
use crate::geometry::{chains::End, polyline::Polyline, spine::Spine, stats};
use crate::order::SortOn;
use kurbo::{Point, Vec2};

/// Within this many radii of a fork, the other lines pull the axis aside.
const PULL: f64 = 1.3;
/// The length over which a branch's heading is taken, in pens. More is steadier, and blind to tight curves.
const HEADING: f64 = 3.0;
/// Forks are one junction if they lie closer than this share of their two radii.
const OVERLAP: f64 = 0.75;
/// Two lines that cross share their axis for a stretch: at most this many pens, which they do at 15 degrees.
const LONGEST_CROSSING: f64 = 8.0;
/// What a step aside of one pen costs a line, in radians of turning.
const SIDESTEP: f64 = 0.45;
/// What a change of width by a factor of e costs a line, in radians of turning.
const SWELLING: f64 = 0.25;
/// The cost up to which two branches are one line. More makes lines turn into their neighbours.
pub const GREATEST_COST: f64 = 1.0;

/// Where branches meet, or where one ends.
#[derive(Debug, Clone)]
pub struct Junction {
    pub centre: Point,
    pub radius: f64,
    /// How far the ink runs on past a tip.
    pub reach: f64,
    pub ends: Vec<End>,
    /// How many forks of the axis it stands for.
    forks: f64,
}

pub struct Branch {
    /// The part that no fork disturbs, and the width at each of its points.
    pub points: Vec<Point>,
    pub widths: Vec<f64>,
    /// From fork to fork.
    pub length: f64,
    /// `None` for a ring, and for a branch that was taken into a junction.
    pub junctions: Option<[usize; 2]>,
    pub is_ring: bool,
    /// The direction in which it leaves at each end.
    headings: [Vec2; 2],
    width: f64,
}

pub struct Graph {
    pub branches: Vec<Branch>,
    pub junctions: Vec<Junction>,
    pub pen: f64,
}

impl Graph {
    pub fn new(axis: &MedialAxis) -> Self {
        let discs = &axis.discs;
        let mut graph = Self { branches: Vec::new(), junctions: Vec::new(), pen: axis.pen };
        let mut numbers = vec![None; discs.len()];
        for (k, disc) in discs.iter().enumerate().filter(|(_, disc)| !matches!(disc.links.len(), 0 | 2)) {
            numbers[k] = Some(graph.junctions.len());
            let (centre, radius, reach) = (disc.centre, disc.radius, disc.reach);
            graph.junctions.push(Junction { centre, radius, reach, ends: Vec::new(), forks: 1.0 });
        }
        // What is not reached from a fork or a tip is a ring.
        let mut walked = vec![false; discs.len()];
        let starts = (0..discs.len()).filter(|&k| numbers[k].is_some()).chain(0..discs.len());
        for (from, by) in starts.flat_map(|k| discs[k].links.iter().map(move |&link| (k, link))).collect::<Vec<_>>() {
            let is_new = if numbers[by].is_some() { !walked[from] && from < by } else { !walked[by] };
            if is_new && (numbers[from].is_some() || !walked[from]) {
                let chain = axis.walk(from, by);
                chain.iter().for_each(|&k| walked[k] = numbers[k].is_none() || walked[k]);
                let junctions = numbers[from].zip(numbers[chain[chain.len() - 1]]).map(<[usize; 2]>::from);
                graph.add(Branch::new(axis, &chain, junctions));
            }
            if numbers[from].is_some() && discs[from].links.last() == Some(&by) {
                walked[from] = true;
            }
        }
        graph.merge_forks();
        graph.merge_crossings();
        graph
    }

    fn add(&mut self, branch: Branch) {
        for (side, &junction) in branch.junctions.iter().flatten().enumerate() {
            self.junctions[junction].ends.push(End { piece: self.branches.len(), side });
        }
        self.branches.push(branch);
    }

    /// The last undisturbed point of a branch at one end, and the direction in which it goes on.
    pub fn arrival(&self, end: End) -> (Point, Vec2) {
        let branch = &self.branches[end.piece];
        (branch.points[end.side * (branch.points.len() - 1)], branch.headings[end.side])
    }

    /// How unlike one line two branches are, in radians of turning.
    pub fn cost(&self, a: End, b: End) -> f64 {
        let ((from, heading), (to, back)) = (self.arrival(a), self.arrival(b));
        let widths = [a, b].map(|end| self.branches[end.piece].width.max(0.1 * self.pen));
        let sidestep = unit(heading - back).cross(to - from).abs() / widths[0].max(widths[1]).max(self.pen);
        angle(heading, -back).abs() + SIDESTEP * sidestep + SWELLING * (widths[0] / widths[1]).ln().abs()
    }

    /// The branches between two forks, shortest first.
    fn bridges(&self) -> Vec<usize> {
        let is_bridge = |&k: &usize| {
            let branch = &self.branches[k];
            branch.length < LONGEST_CROSSING * self.pen
                && branch.junctions.is_some_and(|ends| ends.iter().all(|&j| self.junctions[j].ends.len() > 2))
        };
        let mut bridges: Vec<usize> = (0..self.branches.len()).filter(is_bridge).collect();
        bridges.sort_on(|&k| self.branches[k].length);
        bridges
    }

    fn merge_forks(&mut self) {
        for bridge in self.bridges() {
            let Some([a, b]) = self.branches[bridge].junctions.map(|ends| ends.map(|j| &self.junctions[j])) else {
                continue;
            };
            if a.centre.distance(b.centre).max(self.branches[bridge].length) < OVERLAP * (a.radius + b.radius) {
                self.contract(bridge);
            }
        }
    }

    /// Where lines cross at a slant the axis has two forks, and a bridge that belongs to both lines.
    fn merge_crossings(&mut self) {
        let mut crossings: Vec<(f64, usize)> =
            self.bridges().into_iter().filter_map(|bridge| Some((self.crossing_cost(bridge)?, bridge))).collect();
        crossings.sort_on(|crossing| crossing.0);
        for (_, bridge) in crossings {
            if self.crossing_cost(bridge).is_some() {
                self.contract(bridge);
            }
        }
    }

    /// The cost of the second best line over a bridge, if two lines can use it and one would lose nothing without.
    fn crossing_cost(&self, bridge: usize) -> Option<f64> {
        let [near, far] = self.branches[bridge].junctions.filter(|[a, b]| a != b)?;
        let others =
            |junction: usize| self.junctions[junction].ends.iter().copied().filter(move |end| end.piece != bridge);
        let over: Vec<(End, End, f64)> =
            others(near).flat_map(|a| others(far).map(move |b| (a, b, self.cost(a, b)))).collect();
        let pairs = over.iter().flat_map(|one| over.iter().map(move |other| (one, other)));
        let apart = pairs.filter(|(one, other)| one.0 < other.0 && one.1 != other.1);
        let cost = apart.map(|(one, other)| one.2.max(other.2)).fold(f64::INFINITY, f64::min);
        // In a mesh, the side of a cell has good lines past both its ends, which have no need of it.
        let past = |junction: usize| {
            let pairs = others(junction).flat_map(|a| others(junction).filter(move |&b| a < b).map(move |b| (a, b)));
            pairs.map(|(a, b)| self.cost(a, b)).fold(f64::INFINITY, f64::min)
        };
        (cost < GREATEST_COST.min(past(near)).min(past(far))).then_some(cost)
    }

    /// Makes one junction of a branch and those at its ends.
    fn contract(&mut self, bridge: usize) {
        let Some([kept, gone]) = self.branches[bridge].junctions.take() else { return };
        if kept != gone {
            let ends = std::mem::take(&mut self.junctions[gone].ends);
            for end in &ends {
                self.branches[end.piece].junctions.iter_mut().for_each(|junctions| junctions[end.side] = kept);
            }
            let Junction { centre, radius, forks, .. } = self.junctions[gone];
            let junction = &mut self.junctions[kept];
            junction.ends.extend(ends);
            junction.forks += forks;
            junction.centre = junction.centre.lerp(centre, forks / junction.forks);
            junction.radius = junction.radius.max(radius);
        }
        self.junctions[kept].ends.retain(|end| end.piece != bridge);
    }
}

impl Branch {
    fn new(axis: &MedialAxis, chain: &[usize], junctions: Option<[usize; 2]>) -> Self {
        let (pen, disc) = (axis.pen, |k: usize| &axis.discs[chain[k]]);
        let line = Polyline::open((0..chain.len()).map(|k| disc(k).centre).collect());
        let distances = stats::running_sums(line.segments().map(|step| step.length()));
        let length = distances[chain.len() - 1];
        let full = || (0..chain.len()).filter(|&k| 2.0 * disc(k).radius > WHISKER.0 * pen).map(|k| distances[k]);
        let whiskers = [full().next().unwrap_or(0.0), length - full().next_back().unwrap_or(length)];
        // At a tip the axis runs into one corner of the pen's end, or into a whisker of noise.
        let ends = [(disc(0), whiskers[0]), (disc(chain.len() - 1), whiskers[1])];
        let [head, tail] = ends.map(|(end, whisker)| match end.links.len() {
            2 => 0.0,
            1 => (0.6 * pen - end.radius).max(whisker.min(WHISKER.1 * pen)),
            _ => PULL * end.radius,
        });
        let squeeze = (length / (head + tail).max(1e-12)).min(1.0);
        let (from, to) = (head * squeeze, length - tail * squeeze);
        let steps = ((to - from) / (0.5 * pen)).round() as usize;
        let places = (0..=steps).map(|k| from + (to - from) * if steps == 0 { 0.5 } else { k as f64 / steps as f64 });
        let spine = Spine::new(&line);
        let at = |place: f64| spine.as_ref().map_or(line.end(), |spine| spine.at(place.clamp(0.0, length)));
        let width_at = |place: f64| 2.0 * disc(distances.partition_point(|&d| d < place).min(chain.len() - 1)).radius;
        let widths: Vec<f64> = places.clone().map(width_at).collect();
        // A short branch has no heading but what its disturbed ends give.
        let (span, spare) = ((to - from).min(HEADING * pen), (pen - (to - from)).max(0.0) / 2.0);
        let headings = [at(from - spare) - at(from + span + spare), at(to + spare) - at(to - span - spare)].map(unit);
        let width = stats::median(widths.iter().copied());
        Self {
            points: places.map(at).collect(),
            widths,
            length,
            junctions,
            is_ring: junctions.is_none(),
            headings,
            width,
        }
    }
}
