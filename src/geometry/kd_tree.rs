//! Points that can be searched by distance and taken away, however unevenly they lie (Bentley 1990,
//! "K-d Trees for Semidynamic Point Sets").

use kurbo::Point;
use std::ops::Range;

/// The halves of a range with this many points are built side by side.
const SHARED: usize = 4096;

/// A range of no more points than this is quicker to look through than to search.
const LEAF: usize = 12;

/// A balanced tree in an array: the root of a range is its middle.
#[derive(Clone)]
pub struct KdTree {
    nodes: Vec<KdNode>,
    /// Where each point is in `nodes`.
    places: Vec<u32>,
}

#[derive(Clone)]
struct KdNode {
    at: Point,
    number: u32,
    /// Points that are left in its range, itself included.
    left: u32,
    is_taken: bool,
    splits_x: bool,
}

impl KdNode {
    /// Takes its place among the `best`, if it is still there and near enough.
    #[inline]
    fn offer(&self, to: Point, best: &mut [(f64, u32)]) {
        let (square, mut rank) = (self.at.distance_squared(to), best.len() - 1);
        if !self.is_taken & (square < best[rank].0) {
            while rank > 0 && best[rank - 1].0 > square {
                best[rank] = best[rank - 1];
                rank -= 1;
            }
            best[rank] = (square, self.number);
        }
    }

    fn key(&self, splits_x: bool) -> f64 {
        if splits_x { self.at.x } else { self.at.y }
    }
}

fn build(nodes: &mut [KdNode]) {
    if nodes.is_empty() {
        return;
    }
    let (size, count) = (super::bounds_of(nodes.iter().map(|node| node.at)).size(), nodes.len());
    let splits_x = size.width > size.height;
    let (before, root, after) =
        nodes.select_nth_unstable_by(count / 2, |a, b| a.key(splits_x).total_cmp(&b.key(splits_x)));
    (root.left, root.splits_x) = (count as u32, splits_x);
    if count <= LEAF {
        return;
    }
    if count < SHARED {
        build(before);
        return build(after);
    }
    rayon::join(|| build(before), || build(after));
}

impl KdTree {
    pub fn new(points: &[Point]) -> Self {
        let node =
            |(k, &at): (usize, &Point)| KdNode { at, number: k as u32, left: 0, is_taken: false, splits_x: false };
        let mut nodes: Vec<KdNode> = points.iter().enumerate().map(node).collect();
        build(&mut nodes);
        let mut places = vec![0; nodes.len()];
        nodes.iter().enumerate().for_each(|(place, node)| places[node.number as usize] = place as u32);
        Self { nodes, places }
    }

    /// Takes away a point that is still there.
    pub fn take(&mut self, number: usize) {
        let (place, mut range) = (self.places[number] as usize, 0..self.nodes.len());
        self.nodes[place].is_taken = true;
        while range.contains(&place) {
            let root = range.start + range.len() / 2;
            self.nodes[root].left -= 1;
            range = match place < root {
                _ if range.len() <= LEAF => break,
                true => range.start..root,
                false => root + 1..range.end,
            };
        }
    }

    /// The numbers of the `N` nearest points that are left, nearest first.
    pub fn nearest<const N: usize>(&self, to: Point) -> impl Iterator<Item = usize> + use<N> {
        let mut best = [(f64::INFINITY, 0); N];
        self.search(0..self.nodes.len(), to, &mut best);
        best.into_iter().filter(|found| found.0.is_finite()).map(|found| found.1 as usize)
    }

    /// `best` holds squared distances, in order.
    fn search(&self, range: Range<usize>, to: Point, best: &mut [(f64, u32)]) {
        let root = range.start + range.len() / 2;
        let Some(node) = self.nodes.get(root).filter(|node| !range.is_empty() && node.left > 0) else { return };
        if range.len() <= LEAF {
            return self.nodes[range].iter().for_each(|node| node.offer(to, best));
        }
        node.offer(to, best);
        let past = if node.splits_x { to.x - node.at.x } else { to.y - node.at.y };
        let (before, after) = (range.start..root, root + 1..range.end);
        let (near, far) = if past < 0.0 { (before, after) } else { (after, before) };
        self.search(near, to, best);
        if past * past < best[best.len() - 1].0 {
            self.search(far, to, best);
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn it_finds_what_a_plain_search_does_as_points_are_taken() {
        let spiral = |k: u32| (kurbo::Vec2::from_angle(f64::from(k) * 2.4) * f64::from(k * k)).to_point();
        let points: Vec<Point> = (0..200).map(spiral).collect();
        let (mut tree, mut left) = (KdTree::new(&points), (0..200).collect::<Vec<usize>>());
        for to in (0..200).map(|k| spiral(k * 7 % 190) + (0.3, 0.1)) {
            left.sort_by(|&a, &b| points[a].distance(to).total_cmp(&points[b].distance(to)));
            assert_eq!(tree.nearest::<3>(to).collect::<Vec<_>>(), left[..left.len().min(3)]);
            tree.take(left.remove(0));
        }
        assert_eq!(tree.nearest::<1>(Point::ZERO).count(), 0);
    }
}
