//! A row of evenly spread marks, each chosen for its neighbours.
//!
//! Barla, Breslav, Thollot, Sillion and Markosian 2006, "Stroke Pattern Analysis and Synthesis", in one dimension.

use super::reading::{Row, Step};
use crate::geometry::stats;
use crate::synthesis::Random;
use crate::synthesis::neighborhood::likeness::{Fit, Measures};
use rand::RngExt;

/// A bead that has a neighbour this far away: the bead itself or, near the example's end, the one in the likest place.
fn stand_in(row: &Row, bead: usize, away: isize, rings: usize) -> Option<usize> {
    let at = |k: usize, away: isize| Some(&row.beads.get(k.checked_add_signed(away)?)?.element);
    let unlikeness = |&other: &usize| {
        let rings = rings as isize;
        let pairs = (-rings..=rings).filter_map(|ring| Some((at(bead, ring)?, at(other, ring))));
        stats::mean(pairs.map(|(own, other)| other.map_or(1.0, |other| own.unlikeness(other))))
    };
    let others = (0..row.beads.len()).filter(|&k| at(k, away).is_some());
    at(bead, away).map(|_| bead).or_else(|| stats::cheapest(others, unlikeness))
}

pub struct Chains {
    rings: usize,
    pitch: f64,
    /// How far along the row each bead lies from the barycentre of its two neighbours.
    shifts: Vec<f64>,
    /// By side, ring and candidate: the neighbour that the candidate has there.
    neighbours: [Vec<Vec<Option<usize>>>; 2],
    /// For every two beads, the paper's measures and how unlike they look.
    pairs: Vec<Vec<(Measures, f32)>>,
}

impl Chains {
    pub fn new(row: &Row, rings: usize) -> Self {
        let (beads, size) = (&row.beads, row.size());
        let elements = || beads.iter().map(|bead| &bead.element);
        let pairs = elements().map(|ours| {
            elements()
                .map(|theirs| {
                    (Measures::of_pair(theirs, ours, Fit::Contour, size), ours.unlikeness(theirs).min(1.0) as f32)
                })
                .collect()
        });
        let table = |away: isize| {
            (0..beads.len()).map(|k| Some(stand_in(row, k, away, rings)?.wrapping_add_signed(away))).collect()
        };
        let shift = |k: usize| match beads.get(k + 1) {
            Some(next) if k > 0 => (beads[k].gap - next.gap) / 2.0,
            _ => 0.0,
        };
        Self {
            rings,
            pitch: row.pitch,
            shifts: (0..beads.len()).map(shift).collect(),
            pairs: pairs.collect(),
            neighbours: [-1, 1].map(|side| (1..=rings as isize).map(|ring| table(side * ring)).collect()),
        }
    }

    /// A row of this many steps, grown from the middle outwards.
    ///
    /// In one dimension Lloyd's method ends in equal gaps, so the seeds are laid that way at once.
    pub fn steps(&self, count: usize, random: &mut Random) -> Vec<Step> {
        let mut chosen = vec![random.random_range(0..self.shifts.len())];
        for (known_side, length) in [(1, count / 2 + 1), (0, count + 1)] {
            chosen.reverse();
            self.grow(&mut chosen, known_side, length, random);
        }
        // Each mark lies off its seed as it lay off its neighbours' barycentre, shared between the two of them.
        let step = |pair: &[usize]| Step {
            bead: pair[1],
            gap: (self.pitch + (self.shifts[pair[1]] - self.shifts[pair[0]]) / 2.0).max(0.2 * self.pitch),
        };
        chosen.windows(2).map(step).collect()
    }

    /// Lengthens a chain whose known neighbours lie on one side: 0 before, 1 after.
    fn grow(&self, chosen: &mut Vec<usize>, known_side: usize, length: usize, random: &mut Random) {
        let count = self.shifts.len();
        let mut wear = vec![0.0_f32; count];
        while chosen.len() < length {
            let known = || chosen.iter().rev().zip(&self.neighbours[known_side]);
            let cost = |&k: &usize| {
                let pairs = || known().filter_map(|(&ours, ring)| Some(self.pairs[ours][ring[k]?]));
                let failing = (Measures::mean(pairs().map(|pair| pair.0)).mismatch() - 1.0).clamp(0.0, 3.0);
                // Among those that pass the paper's tests, the liker wins, which keeps a slow swell smooth.
                let unlike = pairs().map(|pair| pair.1).sum::<f32>() / self.rings.min(chosen.len()) as f32;
                failing + f64::from(unlike + 0.3 * wear[k] + 0.25 * random.random::<f32>())
            };
            let next = stats::cheapest(0..count, cost).unwrap_or(0);
            // Without wear the marks that match easily would crowd out the rest.
            wear.iter_mut().for_each(|wear| *wear *= 1.0 - 1.0 / (count + 1) as f32);
            wear[next] += 1.0;
            chosen.push(next);
        }
    }
}
