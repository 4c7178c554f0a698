//! What shows of targets that overlap. A plotter's pen cannot be covered up, so only that is drawn.

use crate::action::job::Job;
use crate::document::object::Object;
use crate::drawing::{ink::Paint, ink::colour_distance, stroke::Stroke};
use crate::geometry::{grid::Grid, region::Region};
use kurbo::Rect;

/// Less than this share of a target is no overlap, but two outlines that do not quite agree.
const SLIVER: f64 = 1e-3;
/// A colour this near to white is the paper's.
const WHITE: f64 = 0.02;

pub struct Seen {
    pub target: usize,
    pub outline: Region,
    /// What other targets cover of it, and which those are.
    pub hidden: Region,
    pub with: Vec<usize>,
}

/// A path's fill, if nothing shows through it.
fn opaque_fill(path: &Stroke) -> Option<&Paint> {
    path.ink.fill.as_ref().filter(|fill| fill.opacity * path.ink.opacity * path.ink.group_opacity > 0.99)
}

fn is_white(target: &Object) -> bool {
    let is_paper = |fill: &Paint| fill.server.is_none() && colour_distance(fill.colour, [255; 3]) < WHITE;
    target.paths.iter().all(|path| opaque_fill(path).is_some_and(is_paper))
}

/// For each target, bottom first; `None`, with a note, for one that leaves the pen nothing to draw.
pub fn seen(job: &Job, regions: Vec<(usize, Region)>) -> Vec<Option<Seen>> {
    let whole = |(target, outline)| Seen { target, outline, hidden: Region::default(), with: Vec::new() };
    if !job.common.plotter.plotter || regions.len() < 2 {
        return regions.into_iter().map(whole).map(Some).collect();
    }
    let bounds: Vec<Rect> = regions.iter().map(|(_, region)| region.bounds()).collect();
    let cover = |(k, region): &(usize, Region)| {
        let filled = job.targets[*k].paths.iter().filter(|path| opaque_fill(path).is_some());
        Region::union_of(filled.map(Stroke::interior)).intersection(region)
    };
    let (grid, covers): (Grid, Vec<Region>) = (Grid::of_rects(&bounds), regions.iter().map(cover).collect());
    let mut left_bare = Vec::new();
    let seen = |(own, (target, outline)): (usize, &(usize, Region))| {
        let near = grid.distinct_near(bounds[own]).into_iter().filter(|&j| j != own && bounds[j].overlaps(bounds[own]));
        let (above, below): (Vec<usize>, Vec<usize>) =
            near.filter(|&j| covers[j].intersection(outline).area() > SLIVER * outline.area()).partition(|&j| j > own);
        let hidden = Region::union_of(above.iter().map(|&j| covers[j].clone()));
        // White on a colour is a hole in it.
        let is_hole = is_white(&job.targets[*target]) && below.iter().any(|&j| !is_white(&job.targets[regions[j].0]));
        if is_hole || outline.minus(&hidden).area() < SLIVER * outline.area() {
            left_bare.push(*target);
            return None;
        }
        Some(Seen {
            target: *target,
            outline: outline.clone(),
            hidden,
            with: above.iter().map(|&j| regions[j].0).collect(),
        })
    };
    let all = regions.iter().enumerate().map(seen).collect();
    if let Some(&first) = left_bare.first().filter(|_| job.only.is_none()) {
        let others = if left_bare.len() > 1 { format!(" (like {} more)", left_bare.len() - 1) } else { String::new() };
        job.note(format!(
            "\"{}\" was left bare{others}: it is hidden, or is white on another target.",
            job.targets[first].label
        ));
    }
    all
}
