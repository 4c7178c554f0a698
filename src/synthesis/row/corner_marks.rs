//! Loose marks moved a little along their track, so that like marks meet its corners alike.

use super::{reading::Row, run::Stand, track::Track};
use crate::geometry::stats;

/// A side is left alone unless it holds this many marks. On a shorter one the change of gaps would show.
const SHORTEST_SIDE: f64 = 3.0;
/// A change of a side's gaps by this share is as bad as a corner mark of another kind.
const NOTICED_STRETCH: f64 = 0.12;
/// Marks either way from a corner that may be moved onto it.
const CHOICES: usize = 3;

/// Puts the likest mark near each corner on it, and spreads the change over the sides.
pub fn match_corners(stands: &mut [Stand], track: &Track, row: &Row) {
    let (total, closed) = (track.measure(), track.is_closed());
    let measures: Vec<f64> = stands.iter().map(|stand| track.measure_at(stand.along)).collect();
    let corners: Vec<f64> = track.corners.iter().map(|&along| track.measure_at(along)).collect();
    let count = stands.len() as isize;
    // On a closed track, marks are numbered on past both ends.
    let mark = |k: isize| {
        let (lap, k) = (k.div_euclid(count), k.rem_euclid(count) as usize);
        (closed || lap == 0).then(|| (measures[k] + lap as f64 * total, &row.beads[stands[k].bead].element))
    };
    // Each tie is a mark's measure, and how far it moves.
    let (mut ties, mut first_mark) = (Vec::<(f64, f64)>::new(), None);
    for (k, &corner) in corners.iter().enumerate().filter(|_| count > 0) {
        let before =
            k.checked_sub(1).map_or(if closed { corners[corners.len() - 1] - total } else { 0.0 }, |k| corners[k]);
        let after = corners.get(k + 1).copied().unwrap_or(if closed { corners[0] + total } else { total });
        let side = (corner - before).min(after - corner);
        let next = measures.partition_point(|&measure| measure < corner) as isize;
        let near = (next - CHOICES as isize..next + CHOICES as isize).filter_map(mark);
        let best = stats::cheapest(near, |(measure, element)| {
            let strain = (measure - corner) / side / NOTICED_STRETCH;
            strain * strain + first_mark.map_or(0.0, |first| (element.unlikeness(first) - 0.3).clamp(0.0, 1.0))
        });
        if let Some((measure, element)) =
            best.filter(|best| side > SHORTEST_SIDE * row.pitch && (best.0 - corner).abs() < 0.2 * side)
        {
            ties.push((measure, corner - measure));
            first_mark = first_mark.or(Some(element));
        }
    }
    let (Some(&first), Some(&last)) = (ties.first(), ties.last()) else { return };
    ties.insert(0, if closed { (last.0 - total, last.1) } else { (measures[0], 0.0) });
    ties.push(if closed { (first.0 + total, first.1) } else { (measures[measures.len() - 1], 0.0) });
    for (stand, measure) in stands.iter_mut().zip(measures) {
        let next = ties.partition_point(|tie| tie.0 <= measure).clamp(1, ties.len() - 1);
        let (a, b) = (ties[next - 1], ties[next]);
        let moved = measure + a.1 + (b.1 - a.1) * (measure - a.0) / (b.0 - a.0).max(1e-9);
        let lap = if closed { (moved / total).floor() } else { 0.0 };
        stand.along = track.along(moved - lap * total) + lap * track.length();
    }
}
