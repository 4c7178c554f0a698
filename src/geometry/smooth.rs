//! Gaussian blurs of evenly sampled curves: the levels of a curve pyramid.

use super::polyline::Polyline;
use kurbo::{Point, Vec2};

/// The values blurred by about `sigma` samples, in time that does not depend on it.
///
/// An open row is continued along its trend, so that its ends neither shrink nor hold on to the last value.
pub fn blurred(values: &[Vec2], sigma: f64, closed: bool) -> Vec<Vec2> {
    let count = values.len();
    let radius = (sigma.round() as usize).min(count.saturating_sub(1) / 3);
    if radius == 0 {
        return values.to_vec();
    }
    let (pad, last) = (3 * radius, count - 1);
    let (first_trend, last_trend) = (trend(&values[..=pad]), trend(&values[last - pad..]));
    let before = |k: usize| if closed { values[count - k] } else { values[k] - first_trend * (2 * k) as f64 };
    let after = |k: usize| if closed { values[k - 1] } else { values[last - k] + last_trend * (2 * k) as f64 };
    let padded = (1..=pad).rev().map(before).chain(values.iter().copied()).chain((1..=pad).map(after));
    (0..3).fold(padded.collect(), |row: Vec<Vec2>, _| running_mean(&row, 2 * radius + 1))
}

/// As [`blurred`], for plain numbers.
pub fn blurred_numbers(values: &[f64], sigma: f64, closed: bool) -> Vec<f64> {
    let lifted: Vec<Vec2> = values.iter().map(|&value| Vec2::new(value, 0.0)).collect();
    blurred(&lifted, sigma, closed).iter().map(|value| value.x).collect()
}

/// A blurred copy of a line, point for point.
pub fn level(line: &Polyline, sigma: f64) -> Polyline {
    let values: Vec<Vec2> = line.points.iter().map(|point| point.to_vec2()).collect();
    Polyline {
        points: blurred(&values, sigma, line.closed).into_iter().map(Vec2::to_point).collect(),
        closed: line.closed,
    }
}

/// As [`level`], with what the blur took from wide bends put back (Tukey's twicing).
pub fn unshrunk(line: &Polyline, sigma: f64) -> Polyline {
    let once = level(line, sigma);
    let lost: Vec<Vec2> = line.points.iter().zip(&once.points).map(|(&own, &blurred)| own - blurred).collect();
    let points: Vec<Point> =
        once.points.iter().zip(blurred(&lost, sigma, line.closed)).map(|(&point, back)| point + back).collect();
    Polyline { points, closed: line.closed }
}

/// From 1 at no distance smoothly down to 0 at a distance of 1.
pub fn fade(distance: f64) -> f64 {
    let near = (1.0 - distance.abs()).max(0.0);
    near * near * (3.0 - 2.0 * near)
}

/// The least-squares change from one value to the next.
fn trend(values: &[Vec2]) -> Vec2 {
    let count = values.len() as f64;
    let moment = |sum, (k, &value): (usize, &Vec2)| sum + value * (k as f64 - (count - 1.0) / 2.0);
    values.iter().enumerate().fold(Vec2::ZERO, moment) * 12.0 / (count * (count * count - 1.0))
}

fn running_mean(values: &[Vec2], width: usize) -> Vec<Vec2> {
    let mut sum = values[..width - 1].iter().fold(Vec2::ZERO, |sum, &value| sum + value);
    let slide = |window: &[Vec2]| {
        let whole = sum + window[width - 1];
        sum = whole - window[0];
        whole / width as f64
    };
    values.windows(width).map(slide).collect()
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_blur_takes_the_wiggle_and_leaves_the_trend_to_the_ends() {
        let wiggly: Vec<f64> = (0..200).map(|k| f64::from(k) + if k % 2 == 0 { 3.0 } else { -3.0 }).collect();
        let smooth = blurred_numbers(&wiggly, 8.0, false);
        assert_eq!(smooth.len(), 200);
        assert!(smooth.iter().enumerate().all(|(k, value)| (value - k as f64).abs() < 0.05));
    }
}
