//! The area that loose strokes enclose: separate sides, with gaps, overshoots and sides drawn twice.

use super::polyline::{Polyline, open_tips};
use super::{crosses, diagonal, foot, nearest_foot, region::Region, stats, union_of};
use kurbo::{Line, Point, Vec2};
use std::f64::consts::TAU;

/// The gaps that are tried, as shares of the strokes' size. A wider one closes more, and cuts more corners.
const GAPS: [f64; 3] = [0.015, 0.05, 0.12];
/// A narrower gap will do if it encloses this share of what the widest does.
const ENOUGH: f64 = 0.9;
/// Strokes longer than this many times the rim of what they enclose are a pattern. Every side drawn twice gives two.
const MOST_LENGTH: f64 = 2.9;
/// So are strokes that have less than this share of their length along the rim, as hatching has.
const ON_RIM: f64 = 0.6;
/// More strokes than this are a pattern too, and slow to try.
const MOST_LINES: usize = 400;
/// Half the width that strokes are given so that they can be united, as a share of their size.
const HALF_WIDTH: f64 = 2e-4;
/// How closely a rough look follows them, in the same units.
const ROUGH: f64 = 8e-3;
/// The directions in which an end may have a bridge. In fur, one to every stroke in reach takes seconds to unite.
const SECTORS: usize = 6;

/// What lines enclose once their small gaps are closed; empty if they are no outline.
pub fn enclosed(lines: &[Polyline]) -> Region {
    closed_by(lines, &[])
}

/// As [`enclosed`], for an outline with one side missing: its two free ends are joined, however far apart.
pub fn enclosed_but_for_one_side(lines: &[Polyline]) -> Region {
    let reach = GAPS[1] * size(lines);
    let is_free =
        |&(k, end): &(usize, Point)| lines.iter().enumerate().all(|(j, other)| j == k || other.distance(end) > reach);
    match open_tips(lines).take(2 * MOST_LINES).filter(is_free).collect::<Vec<_>>()[..] {
        [(_, a), (_, b)] => closed_by(lines, &[Line::new(a, b)]),
        _ => Region::default(),
    }
}

fn size(lines: &[Polyline]) -> f64 {
    diagonal(union_of(lines.iter().map(Polyline::bounds)))
}

fn closed_by(lines: &[Polyline], given: &[Line]) -> Region {
    let size = size(lines);
    if lines.len() > MOST_LINES || size == 0.0 {
        return Region::default();
    }
    let simplified = |tolerance: f64| lines.iter().map(|line| line.simplified(tolerance * size)).collect::<Vec<_>>();
    let outlines = |lines: &[Polyline], gap: f64| {
        let walls = lines.iter().flat_map(Polyline::segments).chain(given.iter().copied());
        outlines(walls.chain(bridges(lines, gap * size)), HALF_WIDTH * size)
    };
    // 1. Most strokes that are asked about are a pattern, which a rough look shows.
    let rough = simplified(ROUGH);
    if !lie_along(&rough, &outlines(&rough, GAPS[2]), size) {
        return Region::default();
    }
    // 2. The narrowest gap that closes the outline.
    let lines = simplified(HALF_WIDTH);
    let within = |gap: f64| inside(&outlines(&lines, gap), HALF_WIDTH * size);
    let widest = within(GAPS[2]);
    if !lie_along(&lines, widest.rings(), size) {
        return Region::default();
    }
    let narrower = GAPS[..2].iter().map(|&gap| within(gap)).find(|region| region.area() > ENOUGH * widest.area());
    // Strokes that lie side by side leave a sliver between their bridges, which is no area.
    Some(narrower.unwrap_or(widest)).filter(|region| region.thickness() > GAPS[1] * size).unwrap_or_default()
}

/// Whether lines are mostly the rim that some rings make.
fn lie_along(lines: &[Polyline], rings: &[Polyline], size: f64) -> bool {
    let [length, rim] = [lines, rings].map(|lines| lines.iter().map(Polyline::length).sum::<f64>());
    let reach = GAPS[1] * size;
    let steps = lines.iter().flat_map(|line| line.subdivided(reach / 2.0).segments().collect::<Vec<_>>());
    let beside = steps.filter(|step| rings.iter().any(|ring| ring.distance(step.midpoint()) < reach));
    length <= MOST_LENGTH * rim && beside.map(|step| step.length()).sum::<f64>() >= ON_RIM * length
}

