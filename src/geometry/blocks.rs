//! A raster with no bounds, of which only the blocks that are written to take memory.

use rustc_hash::FxHashMap;

/// Cells along the side of a block.
const BLOCK: i64 = 32;

pub struct Blocks<T> {
    blank: T,
    blocks: FxHashMap<[i64; 2], Vec<T>>,
}

/// A cell's block, and its number there.
#[inline]
fn split([x, y]: [i64; 2]) -> ([i64; 2], usize) {
    ([x.div_euclid(BLOCK), y.div_euclid(BLOCK)], (y.rem_euclid(BLOCK) * BLOCK + x.rem_euclid(BLOCK)) as usize)
}

/// The stretches of a rectangle's rows that lie in one block each, in order: the block, the first cell there, and the length.
fn runs(corner: [i64; 2], [width, height]: [usize; 2]) -> impl Iterator<Item = ([i64; 2], usize, usize)> {
    let end = corner[0] + width as i64;
    let next = move |&x: &i64| Some((x.div_euclid(BLOCK) + 1) * BLOCK).filter(|&next| next < end);
    (corner[1]..corner[1] + height as i64).flat_map(move |y| {
        std::iter::successors(Some(corner[0]), next).map(move |x| {
            let (block, within) = split([x, y]);
            (block, within, (next(&x).unwrap_or(end) - x) as usize)
        })
    })
}

impl<T: Copy> Blocks<T> {
    pub fn new(blank: T) -> Self {
        Self { blank, blocks: FxHashMap::default() }
    }

    #[inline]
    pub fn at(&self, cell: [i64; 2]) -> T {
        let (block, within) = split(cell);
        self.blocks.get(&block).map_or(self.blank, |cells| cells[within])
    }

    /// A rectangle of cells, row by row.
    pub fn read(&self, corner: [i64; 2], size: [usize; 2]) -> Vec<T> {
        let mut read = Vec::with_capacity(size[0] * size[1]);
        for (block, within, length) in runs(corner, size) {
            match self.blocks.get(&block) {
                Some(cells) => read.extend_from_slice(&cells[within..][..length]),
                None => read.resize(read.len() + length, self.blank),
            }
        }
        read
    }

    /// Gives each cell of a rectangle with this corner and width the `value` of its item, if that has one.
    pub fn write<I>(&mut self, (corner, width): ([i64; 2], usize), items: &[I], value: impl Fn(&I) -> Option<T>) {
        let mut rest = items;
        for (block, within, length) in runs(corner, [width, items.len() / width]) {
            let cells = self.blocks.entry(block).or_insert_with(|| vec![self.blank; (BLOCK * BLOCK) as usize]);
            cells[within..][..length]
                .iter_mut()
                .zip(rest)
                .for_each(|(cell, item)| *cell = value(item).unwrap_or(*cell));
            rest = &rest[length..];
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn what_is_written_across_blocks_is_read_back_and_the_rest_is_blank() {
        let (mut raster, numbers) = (Blocks::new(-1), Vec::from_iter(0..140));
        raster.write(([-3, 31], 70), &numbers, |&number| (number != 5).then_some(number));
        assert_eq!(
            raster.read([-4, 31], [8, 3]),
            [[-1, 0, 1, 2, 3, 4, -1, 6], [-1, 70, 71, 72, 73, 74, 75, 76], [-1; 8]].concat()
        );
        assert_eq!([raster.at([66, 32]), raster.at([67, 32])], [139, -1]);
    }
}
