//! Whether two pairs of elements look related in the same way.
//!
//! Barla et al. 2006, "Stroke Pattern Analysis and Synthesis", section 4.2.

use crate::analysis::element::Element;
use crate::drawing::ink::colour_distance;
use crate::geometry::angle_between_axes;
use kurbo::Vec2;

// The paper's thresholds. Lengths are shares of the example's mean element length.
const SHAPE: f64 = 0.1;
const PARALLELISM: f64 = std::f64::consts::PI / 20.0;
const OVERLAP: f64 = 1.5;
const SUPERIMPOSITION: f64 = 0.1;
const COLOUR: f64 = 0.15;

/// What the tests need of an element.
#[derive(Clone, Copy)]
pub struct Look {
    length: f64,
    width: f64,
    angle: f64,
    axis: Vec2,
    is_line: bool,
    colour: [u8; 3],
}

impl Look {
    pub fn of(element: &Element) -> Self {
        let shape = element.shape;
        Self {
            length: shape.length,
            width: shape.width,
            angle: shape.angle,
            axis: shape.axis(),
            is_line: shape.elongation() > 0.4,
            colour: element.colour,
        }
    }
}

/// How far a neighbour on the target is from passing for one in the example: under 1 if it passes.
///
/// Each neighbour comes with the way to it, on the page, from the `centre` that is being tried.
/// The paper's rule is colour and (shape or (parallelism and overlap and superimposition)).
pub fn mismatch(
    centre: &Look,
    (ours, to_ours): (&Look, Vec2),
    (theirs, to_theirs): (&Look, Vec2),
    mean_length: f64,
) -> f64 {
    let colour = if ours.colour == theirs.colour { 0.0 } else { colour_distance(ours.colour, theirs.colour) / COLOUR };
    let turn = if ours.is_line && theirs.is_line { angle_between_axes(ours.angle, theirs.angle) } else { 0.0 };
    // The Hausdorff distance between the two boxes, laid centre on centre.
    let hausdorff = ((ours.length - theirs.length).abs().hypot((ours.width - theirs.width).abs())
        + turn * ours.length.min(theirs.length))
        / 2.0;
    let shape = hausdorff / (SHAPE * mean_length);
    let overlap = |other: &Look, way: Vec2| 2.0 * centre.axis.dot(way).abs() / (centre.length + other.length);
    let arrangement = if centre.is_line && ours.is_line && theirs.is_line {
        let superimposition = (centre.axis.cross(to_ours).abs() - centre.axis.cross(to_theirs).abs()).abs()
            / (SUPERIMPOSITION * mean_length);
        (turn / PARALLELISM)
            .max((overlap(ours, to_ours) - overlap(theirs, to_theirs)).abs() / OVERLAP)
            .max(superimposition)
    } else {
        f64::INFINITY
    };
    colour.max(shape.min(arrangement))
}
