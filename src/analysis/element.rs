//! Strokes seen as one thing.

use crate::drawing::ink::Colour;
use crate::drawing::mark::Mark;
use crate::drawing::{stroke::Figure, stroke::Stroke};
use crate::geometry::{angle_between_axes, body::Body, oriented_box::OrientedBox, polyline::Polyline, stats};
use kurbo::{Affine, Point, Rect};
use std::sync::Arc;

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
    pub colour: Colour,
    pub ink_area: f64,
    /// Paper between it and its nearest neighbour; zero or less if they touch.
    pub clearance: f64,
    /// From its centre to the nearest centre.
    pub nearest: f64,
    /// For a long element, the paper to keep from a parallel one that lies alongside.
    pub flank: f64,
    /// For a roundish element, from its centre to that of the nearest one of its size; otherwise zero.
    pub peer: f64,
}

impl Element {
    /// An element of strokes in page space, as yet without neighbours.
    pub fn new(strokes: &[Stroke], kind: Kind) -> Self {
        let lines: Vec<Polyline> = strokes.iter().flat_map(Stroke::lines).collect();
        let pen = strokes.iter().map(Stroke::width).fold(0.0, f64::max);
        let shape = OrientedBox::of_lines(&lines).padded(pen / 2.0);
        let figure =
            Figure::new(strokes.iter().map(|s| s.transformed(Affine::translate(-shape.centre.to_vec2()))).collect());
        let areas: Vec<f64> = strokes.iter().map(Stroke::ink_area).collect();
        let largest = stats::cheapest(0..strokes.len(), |&k| -areas[k]);
        Self {
            kind,
            centre: shape.centre,
            body: Arc::new(figure.body()),
            figure,
            shape: OrientedBox { centre: Point::ZERO, ..shape },
            colour: largest.map_or([0; 3], |k| strokes[k].ink.colour()),
            ink_area: areas.iter().sum(),
            clearance: f64::INFINITY,
            nearest: f64::INFINITY,
            flank: 0.0,
            peer: 0.0,
        }
    }

    /// A long stroke's outline as elements about `length` px long, which are quicker to measure against than the whole.
    pub fn stretches(stroke: &Stroke, length: f64) -> Vec<Self> {
        let mut stretches = Vec::new();
        for line in stroke.lines() {
            for part in line.simplified(length / 100.0).subdivided(length / 2.0).stretches(3) {
                let (bounds, centre) = (part.bounds(), part.bounds().center());
                let body =
                    Body::new(&[part], stroke.width() / 2.0, false).transformed(Affine::translate(-centre.to_vec2()));
                let shape = OrientedBox { length: bounds.width(), width: bounds.height(), ..OrientedBox::default() };
                let (figure, colour) = (Figure::new(Vec::new()), stroke.ink.colour());
                stretches.push(Self {
                    kind: Kind::Line,
                    centre,
                    figure,
                    body: body.into(),
                    shape,
                    colour,
                    ink_area: 0.0,
                    clearance: 0.0,
                    nearest: f64::INFINITY,
                    flank: 0.0,
                    peer: 0.0,
                });
            }
        }
        stretches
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
        (self.shape.length.powi(2) + self.shape.width.powi(2)).sqrt() / 2.0
    }

    /// Whether both are long and point the same way.
    pub fn is_parallel_to(&self, other: &Element) -> bool {
        let (a, b) = (self.shape, other.shape);
        a.elongation().min(b.elongation()) > 0.7
            && angle_between_axes(a.angle, b.angle) < 0.3
            && self.kind == other.kind
    }

    /// Whether both are roundish and of about one size.
    pub fn is_peer_of(&self, other: &Element) -> bool {
        let (a, b) = (self.shape, other.shape);
        a.elongation().max(b.elongation()) < 0.6
            && a.length.max(b.length) < 1.8 * a.length.min(b.length)
            && self.kind == other.kind
    }

    /// How unlike two elements look: 0 for twins, about 1 for different things.
    pub fn unlikeness(&self, other: &Element) -> f64 {
        let (a, b) = (self.shape, other.shape);
        let size = ((a.length - b.length).abs() + (a.width - b.width).abs()) / a.length.max(b.length).max(1e-9);
        let turn = angle_between_axes(a.angle, b.angle).sin() * a.elongation().min(b.elongation());
        let ink = (self.ink_area - other.ink_area).abs() / (self.ink_area + other.ink_area).max(1e-12);
        size + 2.0 * turn + 0.5 * ink + 3.0 * crate::drawing::ink::colour_distance(self.colour, other.colour)
    }
}
