//! A spatial index of numbered things.

use super::{bounds_of, square, stats};
use kurbo::{Point, Rect};
use std::ops::Range;

/// Buckets over a rectangle. Things outside it go into the border buckets, so nothing is ever lost.
#[derive(Debug, Clone)]
pub struct Grid<B = Compressed> {
    cells: Cells,
    buckets: B,
}

/// A grid that things can be added to. It is slower to make and to search.
pub type OpenGrid = Grid<Growable>;

/// The numbers in each cell, in the order in which they came.
pub trait Buckets {
    /// Those of some cells in a row.
    fn of(&self, cells: Range<usize>) -> impl Iterator<Item = &u32>;
}

/// All buckets end to end, as compressed sparse rows.
#[derive(Debug, Clone)]
pub struct Compressed {
    starts: Vec<u32>,
    items: Vec<u32>,
}

#[derive(Debug, Clone)]
pub struct Growable(Vec<Vec<u32>>);

impl Buckets for Compressed {
    #[inline]
    fn of(&self, cells: Range<usize>) -> impl Iterator<Item = &u32> {
        self.items[self.starts[cells.start] as usize..self.starts[cells.end] as usize].iter()
    }
}

impl Buckets for Growable {
    #[inline]
    fn of(&self, cells: Range<usize>) -> impl Iterator<Item = &u32> {
        self.0[cells].iter().flatten()
    }
}

/// Squares over a rectangle, numbered row by row.
#[derive(Debug, Clone, Copy)]
pub struct Cells {
    origin: Point,
    side: f64,
    /// Its reciprocal, since dividing is slow.
    per_side: f64,
    columns: usize,
    rows: usize,
}

/// Cells grow rather than far exceed this many.
const MOST_CELLS: usize = 1 << 20;

impl Cells {
    pub fn new(bounds: Rect, side: f64) -> Self {
        let side = side.max(even_cell(bounds, MOST_CELLS)).max(1e-9);
        let (columns, rows) = ((bounds.width() / side) as usize + 1, (bounds.height() / side) as usize + 1);
        Self { origin: bounds.origin(), side, per_side: side.recip(), columns, rows }
    }

    pub fn count(&self) -> usize {
        self.columns * self.rows
    }

    #[inline]
    fn column(&self, x: f64) -> usize {
        (((x - self.origin.x) * self.per_side) as u32 as usize).min(self.columns - 1)
    }

    #[inline]
    fn row(&self, y: f64) -> usize {
        (((y - self.origin.y) * self.per_side) as u32 as usize).min(self.rows - 1)
    }

    /// Those that a rectangle touches, a row at a time.
    #[inline]
    pub fn under(&self, rect: Rect) -> impl Iterator<Item = Range<usize>> + use<> {
        let (left, columns) = (self.column(rect.x0), self.columns);
        let right = self.column(rect.x1).max(left) + 1;
        (self.row(rect.y0)..self.row(rect.y1) + 1).map(move |y| y * columns + left..y * columns + right)
    }
}

impl Grid {
    /// An index of things, each with a rectangle that it reaches into and its number. One may come several times.
    pub fn of_things(bounds: Rect, cell: f64, things: impl Iterator<Item = (Rect, usize)>) -> Self {
        let (cells, mut entries) = (Cells::new(bounds, cell), Vec::with_capacity(things.size_hint().0));
        for (rect, number) in things {
            cells.under(rect).for_each(|run| entries.extend(run.map(|cell| [cell as u32, number as u32])));
        }
        Self { buckets: Compressed::new(cells.count(), &entries), cells }
    }

    /// An index of rectangles, numbered in order, with cells sized to suit them.
    pub fn of_rects(rects: &[Rect]) -> Self {
        let bounds = super::union_of(rects.iter().copied());
        let usual = stats::mean(rects.iter().map(|r| r.size().max_side()));
        Self::of_things(bounds, usual.max(even_cell(bounds, rects.len())), rects.iter().copied().zip(0..))
    }
}

