//! RefineAnalogy (section 3.3): the line as it was drawn is searched for in A', and moved towards what is found.
//!
//! Where a run was copied onto a straight target it finds itself. Where two runs meet, or the target bends one, it
//! finds the nearest shape that the artist really drew.

use super::align::{INCOHERENCE, Neighborhood, OFFSET_WEIGHT};
use super::filtered::Filtered;
use crate::geometry::rotation::turned;
use crate::geometry::smooth::{blurred, fade};
use kurbo::Vec2;

/// The width of a neighbourhood, in swings. Wider ones find fewer matches; narrower ones mend only kinks.
const WIDTH: f64 = 0.5;
/// A neighbourhood this near to its own source is not searched for, since no eye could tell it from a better match.
const MATCHED: f64 = 0.0005;
/// The weight that holds a point where its offset put it, against w_new = 1 for its neighbourhood's shape.
const ANCHOR_WEIGHT: f64 = 0.5;
/// Moves are blurred over this share of a neighbourhood, so that matches whose corners differ do not blunt them.
const EASING: f64 = 1.0 / 12.0;
const PASSES: usize = 2;

/// A point of B', and what it was copied from.
#[derive(Debug, Clone, Copy)]
pub struct Correspondence {
    /// The paper's S(i).
    pub sample: usize,
    /// How large the example is drawn there.
    pub size: f64,
}

/// The part of A' that a part of B' looks most like.
struct Match {
    sample: usize,
    rotation: Vec2,
    cost: f64,
}

pub struct Refiner {
    /// The full neighbourhood of each sample of A'.
    around: Vec<Neighborhood>,
    /// The samples on either side of a neighbourhood's middle.
    half: usize,
    /// Its length along the line, in px.
    length: f64,
}

impl Refiner {
    pub fn new(filtered: &Filtered) -> Self {
        // A multiple of four, so that a neighbourhood's samples fall on points.
        let half = 4 * filtered.beats(WIDTH / 8.0);
        let length = 2.0 * half as f64 * filtered.spacing;
        let around = |k: usize| Neighborhood::of(|t| filtered.point_at(t), k as f64, 2.0 * half as f64, length);
        Self { around: (0..=filtered.last()).map(around).collect(), half, length }
    }

    /// Lowers the cost of equation 6 for the points of B'.
    pub fn refine_analogy(&self, filtered: &Filtered, points: &mut [Vec2], sources: &[Correspondence]) {
        for pass in 0..PASSES {
            // Each match is a virtual constraint on the points that it covers; equation 5 takes their mean.
            let mut pulls = vec![Vec2::ZERO; points.len()];
            for middle in self.middles(points.len(), pass) {
                let found = self.search(filtered, points, middle, sources[middle]);
                if let Some(found) = found.filter(|found| found.cost > 0.0) {
                    self.pull(filtered, points, middle, (&found, sources[middle].size), &mut pulls);
                }
            }
            let eased = blurred(&pulls, EASING * 2.0 * self.half as f64, false);
            points.iter_mut().zip(eased).for_each(|(point, pull)| *point += pull / (1.0 + ANCHOR_WEIGHT));
        }
    }

    /// The middles of neighbourhoods that overlap by half. Those of one pass lie between those of the last.
    fn middles(&self, count: usize, pass: usize) -> impl Iterator<Item = usize> + use<> {
        (self.half + pass % 2 * self.half / 2..count.saturating_sub(self.half)).step_by(self.half)
    }

    /// Equation 3 with a full neighbourhood: the best sample under the best rotation, its offset and coherence.
    fn search(&self, filtered: &Filtered, points: &[Vec2], middle: usize, source: Correspondence) -> Option<Match> {
        let at = |t: f64| points[t.round() as usize].to_point();
        let drawn = Neighborhood::of(at, middle as f64, 2.0 * self.half as f64, self.length * source.size);
        let whole = self.half..(filtered.last() + 1).saturating_sub(self.half);
        let matched = |sample: usize, offset: f64, penalty: f64| {
            let alignment = self.around[sample].onto(&drawn);
            // Rounded, so that the equal swings of a regular example tie however the drawing is placed.
            let cost = ((alignment.distance(true) + offset) * penalty * 1e6).round() / 1e6;
            Match { sample, rotation: alignment.rotation(), cost }
        };
        let mut best = whole.contains(&source.sample).then(|| matched(source.sample, 0.0, 1.0));
        if best.as_ref().is_some_and(|own| own.cost < MATCHED) {
            return best;
        }
        let (own, weight) = (filtered.samples[source.sample].offset, OFFSET_WEIGHT / filtered.reach.powi(2));
        for sample in whole.clone() {
            let least = best.as_ref().map_or(f64::INFINITY, |best| best.cost);
            let offset = weight * (filtered.samples[sample].offset - own).hypot2();
            // The offset term alone rules most samples out.
            if offset < least {
                best = Some(matched(sample, offset, 1.0 + INCOHERENCE)).filter(|found| found.cost < least).or(best);
            }
        }
        best
    }

    /// Adds the way from each point of a neighbourhood to R' a'_k + t', its place in the match (equation 4).
    fn pull(
        &self,
        filtered: &Filtered,
        points: &[Vec2],
        middle: usize,
        (found, size): (&Match, f64),
        pulls: &mut [Vec2],
    ) {
        let (first, start) = (middle - self.half, found.sample - self.half);
        let weight = |k: usize| fade(k as f64 / self.half as f64 - 1.0);
        let gap =
            |k: usize| turned(filtered.samples[start + k].point.to_vec2(), found.rotation) * size - points[first + k];
        let translation = (0..2 * self.half).map(|k| gap(k) * weight(k)).sum::<Vec2>() / self.half as f64;
        (0..2 * self.half).for_each(|k| pulls[first + k] += (gap(k) - translation) * weight(k));
    }
}

#[cfg(test)]
mod tests {
    use super::super::settings::Settings;
    use super::*;
    use crate::geometry::polyline::Polyline;

    #[test]
    fn a_copy_stays_and_a_spoilt_seam_is_drawn_back_to_the_example() {
        let wave = Polyline::open((0..900).map(f64::from).map(|x| (x / 3.0, 6.0 * (x / 15.0).sin()).into()).collect());
        let filtered = Filtered::new(&wave, None, &Settings::default()).unwrap();
        let refiner = Refiner::new(&filtered);
        let sources: Vec<Correspondence> =
            (0..=filtered.last()).map(|sample| Correspondence { sample, size: 1.0 }).collect();
        let copy: Vec<Vec2> =
            filtered.samples.iter().map(|sample| turned(sample.point.to_vec2(), Vec2::from_angle(2.0))).collect();
        let refined = |mut points: Vec<Vec2>| {
            refiner.refine_analogy(&filtered, &mut points, &sources);
            points
        };
        assert!(refined(copy.clone()).iter().zip(&copy).all(|(new, old)| (*new - *old).length() < 1e-6));

        let energy = |points: &[Vec2]| {
            let cost = |k: usize| Some(refiner.search(&filtered, points, k, sources[k])?.cost);
            (refiner.half..points.len() - refiner.half).filter_map(cost).sum::<f64>()
        };
        let dent = |(k, point): (usize, &Vec2)| *point + Vec2::new(2.5, 0.0) * fade((k as f64 - 200.0) / 8.0);
        let spoilt: Vec<Vec2> = copy.iter().enumerate().map(dent).collect();
        assert!(energy(&refined(spoilt.clone())) < 0.5 * energy(&spoilt));
    }
}
