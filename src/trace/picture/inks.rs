//! The few inks that many marks were made with.

use super::paper::density;
use super::photo::{Light, brightness};
use crate::geometry::stats;
use crate::order::SortOn;

/// Two inks differ by at least this much: in a channel's share of the density, or in its logarithm.
const APART: [f64; 3] = [0.3, 0.3, 0.55];
/// And their difference explains this share of the variance. Cutting a bell curve in two explains 0.64, and an even
/// spread 0.75; but a hue does not spread as pressure on a pen does.
const EXPLAINED: [f64; 3] = [0.6, 0.6, 0.82];
/// An ink made at least this share of the marks of its kind.
const RAREST: f64 = 0.02;
/// The share of an ink that is in marks paler than itself, being thin or lightly drawn.
const PALER: f64 = 0.85;
/// Channels that differ by less than this share are a grey under coloured light.
const TINT: f32 = 0.14;

/// What a mark takes from the paper along its middle, and how much it counts.
#[derive(Debug, Clone, Copy)]
pub struct Swatch {
    pub absorbed: Light,
    pub weight: f64,
}

impl Swatch {
    /// Two numbers for its hue, and one for its strength.
    fn features(self) -> [f64; 3] {
        /// Keeps noise from giving a faint mark a hue.
        const DAMPING: f64 = 0.08;
        let ([red, green, blue], own) = (self.absorbed.map(f64::from), f64::from(density(self.absorbed)).max(0.01));
        [(red - blue) / (own + DAMPING), (green - (red + blue) / 2.0) / (own + DAMPING), own.ln()]
    }
}

/// For each mark, what its ink takes from the paper where it covers it.
pub fn inks(swatches: &[Swatch]) -> Vec<Light> {
    let features: Vec<[f64; 3]> = swatches.iter().map(|swatch| swatch.features()).collect();
    let mut inks = vec![[0.0; 3]; swatches.len()];
    let mut open = vec![(0..swatches.len()).collect::<Vec<usize>>()];
    while let Some(mut marks) = open.pop() {
        let cut = (0..3).find_map(|axis| {
            marks.sort_on(|&k| features[k][axis]);
            split(&marks.iter().map(|&k| (features[k][axis], swatches[k].weight)).collect::<Vec<_>>(), axis)
        });
        match cut {
            Some(cut) => open.extend([marks.split_off(cut), marks]),
            None => {
                let ink = ink(&marks.iter().map(|&k| swatches[k]).collect::<Vec<_>>());
                marks.iter().for_each(|&k| inks[k] = ink);
            }
        }
    }
    inks
}

/// Where rising values with weights fall into two heaps, if they do (Otsu 1979).
fn split(values: &[(f64, f64)], axis: usize) -> Option<usize> {
    let total: f64 = values.iter().map(|own| own.1).sum();
    let mean = values.iter().map(|own| own.0 * own.1).sum::<f64>() / total;
    let variance = values.iter().map(|own| (own.0 - mean).powi(2) * own.1).sum::<f64>() / total;
    let (mut share, mut moment) = (0.0, 0.0);
    let cuts = values.iter().enumerate().filter_map(|(k, &(value, weight))| {
        (share, moment) = (share + weight / total, moment + (value - mean) * weight / total);
        let apart = -moment / (share * (1.0 - share));
        (RAREST..1.0 - RAREST).contains(&share).then_some((k + 1, apart, -moment * apart))
    });
    let (cut, apart, explained) = stats::cheapest(cuts, |cut| -cut.2)?;
    (apart > APART[axis] && explained > EXPLAINED[axis] * variance).then_some(cut)
}

/// The ink of marks that come palest first.
fn ink(swatches: &[Swatch]) -> Light {
    let amount = |swatch: &Swatch| swatch.weight * f64::from(density(swatch.absorbed)).powi(2);
    let mut left = PALER * swatches.iter().map(amount).sum::<f64>();
    let strong = swatches.iter().find(|swatch| {
        left -= amount(swatch);
        left <= 0.0
    });
    let strength = strong.map_or(1.0, |swatch| density(swatch.absorbed)).clamp(0.05, 1.0);
    let sum = [0, 1, 2].map(|k| swatches.iter().map(|own| own.absorbed[k] * own.weight as f32).sum::<f32>().max(1e-6));
    let is_grey = sum.iter().all(|channel| (channel / brightness(sum) - 1.0).abs() < TINT / 2.0);
    let hue = if is_grey { [1.0; 3] } else { sum.map(|channel| channel / brightness(sum)) };
    // The density is not quite in proportion to the channels.
    let factor = (0..4).fold(strength, |factor, _| factor * strength / density(hue.map(|own| own * factor)));
    hue.map(|channel| (channel * factor).min(1.0))
}

#[cfg(test)]
mod tests {
    use super::*;

    fn count(absorbed: impl Iterator<Item = Light>) -> usize {
        let mut inks = inks(&absorbed.map(|absorbed| Swatch { absorbed, weight: 1.0 }).collect::<Vec<_>>());
        inks.sort_by(|a, b| a.partial_cmp(b).unwrap());
        inks.dedup();
        inks.len()
    }

    #[test]
    fn pressure_makes_no_second_ink_and_a_pencil_or_a_hue_does() {
        let pressures = || (0..40_u8).map(|k| 0.3 + 0.015 * f32::from(k));
        assert_eq!(count(pressures().map(|own| [own; 3])), 1);
        assert_eq!(count(pressures().flat_map(|own| [[own; 3], [own, 0.8 * own, 0.3 * own]])), 2);
        assert_eq!(count(pressures().flat_map(|own| [[0.8 + own / 9.0; 3], [0.3 + own / 9.0; 3]])), 2);
    }
}
