//! Joining the ends of lines that a seam has cut.

use crate::analysis::{join, join::Tip};
use crate::drawing::stroke::Stroke;
use crate::geometry::chains::{End, Matching};
use crate::geometry::polyline::{Polyline, flatten};
use crate::geometry::{crosses, cut, diagonal, grid::PointIndex, segments::Segments};
use crate::geometry::{curve, smooth::fade};
use kurbo::{BezPath, PathEl, Point, Vec2};
use rayon::prelude::*;
use std::collections::BTreeMap;

/// The length, in grains, of the segments that a line is split into where it is bent.
pub const STEP: f64 = 0.6;

/// Pieces that are worth handing to another core.
const AT_A_TIME: usize = 64;
/// The length over which an end is bent aside, over how far it goes. Less shows a kink, and more disturbs its neighbours.
const EASING: f64 = 7.0;
/// The cosine between two tips' directions under which they meet with no curve.
const IN_LINE: f64 = -0.995;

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
    fn tips(&self, reach: f64) -> Option<[Tip; 2]> {
        self.stroke.as_open_line().map(|line| join::tips(&line, reach))
    }

    /// Its place in the stacking order and its stroke, unless it is the example's own.
    pub fn drawn(self) -> Option<(usize, Stroke)> {
        (!self.fixed).then_some((self.layer, self.stroke))
    }

    /// With just those ends open that lie where a test holds.
    pub fn open_where(self, test: impl Fn(Point) -> bool) -> Self {
        Self { open: self.tips(0.0).map_or([false; 2], |tips| tips.map(|tip| test(tip.point))), ..self }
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
    let open_tips = |piece: &Piece| {
        let tips = piece.open.contains(&true).then(|| piece.tips(0.3 * grain)).flatten();
        [0, 1].map(|side| tips.filter(|_| piece.open[side]).map(|tips| tips[side]))
    };
    let tips: Vec<[Option<Tip>; 2]> = pieces.par_iter().with_min_len(AT_A_TIME).map(open_tips).collect();
    let matching = pair(&pieces, &lines, &tips, grain);
    bend_together(&mut pieces, &tips, &matching, grain);
    matching.pairs().for_each(|(end, _)| pieces[end.piece].open[end.side] = false);
    let free = matching.pairs().filter(|(a, b)| !pieces[a.piece].fixed && !pieces[b.piece].fixed);
    let strokes: Vec<Stroke> = pieces.iter().map(|piece| piece.stroke.clone()).collect();
    let is_open = |end: End| pieces[end.piece].open[end.side];
    join::chain(&strokes, &Matching::of_pairs(pieces.len(), free))
        .into_iter()
        .map(|chain| Piece { stroke: chain.stroke, open: chain.ends.map(is_open), ..pieces[chain.lowest] })
        .collect()
}

/// Brings each matched end to its partner, and bends the lines of its patch along with it.
fn bend_together(pieces: &mut [Piece], tips: &[[Option<Tip>; 2]], matching: &Matching, grain: f64) {
    let mut pulls: BTreeMap<usize, Vec<Pull>> = BTreeMap::new();
    let mut goals = vec![[None; 2]; pieces.len()];
    for (own, other) in matching.pairs() {
        let (Some(a), Some(b), piece) = (own.of(tips), other.of(tips), &pieces[own.piece]) else { continue };
        let share = match (piece.fixed, pieces[other.piece].fixed) {
            (true, _) => 0.0,
            (_, true) => 1.0,
            _ => 0.5,
        };
        let (goal, heading) = (a.point.lerp(b.point, share), (a.outward - b.outward).normalize());
        goals[own.piece][own.side] = Some(((goal, heading), a.outward.dot(b.outward) > IN_LINE));
        // Only the sideways part bends anything: along the line, the end just grows or shrinks.
        let by = heading.turn_90() * heading.turn_90().dot(goal - a.point);
        if by.length() > 0.1 * piece.stroke.width() {
            let reach = (EASING * by.length()).max(0.8 * grain);
            pulls.entry(piece.patch).or_default().push(Pull { from: a.point, by, reach });
        }
    }
    let free = pieces.par_iter_mut().with_min_len(AT_A_TIME).zip(goals).filter(|(piece, _)| !piece.fixed);
    free.for_each(|(piece, goals)| {
        let (bounds, own) = (piece.stroke.bounds(), pulls.get(&piece.patch).into_iter().flatten());
        let near: Vec<&Pull> = own.filter(|pull| bounds.inflate(pull.reach, pull.reach).contains(pull.from)).collect();
        if !near.is_empty() {
            piece.stroke.path = cut::bent(&piece.stroke.path, STEP * grain, |p| p + displacement(&near, p));
        }
        for (side, goal) in goals.into_iter().enumerate() {
            if let Some((goal, turn)) = goal {
                lead_to(&mut piece.stroke.path, side, goal, turn, grain);
            }
        }
    });
}

/// For each end, the end that it best continues into. Close, well-aimed pairs choose first.
fn pair(pieces: &[Piece], lines: &[Polyline], tips: &[[Option<Tip>; 2]], grain: f64) -> Matching {
    let open: Vec<(End, Tip)> =
        (0..tips.len()).flat_map(End::both).filter_map(|end| Some((end, end.of(tips)?))).collect();
    let index = PointIndex::new(open.iter().map(|(_, tip)| tip.point).collect());
    let segments = Segments::new(lines, 2.0 * grain);
    let is_barred = |(k, a): (End, Tip), (j, b): (End, Tip)| {
        let link = kurbo::Line::new(a.point, b.point);
        a.point.distance(b.point) > 0.3 * grain
            && segments.others(&[k.piece, j.piece], kurbo::Shape::bounding_box(&link)).any(|line| crosses(link, line))
    };
    let offers_of = |(n, &(k, a)): (usize, &(End, Tip))| {
        let mut offers = Vec::new();
        for (j, b) in
            index.within(a.point, (1.8 * grain).max(2.2 * pieces[k.piece].give)).filter(|&m| m > n).map(|m| open[m])
        {
            let (facing, axis) = (-a.outward.dot(b.outward), (a.outward - b.outward).normalize());
            let (along, across) = (axis.dot(b.point - a.point) / grain, axis.cross(b.point - a.point).abs() / grain);
            let give = pieces[k.piece].give.min(pieces[j.piece].give) / grain;
            if j.piece != k.piece
                // Ends that all but meet may do so at a corner.
                && (facing > 0.35 || (facing > -0.5 && along.hypot(across) < 0.25))
                && across < give
                && along > -give.max(0.6)
                && !(pieces[k.piece].fixed && pieces[j.piece].fixed)
                && join::same_ink(&pieces[k.piece].stroke, &pieces[j.piece].stroke)
                && (give > 1.0 || !is_barred((k, a), (j, b)))
            {
                offers.push((across + 0.3 * along.abs() + 0.8 * (1.0 - facing), k, j));
            }
        }
        offers
    };
    Matching::new(pieces.len(), open.par_iter().with_min_len(AT_A_TIME).enumerate().flat_map_iter(offers_of).collect())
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
    let tip = curve::tip(path, 1).unwrap_or(goal);
    let overshoot = heading.dot(tip - goal);
    if turn || overshoot > 1e-3 * grain {
        let line = flatten(path, 0.01 * grain).swap_remove(0);
        let back = (overshoot.max(0.0) + if turn { 0.4 } else { 0.05 } * grain).min(0.45 * line.length());
        *path = cut::shortened(path, back);
    }
    let line = flatten(path, 0.01 * grain).swap_remove(0);
    let [_, last] = join::tips(&line, 0.0);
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
