//! Placing the motifs of each patch whole, then mending the seams between them.

mod evening;
mod mending;

use super::canvas::Canvas;
use crate::analysis::Example;
use crate::analysis::{element::Element, element::Kind};
use crate::geometry::{grid::PointIndex, stats};
use crate::synthesis::{Random, area::Area, packing::Packing, seeds, variants::Variants};
use kurbo::Point;
use rand::RngExt;
use rayon::prelude::*;

/// A motif where a patch would put it.
#[derive(Clone, Copy)]
struct Offer {
    element: usize,
    at: Point,
}

/// Strain that easing the neighbours will relieve, and strain that may be left at the end.
const RELIEVABLE: f64 = 0.95;
const TOLERATED: f64 = 0.38;
/// Motifs are sorted by size into this many classes, each of which keeps its share.
const CLASSES: usize = 4;

pub struct Placer<'p> {
    example: &'p Example,
    canvas: &'p Canvas<'p>,
    area: &'p Area<'p>,
    variants: &'p Variants<'p>,
    packing: Packing<'p>,
    class: Vec<usize>,
    members: [Vec<usize>; CLASSES],
    /// For each class: how many more motifs the area should have, and how many in all.
    owed: [f64; CLASSES],
    due: [f64; CLASSES],
    /// Which classes [crowd](Self::crowds) the example.
    crowding: [bool; CLASSES],
    strained: Vec<usize>,
    /// Where motifs were taken out again.
    vacated: Vec<Point>,
}

impl<'p> Placer<'p> {
    pub fn new(example: &'p Example, canvas: &'p Canvas, area: &'p Area, variants: &'p Variants) -> Self {
        let sizes = || example.of_kind(Kind::Motif).map(|motif| motif.shape.length.ln());
        let (small, large) = (stats::quantile(sizes(), 0.02), stats::quantile(sizes(), 0.98));
        let class: Vec<usize> = example
            .elements
            .iter()
            .map(|e| {
                (CLASSES - 1).saturating_sub(
                    ((large - e.shape.length.ln()) / (large - small).max(1.6) * CLASSES as f64) as usize,
                )
            })
            .collect();
        let open = area.taken.map_or(area.region.clone(), |taken| area.region.minus(&taken.frame.region));
        let ink = |kind: Kind| {
            example
                .of_kind(kind)
                .filter(|e| !example.frame.stated || example.frame.region.contains(e.centre))
                .map(|e| e.ink_area)
                .sum::<f64>()
        };
        let copies = (1.0 + ink(Kind::Fragment) / ink(Kind::Motif).max(1e-12)) / example.frame.area();
        let mut due = [0.0; CLASSES];
        for (k, element) in example.elements.iter().enumerate().filter(|(_, e)| {
            e.kind == Kind::Motif && (!example.frame.stated || example.frame.region.contains(e.centre))
        }) {
            let rim = if area.keeps_whole(element) {
                area.region.perimeter() * (element.shape.length + element.shape.width) / 4.0
            } else {
                0.0
            };
            due[class[k]] += copies * (open.area() - 0.8 * rim).max(0.5 * open.area());
        }
        let mut members: [Vec<usize>; CLASSES] = Default::default();
        (0..class.len()).filter(|&k| example.elements[k].kind == Kind::Motif).for_each(|k| members[class[k]].push(k));
        Self {
            example,
            canvas,
            area,
            variants,
            packing: Packing::new(example, area),
            class,
            members,
            owed: due,
            due,
            crowding: [false; CLASSES],
            strained: Vec::new(),
            vacated: Vec::new(),
        }
    }

    /// Lines that motifs must keep clear of, as far as they do in the example.
    pub fn avoid(&mut self, lines: &'p [Element]) {
        lines.iter().for_each(|line| self.packing.add_obstacle(line));
    }

    /// The direction of the example's layers, if it has any. Motifs then stay in their own.
    pub fn keep_to(&mut self, layers: Option<kurbo::Vec2>) {
        self.packing.rail = layers;
    }

