//! Which way a filled pattern runs.

use crate::action::{job::Job, values};
use crate::document::object::Object;
use crate::error::{Result, error};
use crate::geometry::directions::Directions;
use crate::geometry::{diagonal, polyline::Polyline, region::Region, stats};
use crate::synthesis::domain::Steering;
use kurbo::{Rect, Vec2};

#[derive(Debug, Clone, Copy, PartialEq, Eq, clap::ValueEnum)]
enum Follows {
    /// As the example was drawn.
    None,
    /// Along lines drawn over the target, selected too or named by --guides.
    Guides,
    /// Along the target's outline.
    Outline,
    /// Straight, at --angle.
    Angle,
}

#[derive(Debug, clap::Args)]
pub struct Flow {
    /// What the strokes turn to follow.
    #[arg(long, value_enum, default_value = "none", value_name = "COURSE")]
    flow: Follows,
    /// Degrees anticlockwise: from the horizontal for --flow angle, and otherwise from the flow.
    #[arg(long, default_value = "0", value_parser = values::between(-360.0, 360.0), value_name = "DEGREES")]
    angle: f64,
}

impl Flow {
    pub fn take_guides(&self, selected: &mut Vec<Object>) -> Vec<Object> {
        if self.flow == Follows::Guides { take_guides(selected) } else { Vec::new() }
    }

    /// The lines that the strokes follow over a target with this outline, if they follow any.
    pub fn lines(&self, job: &Job, outline: &Region) -> Result<Vec<Polyline>> {
        match self.flow {
            Follows::None | Follows::Angle => Ok(Vec::new()),
            Follows::Outline => Ok(outline.rings().to_vec()),
            Follows::Guides => guides(job),
        }
    }

    /// Whether the strokes follow lines that may bend.
    pub fn bends(&self) -> bool {
        matches!(self.flow, Follows::Guides | Follows::Outline)
    }

    /// The direction that strokes take if they follow no lines, given their own.
    pub fn straight(&self, own: Vec2) -> Directions {
        let from = if self.flow == Follows::Angle { 0.0 } else { own.angle() };
        Directions::straight(Vec2::from_angle(from - self.angle.to_radians()))
    }

    /// The course of the strokes along those `lines`, with a further `turn`.
    pub fn course<'l>(&self, lines: &'l [Polyline], turn: f64) -> Steering<'l> {
        let angle = turn - self.angle.to_radians();
        match self.flow {
            Follows::None => Steering::Turned(angle),
            Follows::Angle => Steering::Heading(angle),
            Follows::Outline | Follows::Guides => Steering::Along(lines, angle),
        }
    }
}

/// Takes the guides out of a selection: long open lines with no fill, over the largest object.
pub fn take_guides(selected: &mut Vec<Object>) -> Vec<Object> {
    let is_line = |object: &Object| {
        object.pictures.is_empty()
            && object.paths.len() < 40
            && object.paths.iter().all(|path| !path.is_filled() && path.lines().iter().all(|line| !line.closed))
    };
    let shapes: Vec<Rect> = selected.iter().filter(|object| !is_line(object)).map(Object::bounds).collect();
    let largest = stats::cheapest(shapes, |bounds| -bounds.area());
    let is_guide = |object: &mut Object| {
        let length = stats::median(object.lines().iter().map(Polyline::length));
        is_line(object)
            && largest.is_none_or(|shape| shape.contains(object.bounds().center()) && length > 0.12 * diagonal(shape))
    };
    selected.extract_if(.., is_guide).collect()
}

/// The lines of a job's guides, of which one at least has a length.
pub fn guides(job: &Job) -> Result<Vec<Polyline>> {
    let advice = "Draw open lines over the shape and select them as well (or name them with --guides)";
    Some(job.guides.iter().flat_map(Object::lines).collect::<Vec<_>>())
        .filter(|lines| lines.iter().any(|line| line.length() > 0.0))
        .ok_or_else(|| error!("There are no guides to follow. {advice}."))
}
