//! How nearly a tile is its own mirror image, or the same when turned or shifted: whether it has a wallpaper group.
//!
//! A tile that has one was constructed, and is meant to repeat. One that was drawn freely has none.

use super::picture::Picture;
use crate::drawing::{ink::Colour, stroke::Stroke};
use kurbo::{Affine, Rect};
use microfft::{Complex32, complex::cfft_64};

/// Cells along each side of the tile. Fewer forgive more of the hand's wobble, and let chance match better.
const SIDE: usize = 64;
/// A shift by less than this many cells finds the grain, and no repeat.
const NEAR: usize = SIDE / 5;

type Grid = [[Complex32; SIDE]; SIDE];

/// The discrete Fourier transform, with its axes exchanged.
fn transform(mut grid: Grid) -> Grid {
    grid.iter_mut().for_each(|row| _ = cfft_64(row));
    std::array::from_fn(|x| *cfft_64(&mut grid.map(|row| row[x])))
}

/// The best correlation, from 0 to 1, between a tile and a copy that is shifted, and perhaps mirrored or turned about.
pub fn of_tile(strokes: &[Stroke], paper: Colour, tile: Rect) -> f64 {
    let to_cells = Affine::scale_non_uniform(SIDE as f64 / tile.width(), SIDE as f64 / tile.height())
        * Affine::translate(-tile.origin().to_vec2());
    let window = (Rect::new(0.0, 0.0, SIDE as f64, SIDE as f64), 1.0);
    let ink = Picture::new(strokes.iter().map(|stroke| (stroke, to_cells)), paper, window, |_| true).ink;
    let mut waves = transform(std::array::from_fn(|y| std::array::from_fn(|x| ink.values[y * ink.columns + x].into())));
    waves[0][0] = Complex32::default();
    let power: f32 = waves.as_flattened().iter().map(Complex32::norm_sqr).sum();
    let best = |is_reversed: [bool; 2]| {
        let from = |axis: usize, k: usize| if is_reversed[axis] { (SIDE - k) % SIDE } else { k };
        let product = |i: usize, j: usize| waves[i][j] * waves[from(0, i)][from(1, j)].conj();
        let matches = transform(std::array::from_fn(|i| std::array::from_fn(|j| product(i, j))));
        let is_itself =
            |k: usize| is_reversed == [false; 2] && [k / SIDE, k % SIDE].iter().all(|&by| by.min(SIDE - by) < NEAR);
        (0..SIDE * SIDE).filter(|&k| !is_itself(k)).map(|k| matches.as_flattened()[k].re).fold(0.0, f32::max)
    };
    let poses = [[false, false], [true, false], [false, true], [true, true]];
    (poses.map(best).into_iter().fold(0.0, f32::max) / power.max(f32::MIN_POSITIVE)).into()
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::synthesis::random;
    use crate::testing::dot;
    use kurbo::Point;
    use rand::RngExt;

    #[test]
    fn dots_at_random_have_none_until_they_are_given_a_mirror_image_or_a_half_turn() {
        let mut random = random(1, 0);
        let mut place = |_| Point::new(random.random_range(3.0..97.0), random.random_range(3.0..57.0));
        let places: Vec<Point> = (0..40).map(&mut place).collect();
        let with_copy = |copy: Affine| {
            let dots: Vec<Stroke> = places.iter().flat_map(|&at| [dot(at, 2.0), dot(copy * at, 2.0)]).collect();
            of_tile(&dots, [255; 3], Rect::new(0.0, 0.0, 100.0, 60.0))
        };
        assert!(with_copy(Affine::IDENTITY) < 0.35);
        assert!(with_copy(Affine::new([-1.0, 0.0, 0.0, 1.0, 100.0, 0.0])) > 0.95);
        assert!(with_copy(Affine::new([-1.0, 0.0, 0.0, -1.0, 100.0, 60.0])) > 0.95);
    }
}
