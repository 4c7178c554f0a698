//! A number at every point of the page, kept on a raster.

use kurbo::{Point, Rect, Vec2};

/// Values at the centres of square cells, row by row. Beyond the border, the border's values run on.
#[derive(Debug, Clone)]
pub struct Field {
    /// The top left corner of the first cell.
    pub origin: Point,
    pub cell: f64,
    pub columns: usize,
    pub rows: usize,
    pub values: Vec<f32>,
}

impl Field {
    /// A field over `bounds` with one value everywhere.
    pub fn flat(bounds: Rect, cell: f64, value: f32) -> Self {
        let count = |side: f64| ((side / cell - 1e-6).ceil() as usize).max(1);
        let (columns, rows) = (count(bounds.width()), count(bounds.height()));
        Self { origin: bounds.origin(), cell, columns, rows, values: vec![value; columns * rows] }
    }

    /// A field that holds `value` of each cell's centre.
    pub fn sampled(bounds: Rect, cell: f64, value: impl Fn(Point) -> f64 + Sync) -> Self {
        use rayon::prelude::*;
        let mut field = Self::flat(bounds, cell, 0.0);
        field.values =
            (0..field.values.len()).into_par_iter().with_min_len(4096).map(|k| value(field.centre(k)) as f32).collect();
        field
    }

    pub fn bounds(&self) -> Rect {
        Rect::from_origin_size(self.origin, (self.columns as f64 * self.cell, self.rows as f64 * self.cell))
    }

    /// The centre of the cell that holds `values[index]`.
    pub fn centre(&self, index: usize) -> Point {
        self.origin + Vec2::new((index % self.columns) as f64 + 0.5, (index / self.columns) as f64 + 0.5) * self.cell
    }

    /// The cells that a rectangle touches, with their centres.
    pub fn cells_in(&self, rect: Rect) -> impl Iterator<Item = (usize, Point)> + use<> {
        let (origin, cell, columns) = (self.origin, self.cell, self.columns);
        let span =
            |low: f64, high: f64, count: usize| (low / cell) as usize..((high / cell).ceil() as usize).min(count);
        let across = span(rect.x0 - origin.x, rect.x1 - origin.x, columns);
        let centre = move |x: usize, y: usize| origin + Vec2::new(x as f64 + 0.5, y as f64 + 0.5) * cell;
        span(rect.y0 - origin.y, rect.y1 - origin.y, self.rows)
            .flat_map(move |y| across.clone().map(move |x| (y * columns + x, centre(x, y))))
    }

    /// The value at a point, interpolated between the four nearest cells.
    #[inline]
    pub fn at(&self, point: Point) -> f64 {
        let between = |offset: f64, count: usize| {
            let position = (offset / self.cell - 0.5).clamp(0.0, (count - 1) as f64);
            let low = position as u32 as usize;
            (low, (low + 1).min(count - 1), position - low as f64)
        };
        let (left, right, s) = between(point.x - self.origin.x, self.columns);
        let (top, bottom, t) = between(point.y - self.origin.y, self.rows);
        let row = |y: usize| {
            f64::from(self.values[y * self.columns + left]) * (1.0 - s)
                + f64::from(self.values[y * self.columns + right]) * s
        };
        row(top) * (1.0 - t) + row(bottom) * t
    }

    /// Shares an amount among the four cells nearest to a point, if they are all there.
    pub fn add(&mut self, point: Point, amount: f64) {
        let place = (point - self.origin) / self.cell - Vec2::new(0.5, 0.5);
        if place.x >= 0.0 && place.y >= 0.0 && place.x < (self.columns - 1) as f64 && place.y < (self.rows - 1) as f64 {
            let (x, y) = (place.x as u32, place.y as u32);
            let (k, s, t) = (y as usize * self.columns + x as usize, place.x - f64::from(x), place.y - f64::from(y));
            for (row, share) in [(k, 1.0 - t), (k + self.columns, t)] {
                self.values[row] += (amount * share * (1.0 - s)) as f32;
                self.values[row + 1] += (amount * share * s) as f32;
            }
        }
    }

    /// The outlines of the parts where the value is at least `level`.
    pub fn contours(&self, level: f64) -> Vec<super::polyline::Polyline> {
        let values: Vec<f64> = self.values.iter().map(|&value| value.into()).collect();
        let builder = contour::ContourBuilder::new(self.columns, self.rows, true);
        let lines = builder.lines(&values, &[level]).unwrap_or_default();
        let rings = lines.iter().flat_map(|line| &line.geometry().0);
        rings
            .map(|ring| {
                super::polyline::Polyline::ring(
                    ring.0.iter().skip(1).map(|p| self.origin + Vec2::new(p.x, p.y) * self.cell).collect(),
                )
            })
            .collect()
    }

    /// The field under a nearly Gaussian blur whose deviation is `sigma` px.
    pub fn blurred(mut self, sigma: f64) -> Self {
        // Three passes of a box of radius r have variance r (r + 1).
        let radius = ((sigma / self.cell).powi(2) + 0.25).sqrt() - 0.5;
        let radius = radius.round() as usize;
        let mut spare = vec![0.0; if radius > 0 { self.values.len() } else { 0 }];
        for _ in 0..if radius > 0 { 2 } else { 0 } {
            for _ in 0..3 {
                self.blur_columns(radius, &mut spare);
                std::mem::swap(&mut self.values, &mut spare);
            }
            for (x, column) in spare.chunks_mut(self.rows).enumerate() {
                column.iter_mut().zip(self.values[x..].iter().step_by(self.columns)).for_each(|(to, from)| *to = *from);
            }
            std::mem::swap(&mut self.values, &mut spare);
            (self.columns, self.rows) = (self.rows, self.columns);
        }
        self
    }

    /// The mean of the cells up to `radius` above and below each. Whole rows at a time compile to vector instructions.
    fn blur_columns(&self, radius: usize, blurred: &mut [f32]) {
        let (mut sums, mut summed) = (vec![0.0_f64; self.columns], 0..0);
        let row = |y: usize| &self.values[y * self.columns..][..self.columns];
        for (y, means) in blurred.chunks_mut(self.columns).enumerate() {
            let due = y.saturating_sub(radius)..(y + radius + 1).min(self.rows);
            for (rows, sign) in [(summed.end..due.end, 1.0), (summed.start..due.start, -1.0)] {
                rows.for_each(|y| {
                    sums.iter_mut().zip(row(y)).for_each(|(sum, &value)| *sum += sign * f64::from(value))
                });
            }
            let share = 1.0 / due.len() as f64;
            means.iter_mut().zip(&sums).for_each(|(mean, sum)| *mean = (sum * share) as f32);
            summed = due;
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_ramp_survives_sampling_and_blurring() {
        let field = Field::sampled(Rect::new(10.0, 0.0, 90.0, 30.0), 2.0, |p| p.x).blurred(4.0);
        assert!((field.at(Point::new(47.3, 11.0)) - 47.3).abs() < 1e-3);
    }
}
