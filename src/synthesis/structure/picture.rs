//! The hierarchy, drawn over its example (figures 2 and 4).

use super::hierarchy::{Hierarchy, Lead, extent};
use super::{alignment::SEGMENT, parts, settings::Settings};
use crate::analysis::Example;
use crate::geometry::union_of;
use crate::synthesis::overlay::{BLUE, GREEN, ORANGE, Overlay, PINK};
use kurbo::{BezPath, Circle, Line, Rect, Shape};

/// Adds the ribbons of each level.
pub fn overlay(example: &Example, overlay: &mut Overlay) {
    let Hierarchy { parts, leads } = Hierarchy::new(example, &Settings::default());
    if leads.is_empty() {
        overlay.words.push("No rows or long lines were found.".into());
        return;
    }
    let ribbons = |of: &dyn Fn(&Lead) -> Vec<Rect>| -> Vec<BezPath> {
        let across_window = |lead: &Lead, rect: Rect| {
            let [from, to] = lead.view.chord(rect.center().y);
            lead.view.to_page() * Rect::new(from.min(rect.x0), rect.y0, to.max(rect.x1), rect.y1).to_path(1.0)
        };
        leads.iter().flat_map(|lead| of(lead).into_iter().map(|rect| across_window(lead, rect))).collect()
    };
    overlay.lines("Lead directions", PINK, ribbons(&|lead| vec![union_of(lead.fibres().map(|fibre| fibre.bounds))]));
    overlay.tints("Groups of fibres", ORANGE, 0.2, ribbons(&|lead| lead.medians.iter().map(|m| extent(m)).collect()));
    overlay.lines("Fibres", GREEN, ribbons(&|lead| lead.fibres().map(|fibre| fibre.bounds).collect()));
    let areas = leads.iter().flat_map(|lead| {
        let instances = lead.fibres().flat_map(|fibre| &fibre.instances);
        instances.map(|instance| {
            lead.view.to_page() * instance.bounds().inflate(instance.room.x, instance.room.y).to_path(1.0)
        })
    });
    overlay.tints("Room to move", BLUE, 0.2, areas);
    overlay.lines("Points and segments", BLUE, parts.shapes.iter().map(support));
    let medians: usize = leads.iter().map(|lead| lead.medians.len()).sum();
    let fibres: usize = leads.iter().map(|lead| lead.fibres().count()).sum();
    overlay.words.push(format!("Lines that run on: {}. Shapes: {}.", parts.strands.len(), parts.shapes.len()));
    overlay.words.push(format!("Fibres: {fibres}. Groups: {medians}. Directions: {}.", leads.len()));
}

/// A shape's support segment, or its central point.
fn support(shape: &parts::Shape) -> BezPath {
    let (centre, shape) = (shape.element.centre, shape.element.shape);
    if shape.elongation() > SEGMENT {
        let half = shape.axis() * shape.length / 2.0;
        Line::new(centre - half, centre + half).to_path(1.0)
    } else {
        Circle::new(centre, 0.1 * shape.length).to_path(0.01 * shape.length)
    }
}
