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

/// The four cells nearest to a point.
#[derive(Debug, Clone, Copy)]
pub struct Between {
    first: usize,
    /// To the next across and the next down; zero on the border.
    steps: [usize; 2],
    /// The share of each step at which the point lies.
    shares: [f64; 2],
}

impl Between {
    /// Their numbers, row by row.
    #[inline(always)]
    pub fn cells(self) -> [usize; 4] {
        let Self { first, steps: [right, below], .. } = self;
        [first, first + right, first + below, first + below + right]
    }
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

    /// Some values, row by row, in cells of one px from the origin on.
    pub fn of_cells(values: Vec<f32>, columns: usize) -> Self {
        Self { origin: Point::ZERO, cell: 1.0, columns, rows: values.len() / columns, values }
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

    /// The cells that share a side with one.
    pub fn beside(&self, cell: usize) -> impl Iterator<Item = usize> + use<> {
        let (columns, column) = (self.columns, cell % self.columns);
        let below = Some(cell + columns).filter(|&below| below < self.values.len());
        let sides = [
            (column > 0).then(|| cell - 1),
            (column + 1 < columns).then_some(cell + 1),
            cell.checked_sub(columns),
            below,
        ];
        sides.into_iter().flatten()
    }

    /// The cells of each piece in which it is above a level. Cells join by their sides only.
    pub fn components(&self, level: f32) -> Vec<Vec<u32>> {
        let mut open: Vec<bool> = self.values.iter().map(|&value| value > level).collect();
        let mut pieces = Vec::new();
        for start in 0..open.len() {
            if std::mem::take(&mut open[start]) {
                let (mut cells, mut done) = (vec![start as u32], 0);
                while let Some(cell) = cells.get(done).map(|&cell| cell as usize) {
                    cells.extend(self.beside(cell).filter(|&k| std::mem::take(&mut open[k])).map(|k| k as u32));
                    done += 1;
                }
                pieces.push(cells);
            }
        }
        pieces
    }

    /// Where a point lies among the cells of this field, and of any with the same cells.
    #[inline(always)]
    pub fn between(&self, point: Point) -> Between {
        let per_cell = self.cell.recip();
        let along = |offset: f64, count: usize| {
            let (position, last) = (offset * per_cell - 0.5, count as i32 - 1);
            let position = if position > 0.0 { position } else { 0.0 };
            let position = if position < f64::from(last) { position } else { f64::from(last) };
            let low = position as i32;
            (low as usize, usize::from(low < last), position - f64::from(low))
        };
        let (x, right, across) = along(point.x - self.origin.x, self.columns);
        let (y, below, down) = along(point.y - self.origin.y, self.rows);
        Between { first: y * self.columns + x, steps: [right, below * self.columns], shares: [across, down] }
    }

    /// The value there, interpolated between the four.
    #[inline(always)]
    pub fn read(&self, between: Between) -> f64 {
        let ([a, b, c, d], [across, down]) = (between.cells(), between.shares);
        let row = |a: usize, b: usize| f64::from(self.values[a]) * (1.0 - across) + f64::from(self.values[b]) * across;
        row(a, b) * (1.0 - down) + row(c, d) * down
    }

    /// The value at a point, interpolated between the four nearest cells.
    #[inline]
    pub fn at(&self, point: Point) -> f64 {
        self.read(self.between(point))
    }

    /// Shares an amount among the four cells nearest to a point, if they are all there.
    #[inline]
    pub fn add(&mut self, point: Point, amount: f64) {
        let place = (point - self.origin) / self.cell - Vec2::new(0.5, 0.5);
        let (right, bottom) = (f64::from(self.columns as i32 - 1), f64::from(self.rows as i32 - 1));
        if (place.x >= 0.0) & (place.y >= 0.0) & (place.x < right) & (place.y < bottom) {
            let (x, y) = (place.x as i32, place.y as i32);
            let (k, s, t) = (y as usize * self.columns + x as usize, place.x - f64::from(x), place.y - f64::from(y));
            for (row, share) in [(k, 1.0 - t), (k + self.columns, t)] {
                self.values[row] += (amount * share * (1.0 - s)) as f32;
                self.values[row + 1] += (amount * share * s) as f32;
            }
        }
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
