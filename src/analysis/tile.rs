//! Telling a seamless tile from a window on something larger.

use crate::drawing::stroke::Stroke;
use crate::geometry::{body::Body, centroid, grid::Grid, grid::PointIndex, region::Region, square, stats, torus};
use kurbo::{Point, Rect, Vec2};

/// Points compared along each pair of opposite sides.
const SAMPLES: usize = 400;
/// Crossings that weigh less than this may be chance. A guess: about three thin lines.
const ENOUGH: f64 = 6.0;
/// How far ink may miss its continuation, as a share of the frame's side.
const SLACK: f64 = 0.004;

/// What the ink does at two opposite sides. Crossings are weighed by their breadth.
struct Sides {
    period: Vec2,
    crossings: f64,
    /// Those that are met on the other side, and those that would be by luck.
    met: f64,
    lucky: f64,
    /// Whether a line lies along one of them, at which anything may end.
    ruled: bool,
}

impl Sides {
    fn new(frame: Rect, period: Vec2, inked: impl Fn(Point, f64) -> bool) -> Self {
        let (side, slack) = (frame.size().to_vec2() - period, frame.size().max_side() * SLACK);
        let mut sides = Self { period, crossings: 0.0, met: 0.0, lucky: 0.0, ruled: false };
        for (start, across) in [(frame.origin(), period), (frame.origin() + period, -period)] {
            let along = (0..SAMPLES).map(|k| start + side * ((k as f64 + 0.5) / SAMPLES as f64));
            let samples: Vec<(Point, bool)> = along.map(|p| (p, inked(p, slack / 4.0))).collect();
            sides.ruled |= 4 * samples.iter().filter(|sample| inked(sample.0, slack)).count() > 3 * SAMPLES;
            for run in samples.chunk_by(|a, b| a.1 == b.1).filter(|run| run[0].1 && run.len() < SAMPLES / 4) {
                let (weight, there) = ((run.len() as f64).sqrt(), run[run.len() / 2].0 + across);
                sides.crossings += weight;
                sides.met += weight * f64::from(inked(there, slack));
                sides.lucky += weight
                    * stats::mean(
                        [-0.043, -0.017, 0.029, 0.061].map(|shift| f64::from(inked(there + side * shift, slack))),
                    );
            }
        }
        sides
    }

    fn plainly_meet(&self) -> bool {
        let missed = self.crossings - self.met;
        self.crossings > ENOUGH && missed <= (0.25 * (self.crossings - self.lucky)).max(0.06 * self.crossings)
    }
}

fn opposite_sides(strokes: &[Stroke], frame: Rect) -> [Sides; 2] {
    let inner = frame.inset(-2.0 * frame.size().max_side() * SLACK);
    let outer = || strokes.iter().filter(|stroke| !inner.contains_rect(stroke.bounds()));
    let bodies: Vec<Body> = outer().map(Stroke::body).collect();
    // The body of a fill with holes is only its outline.
    let has_holes =
        |(stroke, body): (&Stroke, &Body)| (stroke.is_filled() && body.solids().is_empty()).then(|| stroke.interior());
    let fills: Vec<Option<Region>> = outer().zip(&bodies).map(has_holes).collect();
    let grid = Grid::of_rects(&bodies.iter().map(|body| body.bounds).collect::<Vec<_>>());
    let inked = |p: Point, reach: f64| {
        grid.near(square(p, reach)).any(|k| {
            bodies[k].bounds.inflate(reach, reach).contains(p)
                && (fills[k].as_ref().is_some_and(|fill| fill.contains(p))
                    || bodies[k].distance_within(p, 2.0 * reach) <= reach)
        })
    };
    [Vec2::new(frame.width(), 0.0), Vec2::new(0.0, frame.height())].map(|period| Sides::new(frame, period, inked))
}

