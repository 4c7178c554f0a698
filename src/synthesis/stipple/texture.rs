//! The example distribution texture of one tone, as the statistics that synthesis must match (sections 3.2 and 3.3).

use super::cooccurrence::{DISPLACEMENTS, PIXEL, REACH, Table, displacement, within_reach};
use crate::geometry::stats;

/// With this many dots, half of what an example shows by direction is believed even if its halves do not agree.
const TRUSTED_DOTS: f64 = 1500.0;
/// Agreement between an example's halves that is put down to chance, and that which shows real rows.
/// Tuned on patches of 30 to 300 dots: lower limits copy accidents as streaks, and higher ones lose loose rows.
const AGREEMENT: std::ops::Range<f64> = 0.25..0.55;
/// The blur of the statistics of a single dot, in spacings. It falls with the cube root of their number.
const ROUGHNESS: f64 = 0.45;
/// The blur, in spacings, under which a lattice's ring of neighbours is no longer taken for a clump.
const CLUMP_BLUR: f64 = 0.25;
/// The dots beyond chance that a member of a clump has round it: a number, and a share of the clump. Rows have less.
const LEAST_SURPLUS: (f64, f64) = (0.5, 0.12);
/// Offsets up to this, in spacings, are those of nearest neighbours.
const NEIGHBOURLY: f64 = 1.0;
/// The most that shading is taken to thin pairs out, as a share for each spacing.
const STEEPEST_FALL: f64 = 1.0;

/// From a dot to its nearest neighbour, in spacings: O_min, O_avg and O_max of section 3.2.
#[derive(Debug, Clone, Copy)]
pub struct Offsets {
    pub least: f64,
    pub mean: f64,
    pub most: f64,
}

/// Dots that keep together.
#[derive(Debug, Clone, Copy)]
pub struct Clump {
    pub dots: f64,
    /// How far from one of them the others mostly lie, in spacings.
    pub width: f64,
}

/// What was counted in a part of an example.
#[derive(Debug, Clone, Default)]
pub struct Census {
    /// The black-black entry of L_d in equation 1.
    pub pairs: Table,
    /// What it would be for dots thrown at random on the same piece of paper.
    pub chance: Table,
}

impl Census {
    /// Pairs over chance, under a blur. It tends to `prior` where the example is too narrow to show a displacement.
    fn ratio(&self, sigma: f64, prior: &Table) -> Table {
        let weight = 0.02 * self.chance.0.iter().copied().fold(1e-9, f32::max);
        let [pairs, chance] = [&self.pairs, &self.chance].map(|table| table.symmetric().blurred(sigma));
        pairs.zip(prior, |pairs, prior| pairs + weight * prior).zip(&chance, |pairs, chance| pairs / (chance + weight))
    }

    /// The ratio with all directions pooled.
    fn isotropic(&self, sigma: f64) -> Table {
        let rings = |table: &Table| {
            let mut sums = [0.0; 64];
            (0..DISPLACEMENTS).for_each(|d| sums[ring_of(d)] += table.get(d) * within_reach().get(d));
            sums
        };
        let [pairs, chance] = [&self.pairs, &self.chance].map(|table| rings(&table.blurred(sigma)));
        Table::of(|d| (pairs[ring_of(d)] + 1e-9) / (chance[ring_of(d)] + 1e-9))
    }

    /// What depends on direction, weighted so that displacements that were seldom seen count for little.
    fn anisotropy(&self) -> Table {
        let (sigma, faint) = (1.5 * PIXEL, self.chance.zip(within_reach(), |chance, near| chance.sqrt() * near));
        let isotropic = self.isotropic(sigma);
        self.ratio(sigma, &isotropic).zip(&isotropic, |own, pooled| own - pooled).zip(&faint, |a, b| a * b)
    }
}

/// The number of the ring, half a pixel wide, that a displacement lies in.
fn ring_of(index: usize) -> usize {
    ((2.0 * displacement(index).length() / PIXEL).round() as usize).min(63)
}

/// How the dots of one tone lie.
#[derive(Debug, Clone)]
pub struct Texture {
    /// The pair correlation function: how many times likelier than chance a dot is at each displacement from another.
    correlation: Table,
    pub offsets: Offsets,
}

impl Texture {
    /// From a whole example, two halves of it that share no pair, and each dot's distance from its nearest neighbour.
    ///
    /// The paper's examples have thousands of dots; ours may have thirty, whose accidents must not be copied all
    /// over a picture. So direction is believed as far as the halves agree on it (split-half reliability).
    pub fn measured(whole: &Census, halves: &[Census; 2], nearest: &[f64]) -> Self {
        let dots = nearest.len() as f64;
        let [first, second] = halves.each_ref().map(Census::anisotropy);
        let agreement = first.dot(&second) / (first.dot(&first) * second.dot(&second)).sqrt().max(1e-12);
        let reliable = ((agreement - AGREEMENT.start) / (AGREEMENT.end - AGREEMENT.start)).clamp(0.0, 1.0);
        let trust = reliable.max(dots * dots / (dots * dots + TRUSTED_DOTS * TRUSTED_DOTS)) as f32;
        let sigma = ROUGHNESS / dots.cbrt();
        let isotropic = whole.isotropic(sigma);
        let correlation = whole.ratio(sigma, &isotropic).zip(&isotropic, |own, pooled| pooled + trust * (own - pooled));
        let [least, most] = [0.02, 0.98].map(|share| stats::quantile(nearest.iter().copied(), share));
        Self { correlation, offsets: Offsets { least, mean: stats::mean(nearest.iter().copied()), most } }
    }

