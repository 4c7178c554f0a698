//! How near each element comes to its neighbours.

use super::element::{Element, Kind};
use crate::geometry::grid::{Grid, PointIndex};
use crate::geometry::{square, stats, union_of};
use kurbo::{Rect, Vec2};
use rayon::prelude::*;

/// Sets every element's distances to its neighbours. `shifts` are the frame's.
pub fn measure(elements: &mut [Element], shifts: &[Vec2]) {
    let rects: Vec<Rect> = elements.iter().map(Element::bounds).collect();
    let (grid, all) = (Grid::of_rects(&rects), union_of(rects.iter().copied()));
    let index = PointIndex::new(elements.iter().map(|element| element.centre).collect());
    let measured = |(k, element): (usize, &Element)| {
        let (mut nearest, mut clearance) = (f64::INFINITY, f64::INFINITY);
        for &shift in shifts {
            let centre = element.centre + shift;
            if square(centre, nearest.min(1e12)).overlaps(all) {
                let others = index.nearest(centre, 2).into_iter().filter(|&j| j != k || shift != Vec2::ZERO);
                nearest = others.map(|j| index.points[j].distance(centre)).fold(nearest, f64::min);
            }
        }
        // A line's centre may lie far from its ink, so it bounds nothing.
        let reach =
            if element.kind == Kind::Line { all.size().max_side() } else { (2.0 * nearest).min(all.size().max_side()) };
        for &shift in shifts.iter().filter(|&&shift| (rects[k].inflate(reach, reach) + shift).overlaps(all)) {
            let limit = reach.min(clearance.max(0.0));
            let mut others = grid.distinct_near(rects[k].inflate(limit, limit) + shift);
            others.retain(|&j| j != k || shift != Vec2::ZERO);
            others.sort_by_key(|&j| (index.points[j].distance(element.centre + shift) / reach * 1e3) as u64);
            for j in others {
                let gap = element.body.gap(
                    &elements[j].body,
                    elements[j].centre - element.centre - shift,
                    clearance.min(reach),
                );
                clearance = gap.map_or(clearance, |gap| gap.distance);
                if clearance <= 0.0 {
                    break;
                }
            }
        }
        (nearest, clearance)
    };
    let found: Vec<(f64, f64)> = elements.par_iter().enumerate().with_min_len(256).map(measured).collect();
    for (element, (nearest, clearance)) in elements.iter_mut().zip(found) {
        (element.nearest, element.clearance) = (nearest, clearance);
    }
    let kin: Vec<(f64, f64)> =
        (0..elements.len()).into_par_iter().with_min_len(256).map(|k| among_kin(elements, &index, k, shifts)).collect();
    // An element that happens to stand alone says nothing about how near its kin may come.
    let usual = [0, 1].map(|which| {
        stats::quantile(kin.iter().map(|found| [found.0, found.1][which]).filter(|&value| value > 0.0), 0.5)
    });
    for (element, (flank, peer)) in elements.iter_mut().zip(kin) {
        (element.flank, element.peer) = (
            if flank > 0.0 { flank.min(usual[0]) } else { 0.7 * usual[0] },
            peer.min(usual[1].max(1.15 * element.shape.length)),
        );
    }
}

/// An element's `flank` and `peer`.
fn among_kin(elements: &[Element], index: &PointIndex, k: usize, shifts: &[Vec2]) -> (f64, f64) {
    let element = &elements[k];
    let reach = 2.0 * element.nearest.min(10.0 * element.shape.length) + element.shape.length;
    let (mut flank, mut peer) = (reach, reach);
    for &shift in shifts.iter().filter(|_| element.kind == Kind::Motif) {
        for other in index.within(element.centre - shift, reach).filter(|&j| j != k).take(200).map(|j| &elements[j]) {
            let way = other.centre + shift - element.centre;
            if element.is_peer_of(other) {
                peer = peer.min(way.length());
            } else if element.is_parallel_to(other) && lies_alongside(element, other, way) {
                flank = element.body.gap(&other.body, way, flank).map_or(flank, |gap| gap.distance);
            }
        }
    }
    (if flank < reach { flank.max(0.0) } else { 0.0 }, if peer < reach { peer } else { 0.0 })
}

/// Whether two parallel elements, this far apart, run side by side for a good part of the shorter.
pub fn lies_alongside(a: &Element, b: &Element, way: Vec2) -> bool {
    (a.shape.length + b.shape.length) / 2.0 - a.shape.axis().dot(way).abs() > 0.25 * a.shape.length.min(b.shape.length)
}
