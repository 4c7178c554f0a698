//! A picture made ready for dots: their size, and the artist's corrections to its tones.

use crate::geometry::{field::Field, stats};
use kurbo::{Rect, Vec2};

/// Dots that fit side by side across a picture: enough for a photograph, and as many as are of any use. Guesses.
const ENOUGH_ACROSS: f64 = 280.0;
const MOST_ACROSS: f64 = 700.0;
/// Dots are fine enough once the tone changes by no more than this, typically, from one side of a dot to the other.
const UNSEEN_CHANGE: f64 = 0.03;

/// The least factor on a dot's diameter that [`fitted_scale`] gives for a picture within these bounds.
pub fn finest_scale(bounds: Rect, diameter: f64) -> f64 {
    let across = bounds.area().sqrt() / diameter;
    (across / across.clamp(ENOUGH_ACROSS, MOST_ACROSS)).max(1e-6)
}

/// The factor nearest to 1 at which dots show a picture's detail, but no less than `finest`.
pub fn fitted_scale(tone: &Field, diameter: f64, finest: f64) -> f64 {
    let change = |distance: f64| {
        let squares = (0..tone.values.len()).step_by(tone.values.len() / 20_000 + 1).map(|cell| {
            let step = Vec2::from_angle(cell as f64) * distance;
            (tone.at(tone.centre(cell) + step) - f64::from(tone.values[cell])).powi(2)
        });
        stats::mean(squares).sqrt()
    };
    let mut scales = std::iter::successors(Some(1.0), |scale| Some(scale * 0.8)).take_while(|&scale| scale > finest);
    scales.find(|scale| change(scale * diameter) <= UNSEEN_CHANGE).unwrap_or(finest)
}

/// Nothing below `cut`, rising to the value itself at twice that, so that the cut draws no line.
pub fn cut_off(value: f32, cut: f32) -> f32 {
    value.min(2.0 * (value - cut)).max(0.0)
}

/// Corrections to a picture's tones. The default changes nothing.
#[derive(Debug, Clone, Copy, Default)]
pub struct Retouch {
    /// From -1 to 1. It moves the middle tones, and leaves black and white.
    pub brightness: f64,
    /// From -1 to 1.
    pub contrast: f64,
    /// Tones lighter than this are bare paper.
    pub white_cutoff: f64,
    pub invert: bool,
    /// From 0 to 1: how far detail a few dots wide is strengthened, so that their grain does not drown it.
    pub sharpen: f64,
}

impl Retouch {
    /// The tone to draw with dots of this diameter. Where `cover` is zero there is no picture, inverted or not.
    pub fn apply(&self, mut tone: Field, cover: &Field, diameter: f64) -> Field {
        let blurred = |field: &Field| field.clone().blurred(2.5 * diameter).values;
        let around = (self.sharpen > 0.0).then(|| rayon::join(|| blurred(&tone), || blurred(cover)));
        let (power, slope) = (3_f32.powf(self.brightness as f32), 4_f32.powf(self.contrast as f32));
        for (k, (tone, &cover)) in tone.values.iter_mut().zip(&cover.values).enumerate().filter(|cell| *cell.1.1 > 0.0)
        {
            let own = (*tone / cover).min(1.0);
            let detail = around.as_ref().map_or(0.0, |(tone, cover)| own - tone[k] / cover[k].max(1e-6));
            // Limiting the detail keeps strong edges free of haloes.
            let own = (own + 2.0 * self.sharpen as f32 * detail.clamp(-0.08, 0.08)).clamp(0.0, 1.0);
            let own = if self.invert { 1.0 - own } else { own };
            let own = if self.brightness == 0.0 { own } else { own.powf(power) };
            *tone = cut_off((0.5 + (own - 0.5) * slope).clamp(0.0, 1.0) * cover, self.white_cutoff as f32);
        }
        tone
    }
}
