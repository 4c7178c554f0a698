//! One of the example's marks, and the paper that it really covers.

use crate::drawing::mark::Mark;
use crate::drawing::{ink::Colour, ink::Ink, ink::Paint, ink::colour_distance};
use crate::drawing::{stroke::Figure, stroke::Stroke};
use crate::geometry::region::Region;
use kurbo::{Affine, Line, Point, Shape};
use std::sync::Arc;

pub const WHITE: Colour = [255; 3];
/// A blot fills at least this share of the square round it.
const COMPACT: f64 = 0.25;
/// A disc's rim comes no nearer to its centre than this share of its radius.
const ROUND: f64 = 0.96;
/// A line that is no longer than this many times its width is a dot.
const TAP: f64 = 1.3;

/// Whether a colour passes for paper.
pub fn is_white(colour: Colour) -> bool {
    colour_distance(colour, WHITE) < 0.06
}

/// The diameter of a disc.
pub fn diameter_of(area: f64) -> f64 {
    (area / std::f64::consts::FRAC_PI_4).sqrt()
}

#[derive(Debug, Clone)]
pub struct Dot {
    /// With its centre at the origin.
    pub figure: Arc<Figure>,
    pub cover: Arc<Region>,
    pub area: f64,
    /// Whether it is a blot of ink, rather than a ring or a long dash.
    pub is_compact: bool,
    /// Whether it is a disc.
    pub is_round: bool,
}

impl Dot {
    /// `None` for a figure that covers nothing. A white fill inside a pen's line is paper.
    pub fn new(figure: &Arc<Figure>) -> Option<Self> {
        let inked = |stroke: &Stroke| match (&stroke.ink.fill, &stroke.ink.pen) {
            (Some(fill), Some(pen)) if is_white(fill.colour) && !is_white(pen.paint.colour) => {
                stroke.with_ink(|ink| ink.fill = None).covered()
            }
            _ => stroke.covered(),
        };
        let cover = Region::union_of(figure.strokes.iter().map(inked));
        let area = cover.area();
        let is_compact = cover.contains(Point::ZERO) && area > COMPACT * figure.bounds.size().max_side().powi(2);
        let is_round = is_compact && cover.depth(Point::ZERO, diameter_of(area)) > 0.5 * ROUND * diameter_of(area);
        (area > 0.0).then(|| Self { figure: figure.clone(), cover: Arc::new(cover), area, is_compact, is_round })
    }

    /// The same shape in white.
    pub fn whitened(&self) -> Self {
        let white = |stroke: &Stroke| {
            stroke.with_ink(|ink| {
                let paints = ink.fill.iter_mut().chain(ink.pen.iter_mut().map(|pen| &mut pen.paint));
                paints.for_each(|paint| *paint = Paint::solid(WHITE));
            })
        };
        Self { figure: Figure::new(self.figure.strokes.iter().map(white).collect()), ..self.clone() }
    }

    /// One touch of a pen of this width, in the dot's colour. A mark made of lines is already one that a pen can draw.
    pub fn tapped(&self, width: f64) -> Self {
        let is_line = |stroke: &Stroke| !stroke.is_filled() && stroke.bounds().size().max_side() > TAP * stroke.width();
        let Some(blot) = self.figure.strokes.iter().find(|stroke| !is_line(stroke)) else { return self.clone() };
        let tap = Line::new(Point::ZERO, (0.02 * width, 0.0)).to_path(1.0);
        let figure = Figure::new(vec![Stroke::new(tap, Ink::line(blot.ink.colour(), width))]);
        Self::new(&figure).unwrap_or_else(|| self.clone())
    }
}

/// A dot on the picture.
#[derive(Clone, Copy)]
pub struct Placed<'d> {
    pub dot: &'d Dot,
    pub at: Point,
    /// A factor on the dot's own size.
    pub size: f64,
}

impl Placed<'_> {
    pub fn place(&self) -> Affine {
        Affine::new([self.size, 0.0, 0.0, self.size, self.at.x, self.at.y])
    }

    pub fn mark(&self) -> Mark {
        Mark::new(self.dot.figure.clone(), self.place())
    }

    /// That of a disc with the same area.
    pub fn radius(&self) -> f64 {
        0.5 * self.size * diameter_of(self.dot.area)
    }
}
