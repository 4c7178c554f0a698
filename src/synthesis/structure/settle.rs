//! Placing bounded shapes within their displacement areas, clear of all else (section 5, "Avoiding residual overlaps").

use super::draft::{Draft, Spot};
use super::{parts::Shape, settings::Settings};
use crate::analysis::element::Element;
use crate::drawing::mark::Mark;
use crate::drawing::stroke::Stroke;
use crate::geometry::{body::Body, grid::OpenGrid, polyline::flatten, stats};
use crate::synthesis::{Random, area::Area, variants::Variants};
use kurbo::{Affine, Vec2};
use rand::RngExt;

/// How often a shape is moved before it is left out.
const TRIES: usize = 10;
/// The share of its own clearance in the example that a shape keeps. A guess.
const CLEARANCE: f64 = 0.4;
/// The share by which each try asks for less of that, and moves further. More leaves fewer out, and crowds them.
const EASING: f64 = 0.07;
const SHOVING: f64 = 0.2;

/// Ink that is already down.
struct Occupancy {
    grid: OpenGrid,
    /// Each body, and whether it is part of a line.
    bodies: Vec<(Body, bool)>,
}

impl Occupancy {
    fn add(&mut self, body: Body, is_line: bool) {
        self.grid.insert(body.bounds, self.bodies.len());
        self.bodies.push((body, is_line));
    }

    fn add_line(&mut self, stroke: &Stroke, size: f64) {
        for line in flatten(&stroke.path, 0.02 * size) {
            for part in line.subdivided(size).stretches(4) {
                self.add(Body::new(&[part], stroke.width() / 2.0, false), true);
            }
        }
    }

    /// The move that takes a body clear of the nearest thing within `gap` of it; `None` if there is none.
    fn escape(&self, body: &Body, at: Vec2, gap: f64, minds: impl Fn(bool) -> bool) -> Option<Vec2> {
        let near = self.grid.distinct_near(body.bounds.inflate(gap, gap) + at).into_iter().map(|k| &self.bodies[k]);
        let gaps = near.filter(|(_, is_line)| minds(*is_line)).filter_map(|(other, _)| other.gap(body, at, gap));
        stats::cheapest(gaps, |found| found.distance).map(|found| found.away * (1.2 * gap - found.distance))
    }
}

/// The marks for a draft's shapes. One that finds no room near its spot is left out.
pub fn settle(draft: &Draft, shapes: &[Shape], area: &Area, settings: &Settings, random: &mut Random) -> Vec<Mark> {
    if draft.shapes.is_empty() {
        return Vec::new();
    }
    let elements: Vec<Element> = shapes.iter().map(|shape| shape.element.clone()).collect();
    let variants = Variants::new(&elements, settings.variation, random);
    let bounds = area.region.bounds();
    let size = stats::median(elements.iter().map(|e| e.shape.length))
        .max((bounds.area() / draft.shapes.len() as f64).sqrt() / 2.0);
    let mut occupancy =
        Occupancy { grid: OpenGrid::new(bounds.inflate(2.0 * size, 2.0 * size), 2.0 * size), bodies: Vec::new() };
    draft.lines.iter().for_each(|line| occupancy.add_line(line, size));
    for element in area.taken.iter().flat_map(|taken| &taken.elements) {
        occupancy.add(
            element.body.transformed(element.place()),
            element.shape.length > 0.5 * bounds.width().min(8.0 * size),
        );
    }
    let place = |spot: &Spot| {
        let Shape { element: own, grip, .. } = &shapes[spot.shape];
        if !area.region.reaches(spot.at, own.radius()) {
            return None;
        }
        let element = if grip.is_some() { own } else { variants.pick(spot.shape, random) };
        let turned = (spot.turn != Affine::IDENTITY).then(|| element.body.transformed(spot.turn));
        let body = turned.as_ref().unwrap_or(&element.body);
        // What touched something in the example may do so again, but shapes on a line still avoid each other.
        let minds = |is_line: bool| {
            if is_line { grip.is_none() && !settings.crossings } else { own.clearance > 0.0 || grip.is_some() }
        };
        let gap = (CLEARANCE * own.clearance).clamp(1e-6, 0.5 * size);
        let mut wander = || spot.room.iter().fold(Vec2::ZERO, |sum, &side| sum + side * random.random_range(-1.0..1.0));
        let mut at = spot.at + wander() * settings.variation;
        for attempt in 0..if grip.is_some() { 1 } else { TRIES } {
            let eased = gap * (1.0 - EASING * attempt as f64);
            if grip.is_none() && area.taken.is_some_and(|taken| taken.frame.stated && taken.frame.region.contains(at)) {
                // The example's own frame is full already.
                at = spot.at + wander() * (attempt as f64 / TRIES as f64);
                continue;
            }
            let Some(step) = occupancy.escape(body, at.to_vec2(), eased, minds) else {
                let place = Affine::translate(at.to_vec2());
                occupancy.add(body.transformed(place), false);
                return Some(Mark::new(element.figure.clone(), place * spot.turn));
            };
            at += step * (1.0 + SHOVING * attempt as f64);
            if at.distance(spot.at) > size + own.radius() {
                at = spot.at + wander();
            }
        }
        None
    };
    draft.shapes.iter().filter_map(place).collect()
}
