//! Where a new patch takes over from what is already there.

use super::source::Pixel;
use crate::geometry::min_cut::Side;
use std::hint::select_unpredictable;

/// Steps of cost that the flood tells apart.
const LEVELS: usize = 32;

/// How much a seam through each cell of a window would show, where `new` is laid over what is `painted` of `old`.
///
/// Each step is a plain pass over whole slices, so that it compiles to vector instructions.
pub fn costs(old: &[Pixel], new: &[Pixel], painted: &[bool], width: usize) -> Vec<u8> {
    let channel = |pixel: &Pixel, channel: usize| i16::from((u32::from_le_bytes(*pixel) >> (8 * channel)) as u8);
    let gaps = [0, 1, 2].map(|c| old.iter().zip(new).map(|(a, b)| channel(a, c) - channel(b, c)).collect::<Vec<i16>>());
    // Half way between two near twins the distances agree, but they slope opposite ways.
    let mut slopes = vec![0_u16; old.len()];
    for step in [1, width] {
        let count = old.len().saturating_sub(2 * width);
        let [before, after] = [width - step, width + step].map(|first| first..first + count);
        for gaps in &gaps[..2] {
            let rises = gaps[before.clone()].iter().zip(&gaps[after.clone()]).map(|(a, b)| a.abs_diff(*b));
            let known = painted[before.clone()].iter().zip(&painted[after.clone()]).map(|(a, b)| u16::from(a & b));
            slopes[width..].iter_mut().zip(rises.zip(known)).for_each(|(slope, (rise, known))| *slope += rise * known);
        }
    }
    slopes.chunks_mut(width).for_each(|row| [row[0], row[width - 1]] = [0, 0]);
    let mut sums: Vec<u16> = slopes.into_iter().map(|slope| slope / 3).collect();
    for gaps in &gaps {
        sums.iter_mut().zip(gaps).for_each(|(sum, gap)| *sum += gap.unsigned_abs());
    }
    // Other things being equal, a seam keeps to the paper.
    let ink = old.iter().zip(new).map(|(a, b)| channel(a, 0).max(channel(b, 0)).unsigned_abs() / 8);
    let cost = |((sum, ink), &painted): ((u16, u16), &bool)| if painted { (sum + ink).min(255) as u8 } else { 255 };
    sums.into_iter().zip(ink).zip(painted).map(cost).collect()
}

/// Decides every cell, so that the seam runs where `cost` is lowest, and gives the seam's root mean square cost.
/// Cells on the rim must be decided already.
///
/// Both sides flood the costliest cells first, so they meet in the valleys: the watershed cut of
/// Cousty et al. 2009, which keeps the worst point of the seam as good as it can be.
pub fn cut(sides: &mut [Side], cost: &[u8], width: usize) -> f64 {
    let (mut flood, count) = (Flood::new(cost), sides.len());
    let known = sides.to_vec();
    for k in (0..count).filter(|&k| known[k] == Side::Undecided) {
        if let Some(j) = [k - 1, k + 1, k - width, k + width].into_iter().find(|&j| known[j] != Side::Undecided) {
            sides[k] = known[j];
            flood.push(k, true);
        }
    }
    while let Some(k) = flood.pop() {
        let side = sides[k];
        for j in [k - 1, k + 1, k - width, k + width] {
            let is_new = sides[j] == Side::Undecided;
            sides[j] = select_unpredictable(is_new, side, sides[j]);
            flood.push(j, is_new);
        }
    }
    let (mut sum, mut steps) = (0.0, 0.0_f64);
    for k in (0..count - width).filter(|&k| (sides[k] != sides[k + 1]) | (sides[k] != sides[k + width])) {
        for j in [k + 1, k + width] {
            if sides[j] != sides[k] && (j > k + 1 || !j.is_multiple_of(width)) {
                let (old, new) = if sides[k] == Side::Old { (cost[k], cost[j]) } else { (cost[j], cost[k]) };
                (sum, steps) = (sum + f64::from(new.min(old).max(old / 2)).powi(2), steps + 1.0);
            }
        }
    }
    (sum / steps.max(1.0)).sqrt()
}

/// Cells that wait to be flooded: the costliest first, and first in, first out within a level, so that the sides share
/// level ground evenly. It is a bucket queue of linked lists, with no branch that would often be guessed wrong.
struct Flood<'f> {
    cost: &'f [u8],
    /// The cell after each. Past the cells, a place for each level holds its first.
    next: Vec<u32>,
    lasts: [u32; LEVELS],
    /// A bit for each level in which a cell waits.
    waiting: u32,
}

impl<'f> Flood<'f> {
    fn new(cost: &'f [u8]) -> Self {
        let lasts = std::array::from_fn(|level| (cost.len() + level) as u32);
        Self { cost, next: vec![0; cost.len() + LEVELS], lasts, waiting: 0 }
    }

    /// Adds a cell, if it `is_new`.
    #[inline(always)]
    fn push(&mut self, cell: usize, is_new: bool) {
        let level = usize::from(self.cost[cell]) * LEVELS / 256;
        // What follows the last of a list is never read, so this does no harm if the cell is not added.
        self.next[self.lasts[level] as usize] = cell as u32;
        self.lasts[level] = select_unpredictable(is_new, cell as u32, self.lasts[level]);
        self.waiting |= u32::from(is_new) << level;
    }

    #[inline(always)]
    fn pop(&mut self) -> Option<usize> {
        let level = self.waiting.checked_ilog2()? as usize;
        let head = self.cost.len() + level;
        let cell = self.next[head];
        let is_last = cell == self.lasts[level];
        self.next[head] = self.next[cell as usize];
        self.lasts[level] = select_unpredictable(is_last, head as u32, self.lasts[level]);
        self.waiting ^= u32::from(is_last) << level;
        Some(cell as usize)
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_cell_costs_its_difference_its_ink_and_its_slope() {
        let (old, mut new, mut painted) = ([[80, 0, 0, 0]; 9], [[80, 0, 0, 0]; 9], [true; 9]);
        (new[3], painted[8]) = ([50, 0, 5, 0], false);
        assert_eq!(costs(&old, &new, &painted, 3), [10, 10, 10, 45, 20, 10, 10, 10, 255]);
    }

    #[test]
    fn the_seam_follows_the_valley() {
        let (rim, open) = ([Side::Old; 4], [Side::Undecided; 4]);
        let row = |middle: &[Side]| [&[Side::Old], middle, &[Side::New]].concat();
        let mut sides = [row(&rim), row(&open), row(&rim)].concat();
        let cost = cut(&mut sides, &[200, 200, 200, 150, 0, 200].repeat(3), 6);
        assert_eq!(sides[6..10], rim);
        assert!(cost < 110.0);
    }
}
