//! An area of loose elements drawn in pieces that join: as [`strips`], to keep every core busy, or as [`corner_tiles`]
//! that are used again. How it is cut depends on the area alone, so the number of threads changes nothing.

mod corner_tiles;
mod strips;

use super::{Random, area::Area, form, packing::stock::Stock, synthesizer::Packer};
use crate::analysis::element::Kind;
use crate::drawing::mark::Mark;
use crate::geometry::stats;
use corner_tiles::CornerTiles;
use kurbo::{Rect, Size};

/// Marks that cover an area, from an example with no lines.
pub fn fill(stock: &Stock, area: &Area, packer: &dyn Packer, random: &mut Random) -> Vec<Mark> {
    let in_pieces = match CornerTiles::new(stock, area.region.area()) {
        Some(tiles) => Some(tiles.fill(area, packer, random)),
        None => strips::fill(stock, area, packer, random),
    };
    form::marks(in_pieces.unwrap_or_else(|| packer.pack(stock, area, random)))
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

#[cfg(test)]
mod tests {
    use super::*;
    use crate::geometry::{grid::PointIndex, region::Region};
    use crate::synthesis::{random, scatter::Scatter};
    use crate::testing::{dot, example, lattice};
    use kurbo::Point;
    use std::sync::Arc;

    #[test]
    fn pieces_join_with_no_crush_and_no_lane() {
        let stock = Stock::new(Arc::new(example(&lattice(6, 6, 10.0, |p| dot(p, 2.0)))), 0.0, None);
        // The first is drawn in strips, and the second from tiles.
        for side in [400.0, 900.0] {
            let (rect, region) = (Rect::new(0.0, 0.0, side, side), Region::of_rect(Rect::new(0.0, 0.0, side, side)));
            assert_eq!(CornerTiles::new(&stock, region.area()).is_some(), side > 500.0);
            let marks = fill(&stock, &Area { whole_up_to: 99.0, ..Area::open(&region) }, &Scatter, &mut random(1, 0));
            assert!((marks.len() as f64 * 100.0 / rect.area() - 1.0).abs() < 0.08, "{}", marks.len());
            assert_eq!(marks.iter().map(Mark::bounds).find(|&bounds| !rect.contains_rect(bounds)), None, "{side}");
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
