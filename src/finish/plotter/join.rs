//! Fewer pen lifts: lines that meet become one, and neighbouring lines can be linked.

use super::tour::{self, tips};
use crate::geometry::{kd_tree::KdTree, polyline::Polyline, region::Region, stats};
use kurbo::{BezPath, Line, PathEl, Point};

/// Ends this near, in px, are one point to a plotter (0.05 mm).
const TOUCHING: f64 = 0.19;
/// The longest link, in the usual distances from a line's end to the next line's: anywhere, and along the region's edge.
const LONGEST: f64 = 2.5;
const LONGEST_ALONG_EDGE: f64 = 12.0;
/// Ends that are tried for each link.
const TRIED: usize = 6;

/// Whether the pen could come into a path at one end and carry on from the other. Rings and taps stay as they are.
fn is_open(path: &BezPath) -> bool {
    let [start, end] = tips(path);
    start.distance(end) > TOUCHING
}

fn append(path: &mut BezPath, next: &BezPath) {
    let start = tips(next)[0];
    path.extend((tips(path)[1].distance(start) > 1e-6).then_some(PathEl::LineTo(start)));
    path.extend(next.iter().skip(1));
}

/// A tour with each line that starts where the last one ended made part of it.
pub fn merged(tour: Vec<BezPath>) -> Vec<BezPath> {
    let mut merged: Vec<BezPath> = Vec::new();
    for path in tour {
        match merged
            .last_mut()
            .filter(|last| is_open(last) && is_open(&path) && tips(last)[1].distance(tips(&path)[0]) < TOUCHING)
        {
            Some(last) => append(last, &path),
            None => merged.push(path),
        }
    }
    merged
}

/// Where links may run.
pub struct Room<'r> {
    pub region: Option<&'r Region>,
    /// Whether a point is hidden by a fill.
    pub is_hidden: &'r dyn Fn(Point) -> bool,
    /// The pen's width.
    pub pen: f64,
}

impl Room<'_> {
    fn allows(&self, link: Line, usual: f64) -> bool {
        let steps = Polyline::open(vec![link.p0, link.p1])
            .subdivided((self.pen / 2.0).max(link.length() / 64.0).max(1e-9))
            .points;
        let inner = || steps[1..steps.len().max(2) - 1].iter().copied();
        // A link between ends on an edge lies on the edge itself, or just outside where that is hollow.
        let is_inside = |region: &Region| inner().all(|p| region.reaches(p, self.pen / 4.0));
        let hugs = |region: &Region| inner().all(|p| region.depth(p, usual) < usual / 2.0);
        let longest = if self.region.is_some_and(hugs) { LONGEST_ALONG_EDGE } else { LONGEST };
        link.length() <= longest * usual && self.region.is_none_or(is_inside) && !inner().any(self.is_hidden)
    }
}

/// The lines, linked end to end into long strokes: to and fro, each time to the nearest end that the room allows.
pub fn linked(paths: Vec<BezPath>, room: &Room) -> Vec<BezPath> {
    let (open, mut done): (Vec<BezPath>, Vec<BezPath>) = tour::ordered(paths).into_iter().partition(is_open);
    let ends: Vec<Point> = open.iter().flat_map(tips).collect();
    let (mut tree, mut is_taken) = (KdTree::new(&ends), vec![false; open.len()]);
    let to_next = |end: usize| {
        let others = tree.nearest::<TRIED>(ends[end]).filter(|other| other / 2 != end / 2);
        others.map(|other| ends[other].distance(ends[end])).find(|&gap| gap > TOUCHING)
    };
    let usual = stats::quantile((0..ends.len()).step_by(ends.len() / 2000 * 2 + 1).filter_map(to_next), 0.6);
    for first in 0..open.len() {
        if std::mem::replace(&mut is_taken[first], true) {
            continue;
        }
        [2 * first, 2 * first + 1].into_iter().for_each(|end| tree.take(end));
        let mut stroke = open[first].clone();
        // The stroke grows from one end, and then from the other.
        for _ in 0..2 {
            loop {
                let pen = tips(&stroke)[1];
                let Some(entry) = tree.nearest::<TRIED>(pen).find(|&end| room.allows(Line::new(pen, ends[end]), usual))
                else {
                    break;
                };
                [entry, entry ^ 1].into_iter().for_each(|end| tree.take(end));
                is_taken[entry / 2] = true;
                append(
                    &mut stroke,
                    &if entry.is_multiple_of(2) { open[entry / 2].clone() } else { open[entry / 2].reverse_subpaths() },
                );
            }
            stroke = stroke.reverse_subpaths();
        }
        done.push(stroke);
    }
    done
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::geometry::{cut, polyline::flatten, polyline::subpaths};

    fn path(data: &str) -> BezPath {
        BezPath::from_svg(data).unwrap()
    }

    #[test]
    fn links_go_round_a_narrow_slot_and_never_across_it() {
        let region = Region::of_path(&path("M0 0H49V40H51V0H100V60H0Z"), false);
        let rules: String = (0..20).map(|k| format!("M-9 {}H109", 1.5 + 3.0 * f64::from(k))).collect();
        let lines = subpaths(&cut::by_region(&path(&rules), &region, true));
        let strokes = linked(lines, &Room { region: Some(&region), is_hidden: &|_| false, pen: 1.0 });
        assert!((2..=3).contains(&strokes.len()), "{}", strokes.len());
        let points =
            strokes.iter().flat_map(|stroke| flatten(stroke, 0.1)).flat_map(|line| line.subdivided(0.2).points);
        assert!(points.into_iter().all(|p| region.reaches(p, 0.3)));
    }

    #[test]
    fn lines_that_meet_merge_but_rings_do_not() {
        let tour = ["M0 0H5", "M5 0V5", "M5 5H9V9Z", "M5 5H0"].map(path).to_vec();
        assert_eq!(
            merged(tour).iter().map(BezPath::to_svg).collect::<Vec<_>>(),
            ["M0,0 L5,0 L5,5", "M5,5 L9,5 L9,9 Z", "M5,5 L0,5"]
        );
    }
}
