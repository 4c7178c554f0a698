//! Dense polylines as a few Béziers.

use super::{polyline::Polyline, rotation::angle, stats};
use kurbo::{BezPath, CubicBez, Line, ParamCurve, ParamCurveDeriv, Point, Vec2};

/// Curves within `tolerance` px of the points, sharp wherever the line turns by more than `corner` radians.
///
/// Schneider 1990, "An Algorithm for Automatically Fitting Digitized Curves". kurbo's own fitter
/// is optimal but takes tens of milliseconds a path.
pub fn beziers(line: &Polyline, tolerance: f64, corner: f64) -> BezPath {
    let mut points = line.points.clone();
    points.dedup_by(|a, b| a.distance(*b) < 1e-9);
    let count = points.len();
    if count < 3 {
        return line.to_path();
    }
    let turn = |points: &[Point], k: usize| {
        let (before, after) = (points[k] - points[(k + count - 1) % count], points[(k + 1) % count] - points[k]);
        angle(before, after).abs()
    };
    if line.closed {
        let start = (0..count).find(|&k| turn(&points, k) > corner).unwrap_or(0);
        points.rotate_left(start);
    }
    let smooth_join = (line.closed && turn(&points, 0) <= corner).then(|| direction(points[count - 1], points[1]));
    let last = count - usize::from(!line.closed);
    let breaks: Vec<usize> = (0..=last).filter(|&k| k == 0 || k == last || turn(&points, k) > corner).collect();
    points.push(points[0]);

    let mut path = BezPath::new();
    path.move_to(points[0]);
    for span in breaks.windows(2) {
        let run = &points[span[0]..=span[1]];
        let start = smooth_join.unwrap_or_else(|| direction(run[0], run[1]));
        let end = smooth_join.unwrap_or_else(|| direction(run[run.len() - 2], run[run.len() - 1]));
        fit_run(run, start, end, tolerance, &mut path);
    }
    if line.closed {
        path.close_path();
    }
    path
}

/// Carries a path on from the first point through the rest, by parabolas within about `tolerance` px of them.
///
/// Several times as quick as [`beziers`], for many short strokes. The pieces meet at slight angles.
pub fn parabolas(points: &[Point], tolerance: f64, path: &mut BezPath) {
    let (first, last) = (points[0], points[points.len() - 1]);
    let (chord, inner) = (last - first, || points.iter().enumerate().take(points.len() - 1).skip(1));
    let square = chord.hypot2().max(1e-18);
    // A point's share of the way along the chord, and its distance from it in chords.
    let place = |p: Point| (chord.dot(p - first) / square, chord.cross(p - first) / square);
    let arch = |t: f64| t * (1.0 - t);
    let (top, bottom) = inner()
        .map(|(_, &p)| place(p))
        .fold((0.0, 1e-12), |sum, (t, y)| (sum.0 + arch(t) * y, sum.1 + arch(t) * arch(t)));
    let height = (top / bottom).clamp(-1.0, 1.0);
    let miss = |p: Point| {
        let (t, y) = place(p);
        (y - height * arch(t)).abs().max(-t).max(t - 1.0)
    };
    let allowed = tolerance / square.sqrt();
    if inner().any(|(_, &p)| miss(p) > allowed) {
        // The point farthest from the chord is the corner, if there is one.
        let aside = |&(_, &p): &(usize, &Point)| -super::foot(Line::new(first, last), p).distance_squared(p);
        let split = stats::cheapest(inner(), aside).map_or(1, |found| found.0);
        let split = split.clamp(points.len() / 16, points.len() - 1 - points.len() / 16);
        parabolas(&points[..=split], tolerance, path);
        parabolas(&points[split..], tolerance, path);
    } else if height.abs() < allowed {
        path.line_to(last);
    } else {
        path.quad_to(first.midpoint(last) + chord.turn_90() * (height / 2.0), last);
    }
}

/// The same round a closed line.
pub fn ring(points: &[Point], tolerance: f64) -> BezPath {
    let (mut path, half) = (BezPath::new(), points.len() / 2);
    path.move_to(points[0]);
    parabolas(&points[..=half], tolerance, &mut path);
    parabolas(&[&points[half..], &points[..1]].concat(), tolerance, &mut path);
    path.close_path();
    path
}

fn direction(from: Point, to: Point) -> Vec2 {
    (to - from) / from.distance(to).max(1e-12)
}

fn fit_run(run: &[Point], start: Vec2, end: Vec2, tolerance: f64, path: &mut BezPath) {
    let mut pending = vec![(run, start, end)];
    while let Some((points, start, end)) = pending.pop() {
        let chord = Line::new(points[0], points[points.len() - 1]);
        let along = direction(chord.p0, chord.p1);
        let straight = points.iter().all(|&p| super::foot(chord, p).distance(p) < tolerance);
        if straight && (points.len() == run.len() || along.dot(start).min(along.dot(end)) > 0.999) {
            path.line_to(chord.p1);
            continue;
        }
        match fit_cubic(points, start, end, tolerance) {
            Ok(cubic) => path.curve_to(cubic.p1, cubic.p2, cubic.p3),
            Err(k) => {
                let through = direction(points[k - 1], points[k + 1]);
                pending.extend([(&points[k..], through, end), (&points[..=k], start, through)]);
            }
        }
    }
}

