//! A restyled line while it is still dense, and its Béziers.

use crate::geometry::{fit, foot, polyline::Polyline, polyline::flatten, segments::crossings};
use kurbo::{BezPath, Line, Point};
use std::collections::BTreeSet;

/// The most that a straight side of the example may have been bent and still be drawn straight, over its length.
const STRAIGHT: f64 = 0.07;
/// Two sides that cross only once they are fitted, as at a needle's tip, are fitted again this many times as closely.
const CLOSER: f64 = 30.0;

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
        let lines: Vec<Polyline> =
            sides.iter().map(|side| Polyline::open(side.iter().map(|&k| self.nodes[k].point).collect())).collect();
        let mut path = BezPath::new();
        for (k, side) in fitted(&lines, tolerance).into_iter().enumerate() {
            path.extend(side.into_iter().skip(usize::from(k > 0)));
        }
        if self.closed {
            path.close_path();
        }
        path
    }
}

/// The curves of some sides, which cross no more than the sides do.
fn fitted(sides: &[Polyline], tolerance: f64) -> Vec<BezPath> {
    let mut paths: Vec<BezPath> = sides.iter().map(|side| smooth_path(side, tolerance)).collect();
    if sides.len() > 1 {
        let drawn: Vec<Polyline> = paths.iter().flat_map(|path| flatten(path, tolerance / CLOSER)).collect();
        for k in crossing_lines(&drawn).difference(&crossing_lines(sides)).flatten() {
            paths[*k] = smooth_path(&sides[*k], tolerance / CLOSER);
        }
    }
    paths
}

/// The pairs of lines that cross, by number.
fn crossing_lines(lines: &[Polyline]) -> BTreeSet<[usize; 2]> {
    let numbered = lines.iter().enumerate().flat_map(|(k, line)| line.segments().map(move |segment| (k, segment)));
    let (owners, segments): (Vec<usize>, Vec<Line>) = numbered.unzip();
    true_crossings(&segments).map(|pair| pair.map(|k| owners[k])).collect()
}

/// Crossings, but for those that rounding finds between parts of one straight line or at a shared end.
pub fn true_crossings(segments: &[Line]) -> impl Iterator<Item = [usize; 2]> {
    crossings(segments).into_iter().filter(|pair| {
        let [a, b] = pair.map(|k| segments[k]);
        let gap = [a.p0, a.p1].iter().flat_map(|p| [p.distance(b.p0), p.distance(b.p1)]).fold(f64::INFINITY, f64::min);
        gap > 1e-6 * a.length() && (a.p1 - a.p0).cross(b.p1 - b.p0).abs() > 1e-6 * a.length() * b.length()
    })
}

/// Curves that are sharp only where the line all but doubles back.
pub fn smooth_path(line: &Polyline, tolerance: f64) -> BezPath {
    fit::beziers(line, tolerance, 1.3)
}