impl Compressed {
    /// A counting sort of entries, each a cell and a number.
    fn new(cells: usize, entries: &[[u32; 2]]) -> Self {
        let (mut starts, mut items) = (vec![0_u32; cells + 1], vec![0; entries.len()]);
        entries.iter().for_each(|&[cell, _]| starts[cell as usize] += 1);
        (1..starts.len()).for_each(|cell| starts[cell] += starts[cell - 1]);
        for &[cell, number] in entries.iter().rev() {
            starts[cell as usize] -= 1;
            items[starts[cell as usize] as usize] = number;
        }
        Self { starts, items }
    }
}

impl OpenGrid {
    pub fn new(bounds: Rect, cell: f64) -> Self {
        let cells = Cells::new(bounds, cell);
        Self { buckets: Growable(vec![Vec::new(); cells.count()]), cells }
    }

    pub fn insert(&mut self, rect: Rect, item: usize) {
        for run in self.cells.under(rect) {
            self.buckets.0[run].iter_mut().for_each(|bucket| bucket.push(item as u32));
        }
    }

    pub fn insert_point(&mut self, point: Point, item: usize) {
        self.insert(square(point, 0.0), item);
    }
}

impl<B: Buckets> Grid<B> {
    /// Everything that may touch the rectangle. An item that spans several cells can come more than once.
    #[inline]
    pub fn near(&self, rect: Rect) -> impl Iterator<Item = usize> + '_ {
        self.cells.under(rect).flat_map(|run| self.buckets.of(run)).map(|&k| k as usize)
    }

    /// Visits once each item that overlaps a rectangle, given the rectangle that each was inserted with.
    pub fn for_each_overlapping(&self, rect: Rect, filed: impl Fn(usize) -> Rect, mut visit: impl FnMut(usize)) {
        let cells = &self.cells;
        let (left, right, top) = (cells.column(rect.x0), cells.column(rect.x1), cells.row(rect.y0));
        for y in top..cells.row(rect.y1) + 1 {
            for x in left..right + 1 {
                let cell = y * cells.columns + x;
                for k in self.buckets.of(cell..cell + 1).map(|&k| k as usize) {
                    let own = filed(k);
                    let overlaps =
                        (own.x0 <= rect.x1) & (rect.x0 <= own.x1) & (own.y0 <= rect.y1) & (rect.y0 <= own.y1);
                    // It is met in the first cell that the two share.
                    if overlaps && (x == left || cells.column(own.x0) == x) && (y == top || cells.row(own.y0) == y) {
                        visit(k);
                    }
                }
            }
        }
    }

    /// As [`Self::near`], in rising order and once each.
    pub fn distinct_near(&self, rect: Rect) -> Vec<usize> {
        stats::distinct(self.near(rect))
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
        let things = points.iter().map(|&point| square(point, 0.0)).zip(0..);
        Self { grid: Grid::of_things(bounds, 1.4 * even_cell(bounds, points.len()), things), points }
    }

    pub fn within(&self, centre: Point, radius: f64) -> impl Iterator<Item = usize> + '_ {
        let near = self.grid.near(square(centre, radius));
        near.filter(move |&k| self.points[k].distance_squared(centre) <= radius * radius)
    }

    pub fn inside(&self, rect: Rect) -> Vec<usize> {
        self.grid.near(rect).filter(|&k| rect.contains(self.points[k])).collect()
    }

    /// Up to `count` neighbours of one of its own points, nearest first.
    pub fn neighbours(&self, point: usize, count: usize) -> impl Iterator<Item = usize> + use<> {
        self.nearest(self.points[point], count + 1).into_iter().skip(1)
    }

    /// Up to `count` points, nearest first.
    pub fn nearest(&self, centre: Point, count: usize) -> Vec<usize> {
        let mut radius = self.grid.cells.side * (count as f64 / 3.0).sqrt().max(0.7);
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
