//! Strokes seen as one thing.

use crate::drawing::ink::{Colour, colour_distance};
use crate::drawing::mark::Mark;
use crate::drawing::{stroke::Figure, stroke::Stroke};
use crate::geometry::{
    angle_between_axes, body::Body, directions, oriented_box::OrientedBox, polyline::Polyline, stats,
};
use kurbo::{Affine, Point, Rect, Vec2};
use std::sync::Arc;

/// Lines whose directions agree this well lie side by side.
const BUNDLE: f64 = 0.8;
/// The least elongation of a stroke that is one flick of the pen, and the most that it is longer than a plain arc.
const FLICK_ELONGATION: f64 = 0.7;
const FLICK_DETOUR: f64 = 1.05;

/// What part an element plays in its example.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Kind {
    /// A whole thing that can be placed anywhere.
    Motif,
    /// What the frame left of a motif. It counts for spacing, but is never drawn alone.
    Fragment,
    /// A line or band that runs across the example, or is part of a net.
    Line,
}

#[derive(Debug, Clone)]
pub struct Element {
    pub kind: Kind,
    pub centre: Point,
    /// The strokes, with the centre at the origin.
    pub figure: Arc<Figure>,
    /// The room it takes, with the centre at the origin.
    pub body: Arc<Body>,
    /// Its box, pen included, with the centre at the origin.
    pub shape: OrientedBox,
    /// The mean direction of its lines, at twice their angle. Its length is how well they agree, from 0 to 1.
    pub slant: Vec2,
    pub colour: Colour,
    pub ink_area: f64,
    /// The length of its lines, with a quarter of the outline of each filled shape.
    pub skeleton: f64,
    /// Paper between it and its nearest neighbour; zero or less if they touch.
    pub clearance: f64,
    /// From its centre to the nearest centre.
    pub nearest: f64,
}

impl Element {
    /// An element of strokes in page space, as yet without neighbours.
    pub fn new(strokes: &[Stroke], kind: Kind) -> Self {
        let mut lines: Vec<Vec<Polyline>> = strokes.iter().map(Stroke::lines).collect();
        let length = |(stroke, lines): (&Stroke, &Vec<Polyline>)| {
            lines.iter().map(Polyline::length).sum::<f64>() * if stroke.is_filled() { 0.25 } else { 1.0 }
        };
        let skeleton = strokes.iter().zip(&lines).map(length).sum();
        let areas: Vec<f64> = strokes.iter().zip(&lines).map(|(stroke, lines)| stroke.ink_area_of(lines)).collect();
        let pen = strokes.iter().map(Stroke::width).fold(0.0, f64::max);
        let all = lines.concat();
        let slant = directions::slant(&all);
        let mut shape = OrientedBox::of_lines(&all);
        // The principal axis of a square bundle of strokes lies anyhow.
        if all.len() > 1 && slant.length() > BUNDLE {
            let points: Vec<Point> = all.into_iter().flat_map(|line| line.points).collect();
            shape = shape.or_square_to(&points, slant.angle() / 2.0);
        }
        let shape = shape.padded(pen / 2.0);
        let centre = shape.centre.to_vec2();
        let figure = Figure::new(strokes.iter().map(|stroke| stroke.transformed(Affine::translate(-centre))).collect());
        lines.iter_mut().flatten().flat_map(|line| &mut line.points).for_each(|point| *point -= centre);
        let bodies = figure.strokes.iter().zip(&lines).map(|(stroke, lines)| stroke.body_of(lines));
        let body = Arc::new(Body::merged(bodies));
        let largest = stats::cheapest(0..strokes.len(), |&k| -areas[k]);
        Self {
            kind,
            centre: shape.centre,
            body,
            figure,
            shape: OrientedBox { centre: Point::ZERO, ..shape },
            slant,
            colour: largest.map_or([0; 3], |k| strokes[k].ink.colour()),
            ink_area: areas.iter().sum(),
            skeleton,
            clearance: f64::INFINITY,
            nearest: f64::INFINITY,
        }
    }

    /// With the distances to its neighbours that another has.
    pub fn spaced_as(self, other: &Element) -> Self {
        Self { clearance: other.clearance, nearest: other.nearest, ..self }
    }

    /// The width of its widest pen.
    pub fn pen(&self) -> f64 {
        self.figure.strokes.iter().map(Stroke::width).fold(0.0, f64::max)
    }

    /// From its own space to where it lies in the example.
    pub fn place(&self) -> Affine {
        Affine::translate(self.centre.to_vec2())
    }

    /// The element drawn with its centre at a point.
    pub fn mark(&self, at: Point) -> Mark {
        Mark::new(self.figure.clone(), Affine::translate(at.to_vec2()))
    }

    /// The strokes where they lie in the example.
    pub fn strokes(&self) -> impl Iterator<Item = Stroke> + '_ {
        self.figure.strokes.iter().map(|stroke| stroke.transformed(self.place()))
    }

    /// Round the ink, where it lies in the example.
    pub fn bounds(&self) -> Rect {
        self.figure.bounds + self.centre.to_vec2()
    }

    /// How far the ink reaches from the centre, at most.
    pub fn radius(&self) -> f64 {
        self.shape.radius()
    }

    /// Whether it is one flick of the pen: straight, or a plain arc.
    pub fn is_flick(&self) -> bool {
        let arc = self.shape.length * (1.0 + 8.0 / 3.0 * (1.0 - self.shape.elongation()).powi(2));
        self.shape.elongation() > FLICK_ELONGATION && self.skeleton < FLICK_DETOUR * arc
    }

    /// Whether both are long and point the same way.
    pub fn is_parallel_to(&self, other: &Element) -> bool {
        let (a, b) = (self.shape, other.shape);
        a.elongation().min(b.elongation()) > 0.7
            && angle_between_axes(a.angle, b.angle) < 0.3
            && self.kind == other.kind
    }

    /// How unlike two elements look: 0 for twins, about 1 for different things.
    pub fn unlikeness(&self, other: &Element) -> f64 {
        self.unlikeness_of_shape(other) + 3.0 * colour_distance(self.colour, other.colour)
    }

    /// The same, whatever their colours.
    pub fn unlikeness_of_shape(&self, other: &Element) -> f64 {
        let (a, b) = (self.shape, other.shape);
        let size = ((a.length - b.length).abs() + (a.width - b.width).abs()) / a.length.max(b.length).max(1e-9);
        let turn = angle_between_axes(a.angle, b.angle).sin() * a.elongation().min(b.elongation());
        // A square bundle of strokes has a direction that its box does not show.
        let turn = turn.max((self.slant - other.slant).length() / 2.0 * (1.0 - a.elongation().max(b.elongation())));
        let ink = (self.ink_area - other.ink_area).abs() / (self.ink_area + other.ink_area).max(1e-12);
        size + 2.0 * turn + 0.5 * ink
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::testing::line;

    #[test]
    fn square_bundles_are_unlike_if_their_strokes_run_different_ways() {
        let bundle = |data: &str| Element::new(&[line(data)], Kind::Motif);
        let level = bundle("M0 0h10M0 5h10M0 10h10");
        assert!(level.unlikeness(&bundle("M0 0v10M5 0v10M10 0v10")) > 1.0);
        assert!(level.unlikeness(&bundle("M0 0h10M0 4h10M0 10h10")) < 0.1);
    }
}
