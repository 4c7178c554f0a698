//! Things that hang together.

use super::stats;
use crate::order::SortOn;
use kurbo::Vec2;

/// The sets that links make of the numbers below `count`, each in rising order, and in the order of their least.
///
/// `near` lists the candidates for a link, and `are_linked` is asked only about those that are not in one set yet.
pub fn linked<I: IntoIterator<Item = usize>>(
    count: usize,
    near: impl Fn(usize) -> I,
    are_linked: impl Fn(usize, usize) -> bool,
) -> Vec<Vec<usize>> {
    let mut sets = DisjointSets::new(count);
    for k in 0..count {
        for j in near(k) {
            if sets.set_of(j) != sets.set_of(k) && are_linked(k, j) {
                sets.unite(k, j, Vec2::ZERO);
            }
        }
    }
    sets.sets().into_iter().map(|set| sets.numbers(set)).collect()
}

/// Each thing's group: that of the first leader that it is like, or of the likest once there are `most` leaders.
pub fn leader_clusters<T>(things: &[T], most: usize, unlikeness: impl Fn(&T, &T) -> f64) -> Vec<usize> {
    let mut leaders: Vec<&T> = Vec::new();
    let group = |thing| {
        let likest = stats::cheapest(0..leaders.len(), |&k| unlikeness(leaders[k], thing));
        likest.filter(|&k| leaders.len() == most || unlikeness(leaders[k], thing) < 1.0).unwrap_or_else(|| {
            leaders.push(thing);
            leaders.len() - 1
        })
    };
    things.iter().map(group).collect()
}

/// Union-find over things that may lie on a torus, where each member has a shift that brings it next to the others.
#[derive(Debug, Clone)]
pub struct DisjointSets {
    /// For each thing, the number of its set and its shift.
    homes: Vec<(usize, Vec2)>,
    members: Vec<Vec<usize>>,
}

impl DisjointSets {
    /// Each thing in a set of its own, which has its number.
    pub fn new(count: usize) -> Self {
        Self { homes: (0..count).map(|k| (k, Vec2::ZERO)).collect(), members: (0..count).map(|k| vec![k]).collect() }
    }

    pub fn set_of(&self, thing: usize) -> usize {
        self.homes[thing].0
    }

    pub fn size(&self, set: usize) -> usize {
        self.members[set].len()
    }

    /// A set's things with their shifts, in rising order, the first unshifted.
    pub fn members(&self, set: usize) -> Vec<(usize, Vec2)> {
        let origin = self.members[set].iter().min().map_or(Vec2::ZERO, |&first| self.homes[first].1);
        let mut members: Vec<_> = self.members[set].iter().map(|&k| (k, self.homes[k].1 - origin)).collect();
        members.sort_on(|member| member.0 as f64);
        members
    }

    /// The same without the shifts.
    pub fn numbers(&self, set: usize) -> Vec<usize> {
        self.members(set).into_iter().map(|member| member.0).collect()
    }

    /// The sets that have members, in the order of their least.
    pub fn sets(&self) -> Vec<usize> {
        let mut seen = vec![false; self.homes.len()];
        self.homes.iter().map(|home| home.0).filter(|&set| !std::mem::replace(&mut seen[set], true)).collect()
    }

    /// Unites the sets of `a` and of `b`, which lies next to `a` when moved by `shift`, and gives the set's number.
    pub fn unite(&mut self, a: usize, b: usize, shift: Vec2) -> usize {
        let ((ours, here), (theirs, there)) = (self.homes[a], self.homes[b]);
        if ours == theirs {
            return ours;
        }
        if self.size(ours) < self.size(theirs) {
            return self.unite(b, a, -shift);
        }
        for k in std::mem::take(&mut self.members[theirs]) {
            self.homes[k] = (ours, self.homes[k].1 + here + shift - there);
            self.members[ours].push(k);
        }
        ours
    }

    /// Whether a link between two things of one set goes right round the torus.
    pub fn winds(&self, a: usize, b: usize, shift: Vec2) -> bool {
        (self.homes[a].1 + shift - self.homes[b].1).hypot2() > 1e-12
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn shifts_add_up_along_links_and_show_a_loop_round_the_torus() {
        let (mut sets, period) = (DisjointSets::new(4), Vec2::new(10.0, 0.0));
        sets.unite(1, 2, period);
        let set = sets.unite(0, 1, Vec2::ZERO);
        assert_eq!(sets.members(set), [(0, Vec2::ZERO), (1, Vec2::ZERO), (2, period)]);
        assert_eq!(sets.sets(), [set, 3]);
        assert!(sets.winds(2, 0, Vec2::ZERO) && !sets.winds(2, 0, -period));
    }
}
