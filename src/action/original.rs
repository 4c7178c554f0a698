//! What becomes of a target: it is kept, it is hidden, or the paint that would swallow the marks is made clear.

use super::draft::Outcome;
use super::job::{Drawn, Job};
use super::{common::Colouring, common::Original, task::Task};
use crate::document::hiding::{Plan, Undo, Veil};
use crate::document::{features::Reading, object::Object, recipe::Recipe, roles::Wants};
use crate::drawing::ink::{Colour, colour_distance};
use crate::drawing::{mark::Mark, stroke::Stroke};
use crate::error::Result;
use crate::finish::colour::{contrast, over};
use crate::geometry::polyline::{Polyline, flatten, subpaths};
use crate::geometry::{region::Region, segments::Segments, stats};
use kurbo::{ParamCurve, Point, Shape};

/// Marks that are looked at, and points on each.
const MARKS: usize = 600;
const POINTS: usize = 4;
/// Cells along a shape in which its fill is read. Only the share of it that is too like the marks is wanted.
const CELLS: f64 = 96.0;
/// Under this ratio of luminances and this distance between colours, ink does not show. Black on #3a3a3a has 1.85.
const FAINT: (f64, f64) = (1.85, 0.35);
/// A fill swallows marks if this share of those on it do not show, and a pen if this share of all near it do not.
const SWALLOWED: [f64; 2] = [0.25, 0.5];
const PAPER: Colour = [255; 3];

/// Adds the edits to a result's target, which go before the result's own. `earlier` is what the result replaces.
pub fn settle(task: &Task, job: &Job, drawn: &Drawn, earlier: Option<&Recipe>, outcome: &mut Outcome) -> Result<()> {
    let Some(target) = drawn.target.map(|k| &job.targets[k]) else { return Ok(()) };
    let (document, original) = (job.document, task.common.original);
    let plan = if original == Original::Hide || (original == Original::Auto && task.spec.hides) {
        let reading = if task.spec.wants == Wants::Tones { Reading::Tone } else { Reading::Outlines };
        document.hiding(target, task.spec.hides.then_some(reading))
    } else {
        let swallowing = if task.spec.hides { Vec::new() } else { swallowing(job, target, drawn)? };
        if original == Original::Keep && !swallowing.is_empty() {
            let advice =
                "Give it or the marks another colour, or let it make way for them, on the Output tab (--original=auto)";
            outcome.note_once("do not show", format!("The marks do not show against \"{}\". {advice}.", target.label));
        }
        if original == Original::Keep { Plan::default() } else { document.veiling(&swallowing) }
    };
    if let Some(feature) = plan.kept {
        let message = format!(
            "\"{}\" has {feature}, which cannot be redrawn. That stays as it was, below the result.",
            target.label
        );
        outcome.note_once(feature, message);
    }
    // What another result on the same target had hidden is not ours to bring back.
    let is_alone = || {
        job.results()
            .iter()
            .filter(|old| old.recipe.as_ref().is_ok_and(|old| old.target.as_ref() == Some(&target.id)))
            .count()
            < 2
    };
    let undo = match earlier.filter(|_| is_alone()) {
        Some(recipe) if recipe.settings.get("original") == Some(&"hide".into()) => Undo::All,
        Some(_) => Undo::Marked,
        None => Undo::Nothing,
    };
    outcome.edits.extend(document.carry_out(target, &plan, undo)?);
    Ok(())
}

/// A point of a mark.
struct Sample<'m> {
    at: Point,
    mark: &'m Mark,
    /// How thick its ink is there.
    width: f64,
    /// Whether its colour is that of ink on paper, which reads as a negative on anything darker than itself.
    is_from_paper: bool,
}

impl Sample<'_> {
    /// Whether all of the mark's paints are lost on a colour that hiding would improve on.
    fn is_lost_on(&self, below: Colour) -> bool {
        let best = |below: Colour| {
            let paints = self.mark.figure.strokes.iter().flat_map(|stroke| stroke.ink.paints());
            let seen = paints.map(|paint| (contrast(paint.colour, below), colour_distance(paint.colour, below)));
            seen.fold((1.0_f64, 0.0_f64), |best, seen| (best.0.max(seen.0), best.1.max(seen.1)))
        };
        let (here, on_paper) = (best(below), best(PAPER));
        if self.is_from_paper && (FAINT.0..contrast(below, PAPER)).contains(&on_paper.0) {
            return true;
        }
        // White on white gains nothing on white paper, but the paper is likely to be dark.
        here.0 < FAINT.0 && here.1 < FAINT.1 && (on_paper.1 > 2.0 * here.1 || here.1 < 0.01)
    }
}

