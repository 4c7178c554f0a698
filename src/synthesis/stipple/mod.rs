//! Stippling by example, after Kim, Maciejewski, Isenberg, Andrews, Chen, Sousa and Ebert 2009.
//!
//! An example becomes stipples ([`Sample`]), and a tone map sorts those into tones ([`StippleStyle`]), from which every
//! tone level is derived. Dots are then seeded on the picture, and moved until they co-occur as the example's do.

mod arrange;
mod cooccurrence;
mod descent;
mod dot;
mod flip;
mod gather;
mod ground;
mod hand;
mod level;
mod levels;
mod overlay;
mod plug;
mod retouch;
mod sample;
pub mod scan;
mod seed;
mod survey;
mod texture;
mod tone_map;
mod window;

pub use hand::StippleStyle;
pub use overlay::overlay;
pub use retouch::{Retouch, finest_scale, fitted_scale};
pub use sample::Sample;

use super::Random;
use crate::drawing::ink::Colour;
use crate::drawing::mark::Mark;
use crate::geometry::field::Field;
use ground::Ground;
use kurbo::Affine;
use levels::ToneLevels;

/// The tone of a picture is read this many times across a dot.
pub const CELLS_PER_DOT: f64 = 2.0;

/// What the picture is drawn with.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Medium {
    /// The darkest tones are white marks on solid ink, as in the paper.
    InkAndWhite,
    /// Black marks alone.
    Ink,
    /// Black marks that never change size.
    Pen,
}

/// A hand made ready for every tone.
pub struct Stippler {
    black: ToneLevels,
    /// For the darkest tones, unless only black marks are wanted.
    white: Option<ToneLevels>,
    /// The colour of solid ink.
    colour: Colour,
    diameter: f64,
}

/// How much ink goes where on one picture. Its fields are in the example's units.
pub struct Plan<'s> {
    stippler: &'s Stippler,
    black: Field,
    dark: Option<(Ground, Field, &'s ToneLevels)>,
    to_page: Affine,
}

/// The marks of one picture, in stacking order.
#[derive(Default)]
pub struct Stippling {
    pub ground: Vec<Mark>,
    pub black: Vec<Mark>,
    pub white: Vec<Mark>,
}

impl Stippler {
    /// Marks in several colours or in thin ink never make a solid ground, so they get no white marks.
    pub fn new(hand: &StippleStyle, medium: Medium) -> Self {
        let colour = hand.solid_colour().filter(|_| medium == Medium::InkAndWhite);
        let (black, white) = rayon::join(
            || ToneLevels::new(&hand.black, levels::BLACK_LOADS, medium == Medium::Pen),
            || colour.map(|_| ToneLevels::new(&hand.white, levels::WHITE_LOADS, false)),
        );
        Self { black, white, colour: colour.unwrap_or_default(), diameter: hand.diameter }
    }

    /// Plans a picture in dots of `scale` times the example's size. This is quick, however many they are.
    pub fn plan(&self, tone: Field, scale: f64, random: &mut Random) -> Plan<'_> {
        let to_page = Affine::translate(tone.origin.to_vec2()) * Affine::scale(scale);
        let tone = Field { origin: kurbo::Point::ZERO, cell: tone.cell / scale, ..tone };
        let mut black = self.black.loads(&tone, |_, tone| tone);
        let dark = self.white.as_ref().and_then(|levels| {
            let ground = Ground::new(&tone, self.diameter, random)?;
            ground.clear_under(&mut black);
            let white = levels.loads(&tone, |cell, tone| if ground.holds(cell) { ground::paper_in(tone) } else { 0.0 });
            Some((ground, white, levels))
        });
        Plan { stippler: self, black, dark, to_page }
    }
}

impl Plan<'_> {
    /// About how many marks it makes, and how many path segments.
    pub fn estimate(&self) -> (f64, f64) {
        let black = self.stippler.black.estimate(&self.black);
        let white = self.dark.as_ref().map_or((0.0, 0.0), |(_, loads, levels)| levels.estimate(loads));
        (black.0 + white.0, black.1 + white.1)
    }

    /// Section 4.2: black marks, then white ones.
    pub fn draw(&self, random: &mut Random) -> Stippling {
        let mut marks = |levels: &ToneLevels, loads: &Field| -> Vec<Mark> {
            let (dots, plugs) = levels.draw(loads, random);
            dots.iter().chain(&plugs).map(|placed| placed.mark().transformed(self.to_page)).collect()
        };
        let black = marks(&self.stippler.black, &self.black);
        let Some((ground, loads, levels)) = &self.dark else { return Stippling { black, ..Stippling::default() } };
        let solid = ground.mark(self.stippler.colour).transformed(self.to_page);
        Stippling { ground: vec![solid], black, white: marks(levels, loads) }
    }
}
