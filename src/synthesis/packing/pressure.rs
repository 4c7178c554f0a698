//! How far the territories that have been laid fall short of covering the paper once, or overlap.
//!
//! Points are spread on a grid and read back from it by quadratic B-splines, as in a particle-in-cell simulation.

use super::territory::Territory;
use crate::synthesis::area::Area;
use kurbo::{Affine, Point, Size, Vec2};
use wide::f32x4;

/// Cells along the side of a block. Only blocks that the region reaches take memory.
const BLOCK: usize = 64;

/// How much closer than the example a small area may come out, for the sake of having no holes.
const OVERSPENT: f64 = 0.02;
/// The share of the paper that must lie inside the rim for only that to count.
const INNER: f64 = 0.25;

pub struct Pressure {
    to_cells: Affine,
    size: [usize; 2],
    wraps: bool,
    /// For each block, where its cells start. Those of the first are outside, and stand for every missing block.
    blocks: Vec<u32>,
    /// For each cell, the cover less what it should be.
    excess: Vec<f32>,
    /// One where that matters, and zero outside.
    matters: Vec<f32>,
    /// Whether it also tells if elements are owed: it lies away from an edge that they may not cross.
    counts: Vec<bool>,
    /// The cells that are to be covered, by their number, with their centres.
    pub open: Vec<(usize, Point)>,
    /// The excess in all the cells that count, and their number.
    total: f64,
    counted: f64,
    /// The cells of an area that no element may leave, less all that has been laid, on them or beyond.
    unspent: Option<f64>,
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

/// Three cells along one axis that a place is spread on. The fourth lane of each vector is zero.
struct Spline {
    first: i32,
    weights: f32x4,
    derivatives: f32x4,
}

impl Spline {
    #[inline(always)]
    fn new(place: f64) -> Self {
        // Adding this leaves the nearest whole number in the low bits, which is far quicker than `floor`.
        const ROUNDER: f64 = (3_u64 << 51) as f64;
        let rounded = place - 0.5 + ROUNDER;
        let t = f32x4::splat((place - (rounded - ROUNDER)) as f32);
        let constant = f32x4::new([0.5, 0.5, 0.0, 0.0]);
        let (linear, square) = (f32x4::new([-1.0, 1.0, 0.0, 0.0]), f32x4::new([0.5, -1.0, 0.5, 0.0]));
        let secant = linear + t * square;
        Self {
            first: (rounded.to_bits() as i32).wrapping_sub(1),
            weights: constant + t * secant,
            derivatives: secant + t * square,
        }
    }
}

impl Pressure {
    /// Bare paper over an area and `overhang` px beyond it. Only what lies `rim` px inside counts.
    pub fn new(area: &Area, wraps: bool, cell: f64, overhang: f64, rim: f64) -> Self {
        let (watched, overhang) = area.room.map_or((area.region, overhang), |room| (room.watched, 0.0));
        let pad = if wraps { 0.0 } else { overhang + 2.0 * cell };
        let bounds = watched.bounds().inflate(pad, pad);
        let size = [bounds.width(), bounds.height()].map(|side| ((side / cell).round() as usize).max(1));
        let (origin, cell) =
            (bounds.origin(), Size::new(bounds.width() / size[0] as f64, bounds.height() / size[1] as f64));
        let mut pressure = Self {
            to_cells: Affine::scale_non_uniform(1.0 / cell.width, 1.0 / cell.height)
                * Affine::translate(-origin.to_vec2()),
            blocks: vec![0; size[0].div_ceil(BLOCK) * size[1].div_ceil(BLOCK)],
            excess: vec![0.0; BLOCK * BLOCK],
            matters: vec![0.0; BLOCK * BLOCK],
            counts: vec![false; BLOCK * BLOCK],
            size,
            wraps,
            open: Vec::new(),
            total: 0.0,
            counted: 0.0,
            unspent: None,
        };
        let (has_rim, mut deep) = (rim > 0.0 && !wraps, Vec::new());
        for (x, y) in watched.cells(origin, cell, overhang) {
            let centre = origin + Vec2::new((x as f64 + 0.5) * cell.width, (y as f64 + 0.5) * cell.height);
            if !bounds.contains(centre) || (overhang == 0.0 && !watched.contains(centre)) {
                continue;
            }
            let (k, is_open) = (pressure.allocate(x as usize, y as usize), !area.is_taken(centre));
            (pressure.excess[k], pressure.matters[k]) = (-f32::from(is_open), 1.0);
            pressure.counts[k] = is_open && area.region.contains(centre);
            deep.extend((has_rim && pressure.counts[k] && area.region.depth(centre, rim) > 0.999 * rim).then_some(k));
            pressure.open.extend(area.allows(centre).then_some((k, centre)));
            pressure.counted += f64::from(pressure.counts[k]);
        }
        // A region that is nearly all rim has to be judged by that.
        if deep.len() as f64 > INNER * pressure.counted {
            pressure.counts.fill(false);
            deep.iter().for_each(|&k| pressure.counts[k] = true);
            pressure.counted = deep.len() as f64;
        }
        pressure.total = -pressure.counted;
        let paper = || area.taken.map_or(area.region.area(), |taken| area.region.minus(&taken.frame.region).area());
        pressure.unspent = (has_rim && area.room.is_none()).then(|| paper() / cell.area());
        pressure
    }

