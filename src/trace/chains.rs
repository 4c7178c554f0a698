//! Pieces of line put end to end.

use crate::order::SortOn;

/// One end of a piece of line.
#[derive(Debug, Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub struct End {
    pub branch: usize,
    /// 0 for its start and 1 for its end.
    pub side: usize,
}

impl End {
    pub fn other(self) -> Self {
        Self { side: 1 - self.side, ..self }
    }
}

/// The ends by which a line enters each of its pieces, and whether it comes round to the first again.
pub struct Chain {
    pub entries: Vec<End>,
    pub closed: bool,
}

/// For each end of each piece, the end with which the line goes on.
pub struct Matching(Vec<[Option<End>; 2]>);

impl Matching {
    /// From the pairs of ends that could be joined, each with its cost. The cheapest are joined first.
    pub fn new(pieces: usize, mut pairs: Vec<(f64, End, End)>) -> Self {
        let mut matching = Self(vec![[None; 2]; pieces]);
        pairs.sort_on(|pair| pair.0);
        for (_, a, b) in pairs {
            if matching.partner(a).is_none() && matching.partner(b).is_none() {
                (matching.0[a.branch][a.side], matching.0[b.branch][b.side]) = (Some(b), Some(a));
            }
        }
        matching
    }

    pub fn partner(&self, end: End) -> Option<End> {
        self.0[end.branch][end.side]
    }

    /// Every piece, in one chain or another.
    pub fn chains(&self) -> Vec<Chain> {
        let ends = || (0..self.0.len()).flat_map(|branch| [0, 1].map(|side| End { branch, side }));
        let (mut chains, mut done) = (Vec::new(), vec![false; self.0.len()]);
        // What cannot be reached from a loose end is closed.
        for first in ends().filter(|&end| self.partner(end).is_none()).chain(ends()) {
            let (mut entries, mut next) = (Vec::new(), Some(first));
            while let Some(entry) = next.filter(|entry| !std::mem::replace(&mut done[entry.branch], true)) {
                entries.push(entry);
                next = self.partner(entry.other());
            }
            chains.extend((!entries.is_empty()).then_some(Chain { entries, closed: next.is_some() }));
        }
        chains
    }
}
