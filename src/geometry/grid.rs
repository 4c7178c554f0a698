//! A spatial index of numbered things.

use super::{bounds_of, square};
use kurbo::{Point, Rect};

/// Buckets over a rectangle. Things outside it go into the border buckets, so nothing is ever lost.
#[derive(Debug, Clone)]
pub struct Grid {
    origin: Point,
    cell: f64,
    /// Its reciprocal, since dividing is slow.
    per_cell: f64,
    columns: usize,
    rows: usize,
    buckets: Vec<Vec<u32>>,
}

/// Cells grow rather than far exceed this many.
const MOST_CELLS: usize = 1 << 20;

impl Grid {
    pub fn new(bounds: Rect, cell: f64) -> Self {
        let cell = cell.max(even_cell(bounds, MOST_CELLS)).max(1e-9);
        let (columns, rows) = ((bounds.width() / cell) as usize + 1, (bounds.height() / cell) as usize + 1);
        Self {
            origin: bounds.origin(),
            cell,
            per_cell: cell.recip(),
            columns,
            rows,
            buckets: vec![Vec::new(); columns * rows],
        }
    }

    /// An index of rectangles, numbered in order, with cells sized to suit them.
    pub fn of_rects(rects: &[Rect]) -> Self {
        let bounds = super::union_of(rects.iter().copied());
        let usual = super::stats::mean(rects.iter().map(|r| r.size().max_side()));
        let mut grid = Self::new(bounds, usual.max(even_cell(bounds, rects.len())));
        rects.iter().enumerate().for_each(|(k, &rect)| grid.insert(rect, k));
        grid
    }

    #[inline]
    fn column(&self, x: f64) -> usize {
        (((x - self.origin.x) * self.per_cell) as u32 as usize).min(self.columns - 1)
    }

    #[inline]
    fn row(&self, y: f64) -> usize {
        (((y - self.origin.y) * self.per_cell) as u32 as usize).min(self.rows - 1)
    }

    fn cells(&self, rect: Rect) -> impl Iterator<Item = std::ops::RangeInclusive<usize>> + use<> {
        let (left, columns) = (self.column(rect.x0), self.columns);
        let right = self.column(rect.x1).max(left);
        (self.row(rect.y0)..self.row(rect.y1) + 1).map(move |y| y * columns + left..=y * columns + right)
    }

    pub fn insert(&mut self, rect: Rect, item: usize) {
        for run in self.cells(rect) {
            self.buckets[run].iter_mut().for_each(|bucket| bucket.push(item as u32));
        }
    }

    pub fn insert_point(&mut self, point: Point, item: usize) {
        self.insert(square(point, 0.0), item);
    }

    /// Takes out an item that was inserted with this rectangle.
    pub fn remove(&mut self, rect: Rect, item: usize) {
        for run in self.cells(rect) {
            self.buckets[run].iter_mut().for_each(|bucket| bucket.retain(|&k| k != item as u32));
        }
    }

    /// Everything that may touch the rectangle. An item that spans several cells can come more than once.
    pub fn near(&self, rect: Rect) -> impl Iterator<Item = usize> + '_ {
        self.cells(rect).flat_map(|run| self.buckets[run].iter().flatten()).map(|&k| k as usize)
    }

    /// Visits once each item that overlaps a rectangle, given the rectangle that each was inserted with.
    pub fn for_each_overlapping(&self, rect: Rect, filed: impl Fn(usize) -> Rect, mut visit: impl FnMut(usize)) {
        let (left, right, top) = (self.column(rect.x0), self.column(rect.x1), self.row(rect.y0));
        for y in top..self.row(rect.y1) + 1 {
            for x in left..right + 1 {
                for k in self.buckets[y * self.columns + x].iter().map(|&k| k as usize) {
                    // It is met in the first cell that the two share.
                    let own = filed(k);
                    if own.overlaps(rect)
                        && (x == left || self.column(own.x0) == x)
                        && (y == top || self.row(own.y0) == y)
                    {
                        visit(k);
                    }
                }
            }
        }
    }

    /// As [`Self::near`], in rising order and once each.
    pub fn distinct_near(&self, rect: Rect) -> Vec<usize> {
        let mut found: Vec<usize> = self.near(rect).collect();
        found.sort_unstable();
        found.dedup();
        found
    }
}

/// The cell size that gives about one of `count` things to a cell, even if they lie along a line.
fn even_cell(bounds: Rect, count: usize) -> f64 {
    let count = count.max(1) as f64;
    (bounds.area() / count).sqrt().max(bounds.size().max_side() / count)
}

/// Fixed points that can be searched by distance.
#[derive(Debug, Clone)]
pub struct PointIndex {
    pub points: Vec<Point>,
    grid: Grid,
}

impl PointIndex {
    pub fn new(points: Vec<Point>) -> Self {
        let bounds = bounds_of(points.iter().copied());
        let mut grid = Grid::new(bounds, 1.4 * even_cell(bounds, points.len()));
        points.iter().enumerate().for_each(|(k, &p)| grid.insert_point(p, k));
        Self { points, grid }
    }

    pub fn within(&self, centre: Point, radius: f64) -> impl Iterator<Item = usize> + '_ {
        let near = self.grid.near(square(centre, radius));
        near.filter(move |&k| self.points[k].distance_squared(centre) <= radius * radius)
    }

    pub fn inside(&self, rect: Rect) -> Vec<usize> {
        self.grid.near(rect).filter(|&k| rect.contains(self.points[k])).collect()
    }

    /// Up to `count` points, nearest first.
    pub fn nearest(&self, centre: Point, count: usize) -> Vec<usize> {
        let mut radius = self.grid.cell * (count as f64 / 3.0).sqrt().max(0.7);
        loop {
            let mut found: Vec<usize> = self.within(centre, radius).collect();
            if found.len() >= count.min(self.points.len()) || !radius.is_finite() {
                let distance = |k: usize| self.points[k].distance_squared(centre);
                found.sort_unstable_by(|&a, &b| distance(a).total_cmp(&distance(b)).then(a.cmp(&b)));
                found.truncate(count);
                return found;
            }
            radius *= 2.0;
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn nearest_finds_points_from_far_outside() {
        let index = PointIndex::new((0..50).map(|k| Point::new(f64::from(k), 0.0)).collect());
        assert_eq!(index.nearest(Point::new(900.0, 40.0), 2), [49, 48]);
        assert_eq!(index.nearest(Point::new(10.2, 0.0), 3), [10, 11, 9]);
    }
}
