//! Pictures of what a method understood of its example.

use crate::drawing::mark::Mark;
use crate::drawing::stroke::Stroke;
use crate::drawing::{ink::Colour, ink::Ink};
use crate::geometry::diagonal;
use kurbo::{Affine, BezPath, Rect};

pub const PINK: Colour = [0xc2, 0x18, 0x5b];
pub const BLUE: Colour = [0x1e, 0x88, 0xe5];
pub const GREEN: Colour = [0x2e, 0x9e, 0x44];
pub const ORANGE: Colour = [0xf5, 0x7c, 0x00];

/// Thin lines over an example, in named layers, and a few plain sentences.
#[derive(Debug, Clone)]
pub struct Overlay {
    pub layers: Vec<(String, Vec<Mark>)>,
    /// Short lines, of about 50 letters at most.
    pub words: Vec<String>,
    width: f64,
}

impl Overlay {
    /// An empty overlay with lines to suit an example of this size.
    pub fn new(bounds: Rect) -> Self {
        Self { layers: Vec::new(), words: Vec::new(), width: diagonal(bounds) / 500.0 }
    }

    /// Adds a layer of outlines.
    pub fn lines(&mut self, name: &str, colour: Colour, paths: impl IntoIterator<Item = BezPath>) {
        self.layer(name, Ink::line(colour, self.width), paths);
    }

    /// Adds a layer of see-through shapes.
    pub fn tints(&mut self, name: &str, colour: Colour, opacity: f64, paths: impl IntoIterator<Item = BezPath>) {
        self.layer(name, Ink { opacity, ..Ink::filled(colour) }, paths);
    }

    /// The overlay moved on the page.
    pub fn transformed(mut self, transform: Affine) -> Self {
        for (_, marks) in &mut self.layers {
            *marks =
                marks.iter().map(|mark| Mark::drawn(mark.clone().transformed(transform).strokes().collect())).collect();
        }
        self
    }

    fn layer(&mut self, name: &str, ink: Ink, paths: impl IntoIterator<Item = BezPath>) {
        let ink = std::sync::Arc::new(ink);
        let marks: Vec<Mark> =
            paths.into_iter().map(|path| Mark::drawn(vec![Stroke::new(path, ink.clone())])).collect();
        self.layers.extend((!marks.is_empty()).then(|| (name.to_owned(), marks)));
    }
}