    pub fn place(mut self, random: &mut Random) -> Packing<'p> {
        self.crowding = std::array::from_fn(|class| self.crowds(class));
        let (own, spare) = self.offers();
        let mut refused = Vec::new();
        let smallest = self.due.iter().position(|&due| due > 0.0).unwrap_or(0);
        let among_lines = self.example.ink_area(Kind::Line) > 4.0 * self.example.ink_area(Kind::Motif);
        let is_free = !self.example.has(Kind::Line);
        let is_long = stats::median(self.example.of_kind(Kind::Motif).map(|motif| motif.shape.length))
            > 2.5 * self.canvas.source.grain;
        // Large motifs go first, since small ones are easier to find room for.
        for class in (0..CLASSES).rev() {
            if self.packing.rail.is_none() && self.is_sparse_and_even(class) {
                refused.extend(self.spread(class, random));
                continue;
            }
            let of_class = |offers: &[Offer]| {
                offers.iter().copied().filter(|offer| self.class[offer.element] == class).collect::<Vec<_>>()
            };
            let (mut own, spare) = (of_class(&own), of_class(&spare));
            // Large motifs that are few have their own places among the small ones, and are not moved off them.
            let (slide, limit) =
                if class > smallest && !self.crowding[class] { (0.0, TOLERATED) } else { (0.6, RELIEVABLE) };
            own.retain(|&offer| !self.try_add(offer, slide, limit, random));
            self.thin();
            self.relax();
            self.add_spares(&spare, random);
            if !among_lines
                && self.packing.rail.is_none()
                && self.crowding[class]
                && (class > smallest || is_long || self.example.elements.len() < 4 * super::FEWEST)
            {
                self.substitute(class, &[&own[..], &spare[..]].concat(), random);
            }
            if class > smallest && self.crowding[class] && is_free {
                self.even_out(class);
            }
            // A large motif leaves a hole that small ones must fill all over.
            let hole = |offer: &Offer| {
                let (at, shape) = (offer.at, self.example.elements[offer.element].shape);
                let corners = shape.outline().points.into_iter().filter(move |_| class > smallest);
                corners.map(move |corner| at + corner.to_vec2() * 0.6).chain([at])
            };
            refused.extend(own.iter().flat_map(hole));
        }
        refused.par_extend(
            (0..self.canvas.patches.len())
                .into_par_iter()
                .flat_map_iter(|patch| self.canvas.seam(patch).into_iter().step_by(2)),
        );
        for round in 0..if among_lines { 0 } else { 3 } {
            if round == 1 {
                refused.extend(self.wide_holes());
            }
            refused.append(&mut self.vacated);
            refused = self.fill_holes(&refused, random);
            self.relax();
        }
        if is_free {
            self.even_out(0);
        }
        // Holes that nothing fitted into are closed by their neighbours. Those at the edge are not holes.
        let widest = self.canvas.source.room[1];
        refused.append(&mut self.vacated);
        refused.retain(|&hole| !among_lines && self.area.region.depth(hole, 2.0 * widest) > 1.5 * widest);
        for _ in 0..2 {
            self.strained = refused.iter().flat_map(|&hole| self.packing.close_in(hole, widest)).collect();
            self.packing.relax(std::mem::take(&mut self.strained), 16, 0.7);
        }
        self.packing
    }

    /// The motifs whose centre their patch shows, and those that lie just beyond its seam.
    fn offers(&self) -> (Vec<Offer>, Vec<Offer>) {
        let (canvas, elements) = (self.canvas, &self.example.elements);
        let centres = PointIndex::new(elements.iter().map(|element| element.centre).collect());
        let (mut own, mut spare) = (Vec::new(), Vec::new());
        for (number, patch) in canvas.patches.iter().enumerate().filter(|(_, patch)| !patch.fixed) {
            for shift in patch.copies(canvas.source, patch.window) {
                for element in centres
                    .within(patch.window.center() - shift, 0.75 * patch.window.size().max_side())
                    .filter(|&k| elements[k].kind == Kind::Motif)
                {
                    let (at, reach) = (
                        elements[element].centre + shift,
                        0.3 * elements[element].nearest.min(2.0 * canvas.source.grain),
                    );
                    let is_own = |p: Point| canvas.owner_at(p) == Some(number);
                    if !patch.window.contains(at) || !self.is_wanted(&elements[element], at) {
                        continue;
                    } else if is_own(at) {
                        own.push(Offer { element, at });
                    } else if [(reach, 0.0), (-reach, 0.0), (0.0, reach), (0.0, -reach)]
                        .iter()
                        .any(|&step| is_own(at + step))
                    {
                        spare.push(Offer { element, at });
                    }
                }
            }
        }
        (own, spare)
    }

    fn is_wanted(&self, element: &Element, at: Point) -> bool {
        let on_example = self.area.taken.is_some_and(|taken| taken.frame.region.contains(at));
        !on_example
            && if self.area.keeps_whole(element) {
                self.area.region.contains(at)
            } else {
                self.area.region.reaches(at, element.radius())
            }
    }

    /// Adds a motif if it finds a place, within `slide` of the usual gap and breadth, where the strain is under `limit`.
    fn try_add(&mut self, offer: Offer, slide: f64, limit: f64, random: &mut Random) -> bool {
        let plain = &self.example.elements[offer.element];
        if self.packing.is_taken(plain, offer.at) {
            return false;
        }
        let reach =
            slide * (plain.clearance.max(plain.flank).clamp(0.0, self.canvas.source.grain) + 0.5 * plain.shape.width);
        let varied = self.variants.pick(offer.element, random);
        // A variant is used only where it fits as it is, so that it disturbs nothing.
        let fits = !std::ptr::eq(varied, plain) && self.packing.settle(varied, offer.at, 0.0).1 < 0.15;
        let (element, (at, strain)) =
            if fits { (varied, (offer.at, 0.0)) } else { (plain, self.find_place(plain, offer.at, reach, limit)) };
        if strain >= limit || self.packing.sticks_out(element, at) {
            return false;
        }
        let item = self.packing.add(element, at, offer.element);
        self.strained.extend((strain > 0.1).then_some(item));
        self.owed[self.class[offer.element]] -= f64::from(self.area.region.contains(at));
        true
    }

    /// Where a motif settles, and its strain there. A long one that does not fit may also slide along itself.
    fn find_place(&self, element: &Element, at: Point, reach: f64, limit: f64) -> (Point, f64) {
        let slides = [0.0, 0.15, -0.15, 0.3, -0.3]
            .into_iter()
            .take(if element.shape.elongation() > 0.7 && reach > 0.0 && self.packing.rail.is_none() { 5 } else { 1 });
        let mut places = slides.map(|share| {
            self.packing.settle(element, at + element.shape.axis() * (share * element.shape.length), reach)
        });
        places.find(|place| place.1 < limit).unwrap_or((at, f64::INFINITY))
    }

    /// Whether a class takes up enough of the example for any free place to be one of its own.
    fn crowds(&self, class: usize) -> bool {
        let room = |k: &usize| {
            let element = &self.example.elements[*k];
            let shape =
                element.shape.padded(element.clearance.max(element.flank).clamp(0.0, self.canvas.source.grain) / 2.0);
            shape.length * shape.width
        };
        self.members[class].iter().map(room).sum::<f64>() > 0.2 * self.example.frame.area()
    }

    /// Whether a class is a few large motifs, evenly spread among much smaller ones. Patches would clump those.
    fn is_sparse_and_even(&self, class: usize) -> bool {
        let (members, elements) = (&self.members[class], &self.example.elements);
        let shifts = self.example.frame.shifts();
        let apart = |k: usize| {
            members
                .iter()
                .filter(|&&j| j != k)
                .flat_map(|&j| {
                    shifts.iter().map(move |&shift| (elements[j].centre + shift).distance(elements[k].centre))
                })
                .fold(f64::MAX, f64::min)
        };
        let spacing = (self.example.frame.area() / members.len() as f64).sqrt();
        let is_alone = !self.example.has(Kind::Line)
            && (0..CLASSES).all(|other| other == class || other + 1 < class || self.members[other].is_empty());
        (4..=super::FEWEST).contains(&members.len())
            && self.members[..class].iter().any(|smaller| !smaller.is_empty())
            && is_alone
            && stats::mean(members.iter().map(|&k| apart(k))) > 0.75 * spacing
    }

    /// Spreads a class evenly over the area, whatever the patches offered.
    fn spread(&mut self, class: usize, random: &mut Random) -> Vec<Point> {
        let open =
            self.area.taken.map_or(self.area.region.clone(), |taken| self.area.region.minus(&taken.frame.region));
        let first = &self.example.elements[self.members[class][0]];
        let region = if self.area.keeps_whole(first) { open.clone() } else { open.grown(first.radius()) };
        let mut deck: Vec<usize> = Vec::new();
        for at in seeds::spread(&region, (open.area() / self.due[class]).sqrt(), random) {
            if deck.is_empty() {
                deck.clone_from(&self.members[class]);
            }
            let element = deck.swap_remove(random.random_range(0..deck.len()));
            self.strained.push(self.packing.add(self.variants.pick(element, random), at, element));
            self.owed[class] -= 1.0;
        }
        self.relax();
        // The patches' small motifs leave room for large ones that are no longer there.
        seeds::spread(&open, 0.8 * self.canvas.source.grain.max(self.canvas.source.room[0]), random)
    }

    fn relax(&mut self) {
        for item in self.packing.relax(std::mem::take(&mut self.strained), 12, TOLERATED) {
            self.owed[self.class[item.layer]] += f64::from(self.area.region.contains(item.at));
            self.vacated.push(item.at);
        }
    }
}
