//! From a walk through the example to points on the page.
//!
//! The offset term (section 3.3) places each point, and its run is turned whole to fit there. RefineAnalogy then
//! mends what is still unlike the example, and constraints (section 3.2) have the last word.

use super::filtered::Filtered;
use super::landmarks::Constraint;
use super::pyramid::Level;
use super::refine::Correspondence;
use super::trace::{Node, Trace};
use super::unfiltered::{Station, Unfiltered};
use super::walk::Step;
use crate::geometry::rotation::{NO_TURN, angle, turned, turned_back, unit};
use crate::geometry::smooth::{blurred, fade};
use kurbo::Vec2;

/// For each pass, the share of a swing that is kept rigid, coarse to fine. Guesses.
const PASSES: [f64; 3] = [0.3, 0.25, 0.2];
/// Swings either side of a jump over which its mismatch is spread.
const HEALING: f64 = 0.45;
/// Swings either side of a constraint that give way to it.
const GIVE: f64 = 0.8;
/// Swings that are repeated at both ends of a ring, so that it is refined as if it had none.
const OVERLAP: f64 = 4.0;

pub fn place(level: &Level, curve: &Unfiltered, steps: &[Step], may_turn: bool) -> Trace {
    let filtered = &level.filtered;
    let overlap = if curve.is_closed() { filtered.beats(OVERLAP) } else { 0 };
    let count = steps.len();
    let unrolled: Vec<Step> =
        (0..count + 2 * overlap).map(|k| steps[(k + count * overlap - overlap) % count]).collect();
    let stations: Vec<Station> = unrolled.iter().map(|step| curve.at(step.along)).collect();
    let offset = |(station, offset): (&Station, Vec2)| {
        station.centre.to_vec2() + station.size * if may_turn { turned(offset, station.heading) } else { offset }
    };
    let sides = sides(filtered, curve, &unrolled);
    let offsets =
        offsets(filtered, &unrolled, may_turn).into_iter().zip(&sides).map(|(o, side)| Vec2::new(o.x, o.y * side));
    let anchors: Vec<Vec2> = stations.iter().zip(offsets).map(offset).collect();
    let mut points = anchors.clone();
    if may_turn {
        let edges: Vec<Vec2> = edges(filtered, &unrolled).iter().zip(&stations).map(|(&e, s)| e * s.size).collect();
        let spacing = edges.iter().map(|edge| edge.length()).sum::<f64>() / edges.len() as f64;
        // A long, low swing has no shape to lose in a bend, and should follow it closely.
        let swing = filtered.beat.min(12.0 * filtered.reach / spacing);
        points = PASSES.iter().fold(points, |points, share| aligned(&points, &edges, &anchors, share * swing));
        let sources: Vec<Correspondence> = unrolled
            .iter()
            .zip(&stations)
            .map(|(step, station)| Correspondence { sample: step.sample, size: station.size })
            .collect();
        level.refiner.refine_analogy(filtered, &mut points, &sources);
        // A mirrored part is no copy of the example, so it stays as the offsets put it.
        for ((point, anchor), side) in points.iter_mut().zip(&anchors).zip(sides) {
            *point = anchor.lerp(*point, side.max(0.0));
        }
    }
    let node = |k: usize| {
        let sample = &filtered.samples[unrolled[k].sample];
        let arrival = &filtered.samples[if k > 0 { unrolled[k - 1].sample + 1 } else { unrolled[k].sample }];
        Node {
            point: points[k].to_point(),
            plain: stations[k].plain,
            size: stations[k].size,
            is_corner: sample.is_corner || arrival.is_corner,
            is_straight: sample.is_straight,
            is_pinned: matches!(unrolled[k].constraint, Some(Constraint::Hard(_))),
        }
    };
    let mut trace = Trace { nodes: (overlap..overlap + count).map(node).collect(), closed: curve.is_closed() };
    let sharp = |k: usize| anchors[overlap + k] + (stations[overlap + k].plain - stations[overlap + k].centre);
    constrain(&mut trace, steps, sharp, filtered.beats(GIVE));
    trace.nodes.iter_mut().zip(&stations[overlap..]).for_each(|(node, station)| node.scale(station.swing));
    trace
}

/// For each step, 1, falling smoothly to -1 round those that are mirrored.
fn sides(filtered: &Filtered, curve: &Unfiltered, steps: &[Step]) -> Vec<f64> {
    let mut sides = vec![1.0; steps.len()];
    let reach = filtered.beats(OVERLAP);
    for (middle, corner) in steps.iter().enumerate().filter(|(_, step)| step.is_mirrored) {
        for (side, step) in sides.iter_mut().zip(steps).take(middle + reach).skip(middle.saturating_sub(reach)) {
            let gap = (step.along - corner.along).abs();
            let swings = if curve.is_closed() { gap.min(curve.length() - gap) } else { gap } / filtered.period;
            *side = (1.0 - 2.0 * fade((2.0 * swings - 1.0).max(0.0))).min(*side);
        }
    }
    sides
}

