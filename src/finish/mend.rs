//! Restoring the example's spacing where separately drawn parts of a result meet.

use crate::example::element::{Element, Kind};
use crate::example::{Example, stroke::Figure};
use crate::geometry::{region::Region, stats};
use crate::synthesis::{area::Area, mark::Mark, packing::Packing};
use kurbo::{Affine, Point, Vec2};
use std::collections::HashMap;
use std::sync::Arc;

/// Motifs to be fitted together.
pub struct Parts<'p> {
    /// Those that should be drawn.
    pub own: Vec<Mark>,
    /// Those that lie just beyond the edge of their part, and may fill a hole.
    pub spare: Vec<Mark>,
    /// Lines to keep clear of.
    pub lines: &'p [Mark],
    /// Every motif also stands at these shifts, as it does round a tile.
    pub repeats: &'p [Vec2],
}

/// Slides motifs apart, leaves out those that still collide, and adds as many spares as there is room for.
pub fn mend(example: &Example, region: &Region, parts: &Parts) -> Vec<Mark> {
    let usual = |kind: Kind, of: fn(&Element) -> f64| stats::quantile(example.of_kind(kind).map(of), 0.3);
    let (clearance, nearest, grain) =
        (usual(Kind::Motif, |e| e.clearance), usual(Kind::Motif, |e| e.nearest), example.grain());
    let mut measured: HashMap<*const Figure, Element> = HashMap::new();
    let mut as_element = |mark: &Mark| {
        let own = measured
            .entry(Arc::as_ptr(&mark.figure))
            .or_insert_with(|| Element::new(&mark.figure.strokes, Kind::Motif));
        let body = own.body.transformed(mark.place.with_translation(Vec2::ZERO)).into();
        Element { centre: mark.place * own.centre, body, clearance, nearest, ..own.clone() }
    };
    let elements: Vec<Element> = parts.own.iter().chain(&parts.spare).map(&mut as_element).collect();
    let stretches = parts
        .lines
        .iter()
        .filter(|_| !elements.is_empty())
        .flat_map(Mark::strokes)
        .flat_map(|stroke| Element::stretches(&stroke, 4.0 * grain));
    let line_clearance = usual(Kind::Line, |e| e.clearance);
    let obstacles: Vec<Element> = stretches.map(|line| Element { clearance: line_clearance, ..line }).collect();

    let mut packing = Packing::new(example, &Area::open(region));
    obstacles.iter().for_each(|line| packing.add_obstacle(line));
    let mut marks = Vec::new();
    let near = region.bounds().inflate(nearest + grain, nearest + grain);
    for (k, (mark, element)) in parts.own.iter().chain(&parts.spare).zip(&elements).enumerate() {
        let is_spare = k >= parts.own.len();
        if marks.len() >= parts.own.len() || packing.is_taken(element, element.centre) {
            continue;
        }
        let (at, strain): (Point, f64) =
            packing.settle(element, element.centre, 0.7 * (clearance.clamp(0.0, grain) + 0.5 * element.shape.width));
        if strain < if is_spare { 0.3 } else { 0.6 } {
            let places = std::iter::once(at).chain(
                parts
                    .repeats
                    .iter()
                    .map(|&shift| at + shift)
                    .filter(|&p| near.overlaps(element.body.bounds + p.to_vec2())),
            );
            places.for_each(|place| _ = packing.add(element, place, 0));
            marks.push(mark.clone().transformed(Affine::translate(at - element.centre)));
        }
    }
    marks
}
