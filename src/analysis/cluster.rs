//! From strokes to elements: the artist's groups, and then what touches.

use super::contact::{Cluster, Contacts};
use super::element::{Element, Kind};
use super::{frame::Frame, join, loose::Loose};
use crate::drawing::stroke::Stroke;
use crate::geometry::{grid::PointIndex, stats, union_of};
use kurbo::{Affine, Rect, Vec2};
use std::collections::BTreeMap;

// Shares of the example's longer side. All are guesses that held on real patterns.
/// The largest group that is one element.
const LARGEST_GROUP: f64 = 0.5;
/// The largest set of touching strokes that is one element.
const LARGEST_MOTIF: f64 = 0.6;
/// The largest figure that is picked out of a heap.
const LARGEST_IN_HEAP: f64 = 0.3;
/// The shortest line that runs across the example.
const SHORTEST_LINE: f64 = 0.7;
/// With no more things than this and no frame, each is a motif however long it is.
const FEW: usize = 3;

/// The elements of some strokes, in stacking order. `frame` is the stated one, if any.
pub fn elements(strokes: &[Stroke], frame: Option<&Frame>, merge_distance: Option<f64>) -> Vec<Element> {
    let contacts = Contacts::new(strokes, frame);
    let extent = frame.map_or_else(|| union_of(strokes.iter().map(Stroke::bounds)), |frame| frame.bounds);
    let side = extent.size().max_side();
    let mut free = vec![true; strokes.len()];
    let mut clusters: Vec<(Cluster, Kind)> = Vec::new();
    for group in small_groups(strokes, &contacts, side) {
        group.iter().for_each(|&(k, _)| free[k] = false);
        clusters.push((group, Kind::Motif));
    }

    let components = contacts.components(&free);
    let few = frame.is_none()
        && components.len() + clusters.len() <= FEW
        && !components.iter().any(|(members, _)| members.len() > 12 || is_grid(members, &contacts, side));
    let mut loose: Vec<Cluster> = Vec::new();
    for (members, wraps) in components {
        let bounds = contacts.bounds(&members);
        if few || !(wraps || bounds.size().max_side() > LARGEST_MOTIF * side || spans(bounds, frame)) {
            loose.push(members);
        } else {
            clusters.extend(take_apart(&members, strokes, &contacts, (side, frame), wraps));
        }
    }
    let loose = Loose { clusters: loose, strokes, side };
    let figures = loose.sorted(&mut clusters, &contacts, merge_distance, LARGEST_IN_HEAP * side);
    clusters.extend(figures.into_iter().map(|cluster| (cluster, Kind::Motif)));
    clusters.sort_by_key(|(cluster, _)| cluster[0].0);
    clusters.iter().map(|(cluster, kind)| Element::new(&gathered(cluster, strokes), *kind)).collect()
}

/// The strokes of a cluster, side by side. Halves of a shape that a tile's edge cut become one again.
fn gathered(cluster: &Cluster, strokes: &[Stroke]) -> Vec<Stroke> {
    let moved: Vec<Stroke> =
        cluster.iter().map(|&(k, shift)| strokes[k].transformed(Affine::translate(shift))).collect();
    if cluster.iter().all(|member| member.1 == cluster[0].1) {
        return moved;
    }
    if moved.iter().all(|stroke| stroke.ink.pen.is_none() && stroke.ink == moved[0].ink && !stroke.ink.is_anchored()) {
        return vec![moved[0].with_path(moved.iter().flat_map(|stroke| stroke.path.iter()).collect())];
    }
    join::join_lines(moved)
}

/// Whether long lines lie side by side and cross others, rather than make one figure such as a star.
fn is_grid(members: &Cluster, contacts: &Contacts, side: f64) -> bool {
    let is_long = |k: usize| contacts.bodies[k].bounds.size().max_side() > SHORTEST_LINE * side;
    let has_mates = |k: usize| contacts.touching[k].len() >= 2 && contacts.touching[k].len() + 3 <= members.len();
    members.iter().filter(|&&(k, _)| is_long(k) && has_mates(k)).count() >= 6
}

/// Whether something goes in at one side of a stated frame and out at another.
fn spans(bounds: Rect, frame: Option<&Frame>) -> bool {
    frame.is_some_and(|f| {
        (bounds.x0 <= f.bounds.x0 && bounds.x1 >= f.bounds.x1) || (bounds.y0 <= f.bounds.y0 && bounds.y1 >= f.bounds.y1)
    })
}

