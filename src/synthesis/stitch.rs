//! Joining the ends of lines that a seam has cut.

use crate::analysis::{join, join::End};
use crate::drawing::stroke::Stroke;
use crate::geometry::polyline::{Polyline, flatten};
use crate::geometry::smooth::fade;
use crate::geometry::{crosses, cut, diagonal, grid::PointIndex, segments::Segments};
use crate::order::SortOn;
use kurbo::{BezPath, PathEl, Point, Vec2};
use rayon::prelude::*;
use std::collections::BTreeMap;

/// The length, in grains, of the segments that a line is split into where it is bent.
pub const STEP: f64 = 0.6;

/// Pieces that are worth handing to another core.
const AT_A_TIME: usize = 64;

/// A line, or the part of one that a patch shows.
pub struct Piece {
    pub stroke: Stroke,
    /// Its place in the stacking order.
    pub layer: usize,
    pub patch: usize,
    /// Whether its start and its end were made by a cut, and so want a partner.
    pub open: [bool; 2],
    /// Part of the example itself, which is neither moved nor drawn again.
    pub fixed: bool,
    /// How far to the side of an end its partner may lie.
    pub give: f64,
}

/// How far the end of a stroke may be bent aside unseen, among lines like it that lie `spacing` apart.
pub fn give(stroke: &Stroke, spacing: f64) -> f64 {
    (0.1 * diagonal(stroke.path.control_box())).min(0.8 * spacing)
}

/// Each piece as a polyline.
pub fn lines_of(pieces: &[Piece]) -> Vec<Polyline> {
    pieces.par_iter().with_min_len(AT_A_TIME).map(|piece| piece.stroke.lines().swap_remove(0)).collect()
}

impl Piece {
    /// Its two ends, unless it is closed.
    pub fn ends(&self, reach: f64) -> Option<[End; 2]> {
        self.stroke.as_open_line().map(|line| join::ends(&line, reach))
    }
}

/// An end's move to meet its partner, which the lines round it share.
struct Pull {
    from: Point,
    by: Vec2,
    reach: f64,
}

/// Pairs up open ends no more than about `grain` apart, bends them together and joins them.
pub fn join(pieces: Vec<Piece>, grain: f64) -> Vec<Piece> {
    // A scrap where a seam grazed a line only gets in the way of the ends on either side.
    let lines = lines_of(&pieces);
    let is_kept = |(piece, line): &(Piece, Polyline)| piece.open != [true; 2] || line.length() > 0.3 * grain;
    let (mut pieces, lines): (Vec<Piece>, Vec<Polyline>) = pieces.into_iter().zip(lines).filter(is_kept).unzip();
    let ends: Vec<Option<End>> = pieces
        .par_iter()
        .with_min_len(AT_A_TIME)
        .flat_map_iter(|piece| {
            let ends = piece.open.contains(&true).then(|| piece.ends(0.3 * grain)).flatten();
            [0, 1].map(|end| ends.filter(|_| piece.open[end]).map(|ends| ends[end]))
        })
        .collect();
    let mut partners = pair(&pieces, &lines, &ends, grain);

    let mut pulls: BTreeMap<usize, Vec<Pull>> = BTreeMap::new();
    let mut goals: Vec<Option<Point>> = vec![None; ends.len()];
    for (own, other) in partners.iter().enumerate().filter_map(|(own, other)| Some((own, (*other)?))) {
        let (Some(a), Some(b)) = (ends[own], ends[other]) else { continue };
        let share = if pieces[own / 2].fixed {
            0.0
        } else if pieces[other / 2].fixed {
            1.0
        } else {
            0.5
        };
        let goal = a.point.lerp(b.point, share);
        goals[own] = Some(goal);
        // Only the sideways part bends anything: along the line, the end just grows or shrinks.
        let sideways = (a.outward - b.outward).normalize().turn_90();
        let by = sideways * sideways.dot(goal - a.point);
        if by.length() > 0.1 * pieces[own / 2].stroke.width() {
            pulls.entry(pieces[own / 2].patch).or_default().push(Pull {
                from: a.point,
                by,
                reach: (7.0 * by.length()).max(0.8 * grain),
            });
        }
    }
    let free = pieces.par_iter_mut().with_min_len(AT_A_TIME).enumerate().filter(|(_, piece)| !piece.fixed);
    free.for_each(|(k, piece)| {
        let bounds = piece.stroke.bounds();
        let near: Vec<&Pull> = pulls
            .get(&piece.patch)
            .into_iter()
            .flatten()
            .filter(|pull| bounds.inflate(pull.reach, pull.reach).contains(pull.from))
            .collect();
        if !near.is_empty() {
            piece.stroke.path = cut::bent(&piece.stroke.path, STEP * grain, |p| p + displacement(&near, p));
        }
        for end in 0..2 {
            let (Some(goal), Some(a), Some(b)) =
                (goals[2 * k + end], ends[2 * k + end], partners[2 * k + end].and_then(|other| ends[other]))
            else {
                continue;
            };
            lead_to(
                &mut piece.stroke.path,
                end,
                (goal, (a.outward - b.outward).normalize()),
                a.outward.dot(b.outward) > -0.995,
                grain,
            );
        }
    });
    for k in 0..partners.len() {
        pieces[k / 2].open[k % 2] &= partners[k].is_none();
    }
    for k in 0..partners.len() {
        partners[k] = partners[k].filter(|&other| !pieces[k / 2].fixed && !pieces[other / 2].fixed);
    }
    let strokes: Vec<Stroke> = pieces.iter().map(|piece| piece.stroke.clone()).collect();
    let is_open = |end: usize| pieces[end / 2].open[end % 2];
    join::chain(&strokes, &partners)
        .into_iter()
        .map(|chain| Piece { stroke: chain.stroke, open: chain.ends.map(is_open), ..pieces[chain.lowest] })
        .collect()
}