fn samples(drawn: &Drawn, is_from_paper: bool) -> Vec<Sample<'_>> {
    let marks: Vec<&Mark> = drawn.content.layers.iter().flat_map(|layer| &layer.1).collect();
    let mut samples = Vec::new();
    for &mark in marks.iter().step_by(marks.len() / MARKS + 1) {
        let Some(stroke) = mark.strokes().last() else { continue };
        let width = if stroke.is_filled() { stroke.bounds().size().min_side() } else { stroke.width() };
        let segments: Vec<_> = stroke.path.segments().collect();
        let at = |k: usize| {
            let time = (k as f64 + 0.5) / POINTS as f64 * segments.len() as f64;
            segments.get(time as usize).map_or(mark.centre(), |segment| segment.eval(time.fract()))
        };
        samples.extend((0..POINTS).map(|k| Sample { at: at(k), mark, width, is_from_paper }));
    }
    samples
}

/// The shapes of a target against which the marks do not show, with the paints that are to blame.
fn swallowing(job: &Job, target: &Object, drawn: &Drawn) -> Result<Vec<(Object, Veil)>> {
    let lowest = drawn.content.layers.iter().flat_map(|layer| &layer.1).flat_map(Mark::strokes).next();
    if !target.paths.iter().any(|path| path.ink.is_visible()) || lowest.is_some_and(|own| is_backdrop(&own, target)) {
        return Ok(Vec::new());
    }
    let samples = samples(drawn, job.example.has_picture() && job.common.color == Colouring::Example);
    // Most targets are pale, and need no closer look.
    let mut paints: Vec<_> = target.paths.iter().flat_map(|path| path.ink.paints()).collect();
    paints.dedup();
    if paints.iter().all(|paint| {
        paint.server.is_none() && !samples.iter().step_by(POINTS).any(|sample| sample.is_lost_on(paint.colour))
    }) {
        return Ok(Vec::new());
    }
    let mut found = Vec::new();
    for leaf in if target.paths.len() == 1 && job.document.is_leaf(target) {
        vec![target.clone()]
    } else {
        job.document.leaves(target)?
    } {
        let bounds = leaf.bounds();
        let near: Vec<&Sample> = samples.iter().filter(|sample| bounds.contains(sample.at)).collect();
        let veil = Veil { fill: fill_swallows(job, &leaf, &near)?, pen: pen_swallows(&leaf, &near) };
        found.extend((veil != Veil::default()).then_some((leaf, veil)));
    }
    Ok(found)
}

/// Whether a stroke is a fill over nearly all of a target.
fn is_backdrop(stroke: &Stroke, target: &Object) -> bool {
    let is_large = stroke.is_filled() && stroke.bounds().area() > 0.5 * target.bounds().area();
    // The true interior is slow to find for a long border, and no larger than its subpaths together.
    let at_most = || subpaths(&stroke.path).iter().map(|part| part.area().abs()).sum::<f64>();
    is_large.then(|| 0.8 * target.region().area()).is_some_and(|due| at_most() > due && stroke.interior().area() > due)
}

fn fill_swallows(job: &Job, leaf: &Object, near: &[&Sample]) -> Result<bool> {
    let filled = Region::union_of(leaf.paths.iter().filter(|path| path.is_filled()).map(Stroke::interior));
    let on_it: Vec<&Sample> =
        near.iter().copied().filter(|sample| !filled.is_empty() && filled.contains(sample.at)).collect();
    let Some(ground) = (!on_it.is_empty()).then(|| job.document.ground(leaf, false, CELLS)).transpose()?.flatten()
    else {
        return Ok(false);
    };
    let is_lost = |sample: &&Sample| {
        let [red, green, blue, alpha] = ground.at(sample.at);
        alpha > 0 && sample.is_lost_on(over([red, green, blue], f64::from(alpha) / 255.0, PAPER))
    };
    Ok(stats::mean(on_it.iter().map(|sample| f64::from(is_lost(sample)))) > SWALLOWED[0])
}

fn pen_swallows(leaf: &Object, near: &[&Sample]) -> bool {
    let lost = |path: &Stroke| {
        let pen = path.ink.pen.as_ref()?;
        let below = over(pen.paint.colour, pen.paint.opacity * path.ink.opacity * path.ink.group_opacity, PAPER);
        let finer: Vec<&&Sample> =
            near.iter().filter(|sample| sample.width <= 1.2 * path.width() && sample.is_lost_on(below)).collect();
        let lines = (!finer.is_empty()).then(|| flatten(&path.path, 0.05 * path.width()))?;
        let (half, length) = (path.width() / 2.0, lines.iter().map(Polyline::length).sum::<f64>());
        let line = Segments::new(&lines, (length / MARKS as f64).max(half));
        Some(finer.iter().filter(|sample| line.distance(&[], sample.at, half) < half).count())
    };
    leaf.paths.iter().filter_map(lost).sum::<usize>() as f64 > SWALLOWED[1] * near.len() as f64
}
