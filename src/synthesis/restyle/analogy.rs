//! One level of SynthesizeAnalogyMultiRes (section 3.5), and the way from it to the next.

use super::landmarks::Landmark;
use super::pyramid::Level;
use super::trace::Trace;
use super::unfiltered::Unfiltered;
use super::{filtered::Filtered, place, untangle, walk::Walker};
use crate::geometry::{polyline::Polyline, spine::Spine, stats};
use crate::synthesis::Random;

/// A straight side is drawn straight again unless that moves it by this share of the example's reach.
const STRAIGHTENING: f64 = 0.2;
/// The error of the fitted Béziers, as a share of the example's reach or period. Less costs nodes.
const FIT: f64 = 0.012;

/// B' for one level: SynthesizeAnalogy chooses its sources, and RefineAnalogy follows as they are placed.
pub fn synthesize(
    level: &Level,
    curve: &Unfiltered,
    landmarks: &[Landmark],
    may_turn: bool,
    random: &mut Random,
) -> Trace {
    let steps = Walker::new(&level.filtered, &level.jumps, curve, may_turn).walk(landmarks, random);
    place::place(level, curve, &steps, may_turn)
}

/// B'_{l-1} as the curve that level l is drawn along, and how far along it each of its nodes lies.
pub fn as_unfiltered(coarse: &Trace, finer: &Filtered) -> Option<(Unfiltered, Vec<f64>)> {
    let line = Polyline { points: coarse.nodes.iter().map(|node| node.point).collect(), closed: coarse.closed };
    let distances = stats::running_sums(line.segments().map(|edge| edge.length()));
    let size = |distance: f64| {
        let next = distances.partition_point(|&own| own <= distance);
        coarse.nodes[next.clamp(1, coarse.nodes.len()) - 1].size
    };
    Some((Unfiltered::new(Spine::new(&line)?, finer.blur, size), distances))
}

/// Straightens and untangles the traces from `first_free` on.
pub fn tidy(filtered: &Filtered, traces: &mut [Trace], first_free: usize) {
    traces[first_free..].iter_mut().for_each(|trace| trace.straighten(STRAIGHTENING * filtered.reach));
    untangle::untangle(traces, first_free, filtered);
}

/// How far the Béziers may stray from the traced points, in px.
pub fn tolerance(filtered: &Filtered) -> f64 {
    FIT * filtered.reach.min(filtered.period)
}
