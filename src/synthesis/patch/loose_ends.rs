//! Line ends that found no partner across a seam.

use crate::analysis::{Example, element::Kind};
use crate::geometry::{crosses, cut, polyline::Polyline, polyline::open_tips, segments::Segments, spine::Spine, stats};
use crate::synthesis::stitch::{Piece, lines_of};
use kurbo::{Affine, Line, PathEl, Point, Shape};
use rayon::prelude::*;

/// How far, in grains, an end may be taken back or carried on to meet a line.
const BACK: f64 = 3.0;
const ON: f64 = 1.8;
/// The turns, in radians, at which an end may be carried on.
const TURNS: [f64; 5] = [0.0, 0.35, -0.35, 0.7, -0.7];

/// What becomes of an end.
enum Mend {
    Back(f64),
    On(Point),
}

/// One end of one piece, among all the others.
struct Tip<'t> {
    number: usize,
    /// From the end inwards.
    spine: Spine,
    width: f64,
    others: &'t Segments,
    grain: f64,
}

/// In a net, an open end goes on to the next line or back to its last junction. Among lines that
/// never touch, it draws back until it is clear of them.
pub fn tidy(mut pieces: Vec<Piece>, example: &Example, grain: f64) -> Vec<Piece> {
    let clearance = stats::median(example.of_kind(Kind::Line).map(|line| line.clearance)).min(0.6 * grain);
    let is_closed_net = clearance <= 0.0 && loose_share(example, grain) < 0.1;
    if clearance <= 0.0 {
        drop_doubles(&mut pieces, example, grain);
    }
    // Mending one end can leave another hanging, so a net that should have none is gone over again.
    for _ in 0..if is_closed_net { 3 } else { 1 } {
        let lines = lines_of(&pieces);
        let others = Segments::new(&lines, 2.0 * grain);
        let mend_ends = |(number, piece): (usize, &mut Piece)| {
            let (mut left, open, mut mended) = (lines[number].length(), piece.open, 0);
            for end in (0..2).filter(|&end| open[end] || is_closed_net) {
                let (at, width) = (lines[number].tips()[end], piece.stroke.width());
                // Most ends in a net have met their line already.
                if clearance <= 0.0 && others.distance(&[number], at, width) < width {
                    continue;
                }
                let mut line = lines[number].clone();
                if end == 1 {
                    line.points.reverse();
                }
                let Some(spine) = Spine::new(&line) else { continue };
                let tip = Tip { number, spine, width, others: &others, grain };
                let Some(mend) =
                    (if clearance > 0.0 { Some(tip.clear_of_others(clearance)) } else { tip.meeting_another() })
                else {
                    continue;
                };
                let mut path = if end == 0 { piece.stroke.path.reverse_subpaths() } else { piece.stroke.path.clone() };
                mended += 1;
                match mend {
                    Mend::Back(length) => (path, left) = (cut::shortened(&path, length), left - length),
                    Mend::On(point) => path.push(PathEl::LineTo(point)),
                }
                piece.stroke.path = if end == 0 { path.reverse_subpaths() } else { path };
            }
            let is_scrap = if clearance > 0.0 {
                open.contains(&true) && left < 2.0 * grain
            } else {
                left < 0.1 * lines[number].length().min(grain)
            };
            if is_scrap {
                piece.stroke.path.truncate(0);
            }
            mended
        };
        let free = pieces.par_iter_mut().enumerate().filter(|(k, piece)| !piece.fixed && !lines[*k].closed);
        let mended: usize = free.map(mend_ends).sum();
        pieces.retain(|piece| !piece.stroke.path.elements().is_empty());
        if mended == 0 {
            break;
        }
    }
    pieces
}

/// The example's lines, and their pens' widths.
fn own_lines(example: &Example) -> (Vec<Polyline>, Vec<f64>) {
    let strokes = example.line_strokes().map(|(_, stroke)| stroke);
    strokes.flat_map(|stroke| stroke.lines().into_iter().map(move |line| (line, stroke.width()))).unzip()
}

