//! Small examples for the unit tests.

use crate::analysis::{Example, Sketch};
use crate::drawing::{ink::Ink, stroke::Stroke};
use kurbo::{BezPath, Circle, Point, Shape};

/// A black line half a px wide, from path data.
pub fn line(data: &str) -> Stroke {
    Stroke::new(BezPath::from_svg(data).unwrap(), Ink::line([0; 3], 0.5))
}

pub fn dot(centre: Point, radius: f64) -> Stroke {
    Stroke::new(Circle::new(centre, radius).to_path(1e-3), Ink::filled([0; 3]))
}

/// A stroke at the middle of each cell of a square grid.
pub fn lattice(columns: u32, rows: u32, pitch: f64, draw: impl Fn(Point) -> Stroke) -> Vec<Stroke> {
    let middle = |k: u32| (f64::from(k) + 0.5) * pitch;
    (0..columns * rows).map(|k| draw(Point::new(middle(k % columns), middle(k / columns)))).collect()
}

pub fn sketch(strokes: &[Stroke]) -> Sketch {
    Sketch::new(strokes, None, None)
}

pub fn example(strokes: &[Stroke]) -> Example {
    Example::new(&sketch(strokes), None)
}
