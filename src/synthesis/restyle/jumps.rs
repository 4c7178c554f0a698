//! Where copying can leave one part of the example and go on from another unseen.
//!
//! Hertzmann et al. 2002, section 3.1. The result is made of copied runs, so the candidates that the search
//! weighs are shortlisted once, by comparing the example with itself.

use super::align::{Neighborhood, OFFSET_WEIGHT, between};
use super::filtered::Filtered;
use crate::geometry::{polyline::Polyline, rotation::turned, smooth, stats};
use crate::order::SortOn;
use rayon::prelude::*;

/// The width of a neighbourhood at each blur, in swings, coarsest first.
const WIDTHS: [f64; 3] = [0.9, 0.4, 1.0 / 6.0];
/// The paper's w_B for the plain curve's part in the rotation. Without it a tooth would match any other, at any slant.
const BASE_WEIGHT: f64 = 2.0;
/// How far a causal neighbourhood looks back, in swings.
const MEMORY: f64 = 0.8;
/// Places in each swing from which a jump can start.
const SITES: f64 = 12.0;
/// Jumps kept for each of them.
const KEPT: usize = 12;
/// A distance that no eye would notice. A guess.
pub const UNSEEN: f64 = 0.004;

#[derive(Debug, Clone, Copy)]
pub struct Jump {
    pub from: usize,
    pub to: usize,
    /// About 1 for the best jump from a usual place.
    pub cost: f64,
}

#[derive(Debug, Clone)]
pub struct Jumps {
    /// In order of `from`. The last sample always has one.
    list: Vec<Jump>,
    /// For each sample, the cost of the best jump at or after it.
    escapes: Vec<f64>,
    /// The samples in a causal neighbourhood.
    pub memory: usize,
    /// The causal neighbourhood of each sample from `memory` on.
    before: Vec<Neighborhood>,
}

/// Every sample's neighbourhood at each blur, and on the plain curve.
struct Neighborhoods<'p> {
    filtered: &'p Filtered,
    levels: [Vec<Neighborhood>; WIDTHS.len()],
    base: Vec<Neighborhood>,
}

impl<'p> Neighborhoods<'p> {
    fn new(filtered: &'p Filtered) -> Self {
        let line = Polyline::open(filtered.samples.iter().map(|sample| sample.point).collect());
        let levels = WIDTHS.map(|swings| {
            let width = swings * filtered.beat;
            let level = smooth::level(&line, (width / 16.0).floor()).points;
            let around = |k: usize| Neighborhood::of(|t| between(&level, t), k as f64, width, width * filtered.spacing);
            (0..level.len()).map(around).collect()
        });
        let base =
            filtered.samples.iter().map(|sample| filtered.base.neighborhood(sample.along, filtered.period)).collect();
        Self { filtered, levels, base }
    }

    /// Equation 6 at the widest `depth` blurs, under the one rotation that best aligns both A' and A.
    fn distance(&self, a: usize, b: usize, depth: usize) -> f64 {
        let (from, to) = (&self.filtered.samples[a], &self.filtered.samples[b]);
        let on = |level: usize| self.levels[level][a].onto(&self.levels[level][b]);
        let alignment = (1..depth).fold(on(0), |sum, level| sum + on(level));
        let rotation = (alignment + self.base[a].onto(&self.base[b]).weighted(BASE_WEIGHT)).rotation();
        let offset = turned(turned(from.offset, from.heading), rotation) - turned(to.offset, to.heading);
        let distance = alignment.distance_at(rotation) + OFFSET_WEIGHT * offset.hypot2() / self.filtered.reach.powi(2);
        // Rounded, so that the equal swings of a regular example tie however the drawing is placed.
        (distance * 1e4).round() / 1e4
    }

