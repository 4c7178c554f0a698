//! Which strokes of a row are long lines, and which make a mark together.

use crate::drawing::stroke::Stroke;
use crate::geometry::{body::Body, bounds_of, diagonal, grid::Grid, oriented_box::OrientedBox, polyline::Polyline};
use crate::geometry::{sets, spine::Spine, stats, union_of};
use crate::order::SortOn;
use crate::trace::calligraphy;
use kurbo::{Point, Rect, Vec2};
use std::collections::BTreeMap;

/// Only this many of the largest strokes are tried as long lines.
const MOST_LONG_LINES: usize = 8;
/// Strokes that touch are one figure if it is at most this many times as large as the largest of them. A guess.
const LARGEST_FIGURE: f64 = 3.0;

/// A stroke that runs the length of the row.
pub struct LongLine {
    /// Its number among the strokes.
    pub number: usize,
    /// The stroke as a pen line, even if it was a thin filled shape.
    pub stroke: Stroke,
    pub line: Polyline,
}

/// Evenly spread points of some strokes.
pub fn ink_points<'s>(strokes: impl IntoIterator<Item = &'s Stroke>) -> Vec<Point> {
    let lines: Vec<Polyline> = strokes.into_iter().flat_map(Stroke::lines).collect();
    let step = (lines.iter().map(Polyline::length).sum::<f64>() / 32.0).max(1e-9);
    let even = |line: &Polyline| Spine::new(line).map_or(line.points.clone(), |spine| spine.resampled(step).points);
    lines.iter().flat_map(even).collect()
}

/// The strokes along which the others are strung, longest first.
pub fn long_lines(strokes: &[Stroke]) -> Vec<LongLine> {
    let mut largest: Vec<(usize, f64)> = strokes.iter().map(|stroke| diagonal(stroke.bounds())).enumerate().collect();
    largest.sort_on(|entry| -entry.1);
    let some: Vec<(usize, Vec<Point>)> = (0..strokes.len())
        .step_by(strokes.len().div_ceil(40))
        .map(|k| (k, ink_points([&strokes[k]]).into_iter().step_by(4).collect()))
        .collect();
    let as_long_line = |&(number, _): &(usize, f64)| {
        let (stroke, line) = calligraphy::as_pen_line(&strokes[number])?;
        let others: Vec<&[Point]> = some.iter().filter(|(k, _)| *k != number).map(|(_, ink)| &ink[..]).collect();
        carries(&line, &others).then_some(LongLine { number, stroke, line })
    };
    let lines: Vec<LongLine> = largest.iter().take(MOST_LONG_LINES).filter_map(as_long_line).collect();
    if lines.len() + 2 > strokes.len() { Vec::new() } else { lines }
}

/// Whether the others are short beside the line, and spread over it from end to end.
pub fn carries(line: &Polyline, others: &[&[Point]]) -> bool {
    let Some(spine) = Spine::new(&line.simplified(0.01 * diagonal(line.bounds()))) else { return false };
    let place = |ink: &&[Point]| {
        let along: Vec<f64> = ink.iter().map(|&point| spine.locate(point).0 / spine.length()).collect();
        let [low, middle, high] = [0.0, 0.5, 1.0].map(|q| stats::quantile(along.iter().copied(), q));
        (middle, high - low)
    };
    let (places, lengths): (Vec<f64>, Vec<f64>) = others.iter().map(place).unzip();
    let [first, last] = [0.0, 1.0].map(|q| stats::quantile(places.iter().copied(), q));
    let all = bounds_of(others.iter().filter_map(|ink| ink.get(ink.len() / 2).copied()));
    stats::median(lengths) < 0.3
        && last - first > 0.45
        && first > -0.25
        && last < 1.25
        && diagonal(line.bounds()) > 0.6 * diagonal(all)
}

/// The strokes' numbers, mark by mark: the artist's small groups, and strokes that touch or hold one another.
pub fn figures(strokes: &[Stroke]) -> Vec<Vec<usize>> {
    let bounds: Vec<Rect> = strokes.iter().map(Stroke::bounds).collect();
    let mut figures = small_groups(strokes, &bounds);
    let mut taken = vec![false; strokes.len()];
    figures.iter().flatten().for_each(|&k| taken[k] = true);
    let (bodies, grid): (Vec<Body>, _) = (strokes.iter().map(Stroke::body).collect(), Grid::of_rects(&bounds));
    let holds = |a: usize, b: usize| {
        bounds[a].contains_rect(bounds[b]) && strokes[a].lines().iter().any(|line| line.encloses(bounds[b].center()))
    };
    let meet = |a: usize, b: usize| {
        bodies[a].gap(&bodies[b], Vec2::ZERO, 1e-3 * diagonal(bounds[a])).is_some() || holds(a, b) || holds(b, a)
    };
    let touching =
        sets::linked(strokes.len(), |k| grid.distinct_near(bounds[k]), |a, b| !taken[a] && !taken[b] && meet(a, b));
    for members in touching.into_iter().filter(|members| !taken[members[0]]) {
        if is_one_figure(&members, strokes, &bounds) {
            figures.push(members);
        } else {
            figures.extend(members.into_iter().map(|k| vec![k]));
        }
    }
    figures
}

/// Whether strokes that touch are a figure, such as a cross or a flower, and not a stretch of dense hatching.
fn is_one_figure(members: &[usize], strokes: &[Stroke], bounds: &[Rect]) -> bool {
    let size = diagonal(union_of(members.iter().map(|&k| bounds[k])));
    let largest = members.iter().map(|&k| diagonal(bounds[k])).fold(0.0, f64::max);
    let is_round = || OrientedBox::of_points(&ink_points(members.iter().map(|&k| &strokes[k]))).elongation() < 0.35;
    size < 1.5 * largest || (size < LARGEST_FIGURE * largest && (2 * members.len() <= strokes.len() || is_round()))
}

/// The outermost groups that are a small part of the row.
fn small_groups(strokes: &[Stroke], bounds: &[Rect]) -> Vec<Vec<usize>> {
    let mut groups: BTreeMap<(usize, u32), Vec<usize>> = BTreeMap::new();
    for (k, stroke) in strokes.iter().enumerate() {
        stroke.groups.iter().enumerate().for_each(|(depth, &group)| groups.entry((depth, group)).or_default().push(k));
    }
    let whole = diagonal(union_of(bounds.iter().copied()));
    let mut taken = vec![false; strokes.len()];
    let mut small = Vec::new();
    for members in groups.into_values() {
        let own = union_of(members.iter().map(|&k| bounds[k]));
        let is_compact = own.size().max_side() < 4.0 * own.size().min_side();
        if members.len() > 1 && !taken[members[0]] && diagonal(own) < whole * if is_compact { 0.6 } else { 0.3 } {
            members.iter().for_each(|&k| taken[k] = true);
            small.push(members);
        }
    }
    small
}
