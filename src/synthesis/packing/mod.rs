//! The one solver that arranges whole elements: as near to each other as in the example, and as evenly.
//!
//! [`rules`] say how near they may come, and [`territory`] how much paper each should have. This file keeps the
//! rules; [`filling`] adds, moves and takes out elements until their territories cover the paper.

mod deck;
mod filling;
mod footprint;
mod kin;
mod manners;
mod pressure;
mod raster;
mod rules;
pub mod stock;
mod swell;
mod territory;
mod underlay;

use super::area::Area;
use super::form::{self, Form, Offer};
use crate::analysis::element::Kind;
use crate::drawing::{mark::Mark, stroke::Stroke};
use crate::geometry::{at_most, boxes::Boxes, nearest_foot, stats, torus};
use crate::order::SortOn;
use kurbo::{Affine, Line, Point, Rect, Vec2};
use std::sync::Arc;
use stock::Stock;

/// A gap that falls short by less than this share is left alone, and one that does by this share is not kept.
const SLACK: f64 = 0.08;
const TOLERATED: f64 = 0.36;
/// Two elements that lie to each other as they do in the example, to within this share of a gap, do not press.
const AS_DRAWN: f64 = 0.3;
/// Sweeps in which elements that press on each other are eased apart.
const SWEEPS: usize = 8;
/// The side of the index's cells, in the sizes of a usual element. Smaller cells hold too few to be tested in fours.
const CELL: f64 = 2.0;
/// The paper that is kept between a form and an edge that it may not cross, in px.
const OFF_WALL: f64 = 0.05;
/// A form that touches this many pieces of fixed ink cannot be slid clear of them, and is measured no further.
const TANGLED: usize = 5;
/// How far an item may move, in grains, before it is filed again. More gives each search more to test.
const PLAY: f64 = 0.15;
/// The share of a shortfall that an item makes up itself, if the other can move too.
const GIVING_WAY: f64 = 0.65;

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
enum State {
    Free,
    /// It hangs on a line, so it is drawn where it is or not at all.
    Pinned,
    /// Ink that is already there, and is not drawn again.
    Fixed,
    /// An element of a neighbouring piece, which has its territory but is not drawn again either.
    Kept,
    Gone,
}

/// One form in its place.
struct Item {
    form: Arc<Form>,
    /// The form's, which is quicker to read here.
    number: u32,
    at: Point,
    state: State,
    /// What it is filed under in the grid: its bounds, with some play.
    filed: Rect,
}

impl Item {
    fn is_drawn(&self) -> bool {
        matches!(self.state, State::Free | State::Pinned)
    }
}

/// How hard a form is pressed by those round it.
#[derive(Debug, Clone, Copy, Default)]
pub struct Strain {
    /// The largest shortfall of a gap, as a share of that gap: 0 if there is room, 1 or more if it touches.
    pub worst: f64,
    /// The move that would relieve it.
    pub push: Vec2,
    /// The pieces of fixed ink that it touches, up to [`TANGLED`].
    tangles: usize,
}

/// The direction, as an angle from the example's own, that marks take at each point.
pub type Heading<'h> = &'h dyn Fn(Point) -> f64;

pub struct Packing<'p> {
    stock: &'p Stock,
    area: Area<'p>,
    items: Vec<Item>,
    grid: Boxes,
    grain: f64,
    widest_gap: f64,
    /// No shift, and then those at which every item stands again if the area wraps round.
    shifts: Vec<Vec2>,
    heading: Option<Heading<'p>>,
    /// Whether what is offered lies in an order that moving it would spoil.
    keeps_order: bool,
}

