//! Turning a pattern to follow a flow.
//!
//! The flow is divided into evenly spaced lanes, and each lane is dressed with a strip of the flat
//! pattern. Lanes begin and end where the flow spreads and meets, so the spacing holds there.

mod direction;

pub use direction::heading;

use super::mend::{Parts, mend};
use crate::analysis::{Example, element::Kind};
use crate::drawing::mark::Mark;
use crate::drawing::stroke::Stroke;
use crate::geometry::{cut, grid::Grid, grid::PointIndex, region::Region, segments::Segments, stats};
use crate::geometry::{directions::Directions, lanes::Lanes, polyline::subpaths, spine::Spine};
use crate::synthesis::area::Area;
use kurbo::{Affine, Point, Rect};

/// What `fill` draws over a region, turned as a whole by `angle`.
pub fn turned(region: &Region, angle: f64, fill: impl FnOnce(&Region) -> Vec<Mark>) -> Vec<Mark> {
    if angle == 0.0 {
        return fill(region);
    }
    let turn = Affine::rotate_about(angle, region.bounds().center());
    fill(&region.transformed(turn.inverse())).into_iter().map(|mark| mark.transformed(turn)).collect()
}

/// Marks that cover the region and follow the directions. `fill` draws the flat pattern over any region.
pub fn follow(
    example: &Example,
    area: &Area,
    directions: &Directions,
    fill: impl FnOnce(&Region) -> Vec<Mark>,
) -> Vec<Mark> {
    let (region, grain) = (area.region, example.grain());
    let breadth = stats::quantile(example.of_kind(Kind::Motif).map(|motif| motif.shape.width), 0.9);
    let length = stats::quantile(example.of_kind(Kind::Motif).map(|motif| motif.shape.length), 0.9);
    let width = (3.5 * grain + breadth).max(region.area().sqrt() / 150.0);
    let mut lanes = Lanes::trace(region, directions, width, 0.5 * (length + width));
    if !example.has(Kind::Line) {
        lanes.fold(0.6 * region.area());
    }

    // In the flat pattern's space the example's own direction is +x.
    let flat = Region::union_of(lanes.lanes.iter().map(|lane| Region::of_rect(lane.strip)));
    let (lines, motifs): (Vec<Mark>, Vec<Mark>) =
        turned(&flat, -heading(example).atan2(), fill).into_iter().partition(|mark| mark.runs_on);
    let lines = bend_lines(&lines, &lanes, example);
    let centres = PointIndex::new(motifs.iter().map(Mark::centre).collect());
    let (mut own, mut spare) = (Vec::new(), Vec::new());
    for (number, lane) in lanes.lanes.iter().enumerate() {
        for k in centres.inside(lane.strip) {
            let at = lane.place(centres.points[k]);
            let Some(beyond) = lanes.beyond(number, at, centres.points[k]).filter(|&beyond| beyond < 0.8 * grain)
            else {
                continue;
            };
            if region.reaches(at, if length <= area.whole_up_to { 0.0 } else { length / 2.0 }) {
                let turn = directions.at(at, lane.tangent(centres.points[k])).atan2();
                let mark = motifs[k].clone().transformed(
                    Affine::translate(at.to_vec2())
                        * Affine::rotate(turn)
                        * Affine::translate(-centres.points[k].to_vec2()),
                );
                if beyond <= 0.0 { own.push((k, mark)) } else { spare.push(mark) }
            }
        }
    }
    own.sort_by_key(|(k, _)| *k);
    let motifs = mend(
        example,
        region,
        &Parts {
            own: own.into_iter().map(|(_, mark)| mark).collect(),
            spare,
            lines: &lines,
            repeats: &[],
            whole_up_to: area.whole_up_to,
        },
    );
    [lines, motifs].concat()
}

/// A line along a lane is kept whole until it comes too near one of an earlier lane. Any other ends at the lane's edge.
fn bend_lines(lines: &[Mark], lanes: &Lanes, example: &Example) -> Vec<Mark> {
    let strokes: Vec<Stroke> = lines.iter().flat_map(Mark::strokes).collect();
    let rects: Vec<Rect> = strokes.iter().map(Stroke::bounds).collect();
    let (grid, grain) = (Grid::of_rects(&rects), example.grain());
    let apart =
        0.8 * stats::quantile(example.of_kind(Kind::Line).map(|line| line.clearance), 0.3).clamp(0.5 * grain, grain);
    let mut drawn = Segments::empty(lanes.bounds, grain);
    let mut bent = Vec::new();
    for (number, lane) in lanes.lanes.iter().enumerate().filter(|_| !strokes.is_empty()) {
        let strip = Region::of_rect(lane.strip);
        let mut along = Vec::new();
        for k in grid.distinct_near(lane.strip).into_iter().filter(|&k| rects[k].overlaps(lane.strip)) {
            let runs_along = rects[k].width() > 4.0 * rects[k].height();
            for part in strokes[k].cut(&strip, true).iter().flat_map(Stroke::pieces) {
                let Some(course) = Spine::new(&part.lines()[0]) else { continue };
                let (from, to) = (course.at(0.0), course.at(course.length()));
                let is_mine = |p: Point| {
                    if !runs_along || part.is_filled() {
                        return lanes.beyond(number, lane.place(p), p).is_some_and(|beyond| beyond <= 0.0);
                    }
                    // The line's waves do not count, or the lane's edge would chop them up.
                    let middle = Point::new(p.x, from.lerp(to, ((p.x - from.x) / (to.x - from.x)).clamp(0.0, 1.0)).y);
                    let allowed = if lane.is_beside(p) { 0.7 * grain } else { 0.0 };
                    let room = apart + part.width();
                    lanes.beyond(number, lane.place(middle), middle).is_some_and(|beyond| beyond <= allowed)
                        && drawn.distance(&[], lane.place(p), room) >= room
                };
                let kept = match part.is_filled() {
                    true => Vec::from_iter(is_mine(part.bounds().center()).then(|| part.path.clone())),
                    false => subpaths(&cut::by_test(&part.path, 0.5 * grain, is_mine)),
                };
                for path in kept.iter().filter(|path| !runs_along || path.control_box().width() > 2.5 * grain) {
                    let stroke =
                        part.with_path(cut::bent(path, (lane.strip.height() / 3.0).max(grain), |p| lane.place(p)));
                    along.extend(stroke.lines().into_iter().filter(|_| runs_along));
                    bent.push(Mark::line(stroke));
                }
            }
        }
        along.iter().for_each(|line| drawn.add(number, line, 2.0 * grain));
    }
    bent
}
