//! Overdrawn and broken lines, seen as the one line that the artist meant.
//!
//! Barla et al. 2006, "Stroke Pattern Analysis and Synthesis", section 2.2.

use crate::drawing::stroke::Stroke;
use crate::geometry::sets::DisjointSets;
use crate::geometry::{grid::Grid, grid::PointIndex, oriented_box::OrientedBox, polyline::Polyline, stats};
use kurbo::Vec2;

/// How many strokes are looked at to find the scale.
const SAMPLE: usize = 200;

/// The paper's ε, which its user sets: a few pen widths, but well under the distance between separate things.
pub fn scale(strokes: &[Stroke], boxes: &[OrientedBox]) -> f64 {
    let centres = PointIndex::new(boxes.iter().map(|b| b.centre).collect());
    let fourth = |b: &OrientedBox| {
        let outline = b.outline();
        let apart = stats::sorted(centres.nearest(b.centre, 9).into_iter().map(|k| outline.distance(boxes[k].centre)));
        apart[3.min(apart.len() - 1)]
    };
    let apart = stats::median(boxes.iter().step_by(boxes.len() / SAMPLE + 1).map(fourth));
    let pen = stats::median(strokes.iter().map(Stroke::width));
    (3.0 * pen).min(0.3 * apart)
}

/// The proximity measure (section 2.2.1).
fn is_close(a: &OrientedBox, b: &OrientedBox, scale: f64) -> bool {
    a.hausdorff(b).min(b.hausdorff(a)) < scale
}

/// The continuation measure (section 2.2.2), in its four configurations: each box on either axis of the other.
fn continues(a: &OrientedBox, b: &OrientedBox, scale: f64) -> bool {
    let follows = |own: &OrientedBox, other: &OrientedBox, (axis, extent): (Vec2, f64)| {
        // A bowed stroke is as wide as its bow, so the middles of its ends stand for its points.
        let ends = [-0.5, 0.5].map(|t| other.centre + other.axis() * (t * other.length) - own.centre);
        let [first, last] = ends.map(|end| axis.dot(end));
        let gap = first.min(last).max(-first.max(last)) - extent / 2.0;
        ends.iter().all(|&end| axis.cross(end).abs() < scale / 2.0) && gap < scale
    };
    let axes = |own: &OrientedBox| [(own.axis(), own.length), (own.axis().turn_90(), own.width)];
    // Two dots have no direction to continue in, and any two that were near would merge.
    a.length.max(b.length) > 2.0 * scale
        && [(a, b), (b, a)].into_iter().any(|(own, other)| axes(own).into_iter().any(|axis| follows(own, other, axis)))
}

/// Merges sets of strokes greedily, in drawing order, by proximity and by continuation.
///
/// A merged set must stay a point or a line at this `scale`, and be no longer than `longest`.
pub fn merge(strokes: &[Stroke], sets: Vec<Vec<usize>>, scale: Option<f64>, longest: f64) -> Vec<Vec<usize>> {
    let mut lines: Vec<Vec<Polyline>> =
        sets.iter().map(|set| set.iter().flat_map(|&k| strokes[k].lines()).collect()).collect();
    let mut boxes: Vec<OrientedBox> = lines.iter().map(|lines| OrientedBox::of_lines(lines)).collect();
    let scale = scale.unwrap_or_else(|| self::scale(strokes, &boxes));
    if scale <= 0.0 {
        return sets;
    }
    let rects: Vec<kurbo::Rect> =
        boxes.iter().map(|b| b.outline().bounds().inflate(scale / 2.0, scale / 2.0)).collect();
    let grid = Grid::of_rects(&rects);
    let mut united = DisjointSets::new(sets.len());
    for k in 0..sets.len() {
        for j in grid.distinct_near(rects[k]).into_iter().filter(|&j| j < k && rects[j].overlaps(rects[k])) {
            let (into, from) = (united.set_of(j), united.set_of(k));
            let (a, b) = (&boxes[into], &boxes[from]);
            if into == from || a.width.max(b.width) > 2.0 * scale || !(is_close(a, b, scale) || continues(a, b, scale))
            {
                continue;
            }
            let together = [&lines[into][..], &lines[from][..]].concat();
            let merged = OrientedBox::of_lines(&together);
            if merged.width <= scale + a.width.min(b.width)
                && merged.length <= longest.max(a.length.max(b.length) + scale)
            {
                let set = united.unite(j, k, Vec2::ZERO);
                (boxes[set], lines[set]) = (merged, together);
            }
        }
    }
    united
        .sets()
        .into_iter()
        .map(|set| united.numbers(set).into_iter().flat_map(|k| sets[k].clone()).collect())
        .collect()
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::testing::line;

    #[test]
    fn overdrawn_and_broken_lines_merge_but_neighbours_do_not() {
        let strokes = ["M0 0H10", "M1 1H9", "M11 0.4H16", "M0 6H10", "M13 6H20"].map(line);
        let singly = || (0..5).map(|k| vec![k]).collect();
        assert_eq!(merge(&strokes, singly(), Some(2.0), 99.0), [vec![0, 1, 2], vec![3], vec![4]]);
        assert_eq!(merge(&strokes, singly(), Some(4.0), 99.0).len(), 2);
    }

    #[test]
    fn continuation_is_tested_on_both_axes_of_both_boxes() {
        let at = |x: f64, y: f64, angle: f64, length: f64, width: f64| OrientedBox {
            centre: (x, y).into(),
            angle,
            length,
            width,
        };
        let long = at(0.0, 0.0, 0.0, 20.0, 0.0);
        // On the long one's length, on its width, and with the long one on the other's width.
        for other in [at(14.0, 0.5, 0.0, 6.0, 0.0), at(0.5, 4.0, 1.57, 6.0, 0.0), at(11.0, 0.0, 1.57, 8.0, 0.0)] {
            assert!(continues(&long, &other, 2.0) && continues(&other, &long, 2.0), "{other:?}");
        }
        assert!(
            !continues(&long, &at(16.0, 0.0, 0.0, 6.0, 0.0), 2.0)
                && !continues(&long, &at(5.0, 4.0, 1.57, 6.0, 0.0), 2.0)
        );
    }
}
