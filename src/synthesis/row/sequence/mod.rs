//! A row stroke by stroke, each chosen for the strokes before it.
//!
//! Jodoin, Epstein, Granger-Piché and Ostromoukhov 2002, "Hatching by Example: a Statistical Approach".
//! `docs/methods/brush.md` says where this departs from the paper.

mod divergence;
mod features;
mod rhythm;
#[cfg(test)]
mod tests;

use super::reading::{Row, Step};
use crate::synthesis::Random;
use divergence::Density;
use rand::RngExt;
use rhythm::{Rhythm, Transitions};

/// How often a block is drawn again, each time with a wider window.
const REDRAWS: usize = 3;
/// Strokes in a block, at least. Otherwise a block is as long as the example, as the paper's section 4 asks.
const SHORTEST_BLOCK: usize = 24;
/// A stroke used within this many steps is seldom used again.
const RECENT: usize = 4;

/// A feature that foretells this share of its own variance carries the rhythm. A guess.
const CARRIES: f64 = 0.6;
/// The weight of the other features, if any does.
const INCIDENTAL: f64 = 0.3;

pub struct Model {
    chain: Transitions,
    pub rhythm: Rhythm,
    density: Density,
    gaps: Vec<f64>,
}

impl Model {
    /// `window` overrides how many strokes back are compared.
    pub fn new(row: &Row, window: Option<usize>) -> Self {
        let features = features::of_row(row);
        // Tally marks are told apart by their gaps; their shakiness must not drown that.
        let carries = [0, 1, 2, 3, 4].map(|k| {
            let alone = std::array::from_fn(|j| if j == k { 1.0 } else { 0.0 });
            Self::weighted(row, &features, alone, None).rhythm.strength >= CARRIES
        });
        let others = if carries.contains(&true) { INCIDENTAL } else { 1.0 };
        Self::weighted(row, &features, carries.map(|carries| if carries { 1.0 } else { others }), window)
    }

    fn weighted(row: &Row, features: &[features::Feature; 5], weights: [f64; 5], window: Option<usize>) -> Self {
        let vectors = features::joined(features, weights);
        let gaps: Vec<f64> = row.beads.iter().map(|bead| bead.gap).collect();
        // The gap comes first in a vector, if it has any weight.
        let gapped = usize::from(weights[0] > 0.0);
        let from_first: Vec<f64> =
            vectors.iter().map(|other| features::squared_distance(&vectors[0][gapped..], &other[gapped..])).collect();
        let starting_over = |start: usize| {
            let (mut vectors, mut gaps) = (vectors.clone(), gaps.clone());
            gaps[0] = gaps[start];
            let gap = vectors[start][..gapped].to_vec();
            vectors[0][..gapped].copy_from_slice(&gap);
            Self::of_vectors(&vectors, gaps, start - 1, window)
        };
        rhythm::refrain(&features::squared_distances(&vectors), &from_first)
            .map(starting_over)
            .filter(|model| model.chain.leads_back(model.rhythm))
            .unwrap_or_else(|| Self::of_vectors(&vectors, gaps.clone(), vectors.len() - 1, window))
    }

    /// `lead_in` is the stroke that the first one follows.
    fn of_vectors(vectors: &[Vec<f64>], gaps: Vec<f64>, lead_in: usize, window: Option<usize>) -> Self {
        let distances = features::squared_distances(vectors);
        let density = Density::new(&distances, vectors[0].len());
        let chain = Transitions { distances, lead_in };
        let rhythm = window.map_or_else(|| chain.best_rhythm(), |window| chain.rhythm(window));
        Self { chain, rhythm, density, gaps }
    }

    /// How badly a bead follows the beads before it, given nearest first: up to 1 if it is plausible.
    pub fn surprise(&self, bead: usize, before: impl Iterator<Item = usize>) -> f64 {
        self.chain.mismatch(bead, before.take(self.rhythm.window)) / self.rhythm.tolerance
    }

    /// GENERATE_STROKES (section 2.1): a row of this many steps, from anywhere in the example.
    pub fn steps(&self, count: usize, threshold: f64, random: &mut Random) -> Vec<Step> {
        let lead = self.rhythm.window + REDRAWS;
        let mut drawn: Vec<usize> = self.chain.before(random.random_range(0..self.chain.len())).take(lead).collect();
        drawn.reverse();
        while drawn.len() < lead + count {
            self.add_block(&mut drawn, threshold, random);
        }
        drawn[lead..lead + count].iter().map(|&bead| Step { bead, gap: self.gaps[bead] }).collect()
    }

    /// KL₂ (equation 8) of some blocks in a row, none of them drawn again: what a threshold is compared with.
    pub fn divergences(&self, blocks: usize, random: &mut Random) -> Vec<f64> {
        let mut drawn: Vec<usize> = self.chain.before(0).take(self.rhythm.window).collect();
        drawn.reverse();
        (0..blocks).map(|_| self.add_block(&mut drawn, f64::INFINITY, random)[0]).collect()
    }

    /// Adds a block, drawn again with a wider window while it diverges (section 3.1). Gives each try's distance.
    fn add_block(&self, drawn: &mut Vec<usize>, threshold: f64, random: &mut Random) -> Vec<f64> {
        let (start, length) = (drawn.len(), self.chain.len().max(SHORTEST_BLOCK));
        let (mut distances, mut best) = (Vec::new(), Vec::new());
        for window in self.rhythm.window..=self.rhythm.window + REDRAWS {
            let mut uses = vec![0; self.chain.len()];
            let mut weights = Vec::with_capacity(uses.len());
            for _ in 0..length {
                self.weigh(drawn, window, &uses, &mut weights);
                let next = pick(&weights, random);
                uses[next] += 1;
                drawn.push(next);
            }
            let block = drawn.split_off(start);
            let distance = self.density.distance(&block);
            if distances.iter().all(|&other| distance < other) {
                best = block;
            }
            distances.push(distance);
            if distance <= threshold {
                break;
            }
        }
        drawn.append(&mut best);
        distances
    }

    /// GET_PLAUSIBLE_STROKES (equations 5 and 6), as each stroke's chance of coming next.
    ///
    /// The paper gives all plausible strokes the same chance. Here the likelier and the less used have more.
    fn weigh(&self, drawn: &[usize], window: usize, uses: &[i32], weights: &mut Vec<f64>) {
        weights.clear();
        weights.extend((0..uses.len()).map(|k| self.chain.mismatch(k, drawn.iter().rev().take(window).copied())));
        // The best match is always plausible, so that there is no dead end.
        let least = weights.iter().copied().fold(f64::INFINITY, f64::min);
        let limit = self.rhythm.tolerance.max(1.2 * least);
        for (k, weight) in weights.iter_mut().enumerate() {
            *weight = if *weight <= limit {
                let age = drawn.iter().rev().take(RECENT).position(|&used| used == k);
                let freshness = age.map_or(1.0, |age| 0.3_f64.powi((RECENT - age) as i32));
                (-(*weight / limit).sqrt()).exp() * freshness * 0.3_f64.powi(uses[k])
            } else {
                0.0
            };
        }
    }
}

/// An index, with a chance in proportion to its weight.
fn pick(weights: &[f64], random: &mut Random) -> usize {
    let mut left = random.random::<f64>() * weights.iter().sum::<f64>();
    let reached = |weight: &f64| {
        left -= weight;
        left < 0.0
    };
    weights.iter().position(reached).unwrap_or(0)
}
