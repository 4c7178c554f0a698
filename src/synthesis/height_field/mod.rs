//! Contour lines. Patches are cut from the terrain that they show, and that is mapped afresh, so no line ends or crosses.

mod blend;
mod heights;

use crate::analysis::Example;
use crate::drawing::mark::Mark;
use crate::drawing::stroke::Stroke;
use crate::geometry::{angle_between_axes, field::Field, fit, grid::PointIndex, modes, polyline::Polyline};
use crate::geometry::{smooth::fade, stats, union_of};
use crate::synthesis::synthesizer::{Settings, Synthesizer};
use crate::synthesis::{Random, area::Area, packing::stock::Stock};
use kurbo::{Point, Rect, Vec2};
use rayon::prelude::*;

/// The share of the lines' length that must turn back, close or run another way than the rest. A guess.
const WAYWARD: f64 = 0.1;
/// Cells of the terrain to the lines' spacing, and the bounds on cells along the example's side.
const CELLS_PER_SPACING: f64 = 3.0;
const FEWEST_CELLS: f64 = 48.0;
const MOST_CELLS: f64 = 110.0;
/// A line runs another way than the rest if it is more than this many radians off them.
const OFF_COURSE: f64 = 0.45;
/// The shares of the lines' length that must leave the example at both ends, and either do that or close.
const LEAVING: f64 = 0.4;
const UNBROKEN: f64 = 0.93;
/// The share of the lines that may touch, as a hand lets contours do on a cliff.
const TOUCHING: f64 = 0.2;
/// An example with this many lines is not tried: its terrain would be slow to solve for.
const MOST_LINES: usize = 400;

pub struct HeightField {
    /// Over the example's ink.
    heights: Field,
    /// The example's lines, each with its level.
    lines: Vec<(i32, Stroke)>,
    spacing: f64,
}

impl HeightField {
    /// `None` unless the example is lines that never touch, end only at its border, and do not all run one way.
    pub fn find(example: &Example) -> Option<Self> {
        let strokes: Vec<Stroke> =
            example.elements.iter().take(MOST_LINES).flat_map(|element| element.strokes()).collect();
        let bounds = union_of(strokes.iter().map(Stroke::bounds));
        let bounds = if example.frame.stated { bounds.intersect(example.frame.bounds) } else { bounds };
        let side = bounds.size().max_side();
        let touching = stats::mean(example.elements.iter().map(|element| f64::from(element.clearance <= 0.0)));
        let has_long = example.elements.iter().any(|element| element.shape.length > 0.6 * side);
        if example.frame.seamless
            || !has_long
            || touching > TOUCHING
            || strokes.len() >= MOST_LINES
            || strokes.iter().any(Stroke::is_filled)
        {
            return None;
        }
        let lines: Vec<Polyline> = strokes.iter().map(|stroke| stroke.lines().swap_remove(0)).collect();
        if !are_contours(&lines, bounds) {
            return None;
        }
        let spacing = bounds.area() / lines.iter().map(Polyline::length).sum::<f64>();
        let cell = (spacing / CELLS_PER_SPACING).clamp(side / MOST_CELLS, side / FEWEST_CELLS);
        let (heights, levels) = heights::heights(&lines, bounds, cell, spacing).filter(|_| spacing > 1.5 * cell)?;
        Some(Self { heights, lines: levels.into_iter().zip(strokes).collect(), spacing })
    }

    /// Contour lines over an area. If it `carries_on`, they start from the ends of the example's own.
    fn fill(&self, area: &Area, carries_on: bool, random: &mut Random) -> Vec<Mark> {
        let cell = self.heights.cell;
        let bounds = area.region.bounds().inflate(4.0 * cell, 4.0 * cell);
        let terrain = blend::grow(&self.heights, bounds, carries_on, random);
        let own = self.lines.iter().filter(|_| carries_on).filter_map(|(_, stroke)| stroke.as_open_line());
        let tips = PointIndex::new(own.flat_map(|line| line.tips()).collect());
        let taken = if carries_on {
            Some(self.heights.bounds().inset(-cell))
        } else {
            area.taken.map(|taken| taken.frame.bounds)
        };
        let is_free =
            |p: &Point| bounds.inset(-2.0 * cell).contains(*p) && !taken.is_some_and(|taken: Rect| taken.contains(*p));
        let drawn = |mut line: Polyline| {
            let level = terrain.at(line.points[0]).round() as i32;
            for _ in (0..2).filter(|_| !line.closed) {
                let near = tips.within(line.points[0], self.spacing).map(|k| tips.points[k]);
                let tip = stats::cheapest(near, |tip| tip.distance(line.points[0]));
                tip.into_iter().for_each(|tip| ease_onto(&mut line.points, tip, 3.0 * cell));
                line.points.reverse();
            }
            Mark::line(self.pen(level).with_path(fit::beziers(&line.subdivided(0.7 * cell), 0.08 * cell, 1.2)))
        };
        let lines = contours(&terrain).into_par_iter().with_max_len(1).flat_map_iter(|ring| runs(ring, is_free));
        lines.filter(|line| !line.closed || line.length() > 2.5 * self.spacing.min(6.0 * cell)).map(drawn).collect()
    }

