//! A polyline addressed by the distance along it.

use super::{foot, polyline::Polyline, stats::cheapest, stats::running_sums};
use kurbo::{Point, Vec2};

/// A path to draw along. Distances wrap round a closed spine and run on straight past an open one's ends.
#[derive(Debug, Clone)]
pub struct Spine {
    /// A closed spine repeats its first point at the end.
    points: Vec<Point>,
    distances: Vec<f64>,
    /// For each of as many equal stretches as there are points, and for one more, how many points lie before it.
    before: Vec<u32>,
    closed: bool,
}

impl Spine {
    /// `None` if the line has no length.
    pub fn new(line: &Polyline) -> Option<Self> {
        let mut points = line.points.clone();
        points.extend(line.points.first().filter(|_| line.closed));
        points.dedup_by(|a, b| a.distance(*b) < 1e-9);
        let distances = running_sums(points.windows(2).map(|pair| pair[0].distance(pair[1])));
        let mut spine = Self { before: vec![0; points.len() + 1], points, distances, closed: line.closed };
        if spine.points.len() < 2 {
            return None;
        }
        for k in 0..spine.points.len() {
            let stretch = spine.stretch(spine.distances[k]);
            spine.before[stretch + 1] += 1;
        }
        (1..spine.before.len()).for_each(|k| spine.before[k] += spine.before[k - 1]);
        Some(spine)
    }

    fn stretch(&self, distance: f64) -> usize {
        ((distance / self.length() * self.points.len() as f64) as u32 as usize).min(self.points.len() - 1)
    }

    pub fn length(&self) -> f64 {
        self.distances[self.distances.len() - 1]
    }

    pub fn is_closed(&self) -> bool {
        self.closed
    }

    pub fn at(&self, distance: f64) -> Point {
        let distance = if self.closed { distance.rem_euclid(self.length()) } else { distance };
        let stretch = self.stretch(distance);
        let (first, end) = (self.before[stretch] as usize, self.before[stretch + 1] as usize);
        let k =
            (first + self.distances[first..end].partition_point(|&d| d <= distance)).clamp(1, self.points.len() - 1);
        let (from, to) = (self.distances[k - 1], self.distances[k]);
        self.points[k - 1].lerp(self.points[k], (distance - from) / (to - from))
    }

    /// The unit direction of the chord from `reach` before the distance to `reach` after it.
    pub fn tangent(&self, distance: f64, reach: f64) -> Vec2 {
        let reach = reach.max(1e-6);
        let chord = self.at(distance + reach) - self.at(distance - reach);
        if chord.hypot2() > 0.0 { chord.normalize() } else { Vec2::new(1.0, 0.0) }
    }

    /// The distance along the spine of its nearest point, and how far `point` lies towards `tangent.turn_90()`.
    pub fn locate(&self, point: Point) -> (f64, f64) {
        let segment = |k: usize| kurbo::Line::new(self.points[k], self.points[k + 1]);
        let last = self.points.len() - 2;
        let k = cheapest(0..=last, |&k| foot(segment(k), point).distance_squared(point)).unwrap_or(0);
        let (direction, offset) = ((self.points[k + 1] - self.points[k]).normalize(), point - self.points[k]);
        let (along, across) = (direction.dot(offset), direction.cross(offset));
        let runs_on = !self.closed && ((k == 0 && along < 0.0) || (k == last && along > 0.0));
        if runs_on {
            return (self.distances[k] + along, across);
        }
        let nearest = foot(segment(k), point);
        (self.distances[k] + nearest.distance(self.points[k]), nearest.distance(point).copysign(across))
    }

    /// Evenly spaced points about `step` apart, with both ends of an open spine.
    pub fn resampled(&self, step: f64) -> Polyline {
        let parts = (self.length() / step).round().max(if self.closed { 3.0 } else { 1.0 });
        let count = parts as usize + usize::from(!self.closed);
        let points = (0..count).map(|k| self.at(self.length() * k as f64 / parts)).collect();
        Polyline { points, closed: self.closed }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn locate_undoes_at_even_past_the_ends() {
        let spine = Spine::new(&Polyline::open(vec![(0., 0.).into(), (10., 0.).into(), (10., 10.).into()])).unwrap();
        for distance in [-3.0, 4.0, 16.0, 25.0] {
            let (along, across) = spine.locate(spine.at(distance) + spine.tangent(distance, 0.1).turn_90());
            assert!((along - distance).abs() < 1e-9 && (across - 1.0).abs() < 1e-9);
        }
    }
}
