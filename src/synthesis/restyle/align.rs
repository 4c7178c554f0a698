//! Neighbourhoods of curves, and their distance under the best rigid alignment.
//!
//! Hertzmann et al. 2002, "Curve Analogies", section 3.1.

use crate::geometry::rotation::{NO_TURN, turned_back, unit};
use kurbo::{Point, Vec2};

/// Samples in a neighbourhood. The paper takes 81 on one level; here several levels take a few each.
const SAMPLES: usize = 9;
/// The paper's binomial w_k, widened so that the outer samples count, and summing to one.
const WEIGHTS: [f64; SAMPLES] = [0.04, 0.08, 0.12, 0.16, 0.2, 0.16, 0.12, 0.08, 0.04];
/// The paper's w_Δ, with positions measured in neighbourhood widths. A guess.
const TANGENT_WEIGHT: f64 = 0.1;

/// The paper's w_OFFSET, with offsets measured against how far the line strays. A guess.
pub const OFFSET_WEIGHT: f64 = 0.1;
/// The paper's κ/D: how much dearer it is to jump than to go on copying.
pub const INCOHERENCE: f64 = 0.25;

/// The point at a fractional index, running on straight past the ends.
pub fn between(points: &[Point], index: f64) -> Point {
    let k = (index as usize).min(points.len() - 2);
    points[k].lerp(points[k + 1], index - k as f64)
}

/// Positions about their centre of mass, and unit tangents, with their weights folded in.
#[derive(Debug, Clone)]
pub struct Neighborhood {
    features: [Vec2; 2 * SAMPLES - 1],
    energy: f64,
}

impl Neighborhood {
    /// Samples `curve` over `width` round `middle`. Positions are stated in units of `size`.
    pub fn of(curve: impl Fn(f64) -> Point, middle: f64, width: f64, size: f64) -> Self {
        let points: [Vec2; SAMPLES] =
            std::array::from_fn(|k| curve(middle + width * (k as f64 / (SAMPLES - 1) as f64 - 0.5)).to_vec2());
        let centre = points.iter().zip(WEIGHTS).fold(Vec2::ZERO, |sum, (&point, weight)| sum + point * weight);
        let features: [Vec2; 2 * SAMPLES - 1] = std::array::from_fn(|k| match k.checked_sub(SAMPLES) {
            None => (points[k] - centre) * (WEIGHTS[k].sqrt() / size),
            Some(k) => unit(points[k + 1] - points[k]) * (TANGENT_WEIGHT * (WEIGHTS[k] + WEIGHTS[k + 1]) / 2.0).sqrt(),
        });
        Self { energy: features.iter().map(|feature| feature.hypot2()).sum(), features }
    }

    /// How this neighbourhood lies on another.
    pub fn onto(&self, other: &Self) -> Alignment {
        let pairs = self.features.iter().zip(&other.features);
        Alignment {
            agreement: pairs.fold(Vec2::ZERO, |sum, (&from, &to)| sum + turned_back(to, from)),
            energy: self.energy + other.energy,
        }
    }
}

/// The sums from which the best rotation and the distance that it leaves follow in closed form (Horn 1987).
///
/// Added together, alignments share one rotation and keep a translation each, as section 3.3 asks.
#[derive(Debug, Clone, Copy)]
pub struct Alignment {
    agreement: Vec2,
    energy: f64,
}

impl Alignment {
    pub fn rotation(self) -> Vec2 {
        unit(self.agreement)
    }

    /// The same, counting for `weight` times as much in a sum.
    pub fn weighted(self, weight: f64) -> Self {
        Self { agreement: self.agreement * weight, energy: self.energy * weight }
    }

    /// The paper's d, if the first neighbourhood is turned by `rotation`.
    pub fn distance_at(self, rotation: Vec2) -> f64 {
        (self.energy - 2.0 * self.agreement.dot(rotation)).max(0.0)
    }

    /// The paper's d, with rotation invariance on or off.
    pub fn distance(self, may_turn: bool) -> f64 {
        self.distance_at(if may_turn { self.rotation() } else { NO_TURN })
    }
}

impl std::ops::Add for Alignment {
    type Output = Self;

    fn add(self, other: Self) -> Self {
        Self { agreement: self.agreement + other.agreement, energy: self.energy + other.energy }
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use kurbo::Affine;

    fn hook(transform: Affine) -> Neighborhood {
        Neighborhood::of(|t| transform * Point::new(t, t * t * t + t * t), 0.0, 2.0, 2.0)
    }

    #[test]
    fn alignment_recovers_known_transforms() {
        for turn in [-3.0, -0.4, 0.0, 1.0, 2.5] {
            let alignment =
                hook(Affine::IDENTITY).onto(&hook(Affine::rotate(turn).then_translate((7.0, -40.0).into())));
            assert!((alignment.rotation().atan2() - turn).abs() < 1e-9);
            assert!(alignment.distance(true) < 1e-12);
            assert_eq!(alignment.distance(false) < 1e-12, turn == 0.0);
        }
    }

    #[test]
    fn a_mirror_image_is_not_a_rigid_copy() {
        assert!(hook(Affine::IDENTITY).onto(&hook(Affine::FLIP_Y)).distance(true) > 0.01);
    }

    #[test]
    fn added_alignments_share_one_rotation() {
        let by = |turn: f64| hook(Affine::IDENTITY).onto(&hook(Affine::rotate(turn)));
        assert!(((by(0.2) + by(0.8)).rotation().atan2() - 0.5).abs() < 1e-9);
        assert!((by(0.2) + by(0.8)).distance(true) > 0.01);
    }
}
