//! A slow bending of the whole pattern, for a tile of lines that joins up only with itself.

use crate::example::{Example, element::Kind};
use crate::geometry::{cut, stats};
use crate::synthesis::{Random, mark::Mark, warp::Warp};
use kurbo::Affine;
use std::f64::consts::PI;

/// The share by which the pattern is sheared. A guess: more would show as distortion.
const STRAIN: f64 = 0.22;
/// Directions that are told apart.
const BINS: usize = 18;

/// `None` unless the example is a tile whose lines wander every way, so that bending cannot be seen.
pub fn suiting(example: &Example, stays_put: bool, random: &mut Random) -> Option<Warp> {
    let mut lengths = [0.0; BINS];
    for line in example.of_kind(Kind::Line).flat_map(|line| line.strokes()).flat_map(|stroke| stroke.lines()) {
        for step in line.segments().map(|segment| segment.p1 - segment.p0) {
            lengths[(step.atan2().rem_euclid(PI) / PI * BINS as f64).round() as usize % BINS] += step.length();
        }
    }
    let (wanders, frame) = (lengths.iter().all(|&length| length < 3.0 * stats::mean(lengths)), example.frame.bounds);
    (wanders && example.frame.seamless)
        .then(|| Warp::new(frame.size().max_side(), STRAIN, None, stays_put.then_some(frame), random))
}

/// The mark under a warp that bends over distances of about `size`. A small one is only moved.
pub fn bent(mark: Mark, warp: &Warp, size: f64) -> Mark {
    if mark.bounds().size().max_side() < size / 18.0 && !mark.runs_on {
        let centre = mark.centre();
        return mark.transformed(Affine::translate(warp.apply(centre) - centre));
    }
    let strokes =
        mark.strokes().map(|stroke| stroke.with_path(cut::bent(&stroke.path, size / 6.0, |p| warp.apply(p)))).collect();
    Mark { runs_on: mark.runs_on, ..Mark::drawn(strokes) }
}
