//! What the artist chooses, and what comes back.

use kurbo::BezPath;

#[derive(Debug, Clone, Copy)]
pub struct Settings {
    /// How far the line swings, as a factor on the example's; 0 gives the target back.
    pub strength: f64,
    /// Whether the example is mirrored to the other side of the line.
    pub flip: bool,
    /// The paper's rotation invariance: whether the example turns with the target.
    pub may_turn: bool,
    /// Whether the example is drawn smaller where a target is narrow or short.
    pub shrinks: bool,
    /// How far picked nodes pull the line to them: w_c / (w_new + w_c) in equation 5. At 1 they are hard constraints.
    pub pull: f64,
}

impl Default for Settings {
    fn default() -> Self {
        Self { strength: 1.0, flip: false, may_turn: true, shrinks: true, pull: 1.0 }
    }
}

/// What a path becomes.
#[derive(Debug, Clone)]
pub enum Line {
    Unbroken(BezPath),
    /// Each with the number of the example's stroke that it imitates.
    Strokes(Vec<(usize, BezPath)>),
}

impl Line {
    /// The line of a pen that went over the same way once, or several times.
    pub fn of_passes(mut passes: Vec<BezPath>) -> Self {
        match passes.len() {
            1 => Self::Unbroken(passes.remove(0)),
            _ => Self::Strokes(passes.into_iter().map(|path| (0, path)).collect()),
        }
    }
}
