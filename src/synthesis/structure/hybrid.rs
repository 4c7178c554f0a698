//! The layout of one example with the content of another (section 6.1).

use super::fibre::{Fibre, Instance};
use super::hierarchy::{Hierarchy, Lead, Median, extent};
use super::settings::{Hybrid, Level, Settings};
use super::{alignment, parts::Shape};
use crate::analysis::Example;
use crate::analysis::{element::Element, element::Kind};
use crate::drawing::stroke::Stroke;
use crate::geometry::stats;
use crate::synthesis::Random;
use kurbo::{Affine, Size, Vec2};
use rand::RngExt;

/// The share of the paper round one of the layout's shapes that a larger one of the donor's may take.
const ENCROACHMENT: f64 = 0.5;
/// The paper that a borrowed shape keeps round it, at least, as a share of its width.
const LEAST_CLEARANCE: f64 = 0.5;
/// The share of the donor's longest fibre that one must have to be copied. Shorter ones would repeat too soon.
const LONG: f64 = 0.6;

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
}

/// Replaces one level of a layout's hierarchy with the donor's.
///
/// The directions of the two are paired in order of strength. Where the donor has more, the rest are added as they
/// are, at their own angles to its first.
pub fn cross(hybrid: &Hybrid, layout: &mut Hierarchy, settings: &Settings, random: &mut Random) {
    let donor = Hierarchy::new(&hybrid.donor, settings);
    if hybrid.level == Level::Shapes || layout.leads.is_empty() {
        return swap_shapes(layout, &donor, random);
    }
    let main_turn = layout.leads[0].view.angle - donor.leads[0].view.angle;
    for k in 0..layout.leads.len().max(donor.leads.len()) {
        let mut given = donor.leads[k % donor.leads.len()].clone();
        let turn = layout.leads.get(k).map_or(main_turn, |lead| lead.view.angle - given.view.angle);
        // Each direction gets the donor's shapes turned its own way.
        let first = layout.parts.shapes.len();
        let turned =
            |shape: &Shape| Shape { element: changed(&shape.element, Affine::rotate(turn)), single: false, ..*shape };
        layout.parts.shapes.extend(donor.parts.shapes.iter().map(turned));
        given
            .medians
            .iter_mut()
            .flatten()
            .flat_map(|fibre| &mut fibre.instances)
            .for_each(|instance| instance.shape += first);
        let Some(lead) = layout.leads.get_mut(k) else {
            layout.leads.push(Lead { view: given.view.turned(turn), ..given });
            continue;
        };
        let medians =
            if hybrid.level == Level::Fibres { swap_fibres(lead, &given, random) } else { swap_medians(lead, &given) };
        *lead =
            Lead { medians, view: lead.view, clearance: lead.clearance.min(given.clearance).max(1e-3), in_step: false };
    }
}

/// The angle of the direction that each shape belongs to, if there are any.
fn headings(hierarchy: &Hierarchy) -> Vec<Option<f64>> {
    let mut headings = vec![None; hierarchy.parts.shapes.len()];
    for lead in &hierarchy.leads {
        lead.fibres()
            .flat_map(|fibre| &fibre.instances)
            .for_each(|instance| headings[instance.shape] = Some(lead.view.angle));
    }
    headings
}

/// An element's extent along a direction and across it.
fn extent_along(element: &Element, angle: f64) -> Size {
    element.body.transformed(Affine::rotate(-angle)).bounds.size()
}

fn changed(element: &Element, change: Affine) -> Element {
    let strokes: Vec<Stroke> = element.figure.strokes.iter().map(|stroke| stroke.transformed(change)).collect();
    Element::new(&strokes, Kind::Motif).spaced_as(element)
}

/// Each family of the layout's shapes is replaced by members of one of the donor's, shrunk if they would not fit.
fn swap_shapes(layout: &mut Hierarchy, donor: &Hierarchy, random: &mut Random) {
    let everyone = |shapes: &[Shape]| alignment::families(shapes, &(0..shapes.len()).collect::<Vec<_>>());
    let (own, given) = (everyone(&layout.parts.shapes), everyone(&donor.parts.shapes));
    let [own_headings, given_headings] = [&*layout, donor].map(headings);
    for (f, family) in own.iter().enumerate().filter(|_| !given.is_empty()) {
        let pool: Vec<usize> = given.iter().skip(f % given.len()).step_by(own.len()).flatten().copied().collect();
        let gap = stats::median(family.iter().map(|&k| layout.parts.shapes[k].element.clearance.max(0.0)));
        let extents =
            family.iter().map(|&k| extent_along(&layout.parts.shapes[k].element, own_headings[k].unwrap_or(0.0)));
        let room = usual_size(extents.collect()) + Size::new(gap, gap) * (2.0 * ENCROACHMENT);
        for &k in family {
            let new = pool[random.random_range(0..pool.len())];
            // Each shape lies along its new row as it lay along its own.
            let (heading, new_heading) = (own_headings[k].unwrap_or(0.0), given_headings[new]);
            let turn = Affine::rotate(new_heading.map_or(0.0, |own| heading - own));
            let (old, new) = (&mut layout.parts.shapes[k], changed(&donor.parts.shapes[new].element, turn));
            let size = extent_along(&new, heading);
            let across = if old.grip.is_some() { room.width.max(room.height) } else { room.height };
            let new = changed(&new, Affine::scale((room.width / size.width).min(across / size.height).min(1.0)));
            let Element { centre, clearance, nearest, .. } = old.element;
            // Shapes that overlapped each other may do so again.
            let clearance = if clearance > 0.0 { clearance.max(LEAST_CLEARANCE * new.shape.width) } else { clearance };
            // A borrowed shape does not fit the lines that hemmed the old one in, so it is placed and not woven.
            (old.element, old.snug) = (Element { centre, clearance, nearest, ..new }, false);
        }
    }
    for lead in &mut layout.leads {
        for instance in lead.medians.iter_mut().flatten().flat_map(|fibre| &mut fibre.instances) {
            instance.half =
                Instance::new(instance.shape, &layout.parts.shapes[instance.shape].element, &lead.view).half;
        }
    }
}

fn usual_size(sizes: Vec<Size>) -> Size {
    Size::new(stats::median(sizes.iter().map(|size| size.width)), stats::median(sizes.iter().map(|size| size.height)))
}

/// The donor's fibres that are long enough to copy.
fn is_long(width: f64, given: &Lead) -> bool {
    width >= LONG * given.fibres().map(|fibre| fibre.bounds.width()).fold(0.0, f64::max)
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
