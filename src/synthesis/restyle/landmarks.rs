//! The places on a target that need a certain part of the example: its ends, its pins and its corners.

use super::guide::{Corner, Guide};
use super::network::Pin;
use super::walk::{SHAPE_WEIGHT, STRAY_CORNER};
use super::wiggle::Wiggle;
use kurbo::Point;

/// The weight of the soft constraint that keeps a corner from being rounded off. A guess.
const CORNER_WEIGHT: f64 = 1.0;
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
    /// The line is drawn, with this weight, to where it would lie if the guide were not rounded.
    Soft(f64),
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

/// A guide's landmarks, in order. There is always one, and an open guide has one at each end.
pub fn find(wiggle: &Wiggle, guide: &Guide, pins: &[Pin], may_turn: bool) -> Vec<Landmark> {
    let on_base = crossings(wiggle);
    let pinned =
        |pin: &Pin| Landmark::new(guide.address(pin.distance), on_base.clone(), Some(Constraint::Hard(pin.point)));
    let mut landmarks: Vec<Landmark> = pins.iter().map(pinned).collect();
    let apart = wiggle.period * if wiggle.corners.is_empty() { 1.3 } else { 0.7 };
    let is_clear = |corner: &Corner| {
        let gap = |pin: &Landmark| (pin.at - corner.at).abs();
        landmarks.iter().all(|pin| gap(pin) > 0.7 * apart && (!guide.is_closed() || guide.length() - gap(pin) > apart))
    };
    let corners: Vec<Corner> = guide.corners(apart).into_iter().filter(is_clear).collect();
    landmarks.extend(corners.into_iter().map(|corner| at_corner(wiggle, guide, corner, may_turn)));
    if landmarks.is_empty() {
        landmarks.push(Landmark::new(0.0, anywhere(wiggle), None));
    }
    landmarks.sort_by(|a, b| a.at.total_cmp(&b.at));
    landmarks
}

/// Samples at which a line can start or stop freely.
pub fn anywhere(wiggle: &Wiggle) -> Vec<Goal> {
    let goal = |sample| Goal { sample, lead: 0.0, cost: awkwardness(wiggle, sample) };
    (0..wiggle.last()).step_by(wiggle.beats(0.125)).map(goal).collect()
}

/// The samples at which `cost` dips, each led by its own offset along the base.
pub fn dips(wiggle: &Wiggle, cost: impl Fn(usize) -> f64) -> Vec<Goal> {
    let costs: Vec<f64> = (0..wiggle.last()).map(|k| (cost(k) * 1e3).round() / 1e3).collect();
    let reach = wiggle.beats(0.2);
    let is_dip = |&k: &usize| {
        let near = &costs[k.saturating_sub(reach)..(k + reach + 1).min(costs.len())];
        // Level stretches offer a sample now and then.
        near.iter().all(|&other| costs[k] <= other) && (k % reach == 0 || costs[k] < costs[k - 1])
    };
    let goal = |k: usize| Goal { sample: k, lead: wiggle.samples[k].offset.x, cost: costs[k] + awkwardness(wiggle, k) };
    (0..costs.len()).filter(is_dip).map(goal).collect()
}

/// Where the example crosses its base, so that pinning it there bends it least.
fn crossings(wiggle: &Wiggle) -> Vec<Goal> {
    dips(wiggle, |k| {
        let offset = wiggle.samples[k].offset / wiggle.reach;
        // A loop also crosses on its way back, where a line cannot well start.
        let backwards = wiggle.edge(k).dot(wiggle.samples[k].heading) < 0.0;
        20.0 * offset.y * offset.y + if backwards { 3.0 } else { 0.0 }
    })
}

/// A cost for samples that are hard to reach or leave, or that belong to a corner of the example.
fn awkwardness(wiggle: &Wiggle, sample: usize) -> f64 {
    let from_end = sample.min(wiggle.last() - sample) as f64 / wiggle.beat;
    4.0 * (1.0 - from_end).max(0.0) + if wiggle.is_by_corner(sample) { STRAY_CORNER } else { 0.0 }
}

/// What the example's like corners got, or their mirror images, or else a crest that points out of the corner.
fn at_corner(wiggle: &Wiggle, guide: &Guide, corner: Corner, may_turn: bool) -> Landmark {
    let shape = guide.neighborhood(corner.at, wiggle.period);
    for is_mirrored in [false, true] {
        let goal = |own: &Corner| {
            let sample = wiggle.sample_at(own.at).min(wiggle.last() - 1);
            let distance = wiggle.base.neighborhood(own.at, wiggle.period).onto(&shape).distance(may_turn);
            let cost = if is_mirrored { (own.turn + corner.turn).abs() } else { SHAPE_WEIGHT * distance };
            Goal { sample, lead: own.at - wiggle.samples[sample].along, cost }
        };
        let turn = if is_mirrored { -corner.turn } else { corner.turn };
        let goals: Vec<Goal> =
            wiggle.corners.iter().filter(|own| (own.turn - turn).abs() < LIKE_CORNER).map(goal).collect();
        if !goals.is_empty() && (may_turn || !is_mirrored) {
            return Landmark { at: corner.at, goals, constraint: None, is_mirrored };
        }
    }
    let inward = |k: usize| 3.0 * (1.0 + corner.turn.signum() * wiggle.samples[k].offset.y / wiggle.reach).max(0.0);
    Landmark::new(corner.at, dips(wiggle, inward), Some(Constraint::Soft(CORNER_WEIGHT)))
}
