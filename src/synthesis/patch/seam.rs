//! Where a new patch takes over from what is already there.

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
    fn the_seam_follows_the_valley() {
        let (rim, open) = ([Side::Old; 4], [Side::Undecided; 4]);
        let row = |middle: &[Side]| [&[Side::Old], middle, &[Side::New]].concat();
        let mut sides = [row(&rim), row(&open), row(&rim)].concat();
        let cost = cut(&mut sides, &[200, 200, 200, 150, 0, 200].repeat(3), 6);
        assert_eq!(sides[6..10], rim);
        assert!(cost < 110.0);
    }
}