/// For each end, the end that it best continues into. Close, well-aimed pairs choose first.
fn pair(pieces: &[Piece], lines: &[Polyline], ends: &[Option<End>], grain: f64) -> Vec<Option<usize>> {
    let open: Vec<(usize, End)> = ends.iter().enumerate().filter_map(|(k, end)| Some((k, (*end)?))).collect();
    let index = PointIndex::new(open.iter().map(|(_, end)| end.point).collect());
    let segments = Segments::new(lines, 2.0 * grain);
    let is_barred = |(k, a): (usize, End), (j, b): (usize, End)| {
        let link = kurbo::Line::new(a.point, b.point);
        a.point.distance(b.point) > 0.3 * grain
            && segments.others(&[k / 2, j / 2], kurbo::Shape::bounding_box(&link)).any(|line| crosses(link, line))
    };
    let offers_of = |(n, &(k, a)): (usize, &(usize, End))| {
        let mut offers = Vec::new();
        for (j, b) in
            index.within(a.point, (1.8 * grain).max(2.2 * pieces[k / 2].give)).filter(|&m| m > n).map(|m| open[m])
        {
            let (facing, axis) = (-a.outward.dot(b.outward), (a.outward - b.outward).normalize());
            let (along, across) = (axis.dot(b.point - a.point) / grain, axis.cross(b.point - a.point).abs() / grain);
            let give = pieces[k / 2].give.min(pieces[j / 2].give) / grain;
            if j / 2 != k / 2
                // Ends that all but meet may do so at a corner.
                && (facing > 0.35 || (facing > -0.5 && along.hypot(across) < 0.25))
                && across < give
                && along > -give.max(0.6)
                && !(pieces[k / 2].fixed && pieces[j / 2].fixed)
                && join::same_ink(&pieces[k / 2].stroke, &pieces[j / 2].stroke)
                && (give > 1.0 || !is_barred((k, a), (j, b)))
            {
                offers.push((across + 0.3 * along.abs() + 0.8 * (1.0 - facing), k, j));
            }
        }
        offers
    };
    let mut offers: Vec<(f64, usize, usize)> =
        open.par_iter().with_min_len(AT_A_TIME).enumerate().flat_map_iter(offers_of).collect();
    offers.sort_on(|offer| offer.0);
    let mut partners = vec![None; ends.len()];
    for (_, k, j) in offers {
        if partners[k].is_none() && partners[j].is_none() {
            (partners[k], partners[j]) = (Some(j), Some(k));
        }
    }
    partners
}

/// A smooth field that is each pull's move at its own end, and nothing beyond their reach.
fn displacement(pulls: &[&Pull], point: Point) -> Vec2 {
    let (mut sum, mut total, mut untouched) = (Vec2::ZERO, 1e-12, 1.0);
    for pull in pulls {
        let far = pull.from.distance(point) / pull.reach;
        if far < 1.0 {
            let share = fade(far);
            let weight = share / (far * far + 0.003);
            (sum, total, untouched) = (sum + pull.by * weight, total + weight, untouched * (1.0 - share));
        }
    }
    sum / total * (1.0 - untouched)
}

/// Takes one end of a path to a point. If it must `turn`, its last stretch curves to arrive in the given direction.
fn lead_to(path: &mut BezPath, end: usize, (goal, heading): (Point, Vec2), turn: bool, grain: f64) {
    if end == 0 {
        *path = path.reverse_subpaths();
    }
    let tip = path.elements().last().and_then(PathEl::end_point).unwrap_or(goal);
    let overshoot = heading.dot(tip - goal);
    if turn || overshoot > 1e-3 * grain {
        let line = flatten(path, 0.01 * grain).swap_remove(0);
        let back = (overshoot.max(0.0) + if turn { 0.4 } else { 0.05 } * grain).min(0.45 * line.length());
        *path = cut::shortened(path, back);
    }
    let line = flatten(path, 0.01 * grain).swap_remove(0);
    let [_, last] = join::ends(&line, 0.0);
    let arm = last.point.distance(goal) / 3.0;
    match path.elements_mut().last_mut() {
        Some(PathEl::LineTo(p) | PathEl::QuadTo(_, p) | PathEl::CurveTo(_, _, p)) if arm < 0.01 * grain => *p = goal,
        Some(PathEl::LineTo(p)) if !turn && last.outward.cross(goal - *p).abs() < 0.01 * grain => *p = goal,
        _ => path.curve_to(last.point + last.outward * arm, goal - heading * arm, goal),
    }
    if end == 0 {
        *path = path.reverse_subpaths();
    }
}
