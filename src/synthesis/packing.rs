//! Elements on a target, kept as far apart as they are in their example.

use super::area::Area;
use crate::analysis::{Example, element::Element, element::Kind, spacing::lies_alongside};
use crate::drawing::mark::Mark;
use crate::geometry::{foot, grid::Grid, square, stats};
use kurbo::{Point, Vec2};

/// One element in its place.
#[derive(Clone, Copy)]
pub struct Item<'e> {
    pub element: &'e Element,
    pub at: Point,
    /// Its place in the stacking order.
    pub layer: usize,
    /// Part of the example itself, which neither moves nor is drawn again.
    pub fixed: bool,
    pub present: bool,
}

/// How hard an element is pressed by those round it.
#[derive(Debug, Clone, Copy, Default)]
pub struct Strain {
    /// The largest shortfall of a gap, as a share of that gap: 0 if there is room, 1 or more if it touches.
    pub worst: f64,
    /// The move that would relieve it.
    pub push: Vec2,
}

pub struct Packing<'e> {
    pub items: Vec<Item<'e>>,
    area: Area<'e>,
    grid: Grid,
    /// No gap wider than this is insisted on.
    widest: f64,
    /// Every item also stands at these shifts, as it does round a tile.
    pub repeats: Vec<Vec2>,
    /// The one direction in which items may move, if they lie in layers.
    pub rail: Option<Vec2>,
}

impl<'e> Packing<'e> {
    /// An empty packing, but for an example that lies on the area.
    pub fn new(example: &'e Example, area: &Area<'e>) -> Self {
        let radius = stats::mean(example.elements.iter().filter(|e| e.kind != Kind::Line).map(Element::radius));
        let gaps = example.elements.iter().map(|element| element.clearance.min(0.7 * example.spacing()));
        let widest = stats::quantile(gaps, 0.7).max(0.0);
        let cell = (2.0 * radius + widest).max(example.spacing());
        let mut packing = Self {
            items: Vec::new(),
            area: *area,
            grid: Grid::new(area.region.bounds().inflate(2.0 * cell, 2.0 * cell), cell),
            widest,
            repeats: Vec::new(),
            rail: None,
        };
        area.taken.iter().flat_map(|taken| &taken.elements).for_each(|element| packing.add_obstacle(element));
        packing
    }

    fn insert(&mut self, item: Item<'e>) -> usize {
        self.grid.insert(item.element.body.bounds + item.at.to_vec2(), self.items.len());
        self.items.push(item);
        self.items.len() - 1
    }

    pub fn add(&mut self, element: &'e Element, at: Point, layer: usize) -> usize {
        self.insert(Item { element, at, layer, fixed: false, present: true })
    }

    /// Adds something that stays where it is, and is not drawn.
    pub fn add_obstacle(&mut self, element: &'e Element) {
        self.insert(Item { element, at: element.centre, layer: 0, fixed: true, present: true });
    }

    pub fn remove(&mut self, k: usize) {
        let item = &mut self.items[k];
        item.present = false;
        self.grid.remove(item.element.body.bounds + item.at.to_vec2(), k);
    }

    fn shift(&mut self, k: usize, by: Vec2) {
        self.remove(k);
        let item = &mut self.items[k];
        (item.at, item.present) = (item.at + by, true);
        self.grid.insert(item.element.body.bounds + item.at.to_vec2(), k);
    }

    fn on_rail(&self, by: Vec2) -> Vec2 {
        self.rail.map_or(by, |rail| rail * rail.dot(by))
    }

    /// The paper between a point and the nearest ink, held within `limit`.
    pub fn room(&self, point: Point, limit: f64) -> f64 {
        self.grid.near(square(point, limit)).fold(limit, |room, k| {
            let (body, point) = (&self.items[k].element.body, point - self.items[k].at.to_vec2());
            if room > 0.0 && body.bounds.inflate(room, room).contains(point) {
                body.distance_within(point, room)
            } else {
                room
            }
        })
    }

    /// Whether a motif already has its centre so near that an element here would double it.
    pub fn is_taken(&self, element: &Element, at: Point) -> bool {
        let doubles = |other: &Item| {
            other.element.kind != Kind::Line
                && other.at.distance(at) < 0.55 * element.nearest.min(other.element.nearest)
        };
        self.grid
            .near(square(at, 0.55 * element.nearest.min(4.0 * (self.widest + element.radius()))))
            .any(|k| doubles(&self.items[k]))
    }

