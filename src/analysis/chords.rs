//! Strokes that run right across a loose patch. Their lengths are the patch's, and say nothing of the hand.

use crate::geometry::{angle_between_axes, crosses, hull::hull, polyline::Polyline, stats};
use kurbo::Line;

/// The share of the way across the patch that the usual stroke of a mesh goes. Strokes that end inside it go half.
const ACROSS: f64 = 0.75;
/// The usual stroke of a mesh crosses this many others, at more than this many radians.
const CROSSINGS: f64 = 2.0;
const CROSSING_ANGLE: f64 = 0.4;
/// Strokes that are looked at, at most.
const LOOKS: usize = 60;

/// Whether some strokes, each given from tip to tip, cross each other from rim to rim, as cross-hatching does.
pub fn are_a_mesh(strokes: &[Line]) -> bool {
    let patch = hull(strokes.iter().flat_map(|stroke| [stroke.p0, stroke.p1]).collect());
    let some = || strokes.iter().copied().step_by(strokes.len() / LOOKS + 1);
    let slant = |stroke: Line| (stroke.p1 - stroke.p0).angle();
    let crossed = |own: Line| {
        let is_across = |other: &&Line| angle_between_axes(slant(own), slant(**other)) > CROSSING_ANGLE;
        strokes.iter().filter(is_across).filter(|&&other| crosses(own, other)).count() as f64
    };
    stats::median(some().map(|stroke| share_of_chord(stroke, &patch))) > ACROSS
        && stats::median(some().map(crossed)) > CROSSINGS
}

/// A stroke's length over that of the chord of a convex ring that it lies on.
fn share_of_chord(stroke: Line, ring: &Polyline) -> f64 {
    let way = stroke.p1 - stroke.p0;
    let (mut from, mut to) = (f64::NEG_INFINITY, f64::INFINITY);
    for edge in ring.edges() {
        let along = edge.p1 - edge.p0;
        let meets = along.cross(edge.p0 - stroke.p0) / along.cross(way);
        match along.cross(way) > 0.0 {
            true => from = from.max(meets.min(0.0)),
            false => to = to.min(meets.abs().max(1.0)),
        }
    }
    1.0 / (to - from)
}

#[cfg(test)]
mod tests {
    use super::*;
    use kurbo::{Affine, Rect};

    /// Eleven strokes at a slant, across a band that is 20 high.
    fn band(lean: f64) -> Vec<Line> {
        (0..11).map(|k| 6.0 * f64::from(k)).map(|x| Line::new((x - lean, 0.0), (x + lean, 20.0))).collect()
    }

    #[test]
    fn a_stroke_that_stops_half_way_is_half_a_chord() {
        let square = Rect::new(0.0, 0.0, 10.0, 10.0);
        let ring = hull(vec![square.origin(), (10.0, 0.0).into(), (10.0, 10.0).into(), (0.0, 10.0).into()]);
        assert_eq!(share_of_chord(Line::new((2.0, 2.0), (7.0, 7.0)), &ring), 0.5);
        assert_eq!(share_of_chord(Line::new((0.0, 3.0), (10.0, 3.0)), &ring), 1.0);
    }

    #[test]
    fn a_crossed_band_is_a_mesh_and_neither_plain_hatching_nor_rows_of_short_strokes_are() {
        let crossed = [band(8.0), band(-8.0)].concat();
        assert!(are_a_mesh(&crossed) && !are_a_mesh(&band(8.0)));
        let row = |k: u8| crossed.iter().map(move |&stroke| Affine::translate((0.0, 18.0 * f64::from(k))) * stroke);
        assert!(!are_a_mesh(&(0..3).flat_map(row).collect::<Vec<_>>()));
    }
}
