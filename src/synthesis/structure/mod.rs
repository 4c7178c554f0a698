//! Patterns with direction: rows of shapes, and lines that run on.
//!
//! Olivier, Memari and Cani 2022, "Structured Shape-Patterns from a Sketch: A Multi-Scale Approach".
//! Below a lead direction everything lies in that direction's own space: x along it, y across it.

mod alignment;
mod bend;
mod corners;
mod draft;
mod fibre;
mod graft;
mod hierarchy;
mod hybrid;
mod lanes;
mod parts;
mod picture;
mod profile;
mod ribbon;
mod route;
mod section;
mod settings;
mod settle;
mod splice;
mod succession;
mod tile;
mod torus;
mod window;

use super::{Random, area::Area};
use crate::analysis::{Example, element::Kind};
use crate::drawing::mark::Mark;
pub use corners::crookedness;
use draft::Draft;
use hierarchy::{Hierarchy, Lead};
use parts::Parts;
pub use picture::overlay;
use rand::RngExt;
use rayon::prelude::*;
pub use settings::{Grouping, Hybrid, Level, RunOn, Settings};

/// Lines are drawn over the rectangle round a region. Past this many path segments, that is too wasteful.
const MOST_SEGMENTS: f64 = 4e7;

/// Whether an example is long lines with joints between them.
pub fn is_wall(example: &Example) -> bool {
    example.has(Kind::Line) && example.has(Kind::Motif) && Parts::new(example, &Settings::default()).as_wall().is_some()
}

/// Marks that cover the area; `None` if the example has no direction.
pub fn fill(example: &Example, area: &Area, settings: &Settings, random: &mut Random) -> Option<Vec<Mark>> {
    let segments: usize = example.elements.iter().map(|element| element.figure.segments() + 4).sum();
    let reach = area.region.bounds().size().to_vec2().hypot2();
    if reach / example.frame.area() * segments as f64
        > MOST_SEGMENTS.max(200.0 * area.region.area() / example.frame.area() * segments as f64)
    {
        return None;
    }
    let mut parts = Parts::new(example, settings);
    let wall = parts.as_wall().filter(|_| settings.hybrid.is_none() && settings.attach);
    if wall.is_some() {
        parts.shapes.clear();
    }
    let mut hierarchy = Hierarchy::of_parts(parts);
    if let Some(hybrid) = &settings.hybrid {
        hybrid::cross(hybrid, &mut hierarchy, settings, random);
    }
    let keeps_lines = settings.hybrid.as_ref().is_none_or(|hybrid| hybrid.level == Level::Shapes);
    let carries_on = area.carries_on(example) && keeps_lines;
    let mut draft = Draft::default();
    let is_plain = settings.hybrid.is_none() && settings.run_on == RunOn::Auto && wall.is_none();
    let is_tile = is_plain && torus::unrolls(example) && !hierarchy.comes_apart();
    if is_tile && (!hierarchy.leads.is_empty() || alignment::has_grain(&hierarchy.parts.shapes)) {
        hierarchy.parts.shapes = tile::draw(example, area, settings, random, &mut draft);
    } else if hierarchy.leads.is_empty() {
        return None;
    } else {
        let seed: u64 = random.random();
        let draw = |(k, lead): (usize, &Lead)| {
            let random = &mut super::random(seed, k as u64);
            lanes::draw(lead, &hierarchy.parts, (area.region, carries_on), settings, random)
        };
        let drafts: Vec<Draft> = hierarchy.leads.par_iter().enumerate().map(draw).collect();
        drafts.into_iter().for_each(|drawn| draft.append(drawn));
    }
    let bricks = wall.map(|wall| {
        let own = hierarchy.parts.strands.iter().filter(|_| carries_on).map(|strand| strand.stroke.clone());
        wall.lay(&draft.lines.iter().cloned().chain(own).collect::<Vec<_>>(), area, carries_on, random)
    });
    if let Some(taken) = area.taken.filter(|_| is_tile || !carries_on) {
        let frame = &taken.frame.region;
        draft.lines = draft.lines.iter().flat_map(|line| line.cut(frame, false)).collect();
        draft.shapes.retain(|spot| !frame.contains(spot.at));
    } else if carries_on && example.frame.stated {
        draft.shapes.retain(|spot| !example.frame.region.contains(spot.at));
        // A clip may hide the ends of the example's own lines, and the new lines start from those ends.
        let frame = example.frame.region.grown(example.spacing() * 1e-3);
        let overshoots = hierarchy.parts.strands.iter().flat_map(|strand| strand.stroke.cut(&frame, false));
        draft.lines.extend(overshoots.filter(|end| end.bounds().size().max_side() > 2.0 * end.width()));
    }
    let shapes = bricks.unwrap_or_else(|| settle::settle(&draft, &hierarchy.parts.shapes, area, settings, random));
    let lines = draft.lines.into_iter().map(Mark::line);
    Some(if hierarchy.parts.lines_on_top {
        shapes.into_iter().chain(lines).collect()
    } else {
        lines.chain(shapes).collect()
    })
}

#[cfg(test)]
mod tests;
