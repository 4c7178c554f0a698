//! The corners of a target's line, as a band of some breadth sees them, and the line beside it with those corners kept.

use crate::geometry::{polyline::Polyline, rotation::angle, spine::Spine, stats, trail};
use crate::order::SortOn;
use kurbo::{Line, Point, Vec2};

/// The least turn that is a corner, in radians. A polygon of 12 sides has corners, and one of 16 is a ring.
const LEAST_TURN: f64 = 0.45;
/// Beside a corner the line turns by less than this share of the corner's turn. More would take tight arcs for corners.
const STRAIGHT_FLANK: f64 = 0.25;
/// The sharpest turn that is mitred, in radians. Its point is 3.7 times as long as the band is broad.
pub const SHARPEST_MITRE: f64 = 2.6;
/// Samples of one line, at most.
pub const MOST_SAMPLES: f64 = 400_000.0;

#[derive(Debug, Clone, Copy)]
pub struct Corner {
    /// How far along the line it is.
    pub along: f64,
    /// In radians, positive towards the line's `turn_90`.
    pub turn: f64,
    /// Where its arms meet, which is off the line if the corner is slightly rounded.
    pub apex: Point,
}

/// The places, in order, where a line turns within about `reach` and runs on fairly straight.
pub fn find(line: &Polyline, spine: &Spine, reach: f64) -> Vec<Corner> {
    let count = (4.0 * spine.length() / reach).clamp(32.0, MOST_SAMPLES).ceil() as isize;
    let step = spine.length() / count as f64;
    // Six more chords at each end spare the windows below a special case.
    let points: Vec<Point> = (-6..=count + 6).map(|k| spine.at(k as f64 * step)).collect();
    let chord = |k: isize| Line::new(points[(k + 6) as usize], points[(k + 7) as usize]);
    let turn = |from: isize, to: isize| angle(chord(from).p1 - chord(from).p0, chord(to).p1 - chord(to).p0);
    let nodes = sharp_nodes(line);
    let mut corners: Vec<Corner> = Vec::new();
    for k in 0..count {
        let [before, after] = [chord(k - 2), chord(k + 1)].map(|chord| chord.p1 - chord.p0);
        // Most of a line is far from turning, which needs no arc tangent to see.
        if before.cross(after).abs() < 0.4 * before.dot(after) {
            continue;
        }
        let whole = turn(k - 2, k + 1);
        let flank = |k: isize| turn(k - 4, k - 2).abs().max(turn(k + 1, k + 3).abs());
        // A window that holds only most of the turn leaves the corner to the next.
        let is_early = flank(k + 1) < flank(k) - 0.01 && turn(k - 1, k + 2).abs() > whole.abs();
        if whole.abs() < LEAST_TURN || flank(k) > STRAIGHT_FLANK * whole.abs() || is_early {
            continue;
        }
        let along = k as f64 * step;
        let apart = |other: f64| (other - along).abs().min(lap(spine) - (other - along).abs());
        if [corners.first(), corners.last()].into_iter().flatten().any(|other| apart(other.along) < 3.0 * step) {
            continue;
        }
        let next = nodes.partition_point(|node| node.along < along - 1.01 * step);
        let near = nodes[next..].iter().take(8).chain(nodes.first()).chain(nodes.last());
        let near = near.filter(|node| apart(node.along) <= 1.01 * step && node.turn.abs() > 0.7 * whole.abs());
        corners.push(near.copied().next().unwrap_or_else(|| {
            let apex = chord(k - 2).crossing_point(chord(k + 1)).filter(|_| whole.abs() < SHARPEST_MITRE);
            let apex = apex.unwrap_or(chord(k).p0);
            let places = (-8..=8).map(|part| along + f64::from(part) * step / 8.0);
            let along = stats::cheapest(places, |&along| spine.at(along).distance(apex)).unwrap_or(along);
            Corner { along: along.rem_euclid(spine.length()), turn: whole, apex }
        }));
    }
    corners.sort_on(|corner| corner.along);
    corners
}

/// The distance after which a line comes round again.
fn lap(spine: &Spine) -> f64 {
    if spine.is_closed() { spine.length() } else { f64::INFINITY }
}

