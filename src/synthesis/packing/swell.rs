//! Stones that were drawn to fit their neighbours pack loosely among others, so they swell into the gaps.

use super::{Item, Packing, State};
use crate::analysis::element::Kind;
use crate::geometry::{polyline::Polyline, stats};
use crate::synthesis::form::Form;
use kurbo::{Affine, Point, Vec2};
use std::sync::Arc;

/// The share of the example's ink under which a result is swollen.
const ENOUGH: f64 = 0.97;
/// The growth that a stone tries in each round, as a share of its radius.
const STEP: f64 = 0.08;
const ROUNDS: usize = 6;
/// How readily a stone changes its shape, where 1 is as readily as its size.
const SUPPLE: f64 = 0.55;
/// About how many points stand for an outline.
const PROBES: f64 = 16.0;

impl Packing<'_> {
    /// Stretches the solid items that have the leeway, until there is as much ink as the example has.
    pub fn swell(&mut self) {
        let example = &self.stock.example;
        let could_grow = |item: &Item| item.state == State::Free && self.stone(&item.form).is_some();
        if !self.items.iter().any(could_grow) {
            return;
        }
        let size = stats::median(example.of_kind(Kind::Motif).map(|motif| motif.shape.length));
        let inner = if self.wraps() { self.area.region.clone() } else { self.area.region.grown(-size) };
        let inner = self.area.room.map_or(inner.clone(), |room| inner.intersection(room.watched));
        let inner = self.area.taken.map_or(inner.clone(), |taken| inner.minus(&taken.frame.region));
        let due = inner.area() * example.density() * stats::mean(example.of_kind(Kind::Motif).map(|e| e.ink_area));
        for _ in 0..ROUNDS {
            let free = || (0..self.items.len()).filter(|&k| self.items[k].state == State::Free);
            let ink = |k: usize| {
                let form = &self.items[k].form;
                form.number.map_or(0.0, |number| example.elements[number].ink_area) * form.linear.determinant().abs()
            };
            let laid = (0..self.items.len()).filter(|&k| matches!(self.items[k].state, State::Free | State::Kept));
            if laid.filter(|&k| inner.contains(self.items[k].at)).map(ink).sum::<f64>() >= ENOUGH * due {
                return;
            }
            free().collect::<Vec<_>>().into_iter().for_each(|k| self.grow(k));
        }
    }

    /// The outline of a form that may still swell. Only one that is most of the figure can be fitted for it.
    fn stone<'f>(&self, form: &'f Form) -> Option<&'f Polyline> {
        let leeway = form.number.map_or(0.0, |number| self.stock.leeway[number]);
        let outline = stats::cheapest(form.body().solids(), |solid| -solid.area().abs())?;
        let is_stone = outline.area().abs() > 0.5 * form.shape.length * form.shape.width;
        (is_stone && form.linear.determinant().abs().sqrt() < 1.0 + leeway - 0.01).then_some(outline)
    }

    fn grow(&mut self, k: usize) {
        let (form, at) = (self.items[k].form.clone(), self.items[k].at);
        let Some(outline) = self.stone(&form) else { return };
        let pen = form.body().capsules.first().map_or(0.0, |capsule| capsule.radius);
        let reach = 3.0 * STEP * form.shape.radius();
        let mut others: Vec<(usize, Point)> = Vec::new();
        let around = (form.body().bounds + at.to_vec2()).inflate(reach + self.widest_gap, reach + self.widest_gap);
        self.for_each_near(around, |j, there| others.extend((j != k).then_some((j, there))));
        let room = |way: Vec2| {
            let to_edge =
                if self.keeps_whole(&form) { self.area.region.depth(at + way, reach + pen) - pen } else { reach };
            let to_other = |&(j, there): &(usize, Point)| {
                let other = &self.items[j].form;
                let gap = self.stock.rules.between(&form, other).map_or(0.0, |rule| rule.gap);
                other.distance_within((at + way - there).to_point(), reach + gap + pen) - gap - pen
            };
            0.6 * others.iter().map(to_other).fold(to_edge, f64::min)
        };
        let change = growth(&outline.subdivided(outline.length() / PROBES), room);
        let (grown, at) = (form.reshaped(change.with_translation(Vec2::ZERO)), at + change.translation());
        if self.pressed(&grown, at, Some(k), |_| {}).worst <= super::TOLERATED && self.belongs(&grown, at) {
            self.items[k].form = Arc::new(grown);
            self.move_to(k, at);
        }
    }
}

/// A growth about the origin under which no point of an outline goes further out than its `room`.
fn growth(outline: &Polyline, room: impl Fn(Vec2) -> f64) -> Affine {
    let (points, area) = (&outline.points, outline.area());
    let radius = (area.abs() / std::f64::consts::PI).sqrt();
    // A change is a move, a growth and two shears, all in px at the radius. Each limit is linear in them.
    let limit = |k: usize| {
        let along = points[(k + 1) % points.len()] - points[(k + points.len() - 1) % points.len()];
        let (out, at) = (along.turn_90() / (-area.signum() * along.length().max(1e-12)), points[k].to_vec2() / radius);
        let shears = [out.x * at.x - out.y * at.y, out.x * at.y + out.y * at.x].map(|shear| SUPPLE * shear);
        ([out.x, out.y, out.dot(at), shears[0], shears[1]], room(points[k].to_vec2()))
    };
    let limits: Vec<([f64; 5], f64)> = (0..points.len()).map(limit).collect();
    let mut change = [0.0, 0.0, STEP * radius, 0.0, 0.0];
    // It leans to where there is most room, so that it does not jam at its first contacts.
    for (effects, room) in &limits {
        (0..2).for_each(|axis| change[axis] += 2.5 * effects[axis] * room / limits.len() as f64);
    }
    // Kaczmarz's method: each limit that is broken in turn is met by the least change.
    for (effects, room) in limits.iter().cycle().take(6 * limits.len()) {
        let share = (dot(effects, &change) - room).max(0.0) / dot(effects, effects).max(1e-12);
        change.iter_mut().zip(effects).for_each(|(part, effect)| *part -= share * effect);
    }
    let [grow, flatten, skew] = [change[2], SUPPLE * change[3], SUPPLE * change[4]].map(|part| part / radius);
    Affine::new([1.0 + grow + flatten, skew, skew, 1.0 + grow - flatten, change[0], change[1]])
}

fn dot(a: &[f64; 5], b: &[f64; 5]) -> f64 {
    a.iter().zip(b).map(|(a, b)| a * b).sum()
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_stone_against_a_wall_grows_away_from_it() {
        let round = Polyline::ring(
            (0..16).map(|k| (Vec2::from_angle(f64::from(k) * std::f64::consts::FRAC_PI_8) * 10.0).to_point()).collect(),
        );
        let change = growth(&round, |way| (way.x + 10.0).min(2.0));
        assert!(change.determinant() > 1.1 && round.points.iter().all(|&p| (change * p).x > -10.05));
    }
}
