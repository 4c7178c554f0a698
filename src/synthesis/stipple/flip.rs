//! Metropolis spin flips that lower the average co-occurrence error, guided by the example's offsets (section 3.4).

use super::arrange::{Arrangement, Node};
use super::cooccurrence::{Table, average_error, index_of, opposite, within_reach};
use super::texture::Offsets;
use crate::geometry::stats;
use crate::synthesis::Random;
use kurbo::Vec2;
use rand::RngExt;

/// The paper's chance of O_min, and of O_max. O_avg has the rest.
const EXTREME: f64 = 0.1;
/// How far round its neighbour a flip may swing a dot, in radians. A guess.
const SWING: f64 = 0.3;
/// The paper's most iterations.
const MOST_ITERATIONS: usize = 30;
/// A level has converged once an iteration takes less than this share off its error.
const CONVERGED: f64 = 0.05;

/// D of section 3.4.2: the distance of a new dot from its neighbour.
fn guided_offset(Offsets { least, mean, most }: Offsets, random: &mut Random) -> f64 {
    match random.random::<f64>() {
        chance if chance < EXTREME => least + (mean - least) * random.random::<f64>(),
        chance if chance < 2.0 * EXTREME => most + (mean - most) * random.random::<f64>(),
        _ => mean,
    }
}

impl Arrangement<'_, '_> {
    /// Section 3.4.1: flips dots until the error of each level has converged.
    ///
    /// A dot is turned off and on again elsewhere in one flip, which keeps the tone.
    pub fn flip(&mut self, random: &mut Random) {
        for level in 0..self.levels.len() {
            let mut before = f64::INFINITY;
            for _ in 0..MOST_ITERATIONS {
                let pairs = self.pairs(self.members[level].iter().copied()).zip(within_reach(), |a, b| a * b);
                let expected = self.levels[level].texture.expected(&pairs);
                let error = average_error(&expected, &pairs, self.members[level].len());
                if error >= (1.0 - CONVERGED) * before {
                    break;
                }
                before = error;
                self.iterate(level, pairs.zip(&expected, |own, due| own - due), random);
            }
        }
    }

    /// Tries to flip each dot of a level once. `excess` is the pairs that it has less those that it should have.
    fn iterate(&mut self, level: usize, mut excess: Table, random: &mut Random) {
        for member in 0..self.members[level].len() {
            let k = self.members[level][member];
            let Some(flipped) = self.proposal(k, random) else { continue };
            let mut change = 0.0;
            self.each_change(k, flipped, |index, pairs| {
                change += (excess.0[index] + pairs).abs() - excess.0[index].abs()
            });
            if change < 0.0 {
                self.each_change(k, flipped, |index, pairs| {
                    excess.0[index] += pairs;
                    excess.0[opposite(index)] += pairs;
                });
                self.nodes[k] = flipped;
            }
        }
    }

    /// The pairs that each displacement gains or loses by a flip. All four entries of its matrix change by as
    /// much, so equation 5 need not be summed again over the whole texture, as it is in the paper.
    fn each_change(&self, k: usize, flipped: Node, mut visit: impl FnMut(usize, f32)) {
        let (node, near) = (self.nodes[k], within_reach());
        for j in self.links[k].iter().map(|&j| j as usize) {
            let [from, to] = [node, flipped].map(|node| index_of(node.offset(&self.nodes[j])));
            if from != to {
                let ends = if self.counted[j] && self.sites[j].level == self.sites[k].level { 1.0 } else { 0.5 };
                visit(from, -ends * near.0[from]);
                visit(to, ends * near.0[to]);
            }
        }
    }

    /// A dot set again at a guided offset from its nearest neighbour, unless that is in another's stipple region.
    fn proposal(&self, k: usize, random: &mut Random) -> Option<Node> {
        let (node, offsets) = (self.nodes[k], self.levels[self.sites[k].level].texture.offsets);
        let others = || self.links[k].iter().map(|&j| &self.nodes[j as usize]);
        let square = |[x, y]: [f32; 2]| f64::from(x * x + y * y);
        let nearest = stats::cheapest(others(), |other| square(node.offset(other)))?;
        let away = (node.point() - nearest.point()) / square(node.offset(nearest)).sqrt().max(1e-9);
        let swing = random.random_range(-SWING..SWING);
        let way: Vec2 = (away + away.turn_90() * swing) / (1.0 + swing * swing).sqrt();
        let to = nearest.point() + way * guided_offset(offsets, random);
        let flipped = node.moved(to);
        let is_clear =
            |other: &Node| square(flipped.offset(other)) >= f64::from(0.5 * (node.core + other.core)).powi(2);
        (self.allows(k, to) && others().all(is_clear)).then_some(flipped)
    }
}