impl<'p> Packing<'p> {
    /// An empty packing, but for an example that lies on the area.
    pub fn new(stock: &'p Stock, area: &Area<'p>) -> Self {
        let (example, widest_gap) = (&*stock.example, stock.rules.widest_gap());
        let radius = stats::mean(example.of_kind(Kind::Motif).map(|motif| motif.radius()));
        let cell = CELL * (1.5 * radius + widest_gap).max(example.spacing());
        let grid = Boxes::new(area.due().bounds().inflate(cell, cell), cell);
        let (grain, shifts) = (example.grain(), vec![Vec2::ZERO]);
        let mut packing = Self {
            stock,
            area: *area,
            items: Vec::new(),
            grid,
            grain,
            widest_gap,
            shifts,
            heading: None,
            keeps_order: false,
        };
        for (k, element) in area.taken.iter().flat_map(|taken| taken.elements.iter().enumerate()) {
            let form = match element.kind {
                Kind::Line => None,
                _ if area.carries_on(example) => stock.plain(k).cloned(),
                _ => stock.form_like(element),
            };
            match form {
                Some(form) => _ = packing.insert(form, element.centre, State::Fixed),
                None => packing.avoid(element.strokes()),
            }
        }
        for kept in area.room.iter().flat_map(|room| room.kept) {
            packing.insert(kept.form.clone(), kept.at, State::Kept);
        }
        packing
    }

    /// Makes the area's bounds a tile, so that what leaves at one side comes in at the other.
    pub fn wrapping(mut self) -> Self {
        self.shifts = torus::shifts(self.area.region.bounds());
        self
    }

    /// Turns the elements that the solver adds of its own accord.
    pub fn headed(self, heading: Heading<'p>) -> Self {
        Self { heading: Some(heading), ..self }
    }

    /// Leaves what is offered where it is, and adds elements only in real holes.
    pub fn keeping_order(self, keeps_order: bool) -> Self {
        Self { keeps_order, ..self }
    }

    /// Adds lines to keep clear of, as far as motifs do in the example.
    pub fn avoid(&mut self, lines: impl IntoIterator<Item = Stroke>) {
        for line in lines {
            for stretch in Form::stretches(&line, 4.0 * self.grain) {
                self.insert(Arc::new(stretch), Point::ZERO, State::Fixed);
            }
        }
    }

    /// Takes the offers as they lie, but for any that come nearer to another than the example's do. Nothing is added.
    pub fn copy(&mut self, offers: &[Offer]) {
        for Offer { form, at, .. } in offers.iter().filter(|offer| !offer.is_spare) {
            let (at, strain) = self.settle(form, *at, 0.6 * self.grain, None);
            if strain <= TOLERATED && self.belongs(form, at) {
                self.add(form, at);
            }
        }
    }

    /// Adds a form, whatever is in its way.
    pub fn add(&mut self, form: &Arc<Form>, at: Point) -> usize {
        crate::progress::advance(1);
        let hangs = form.number.is_some_and(|k| self.stock.rules.hangs_on_lines(k));
        self.insert(form.clone(), at, if hangs { State::Pinned } else { State::Free })
    }

    fn insert(&mut self, form: Arc<Form>, at: Point, state: State) -> usize {
        let at = if state == State::Fixed { at } else { self.wrapped(at) };
        let filed = (form.body().bounds + at.to_vec2()).inflate(PLAY * self.grain, PLAY * self.grain);
        self.grid.insert(filed, self.items.len());
        self.items.push(Item { number: form.number.unwrap_or(0) as u32, form, at, state, filed });
        self.items.len() - 1
    }

    fn remove(&mut self, k: usize) {
        self.items[k].state = State::Gone;
        self.grid.remove(self.items[k].filed, k);
    }

    /// Moves an item, or files it again after its form has changed.
    fn move_to(&mut self, k: usize, at: Point) {
        let at = self.wrapped(at);
        let (item, play) = (&mut self.items[k], PLAY * self.grain);
        let bounds = item.form.body().bounds + at.to_vec2();
        item.at = at;
        if !item.filed.contains_rect(bounds) {
            self.grid.remove(item.filed, k);
            item.filed = bounds.inflate(play, play);
            self.grid.insert(item.filed, k);
        }
    }

    fn wraps(&self) -> bool {
        self.shifts.len() > 1
    }

    fn wrapped(&self, point: Point) -> Point {
        if self.wraps() { torus::wrapped(self.area.region.bounds(), point) } else { point }
    }

