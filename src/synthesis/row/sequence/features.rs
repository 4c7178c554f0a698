//! Marks as vectors of one dimension, in which no document unit is left.

use crate::geometry::stats;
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

/// For each bead: the gap before it, then its shape, sideways offset, weight and colour.
///
/// Each of the five is divided by its spread in the example, or by the least difference that is seen if that is more.
pub fn vectors(row: &Row) -> Vec<Vec<f64>> {
    let size = row.size();
    let mut vectors = vec![Vec::new(); row.beads.len()];
    let mut add = |least: f64, measure: &dyn Fn(&Bead) -> Vec<f64>| {
        let values: Vec<Vec<f64>> = row.beads.iter().map(measure).collect();
        let variance = (0..values[0].len()).map(|k| stats::deviation(values.iter().map(|v| v[k])).powi(2));
        let unit = variance.sum::<f64>().sqrt().max(least);
        vectors.iter_mut().zip(values).for_each(|(vector, values)| vector.extend(values.iter().map(|v| v / unit)));
    };
    add(GAP * row.pitch, &|bead| vec![bead.gap]);
    add(SHAPE * size, &shape);
    add(OFFSET * size, &|bead| vec![bead.element.centre.y]);
    add(WEIGHT, &weight);
    add(COLOUR, &|bead| bead.element.colour.map(|channel| f64::from(channel) / 255.0 / 3.0_f64.sqrt()).to_vec());
    vectors
}

fn shape(bead: &Bead) -> Vec<f64> {
    let bones = &bead.element.body.bones;
    let ends = || bones.iter().flat_map(|bone| [(bone.line.p0, bone.radius), (bone.line.p1, bone.radius)]);
    let middle = crate::geometry::bounds_of(ends().map(|end| end.0)).center();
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

/// The squared distance between every two vectors.
pub fn squared_distances(vectors: &[Vec<f64>]) -> Vec<Vec<f64>> {
    let between = |a: &[f64], b: &[f64]| a.iter().zip(b).map(|(a, b)| (a - b) * (a - b)).sum();
    vectors.iter().map(|a| vectors.iter().map(|b| between(a, b)).collect()).collect()
}