/// The steps at which the walk jumps, with the sample that it had arrived at.
fn seams(steps: &[Step]) -> impl Iterator<Item = (usize, usize)> {
    (1..steps.len()).map(|k| (k, steps[k - 1].sample + 1)).filter(|&(k, arrival)| arrival != steps[k].sample)
}

/// Each step's offset, with the two sides of every jump led to meet half way.
fn offsets(filtered: &Filtered, steps: &[Step], may_turn: bool) -> Vec<Vec2> {
    let of = |sample: usize| {
        let sample = &filtered.samples[sample];
        if may_turn { sample.offset } else { turned(sample.offset, sample.heading) }
    };
    let mut offsets: Vec<Vec2> = steps.iter().map(|step| of(step.sample)).collect();
    let reach = filtered.beats(HEALING);
    for (seam, arrival) in seams(steps) {
        let half = (of(arrival) - of(steps[seam].sample)) / 2.0;
        for (k, offset) in offsets.iter_mut().enumerate().take(seam + reach).skip(seam.saturating_sub(reach)) {
            *offset += half * fade(k.abs_diff(seam) as f64 / reach as f64) * if k < seam { -1.0 } else { 1.0 };
        }
    }
    offsets
}

/// The example's own edge after each step, with its runs turned so as to follow on from each other.
fn edges(filtered: &Filtered, steps: &[Step]) -> Vec<Vec2> {
    let mut edges: Vec<Vec2> = steps.iter().map(|step| filtered.edge(step.sample)).collect();
    let heading = |sample: usize| filtered.samples[sample].heading;
    let mut rotation = NO_TURN;
    let ends = seams(steps).skip(1).map(|(seam, _)| seam).chain([steps.len()]);
    for ((seam, arrival), end) in seams(steps).zip(ends) {
        rotation = unit(turned(rotation, turned_back(heading(arrival), heading(steps[seam].sample))));
        edges[seam..end].iter_mut().for_each(|edge| *edge = turned(*edge, rotation));
    }
    // Where both sides are smooth, the slight difference in their directions is spread out, leaving no kink.
    let reach = filtered.beats(0.125);
    for (seam, arrival) in seams(steps) {
        let departure = steps[seam].sample;
        if [arrival, departure].iter().any(|&sample| filtered.samples[sample].is_corner) {
            continue;
        }
        let direction = |sample: usize| turned_back(filtered.edge(sample), heading(sample));
        let half = angle(direction(departure), direction(arrival)) / 2.0;
        for (k, edge) in edges.iter_mut().enumerate().take(seam + reach).skip(seam.saturating_sub(reach)) {
            let distance = k as f64 + 0.5 - seam as f64;
            *edge = turned(*edge, Vec2::from_angle(half * distance.signum() * fade(distance / reach as f64)));
        }
    }
    edges
}

/// One pass. Detail finer than `sigma` steps is the example's, turned by the rotation that best aligns its
/// tangents with the line so far; all that is coarser comes from the anchors.
fn aligned(points: &[Vec2], edges: &[Vec2], anchors: &[Vec2], sigma: f64) -> Vec<Vec2> {
    let agreement: Vec<Vec2> = points.windows(2).zip(edges).map(|(p, &edge)| turned_back(p[1] - p[0], edge)).collect();
    let mut chain = vec![anchors[0]];
    for (&edge, rotation) in edges.iter().zip(blurred(&agreement, sigma, false)) {
        chain.push(chain[chain.len() - 1] + turned(edge, unit(rotation)));
    }
    let drift: Vec<Vec2> = anchors.iter().zip(&chain).map(|(&anchor, &link)| anchor - link).collect();
    chain.iter().zip(blurred(&drift, sigma, false)).map(|(&link, drift)| link + drift).collect()
}

/// Moves each constrained point by equation 5, and its neighbours with it as far as the next constraint.
fn constrain(trace: &mut Trace, steps: &[Step], sharp: impl Fn(usize) -> Vec2, give: usize) {
    for (k, constraint) in steps.iter().enumerate().filter_map(|(k, step)| Some((k, step.constraint?))) {
        let node = trace.nodes[k];
        let (pull, plain_pull) = match constraint {
            Constraint::Hard(point) => (point - node.point, point - node.plain),
            Constraint::Soft(point, pull) => ((point - node.point) * pull, Vec2::ZERO),
            Constraint::Corner(pull) => ((sharp(k) - node.point.to_vec2()) * pull, Vec2::ZERO),
        };
        let mut moved = vec![(k, 1.0)];
        for way in [-1, 1] {
            let free: Vec<usize> = (1..give as isize)
                .map_while(|far| trace.shifted(k, way * far).filter(|&j| steps[j].constraint.is_none()))
                .collect();
            moved
                .extend(free.iter().enumerate().map(|(far, &j)| (j, fade((far + 1) as f64 / (free.len() + 1) as f64))));
        }
        for (j, share) in moved {
            trace.nodes[j].point += pull * share;
            trace.nodes[j].plain += plain_pull * share;
        }
    }
}
