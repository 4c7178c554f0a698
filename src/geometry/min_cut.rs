//! The cheapest way to part a raster in two.
//!
//! Boykov and Kolmogorov 2004, "An Experimental Comparison of Min-Cut/Max-Flow Algorithms for Energy Minimization in
//! Vision": two search trees that are kept from one augmenting path to the next.

use std::collections::VecDeque;

/// Which side of a cut a cell is on.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Side {
    Old,
    New,
    Undecided,
    /// No part of the problem: a cut along it is free.
    Outside,
}

/// What a cell adds to a cut.
#[derive(Debug, Clone, Copy)]
pub struct Cell {
    /// To each step of it that runs by.
    pub cost: u32,
    /// If it is left on the old side.
    pub gain: u32,
}

/// In place of the direction of a cell's parent: it is a root, or has lost its parent.
const ROOT: u8 = 4;
const ORPHAN: u8 = 5;

#[derive(Clone, Copy)]
struct FlowNode {
    /// What could still flow to the cell on the right, on the left, below and above.
    residual: [u32; 4],
    /// What a root could still give or take. One that was decided from the start has no limit.
    supply: u32,
    /// The augmentation after which its way to a root was last seen to be whole, and that way's length.
    seen: u32,
    depth: u16,
    parent: u8,
    tree: Side,
}

struct MaxFlow {
    nodes: Vec<FlowNode>,
    steps: [isize; 4],
    active: VecDeque<usize>,
    orphans: VecDeque<usize>,
    augmentations: u32,
}

/// Decides the undecided cells, none of which may be on the raster's rim, so that the steps from an old cell to a new
/// one cost least in all, and gives that sum. A step costs what its two cells do together.
pub fn cut(sides: &mut [Side], cells: &[Cell], width: usize) -> u64 {
    let node = |&tree: &Side| FlowNode { residual: [0; 4], supply: u32::MAX, seen: 0, depth: 0, parent: ROOT, tree };
    let mut flow = MaxFlow {
        nodes: sides.iter().map(node).collect(),
        steps: [1, -1, width as isize, -(width as isize)],
        active: VecDeque::new(),
        orphans: VecDeque::new(),
        augmentations: 0,
    };
    for k in (0..sides.len()).filter(|&k| sides[k] == Side::Undecided) {
        if cells[k].gain > 0 {
            (flow.nodes[k].tree, flow.nodes[k].supply) = (Side::New, cells[k].gain);
            flow.active.push_back(k);
        }
        for way in 0..4 {
            let j = flow.next(k, way);
            if sides[j] != Side::Outside {
                [flow.nodes[k].residual[way], flow.nodes[j].residual[back(way)]] = [cells[k].cost + cells[j].cost; 2];
                flow.active.extend((sides[j] != Side::Undecided).then_some(j));
            }
        }
    }
    let mut total = 0;
    while let Some(&k) = flow.active.front() {
        match flow.grow(k) {
            Some((from, way)) => total += u64::from(flow.augment(from, way)),
            None => _ = flow.active.pop_front(),
        }
    }
    for (side, node) in sides.iter_mut().zip(flow.nodes).filter(|(side, _)| **side == Side::Undecided) {
        *side = if node.tree == Side::New { Side::New } else { Side::Old };
    }
    total
}

fn back(way: usize) -> usize {
    way ^ 1
}

impl MaxFlow {
    fn next(&self, cell: usize, way: usize) -> usize {
        cell.wrapping_add_signed(self.steps[way])
    }

    /// What could flow between a cell and its neighbour if that were its child. It flows from the new side to the old.
    fn room(&self, tree: Side, cell: usize, way: usize) -> u32 {
        match tree {
            Side::New => self.nodes[cell].residual[way],
            _ => self.nodes.get(self.next(cell, way)).map_or(0, |child| child.residual[back(way)]),
        }
    }

    /// Takes a cell's free neighbours into its tree. Gives a step from the new tree to the old, if it meets the other.
    fn grow(&mut self, cell: usize) -> Option<(usize, usize)> {
        let FlowNode { tree, seen, depth, .. } = Some(self.nodes[cell]).filter(|node| node.tree != Side::Undecided)?;
        for way in 0..4 {
            if self.room(tree, cell, way) == 0 {
                continue;
            }
            let j = self.next(cell, way);
            let other = &mut self.nodes[j];
            let is_free = other.tree == Side::Undecided;
            if !is_free && other.tree != tree {
                return Some(if tree == Side::New { (cell, way) } else { (j, back(way)) });
            }
            // Short ways to the roots are quicker to follow.
            if is_free || (other.seen <= seen && other.depth > depth.saturating_add(1)) {
                *other = FlowNode { tree, seen, depth: depth.saturating_add(1), parent: back(way) as u8, ..*other };
                self.active.extend(is_free.then_some(j));
            }
        }
        None
    }

