//! One connected piece of ink read as pen lines, and whether that reading is to be believed.

use super::follow::{self, PenLine};
use super::{graph::Graph, medial::MedialAxis, medial::SOLID};
use crate::geometry::{bounds_of, fit, foot, polyline::Polyline, segments::Segments, spine::Spine, square, stats};
use kurbo::{BezPath, ParamCurve, ParamCurveNearest, PathEl, Point};
use rayon::prelude::*;
use std::f64::consts::FRAC_PI_4;

/// The distance between points of the outline, in pens. Less is slower, and sees more of its roughness.
const STEP: f64 = 0.7;
/// Points round all the outlines of one tracing, at most. This bounds the work.
const MOST_POINTS: f64 = 600_000.0;
/// A piece that is not this many times as long as it is wide is a dot or a dab.
pub const STUBBY: f64 = 3.5;
/// A hole smaller than this many square pens is a flaw in the ink.
const PINHOLE: f64 = 0.1;
/// The share of its ink that lines may miss in the stubbiest piece, and how much more for each factor of e in
/// slenderness. The eye minds the outline of a leaf, and not the swelling of a long line.
const MISFIT: [f64; 2] = [0.12, 0.075];
/// How much more they may miss where all the ink round about is lines, and how much less where none of it is.
const COMPANY: f64 = 0.2;
/// How far a curve may lie from the centre line, in its own widths.
const TOLERANCE: f64 = 0.12;
/// A turn between two points, in radians, that makes a corner.
pub const CORNER: f64 = 0.9;

/// An outline, with a positive area, and its holes.
pub struct Piece {
    pub rings: Vec<Polyline>,
    /// What a round pen could not have drawn of its outline, in square pens.
    pub crispness: f64,
}

/// A piece as the strokes that would draw it.
pub struct Tracing {
    pub lines: Vec<PenLine>,
    /// The outlines and holes of the parts that are too wide for lines.
    pub solids: Vec<Polyline>,
    pub pen: f64,
    /// The share of the lines' ink that lies on other lines.
    pub overlap: f64,
    /// By what share of the piece the lines miss more than they may.
    excess: f64,
}

impl Piece {
    pub fn area(&self) -> f64 {
        self.rings.iter().map(Polyline::area).sum()
    }

    fn perimeter(&self) -> f64 {
        self.rings.iter().map(Polyline::length).sum()
    }

    /// `None` for a dot or a dab.
    fn traced(&self, stubby: f64, least_step: f64) -> Option<Tracing> {
        let (area, perimeter) = (self.area(), self.perimeter());
        if area <= 0.0 || perimeter * perimeter < 4.0 * area * (stubby + 1.0) {
            return None;
        }
        let width = 2.0 * area / perimeter;
        let rings = self.rings.iter().filter(|ring| ring.area().abs() > PINHOLE * width * width);
        let step = (STEP * width).max(least_step);
        let sampled = |spine: Spine| spine.resampled(step.min(spine.length() / 6.0));
        let axis = MedialAxis::new(&rings.filter_map(Spine::new).map(sampled).collect::<Vec<_>>());
        let pen = Some(axis.pen).filter(|&pen| pen > 0.1 * step)?;
        let ((mut lines, overlap), solids) = (follow::lines(&Graph::new(&axis)), axis.solids());
        let solid: f64 = solids.iter().map(Polyline::area).sum();
        let total = |part: fn(&PenLine) -> f64| lines.iter().map(|line| line.line.length() * part(line)).sum::<f64>();
        let slenderness = total(|_| 1.0) / pen + 1.0;
        let misfit = (straying(&axis, &lines) * perimeter + solid + self.crispness * pen * pen) / area;
        // Ink gathers in the corners between lines, and the lines are to hold that too.
        let caps = |line: &PenLine| line.hosts.iter().filter(|host| host.is_none() && !line.line.closed).count() as f64;
        let tips: f64 = lines.iter().map(|line| caps(line) * FRAC_PI_4 / 2.0 * line.width * line.width).sum();
        let swell = ((area - solid) / (total(|line| line.width) + tips - overlap).max(1e-12)).clamp(0.8, 1.25);
        lines.iter_mut().for_each(|line| line.width *= swell);
        let overlap = overlap / (area + overlap);
        let excess = misfit - MISFIT[0] - MISFIT[1] * (slenderness / stubby).ln();
        (slenderness > stubby).then_some(Tracing { lines, solids, pen, overlap, excess })
    }
}

