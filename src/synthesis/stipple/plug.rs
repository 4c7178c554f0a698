//! Wet ink closes the slivers of paper between merged dots. So do we, with smaller dots.
//!
//! The paper moves such small chunks of pixels to the nearest mark (section 4.2, figure 11).

use super::dot::Placed;
use crate::geometry::{centroid, polyline::Polyline};
use crate::order::SortOn;
use kurbo::{Circle, Point};
use rayon::prelude::*;
use std::f64::consts::TAU;

/// A hole is a sliver if four times its area over its perimeter, which for a disc is its width, is less than this
/// many radii of a dot. Wider ones read as white dots, and carry the darkest tones.
const SLIVER: f64 = 0.42;
/// A hole with more corners than this is a maze, and is left.
const MOST_CORNERS: usize = 9;
/// A plug reaches this much further than it must, since dots are not quite round.
const GENEROUS: f64 = 1.2;
/// The least and the greatest size of a plug, as shares of the dot that it is a copy of.
const SIZES: (f64, f64) = (0.4, 1.0);
/// Dots are taken for discs: first of their own area, and then of this much of that radius if they are round, or if not.
const NARROWEST: (f64, f64) = (0.95, 0.88);

/// Where the rim of the ink passes from one disc to the next.
#[derive(Clone, Copy)]
struct Corner {
    at: Point,
    next: usize,
}

/// The dots that close slivers. `near` lists the neighbours of a dot.
pub fn plugs<'d, I>(dots: &[Placed<'d>], near: impl Fn(usize) -> I + Sync) -> Vec<Placed<'d>>
where
    I: Iterator<Item = usize>,
{
    let mut plugs: Vec<Vec<Placed>> = vec![Vec::new(); dots.len()];
    let is_round = dots.iter().all(|placed| placed.dot.is_round);
    for share in [1.0, if is_round { NARROWEST.0 } else { NARROWEST.1 }] {
        let discs: Vec<Circle> = dots.iter().map(|placed| Circle::new(placed.at, share * placed.radius())).collect();
        let corners: Vec<Vec<Corner>> =
            (0..dots.len()).into_par_iter().with_min_len(512).map(|k| corners(&discs, k, near(k))).collect();
        for k in (0..dots.len()).filter(|&k| dots[k].dot.is_compact) {
            for hole in corners[k].iter().filter_map(|&corner| sliver(&discs, &corners, k, corner)) {
                let is_plugged = |point: &Point| {
                    let mut earlier = near(k).chain([k]).flat_map(|j| &plugs[j]);
                    earlier.any(|plug| plug.at.distance(*point) < plug.radius())
                };
                if !hole.iter().all(is_plugged) {
                    cover(hole, dots[k], &mut plugs[k]);
                }
            }
        }
    }
    plugs.into_iter().flatten().collect()
}

/// The corners at which the rim of the ink leaves disc `k`, going round it from x towards y.
fn corners(discs: &[Circle], k: usize, near: impl Iterator<Item = usize>) -> Vec<Corner> {
    let own = discs[k];
    let touching: Vec<usize> = near
        .filter(|&j| discs[j].center.distance_squared(own.center) < (discs[j].radius + own.radius).powi(2))
        .collect();
    let corner = |&next: &usize| {
        let way = discs[next].center - own.center;
        let along = 0.5 + 0.5 * (own.radius.powi(2) - discs[next].radius.powi(2)) / way.hypot2();
        let at = own.center + way * along - way.turn_90() * (own.radius.powi(2) / way.hypot2() - along * along).sqrt();
        let is_bare = |&j: &usize| j == next || discs[j].center.distance_squared(at) > discs[j].radius.powi(2);
        (at.is_finite() && touching.iter().all(is_bare)).then_some(Corner { at, next })
    };
    touching.iter().filter_map(corner).collect()
}

/// The corners of the hole that starts at a corner of disc `start`, if it is a sliver and `start` is its first disc.
fn sliver(discs: &[Circle], corners: &[Vec<Corner>], start: usize, first: Corner) -> Option<Vec<Point>> {
    let (mut corner, mut ring) = (first, Vec::new());
    let (mut bulges, mut perimeter) = (0.0, 0.0);
    while ring.len() < MOST_CORNERS && corner.next >= start {
        ring.push(corner.at);
        let (disc, from) = (discs[corner.next], corner.at - discs[corner.next].center);
        let sweep = |to: &Corner| from.cross(to.at - disc.center).atan2(from.dot(to.at - disc.center)).rem_euclid(TAU);
        corner = *crate::geometry::stats::cheapest(&corners[corner.next], |to| sweep(to))?;
        let angle = sweep(&corner);
        bulges += 0.5 * disc.radius.powi(2) * (angle - angle.sin());
        perimeter += disc.radius * angle;
        if corner.at == first.at {
            // The rim runs one way round ink and the other way round a hole.
            let ring = Polyline::ring(ring);
            let area = -(ring.area() + bulges);
            return (area > 0.0 && 4.0 * area < SLIVER * discs[start].radius * perimeter).then_some(ring.points);
        }
    }
    None
}

/// Adds copies of a dot that cover some corners: one if it can, and else some for each half of them.
fn cover<'d>(mut corners: Vec<Point>, dot: Placed<'d>, plugs: &mut Vec<Placed<'d>>) {
    let at = centroid(corners.iter().copied());
    let far = corners.iter().map(|&corner| corner - at).max_by(|a, b| a.hypot2().total_cmp(&b.hypot2()));
    let far = far.unwrap_or_default();
    let size = GENEROUS * far.length() / dot.radius();
    if size <= GENEROUS * SIZES.1 || corners.len() <= 3 {
        return plugs.push(Placed { at, size: size.clamp(SIZES.0, SIZES.1) * dot.size, ..dot });
    }
    // The halves share their middle corners, or a slit would stay between them.
    corners.sort_on(|corner| far.dot(*corner - at));
    let half = corners.len() / 2 + 1;
    cover(corners[..half].to_vec(), dot, plugs);
    cover(corners[corners.len() - half..].to_vec(), dot, plugs);
}

#[cfg(test)]
mod tests {
    use super::super::dot::Dot;
    use super::*;
    use crate::drawing::stroke::Figure;

    fn plugs_among(centres: &[(f64, f64)]) -> Vec<Point> {
        let dot = Dot::new(&Figure::new(vec![crate::testing::dot(Point::ZERO, 1.0)])).unwrap();
        let dots: Vec<Placed> = centres.iter().map(|&at| Placed { dot: &dot, at: at.into(), size: 1.0 }).collect();
        plugs(&dots, |k| (0..dots.len()).filter(move |&j| j != k)).iter().map(|plug| plug.at).collect()
    }

    #[test]
    fn only_dots_that_close_a_speck_in_get_a_plug() {
        let three = |side: f64| plugs_among(&[(0.0, 0.0), (side, 0.0), (0.5 * side, 0.866 * side)]);
        assert_eq!((three(1.2).len(), three(1.9).len(), three(2.4).len()), (0, 1, 0));
        assert!(three(1.9)[0].distance(Point::new(0.95, 0.548)) < 0.01);
    }

    #[test]
    fn a_sliver_between_four_dots_is_closed_and_a_wide_hole_is_left() {
        let four = |side: f64| plugs_among(&[(0.0, 0.0), (side, 0.0), (side, side), (0.0, side)]).len();
        assert_eq!((four(1.6), four(1.95)), (1, 0));
    }
}
