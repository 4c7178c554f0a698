//! Which way a filled pattern runs.

use crate::action::{job::Job, values};
use crate::analysis::Example;
use crate::document::object::Object;
use crate::drawing::mark::Mark;
use crate::error::{Result, error};
use crate::finish::flow;
use crate::geometry::{diagonal, directions::Directions, polyline::Polyline, region::Region, stats};
use crate::synthesis::area::Area;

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
    /// Whether the pattern lies as the example does.
    pub fn is_still(&self) -> bool {
        self.flow == Follows::None && self.angle == 0.0
    }

    /// Takes the guides out of a selection: long open lines with no fill, over the largest object.
    pub fn take_guides(&self, selected: &mut Vec<Object>) -> Vec<Object> {
        let is_line = |object: &Object| {
            object.pictures.is_empty()
                && object.paths.len() < 40
                && object.paths.iter().all(|path| !path.is_filled() && path.lines().iter().all(|line| !line.closed))
        };
        let shapes: Vec<kurbo::Rect> = selected.iter().filter(|object| !is_line(object)).map(Object::bounds).collect();
        let largest = stats::cheapest(shapes, |bounds| -bounds.area());
        let is_guide = |object: &mut Object| {
            let length = stats::median(object.lines().iter().map(Polyline::length));
            is_line(object)
                && largest
                    .is_none_or(|shape| shape.contains(object.bounds().center()) && length > 0.12 * diagonal(shape))
        };
        if self.flow == Follows::Guides { selected.extract_if(.., is_guide).collect() } else { Vec::new() }
    }

    /// Marks over a region, with a further `turn`. `fill` draws the example's pattern, as it lies, over any region.
    pub fn apply(
        &self,
        job: &Job,
        example: &Example,
        (area, outline): (&Area, &Region),
        turn: f64,
        fill: impl FnOnce(&Region) -> Vec<Mark>,
    ) -> Result<Vec<Mark>> {
        let (region, angle) = (area.region, turn - self.angle.to_radians());
        let guides: Vec<Polyline> = match self.flow {
            Follows::None => return Ok(flow::turned(region, angle, fill)),
            Follows::Angle => return Ok(flow::turned(region, angle - flow::heading(example).atan2(), fill)),
            Follows::Outline => outline.rings().to_vec(),
            Follows::Guides => job.guides.iter().flat_map(Object::lines).collect(),
        };
        let directions = Directions::of_guides(&guides, region.bounds(), angle);
        let directions = directions.ok_or_else(|| error!("There are no guides to follow. Draw open lines over the shape and select them as well (or name them with --guides)."))?;
        Ok(flow::follow(example, area, &directions, fill))
    }
}
