//! Where outlines cross a line drawn straight across the band.

use crate::drawing::{ink::Paint, ink::colour_distance, stroke::Stroke};
use crate::geometry::stats;
use kurbo::{ParamCurve, ParamCurveExtrema, PathSeg};

/// Inks are one if their colours are this near and their pens differ by less than this factor. A join hides that much.
const SAME_COLOUR: f64 = 0.08;
const SAME_PEN: f64 = 1.4;

#[derive(Debug, Clone, Copy)]
pub struct Crossing {
    /// The first of the strokes that have this ink.
    pub ink: usize,
    pub y: f64,
    /// From the band's direction, in radians, up to a quarter turn either way.
    pub slope: f64,
    /// For a fill whose winding matters, whether its outline runs forwards.
    pub forwards: bool,
}

/// For each stroke, the first that can be joined to it unseen.
pub fn inks(strokes: &[Stroke]) -> Vec<usize> {
    let same_paint = |a: Option<&Paint>, b: Option<&Paint>| match (a, b) {
        (Some(a), Some(b)) => colour_distance(a.colour, b.colour) < SAME_COLOUR,
        (a, b) => a.is_none() && b.is_none(),
    };
    let alike = |a: &Stroke, b: &Stroke| {
        same_paint(a.ink.fill.as_ref(), b.ink.fill.as_ref())
            && same_paint(a.ink.pen.as_ref().map(|pen| &pen.paint), b.ink.pen.as_ref().map(|pen| &pen.paint))
            && a.width().max(b.width()) <= SAME_PEN * a.width().min(b.width())
    };
    let mut firsts: Vec<usize> = Vec::new();
    let first = |(k, stroke): (usize, &Stroke)| {
        firsts.iter().copied().find(|&j| alike(&strokes[j], stroke)).unwrap_or_else(|| {
            firsts.push(k);
            k
        })
    };
    strokes.iter().enumerate().map(first).collect()
}

/// The times, in order, at which a segment passes each of some rising places, with that place's number.
///
/// A node on a place counts as past it, so that a closed outline always crosses an even number of times.
pub fn passes(segment: PathSeg, places: &[f64]) -> Vec<(f64, usize)> {
    let past = |x: f64| places.partition_point(|&place| place <= x);
    let cubic = segment.to_cubic();
    let hull = [cubic.p0, cubic.p1, cubic.p2, cubic.p3].map(|point| past(point.x));
    let mut found = Vec::new();
    if hull.iter().all(|&k| k == hull[0]) {
        return found;
    }
    let x_at = |t: f64| if t == 1.0 { segment.end().x } else { segment.eval(t).x };
    for range in segment.extrema_ranges() {
        let (from, to) = (past(x_at(range.start)), past(x_at(range.end)));
        for step in 0..from.abs_diff(to) {
            let place = if to > from { from + step } else { from - 1 - step };
            let [_, high] = stats::bisect([range.start, range.end], 30, |t| (x_at(t) >= places[place]) != (to > from));
            found.push((high, place));
        }
    }
    found
}

/// The crossings at each of some rising places, by ink and then from the top. `outlines` are strokes with their inks.
pub fn at_places<'s>(outlines: impl Iterator<Item = (&'s Stroke, usize)>, places: &[f64]) -> Vec<Vec<Crossing>> {
    let mut found = vec![Vec::new(); places.len()];
    for (stroke, ink) in outlines {
        let winds = stroke.is_filled() && !stroke.ink.even_odd;
        for segment in stroke.path.segments() {
            for (t, place) in passes(segment, places) {
                let way = segment.eval((t + 0.01).min(1.0)) - segment.eval((t - 0.01).max(0.0));
                let slope = (way.y * way.x.signum()).atan2(way.x.abs());
                found[place].push(Crossing { ink, y: segment.eval(t).y, slope, forwards: winds && way.x > 0.0 });
            }
        }
    }
    found.iter_mut().for_each(|column| column.sort_by(|a, b| a.ink.cmp(&b.ink).then(a.y.total_cmp(&b.y))));
    found
}

/// Whether every outline that arrives at one place has one to go on with at the other.
pub fn correspond(ours: &[Crossing], theirs: &[Crossing]) -> bool {
    ours.len() == theirs.len() && ours.iter().zip(theirs).all(|(a, b)| (a.ink, a.forwards) == (b.ink, b.forwards))
}

/// The stroke with its outlines closed, if it is filled, and wound the way that all others are.
pub fn normalised(stroke: &Stroke) -> Stroke {
    if !stroke.is_filled() {
        return stroke.clone();
    }
    let mut path = kurbo::BezPath::new();
    for part in crate::geometry::polyline::subpaths(&stroke.path) {
        let is_open = part.elements().last() != Some(&kurbo::PathEl::ClosePath);
        path.extend(part.into_iter().chain(is_open.then_some(kurbo::PathEl::ClosePath)));
    }
    stroke.with_path(if kurbo::Shape::area(&path) < 0.0 { path.reverse_subpaths() } else { path })
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::testing::line;

    #[test]
    fn a_ring_crosses_evenly_even_through_its_nodes() {
        let diamond = line("M0 0L5 -5L10 0L5 5Z");
        let found = at_places([(&diamond, 0)].into_iter(), &[0.0, 2.0, 5.0, 10.0, 11.0]);
        assert_eq!(found.iter().map(Vec::len).collect::<Vec<_>>(), [0, 2, 2, 2, 0]);
        assert!((found[1][0].y + 2.0).abs() < 1e-6 && (found[1][0].slope + std::f64::consts::FRAC_PI_4).abs() < 1e-6);
    }
}
