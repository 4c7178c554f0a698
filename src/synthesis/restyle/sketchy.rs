//! A line of several overdrawn or broken strokes, which the paper leaves to future work.
//!
//! The strokes are sorted into lanes, each a row of strokes and gaps. A target gets as many lanes, dealt afresh.

use super::network::Pin;
use super::unfiltered::Unfiltered;
use super::{settings::Settings, trace};
use crate::geometry::smooth::{self, fade};
use crate::geometry::{bounds_of, oriented_box::OrientedBox, polyline::Polyline, spine::Spine, stats};
use crate::order::SortOn;
use crate::synthesis::Random;
use kurbo::{BezPath, Point, Vec2};
use rand::RngExt;

/// Strokes that are wider together than this share of their length are a patch, not a line. A guess.
const WIDEST: f64 = 0.6;
/// How much longer or shorter than its original a stroke may be drawn.
const STRETCH: f64 = 0.18;
/// Points along the example from which its base is found.
const BASE_POINTS: usize = 64;

/// One stroke, laid along the x axis from 0.
#[derive(Debug, Clone)]
struct Dash {
    /// Its number among the example's strokes.
    stroke: usize,
    line: Polyline,
    length: f64,
    /// To the next stroke of its lane; negative if they overlap.
    gap: f64,
}

#[derive(Debug, Clone)]
pub struct Sketchy {
    dashes: Vec<Dash>,
    lanes: usize,
    pub base: Spine,
    /// The usual length of a stroke and its gap.
    pub period: f64,
    pub reach: f64,
}

/// The middle of some strokes, from left to right. `None` if they do not lie along a line.
fn base_of(lines: &[Polyline]) -> Option<Spine> {
    let around = OrientedBox::of_lines(lines);
    if around.width >= WIDEST * around.length {
        return None;
    }
    let axis = around.axis() * around.axis().x.signum();
    let step = around.length / (BASE_POINTS - 1) as f64;
    // The sums of the distances across, and their number, at each place along.
    let mut sums = vec![Vec2::new(0.0, 1e-9); BASE_POINTS];
    for point in lines.iter().filter_map(Spine::new).flat_map(|spine| spine.resampled(step / 2.0).points) {
        let offset = point - around.centre;
        let place = ((axis.dot(offset) + around.length / 2.0) / step).round() as usize;
        sums[place.min(BASE_POINTS - 1)] += Vec2::new(axis.cross(offset), 1.0);
    }
    let point = |k: usize| {
        let weight = |j: usize| fade(j.abs_diff(k) as f64 / 8.0) + 1e-6;
        let sum = (0..BASE_POINTS).fold(Vec2::ZERO, |sum, j| sum + sums[j] * weight(j));
        around.centre + axis * (k as f64 * step - around.length / 2.0) + axis.turn_90() * (sum.x / sum.y)
    };
    Spine::new(&smooth::unshrunk(&Polyline::open((0..BASE_POINTS).map(point).collect()), 12.0))
}

/// Gives each dash the gap to the next in its lane, and counts the lanes. `starts` rise.
fn sort_into_lanes(dashes: &mut [Dash], starts: &[f64], extent: f64) -> usize {
    let mut lanes: Vec<usize> = Vec::new();
    let mut gaps = Vec::new();
    for k in 0..dashes.len() {
        let gap = |lane: usize| starts[k] - starts[lanes[lane]] - dashes[lanes[lane]].length;
        let follows = |&lane: &usize| gap(lane) >= -0.5 * dashes[k].length.min(dashes[lanes[lane]].length);
        match stats::cheapest((0..lanes.len()).filter(follows), |&lane| gap(lane).abs()) {
            Some(lane) => {
                gaps.push(gap(lane));
                dashes[std::mem::replace(&mut lanes[lane], k)].gap = gaps[gaps.len() - 1];
            }
            None => lanes.push(k),
        }
    }
    for &k in &lanes {
        dashes[k].gap = stats::median(gaps.iter().copied()).max(-0.4 * dashes[k].length);
    }
    // Lanes that were only partly filled make fewer full ones.
    (dashes.iter().map(|dash| dash.length + dash.gap).sum::<f64>() / extent).round().max(1.0) as usize
}

impl Sketchy {
    /// `None` if the strokes do not lie along a line.
    pub fn new(lines: &[Polyline], settings: &Settings) -> Option<Self> {
        let base = base_of(lines)?;
        let side = settings.strength * if settings.flip { -1.0 } else { 1.0 };
        let laid = |(stroke, line): (usize, &Polyline)| {
            let located = line.subdivided(base.length() / 50.0).points.into_iter().map(|point| base.locate(point));
            let mut points: Vec<Point> = located.map(|(along, across)| Point::new(along, across * side)).collect();
            let bounds = bounds_of(points.iter().copied());
            points.iter_mut().for_each(|point| point.x -= bounds.x0);
            (
                bounds.x0,
                Dash { stroke, line: Polyline { points, closed: line.closed }, length: bounds.width(), gap: 0.0 },
            )
        };
        let mut laid: Vec<(f64, Dash)> = lines.iter().enumerate().map(laid).collect();
        laid.sort_on(|entry| entry.0);
        let (starts, mut dashes): (Vec<f64>, Vec<Dash>) = laid.into_iter().unzip();
        let lanes = sort_into_lanes(&mut dashes, &starts, base.length());
        let period = stats::mean(dashes.iter().map(|dash| dash.length + dash.gap));
        let across = dashes.iter().flat_map(|dash| &dash.line.points).map(|point| point.y.abs());
        let reach = stats::quantile(across, 0.98).max(0.01 * period);
        (period > 1e-5 * base.length()).then_some(Self { dashes, lanes, base, period, reach })
    }