    /// The place of least strain that an element slides to from a point, within `reach` of it, and that strain.
    pub fn settle(&self, element: &Element, from: Point, reach: f64) -> (Point, f64) {
        let (mut at, mut best) = (from, (from, f64::INFINITY));
        for _ in 0..5 {
            at += self.wall_push(element, at);
            if at.distance(from) > reach {
                break;
            }
            let strain = self.strain(element, at);
            best = if strain.worst < best.1 { (at, strain.worst) } else { best };
            if strain.worst <= SLACK {
                break;
            }
            at += strain.push * (0.45 * reach / strain.push.length().max(1e-12)).min(1.5);
        }
        best
    }

    /// The strain on an element at a point, with each item that presses on it and how hard.
    fn pressed(&self, element: &Element, at: Point, own: Option<usize>, mut each: impl FnMut(usize, f64)) -> Strain {
        let mut strain = Strain::default();
        let margin = self.widest.max(element.flank).max(element.peer - element.shape.width);
        let reach = (element.body.bounds + at.to_vec2()).inflate(margin, margin);
        let near = |shift: Vec2| self.grid.distinct_near(reach + shift).into_iter().map(move |k| (k, shift));
        let room = self.area.region.bounds().inflate(reach.width(), reach.height());
        let repeated = self.repeats.iter().copied().filter(|&shift| room.overlaps(reach + shift)).flat_map(near);
        for (k, shift) in near(Vec2::ZERO).chain(repeated).filter(|&(k, _)| Some(k) != own) {
            let other = &self.items[k];
            let offset = at + shift - other.at;
            for (shortfall, range, away) in
                [self.by_outlines(element, other.element, offset), by_centres(element, other.element, offset)]
                    .into_iter()
                    .flatten()
            {
                strain.worst = strain.worst.max(shortfall / range);
                let away =
                    self.rail.map_or(away, |rail| rail * rail.dot(offset).signum() * away.dot(rail).abs().max(0.4));
                strain.push += away * shortfall * if other.fixed { 1.0 } else { 0.6 };
                each(k, shortfall / range);
            }
        }
        strain
    }

    /// How far the gap between two outlines falls short, if it does.
    fn by_outlines(&self, element: &Element, other: &Element, offset: Vec2) -> Option<Shortfall> {
        let (least, most) = (element.clearance.min(other.clearance), element.clearance.max(other.clearance));
        // If just one of the two ever touches anything, they still keep apart.
        let mut wanted = if least > 0.0 {
            least.min(self.widest.max(0.1 * element.shape.width))
        } else {
            0.5 * most.min(self.widest)
        };
        let most = wanted.max(element.flank.min(other.flank));
        if !other.body.bounds.inflate(most, most).overlaps(element.body.bounds + offset) {
            return None;
        }
        if element.flank.min(other.flank) > wanted
            && element.is_parallel_to(other)
            && lies_alongside(element, other, offset)
        {
            wanted = element.flank.min(other.flank);
        }
        let gap = (wanted > 0.0).then(|| other.body.gap(&element.body, offset, wanted))??;
        Some((wanted - gap.distance, wanted, gap.away))
    }

    /// The strain that an element would be under at a point.
    pub fn strain(&self, element: &Element, at: Point) -> Strain {
        self.pressed(element, at, None, |_, _| {})
    }

    /// The worst strain on an item.
    pub fn strain_on(&self, k: usize) -> f64 {
        self.pressed(self.items[k].element, self.items[k].at, Some(k), |_, _| {}).worst
    }

    /// The move that takes an element off the edge of an area that keeps it only whole.
    fn wall_push(&self, element: &Element, at: Point) -> Vec2 {
        let mut push = Vec2::ZERO;
        if !self.area.keeps_whole(element) {
            return push;
        }
        let region = self.area.region;
        let edges: Vec<kurbo::Line> = region.edges_near(element.body.bounds + at.to_vec2()).collect();
        let ends = element
            .body
            .bones
            .iter()
            .filter(|_| !edges.is_empty())
            .flat_map(|bone| [bone.line.p0, bone.line.p1].map(|end| (end + at.to_vec2(), bone.radius)));
        for (point, radius) in ends {
            let Some(nearest) =
                stats::cheapest(edges.iter().map(|&edge| foot(edge, point)), |p| p.distance_squared(point))
            else {
                break;
            };
            let inward = (point - nearest) * if region.contains(point) { 1.0 } else { -1.0 };
            let depth = inward.length() * if region.contains(point) { 1.0 } else { -1.0 };
            let needed = radius + 0.02 * element.shape.length - depth;
            if needed > push.length() && inward.hypot2() > 0.0 {
                push = inward.normalize() * needed;
            }
        }
        push
    }

    /// Whether an item sticks out of an area that keeps it only whole.
    pub fn sticks_out(&self, element: &Element, at: Point) -> bool {
        let (region, bounds) = (self.area.region, element.body.bounds + at.to_vec2());
        self.area.keeps_whole(element)
            && if region.edges_near(bounds).next().is_none() {
                !region.contains(at)
            } else {
                !element.body.is_inside(at.to_vec2(), region)
            }
    }

