//! The places on a target that need a certain part of the example: its ends, its pins and its corners.

use super::filtered::Filtered;
use super::network::Pin;
use super::unfiltered::{Corner, Unfiltered};
use crate::order::SortOn;
use kurbo::Point;

/// The paper's w_B, where a usual jump costs 1. A guess.
pub const SHAPE_WEIGHT: f64 = 300.0;
/// The cost of drawing what a corner of the example got where the target has none.
pub const STRAY_CORNER: f64 = 500.0;
/// The cost of passing a whole reach from a picked node that pulls with all its weight.
const MISS_WEIGHT: f64 = 2.0;
/// The pull of the soft constraint that keeps a corner from being rounded off. A guess.
const CORNER_PULL: f64 = 0.5;
/// The most by which an example's corner may differ from the target's and still stand for it, in radians.
const LIKE_CORNER: f64 = 0.9;

/// A sample that would suit a landmark.
#[derive(Debug, Clone, Copy)]
pub struct Goal {
    pub sample: usize,
    /// How far past the sample's own address the landmark lies.
    pub lead: f64,
    pub cost: f64,
}

/// The paper's constraints (section 3.2).
#[derive(Debug, Clone, Copy)]
pub enum Constraint {
    /// The line passes through this point.
    Hard(Point),
    /// The line is drawn this share of the way to the point.
    Soft(Point, f64),
    /// The line is drawn this share of the way to where it would lie if the curve were not rounded.
    Corner(f64),
}

#[derive(Debug, Clone)]
pub struct Landmark {
    pub at: f64,
    /// Never empty.
    pub goals: Vec<Goal>,
    pub constraint: Option<Constraint>,
    /// Whether it takes the mirror image of a corner that turns the other way.
    pub is_mirrored: bool,
}

impl Landmark {
    pub fn new(at: f64, goals: Vec<Goal>, constraint: Option<Constraint>) -> Self {
        Self { at, goals, constraint, is_mirrored: false }
    }
}

/// A curve's landmarks, in order. There is always one, and an open curve has one at each end.
pub fn find(filtered: &Filtered, curve: &Unfiltered, pins: &[Pin], pull: f64, may_turn: bool) -> Vec<Landmark> {
    let on_base = crossings(filtered);
    let pinned = |pin: &Pin| match pin.is_soft(pull) {
        true => Landmark::new(
            curve.address(pin.distance),
            near_base(filtered, pull),
            Some(Constraint::Soft(pin.point, pull)),
        ),
        false => Landmark::new(curve.address(pin.distance), on_base.clone(), Some(Constraint::Hard(pin.point))),
    };
    let mut landmarks: Vec<Landmark> = pins.iter().map(pinned).collect();
    let apart = filtered.period * if filtered.corners.is_empty() { 1.3 } else { 0.7 };
    let is_clear = |corner: &Corner| {
        let gap = |pin: &Landmark| (pin.at - corner.at).abs();
        landmarks.iter().all(|pin| gap(pin) > 0.7 * apart && (!curve.is_closed() || curve.length() - gap(pin) > apart))
    };
    let corners: Vec<Corner> = curve.corners(apart).into_iter().filter(is_clear).collect();
    landmarks.extend(corners.into_iter().map(|corner| at_corner(filtered, curve, corner, may_turn)));
    if landmarks.is_empty() {
        landmarks.push(Landmark::new(0.0, anywhere(filtered), None));
    }
    landmarks.sort_on(|landmark| landmark.at);
    landmarks
}

/// Samples at which a line can start or stop freely.
pub fn anywhere(filtered: &Filtered) -> Vec<Goal> {
    let goal = |sample| Goal { sample, lead: 0.0, cost: awkwardness(filtered, sample) };
    (0..filtered.last()).step_by(filtered.beats(0.125)).map(goal).collect()
}

/// Any sample, at the cost w_c |p - q_c|² of section 3.2 for how far it would pass from a point on the base.
fn near_base(filtered: &Filtered, pull: f64) -> Vec<Goal> {
    let priced = |goal: Goal| {
        let offset = filtered.samples[goal.sample].offset;
        Goal { lead: offset.x, cost: goal.cost + MISS_WEIGHT * pull * (offset.y / filtered.reach).powi(2), ..goal }
    };
    anywhere(filtered).into_iter().map(priced).collect()
}

/// The samples at which `cost` dips, each led by its own offset along the base.
pub fn dips(filtered: &Filtered, cost: impl Fn(usize) -> f64) -> Vec<Goal> {
    let costs: Vec<f64> = (0..filtered.last()).map(|k| (cost(k) * 1e3).round() / 1e3).collect();
    let reach = filtered.beats(0.2);
    let is_dip = |&k: &usize| {
        let near = &costs[k.saturating_sub(reach)..(k + reach + 1).min(costs.len())];
        // Level stretches offer a sample now and then.
        near.iter().all(|&other| costs[k] <= other) && (k % reach == 0 || costs[k] < costs[k - 1])
    };
    let goal =
        |k: usize| Goal { sample: k, lead: filtered.samples[k].offset.x, cost: costs[k] + awkwardness(filtered, k) };
    (0..costs.len()).filter(is_dip).map(goal).collect()
}

/// Where the example crosses its base, so that pinning it there bends it least.
fn crossings(filtered: &Filtered) -> Vec<Goal> {
    dips(filtered, |k| {
        let offset = filtered.samples[k].offset / filtered.reach;
        // A loop also crosses on its way back, where a line cannot well start.
        let backwards = filtered.edge(k).dot(filtered.samples[k].heading) < 0.0;
        20.0 * offset.y * offset.y + if backwards { 3.0 } else { 0.0 }
    })
}

/// A cost for samples that are hard to reach or leave, or that belong to a corner of the example.
fn awkwardness(filtered: &Filtered, sample: usize) -> f64 {
    let from_end = sample.min(filtered.last() - sample) as f64 / filtered.beat;
    4.0 * (1.0 - from_end).max(0.0) + if filtered.is_by_corner(sample) { STRAY_CORNER } else { 0.0 }
}

/// What the example's like corners got, or their mirror images, or else a crest that points out of the corner.
fn at_corner(filtered: &Filtered, curve: &Unfiltered, corner: Corner, may_turn: bool) -> Landmark {
    let shape = curve.neighborhood(corner.at, filtered.period);
    for is_mirrored in [false, true] {
        let goal = |own: &Corner| {
            let sample = filtered.sample_at(own.at).min(filtered.last() - 1);
            let distance = filtered.base.neighborhood(own.at, filtered.period).onto(&shape).distance(may_turn);
            let cost = if is_mirrored { (own.turn + corner.turn).abs() } else { SHAPE_WEIGHT * distance };
            Goal { sample, lead: own.at - filtered.samples[sample].along, cost }
        };
        let turn = if is_mirrored { -corner.turn } else { corner.turn };
        let goals: Vec<Goal> =
            filtered.corners.iter().filter(|own| (own.turn - turn).abs() < LIKE_CORNER).map(goal).collect();
        if !goals.is_empty() && (may_turn || !is_mirrored) {
            return Landmark { at: corner.at, goals, constraint: None, is_mirrored };
        }
    }
    let inward = |k: usize| 3.0 * (1.0 + corner.turn.signum() * filtered.samples[k].offset.y / filtered.reach).max(0.0);
    Landmark::new(corner.at, dips(filtered, inward), Some(Constraint::Corner(CORNER_PULL)))
}
