//! An index of boxes that come, move and go, and are searched far oftener than that.

use super::grid::Cells;
use kurbo::{Point, Rect};
use wide::{CmpLe, f32x4};

pub struct Boxes {
    origin: Point,
    cells: Cells,
    buckets: Vec<Vec<Four>>,
}

/// Four places for boxes, which are all tested at once.
#[derive(Clone)]
struct Four {
    /// Each one's left, top, right and bottom. An empty place has no number for its left, and so meets nothing.
    sides: [[f32; 4]; 4],
    numbers: [u32; 4],
    /// A bit for each box that starts in this cell's column, and for each that does in its row.
    starts: [i32; 2],
}

const EMPTY: Four = Four { sides: [[f32::NAN; 4]; 4], numbers: [u32::MAX; 4], starts: [0; 2] };

impl Boxes {
    /// Boxes may lie outside the bounds, where they are slower to find.
    pub fn new(bounds: Rect, cell: f64) -> Self {
        let cells = Cells::new(bounds, cell);
        Self { origin: bounds.origin(), buckets: vec![Vec::new(); cells.count()], cells }
    }

    #[inline]
    fn sides(&self, rect: Rect) -> [f32; 4] {
        let Rect { x0, y0, x1, y1 } = rect - self.origin.to_vec2();
        [x0 as f32, y0 as f32, x1 as f32, y1 as f32]
    }

    pub fn insert(&mut self, rect: Rect, number: usize) {
        let sides = self.sides(rect);
        for (row, run) in self.cells.under(rect).enumerate() {
            for (column, bucket) in self.buckets[run].iter_mut().enumerate() {
                let (four, lane) = find(bucket, u32::MAX).unwrap_or((bucket.len(), 0));
                bucket.resize(bucket.len().max(four + 1), EMPTY);
                let four = &mut bucket[four];
                four.numbers[lane] = number as u32;
                four.sides.iter_mut().zip(sides).for_each(|(lanes, side)| lanes[lane] = side);
                for (bits, cells_before) in four.starts.iter_mut().zip([column, row]) {
                    *bits = *bits & !(1 << lane) | i32::from(cells_before == 0) << lane;
                }
            }
        }
    }

    /// Takes out a box that was inserted with this rectangle.
    pub fn remove(&mut self, rect: Rect, number: usize) {
        for run in self.cells.under(rect) {
            for bucket in &mut self.buckets[run] {
                if let Some((four, lane)) = find(bucket, number as u32) {
                    (bucket[four].numbers[lane], bucket[four].sides[0][lane]) = (u32::MAX, f32::NAN);
                }
            }
        }
    }

    /// Visits once the number of each box that overlaps a rectangle.
    #[inline]
    pub fn for_each_overlapping(&self, rect: Rect, mut visit: impl FnMut(usize)) {
        let [left, top, right, bottom] = self.sides(rect);
        for (row, run) in self.cells.under(rect).enumerate() {
            for (column, bucket) in self.buckets[run].iter().enumerate() {
                // A box is met in the first cell that it shares with the rectangle.
                let is_first = [-i32::from(column == 0), -i32::from(row == 0)];
                for Four { sides, numbers, starts } in bucket {
                    let across = f32x4::new(sides[0]).cmp_le(right) & f32x4::splat(left).cmp_le(f32x4::new(sides[2]));
                    let down = f32x4::new(sides[1]).cmp_le(bottom) & f32x4::splat(top).cmp_le(f32x4::new(sides[3]));
                    let mut met = (across & down).move_mask() & (starts[0] | is_first[0]) & (starts[1] | is_first[1]);
                    while met != 0 {
                        visit(numbers[met.trailing_zeros() as usize % 4] as usize);
                        met &= met - 1;
                    }
                }
            }
        }
    }
}

/// Which four of a bucket holds a number, and in which place.
fn find(bucket: &[Four], number: u32) -> Option<(usize, usize)> {
    bucket.iter().enumerate().find_map(|(k, four)| Some((k, four.numbers.iter().position(|&own| own == number)?)))
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn each_overlapping_box_is_met_once_and_none_that_was_taken_out() {
        let rect = |k: usize| {
            let [x, y, width, height] = [37, 53, 7, 11].map(|step| (k * step % 101) as f64);
            Rect::from_origin_size((1.3 * x - 20.0, 1.3 * y - 20.0), (0.3 * width, 0.3 * height))
        };
        let mut boxes = Boxes::new(Rect::new(0.0, 0.0, 100.0, 100.0), 12.0);
        (0..60).for_each(|k| boxes.insert(rect(k), k));
        (0..60).step_by(3).for_each(|k| boxes.remove(rect(k), k));
        (60..80).for_each(|k| boxes.insert(rect(k), k));
        for sought in
            (80..100).map(|k| rect(k).inflate(5.01, 5.01)).chain([rect(0).inflate(f64::INFINITY, f64::INFINITY)])
        {
            let mut met = Vec::new();
            boxes.for_each_overlapping(sought, |k| met.push(k));
            met.sort_unstable();
            assert_eq!(met, Vec::from_iter((0..80).filter(|&k| (k % 3 > 0 || k >= 60) && rect(k).overlaps(sought))));
        }
    }
}
