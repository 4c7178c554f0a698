//! Which patch of the example shows at each point of the target.

use super::bend::{Bend, Goal};
use super::pose::Pose;
use super::source::{Pixel, Source};
use crate::geometry::blocks::Blocks;
use kurbo::{Affine, Point, Rect, Vec2};

/// A piece of the example, moved onto the target.
#[derive(Debug, Clone)]
pub struct Patch {
    pub pose: Pose,
    /// From the example, in that pose, to the page.
    pub offset: Vec2,
    /// The same in whole cells.
    pub cells: [i64; 2],
    /// A further displacement, which differs from place to place.
    pub bend: Option<Bend>,
    /// The part of the page that it may show on.
    pub window: Rect,
    /// Whether it is the example itself, in its own place.
    pub fixed: bool,
}

const BARE: u32 = u32::MAX;

/// A raster of patch numbers, with the cells and the origin of its source.
pub struct Canvas<'s> {
    pub source: &'s Source,
    pub patches: Vec<Patch>,
    owners: Blocks<u32>,
}

impl<'s> Canvas<'s> {
    pub fn new(source: &'s Source) -> Self {
        Self { source, patches: Vec::new(), owners: Blocks::new(BARE) }
    }

    pub fn owner(&self, cell: [i64; 2]) -> Option<usize> {
        as_patch(self.owners.at(cell))
    }

    pub fn owner_at(&self, point: Point) -> Option<usize> {
        self.owner(self.source.cell_at(point))
    }

    /// The owners of a rectangle of cells, row by row.
    pub fn owners(&self, corner: [i64; 2], size: [usize; 2]) -> Vec<Option<usize>> {
        self.owners.read(corner, size).into_iter().map(as_patch).collect()
    }

    /// Lays a patch over those cells of a rectangle that `shows`, which lists them row by row.
    pub fn lay(&mut self, patch: Patch, rectangle: ([i64; 2], usize), shows: &[bool]) {
        let number = self.patches.len() as u32;
        self.patches.push(patch);
        self.owners.write(rectangle, shows, |shows| shows.then_some(number));
    }
}

fn as_patch(owner: u32) -> Option<usize> {
    (owner != BARE).then_some(owner as usize)
}

impl Patch {
    /// Unbent, for a window with this corner and size in cells.
    pub fn new(source: &Source, offset: Vec2, corner: [i64; 2], size: [usize; 2]) -> Self {
        let cells = [offset.x / source.cell.width, offset.y / source.cell.height].map(|v| v.round() as i64);
        let size = source.span(size.map(|cells| cells as i64)).to_size();
        let window = Rect::from_origin_size(source.origin + source.span(corner), size);
        Self { pose: Pose::default(), offset, cells, bend: None, window, fixed: false }
    }

    /// All of the example in a pose, unbent, with its first cell on this one.
    pub fn whole(source: &Source, pose: Pose, corner: [i64; 2]) -> Self {
        let middle = source.origin.to_vec2() + source.extent().to_vec2() / 2.0;
        Self { pose, ..Self::new(source, source.span(corner) + middle - pose.of(middle), corner, source.size) }
    }

    /// From the example to the page, but for the bend, for the copy of it that this shift brings.
    pub fn placing(&self, shift: Vec2) -> Affine {
        self.pose.transform().with_translation(shift)
    }

    /// Bends it towards some goals, if there are any, with each stiffness in turn.
    pub fn bend_to(&mut self, source: &Source, goals: &[Goal], stiffnesses: &[f64]) {
        for &stiffness in stiffnesses.iter().filter(|_| !goals.is_empty()) {
            self.bend.get_or_insert_with(|| Bend::none(self.window, source)).fit(
                source,
                (self.pose, self.offset),
                goals,
                stiffness,
            );
        }
    }

    /// The point of the example that it shows at a point of the page.
    #[inline(always)]
    pub fn origin_of(&self, point: Point) -> Point {
        let bent = self.bend.as_ref().map_or(Vec2::ZERO, |bend| bend.at(point));
        self.pose.of(point.to_vec2() - self.offset - bent).to_point()
    }

    /// Where its bend takes a point that has been moved by its offset.
    pub fn bent(&self, point: Point) -> Point {
        self.bend.as_ref().map_or(point, |bend| bend.apply(point))
    }

    /// The rectangle that holds whatever its bend may take into its window.
    pub fn reach(&self) -> Rect {
        let margin = self.bend.as_ref().map_or(0.0, Bend::reach);
        self.window.inflate(margin, margin)
    }

    /// What it would show on a cell of the canvas, if it is as drawn and unbent.
    #[inline]
    pub fn pixel(&self, source: &Source, cell: [i64; 2]) -> Pixel {
        source.pixel([cell[0] - self.cells[0], cell[1] - self.cells[1]])
    }

    /// The shifts that take the example's frame, or each copy of a tile, onto a rectangle of the page.
    pub fn copies(&self, source: &Source, onto: Rect) -> Vec<Vec2> {
        if !source.seamless {
            return vec![self.offset];
        }
        let (size, from) = (source.extent(), onto - self.offset - source.origin.to_vec2());
        let span = |low: f64, high: f64, period: f64| (low / period).floor() as i64..=(high / period).floor() as i64;
        let rows = span(from.y0, from.y1, size.height);
        rows.flat_map(|j| {
            span(from.x0, from.x1, size.width)
                .map(move |i| self.offset + Vec2::new(i as f64 * size.width, j as f64 * size.height))
        })
        .collect()
    }
}
