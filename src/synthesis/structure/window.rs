//! The example's frame, seen along a direction.

use crate::analysis::Example;
use crate::geometry::{bounds_of, polyline::Polyline, stats, union_of};
use kurbo::{Affine, Point, Rect, Vec2};

/// Lines within this many radians of one another share a direction. A guess.
pub const PARALLEL: f64 = 0.3;
/// A line that meets a side at a smaller sine than this runs along it, and is not ended by it.
const GRAZING: f64 = 0.1;

/// The paper's input space: the frame that the artist gave, or else the ink's own extent.
#[derive(Debug, Clone)]
pub struct Window {
    pub bounds: Rect,
    /// The outermost points in a fan of directions.
    outline: Polyline,
    /// That of a loose patch. A stated frame has no limit.
    area: f64,
}

impl Window {
    pub fn new(example: &Example) -> Self {
        if example.frame.stated {
            let outline = example.frame.region.rings().iter().flat_map(|ring| ring.points.clone()).collect();
            return Self { bounds: example.frame.bounds, outline: Polyline::ring(outline), area: f64::INFINITY };
        }
        let nodes =
            || example.elements.iter().flat_map(|e| e.body.nodes().map(|(p, radius)| (p + e.centre.to_vec2(), radius)));
        let outermost = |k: u8| {
            let direction = Vec2::from_angle(f64::from(k) * std::f64::consts::TAU / 32.0);
            stats::cheapest(nodes().map(|(p, radius)| p + direction * radius), |p| -p.to_vec2().dot(direction))
        };
        Self {
            bounds: union_of(example.elements.iter().map(|e| e.bounds())),
            outline: Polyline::ring((0..32).filter_map(outermost).collect()),
            area: example.frame.area(),
        }
    }

    pub fn side(&self) -> f64 {
        self.bounds.size().max_side()
    }

    /// How far a point lies from the outline.
    pub fn depth(&self, point: Point) -> f64 {
        self.outline.distance(point)
    }

    pub fn view(&self, angle: f64) -> View {
        let to_local = Affine::rotate(-angle);
        View {
            angle,
            to_local,
            extent: bounds_of(self.outline.points.iter().map(|&p| to_local * p)),
            area: self.area,
            page: Some(self.bounds),
        }
    }
}

/// A window in a direction's own space.
#[derive(Debug, Clone, Copy)]
pub struct View {
    pub angle: f64,
    pub to_local: Affine,
    pub extent: Rect,
    /// The window's.
    pub area: f64,
    /// The window on the page, whose corners cut slanted lines short.
    page: Option<Rect>,
}

impl View {
    pub fn to_page(self) -> Affine {
        Affine::rotate(self.angle)
    }

    /// The view with another's extent along the direction, and `taller` px more across it.
    pub fn as_long_as(&self, other: &View, taller: f64) -> Self {
        let extent = Rect::new(other.extent.x0, self.extent.y0, other.extent.x1, self.extent.y1 + taller);
        Self { extent, area: f64::INFINITY, page: None, ..*self }
    }

    /// The same extent, along a direction that is turned by `turn`.
    pub fn turned(&self, turn: f64) -> Self {
        let angle = self.angle + turn;
        Self { angle, to_local: Affine::rotate(-angle), page: None, ..*self }
    }

    /// Where a line along the direction, at this height, enters and leaves the window.
    pub fn chord(&self, y: f64) -> [f64; 2] {
        let (origin, axis) = (self.to_page() * Point::new(0.0, y), Vec2::from_angle(self.angle));
        let [mut from, mut to] = [self.extent.x0, self.extent.x1];
        let Some(page) = self.page else { return [from, to] };
        for (start, step, low, high) in [(origin.x, axis.x, page.x0, page.x1), (origin.y, axis.y, page.y0, page.y1)] {
            if step.abs() > GRAZING {
                let (a, b) = ((low - start) / step, (high - start) / step);
                (from, to) = (from.max(a.min(b)), to.min(a.max(b)));
            }
        }
        [from, to.max(from)]
    }
}
