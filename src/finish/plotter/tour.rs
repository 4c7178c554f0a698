//! An order for the lines that keeps the pen's travel through the air short. The work grows as n log n.

use crate::geometry::{bounds_of, kd_tree::KdTree, stats};
use kurbo::{BezPath, PathEl, Point};
use rayon::prelude::*;

/// The nearest ends that a move may be redirected to. More find a slightly shorter tour.
const NEIGHBOURS: usize = 8;
/// Lines that may be turned round for each average move saved. Since no more can be saved than the tour is long, this bounds the work.
const EFFORT: f64 = 1500.0;
const ROUNDS: usize = 8;

/// Where a path starts and ends.
pub fn tips(path: &BezPath) -> [Point; 2] {
    let start = path.elements().first().and_then(PathEl::end_point).unwrap_or_default();
    [start, path.elements().last().and_then(PathEl::end_point).unwrap_or(start)]
}

/// The paths, each time taking the one with the nearest end, then undoing the crossings that leaves (2-opt).
pub fn ordered(mut paths: Vec<BezPath>) -> Vec<BezPath> {
    let order = order(&paths.iter().flat_map(tips).collect::<Vec<_>>());
    let take = |end: usize| {
        let path = std::mem::take(&mut paths[end / 2]);
        let [start, finish] = tips(&path);
        if end.is_multiple_of(2) || start == finish { path } else { path.reverse_subpaths() }
    };
    order.into_iter().map(take).collect()
}

/// The end by which each line is entered, in order. Line `k` has ends `2k` and `2k + 1`.
fn order(ends: &[Point]) -> Vec<usize> {
    let tree = KdTree::new(ends);
    let of_end = |own: usize| {
        let mut found = tree.nearest::<NEIGHBOURS>(ends[own]);
        [(); NEIGHBOURS].map(|()| found.next().unwrap_or(own) as u32)
    };
    let of_line = |k: usize| {
        let first = of_end(2 * k);
        [first, if ends[2 * k] == ends[2 * k + 1] { first } else { of_end(2 * k + 1) }]
    };
    let (entries, near): (_, Vec<_>) = rayon::join(
        || nearest_first(ends, tree.clone()),
        || (0..ends.len() / 2).into_par_iter().with_min_len(512).with_max_len(2048).map(of_line).collect(),
    );
    let mut places = vec![0; entries.len()];
    entries.iter().enumerate().for_each(|(place, entry)| places[entry / 2] = place);
    let mut tour = Tour { ends, entries, places, is_settled: vec![false; ends.len()] };
    for round in 0..ROUNDS {
        // Turning a stretch round gives new chances to every move in it, so now and then all are looked at again.
        if round % 2 == 0 {
            tour.is_settled.fill(false);
        }
        tour.uncross(near.as_flattened());
    }
    tour.entries
}

/// The same for a pen that always goes to the nearest end that is left in the tree.
fn nearest_first(ends: &[Point], mut tree: KdTree) -> Vec<usize> {
    let (mut entries, mut pen) = (Vec::new(), bounds_of(ends.iter().copied()).origin());
    while let Some(entry) = tree.nearest::<1>(pen).next() {
        tree.take(entry);
        tree.take(entry ^ 1);
        entries.push(entry);
        pen = ends[entry ^ 1];
    }
    entries
}

struct Tour<'t> {
    ends: &'t [Point],
    entries: Vec<usize>,
    /// Where each line is in `entries`.
    places: Vec<usize>,
    /// For each end, whether its move has been looked at since it last changed.
    is_settled: Vec<bool>,
}

impl Tour<'_> {
    /// The ends between which the pen moves to reach the line at a place.
    fn move_to(&self, place: usize) -> [usize; 2] {
        [self.entries[place - 1] ^ 1, self.entries[place]]
    }

    fn length(&self, [from, to]: [usize; 2]) -> f64 {
        self.ends[from].distance_squared(self.ends[to]).sqrt()
    }

    /// One round of reversing stretches wherever that shortens the tour by enough for their length.
    fn uncross(&mut self, near: &[[u32; NEIGHBOURS]]) {
        let count = self.entries.len();
        let usual = stats::mean((1..count).map(|place| self.length(self.move_to(place))));
        for place in 1..count {
            let own = self.move_to(place);
            if own.map(|end| std::mem::replace(&mut self.is_settled[end], true)) == [true; 2] {
                continue;
            }
            // The moves that leave from near where this one does, or arrive near where it does.
            let rivals = [0, 1].into_iter().flat_map(|side| near[own[side]].map(|end| (side, end as usize)));
            let rivals = rivals.map(|(side, end)| (self.places[end / 2] + 1 - side, side, end));
            let rivals =
                rivals.filter(|&(other, side, end)| (1..count).contains(&other) && self.move_to(other)[side] == end);
            let saving = |other: usize| {
                let theirs = self.move_to(other);
                self.length(own) + self.length(theirs)
                    - self.length([own[0], theirs[0]])
                    - self.length([own[1], theirs[1]])
            };
            let savings = rivals.filter(|rival| rival.0 != place).map(|(other, ..)| (other, saving(other)));
            let worthwhile = savings.filter(|&(other, saving)| EFFORT * saving > usual * other.abs_diff(place) as f64);
            if let Some((other, _)) = stats::cheapest(worthwhile, |found| -found.1) {
                for end in own.into_iter().chain(self.move_to(other)) {
                    near[end].iter().for_each(|&end| self.is_settled[end as usize] = false);
                }
                let stretch = place.min(other)..place.max(other);
                self.entries[stretch.clone()].reverse();
                for k in stretch {
                    self.entries[k] ^= 1;
                    self.places[self.entries[k] / 2] = k;
                }
            }
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use rand::RngExt;

    #[test]
    fn a_tour_of_random_dots_has_each_once_and_is_well_under_the_greedy_length() {
        let mut random = crate::synthesis::random(1, 1);
        let dots: Vec<Point> = (0..4000).map(|_| Point::new(random.random(), random.random())).collect();
        let order = order(&dots.iter().flat_map(|&dot| [dot; 2]).collect::<Vec<_>>());
        let length: f64 = order.windows(2).map(|pair| dots[pair[0] / 2].distance(dots[pair[1] / 2])).sum();
        // The best tour of n random points is about 0.72 of the root of n, and the greedy one 0.90.
        assert!(length / 4000_f64.sqrt() < 0.81, "{}", length / 4000_f64.sqrt());
        assert_eq!(order.iter().map(|end| end / 2).collect::<std::collections::HashSet<_>>().len(), 4000);
    }
}
