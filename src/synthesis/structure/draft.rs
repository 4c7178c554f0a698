//! What has been drawn, before shapes are moved clear of one another.

use crate::drawing::stroke::Stroke;
use kurbo::{Affine, Point, Vec2};

#[derive(Clone, Default)]
pub struct Draft {
    pub lines: Vec<Stroke>,
    pub shapes: Vec<Spot>,
}

impl Draft {
    pub fn append(&mut self, other: Self) {
        self.lines.extend(other.lines);
        self.shapes.extend(other.shapes);
    }
}

/// Where a shape is wanted.
#[derive(Debug, Clone, Copy)]
pub struct Spot {
    pub shape: usize,
    pub at: Point,
    /// About its centre.
    pub turn: Affine,
    /// Half the sides of its displacement area.
    pub room: [Vec2; 2],
}

impl Spot {
    /// From a direction's own space to the page.
    pub fn turned(self, angle: f64) -> Self {
        let rotate = Affine::rotate(angle);
        let turn = if self.turn == Affine::IDENTITY { self.turn } else { rotate * self.turn * rotate.inverse() };
        Self { at: rotate * self.at, turn, room: self.room.map(|side| (rotate * side.to_point()).to_vec2()), ..self }
    }
}
