//! A straight band as columns of pixels, in which one stretch can be compared with another.

use crate::drawing::{ink::Paint, stroke::Stroke};
use kurbo::{PathEl, Rect};
use resvg::tiny_skia as skia;

/// The red, green and blue that ink takes from white paper, and its coverage, by which white ink shows too.
const CHANNELS: usize = 4;
/// What full coverage counts for, where each colour counts for 1. More lets white fills drown the lines on them.
const COVERAGE: f32 = 0.7;
/// Pens are at least this share of a pixel wide, so that a hairline counts beside a fill.
const THINNEST: f64 = 0.6;

pub struct Raster {
    pub bounds: Rect,
    pub columns: usize,
    pub rows: usize,
    /// Column after column.
    values: Vec<f32>,
}

impl Raster {
    pub fn new<'s>(strokes: impl IntoIterator<Item = &'s Stroke>, bounds: Rect, columns: usize, rows: usize) -> Self {
        let mut values = vec![0.0; columns * rows * CHANNELS];
        if let Some(mut pixmap) = skia::Pixmap::new(rows as u32, columns as u32) {
            // The picture is transposed, so that a column's pixels lie together.
            let (along, across) = (columns as f64 / bounds.width(), rows as f64 / bounds.height());
            let stretch = skia::Transform::from_row(0.0, (along / across) as f32, 1.0, 0.0, 0.0, 0.0);
            let to_rows = kurbo::Affine::scale(across) * kurbo::Affine::translate(-bounds.origin().to_vec2());
            strokes.into_iter().for_each(|stroke| paint(&mut pixmap, &stroke.transformed(to_rows), stretch));
            for (value, pixel) in values.as_chunks_mut::<CHANNELS>().0.iter_mut().zip(pixmap.pixels()) {
                let [red, green, blue, alpha] =
                    [pixel.red(), pixel.green(), pixel.blue(), pixel.alpha()].map(|byte| f32::from(byte) / 255.0);
                *value = [alpha - red, alpha - green, alpha - blue, COVERAGE * alpha];
            }
        }
        Self { bounds, columns, rows, values }
    }

    /// Blurred by about a pixel, so that lines that nearly meet are nearly alike.
    pub fn blurred(mut self) -> Self {
        for stride in [CHANNELS, CHANNELS * self.rows, CHANNELS, CHANNELS * self.rows] {
            let old = self.values.clone();
            for (k, value) in self.values.iter_mut().enumerate() {
                let [before, after] = [k.wrapping_sub(stride), k + stride].map(|j| old.get(j).unwrap_or(&old[k]));
                *value = 0.5 * old[k] + 0.25 * (before + after);
            }
        }
        self
    }

    /// The width of a column, in px.
    pub fn step(&self) -> f64 {
        self.bounds.width() / self.columns as f64
    }

    /// The middle of a column, which may lie outside the picture.
    pub fn x(&self, column: f64) -> f64 {
        self.bounds.x0 + (column + 0.5) * self.step()
    }

    pub fn coverage(&self, column: usize, row: usize) -> f32 {
        self.column(column)[row * CHANNELS + CHANNELS - 1] / COVERAGE
    }

    fn column(&self, column: usize) -> &[f32] {
        &self.values[column * self.rows * CHANNELS..][..self.rows * CHANNELS]
    }

    /// The squared distance between a column and bare paper.
    pub fn ink(&self, column: usize) -> f32 {
        self.column(column).iter().map(|value| value * value).sum()
    }

    /// The squared distance between a column and one of another raster with as many rows.
    pub fn distance(&self, column: usize, other: &Self, theirs: usize) -> f32 {
        let mut sums = [0.0; CHANNELS];
        for (a, b) in
            self.column(column).as_chunks::<CHANNELS>().0.iter().zip(other.column(theirs).as_chunks::<CHANNELS>().0)
        {
            sums = std::array::from_fn(|k| sums[k] + (a[k] - b[k]) * (a[k] - b[k]));
        }
        sums.iter().sum()
    }
}

