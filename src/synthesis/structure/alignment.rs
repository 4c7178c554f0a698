//! The directions in which bounded shapes line up (section 4.2).

use super::parts::{Parts, Shape};
use super::window::PARALLEL;
use super::window::View;
use crate::geometry::modes::{axis_clusters, clusters, mean_axis};
use crate::geometry::sets::leader_clusters;
use crate::geometry::{angle_between_axes, centroid, grid::PointIndex, oriented_box::OrientedBox, stats};
use kurbo::{Point, Vec2};

/// Each family is tried for rows of its own, which a very small one forms by chance.
const MOST_FAMILIES: usize = 13;
/// A shape more elongated than this is a segment, with a direction; any other is a point. A guess.
pub const SEGMENT: f64 = 0.45;
/// Scattered shapes score about 2 for [`banding`], and rows about as many as they hold.
const BANDED: f64 = 3.3;
/// The share of that score that rows need along a direction that the example has already, and along a further one.
const KNOWN_DIRECTION: f64 = 0.8;
const FURTHER_DIRECTION: f64 = 1.25;
/// How well the axes of shapes, or the steps between them, must agree, from 0 to 1, for there to be a grain.
const AXES_AGREE: f64 = 0.7;
const LINKS_AGREE: f64 = 0.45;
/// How far a shape may lie off its row, as a share of the usual step. More runs neighbouring rows together.
pub const ROW_RADIUS: f64 = 0.35;

/// Shapes, by number, in sets that look alike. Once there are [`MOST_FAMILIES`], the rest join the likest.
pub fn families(shapes: &[Shape], members: &[usize]) -> Vec<Vec<usize>> {
    let numbers = leader_clusters(members, MOST_FAMILIES, |&a, &b| shapes[a].element.unlikeness(&shapes[b].element));
    let mut families = vec![Vec::new(); numbers.iter().max().map_or(0, |last| last + 1)];
    members.iter().zip(numbers).for_each(|(&k, family)| families[family].push(k));
    families
}

/// The direction of the rows that some shapes form. One of the `known` directions is preferred.
pub fn direction(parts: &Parts, members: &[usize], known: &[f64]) -> Option<f64> {
    let centres: Vec<Point> = members.iter().map(|&k| parts.shapes[k].element.centre).collect();
    let all = OrientedBox::of_points(&centres);
    let nearest_known = |angle: f64| known.iter().copied().find(|&other| angle_between_axes(angle, other) < PARALLEL);
    if centres.len() < 3 || all.length <= 0.0 {
        return None;
    }
    if all.width < 0.1 * all.length && all.length > 0.5 * parts.window.side() && (centres.len() > 3 || known.is_empty())
    {
        return nearest_known(all.angle).or(Some(all.angle));
    }
    let score = |angle: f64| banding(&centres, &parts.window.view(angle));
    if let Some(&angle) = known.iter().find(|&&angle| score(angle) > KNOWN_DIRECTION * BANDED) {
        return Some(angle);
    }
    let links: Vec<f64> = links(&centres).map(Vec2::angle).collect();
    let segments = members.iter().map(|&k| parts.shapes[k].element.shape).filter(|shape| shape.elongation() > SEGMENT);
    let axes: Vec<f64> = segments.map(|shape| shape.angle).collect();
    let modes = |angles: &[f64]| {
        let found = axis_clusters(angles, 0.15).into_iter().take(3);
        found.map(|cluster| mean_axis(cluster.iter().map(|&k| (angles[k], 1.0))).0).collect::<Vec<_>>()
    };
    let seeds = [modes(&links), modes(&axes), vec![0.0, std::f64::consts::FRAC_PI_2]].concat();
    let tried = seeds.iter().flat_map(|seed| [0, -1, 1, -2, 2, -4, 4].map(|k| seed + f64::from(k) * 0.015));
    // A lattice lines up in many directions. The eye follows the one with the clearest lanes.
    let best = stats::cheapest(tried, |&angle| -score(angle) * (0.1 + lane_share(parts, members, angle)))?;
    // A few scattered shapes line up somehow by chance.
    let needed = BANDED * if known.is_empty() { 1.0 } else { FURTHER_DIRECTION };
    (score(best) > needed).then(|| nearest_known(best).unwrap_or_else(|| principal_axis(&centres, best)))
}

