//! The line that a row was drawn along, when the artist did not draw it.

use crate::geometry::{
    bounds_of, centroid, diagonal, oriented_box::OrientedBox, polyline::Polyline, rotation::unit, spine::Spine, stats,
};
use kurbo::{Point, Vec2};

/// Points that a spine is fitted to, at most.
const MOST_POINTS: usize = 200;
/// Segments of a curved spine.
const SEGMENTS: usize = 64;
/// The most winding spine, as a polynomial's degree. It can follow a whole circle.
const HIGHEST_DEGREE: usize = 7;
/// Each further degree must leave no more than this share of the error. A guess.
const WORTH_A_DEGREE: f64 = 0.72;
/// A row that strays by less than this share of a mark is meant to be straight. What it strays by stays in its marks.
const STRAIGHT: f64 = 0.1;

/// Marks whose centres lie within this many times their size may lie abreast.
const ABREAST: f64 = 1.4;
/// A mark under this share of the size of the larger ones says nothing of where the row runs.
const SPECK: f64 = 0.25;

/// The spine of marks, each given by points of its ink. `size` is that of a usual mark.
pub fn through(marks: &[Vec<Point>], size: f64) -> Option<Spine> {
    let extent = |ink: &Vec<Point>| diagonal(bounds_of(ink.iter().copied()));
    let least = SPECK * stats::quantile(marks.iter().map(extent), 0.8);
    let marks = marks.iter().filter(|ink| extent(ink) >= least).collect::<Vec<_>>();
    let marks: Vec<&Vec<Point>> = marks.iter().copied().step_by(marks.len().div_ceil(MOST_POINTS)).collect();
    let centres: Vec<Point> = marks.iter().map(|ink| OrientedBox::of_points(ink).centre).collect();
    let (line, error) = straight(&marks, &centres, size);
    let noise = 0.02 * size;
    // Marks that lie abreast, as the halves of a stitch do, stray from the spine by design. Their middle does not.
    let beside =
        |centre: &Point| (0..centres.len()).filter(|&k| centres[k].distance(*centre) < ABREAST * size).collect();
    let abreast: Vec<Vec<usize>> = centres.iter().map(beside).collect();
    let middles: Vec<Point> = abreast.iter().map(|marks| centroid(marks.iter().map(|&k| centres[k]))).collect();
    let error =
        error.min(stats::deviation(middles.iter().map(|p| unit(line.end() - line.points[0]).cross(p.to_vec2()))));
    let curved = (centres.len() >= 5 && error > STRAIGHT * size)
        .then(|| curve(&centres, &abreast, chain_distances(&middles)?, centres.len() / 3 + 1, noise))
        .flatten()
        .filter(|(_, cost)| *cost < error.hypot(noise));
    forwards(curved.map_or(line, |(curve, _)| curve))
}

/// The course of a long line without its wobble. Waves lower than about `noise` count as wobble.
pub fn under(line: &Spine, marks: usize, noise: f64) -> Option<Spine> {
    let even = line.resampled(line.length() / MOST_POINTS as f64);
    if line.is_closed() {
        return forwards(even);
    }
    let order = (0..even.points.len()).map(|k| k as f64).collect();
    let alone: Vec<Vec<usize>> = (0..even.points.len()).map(|k| vec![k]).collect();
    forwards(curve(&even.points, &alone, order, (marks / 3).max(2), noise)?.0)
}

/// The line as a spine that runs to the right, or downwards, or clockwise, however it was drawn.
pub fn forwards(mut line: Polyline) -> Option<Spine> {
    let chord = line.end() - *line.points.first()?;
    let is_ring = line.closed || chord.length() < 0.25 * line.length();
    let heading = if chord.x.abs() > 0.2 * chord.y.abs() { chord.x } else { chord.y };
    if (if is_ring { line.area() } else { heading }) < 0.0 {
        line.points.reverse();
    }
    Spine::new(&line)
}

/// The best straight spine, and how far the marks stray from it.
///
/// Grass lines up by its roots and icicles by their tops, so those are tried as well as the centres.
fn straight(marks: &[&Vec<Point>], centres: &[Point], size: f64) -> (Polyline, f64) {
    let (middle, spread) = (centroid(centres.iter().copied()), OrientedBox::of_points(centres));
    let first_guess = if spread.length > 1e-3 * size { spread.axis() } else { Vec2::new(1.0, 0.0) };
    let stray = |points: &[Point], axis: Vec2| stats::deviation(points.iter().map(|p| axis.cross(p.to_vec2())));
    let mut best = (first_guess, stray(centres, first_guess));
    for side in [-1.0, 1.0] {
        let tip = |ink: &&Vec<Point>| stats::cheapest(ink.iter().copied(), |p| side * first_guess.cross(p.to_vec2()));
        let tips: Vec<Point> = marks.iter().filter_map(tip).collect();
        let axis = OrientedBox::of_points(&tips).axis();
        if tips.len() > 3 && axis.dot(first_guess).abs() > 0.9 && stray(&tips, axis) < 0.6 * best.1 {
            best = (axis, stray(&tips, axis));
        }
    }
    let half = best.0 * (spread.length + size) / 2.0;
    (Polyline::open(vec![middle - half, middle + half]), best.1)
}

