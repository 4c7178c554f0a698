//! What the eye sees at once and a small raster does not: lines that cross, and lines that stop.

use crate::analysis::{Example, element::Kind};
use crate::drawing::{mark::Mark, stroke::Figure, stroke::Stroke};
use crate::geometry::polyline::{Polyline, flatten};
use crate::geometry::{crosses, foot, grid::Grid, scale_of, square};
use kurbo::{Line, Point, Rect, Shape};
use std::{collections::HashMap, sync::Arc};

/// How closely curves are followed, and how near an end must come to a line to meet it, in grains.
const FLATNESS: f64 = 0.04;
const MEETS: f64 = 0.08;

/// How far short of a patch's rim a freehand line may stop and still run on, as a share of its size.
const RAGGED: f64 = 0.2;

/// Ends to a grain of line that are too few to tell anything by.
const FEW_ENDS: f64 = 0.05;

/// Counts for each grain of line.
#[derive(Debug, Clone, Copy, Default)]
pub struct Topology {
    pub crossings: f64,
    pub loose_ends: f64,
    /// Ends that lie on another line.
    pub junctions: f64,
    /// What one more of anything would add.
    pub one: f64,
}

/// A straight bit of a mark's outline.
struct Segment {
    line: Line,
    /// The same without the very end of an open line.
    trimmed: Line,
    mark: usize,
    /// Its subpath's number, and the distance along that to its start.
    subpath: usize,
    along: f64,
}

/// The end of an open pen line.
struct Tip {
    at: Point,
    mark: usize,
    subpath: usize,
    along: f64,
    width: f64,
}

fn lines_of(figure: &Figure, grain: f64) -> Vec<(&Stroke, Polyline)> {
    let coarse = |line: Polyline| line.simplified(FLATNESS * grain).subdivided(2.0 * grain);
    let strokes = figure.strokes.iter();
    strokes
        .flat_map(|stroke| flatten(&stroke.path, FLATNESS * grain).into_iter().map(move |line| (stroke, coarse(line))))
        .collect()
}

impl Topology {
    /// The share of the ends that lie on another line.
    pub fn joined(self) -> f64 {
        self.junctions / (self.junctions + self.loose_ends + FEW_ENDS)
    }

    /// Whether most do.
    pub fn is_joined(self) -> bool {
        self.joined() > 0.5
    }

    /// If lines run across an example or its strokes end on one another, one that stops at its rim was only cut off
    /// there, and that end does not count.
    pub fn of_example(example: &Example, grain: f64) -> Self {
        let mark = |element: &crate::analysis::element::Element| Mark {
            runs_on: element.kind != Kind::Motif,
            ..element.mark(element.centre)
        };
        let marks: Vec<Mark> = example.elements.iter().map(mark).collect();
        let rim = grain * if example.frame.stated { 0.3 } else { 0.9 };
        let (ragged, breadth) =
            (if example.frame.stated { 0.0 } else { RAGGED }, example.frame.bounds.size().min_side());
        let counting = |is_cut: bool| {
            Self::new(&marks, grain, |mark, at| {
                let rim = rim.max(ragged * mark.bounds().size().max_side().min(breadth));
                !(mark.runs_on || is_cut) || example.frame.region.depth(at, 1.01 * rim) > rim
            })
        };
        let is_cut = example.has(Kind::Line);
        let all = counting(is_cut);
        if !is_cut && all.is_joined() { counting(true) } else { all }
    }

    pub fn within(marks: &[Mark], window: Rect, grain: f64) -> Self {
        Self::new(marks, grain, |_, at| window.contains(at))
    }

    fn new(marks: &[Mark], grain: f64, counts: impl Fn(&Mark, Point) -> bool) -> Self {
        let (mut segments, mut tips, mut subpath) = (Vec::new(), Vec::new(), 0);
        let mut outlines: HashMap<*const Figure, Vec<(&Stroke, Polyline)>> = HashMap::new();
        for (mark, Mark { figure, place, .. }) in marks.iter().enumerate() {
            for (stroke, line) in
                outlines.entry(Arc::as_ptr(figure)).or_insert_with(|| lines_of(figure, grain / scale_of(*place)))
            {
                let (line, mut along) =
                    (Polyline { points: line.points.iter().map(|&point| *place * point).collect(), ..*line }, 0.0);
                let first = segments.len();
                for line in line.segments() {
                    segments.push(Segment { line, trimmed: line, mark, subpath, along });
                    along += line.length();
                }
                if !stroke.is_filled() && !line.is_ring() && along > 2.0 * stroke.width() {
                    let tip = |at: Point, along: f64| Tip { at, mark, subpath, along, width: stroke.width() };
                    tips.extend([tip(line.points[0], 0.0), tip(line.end(), along)]);
                    // A line that ends on another may overshoot it a little, which is no crossing.
                    let (last, overshoot) = (segments.len() - 1, stroke.width().min(MEETS * grain) + MEETS * grain);
                    let back = |from: Point, to: Point| from.lerp(to, (overshoot / from.distance(to)).min(0.4));
                    segments[first].trimmed.p0 = back(segments[first].line.p0, segments[first].line.p1);
                    segments[last].trimmed.p1 = back(segments[last].line.p1, segments[last].line.p0);
                }
                subpath += 1;
            }
        }
        let rects: Vec<Rect> = segments.iter().map(|segment| segment.line.bounding_box()).collect();
        let grid = Grid::of_rects(&rects);
        let (mut length, mut crossings) = (1e-12, 0.0);
        let counted: Vec<f64> =
            segments.iter().map(|own| counts(&marks[own.mark], own.line.midpoint()).into()).collect();
        for (k, own) in segments.iter().enumerate() {
            length += counted[k] * own.line.length() / grain;
            let is_other = |j: usize| j > k && (segments[j].mark != own.mark || marks[own.mark].runs_on);
            grid.for_each_overlapping(
                rects[k],
                |j| rects[j],
                |j| {
                    if is_other(j) && crosses(own.trimmed, segments[j].trimmed) {
                        crossings += counted[k].midpoint(counted[j]);
                    }
                },
            );
        }
        let is_loose = |tip: &&Tip| {
            let reach = tip.width + MEETS * grain;
            let near = grid.near(square(tip.at, reach)).map(|j| &segments[j]);
            let mut others = near.filter(|other| {
                other.subpath != tip.subpath || (other.along - tip.along).abs() > 4.0 * reach + other.line.length()
            });
            !others.any(|other| foot(other.line, tip.at).distance(tip.at) < reach)
        };
        let (loose, met): (Vec<&Tip>, Vec<&Tip>) =
            tips.iter().filter(|tip| counts(&marks[tip.mark], tip.at)).partition(is_loose);
        Self {
            one: 1.0 / length,
            crossings: crossings / length,
            loose_ends: loose.len() as f64 / length,
            junctions: met.len() as f64 / length,
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::testing::line;

    #[test]
    fn a_cross_has_one_crossing_and_a_line_that_stops_on_another_has_no_loose_end_there() {
        let marks = ["M0 10H21", "M5 1V20", "M15 10.1V19.1"].map(|data| Mark::line(line(data)));
        let found = Topology::within(&marks, Rect::new(-1.0, -1.0, 30.0, 30.0), 7.0);
        assert!((found.crossings - 1.0 / 7.0).abs() < 1e-9 && (found.loose_ends - 5.0 / 7.0).abs() < 1e-9, "{found:?}");
    }
}