    /// About how many strokes a line of this length gets.
    pub fn strokes_along(&self, length: f64) -> f64 {
        self.lanes as f64 * (length / self.period + 1.0)
    }

    /// Strokes along a curve, each with the number of its original. The pen lifts at corners and pins.
    pub fn draw(&self, curve: &Unfiltered, pins: &[Pin], pull: f64, random: &mut Random) -> Vec<(usize, BezPath)> {
        let corners = curve.corners(self.period.min(8.0 * self.reach)).into_iter().map(|corner| (corner.at, 0.0));
        let mut breaks: Vec<(f64, f64)> = pins
            .iter()
            .map(|pin| (curve.address(pin.distance), if pin.is_soft(pull) { pull } else { 1.0 }))
            .chain(corners)
            .collect();
        breaks.sort_on(|gap| gap.0);
        breaks.dedup_by(|next, kept| {
            let is_same = next.0 - kept.0 < 2.0 * self.reach && next.1.min(kept.1) == 0.0;
            *kept = if is_same && next.1 > 0.0 { *next } else { *kept };
            is_same
        });
        breaks.extend(breaks.first().filter(|_| curve.is_closed()).map(|&(at, pinned)| (at + curve.length(), pinned)));
        let (mut strokes, mut deck) = (Vec::new(), Vec::new());
        for lane in 0..self.lanes {
            let phase = random.random::<f64>() * curve.length();
            let ring = [(phase, 0.0), (phase + curve.length(), 0.0)];
            for side in if breaks.is_empty() { &ring[..] } else { &breaks }.windows(2) {
                let row = self.deal(side[1].0 - side[0].0, lane > 0, breaks.is_empty(), &mut deck, random);
                for (stroke, mut line) in row {
                    line.points.iter_mut().for_each(|point| point.x += side[0].0);
                    strokes.push((stroke, self.bent(&line, curve, side)));
                }
            }
        }
        strokes
    }

    /// One lane, `length` long. A `staggered` one starts part of the way into a stroke; a ring ends with a gap.
    fn deal(
        &self,
        length: f64,
        staggered: bool,
        is_ring: bool,
        deck: &mut Vec<usize>,
        random: &mut Random,
    ) -> Vec<(usize, Polyline)> {
        let (mut row, mut start, mut end) = (Vec::new(), 0.0, 0.0);
        while row.is_empty() || start < length - 0.3 * self.period {
            if deck.is_empty() {
                deck.extend(0..self.dashes.len());
            }
            let dash = &self.dashes[deck.swap_remove(random.random_range(0..deck.len()))];
            let stretch = 1.0 + random.random_range(-STRETCH..STRETCH);
            let first = if staggered && row.is_empty() { random.random_range(0.3..1.0) } else { 1.0 };
            // A stroke that is too long is cut short rather than squeezed, so that it stays as calm as it was.
            let kept = (dash.length * first).min((length - start).max(0.5 * self.period.min(length)) / stretch);
            let mut line = dash.line.clone();
            if kept < dash.length && !line.closed {
                line = line.subdivided(kept / 8.0);
                line.points.retain(|point| point.x <= kept);
            }
            let drawn = line.points.iter().map(|point| point.x).fold(0.0, f64::max) * stretch;
            line.points.iter_mut().for_each(|point| point.x = start + point.x * stretch);
            row.push((dash.stroke, line));
            end = start + drawn;
            start = end + (dash.gap * stretch).max(-0.5 * drawn);
        }
        let whole = if is_ring { start } else { end };
        let fit = if whole > 0.0 { length / whole } else { 1.0 };
        row.iter_mut().flat_map(|(_, line)| &mut line.points).for_each(|point| point.x *= fit);
        row
    }

    /// A stroke bent along the curve between two breaks, and led into each as far as it pulls.
    fn bent(&self, line: &Polyline, curve: &Unfiltered, side: &[(f64, f64)]) -> BezPath {
        let (middle, margin) = ((side[0].0 + side[1].0) / 2.0, (side[1].0 - side[0].0).min(6.0 * self.reach) / 2.0);
        let place = |point: &Point| {
            let pinned = side.iter().map(|end| end.1 * fade((point.x - end.0) / (2.0 * margin)));
            // Near a corner the stroke keeps its own side's direction instead of turning with the curve.
            let inner = if (point.x - middle).abs() > side[1].0 - middle - margin {
                middle + (side[1].0 - middle - margin).copysign(point.x - middle)
            } else {
                point.x
            };
            let station = curve.at(point.x);
            let across = point.y * station.size * (1.0 - pinned.fold(0.0, f64::max));
            station.plain + curve.at(inner).heading.turn_90() * across
        };
        let points = line.subdivided(self.reach.min(self.period / 8.0)).points.iter().map(place).collect();
        trace::smooth_path(&Polyline { points, closed: line.closed }, 0.03 * self.reach)
    }
}
