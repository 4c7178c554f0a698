//! The solid ink that white marks lie on, in the darkest tones.

use crate::drawing::mark::Mark;
use crate::drawing::stroke::Stroke;
use crate::drawing::{ink::Colour, ink::Ink};
use crate::geometry::{field::Field, fit};
use crate::synthesis::Random;

use rand::RngExt;

/// The tone at which black marks give way to white ones, and how far chance moves it either way. Guesses.
const DARK: f32 = 0.75;
const WAVER: f32 = 0.06;
/// Less paper than this in a tone is no paper.
const SOLID: f32 = 0.03;

/// The share of a dark tone that white marks must cover.
pub fn paper_in(tone: f32) -> f32 {
    super::retouch::cut_off(1.0 - tone, SOLID)
}

pub struct Ground {
    /// Above zero where the ink is solid.
    depth: Field,
    diameter: f64,
}

impl Ground {
    /// `None` if no part of the picture is dark enough for dots of this diameter.
    ///
    /// The border wavers so that it draws no contour across a smooth shade. The blur keeps it inside a sharp
    /// edge, which is left to black marks.
    pub fn new(tone: &Field, diameter: f64, random: &mut Random) -> Option<Self> {
        let mut chance = Field::flat(tone.bounds(), 2.5 * diameter.max(tone.cell), 0.0);
        chance.values.fill_with(|| random.random_range(-WAVER..WAVER));
        let mut depth = tone.clone().blurred(0.7 * diameter);
        for cell in 0..depth.values.len() {
            let near = (depth.values[cell] - DARK).abs() < WAVER;
            depth.values[cell] -= DARK + if near { chance.at(tone.centre(cell)) as f32 } else { 0.0 };
        }
        depth.values.iter().any(|&depth| depth > 0.0).then_some(Self { depth, diameter })
    }

    pub fn holds(&self, cell: usize) -> bool {
        self.depth.values[cell] > 0.0
    }

    /// Takes away the black marks that would not show, but leaves those that break up the border.
    pub fn clear_under(&self, loads: &mut Field) {
        let Field { columns, rows, cell, .. } = self.depth;
        let rim = (0.6 * self.diameter / cell).round().max(1.0) as usize;
        for y in rim..rows.saturating_sub(rim) {
            for k in (rim..columns.saturating_sub(rim)).map(|x| y * columns + x) {
                if [k, k - rim, k + rim, k - rim * columns, k + rim * columns].iter().all(|&near| self.holds(near)) {
                    loads.values[k] = 0.0;
                }
            }
        }
    }

    pub fn mark(&self, colour: Colour) -> Mark {
        let rings = self.depth.contours(0.0);
        let path = rings.iter().flat_map(|ring| fit::beziers(ring, 0.12 * self.diameter, 0.7)).collect();
        Mark::drawn(vec![Stroke::new(path, Ink { even_odd: true, ..Ink::filled(colour) })])
    }
}