    /// Eases these items, and those that they press on, apart. Items that still press harder than `tolerated` are taken out and returned.
    pub fn relax(&mut self, mut active: Vec<usize>, rounds: usize, tolerated: f64) -> Vec<Item<'e>> {
        let mut touched = active.clone();
        for _ in 0..rounds {
            let mut next = Vec::new();
            for k in active {
                let Item { element, at, fixed: false, present: true, .. } = self.items[k] else { continue };
                let strain =
                    self.pressed(element, at, Some(k), |other, share| next.extend((share > SLACK).then_some(other)));
                let wall = self.wall_push(element, at);
                if strain.worst > SLACK || wall != Vec2::ZERO {
                    let most = 0.5 * (self.widest.max(element.flank) + element.shape.width);
                    self.shift(
                        k,
                        strain.push
                            * (most / strain.push.length().max(1e-12)).min(1.0)
                            * if wall == Vec2::ZERO { 1.0 } else { 0.5 }
                            + wall,
                    );
                    next.push(k);
                }
            }
            next.sort_unstable();
            next.dedup();
            touched.clone_from(&next);
            active = next;
        }
        let mut removed = Vec::new();
        for k in touched.into_iter().rev() {
            let Item { element, at, fixed: false, present: true, .. } = self.items[k] else { continue };
            let tucked = at + self.wall_push(element, at);
            self.shift(k, tucked - at);
            if self.pressed(element, tucked, Some(k), |_, _| {}).worst > tolerated {
                self.remove(k);
                removed.push(self.items[k]);
            }
        }
        removed
    }

    /// Moves an item as much of the way as it can go without being pressed harder.
    pub fn slide(&mut self, k: usize, by: Vec2) {
        let Item { element, at, .. } = self.items[k];
        let by = self.on_rail(by);
        let is_free = |by: &Vec2| {
            let strain = self.pressed(element, at + *by, Some(k), |_, _| {}).worst;
            (strain <= SLACK / 2.0 || strain <= self.strain_on(k)) && !self.sticks_out(element, at + *by)
        };
        if let Some(by) = [by, 0.4 * by].into_iter().find(is_free) {
            self.shift(k, by);
        }
    }

    /// Draws the items round a hole in towards it, until it is no wider than `widest`. Gives those that moved.
    pub fn close_in(&mut self, hole: Point, widest: f64) -> Vec<usize> {
        let room = self.room(hole, 2.0 * widest);
        let mut moved = if room > widest { self.grid.distinct_near(square(hole, 2.5 * room)) } else { Vec::new() };
        moved.retain(|&k| {
            let Item { element, at, fixed, .. } = self.items[k];
            // Those further off follow part of the way, so that no new hole opens behind.
            let share =
                ((2.5 * room - element.body.distance_within(hole - at.to_vec2(), 2.5 * room)) / (1.5 * room)).min(1.0);
            let moves = !fixed && share > 0.0 && at != hole;
            if moves {
                self.shift(k, self.on_rail((hole - at).normalize() * (share * (room - 0.9 * widest))));
            }
            moves
        });
        moved
    }

    /// What is to be drawn, in the example's stacking order.
    pub fn into_marks(self) -> Vec<(usize, Mark)> {
        let mut drawn: Vec<&Item> = self.items.iter().filter(|item| item.present && !item.fixed).collect();
        drawn.sort_by_key(|item| item.layer);
        drawn.into_iter().map(|item| (item.layer, item.element.mark(item.at))).collect()
    }
}

/// A gap that falls short by less than this share is left alone.
const SLACK: f64 = 0.08;

/// By how much two elements are too near, the shortfall that would count as touching, and the way out.
type Shortfall = (f64, f64, Vec2);

/// Things that overlap in the example may overlap here by no more, and figures of one size keep their distance.
fn by_centres(element: &Element, other: &Element, offset: Vec2) -> Option<Shortfall> {
    let overlap =
        element.clearance.max(other.clearance) <= 0.0 && element.kind != Kind::Line && other.kind != Kind::Line;
    let wanted = match element.is_peer_of(other) {
        true if element.peer.min(other.peer) > 0.0 => 0.96 * element.peer.min(other.peer),
        _ if overlap => element.nearest.min(other.nearest).min(element.radius() + other.radius()),
        _ => return None,
    };
    let distance = offset.length();
    (distance < wanted)
        .then(|| (wanted - distance, if overlap { 0.25 } else { 0.4 } * wanted, offset / distance.max(1e-12)))
}
