//! Marks as a pen plotter or a cutter needs them: bare lines, sorted by pen, in a short tour.

mod hidden;
mod join;
mod tour;

pub use tour::tips;

use crate::drawing::mark::Mark;
use crate::drawing::stroke::Stroke;
use crate::drawing::{ink::Colour, ink::Ink, ink::colour_distance};
use crate::geometry::polyline::{is_one_subpath, subpaths};
use crate::geometry::{cut, region::Region, stats};
use hidden::Covers;
use join::Room;
use kurbo::{BezPath, Circle, Line, Rect, Shape};
use rayon::prelude::*;
use std::collections::BTreeMap;
use std::sync::Arc;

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
/// The side of the squares by which strokes are sorted, in px.
const BLOCK: f64 = 24.0;

pub struct Settings {
    pub dots: Dots,
    /// The real pen's width, if it is known.
    pub pen: Option<f64>,
    /// Whether neighbouring lines are linked.
    pub join: bool,
}

/// For each colour, the lines that show, in the order and direction in which to draw them.
///
/// Lines are cut to `clip`, and links between them stay in `room`.
pub fn plot(
    marks: Vec<Mark>,
    clip: Option<&Region>,
    room: Option<&Region>,
    settings: &Settings,
) -> Vec<(Colour, Vec<Mark>)> {
    let pieces = |stroke: Stroke| one_or_more(is_one_subpath(&stroke.path), stroke, Stroke::pieces);
    let strokes: Vec<Stroke> = marks.par_iter().flat_map_iter(|mark| mark.strokes().flat_map(pieces)).collect();
    drop(marks);
    let bounds: Vec<Rect> = strokes.par_iter().map(Stroke::bounds).collect();
    let covers = Covers::new(&strokes, |level| is_dot(&strokes[level], bounds[level]));
    // What lies together is then worked on together, here and in the tour, which the processor's cache rewards.
    let block = |(level, bounds): (usize, &Rect)| ((bounds.y0 / BLOCK) as i32, (bounds.x0 / BLOCK) as i32, level);
    let mut order: Vec<(i32, i32, usize)> = bounds.iter().enumerate().map(block).collect();
    order.sort_unstable();
    let visible = |(_, _, level): (i32, i32, usize)| {
        let (colour, width, path) = pen_path(&strokes[level], bounds[level], settings.dots)?;
        let path = covers.seen(path, level, colour);
        let path = if let Some(clip) = clip { cut::by_region(&path, clip, true) } else { path };
        Some((colour, width, one_or_more(is_one_subpath(&path), path, subpaths)))
    };
    let lines: Vec<_> = order.into_par_iter().filter_map(visible).collect();
    let mut pens: BTreeMap<Colour, (Vec<f64>, Vec<BezPath>)> = BTreeMap::new();
    for (colour, width, parts) in lines {
        let (widths, paths) = pens.entry(colour).or_default();
        widths.push(width);
        paths.extend(parts);
    }
    let layer = |(colour, (widths, mut paths)): (Colour, (Vec<f64>, Vec<BezPath>))| {
        let pen = settings.pen.unwrap_or_else(|| stats::quantile(widths, 0.1));
        if settings.join {
            paths = join::linked(paths, &Room { region: room.or(clip), is_hidden: &|point| covers.hide(point), pen });
        }
        let ink = Arc::new(Ink::line(colour, pen));
        let lines = join::merged(tour::ordered(paths)).into_par_iter();
        (colour, lines.map(|path| Mark::drawn(vec![Stroke::new(path, ink.clone())])).collect())
    };
    pens.into_par_iter().filter(|pen| !pen.1.1.is_empty()).map(layer).collect()
}

/// Something itself if it `is_one`, which saves copying it, and otherwise its parts.
fn one_or_more<T>(is_one: bool, whole: T, parts: fn(&T) -> Vec<T>) -> impl Iterator<Item = T> {
    let parts = if is_one { Vec::new() } else { parts(&whole) };
    is_one.then_some(whole).into_iter().chain(parts)
}

fn is_dot(stroke: &Stroke, bounds: Rect) -> bool {
    let size = bounds.size();
    let is_blob = stroke.is_filled()
        && size.max_side() < LARGEST_DOT
        && stroke.path.area().abs() > 0.4 * size.area()
        && size.max_side() < 2.0 * size.min_side();
    is_blob || size.max_side() < 1.3 * stroke.width()
}

/// The colour, width and path of the pen that draws a stroke. White draws nothing, though it may hide things.
fn pen_path(stroke: &Stroke, bounds: Rect, dots: Dots) -> Option<(Colour, f64, BezPath)> {
    let colour = stroke.ink.pen.as_ref().map_or(stroke.ink.colour(), |pen| pen.paint.colour);
    if colour_distance(colour, [255; 3]) < 0.02 {
        return None;
    }
    let (centre, size) = (bounds.center(), bounds.area().sqrt());
    let (width, path) = match (&stroke.ink.pen, dots) {
        // A line with no length at all is dropped by some plotter software.
        (_, Dots::Taps) if is_dot(stroke, bounds) => {
            (size, Line::new(centre, centre + (0.02 * size, 0.0)).to_path(1.0))
        }
        (_, Dots::Circles) if is_dot(stroke, bounds) => {
            let width = OUTLINE_PEN.min(size / 2.0);
            (width, Circle::new(centre, (size - width) / 2.0).to_path(size / 100.0))
        }
        (Some(_), _) => (stroke.width(), stroke.dashes()),
        (None, _) if is_one_subpath(&stroke.path) => (OUTLINE_PEN.min(size / 6.0), closed(stroke.path.clone())),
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
