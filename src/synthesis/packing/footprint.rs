//! A territory on the cells of a raster, four of its samples at a time.
//!
//! Points are spread on a grid and read back from it by quadratic B-splines, as in a particle-in-cell simulation.

use super::raster::{OUTSIDE, Window};
use super::territory::Territory;
use kurbo::{Affine, Vec2};
use wide::{CmpGt, f32x4};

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
pub struct Footprint<'t> {
    territory: &'t Territory,
    pub window: Window,
    /// The affine map from the territory to cells, counted from the second of the window.
    to_window: [f32; 6],
}

impl<'t> Footprint<'t> {
    #[inline(always)]
    pub fn new(territory: &'t Territory, to_cells: Affine) -> Self {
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
    pub fn felt(&self, cells: &[f32], stride: usize) -> Felt {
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
    pub fn lay(&self, factor: f32, cells: &mut [f32], counts: &[bool], stride: usize) -> f64 {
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
