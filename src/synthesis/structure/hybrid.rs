//! The layout of one example with the content of another (section 6.1).

use super::fibre::{Bead, Fibre};
use super::hierarchy::{Hierarchy, Lead, Median, extent};
use super::{Settings, alignment, parts::Shape};
use crate::analysis::Example;
use crate::analysis::{element::Element, element::Kind};
use crate::drawing::stroke::Stroke;
use crate::geometry::stats;
use crate::synthesis::Random;
use kurbo::{Affine, Vec2};
use rand::RngExt;

/// What is taken from the second example. Everything above that level comes from the first.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Level {
    /// Its small shapes, in the places of the first's.
    Shapes,
    /// Its lines and rows, grouped as the first's are.
    Fibres,
    /// Its groups of lines and rows, with the first's directions and gaps.
    Groups,
}

#[derive(Debug, Clone)]
pub struct Hybrid {
    donor: Example,
    level: Level,
}

impl Hybrid {
    /// The nearest level that the donor can give is used: one with no direction has only shapes, and one
    /// with only lines has none.
    pub fn new(donor: Example, level: Level, settings: &Settings) -> Self {
        let found = Hierarchy::new(&donor, settings);
        let level = match level {
            _ if found.leads.is_empty() => Level::Shapes,
            Level::Shapes if found.parts.shapes.is_empty() => Level::Fibres,
            _ => level,
        };
        Self { donor, level }
    }

    pub(super) fn keeps_lines(&self) -> bool {
        self.level == Level::Shapes
    }

    pub(super) fn cross(&self, layout: &mut Hierarchy, settings: &Settings, random: &mut Random) {
        let donor = Hierarchy::new(&self.donor, settings);
        let Some(given) = donor.leads.first().filter(|_| self.level != Level::Shapes) else {
            return swap_shapes(layout, &donor, random);
        };
        for lead in &mut layout.leads {
            // Each direction gets the donor's shapes turned its own way.
            let (first, turn) = (layout.parts.shapes.len(), Affine::rotate(lead.view.angle - given.view.angle));
            let turned = |shape: &Shape| Shape { element: changed(&shape.element, turn), single: false, ..*shape };
            layout.parts.shapes.extend(donor.parts.shapes.iter().map(turned));
            let mut given = given.clone();
            given.medians.iter_mut().flatten().flat_map(|fibre| &mut fibre.beads).for_each(|bead| bead.shape += first);
            let medians = if self.level == Level::Fibres {
                swap_fibres(lead, &given, random)
            } else {
                swap_medians(lead, &given)
            };
            *lead = Lead {
                medians,
                view: lead.view,
                clearance: lead.clearance.min(given.clearance).max(1e-3),
                in_step: false,
            };
        }
    }
}

fn changed(element: &Element, change: Affine) -> Element {
    let strokes: Vec<Stroke> = element.figure.strokes.iter().map(|stroke| stroke.transformed(change)).collect();
    Element { clearance: element.clearance, nearest: element.nearest, ..Element::new(&strokes, Kind::Motif) }
}

/// Each family of the layout's shapes is replaced by members of one of the donor's, shrunk if they would not fit.
fn swap_shapes(layout: &mut Hierarchy, donor: &Hierarchy, random: &mut Random) {
    let everyone = |shapes: &[Shape]| alignment::families(shapes, &(0..shapes.len()).collect::<Vec<_>>());
    let (own, given) = (everyone(&layout.parts.shapes), everyone(&donor.parts.shapes));
    let turn = layout.leads.first().zip(donor.leads.first()).map_or(0.0, |(a, b)| a.view.angle - b.view.angle);
    for (f, family) in own.iter().enumerate().filter(|_| !given.is_empty()) {
        let pool: Vec<usize> = given.iter().skip(f % given.len()).step_by(own.len()).flatten().copied().collect();
        let space = |&k: &usize| {
            layout.parts.shapes[k].element.shape.length + layout.parts.shapes[k].element.clearance.max(0.0)
        };
        let size = stats::median(pool.iter().map(|&k| donor.parts.shapes[k].element.shape.length));
        let change = Affine::rotate(turn) * Affine::scale((stats::median(family.iter().map(space)) / size).min(1.0));
        for &k in family {
            let (old, new) =
                (&mut layout.parts.shapes[k], &donor.parts.shapes[pool[random.random_range(0..pool.len())]]);
            let Element { centre, clearance, nearest, shape, .. } = old.element;
            let new = changed(&new.element, change);
            let clearance = if clearance > 0.0 {
                (clearance + shape.length - new.shape.length).clamp(0.1 * clearance, clearance)
            } else {
                clearance
            };
            old.element = Element { centre, clearance, nearest, ..new };
        }
    }
    for lead in &mut layout.leads {
        for bead in lead.medians.iter_mut().flatten().flat_map(|fibre| &mut fibre.beads) {
            bead.half = Bead::new(bead.shape, &layout.parts.shapes[bead.shape].element, &lead.view).half;
        }
    }
}

/// The donor's fibres that are long enough to copy.
fn is_long(width: f64, given: &Lead) -> bool {
    width >= 0.6 * given.fibres().map(|fibre| fibre.bounds.width()).fold(0.0, f64::max)
}

/// Each line becomes one of the donor's lines and each row one of its rows, if it has any.
fn swap_fibres(lead: &mut Lead, given: &Lead, random: &mut Random) -> Vec<Median> {
    let long: Vec<&Fibre> = given.fibres().filter(|fibre| is_long(fibre.bounds.width(), given)).collect();
    let middle = given.view.extent.center().x;
    let mut swap = |median: &Median| {
        let like: Vec<&Fibre> =
            long.iter().copied().filter(|new| new.line.is_some() == median[0].line.is_some()).collect();
        let pool = if like.is_empty() { &long } else { &like };
        // One fibre serves a whole group, so that its lines stay parallel.
        let new = pool[random.random_range(0..pool.len())];
        median.iter().map(|old| new.moved(Vec2::new(middle - new.bounds.center().x, old.height - new.height))).collect()
    };
    let medians = lead.medians.iter().map(&mut swap).collect();
    lead.view = lead.view.as_long_as(&given.view, 0.0);
    medians
}

/// The donor's medians in their own order, with the layout's gaps between them.
fn swap_medians(lead: &mut Lead, given: &Lead) -> Vec<Median> {
    let long: Vec<&Median> = given.medians.iter().filter(|median| is_long(extent(median).width(), given)).collect();
    let own: Vec<_> = lead.medians.iter().map(|median| extent(median)).collect();
    let (mut medians, mut top) = (Vec::new(), own[0].y0);
    for k in 0..if own.len() > 1 { own.len().max(long.len()) } else { 1 } {
        let (new, g) = (long[k % long.len()], k.saturating_sub(1) % (own.len() - 1).max(1));
        let (bounds, gap) = (extent(new), if k > 0 { (own[g + 1].y0 - own[g].y1).max(0.0) } else { 0.0 });
        medians.push(new.iter().map(|fibre| fibre.moved(Vec2::new(0.0, top + gap - bounds.y0))).collect());
        top += gap + bounds.height();
    }
    lead.view = lead.view.as_long_as(&given.view, top - own[own.len() - 1].y1);
    medians
}