    /// Visits the items that may reach into a rectangle, each with where its centre stands there.
    fn for_each_near(&self, rect: Rect, mut visit: impl FnMut(usize, Point)) {
        for &shift in &self.shifts {
            self.grid.for_each_overlapping(rect - shift, |k| visit(k, self.items[k].at + shift));
        }
    }

    /// The strain on a form at a point from all items but `own`. `each` hears of those that press on it.
    fn pressed(&self, form: &Form, at: Point, own: Option<usize>, mut each: impl FnMut(usize)) -> Strain {
        let mut strain = Strain::default();
        if self.stock.rules.crosses_freely(form) {
            return strain;
        }
        let reach = (form.body().bounds + at.to_vec2()).inflate(self.widest_gap, self.widest_gap);
        self.for_each_near(reach, |k, there| {
            let other = &self.items[k];
            let is_measured = Some(k) != own && strain.tangles < TANGLED;
            let Some(rule) = self.stock.rules.between(form, &other.form).filter(|_| is_measured) else { return };
            if let Some(gap) = other.form.gap(form, rule.core, at - there, rule.gap)
                && !self.stock.lie_as_drawn([&other.form, form], at - there, AS_DRAWN * rule.gap)
            {
                let shortfall = rule.gap - gap.distance;
                strain.worst = strain.worst.max(shortfall / rule.gap);
                strain.tangles += usize::from(other.state == State::Fixed && gap.distance <= 0.0);
                strain.push += gap.away * shortfall * if other.state == State::Free { GIVING_WAY } else { 1.0 };
                if shortfall > SLACK * rule.gap {
                    each(k);
                }
            }
        });
        strain
    }

    /// The strain that a form would be under at a point.
    pub fn strain(&self, form: &Form, at: Point) -> Strain {
        self.pressed(form, at, None, |_| {})
    }

    /// The place of least strain that a form slides to from a point, within `reach` of it, and that strain.
    fn settle(&self, form: &Form, from: Point, reach: f64, own: Option<usize>) -> (Point, f64) {
        let (mut at, mut best) = (from, (from, f64::INFINITY));
        for _ in 0..4 {
            at += self.wall_push(form, at);
            if at.distance(from) > reach {
                break;
            }
            let strain = self.pressed(form, at, own, |_| {});
            best = if strain.worst < best.1 { (at, strain.worst) } else { best };
            if strain.worst <= SLACK || strain.tangles == TANGLED {
                break;
            }
            at += strain.push * (0.45 * reach / strain.push.length().max(1e-12)).min(1.5);
        }
        best
    }

    fn keeps_whole(&self, form: &Form) -> bool {
        form.shape.length <= self.area.whole_up_to
    }

    /// The move that takes a form off the edge of an area that keeps it only whole.
    fn wall_push(&self, form: &Form, at: Point) -> Vec2 {
        let (region, mut push) = (self.area.region, Vec2::ZERO);
        // What only just crosses the edge would be left out afterwards, and leave a hole.
        let margin = OFF_WALL + form::roughness(form.shape);
        let bounds = form.body().bounds.inflate(margin, margin) + at.to_vec2();
        if !self.keeps_whole(form) || !region.has_edge_near(bounds) {
            return push;
        }
        let edges: Vec<Line> = region.edges_near(bounds).collect();
        for (point, radius) in form.body().nodes().map(|(node, radius)| (node + at.to_vec2(), radius)) {
            let outward = point - nearest_foot(edges.iter().copied(), point).unwrap_or(point);
            let side = if region.contains(point) { 1.0 } else { -1.0 };
            let needed = radius + margin - side * outward.length();
            if needed > push.length() && outward.hypot2() > 0.0 {
                push = outward.normalize() * (side * needed);
            }
        }
        push
    }

    /// Whether a form would be drawn at a point: on the area, off the example, and whole if it must be.
    pub fn belongs(&self, form: &Form, at: Point) -> bool {
        let (region, bounds) = (self.area.region, form.body().bounds + at.to_vec2());
        let is_on_area = match self.keeps_whole(form) {
            _ if self.wraps() => true,
            true if region.has_edge_near(bounds) => form.body().is_inside(at.to_vec2(), region),
            true => region.contains(at),
            false => region.reaches(at, form.shape.radius()),
        };
        is_on_area && self.area.allows(at)
    }

