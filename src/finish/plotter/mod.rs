//! Marks as a pen plotter or a cutter needs them: bare lines, sorted by pen, in a short tour.

mod tour;

use crate::drawing::mark::Mark;
use crate::drawing::stroke::Stroke;
use crate::drawing::{ink::Colour, ink::Ink, ink::colour_distance};
use crate::geometry::polyline::subpaths;
use crate::geometry::{cut, grid::Grid, region::Region, scale_of, stats};
use kurbo::{BezPath, Circle, Line, Rect, Shape};
use rayon::prelude::*;
use std::collections::BTreeMap;
use std::sync::{Arc, OnceLock};

/// How a dot is plotted.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Dots {
    /// The pen touches the paper once.
    Taps,
    /// The pen draws a small circle.
    Circles,
}

/// Filled shapes up to this size are dots, in px (1.2 mm).
const LARGEST_DOT: f64 = 4.5;
/// The pen shown for outlines of fills, in px (0.2 mm).
const OUTLINE_PEN: f64 = 0.75;

/// For each colour, the lines that show, in the order and direction in which to draw them.
pub fn plot(marks: &[Mark], clip: Option<&Region>, dots: Dots) -> Vec<(Colour, Vec<Mark>)> {
    let strokes: Vec<Stroke> = marks.iter().flat_map(Mark::strokes).flat_map(|stroke| stroke.pieces()).collect();
    let rects: Vec<Rect> = strokes.iter().map(Stroke::bounds).collect();
    let grid = Grid::of_rects(&rects);
    let covers: Vec<OnceLock<Region>> = vec![OnceLock::new(); strokes.len()];
    let hides = |stroke: &Stroke| {
        stroke.ink.fill.as_ref().is_some_and(|fill| fill.opacity * stroke.ink.opacity * stroke.ink.group_opacity > 0.5)
    };
    let visible = |k: usize| {
        let (colour, width, mut path) = pen_path(&strokes[k], dots)?;
        let above = grid
            .distinct_near(rects[k])
            .into_iter()
            .filter(|&j| j > k && hides(&strokes[j]) && rects[j].overlaps(rects[k]));
        // Dots of one ink that run together are all wanted: they make the tone.
        for j in above.filter(|&j| !(is_dot(&strokes[j]) && strokes[j].ink.colour() == colour)) {
            path = cut::by_region(&path, covers[j].get_or_init(|| strokes[j].interior()), false);
        }
        Some((colour, width, clip.map_or(path.clone(), |clip| cut::by_region(&path, clip, true))))
    };
    let mut pens: BTreeMap<Colour, (Vec<f64>, Vec<BezPath>)> = BTreeMap::new();
    for (colour, width, path) in (0..strokes.len()).into_par_iter().filter_map(visible).collect::<Vec<_>>() {
        let (widths, paths) = pens.entry(colour).or_default();
        widths.push(width);
        paths.extend(subpaths(&path));
    }
    let layer = |(colour, (widths, paths)): (Colour, (Vec<f64>, Vec<BezPath>))| {
        let ink = Arc::new(Ink::line(colour, stats::quantile(widths, 0.1)));
        (
            colour,
            tour::ordered(paths).into_iter().map(|path| Mark::drawn(vec![Stroke::new(path, ink.clone())])).collect(),
        )
    };
    pens.into_iter().filter(|pen| !pen.1.1.is_empty()).map(layer).collect()
}

fn is_dot(stroke: &Stroke) -> bool {
    let size = stroke.bounds().size();
    let is_blob = stroke.is_filled()
        && size.max_side() < LARGEST_DOT
        && stroke.path.area().abs() > 0.4 * size.area()
        && size.max_side() < 2.0 * size.min_side();
    is_blob || size.max_side() < 1.3 * stroke.width()
}

/// The colour, width and path of the pen that draws a stroke. White draws nothing, though it may hide things.
fn pen_path(stroke: &Stroke, dots: Dots) -> Option<(Colour, f64, BezPath)> {
    let colour = stroke.ink.pen.as_ref().map_or(stroke.ink.colour(), |pen| pen.paint.colour);
    if colour_distance(colour, [255; 3]) < 0.02 {
        return None;
    }
    let bounds = stroke.bounds();
    let (centre, size) = (bounds.center(), bounds.area().sqrt());
    let (width, path) = match (&stroke.ink.pen, dots) {
        // A line with no length at all is dropped by some plotter software.
        (_, Dots::Taps) if is_dot(stroke) => (size, Line::new(centre, centre + (0.02 * size, 0.0)).to_path(1.0)),
        (_, Dots::Circles) if is_dot(stroke) => {
            let width = OUTLINE_PEN.min(size / 2.0);
            (width, Circle::new(centre, (size - width) / 2.0).to_path(size / 100.0))
        }
        (Some(pen), _) if !pen.style.dash_pattern.is_empty() => {
            let scale = scale_of(stroke.space);
            let shortest = stroke.path.perimeter(0.1) * 1e-4;
            let dashes: Vec<f64> = pen
                .style
                .dash_pattern
                .iter()
                .map(|dash| (dash * scale).max(shortest).max(0.02 * stroke.width()))
                .collect();
            (stroke.width(), kurbo::dash(stroke.path.iter(), pen.style.dash_offset * scale, &dashes).collect())
        }
        (Some(_), _) => (stroke.width(), stroke.path.clone()),
        (None, _) => (OUTLINE_PEN.min(size / 6.0), subpaths(&stroke.path).into_iter().flat_map(closed).collect()),
    };
    Some((colour, width, path))
}

fn closed(mut path: BezPath) -> BezPath {
    if path.elements().last() != Some(&kurbo::PathEl::ClosePath) {
        path.close_path();
    }
    path
}
