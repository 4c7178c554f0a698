//! The example in one pose, laid out so that a whole block of offsets is compared with a band at once.

use super::features::{self, CHANNELS, Features};
use crate::synthesis::patch::pose::Pose;
use wide::{u8x16, u16x8};

/// Offsets that are tried at once, across and down.
pub const BLOCK: [usize; 2] = [16, 8];
/// Cells of padding on every side.
const PAD: usize = BLOCK[0];
/// Features are compared in steps of this many levels, so that as many differences add up within a byte.
pub const STEP: u8 = 8;

/// One feature of a cell that has been laid.
#[derive(Debug, Clone, Copy)]
pub struct Sample {
    /// From the cell that is tried.
    pub at: [i64; 2],
    pub channel: usize,
    pub value: u8,
}

pub struct Sheet {
    pub pose: Pose,
    size: [usize; 2],
    /// In steps, one channel after another. Where the example is no fair sample they are so high that the cap always holds.
    values: Vec<u8>,
    /// The most that a difference counts for: no limit where it is fair, and elsewhere the `assumed` one.
    caps: Vec<u8>,
    assumed: [u8; CHANNELS],
}

impl Sheet {
    /// A cell that meets nothing fair is taken to mismatch by `assumed` levels.
    pub fn new(cells: &[Option<Features>], size: [usize; 2], pose: Pose, assumed: [f64; CHANNELS]) -> Self {
        let assumed = assumed.map(|levels| (levels / f64::from(STEP)).round() as u8);
        let count = (size[0] + 2 * PAD) * (size[1] + 2 * PAD);
        let caps = assumed.map(|cap| vec![cap; count]).concat();
        let mut sheet = Self { pose, size, values: vec![u8::MAX; CHANNELS * count], caps, assumed };
        for (k, own) in cells.iter().enumerate().filter_map(|(k, own)| Some((k, (*own)?))) {
            let [x, y] = pose.cell([k % size[0], k / size[0]], size);
            for (channel, value) in features::posed(own, pose).into_iter().enumerate() {
                let at = channel * count + (y + PAD) * sheet.stride() + x + PAD;
                (sheet.values[at], sheet.caps[at]) = (value / STEP, u8::MAX);
            }
        }
        sheet
    }

    fn stride(&self) -> usize {
        self.size[0] + 2 * PAD
    }

    /// Where a cell is, unless a block from there on would miss the example.
    #[inline(always)]
    fn index(&self, x: i64, y: i64) -> Option<usize> {
        let (x, y) = ((x + PAD as i64) as usize, (y + PAD as i64) as usize);
        ((x <= self.size[0] + PAD) & (y <= self.size[1] + PAD)).then(|| y * self.stride() + x)
    }

    #[inline(always)]
    pub fn is_fair(&self, x: i64, y: i64) -> bool {
        self.index(x, y).is_some_and(|k| self.caps[k] == u8::MAX)
    }

    /// For each cell of a block, row by row: the summed mismatch, in levels, of some samples that lie about it.
    /// There may be some thousands.
    pub fn mismatches(&self, corner: [i64; 2], samples: &[Sample]) -> Vec<u32> {
        let (mut near, mut beyond, stride) = (Vec::with_capacity(samples.len()), 0, self.stride());
        for &Sample { at, channel, value } in samples {
            match self.index(corner[0] + at[0], corner[1] + at[1]) {
                Some(first) => near.push((channel * (self.values.len() / CHANNELS) + first, value / STEP)),
                None => beyond += u32::from(self.assumed[channel]),
            }
        }
        let mut sums = [[u16x8::ZERO; 2]; BLOCK[1]];
        for few in near.chunks(STEP.into()) {
            let mut narrow = [u8x16::ZERO; BLOCK[1]];
            for &(first, value) in few {
                let (goal, span) = (u8x16::splat(value), first..first + (BLOCK[1] - 1) * stride + BLOCK[0]);
                let (values, caps) = (&self.values[span.clone()], &self.caps[span]);
                for (row, sum) in narrow.iter_mut().enumerate() {
                    let (own, cap) = (lanes(&values[row * stride..]), lanes(&caps[row * stride..]));
                    *sum += (own.saturating_sub(goal) | goal.saturating_sub(own)).min(cap);
                }
            }
            for (sum, more) in sums.iter_mut().zip(narrow) {
                *sum = [sum[0] + u16x8::from_u8x16_low(more), sum[1] + u16x8::from_u8x16_high(more)];
            }
        }
        let sums = sums.as_flattened().iter().flat_map(|half| half.to_array());
        sums.map(|sum| (u32::from(sum) + beyond) * u32::from(STEP)).collect()
    }
}

#[inline(always)]
fn lanes(bytes: &[u8]) -> u8x16 {
    u8x16::new(*bytes.first_chunk().expect("the sheet is padded"))
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_block_has_the_sums_that_each_offset_has_alone() {
        let features = |x: i64, y: i64| (x > 5).then(|| [3, 5, 7, 11].map(|factor| (factor * (x + y * y)) as u8));
        let cells: Vec<_> = (0..60 * 50).map(|k| features(k % 60, k / 60)).collect();
        let (pose, assumed) = (Pose([false, true]), [40.0, 8.0, 16.0, 24.0]);
        let sample =
            |k: i64| Sample { at: [k * 7 % 90 - 40, k * 5 % 70 - 30], channel: k as usize % 4, value: 5 * k as u8 };
        let samples: Vec<Sample> = (0..50).map(sample).collect();
        let alone = |k: i64| {
            let mismatch = |&Sample { at, channel, value }: &Sample| {
                let [x, y] = [3 + k % 16 + at[0], 9 + k / 16 + at[1]];
                let own = features(x, 49 - y).filter(|_| x < 60 && (0..50).contains(&y));
                let steps = own.map(|own| (features::posed(own, pose)[channel] / STEP).abs_diff(value / STEP));
                steps.map_or(assumed[channel] as u32, |steps| u32::from(steps * STEP))
            };
            samples.iter().map(mismatch).sum::<u32>()
        };
        let sums = Sheet::new(&cells, [60, 50], pose, assumed).mismatches([3, 9], &samples);
        assert_eq!(sums, Vec::from_iter((0..128).map(alone)));
    }
}
