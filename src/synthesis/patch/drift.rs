//! A slow bending of the whole pattern, for a tile of lines that joins up only with itself.

use super::Stock;
use crate::analysis::Example;
use crate::drawing::mark::Mark;
use crate::geometry::{cut, stats};
use crate::synthesis::{Random, warp::Warp};
use kurbo::Affine;
use std::f64::consts::PI;

/// The share by which the pattern is sheared. A guess: more would show as distortion.
const STRAIN: f64 = 0.22;
/// The irregularity that the raster alone gives to a tile that repeats exactly.
const EXACT: f64 = 0.15;
/// Directions that are told apart.
const BINS: usize = 18;

/// A regular tile is swayed about as much as it is irregular, and only along its layers. Any other is bent only
/// if its lines wander every way, so that bending cannot be seen.
pub fn suiting(example: &Example, stock: &Stock, stays_put: bool, random: &mut Random) -> Option<Warp> {
    let frame = example.frame.bounds;
    let (strain, along) = match (&stock.repeat, &stock.strata[..]) {
        (Some(repeat), [] | [_]) if repeat.irregularity > EXACT => {
            (STRAIN * (repeat.irregularity - EXACT), stock.strata.first().map(|strata| strata.direction(&stock.source)))
        }
        (None, _) if example.frame.seamless && wanders(example) => (STRAIN, None),
        _ => return None,
    };
    Some(Warp::new(frame.size().max_side(), strain, along, stays_put.then_some(frame), random))
}

fn wanders(example: &Example) -> bool {
    let mut lengths = [0.0; BINS];
    for line in example.line_strokes().flat_map(|(_, stroke)| stroke.lines()) {
        for step in line.segments().map(|segment| segment.p1 - segment.p0) {
            lengths[(step.atan2().rem_euclid(PI) / PI * BINS as f64).round() as usize % BINS] += step.length();
        }
    }
    lengths.iter().all(|&length| length < 3.0 * stats::mean(lengths))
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
