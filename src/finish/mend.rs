//! Restoring the example's spacing where separately drawn parts of a result meet.

use crate::analysis::Example;
use crate::analysis::{element::Element, element::Kind};
use crate::drawing::mark::Mark;
use crate::drawing::stroke::Figure;
use crate::geometry::{grid::PointIndex, oriented_box::OrientedBox, region::Region, stats};
use crate::synthesis::{area::Area, packing::Item, packing::Packing};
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
    /// Motifs up to this length are tucked inside the region.
    pub whole_up_to: f64,
}

/// Slides motifs apart, leaves out those that still collide, and adds as many spares as there is room for.
pub fn mend(example: &Example, region: &Region, parts: &Parts) -> Vec<Mark> {
    let usual = |kind: Kind, of: fn(&Element) -> f64| stats::quantile(example.of_kind(kind).map(of), 0.3);
    let (clearance, nearest, grain) =
        (usual(Kind::Motif, |e| e.clearance), usual(Kind::Motif, |e| e.nearest), example.grain());
    let (flank, peer) = (usual(Kind::Motif, |e| e.flank), usual(Kind::Motif, |e| e.peer));
    let mut measured: HashMap<*const Figure, Element> = HashMap::new();
    let mut as_element = |mark: &Mark| {
        let own = measured
            .entry(Arc::as_ptr(&mark.figure))
            .or_insert_with(|| Element::new(&mark.figure.strokes, Kind::Motif));
        let [a, b, ..] = mark.place.as_coeffs();
        let shape = OrientedBox { angle: own.shape.angle + b.atan2(a), ..own.shape };
        let body = own.body.transformed(mark.place.with_translation(Vec2::ZERO)).into();
        Element { centre: mark.place * own.centre, body, shape, clearance, nearest, flank, peer, ..own.clone() }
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

    let mut packing = Packing::new(example, &Area { whole_up_to: parts.whole_up_to, ..Area::open(region) });
    packing.repeats = parts.repeats.to_vec();
    obstacles.iter().for_each(|line| packing.add_obstacle(line));
    let (mut placed, mut strained, mut refused) = (Vec::new(), Vec::new(), Vec::new());
    let mut try_add = |k: usize, at: Point, limit: f64| {
        let element = &elements[k];
        let reach = 0.7 * (clearance.clamp(0.0, grain) + 0.5 * element.shape.width);
        let (at, strain) =
            if packing.is_taken(element, at) { (at, f64::INFINITY) } else { packing.settle(element, at, reach) };
        if placed.len() < parts.own.len() && strain < limit && !packing.sticks_out(element, at) {
            placed.push(packing.add(element, at, k));
            strained.extend(placed.last().copied().filter(|_| strain > 0.1));
            return true;
        }
        false
    };
    for (k, element) in elements.iter().enumerate() {
        let is_spare = k >= parts.own.len();
        if !try_add(k, element.centre, if is_spare { 0.5 } else { 0.9 })
            && (is_spare || region.contains(element.centre))
        {
            refused.push(k);
        }
    }
    // Where a motif did not fit, the shortest of those that lie near it, and so the same way, may.
    let centres = PointIndex::new(elements.iter().map(|element| element.centre).collect());
    for k in refused {
        let (at, length) = (elements[k].centre, elements[k].shape.length);
        let shortest = stats::cheapest(centres.nearest(at, 7), |&j| elements[j].shape.length).unwrap_or(k);
        let turned = elements[k].body.bones.first().map_or(Vec2::ZERO, |bone| bone.line.p0.to_vec2());
        let _ = [0.0, 0.6, -0.6]
            .into_iter()
            .any(|slide| length > elements[shortest].shape.length && try_add(shortest, at + turned * slide, 0.6));
    }
    packing.relax(strained, 6, 0.6);
    let mut kept: Vec<&Item> = placed.iter().map(|&item| &packing.items[item]).filter(|item| item.present).collect();
    kept.sort_by_key(|item| item.layer);
    let source = |k: usize| parts.own.get(k).unwrap_or_else(|| &parts.spare[k - parts.own.len()]);
    kept.into_iter()
        .map(|item| source(item.layer).clone().transformed(Affine::translate(item.at - item.element.centre)))
        .collect()
}
