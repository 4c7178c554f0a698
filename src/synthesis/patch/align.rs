//! Lining a patch up more finely than the raster can.

use super::canvas::{Canvas, Patch};
use crate::analysis::{Example, element::Kind, frame::Frame};
use crate::geometry::{at_most, grid::PointIndex, normal::Normal, stats};
use kurbo::{Point, Vec2};

/// Holds a patch still in a direction that nothing fixes, in landmarks (Tikhonov damping).
const DAMPING: f64 = 0.05;

/// Motifs' centres, and points along lines with their normals.
pub struct Landmarks {
    index: PointIndex,
    normals: Vec<Option<Vec2>>,
    frame: Frame,
}

/// Landmarks used for one patch, at most.
const USED: usize = 70;

impl Landmarks {
    pub fn new(example: &Example, step: f64) -> Self {
        let mut marks: Vec<(Point, Option<Vec2>)> =
            example.of_kind(Kind::Motif).map(|motif| (motif.centre, None)).collect();
        for line in example.line_strokes().flat_map(|(_, stroke)| stroke.lines()) {
            let line = line.subdivided(step);
            marks.extend(
                line.segments()
                    .map(|s| (example.frame.wrapped(s.midpoint()), Some((s.p1 - s.p0).normalize().turn_90()))),
            );
        }
        let (points, normals) = marks.into_iter().unzip();
        Self { index: PointIndex::new(points), normals, frame: example.frame.clone() }
    }

    /// The offset near this one at which the landmarks in a window best meet those already on the canvas.
    ///
    /// Iterative closest points (Besl and McKay 1992) with a narrowing gate, so that an exact match wins.
    pub fn refine(&self, canvas: &Canvas, patch: &Patch) -> Vec2 {
        let cell = canvas.source.cell.max_side();
        let Patch { window, mut offset, .. } = *patch;
        let mut own: Vec<(usize, Vec2)> = Vec::new();
        for shift in patch.copies(canvas.source, window) {
            let inside = self
                .index
                .within(window.center() - shift, window.size().max_side() * 0.7)
                .filter(|&k| window.contains(self.index.points[k] + shift));
            own.extend(inside.map(|k| (k, shift - offset)));
        }
        let stride = own.len() / USED + 1;
        let shown = |p: Point| Some(canvas.patches[canvas.owner_at(p)?].offset);
        let own: Vec<(usize, Vec2, Vec2)> = own
            .into_iter()
            .step_by(stride)
            .filter_map(|(k, copy)| Some((k, copy, shown(self.index.points[k] + copy + offset)?)))
            .collect();
        for gate in [1.3, 0.8, 0.4, 0.15].map(|share| share * cell) {
            let mut equations = Normal::default();
            let mut matched = 0;
            for &(k, copy, under) in &own {
                let there = self.frame.wrapped(self.index.points[k] + copy + offset - under);
                let is_like = |&j: &usize| match (self.normals[k], self.normals[j]) {
                    (Some(ours), Some(theirs)) => ours.dot(theirs).abs() > 0.95,
                    (ours, theirs) => ours == theirs,
                };
                let Some(j) = stats::cheapest(self.index.within(there, 1.3 * cell).filter(is_like), |&j| {
                    self.index.points[j].distance_squared(there)
                }) else {
                    continue;
                };
                let error = self.index.points[j] - there;
                let normal = self.normals[j]
                    .zip(self.normals[k])
                    .map(|(theirs, ours)| (theirs + ours * ours.dot(theirs).signum()).normalize());
                if normal.map_or(error.length(), |n| n.dot(error).abs()) < gate {
                    matched += 1;
                    for n in normal.map_or([Vec2::new(1.0, 0.0), Vec2::new(0.0, 1.0)], |n| [n, Vec2::ZERO]) {
                        equations.add(n, n.dot(error), 1.0);
                    }
                }
            }
            if 3 * matched < own.len() {
                break;
            }
            let step = equations.solved(DAMPING, Vec2::ZERO);
            offset += at_most(step, gate);
            if step.length() < 1e-3 * cell {
                break;
            }
        }
        offset
    }
}
