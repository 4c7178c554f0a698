//! Marks as vectors of one dimension, in which no document unit is left.

use crate::geometry::{bounds_of, stats};
use crate::synthesis::row::reading::{Bead, Row};
use kurbo::Vec2;

/// Directions in which a mark's reach is measured. Reach depends neither on its nodes nor on how it was drawn.
const DIRECTIONS: u32 = 12;

// The least differences that an eye takes as meant: shares of the usual gap, size and pen. Guesses.
const GAP: f64 = 0.25;
const SHAPE: f64 = 0.08;
const OFFSET: f64 = 0.25;
const WEIGHT: f64 = 0.25;
const COLOUR: f64 = 0.08;

/// One thing that is measured of every bead, as a vector for each.
pub type Feature = Vec<Vec<f64>>;

/// The gap before each bead, then its shape, sideways offset, weight and colour.
///
/// Each of the five is divided by its spread in the example, or by the least difference that is seen if that is more.
pub fn of_row(row: &Row) -> [Feature; 5] {
    let size = row.size();
    let feature = |least: f64, measure: fn(&Bead) -> Vec<f64>| {
        let values: Feature = row.beads.iter().map(measure).collect();
        let variance = (0..values[0].len()).map(|k| stats::deviation(values.iter().map(|v| v[k])).powi(2));
        let unit = variance.sum::<f64>().sqrt().max(least);
        values.iter().map(|vector| vector.iter().map(|v| v / unit).collect()).collect()
    };
    [
        feature(GAP * row.pitch, |bead| vec![bead.gap]),
        feature(SHAPE * size, shape),
        feature(OFFSET * size, |bead| vec![bead.element.centre.y]),
        feature(WEIGHT, weight),
        feature(COLOUR, |bead| bead.element.colour.map(|channel| f64::from(channel) / 255.0 / 3.0_f64.sqrt()).to_vec()),
    ]
}

/// The features side by side, each times its weight.
pub fn joined(features: &[Feature; 5], weights: [f64; 5]) -> Feature {
    let weighed = || features.iter().zip(weights).filter(|(_, weight)| *weight > 0.0);
    let vector =
        |k: usize| weighed().flat_map(|(feature, weight)| feature[k].iter().map(move |v| v * weight)).collect();
    (0..features[0].len()).map(vector).collect()
}

fn shape(bead: &Bead) -> Vec<f64> {
    let capsules = &bead.element.body.capsules;
    let ends =
        || capsules.iter().flat_map(|capsule| [(capsule.line.p0, capsule.radius), (capsule.line.p1, capsule.radius)]);
    let middle = bounds_of(ends().map(|end| end.0)).center();
    let reach = |k: u32| {
        let direction = Vec2::from_angle(std::f64::consts::TAU * f64::from(k) / f64::from(DIRECTIONS));
        ends().map(|(point, radius)| direction.dot(point - middle) + radius).fold(0.0, f64::max)
    };
    (0..DIRECTIONS).map(|k| reach(k) / f64::from(DIRECTIONS).sqrt()).collect()
}

/// The mean width of its ink, which tells a thick line from a thin one and a disc from a ring.
fn weight(bead: &Bead) -> Vec<f64> {
    vec![(bead.element.ink_area / bead.element.shape.length).max(1e-12).ln()]
}

pub fn squared_distance(a: &[f64], b: &[f64]) -> f64 {
    a.iter().zip(b).map(|(a, b)| (a - b) * (a - b)).sum()
}

/// The squared distance between every two vectors.
pub fn squared_distances(vectors: &[Vec<f64>]) -> Vec<Vec<f64>> {
    vectors.iter().map(|a| vectors.iter().map(|b| squared_distance(a, b)).collect()).collect()
}
