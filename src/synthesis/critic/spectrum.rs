//! Order over long distances: how a picture matches itself when shifted, and its waves.

use super::picture::Picture;
use crate::geometry::stats;
use kurbo::Vec2;
use microfft::{Complex32, complex::cfft_256};
use rayon::prelude::*;

/// Cells along the side of the transform. A picture must leave room in it for its longest shift.
pub const SIDE: usize = 256;
/// The share of a picture that must overlap its shifted copy for their match to mean anything.
const OVERLAP: f32 = 0.3;
/// Among waves that come by chance, the strongest is about this many times the usual one.
const BY_CHANCE: f64 = 2.8;

pub struct Spectrum {
    /// The depth of each wave, as a share of the mean ink.
    depths: Vec<f32>,
    /// The autocorrelation at each shift, from -1 to 1; zero where too little overlaps.
    matches: Vec<f32>,
}

/// The discrete Fourier transform of a square whose rows past the first `rows` are empty, transposed.
fn transform(mut square: Vec<[Complex32; SIDE]>, rows: usize) -> Vec<[Complex32; SIDE]> {
    square[..rows].par_iter_mut().with_min_len(SIDE / 4).for_each(|row| _ = cfft_256(row));
    let column = |x: usize| {
        let mut column: [Complex32; SIDE] = std::array::from_fn(|y| square[y][x]);
        let _ = cfft_256(&mut column);
        column
    };
    (0..SIDE).into_par_iter().with_min_len(SIDE / 4).map(column).collect()
}

/// The shift or frequency that a place in a transform stands for.
fn signed(k: usize) -> Vec2 {
    let [x, y] = [k % SIDE, k / SIDE].map(|v| if v < SIDE / 2 { v as f64 } else { v as f64 - SIDE as f64 });
    Vec2::new(x, y)
}

impl Spectrum {
    pub fn new(picture: &Picture) -> Self {
        let (columns, rows, tone) = (picture.ink.columns, picture.ink.rows.min(SIDE), picture.tone() as f32);
        // The ink and the mask are both real, so they go through as one complex picture.
        let mut square = vec![[Complex32::default(); SIDE]; SIDE];
        for k in picture.cells().filter(|k| k % columns < SIDE && k / columns < SIDE) {
            square[k / columns][k % columns] = Complex32::new(picture.ink.values[k] - tone, 1.0);
        }
        let both = transform(square, rows);
        let power = |x: usize, y: usize| {
            let (wave, mirror) = (both[x][y], both[(SIDE - x) % SIDE][(SIDE - y) % SIDE].conj());
            Complex32::new((wave + mirror).norm_sqr(), (wave - mirror).norm_sqr()) / 4.0
        };
        let powers: Vec<[Complex32; SIDE]> = (0..SIDE).map(|x| std::array::from_fn(|y| power(x, y))).collect();
        let ink = (picture.cells().count() as f32 * tone).max(1e-12);
        let depths = powers.as_flattened().iter().map(|power| 2.0 * power.re.sqrt() / ink).collect();
        // The Wiener-Khinchin theorem, with the mask's autocorrelation counting the cells that overlap.
        let sums = transform(powers, SIDE);
        let at_rest = sums[0][0];
        let matched = |sum: &Complex32| match sum.im > OVERLAP * at_rest.im && at_rest.re > 0.0 {
            true => (sum.re / sum.im) / (at_rest.re / at_rest.im),
            false => 0.0,
        };
        Self { depths, matches: sums.as_flattened().iter().map(matched).collect() }
    }

    /// The best match at any shift from `least` to `most` cells long, and that shift.
    pub fn best_match(&self, least: f64, most: f64) -> (f64, Vec2) {
        let shifts = (0..self.matches.len() / 2).filter(|&k| self.matches[k] > 0.0);
        let shifts = shifts.filter(|&k| (least * least..most * most).contains(&signed(k).hypot2()));
        stats::cheapest(shifts, |&k| -f64::from(self.matches[k]))
            .map_or((0.0, Vec2::ZERO), |k| (self.matches[k].into(), signed(k)))
    }

    /// The best match within a cell of a shift.
    pub fn match_near(&self, shift: Vec2) -> f64 {
        let around = |v: f64| [-1.0, 0.0, 1.0].map(|step| (v + step).rem_euclid(SIDE as f64) as usize);
        let matches = around(shift.y).into_iter().flat_map(|y| around(shift.x).map(|x| self.matches[y * SIDE + x]));
        matches.fold(0.0, f32::max).into()
    }

    /// The depth of the strongest wave from `least` to `most` cells long, less what chance would give it.
    pub fn stripes(&self, least: f64, most: f64) -> f64 {
        let frequencies = (SIDE as f64 / most).powi(2)..(SIDE as f64 / least).powi(2);
        let waves = (0..self.depths.len() / 2).filter(|&k| frequencies.contains(&signed(k).hypot2()));
        let depths: Vec<f64> = waves.map(|k| self.depths[k].into()).collect();
        (stats::quantile(depths.iter().copied(), 1.0) - BY_CHANCE * stats::median(depths)).max(0.0)
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::testing::{dot, lattice};
    use kurbo::{Affine, Rect};

    #[test]
    fn a_lattice_matches_itself_at_its_step_and_has_waves_of_that_length() {
        let dots = lattice(3, 9, 11.0, |p| dot((3.0 * p.x, p.y).into(), 3.0));
        let window = (Rect::new(0.0, 0.0, 99.0, 99.0), 1.0);
        let spectrum =
            Spectrum::new(&Picture::new(dots.iter().map(|dot| (dot, Affine::IDENTITY)), [255; 3], window, |_| true));
        assert!(spectrum.match_near(Vec2::new(33.0, 0.0)) > 0.95 && spectrum.match_near(Vec2::new(16.0, 0.0)) < 0.1);
        assert_eq!(spectrum.best_match(8.0, 15.0).1, Vec2::new(0.0, 11.0));
        assert!(spectrum.stripes(25.0, 45.0) > 1.0);
    }
}