/// The mean distance between the outline and the edge of the lines' ink.
fn straying(axis: &MedialAxis, lines: &[PenLine]) -> f64 {
    let simple: Vec<Polyline> = lines.iter().map(|line| line.line.simplified(0.03 * axis.pen)).collect();
    let segments = Segments::new(&simple, 4.0 * axis.pen);
    stats::mean(axis.rim().map(|point| {
        let near = segments.numbered(square(point, SOLID / 2.0 * axis.pen));
        near.map(|(k, own)| foot(own, point).distance(point) - lines[k].width / 2.0).fold(axis.pen, f64::min).abs()
    }))
}

/// For each piece its strokes, or `None` if it is better kept as the shape that it is.
pub fn traced(pieces: &[Piece], stubby: f64) -> Vec<Option<Tracing>> {
    let least_step = pieces.iter().map(Piece::perimeter).sum::<f64>() / MOST_POINTS;
    let tracings: Vec<Option<Tracing>> = pieces.par_iter().map(|piece| piece.traced(stubby, least_step)).collect();
    let is_clear = |tracing: &Option<Tracing>| tracing.as_ref().is_some_and(|tracing| tracing.excess < COMPANY / 4.0);
    let clear: f64 = pieces.iter().zip(&tracings).filter(|both| is_clear(both.1)).map(|both| both.0.area()).sum();
    let all: f64 = pieces.iter().map(Piece::area).sum();
    let allowed = COMPANY * (2.0 * clear / all - 1.0);
    // What is as fine as the clear lines was drawn with their pen, however much else is solid.
    let pen = stats::median(tracings.iter().filter(|tracing| is_clear(tracing)).flatten().map(|tracing| tracing.pen));
    let allowed = |tracing: &Tracing| if tracing.pen < 1.3 * pen && clear > 0.1 * all { COMPANY } else { allowed };
    tracings.into_iter().map(|tracing| tracing.filter(|tracing| tracing.excess < allowed(tracing))).collect()
}

impl Tracing {
    /// Each line as a few curves. One that ends on another ends exactly on it.
    pub fn curves(&self) -> Vec<BezPath> {
        let fitted = |line: &PenLine| fit::beziers(&line.line, TOLERANCE * line.width.max(0.5 * self.pen), CORNER);
        let mut paths: Vec<BezPath> = self.lines.iter().map(fitted).collect();
        // Moving the end of a line moves what ends on it, though by less each time.
        for _ in 0..3 {
            for (k, line) in self.lines.iter().enumerate() {
                for (side, host) in line.hosts.iter().enumerate() {
                    let node = side * (paths[k].elements().len() - 1);
                    let end = paths[k].elements()[node].end_point().unwrap_or_default();
                    if let Some(point) = host.and_then(|host| nearest(&paths[host], end, 1e-4 * self.pen)) {
                        move_node(&mut paths[k].elements_mut()[node], point);
                    }
                }
            }
        }
        paths
    }

    /// The solid parts as one path, if there are any.
    pub fn solid(&self) -> Option<BezPath> {
        (!self.solids.is_empty()).then(|| outline(&self.solids, TOLERANCE * self.pen))
    }
}

/// Rings as one path of curves.
pub fn outline(rings: &[Polyline], tolerance: f64) -> BezPath {
    rings.iter().flat_map(|ring| fit::beziers(ring, tolerance, CORNER)).collect()
}

fn nearest(path: &BezPath, point: Point, accuracy: f64) -> Option<Point> {
    // Only a curve whose box is as near as the nearest node can be nearer.
    let nearest_node = path.segments().map(|segment| segment.end().distance(point)).fold(f64::INFINITY, f64::min);
    let near = path.segments().filter(|segment| {
        let cubic = segment.to_cubic();
        let hull = bounds_of([cubic.p0, cubic.p1, cubic.p2, cubic.p3]);
        hull.inflate(nearest_node + accuracy, nearest_node + accuracy).contains(point)
    });
    let feet = near.map(|segment| segment.eval(segment.nearest(point, accuracy).t));
    stats::cheapest(feet, |foot| foot.distance_squared(point))
}

fn move_node(element: &mut PathEl, to: Point) {
    if let PathEl::MoveTo(node) | PathEl::LineTo(node) | PathEl::CurveTo(_, _, node) = element {
        *node = to;
    }
}
