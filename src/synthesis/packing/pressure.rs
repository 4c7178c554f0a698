//! How far the territories that have been laid fall short of covering the paper once, or overlap.
//!
//! Points are spread on a grid and read back from it by quadratic B-splines, as in a particle-in-cell simulation.

use super::raster::{OUTSIDE, Raster, Window};
use super::territory::Territory;
use crate::synthesis::area::Area;
use kurbo::{Affine, Point, Size, Vec2};
use wide::{CmpGt, f32x4};

/// Cells round the area, so that most territories at its edge still lie on the raster, where they are quickest to read.
const PAD: f64 = 7.0;
/// How much closer than the example a small area may come out, for the sake of having no holes.
const OVERSPENT: f64 = 0.02;
/// The share of the paper that must lie inside the rim for only that to count.
const INNER: f64 = 0.25;

pub struct Pressure {
    to_cells: Affine,
    /// For each cell, the cover less what it should be.
    excess: Raster,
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

/// For four places along one axis, the three cells that each is spread on.
struct Spline {
    first: f32x4,
    /// How far each place lies into the middle one.
    share: f32x4,
}

impl Spline {
    /// Places are in cells, from the second cell of a window.
    #[inline(always)]
    fn new(places: f32x4) -> Self {
        let first = places.fast_trunc_int().round_float();
        Self { first, share: places - first }
    }

    #[inline(always)]
    fn weights(&self) -> [f32x4; 3] {
        let (before, after) = (0.5 * (1.0 - self.share) * (1.0 - self.share), 0.5 * self.share * self.share);
        [before, 1.0 - before - after, after]
    }

    #[inline(always)]
    fn derivatives(&self) -> [f32x4; 3] {
        [self.share - 1.0, 1.0 - 2.0 * self.share, self.share]
    }
}

/// A territory where it lies on the raster.
struct Footprint<'t> {
    territory: &'t Territory,
    window: Window,
    /// The affine map from the territory to cells, counted from the second of the window.
    to_window: [f32; 6],
}

impl<'t> Footprint<'t> {
    #[inline(always)]
    fn new(territory: &'t Territory, to_cells: Affine) -> Self {
        let ([a, b, c, d, e, f], half) = (to_cells.as_coeffs(), territory.bounds.size().to_vec2() / 2.0);
        // A hundredth of a cell covers what is lost to rounding.
        let reach =
            Vec2::new(a.abs() * half.x + c.abs() * half.y, b.abs() * half.x + d.abs() * half.y) + Vec2::splat(0.01);
        let middle = to_cells * territory.bounds.center();
        let (low, high) = (middle - reach, middle + reach);
        let floor = |place: f64| place as i32 - i32::from(place < 0.0);
        let (left, top) = (floor(low.x), floor(low.y));
        // Rows are read in fours, so there is one more column than is needed.
        let size = [(floor(high.x) - left) as usize + 4, (floor(high.y) - top) as usize + 3];
        let to_window =
            [a as f32, b as f32, c as f32, d as f32, (e - f64::from(left)) as f32, (f - f64::from(top)) as f32];
        Self { territory, window: Window { corner: [left - 1, top - 1], size }, to_window }
    }

    /// For some of its samples: how they spread across and down, and the first cell of each in rows `stride` apart.
    #[inline(always)]
    fn spread(&self, &[x, y, _]: &[f32x4; 3], stride: usize) -> (Spline, Spline, [i32; 4]) {
        let [a, b, c, d, e, f] = self.to_window;
        let (across, down) = (Spline::new(x * a + y * c + e), Spline::new(x * b + y * d + f));
        let firsts = (down.first * stride as i32 as f32 + across.first).fast_trunc_int().to_array();
        (across, down, firsts)
    }

    /// The solver's inner loop, on the cells of the window. It has no `array::map`, which a release build may not inline.
    fn felt(&self, cells: &[f32], stride: usize) -> Felt {
        let blend = |[a, b, c]: [f32x4; 3], by: [f32x4; 3]| a * by[0] + b * by[1] + c * by[2];
        let [mut excess, mut rise_across, mut rise_down, mut seen] = [f32x4::ZERO; 4];
        for samples @ &[_, _, area] in &self.territory.fours {
            let (across, down, firsts) = self.spread(samples, stride);
            let (mut levels, mut rises) = ([f32x4::ZERO; 3], [f32x4::ZERO; 3]);
            for y in 0..3 {
                let row = |k: usize| {
                    let cells = &cells[firsts[k] as u32 as usize + y * stride..][..4];
                    f32x4::new([cells[0], cells[1], cells[2], cells[3]])
                };
                let [a, b, c, _] = f32x4::transpose([row(0), row(1), row(2), row(3)]);
                let matters = |cells: f32x4| cells.cmp_gt(f32x4::splat(OUTSIDE));
                let values = [a & matters(a), b & matters(b), c & matters(c)];
                (levels[y], rises[y]) = (blend(values, across.weights()), blend(values, across.derivatives()));
                if y == 1 {
                    seen += area & matters(b);
                }
            }
            excess += area * blend(levels, down.weights());
            rise_across += area * blend(rises, down.weights());
            rise_down += area * blend(levels, down.derivatives());
        }
        let [a, b, c, d] = f32x4::transpose([excess, rise_across, rise_down, seen]);
        let ([excess, across, down, seen], all) = ((a + b + c + d).to_array(), self.territory.area.max(1e-30));
        let slope = Vec2::new(across.into(), down.into()) / all;
        Felt { excess: f64::from(excess) / f64::from(seen).max(0.1 * all), slope, seen: f64::from(seen) / all }
    }

