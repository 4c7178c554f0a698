//! A restyled line while it is still dense, and its Béziers.

use crate::geometry::{fit, foot, polyline::Polyline};
use kurbo::{BezPath, Line, PathEl, Point};

/// The most that a straight side of the example may have been bent and still be drawn straight, over its length.
const STRAIGHT: f64 = 0.07;
/// The longest line that is too short to see, in tolerances.
const SCRAP: f64 = 2.0;

#[derive(Debug, Clone, Copy)]
pub struct Node {
    pub point: Point,
    /// Where it would be without this level's detail.
    pub plain: Point,
    /// How large the example is drawn there.
    pub size: f64,
    pub is_corner: bool,
    /// Whether the example is straight after it.
    pub is_straight: bool,
    pub is_pinned: bool,
}

#[derive(Debug, Clone)]
pub struct Trace {
    pub nodes: Vec<Node>,
    pub closed: bool,
}

impl Node {
    /// Keeps this share of its distance from the plain line.
    pub fn scale(&mut self, share: f64) {
        self.point = self.plain.lerp(self.point, share);
    }
}

impl Trace {
    /// The node that is `by` places after `k`, unless that is past an end.
    pub fn shifted(&self, k: usize, by: isize) -> Option<usize> {
        let count = self.nodes.len();
        if self.closed {
            Some((k as isize + by).rem_euclid(count as isize) as usize)
        } else {
            k.checked_add_signed(by).filter(|&j| j < count)
        }
    }

    /// The numbers of the nodes from each corner, pin or end to the next. None if it is one smooth ring.
    fn sides(&self) -> Vec<Vec<usize>> {
        let count = self.nodes.len();
        let is_end = |k: usize| !self.closed && (k == 0 || k == count - 1);
        let mut breaks: Vec<usize> =
            (0..count).filter(|&k| is_end(k) || self.nodes[k].is_corner || self.nodes[k].is_pinned).collect();
        breaks.extend(breaks.first().filter(|_| self.closed).map(|first| first + count));
        breaks.windows(2).map(|pair| (pair[0]..=pair[1]).map(|k| k % count).collect()).collect()
    }

    /// Makes straight again what was straight in the example, unless that moves it by more than `most` px.
    pub fn straighten(&mut self, most: f64) {
        for side in self.sides() {
            let last = side.len() - 1;
            let chord = Line::new(self.nodes[side[0]].point, self.nodes[side[last]].point);
            let limit = most.min(STRAIGHT * chord.length());
            let fits = |node: Node| node.is_straight && foot(chord, node.point).distance(node.point) < limit;
            if side[..last].iter().all(|&k| fits(self.nodes[k])) {
                side.iter().for_each(|&k| self.nodes[k].point = foot(chord, self.nodes[k].point));
            }
        }
    }

    /// Curves within `tolerance` px, with a node on every corner and pin.
    pub fn to_path(&self, tolerance: f64) -> BezPath {
        let sides = self.sides();
        if sides.is_empty() {
            return smooth_path(&Polyline::ring(self.nodes.iter().map(|node| node.point).collect()), tolerance);
        }
        let mut path = BezPath::new();
        for (k, side) in sides.iter().enumerate() {
            let line = Polyline::open(side.iter().map(|&k| self.nodes[k].point).collect());
            path.extend(smooth_path(&line, tolerance).into_iter().skip(usize::from(k > 0)));
        }
        if self.closed {
            path.close_path();
        }
        self.without_scraps(&path, SCRAP * tolerance)
    }

    /// The path without its inner lines of under `shortest` px. Once rounded, one could knot the tip of a needle.
    fn without_scraps(&self, path: &BezPath, shortest: f64) -> BezPath {
        let mut kept: Vec<PathEl> = Vec::new();
        for (k, element) in path.iter().enumerate() {
            match (kept.last_mut(), element) {
                (Some(PathEl::LineTo(tip) | PathEl::CurveTo(_, _, tip)), PathEl::LineTo(end))
                    if tip.distance(end) < shortest && k + 2 < path.elements().len() =>
                {
                    if self.nodes.iter().any(|node| node.is_pinned && node.point == end) {
                        *tip = end;
                    }
                }
                _ => kept.push(element),
            }
        }
        BezPath::from_vec(kept)
    }
}

/// Curves that are sharp only where the line all but doubles back.
pub fn smooth_path(line: &Polyline, tolerance: f64) -> BezPath {
    fit::beziers(line, tolerance, 1.3)
}
