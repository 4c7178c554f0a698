//! Which patch of the example shows at each point of the target.

use super::bend::{Bend, Goal};
use super::source::{Pixel, Source};
use kurbo::{Point, Rect, Vec2};
use rustc_hash::FxHashMap;

/// A piece of the example, moved onto the target.
#[derive(Debug, Clone)]
pub struct Patch {
    /// From the example to the page.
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

/// Cells along the side of a block. Only blocks that are painted take memory.
const BLOCK: i64 = 32;
const BARE: u32 = u32::MAX;

/// A raster of patch numbers, with the cells and the origin of its source.
pub struct Canvas<'s> {
    pub source: &'s Source,
    pub patches: Vec<Patch>,
    blocks: FxHashMap<[i64; 2], Vec<u32>>,
}

fn split(cell: [i64; 2]) -> ([i64; 2], usize) {
    (cell.map(|v| v.div_euclid(BLOCK)), (cell[1].rem_euclid(BLOCK) * BLOCK + cell[0].rem_euclid(BLOCK)) as usize)
}

impl<'s> Canvas<'s> {
    pub fn new(source: &'s Source) -> Self {
        Self { source, patches: Vec::new(), blocks: FxHashMap::default() }
    }

    pub fn owner(&self, cell: [i64; 2]) -> Option<usize> {
        let (block, within) = split(cell);
        self.blocks.get(&block).map(|cells| cells[within]).filter(|&patch| patch != BARE).map(|patch| patch as usize)
    }

    pub fn owner_at(&self, point: Point) -> Option<usize> {
        self.owner(self.source.cell_at(point))
    }

    /// The owners of a rectangle of cells, row by row.
    pub fn owners(&self, corner: [i64; 2], [width, height]: [usize; 2]) -> Vec<Option<usize>> {
        let mut owners = Vec::with_capacity(width * height);
        for y in 0..height as i64 {
            let mut x = 0;
            while x < width as i64 {
                let (block, within) = split([corner[0] + x, corner[1] + y]);
                let run = (BLOCK as usize - within % BLOCK as usize).min(width - x as usize);
                match self.blocks.get(&block) {
                    Some(cells) => owners.extend(
                        cells[within..within + run].iter().map(|&patch| (patch != BARE).then_some(patch as usize)),
                    ),
                    None => owners.extend(std::iter::repeat_n(None, run)),
                }
                x += run as i64;
            }
        }
        owners
    }

    /// Lays a patch over those cells of a rectangle that `shows`, which lists them row by row.
    pub fn lay(&mut self, patch: Patch, (corner, width): ([i64; 2], usize), shows: &[bool]) {
        let number = self.patches.len() as u32;
        self.patches.push(patch);
        for (y, row) in shows.chunks(width).enumerate() {
            let mut x = 0;
            while x < width {
                let (block, within) = split([corner[0] + x as i64, corner[1] + y as i64]);
                let run = (BLOCK as usize - within % BLOCK as usize).min(width - x);
                let cells = self.blocks.entry(block).or_insert_with(|| vec![BARE; (BLOCK * BLOCK) as usize]);
                cells[within..within + run]
                    .iter_mut()
                    .zip(&row[x..])
                    .filter(|(_, shows)| **shows)
                    .for_each(|(cell, _)| *cell = number);
                x += run;
            }
        }
    }
}

impl Patch {
    /// Unbent, for a window with this corner and size in cells.
    pub fn new(source: &Source, offset: Vec2, corner: [i64; 2], size: [usize; 2]) -> Self {
        let cells = [offset.x / source.cell.width, offset.y / source.cell.height].map(|v| v.round() as i64);
        let size = source.span(size.map(|cells| cells as i64)).to_size();
        let window = Rect::from_origin_size(source.origin + source.span(corner), size);
        Self { offset, cells, bend: None, window, fixed: false }
    }

    /// Bends it towards some goals, if there are any, with each stiffness in turn.
    pub fn bend_to(&mut self, source: &Source, goals: &[Goal], stiffnesses: &[f64]) {
        for &stiffness in stiffnesses.iter().filter(|_| !goals.is_empty()) {
            self.bend.get_or_insert_with(|| Bend::none(self.window, source)).fit(source, self.offset, goals, stiffness);
        }
    }

    /// The point of the example that it shows at a point of the page.
    #[inline(always)]
    pub fn origin_of(&self, point: Point) -> Point {
        match &self.bend {
            Some(bend) => point - self.offset - bend.at(point),
            None => point - self.offset,
        }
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

    /// What it would show on a cell of the canvas.
    #[inline]
    pub fn pixel(&self, source: &Source, cell: [i64; 2]) -> Pixel {
        match self.bend {
            Some(_) => source.pixel_at(self.origin_of(source.centre(cell))),
            None => source.pixel([cell[0] - self.cells[0], cell[1] - self.cells[1]]),
        }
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
