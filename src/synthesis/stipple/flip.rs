//! Flips that lower the average co-occurrence error, guided by the example's offsets (section 3.4).

use super::arrange::Arrangement;
use super::texture::{Counts, Offsets, bin_of};
use crate::geometry::stats;
use crate::synthesis::Random;
use kurbo::{Point, Vec2};
use rand::RngExt;

/// The paper's chance of the least offset, and of the greatest. The mean has the rest.
const EXTREME: f64 = 0.1;
/// How far round its neighbour a flip may swing a dot, in radians. A guess.
const SWING: f64 = 0.35;

/// For each rung, the pairs that it has less those that it should have.
///
/// The sum of their sizes is the average co-occurrence error of equation 5, but for a constant factor.
struct Excess(Vec<Counts>);

impl Excess {
    fn of(arrangement: &Arrangement) -> Self {
        let excess = |(number, rung): (usize, &super::ladder::Rung)| {
            let is_member = |&k: &usize| arrangement.counted[k] && arrangement.sites[k].rung == number;
            let mut counts = arrangement.counts((0..arrangement.sites.len()).filter(is_member));
            let expected = rung.texture.expected(&counts);
            counts.0.as_flattened_mut().iter_mut().zip(expected.0.as_flattened()).for_each(|(own, due)| *own -= due);
            counts
        };
        Self(arrangement.rungs.iter().enumerate().map(excess).collect())
    }

    /// Turns dot `k` on (`sign` 1) or off (-1) at a point, and gives the change in the error.
    ///
    /// Only the pairs that the dot is part of are counted again, where the paper counts the whole texture.
    fn flip(&mut self, arrangement: &Arrangement, k: usize, at: Point, sign: f64) -> f64 {
        let mut change = 0.0;
        for link in &arrangement.links[k] {
            let Some((direction, bin)) = bin_of(arrangement.offset(at, link)) else { continue };
            for end in [k, link.other as usize].into_iter().filter(|&end| arrangement.counted[end]) {
                let excess = &mut self.0[arrangement.sites[end].rung].0[direction][bin];
                change += (*excess + sign).abs() - excess.abs();
                *excess += sign;
            }
        }
        change
    }
}

/// The distance of a new dot from its neighbour (section 3.4.2).
fn guided_offset(Offsets { least, mean, most }: Offsets, random: &mut Random) -> f64 {
    match random.random::<f64>() {
        chance if chance < EXTREME => least + (mean - least) * random.random::<f64>(),
        chance if chance < 2.0 * EXTREME => most + (mean - most) * random.random::<f64>(),
        _ => mean,
    }
}

impl Arrangement<'_, '_> {
    /// Turns each dot off, and on again beside its nearest neighbour, if that lowers the error.
    ///
    /// Flipping in pairs keeps the tone.
    pub fn flip(&mut self, random: &mut Random) {
        let mut excess = Excess::of(self);
        for k in 0..self.sites.len() {
            let (from, Some(to)) = (self.points[k], self.proposal(k, random)) else { continue };
            if excess.flip(self, k, from, -1.0) + excess.flip(self, k, to, 1.0) < 0.0 {
                self.points[k] = to;
            } else {
                excess.flip(self, k, to, -1.0);
                excess.flip(self, k, from, 1.0);
            }
        }
    }

    fn proposal(&self, k: usize, random: &mut Random) -> Option<Point> {
        let (point, offsets) = (self.points[k], self.rungs[self.sites[k].rung].texture.offsets);
        let nearest = stats::cheapest(&self.links[k], |link| self.offset(point, link).hypot2())?;
        let away = -self.offset(point, nearest);
        let way = away + away.turn_90() * random.random_range(-SWING..SWING);
        let reach = guided_offset(offsets, random) / f64::from(nearest.per_unit);
        let step: Vec2 = way * (reach / way.hypot2().sqrt());
        let to = self.points[nearest.other as usize] + step;
        let is_clear = || self.links[k].iter().all(|link| self.offset(to, link).hypot2() >= offsets.least.powi(2));
        (self.allows(k, to) && is_clear()).then_some(to)
    }
}
