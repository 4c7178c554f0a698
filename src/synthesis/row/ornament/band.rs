//! An example laid out straight: x runs along it, and y across from its middle.

use crate::drawing::stroke::Stroke;
use crate::geometry::{bounds_of, cut, polyline::Polyline, spine::Spine, stats, union_of};
use kurbo::{Affine, Point, Rect, Vec2};

/// Points of the ink by which an axis is judged.
const POINTS: f64 = 600.0;
/// The share of the ink on each side that may lie outside the band, so that a speck does not widen it.
const STRAY: f64 = 0.004;
/// Ink that widens the band by less than this share is the tips of its figures, and no stray.
const TIPS: f64 = 0.06;
/// A curved axis is worth trying if it leaves no more than this share of the straight band's height.
const WORTH_A_CURVE: f64 = 0.92;
/// An example less than this many times as long as it is high has no direction of its own, and runs to the right.
const OBLONG: f64 = 1.5;

#[derive(Clone)]
pub struct Band {
    /// Bottom first.
    pub strokes: Vec<Stroke>,
    /// Round all but stray ink, and centred on y = 0.
    pub bounds: Rect,
    /// The axis on the page, and how far below it the band's middle lies.
    pub axis: Spine,
    pub drop: f64,
}

impl Band {
    /// The ways to straighten some strokes that are worth trying. `spine` is the line that their marks seem to follow.
    pub fn candidates(strokes: &[Stroke], spine: &Spine) -> Vec<Self> {
        let points = outline_points(strokes, POINTS);
        let angle = narrowest_direction(&points);
        let level: Vec<Point> = points.iter().map(|&point| Affine::rotate(-angle) * point).collect();
        let straight = height(level.iter().map(|point| point.y));
        let bow = bow(&level).map(|points| points.into_iter().map(|point| Affine::rotate(angle) * point).collect());
        let curves = bow.and_then(|points| Spine::new(&Polyline::open(points))).into_iter().chain([spine.clone()]);
        let is_narrower = |curve: &Spine| {
            let own = height(points.iter().step_by(2).map(|&point| curve.locate(point).1));
            own < WORTH_A_CURVE * straight && curve.length() > 4.0 * own && !curve.is_closed()
        };
        let curved = curves.filter(is_narrower).map(|curve| Self::along(strokes, curve));
        Self::straight(strokes, angle).into_iter().chain(curved).collect()
    }

    /// Strokes that run in one direction.
    pub fn straight(strokes: &[Stroke], angle: f64) -> Option<Self> {
        let axis = Spine::new(&Polyline::open(vec![Point::ZERO, Vec2::from_angle(angle).to_point()]))?;
        Some(Self::centred(strokes.iter().map(|stroke| stroke.transformed(Affine::rotate(-angle))).collect(), axis))
    }

    /// Strokes that follow a curve. Small ones are only turned, and the others are bent straight.
    pub fn along(strokes: &[Stroke], axis: Spine) -> Self {
        let height = height(outline_points(strokes, POINTS / 2.0).iter().map(|&point| axis.locate(point).1));
        let straightened = |stroke: &Stroke| {
            let along = locate(&axis, stroke.bounds().center()).x;
            let rigid = stroke.transformed(Affine::translate((along, 0.0)) * frame(&axis, along).inverse());
            match rigid.bounds().width() < height {
                true => rigid,
                false => rigid.with_path(cut::bent(&stroke.path, axis.length() / 16.0, |point| locate(&axis, point))),
            }
        };
        Self::centred(strokes.iter().map(straightened).collect(), axis)
    }

    fn centred(strokes: Vec<Stroke>, axis: Spine) -> Self {
        let all = union_of(strokes.iter().map(Stroke::bounds));
        let pen = stats::median(strokes.iter().map(Stroke::width));
        let points = outline_points(&strokes, 2.0 * POINTS);
        let [top, bottom] = [STRAY, 1.0 - STRAY].map(|q| stats::quantile(points.iter().map(|point| point.y), q));
        // Only ink that lies well outside is stray. Otherwise the exact bounds are better.
        let slack = TIPS * (bottom - top) + pen;
        let top = if top - all.y0 < slack { all.y0 } else { top - pen / 2.0 };
        let bottom = if all.y1 - bottom < slack { all.y1 } else { bottom + pen / 2.0 };
        let (drop, half) = ((top + bottom) / 2.0, ((bottom - top) / 2.0).max(1e-4 * all.width()));
        let strokes = strokes.iter().map(|stroke| stroke.transformed(Affine::translate((0.0, -drop)))).collect();
        Self { strokes, bounds: Rect::new(all.x0, -half, all.x1, half), axis, drop }
    }

