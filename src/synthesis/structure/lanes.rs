//! One lead direction over the whole region: its own ribbons extended, and copies in new lanes (section 5).

use super::bend::{self, Front, meander};
use super::draft::Draft;
use super::fibre::{Fibre, shared_span};
use super::graft::graft;
use super::hierarchy::{Lead, extent};
use super::ribbon::{self, Ribbon};
use super::route::{Route, Router};
use super::{
    parts::{Parts, Shape},
    settings::Settings,
    splice,
    succession::Succession,
};
use crate::analysis::element::Kind;
use crate::geometry::region::Region;
use crate::geometry::{bounds_of, modes::mean_axis, stats};
use crate::synthesis::{Random, normal};
use kurbo::{Point, Rect};
use rand::RngExt;
use std::cell::OnceCell;

/// At full variation, the share by which a stretch of line may be longer or shorter. A guess.
const GIVE: f64 = 0.16;
/// The share of the example's least gap between lines that new lines keep. A guess.
const CLEARANCE: f64 = 0.7;
/// The same at most, as a share of the example's length: lines that all lie far apart need not keep all that distance.
const MOST_CLEARANCE: f64 = 0.04;
/// A stagger is made exact if it is within this share of half a step of being so. More regularises a loose bond.
const SNAP: f64 = 0.2;

struct Extension<'l> {
    lead: &'l Lead,
    parts: &'l Parts,
    settings: &'l Settings,
    ribbons: &'l [Ribbon<'l>],
    routers: Vec<OnceCell<Router<'l>>>,
    /// The one route of a lead whose lines are in step.
    shared: Option<Route>,
    /// What must be covered.
    goal: Rect,
    carries_on: bool,
    /// The mean paper between two ribbons, which each has to bend in.
    gap: f64,
    /// The mean slant of the ribbons that have lines, and its circular standard deviation (section 4.3), in radians.
    slant: f64,
    spread: f64,
}

/// The mean of undirected angles, and their circular standard deviation.
fn circular_spread(angles: impl Iterator<Item = f64>) -> (f64, f64) {
    let (mean, agreement) = mean_axis(angles.map(|angle| (angle, 1.0)));
    (mean, (-2.0 * agreement.clamp(1e-9, 1.0).ln()).sqrt() / 2.0)
}

/// A lead's lines and shapes. If `carries_on`, the example's own ribbons stay where they are.
pub fn draw(
    lead: &Lead,
    parts: &Parts,
    (region, carries_on): (&Region, bool),
    settings: &Settings,
    random: &mut Random,
) -> Draft {
    let view = &lead.view;
    let points = region.rings().iter().flat_map(|ring| &ring.points).map(|&p| view.to_local * p);
    let side = view.extent.size().max_side();
    let goal = bounds_of(points).inflate(0.1 * side, 0.0);
    let all: Vec<Fibre> = lead.fibres().cloned().collect();
    let span = shared_span(all.iter()).filter(|_| lead.in_step).map(|span| ribbon::clear_of_tips(span, &all));
    let pitch = ribbon::pitch(all.iter());
    let ribbons: Vec<Ribbon> =
        lead.medians.iter().map(|median| Ribbon::new(median, &parts.shapes, view, span, pitch)).collect();
    let shared = span.map(|_| {
        let whole = Ribbon::new(&all, &parts.shapes, view, span, pitch);
        let shift = if carries_on { 0.0 } else { goal.x0 - whole.span()[0] - whole.length() * random.random::<f64>() };
        Router::new(&whole, &parts.shapes).route(shift, [goal.x0, goal.x1], GIVE * settings.variation, random)
    });
    let routers = ribbons.iter().map(|_| OnceCell::new()).collect();
    let lane = view.extent.height() / ribbons.len() as f64;
    let gap = (lane - stats::mean(ribbons.iter().map(Ribbon::thickness))).max(1e-3 * side);
    let lines = ribbons.iter().filter(|ribbon| !ribbon.filaments.is_empty());
    let (slant, spread) = circular_spread(lines.map(|ribbon| ribbon.tilt.atan()));
    let extension =
        Extension { lead, parts, settings, ribbons: &ribbons, routers, shared, goal, carries_on, gap, slant, spread };
    let mut draft = Draft::default();
    for drawn in extension.all(random) {
        let is_new = |shape: &Shape| {
            shape.element.kind != Kind::Fragment && (settings.repeat_singles || !carries_on || !shape.single)
        };
        let placed = drawn.shapes.into_iter().filter(|spot| is_new(&parts.shapes[spot.shape]));
        draft.shapes.extend(placed.map(|spot| spot.turned(view.angle)));
        for mut line in drawn.lines {
            line.path = splice::straightened(view.to_page() * line.path, 1e-4 * side);
            draft.lines.push(line);
        }
    }
    draft
}

