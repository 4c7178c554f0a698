//! Covering the target with overlapping patches, each where it best agrees with its neighbours.
//!
//! After Efros and Freeman 2001, "Image Quilting for Texture Synthesis and Transfer", on distance fields.

use super::align::Landmarks;
use super::canvas::{Canvas, Patch};
use super::source::{Source, line_ink};
use super::strata::{Layering, Strata};
use super::under::{PixelRun, Under, difference};
use crate::analysis::{Example, element::Kind};
use crate::geometry::min_cut::Side;
use crate::geometry::stats;
use crate::order::SortOn;
use crate::synthesis;
use crate::synthesis::{Random, area::Area};
use kurbo::Vec2;
use rand::RngExt;
use rayon::prelude::*;
use std::collections::HashMap;

/// How far apart patches are laid, as a share of their side. Less leaves more room for seams, and makes more of them.
const STEP: f64 = 0.58;
/// How much worse a patch may fit for being one that is not in sight already, and for being one that is seldom shown.
const UNSEEN: f64 = 0.2;
const UNUSED: f64 = 0.07;
/// How many patches away a copy still catches the eye, and how near two corners lie, in steps, to be copies.
const SIGHT: i64 = 3;
const TWIN: f32 = 0.6;
/// Patches chosen at a time, none of which knows what the others show.
const BATCH: usize = 16;
/// Corners tried for one patch at most, and how many of the best have their seam worked out. Motifs are eased
/// afterwards; among lines a poor seam shows, so more are.
const AMONG_MOTIFS: Effort = Effort { tried: 600, finalists: 2 };
const AMONG_LINES: Effort = Effort { tried: 1400, finalists: 3 };
/// About how many runs of pixels every corner is compared on.
const GLANCE: usize = 36;
/// How many of them are then compared in full, if freshness counts for nothing.
const GLANCED: f64 = 90.0;
/// What a seam's own cost counts for, beside the mismatch of the whole overlap.
const SEAM: f64 = 1.5;

#[derive(Clone, Copy)]
struct Effort {
    tried: usize,
    finalists: usize,
}

/// The corner that a patch within sight was taken from, and how much a copy of it would show.
type Sighting = ([usize; 2], f32);

/// The column and the row of a place for a patch.
type Slot = (i64, i64);

/// A patch that is ready to be laid.
struct Choice {
    slot: Slot,
    /// Its window's corner on the canvas, and in the source.
    corner: [i64; 2],
    from: [usize; 2],
    patch: Patch,
    shows: Vec<bool>,
}

struct Quilter<'q> {
    canvas: Canvas<'q>,
    landmarks: Landmarks,
    /// How often each cell of the source has been shown.
    shown: Vec<f32>,
    total_shown: f64,
    /// For each slot that has a patch, its corner in the source.
    laid: HashMap<Slot, [usize; 2]>,
    /// From one patch's corner to the next.
    step: [i64; 2],
    effort: Effort,
    layerings: Vec<Layering>,
}

pub fn quilt<'s>(
    example: &Example,
    source: &'s Source,
    strata: &[Strata],
    area: &Area,
    random: &mut Random,
) -> Canvas<'s> {
    let ink = |main: bool| line_ink(example, main);
    let step = source.window.map(|cells| ((cells as f64 * STEP) as i64).max(2));
    let mut quilter = Quilter {
        canvas: Canvas::new(source),
        landmarks: Landmarks::new(example, source.cell.max_side()),
        shown: vec![0.0; source.size[0] * source.size[1]],
        total_shown: 0.0,
        laid: HashMap::new(),
        step,
        layerings: Vec::new(),
        effort: if ink(true) > 0.0 { AMONG_LINES } else { AMONG_MOTIFS },
    };
    let mut start = area.due().bounds().origin();
    if area.carries_on(example) {
        let inside = |k: usize| {
            example.frame.region.contains(source.centre([(k % source.size[0]) as i64, (k / source.size[0]) as i64]))
        };
        let own = Patch { fixed: true, ..Patch::new(source, Vec2::ZERO, [0, 0], source.size) };
        quilter.canvas.lay(own, ([0, 0], source.size[0]), &(0..quilter.shown.len()).map(inside).collect::<Vec<_>>());
        start = example.frame.bounds.center();
    }
    let anchor = source.cell_at(start);
    let first_cell =
        |axis: usize, slot: i64| anchor[axis] + slot * step[axis] - (source.window[axis] as i64 - step[axis]) / 2;
    let corner = |(x, y): Slot| [first_cell(0, x), first_cell(1, y)];
    let mut slots = area.due().cells(
        source.origin + source.span(anchor),
        source.span(step).to_size(),
        super::margin(example, area),
    );
    // Every other slot of a diagonal shares no cell with the rest, so those can be chosen at the same time.
    let turn = |&(x, y): &Slot| (x.abs() + y.abs(), x.rem_euclid(2));
    slots.sort_by_key(turn);
    let starts = [0, 1].map(|axis| {
        let along = || slots.iter().map(|slot| [slot.0, slot.1][axis]);
        let mut numbers: Vec<i64> = (along().min().unwrap_or(0)..=along().max().unwrap_or(0)).collect();
        numbers.sort_on(|slot| slot.abs() as f64);
        numbers.into_iter().map(|slot| first_cell(axis, slot)).collect()
    });
    // Layers both ways would leave a window just one patch to choose from, and its lines need finer offsets than that gives.
    let strata = strata.iter().take(if source.seamless { 2 } else { usize::from(!example.has(Kind::Line)) });
    quilter.layerings =
        strata.map(|strata| strata.layering(source, &starts, area.carries_on(example), random)).collect();
    for batch in slots.chunk_by(|a, b| turn(a) == turn(b)).flat_map(|same| same.chunks(BATCH)) {
        let seed: u64 = random.random();
        let choose =
            |(k, &slot): (usize, &Slot)| quilter.choose(slot, corner(slot), &mut synthesis::random(seed, k as u64));
        let chosen: Vec<Choice> = batch.par_iter().enumerate().filter_map(choose).collect();
        crate::progress::advance(if example.has(Kind::Motif) { 0 } else { chosen.len() * example.elements.len() / 10 });
        chosen.into_iter().for_each(|choice| quilter.lay(choice));
    }
    quilter.canvas
}

