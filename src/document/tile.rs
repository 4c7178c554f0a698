//! The pattern that a shape is filled with, as an example of real paths.

use crate::analysis::Sketch;
use crate::drawing::stroke::Stroke;
use crate::geometry::region::Region;
use kurbo::{Affine, Rect, Size};

/// Copies of a tile are laid until they hold about this many strokes, so that the repeat can be seen and kept.
const ENOUGH_STROKES: f64 = 24.0;
const COPIES: (f64, f64) = (2.0, 5.0);
/// A tile of more strokes than this is example enough by itself.
const RICH: usize = 400;

/// One tile of an SVG pattern.
#[derive(Debug, Clone)]
pub struct Tile {
    /// With the tile's corner at the origin. They may run past its sides.
    pub(super) strokes: Vec<Stroke>,
    pub(super) size: Size,
    /// From there to the page.
    pub(super) space: Affine,
}

impl Tile {
    /// A few copies side by side in their frame, over the middle of `near`.
    pub fn sketch(&self, near: Rect) -> Sketch {
        let own: Vec<Stroke> =
            self.strokes.iter().flat_map(Stroke::pieces).flat_map(|piece| self.shown(&piece)).collect();
        let wanted = (ENOUGH_STROKES / own.len() as f64).sqrt().ceil().clamp(COPIES.0, COPIES.1);
        let count = if own.len() > RICH { 1.0 } else { wanted };
        let middle = self.space.inverse() * near.center();
        let first =
            [middle.x / self.size.width, middle.y / self.size.height].map(|place| (place - count / 2.0).round());
        let place = |column: f64, row: f64| {
            self.space * Affine::translate(((first[0] + column) * self.size.width, (first[1] + row) * self.size.height))
        };
        let places = (0..(count * count) as u32).map(|k| place(f64::from(k) % count, (f64::from(k) / count).floor()));
        let places: Vec<Affine> = places.collect();
        // Each stroke's copies come together, so that what lies below in one tile lies below in all.
        let strokes: Vec<Stroke> =
            own.iter().flat_map(|stroke| places.iter().map(|&at| stroke.transformed(at))).collect();
        Sketch::new(&strokes, Some(Region::of_rect((self.size * count).to_rect()).transformed(place(0.0, 0.0))), None)
    }

    /// What the tile shows of a stroke. A line along its border belongs to the near side alone, so it is drawn once.
    fn shown(&self, stroke: &Stroke) -> Vec<Stroke> {
        let hair = -1e-6 * self.size.max_side();
        let window = Rect::from_origin_size((hair, hair), self.size);
        let stroke = Stroke { groups: Default::default(), ..stroke.clone() };
        if window.contains_rect(stroke.path.control_box()) {
            vec![stroke]
        } else {
            stroke.cut(&Region::of_rect(window), true)
        }
    }
}
