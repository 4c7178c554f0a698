//! An example that shows several tones, as patches side by side.

use crate::analysis::Sketch;
use crate::drawing::stroke::Stroke;
use crate::geometry::{stats, union_of};
use crate::order::SortOn;
use kurbo::{Rect, Size};
use std::collections::HashSet;

/// Patches are of different tones if each is this many times as dark as the one before.
const DARKER: f64 = 1.35;
/// A patch has at least this many strokes, and its sides are within this factor of its neighbours'.
const FEWEST: usize = 3;
const ALIKE: f64 = 2.2;
/// Bare paper parts two patches if it is this many times as wide as any lane through either. Groups need only not overlap.
const WIDER: f64 = 1.3;

/// The patches of a sketch, lightest first; the sketch itself unless it plainly falls into tones.
pub fn patches(sketch: &Sketch) -> Vec<Sketch> {
    let mut patches = split(sketch.strokes.iter().collect());
    patches.sort_on(|patch| tone(patch));
    if patches.len() < 2 || patches.windows(2).any(|pair| tone(&pair[1]) < DARKER * tone(&pair[0])) {
        return vec![sketch.clone()];
    }
    patches
        .into_iter()
        .map(|patch| Sketch { strokes: patch.into_iter().cloned().collect(), ..Sketch::default() })
        .collect()
}

fn bounds(strokes: &[&Stroke]) -> Rect {
    union_of(strokes.iter().map(|stroke| stroke.bounds()))
}

fn tone(strokes: &[&Stroke]) -> f64 {
    strokes.iter().map(|stroke| stroke.ink_area()).sum::<f64>() / bounds(strokes).area()
}

/// Cuts along lanes of bare paper, as the XY cut of Nagy and Seth 1984 parts a page.
fn split(strokes: Vec<&Stroke>) -> Vec<Vec<&Stroke>> {
    let spans: [fn(Rect) -> (f64, f64); 2] = [|rect| (rect.x0, rect.x1), |rect| (rect.y0, rect.y1)];
    let parts = spans.into_iter().find_map(|span| parted(&strokes, span));
    parts.map_or(vec![strokes], |parts| parts.into_iter().flat_map(split).collect())
}

/// The strokes in two or more like-sized parts along one axis, by the fewest of the widest lanes that give such parts.
fn parted<'s>(strokes: &[&'s Stroke], span: fn(Rect) -> (f64, f64)) -> Option<Vec<Vec<&'s Stroke>>> {
    const MOST: usize = 8;
    let spans: Vec<(f64, f64)> = strokes.iter().map(|stroke| span(stroke.bounds())).collect();
    let mut order: Vec<usize> = (0..strokes.len()).collect();
    order.sort_on(|&k| spans[k].0);
    // Each lane's width and far side.
    let (mut lanes, mut reached) = (Vec::new(), spans[*order.first()?].1);
    for (low, high) in order.into_iter().map(|k| spans[k]) {
        lanes.extend((low > reached).then_some((low - reached, low)));
        reached = reached.max(high);
    }
    lanes.sort_on(|lane| -lane.0);
    let part_of = |k: usize, cuts: &[(f64, f64)]| cuts.iter().filter(|cut| spans[k].0 >= cut.1).count();
    let cut = |cuts: &[(f64, f64)]| {
        let mut parts = vec![Vec::new(); cuts.len() + 1];
        (0..strokes.len()).for_each(|k| parts[part_of(k, cuts)].push(strokes[k]));
        Some(parts).filter(|parts| are_alike(parts))
    };
    let between_groups = |lane: &&(f64, f64)| {
        let side = |far: bool| -> HashSet<_> {
            (0..strokes.len()).filter(|&k| (spans[k].0 >= lane.1) == far).map(|k| &strokes[k].groups).collect()
        };
        let (near, far) = (side(false), side(true));
        near.len() + far.len() <= MOST && near.is_disjoint(&far)
    };
    let grouped: Vec<(f64, f64)> = lanes.iter().take(4 * MOST).filter(between_groups).copied().collect();
    let stands_out = |&count: &usize| lanes[count - 1].0 > WIDER * lanes.get(count).map_or(0.0, |next| next.0);
    let by_width = || (1..=lanes.len().min(MOST)).filter(stands_out).find_map(|count| cut(&lanes[..count]));
    (!grouped.is_empty()).then(|| cut(&grouped)).flatten().or_else(by_width)
}

fn are_alike(parts: &[Vec<&Stroke>]) -> bool {
    let sizes = || parts.iter().map(|part| bounds(part).size());
    let is_even = |side: fn(Size) -> f64| {
        stats::quantile(sizes().map(side), 1.0) < ALIKE * stats::quantile(sizes().map(side), 0.0)
    };
    parts.iter().all(|part| part.len() >= FEWEST) && is_even(|size| size.width) && is_even(|size| size.height)
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::testing::{line, sketch};

    /// The number of strokes in each patch, of squares of 20 px, 8 px apart, with these numbers of upright lines.
    fn found(counts: &[u32]) -> Vec<usize> {
        let square = |(k, &count): (usize, &u32)| {
            (0..count)
                .map(move |j| line(&format!("M{} 0v20", 28.0 * k as f64 + 20.0 * f64::from(j) / f64::from(count - 1))))
        };
        let strokes: Vec<Stroke> = counts.iter().enumerate().flat_map(square).collect();
        patches(&sketch(&strokes)).iter().map(|patch| patch.strokes.len()).collect()
    }

    #[test]
    fn patches_of_different_tones_are_parted_and_sorted() {
        assert_eq!(found(&[20, 5, 10]), [5, 10, 20]);
    }

    #[test]
    fn clumps_of_one_tone_are_a_rhythm() {
        assert_eq!(found(&[8, 9, 8]), [25]);
    }
}
