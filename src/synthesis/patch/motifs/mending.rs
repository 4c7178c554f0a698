//! Giving each size of motif its share again, after the seams have lost some and doubled others.

use super::{CLASSES, Offer, Placer};
use crate::analysis::{element::Element, element::Kind};
use crate::geometry::stats;
use crate::synthesis::{Random, packing::Packing};
use kurbo::{Point, Vec2};
use rand::{RngExt, seq::SliceRandom};
use rayon::prelude::*;

impl Placer<'_> {
    /// Where the patches brought too many of a class, those that are pressed hardest go.
    pub(super) fn thin(&mut self) {
        let mut pressed: Vec<(f64, usize)> =
            self.strained.iter().map(|&item| (self.packing.strain_on(item), item)).collect();
        pressed.sort_by(|a, b| b.0.total_cmp(&a.0));
        for (_, item) in pressed {
            let class = self.class[self.packing.items[item].layer];
            if self.owed[class] < -1.0 - 0.02 * self.due[class] {
                self.packing.remove(item);
                self.owed[class] += 1.0;
            }
        }
    }

    /// A site that both patches left to the other gets its motif from either, those with most room first.
    pub(super) fn add_spares(&mut self, spare: &[Offer], random: &mut Random) {
        let room = |offer: &Offer| {
            let element = &self.example.elements[offer.element];
            let usual = element.clearance.clamp(0.0, self.canvas.source.grain) + element.shape.width / 2.0;
            self.packing.room(offer.at, 2.0 * usual) / usual
        };
        let mut ranked: Vec<(f64, Offer)> =
            spare.iter().map(|offer| (room(offer), *offer)).filter(|entry| entry.0 > 0.6).collect();
        ranked.sort_by(|a, b| b.0.total_cmp(&a.0));
        for (room, offer) in ranked {
            let (owed, due) = (self.owed[self.class[offer.element]], self.due[self.class[offer.element]]);
            if owed > 0.0 || (room > 0.95 && owed > -0.02 * due) {
                let slide = if self.crowding[self.class[offer.element]] { 0.3 } else { 0.0 };
                self.try_add(offer, slide, if owed > 0.0 { 0.5 } else { 0.1 }, random);
            }
        }
    }

    /// Round the places where motifs of a class did not fit, tries others of it, until it has its share.
    pub(super) fn substitute(&mut self, class: usize, unplaced: &[Offer], random: &mut Random) {
        for (round, offer) in (0..6).flat_map(|round| unplaced.iter().map(move |offer| (round, offer))) {
            if self.owed[class] < 0.5 + 0.01 * self.due[class] {
                break;
            }
            let lost = &self.example.elements[offer.element];
            let reach = lost.radius() * (0.6 + 0.25 * f64::from(round));
            let around = (0..8).map(|_| {
                offer.at
                    + kurbo::Vec2::from_angle(random.random_range(0.0..6.3)) * (reach * random.random::<f64>().sqrt())
            });
            let rooms = around.map(|at| (self.packing.room(at, lost.radius()), at)).filter(|&(room, at)| {
                room > (0.2 * lost.shape.width).max(0.8 * lost.clearance.min(self.canvas.source.grain))
                    && self.is_wanted(lost, at)
            });
            if let Some((_, at)) = stats::cheapest(rooms, |found| -found.0) {
                let element = self.members[class][random.random_range(0..self.members[class].len())];
                self.try_add(Offer { element, at }, 0.8, 0.8, random);
            }
        }
    }

    /// Points all over the area that have more room than any in the example.
    pub(super) fn wide_holes(&self) -> Vec<Point> {
        let (widest, region) = (self.canvas.source.room[1], self.area.region);
        let (origin, step) = (region.bounds().origin(), (0.7 * widest).max(0.3 * self.canvas.source.grain));
        let cells = region.cells(origin, kurbo::Size::new(step, step), 0.0).into_par_iter().with_min_len(512);
        let points = cells.map(|(x, y)| origin + kurbo::Vec2::new(x as f64 + 0.5, y as f64 + 0.5) * step);
        points.filter(|&p| self.packing.room(p, 1.001 * widest) > widest).collect()
    }

    /// The motifs of a hole's own layer that would reach into it, each slid `along` the layer to lie there.
    fn level_with(&self, hole: Point, room: f64, along: Vec2) -> Vec<Offer> {
        let Some(patch) = self.canvas.owner_at(hole) else { return Vec::new() };
        let (frame, elements) = (&self.example.frame, &self.example.elements);
        let there = frame.wrapped(hole - self.canvas.patches[patch].offset);
        let offer = |(element, motif): (usize, &Element)| {
            let way = frame.wrapped(frame.bounds.center() + (motif.centre - there)) - frame.bounds.center();
            let (across, reach) =
                (along.cross(way), 0.5 * (room + motif.shape.length * along.cross(motif.shape.axis()).abs()));
            let is_level = across.abs() < reach && way.length() < 2.0 * (motif.nearest + motif.shape.length);
            let at = hole + along.turn_90() * across;
            (is_level && motif.kind == Kind::Motif && self.is_wanted(motif, at)).then_some(Offer { element, at })
        };
        elements.iter().enumerate().filter_map(offer).collect()
    }

    /// Puts motifs of the classes that are short into the widest holes near these points, and gives those that are holes.
    pub(super) fn fill_holes(&mut self, near: &[Point], random: &mut Random) -> Vec<Point> {
        let [wide, widest] = self.canvas.source.room;
        let room = |packing: &Packing, p: Point| packing.room(p, 1.5 * widest);
        let mut holes: Vec<(f64, Point)> = near
            .par_iter()
            .with_min_len(512)
            .filter(|&&p| self.packing.room(p, 1.001 * wide) > wide && self.area.region.contains(p))
            .map(|&p| (room(&self.packing, p), p))
            .filter(|hole| hole.0 > wide)
            .collect();
        holes.sort_by(|a, b| b.0.total_cmp(&a.0));
        for &(before, at) in &holes {
            let now = room(&self.packing, at);
            if now < 0.8 * before {
                continue;
            }
            let is_short = |class: usize| {
                self.owed[class] > 0.02 * self.due[class]
                    || (now > 1.05 * widest && self.owed[class] > -0.05 * self.due[class])
                    || (now > 1.2 * widest && self.owed[class] > -0.3 * self.due[class])
            };
            if let Some(along) = self.packing.rail {
                let wanted: [bool; CLASSES] = std::array::from_fn(|class| self.owed[class] > 0.02 * self.due[class]);
                let mut offers = self.level_with(at, now, along);
                offers.retain(|offer| wanted[self.class[offer.element]]);
                offers.shuffle(random);
                offers.into_iter().take(8).any(|offer| self.try_add(offer, 0.3, 0.5, random));
                continue;
            }
            let classes: Vec<usize> =
                (0..CLASSES).rev().filter(|&class| !self.members[class].is_empty() && is_short(class)).collect();
            for class in classes.into_iter().flat_map(|class| [class; 5]) {
                let element = self.members[class][random.random_range(0..self.members[class].len())];
                let fits = self.example.elements[element].shape.width < 3.0 * now
                    && self.is_wanted(&self.example.elements[element], at);
                if fits && self.try_add(Offer { element, at }, 1.0, 0.8, random) {
                    break;
                }
            }
        }
        holes.into_iter().map(|hole| hole.1).collect()
    }
}
