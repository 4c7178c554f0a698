//! The subpaths of the targets, ready to be drawn along.

use crate::geometry::polyline::{Polyline, flatten, subpaths};
use crate::geometry::{grid::Grid, spine::Spine, square};
use kurbo::{BezPath, PathEl, Point, Rect};

/// One path of a target.
#[derive(Debug, Clone, Copy)]
pub struct Target<'t> {
    pub path: &'t BezPath,
    /// Paths with the same number belong to one object, and keep clear of each other.
    pub object: usize,
    /// Its object's own seed.
    pub seed: u64,
    /// Nodes that must stay where they are.
    pub picked: &'t [Point],
}

#[derive(Debug, Clone)]
pub struct Outline {
    /// The number of its [`Target`].
    pub target: usize,
    pub line: Polyline,
    pub spine: Spine,
    /// The ends of its Bézier segments.
    pub nodes: Vec<Point>,
    pub picked: Vec<Point>,
    /// Whether `line` runs against the subpath.
    pub is_reversed: bool,
}

/// One subpath as a line, flattened alike in any unit and at any angle, and closed if its ends meet.
pub fn line_of(subpath: &BezPath) -> Option<Polyline> {
    let nodes = subpath.segments().map(|segment| segment.to_cubic());
    let length: f64 = nodes.map(|c| c.p0.distance(c.p1) + c.p1.distance(c.p2) + c.p2.distance(c.p3)).sum();
    let tolerance = length / subpath.elements().len().max(4) as f64 * 3e-4;
    let mut line = flatten(subpath, tolerance).into_iter().next().filter(|_| length.is_finite())?;
    line.points.dedup_by(|a, b| a.distance(*b) < 0.1 * tolerance);
    if line.points.len() > 3 && line.points[0].distance(line.end()) < tolerance {
        line.points.pop();
        line.closed = true;
    }
    line.closed &= line.points.len() > 2;
    (line.points.len() > 1).then_some(line)
}

/// A path's subpaths that have a length. Outer rings run `clockwise` or not, and holes the other way.
pub fn outlines(number: usize, target: &Target, clockwise: bool) -> Vec<Outline> {
    let parts: Vec<(BezPath, Polyline)> =
        subpaths(target.path).into_iter().filter_map(|part| line_of(&part).map(|line| (part, line))).collect();
    let bounds: Vec<Rect> = parts.iter().map(|(_, line)| line.bounds()).collect();
    let grid = Grid::of_rects(&bounds);
    let outline = |(k, (part, line)): (usize, &(BezPath, Polyline))| {
        let start = line.points[0];
        let holds = |&j: &usize| {
            j != k && parts[j].1.closed && bounds[j].contains_rect(bounds[k]) && parts[j].1.encloses(start)
        };
        let is_hole = grid.near(square(start, 0.0)).filter(holds).count() % 2 == 1;
        let is_reversed = line.closed && (line.area() > 0.0) != (clockwise != is_hole);
        let mut line = line.clone();
        if is_reversed {
            line.points[1..].reverse();
        }
        let nodes: Vec<Point> = part.elements().iter().filter_map(PathEl::end_point).collect();
        let picked = target.picked.iter().copied().filter(|point| nodes.contains(point)).collect();
        Some(Outline { target: number, spine: Spine::new(&line)?, line, nodes, picked, is_reversed })
    };
    parts.iter().enumerate().filter_map(outline).collect()
}
