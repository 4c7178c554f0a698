//! Many polylines, searchable by place.

use super::grid::{Buckets, Compressed, Grid, Growable, OpenGrid};
use super::{crosses, foot, polyline::Polyline, square};
use kurbo::{Line, Point, Rect, Shape};

pub struct Segments<B = Compressed> {
    /// Each segment, with the number of its polyline.
    lines: Vec<(usize, Line)>,
    grid: Grid<B>,
}

impl Segments {
    /// Segments longer than `step` px are split, so that each lies in few cells.
    pub fn new(polylines: &[Polyline], step: f64) -> Self {
        let mut lines = Vec::new();
        for (k, line) in polylines.iter().enumerate() {
            lines.extend(line.subdivided(step).segments().map(|segment| (k, segment)));
        }
        Self { grid: Grid::of_rects(&lines.iter().map(|(_, line)| line.bounding_box()).collect::<Vec<_>>()), lines }
    }
}

impl Segments<Growable> {
    /// An index to which polylines within `bounds` will be added.
    pub fn empty(bounds: Rect, cell: f64) -> Self {
        Self { lines: Vec::new(), grid: OpenGrid::new(bounds, cell) }
    }

    pub fn add(&mut self, number: usize, line: &Polyline, step: f64) {
        for segment in line.subdivided(step).segments() {
            self.grid.insert(segment.bounding_box(), self.lines.len());
            self.lines.push((number, segment));
        }
    }
}

impl<B: Buckets> Segments<B> {
    /// The segments that may touch a rectangle, each with its polyline's number.
    pub fn numbered(&self, near: Rect) -> impl Iterator<Item = (usize, Line)> {
        self.grid.near(near).map(|k| self.lines[k])
    }

    /// The segments that may touch a rectangle, leaving out those of some polylines.
    pub fn others(&self, but: &[usize], near: Rect) -> impl Iterator<Item = Line> {
        self.numbered(near).filter(|(number, _)| !but.contains(number)).map(|(_, segment)| segment)
    }

    /// From a point to the nearest of the other polylines, held within `limit`.
    pub fn distance(&self, but: &[usize], point: Point, limit: f64) -> f64 {
        let squares = self.others(but, square(point, limit)).map(|line| foot(line, point).distance_squared(point));
        squares.fold(f64::INFINITY, |least, next| if next < least { next } else { least }).sqrt().min(limit)
    }
}

/// The pairs of segments that cross.
pub fn crossings(segments: &[Line]) -> Vec<[usize; 2]> {
    let rects: Vec<Rect> = segments.iter().map(|segment| Rect::from_points(segment.p0, segment.p1)).collect();
    let grid = Grid::of_rects(&rects);
    let mut pairs = Vec::new();
    for (k, &rect) in rects.iter().enumerate() {
        let visit = |j: usize| pairs.extend((j > k + 1 && crosses(segments[k], segments[j])).then_some([k, j]));
        grid.for_each_overlapping(rect, |j| rects[j], visit);
    }
    pairs
}
