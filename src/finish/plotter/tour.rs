//! An order for the lines that keeps the pen's travel through the air short.

use crate::geometry::{bounds_of, diagonal, grid::Grid, square, stats};
use kurbo::{BezPath, PathEl, Point};

/// How many lines ahead a reversal is looked for.
const WINDOW: usize = 40;

/// The paths, each time taking the one with the nearest end, then undoing the crossings that leaves (2-opt).
pub fn ordered(paths: Vec<BezPath>) -> Vec<BezPath> {
    let tips = |path: &BezPath| {
        let start = path.elements().first().and_then(PathEl::end_point).unwrap_or_default();
        [start, path.elements().last().and_then(PathEl::end_point).unwrap_or(start)]
    };
    // Path `k` has ends `2k` and `2k + 1`; a tour lists the end by which each is entered.
    let ends: Vec<Point> = paths.iter().flat_map(tips).collect();
    let mut tour = nearest_first(&ends);
    for _ in 0..2 {
        for from in 1..tour.len() {
            for to in from..(from + WINDOW).min(tour.len() - 1) {
                let [before, first, last, after] =
                    [tour[from - 1] ^ 1, tour[from], tour[to] ^ 1, tour[to + 1]].map(|end| ends[end]);
                if before.distance(last) + first.distance(after) < before.distance(first) + last.distance(after) - 1e-9
                {
                    tour[from..=to].reverse();
                    tour[from..=to].iter_mut().for_each(|end| *end ^= 1);
                }
            }
        }
    }
    tour.into_iter()
        .map(|end| if end % 2 == 0 { paths[end / 2].clone() } else { paths[end / 2].reverse_subpaths() })
        .collect()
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