    fn allocate(&mut self, x: usize, y: usize) -> usize {
        let block = &mut self.blocks[y / BLOCK * self.size[0].div_ceil(BLOCK) + x / BLOCK];
        if *block == 0 {
            *block = self.excess.len() as u32;
            let cells = self.excess.len() + BLOCK * BLOCK;
            self.excess.resize(cells, 0.0);
            self.matters.resize(cells, 0.0);
            self.counts.resize(cells, false);
        }
        self.number(x, y)
    }

    fn number(&self, x: usize, y: usize) -> usize {
        self.blocks[y / BLOCK * self.size[0].div_ceil(BLOCK) + x / BLOCK] as usize + y % BLOCK * BLOCK + x % BLOCK
    }

    /// The number of the first of nine cells, if they and the spares beside them all lie in one block.
    #[inline(always)]
    fn corner(&self, x: i32, y: i32) -> Option<usize> {
        let (x, y) = (x as u32 as usize, y as u32 as usize);
        let is_plain =
            (x + 2 < self.size[0]) & (y + 2 < self.size[1]) & (x % BLOCK < BLOCK - 3) & (y % BLOCK < BLOCK - 2);
        is_plain.then(|| self.number(x, y))
    }

    /// The numbers of the nine cells from a first one, row by row.
    #[cold]
    fn stencil(&self, x: i32, y: i32) -> [[usize; 3]; 3] {
        let within = |k: i32, count: usize| if self.wraps { k.rem_euclid(count as i32) } else { k.clamp(0, count as i32 - 1) } as usize;
        let [a, b, c] = [within(x, self.size[0]), within(x + 1, self.size[0]), within(x + 2, self.size[0])];
        let row = |y: usize| [self.number(a, y), self.number(b, y), self.number(c, y)];
        [row(within(y, self.size[1])), row(within(y + 1, self.size[1])), row(within(y + 2, self.size[1]))]
    }

    /// Lays a territory down in a place or, with a `sign` of -1, takes it up.
    pub fn lay(&mut self, (territory, place): (&Territory, Affine), sign: f64) {
        let to_cells = self.to_cells * place;
        let per_cell = sign * self.to_cells.determinant();
        let (mut counted, mut laid) = (0.0, 0.0);
        for &(way, area) in territory {
            let at = to_cells * way.to_point();
            let (across, down, amount) = (Spline::new(at.x), Spline::new(at.y), area * per_cell);
            let (shares, weights) = ((across.weights * amount as f32).to_array(), down.weights.to_array());
            let middle = if let Some(first) = self.corner(across.first, down.first) {
                let cells = first..first + 2 * BLOCK + 3;
                let (excess, matters) = (&mut self.excess[cells.clone()], &self.matters[cells]);
                for (y, x) in (0..9).map(|k| (k / 3, k % 3)) {
                    excess[y * BLOCK + x] += shares[x] * weights[y] * matters[y * BLOCK + x];
                }
                first + BLOCK + 1
            } else {
                let stencil = self.stencil(across.first, down.first);
                for (y, x) in (0..9).map(|k| (k / 3, k % 3)) {
                    self.excess[stencil[y][x]] += shares[x] * weights[y] * self.matters[stencil[y][x]];
                }
                stencil[1][1]
            };
            (counted, laid) = (counted + if self.counts[middle] { amount } else { 0.0 }, laid + amount);
        }
        self.total += counted;
        self.unspent = self.unspent.map(|unspent| unspent - laid);
    }

