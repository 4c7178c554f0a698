//! The example in one pose, laid out so that a whole block of offsets is compared with a band at once.

use crate::synthesis::patch::{pose::Pose, source::Source};
use wide::{u8x16, u16x8};

/// Offsets that are tried at once, across and down.
pub const BLOCK: [usize; 2] = [16, 8];
/// Cells of padding on every side.
const PAD: usize = BLOCK[0];
/// Closeness is compared in steps of this many levels, so that as many differences add up within a byte.
pub const STEP: u8 = 8;

pub struct Sheet {
    pub pose: Pose,
    size: [usize; 2],
    /// In steps. Where the example is no fair sample it is so high that the cap always holds.
    closeness: Vec<u8>,
    /// The most that a difference counts for: no limit where it is fair, and elsewhere the `assumed` one.
    caps: Vec<u8>,
    assumed: u8,
}

impl Sheet {
    /// A cell that meets nothing fair is taken to mismatch by `assumed` levels.
    pub fn new(source: &Source, pose: Pose, assumed: f64) -> Self {
        let (size, assumed) = (source.size, (assumed / f64::from(STEP)).round() as u8);
        let count = (size[0] + 2 * PAD) * (size[1] + 2 * PAD);
        let mut sheet = Self { pose, size, closeness: vec![u8::MAX; count], caps: vec![assumed; count], assumed };
        for (k, pixel) in source.pixels().iter().enumerate().filter(|own| source.fair[own.0]) {
            let [x, y] = pose.cell([k % size[0], k / size[0]], size);
            let at = (y + PAD) * sheet.stride() + x + PAD;
            (sheet.closeness[at], sheet.caps[at]) = (pixel[0] / STEP, u8::MAX);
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
    /// Each is a step from that cell and a closeness. There may be two thousand.
    pub fn mismatches(&self, corner: [i64; 2], samples: impl Iterator<Item = ([i64; 2], u8)>) -> Vec<u32> {
        let (mut near, mut beyond, stride) = (Vec::with_capacity(samples.size_hint().0), 0, self.stride());
        for (at, closeness) in samples {
            match self.index(corner[0] + at[0], corner[1] + at[1]) {
                Some(first) => near.push((first, closeness / STEP)),
                None => beyond += u32::from(self.assumed),
            }
        }
        let mut sums = [[u16x8::ZERO; 2]; BLOCK[1]];
        for few in near.chunks(STEP.into()) {
            let mut narrow = [u8x16::ZERO; BLOCK[1]];
            for &(first, closeness) in few {
                let (goal, span) = (u8x16::splat(closeness), first..first + (BLOCK[1] - 1) * stride + BLOCK[0]);
                let (closeness, caps) = (&self.closeness[span.clone()], &self.caps[span]);
                for (row, sum) in narrow.iter_mut().enumerate() {
                    let (own, cap) = (lanes(&closeness[row * stride..]), lanes(&caps[row * stride..]));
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
    use crate::testing::{example, line};

    #[test]
    fn a_block_has_the_sums_that_each_offset_has_alone() {
        let lines: Vec<_> = (0..12).map(|k| line(&format!("M0 {}l100 {}", 8 * k, k * k % 7))).collect();
        let mut source = Source::whole(&example(&lines), 64.0);
        source.fair = source.cells().map(|cell| cell[0] > 5).collect();
        let (sheet, last) = (Sheet::new(&source, Pose([false, true]), 40.0), source.size[1] as i64 - 1);
        let samples: Vec<([i64; 2], u8)> = (0..50).map(|k| ([k * 7 % 90 - 40, k * 5 % 70 - 30], 5 * k as u8)).collect();
        let alone = |k: i64| {
            let mismatch = |&(at, closeness): &([i64; 2], u8)| match [3 + k % 16 + at[0], 9 + k / 16 + at[1]] {
                [x, y] if (6..source.size[0] as i64).contains(&x) && (0..=last).contains(&y) => {
                    u32::from((source.pixel([x, last - y])[0] / STEP).abs_diff(closeness / STEP) * STEP)
                }
                _ => 40,
            };
            samples.iter().map(mismatch).sum::<u32>()
        };
        assert_eq!(sheet.mismatches([3, 9], samples.iter().copied()), Vec::from_iter((0..128).map(alone)));
    }
}
