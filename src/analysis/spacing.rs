//! How near each element comes to its neighbours.

use super::element::Element;
use crate::geometry::grid::{Grid, PointIndex};
use crate::geometry::{square, union_of};
use crate::order::SortOn;
use kurbo::{Rect, Vec2};
use rayon::prelude::*;

/// Sets every element's distances to its neighbours. `shifts` are the frame's.
pub fn measure(elements: &mut [Element], shifts: &[Vec2]) {
    let rects: Vec<Rect> = elements.iter().map(Element::bounds).collect();
    let (grid, all) = (Grid::of_rects(&rects), union_of(rects.iter().copied()));
    let index = PointIndex::new(elements.iter().map(|element| element.centre).collect());
    let reach = all.size().max_side();
    let measured = |(k, element): (usize, &Element)| {
        let (mut nearest, mut clearance) = (f64::INFINITY, f64::INFINITY);
        for &shift in shifts {
            let centre = element.centre + shift;
            if square(centre, nearest.min(1e12)).overlaps(all) {
                let others = index.nearest(centre, 2).into_iter().filter(|&j| j != k || shift != Vec2::ZERO);
                nearest = others.map(|j| index.points[j].distance(centre)).fold(nearest, f64::min);
            }
        }
        // Neighbours are looked for close by first, or each of many lines would look at all the rest.
        let mut sight = reach.min((all.area() / elements.len() as f64).sqrt()).max(reach / 64.0);
        loop {
            for &shift in shifts.iter().filter(|&&shift| (rects[k].inflate(sight, sight) + shift).overlaps(all)) {
                let limit = sight.min(clearance.max(0.0));
                let mut others = grid.distinct_near(rects[k].inflate(limit, limit) + shift);
                others.retain(|&j| j != k || shift != Vec2::ZERO);
                others.sort_on(|&j| index.points[j].distance_squared(element.centre + shift));
                for j in others {
                    let way = elements[j].centre - element.centre - shift;
                    let gap = element.body.gap(&elements[j].body, way, clearance.min(sight));
                    clearance = gap.map_or(clearance, |gap| gap.distance);
                    if clearance <= 0.0 {
                        break;
                    }
                }
            }
            if clearance.is_finite() || sight >= reach {
                break;
            }
            sight = reach.min(4.0 * sight);
        }
        (nearest, clearance)
    };
    let found: Vec<(f64, f64)> = elements.par_iter().enumerate().with_min_len(32).map(measured).collect();
    for (element, (nearest, clearance)) in elements.iter_mut().zip(found) {
        (element.nearest, element.clearance) = (nearest, clearance);
    }
}
