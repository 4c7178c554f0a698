//! What lies above targets, measured and indexed once for all of them.

use super::{Document, features, hiding::is_hidden_by_us, object::Object, svg_name};
use crate::error::Result;
use crate::geometry::{grid::Grid, region::Region, union_of};
use crate::order::SortOn;
use kurbo::Rect;
use rayon::prelude::*;
use roxmltree::{Node, NodeId};
use std::collections::HashSet;

pub struct Obstacles {
    /// The place in the stacking order that they lie above.
    pub lowest: u32,
    objects: Vec<Object>,
    bounds: Vec<Rect>,
    grid: Grid,
}

impl Obstacles {
    /// The paper that those above an object cover, wherever that is `near`.
    pub fn covered(&self, document: &Document, below: &Object, near: Rect) -> Region {
        let last = document.node(below.node).descendants().next_back().map_or(below.order(), |node| node.id().get());
        let found = self.grid.distinct_near(near).into_par_iter().with_min_len(64);
        let above = found.filter(|&k| self.objects[k].order() > last && self.bounds[k].overlaps(near));
        Region::union_of(above.map(|k| self.objects[k].covered(near)).collect::<Vec<_>>())
    }
}

impl Document<'_> {
    /// What shows above the lowest of a job's objects, apart from some others.
    pub fn obstacles<'o>(&self, lowest: &Object, but: impl Iterator<Item = &'o Object>) -> Result<Obstacles> {
        let objects = self.objects_above(lowest, but)?;
        let all = |object: &Object| {
            let is_drawn = !object.paths.is_empty() || !object.pictures.is_empty();
            union_of(object.unplaced.iter().map(Region::bounds).chain(is_drawn.then(|| object.bounds())))
        };
        let bounds: Vec<Rect> = objects.iter().map(all).collect();
        Ok(Obstacles { lowest: lowest.order(), grid: Grid::of_rects(&bounds), objects, bounds })
    }

    /// What shows above an object, apart from some others. A result counts as the target that it was drawn on.
    fn objects_above<'o>(&self, below: &Object, but: impl Iterator<Item = &'o Object>) -> Result<Vec<Object>> {
        let skipped: HashSet<NodeId> = but.map(|object| object.node).collect();
        let stood_for: HashSet<String> =
            self.results().into_iter().filter_map(|result| result.recipe.ok()?.target).collect();
        let mut pending: Vec<Node> = self
            .node(below.node)
            .ancestors()
            .flat_map(|above| above.next_siblings().skip(1))
            .filter(Node::is_element)
            .collect();
        let (cascade, mut found) = (self.cascade(), Vec::new());
        while let Some(node) = pending.pop() {
            let stands_in = node.attribute("id").is_some_and(|id| stood_for.contains(id)) || is_hidden_by_us(node);
            let is_hidden = !stands_in && cascade.own(node, "display") == Some("none");
            let is_invisible = || matches!(cascade.inherited(node, "visibility"), Some("hidden" | "collapse"));
            match svg_name(node) {
                _ if is_hidden
                    || skipped.contains(&node.id())
                    || node.has_attribute(super::recipe::ATTRIBUTE)
                    || node.has_attribute(super::pen_layers::PEN) => {}
                Some("g" | "a") => pending.extend(node.children().filter(Node::is_element)),
                _ if features::is_drawn(node) && !is_invisible() => found.push(node.id()),
                _ => {}
            }
        }
        found.sort_on(|id| id.get().into());
        let mut objects = self.measure(&found)?;
        objects.retain(|object| object.opacity_above > 0.0);
        Ok(objects)
    }
}
