//! One long stroke that shades by swinging back and forth, taken as runs of a few swings.
//!
//! Whole, it could only be stamped. A run keeps the length, the turns and the straightness of the swings.

use crate::drawing::stroke::Stroke;
use crate::geometry::{centroid, curve::Curve, modes::mean_axis, oriented_box::OrientedBox, polyline::Polyline};
use crate::geometry::{crosses, diagonal, directions::slant, rotation::unit};
use kurbo::{Line, Point, Vec2};

/// A stroke with fewer swings is a figure, such as a star.
const FEWEST_SWINGS: usize = 8;
/// Swings to a run. Fewer give more variety, and more pen lifts.
const RUN: usize = 3;
/// How far the pen must come back for a turn to count, as a share of the stroke's extent along the swings.
const TURN_BACK: f64 = 0.15;
/// How far the middles of the swings must travel, as a share of the stroke's size. Those of a spiral stay put.
const TRAVEL: f64 = 0.45;

/// Loops may be far smaller than the patch that they cover. They come back by this share of its extent.
const LOOP_BACK: f64 = 0.04;
const FEWEST_LOOPING: usize = 16;
/// How often they cross their own line. A cloud, a spiral and a row of loops cross it less.
const CROSSINGS_PER_SWING: f64 = 0.7;
/// The pen must turn this many times as often in loops as in large swings, or the loops are part of those.
const MOSTLY_LOOPS: f64 = 2.5;
/// Crossings are sought among no more segments than this, since each is tried against all.
const MOST_SEGMENTS: usize = 1500;

/// Lines swing along one axis if their directions agree this well, from 0 to 1. A flat loop has 0.5.
const ONE_AXIS: f64 = 0.7;

/// How many times some lines run the length of their box, if they all keep to one axis; otherwise zero.
pub fn swings(lines: &[Polyline]) -> f64 {
    let length: f64 = lines.iter().flat_map(Polyline::segments).map(|segment| segment.length()).sum();
    if slant(lines).length() > ONE_AXIS { length / OrientedBox::of_lines(lines).length } else { 0.0 }
}

/// A stroke that swings to and fro as it travels.
pub struct Scribble {
    pub curve: Curve,
    /// The places of its start, of each turn, and of its end.
    pub turns: Vec<f64>,
    /// The unit directions along which it swings, and in which it travels.
    pub axis: Vec2,
    pub heading: Vec2,
}

impl Scribble {
    /// `None` for any other stroke.
    pub fn of(stroke: &Stroke) -> Option<Self> {
        let line = stroke.as_open_line().filter(|_| !stroke.ink.is_anchored())?;
        let curve = Curve::new(&stroke.path)?;
        let axis = Vec2::from_angle(mean_axis(line.segments().map(|s| ((s.p1 - s.p0).angle(), s.length()))).0);
        let places: Vec<f64> = curve.places().collect();
        let heights: Vec<f64> = places.iter().map(|&place| axis.dot(curve.at(place).to_vec2())).collect();
        let lines = [line];
        let size = diagonal(lines[0].bounds());
        let turns = |share: f64| turning_points(&heights, share).into_iter().map(|k| places[k]).collect::<Vec<f64>>();
        let loops = Some(turns(LOOP_BACK)).filter(|turns| {
            turns.len() > FEWEST_LOOPING
                && crosses_itself(&lines[0].simplified(0.005 * size), CROSSINGS_PER_SWING * turns.len() as f64)
        });
        let is_looping = loops.is_some();
        let large = turns(TURN_BACK);
        let turns = loops.filter(|loops| loops.len() as f64 > MOSTLY_LOOPS * large.len() as f64).unwrap_or(large);
        if turns.len() <= FEWEST_SWINGS {
            return None;
        }
        let middles: Vec<Point> =
            turns.windows(3).map(|t| centroid([t[0], t[1], t[1], t[2]].map(|t| curve.at(t)))).collect();
        let travels = OrientedBox::of_points(&middles).length > TRAVEL * OrientedBox::of_lines(&lines).length;
        // The slope of the line that fits the middles best.
        let pull = |(k, middle): (usize, &Point)| middle.to_vec2() * (k as f64 - (middles.len() - 1) as f64 / 2.0);
        let heading = unit(middles.iter().enumerate().map(pull).sum());
        (is_looping || travels || swings(&lines) > 0.0).then_some(Self { curve, turns, axis, heading })
    }
}

/// The runs of a scribble; `None` for any other stroke.
pub fn runs(stroke: &Stroke) -> Option<Vec<Stroke>> {
    let Scribble { curve, turns, .. } = Scribble::of(stroke)?;
    let swings = turns.len() - 1;
    let count = swings / RUN;
    let cut = |run: usize| turns[run * swings / count];
    Some((0..count).map(|run| stroke.with_path(curve.part(cut(run), cut(run + 1)))).collect())
}

/// Whether a line crosses itself more than some number of times.
fn crosses_itself(line: &Polyline, times: f64) -> bool {
    let earlier =
        |(k, own): (usize, Line)| line.segments().take(k.saturating_sub(1)).filter(move |&other| crosses(own, other));
    line.segments().take(MOST_SEGMENTS).enumerate().flat_map(earlier).nth(times as usize).is_some()
}

/// The first and last of some heights, and each peak and valley that they come back from by a share of their range.
fn turning_points(heights: &[f64], share: f64) -> Vec<usize> {
    let (low, high) = heights.iter().fold((f64::MAX, f64::MIN), |(low, high), &h| (low.min(h), high.max(h)));
    let least = share * (high - low);
    let (mut turns, mut extreme, mut way) = (vec![0], 0, 0.0);
    for (k, &height) in heights.iter().enumerate() {
        let rise = height - heights[extreme];
        if rise * way > 0.0 {
            extreme = k;
        } else if rise.abs() > least {
            turns.extend((way != 0.0).then_some(extreme));
            (extreme, way) = (k, rise.signum());
        }
    }
    turns.push(heights.len() - 1);
    turns
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::testing::line;
    use kurbo::Shape;

    #[test]
    fn small_loops_over_a_large_patch_are_a_scribble_and_as_many_bumps_round_a_cloud_are_not() {
        let round = |radius: f64, loops: f64| {
            let at = |t: f64| Vec2::from_angle(t) * 60.0 + Vec2::from_angle(loops * t) * radius;
            let data: String =
                (0..900).map(|k| at(f64::from(k) / 150.0)).map(|p| format!("{} {} ", p.x, p.y)).collect();
            Scribble::of(&line(&format!("M{data}")))
        };
        assert!(round(8.0, 45.0).is_some_and(|scribble| scribble.turns.len() > 80) && round(5.0, 13.0).is_none());
    }

    #[test]
    fn a_zigzag_is_cut_at_its_turns_and_a_spiral_is_not_cut() {
        let zigzag = line(&format!("M0 0{}", "l3 40l3 -40".repeat(8)));
        let runs = runs(&zigzag).unwrap();
        assert_eq!(runs.iter().map(|run| run.path.segments().count()).collect::<Vec<_>>(), [3, 3, 3, 3, 4]);
        assert!(
            (runs.iter().map(|run| run.path.perimeter(0.1)).sum::<f64>() - zigzag.path.perimeter(0.1)).abs() < 1e-6
        );
        let round = |k: i32| Vec2::from_angle(f64::from(k) / 4.0) * f64::from(40 + k);
        let spiral: String = (0..200).map(|k| format!("{} {} ", round(k).x, round(k).y)).collect();
        assert!(super::runs(&line(&format!("M{spiral}"))).is_none());
    }
}
