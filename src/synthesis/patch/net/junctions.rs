//! Moving a net's junctions until its angles and edges are such as the example has.

use super::graph::{Graph, HalfEdge};
use crate::geometry::{curve::lay_along, rotation::turned_back, stats};
use kurbo::{Line, Vec2};
use rayon::prelude::*;
use std::f64::consts::{PI, TAU};
use std::ops::Range;

/// The steps by which a junction is moved in each sweep, as shares of the usual edge.
const STEPS: [f64; 5] = [0.16, 0.12, 0.09, 0.06, 0.04];
/// A junction whose fault is under this is left alone.
const SLIGHT: f64 = 0.01;

/// The share of its junctions that are crossings, from which a net is a mesh.
const MESH: f64 = 0.75;

/// What all but a few of the example's angles, in radians, and edges lie within.
pub struct Norm {
    angle: Range<f64>,
    /// Two directions within that, between which a turn needs no slow arctangent to be known for usual.
    limits: [Vec2; 2],
    length: Range<f64>,
    usual: f64,
}

/// The turn from each half-edge of a star to the next, as a vector at that angle.
fn turns(graph: &Graph, star: &[HalfEdge]) -> impl Iterator<Item = Vec2> {
    let next = star.iter().skip(1).chain(star.first());
    star.iter().zip(next).map(|(&a, &b)| turned_back(graph.chord(b), graph.chord(a)))
}

fn angle(turn: Vec2) -> f64 {
    turn.atan2().rem_euclid(TAU)
}

impl Norm {
    /// `is_inner` tells whether a half-edge borders on a whole face. `None` for lines that only cross, as hatching
    /// does, since mending would give them forks.
    pub fn of(graph: &Graph, is_inner: impl Fn(HalfEdge) -> bool) -> Option<Self> {
        let stars: Vec<Vec<HalfEdge>> = graph
            .stars()
            .into_iter()
            .filter(|star| star.len() > 2 && star.iter().all(|&half| is_inner(half)))
            .collect();
        let angles = || stars.iter().flat_map(|star| turns(graph, star).map(angle));
        let lengths = || stars.iter().flatten().map(|&half| graph.chord(half).length());
        let angle = stats::quantile(angles(), 0.04)..stats::quantile(angles(), 0.96);
        let crossings = stats::mean(stars.iter().map(|star| f64::from(star.len() == 4)));
        (stats::median(lengths()) > 0.0 && crossings < MESH).then(|| Self {
            limits: [angle.start, angle.end.min(angle.start + PI)].map(Vec2::from_angle),
            angle,
            length: stats::quantile(lengths(), 0.04)..stats::quantile(lengths(), 0.98),
            usual: stats::median(lengths()),
        })
    }

    /// How far the angles and edges at a junction lie outside the norm.
    fn fault(&self, graph: &Graph, star: &[HalfEdge]) -> f64 {
        let beyond = |range: &Range<f64>, value: f64| (range.start - value).max(value - range.end).max(0.0);
        let lengths = star.iter().map(|&half| 2.0 * beyond(&self.length, graph.chord(half).length()) / self.usual);
        let is_odd =
            |turn: &Vec2| star.len() > 2 && !(self.limits[0].cross(*turn) > 0.0 && turn.cross(self.limits[1]) > 0.0);
        let angles = turns(graph, star).filter(is_odd).map(|turn| beyond(&self.angle, angle(turn)));
        lengths.chain(angles).map(|excess| excess * excess).sum()
    }
}

/// Moves junctions a step at a time, wherever that lessens the fault at them and their neighbours.
pub fn ease(graph: &mut Graph, norm: &Norm) {
    let (stars, before) = (graph.stars(), graph.junctions.clone());
    let mut faults: Vec<f64> = stars.par_iter().with_min_len(256).map(|star| norm.fault(graph, star)).collect();
    let mut near: Vec<usize> = Vec::new();
    for step in STEPS.map(|share| share * norm.usual) {
        let moves: Vec<Vec2> = (0..6).map(|way| Vec2::from_angle(f64::from(way) * TAU / 6.0 + step) * step).collect();
        for (k, star) in stars.iter().enumerate().filter(|(_, star)| star.len() > 2) {
            near.clear();
            near.extend(star.iter().map(|&half| graph.start(half.twin())).chain([k]));
            let fault: f64 = near.iter().map(|&j| faults[j]).sum();
            if fault < SLIGHT || star.iter().any(|half| graph.edges[half.edge()].fixed) {
                continue;
            }
            let from = graph.junctions[k];
            let mut best = (fault - SLIGHT / 2.0, from);
            for &by in &moves {
                graph.junctions[k] = from + by;
                let add = |sum: f64, &j: &usize| Some(sum + norm.fault(graph, &stars[j])).filter(|&sum| sum < best.0);
                best = near.iter().rev().try_fold(0.0, add).map_or(best, |fault| (fault, graph.junctions[k]));
            }
            graph.junctions[k] = best.1;
            near.iter().filter(|_| best.1 != from).for_each(|&j| faults[j] = norm.fault(graph, &stars[j]));
        }
    }
    for edge in graph.edges.iter_mut().filter(|edge| edge.ends.iter().any(|&end| graph.junctions[end] != before[end])) {
        let [from, to] = edge.ends.map(|end| graph.junctions[end]);
        lay_along(&mut edge.stroke.path, Line::new(from, to));
    }
}