impl Quilter<'_> {
    fn in_sight(&self, slot: Slot) -> Vec<Sighting> {
        let slots = (-SIGHT..=SIGHT).flat_map(|y| (-SIGHT..=SIGHT).map(move |x| [x, y]));
        let seen = |[x, y]: [i64; 2]| {
            let from = self.laid.get(&(slot.0 + x, slot.1 + y))?;
            Some((*from, 1.0 - ((x * x + y * y) as f32).sqrt() / (SIGHT + 1) as f32))
        };
        slots.filter_map(seen).filter(|seen| seen.1 > 0.0).collect()
    }

    /// Whether a corner would simply continue a neighbour.
    fn repeats(&self, under: &Under, corner: [usize; 2]) -> bool {
        let source = self.canvas.source;
        let apart = |other: &[i64; 2], axis: usize| {
            let (cells, period) = (corner[axis] as i64 - other[axis], source.size[axis] as i64);
            if source.seamless { cells.rem_euclid(period).min((-cells).rem_euclid(period)) } else { cells.abs() }
        };
        let near = (0.6 * source.grain / source.cell.max_side()).clamp(2.0, 4.0) as i64;
        under.continuing.iter().any(|other| apart(other, 0).max(apart(other, 1)) <= near)
    }

    /// How much of what a corner would show is to be seen near by already, in patches.
    fn twins(&self, in_sight: &[Sighting], corner: [usize; 2]) -> f64 {
        let (source, per_cell) = (self.canvas.source, self.step.map(|cells| 1.0 / (TWIN * cells as f32)));
        let shared = |from: [usize; 2], axis: usize| {
            let apart = from[axis].abs_diff(corner[axis]);
            let apart = if source.seamless { apart.min(source.size[axis] - apart) } else { apart };
            (1.0 - apart as f32 * per_cell[axis]).max(0.0)
        };
        in_sight.iter().map(|&(from, weight)| weight * shared(from, 0) * shared(from, 1)).sum::<f32>().into()
    }

    /// The factor on a corner's mismatch for repeating a neighbour, or a part that is shown too often.
    fn staleness(&self, under: &Under, in_sight: &[Sighting], corner: [usize; 2]) -> f64 {
        let source = self.canvas.source;
        let [x, y] = source.wrapped([0, 1].map(|axis| (corner[axis] + source.window[axis] / 2) as i64));
        let usual = self.total_shown / self.shown.len() as f64;
        let overuse = (f64::from(self.shown[y * source.size[0] + x]) - usual) / (1.0 + 0.25 * usual);

        if self.repeats(under, corner) {
            1e3
        } else {
            (UNUSED * overuse).exp() * (1.0 + UNSEEN * self.twins(in_sight, corner))
        }
    }

    /// A few corners that agree well and lie apart from each other, with their costs.
    fn finalists(&self, under: &Under, in_sight: &[Sighting], random: &mut Random) -> Vec<(f64, [usize; 2])> {
        let source = self.canvas.source;
        let painted = under.painted.iter().filter(|&&painted| painted).count().max(1) as f64;
        let mismatch = |corner: [usize; 2]| {
            f64::from(difference(&under.runs, source.pixels()[source.index(corner)..].as_flattened())) / painted
        };
        let keeps_layers =
            |from: &[usize; 2]| self.layerings.iter().all(|layering| layering.allows(source, under.corner, *from));
        let layered: Vec<[usize; 2]> =
            source.corners.iter().filter(|_| !self.layerings.is_empty()).copied().filter(keeps_layers).collect();
        let corners = if layered.is_empty() { &source.corners } else { &layered };
        let stride = corners.len().div_ceil(self.effort.tried) | 1;
        let tried = corners[random.random_range(0..stride)..].iter().step_by(stride).copied();
        // A glance at a few runs weeds out most corners. Chance picks among equals, and now and then a near equal.
        let glance: Vec<PixelRun> = under.runs.iter().step_by((under.runs.len() / GLANCE) | 1).copied().collect();
        let rough =
            |corner: [usize; 2]| u64::from(difference(&glance, source.pixels()[source.index(corner)..].as_flattened()));
        let mut glanced: Vec<(u64, [usize; 2])> =
            tried.map(|corner| (rough(corner) << 8 | u64::from(random.random::<u8>()), corner)).collect();
        let kept = (GLANCED * (1.0 + UNSEEN)) as usize * glanced.len() / AMONG_LINES.tried;
        let kept = kept.max(30).min(glanced.len());
        glanced.select_nth_unstable(kept - 1);
        let mut cost = |corner: [usize; 2]| {
            (mismatch(corner) + 1.0 + random.random::<f64>())
                * random.random_range(1.0..1.06)
                * self.staleness(under, in_sight, corner)
        };
        let mut ranked: Vec<(f64, [usize; 2])> =
            glanced[..kept].iter().map(|&(_, corner)| (cost(corner), corner)).collect();
        ranked.sort_on(|entry| entry.0);
        let mut best: Vec<(f64, [usize; 2])> = Vec::new();
        for (cost, corner) in ranked {
            if best.len() < self.effort.finalists
                && best.iter().all(|(_, other)| corner[0].abs_diff(other[0]).max(corner[1].abs_diff(other[1])) > 3)
            {
                let reach = (stride as i64 / 2).min(2).max(i64::from(!self.layerings.is_empty()));
                let around = (-reach..=reach).flat_map(|dy| {
                    (-reach..=reach).map(move |dx| source.wrapped([corner[0] as i64 + dx, corner[1] as i64 + dy]))
                });
                let allowed = around
                    .filter(|near| source.corners.binary_search_by_key(&[near[1], near[0]], |c| [c[1], c[0]]).is_ok());
                let near = stats::cheapest(allowed.filter(|&near| !self.repeats(under, near)), |&near| mismatch(near))
                    .unwrap_or(corner);
                best.push((cost + mismatch(near) - mismatch(corner), near));
            }
        }
        best
    }

    /// The patch for the window at a corner; `None` if that is covered already.
    fn choose(&self, slot: Slot, corner: [i64; 2], random: &mut Random) -> Option<Choice> {
        let source = self.canvas.source;
        let under = Some(Under::new(&self.canvas, corner)).filter(|under| under.painted.contains(&false))?;
        let judge = |(cost, from): (f64, [usize; 2])| {
            let (sides, worst) = under.seam(from);
            (cost + SEAM * worst, from, sides)
        };
        let finalists = self.finalists(&under, &self.in_sight(slot), random);
        let (_, from, sides) = stats::cheapest(finalists.into_iter().map(judge), |judged| judged.0)?;
        let at = |offset: Vec2| Patch::new(source, offset, corner, source.window);
        let rough = at(source.span([0, 1].map(|axis| corner[axis] - from[axis] as i64)));
        let patch = at(self.landmarks.refine(&self.canvas, &rough));
        Some(Choice { slot, corner, from, patch, shows: sides.iter().map(|&side| side != Side::Old).collect() })
    }

    fn lay(&mut self, choice: Choice) {
        let source = self.canvas.source;
        self.laid.insert(choice.slot, choice.from);
        self.canvas.lay(choice.patch, (choice.corner, source.window[0]), &choice.shows);
        let core = |axis: usize| {
            (source.window[axis] / 5..source.window[axis] * 4 / 5)
                .map(move |cell| (choice.from[axis] + cell) % source.size[axis])
        };
        for cell in core(1).flat_map(|y| core(0).map(move |x| y * source.size[0] + x)) {
            self.shown[cell] += 1.0;
            self.total_shown += 1.0;
        }
    }
}
