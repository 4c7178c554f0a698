//! An order for the lines that keeps the pen's travel through the air short.

use crate::geometry::{bounds_of, diagonal, grid::Grid, square, stats};
use kurbo::{BezPath, PathEl, Point};

/// How many lines away a reversal is looked for: after any move, and after one that is unusually long.
const WINDOW: usize = 30;
const WIDE_WINDOW: usize = 1500;

/// The paths, each time taking the one with the nearest end, then undoing the crossings that leaves (2-opt).
pub fn ordered(paths: Vec<BezPath>) -> Vec<BezPath> {
    let tips = |path: &BezPath| {
        let start = path.elements().first().and_then(PathEl::end_point).unwrap_or_default();
        [start, path.elements().last().and_then(PathEl::end_point).unwrap_or(start)]
    };
    // Path `k` has ends `2k` and `2k + 1`; a tour lists the end by which each is entered.
    let ends: Vec<Point> = paths.iter().flat_map(tips).collect();
    let mut tour = nearest_first(&ends);
    for _ in 0..3 {
        uncross(&mut tour, &ends);
    }
    tour.into_iter()
        .map(|end| if end % 2 == 0 { paths[end / 2].clone() } else { paths[end / 2].reverse_subpaths() })
        .collect()
}

/// One pass of reversing stretches of the tour wherever that shortens it.
fn uncross(tour: &mut [usize], ends: &[Point]) {
    // Move `k` is the one that leads to line `k`.
    let way = |tour: &[usize], k: usize| (ends[tour[k - 1] ^ 1], ends[tour[k]]);
    let length = |(from, to): (Point, Point)| from.distance(to);
    let usual = stats::median((1..tour.len()).map(|k| length(way(tour, k))));
    for k in 1..tour.len() {
        let own = way(tour, k);
        let window = if length(own) > 1.6 * usual { WIDE_WINDOW } else { WINDOW };
        let change = |&j: &usize| {
            let other = way(tour, j);
            own.0.distance(other.0) + own.1.distance(other.1) - length(own) - length(other)
        };
        let others = (k.saturating_sub(window).max(1)..(k + window).min(tour.len())).filter(|&j| j != k);
        if let Some(j) = stats::cheapest(others, change).filter(|j| change(j) < -1e-9) {
            let stretch = &mut tour[k.min(j)..k.max(j)];
            stretch.reverse();
            stretch.iter_mut().for_each(|end| *end ^= 1);
        }
    }
}

fn nearest_first(ends: &[Point]) -> Vec<usize> {
    let bounds = bounds_of(ends.iter().copied());
    let cell = (diagonal(bounds) / (ends.len() as f64).sqrt()).max(1e-6);
    let mut grid = Grid::new(bounds, cell);
    ends.iter().enumerate().for_each(|(k, &end)| grid.insert_point(end, k));
    let (mut tour, mut pen, mut reach) = (Vec::new(), bounds.origin(), cell);
    while 2 * tour.len() < ends.len() {
        match stats::cheapest(grid.near(square(pen, reach)), |&k| ends[k].distance_squared(pen))
            .filter(|&k| ends[k].distance(pen) <= reach)
        {
            Some(entry) => {
                [entry, entry ^ 1].into_iter().for_each(|end| grid.remove(square(ends[end], 0.0), end));
                tour.push(entry);
                (pen, reach) = (ends[entry ^ 1], cell);
            }
            None => reach *= 2.0,
        }
    }
    tour
}
