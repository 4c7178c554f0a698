//! SynthesizeCurve (section 3.1) on the coarsest level: the example's plain curve, grown on from its end.

use super::align::{INCOHERENCE, Neighborhood};
use super::walk::near_best;
use crate::geometry::rotation::{angle, turned};
use crate::geometry::{grid::Growable, polyline::Polyline, segments::Segments, smooth, spine::Spine, square, stats};
use crate::synthesis::Random;
use kurbo::{Point, Vec2};

/// Steps that the example's plain curve is cut into.
const STEPS: usize = 24;
/// Steps that a neighbourhood looks back.
const MEMORY: usize = 4;
/// A curve that turns one way by more than this, in radians, goes on turning. Less is an unsteady straight line.
const TURNS: f64 = 0.5;
/// Distances that count as equal, so that the line does not settle: of directions, and of bends alone.
const ALIKE: [f64; 2] = [0.01, 0.0002];
/// A line that goes on turning does so by this much less than the example, so that it winds outwards and has room.
const UNWINDING: f64 = 0.15;
/// A swerve further into the bend costs this many times one out of it.
const INWARDS: f64 = 4.0;
/// Steps ahead in which the line looks out for its own earlier parts.
const LOOKAHEAD: usize = 6;
/// The changes of turn that it tries then: how many each way, and how far apart in radians.
const SWERVES: (i32, f64) = (30, 0.015);

/// `length` px more of a curve, which keep `clearance` px from the rest of it where they can.
pub fn synthesize_curve(
    own: &Spine,
    length: f64,
    clearance: f64,
    may_turn: bool,
    random: &mut Random,
) -> Option<Spine> {
    let step = own.length() / STEPS as f64;
    let known = Polyline::open((0..=STEPS).map(|k| own.at(step * k as f64)).collect());
    let turn: f64 = known.turns().sum();
    // Under rotation invariance a straight or wavy line would wander off, so it keeps its directions on the page.
    let may_turn = may_turn && turn.abs() > TURNS.max(0.5 * known.turning());
    // The blur that found the curve has straightened its ends.
    let sources = if may_turn { MEMORY + 1..STEPS - MEMORY } else { MEMORY..STEPS };
    let shapes: Vec<Neighborhood> = sources.clone().map(|k| causal(&known.points[..=k], step)).collect();
    let mut trail = Trail::new(&known.points, length, step, clearance);
    let mut source = STEPS + MEMORY;
    for _ in 0..(length / step) as usize + 2 * MEMORY {
        let here = causal(&trail.points, step);
        let price = |(k, shape): (usize, &Neighborhood)| {
            let alignment = shape.onto(&here);
            let cost = ALIKE[usize::from(may_turn)] + alignment.distance(may_turn);
            (cost * if k == source + 1 { 1.0 } else { 1.0 + INCOHERENCE }, (k, alignment.rotation()))
        };
        // The steps just copied always match best, and would be copied for ever.
        let fresh = sources.clone().zip(&shapes).filter(|&(k, _)| k > source || k + MEMORY <= source);
        let rotation;
        (source, rotation) = near_best(&fresh.map(price).collect::<Vec<_>>(), random)?;
        let edge = known.points[source + 1] - known.points[source];
        let eased = Vec2::from_angle(-UNWINDING * turn / STEPS as f64);
        trail.extend(if may_turn { turned(turned(edge, rotation), eased) } else { edge }, turn.signum());
    }
    let grown =
        smooth::unshrunk(&Polyline::open(trail.points), MEMORY as f64 / if may_turn { 2.0 } else { 0.7 }).points;
    let onward = Polyline::open(grown[STEPS..].iter().map(|&point| known.end() + (point - grown[STEPS])).collect());
    let (onward, parts) = (Spine::new(&rounded(onward, step))?, (4.0 * length / step).ceil());
    Spine::new(&Polyline::open((0..=parts as usize).map(|k| onward.at(length * k as f64 / parts)).collect()))
}

/// A line of long steps without its corners, and with its start where it was.
fn rounded(line: Polyline, step: f64) -> Polyline {
    let Some(fine) = Spine::new(&line).map(|spine| smooth::unshrunk(&spine.resampled(step / 4.0), 3.0)) else {
        return line;
    };
    Polyline::open(fine.points.iter().map(|&point| line.points[0] + (point - fine.points[0])).collect())
}

/// The neighbourhood that ends at the last of some points.
fn causal(points: &[Point], step: f64) -> Neighborhood {
    let (recent, width) = (&points[points.len() - 1 - MEMORY..], MEMORY as f64);
    Neighborhood::of(|t| super::align::between(recent, t), width / 2.0, width, width * step)
}

/// The curve so far, searchable by place.
struct Trail {
    points: Vec<Point>,
    edges: Segments<Growable>,
    step: f64,
    clearance: f64,
}

impl Trail {
    fn new(points: &[Point], length: f64, step: f64, clearance: f64) -> Self {
        let bounds = square(points[STEPS], length + STEPS as f64 * step);
        let mut edges = Segments::empty(bounds, (bounds.width() / 128.0).max(2.0 * step));
        points.windows(2).enumerate().for_each(|(k, pair)| edges.add(k, &Polyline::open(pair.to_vec()), step));
        Self { points: points.to_vec(), edges, step, clearance: clearance.max(0.5 * step) }
    }

    /// Adds an edge, turned as little as keeps the way ahead clear. `inwards` is the sign of the way that it winds.
    fn extend(&mut self, edge: Vec2, inwards: f64) {
        let last = self.points.len() - 1;
        let (end, turn) = (self.points[last], angle(self.points[last] - self.points[last - 1], edge));
        let cost = |swerve: &f64| self.crowding(edge, turn, *swerve) + (INWARDS * inwards * swerve).max(swerve.abs());
        let most = if cost(&0.0) > 0.0 { SWERVES.0 } else { 0 };
        let swerve = stats::cheapest((-most..=most).map(|k| f64::from(k) * SWERVES.1), cost).unwrap_or(0.0);
        self.points.push(end + turned(edge, Vec2::from_angle(swerve)));
        self.edges.add(last, &Polyline::open(self.points[last..].to_vec()), self.step);
    }

    /// How far the line would come within the clearance of older edges, if it went on turning by `turn + swerve`.
    fn crowding(&self, edge: Vec2, turn: f64, swerve: f64) -> f64 {
        let recent = self.points.len().saturating_sub(2 + (2.0 * self.clearance / self.step) as usize);
        let (mut point, mut crowding) = (self.points[self.points.len() - 1], 0.0);
        for ahead in 0..LOOKAHEAD {
            point += turned(edge, Vec2::from_angle(swerve + (turn + swerve) * ahead as f64));
            let older = self.edges.numbered(square(point, self.clearance)).filter(|(number, _)| *number < recent);
            let gap = older
                .map(|(_, edge)| crate::geometry::foot(edge, point).distance(point))
                .fold(self.clearance, f64::min);
            crowding += 1.0 - gap / self.clearance;
        }
        crowding
    }
}
