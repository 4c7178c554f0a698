//! Keeping marks away from a target's edge, and from what lies above it.

use crate::action::{job::Job, values};
use crate::document::object::Object;
use crate::drawing::mark::Mark;
use crate::error::Result;
use crate::finish::edge::{self, Edge};
use crate::geometry::{region::Region, union_of};
use kurbo::Rect;
use std::sync::Arc;

#[derive(Debug, clap::Args)]
pub struct Margin {
    /// Keep this far from the objects that lie above the target, such as labels.
    #[arg(long, value_parser = values::length, value_name = "LENGTH")]
    margin: Option<f64>,
}

impl Margin {
    /// The paper to leave bare within `bounds`, for a result that lies just above `below`.
    pub fn reserved(&self, job: &Job, below: &Object, bounds: Rect) -> Result<Region> {
        let Some(margin) = self.margin else { return Ok(Region::default()) };
        let own = job.example.objects.iter().filter(|_| job.example.is_in_drawing()).chain(&job.guides);
        let near = bounds.inflate(margin, margin);
        let lowest = job.targets.iter().chain([below]).min_by_key(|object| object.order()).unwrap_or(below);
        let measured = || job.document.obstacles(lowest, own.clone());
        let skipped: Vec<u32> = own.clone().map(Object::order).collect();
        // Results are updated from the bottom up, so what was measured for the first serves the rest.
        let known = job.memo.get_or_make(format!("obstacles but {skipped:?}"), measured)?;
        let obstacles = if known.lowest <= below.order() { known } else { Arc::new(measured()?) };
        Ok(obstacles.covered(job.document, below, near).grown(margin))
    }

    /// The marks that keep the margin; long ones are cut.
    pub fn apply(&self, job: &Job, below: &Object, marks: Vec<Mark>) -> Result<Vec<Mark>> {
        let reserved = self.reserved(job, below, union_of(marks.iter().map(Mark::bounds)))?;
        Ok(keep_off(marks, &reserved))
    }
}

/// The marks with no ink on a region.
pub fn keep_off(marks: Vec<Mark>, reserved: &Region) -> Vec<Mark> {
    if reserved.is_empty() {
        return marks;
    }
    let bounds = union_of(marks.iter().map(Mark::bounds));
    let margin = 0.1 * bounds.size().max_side();
    edge::trim(marks, &Region::of_rect(bounds.inflate(margin, margin)).minus(reserved), Edge::Inside).0
}
