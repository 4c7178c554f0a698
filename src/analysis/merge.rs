//! Overdrawn and broken lines, seen as the one line that the artist meant.
//!
//! Barla et al. 2006, "Stroke Pattern Analysis and Synthesis", section 3.1.

use crate::drawing::stroke::Stroke;
use crate::geometry::{grid::Grid, grid::PointIndex, oriented_box::OrientedBox, polyline::Polyline, stats};

/// How many strokes are looked at to find the scale.
const SAMPLE: usize = 200;

/// The paper's ε, which its user sets: a few pen widths, but well under the distance between separate things.
pub fn scale(strokes: &[Stroke], boxes: &[OrientedBox]) -> f64 {
    let centres = PointIndex::new(boxes.iter().map(|b| b.centre).collect());
    let fourth = |b: &OrientedBox| {
        let outline = b.outline();
        let mut apart: Vec<f64> =
            centres.nearest(b.centre, 9).into_iter().map(|k| outline.distance(boxes[k].centre)).collect();
        apart.sort_by(f64::total_cmp);
        apart[3.min(apart.len() - 1)]
    };
    let apart = stats::median(boxes.iter().step_by(boxes.len() / SAMPLE + 1).map(fourth));
    let pen = stats::median(strokes.iter().map(Stroke::width));
    (3.0 * pen).min(0.3 * apart)
}

/// The directed Hausdorff distance between two boxes.
fn reach(from: &OrientedBox, to: &OrientedBox) -> f64 {
    let outside = |p: &kurbo::Point| {
        let offset = *p - to.centre;
        let (along, across) = (to.axis().dot(offset).abs(), to.axis().cross(offset).abs());
        (along - to.length / 2.0).max(0.0).hypot((across - to.width / 2.0).max(0.0))
    };
    from.outline().points.iter().map(outside).fold(0.0, f64::max)
}

fn is_close(a: &OrientedBox, b: &OrientedBox, scale: f64) -> bool {
    reach(a, b).min(reach(b, a)) < scale
}

fn continues(a: &OrientedBox, b: &OrientedBox, scale: f64) -> bool {
    let (long, short) = if a.length >= b.length { (a, b) } else { (b, a) };
    let on_axis = [-0.5, 0.5].iter().all(|&t| {
        long.axis().cross(short.centre + short.axis() * (t * short.length) - long.centre).abs() < scale / 2.0
    });
    let gap = long.axis().dot(short.centre - long.centre).abs() - (long.length + short.length) / 2.0;
    long.length > 2.0 * scale && on_axis && gap < scale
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
    let mut sets = sets;
    let mut owner: Vec<usize> = (0..sets.len()).collect();
    for k in 0..sets.len() {
        for j in grid.distinct_near(rects[k]).into_iter().filter(|&j| j < k && rects[j].overlaps(rects[k])) {
            let root = |mut i: usize| {
                while owner[i] != i {
                    i = owner[i];
                }
                i
            };
            let (into, from) = (root(j), root(k));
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
                (boxes[into], lines[into], owner[from]) = (merged, together, into);
                let moved = std::mem::take(&mut sets[from]);
                sets[into].extend(moved);
            }
        }
    }
    sets.retain(|set| !set.is_empty());
    sets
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
}
