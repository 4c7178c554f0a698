//! More of the example, with no target to follow.
//!
//! Hertzmann et al. 2002, section 3.4: the coarsest level of the pyramid is grown first, and the line itself
//! follows from it by analogy.

use super::align::Neighborhood;
use super::guide::Guide;
use super::hand::{Hand, Kind};
use super::landmarks::{self, Constraint, Landmark};
use super::walk::{Walker, near_best};
use super::wiggle::Wiggle;
use super::{Line, Settings, base, refine};
use crate::geometry::rotation::{turned_back, unit};
use crate::geometry::{polyline::Polyline, smooth, spine::Spine};
use crate::synthesis::Random;
use kurbo::Point;

/// Steps that the example's base is cut into.
const STEPS: usize = 24;
/// Steps that a neighbourhood looks back.
const MEMORY: usize = 4;
/// A base that turns more than this, in radians, would only lead back into the example.
const MOST_TURNING: f64 = 1.6;

/// A line that starts where the example ends and goes on for `length` px. `None` if that is no length.
pub fn continued(hand: &Hand, length: f64, settings: &Settings, random: &mut Random) -> Option<Line> {
    match &hand.kind {
        Kind::Sketchy(sketchy) => {
            let guide = Guide::new(sweep(&sketchy.base, length, random)?, sketchy.reach, |_| 1.0);
            Some(Line::Strokes(sketchy.draw(&guide, &super::network::Pin::ends(&guide.spine), random)))
        }
        Kind::Unbroken(wiggle, jumps) => {
            let guide = Guide::new(sweep(&wiggle.base.spine, length, random)?, wiggle.blur, |_| 1.0);
            let end = Landmark::new(guide.length(), landmarks::anywhere(wiggle), None);
            let steps = Walker::new(wiggle, jumps, &guide, settings.may_turn).walk(&[sequel(wiggle), end], random);
            let mut traces = [refine::place(wiggle, &guide, &steps, settings.may_turn)];
            traces[0].nodes.iter_mut().for_each(|node| node.scale(settings.strength));
            super::tidy(wiggle, &mut traces, 0);
            Some(Line::Unbroken(traces[0].to_path(super::tolerance(wiggle))))
        }
    }
}

/// The start of the new line: on the example's end, with a sample that looks like that end.
fn sequel(wiggle: &Wiggle) -> Landmark {
    let end = &wiggle.samples[wiggle.last()];
    let direction = |k: usize| turned_back(unit(wiggle.edge(k)), wiggle.samples[k].heading);
    let unlike = |k: usize| {
        let across = (wiggle.samples[k].offset.y - end.offset.y) / wiggle.reach;
        10.0 * across * across + 10.0 * (direction(k) - direction(wiggle.last())).hypot2()
    };
    Landmark::new(0.0, landmarks::dips(wiggle, unlike), Some(Constraint::Hard(end.point)))
}

/// The base grown on from its end, a step at a time, with causal neighbourhoods and translation invariance.
fn sweep(own: &Spine, length: f64, random: &mut Random) -> Option<Spine> {
    let step = own.length() / STEPS as f64;
    let known = own.resampled(step);
    let (end, heading) = (known.end(), own.tangent(own.length(), step));
    if base::turning(&known) > MOST_TURNING {
        return Spine::new(&Polyline::open(vec![end, end + heading * length]));
    }
    let before = |points: &[Point]| {
        let recent = Spine::new(&Polyline::open(points[points.len() - 1 - MEMORY..].to_vec()))?;
        Some(Neighborhood::of(|t| recent.at(t), recent.length() / 2.0, recent.length(), recent.length()))
    };
    let shapes: Vec<Neighborhood> = (MEMORY..STEPS).map(|k| before(&known.points[..=k])).collect::<Option<_>>()?;
    let (mut points, mut source) = (known.points.clone(), STEPS);
    for _ in 0..(length / step) as usize + MEMORY {
        let here = before(&points)?;
        let price = |(k, shape): (usize, &Neighborhood)| {
            // The constant lets directions a few degrees apart count as equals, so that the line does not settle.
            let cost = 0.01 + shape.onto(&here).distance(false);
            (cost * if k == source + 1 { 1.0 } else { 1.25 }, k)
        };
        source = near_best(&(MEMORY..).zip(&shapes).map(price).collect::<Vec<_>>(), random)?;
        points.push(points[points.len() - 1] + (known.points[source + 1] - known.points[source]));
    }
    let grown = smooth::level(&Polyline::open(points), MEMORY as f64).points;
    let onward = Spine::new(&Polyline::open(grown[STEPS..].iter().map(|&p| end + (p - grown[STEPS])).collect()))?;
    let parts = (length / step).ceil();
    Spine::new(&Polyline::open((0..=parts as usize).map(|k| onward.at(length * k as f64 / parts)).collect()))
}
