//! The artist's own groups, which are elements if they are small.

use super::contact::{Cluster, Contacts};
use crate::drawing::stroke::Stroke;
use crate::geometry::grid::PointIndex;
use kurbo::{Rect, Vec2};
use std::collections::BTreeMap;

// Shares of the example's longer side. Guesses that held on real patterns.
/// The largest group that is one element.
const LARGEST_GROUP: f64 = 0.5;
/// The largest group that is one element even if other strokes lie among its own.
const LARGEST_IN_HEAP: f64 = 0.3;

/// For each stroke, the bounds of the outermost group round it that is small for the frame, or else its own.
pub fn group_bounds(strokes: &[Stroke], frame: Rect) -> Vec<Rect> {
    let own: Vec<Rect> = strokes.iter().map(Stroke::bounds).collect();
    let mut groups: BTreeMap<u32, Rect> = BTreeMap::new();
    for (stroke, &bounds) in strokes.iter().zip(&own) {
        for &group in stroke.groups.iter() {
            groups.entry(group).and_modify(|all| *all = all.union(bounds)).or_insert(bounds);
        }
    }
    let is_small = |all: &Rect| all.size().max_side() < LARGEST_GROUP * frame.size().max_side();
    let small = |stroke: &Stroke| stroke.groups.iter().map(|group| groups[group]).find(is_small);
    strokes.iter().zip(own).map(|(stroke, own)| small(stroke).unwrap_or(own)).collect()
}

/// The outermost groups that are small, and are not just a way of sorting strokes that lie among others.
pub fn small_groups(strokes: &[Stroke], contacts: &Contacts, side: f64) -> Vec<Cluster> {
    let mut groups: BTreeMap<(usize, u32), Cluster> = BTreeMap::new();
    for (k, stroke) in strokes.iter().enumerate() {
        for (depth, &group) in stroke.groups.iter().enumerate() {
            groups.entry((depth, group)).or_default().push((k, Vec2::ZERO));
        }
    }
    let centres = PointIndex::new(contacts.bodies.iter().map(|body| body.bounds.center()).collect());
    let mut taken = vec![false; strokes.len()];
    let mut small = Vec::new();
    for members in groups.into_values().filter(|members| members.len() > 1) {
        let bounds = contacts.bounds(&members);
        if taken[members[0].0] || bounds.size().max_side() > LARGEST_GROUP * side {
            continue;
        }
        let among =
            centres.within(bounds.center(), bounds.size().max_side()).filter(|&k| bounds.contains(centres.points[k]));
        if bounds.size().max_side() < LARGEST_IN_HEAP * side || among.count() <= 2 * members.len() {
            members.iter().for_each(|&(k, _)| taken[k] = true);
            small.push(members);
        }
    }
    small
}