    /// The solver's inner loop. It avoids `array::map`, which is not inlined between the units of a release build.
    pub fn under(&self, (territory, place): (&Territory, Affine)) -> Felt {
        let to_cells = self.to_cells * place;
        // The excess, and its slopes across and down, each in three parts.
        let (mut sums, mut seen, mut all) = ([f32x4::ZERO; 3], 0.0, f32::MIN_POSITIVE);
        for &(way, area) in territory {
            let (at, area) = (to_cells * way.to_point(), area as f32);
            let (across, down) = (Spline::new(at.x), Spline::new(at.y));
            let (rows, middle) = if let Some(first) = self.corner(across.first, down.first) {
                let cells = &self.excess[first..first + 2 * BLOCK + 4];
                let row = |k: usize| f32x4::new([cells[k], cells[k + 1], cells[k + 2], cells[k + 3]]);
                ([row(0), row(BLOCK), row(2 * BLOCK)], first + BLOCK + 1)
            } else {
                let stencil = self.stencil(across.first, down.first);
                let row = |[a, b, c]: [usize; 3]| f32x4::new([self.excess[a], self.excess[b], self.excess[c], 0.0]);
                ([row(stencil[0]), row(stencil[1]), row(stencil[2])], stencil[1][1])
            };
            let blend = |by: [f32; 4]| (rows[0] * by[0] + rows[1] * by[1] + rows[2] * by[2]) * area;
            let (level, rise) = (blend(down.weights.to_array()), blend(down.derivatives.to_array()));
            sums[0] += level * across.weights;
            sums[1] += level * across.derivatives;
            sums[2] += rise * across.weights;
            (seen, all) = (seen + area * self.matters[middle], all + area);
        }
        let (excess, across, down) = (sums[0].reduce_add(), sums[1].reduce_add(), sums[2].reduce_add());
        let slope = Vec2::new(across.into(), down.into()) / f64::from(all);
        Felt { excess: (excess / seen.max(0.1 * all)).into(), slope, seen: (seen / all).into() }
    }

    /// The excess at a point.
    pub fn at(&self, point: Point) -> f64 {
        let cell = self.to_cells * point;
        self.excess[self.stencil(cell.x.floor() as i32, cell.y.floor() as i32)[0][0]].into()
    }

    /// The excess in one of the `open` cells.
    pub fn in_cell(&self, k: usize) -> f64 {
        self.excess[k].into()
    }

    /// The share of the paper that is still to be covered; negative if too much has been laid.
    pub fn owed(&self) -> f64 {
        let in_all = self.unspent.map_or(f64::INFINITY, |unspent| unspent / self.open.len().max(1) as f64);
        (-self.total / self.counted.max(1.0)).min(in_all + OVERSPENT)
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::geometry::region::Region;
    use kurbo::Rect;

    #[test]
    fn a_territory_pays_what_it_covers_and_presses_outwards_even_round_a_tile() {
        let region = Region::of_rect(Rect::new(0.0, 0.0, 40.0, 40.0));
        let mut pressure = Pressure::new(&Area::open(&region), true, 2.0, 0.0, 0.0);
        let point = vec![(Vec2::ZERO, 16.0)];
        pressure.lay((&point, Affine::translate((39.5, 20.0))), 1.0);
        assert!((pressure.owed() - 0.99).abs() < 1e-6);
        let felt = |x: f64| pressure.under((&point, Affine::translate((x, 20.0))));
        assert!(felt(1.0).slope.x < -0.1 && felt(38.0).slope.x > 0.1 && felt(1.0).excess > -0.5);
        assert!((felt(20.0).excess + 1.0).abs() < 1e-6);
    }
}
