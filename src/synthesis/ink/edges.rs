//! A photo's strong edges as lines: the ridges of its gradient, followed with two thresholds (Canny 1986).

use crate::geometry::{field::Field, polyline::Polyline, rotation::unit, square};
use crate::order::SortOn;
use kurbo::{Point, Vec2};

/// The blur before gradients are taken, and the length of a step, in pens.
const BLUR: f64 = 1.8;
const STEP: f64 = 1.5;
/// The slope of tone, for each pen, at which a line starts, and that down to which it carries on.
const STRONG: f64 = 0.035;
const WEAK: f64 = 0.014;
/// Shorter lines are grain and not outline, in pens.
const SHORTEST: f64 = 18.0;
/// A line ends rather than turn by more than the angle with this cosine in one step.
const STRAIGHTEST: f64 = 0.75;

struct Tracer {
    smooth: Field,
    /// Non-zero near lines that are drawn.
    taken: Field,
    pen: f64,
}

pub fn edges(tone: &Field, pen: f64) -> Vec<Polyline> {
    let smooth = tone.clone().blurred(BLUR * pen);
    let mut tracer = Tracer { taken: Field::flat(tone.bounds(), pen, 0.0), smooth, pen };
    let slopes = Field::sampled(tone.bounds(), STEP * pen, |p| tracer.slope(p).length());
    let mut seeds: Vec<usize> = (0..slopes.values.len()).filter(|&k| f64::from(slopes.values[k]) > STRONG).collect();
    seeds.sort_on(|&k| -f64::from(slopes.values[k]));
    seeds.into_iter().filter_map(|seed| tracer.line(slopes.centre(seed))).collect()
}

impl Tracer {
    fn slope(&self, at: Point) -> Vec2 {
        let change = |way: Vec2| (self.smooth.at(at + way) - self.smooth.at(at - way)) / 2.0;
        Vec2::new(change(Vec2::new(self.pen, 0.0)), change(Vec2::new(0.0, self.pen)))
    }

    /// A point moved towards the top of the parabola through the slopes across it.
    fn on_ridge(&self, at: Point) -> Point {
        let across = unit(self.slope(at)) * self.pen;
        let [before, here, after] = [at - across, at, at + across].map(|p| self.slope(p).length());
        at + across * ((after - before) / (2.0 * (2.0 * here - before - after).max(1e-9))).clamp(-0.5, 0.5)
    }

    fn is_free(&self, at: Point) -> bool {
        self.taken.bounds().contains(at) && self.taken.at(at) < 0.5
    }

    fn take(&mut self, at: Point) {
        self.taken.cells_in(square(at, BLUR * self.pen)).for_each(|(k, _)| self.taken.values[k] = 1.0);
    }

    /// The line through a point, unless one is there already.
    fn line(&mut self, seed: Point) -> Option<Polyline> {
        // A line takes its ground this many steps behind its tip, so that it stops only at itself coming round.
        const LAG: usize = 3;
        let seed = Some(seed).filter(|&seed| self.is_free(seed)).map(|seed| self.on_ridge(self.on_ridge(seed)))?;
        let mut points = vec![Some(seed).filter(|&seed| self.is_free(seed))?];
        for side in [1.0, -1.0] {
            let (mut at, mut way, start) = (seed, unit(self.slope(seed)).turn_90() * side, points.len());
            loop {
                let next = self.on_ridge(at + way * (STEP * self.pen));
                let (slope, is_leaving) = (self.slope(next), points.len() < start + LAG);
                let onward = unit(slope).turn_90() * side;
                if slope.length() < WEAK || onward.dot(way) < STRAIGHTEST || !(is_leaving || self.is_free(next)) {
                    break;
                }
                (at, way) = (next, onward);
                points.push(at);
                if let Some(behind) = points.len().checked_sub(LAG + 1) {
                    self.take(points[behind]);
                }
            }
            points.reverse();
        }
        points.iter().for_each(|&point| self.take(point));
        let eased =
            |k: usize| points[k].midpoint(points[k.saturating_sub(1)].midpoint(points[(k + 1).min(points.len() - 1)]));
        Some(Polyline::open((0..points.len()).map(eased).collect())).filter(|line| line.length() > SHORTEST * self.pen)
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use kurbo::Rect;

    #[test]
    fn a_disc_on_a_gentle_ramp_has_one_outline() {
        let centre = Point::new(100.0, 100.0);
        let shade = |p: Point| p.x / 600.0 + 0.5 * (60.5 - p.distance(centre)).clamp(0.0, 1.0);
        let [line] = &edges(&Field::sampled(Rect::new(0.0, 0.0, 200.0, 200.0), 1.0, shade), 1.0)[..] else {
            panic!("not one line")
        };
        assert!(line.points.iter().all(|p| (p.distance(centre) - 60.0).abs() < 0.7));
        assert!((line.length() / (120.0 * std::f64::consts::PI) - 1.0).abs() < 0.03);
    }
}
