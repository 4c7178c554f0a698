//! Starts a clumped hand off in clumps.
//!
//! Worms have nearly the same pairs as clumps of the same width, so descent from an even scatter would end in either.

use super::arrange::{Arrangement, BATCH};
use crate::geometry::grid::PointIndex;
use kurbo::{Point, Vec2};
use rayon::prelude::*;

/// Rounds of k-means that make the clumps compact.
const ROUNDS: usize = 3;
/// A disc's radius over the distance at which its members' surplus of neighbours is greatest.
const RADIUS: f64 = 0.6;

impl Arrangement<'_, '_> {
    /// Sorts the dots of clumped levels into groups of a clump's size, and draws each group together.
    pub fn gather(&mut self) {
        let clumps: Vec<_> = self.levels.iter().map(|level| level.clump).collect();
        let members: Vec<usize> = (0..self.sites.len()).filter(|&k| clumps[self.sites[k].level].is_some()).collect();
        // Seeds follow a curve that fills the picture, so one in every so many is an even choice.
        let (mut middles, mut due) = (Vec::new(), 0.0);
        for &k in &members {
            if due <= 0.0 {
                middles.push(self.nodes[k].point());
                due += 1.0;
            }
            due -= clumps[self.sites[k].level].map_or(0.0, |clump| clump.dots.recip());
        }
        let mut groups = vec![0; self.sites.len()];
        for _ in 0..ROUNDS {
            let index = PointIndex::new(middles.clone());
            let nearest = |&k: &usize| index.nearest(self.nodes[k].point(), 1)[0];
            let found: Vec<usize> = members.par_iter().with_min_len(BATCH).map(nearest).collect();
            let mut sums = vec![(Vec2::ZERO, 0.0); middles.len()];
            for (&k, group) in members.iter().zip(found) {
                groups[k] = group;
                sums[group] = (sums[group].0 + self.nodes[k].point().to_vec2(), sums[group].1 + 1.0);
            }
            let mean = |(middle, (sum, count)): (&Point, (Vec2, f64))| {
                if count > 0.0 { (sum / count).to_point() } else { *middle }
            };
            middles = middles.iter().zip(sums).map(mean).collect();
        }
        self.shift(|this, k| {
            let Some(clump) = clumps[this.sites[k].level] else { return Vec2::ZERO };
            let kept = (RADIUS * clump.width / (clump.dots / std::f64::consts::PI).sqrt()).min(1.0);
            (middles[groups[k]] - this.nodes[k].point()) * ((1.0 - kept) / this.nodes[k].spacing())
        });
    }
}