/// Whether shapes, or the steps to their nearest neighbours, mostly point one way.
pub fn has_grain(shapes: &[Shape]) -> bool {
    let centres: Vec<Point> = shapes.iter().map(|shape| shape.element.centre).collect();
    let axes = shapes.iter().map(|shape| shape.element.shape).filter(|shape| shape.elongation() > SEGMENT);
    let (_, agreement) = mean_axis(axes.clone().map(|shape| (shape.angle, 1.0)));
    (agreement > AXES_AGREE && 2 * axes.count() > shapes.len())
        || (shapes.len() > 20 && mean_axis(links(&centres).map(|link| (link.angle(), 1.0))).1 > LINKS_AGREE)
}

/// The way from each point to its nearest neighbour.
fn links(centres: &[Point]) -> impl Iterator<Item = Vec2> {
    let index = PointIndex::new(centres.to_vec());
    (0..centres.len()).filter_map(move |k| Some(centres[index.neighbours(k, 1).next()?] - centres[k]))
}

/// The usual distance from a point to its nearest neighbour.
pub fn usual_step(centres: &[Point]) -> f64 {
    stats::median(links(centres).map(Vec2::length))
}

/// How unevenly the points divide the window into strips along a direction: Greenwood's statistic, on the torus.
fn banding(centres: &[Point], view: &View) -> f64 {
    let heights = stats::sorted(centres.iter().map(|&p| (view.to_local * p).y));
    let strip = |low: f64, high: f64| {
        let [from, to] = view.chord((low + high) / 2.0);
        (high - low).max(0.0) * (to - from)
    };
    let mut strips: Vec<f64> = heights.windows(2).map(|pair| strip(pair[0], pair[1])).collect();
    // One bare side says little, so the strip that wraps round counts for no more than the widest other.
    let widest = strips.iter().copied().fold(0.0, f64::max);
    strips.push((strip(view.extent.y0, heights[0]) + strip(heights[heights.len() - 1], view.extent.y1)).min(widest));
    let total: f64 = strips.iter().sum();
    strips.len() as f64 * strips.iter().map(|area| area * area).sum::<f64>() / (total * total).max(1e-300)
}

/// The share of the shapes' extent across a direction that none of them covers.
fn lane_share(parts: &Parts, members: &[usize], angle: f64) -> f64 {
    let span = |&k: &usize| {
        let (centre, shape) = (parts.shapes[k].element.centre, parts.shapes[k].element.shape);
        let (sin, cos) = (shape.angle - angle).sin_cos();
        let (height, half) =
            (Vec2::from_angle(angle).cross(centre.to_vec2()), (shape.length * sin).hypot(shape.width * cos) / 2.0);
        (height - half, height + half)
    };
    let ([start, end], lanes) = stats::gaps_between(members.iter().map(span).collect()).unwrap_or_default();
    lanes.iter().sum::<f64>() / (end - start).max(1e-300)
}

/// The principal axis of the rows that lie roughly at an angle, each taken about its own centre.
fn principal_axis(centres: &[Point], angle: f64) -> f64 {
    let normal = Vec2::from_angle(angle).turn_90();
    let heights: Vec<f64> = centres.iter().map(|p| p.to_vec2().dot(normal)).collect();
    let rows = clusters(&heights, ROW_RADIUS * usual_step(centres));
    let offsets = rows.iter().flat_map(|row| {
        let middle = centroid(row.iter().map(|&k| centres[k]));
        row.iter().map(move |&k| centres[k] - middle)
    });
    let (found, agreement) = mean_axis(offsets.map(|offset| (offset.angle(), offset.hypot2())));
    if agreement > 0.9 { found } else { angle }
}
