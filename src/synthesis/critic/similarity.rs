//! Whether every small piece of one picture is found in another.
//!
//! Simakov, Caspi, Shechtman and Irani 2008, "Summarizing Visual Data Using Bidirectional Similarity".

use super::picture::{Picture, warmth};
use crate::geometry::{field::Field, stats};
use kurbo::Point;

/// Samples along the side of a piece.
pub const SAMPLES: usize = 8;
/// Pieces that are looked for, and that are looked through, at most. More of either is slower and steadier.
const SOUGHT: usize = 48;
const SEARCHED: usize = 2400;
/// The reciprocals of the plastic number and of its square, as shares of 2³².
const PLASTIC: [u32; 2] = [3_242_174_889, 2_447_445_414];

type Piece<T = u8> = [T; SAMPLES * SAMPLES];

/// The pieces of a picture, each with its place in cells.
pub struct Pieces {
    pieces: Vec<(Point, Piece)>,
    /// The side of a piece, in cells.
    span: f64,
}

/// The sum of differences.
#[inline]
fn difference(a: &Piece, b: &Piece) -> u32 {
    // Sums that cannot overflow are marked as wrapping, so that this compiles to a few vector instructions.
    a.iter().zip(b).map(|(a, b)| u32::from(a.abs_diff(*b))).fold(0, u32::wrapping_add)
}

impl Pieces {
    /// Pieces with samples `stride` cells apart. `tone` is the example's, which sets the contrast.
    pub fn new(picture: &Picture, stride: usize, tone: f64) -> Self {
        let Field { columns, rows, cell, .. } = picture.ink;
        // Inks of different hues count for more or less, so that it shows when they change places.
        let tinted = |(ink, &colour): (&f32, &[u8; 3])| ink * (1.0 + 0.425 * warmth(colour));
        let values = picture.ink.values.iter().zip(&picture.colours).map(tinted).collect();
        let blurred = Field { values, ..picture.ink }.blurred(0.75 * stride as f64 * cell);
        let levels: Vec<u8> =
            blurred.values.iter().map(|&ink| (255.0 * f64::from(ink) / (f64::from(ink) + tone)) as u8).collect();
        let reach = (SAMPLES - 1) * stride;
        let is_seen = |x: usize, y: usize| {
            [0, reach]
                .iter()
                .all(|dy| [0, reach].iter().all(|dx| picture.mask.values[(y + dy) * columns + x + dx] > 0.0))
        };
        let corners =
            (0..rows.saturating_sub(reach)).flat_map(|y| (0..columns.saturating_sub(reach)).map(move |x| (x, y)));
        let corners: Vec<(usize, usize)> = corners.filter(|&(x, y)| is_seen(x, y)).collect();
        let samples: Piece<usize> = std::array::from_fn(|k| (k / SAMPLES * columns + k % SAMPLES) * stride);
        let piece = |&(x, y): &(usize, usize)| {
            let (from, mut piece) = (&levels[y * columns + x..], [0; SAMPLES * SAMPLES]);
            piece.iter_mut().zip(&samples).for_each(|(level, &k)| *level = from[k]);
            (Point::new(x as f64, y as f64), piece)
        };
        // A lattice that is thinned by the plastic number has no rows of its own.
        let share = SEARCHED as f64 / corners.len() as f64;
        let phase =
            |x: usize, y: usize| (x as u32).wrapping_mul(PLASTIC[0]).wrapping_add((y as u32).wrapping_mul(PLASTIC[1]));
        let kept = corners.iter().filter(|&&(x, y)| f64::from(phase(x, y)) < share * f64::from(u32::MAX));
        Self { pieces: kept.map(piece).collect(), span: reach as f64 }
    }

    /// Whether there are enough, lying far enough apart, to tell anything by.
    pub fn are_enough(&self) -> bool {
        let extent = crate::geometry::bounds_of(self.pieces.iter().map(|piece| piece.0));
        self.pieces.len() >= 2 * SOUGHT && extent.size().max_side() > 0.8 * self.span
    }

    /// The difference between unrelated pieces, in grey levels.
    pub fn contrast(&self) -> f64 {
        let differences = self.sought().zip(self.sought().skip(1)).map(|(a, b)| difference(&a.1, &b.1));
        stats::mean(differences.map(f64::from)) / (SAMPLES * SAMPLES) as f64
    }

    fn sought(&self) -> impl Iterator<Item = &(Point, Piece)> {
        let at = |k: usize| ((k as f64 * 0.618_033_989).fract() * self.pieces.len() as f64) as usize;
        (0..SOUGHT.min(self.pieces.len())).map(move |k| &self.pieces[at(k)])
    }

    fn nearest(&self, piece: &Piece, may_be: impl Fn(Point) -> bool) -> Option<f64> {
        let others = self.pieces.iter().filter(|other| may_be(other.0));
        let least = others.fold(u32::MAX, |least, other| least.min(difference(piece, &other.1)));
        (least < u32::MAX).then(|| f64::from(least) / (SAMPLES * SAMPLES) as f64)
    }

    /// For some of these pieces, the difference from the likest in another picture, in grey levels.
    pub fn found_in(&self, other: &Pieces) -> Vec<f64> {
        self.sought().filter_map(|(_, piece)| other.nearest(piece, |_| true)).collect()
    }

    /// The same within the picture itself, for pieces that lie apart and up to `reach` cells away.
    pub fn found_again(&self, reach: f64) -> Vec<f64> {
        let distances = (0.6 * self.span).powi(2)..reach * reach;
        self.sought()
            .filter_map(|(at, piece)| self.nearest(piece, |other| distances.contains(&other.distance_squared(*at))))
            .collect()
    }
}

/// One figure for some differences, in which the worst count most.
pub fn summary(differences: &[f64]) -> f64 {
    stats::mean(differences.iter().map(|difference| difference.powi(3))).cbrt()
}
