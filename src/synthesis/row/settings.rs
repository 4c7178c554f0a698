//! What the artist can ask of a brush.

use crate::geometry::{stats, trail::Trail};

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Method {
    /// Whichever draws most like the example.
    Auto,
    /// Mark by mark, in the example's rhythm, with its gaps (Jodoin et al. 2002).
    Sequence,
    /// Mark by mark, evenly spread, with neighbours that go together (Barla et al. 2006).
    Neighborhood,
    /// As a band that is cut into units, joined again and bent.
    Ornament,
}

impl Method {
    pub fn name(self) -> &'static str {
        match self {
            Self::Auto => "auto",
            Self::Sequence => "sequence",
            Self::Neighborhood => "neighborhood",
            Self::Ornament => "ornament",
        }
    }
}

/// Where the row lies, seen in the direction of travel.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Side {
    /// The example's spine lies on the path.
    Center,
    /// Standing on the path: above one drawn to the right, and outside a shape.
    Left,
    /// The mirror image of that: below the path, and inside a shape.
    Right,
}

/// Whether marks bend with the path.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Shape {
    /// Dashes and stems bend, and other marks keep their shape as far as they can.
    Auto,
    /// Every mark keeps its shape.
    Rigid,
    /// Every mark bends, and widens on the outside of a curve.
    Bent,
}

#[derive(Debug, Clone, Copy)]
pub struct Settings {
    pub method: Method,
    /// A factor on how many marks go on a length of path.
    pub density: f64,
    /// From one mark or unit to the next, in px, before `density`. `None` keeps the example's.
    pub spacing: Option<f64>,
    /// How many marks back, or rings of neighbours, are compared. `None` measures it.
    pub window: Option<usize>,
    /// The threshold on Jodoin's KL₂, past which a block of marks is drawn again.
    pub divergence: f64,
    /// From 0 to 1: how far marks, and the order of units, may differ from what was drawn.
    pub variation: f64,
    /// Whether marks keep the direction that they were drawn in.
    pub upright: bool,
    pub shape: Shape,
    pub side: Side,
    /// How far the row is moved off the path, in px, the way that its marks point.
    pub offset: f64,
    pub reverse: bool,
    /// The share of an open path, half at each end, over which marks dwindle.
    pub taper: f64,
    /// Whether a mark lies exactly on each corner, with even steps between.
    pub corner_marks: bool,
}

impl Settings {
    pub const DEFAULT: Self = Self {
        method: Method::Auto,
        density: 1.0,
        spacing: None,
        window: None,
        // Jodoin et al. find thresholds from 0.2 to 0.5 (section 3.1).
        divergence: 0.3,
        variation: 0.6,
        upright: false,
        shape: Shape::Auto,
        side: Side::Center,
        offset: 0.0,
        reverse: false,
        taper: 0.0,
        corner_marks: false,
    };

    /// How many times as closely as in the example things follow each other, given the example's pitch.
    pub fn crowding(&self, pitch: f64) -> f64 {
        self.density * self.spacing.map_or(1.0, |spacing| pitch / spacing)
    }

    /// About how long a straight row of full size would be that has as many marks as a trail.
    pub fn length_to_fill(&self, trail: &Trail) -> f64 {
        let dwindling = stats::mean((0..64).map(|k| trail.size((f64::from(k) + 0.5) / 64.0, self.taper).recip()));
        let round = if trail.line.closed { std::f64::consts::TAU * self.offset.abs() } else { 0.0 };
        (trail.line.length() + round) * dwindling
    }
}