    pub fn height(&self) -> f64 {
        self.bounds.height()
    }

    /// Where a point of the band lies in the example.
    pub fn on_page(&self, point: Point) -> Point {
        frame(&self.axis, point.x) * Point::new(0.0, point.y + self.drop)
    }
}

/// About this many points, evenly spread over the strokes' lines.
pub fn outline_points(strokes: &[Stroke], count: f64) -> Vec<Point> {
    let lines: Vec<Polyline> = strokes.iter().flat_map(Stroke::lines).collect();
    let step = (lines.iter().map(Polyline::length).sum::<f64>() / count).max(1e-9);
    lines.iter().flat_map(|line| even_points(line, step)).collect()
}

pub fn even_points(line: &Polyline, step: f64) -> Vec<Point> {
    Spine::new(line).map_or_else(|| line.points.clone(), |spine| spine.resampled(step).points)
}

fn frame(axis: &Spine, along: f64) -> Affine {
    let heading = axis.tangent(along, axis.length() / 32.0);
    Affine::translate(axis.at(along).to_vec2()) * Affine::rotate(heading.atan2())
}

/// A point along and across an axis, without the jumps that the axis's own nodes would give.
fn locate(axis: &Spine, point: Point) -> Point {
    (0..3).fold(Point::from(axis.locate(point)), |at, _| frame(axis, at.x).inverse() * point + Vec2::new(at.x, 0.0))
}

fn height(across: impl Iterator<Item = f64> + Clone) -> f64 {
    stats::quantile(across.clone(), 1.0 - STRAY) - stats::quantile(across, STRAY)
}

/// The direction across which points are narrowest: to the right, or downwards.
///
/// The principal axis of a few slanted figures leans their way; the narrowest box does not.
fn narrowest_direction(points: &[Point]) -> f64 {
    // Tips count, or the box would tilt to leave one out as a stray.
    let across = |degrees: f64| {
        let axis = Vec2::from_angle(degrees.to_radians());
        let heights = || points.iter().map(|point| axis.cross(point.to_vec2()));
        let all = heights().fold(f64::MIN, f64::max) - heights().fold(f64::MAX, f64::min);
        height(heights()).midpoint(all.min((1.0 + TIPS) * height(heights())))
    };
    let mut best = 0.0;
    for (step, tries) in [(6.0, 15), (1.0, 5), (0.2, 4), (0.04, 4)] {
        let near = (0..=tries).flat_map(|k| [k, -k]).map(|k| best + step * f64::from(k));
        best = stats::cheapest(near, |&degrees| across(degrees)).unwrap_or(best);
    }
    if across(best + 90.0) < OBLONG * across(best) {
        return 0.0;
    }
    (if best < -79.0 { best + 180.0 } else { best }).to_radians()
}

/// The parabola about which points that run along x are narrowest.
fn bow(points: &[Point]) -> Option<Vec<Point>> {
    let bounds = bounds_of(points.iter().copied());
    let rise = |[sag, tilt]: [f64; 2], x: f64| {
        let share = 2.0 * (x - bounds.center().x) / bounds.width();
        (sag * share + tilt) * share
    };
    let left = |shape: [f64; 2]| points.iter().step_by(2).map(move |point| point.y - rise(shape, point.x));
    let mut best = [0.0; 2];
    for step in [0.4, 0.2, 0.2, 0.1, 0.1, 0.05, 0.025].map(|share| share * bounds.height()) {
        let near =
            [0.0, -step, step].into_iter().flat_map(|a| [0.0, -step, step].map(|b| [best[0] + a, best[1] + b / 2.0]));
        best = stats::cheapest(near, |&shape| height(left(shape)))?;
    }
    let level = stats::quantile(left(best), STRAY) + height(left(best)) / 2.0;
    let places = (0..=64).map(|k| bounds.x0 + bounds.width() * f64::from(k) / 64.0);
    (bounds.width() > 0.0).then(|| places.map(|x| Point::new(x, level + rise(best, x))).collect())
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::testing::line;

    #[test]
    fn slanted_figures_do_not_tilt_the_axis() {
        let turn = Affine::rotate(0.4);
        let strokes = [0, 30, 60].map(|x| line(&format!("M{x} 0l32 20")).transformed(turn));
        let angle = narrowest_direction(&outline_points(&strokes, POINTS));
        assert!((angle - 0.4).abs() < 0.005, "{angle}");
        let band = Band::straight(&strokes, angle).unwrap();
        assert!((band.height() - 20.5).abs() < 0.3);
        assert!(band.on_page(Point::new(0.0, -10.0)).distance(Point::ZERO) < 0.3);
    }
}
