//! Grey-level co-occurrence matrices of a distribution texture, and their error (sections 3.3 and 3.4.1).
//!
//! A distribution texture is an image with one black pixel at the centre of each dot. Its pixels are [`PIXEL`] local
//! spacings wide, so a texture has no resolution of its own and stands for a range of tones. The paper takes
//! displacements along three lines; we take every one within [`REACH`], so that rows may run any way.

use kurbo::Vec2;

/// The longest displacement, in spacings. Longer ones see larger clumps and wider rows, and cost their square in time.
pub const REACH: f64 = 3.0;
/// The side of a pixel, in spacings.
pub const PIXEL: f64 = REACH / HALF as f64;
/// Pixels from the middle of a table to its reach, and along its side. A rim of one holds all that is out of reach.
const HALF: usize = 24;
const SIDE: usize = 2 * HALF + 3;
/// The number of displacements in a table.
pub const DISPLACEMENTS: usize = SIDE * SIDE;

/// The number of the displacement nearest to an offset in spacings.
#[inline]
pub fn index_of([x, y]: [f32; 2]) -> usize {
    const MIDDLE: f32 = SIDE as f32 / 2.0;
    let pixel = |offset: f32| ((offset * (1.0 / PIXEL) as f32 + MIDDLE) as i32).clamp(0, SIDE as i32 - 1) as usize;
    pixel(y) * SIDE + pixel(x)
}

/// The displacement with this number, in spacings.
pub fn displacement(index: usize) -> Vec2 {
    let middle = (SIDE / 2) as f64;
    Vec2::new((index % SIDE) as f64 - middle, (index / SIDE) as f64 - middle) * PIXEL
}

/// The number of the opposite displacement.
pub fn opposite(index: usize) -> usize {
    DISPLACEMENTS - 1 - index
}

/// A number for each displacement d.
#[derive(Debug, Clone)]
pub struct Table(pub Box<[f32; DISPLACEMENTS]>);

impl Default for Table {
    fn default() -> Self {
        Self(Box::new([0.0; DISPLACEMENTS]))
    }
}

impl Table {
    pub fn of(value: impl Fn(usize) -> f64) -> Self {
        Self(Box::new(std::array::from_fn(|index| value(index) as f32)))
    }

    pub fn get(&self, index: usize) -> f64 {
        self.0[index].into()
    }

    pub fn zip(&self, other: &Self, combine: impl Fn(f32, f32) -> f32) -> Self {
        Self(Box::new(std::array::from_fn(|index| combine(self.0[index], other.0[index]))))
    }

    pub fn dot(&self, other: &Self) -> f64 {
        self.0.iter().zip(other.0.iter()).map(|(a, b)| f64::from(a * b)).sum()
    }

    /// The mean of each value and its opposite's: a pair is the same pair from either end.
    pub fn symmetric(&self) -> Self {
        Self::of(|index| 0.5 * (self.get(index) + self.get(opposite(index))))
    }

    /// The value at an offset, between the four nearest displacements.
    pub fn at(&self, offset: Vec2) -> f64 {
        let [x, y] = [offset.x, offset.y].map(|v| (v / PIXEL + (SIDE / 2) as f64).clamp(0.0, SIDE as f64 - 1.001));
        let corner = y as usize * SIDE + x as usize;
        let row = |start: usize| self.get(start) + (self.get(start + 1) - self.get(start)) * x.fract();
        row(corner) + (row(corner + SIDE) - row(corner)) * y.fract()
    }

    /// The rise per pixel, across and down.
    pub fn gradient(&self) -> [Self; 2] {
        [1, SIDE].map(|step| {
            let mut slope = Self::default();
            let sides = self.0.iter().zip(&self.0[2 * step..]);
            slope.0[step..].iter_mut().zip(sides).for_each(|(slope, (low, high))| *slope = 0.5 * (high - low));
            slope
        })
    }

    /// Under a Gaussian blur whose deviation is `sigma` spacings. Values must fade out before the rim.
    pub fn blurred(&self, sigma: f64) -> Self {
        let sigma = (sigma / PIXEL).max(0.1) as f32;
        let radius = (2.5 * sigma).ceil() as usize;
        let bell: Vec<f32> = (0..=radius).map(|k| (-0.5 * (k as f32 / sigma).powi(2)).exp()).collect();
        let total = 2.0 * bell.iter().sum::<f32>() - 1.0;
        [1, SIDE].into_iter().fold(self.clone(), |from, step| {
            let mut to = from.zip(&from, |value, _| value / total);
            for (k, weight) in bell.iter().map(|weight| weight / total).enumerate().skip(1) {
                to.0[k * step..].iter_mut().zip(from.0.iter()).for_each(|(to, from)| *to += weight * from);
                to.0.iter_mut().zip(&from.0[k * step..]).for_each(|(to, from)| *to += weight * from);
            }
            to
        })
    }
}

/// One within reach, and zero beyond it.
pub fn within_reach() -> &'static Table {
    static TABLE: std::sync::OnceLock<Table> = std::sync::OnceLock::new();
    TABLE.get_or_init(|| Table::of(|index| f64::from(displacement(index).length() < REACH)))
}

/// The normalised co-occurrence matrix N_d of equation 1, for one displacement. White is 0 and black is 1.
#[derive(Debug, Clone, Copy)]
pub struct Glcm([[f64; 2]; 2]);

impl Glcm {
    /// For a texture in which this share of the black pixels have another at the displacement.
    pub fn new(paired: f64) -> Self {
        // Each dot has a square spacing to itself.
        let black = PIXEL * PIXEL;
        let (both, one) = (black * paired, black * (1.0 - paired));
        Self([[1.0 - 2.0 * one - both, one], [one, both]])
    }

    /// The inner sums of equation 5.
    fn distance(&self, other: &Self) -> f64 {
        self.0.as_flattened().iter().zip(other.0.as_flattened()).map(|(a, b)| (a - b).abs()).sum()
    }
}

/// The average co-occurrence error, ACE, of equation 5. Both tables count the pairs that `dots` dots are part of.
pub fn average_error(example: &Table, synthesised: &Table, dots: usize) -> f64 {
    let matrix = |pairs: &Table, index: usize| Glcm::new(pairs.get(index) / dots.max(1) as f64);
    let errors = (0..DISPLACEMENTS).filter(|&d| within_reach().0[d] > 0.0);
    crate::geometry::stats::mean(errors.map(|d| matrix(example, d).distance(&matrix(synthesised, d))))
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_matrix_is_that_of_the_image_counted_pixel_by_pixel() {
        // A ring of 640 pixels with ten black ones, of which three have another five pixels on.
        let black = [0, 5, 100, 105, 110, 200, 300, 400, 500, 600];
        let mut counted = [[0.0; 2]; 2];
        for pixel in 0..640 {
            let [i, j] = [pixel, (pixel + 5) % 640].map(|pixel| usize::from(black.contains(&pixel)));
            counted[i][j] += 1.0 / 640.0;
        }
        assert!(Glcm::new(0.3).distance(&Glcm(counted)) < 1e-12);
        assert!(Glcm::new(0.2).distance(&Glcm(counted)) > 1e-3);
    }

    #[test]
    fn offsets_find_their_displacement_and_far_ones_are_out_of_reach() {
        let index = index_of([0.52, -1.24]);
        assert_eq!(displacement(index), Vec2::new(0.5, -1.25));
        assert_eq!(displacement(opposite(index)), Vec2::new(-0.5, 1.25));
        assert_eq!(within_reach().get(index_of([-40.0, 0.0])), 0.0);
    }
}
