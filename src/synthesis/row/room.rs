//! How much room a band has where its line runs back beside itself.

use crate::geometry::{crosses, grid::PointIndex};
use kurbo::{Line, Point};

/// Samples that are searched as one stretch. They are about a quarter of the band's reach apart.
const STRIDE: usize = 4;
/// Stretches either side of a crossing within which the two arms may overlap, as they must.
const CROSSING: usize = 6;
/// The cosine of the widest angle at which two arms run beside each other, and do not merely meet.
const ALONGSIDE: f64 = 0.5;

/// For each even sample of a line, how far it is to the medial axis between this arm and another: above, and below.
///
/// Only arms within twice `reach` are seen. Those that cross, or that meet at one of the `mitres`, ignore each other.
pub fn between_arms(points: &[Point], closed: bool, reach: f64, mitres: &[usize]) -> Vec<[f64; 2]> {
    let count = points.len();
    let mut room = vec![[f64::INFINITY; 2]; count];
    let pairs = facing_stretches(points, closed, reach);
    let stretch = |k: usize| k * STRIDE..((k + 1) * STRIDE).min(count);
    let chord = |k: usize| Line::new(points[k], points[if closed { (k + 1) % count } else { (k + 1).min(count - 1) }]);
    let cross = |&(a, b): &(usize, usize)| {
        let touch = |k: usize, j: usize| crosses(chord(k), chord(j)) || points[k].distance(points[j]) < 1e-3 * reach;
        stretch(a).any(|k| stretch(b).any(|j| touch(k, j)))
    };
    let mut meetings: Vec<(usize, usize)> = pairs.iter().copied().filter(cross).collect();
    meetings.extend(mitres.iter().map(|&k| (k / STRIDE, k / STRIDE)));
    let mut met = vec![Vec::new(); count.div_ceil(STRIDE)];
    let stretches = met.len();
    for (a, b) in meetings {
        (0..=2 * CROSSING).for_each(|k| met[(a + CROSSING * stretches + k - CROSSING) % stretches].push(b));
    }
    let heading = |k: usize| (points[(k + 1).min(count - 1)] - points[k.saturating_sub(1)]).normalize();
    for (a, b) in pairs {
        if met[a].iter().any(|&other| apart(other, b, stretches, closed) <= CROSSING) {
            continue;
        }
        for (k, j) in stretch(a).flat_map(|k| stretch(b).map(move |j| (k, j))) {
            let way = points[j] - points[k];
            let across = heading(k).cross(way);
            if across.abs() > 1e-6 * reach && heading(k).dot(heading(j)).abs() > ALONGSIDE {
                // The radius of the disc that touches the line here and passes through the other sample.
                let side = &mut room[k][usize::from(across > 0.0)];
                *side = side.min(way.hypot2() / (2.0 * across.abs()));
            }
        }
    }
    room
}

fn apart(a: usize, b: usize, count: usize, closed: bool) -> usize {
    if closed { a.abs_diff(b).min(count - a.abs_diff(b)) } else { a.abs_diff(b) }
}

/// Pairs of stretches that are near on the page, and much further apart along the line.
fn facing_stretches(points: &[Point], closed: bool, reach: f64) -> Vec<(usize, usize)> {
    let index = PointIndex::new(points.chunks(STRIDE).map(|stretch| stretch[stretch.len() / 2]).collect());
    let length: f64 = points.windows(2).map(|pair| pair[0].distance(pair[1])).sum();
    let (middles, stride) = (&index.points, STRIDE as f64 * length / points.len() as f64);
    let mut pairs = Vec::new();
    for (a, &middle) in middles.iter().enumerate() {
        let faces = |&b: &usize| {
            let steps = apart(a, b, middles.len(), closed);
            steps > 2 && steps as f64 * stride > 1.4 * middles[b].distance(middle)
        };
        pairs.extend(index.within(middle, 2.0 * reach + stride).filter(faces).map(|b| (a, b)));
    }
    pairs
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::geometry::{polyline::flatten, spine::Spine};

    fn room_on(data: &str) -> Vec<[f64; 2]> {
        let line = flatten(&kurbo::BezPath::from_svg(data).unwrap(), 0.01).remove(0);
        between_arms(&Spine::new(&line).unwrap().resampled(1.5).points, false, 6.0, &[])
    }

    #[test]
    fn the_arms_of_a_hairpin_share_the_space_between_them() {
        let [above, below] = room_on("M0 0H300a5 5 0 0 1 0 10H0")[20];
        assert!(above.is_infinite() && (below - 5.0).abs() < 0.05);
    }

    #[test]
    fn arms_that_cross_keep_their_room() {
        assert!(room_on("M0 0L200 80V0L0 80")[..100].iter().flatten().all(|room| room.is_infinite()));
    }
}
