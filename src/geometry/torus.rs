//! A rectangle whose opposite sides are one, as a seamless tile's are.

use kurbo::{Point, Rect, Vec2};

/// No shift, and then the shifts to a tile's eight neighbours.
pub fn shifts(tile: Rect) -> Vec<Vec2> {
    let row = |j: f64| [0.0, -1.0, 1.0].map(|i| Vec2::new(i * tile.width(), j * tile.height()));
    [0.0, -1.0, 1.0].into_iter().flat_map(row).collect()
}

/// The same point of the pattern, inside the tile.
pub fn wrapped(tile: Rect, point: Point) -> Point {
    let offset = point - tile.origin();
    tile.origin() + Vec2::new(offset.x.rem_euclid(tile.width()), offset.y.rem_euclid(tile.height()))
}
