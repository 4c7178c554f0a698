//! How far the territories that have been laid fall short of covering the paper once, or overlap.
//!
//! Points are spread on a grid and read back from it by quadratic B-splines, as in a particle-in-cell simulation.

use crate::geometry::region::Region;
use crate::synthesis::area::Area;
use kurbo::{Point, Size, Vec2};

/// Cells along the side of a block. Only blocks that the region reaches take memory.
const BLOCK: usize = 16;

#[derive(Debug, Clone, Copy, Default)]
struct Cell {
    /// The cover, less what it should be.
    excess: f32,
    /// One where that matters, and zero outside.
    matters: f32,
    /// One where it also tells whether elements are owed: away from an edge that they may not cross.
    counts: f32,
}

pub struct Pressure {
    origin: Point,
    cell: Size,
    size: [usize; 2],
    wraps: bool,
    /// For each block, where its cells start. Those of the first are outside, and stand for every missing block.
    blocks: Vec<u32>,
    cells: Vec<Cell>,
    /// The cells that are to be covered, by their place in `cells`, with their centres.
    pub open: Vec<(usize, Point)>,
    /// The excess in all the cells that count, and their number.
    total: f64,
    counted: f64,
}

/// The pressure under a territory.
#[derive(Debug, Clone, Copy, Default)]
pub struct Felt {
    /// Its mean: -1 on bare paper, and 0 where the paper is covered once.
    pub excess: f64,
    /// Its mean gradient, to a cell.
    pub slope: Vec2,
    /// The share of the territory that lies where the pressure matters.
    pub seen: f64,
}

/// The first of the three cells that a place is spread on, their weights, and the weights' derivatives.
fn spline(place: f64) -> (i64, [f64; 3], [f64; 3]) {
    let first = place.floor();
    let t = place - first;
    (first as i64 - 1, [0.5 * (1.0 - t) * (1.0 - t), 0.5 + t * (1.0 - t), 0.5 * t * t], [t - 1.0, 1.0 - 2.0 * t, t])
}

impl Pressure {
    /// Bare paper over an area and `overhang` px beyond it. Only what lies `rim` px inside counts.
    pub fn new(area: &Area, wraps: bool, cell: f64, overhang: f64, rim: f64) -> Self {
        let pad = if wraps { 0.0 } else { overhang + 2.0 * cell };
        let bounds = area.region.bounds().inflate(pad, pad);
        let size = [bounds.width(), bounds.height()].map(|side| ((side / cell).round() as usize).max(1));
        let cell = Size::new(bounds.width() / size[0] as f64, bounds.height() / size[1] as f64);
        let blocks = vec![0; size[0].div_ceil(BLOCK) * size[1].div_ceil(BLOCK)];
        let (origin, cells) = (bounds.origin(), vec![Cell::default(); BLOCK * BLOCK]);
        let mut pressure = Self { origin, cell, size, wraps, blocks, cells, open: Vec::new(), total: 0.0, counted: 0.0 };
        let inner = Some(area.region.grown(-rim)).filter(|inner| !wraps && inner.area() > 0.25 * area.region.area());
        let inner: &Region = inner.as_ref().unwrap_or(area.region);
        for (x, y) in area.region.cells(origin, cell, overhang) {
            let centre = origin + Vec2::new((x as f64 + 0.5) * cell.width, (y as f64 + 0.5) * cell.height);
            if !bounds.contains(centre) || (overhang == 0.0 && !area.region.contains(centre)) {
                continue;
            }
            let k = pressure.allocate(x as usize, y as usize);
            let is_open = !area.is_taken(centre);
            let counts = f32::from(is_open && inner.contains(centre));
            pressure.cells[k] = Cell { excess: -f32::from(is_open), matters: 1.0, counts };
            pressure.open.extend(is_open.then_some((k, centre)));
            pressure.counted += f64::from(counts);
        }
        pressure.total = -pressure.counted;
        pressure
    }

