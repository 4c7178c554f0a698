//! Where copying can leave one part of the example and go on from another unseen.
//!
//! Hertzmann et al. 2002, sections 3.1 and 3.4. The result is made of copied runs, so its neighbourhoods are
//! the example's own, and every distance that the search needs is worked out once, beforehand.

use super::align::Neighborhood;
use super::wiggle::Wiggle;
use crate::geometry::{polyline::Polyline, rotation::turned_back, smooth, stats};
use kurbo::Point;
use rayon::prelude::*;

/// The width of a neighbourhood on each level of the pyramid, in swings, coarsest first.
const WIDTHS: [f64; 3] = [0.9, 0.4, 1.0 / 6.0];
/// The paper's w_OFFSET, with offsets measured against how far the line strays. A guess.
const OFFSET_WEIGHT: f64 = 0.1;
/// Places in each swing from which a jump can start.
const SITES: f64 = 12.0;
/// Jumps kept for each of them.
const KEPT: usize = 12;
/// A distance that no eye would notice. A guess.
const UNSEEN: f64 = 0.004;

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
}

/// Every sample's neighbourhood on each level.
struct Pyramid<'p> {
    wiggle: &'p Wiggle,
    levels: [Vec<Neighborhood>; WIDTHS.len()],
}

impl<'p> Pyramid<'p> {
    fn new(wiggle: &'p Wiggle) -> Self {
        let line = Polyline::open(wiggle.samples.iter().map(|sample| sample.point).collect());
        let spacing = line.length() / wiggle.last() as f64;
        let levels = WIDTHS.map(|swings| {
            let width = swings * wiggle.beat;
            let level = smooth::level(&line, (width / 16.0).floor()).points;
            let around = |k: usize| Neighborhood::of(|t| between(&level, t), k as f64, width, width * spacing);
            (0..level.len()).map(around).collect()
        });
        Self { wiggle, levels }
    }

    /// The distance on the coarsest `depth` levels, turned as the base is, with the offset term of section 3.3.
    fn distance(&self, a: usize, b: usize, depth: usize) -> f64 {
        let (from, to) = (&self.wiggle.samples[a], &self.wiggle.samples[b]);
        let on = |level: usize| self.levels[level][a].onto(&self.levels[level][b]);
        let alignment = (1..depth).fold(on(0), |sum, level| sum + on(level));
        let offset = (from.offset - to.offset).hypot2() / self.wiggle.reach.powi(2);
        let distance = alignment.distance_at(turned_back(to.heading, from.heading)) + OFFSET_WEIGHT * offset;
        // Rounded, so that the equal swings of a regular example tie however the drawing is placed.
        (distance * 1e4).round() / 1e4
    }

    /// The best places to go on from: found on the coarsest level, then settled on all of them.
    fn jumps_from(&self, from: usize, stride: usize) -> Vec<Jump> {
        let (last, apart) = (self.wiggle.last(), self.wiggle.beats(0.5));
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
        if self.wiggle.shape_matters {
            // The target's shape may call for any part of the example, however unlike this one it is.
            let places: Vec<usize> = (0..coarse.len())
                .filter(|&k| (k * stride).abs_diff(from) > apart && !self.wiggle.is_by_corner(k * stride))
                .collect();
            let parts = places.chunks(places.len() / KEPT + 1);
            dips.extend(parts.filter_map(|part| stats::cheapest(part.iter().copied(), |&k| coarse[k])));
        }
        let mut jumps: Vec<Jump> = dips.iter().filter_map(settle).collect();
        if from == last {
            jumps.push(Jump { from, to: 0, cost: self.distance(from, 0, WIDTHS.len()) });
        }
        jumps.sort_by_key(|jump| jump.to);
        jumps.dedup_by_key(|jump| jump.to);
        jumps
    }
}

/// The point at a fractional index, running on straight past the ends.
fn between(points: &[Point], index: f64) -> Point {
    let k = (index as usize).min(points.len() - 2);
    points[k].lerp(points[k + 1], index - k as f64)
}

impl Jumps {
    pub fn new(wiggle: &Wiggle) -> Self {
        let (pyramid, stride, last) = (Pyramid::new(wiggle), wiggle.beats(1.0 / SITES), wiggle.last());
        let sites: Vec<usize> = (stride..last).step_by(stride).chain([last]).collect();
        let found: Vec<Vec<Jump>> = sites.par_iter().map(|&from| pyramid.jumps_from(from, stride)).collect();
        let best = found.iter().filter_map(|jumps| jumps.iter().map(|jump| jump.cost).reduce(f64::min));
        let usual = stats::median(best).max(UNSEEN);
        let list: Vec<Jump> =
            found.into_iter().flatten().map(|jump| Jump { cost: jump.cost / usual, ..jump }).collect();
        let mut escapes = vec![f64::INFINITY; last + 1];
        list.iter().for_each(|jump| escapes[jump.from] = escapes[jump.from].min(jump.cost));
        (0..last).rev().for_each(|k| escapes[k] = escapes[k].min(escapes[k + 1]));
        Self { list, escapes }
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
