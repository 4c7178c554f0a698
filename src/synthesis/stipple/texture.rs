//! Co-occurrence of dots in three directions (section 3.3.2).
//!
//! For an image of dot centres, the paper's 2 by 2 matrix at an offset is fixed by the density and by one number:
//! how many pairs of dots lie that far apart. So only pairs are counted. Offsets are in local spacings, which
//! makes a texture independent of resolution and lets it stand for a range of tones.

use crate::geometry::stats;
use kurbo::Vec2;

/// The longest offset that is counted.
pub const REACH: f64 = 2.08;
pub const BINS: usize = 32;
pub const DIRECTIONS: usize = 3;
const BIN: f64 = REACH / BINS as f64;
/// With this many pairs, a direction's own counts weigh as much as those of all three together. A guess.
const TRUSTED_PAIRS: f64 = 600.0;

/// The length that offsets between two dots of these spacings are measured in.
///
/// It is their mean, up to a point: a lone dot must not push a whole dark shape away.
pub fn unit_between(a: f64, b: f64) -> f64 {
    (0.5 * (a + b)).min(1.4 * a.min(b))
}

/// The factor on the spacing of a dot that has this multiple of the usual area: a large one needs more room.
pub fn bulk(area: f64) -> f64 {
    area.sqrt().clamp(0.6, 1.7)
}

/// Horizontal, vertical or diagonal.
pub fn direction_of(offset: Vec2) -> usize {
    const TAN_EIGHTH: f64 = std::f64::consts::SQRT_2 - 1.0;
    let (x, y) = (offset.x.abs(), offset.y.abs());
    usize::from(y > TAN_EIGHTH * x) * (1 + usize::from(x > TAN_EIGHTH * y))
}

/// The direction and bin of an offset that is within reach.
pub fn bin_of(offset: Vec2) -> Option<(usize, usize)> {
    let bin = (offset.hypot2().sqrt() * (1.0 / BIN)) as u32 as usize;
    (bin < BINS).then(|| (direction_of(offset), bin))
}

/// Pairs of dots, by direction and offset.
#[derive(Debug, Clone, Default)]
pub struct Counts(pub [[f64; BINS]; DIRECTIONS]);

impl Counts {
    pub fn add(&mut self, offset: Vec2) {
        if let Some((direction, bin)) = bin_of(offset) {
            self.0[direction][bin] += 1.0;
        }
    }

    pub fn totals(&self) -> [f64; DIRECTIONS] {
        self.0.map(|bins| bins.iter().sum())
    }
}

/// A function of the offset, given at the edges of the bins.
#[derive(Debug, Clone, Copy)]
pub struct Curve([f64; BINS + 1]);

impl Curve {
    pub fn of(value: impl Fn(f64) -> f64) -> Self {
        Self(std::array::from_fn(|edge| value(edge as f64 * BIN)))
    }

    /// The share of the pairs that are nearer than each offset.
    fn cumulative(bins: &[f64; BINS]) -> Self {
        let mut sums = [0.0; BINS + 1];
        bins.iter().enumerate().for_each(|(k, count)| sums[k + 1] = sums[k] + count);
        Self(sums.map(|sum| sum / sums[BINS].max(1e-12)))
    }

    pub fn at(&self, offset: f64) -> f64 {
        let position = (offset * (1.0 / BIN)).clamp(0.0, BINS as f64);
        let low = (position as u32).min(BINS as u32 - 1);
        let [below, above] = [self.0[low as usize], self.0[low as usize + 1]];
        below + (above - below) * (position - f64::from(low))
    }

    /// The last offset at which a rising curve is no higher than `value`.
    fn inverse(&self, value: f64) -> f64 {
        let above = self.0.partition_point(|&own| own <= value).max(1);
        self.0.get(above).map_or(REACH, |&high| (above as f64 - (high - value) / (high - self.0[above - 1])) * BIN)
    }
}

/// From a dot to its nearest neighbour (section 3.2).
#[derive(Debug, Clone, Copy)]
pub struct Offsets {
    pub least: f64,
    pub mean: f64,
    pub most: f64,
}

/// How the dots of one tone lie.
#[derive(Debug, Clone)]
pub struct Texture {
    nearer: [Curve; DIRECTIONS],
    pub offsets: Offsets,
}

