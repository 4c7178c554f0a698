//! What the artist chooses.

use crate::analysis::Example;

/// Which strokes run on past the example.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum RunOn {
    /// Those that reach the frame.
    Auto,
    /// Every long, thin stroke, at both ends.
    All,
    /// None: every stroke is repeated whole.
    None,
}

/// What makes strokes one shape.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Grouping {
    /// Their ink touches.
    Distance,
    /// Their boxes overlap.
    Boxes,
}

/// What is taken from the second example. Everything above that level comes from the first.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Level {
    /// Its small shapes, in the places of the first's.
    Shapes,
    /// Its lines and rows, grouped as the first's are.
    Fibres,
    /// Its groups of lines and rows, with the first's directions and gaps.
    Groups,
}

/// A second example. [`Hybrid::new`] makes sure that it has the level.
#[derive(Debug, Clone)]
pub struct Hybrid {
    pub(super) donor: Example,
    pub(super) level: Level,
}

#[derive(Debug, Clone)]
pub struct Settings {
    /// From 0 to 1: how far shapes, gaps and lines stray from the example's.
    pub variation: f64,
    pub run_on: RunOn,
    pub grouping: Grouping,
    /// Whether what occurs once is repeated round the example. Away from the example it always is.
    pub repeat_singles: bool,
    /// Whether ribbons keep their own slant, and so may cross, instead of bending to stay in lane.
    pub crossings: bool,
    /// Whether a shape that touches a line travels with it.
    pub attach: bool,
    pub hybrid: Option<Hybrid>,
}

impl Default for Settings {
    fn default() -> Self {
        Self {
            variation: 0.5,
            run_on: RunOn::Auto,
            grouping: Grouping::Distance,
            repeat_singles: false,
            crossings: false,
            attach: true,
            hybrid: None,
        }
    }
}
