//! Where a new patch takes over from what is already there.

/// Which side of the seam a cell is on.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Side {
    Old,
    New,
    Undecided,
}

/// Decides every cell, so that the seam runs where `cost` is lowest, and gives the cost of the cells along it.
///
/// Both sides flood the costliest cells first, so they meet in the valleys: the watershed cut of
/// Cousty et al. 2009, which keeps the worst point of the seam as good as it can be.
pub fn cut(sides: &mut [Side], cost: &[u8], width: usize) -> Vec<u8> {
    let count = sides.len();
    let neighbours = |k: usize| {
        [
            (!k.is_multiple_of(width)).then(|| k - 1),
            (k % width + 1 < width).then_some(k + 1),
            k.checked_sub(width),
            Some(k + width).filter(|&j| j < count),
        ]
        .into_iter()
        .flatten()
    };
    const LEVELS: usize = 32;
    let level = |k: usize| usize::from(cost[k]) * LEVELS / 256;
    // First in, first out within a level, so that the sides share level ground evenly.
    let mut queues: [std::collections::VecDeque<usize>; LEVELS] = Default::default();
    for k in (0..count).filter(|&k| sides[k] != Side::Undecided && neighbours(k).any(|j| sides[j] == Side::Undecided)) {
        queues[level(k)].push_back(k);
    }
    let mut top = LEVELS - 1;
    loop {
        let Some(k) = queues[top].pop_front() else {
            if top == 0 {
                break;
            }
            top -= 1;
            continue;
        };
        for j in neighbours(k) {
            if sides[j] == Side::Undecided {
                sides[j] = sides[k];
                queues[level(j)].push_back(j);
                top = top.max(level(j));
            }
        }
    }
    let beside_new = |k: usize| {
        neighbours(k).filter(|&j| sides[j] == Side::New).map(|j| cost[j].min(cost[k]).max(cost[k] / 2)).max()
    };
    (0..count).filter(|&k| sides[k] == Side::Old).filter_map(beside_new).collect()
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_seam_follows_the_valley() {
        let mut sides =
            [[Side::Old, Side::Undecided, Side::Undecided, Side::Undecided, Side::Undecided, Side::New]; 2].concat();
        cut(&mut sides, &[200, 200, 200, 150, 0, 200, 200, 200, 200, 150, 0, 200], 6);
        assert_eq!(sides[..4], [Side::Old; 4]);
    }
}
