//! Every tone, derived from the levels that the example has, and calibrated by trial (section 4.1).

use super::arrange::Arrangement;
use super::dot::{Dot, Placed, diameter_of};
use super::hand::Level;
use super::texture::Texture;
use super::{plug, seed};
use crate::geometry::{field::Field, stats};
use crate::synthesis::{Random, random};
use kurbo::Rect;
use rayon::prelude::*;

/// The loads of the rungs. At the last, black marks leave next to no paper.
pub const BLACK_LOADS: &[f64] = &[0.02, 0.05, 0.1, 0.17, 0.27, 0.4, 0.55, 0.72, 0.95, 1.3, 1.8, 2.8];
pub const WHITE_LOADS: &[f64] = &[0.04, 0.12, 0.25, 0.5];
/// Dots along the side of a trial patch.
const TRIAL: f64 = 16.0;
/// How far apart dots keep in a derived tone: this many diameters, if that is less than this many spacings. Guesses.
const CLEAR_DIAMETERS: f64 = 1.15;
const CLEAR_SPACINGS: f64 = 0.8;

/// One tone that can be drawn.
#[derive(Debug, Clone)]
pub struct Rung {
    /// The marks' area over the paper's.
    pub load: f64,
    pub dots: Vec<Dot>,
    /// A factor on the size of the dots.
    pub size: f64,
    /// The mean area of a mark.
    pub area: f64,
    pub texture: Texture,
}

impl Rung {
    /// The nearest level, spread out or drawn together.
    fn derived(levels: &[Level], load: f64) -> Self {
        let level = stats::cheapest(levels, |level| (level.load / load).ln().abs()).expect("a hand has a level");
        // A pen is touched lightly in the lights and pressed in the darks. The power and the limits are guesses.
        let shown = load.clamp(levels[0].load, levels[levels.len() - 1].load.max(0.27));
        let pressure = (load / shown).powf(0.16).clamp(0.75, 1.45);
        // Dots that may touch in the example may touch here; but the darker the tone, the more they need the room.
        let own = (level.texture.offsets.least / diameter_of(level.load)).min(CLEAR_DIAMETERS);
        let crowding = (load / level.load).log(3.0).clamp(0.0, 1.0);
        let floor = (own + (CLEAR_DIAMETERS - own) * crowding) * diameter_of(load);
        Self {
            load,
            dots: level.dots.clone(),
            size: level.size * pressure,
            area: level.area() * pressure * pressure,
            texture: level.texture.kept_apart(floor.min(CLEAR_SPACINGS)),
        }
    }

    /// The share of the paper that the rung really covers, found by drawing a patch of it.
    fn tone(&self) -> f64 {
        let spacing = (self.area / self.load).sqrt();
        let patch = Rect::new(0.0, 0.0, TRIAL * spacing, TRIAL * spacing);
        let loads = Field::flat(patch, spacing / 2.0, self.load as f32);
        let (dots, plugs) = draw(std::slice::from_ref(self), &loads, &mut random(0, 0));
        let mut paper = Field::flat(patch.inset(-1.5 * spacing), spacing * self.load.sqrt().max(0.3) / 4.0, 0.0);
        let mut stamp = |placed: &Placed| {
            let (bounds, to_dot) =
                (placed.place().transform_rect_bbox(placed.dot.figure.bounds), placed.place().inverse());
            let inked = paper.cells_in(bounds).filter(|&(_, centre)| placed.dot.cover.contains(to_dot * centre));
            inked.map(|(cell, _)| paper.values[cell] = 1.0).count()
        };
        // The load is known exactly, so only the share of it that is lost to overlap needs measuring.
        let spent: usize = dots.iter().map(&mut stamp).sum();
        plugs.iter().for_each(|plug| _ = stamp(plug));
        let covered = f64::from(paper.values.iter().sum::<f32>());
        (self.load * covered.max(1.0) / (spent as f64).max(1.0)).min(1.0)
    }
}

/// The marks for a field of loads, and those that plug the specks between them.
fn draw<'r>(rungs: &'r [Rung], loads: &Field, random: &mut Random) -> (Vec<Placed<'r>>, Vec<Placed<'r>>) {
    let mut arrangement = Arrangement::new(seed::sites(rungs, loads, random), rungs, loads);
    arrangement.relax();
    arrangement.flip(random);
    let dots = arrangement.placed();
    let plugs = plug::plugs(&dots, |k| arrangement.links[k].iter().map(|link| link.other as usize));
    (dots, plugs)
}

pub struct Ladder {
    rungs: Vec<Rung>,
    /// What each rung prints as, rising.
    tones: Vec<f64>,
}

impl Ladder {
    pub fn new(levels: &[Level], loads: &[f64]) -> Self {
        // The example's own tones take the place of the rungs nearest to them.
        let own = || {
            levels.iter().map(|level| level.load).filter(|own| (loads[0]..loads[loads.len() - 1] / 1.2).contains(own))
        };
        let is_free = |load: &f64| own().all(|own| (own / load).ln().abs() > 0.15);
        let mut loads: Vec<f64> = loads.iter().copied().filter(is_free).chain(own()).collect();
        loads.sort_by(f64::total_cmp);
        let rungs: Vec<Rung> = loads.iter().map(|&load| Rung::derived(levels, load)).collect();
        let mut tones: Vec<f64> = rungs.par_iter().map(Rung::tone).collect();
        (1..tones.len()).for_each(|k| tones[k] = tones[k].max(tones[k - 1] + 1e-3));
        Self { rungs, tones }
    }

    /// For each cell of a picture, the load that covers the share which `wanted` makes of its number and tone.
    pub fn loads(&self, tone: &Field, wanted: impl Fn(usize, f32) -> f32 + Sync) -> Field {
        let cells = tone.values.par_iter().enumerate().with_min_len(4096);
        Field { values: cells.map(|(k, &tone)| self.load(wanted(k, tone).into()) as f32).collect(), ..*tone }
    }

    fn load(&self, tone: f64) -> f64 {
        let above = self.tones.partition_point(|&own| own < tone).min(self.tones.len() - 1);
        let (low_tone, low) = above.checked_sub(1).map_or((0.0, 0.0), |k| (self.tones[k], self.rungs[k].load));
        low + (self.rungs[above].load - low) * ((tone - low_tone) / (self.tones[above] - low_tone)).clamp(0.0, 1.0)
    }

    /// About how many marks a field of loads takes, and how many path segments.
    pub fn estimate(&self, loads: &Field) -> (f64, f64) {
        let each = |&load: &f32| f64::from(load) / self.rungs[seed::between(&self.rungs, load.into()).0].area;
        let marks = loads.values.iter().filter(|&&load| load > 0.0).map(each).sum::<f64>() * loads.cell * loads.cell;
        let dots = self.rungs.iter().flat_map(|rung| &rung.dots);
        (marks, marks * stats::mean(dots.map(|dot| dot.figure.segments() as f64)))
    }

    pub fn draw(&self, loads: &Field, random: &mut Random) -> (Vec<Placed<'_>>, Vec<Placed<'_>>) {
        draw(&self.rungs, loads, random)
    }
}