    fn allocate(&mut self, x: usize, y: usize) -> usize {
        let block = &mut self.blocks[y / BLOCK * self.size[0].div_ceil(BLOCK) + x / BLOCK];
        if *block == 0 {
            *block = self.cells.len() as u32;
            self.cells.resize(self.cells.len() + BLOCK * BLOCK, Cell::default());
        }
        *block as usize + y % BLOCK * BLOCK + x % BLOCK
    }

    /// Where the nine cells from a first one are in `cells`, row by row.
    fn stencil(&self, x: i64, y: i64) -> [usize; 9] {
        let along = |first: i64, count: usize| {
            let count = count as i64;
            let within = |k: i64| if self.wraps { k.rem_euclid(count) } else { k.clamp(0, count - 1) } as usize;
            if first >= 0 && first + 2 < count { [0, 1, 2].map(|k| first as usize + k) } else { [first, first + 1, first + 2].map(within) }
        };
        let (xs, ys, across) = (along(x, self.size[0]), along(y, self.size[1]), self.size[0].div_ceil(BLOCK));
        std::array::from_fn(|k| {
            let (x, y) = (xs[k % 3], ys[k / 3]);
            self.blocks[y / BLOCK * across + x / BLOCK] as usize + y % BLOCK * BLOCK + x % BLOCK
        })
    }

    fn place(&self, point: Point) -> Vec2 {
        Vec2::new((point.x - self.origin.x) / self.cell.width, (point.y - self.origin.y) / self.cell.height)
    }

    /// Lays a territory down or, with a `sign` of -1, takes it up.
    pub fn lay(&mut self, territory: impl Iterator<Item = (Point, f64)>, sign: f64) {
        for (point, area) in territory {
            let place = self.place(point);
            let ((x, across, _), (y, down, _)) = (spline(place.x), spline(place.y));
            let amount = sign * area / self.cell.area();
            for (n, k) in self.stencil(x, y).into_iter().enumerate() {
                let (cell, share) = (&mut self.cells[k], amount * across[n % 3] * down[n / 3]);
                cell.excess += share as f32 * cell.matters;
                self.total += share * f64::from(cell.counts);
            }
        }
    }

    pub fn under(&self, territory: impl Iterator<Item = (Point, f64)>) -> Felt {
        let (mut felt, mut all) = (Felt::default(), 1e-300);
        for (point, area) in territory {
            let place = self.place(point);
            let ((x, across, rise_across), (y, down, rise_down)) = (spline(place.x), spline(place.y));
            for (n, k) in self.stencil(x, y).into_iter().enumerate() {
                let (i, j, excess) = (n % 3, n / 3, area * f64::from(self.cells[k].excess));
                felt.excess += excess * across[i] * down[j];
                felt.slope += Vec2::new(rise_across[i] * down[j], across[i] * rise_down[j]) * excess;
                felt.seen += area * f64::from(self.cells[k].matters) * across[i] * down[j];
            }
            all += area;
        }
        Felt { excess: felt.excess / felt.seen.max(1e-300), slope: felt.slope / all, seen: felt.seen / all }
    }

    /// The excess in one of the `open` cells.
    pub fn in_cell(&self, k: usize) -> f64 {
        self.cells[k].excess.into()
    }

    /// The share of the paper that is still to be covered; negative if too much has been laid.
    pub fn owed(&self) -> f64 {
        -self.total / self.counted.max(1.0)
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use kurbo::Rect;

    #[test]
    fn a_territory_pays_what_it_covers_and_presses_outwards_even_round_a_tile() {
        let region = Region::of_rect(Rect::new(0.0, 0.0, 40.0, 40.0));
        let mut pressure = Pressure::new(&Area::open(&region), true, 2.0, 0.0, 0.0);
        pressure.lay([(Point::new(39.5, 20.0), 16.0)].into_iter(), 1.0);
        assert!((pressure.owed() - 0.99).abs() < 1e-6);
        let felt = |x: f64| pressure.under([(Point::new(x, 20.0), 1.0)].into_iter());
        assert!(felt(1.0).slope.x < -0.1 && felt(38.0).slope.x > 0.1 && felt(1.0).excess > -0.5);
        assert!((felt(20.0).excess + 1.0).abs() < 1e-6);
    }
}