impl Texture {
    pub fn measured(counts: &Counts, nearest: &[f64]) -> Self {
        let pooled = Curve::cumulative(&std::array::from_fn(|bin| counts.0.iter().map(|bins| bins[bin]).sum()));
        let nearer = std::array::from_fn(|direction| {
            let (own, pairs) = (Curve::cumulative(&counts.0[direction]), counts.totals()[direction]);
            let trust = pairs / (pairs + TRUSTED_PAIRS);
            Curve::of(|offset| trust * own.at(offset) + (1.0 - trust) * pooled.at(offset))
        });
        let [least, most] = [0.02, 0.98].map(|share| stats::quantile(nearest.iter().copied(), share));
        Self { nearer, offsets: Offsets { least, mean: stats::mean(nearest.iter().copied()), most } }
    }

    /// That of a fairly even hand, for an example with too few dots to measure.
    pub fn plain() -> Self {
        let offsets = Offsets { least: 0.66, mean: 0.8, most: 1.05 };
        let pairs = |offset: f64| match offset {
            _ if offset < offsets.least => 0.0,
            _ if offset < offsets.most => 1.25 * offset,
            _ => 0.95 * offset,
        };
        let nearer = Curve::cumulative(&std::array::from_fn(|bin| pairs((bin as f64 + 0.5) * BIN)));
        Self { nearer: [nearer; DIRECTIONS], offsets }
    }

    /// The texture mixed with a plain one, as far as it takes for the mean offset to reach `mean`.
    pub fn evened(&self, mean: f64) -> Self {
        let (own, plain) = (self.offsets, Self::plain());
        if own.mean >= mean {
            return self.clone();
        }
        let share = ((mean - own.mean) / (plain.offsets.mean - own.mean)).clamp(0.0, 1.0);
        let mix = |own: f64, plain: f64| own + (plain - own) * share;
        let curve = |own: Curve| Curve::of(|offset| mix(own.at(offset), plain.nearer[0].at(offset)));
        let offsets = Offsets { mean, most: mix(own.most, plain.offsets.most), ..own };
        Self { nearer: self.nearer.map(curve), offsets }.kept_apart(mix(own.least, plain.offsets.least))
    }

    /// The texture with its close pairs eased apart, so that hardly any is nearer than `floor`.
    pub fn kept_apart(&self, floor: f64) -> Self {
        /// Longer offsets stay as they are.
        const KNEE: f64 = 1.2;
        let Offsets { least, mean, most } = self.offsets;
        if floor <= least {
            return self.clone();
        }
        let squeeze = (KNEE - floor) / (KNEE - least);
        let eased = |offset: f64| offset.max(KNEE - (KNEE - offset) * squeeze);
        Self {
            nearer: self.nearer.map(|own| Curve::of(|offset| own.at(offset.min(KNEE - (KNEE - offset) / squeeze)))),
            offsets: Offsets { least: floor, mean: eased(mean), most: eased(most) },
        }
    }

    /// The counts that this texture has, for as many pairs as `counts` holds in each direction.
    pub fn expected(&self, counts: &Counts) -> Counts {
        let totals = counts.totals();
        Counts(std::array::from_fn(|direction| {
            let shares = &self.nearer[direction].0;
            std::array::from_fn(|bin| (shares[bin + 1] - shares[bin]) * totals[direction])
        }))
    }

    /// How far apart dots push each other while they are spread. The more even the hand, the further.
    pub fn elbow_room(&self) -> f64 {
        1.45 * self.offsets.mean
    }

    /// How much longer each offset must become for `counts` to match this texture, keeping the pairs in order.
    pub fn corrections(&self, counts: &Counts) -> [Curve; DIRECTIONS] {
        std::array::from_fn(|direction| {
            let now = Curve::cumulative(&counts.0[direction]);
            Curve::of(|offset| self.nearer[direction].inverse(now.at(offset)) - offset)
        })
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn corrections_take_close_pairs_to_the_least_offset_and_leave_a_match_alone() {
        let random = Counts([std::array::from_fn(|bin| bin as f64 + 0.5); DIRECTIONS]);
        let texture = Texture::plain();
        assert!((0.1 + texture.corrections(&random)[0].at(0.1) - texture.offsets.least).abs() < 0.02);
        assert!(texture.corrections(&texture.expected(&random))[2].at(1.0).abs() < 1e-9);
    }
}
