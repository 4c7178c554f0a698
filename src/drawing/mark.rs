//! What every method returns.

use crate::drawing::{stroke::Figure, stroke::Stroke};

use kurbo::{Affine, Point, Rect};
use std::sync::Arc;

/// One thing drawn. Marks that share a figure can be written as clones.
#[derive(Debug, Clone)]
pub struct Mark {
    pub figure: Arc<Figure>,
    /// From the figure's space to the page. It scales pens too.
    pub place: Affine,
    /// Whether it is a line that runs on, to be cut at an edge rather than left out.
    pub runs_on: bool,
}

impl Mark {
    pub fn new(figure: Arc<Figure>, place: Affine) -> Self {
        Self { figure, place, runs_on: false }
    }

    /// New strokes, given in page space.
    pub fn drawn(strokes: Vec<Stroke>) -> Self {
        Self::new(Figure::new(strokes), Affine::IDENTITY)
    }

    /// A new line that runs on, given in page space.
    pub fn line(stroke: Stroke) -> Self {
        Self { runs_on: true, ..Self::drawn(vec![stroke]) }
    }

    /// The strokes in page space.
    pub fn strokes(&self) -> impl Iterator<Item = Stroke> + '_ {
        self.figure.strokes.iter().map(|stroke| stroke.transformed(self.place))
    }

    /// Round the ink; loosely, if the mark is turned.
    pub fn bounds(&self) -> Rect {
        self.place.transform_rect_bbox(self.figure.bounds)
    }

    pub fn centre(&self) -> Point {
        self.place * self.figure.bounds.center()
    }

    /// The mark moved on the page.
    pub fn transformed(mut self, transform: Affine) -> Self {
        self.place = transform * self.place;
        self
    }
}
