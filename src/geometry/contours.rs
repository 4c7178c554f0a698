//! The outlines of a field at one level, by marching squares.
//!
//! Each is followed round in one go. The `contour` crate stitches them from fragments, which took a fifth of a dense fill.

use super::{field::Field, polyline::Polyline};
use kurbo::{Point, Vec2};

type Cell = [i32; 2];
const LEFT: Cell = [-1, 0];

fn sum(a: Cell, b: Cell) -> Cell {
    [a[0] + b[0], a[1] + b[1]]
}

impl Field {
    /// The outlines of the parts where the value is at least `level`. Those that reach the border run along it.
    /// Cells that meet only at a corner are parts of their own.
    pub fn contours(&self, level: f64) -> Vec<Polyline> {
        let (level, mut rings) = (level as f32, Vec::new());
        // Whether an outline has passed by a cell's left side.
        let mut passed = vec![false; self.values.len()];
        for (y, row) in self.values.chunks(self.columns).enumerate() {
            let mut was_inside = false;
            for (x, &value) in row.iter().enumerate() {
                if (value >= level) & !was_inside && !passed[y * self.columns + x] {
                    rings.push(self.outline([x as i32, y as i32], level, &mut passed));
                }
                was_inside = value >= level;
            }
        }
        rings
    }

    /// Goes round from the left side of a cell, by the sides that part a cell within from one without.
    fn outline(&self, start: Cell, level: f32, passed: &mut [bool]) -> Polyline {
        let number = |[x, y]: Cell| {
            ((x as usize) < self.columns && (y as usize) < self.rows).then(|| y as usize * self.columns + x as usize)
        };
        let height = |cell: Cell| number(cell).map_or(f32::NEG_INFINITY, |k| self.values[k] - level);
        let (mut cell, mut out, mut points) = (start, LEFT, Vec::<Point>::new());
        loop {
            let ahead = [out[1], -out[0]];
            let (next, corner) = (sum(cell, ahead), sum(sum(cell, ahead), out));
            let (own, beyond) = (height(cell), height(sum(cell, out)));
            let share = if (own - beyond).is_finite() { f64::from(own / (own - beyond)) } else { 0.5 };
            let along = |axis: usize| f64::from(cell[axis]) + 0.5 + share * f64::from(out[axis]);
            points.push(self.origin + Vec2::new(along(0), along(1)) * self.cell);
            passed[cell[1] as usize * self.columns + cell[0] as usize] |= out == LEFT;
            (cell, out) = match (height(next) >= 0.0, height(corner) >= 0.0) {
                (true, true) => (corner, [-ahead[0], -ahead[1]]),
                (true, false) => (next, out),
                (false, _) => (cell, ahead),
            };
            if (cell, out) == (start, LEFT) {
                return Polyline::ring(points);
            }
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use kurbo::Rect;

    #[test]
    fn a_ring_has_an_outline_and_a_hole_that_runs_the_other_way() {
        let middle = Point::new(20.0, 20.0);
        let field = Field::sampled(Rect::new(0.0, 0.0, 40.0, 40.0), 0.5, |p| 3.0 - (p.distance(middle) - 10.0).abs());
        let rings = field.contours(1.0);
        for (ring, radius) in rings.iter().zip([12.0, 8.0]) {
            assert!(ring.points.iter().all(|p| (p.distance(middle) - radius).abs() < 0.01));
        }
        assert!(rings.len() == 2 && rings[0].area() * rings[1].area() < 0.0);
    }

    #[test]
    fn cells_that_meet_at_corners_are_apart_and_those_on_the_border_end_there() {
        let rings = Field::of_cells((0..16).map(|k| if k % 5 == 0 { 3.0 } else { -1.0 }).collect(), 4).contours(0.0);
        assert_eq!((rings.len(), rings[0].bounds()), (4, Rect::new(0.0, 0.0, 1.25, 1.25)));
    }
}