    /// A line of the example at this level, or at one that is a whole number of the example's ranges away.
    fn pen(&self, level: i32) -> &Stroke {
        let levels = || self.lines.iter().map(|line| line.0);
        let (low, high) = (levels().min().unwrap_or(0), levels().max().unwrap_or(0));
        let level = low + (level - low).rem_euclid(high - low + 1);
        &self.lines.iter().find(|line| line.0 == level).unwrap_or(&self.lines[0]).1
    }
}

impl Synthesizer for HeightField {
    fn draw(&self, stock: &Stock, area: &Area, _: &Settings, random: &mut Random) -> Option<Vec<Mark>> {
        Some(self.fill(area, area.carries_on(&stock.example), random))
    }

    fn varies(&self, _: &Stock) -> bool {
        false
    }
}

/// Whether nearly all lines close or leave the bounds at both ends, and they do not all run one way.
fn are_contours(lines: &[Polyline], bounds: Rect) -> bool {
    let length =
        |test: &dyn Fn(&Polyline) -> bool| lines.iter().filter(|line| test(line)).map(Polyline::length).sum::<f64>();
    let (total, side) = (length(&|_| true), bounds.size().max_side());
    let leaves =
        |line: &Polyline| !line.closed && !line.tips().iter().any(|&tip| bounds.inset(-0.1 * side).contains(tip));
    let chord = |line: &Polyline| line.end() - line.points[0];
    let (course, _) = modes::mean_axis(lines.iter().map(|line| (chord(line).angle(), chord(line).hypot2())));
    let wayward = |line: &Polyline| {
        let turns_back = chord(line).length() < 0.5 * line.length().min(side);
        turns_back || angle_between_axes(chord(line).angle(), course) > OFF_COURSE
    };
    lines.iter().filter(|line| leaves(line)).count() >= 5
        && length(&leaves) >= LEAVING * total
        && length(&|line| leaves(line) || line.is_ring()) >= UNBROKEN * total
        && length(&wayward) >= WAYWARD * total
}

/// The lines at every whole height, as rings that close along the border.
fn contours(terrain: &Field) -> Vec<Polyline> {
    // A zigzag of the height passes zero at every other level, so two passes find them all.
    let every_other = |first: f32| {
        let values =
            terrain.values.iter().map(|height| ((height - first + 1.0).rem_euclid(4.0) - 2.0).abs() - 1.0).collect();
        Field { values, ..*terrain }.contours(0.0)
    };
    <[_; 2]>::from(rayon::join(|| every_other(0.0), || every_other(1.0))).concat()
}

/// The stretches of a ring whose points pass a test.
fn runs(mut ring: Polyline, keep: impl Fn(&Point) -> bool) -> Vec<Polyline> {
    let Some(gap) = ring.points.iter().position(|p| !keep(p)) else { return vec![ring] };
    ring.points.rotate_left(gap);
    ring.points.split(|p| !keep(p)).filter(|run| run.len() > 1).map(|run| Polyline::open(run.to_vec())).collect()
}

/// Moves the first point onto another, and those within about `reach` of it part of the way.
fn ease_onto(points: &mut [Point], goal: Point, reach: f64) {
    let (from, by): (Point, Vec2) = (points[0], goal - points[0]);
    let reach = reach + 2.0 * by.length();
    for point in points.iter_mut().take_while(|point| point.distance(from) < reach) {
        *point += by * fade(point.distance(from) / reach);
    }
}
