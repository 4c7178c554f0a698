//! Where a new patch takes over from what is already there.

use super::source::Pixel;
use std::collections::VecDeque;

/// Which side of the seam a cell is on.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Side {
    Old,
    New,
    Undecided,
}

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
    let level = |k: usize| usize::from(cost[k]) * LEVELS / 256;
    // First in, first out within a level, so that the sides share level ground evenly.
    let mut queues: [VecDeque<(u32, Side)>; LEVELS] = Default::default();
    let mut queued: Vec<bool> = sides.iter().map(|&side| side != Side::Undecided).collect();
    for k in 0..sides.len() {
        if !queued[k]
            && let Some(&j) = [k - 1, k + 1, k - width, k + width].iter().find(|&&j| sides[j] != Side::Undecided)
        {
            queues[level(k)].push_back((k as u32, sides[j]));
            queued[k] = true;
        }
    }
    let mut top = LEVELS;
    while top > 0 {
        let Some((k, side)) = queues[top - 1].pop_front().map(|(k, side)| (k as usize, side)) else {
            top -= 1;
            continue;
        };
        sides[k] = side;
        for j in [k - 1, k + 1, k - width, k + width] {
            if !std::mem::replace(&mut queued[j], true) {
                queues[level(j)].push_back((j as u32, side));
                top = top.max(level(j) + 1);
            }
        }
    }
    let (mut sum, mut count) = (0.0, 0.0_f64);
    for k in 0..sides.len() - width {
        for j in [k + 1, k + width] {
            if sides[j] != sides[k] && (j > k + 1 || !j.is_multiple_of(width)) {
                let (old, new) = if sides[k] == Side::Old { (cost[k], cost[j]) } else { (cost[j], cost[k]) };
                (sum, count) = (sum + f64::from(new.min(old).max(old / 2)).powi(2), count + 1.0);
            }
        }
    }
    (sum / count.max(1.0)).sqrt()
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