impl<'l> Extension<'l> {
    /// Every ribbon, from the bottom lane to the top.
    fn all(&self, random: &mut Random) -> Vec<Draft> {
        let (count, mut drafts) = (self.ribbons.len(), Vec::new());
        if !self.carries_on {
            let first = random.random_range(0..count);
            let lane = self.goal.y0 - self.margin() * random.random_range(1.0..2.0);
            self.copies((first, lane), &mut self.front(1.0), 1.0, random, &mut drafts);
            return drafts;
        }
        let middle = self.own(count / 2, random);
        for (sign, own) in [(-1.0, (0..count / 2).rev().collect::<Vec<_>>()), (1.0, (count / 2 + 1..count).collect())] {
            let mut front = self.front(sign);
            let mut start = middle.clone();
            front.admit(&mut start, &self.ribbons[count / 2], self.radius(&self.ribbons[count / 2]), true);
            if sign > 0.0 {
                drafts.reverse();
                drafts.push(start);
            }
            for &k in &own {
                let mut draft = self.own(k, random);
                front.admit(&mut draft, &self.ribbons[k], self.radius(&self.ribbons[k]), true);
                drafts.push(draft);
            }
            let outermost = own.last().copied().unwrap_or(count / 2);
            if self.repeats() {
                self.copies((outermost, self.ribbons[outermost].lane), &mut front, sign, random, &mut drafts);
            }
        }
        drafts
    }

    /// The paper's second hypothesis: a direction with one ribbon is not repeated, unless that ribbon is the pattern.
    fn repeats(&self) -> bool {
        let only = &self.lead.medians[0];
        let fills_window = only.len() > 2 && extent(only).height() > 0.5 * self.lead.view.extent.height();
        self.settings.repeat_singles || self.ribbons.len() > 1 || fills_window
    }

    /// How far outside the goal a lane may lie and still reach into it.
    fn margin(&self) -> f64 {
        let slant = self.ribbons.iter().map(|ribbon| ribbon.tilt.abs()).fold(0.0, f64::max) + self.spread;
        let crossing = if self.settings.crossings { slant * self.goal.width() / 2.0 } else { 0.0 };
        self.ribbons.iter().map(Ribbon::width).fold(0.0, f64::max) + crossing
    }

    fn front(&self, sign: f64) -> Front {
        let keeps_apart = !self.settings.crossings && self.lead.clearance > 0.0;
        let side = self.lead.view.extent.width();

        let clearance = (CLEARANCE * self.lead.clearance).min(MOST_CLEARANCE * side);
        Front::new([self.goal.x0, self.goal.x1], side, sign, keeps_apart.then_some(clearance))
    }

    fn route(&self, k: usize, shift: f64, random: &mut Random) -> Route {
        let ribbon = &self.ribbons[k];
        let give = if ribbon.filaments.is_empty() { 0.0 } else { GIVE * self.settings.variation };
        self.shared.clone().unwrap_or_else(|| {
            let router = self.routers[k].get_or_init(|| Router::new(ribbon, &self.parts.shapes));
            router.route(shift, [self.goal.x0, self.goal.x1], give, random)
        })
    }

    /// R = τw, where w is the width of a ribbon's displacement area.
    fn radius(&self, ribbon: &Ribbon) -> f64 {
        bend::radius(ribbon.thickness() + self.gap)
    }

    /// A copy's slope: its model's, perturbed by the circular deviation ("Repetition of fiber medians and ribbons").
    ///
    /// The models differ by that much already, so as much of their own slant is taken off as the noise adds.
    fn perturbed(&self, ribbon: &Ribbon, random: &mut Random) -> f64 {
        let (mean, deviation, share) = (self.slant, self.spread, self.settings.variation);
        if ribbon.filaments.is_empty() || deviation < 1e-6 {
            return ribbon.tilt;
        }
        (mean + (ribbon.tilt.atan() - mean) * (1.0 - share * share).sqrt() + share * deviation * normal(random)).tan()
    }

