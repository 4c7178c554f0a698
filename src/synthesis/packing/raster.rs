//! Cells of which only those near an area take memory, read and written through small windows.

/// Cells along the side of a block, at most. A window that lies across two is slow, and larger blocks waste memory.
const BLOCK: usize = 256;

/// What a cell holds that is no part of the area. Whatever is added to it, it stays so.
pub const OUTSIDE: f32 = f32::NEG_INFINITY;

pub struct Raster {
    size: [usize; 2],
    /// Whether it is a tile, whose copies lie all round it.
    wraps: bool,
    /// Cells across and down a block, and blocks across the whole.
    block: [usize; 2],
    across: usize,
    /// For each block, where its cells start.
    starts: Vec<Option<usize>>,
    pub values: Vec<f32>,
}

/// A rectangle of cells, which may reach past the raster.
#[derive(Debug, Clone, Copy)]
pub struct Window {
    pub corner: [i32; 2],
    pub size: [usize; 2],
}

impl Raster {
    /// With every cell outside.
    pub fn new(size: [usize; 2], wraps: bool) -> Self {
        let across = size[0].div_ceil(BLOCK);
        let (block, starts) = (size.map(|cells| cells.min(BLOCK)), vec![None; across * size[1].div_ceil(BLOCK)]);
        Self { size, wraps, block, across, starts, values: Vec::new() }
    }

    /// The number of a cell, which is given memory if it has none.
    pub fn allocate(&mut self, x: usize, y: usize) -> usize {
        let start = *self.starts[y / BLOCK * self.across + x / BLOCK].get_or_insert_with(|| {
            let start = self.values.len();
            self.values.resize(start + self.block[0] * self.block[1], OUTSIDE);
            start
        });
        start + y % BLOCK * self.block[0] + x % BLOCK
    }

    /// The number of a cell, if it has memory.
    #[inline]
    pub fn number(&self, x: i32, y: i32) -> Option<usize> {
        let within = |k: i32, count: usize| match (k as usize) < count {
            true => Some(k as usize),
            false => self.wraps.then(|| k.rem_euclid(count as i32) as usize),
        };
        let (x, y) = (within(x, self.size[0])?, within(y, self.size[1])?);
        Some(self.starts[y / BLOCK * self.across + x / BLOCK]? + y % BLOCK * self.block[0] + x % BLOCK)
    }

    /// The number of a window's first cell and the step to the one below, if it lies in one block.
    #[inline]
    pub fn in_one_block(&self, Window { corner, size }: Window) -> Option<(usize, usize)> {
        let fits = |axis: usize| {
            let first = corner[axis] as u32 as usize;
            (first + size[axis] <= self.size[axis]) & (first % BLOCK + size[axis] <= BLOCK)
        };
        (fits(0) & fits(1)).then(|| Some((self.number(corner[0], corner[1])?, self.block[0])))?
    }

    /// The numbers of any window's cells, row by row.
    pub fn numbers(&self, Window { corner: [left, top], size }: Window) -> Vec<Option<usize>> {
        let mut numbers = Vec::with_capacity(size[0] * size[1]);
        (0..size[1] as i32).for_each(|y| numbers.extend((0..size[0] as i32).map(|x| self.number(left + x, top + y))));
        numbers
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_window_has_the_same_cells_either_way_and_only_a_tile_wraps() {
        for wraps in [false, true] {
            let mut raster = Raster::new([3 * BLOCK, 9], wraps);
            let [first, last] = [raster.allocate(0, 2), raster.allocate(3 * BLOCK - 1, 2)];
            assert_eq!(raster.values.len(), 2 * 9 * BLOCK);
            let (inside, across) = (Window { corner: [0, 2], size: [1, 2] }, Window { corner: [-1, 2], size: [2, 1] });
            assert_eq!((raster.in_one_block(inside), raster.in_one_block(across)), (Some((first, BLOCK)), None));
            assert_eq!(raster.numbers(inside), [Some(first), Some(first + BLOCK)]);
            assert_eq!(raster.numbers(across), [wraps.then_some(last), Some(first)]);
        }
    }
}