    /// The best places to go on from: found on the coarsest level, then settled on all of them.
    fn jumps_from(&self, from: usize, stride: usize) -> Vec<Jump> {
        let (last, apart) = (self.filtered.last(), self.filtered.beats(0.5));
        let top = last.saturating_sub(apart);
        let coarse: Vec<f64> = (0..=top).step_by(stride).map(|to| self.distance(from, to, 1)).collect();
        let is_dip = |&k: &usize| {
            (k == 0 || coarse[k] < coarse[k - 1]) && coarse.get(k + 1).is_none_or(|&next| coarse[k] <= next)
        };
        let mut dips: Vec<usize> =
            (0..coarse.len()).filter(is_dip).filter(|&k| (k * stride).abs_diff(from) > apart).collect();
        // Among equals, near ones: a long regular example then has ways to every part of it.
        dips.sort_by(|&a, &b| {
            coarse[a].total_cmp(&coarse[b]).then((a * stride).abs_diff(from).cmp(&(b * stride).abs_diff(from)))
        });
        let settle = |&k: &usize| {
            let near = (k * stride).saturating_sub(stride)..=(k * stride + stride).min(top);
            stats::cheapest(near.map(|to| Jump { from, to, cost: self.distance(from, to, WIDTHS.len()) }), |j| j.cost)
        };
        dips.truncate(KEPT);
        if self.filtered.shape_matters {
            // The target's shape may call for any part of the example, however unlike this one it is.
            let places: Vec<usize> = (0..coarse.len())
                .filter(|&k| (k * stride).abs_diff(from) > apart && !self.filtered.is_by_corner(k * stride))
                .collect();
            let parts = places.chunks(places.len() / KEPT + 1);
            dips.extend(parts.filter_map(|part| stats::cheapest(part.iter().copied(), |&k| coarse[k])));
        }
        let mut jumps: Vec<Jump> = dips.iter().filter_map(settle).collect();
        if from == last {
            jumps.push(Jump { from, to: 0, cost: self.distance(from, 0, WIDTHS.len()) });
        }
        jumps.sort_on(|jump| jump.to as f64);
        jumps.dedup_by_key(|jump| jump.to);
        jumps
    }
}

/// The causal neighbourhood of a line that is drawn at this `size`. `point` is asked by how many samples back.
pub fn causal(filtered: &Filtered, memory: usize, size: f64, point: impl Fn(usize) -> kurbo::Point) -> Neighborhood {
    let width = memory as f64;
    Neighborhood::of(|t| point((-t).round() as usize), -width / 2.0, width, width * filtered.spacing * size)
}

impl Jumps {
    pub fn new(filtered: &Filtered) -> Self {
        let (neighborhoods, stride, last) =
            (Neighborhoods::new(filtered), filtered.beats(1.0 / SITES), filtered.last());
        let sites: Vec<usize> = (stride..last).step_by(stride).chain([last]).collect();
        let found: Vec<Vec<Jump>> = sites.par_iter().map(|&from| neighborhoods.jumps_from(from, stride)).collect();
        let best = found.iter().filter_map(|jumps| jumps.iter().map(|jump| jump.cost).reduce(f64::min));
        let usual = stats::median(best).max(UNSEEN);
        let list: Vec<Jump> =
            found.into_iter().flatten().map(|jump| Jump { cost: jump.cost / usual, ..jump }).collect();
        let mut escapes = vec![f64::INFINITY; last + 1];
        list.iter().for_each(|jump| escapes[jump.from] = escapes[jump.from].min(jump.cost));
        (0..last).rev().for_each(|k| escapes[k] = escapes[k].min(escapes[k + 1]));
        // A multiple of eight, so that a neighbourhood's samples fall on points.
        let memory = 8 * filtered.beats(MEMORY / 8.0);
        let before =
            (memory..=last).map(|k| causal(filtered, memory, 1.0, |back| filtered.samples[k - back].point)).collect();
        Self { list, escapes, memory, before }
    }

    /// What the example drew just before a sample, unless that is too near its start.
    pub fn before(&self, sample: usize) -> Option<&Neighborhood> {
        self.before.get(sample.checked_sub(self.memory)?)
    }

    /// Those that start from the samples `first` to `last`.
    pub fn between(&self, first: usize, last: usize) -> &[Jump] {
        let rest = &self.list[self.list.partition_point(|jump| jump.from < first)..];
        &rest[..rest.partition_point(|jump| jump.from <= last)]
    }

    /// The least that it costs to get away from a sample before the example ends.
    pub fn escape(&self, sample: usize) -> f64 {
        self.escapes[sample.min(self.escapes.len() - 1)]
    }
}