    /// The axis of a ribbon that passes through a point at a slope.
    fn course(&self, ribbon: &Ribbon, through: Point, tilt: f64) -> impl Fn(f64) -> f64 + use<> {
        let (drawn, straight) = (extent(ribbon.fibres), self.settings.crossings);
        let half = (drawn.x1 - ribbon.middle()).max(ribbon.middle() - drawn.x0);
        let turn = (self.radius(ribbon) * tilt.abs()).max(1e-9);
        move |x| through.y + tilt * if straight { x - through.x } else { meander(x - through.x, half, turn) }
    }

    /// What one of the example's ribbons adds at its two ends.
    fn own(&self, k: usize, random: &mut Random) -> Draft {
        let (ribbon, mut draft) = (&self.ribbons[k], Draft::default());
        let (route, course) =
            (self.route(k, 0.0, random), self.course(ribbon, Point::new(ribbon.middle(), ribbon.lane), ribbon.tilt));
        for (side, pieces) in [0..route.core, route.core + 1..route.pieces.len()].into_iter().enumerate() {
            if ribbon.open()[side] {
                let mut half = splice::draw(ribbon, &route, pieces, &course);
                graft(ribbon, side, &mut half.lines);
                draft.append(half);
            }
        }
        // Where lines end at different places, the pieces begin inside the window.
        if !ribbon.filaments.is_empty() || self.shared.is_some() {
            let inner = self.parts.window.bounds;
            draft.shapes.retain(|spot| !inner.contains(self.lead.view.to_page() * spot.at));
        }
        draft
    }

    /// Fills lane after lane outwards from a ribbon, to the edge of the goal.
    fn copies(
        &self,
        (mut k, mut lane): (usize, f64),
        front: &mut Front,
        sign: f64,
        random: &mut Random,
        drafts: &mut Vec<Draft>,
    ) {
        let singles = self.settings.repeat_singles || !self.carries_on;
        let mut succession = Succession::new(self.ribbons, &self.parts.shapes, &self.lead.view, sign, singles);
        let (margin, least) = (self.margin(), 2e-4 * self.lead.view.extent.size().max_side());
        let mut beat = self.ribbons[k].span()[0];
        while (lane - self.goal.center().y) * sign < self.goal.height() / 2.0 + margin {
            let step = succession.after(k, self.settings.variation, random);
            (k, lane) = (step.ribbon, lane + sign * step.distance.max(least));
            let ribbon = &self.ribbons[k];
            // A ray starts level with the example's, and shows no gap away from it.
            let is_ray = self.carries_on && ribbon.open() != [true; 2];
            let mut shift = if is_ray {
                0.0
            } else {
                self.goal.x0 - ribbon.span()[0] - ribbon.length() * random.random_range(0.3..2.0)
            };
            if let Some(pitch) = ribbon.beat.filter(|_| self.ribbons[step.after].beat.is_some()) {
                beat += stagger(ribbon.span()[0] - self.ribbons[step.after].span()[0], pitch);
                shift -= (ribbon.span()[0] + shift - beat).rem_euclid(pitch);
            }
            beat = ribbon.span()[0] + shift;
            let route = self.route(k, shift, random);
            let [from, to] = if is_ray { ribbon.open() } else { [true; 2] };
            let pieces = if from { 0 } else { route.core }..if to { route.pieces.len() } else { route.core + 1 };
            let pivot = if self.settings.crossings && !is_ray { self.goal.center().x } else { ribbon.middle() + shift };
            let course = self.course(ribbon, Point::new(pivot, lane), self.perturbed(ribbon, random));
            let mut draft = splice::draw(ribbon, &route, pieces, &course);
            front.admit(&mut draft, ribbon, self.radius(ribbon), false);
            drafts.push(draft);
        }
    }
}

/// How far one row is set along from the last. Nearly in columns, or nearly half way, is taken as exactly so.
fn stagger(offset: f64, pitch: f64) -> f64 {
    let halves = 2.0 * offset / pitch;
    if (halves - halves.round()).abs() < SNAP { halves.round() * pitch / 2.0 } else { offset }
}