/// Whether ink that leaves by some side of the frame plainly comes in at the opposite one.
pub fn ink_meets(strokes: &[Stroke], frame: Rect) -> bool {
    opposite_sides(strokes, frame).iter().any(Sides::plainly_meet)
}

/// Whether the ink carries on across opposite sides of the frame.
pub fn is_seamless(strokes: &[Stroke], frame: Rect) -> bool {
    let pairs = opposite_sides(strokes, frame);
    let one_meets = pairs.iter().any(Sides::plainly_meet);
    let could_meet = |sides: &Sides| {
        (sides.ruled && one_meets)
            || (sides.crossings - sides.met <= ENOUGH && wraps_evenly(strokes, frame, sides.period, one_meets))
    };
    pairs.iter().all(|sides| sides.plainly_meet() || could_meet(sides))
}

/// For ink that keeps off the border: whether laying two copies side by side leaves neither a lane nor a crush.
fn wraps_evenly(strokes: &[Stroke], frame: Rect, period: Vec2, lenient: bool) -> bool {
    let bounds: Vec<Rect> = strokes.iter().map(Stroke::bounds).filter(|b| frame.contains(b.center())).collect();
    let span = |b: &Rect| if period.x > 0.0 { (b.x0, b.x1) } else { (b.y0, b.y1) };
    let Some(([start, reached], lanes)) = stats::gaps_between(bounds.iter().map(span).collect()) else { return false };
    let widest_lane = lanes.into_iter().fold(0.0, f64::max);
    let index = PointIndex::new(bounds.iter().map(Rect::center).collect());
    let apart = |p: Point, rank: usize| {
        index.nearest(p, rank + 1).get(rank).map_or(f64::INFINITY, |&k| index.points[k].distance(p))
    };
    let own: Vec<f64> = index.points.iter().map(|&p| apart(p, 1)).collect();
    let (closest, usual) = (stats::quantile(own.iter().copied(), 0.02), stats::median(own).min(period.length()));
    let far_side = |p: &&Point| (**p - frame.origin()).dot(period.normalize()) < 2.0 * usual;
    let crushed = index.points.iter().filter(far_side).filter(|&&p| apart(p + period, 0) < 0.6 * closest).count();
    start + period.length() - reached < (1.3 * widest_lane).max(if lenient { 1.5 } else { 0.9 } * usual)
        && crushed <= 1 + bounds.len() / 100
}

/// One copy of each stroke of a tile: those that come again a period away are left out.
pub fn without_twins(strokes: Vec<Stroke>, frame: Rect) -> Vec<Stroke> {
    let slack = frame.size().max_side() * 0.006;
    let bounds = super::groups::group_bounds(&strokes, frame);
    let index = PointIndex::new(bounds.iter().map(Rect::center).collect());
    let remoteness = |k: usize| {
        let (way, size) = (index.points[k] - frame.center(), frame.size());
        (way.x / size.width - 0.003).abs() + (way.y / size.height - 0.003).abs()
    };
    // Two shapes may share a box. Where the ink lies in it tells them apart, unless it is the box of a whole group.
    let middle = |k: usize| match strokes[k].bounds() == bounds[k] {
        true => centroid(strokes[k].lines().iter().flat_map(|line| line.subdivided(slack).points)) - bounds[k].center(),
        false => Vec2::ZERO,
    };
    let has_nearer_twin = |k: usize| {
        let mut others =
            torus::shifts(frame).into_iter().skip(1).flat_map(|step| index.within(index.points[k] + step, slack));
        others.any(|j| {
            (bounds[j].size() - bounds[k].size()).to_vec2().length() < 2.0 * slack
                && remoteness(j) < remoteness(k)
                && (middle(j) - middle(k)).length() < 4.0 * slack
        })
    };
    let inner = frame.inset(-slack);
    let kept = (0..strokes.len()).filter(|&k| inner.contains_rect(bounds[k]) || !has_nearer_twin(k));
    kept.map(|k| strokes[k].clone()).collect()
}
