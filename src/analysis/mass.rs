//! A mass of leaves or scales: solid motifs that hide all the paper.

use super::{Example, element::Element, element::Kind};
use crate::drawing::stroke::Stroke;
use crate::geometry::stats;
use kurbo::{Point, Rect};

/// The share of an example's middle that may be bare, for it to be meant to show no paper.
const BARE: f64 = 0.01;
/// Places that are looked at. More find finer chinks.
const LOOKS: u32 = 800;
/// The steps from one place to the next, as shares of the frame. Places on a grid could all miss the chinks of a
/// lattice; these, the reciprocals of the plastic number and of its square, make no rows.
const STEPS: [f64; 2] = [0.754_877_666, 0.569_840_291];
/// A place this near to a motif, in px, is under it.
pub const TOUCH: f64 = 1e-6;

pub fn is_solid(element: &Element) -> bool {
    element.kind == Kind::Motif && element.figure.strokes.iter().any(Stroke::is_filled)
}

impl Example {
    /// Whether its motifs hide all the paper, away from its edge.
    pub fn is_opaque(&self) -> bool {
        let (frame, solids) = (&self.frame, || self.elements.iter().filter(|own| is_solid(own)));
        if solids().map(|solid| solid.ink_area).sum::<f64>() < frame.area() {
            return false;
        }
        let (Rect { x0, y0, x1, y1 }, width) = (frame.bounds, stats::median(solids().map(|solid| solid.shape.width)));
        let place =
            |k: f64| Point::new(x0 + (x1 - x0) * (k * STEPS[0]).fract(), y0 + (y1 - y0) * (k * STEPS[1]).fract());
        let inner = (0..LOOKS).map(|k| place(k.into())).filter(|&at| frame.region.depth(at, width) >= width);
        let is_hidden =
            |at: Point| solids().any(|solid| solid.body.distance_within(at - solid.centre.to_vec2(), TOUCH) < TOUCH);
        stats::mean(inner.map(|at| f64::from(is_hidden(at)))) >= 1.0 - BARE
    }
}

#[cfg(test)]
mod tests {
    use crate::testing::{dot, example, lattice};

    #[test]
    fn discs_that_overlap_are_no_mass_until_their_chinks_close() {
        let is_opaque = |radius: f64| example(&lattice(8, 8, 10.0, |p| dot(p, radius))).is_opaque();
        assert_eq!([4.0, 6.2, 8.0].map(is_opaque), [false, false, true]);
    }
}
