//! The plain curve A under an example A', and which of their points correspond.

use crate::geometry::{centroid, foot, polyline::Polyline, smooth, spine::Spine, stats};
use kurbo::{Point, Vec2};
use std::f64::consts::PI;

/// Points at which a line is looked at as a whole.
const SURVEY: f64 = 2048.0;
/// Places on the plain curve that a point can be matched with.
const PLACES: usize = 768;
/// The wiggle is gone once blurring further shortens the line by this share of the most that it did. A guess.
const SETTLED: f64 = 0.15;
/// The most that a plain curve turns, both ways together. A guess.
const PLAIN_TURNING: f64 = 2.6 * PI;

/// A line at evenly spaced points.
pub fn survey(spine: &Spine) -> Polyline {
    spine.resampled(spine.length() / SURVEY)
}

/// How much longer a surveyed line is under a blur than under twice that blur: its detail at that scale.
pub fn loss(line: &Polyline, sigma: f64) -> f64 {
    smooth::level(line, sigma).length() / smooth::level(line, 2.0 * sigma).length() - 1.0
}

/// The first level of a surveyed line's pyramid that has lost the wiggle.
pub fn smoothed(line: &Polyline) -> Polyline {
    let widest = SURVEY / if line.closed { 12.0 } else { 4.5 };
    let (mut sigma, mut most) = (2.0, 0.0_f64);
    while 3.5 * sigma < widest {
        let loss = loss(line, sigma);
        most = most.max(loss);
        if loss < SETTLED * most && smooth::level(line, sigma).turning() < PLAIN_TURNING {
            break;
        }
        sigma *= 1.26;
    }
    smooth::unshrunk(line, (3.5 * sigma).min(widest))
}

/// A drawn plain curve, running the same way as the surveyed `line` and moved onto it if it was drawn aside.
pub fn laid_under(plain: &Spine, line: &Polyline) -> Polyline {
    let mut plain = survey(plain);
    let shift = centroid(line.points.iter().copied()) - centroid(plain.points.iter().copied());
    let farthest = line.points.iter().step_by(16).map(|&point| plain.distance(point - shift)).fold(0.0, f64::max);
    if shift.length() > 1.5 * farthest {
        let shift = settled(shift, &plain, line);
        plain.points.iter_mut().for_each(|point| *point += shift);
    }
    let start = line.points[0];
    if plain.closed {
        if plain.area() * line.area() < 0.0 {
            plain.points.reverse();
        }
        let nearest = stats::cheapest(0..plain.points.len(), |&k| plain.points[k].distance(start));
        plain.points.rotate_left(nearest.unwrap_or(0));
    } else if start.distance(plain.end()) + line.end().distance(plain.points[0])
        < start.distance(plain.points[0]) + line.end().distance(plain.end())
    {
        plain.points.reverse();
    }
    plain
}

/// A shift of `plain` onto `line`, improved by nearest points so that a flourish does not pull it aside.
fn settled(shift: Vec2, plain: &Polyline, line: &Polyline) -> Vec2 {
    let plain = plain.simplified(1e-4 * plain.length());
    (0..12).fold(shift, |shift, _| {
        let gap = |&point: &Point| {
            stats::cheapest(plain.segments().map(|s| point - shift - foot(s, point - shift)), |gap| gap.hypot2())
        };
        let gaps: Vec<Vec2> = line.points.iter().step_by(8).filter_map(gap).collect();
        let most = stats::quantile(gaps.iter().map(|gap| gap.hypot2()), 0.75);
        shift + centroid(gaps.iter().filter(|gap| gap.hypot2() <= most).map(|gap| gap.to_point())).to_vec2()
    })
}

/// For each point, a distance along `plain` that never falls, with the least sum of squared gaps: time warping.
pub fn correspondence(points: &[Point], plain: &Spine) -> Vec<f64> {
    let step = plain.length() / (PLACES - 1) as f64;
    let places: Vec<Point> = (0..PLACES).map(|k| plain.at(k as f64 * step)).collect();
    let mut costs = vec![0.0; PLACES];
    let mut came_from = Vec::with_capacity(points.len() * PLACES);
    for point in points {
        let mut best = (f64::INFINITY, 0);
        for (k, cost) in costs.iter_mut().enumerate() {
            if *cost < best.0 {
                best = (*cost, k as u16);
            }
            *cost = best.0 + point.distance_squared(places[k]);
            came_from.push(best.1);
        }
    }
    let mut place = stats::cheapest(0..PLACES, |&k| costs[k]).unwrap_or(0);
    let mut along = vec![0.0; points.len()];
    for (k, row) in came_from.chunks(PLACES).enumerate().rev() {
        along[k] = place as f64 * step;
        place = row[place].into();
    }
    along
}

/// How often a line swings from one side of its mean to the other and back, ignoring tremors on the way.
pub fn swings(offsets: &[Vec2]) -> f64 {
    let raw = offsets.iter().map(|offset| offset.y);
    // One large flourish must not make tremors of all the rest.
    let middle = stats::median(raw.clone());
    let most = (4.0 * stats::median(raw.clone().map(|y| (y - middle).abs()))).max(0.2 * stats::deviation(raw.clone()));
    let across = raw.map(|y| (y - middle).max(-most).min(most));
    let (mean, margin) = (stats::mean(across.clone()), 0.35 * stats::deviation(across.clone()));
    let mut sides: Vec<bool> = across.filter(|y| (y - mean).abs() > margin).map(|y| y > mean).collect();
    sides.dedup();
    (sides.len() as f64 - 1.0) / 2.0
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_base_of_a_wave_on_an_arc_is_the_arc() {
        let point = |t: f64| (Vec2::from_angle(t) * (100.0 + 5.0 * (40.0 * t).sin())).to_point();
        let wave = Polyline::open((0..900).map(|k| point(f64::from(k) / 400.0)).collect());
        let base = smoothed(&survey(&Spine::new(&wave).unwrap()));
        assert!(base.points[200..1850].iter().all(|point| (point.to_vec2().length() - 100.0).abs() < 1.0));
    }

    #[test]
    fn correspondence_waits_while_a_loop_runs_back() {
        let plain = Spine::new(&Polyline::open(vec![Point::ZERO, Point::new(10.0, 0.0)])).unwrap();
        let along = correspondence(&[1.0, 6.0, 4.0, 9.0].map(|x| Point::new(x, 1.0)), &plain);
        assert!(along.iter().zip([1.0, 5.0, 5.0, 9.0]).all(|(found, expected)| (found - expected).abs() < 0.02));
    }
}
