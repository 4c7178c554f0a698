//! The paper's unfiltered curves, A and B: a plain curve that a wiggly one is measured against or drawn along.

use super::align::Neighborhood;
use crate::geometry::rotation::{angle, unit};
use crate::geometry::{polyline::Polyline, smooth, spine::Spine};
use kurbo::{Point, Vec2};

/// Stations to each standard deviation of the blur.
const STATIONS: f64 = 4.0;
/// The least turn that makes a corner, in radians. A guess.
const CORNER: f64 = 0.7;

/// A place on a curve.
#[derive(Debug, Clone, Copy)]
pub struct Station {
    /// On the curve itself.
    pub plain: Point,
    /// The centre of mass of its neighbourhood, from which offsets are measured.
    pub centre: Point,
    pub heading: Vec2,
    /// How large the example is drawn here, up to 1.
    pub size: f64,
    /// The share of its swing that the line keeps.
    pub swing: f64,
}

#[derive(Debug, Clone, Copy)]
pub struct Corner {
    pub at: f64,
    /// Positive towards `heading.turn_90()`.
    pub turn: f64,
}

/// Addressed by distance in the example's terms: where the example is drawn at half size, a px counts as two.
#[derive(Debug, Clone)]
pub struct Unfiltered {
    pub spine: Spine,
    /// The real distance of each station. A closed curve repeats its first station at the end.
    distances: Vec<f64>,
    stations: Vec<Station>,
    step: f64,
}

impl Unfiltered {
    /// A curve whose frames turn over about `blur` px. `size` is asked by real distance.
    pub fn new(spine: Spine, blur: f64, size: impl Fn(f64) -> f64) -> Self {
        let (distances, step) = spread(spine.length(), blur / STATIONS, &size);
        let (closed, count) = (spine.is_closed(), distances.len() - usize::from(spine.is_closed()));
        let plain = Polyline { points: distances[..count].iter().map(|&d| spine.at(d)).collect(), closed };
        let (rounded, centres) = (smooth::level(&plain, STATIONS).points, smooth::unshrunk(&plain, STATIONS).points);
        let station = |k: usize| {
            let (before, after) = if closed {
                ((k + count - 1) % count, (k + 1) % count)
            } else {
                (k.max(1) - 1, (k + 1).min(count - 1))
            };
            let heading = unit(rounded[after] - rounded[before]);
            Station { plain: plain.points[k], centre: centres[k], heading, size: size(distances[k]), swing: 1.0 }
        };
        let stations = (0..distances.len()).map(|k| station(k % count)).collect();
        Self { spine, distances, stations, step }
    }

    /// The curve with a swing, which is asked by real distance.
    pub fn with_swing(mut self, swing: impl Fn(f64) -> f64) -> Self {
        self.stations.iter_mut().zip(&self.distances).for_each(|(station, &distance)| station.swing = swing(distance));
        self
    }

    pub fn length(&self) -> f64 {
        self.step * (self.stations.len() - 1) as f64
    }

    pub fn is_closed(&self) -> bool {
        self.spine.is_closed()
    }

    /// Wraps round a closed curve, and runs on straight past an open one's ends.
    pub fn at(&self, along: f64) -> Station {
        let along = if self.is_closed() { along.rem_euclid(self.length()) } else { along };
        let k = ((along / self.step) as usize).min(self.stations.len() - 2);
        let (from, to, share) = (self.stations[k], self.stations[k + 1], along / self.step - k as f64);
        Station {
            plain: self.spine.at(self.distances[k] + (self.distances[k + 1] - self.distances[k]) * share),
            centre: from.centre.lerp(to.centre, share),
            heading: unit(from.heading.lerp(to.heading, share.clamp(0.0, 1.0))),
            size: from.size + (to.size - from.size) * share.clamp(0.0, 1.0),
            swing: from.swing + (to.swing - from.swing) * share.clamp(0.0, 1.0),
        }
    }

    /// The address of the place that is `distance` px along the curve.
    pub fn address(&self, distance: f64) -> f64 {
        let k = self.distances.partition_point(|&d| d <= distance).clamp(1, self.distances.len() - 1) - 1;
        self.step * (k as f64 + (distance - self.distances[k]) / (self.distances[k + 1] - self.distances[k]))
    }

    pub fn neighborhood(&self, along: f64, width: f64) -> Neighborhood {
        Neighborhood::of(|t| self.at(t).plain, along, width, width * self.at(along).size)
    }

    /// Where the curve turns sharply, as seen from `apart` away, in order and at least that far from each other.
    pub fn corners(&self, apart: f64) -> Vec<Corner> {
        let turn = |along: f64, reach: f64| {
            let [before, here, after] = [-reach, 0.0, reach].map(|shift| self.at(along + shift).plain);
            angle(here - before, after - here)
        };
        let (reach, step) = (apart / 4.0, apart / 32.0);
        let mut corners: Vec<Corner> = Vec::new();
        for at in (0..(self.length() / step) as usize).map(|k| k as f64 * step) {
            let (wide, tight) = (turn(at, reach), turn(at, reach / 2.0));
            if wide.abs() < CORNER || tight / wide < 0.7 {
                continue;
            }
            let corner = Corner { at, turn: wide };
            match corners.last_mut().filter(|last| at - last.at < apart) {
                // The margin keeps rounding from choosing between two corners that are alike.
                Some(last) if wide.abs() > last.turn.abs() + 1e-3 => *last = corner,
                Some(_) => {}
                None => corners.push(corner),
            }
        }
        if let [first, .., last] = corners[..]
            && self.is_closed()
            && first.at + self.length() - last.at < apart
        {
            corners.remove(if last.turn.abs() > first.turn.abs() + 1e-3 { 0 } else { corners.len() - 1 });
        }
        corners
    }
}

/// Real distances from 0 to `length` that are evenly spaced in the example's terms, and that spacing.
fn spread(length: f64, step: f64, size: impl Fn(f64) -> f64) -> (Vec<f64>, f64) {
    let step = step.min(length / 15.5);
    let mut distances = vec![0.0];
    let mut distance = 0.0;
    while distance < length {
        distance += step * size(distance);
        distances.push(distance);
    }
    distances.iter_mut().for_each(|d| *d *= length / distance);
    (distances, step * length / distance)
}

#[cfg(test)]
mod tests {
    use super::*;

    fn square(size: f64) -> Unfiltered {
        let ring = Polyline::ring([(0., 0.), (100., 0.), (100., 100.), (0., 100.)].map(Point::from).to_vec());
        Unfiltered::new(Spine::new(&ring).unwrap(), 5.0, |_| size)
    }

    #[test]
    fn a_square_has_four_corners_wherever_it_starts() {
        let corners = square(1.0).corners(20.0);
        assert_eq!(corners.len(), 4);
        assert!(corners.iter().all(|c| (c.turn - 1.57).abs() < 0.1 && ((c.at + 50.0) % 100.0 - 50.0).abs() < 1.0));
    }

    #[test]
    fn half_the_size_makes_twice_the_length() {
        let curve = square(0.5);
        assert!((curve.length() - 800.0).abs() < 1e-6);
        assert!(curve.at(curve.address(150.0)).plain.distance(Point::new(100.0, 50.0)) < 1e-6);
    }
}
