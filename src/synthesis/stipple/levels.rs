//! Every tone, derived from those that the example shows, and calibrated by trial (section 4.1).

use super::arrange::Arrangement;
use super::dot::Placed;
use super::hand::ExampleTone;
use super::level::ToneLevel;
use super::{plug, seed};
use crate::geometry::{field::Field, stats};
use crate::synthesis::{Random, random};
use kurbo::Rect;
use rayon::prelude::*;

/// The loads of the levels. At the last, black marks leave next to no paper.
pub const BLACK_LOADS: &[f64] = &[0.02, 0.05, 0.1, 0.17, 0.27, 0.4, 0.55, 0.72, 0.95, 1.3, 1.8, 2.8];
pub const WHITE_LOADS: &[f64] = &[0.04, 0.12, 0.25, 0.5];
/// Dots along the side of a trial patch.
const TRIAL: f64 = 16.0;

/// The share of the paper that a level really covers: g_avg, found by the pre-simulation of section 4.1.
fn printed_tone(level: &ToneLevel, pen: bool) -> f64 {
    let spacing = (level.area / level.load).sqrt();
    let patch = Rect::new(0.0, 0.0, TRIAL * spacing, TRIAL * spacing);
    let loads = Field::flat(patch, spacing / 2.0, level.load as f32);
    let (dots, plugs) = draw(std::slice::from_ref(level), &loads, pen, &mut random(0, 0));
    let mut paper = Field::flat(patch.inset(-1.5 * spacing), spacing * level.load.sqrt().max(0.3) / 4.0, 0.0);
    let mut stamp = |placed: &Placed| {
        let (bounds, to_dot) = (placed.place().transform_rect_bbox(placed.dot.figure.bounds), placed.place().inverse());
        let inked = paper.cells_in(bounds).filter(|&(_, centre)| placed.dot.cover.contains(to_dot * centre));
        inked.map(|(cell, _)| paper.values[cell] = 1.0).count()
    };
    // The load is known exactly, so only the share of it that is lost to overlap needs measuring.
    let spent: usize = dots.iter().map(&mut stamp).sum();
    plugs.iter().for_each(|plug| _ = stamp(plug));
    let covered = f64::from(paper.values.iter().sum::<f32>());
    (level.load * covered.max(1.0) / (spent as f64).max(1.0)).min(1.0)
}

/// The marks for a field of loads, and those that plug the slivers between them.
fn draw<'r>(
    levels: &'r [ToneLevel],
    loads: &Field,
    pen: bool,
    random: &mut Random,
) -> (Vec<Placed<'r>>, Vec<Placed<'r>>) {
    let mut arrangement = Arrangement::new(seed::sites(levels, loads, random), levels, loads);
    arrangement.spread();
    arrangement.gather();
    arrangement.descend();
    arrangement.flip(random);
    let dots = arrangement.placed();
    let near = |k: usize| arrangement.links[k].iter().map(|&j| j as usize);
    let plugs = if pen { Vec::new() } else { plug::plugs(&dots, near) };
    (dots, plugs)
}

pub struct ToneLevels {
    levels: Vec<ToneLevel>,
    /// What each level prints as, rising.
    tones: Vec<f64>,
    pen: bool,
}

impl ToneLevels {
    /// With a plotter's `pen`, every mark keeps its size.
    pub fn new(shown: &[ExampleTone], loads: &[f64], pen: bool) -> Self {
        // The example's own tones take the place of the levels nearest to them.
        let own =
            || shown.iter().map(|tone| tone.load).filter(|own| (loads[0]..loads[loads.len() - 1] / 1.2).contains(own));
        let is_free = |load: &f64| own().all(|own| (own / load).ln().abs() > 0.15);
        let loads = stats::sorted(loads.iter().copied().filter(is_free).chain(own()));
        let levels: Vec<ToneLevel> = loads.iter().map(|&load| ToneLevel::derived(shown, load, !pen)).collect();
        let mut tones: Vec<f64> = levels.par_iter().map(|level| printed_tone(level, pen)).collect();
        (1..tones.len()).for_each(|k| tones[k] = tones[k].max(tones[k - 1] + 1e-3));
        Self { levels, tones, pen }
    }

    /// For each cell of a picture, the load that covers the share which `wanted` makes of its number and tone.
    pub fn loads(&self, tone: &Field, wanted: impl Fn(usize, f32) -> f32 + Sync) -> Field {
        let cells = tone.values.par_iter().enumerate().with_min_len(4096);
        Field { values: cells.map(|(k, &tone)| self.load(wanted(k, tone).into()) as f32).collect(), ..*tone }
    }

    fn load(&self, tone: f64) -> f64 {
        let above = self.tones.partition_point(|&own| own < tone).min(self.tones.len() - 1);
        let (low_tone, low) = above.checked_sub(1).map_or((0.0, 0.0), |k| (self.tones[k], self.levels[k].load));
        low + (self.levels[above].load - low) * ((tone - low_tone) / (self.tones[above] - low_tone)).clamp(0.0, 1.0)
    }

    /// About how many marks a field of loads takes, and how many path segments.
    pub fn estimate(&self, loads: &Field) -> (f64, f64) {
        let each = |&load: &f32| f64::from(load) / self.levels[seed::between(&self.levels, load.into()).0].area;
        let marks = loads.values.iter().filter(|&&load| load > 0.0).map(each).sum::<f64>() * loads.cell * loads.cell;
        let dots = self.levels.iter().flat_map(|level| &level.dots);
        (marks, marks * stats::mean(dots.map(|dot| dot.figure.segments() as f64)))
    }

    pub fn draw(&self, loads: &Field, random: &mut Random) -> (Vec<Placed<'_>>, Vec<Placed<'_>>) {
        draw(&self.levels, loads, self.pen, random)
    }
}
