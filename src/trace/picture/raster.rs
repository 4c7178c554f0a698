//! Filters on fields.

use crate::geometry::field::Field;
use rayon::prelude::*;

/// A field on cells of another size, under a Gaussian blur of `sigma` px. That must be over half of its own cell.
pub fn resampled(field: &Field, cell: f64, sigma: f64) -> Field {
    let mut out = Field::flat(field.bounds(), cell, 0.0);
    let taps = |count: usize, own: usize| kernels(count, own, cell / field.cell, sigma / field.cell);
    let (across, down) = (taps(out.columns, field.columns), taps(out.rows, field.rows));
    let rows = out.values.par_chunks_mut(across.len()).zip(&down).with_min_len(32);
    rows.for_each(|(row, (top, weights))| {
        let mut line = vec![0.0; field.columns];
        for (weight, source) in weights.iter().zip(field.values[top * field.columns..].chunks(field.columns)) {
            line.iter_mut().zip(source).for_each(|(sum, value)| *sum += weight * value);
        }
        for (value, (left, weights)) in row.iter_mut().zip(&across) {
            *value = weights.iter().zip(&line[*left..]).map(|(weight, value)| weight * value).sum();
        }
    });
    out
}

/// For each of `count` cells, the first of the `own` cells that it draws on, and their weights.
fn kernels(count: usize, own: usize, step: f64, sigma: f64) -> Vec<(usize, Vec<f32>)> {
    let kernel = |k: usize| {
        let centre = ((k as f64 + 0.5) * step - 0.5).clamp(0.0, (own - 1) as f64);
        let span = (centre - 3.5 * sigma).ceil() as usize..=((centre + 3.5 * sigma) as usize).min(own - 1);
        let weights: Vec<f64> = span.clone().map(|j| (-0.5 * ((j as f64 - centre) / sigma).powi(2)).exp()).collect();
        let sum: f64 = weights.iter().sum();
        (*span.start(), weights.iter().map(|weight| (weight / sum) as f32).collect())
    };
    (0..count).map(kernel).collect()
}

/// How a field bends down at a cell, per square cell: the Hessian, negated.
#[derive(Debug, Clone, Copy)]
pub struct Bend {
    xx: f32,
    yy: f32,
    xy: f32,
}

impl Bend {
    pub fn at(field: &Field, x: usize, y: usize) -> Self {
        let (left, right) = (x.saturating_sub(1), (x + 1).min(field.columns - 1));
        let [above, row, below] =
            [y.saturating_sub(1), y, (y + 1).min(field.rows - 1)].map(|y| &field.values[y * field.columns..]);
        Self {
            xx: 2.0 * row[x] - row[left] - row[right],
            yy: 2.0 * row[x] - above[x] - below[x],
            xy: (above[right] + below[left] - above[left] - below[right]) / 4.0,
        }
    }

    /// Across a ridge and along it.
    pub fn principal(self) -> [f32; 2] {
        let (mean, half) = ((self.xx + self.yy) / 2.0, (self.xx - self.yy) / 2.0);
        let spread = (half * half + self.xy * self.xy).sqrt();
        [mean + spread, mean - spread]
    }

    /// The direction across the ridge, in radians.
    pub fn normal(self) -> f64 {
        0.5 * f64::from(2.0 * self.xy).atan2(f64::from(self.xx - self.yy))
    }
}

/// A field on the same cells, with a value for each column and row.
pub fn mapped(field: &Field, value: impl Fn(usize, usize) -> f32 + Sync) -> Field {
    let mut values = vec![0.0; field.values.len()];
    let rows = values.par_chunks_mut(field.columns).enumerate().with_min_len(32);
    rows.for_each(|(y, row)| row.iter_mut().enumerate().for_each(|(x, own)| *own = value(x, y)));
    Field { values, ..*field }
}

/// The grey closing by a square that reaches `radius` cells: pits narrower than that are filled, and slopes and
/// steps stay. With `pick` as `[f32::min, f32::max]` it is the opening. Values that are not numbers are passed over.
pub fn closed(field: &Field, radius: usize, pick: [fn(f32, f32) -> f32; 2]) -> Field {
    let (columns, rows) = (field.columns + 2 * radius, field.rows + 2 * radius);
    let wider = Field { columns, rows, values: vec![0.0; columns * rows], ..*field };
    let over = |source: &Field, x: usize, y: usize, back: usize, pick: fn(f32, f32) -> f32| {
        let span = |at: usize, count: usize| at.saturating_sub(back)..=(at + 2 * radius - back).min(count - 1);
        let row = |y: usize| source.values[y * source.columns..][span(x, source.columns)].iter().copied();
        span(y, source.rows).flat_map(row).fold(f32::NAN, pick)
    };
    let grown = mapped(&wider, |x, y| over(field, x, y, 2 * radius, pick[0]));
    mapped(field, |x, y| over(&grown, x, y, 0, pick[1]))
}

#[cfg(test)]
mod tests {
    use super::*;
    use kurbo::{Point, Rect};

    #[test]
    fn resampling_keeps_a_line_in_its_place_with_all_its_ink() {
        let line = Field::sampled(Rect::new(0.0, 0.0, 40.0, 8.0), 1.0, |p| f64::from(p.x == 20.5));
        for (cell, sigma) in [(0.4, 0.6), (2.0, 2.4)] {
            let other = resampled(&line, cell, sigma);
            let row = || (0..other.columns).map(|k| (other.centre(k).x, f64::from(other.values[k]) * cell));
            assert!((row().map(|(_, ink)| ink).sum::<f64>() - 1.0).abs() < 0.01);
            assert!((row().map(|(x, ink)| x * ink).sum::<f64>() - 20.5).abs() < 0.2);
        }
    }

    #[test]
    fn a_closing_fills_a_pit_and_keeps_a_slope_to_the_border() {
        let slope = |p: Point| p.x + p.y;
        let pitted =
            Field::sampled(
                Rect::new(0.0, 0.0, 9.0, 9.0),
                1.0,
                |p| if p == Point::new(4.5, 4.5) { 0.0 } else { slope(p) },
            );
        let mended = closed(&pitted, 2, [f32::max, f32::min]);
        assert_eq!([0, 40, 80].map(|k| mended.values[k]), [1.0, 8.0, 17.0]);
    }
}
