//! The lowest and highest ink of some lines, at even steps along a direction.

use crate::drawing::stroke::Stroke;
use crate::geometry::{polyline::flatten, stats};

/// Evenly spaced places along a direction.
#[derive(Debug, Clone, Copy)]
pub struct Ruler {
    pub start: f64,
    pub step: f64,
    pub count: usize,
}

impl Ruler {
    pub fn new([from, to]: [f64; 2], step: f64) -> Self {
        let step = step.max((to - from) * 1e-6).max(1e-9);
        Self { start: from, step, count: ((to - from) / step) as usize + 2 }
    }

    pub fn at(&self, k: usize) -> f64 {
        self.start + k as f64 * self.step
    }

    /// A smooth curve that follows values taken at the ruler's places: a quadratic B-spline.
    pub fn read(&self, values: &[f64], x: f64) -> f64 {
        let place = (x - self.start) / self.step;
        let value = |offset: f64| values[((place.round() + offset) as usize).min(values.len() - 1)];
        let t = place - place.round() + 0.5;
        (value(-1.0) * (1.0 - t) * (1.0 - t) + value(1.0) * t * t) / 2.0 + value(0.0) * (0.5 + t - t * t)
    }
}

/// Where there is no ink, `low` is infinite and `high` is minus infinite.
#[derive(Debug, Clone)]
pub struct Profile {
    pub low: Vec<f64>,
    pub high: Vec<f64>,
}

impl Profile {
    pub fn new<'a>(strokes: impl IntoIterator<Item = &'a Stroke>, ruler: &Ruler) -> Self {
        let (mut low, mut high) = (vec![f64::INFINITY; ruler.count], vec![f64::NEG_INFINITY; ruler.count]);
        for stroke in strokes {
            let radius = stroke.width() / 2.0;
            for line in flatten(&stroke.path, 0.1 * ruler.step) {
                for edge in line.segments().filter(|edge| edge.p0.x != edge.p1.x) {
                    let place = |x: f64| (((x - ruler.start) / ruler.step).ceil() as usize).min(ruler.count);
                    let slope = (edge.p1.y - edge.p0.y) / (edge.p1.x - edge.p0.x);
                    let half = radius * (1.0 + slope * slope).sqrt().min(3.0);
                    for k in place(edge.p0.x.min(edge.p1.x))..place(edge.p0.x.max(edge.p1.x)) {
                        let y = edge.p0.y + (ruler.at(k) - edge.p0.x) * slope;
                        (low[k], high[k]) = (low[k].min(y - half), high[k].max(y + half));
                    }
                }
            }
        }
        Self { low, high }
    }

    /// The height of the middle of the ink at a place, if there is any.
    pub fn middle(&self, k: usize) -> Option<f64> {
        self.low[k].is_finite().then(|| (self.low[k] + self.high[k]) / 2.0)
    }

    /// The least paper between this and a profile above it.
    pub fn clearance(&self, above: &Profile) -> f64 {
        self.high.iter().zip(&above.low).map(|(high, low)| low - high).fold(f64::INFINITY, f64::min)
    }

    /// How far two profiles rise and fall together, from -1 to 1. Swings well below `noise` px count for nothing.
    pub fn correlation(&self, other: &Profile, noise: f64) -> f64 {
        let pairs: Vec<(f64, f64)> = (0..self.low.len()).filter_map(|k| self.middle(k).zip(other.middle(k))).collect();
        let (a, b) = (stats::mean(pairs.iter().map(|pair| pair.0)), stats::mean(pairs.iter().map(|pair| pair.1)));
        let together = stats::mean(pairs.iter().map(|pair| (pair.0 - a) * (pair.1 - b)));
        let apart = stats::mean(pairs.iter().map(|pair| ((pair.0 - a).powi(2) + (pair.1 - b).powi(2)) / 2.0));
        together / (apart + noise * noise).max(1e-300)
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::testing::line;

    #[test]
    fn waves_in_step_correlate_and_opposed_ones_come_nearer() {
        let ruler = Ruler::new([0.0, 40.0], 0.5);
        let [own, alike, opposed] = ["M0 0l10 4l20 -8l10 4", "M0 10l10 4l20 -8l10 4", "M0 10l10 -4l20 8l10 -4"]
            .map(|data| Profile::new([&line(data)], &ruler));
        assert!(own.correlation(&alike, 0.0) > 0.99 && own.correlation(&opposed, 0.0) < -0.99);
        assert!((own.clearance(&alike) - 9.5).abs() < 0.1 && (own.clearance(&opposed) - 1.5).abs() < 0.1);
    }
}