    /// That of a fairly even hand, for an example with too few dots to measure.
    pub fn plain() -> Self {
        let offsets = Offsets { least: 0.68, mean: 0.82, most: 1.05 };
        let correlation = Table::of(|d| match displacement(d).length() {
            near if near < offsets.least => 0.0,
            near if near < 1.2 => 1.4,
            near if near < 1.6 => 0.88,
            _ => 1.0,
        });
        Self { correlation: correlation.blurred(0.5 * PIXEL), offsets }
    }

    /// The texture without the crowding that comes from shading.
    ///
    /// In a finished drawing dots gather along the forms, so pairs thin out steadily with distance. That fall is
    /// fitted past the nearest neighbours and divided out. Rows and clumps, which rise again, are left.
    pub fn unshaded(self) -> Self {
        let far = (0..DISPLACEMENTS).map(|d| (displacement(d).length(), self.correlation.get(d)));
        let far: Vec<(f64, f64)> = far.filter(|pair| (NEIGHBOURLY..REACH).contains(&pair.0)).collect();
        let (middle, mean) = (stats::mean(far.iter().map(|pair| pair.0)), stats::mean(far.iter().map(|pair| pair.1)));
        let moment = |of: &dyn Fn(&(f64, f64)) -> f64| stats::mean(far.iter().map(|pair| (pair.0 - middle) * of(pair)));
        let fall = (-moment(&|pair| pair.1) / moment(&|pair| pair.0) / mean.max(1e-9)).clamp(0.0, STEEPEST_FALL);
        let flat = |d: usize| self.correlation.get(d) / (fall * (middle - displacement(d).length())).exp();
        Self { correlation: Table::of(flat), ..self }
    }

    /// The texture with its close pairs eased apart, so that hardly any is nearer than `floor`.
    pub fn kept_apart(&self, floor: f64) -> Self {
        let Offsets { least, mean, most } = self.offsets;
        if floor <= least {
            return self.clone();
        }
        // The more room that close pairs take, the further out others must give way. Longer offsets stay.
        let knee = (floor + 2.5 * (floor - least)).clamp(1.2, REACH);
        let squeeze = (knee - floor) / (knee - least);
        let eased = |offset: f64| offset.max(knee - (knee - offset) * squeeze);
        let correlation = Table::of(|d| {
            let (offset, to) = (displacement(d), displacement(d).length());
            match knee - (knee - to) / squeeze {
                _ if to >= knee => self.correlation.get(d),
                from if from <= 0.0 => 0.0,
                // The pairs of one ring are spread over another.
                from => self.correlation.at(offset * (from / to)) * from / (to * squeeze),
            }
        });
        Self { correlation, offsets: Offsets { least: floor, mean: eased(mean), most: eased(most) } }
    }

    /// The usual clump, if dots have clearly more company than chance would give them.
    pub fn clump(&self) -> Option<Clump> {
        // Clumps only share the company out unevenly: within reach, a dot has as much as in an even tone.
        let company = (within_reach().dot(within_reach()) - 1.0 / (PIXEL * PIXEL))
            / self.correlation.dot(within_reach()).max(1e-9);
        let soft =
            self.correlation.zip(within_reach(), |own, near| (own * company as f32 - 1.0) * near).blurred(CLUMP_BLUR);
        let mut surplus = [0.0; 64];
        (0..DISPLACEMENTS).for_each(|d| surplus[ring_of(d)] += soft.get(d) * PIXEL * PIXEL);
        (1..surplus.len()).for_each(|ring| surplus[ring] += surplus[ring - 1]);
        let ring = stats::cheapest(0..surplus.len(), |&ring| -surplus[ring])?;
        let width = 0.5 * PIXEL * ring as f64;
        let dots = 1.0 + surplus[ring] + std::f64::consts::PI * width * width;
        (surplus[ring] > LEAST_SURPLUS.0.max(LEAST_SURPLUS.1 * dots)).then_some(Clump { dots, width })
    }

    /// The pairs that this texture has, if it has as many within reach as `pairs` does. The tone is not its concern.
    pub fn expected(&self, pairs: &Table) -> Table {
        let share = (pairs.dot(within_reach()) / self.correlation.dot(within_reach()).max(1e-9)) as f32;
        self.correlation.zip(within_reach(), |correlation, near| share * correlation * near)
    }
}

#[cfg(test)]
mod tests {
    use super::super::cooccurrence::index_of;
    use super::*;

    #[test]
    fn easing_pairs_apart_empties_the_core_and_loses_none() {
        let random = Texture { correlation: Table::of(|_| 1.0), offsets: Offsets { least: 0.0, mean: 0.5, most: 1.1 } };
        let eased = random.kept_apart(0.6);
        assert_eq!(eased.correlation.get(index_of([0.5, 0.0])), 0.0);
        let [before, after] = [&random, &eased].map(|texture| texture.correlation.dot(within_reach()));
        assert!((after / before - 1.0).abs() < 0.01);
    }
}