/// One cubic with these end directions, or the index of the inner point at which to split.
fn fit_cubic(points: &[Point], start: Vec2, end: Vec2, tolerance: f64) -> Result<CubicBez, usize> {
    let mut times = stats::running_sums(points.windows(2).map(|pair| pair[0].distance(pair[1])));
    let length = times[times.len() - 1];
    times.iter_mut().for_each(|t| *t /= length);
    let mut split = points.len() / 2;
    for _ in 0..8 {
        let cubic = least_squares(points, &times, start, end, length);
        let errors = (1..points.len() - 1).map(|k| (cubic.eval(times[k]).distance(points[k]), k));
        let Some((error, worst)) = errors.max_by(|a, b| a.0.total_cmp(&b.0)).filter(|found| found.0 > tolerance) else {
            return Ok(cubic);
        };
        // Splitting near an end would make long runs quadratic.
        split = worst.clamp(points.len() / 8, points.len() - 1 - points.len() / 8);
        // Where a curve is nowhere near, its worst point says little.
        if error > 12.0 * tolerance {
            return Err(points.len() / 2);
        }
        let speed = cubic.deriv();
        for (t, &point) in times.iter_mut().zip(points) {
            let velocity = speed.eval(*t).to_vec2();
            *t = (*t - (cubic.eval(*t) - point).dot(velocity) / velocity.hypot2().max(1e-12)).clamp(0.0, 1.0);
        }
    }
    Err(split)
}

fn least_squares(points: &[Point], times: &[f64], start: Vec2, end: Vec2, length: f64) -> CubicBez {
    let (first, last) = (points[0], points[points.len() - 1]);
    let (mut aa, mut ab, mut bb, mut ar, mut br) = (0.0, 0.0, 0.0, 0.0, 0.0);
    for (&point, &t) in points.iter().zip(times) {
        let (a, b) = (start * (3.0 * t * (1.0 - t) * (1.0 - t)), end * (-3.0 * t * t * (1.0 - t)));
        let rest = point - first.lerp(last, t * t * (3.0 - 2.0 * t));
        (aa, ab, bb) = (aa + a.dot(a), ab + a.dot(b), bb + b.dot(b));
        (ar, br) = (ar + a.dot(rest), br + b.dot(rest));
    }
    let determinant = aa * bb - ab * ab;
    let arms = [(ar * bb - br * ab) / determinant, (aa * br - ab * ar) / determinant];
    let sound = determinant > 1e-12 && arms.iter().all(|arm| (0.02 * length..length).contains(arm));
    let [lead, trail] = if sound { arms } else { [length / 3.0; 2] };
    CubicBez::new(first, first + start * lead, last - end * trail, last)
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::geometry::polyline::flatten;
    use kurbo::{Circle, Shape};

    #[test]
    fn parabolas_follow_an_arc_and_keep_a_corner() {
        let arc = (0..=40).map(|k| (Vec2::from_angle(f64::from(k) * 0.05) * 50.0).to_point());
        let points: Vec<Point> = arc.chain([Point::new(-10.0, 20.0), Point::ZERO]).collect();
        let mut path = BezPath::from_vec(vec![kurbo::PathEl::MoveTo(points[0])]);
        parabolas(&points, 0.1, &mut path);
        assert!(path.segments().count() <= 7 && path.segments().any(|segment| segment.end() == points[40]));
        assert!(points.iter().all(|&p| flatten(&path, 1e-3)[0].distance(p) < 0.11));
    }

    #[test]
    fn a_ring_of_parabolas_is_closed_and_as_large_as_its_circle() {
        let points: Vec<Point> = (0..63).map(|k| (Vec2::from_angle(f64::from(k) * 0.1) * 10.0).to_point()).collect();
        let path = ring(&points, 0.1);
        assert!(path.segments().count() <= 8 && (path.area() / 314.16 - 1.0).abs() < 0.01);
    }

    #[test]
    fn a_circle_needs_few_curves_and_a_square_keeps_its_corners() {
        let circle = beziers(&flatten(&Circle::new((0.0, 0.0), 50.0).to_path(1e-4), 1e-3)[0], 0.05, 0.6);
        assert!(circle.segments().count() <= 8);
        assert!(circle.segments().all(|s| (s.eval(0.4).to_vec2().length() - 50.0).abs() < 0.06));
        let square = flatten(&BezPath::from_svg("M0 0H9V9H0Z").unwrap(), 0.1)[0].subdivided(0.5);
        assert_eq!(beziers(&square, 0.05, 0.6).to_svg(), "M0,0 L9,0 L9,9 L0,9 L0,0 Z");
    }
}