/// The nodes at which a line visibly breaks, in order.
pub fn sharp_nodes(line: &Polyline) -> Vec<Corner> {
    let segments: Vec<Line> = line.segments().filter(|segment| segment.length() > 1e-9).collect();
    let (mut nodes, mut along) = (Vec::new(), 0.0);
    for (k, segment) in segments.iter().enumerate() {
        let before = k.checked_sub(1).map_or(segments.last().filter(|_| line.closed), |k| segments.get(k));
        let turn = before.map_or(0.0, |before| angle(before.p1 - before.p0, segment.p1 - segment.p0));
        if turn.abs() > 0.7 * LEAST_TURN {
            nodes.push(Corner { along, turn, apex: segment.p0 });
        }
        along += segment.length();
    }
    nodes
}

/// The line beside a line, `distance` towards its `turn_90`, with mitred corners.
pub fn beside(line: &Polyline, distance: impl Fn(f64) -> f64, reach: f64) -> Option<Polyline> {
    let spine = Spine::new(line)?;
    let step = (reach / 4.0).clamp(spine.length() / MOST_SAMPLES, spine.length() / 32.0);
    let mut corners = find(line, &spine, reach);
    corners.retain(|corner| corner.turn.abs() < SHARPEST_MITRE);
    let (Some(first), Some(last)) = (corners.first(), corners.last()) else {
        return Some(trail::beside(&spine, distance, step)?.resampled(step));
    };
    // Inside a corner, the arms meet before they reach it.
    let trim = |corner: &Corner| (distance(corner.along) * (corner.turn / 2.0).tan()).max(0.0) + 2.0 * step;
    let arm = |from: f64, to: f64| {
        let parts = ((to - from) / step).ceil().max(1.0);
        let points = (0..=parts as usize).map(|k| spine.at(from + (to - from) * k as f64 / parts)).collect();
        let arm = Spine::new(&Polyline::open(points)).filter(|_| to > from)?;
        Some(trail::beside(&arm, |along| distance(from + along), step.min(arm.length()))?.resampled(step).points)
    };
    let mut from = if line.closed { last.along + trim(last) - spine.length() } else { 0.0 };
    let mut points = Vec::new();
    for corner in &corners {
        points.extend(arm(from, corner.along - trim(corner)).unwrap_or_default());
        let halfway = spine.tangent(corner.along - 1.5 * step, step / 2.0).atan2() + corner.turn / 2.0;
        let length = distance(corner.along) / (corner.turn / 2.0).cos();
        points.push(corner.apex + Vec2::from_angle(halfway).turn_90() * length);
        from = corner.along + trim(corner);
    }
    let end = if line.closed { first.along } else { spine.length() };
    points.extend(arm(from, end).filter(|_| !line.closed).unwrap_or_default());
    Some(Polyline { points, closed: line.closed })
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::geometry::polyline::flatten;
    use kurbo::{BezPath, Circle, RoundedRect, Shape};

    fn corners_of(path: &BezPath, reach: f64) -> Vec<Corner> {
        let line = flatten(path, 1e-3).remove(0);
        find(&line, &Spine::new(&line).unwrap(), reach)
    }

    #[test]
    fn a_slightly_rounded_corner_is_a_corner_and_an_arc_is_none() {
        let rounded = |radius: f64| corners_of(&RoundedRect::new(0.0, 0.0, 90.0, 70.0, radius).to_path(1e-4), 10.0);
        assert_eq!(rounded(1.0).len(), 4);
        assert!(rounded(1.0).iter().any(|corner| corner.apex.distance(Point::new(90.0, 70.0)) < 1e-6));
        assert!(rounded(12.0).is_empty());
        assert!(corners_of(&Circle::new((0.0, 0.0), 4.0).to_path(1e-4), 10.0).is_empty());
    }

    #[test]
    fn the_line_beside_a_rectangle_is_a_rectangle() {
        let line = flatten(&BezPath::from_svg("M0 0H90V70H0Z").unwrap(), 0.1).remove(0);
        for distance in [-8.0, 8.0] {
            let beside = beside(&line, |_| distance, 5.0).unwrap();
            assert!((beside.area() - (90.0 - 2.0 * distance) * (70.0 - 2.0 * distance)).abs() < 1e-6);
            assert_eq!(sharp_nodes(&beside).len(), 4);
        }
    }
}