/// For each stroke, the bounds of the outermost group round it that is small for the frame, or else its own.
pub fn group_bounds(strokes: &[Stroke], frame: Rect) -> Vec<Rect> {
    let own: Vec<Rect> = strokes.iter().map(Stroke::bounds).collect();
    let mut groups: BTreeMap<u32, Rect> = BTreeMap::new();
    for (stroke, &bounds) in strokes.iter().zip(&own) {
        stroke
            .groups
            .iter()
            .for_each(|&group| _ = groups.entry(group).and_modify(|all| *all = all.union(bounds)).or_insert(bounds));
    }
    let small = |stroke: &Stroke| {
        stroke
            .groups
            .iter()
            .map(|group| groups[group])
            .find(|all| all.size().max_side() < LARGEST_GROUP * frame.size().max_side())
    };
    strokes.iter().zip(own).map(|(stroke, own)| small(stroke).unwrap_or(own)).collect()
}

/// The outermost groups that are small, and are not just a way of sorting strokes that lie among others.
fn small_groups(strokes: &[Stroke], contacts: &Contacts, side: f64) -> Vec<Cluster> {
    let mut groups: BTreeMap<(usize, u32), Cluster> = BTreeMap::new();
    for (k, stroke) in strokes.iter().enumerate() {
        stroke
            .groups
            .iter()
            .enumerate()
            .for_each(|(depth, &group)| groups.entry((depth, group)).or_default().push((k, Vec2::ZERO)));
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

/// Splits a large connected set into lines, which make a net or run across, and the figures of a heap.
fn take_apart(
    members: &Cluster,
    strokes: &[Stroke],
    contacts: &Contacts,
    (side, frame): (f64, Option<&Frame>),
    wraps: bool,
) -> Vec<(Cluster, Kind)> {
    let is_long = |k: usize| {
        contacts.bodies[k].bounds.size().max_side() > SHORTEST_LINE * side || spans(contacts.bodies[k].bounds, frame)
    };
    let tips = |k: usize| {
        strokes[k]
            .as_open_line()
            .filter(|line| line.length() > 2.0 * strokes[k].width())
            .map(|line| [line.points[0], line.end()])
    };
    let meets = |k: usize, tip: kurbo::Point| {
        let leaves = frame.is_some_and(|f| !f.bounds.inset(-strokes[k].width()).contains(tip));
        leaves
            || contacts.touching[k]
                .iter()
                .any(|&(j, shift)| contacts.bodies[j].distance(tip - shift) < strokes[k].width() / 2.0)
    };
    let met: Vec<[bool; 2]> = members.iter().filter_map(|&(k, _)| Some(tips(k)?.map(|tip| meets(k, tip)))).collect();
    let share =
        |ends: usize| stats::mean(met.iter().map(|met| f64::from(met.iter().filter(|&&met| met).count() == ends)));
    // Twigs hang by one end from a long stem, and are figures on it.
    let has_twigs = share(1) > 0.7 && members.iter().any(|&(k, _)| is_long(k));
    // In a heap of trees the trunks end at crowns, but the crowns also overlap each other.
    let is_shape = |k: usize| strokes[k].is_filled();
    let heaped =
        members.iter().filter(|&&(k, _)| is_shape(k) && contacts.touching[k].iter().any(|&(j, _)| is_shape(j)));
    let is_net = share(1) / 2.0 + share(2) > 0.45
        && !has_twigs
        && 2 * met.len() >= members.len()
        && 4 * heaped.count() < members.len();
    let is_band =
        members.len() <= FEW && (wraps || frame.is_some_and(|f| !f.bounds.contains_rect(contacts.bounds(members))));
    if let ([(k, _)], false) = (&members[..], is_band) {
        return vec![(vec![(*k, Vec2::ZERO)], if is_long(*k) { Kind::Line } else { Kind::Motif })];
    }

    let mut parts: Vec<(Cluster, Kind)> = Vec::new();
    for &(k, _) in members {
        if is_long(k) || is_band || (is_net && !strokes[k].is_filled()) {
            parts.push((vec![(k, Vec2::ZERO)], Kind::Line));
            continue;
        }
        // The parts of a figure are drawn one after another; plain lines that cross are hatching.
        if let Some((figure, Kind::Motif)) = parts.last_mut() {
            let link = contacts.touching[k]
                .iter()
                .find_map(|&(j, shift)| Some((j, figure.iter().find(|m| m.0 == j)?.1 - shift)));
            if let Some((j, shift)) = link.filter(|&(j, _)| tips(k).is_none() || tips(j).is_none()) {
                let (before, added) = (contacts.bounds(figure), contacts.bodies[k].bounds + shift);
                let largest = 2.3 * contacts.bodies[j].bounds.size().max_side().max(added.size().max_side());
                if before.union(added).size().max_side() < largest.min(LARGEST_IN_HEAP * side) {
                    figure.push((k, shift));
                    continue;
                }
            }
        }
        parts.push((vec![(k, Vec2::ZERO)], Kind::Motif));
    }
    parts
}
