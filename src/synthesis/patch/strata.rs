//! Layers that run right across the example: rows, courses, bands. Patches slide along them and never across.

use super::source::Source;
use crate::analysis::{Example, element::Kind};
use crate::geometry::{rotation::turned, stats};
use crate::synthesis::Random;
use kurbo::Vec2;
use rand::RngExt;
use std::collections::BTreeMap;
use std::f64::consts::TAU;

// All are guesses.
/// The share of a channel's variance that layers must explain, and how many times what chance would.
const CLEAR: f64 = 0.12;
const UNLIKELY: [f64; 4] = [3.6, 3.6, 3.6, 8.0];
/// A beat in the motifs' centres shows rows if it has this many times the strength that chance gives,
const BEAT_OVER_CHANCE: f64 = 13.0;
/// and this share of the strength that ruled rows would.
const BEAT_OF_RULED: f64 = 0.13;
/// The misfit, where 1 is that of unrelated layers, up to which one layer may stand in for another.
const ALIKE: f64 = 0.3;

/// Layers in one direction.
pub struct Strata {
    /// How many times the layers come round, across and down the frame.
    turns: [i64; 2],
    /// Whatever differs from one layer of cells to the next, each scaled to a deviation of one.
    profiles: Vec<Vec<f64>>,
}

impl Strata {
    /// The directions in which the example is layered: level, upright, and on a tile diagonal.
    pub fn find(example: &Example, source: &Source) -> Vec<Self> {
        let directions = [[0, 1], [1, 0], [1, 1], [1, -1]].into_iter().take(if source.seamless { 4 } else { 2 });
        let along = |turns: [i64; 2]| {
            let mut strata = Self { turns, profiles: Vec::new() };
            let channels =
                (0..if source.seamless { 4 } else { 3 }).filter_map(|channel| strata.shading(source, channel));
            let found: Vec<(Vec<f64>, f64)> =
                channels.chain(strata.beat(example, source).map(|wave| (wave, f64::MAX))).collect();
            // Once there are layers for sure, fainter signs help to tell them apart.
            let least = if found.iter().any(|profile| profile.1 > 1.0) { 0.5 } else { 1.0 };
            strata.profiles = found.into_iter().filter(|profile| profile.1 > least).map(|profile| profile.0).collect();
            (!strata.profiles.is_empty()).then_some(strata)
        };
        directions.filter_map(along).collect()
    }

    /// The axis along which layers are counted.
    fn axis(&self) -> usize {
        usize::from(self.turns[1] != 0)
    }

    /// The layer of a cell; or, on a tile, by how many layers a shift moves it.
    fn layer(&self, source: &Source, cell: [i64; 2]) -> usize {
        let count = source.size[self.axis()] as i64;
        let along = |axis: usize| (self.turns[axis] * cell[axis] * count).div_euclid(source.size[axis] as i64);
        (along(0) + along(1)).rem_euclid(count) as usize
    }

    /// A channel's mean in each layer, and how surely, from 1 up, that is not marks which happen to line up.
    fn shading(&self, source: &Source, channel: usize) -> Option<(Vec<f64>, f64)> {
        // The border of a window is ragged or bare, which is not a layer.
        let inner = |axis: usize| {
            let margin = if source.seamless { 0 } else { source.size[axis] / 8 };
            margin..source.size[axis] - margin
        };
        let mut layers: Vec<Vec<f64>> = vec![Vec::new(); source.size[self.axis()]];
        for along in inner(1 - self.axis()) {
            for across in 0..layers.len() {
                let cell = if self.axis() == 1 { [along, across] } else { [across, along] }.map(|v| v as i64);
                layers[self.layer(source, cell)].push(source.pixel(cell)[channel].into());
            }
        }
        let means: Vec<f64> = layers.iter().map(|layer| stats::mean(layer.iter().copied())).collect();
        let between = stats::deviation(means[inner(self.axis())].iter().copied());
        let covariance = |lag: usize| {
            let (layers, means) = (&layers, &means);
            let products =
                |k: usize| layers[k].iter().zip(&layers[k][lag..]).map(move |(a, b)| (a - means[k]) * (b - means[k]));
            stats::mean(inner(self.axis()).step_by(2).flat_map(products))
        };
        let (length, within) = (layers[0].len(), covariance(0));
        if between.powi(2) < (CLEAR * (within + between.powi(2))).max(4.0) {
            return None;
        }
        let lobe: f64 = (1..length / 2).map(covariance).take_while(|&value| value > 0.0).sum();
        let by_chance = (within + 2.0 * lobe) / length as f64;
        Some((means.iter().map(|mean| mean / between).collect(), between.powi(2) / (UNLIKELY[channel] * by_chance)))
    }