/// From each end to the nearest point of every line within `reach`, unless the end has just crossed that line.
/// Of those that go about the same way, the shortest does for all, as in a Yao graph.
fn bridges(lines: &[Polyline], reach: f64) -> Vec<Line> {
    let mut bridges = Vec::new();
    for (k, end) in open_tips(lines) {
        let near = |line: &Polyline| -> Vec<Line> {
            line.segments().filter(|&segment| foot(segment, end).distance(end) < reach).collect()
        };
        let (own, mut shortest) = (near(&lines[k]), [None::<Line>; SECTORS]);
        for other in lines.iter().enumerate().filter(|&(j, _)| j != k).map(|(_, other)| near(other)) {
            if !own.iter().any(|&a| other.iter().any(|&b| crosses(a, b))) {
                let nearest = nearest_foot(other, end);
                // Where the other line stops short of this one, its own bridge is the shorter, and this end overshoots.
                let is_direct = |point: &Point| lines[k].distance(*point) > 0.8 * point.distance(end);
                if let Some(point) = nearest.filter(is_direct) {
                    let slot = &mut shortest[(((point - end).angle() / TAU + 1.0) * SECTORS as f64) as usize % SECTORS];
                    *slot = stats::cheapest(slot.iter().copied().chain([Line::new(end, point)]), |own| own.length());
                }
            }
        }
        bridges.extend(shortest.into_iter().flatten());
        // A stroke that comes round to its own start.
        let (line, is_start) = (&lines[k], end == lines[k].points[0]);
        let halves: Vec<Line> = line.subdivided(reach).segments().collect();
        let far = if is_start { &halves[halves.len() / 2..] } else { &halves[..halves.len() / 2] };
        let nearest = nearest_foot(far.iter().copied(), end);
        let returns = |point: &Point| point.distance(end) < reach && line.length() > 4.0 * reach;
        bridges.extend(nearest.filter(returns).map(|point| Line::new(end, point)));
    }
    bridges
}

/// The ring round each set of walls that hang together.
fn outlines(walls: impl Iterator<Item = Line>, half_width: f64) -> Vec<Polyline> {
    let thickened = |wall: Line| {
        let along = (wall.p1 - wall.p0).normalize() * half_width;
        let across = Vec2::new(-along.y, along.x);
        let (start, end) = (wall.p0 - along, wall.p1 + along);
        Polyline::ring(vec![start - across, end - across, end + across, start + across])
    };
    let walls: Vec<Polyline> = walls.filter(|wall| wall.p0 != wall.p1).map(thickened).collect();
    Region::of_rings(&walls, false).rings().iter().filter(|ring| ring.area() > 0.0).cloned().collect()
}

/// What the walls within some outlines shut in. A set that stands free inside another makes a hole.
fn inside(outlines: &[Polyline], half_width: f64) -> Region {
    // Shrinking takes off the ends that overshoot.
    let trimmed = |ring: &Polyline| {
        Region::of_rings(std::slice::from_ref(ring), false).grown(-3.0 * half_width).grown(2.0 * half_width)
    };
    Region::of_rings(&outlines.iter().flat_map(|ring| trimmed(ring).rings().to_vec()).collect::<Vec<_>>(), true)
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::geometry::polyline::flatten;

    fn lines(data: &str) -> Vec<Polyline> {
        flatten(&kurbo::BezPath::from_svg(data).unwrap(), 0.01)
    }

    #[test]
    fn gaps_overshoots_and_doubled_sides_enclose_the_same_square() {
        for data in [
            "M0 0H100 M100 0V100 M0 100H100 M0 100V0",
            "M3 0H97 M100 4V96 M2 100H95 M0 97V5",
            "M-12 0H112 M100 -9V111 M-10 100H108 M0 112V-12",
            "M2 0H98 M3 1H97 M100 2V98 M99 3V99 M98 100H2 M1 99H97 M0 98V3 M1 2V97",
            "M4 0H100V100H0V5",
            "M9 0H91 M100 -12V112 M91 100H9 M0 112V-12",
        ] {
            let area = enclosed(&lines(data)).area();
            assert!((area - 10_000.0).abs() < 150.0, "{data}: {area}");
        }
    }

    #[test]
    fn an_inner_outline_is_a_hole_and_a_partition_is_not() {
        let square = "M0 0H100 M100 0V100 M100 100H0 M0 100V0";
        assert!((enclosed(&lines(&format!("{square} M30 30H70V70 M70 70H30V30"))).area() - 8400.0).abs() < 30.0);
        assert!((enclosed(&lines(&format!("{square} M50 0V100"))).area() - 10_000.0).abs() < 30.0);
    }

    #[test]
    fn hatching_and_a_grid_are_no_outlines() {
        let hatching: String = (0..9).map(|k| format!("M0 {}h100", 10 * k)).collect();
        let upright: String = (0..9).map(|k| format!("M{} -10v100", 10 * k + 10)).collect();
        for data in [hatching.clone(), hatching + &upright, "M0 0H100 M0 3H100".into(), "M0 0H100V100".into()] {
            assert!(enclosed(&lines(&data)).is_empty(), "{data}");
        }
    }

    #[test]
    fn an_end_among_many_strokes_has_few_bridges() {
        let fur = lines(&(0..60).map(|k| format!("M{} {}l3 9", k % 10, 2 * (k / 10))).collect::<String>());
        assert!((60..=2 * SECTORS * fur.len()).contains(&bridges(&fur, 20.0).len()));
    }

    #[test]
    fn three_sides_are_closed_by_a_fourth() {
        assert!((enclosed_but_for_one_side(&lines("M0 0V100 M0 100H100 M100 100V0")).area() - 10_000.0).abs() < 30.0);
    }
}