    /// Moves an item by a step and off its neighbours, unless that would run it into one. Gives those that it presses.
    fn nudge(&mut self, k: usize, step: Vec2, pressing: &mut Vec<usize>) {
        let (form, from) = (&self.items[k].form, self.items[k].at);
        let mut strain = self.pressed(form, from + step, Some(k), |j| pressing.push(j));
        let mut at = from + step;
        if strain.worst >= 1.0 && step != Vec2::ZERO {
            // Lines that have crossed cannot be pushed apart again.
            (at, strain) = (from, self.pressed(form, from, Some(k), |_| {}));
        }
        if strain.worst > SLACK {
            at += at_most(strain.push, 0.4 * self.grain);
            pressing.push(k);
        }
        let off_wall = self.wall_push(form, at);
        pressing.extend((off_wall.length() > OFF_WALL).then_some(k));
        // In a corner, the way off one wall may lead onto the other.
        at += off_wall + if off_wall == Vec2::ZERO { off_wall } else { self.wall_push(form, at + off_wall) };
        if self.area.allows(at) {
            self.move_to(k, at);
        }
    }

    /// Eases items apart. One that is still pressed too hard is shrunk if it has the leeway, and else taken out.
    pub fn separate(&mut self) {
        let mut active: Vec<usize> = (0..self.items.len()).collect();
        for _ in 0..SWEEPS {
            let mut next = Vec::new();
            for k in active {
                match self.items[k].state {
                    State::Free => self.nudge(k, Vec2::ZERO, &mut next),
                    State::Pinned => next.push(k),
                    State::Fixed | State::Kept | State::Gone => {}
                }
            }
            active = stats::distinct(next);
        }
        for k in active.into_iter().rev() {
            let is_in_wall = |packing: &Self| {
                let Item { form, at, .. } = &packing.items[k];
                packing.wall_push(form, *at).length() > OFF_WALL + form::roughness(form.shape)
            };
            if self.items[k].is_drawn() && (!self.make_fit(k) || is_in_wall(self)) {
                self.remove(k);
            }
        }
    }

    /// Whether an item has room, or has once it is shrunk.
    fn make_fit(&mut self, k: usize) -> bool {
        let Item { form, at, state, .. } = &self.items[k];
        let (form, at, is_free) = (form.clone(), *at, *state == State::Free);
        if self.pressed(&form, at, Some(k), |_| {}).worst <= if is_free { TOLERATED } else { 1.0 } {
            return true;
        }
        let leeway =
            form.number.map_or(0.0, |number| self.stock.leeway[number]) - (1.0 - form.linear.determinant().sqrt());
        for share in [0.3, 0.65, 1.0].into_iter().filter(|_| is_free && leeway > 0.01) {
            let shrunk = form.reshaped(Affine::scale(1.0 - share * leeway));
            let (at, strain) =
                self.settle(&shrunk, at, share * leeway * form.shape.radius() + self.widest_gap, Some(k));
            if strain <= TOLERATED {
                self.items[k].form = Arc::new(shrunk);
                self.move_to(k, at);
                return true;
            }
        }
        false
    }

    /// What is to be drawn, as it would be offered to another packing.
    pub fn into_offers(self) -> Vec<Offer> {
        let drawn = self.items.into_iter().filter(Item::is_drawn);
        drawn.map(|item| Offer { form: item.form, at: item.at, is_spare: false }).collect()
    }

    /// What is to be drawn, in the example's stacking order, each with its element's number.
    pub fn into_numbered(self) -> Vec<(usize, Mark)> {
        let drawn = self.items.iter().filter(|item| item.is_drawn());
        let mut marks: Vec<(usize, Mark)> =
            drawn.map(|item| (item.form.number.unwrap_or(0), item.form.mark(item.at))).collect();
        marks.sort_on(|mark| mark.0 as f64);
        marks
    }

    pub fn into_marks(self) -> Vec<Mark> {
        form::marks(self.into_offers())
    }
}
