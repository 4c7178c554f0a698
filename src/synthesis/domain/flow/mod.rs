//! Turning a pattern to follow a flow.
//!
//! The flow is divided into evenly spaced lanes, and each lane is dressed with a strip of the flat
//! pattern. Lanes begin and end where the flow spreads and meets, so the spacing holds there.

mod heading;
mod sheet;

pub use heading::heading;
pub use sheet::Sheet;

use crate::analysis::{Example, element::Element, element::Kind};
use crate::drawing::mark::Mark;
use crate::drawing::stroke::Stroke;
use crate::geometry::{cut, grid::Grid, grid::PointIndex, region::Region, segments::Segments, stats};
use crate::geometry::{directions::Directions, lanes::Lanes, polyline::subpaths, spine::Spine};
use crate::synthesis::packing::{Heading, Packing, stock::Stock};
use crate::synthesis::{Random, area::Area};
use kurbo::{Affine, Point, Rect};

/// A lane's width in grains, beside a motif's own, and the most lanes across a region. Wider lanes have fewer seams,
/// and follow the flow less closely.
const LANE_WIDTH: f64 = 3.5;
const MOST_LANES: f64 = 150.0;
/// The share of the region's area that the flat pattern of motifs is drawn on. Less is quicker, and repeats more.
const FOLDED: f64 = 0.6;
/// How far past its lane's edge, in grains, a motif is kept as a spare, and a line along the lane may run.
const SPARE: f64 = 0.8;
const OVERHANG: f64 = 0.7;
/// The share of the example's narrow gaps that a line keeps from those of other lanes. More ends lines sooner.
const CLEARANCE: f64 = 0.65;
/// A line runs along its lane if its box is this many times as long as high. Under this many grains of it are a scrap.
const ALONG: f64 = 4.0;
const SHORTEST: f64 = 2.5;

/// The usual length and breadth of an example's larger motifs.
fn motif_size(example: &Example) -> (f64, f64) {
    let usual = |of: fn(&Element) -> f64| stats::quantile(example.of_kind(Kind::Motif).map(of), 0.9);
    (usual(|motif| motif.shape.length), usual(|motif| motif.shape.width))
}

/// Lanes over a region, of a width to suit an example, and the parts of the flat pattern that dress them.
pub fn lanes(example: &Example, region: &Region, directions: &Directions) -> (Lanes, Region) {
    let (length, breadth) = motif_size(example);
    let width = (LANE_WIDTH * example.grain() + breadth).max(region.area().sqrt() / MOST_LANES);
    let mut lanes = Lanes::trace(region, directions, width, 0.5 * (length + width));
    if !example.has(Kind::Line) {
        lanes.fold(FOLDED * region.area());
    }
    let strips = Region::union_of(lanes.lanes.iter().map(|lane| Region::of_rect(lane.strip)));
    (lanes, strips)
}

/// The marks of a flat pattern, whose strokes run along +x, laid on the lanes and fitted together where those meet.
pub fn dress(
    stock: &Stock,
    lanes: &Lanes,
    flat: Vec<Mark>,
    area: &Area,
    (directions, turn): (&Directions, Heading),
    random: &mut Random,
) -> Vec<Mark> {
    let (example, grain) = (&*stock.example, stock.example.grain());
    let (lines, motifs): (Vec<Mark>, Vec<Mark>) = flat.into_iter().partition(|mark| mark.runs_on);
    let lines = bend_lines(&lines, lanes, example);
    let (centres, reach) = (PointIndex::new(motifs.iter().map(Mark::centre).collect()), motif_size(example).0 / 2.0);
    let mut laid = Vec::new();
    for (number, lane) in lanes.lanes.iter().enumerate() {
        for k in centres.inside(lane.strip) {
            let (from, at) = (centres.points[k], lane.place(centres.points[k]));
            let beyond = lanes.beyond(number, at, from).filter(|&beyond| beyond < SPARE * grain);
            if let Some(beyond) = beyond.filter(|_| area.region.reaches(at, reach)) {
                let turn = Affine::rotate_about(directions.at(at, lane.tangent(from)).atan2(), from);
                laid.push((motifs[k].clone().transformed(Affine::translate(at - from) * turn), beyond > 0.0));
            }
        }
    }
    let mut packing = Packing::new(stock, area).headed(turn);
    packing.avoid(lines.iter().filter(|_| !laid.is_empty()).flat_map(Mark::strokes));
    packing.fill(&stock.offers(&laid), random);
    [lines, packing.into_marks()].concat()
}

/// A line along a lane is kept whole until it comes too near one of an earlier lane. Any other ends at the lane's edge.
fn bend_lines(lines: &[Mark], lanes: &Lanes, example: &Example) -> Vec<Mark> {
    let strokes: Vec<Stroke> = lines.iter().flat_map(Mark::strokes).collect();
    let rects: Vec<Rect> = strokes.iter().map(Stroke::bounds).collect();
    let (grid, grain) = (Grid::of_rects(&rects), example.grain());
    let apart = CLEARANCE
        * stats::quantile(example.of_kind(Kind::Line).map(|line| line.clearance), 0.3).clamp(0.5 * grain, grain);
    let mut drawn = Segments::empty(lanes.bounds, grain);
    let mut bent = Vec::new();
    for (number, lane) in lanes.lanes.iter().enumerate().filter(|_| !strokes.is_empty()) {
        let strip = Region::of_rect(lane.strip);
        let mut along = Vec::new();
        for k in grid.distinct_near(lane.strip).into_iter().filter(|&k| rects[k].overlaps(lane.strip)) {
            let runs_along = rects[k].width() > ALONG * rects[k].height();
            for part in strokes[k].cut(&strip, true).iter().flat_map(Stroke::pieces) {
                let Some(course) = Spine::new(&part.lines()[0]) else { continue };
                let (from, to) = (course.at(0.0), course.at(course.length()));
                let is_mine = |p: Point| {
                    if !runs_along || part.is_filled() {
                        return lanes.beyond(number, lane.place(p), p).is_some_and(|beyond| beyond <= 0.0);
                    }
                    // The line's waves do not count, or the lane's edge would chop them up.
                    let middle = Point::new(p.x, from.lerp(to, ((p.x - from.x) / (to.x - from.x)).clamp(0.0, 1.0)).y);
                    let allowed = if lane.is_beside(p) { OVERHANG * grain } else { 0.0 };
                    let room = apart + part.width();
                    lanes.beyond(number, lane.place(middle), middle).is_some_and(|beyond| beyond <= allowed)
                        && drawn.distance(&[], lane.place(p), room) >= room
                };
                let kept = match part.is_filled() {
                    true => Vec::from_iter(is_mine(part.bounds().center()).then(|| part.path.clone())),
                    false => subpaths(&cut::by_test(&part.path, 0.5 * grain, is_mine)),
                };
                for path in kept.iter().filter(|path| !runs_along || path.control_box().width() > SHORTEST * grain) {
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
