//! What happens to marks at the edge of a region.

use crate::drawing::mark::Mark;
use crate::drawing::{stroke::Figure, stroke::Stroke};
use crate::geometry::{body::Body, region::Region};
use std::collections::HashMap;
use std::sync::Arc;

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Edge {
    /// Small marks as `inside`, long ones as `cut`.
    Auto,
    /// Only whole marks that lie inside.
    Inside,
    /// Whole marks whose centre lies inside.
    Center,
    /// Marks are really cut at the edge.
    Cut,
    /// Marks stay whole, behind a clip path.
    Clip,
}

impl Edge {
    /// The length up to which a motif is kept only if it lies wholly inside the region.
    pub fn whole_up_to(self, region: &Region) -> f64 {
        match self {
            Self::Inside => f64::INFINITY,
            // Leaving out anything longer would eat visibly into the shape. A guess.
            Self::Auto => (0.3 * region.area().sqrt()).min(0.9 * region.thickness()),
            Self::Center | Self::Cut | Self::Clip => 0.0,
        }
    }
}

/// The marks that belong in the region, and the clip that they need, if any.
///
/// A line that runs on can never be whole, so it is cut under every rule but `clip`.
pub fn trim(marks: Vec<Mark>, region: &Region, edge: Edge) -> (Vec<Mark>, Option<Region>) {
    let whole_up_to = edge.whole_up_to(region);
    // The figure is held with its body so that its address is not reused.
    let mut bodies: HashMap<*const Figure, (Arc<Figure>, Body)> = HashMap::new();
    let mut insets: Vec<(f64, Region)> = Vec::new();
    let trimmed = |mark: Mark| {
        let bounds = mark.bounds();
        if !region.has_edge_near(bounds) {
            return region.contains(bounds.center()).then_some(mark);
        }
        if edge == Edge::Center && !mark.runs_on {
            return region.contains(mark.centre()).then_some(mark);
        }
        if !mark.runs_on && edge != Edge::Clip {
            let (_, body) =
                bodies.entry(Arc::as_ptr(&mark.figure)).or_insert_with(|| (mark.figure.clone(), mark.figure.body()));
            if body.transformed(mark.place).is_inside(kurbo::Vec2::ZERO, region) {
                return Some(mark);
            }
            if bounds.size().max_side() <= whole_up_to {
                return None;
            }
        }
        let cut = |stroke: Stroke| {
            // Under `inside` not even the pen's round end may cross the edge.
            let inset = if edge == Edge::Inside { stroke.width() * 0.55 } else { 0.0 };
            let known =
                insets.iter().position(|(distance, _)| (inset..=1.5 * inset).contains(distance)).unwrap_or_else(|| {
                    insets.push((inset, region.grown(-inset)));
                    insets.len() - 1
                });
            stroke.cut(&insets[known].1, true)
        };
        let parts: Vec<Stroke> = mark.strokes().flat_map(cut).collect();
        match edge {
            Edge::Clip => {
                (!parts.is_empty() || region.reaches(mark.centre(), bounds.size().min_side() / 2.0)).then_some(mark)
            }
            _ => (!parts.is_empty()).then(|| Mark { runs_on: mark.runs_on, ..Mark::drawn(parts) }),
        }
    };
    (marks.into_iter().filter_map(trimmed).collect(), (edge == Edge::Clip).then(|| region.clone()))
}
