//! Thin filled outlines, such as a calligraphic pen leaves, as a centre line with widths.

use crate::drawing::{ink::Pen, stroke::Stroke};
use crate::geometry::{centroid, polyline::Polyline, polyline::flatten, scale_of, spine::Spine, stats};
use kurbo::Point;

/// A shape is a pen's line if it is this many times as long as it is wide. A guess.
const SLENDER: f64 = 8.0;
/// Points round the outline, at most.
const MOST_POINTS: f64 = 4_000.0;

/// The centre line of a slender fill that has no pen, and the width at each of its points.
pub fn centre_line(stroke: &Stroke) -> Option<(Polyline, Vec<f64>)> {
    let lines = (stroke.is_filled() && stroke.ink.pen.is_none()).then(|| stroke.lines())?;
    let [outline] = &lines[..] else { return None };
    let fine = flatten(&stroke.path, outline.length() * 2e-5).pop()?;
    let (area, outline) = (fine.area().abs(), Spine::new(&Polyline::ring(fine.points))?);
    let width = 2.0 * area / outline.length();
    if area <= 0.0 || outline.length() < 2.0 * (SLENDER + 1.0) * width {
        return None;
    }
    let step = (width / 3.0).max(outline.length() / MOST_POINTS);
    let reach = (1.5 * width / step).ceil() as usize;
    let rungs = rungs(outline.resampled(step).points, 2 * reach)?;
    let near = |k: usize, reach: usize| &rungs[k.saturating_sub(reach)..(k + reach + 1).min(rungs.len())];
    let middle = |k: usize| {
        let reach = reach.min(k).min(rungs.len() - 1 - k);
        centroid(near(k, reach).iter().map(|(a, b)| a.midpoint(*b)))
    };
    let line = Polyline::open((0..rungs.len()).map(middle).collect());
    let widths: Vec<f64> =
        (0..rungs.len()).map(|k| stats::quantile(near(k, reach).iter().map(|(a, b)| a.distance(*b)), 0.7)).collect();
    // A shape with a third arm is not covered by one line.
    let covered: f64 = line.segments().zip(&widths).map(|(s, width)| s.p0.distance(s.p1) * width).sum();
    // The rungs across a blunt end are askew, and would hook the line.
    let blunt = |width: f64| ((1.5 * width / step) as usize).min(widths.len() / 8);
    let kept = blunt(widths[0])..widths.len() - blunt(widths[widths.len() - 1]);
    (covered < 1.5 * area && line.length() > 0.4 * outline.length())
        .then(|| (Polyline::open(line.points[kept.clone()].to_vec()), widths[kept].to_vec()))
}

/// Pairs of points that face each other, from one tip of a ring to the other.
fn rungs(mut ring: Vec<Point>, reach: usize) -> Option<Vec<(Point, Point)>> {
    let count = ring.len();
    // At a tip the outline doubles back, so points equally far before and after it lie close together.
    let opening = |ring: &[Point], k: usize| -> f64 {
        (1..=reach).map(|r| ring[(k + r) % count].distance(ring[(k + count - r % count) % count])).sum()
    };
    let first = stats::cheapest(0..count, |&k| opening(&ring, k))?;
    ring.rotate_left(first);
    let last = stats::cheapest(count * 3 / 10..count * 7 / 10, |&k| opening(&ring, k))?;
    ring.push(ring[0]);
    let (mut a, mut b) = (0, count);
    let mut rungs = vec![(ring[a], ring[b])];
    while a < last || b > last {
        let moves = [(a + 1, b), (a, b - 1)].into_iter().filter(|&(a, b)| a <= last && b >= last);
        // Near a blunt tip the shortest rung would cling to one side.
        let lag = |&(a, b): &(usize, usize)| match rungs.len() < reach {
            true => a.abs_diff(count - b) as f64,
            false => ring[a].distance(ring[b]),
        };
        (a, b) = stats::cheapest(moves, lag)?;
        rungs.push((ring[a], ring[b]));
    }
    Some(rungs)
}

/// A stroke that is one line, or one slender fill, as a pen and the line that it follows.
pub fn as_pen_line(stroke: &Stroke) -> Option<(Stroke, Polyline)> {
    if !stroke.is_filled() {
        let [line] = <[Polyline; 1]>::try_from(stroke.lines()).ok()?;
        return Some((stroke.clone(), line));
    }
    let (line, widths) = centre_line(stroke)?;
    let style = kurbo::Stroke::new(stats::mean(widths) / scale_of(stroke.space));
    Some((stroke.with_ink(|ink| ink.pen = ink.fill.take().map(|paint| Pen { paint, style, hairline: false })), line))
}