    /// Sends all that can flow through a step between the trees, mends them, and gives the amount.
    fn augment(&mut self, from: usize, way: usize) -> u32 {
        let ends = [(Side::New, from), (Side::Old, self.next(from, way))];
        let mut amount = self.nodes[from].residual[way];
        for (tree, mut cell) in ends {
            while let up @ 0..4 = usize::from(self.nodes[cell].parent) {
                cell = self.next(cell, up);
                amount = amount.min(self.room(tree, cell, back(up)));
            }
            amount = amount.min(self.nodes[cell].supply);
        }
        self.send(from, way, amount);
        for (tree, mut cell) in ends {
            while let up @ 0..4 = usize::from(self.nodes[cell].parent) {
                let parent = self.next(cell, up);
                let (from, way) = if tree == Side::New { (parent, back(up)) } else { (cell, up) };
                if self.send(from, way, amount) == 0 {
                    self.nodes[cell].parent = ORPHAN;
                    self.orphans.push_front(cell);
                }
                cell = parent;
            }
            self.nodes[cell].supply -= amount;
            if self.nodes[cell].supply == 0 {
                self.nodes[cell].parent = ORPHAN;
                self.orphans.push_front(cell);
            }
        }
        self.augmentations += 1;
        while let Some(orphan) = self.orphans.pop_front() {
            self.adopt(orphan);
        }
        amount
    }

    /// Gives what could still flow that way.
    fn send(&mut self, from: usize, way: usize, amount: u32) -> u32 {
        let to = self.next(from, way);
        self.nodes[to].residual[back(way)] += amount;
        self.nodes[from].residual[way] -= amount;
        self.nodes[from].residual[way]
    }

    /// The steps from a cell to its root; `None` if it hangs on an orphan.
    fn depth(&mut self, start: usize) -> Option<u16> {
        let (mut cell, mut steps) = (start, 0_u16);
        while self.nodes[cell].parent != ROOT && self.nodes[cell].seen != self.augmentations {
            let up = Some(self.nodes[cell].parent).filter(|&up| up != ORPHAN)?;
            (cell, steps) = (self.next(cell, up.into()), steps.saturating_add(1));
        }
        let (depth, mut cell) = (self.nodes[cell].depth.saturating_add(steps), start);
        for step in 0..steps {
            (self.nodes[cell].seen, self.nodes[cell].depth) = (self.augmentations, depth - step);
            cell = self.next(cell, self.nodes[cell].parent.into());
        }
        Some(depth)
    }

    /// Finds an orphan the parent that is nearest to a root, or else sets it free and orphans its children.
    fn adopt(&mut self, cell: usize) {
        let (tree, mut best) = (self.nodes[cell].tree, None);
        for way in 0..4 {
            let j = self.next(cell, way);
            if self.nodes[j].tree == tree && self.room(tree, j, back(way)) > 0 {
                best = [best, self.depth(j).map(|depth| (depth, way as u8))].into_iter().flatten().min();
            }
        }
        if let Some((depth, parent)) = best {
            let seen = self.augmentations;
            return self.nodes[cell] = FlowNode { parent, seen, depth: depth.saturating_add(1), ..self.nodes[cell] };
        }
        self.nodes[cell].tree = Side::Undecided;
        for way in 0..4 {
            let j = self.next(cell, way);
            if self.nodes[j].tree == tree {
                self.active.extend((self.room(tree, j, back(way)) > 0).then_some(j));
                if usize::from(self.nodes[j].parent) == back(way) {
                    self.nodes[j].parent = ORPHAN;
                    self.orphans.push_back(j);
                }
            }
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use rand::{RngExt, SeedableRng};

    const WIDTH: usize = 6;

    fn cost_of(sides: &[Side], costs: &[Cell]) -> u64 {
        let steps = (0..sides.len() - WIDTH).flat_map(|k| [(k, k + 1), (k, k + WIDTH)]);
        let is_cut = |&(a, b): &(usize, usize)| {
            b % WIDTH >= a % WIDTH && [[Side::Old, Side::New], [Side::New, Side::Old]].contains(&[sides[a], sides[b]])
        };
        let lost = sides.iter().zip(costs).filter(|own| *own.0 == Side::Old).map(|own| own.1.gain);
        steps.filter(is_cut).map(|(a, b)| costs[a].cost + costs[b].cost).chain(lost).map(u64::from).sum()
    }

    #[test]
    fn no_other_way_of_deciding_the_cells_is_cheaper() {
        let mut random = rand_pcg::Pcg64Mcg::seed_from_u64(1);
        let row = [Side::Old, Side::Undecided, Side::Undecided, Side::Undecided, Side::Undecided, Side::New];
        let open = [[Side::Outside; WIDTH], row, row, row, [Side::Outside; WIDTH]].concat();
        let free: Vec<usize> = (0..open.len()).filter(|&k| open[k] == Side::Undecided).collect();
        for _ in 0..40 {
            let cell = |&side: &Side| Cell {
                cost: random.random_range(1..9_u32).pow(2),
                gain: if side == Side::Undecided && random.random_bool(0.3) { random.random_range(0..60) } else { 0 },
            };
            let costs: Vec<Cell> = open.iter().map(cell).collect();
            let decided = |bits: usize| {
                let mut sides = open.clone();
                free.iter().enumerate().for_each(|(bit, &k)| sides[k] = [Side::Old, Side::New][bits >> bit & 1]);
                cost_of(&sides, &costs)
            };
            let (least, mut sides) = ((0..1 << free.len()).map(decided).min().unwrap(), open.clone());
            assert_eq!([cut(&mut sides, &costs, WIDTH), cost_of(&sides, &costs)], [least; 2]);
        }
    }
}