/// How far each point lies along the longest path of the points' minimum spanning tree.
fn chain_distances(points: &[Point]) -> Option<Vec<f64>> {
    let first_end = stats::cheapest(0..points.len(), |&k| -tree_from(points, 0)[k].1);
    let tree = tree_from(points, first_end?);
    let last_end = stats::cheapest(0..points.len(), |&k| -tree[k].1);
    let path = std::iter::successors(last_end, |&k| tree[k].0).map(|k| points[k]).collect();
    let spine = Spine::new(&Polyline::open(path))?;
    Some(points.iter().map(|&point| spine.locate(point).0).collect())
}

/// Prim's tree: each point's parent, and its distance from the root through the tree.
fn tree_from(points: &[Point], root: usize) -> Vec<(Option<usize>, f64)> {
    let mut tree = vec![(None, 0.0); points.len()];
    let mut waiting: Vec<(usize, usize)> = (0..points.len()).filter(|&k| k != root).map(|k| (k, root)).collect();
    let link = |(k, parent): (usize, usize)| points[k].distance_squared(points[parent]);
    while let Some(nearest) = stats::cheapest(0..waiting.len(), |&w| link(waiting[w])) {
        let (k, parent) = waiting.swap_remove(nearest);
        tree[k] = (Some(parent), tree[parent].1 + link((k, parent)).sqrt());
        waiting.iter_mut().filter(|pair| link((pair.0, k)) < link(**pair)).for_each(|pair| pair.1 = k);
    }
    tree
}

/// The simplest curve that explains the points, and its error raised by a price for each degree.
///
/// Fitting and projecting take turns, as in Hastie and Stuetzle's principal curves. The error at a point is the mean
/// of those `abreast` of it, in which straying to either side cancels.
fn curve(
    points: &[Point],
    abreast: &[Vec<usize>],
    order: Vec<f64>,
    highest: usize,
    noise: f64,
) -> Option<(Polyline, f64)> {
    let of_degree = |degree: usize| {
        let mut line = polynomial(points, &order, degree);
        let mut error = 0.0;
        for _ in 0..3 {
            let spine = Spine::new(&line)?;
            let (along, across): (Vec<f64>, Vec<f64>) = points.iter().map(|&point| spine.locate(point)).unzip();
            error =
                stats::mean(abreast.iter().map(|marks| stats::mean(marks.iter().map(|&k| across[k])).powi(2))).sqrt();
            line = polynomial(points, &along, degree);
        }
        let freedom = points.len() as f64 / (points.len() - degree).max(1) as f64;
        Some((line, (error * freedom).hypot(noise) / WORTH_A_DEGREE.powf((degree as f64 - 1.0).powf(0.8))))
    };
    stats::cheapest((1..=highest.min(HIGHEST_DEGREE)).filter_map(of_degree), |fit| fit.1)
}

/// The least-squares polynomial through points at these times, by Forsythe's orthogonal polynomials.
fn polynomial(points: &[Point], times: &[f64], degree: usize) -> Polyline {
    let [low, high] = [0.0, 1.0].map(|q| stats::quantile(times.iter().copied(), q));
    let given = times.iter().map(|t| (t - low) / (high - low).max(1e-12));
    let times: Vec<f64> = given.chain((0..=SEGMENTS).map(|k| k as f64 / SEGMENTS as f64)).collect();
    let count = points.len();
    let (mut before, mut basis, mut norm_before) = (vec![0.0; times.len()], vec![1.0; times.len()], 1.0);
    let mut fitted = vec![Point::ZERO; SEGMENTS + 1];
    for _ in 0..=degree {
        let norm: f64 = basis[..count].iter().map(|b| b * b).sum();
        if norm < 1e-14 {
            break;
        }
        let weight = points.iter().zip(&basis).fold(Vec2::ZERO, |sum, (p, &b)| sum + p.to_vec2() * b) / norm;
        fitted.iter_mut().zip(&basis[count..]).for_each(|(point, &b)| *point += weight * b);
        let middle = (0..count).map(|k| times[k] * basis[k] * basis[k]).sum::<f64>() / norm;
        let next = (0..times.len()).map(|k| (times[k] - middle) * basis[k] - norm / norm_before * before[k]).collect();
        (before, norm_before) = (std::mem::replace(&mut basis, next), norm);
    }
    Polyline::open(fitted)
}
