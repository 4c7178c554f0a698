//! One tone that can be drawn, derived from the nearest tone that the example shows.

use super::dot::{Dot, diameter_of};
use super::hand::ExampleTone;
use super::texture::{Clump, Texture};
use crate::geometry::stats;

/// Dots that are this many diameters apart look separate.
const CLEAR: f64 = 1.15;
/// No hand lets dots come nearer than this many diameters in a darker tone than its own, or it never gets dark.
const HALF_HIDDEN: f64 = 0.6;
/// The most room that dots can be given, in spacings, before they jam into a lattice.
const JAMMED: f64 = 0.82;
/// A pen is touched lightly in the lights and pressed in the darks: the size of a dot goes with this power of the
/// load, within these limits, past the example's tones and the usual load. Guesses.
const PRESSURE: f64 = 0.16;
const PRESSURES: (f64, f64) = (0.75, 1.45);
const USUAL_LOAD: f64 = 0.27;

#[derive(Debug, Clone)]
pub struct ToneLevel {
    /// The marks' area over the paper's.
    pub load: f64,
    pub dots: Vec<Dot>,
    /// A factor on the size of the dots.
    pub size: f64,
    /// The mean area of a mark: the paper's S_avg.
    pub area: f64,
    pub texture: Texture,
    pub clump: Option<Clump>,
    /// How near dots come to each other, in their own diameters, while there is room.
    clearance: f64,
}

impl ToneLevel {
    /// The nearest of the example's tones, spread out or drawn together. A plotter's pen has no `pressure`.
    pub fn derived(tones: &[ExampleTone], load: f64, pressure: bool) -> Self {
        let tone = stats::cheapest(tones, |tone| (tone.load / load).ln().abs()).expect("a hand has a tone");
        let shown = load.clamp(tones[0].load, tones[tones.len() - 1].load.max(USUAL_LOAD));
        let pressure = if pressure { (load / shown).powf(PRESSURE).clamp(PRESSURES.0, PRESSURES.1) } else { 1.0 };
        // Dots that keep clear of each other in the example do so here, but only up to their mean offset: any
        // further, and clumps and rows would be pushed into an even scatter.
        let (clearance, diameter) = (tone.clearance.unwrap_or(CLEAR).min(CLEAR), diameter_of(load));
        let floor = (clearance * diameter).min(tone.texture.offsets.mean).max(HALF_HIDDEN * diameter).min(JAMMED);
        let texture = if load > tone.load { tone.texture.kept_apart(floor) } else { tone.texture.clone() };
        Self {
            load,
            dots: tone.dots.clone(),
            size: tone.size * pressure,
            area: tone.area() * pressure * pressure,
            clump: texture.clump(),
            texture,
            clearance,
        }
    }

    /// The radius of the stipple region that no other centre enters, for one of the dots (section 3.4.2).
    ///
    /// It is O_min, or more for a dot so large that it would touch its neighbours.
    pub fn core(&self, dot: usize) -> f64 {
        let (offsets, own) = (self.texture.offsets, self.dots[dot].area * self.size * self.size);
        let clear = self.clearance * diameter_of(self.load * own / self.area);
        clear.min(offsets.mean).max(offsets.least)
    }
}