    /// Adds its area, times a factor, to the cells of the window. Gives the part of that area on cells that count.
    fn lay(&self, factor: f32, cells: &mut [f32], counts: &[bool], stride: usize) -> f64 {
        let mut counted = 0.0;
        for samples @ &[_, _, area] in &self.territory.fours {
            let (across, down, firsts) = self.spread(samples, stride);
            let [a, b, c] = across.weights();
            for (y, weight) in down.weights().into_iter().enumerate() {
                let amount = weight * area * factor;
                let shares = [(a * amount).to_array(), (b * amount).to_array(), (c * amount).to_array()];
                for k in 0..4 {
                    let row = &mut cells[firsts[k] as u32 as usize + y * stride..][..3];
                    (0..3).for_each(|x| row[x] += shares[x][k]);
                }
            }
            let count = |k: usize| f32::from(counts[firsts[k] as u32 as usize + stride + 1]) * area.as_array_ref()[k];
            counted += count(0) + count(1) + count(2) + count(3);
        }
        counted.into()
    }
}

impl Pressure {
    /// Bare paper over an area and `overhang` px beyond it. Only what lies `rim` px inside counts.
    pub fn new(area: &Area, wraps: bool, cell: f64, overhang: f64, rim: f64) -> Self {
        let (watched, overhang) = area.room.map_or((area.region, overhang), |room| (room.watched, 0.0));
        let pad = if wraps { 0.0 } else { overhang + PAD * cell };
        let bounds = watched.bounds().inflate(pad, pad);
        let size = [bounds.width(), bounds.height()].map(|side| ((side / cell).round() as usize).max(1));
        let (origin, cell) =
            (bounds.origin(), Size::new(bounds.width() / size[0] as f64, bounds.height() / size[1] as f64));
        let mut pressure = Self {
            to_cells: Affine::scale_non_uniform(1.0 / cell.width, 1.0 / cell.height)
                * Affine::translate(-origin.to_vec2()),
            excess: Raster::new(size, wraps),
            counts: Vec::new(),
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
            let (k, is_open) = (pressure.excess.allocate(x as usize, y as usize), !area.is_taken(centre));
            pressure.excess.values[k] = -f32::from(is_open);
            pressure.counts.resize(pressure.excess.values.len(), false);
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

    /// Lays a territory down in a place or, with a `sign` of -1, takes it up.
    pub fn lay(&mut self, (territory, place): (&Territory, Affine), sign: f64) {
        let to_cells = self.to_cells * place;
        let (footprint, per_cell) = (Footprint::new(territory, to_cells), sign * to_cells.determinant());
        let counted = match self.excess.in_one_block(footprint.window) {
            Some((k, stride)) => {
                footprint.lay(per_cell as f32, &mut self.excess.values[k..], &self.counts[k..], stride)
            }
            None => {
                let numbers = self.excess.numbers(footprint.window);
                let counts: Vec<bool> = numbers.iter().map(|k| k.is_some_and(|k| self.counts[k])).collect();
                let mut added = vec![0.0; numbers.len()];
                let counted = footprint.lay(per_cell as f32, &mut added, &counts, footprint.window.size[0]);
                numbers
                    .into_iter()
                    .zip(added)
                    .for_each(|(k, more)| k.into_iter().for_each(|k| self.excess.values[k] += more));
                counted
            }
        };
        self.total += counted * per_cell;
        self.unspent = self.unspent.map(|unspent| unspent - territory.area * per_cell);
    }

    pub fn under(&self, (territory, place): (&Territory, Affine)) -> Felt {
        let footprint = Footprint::new(territory, self.to_cells * place);
        match self.excess.in_one_block(footprint.window) {
            Some((k, stride)) => footprint.felt(&self.excess.values[k..], stride),
            None => {
                let numbers = self.excess.numbers(footprint.window).into_iter();
                let cells: Vec<f32> = numbers.map(|k| k.map_or(OUTSIDE, |k| self.excess.values[k])).collect();
                footprint.felt(&cells, footprint.window.size[0])
            }
        }
    }

    /// The excess at a point; zero outside.
    pub fn at(&self, point: Point) -> f64 {
        let cell = (self.to_cells * point).floor();
        let excess = self.excess.number(cell.x as i32, cell.y as i32).map(|k| self.in_cell(k));
        excess.filter(|excess| excess.is_finite()).unwrap_or(0.0)
    }

    /// The excess in one of the `open` cells.
    pub fn in_cell(&self, k: usize) -> f64 {
        self.excess.values[k].into()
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
        let point = Territory::new(&[(Vec2::ZERO, 16.0)]);
        pressure.lay((&point, Affine::translate((39.5, 20.0))), 1.0);
        assert!((pressure.owed() - 0.99).abs() < 1e-6);
        let felt = |x: f64| pressure.under((&point, Affine::translate((x, 20.0))));
        assert!(felt(1.0).slope.x < -0.1 && felt(38.0).slope.x > 0.1 && felt(1.0).excess > -0.5);
        assert!((felt(20.0).excess + 1.0).abs() < 1e-6);
    }
}