    /// The wave on whose crests the motifs' centres gather, if there is one. Long motifs count for more.
    fn beat(&self, example: &Example, source: &Source) -> Option<Vec<f64>> {
        let (count, extent) = (source.size[self.axis()], source.extent());
        let place =
            |way: Vec2| self.turns[0] as f64 * way.x / extent.width + self.turns[1] as f64 * way.y / extent.height;
        let mut weights = vec![0.0; 4 * count];
        for motif in example.of_kind(Kind::Motif) {
            let bin = (place(motif.centre - source.origin).rem_euclid(1.0) * weights.len() as f64) as usize;
            weights[bin.min(4 * count - 1)] += motif.shape.length;
        }
        let by_chance: f64 = example.of_kind(Kind::Motif).map(|motif| motif.shape.length.powi(2)).sum();
        let wave = |turns: f64| {
            let step = Vec2::from_angle(TAU * turns / weights.len() as f64);

            (turns, weights.iter().rev().fold(Vec2::ZERO, |sum, &weight| turned(sum, step) + Vec2::new(weight, 0.0)))
        };
        let fine = if source.seamless { 1 } else { 4 };
        let waves = (2 * fine..fine * count / 3).map(|k| wave(k as f64 / fine as f64));
        let (turns, sum) = stats::cheapest(waves, |wave| -wave.1.hypot2())?;
        let height = |k: usize| (TAU * turns * (k as f64 + 0.5) / count as f64 - sum.angle()).cos() * 2.0_f64.sqrt();
        let needed = (BEAT_OVER_CHANCE * by_chance).max(BEAT_OF_RULED * weights.iter().sum::<f64>().powi(2));
        (sum.hypot2() > needed).then(|| (0..count).map(height).collect())
    }

    fn misfit(&self, pairs: impl Iterator<Item = (usize, usize)>) -> f64 {
        let apart =
            |(a, b): (usize, usize)| stats::mean(self.profiles.iter().map(|profile| (profile[a] - profile[b]).powi(2)));
        stats::mean(pairs.map(apart)) / 2.0
    }

    /// Decides for the whole target which layers go where. `starts` are the first cells of the windows along
    /// each axis, in the order of laying. If `in_place`, the example keeps its own layers where it lies.
    pub fn layering(&self, source: &Source, starts: &[Vec<i64>; 2], in_place: bool, random: &mut Random) -> Layering {
        let (axis, count) = (self.axis(), source.size[self.axis()]);
        if source.seamless {
            let misfits: Vec<f64> =
                (0..count).map(|by| self.misfit((0..count).map(|k| (k, (k + by) % count)))).collect();
            let is_best = |by: usize| {
                misfits[by] < ALIKE && misfits[by] <= misfits[(by + 1) % count].min(misfits[(by + count - 1) % count])
            };
            return Layering::Shifts(source.cells().map(|shift| is_best(self.layer(source, shift))).collect());
        }
        let choices = stats::distinct(source.corners.iter().map(|corner| corner[axis]));
        let mut laid: BTreeMap<i64, usize> = (0..count).filter(|_| in_place).map(|k| (k as i64, k)).collect();
        let (mut rows, mut wear) = (BTreeMap::new(), vec![0.0; count]);
        for &start in &starts[axis] {
            let known: Vec<(usize, usize)> =
                (0..source.window[axis]).filter_map(|k| Some((k, *laid.get(&(start + k as i64))?))).collect();
            let cost = |&from: &usize| {
                self.misfit(known.iter().map(|&(k, layer)| (from + k, layer)))
                    + 0.1 * (wear[from] + random.random::<f64>())
            };
            let from = stats::cheapest(choices.iter().copied(), cost).unwrap_or(0);
            wear.iter_mut().enumerate().for_each(|(k, worn)| *worn = 0.7 * *worn + f64::from(k.abs_diff(from) < 3));
            (0..source.window[axis]).for_each(|k| _ = laid.entry(start + k as i64).or_insert(from + k));
            rows.insert(start, from);
        }
        Layering::Rows(axis, rows)
    }
}

/// Which patches keep the example's order over the whole target.
#[derive(Clone)]
pub enum Layering {
    /// For a tile: whether a patch may be shifted by each of its cells, row by row.
    Shifts(Vec<bool>),
    /// For a window: an axis, and for each window's start along it, where in the example its patch starts.
    Rows(usize, BTreeMap<i64, usize>),
}

impl Layering {
    /// Whether the window at `corner` on the canvas may show the patch at `from` in the source.
    pub fn allows(&self, source: &Source, corner: [i64; 2], from: [usize; 2]) -> bool {
        match self {
            Self::Shifts(allowed) => {
                let [x, y] = source.wrapped([0, 1].map(|axis| corner[axis] - from[axis] as i64));
                allowed[y * source.size[0] + x]
            }
            Self::Rows(axis, rows) => rows.get(&corner[*axis]).is_none_or(|&start| start == from[*axis]),
        }
    }
}
