//! Clustering numbers and directions by mean shift (Comaniciu and Meer 2002), with a flat kernel.

use crate::geometry::stats;
use crate::order::SortOn;
use std::f64::consts::PI;

/// The values, by number, that climb to each mode. Clusters come in rising order.
pub fn clusters(values: &[f64], radius: f64) -> Vec<Vec<usize>> {
    let mut order: Vec<usize> = (0..values.len()).collect();
    order.sort_on(|&k| values[k]);
    let sorted: Vec<f64> = order.iter().map(|&k| values[k]).collect();
    let sums = stats::running_sums(sorted.iter().copied());
    let climb = |mut at: f64| {
        for _ in 0..12 {
            let (low, high) =
                (sorted.partition_point(|&v| v < at - radius), sorted.partition_point(|&v| v <= at + radius));
            if high > low {
                at = (sums[high] - sums[low]) / (high - low) as f64;
            }
        }
        at
    };
    let climbed: Vec<(usize, f64)> = order.iter().map(|&k| (k, climb(values[k]))).collect();
    climbed.chunk_by(|a, b| b.1 - a.1 <= radius / 2.0).map(|run| run.iter().map(|&(k, _)| k).collect()).collect()
}

/// As [`clusters`], for the angles of undirected lines. The largest cluster comes first.
pub fn axis_clusters(angles: &[f64], radius: f64) -> Vec<Vec<usize>> {
    let sorted = stats::sorted(angles.iter().map(|angle| angle.rem_euclid(PI)));
    // The half circle is cut open where it is emptiest.
    let before = |k: usize| if k == 0 { sorted[sorted.len() - 1] - PI } else { sorted[k - 1] };
    let widest = stats::cheapest(0..sorted.len(), |&k| before(k) - sorted[k]);
    let cut = widest.map_or(0.0, |k| (before(k) + sorted[k]) / 2.0);
    let mut found = clusters(&angles.iter().map(|angle| (angle - cut).rem_euclid(PI)).collect::<Vec<_>>(), radius);
    found.sort_on(|cluster| -(cluster.len() as f64));
    found
}

/// The mean of undirected angles with weights, and how well they agree, from 0 to 1.
pub fn mean_axis(angles: impl IntoIterator<Item = (f64, f64)>) -> (f64, f64) {
    let (mut sum, mut total) = (kurbo::Vec2::ZERO, 1e-300);
    for (angle, weight) in angles {
        sum += kurbo::Vec2::from_angle(2.0 * angle) * weight;
        total += weight;
    }
    (sum.angle() / 2.0, sum.length() / total)
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn angles_cluster_across_the_half_turn() {
        assert_eq!(clusters(&[5.0, 0.1, 5.2, 0.0], 1.0), [[3, 1], [0, 2]]);
        let mut found = axis_clusters(&[0.02, 1.5, PI - 0.03, 0.0], 0.2);
        found[0].sort_unstable();
        assert_eq!(found, [vec![0, 2, 3], vec![1]]);
    }
}
