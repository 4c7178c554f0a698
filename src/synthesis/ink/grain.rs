//! Which way a photo runs: its structure tensor, smoothed at two scales (Bigun and Granlund 1987).

use crate::geometry::{directions::Directions, directions::doubled, field::Field};
use kurbo::Vec2;
use rayon::prelude::*;

/// The blur before gradients are taken, in pens. More ignores finer grain.
const FINE: f64 = 3.0;
/// The side of the flow's cells, in pens.
const CELL: f64 = 3.0;
/// The blurs of the tensor, in pens: one that hugs edges, and one that carries them into the gaps, with its weight.
const NEAR: f64 = 10.0;
const FAR: f64 = 40.0;
const FAR_WEIGHT: f64 = 0.7;
/// A slope of tone, for each pen, below which the picture has no direction. More gives a calmer drawing.
const CALM: f64 = 0.0009;
/// The slope at which strokes have given up half of their own slant.
const HALF_PULL: f64 = 0.001;

/// The flow along a tone's edges, which is `calm` where it has none; and from 0 to 1, how marked the flow is.
pub fn grain(tone: &Field, pen: f64, calm: Vec2) -> (Directions, Field) {
    let smooth = Field::sampled(tone.bounds(), CELL * pen, |p| tone.at(p)).blurred(FINE * pen);
    let (columns, last) = (smooth.columns, smooth.values.len() - 1);
    // Slopes count by their size and not its square, so that one hard edge does not rule all round it.
    let along = |k: usize| {
        let change =
            |before: usize, after: usize| f64::from(smooth.values[after] - smooth.values[before]) / (2.0 * CELL);
        let (start, up) = (k - k % columns, k.checked_sub(columns).unwrap_or(k));
        let across = change(k.saturating_sub(1).max(start), (k + 1).min(start + columns - 1));
        doubled(Vec2::new(-change(up, if k + columns > last { k } else { k + columns }), across))
    };
    let ways: Vec<Vec2> = (0..=last).into_par_iter().map(along).collect();
    let parts: [fn(Vec2) -> f64; 3] = [|way| way.x, |way| way.y, |way| way.hypot2().sqrt()];
    let raw = parts.map(|part| Field { values: ways.iter().map(|&way| part(way) as f32).collect(), ..smooth });
    let [mut across, mut down] = [(); 2].map(|()| Field { values: vec![0.0; last + 1], ..smooth });
    for (blur, weight) in [(NEAR, 1.0), (FAR, FAR_WEIGHT as f32)] {
        let blurred: Vec<Vec<f32>> = raw.par_iter().map(|part| part.clone().blurred(blur * pen).values).collect();
        for (k, (across, down)) in across.values.iter_mut().zip(&mut down.values).enumerate() {
            // Slopes that point all ways are noise, and count by how far they agree.
            let [x, y, size] = [0, 1, 2].map(|part| blurred[part][k]);
            let coherence = (x * x + y * y).sqrt() / size.max(1e-9);
            (*across, *down) = (*across + weight * coherence * x, *down + weight * coherence * y);
        }
    }
    let strengths = across.values.iter().zip(&down.values).map(|(x, y)| x.hypot(*y));
    let pull = Field { values: strengths.map(|slope| slope / (slope + HALF_PULL as f32)).collect(), ..across };
    let rest = doubled(calm) * CALM;
    across.values.iter_mut().for_each(|value| *value += rest.x as f32);
    down.values.iter_mut().for_each(|value| *value += rest.y as f32);
    (Directions::of_doubled([across, down], calm), pull)
}

#[cfg(test)]
mod tests {
    use super::*;
    use kurbo::{Point, Rect};

    #[test]
    fn strokes_go_round_a_disc_and_rest_far_from_it() {
        let (centre, calm) = (Point::new(100.0, 100.0), Vec2::from_angle(-0.8));
        let disc = Field::sampled(Rect::new(0.0, 0.0, 400.0, 200.0), 1.0, |p| f64::from(p.distance(centre) < 60.0));
        let (flow, pull) = grain(&disc, 1.0, calm);
        for spoke in (0..12).map(|k| Vec2::from_angle(f64::from(k) * 0.5)) {
            assert!(flow.as_drawn(centre + spoke * 60.0).dot(spoke).abs() < 0.1);
        }
        assert!(flow.as_drawn(Point::new(380.0, 100.0)).dot(calm) > 0.999);
        assert!(pull.at(Point::new(160.0, 100.0)) > 0.9 && pull.at(Point::new(380.0, 100.0)) < 0.05);
    }
}
