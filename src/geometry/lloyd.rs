//! Evenly spread points, by Lloyd's method.

use super::grid::PointIndex;
use kurbo::{Point, Vec2};
use rayon::prelude::*;

/// Moves each site, `rounds` times, to the mean of the samples that are nearest to it.
///
/// The samples stand for the area to cover, so sites keep to its true shape, holes included.
/// `reach` is the furthest that a sample looks for a site.
pub fn relax(mut sites: Vec<Point>, samples: &[Point], reach: f64, rounds: usize) -> Vec<Point> {
    for _ in 0..rounds {
        let index = PointIndex::new(sites);
        let owner = |&sample: &Point| {
            super::stats::cheapest(index.within(sample, reach), |&k| index.points[k].distance_squared(sample))
        };
        let owners: Vec<Option<usize>> = samples.par_iter().with_min_len(4096).map(owner).collect();
        let mut cells = vec![(Vec2::ZERO, 0.0); index.points.len()];
        for (sample, k) in samples.iter().zip(owners).filter_map(|(sample, owner)| Some((sample, owner?))) {
            cells[k] = (cells[k].0 + sample.to_vec2(), cells[k].1 + 1.0);
        }
        let moved =
            |(&site, (sum, count)): (&Point, (Vec2, f64))| if count > 0.0 { (sum / count).to_point() } else { site };
        sites = index.points.iter().zip(cells).map(moved).collect();
    }
    sites
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn two_sites_share_a_bar_equally() {
        let bar: Vec<Point> = (0..100).map(|k| Point::new(f64::from(k) + 0.5, 0.0)).collect();
        let sites = relax(vec![Point::new(1.0, 0.0), Point::new(9.0, 0.0)], &bar, 200.0, 20);
        assert!((sites[0].x - 25.0).abs() < 1.0 && (sites[1].x - 75.0).abs() < 1.0);
    }
}
