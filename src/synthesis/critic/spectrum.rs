//! Order over long distances: how a picture matches itself when shifted, and its waves.

use super::picture::Picture;
use crate::geometry::stats;
use kurbo::Vec2;
use microfft::{Complex32, complex::cfft_256};

/// Cells along the side of the transform. A picture must leave room in it for its longest shift.
pub const SIDE: usize = 256;
/// The share of a picture that must overlap its shifted copy for their match to mean anything.
const OVERLAP: f32 = 0.3;
/// Among waves that come by chance, the strongest is about this many times the usual one.
const BY_CHANCE: f64 = 2.8;

/// A picture is real, so every wave and shift is as its opposite. Only this many rows of them are kept.
const HALF: usize = SIDE / 2 + 1;

pub struct Spectrum {
    /// The square of each wave's depth, as a share of the mean ink.
    powers: Vec<f32>,
    /// The autocorrelation at each shift, from -1 to 1; zero where too little overlaps.
    matches: Vec<f32>,
}

type Row = [Complex32; SIDE];

/// The discrete Fourier transform of some values, followed by zeros.
fn transform(values: impl Iterator<Item = Complex32>) -> Row {
    let mut row = [Complex32::default(); SIDE];
    row.iter_mut().zip(values).for_each(|(to, from)| *to = from);
    let _ = cfft_256(&mut row);
    row
}

/// The place in a transform of the opposite shift or frequency.
fn opposite(k: usize) -> usize {
    (SIDE - k) % SIDE
}

/// The shift or frequency that a place in a transform stands for.
fn signed(k: usize) -> Vec2 {
    let [x, y] = [k % SIDE, k / SIDE].map(|v| if v < SIDE / 2 { v as f64 } else { v as f64 - SIDE as f64 });
    Vec2::new(x, y)
}

impl Spectrum {
    pub fn new(picture: &Picture) -> Self {
        let (columns, tone) = (picture.ink.columns, picture.tone() as f32);
        // 1. The ink and the mask are both real, so they go through as one complex picture.
        let rows = picture.ink.values.chunks(columns).zip(picture.mask.values.chunks(columns)).take(SIDE);
        let both = |(ink, mask): (&f32, &f32)| Complex32::new((ink - tone) * mask, *mask);
        let rows: Vec<Row> = rows.map(|(ink, mask)| transform(ink.iter().zip(mask).map(both))).collect();
        // 2. The power of each, and by the Wiener-Khinchin theorem its autocorrelation. The mask's counts the cells
        // that overlap.
        let scale = (picture.cells().count() as f32 * tone).max(1e-12).powi(-2);
        let (mut powers, mut halfway) = (Vec::with_capacity(HALF * SIDE), Vec::with_capacity(HALF));
        for x in 0..HALF {
            let [waves, mirrors] = [x, opposite(x)].map(|x| transform(rows.iter().map(|row| row[x])));
            let power = |y: usize| {
                let (wave, mirror) = (waves[y], mirrors[opposite(y)].conj());
                Complex32::new((wave + mirror).norm_sqr(), (wave - mirror).norm_sqr())
            };
            powers.extend((0..SIDE).map(|y| power(y).re * scale));
            halfway.push(transform((0..SIDE).map(power)));
        }
        let sums = |y: usize| {
            let mirrored = halfway[1..HALF - 1].iter().rev().map(|row| row[opposite(y)]);
            transform(halfway.iter().map(|row| row[y]).chain(mirrored))
        };
        let (at_rest, mut matches) = (sums(0)[0], Vec::with_capacity(HALF * SIDE));
        let matched = |sum: &Complex32| match sum.im > OVERLAP * at_rest.im && at_rest.re > 0.0 {
            true => (sum.re / sum.im) / (at_rest.re / at_rest.im),
            false => 0.0,
        };
        (0..HALF).for_each(|y| matches.extend(sums(y).iter().map(matched)));
        Self { powers, matches }
    }

    /// The best match at any shift from `least` to `most` cells long, and that shift.
    pub fn best_match(&self, least: f64, most: f64) -> (f64, Vec2) {
        let mut best = (0.0, Vec2::ZERO);
        for (k, &found) in self.matches[..SIDE * SIDE / 2].iter().enumerate() {
            if f64::from(found) > best.0 && (least * least..most * most).contains(&signed(k).hypot2()) {
                best = (found.into(), signed(k));
            }
        }
        best
    }

    /// The best match within a cell of a shift.
    pub fn match_near(&self, shift: Vec2) -> f64 {
        let around = |v: f64| [-1.0, 0.0, 1.0].map(|step| (v + step).rem_euclid(SIDE as f64) as usize);
        let at =
            |x: usize, y: usize| self.matches[if y < HALF { y * SIDE + x } else { opposite(y) * SIDE + opposite(x) }];
        let matches = around(shift.y).into_iter().flat_map(|y| around(shift.x).map(|x| at(x, y)));
        matches.fold(0.0, f32::max).into()
    }

    /// The depth of the strongest wave from `least` to `most` cells long, less what chance would give it.
    pub fn stripes(&self, least: f64, most: f64) -> f64 {
        let frequencies = (SIDE as f64 / most).powi(2)..(SIDE as f64 / least).powi(2);
        let waves = (0..SIDE * ((SIDE as f64 / least) as usize + 1).min(SIDE / 2))
            .filter(|&k| frequencies.contains(&signed(k).hypot2()));
        let depths: Vec<f64> = waves.map(|k| self.powers[k].sqrt().into()).collect();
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
