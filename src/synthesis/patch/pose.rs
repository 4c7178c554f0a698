//! The ways up in which an example can be laid and still be itself.
//!
//! Hatching may be turned about, leaves only mirrored, and lettering neither. Each pose that passes is as good as
//! another example: seams have more to choose from, and less is seen twice.

use super::source::Source;
use crate::geometry::stats;
use crate::synthesis::random;
use kurbo::{Affine, Vec2};
use rand::RngExt;
use rayon::prelude::*;

/// The pairs of lags at which the example is compared with itself, and how long they are at most, in grains.
const LAGS: usize = 96;
const REACH: f64 = 1.5;
/// The change in its second and in its third moments that a pose may make. Set on traced and scanned swatches.
const TOLERATED: [f64; 2] = [0.04, 0.03];
/// What chance counts for. An example that holds too little to tell by is left as it was drawn.
const DOUBT: f64 = 0.04;

/// Whether the example is reversed across, and down.
#[derive(Debug, Clone, Copy, Default, PartialEq, Eq)]
pub struct Pose(pub [bool; 2]);

impl Pose {
    /// It is its own inverse.
    #[inline]
    pub fn of(self, vector: Vec2) -> Vec2 {
        Vec2::new(if self.0[0] { -vector.x } else { vector.x }, if self.0[1] { -vector.y } else { vector.y })
    }

    pub fn transform(self) -> Affine {
        let signs = self.of(Vec2::new(1.0, 1.0));
        Affine::scale_non_uniform(signs.x, signs.y)
    }

    /// The cell of a raster that shows at one of its cells.
    #[inline]
    pub fn cell(self, [x, y]: [usize; 2], size: [usize; 2]) -> [usize; 2] {
        [if self.0[0] { size[0] - 1 - x } else { x }, if self.0[1] { size[1] - 1 - y } else { y }]
    }

    /// That cell's number, unless it lies outside.
    #[inline]
    pub fn number(self, [x, y]: [i64; 2], size: [usize; 2]) -> Option<usize> {
        let [x, y] =
            self.cell(Some([x as usize, y as usize]).filter(|own| own[0] < size[0] && own[1] < size[1])?, size);
        Some(y * size[0] + x)
    }

    /// The axis that is reversed, if one is the mirror image of the other.
    pub fn mirrors(self, other: Self) -> Option<usize> {
        let differs = [0, 1].map(|axis| self.0[axis] != other.0[axis]);
        (differs[0] != differs[1]).then_some(usize::from(differs[1]))
    }

    /// As drawn, and then those that leave the example's statistics as they are.
    ///
    /// Its autocorrelation shows a slant. Which way up a figure stands shows only in the triple correlation (Yellott
    /// 1993, "Implications of Triple Correlation Uniqueness for Texture Statistics and the Julesz Conjecture"). A change
    /// counts as far as the quarters of the example agree on it, since the rest is chance.
    pub fn all_of(source: &Source) -> Vec<Self> {
        let poses = [[false, false], [true, true], [true, false], [false, true]].map(Self);
        let (texture, mut random) = (Texture::new(source), random(0, 0));
        let mut lag = || {
            Vec2::from_angle(random.random_range(0.0..std::f64::consts::TAU))
                * random.random_range(0.0..texture.reach as f64)
        };
        let lags: Vec<[Vec2; 2]> = (0..LAGS).map(|_| [lag(), lag()]).collect();
        let moments: Vec<[[[f64; 2]; 4]; 4]> =
            lags.into_par_iter().map(|lags| poses.map(|pose| texture.moments(lags.map(|lag| pose.of(lag))))).collect();
        let change = |pose: usize, order: usize| {
            let agreed = |by_pose: &[[[f64; 2]; 4]; 4]| {
                let changes = [0, 1, 2, 3].map(|quarter| by_pose[pose][quarter][order] - by_pose[0][quarter][order]);
                // The mean product of two of them.
                let squares: f64 = changes.iter().map(|own| own * own).sum();
                (changes.iter().sum::<f64>().powi(2) - squares) / 12.0 + DOUBT * squares / 4.0
            };
            stats::mean(moments.iter().map(agreed)).max(0.0).sqrt()
        };
        let keeps = |&pose: &usize| (0..2).all(|order| change(pose, order) < TOLERATED[order]);
        (0..poses.len()).filter(keeps).map(|pose| poses[pose]).collect()
    }
}

/// The closeness to ink in standard deviations from its mean, and zero where it is no fair sample and all round.
struct Texture {
    values: Vec<f32>,
    size: [usize; 2],
    /// The longest lag, and the cells that are added on each side.
    reach: usize,
    fair: f64,
}

impl Texture {
    fn new(source: &Source) -> Self {
        let reach = (REACH * source.grain / source.cell.max_side()).ceil() as usize;
        let fair = || source.cells().zip(&source.fair).filter(|own| *own.1).map(|own| own.0);
        let levels: Vec<f64> = fair().map(|cell| source.pixel(cell)[0].into()).collect();
        let (mean, deviation) =
            (stats::mean(levels.iter().copied()), stats::deviation(levels.iter().copied()).max(1.0));
        let stride = source.size[0] + 2 * reach;
        let mut values = vec![0.0; stride * (source.size[1] + 2 * reach)];
        for ([x, y], level) in fair().zip(&levels) {
            values[(y as usize + reach) * stride + x as usize + reach] = ((level - mean) / deviation) as f32;
        }
        Self { values, size: source.size, reach, fair: levels.len() as f64 }
    }

    /// For each quarter, the correlation at the first lag, and the triple correlation at both.
    fn moments(&self, lags: [Vec2; 2]) -> [[f64; 2]; 4] {
        let (stride, [width, height]) = (self.size[0] + 2 * self.reach, self.size.map(|cells| cells / 2));
        let steps =
            [Vec2::ZERO, lags[0], lags[1]].map(|lag| lag.y.round() as isize * stride as isize + lag.x.round() as isize);
        [0, 1, 2, 3].map(|quarter| {
            // A sum for each column, so that this compiles to vector instructions.
            let (mut seconds, mut thirds) = (vec![0.0; width], vec![0.0; width]);
            for y in (0..height).map(|y| self.reach + quarter / 2 * height + y) {
                let first = y * stride + self.reach + quarter % 2 * width;
                let [a, b, c] = steps.map(|step| &self.values[first.wrapping_add_signed(step)..][..width]);
                for x in 0..width {
                    seconds[x] += a[x] * b[x];
                    thirds[x] += a[x] * b[x] * c[x];
                }
            }
            [seconds, thirds].map(|sums| 4.0 * f64::from(sums.iter().sum::<f32>()) / self.fair)
        })
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::testing::{example, line};

    fn poses_of(figure: &str) -> Vec<[bool; 2]> {
        let mut random = random(3, 0);
        let mut place = |cell: i32| 12.0 * f64::from(cell) + random.random_range(0.0..3.0);
        let marks: Vec<_> = (0..100).map(|k| line(&format!("M{} {}{figure}", place(k % 10), place(k / 10)))).collect();
        let mut source = Source::whole(&example(&marks), 128.0);
        source.fair = source.cells().map(|_| true).collect();
        Pose::all_of(&source).into_iter().map(|pose| pose.0).collect()
    }

    #[test]
    fn a_slant_may_only_be_turned_about_and_a_vee_only_mirrored_across() {
        assert_eq!(poses_of("l8 8"), [[false, false], [true, true]]);
        assert_eq!(poses_of("l4.5 8l4.5 -8"), [[false, false], [true, false]]);
        assert_eq!(poses_of("v9").len(), 4);
    }
}
