//! Pieces of line put end to end.

use crate::order::SortOn;

/// One end of a piece of line.
#[derive(Debug, Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub struct End {
    pub piece: usize,
    /// 0 for its start and 1 for its end.
    pub side: usize,
}

impl End {
    pub fn start(piece: usize) -> Self {
        Self { piece, side: 0 }
    }

    pub fn both(piece: usize) -> [Self; 2] {
        [0, 1].map(|side| Self { piece, side })
    }

    pub fn other(self) -> Self {
        Self { side: 1 - self.side, ..self }
    }

    /// Its entry in a table that has two for each piece.
    pub fn of<T: Copy>(self, table: &[[T; 2]]) -> T {
        table[self.piece][self.side]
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
        pairs.sort_on(|pair| pair.0);
        Self::of_pairs(pieces, pairs.into_iter().map(|(_, a, b)| (a, b)))
    }

    /// Joins each pair in turn, unless one of its ends is taken.
    pub fn of_pairs(pieces: usize, pairs: impl IntoIterator<Item = (End, End)>) -> Self {
        let mut partners = vec![[None; 2]; pieces];
        for (a, b) in pairs {
            if a.of(&partners).is_none() && b.of(&partners).is_none() {
                (partners[a.piece][a.side], partners[b.piece][b.side]) = (Some(b), Some(a));
            }
        }
        Self(partners)
    }

    pub fn partner(&self, end: End) -> Option<End> {
        end.of(&self.0)
    }

    /// Each end that has a partner, with it.
    pub fn pairs(&self) -> impl Iterator<Item = (End, End)> {
        (0..self.0.len()).flat_map(End::both).filter_map(|end| Some((end, self.partner(end)?)))
    }

    /// Every piece, in one chain or another. The open chains come first.
    pub fn chains(&self) -> Vec<Chain> {
        let ends = || (0..self.0.len()).flat_map(End::both);
        // What cannot be reached from a loose end is closed.
        self.chains_through(ends().filter(|&end| self.partner(end).is_none()).chain(ends()))
    }

    /// The same chains in the order of their lowest pieces, each running the way that piece does.
    pub fn chains_in_order(&self) -> Vec<Chain> {
        self.chains_through((0..self.0.len()).map(End::start))
    }

    /// The chain that enters by each of some ends, unless an earlier one has that piece.
    fn chains_through(&self, seeds: impl Iterator<Item = End>) -> Vec<Chain> {
        let (mut chains, mut done) = (Vec::new(), vec![false; self.0.len()]);
        for seed in seeds {
            if done[seed.piece] {
                continue;
            }
            let mut first = seed;
            while let Some(before) = self.partner(first) {
                first = before.other();
                if first.piece == seed.piece {
                    break;
                }
            }
            let (mut entries, mut next) = (Vec::new(), Some(first));
            while let Some(entry) = next.filter(|entry| !std::mem::replace(&mut done[entry.piece], true)) {
                entries.push(entry);
                next = self.partner(entry.other());
            }
            chains.push(Chain { entries, closed: next.is_some() });
        }
        chains
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_cheaper_pair_wins_and_a_chain_runs_as_its_lowest_piece_does() {
        let [a, b, c, ring] = [0, 1, 2, 3].map(End::both);
        let matching = Matching::new(4, vec![(2.0, a[0], b[1]), (1.0, a[0], c[0]), (3.0, ring[0], ring[1])]);
        let chains: Vec<_> =
            matching.chains_in_order().into_iter().map(|chain| (chain.entries, chain.closed)).collect();
        assert_eq!(chains, [(vec![c[1], a[0]], false), (vec![b[0]], false), (vec![ring[0]], true)]);
    }
}
