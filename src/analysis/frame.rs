//! The area that an example is a sample of.

use crate::geometry::{region::Region, torus};
use kurbo::{Affine, Point, Rect, Vec2};

#[derive(Debug, Clone)]
pub struct Frame {
    pub region: Region,
    pub bounds: Rect,
    /// Whether the artist drew it, as a rectangle, a clip or a page.
    pub stated: bool,
    /// Whether the example is one tile, so that what leaves at one side comes in at the other.
    pub seamless: bool,
}

impl Frame {
    pub fn new(region: Region, stated: bool) -> Self {
        Self { bounds: region.bounds(), region, stated, seamless: false }
    }

    pub fn area(&self) -> f64 {
        self.region.area()
    }

    pub fn is_rectangle(&self) -> bool {
        self.area() > 0.999 * self.bounds.area()
    }

    pub fn transformed(&self, transform: Affine) -> Self {
        Self { seamless: self.seamless, ..Self::new(self.region.transformed(transform), self.stated) }
    }

    /// No shift, then for a seamless tile the shifts to its eight neighbours.
    pub fn shifts(&self) -> Vec<Vec2> {
        if self.seamless { torus::shifts(self.bounds) } else { vec![Vec2::ZERO] }
    }

    /// The same point of a seamless tile, inside the frame.
    pub fn wrapped(&self, point: Point) -> Point {
        if self.seamless { torus::wrapped(self.bounds, point) } else { point }
    }
}
