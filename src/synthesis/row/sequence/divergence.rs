//! How far a block of new strokes is from the example, as a whole.
//!
//! Jodoin, Epstein, Granger-Piché and Ostromoukhov 2002, "Hatching by Example", sections 2.3 and 2.4.

use crate::geometry::stats;

/// The example's density, as a Gaussian Parzen window round each of its strokes (equation 16).
pub struct Density {
    /// The kernel between every two strokes, without the constant that cancels in a ratio.
    kernel: Vec<Vec<f64>>,
    at_strokes: Vec<f64>,
}

/// The smoothing parameter for `count` vectors of about unit variance (equation 17).
fn smoothing(dimension: usize, count: usize) -> f64 {
    (4.0 / (2 * dimension + 1) as f64 / count as f64).powf(1.0 / (dimension + 4) as f64)
}

impl Density {
    pub fn new(squared_distances: &[Vec<f64>], dimension: usize) -> Self {
        let h = smoothing(dimension, squared_distances.len());
        let kernel: Vec<Vec<f64>> =
            squared_distances.iter().map(|to| to.iter().map(|d| (-d / (2.0 * h * h)).exp()).collect()).collect();
        Self { at_strokes: kernel.iter().map(|to| stats::mean(to.iter().copied())).collect(), kernel }
    }

    /// The Kullback-Leibler distance from the example to a block of its strokes (equation 8).
    ///
    /// The example's strokes are a sample of its density, so the integral is taken as a mean over them.
    pub fn distance(&self, block: &[usize]) -> f64 {
        stats::mean(
            self.kernel
                .iter()
                .zip(&self.at_strokes)
                .map(|(to, example)| (example / stats::mean(block.iter().map(|&k| to[k])).max(f64::MIN_POSITIVE)).ln()),
        )
    }
}
