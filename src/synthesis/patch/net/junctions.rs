//! Moving a net's junctions until its angles and edges are such as the example has.

use super::graph::Graph;
use crate::geometry::{curve::lay_along, rotation::angle, stats};
use kurbo::{Line, Vec2};
use std::f64::consts::TAU;
use std::ops::Range;

/// The steps by which a junction is moved in each sweep, as shares of the usual edge.
const STEPS: [f64; 5] = [0.16, 0.12, 0.09, 0.06, 0.04];
/// A junction whose fault is under this is left alone.
const SLIGHT: f64 = 0.01;

/// What all but a few of the example's angles, in radians, and edges lie within.
pub struct Norm {
    angle: Range<f64>,
    length: Range<f64>,
    usual: f64,
}

/// The angle from each side of a fan to the next.
fn angles(graph: &Graph, fan: &[usize]) -> impl Iterator<Item = f64> {
    let next = fan.iter().cycle().skip(1);
    fan.iter().zip(next).map(|(&a, &b)| {
        let (a, b) = (graph.chord(a), graph.chord(b));
        angle(a, b).rem_euclid(TAU)
    })
}

impl Norm {
    /// `is_inner` tells whether a side borders on a whole cell.
    pub fn of(graph: &Graph, is_inner: impl Fn(usize) -> bool) -> Option<Self> {
        let fans: Vec<Vec<usize>> =
            graph.fans().into_iter().filter(|fan| fan.len() > 2 && fan.iter().all(|&side| is_inner(side))).collect();
        let angles = || fans.iter().flat_map(|fan| angles(graph, fan));
        let lengths = || fans.iter().flatten().map(|&side| graph.chord(side).length());
        (stats::median(lengths()) > 0.0).then(|| Self {
            angle: stats::quantile(angles(), 0.04)..stats::quantile(angles(), 0.96),
            length: stats::quantile(lengths(), 0.04)..stats::quantile(lengths(), 0.98),
            usual: stats::median(lengths()),
        })
    }

    /// How far the angles and edges at a junction lie outside the norm.
    fn fault(&self, graph: &Graph, fan: &[usize]) -> f64 {
        let beyond = |range: &Range<f64>, value: f64| (range.start - value).max(value - range.end).max(0.0);
        let lengths = fan.iter().map(|&side| 2.0 * beyond(&self.length, graph.chord(side).length()) / self.usual);
        let angles = angles(graph, fan).filter(|_| fan.len() > 2).map(|angle| beyond(&self.angle, angle));
        lengths.chain(angles).map(|excess| excess * excess).sum()
    }
}

/// Moves junctions a step at a time, wherever that lessens the fault at them and their neighbours.
pub fn ease(graph: &mut Graph, norm: &Norm) {
    let (fans, before) = (graph.fans(), graph.junctions.clone());
    let mut faults: Vec<f64> = fans.iter().map(|fan| norm.fault(graph, fan)).collect();
    for step in STEPS.map(|share| share * norm.usual) {
        for (k, fan) in fans.iter().enumerate().filter(|(_, fan)| fan.len() > 2) {
            let near: Vec<usize> = fan.iter().map(|&side| graph.start(side ^ 1)).chain([k]).collect();
            let fault: f64 = near.iter().map(|&j| faults[j]).sum();
            if fault < SLIGHT || fan.iter().any(|side| graph.edges[side / 2].fixed) {
                continue;
            }
            let from = graph.junctions[k];
            let mut best = (fault - SLIGHT / 2.0, from);
            for way in 0..6 {
                graph.junctions[k] = from + Vec2::from_angle(f64::from(way) * TAU / 6.0 + step) * step;
                let add = |sum: f64, &j: &usize| Some(sum + norm.fault(graph, &fans[j])).filter(|&sum| sum < best.0);
                best = near.iter().rev().try_fold(0.0, add).map_or(best, |fault| (fault, graph.junctions[k]));
            }
            graph.junctions[k] = best.1;
            near.iter().filter(|_| best.1 != from).for_each(|&j| faults[j] = norm.fault(graph, &fans[j]));
        }
    }
    for edge in graph.edges.iter_mut().filter(|edge| edge.ends.iter().any(|&end| graph.junctions[end] != before[end])) {
        let [from, to] = edge.ends.map(|end| graph.junctions[end]);
        lay_along(&mut edge.stroke.path, Line::new(from, to));
    }
}
