//! Whether two neighbourhoods of elements look alike.
//!
//! Barla et al. 2006, "Stroke Pattern Analysis and Synthesis", section 3.1 and figure 4.

use crate::analysis::element::Element;
use crate::drawing::ink::colour_distance;
use crate::geometry::{angle_between_axes, oriented_box::OrientedBox};

// The paper's thresholds σ. Lengths are shares of L, the example's mean element length.
const SHAPE: f64 = 0.1;
const PARALLELISM: f64 = std::f64::consts::PI / 20.0;
const OVERLAP: f64 = 1.5;
const SUPERIMPOSITION: f64 = 0.1;
const COLOUR: f64 = 0.15;

/// What an element's box is fitted to (section 2.1).
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Fit {
    /// The outline of its ink, so that a thick pen differs from a thin one.
    Contour,
    /// The gesture alone, whatever the pen.
    Skeleton,
}

impl Fit {
    pub fn of(self, element: &Element) -> OrientedBox {
        element.shape.padded(if self == Self::Contour { 0.0 } else { -element.pen() / 2.0 })
    }
}

/// The five perceptual measures of a pair of elements, or their means over some pairs, each over its threshold.
#[derive(Debug, Clone, Copy, Default)]
pub struct Measures {
    shape: f32,
    parallelism: f32,
    /// Counted from 1, its value for twins.
    overlap: f32,
    superimposition: f32,
    colour: f32,
}

impl Measures {
    /// Of two elements laid centre on centre. `mean_length` is L.
    pub fn of_pair(reference: &Element, target: &Element, fit: Fit, mean_length: f64) -> Self {
        let (a, b, mean_length) = (fit.of(reference), fit.of(target), mean_length.max(1e-9));
        let longer = a.length.max(b.length).max(1e-12) / a.length.min(b.length).max(1e-12);
        Self {
            shape: (a.hausdorff(&b).max(b.hausdorff(&a)) / (SHAPE * mean_length)) as f32,
            parallelism: (angle_between_axes(a.angle, b.angle) / PARALLELISM) as f32,
            overlap: ((longer - 1.0) / (OVERLAP - 1.0)) as f32,
            superimposition: ((a.width - b.width).abs() / (SUPERIMPOSITION * mean_length)) as f32,
            colour: (colour_distance(reference.colour, target.colour) / COLOUR) as f32,
        }
    }

    /// Each measure averaged over the pairs of two neighbourhoods.
    pub fn mean(pairs: impl Iterator<Item = Self>) -> Self {
        let (mut sums, mut count) = ([0.0; 5], 0.0_f32);
        for Self { shape, parallelism, overlap, superimposition, colour } in pairs {
            sums.iter_mut()
                .zip([shape, parallelism, overlap, superimposition, colour])
                .for_each(|(sum, own)| *sum += own);
            count += 1.0;
        }
        let [shape, parallelism, overlap, superimposition, colour] = sums.map(|sum| sum / count.max(1.0));
        Self { shape, parallelism, overlap, superimposition, colour }
    }

    /// The paper's rule, col and (shape or (par and ov and sup)), as a number that is under 1 if it holds.
    pub fn mismatch(&self) -> f64 {
        self.colour.max(self.shape.min(self.parallelism.max(self.overlap).max(self.superimposition))).into()
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::analysis::element::Kind;
    use crate::testing::line;

    /// Against a level line 20 px long.
    fn measures(data: &str) -> Measures {
        let [own, other] = ["M0 0h20", data].map(|data| Element::new(&[line(data)], Kind::Motif));
        Measures::of_pair(&own, &other, Fit::Contour, 20.0)
    }

    #[test]
    fn a_line_passes_up_to_the_papers_thresholds_of_length_angle_and_thickness() {
        let passes = |data: &str| measures(data).mismatch() < 1.0;
        assert!(passes("M5 5h29") && !passes("M5 5h32"));
        assert!(passes("M0 0l28 4") && !passes("M0 0l28 5"));
        assert!(passes("M0 0h28v1.8h-28z") && !passes("M0 0h28v2.4h-28z"));
    }

    #[test]
    fn thresholds_apply_to_the_averages() {
        let with =
            |twins: usize| Measures::mean(std::iter::repeat_n("M0 0h20", twins).chain(["M0 0h45"]).map(measures));
        assert!(with(0).mismatch() > 1.0 && with(1).mismatch() > 1.0 && with(2).mismatch() < 1.0);
    }
}
