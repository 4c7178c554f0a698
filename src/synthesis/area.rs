//! What a method that fills is given to cover: a flat region, in the example's own space.

use super::form::Offer;
use crate::analysis::{Example, element::Element};
use crate::drawing::stroke::Stroke;
use crate::geometry::region::Region;
use kurbo::Point;

/// A region to cover. Marks may run past its edge, which is dealt with afterwards.
#[derive(Clone, Copy)]
pub struct Area<'a> {
    pub region: &'a Region,
    /// Motifs up to this length are kept only if they lie wholly inside, so a method does well to tuck them in.
    pub whole_up_to: f64,
    /// The example as it was drawn, if it lies on the region. Nothing is to be drawn over it.
    pub taken: Option<&'a Example>,
    /// The part that is left to do, if the rest has been drawn. Only methods that pack whole elements are given one.
    pub room: Option<&'a Room<'a>>,
}

/// A part of an area that is to be joined to what has been drawn round it.
pub struct Room<'r> {
    /// Where centres may go.
    pub allows: &'r (dyn Fn(Point) -> bool + Sync),
    /// The paper that must come out evenly covered: the part itself, and as far round it as its elements reach.
    pub watched: &'r Region,
    /// What has been drawn there and near by.
    pub kept: &'r [Offer],
}

impl<'a> Area<'a> {
    /// All of a region, up to and across its edge.
    pub fn open(region: &'a Region) -> Self {
        Self { region, whole_up_to: 0.0, taken: None, room: None }
    }

    pub fn keeps_whole(&self, element: &Element) -> bool {
        element.shape.length <= self.whole_up_to
    }

    /// Whether the example as it was drawn lies on a point.
    pub fn is_taken(&self, point: Point) -> bool {
        self.taken.is_some_and(|taken| taken.frame.bounds.contains(point) && taken.frame.region.contains(point))
    }

    /// The parts of a stroke that do not lie on the example.
    pub fn off_the_example(&self, stroke: Stroke) -> Vec<Stroke> {
        match self.taken {
            Some(taken) => stroke.cut(&taken.frame.region, false),
            None => vec![stroke],
        }
    }

    /// The part of it that is to be drawn now.
    pub fn due(&self) -> &Region {
        self.room.map_or(self.region, |room| room.watched)
    }

    /// Whether an element may have its centre on a point, as far as what is there already goes.
    pub fn allows(&self, point: Point) -> bool {
        !self.is_taken(point) && self.room.is_none_or(|room| (room.allows)(point))
    }

    /// Whether the result can carry on from the example, which lies here unchanged.
    pub fn carries_on(&self, example: &Example) -> bool {
        self.taken.is_some_and(|taken| std::ptr::eq(taken, example))
    }
}
