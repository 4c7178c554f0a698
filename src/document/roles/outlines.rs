//! The example among outlines: a busy line, alone or with its plain twin, or a bundle of sketchy strokes.

use crate::document::object::Object;
use crate::geometry::{diagonal, grid::Grid, oriented_box::OrientedBox, polyline::Polyline, stats};
use crate::order::SortOn;
use kurbo::Rect;

/// The turns right round that make a line busy. A guess, like the rest.
const BUSY_TURNS: f64 = 1.6;
/// Strokes that are narrower together than this share of their length lie along a line.
const SLIM: f64 = 0.4;
/// How much coarser a closed or sprawling line counts, being likelier to be a shape.
const SHAPELY: f64 = 3.0;
/// How much finer the example must be than the next candidate.
const CLEAR_RATIO: f64 = 1.3;

/// An object's lines.
struct Seen {
    lines: Vec<Polyline>,
    bounds: Rect,
    is_busy: bool,
    is_open: bool,
}

impl Seen {
    fn new(object: &Object) -> Self {
        let lines = if object.is_text { Vec::new() } else { object.lines() };
        let is_open = !lines.is_empty() && lines.iter().all(|line| !line.closed);
        Self { is_busy: lines.iter().any(|line| turns(line) > BUSY_TURNS), is_open, bounds: object.bounds(), lines }
    }

    /// Whether two objects are parts of one line: one lies on the other, or both are plain strokes in a row.
    fn goes_with(&self, other: &Self) -> bool {
        let sizes = [self, other].map(|seen| diagonal(seen.bounds));
        let (small, large) = (sizes[0].min(sizes[1]), sizes[0].max(sizes[1]));
        let covers = |a: Rect, b: Rect| a.inflate(0.2 * small, 0.2 * small).contains_rect(b);
        if self.is_busy || other.is_busy {
            return self.is_open == other.is_open
                && covers(self.bounds, other.bounds)
                && covers(other.bounds, self.bounds);
        }
        let is_near = self.bounds.inflate(small, small).overlaps(other.bounds);
        [self, other].iter().all(|seen| seen.is_open && seen.lines.len() == 1) && large < 3.5 * small && is_near
    }
}

/// How many times a line turns right round, both ways together.
fn turns(line: &Polyline) -> f64 {
    line.turning() / std::f64::consts::TAU
}

/// The size of a line's swings, or all of it. Its own size counts too: a long coast may be as busy as the example.
pub fn wavelength(line: &Polyline) -> f64 {
    (line.length() / turns(line).max(1.0) * diagonal(line.bounds())).sqrt()
}

/// The objects in sets that each make one line.
fn bundles(seen: &[Seen]) -> Vec<Vec<usize>> {
    let grid = Grid::of_rects(&seen.iter().map(|own| own.bounds).collect::<Vec<_>>());
    let mut taken = vec![false; seen.len()];
    let mut bundles = Vec::new();
    // Busy lines choose first, so that a plain twin is not taken for one of a row of strokes.
    let (busy, plain): (Vec<usize>, Vec<usize>) = (0..seen.len()).partition(|&k| seen[k].is_busy);
    for first in busy.into_iter().chain(plain) {
        let mut pending = Vec::from_iter((!std::mem::replace(&mut taken[first], true)).then_some(first));
        let mut bundle = Vec::new();
        while let Some(k) = pending.pop() {
            let size = diagonal(seen[k].bounds);
            for j in grid.near(seen[k].bounds.inflate(size, size)) {
                if !taken[j] && seen[k].goes_with(&seen[j]) {
                    taken[j] = true;
                    if seen[j].is_busy == seen[first].is_busy { pending.push(j) } else { bundle.push(j) }
                }
            }
            bundle.push(k);
        }
        bundles.extend((!bundle.is_empty()).then_some(bundle));
    }
    bundles
}

/// How fine a bundle's line is; `None` if it has no style to give.
fn fineness(bundle: &[usize], seen: &[Seen]) -> Option<f64> {
    let lines: Vec<Polyline> = bundle.iter().flat_map(|&k| seen[k].lines.iter().cloned()).collect();
    let is_open = bundle.iter().all(|&k| seen[k].is_open);
    let around = (!lines.is_empty()).then(|| OrientedBox::of_lines(&lines))?;
    let is_slim = around.width < SLIM * around.length;
    let busy = lines.iter().filter(|line| turns(line) > BUSY_TURNS).map(wavelength).reduce(f64::min);
    match busy.filter(|_| lines.len() <= 2) {
        Some(fine) => Some(fine * if is_slim || (is_open && lines.len() == 2) { 1.0 } else { SHAPELY }),
        None => (lines.len() > 1 && is_open && is_slim)
            .then(|| (stats::median(lines.iter().map(wavelength)) * around.length).sqrt()),
    }
}

/// Whether all the objects together make one line, which leaves no target.
pub fn is_one_line(objects: &[Object]) -> bool {
    let seen: Vec<Seen> = objects.iter().map(Seen::new).collect();
    matches!(&bundles(&seen)[..], [only] if fineness(only, &seen).is_some())
}

/// Whether an example is a short open line in a style, rather than one more outline to redraw.
pub fn is_plain(example: &[Object], targets: &[Object]) -> bool {
    let lines = |objects: &[Object]| objects.iter().flat_map(Object::lines).collect::<Vec<_>>();
    let (own, others) = (lines(example), lines(targets));
    let is_styled = own.iter().map(turns).sum::<f64>() > 1.5 * BUSY_TURNS || own.len() > 2;
    is_one_line(example) && is_styled && !others.is_empty() && own.iter().all(|line| !line.closed) && {
        let around = OrientedBox::of_lines(&own);
        let largest = others.iter().map(Polyline::length).fold(0.0, f64::max);
        around.width < SLIM * around.length && around.length < largest
    }
}

/// Which objects are the example, if one line stands out.
pub fn example_among(objects: &[Object]) -> Option<Vec<bool>> {
    let seen: Vec<Seen> = objects.iter().map(Seen::new).collect();
    let mut sets = bundles(&seen);
    if sets.len() == 1 {
        sets = (0..seen.len()).map(|k| vec![k]).collect();
    }
    // A sketchy group that lies beside a plain path is still a candidate by itself.
    let failed: Vec<usize> =
        sets.extract_if(.., |set| set.len() > 1 && fineness(set, &seen).is_none()).flatten().collect();
    sets.extend(failed.into_iter().map(|k| vec![k]));
    let mut ranked: Vec<(f64, Vec<usize>)> =
        sets.into_iter().filter_map(|set| Some((fineness(&set, &seen)?, set))).collect();
    ranked.sort_on(|entry| entry.0);
    let (finest, example) = ranked.first()?;
    let mut is_example = vec![false; objects.len()];
    example.iter().for_each(|&k| is_example[k] = true);
    ranked.get(1).is_none_or(|next| next.0 > CLEAR_RATIO * finest).then_some(is_example)
}
