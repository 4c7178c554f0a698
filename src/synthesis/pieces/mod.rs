//! An area of loose elements drawn in pieces that join: as [`strips`], to keep every core busy, or as [`corner_tiles`]
//! that are used again. How it is cut depends on the area alone, so the number of threads changes nothing.

mod corner_tiles;
mod strips;

use super::{Random, area::Area, form::Offer, packing::stock::Stock};
use crate::analysis::element::Kind;
use crate::drawing::mark::Mark;
use crate::geometry::stats;
use crate::order::SortOn;
use corner_tiles::CornerTiles;
use kurbo::{Rect, Size};
use rayon::prelude::*;

/// Draws an area by some method that heeds its `room`.
pub type Draw<'d> = &'d (dyn Fn(&Area, &mut Random) -> Vec<Mark> + Sync);

/// Marks that cover an area, from an example with no lines.
pub fn fill(stock: &Stock, area: &Area, draw: Draw, random: &mut Random) -> Vec<Mark> {
    let in_pieces = match CornerTiles::new(stock, area.region.area()) {
        Some(tiles) => Some(tiles.fill(area, draw, random)),
        None => strips::fill(stock, area, draw, random),
    };
    let Some(mut all) = in_pieces else { return draw(area, random) };
    all.sort_on(|offer| offer.form.number.unwrap_or(0) as f64);
    all.into_par_iter().with_min_len(1024).map(|offer| offer.form.mark(offer.at)).collect()
}

/// How much of an area with this much edge is searched afresh.
pub fn searched(stock: &Stock, area: f64, perimeter: f64) -> f64 {
    let rim = 4.0 * reach(stock).max_side() * perimeter;
    CornerTiles::new(stock, area).map_or(area, |tiles| (tiles.drawn_area() + rim).min(area))
}

/// How far an element and half of its gap reach from its centre, along each axis.
fn reach(stock: &Stock) -> Size {
    let along = |axis: fn(Rect) -> f64| {
        let extents = stock.example.of_kind(Kind::Motif).map(|motif| axis(motif.figure.bounds));
        (0.55 * stats::quantile(extents, 0.98) + 0.5 * stock.rules.widest_gap()).max(0.5 * stock.example.spacing())
    };
    Size::new(along(|bounds| bounds.width()), along(|bounds| bounds.height()))
}

fn offers(stock: &Stock, marks: Vec<Mark>) -> Vec<Offer> {
    stock.offers(&marks.into_iter().map(|mark| (mark, false)).collect::<Vec<_>>())
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::geometry::{grid::PointIndex, region::Region};
    use crate::synthesis::{packing::Packing, random};
    use crate::testing::{dot, example, lattice};
    use kurbo::Point;
    use std::sync::Arc;

    #[test]
    fn pieces_join_with_no_crush_and_no_lane() {
        let stock = Stock::new(Arc::new(example(&lattice(6, 6, 10.0, |p| dot(p, 2.0)))), 0.0, None);
        let draw = |area: &Area, random: &mut Random| {
            let mut packing = Packing::new(&stock, area);
            packing.fill(&[], random);
            packing.into_marks()
        };
        // The first is drawn in strips, and the second from tiles.
        for side in [400.0, 900.0] {
            let (rect, region) = (Rect::new(0.0, 0.0, side, side), Region::of_rect(Rect::new(0.0, 0.0, side, side)));
            assert_eq!(CornerTiles::new(&stock, region.area()).is_some(), side > 500.0);
            let marks = fill(&stock, &Area { whole_up_to: 99.0, ..Area::open(&region) }, &draw, &mut random(1, 0));
            assert!((marks.len() as f64 * 100.0 / rect.area() - 1.0).abs() < 0.08, "{}", marks.len());
            // One in a corner may be pressed a little over the edge, and is trimmed afterwards.
            assert!(marks.iter().all(|mark| rect.inflate(0.5, 0.5).contains_rect(mark.bounds())));
            let index = PointIndex::new(marks.iter().map(Mark::centre).collect());
            let apart = |from: Point, rank: usize| index.points[index.nearest(from, rank + 1)[rank]].distance(from);
            assert!(index.points.iter().all(|&centre| apart(centre, 1) > 5.5));
            let steps = (side / 5.0) as u32;
            let places = (0..steps * steps).map(|k| Point::new(5.0 * f64::from(k % steps), 5.0 * f64::from(k / steps)));
            let barest = places.filter(|&at| rect.inset(-10.0).contains(at)).map(|at| apart(at, 0)).fold(0.0, f64::max);
            assert!(barest < 12.5, "{barest}");
        }
    }
}
