//! Whether motifs were set down in rows, however short and curved, which a collage keeps and scattering loses.

use crate::geometry::{grid::PointIndex, rotation::turned_back, stats};
use kurbo::{Point, Vec2};

/// The nearest neighbours to which a motif has a bond, and the motifs that are looked at.
const BONDS: usize = 4;
const LOOKED_AT: usize = 150;
/// The correlation that chance gives, and that which leaves no doubt, each times the root of the motifs' number.
const BY_CHANCE: f64 = 1.0;
const BEYOND_DOUBT: f64 = 1.45;

/// From 0 to 1, how surely the directions to its neighbours agree from one centre to the next.
///
/// It is the correlation of their bond order, fourfold or sixfold (Halperin and Nelson 1978, "Theory of Two-Dimensional
/// Melting").
pub fn evidence(centres: impl Iterator<Item = Point>) -> f64 {
    let index = PointIndex::new(centres.collect());
    let count = index.points.len();

    let bond = |from: usize, to: usize| index.points[to] - index.points[from];
    let mut turns: Vec<Vec2> = Vec::new();
    for k in (0..count).step_by(count / LOOKED_AT + 1) {
        let own: Vec<usize> = index.neighbours(k, BONDS).collect();
        for (j, next) in own.iter().flat_map(|&j| index.neighbours(j, BONDS).map(move |next| (j, next))) {
            // Bonds that share an end would agree by that alone.
            let others = own.iter().filter(|&&other| next != k && other != j && other != next);
            turns.extend(others.map(|&other| turned_back(bond(k, other), bond(j, next))));
        }
    }
    // The cosines of twice each turn give those of four and six times it.
    let doubled = || turns.iter().map(|turn| (turn.x * turn.x - turn.y * turn.y) / turn.length_squared().max(1e-24));
    let fourfold = stats::mean(doubled().map(|cos| 2.0 * cos * cos - 1.0));
    let sixfold = stats::mean(doubled().map(|cos| (4.0 * cos * cos - 3.0) * cos));
    ((fourfold.max(sixfold) * (count as f64).sqrt() - BY_CHANCE) / (BEYOND_DOUBT - BY_CHANCE)).clamp(0.0, 1.0)
}

#[cfg(test)]
mod tests {
    use super::*;
    use rand::{RngExt, SeedableRng};

    #[test]
    fn rows_that_curve_are_seen_and_dots_thrown_at_random_are_not() {
        let mut random = rand_pcg::Pcg64Mcg::seed_from_u64(2);
        let mut jitter = |most: f64| Vec2::new(random.random_range(0.0..most), random.random_range(0.0..most));
        let on_arc = |k: u32| Vec2::from_angle(0.1 * f64::from(k % 12)) * (80.0 + 10.0 * f64::from(k / 12));
        assert_eq!(evidence((0..60).map(|k| (on_arc(k) + jitter(3.0)).to_point())), 1.0);
        assert_eq!(evidence((0..60).map(|_| jitter(100.0).to_point())), 0.0);
    }
}