/// The most paper beside the middle part of a short line; `None` for a long one.
fn elbow_room(line: &Polyline, others: &Segments, but: &[usize], grain: f64) -> Option<f64> {
    let spine = Spine::new(line).filter(|spine| (0.5 * grain..3.0 * grain).contains(&spine.length()))?;
    let rooms = [0.3, 0.5, 0.7].map(|share| others.distance(but, spine.at(share * spine.length()), grain));
    Some(rooms.into_iter().fold(0.0, f64::max))
}

/// Where two patches each brought the same short line of a net, takes one out.
fn drop_doubles(pieces: &mut Vec<Piece>, example: &Example, grain: f64) {
    let (own, _) = own_lines(example);
    let others = Segments::new(&own, 2.0 * grain);
    let least = 0.75
        * stats::quantile(own.iter().enumerate().filter_map(|(k, line)| elbow_room(line, &others, &[k], grain)), 0.03);
    let lines = lines_of(pieces);
    let others = Segments::new(&lines, 2.0 * grain);
    let is_double =
        |k: usize, but: &[usize]| elbow_room(&lines[k], &others, but, grain).is_some_and(|room| room < least);
    let doubles: Vec<usize> =
        (0..lines.len()).into_par_iter().filter(|&k| !pieces[k].fixed && is_double(k, &[k])).collect();
    let mut dropped: Vec<usize> = Vec::new();
    for k in doubles {
        if is_double(k, &[&dropped[dropped.len().saturating_sub(200)..], &[k]].concat()) {
            dropped.push(k);
        }
    }
    let mut numbers = 0..;
    pieces.retain(|_| numbers.next().is_some_and(|k| dropped.binary_search(&k).is_err()));
}

/// The share of the example's line ends, away from its border, that meet nothing.
fn loose_share(example: &Example, grain: f64) -> f64 {
    let (lines, widths) = own_lines(example);
    let others = Segments::new(&lines, 2.0 * grain);
    let border = grain * if example.frame.stated { 0.3 } else { 1.0 };
    let inner = open_tips(&lines).filter(|end| example.frame.region.depth(end.1, 2.0 * grain) > border);
    stats::mean(inner.map(|(k, end)| f64::from(others.distance(&[k], end, 2.0 * widths[k]) > widths[k])))
}

impl Tip<'_> {
    /// The first distance from the end at which the gap to other lines passes a test.
    fn first(&self, reach: f64, test: impl Fn(f64) -> bool) -> Option<f64> {
        let limit = (BACK * self.grain).min(self.spine.length());
        let mut distances = (0..).map(|n| f64::from(n) * self.step()).take_while(|&distance| distance < limit);
        distances.find(|&distance| test(self.others.distance(&[self.number], self.spine.at(distance), reach)))
    }

    fn step(&self) -> f64 {
        (0.5 * self.width).clamp(0.02 * self.grain, 0.1 * self.grain)
    }

    fn clear_of_others(&self, clearance: f64) -> Mend {
        let room = clearance + self.width;
        Mend::Back(self.first(room, |gap| gap >= room).unwrap_or(self.spine.length().min(BACK * self.grain)))
    }

    /// `None` if it meets another line already, or there is none to meet.
    fn meeting_another(&self) -> Option<Mend> {
        let touch = self.step().max(self.width);
        let junction = self.first(2.0 * touch, |gap| gap < touch);
        if junction == Some(0.0) {
            return None;
        }
        let back = junction.or(Some(self.spine.length()).filter(|&length| length < BACK * self.grain));
        let from = self.spine.at(0.0);
        let hit = |turn: f64| {
            let ray = Line::new(from, Affine::rotate_about(turn, from) * self.spine.at(-ON * self.grain));
            let but = [self.number];
            let hits = self
                .others
                .others(&but, ray.bounding_box())
                .filter(|&line| crosses(ray, line))
                .filter_map(|line| ray.crossing_point(line));
            stats::cheapest(hits, |hit| hit.distance(from))
                .map(|hit| (hit.distance(from) + 2.0 * turn.abs() * self.grain, hit))
        };
        match (stats::cheapest(TURNS.into_iter().filter_map(hit), |found| found.0), back) {
            (Some((cost, _)), Some(back)) if cost > 3.0 * back => Some(Mend::Back(back + 0.5 * touch)),
            (Some((_, point)), _) => Some(Mend::On(point)),
            (None, back) => back.map(Mend::Back),
        }
    }
}