fn paint(pixmap: &mut skia::Pixmap, stroke: &Stroke, transform: skia::Transform) {
    let mut path = skia::PathBuilder::new();
    for element in stroke.path.iter() {
        match element {
            PathEl::MoveTo(p) => path.move_to(p.x as f32, p.y as f32),
            PathEl::LineTo(p) => path.line_to(p.x as f32, p.y as f32),
            PathEl::QuadTo(a, p) => path.quad_to(a.x as f32, a.y as f32, p.x as f32, p.y as f32),
            PathEl::CurveTo(a, b, p) => {
                path.cubic_to(a.x as f32, a.y as f32, b.x as f32, b.y as f32, p.x as f32, p.y as f32);
            }
            PathEl::ClosePath => path.close(),
        }
    }
    let Some(path) = path.finish() else { return };
    let solid = |paint: &Paint| {
        let ([red, green, blue], mut solid) = (paint.colour, skia::Paint::default());
        solid.set_color_rgba8(red, green, blue, (255.0 * paint.opacity * stroke.ink.opacity) as u8);
        solid
    };
    if let Some(fill) = &stroke.ink.fill {
        let rule = if stroke.ink.even_odd { skia::FillRule::EvenOdd } else { skia::FillRule::Winding };
        pixmap.fill_path(&path, &solid(fill), rule, transform, None);
    }
    if let Some(pen) = &stroke.ink.pen {
        let width = stroke.width().max(THINNEST) as f32;
        let style = skia::Stroke {
            width,
            line_cap: skia::LineCap::Round,
            line_join: skia::LineJoin::Round,
            ..Default::default()
        };
        pixmap.stroke_path(&path, &solid(&pen.paint), &style, transform, None);
    }
}

/// The distances between the columns of two rasters, summed along diagonals, so that any two stretches compare at once.
pub struct Likeness {
    columns: [usize; 2],
    sums: Vec<f32>,
    /// The mean distance between two columns: what stretches that have nothing in common score.
    pub chance: f64,
}

impl Likeness {
    pub fn new(ours: &Raster, theirs: &Raster) -> Self {
        let (width, is_same) = (theirs.columns + 1, std::ptr::eq(ours, theirs));
        let mut sums = vec![0.0; (ours.columns + 1) * width];
        for k in 0..ours.columns {
            for j in 0..theirs.columns {
                sums[(k + 1) * width + j + 1] = match is_same && j < k {
                    true => sums[(j + 1) * width + k + 1],
                    false => sums[k * width + j] + ours.distance(k, theirs, j),
                };
            }
        }
        let ends = (1..ours.columns).map(|k| k * width + theirs.columns).chain(ours.columns * width..sums.len());
        let total: f64 = ends.map(|k| f64::from(sums[k])).sum();
        Self { columns: [ours.columns, theirs.columns], chance: total / (ours.columns * theirs.columns) as f64, sums }
    }

    /// The mean distance between the stretches within `reach` of two columns, and how many columns both have.
    pub fn around(&self, ours: isize, theirs: isize, reach: isize) -> (f64, usize) {
        let before = reach.min(ours).min(theirs);
        let after = (reach + 1).min(self.columns[0] as isize - ours).min(self.columns[1] as isize - theirs);
        if before + after <= 0 {
            return (self.chance, 0);
        }
        let sum = |by: isize| self.sums[(ours + by) as usize * (self.columns[1] + 1) + (theirs + by) as usize];
        (f64::from(sum(after) - sum(-before)) / (before + after) as f64, (before + after) as usize)
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::testing::line;

    #[test]
    fn stretches_a_period_apart_are_alike() {
        let zigzag = [line("M0 0l5 8 5-8 5 8 5-8 5 8 5-8")];
        let raster = Raster::new(&zigzag, Rect::new(0.0, -2.0, 30.0, 10.0), 60, 12).blurred();
        let likeness = Likeness::new(&raster, &raster);
        assert!(likeness.around(15, 35, 8).0 < 0.01 * likeness.chance);
        assert!(likeness.around(15, 25, 8).0 > likeness.chance);
        assert_eq!([likeness.around(-3, 30, 8).1, likeness.around(-9, 30, 8).1], [6, 0]);
    }
}
