//! Keeps a line from crossing itself, in the target's bends and narrows, in ways that the example never does.

use super::filtered::Filtered;
use super::trace::{Node, Trace};
use crate::geometry::{grid::PointIndex, segments::crossings, smooth::fade};
use kurbo::{Line, Point};

/// How many times crossings are looked for and calmed.
const ROUNDS: usize = 24;
/// The share of its swing that the line loses at a crossing in each round.
const CALMING: f64 = 0.2;
/// Swings either side of a crossing that are calmed.
const SPREAD: f64 = 0.5;
/// Crossings within this many reaches of one that the target itself has are meant.
const MEANT: f64 = 3.0;
/// A loop may be this much longer than the example's longest, since it may be made of two of them.
const LOOP_SLACK: f64 = 1.3;

/// Draws the line nearer to its target wherever it crosses another, or itself in a longer loop than the example has.
///
/// Only traces from `first_free` on are changed.
pub fn untangle(traces: &mut [Trace], first_free: usize, filtered: &Filtered) {
    let (spread, reach) = (filtered.beats(SPREAD), MEANT * filtered.reach);
    let starts = |(t, trace): (usize, &Trace)| {
        (0..trace.nodes.len()).filter_map(|k| Some((t, k, trace.shifted(k, 1)?))).collect::<Vec<_>>()
    };
    let links: Vec<(usize, usize, usize)> = traces.iter().enumerate().flat_map(starts).collect();
    let segments = |traces: &[Trace], end: fn(&Node) -> Point| -> Vec<Line> {
        links.iter().map(|&(t, from, to)| Line::new(end(&traces[t].nodes[from]), end(&traces[t].nodes[to]))).collect()
    };
    let plain = segments(traces, |node| node.plain);
    let meant = PointIndex::new(true_crossings(&plain).map(|[k, _]| plain[k].p0).collect());
    for _ in 0..ROUNDS {
        let drawn = segments(traces, |node| node.point);
        let is_fault = |pair: &[usize; 2]| pair.iter().all(|&k| meant.within(plain[k].p0, reach).next().is_none());
        let is_own_loop = |pair: &[usize; 2]| {
            let [(t, first, _), (other, second, _)] = pair.map(|k| links[k]);
            let round = if traces[t].closed { traces[t].nodes.len() } else { usize::MAX };
            let apart = first.abs_diff(second);
            t == other && apart.min(round - apart) as f64 <= LOOP_SLACK * filtered.longest_loop as f64
        };
        let faults: Vec<usize> = true_crossings(&drawn)
            .filter(|pair| !is_own_loop(pair))
            .filter(is_fault)
            .flatten()
            .filter(|&k| links[k].0 >= first_free)
            .collect();
        if faults.is_empty() {
            return;
        }
        let mut calm: Vec<Vec<f64>> = traces.iter().map(|trace| vec![0.0; trace.nodes.len()]).collect();
        for (t, k, _) in faults.into_iter().map(|k| links[k]) {
            for by in -(spread as isize)..=spread as isize {
                if let Some(j) = traces[t].shifted(k, by) {
                    calm[t][j] = calm[t][j].max(fade(by as f64 / spread as f64));
                }
            }
        }
        let nodes = traces.iter_mut().flat_map(|trace| &mut trace.nodes);
        nodes
            .zip(calm.concat())
            .filter(|(_, calm)| *calm > 0.0)
            .for_each(|(node, calm)| node.scale(1.0 - CALMING * calm));
    }
}

/// Crossings, but for those that rounding finds between parts of one straight line or at a shared end.
fn true_crossings(segments: &[Line]) -> impl Iterator<Item = [usize; 2]> {
    crossings(segments).into_iter().filter(|pair| {
        let [a, b] = pair.map(|k| segments[k]);
        let gap = [a.p0, a.p1].iter().flat_map(|p| [p.distance(b.p0), p.distance(b.p1)]).fold(f64::INFINITY, f64::min);
        gap > 1e-6 * a.length() && (a.p1 - a.p0).cross(b.p1 - b.p0).abs() > 1e-6 * a.length() * b.length()
    })
}
