//! The Gaussian pyramid of A' (section 3.4), as a chain of analogies: A : A'_0, then A'_0 : A'_1, and so on.
//!
//! The paper has a level at every factor of 1.2. Here there is one for each scale of detail that the example shows.

use super::filtered::Filtered;
use super::jumps::Jumps;
use super::refine::Refiner;
use super::{base, settings::Settings};
use crate::geometry::{polyline::Polyline, smooth, spine::Spine, stats};
use kurbo::Affine;

/// The factor from one blur that is tried to the next.
const BLUR_STEP: f64 = 1.26;
/// A scale is seen if doubling the blur there takes this share of the line's length. Less is a tablet's jitter.
const VISIBLE: f64 = 0.02;
/// Two scales are separate if the loss between them falls to this share of the lesser: some five times in size.
const SEPARATE: f64 = 0.75;
/// The blur that parts two scales, over that of least loss. More leaves less fine detail in, and takes more coarse out.
const PARTING: f64 = 1.5;
/// A coarse level with fewer swings than this is the sweep of the example, and no part of its style.
const FEWEST_SWINGS: f64 = 2.0;
/// The width over which a finer level matches the shape of the one above, in that one's swings.
const CONTEXT: f64 = 0.6;

/// One analogy, and the tables that its searches use.
pub struct Level {
    pub filtered: Filtered,
    pub jumps: Jumps,
    pub refiner: Refiner,
}

/// Coarsest first. Never empty.
pub struct Pyramid(Vec<Level>);

impl Pyramid {
    /// `None` if the line has no wiggle. `plain` is A, if the artist drew it.
    pub fn new(line: &Polyline, plain: Option<&Polyline>, settings: &Settings) -> Option<Self> {
        let level = |filtered| Level { jumps: Jumps::new(&filtered), refiner: Refiner::new(&filtered), filtered };
        Some(Self(analogies(line, plain, settings)?.into_iter().map(level).collect()))
    }

    pub fn levels(&self) -> &[Level] {
        &self.0
    }

    pub fn coarsest(&self) -> &Filtered {
        &self.0[0].filtered
    }

    pub fn finest(&self) -> &Filtered {
        &self.0[self.0.len() - 1].filtered
    }

    /// How far all levels together stray from A.
    pub fn reach(&self) -> f64 {
        self.0.iter().map(|level| level.filtered.reach).sum()
    }

    /// The points of the finest level that each px of a target takes.
    pub fn samples_per_px(&self) -> f64 {
        let finest = self.finest();
        finest.beat / finest.period * finest.base.length() / self.coarsest().base.length()
    }
}

/// The line against its blurred self, after all that the blurred line is in its turn; or else against A alone.
fn analogies(line: &Polyline, plain: Option<&Polyline>, settings: &Settings) -> Option<Vec<Filtered>> {
    let surveyed = base::survey(&Spine::new(line)?);
    let parted = |sigma: f64| {
        let coarse = smooth::unshrunk(&surveyed, sigma);
        let mut levels = analogies(&coarse, plain, settings)?;
        let above = levels.last()?;
        let swings = above.base.length() / above.period / if line.closed { 2.0 } else { 1.0 };
        // What a drawn corner got is one shape, which must not be taken apart.
        if swings < FEWEST_SWINGS || !above.corners.is_empty() {
            return None;
        }
        // The level above is flipped already, so its detail is learnt from the mirror image.
        let [line, coarse] = [line, &coarse].map(|own| if settings.flip { mirrored(own, line) } else { own.clone() });
        let detail = Filtered::new(&line, Some(&coarse), &Settings::default())?;
        let context = (CONTEXT * coarse.length() / swings).max(detail.period);
        levels.push(Filtered { context, corners: Vec::new(), ..detail });
        Some(levels)
    };
    parting_blur(&surveyed).and_then(parted).or_else(|| Some(vec![Filtered::new(line, plain, settings)?]))
}

/// A line mirrored in the chord of another.
fn mirrored(line: &Polyline, about: &Polyline) -> Polyline {
    let mirror = Affine::reflect(about.points[0], about.end() - about.points[0]);
    Polyline { points: line.points.iter().map(|&point| mirror * point).collect(), closed: line.closed }
}

/// The blur that takes the finest scale of detail off a surveyed line and leaves a coarser one, if it has two.
fn parting_blur(line: &Polyline) -> Option<f64> {
    let sigmas = std::iter::successors(Some(2.0), |sigma| Some(sigma * BLUR_STEP));
    let sigmas: Vec<f64> = sigmas.take_while(|&sigma| sigma < line.points.len() as f64 / 12.0).collect();
    let losses: Vec<f64> = sigmas.iter().map(|&sigma| base::loss(line, sigma)).collect();
    let peak = |losses: &[f64]| losses.iter().copied().fold(0.0, f64::max);
    let is_valley = |&k: &usize| {
        let lesser = peak(&losses[..k]).min(peak(&losses[k..]));
        lesser > VISIBLE && losses[k] < SEPARATE * lesser
    };
    let valley = (0..losses.len()).skip_while(|k| !is_valley(k)).take_while(is_valley);
    stats::cheapest(valley, |&k| losses[k]).map(|k| PARTING * sigmas[k])
}

#[cfg(test)]
mod tests {
    use super::*;
    use std::f64::consts::TAU;

    /// The period of each level, for a line with a swell of this height every 100 px and a ripple every 10.
    fn periods(swell: f64, ripple: f64) -> Vec<f64> {
        let point = |x: f64| (x, swell * (TAU * x / 100.0).sin() + ripple * (TAU * x / 10.0).sin()).into();
        let line = Polyline::open((0..2000).map(|k| point(f64::from(k) / 4.0)).collect());
        let pyramid = Pyramid::new(&line, None, &Settings::default()).unwrap();
        pyramid.levels().iter().map(|level| level.filtered.period).collect()
    }

    #[test]
    fn there_is_a_level_for_each_scale_of_detail() {
        assert!(matches!(periods(15.0, 2.0)[..], [swell, ripple] if (7.5..11.0).contains(&(swell / ripple))));
        assert_eq!((periods(15.0, 0.0).len(), periods(0.0, 2.0).len()), (1, 1));
    }
}
