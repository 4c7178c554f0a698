//! Where the whole example would best agree with the edge of what has been laid, and cover most of what is bare.
//!
//! Kwatra, Schödl, Essa, Turk and Bobick 2003, "Graphcut Textures", call this entire patch matching. They compare the
//! whole overlap; here only a sample of the band in which the seam will lie is compared.

use super::features::{self, Features};
use super::sheet::{BLOCK, Sample, Sheet};
use crate::geometry::{stats, steps};
use crate::order::SortOn;
use crate::synthesis::Random;
use crate::synthesis::patch::{pose::Pose, source::Source};
use rand::RngExt;
use rayon::prelude::*;

/// The furthest that a patch reaches over its neighbours, as a share of the way to the middle of a thin example.
const DEEPEST: f64 = 0.55;
/// The mismatch that a seam is expected to have, as a share of what chance gives. A patch is rewarded for each cell of
/// edge that it meets better than this, since a later one would have to meet it otherwise.
const EXPECTED: f64 = 0.8;
/// What covering a whole example's area is worth, in bands round it that mismatch by chance. More makes fewer seams,
/// and worse ones.
const GAIN: f64 = 0.25;
/// Places that gain less than this share of the most are not looked at.
const LEAST_GAIN: f64 = 0.5;
/// How much chance adds to a score at most, in the same units as `GAIN`. It keeps patches from falling into a lattice.
const CHANCE: f64 = 0.01;

/// How much trouble is taken over seams. More of each makes them better, and slower.
#[derive(Debug, Clone, Copy)]
pub struct Care {
    /// Along the example's side, at most.
    pub cells: f64,
    /// How far a patch reaches over its neighbours, as a share of the example's side. More shows less of its rim.
    pub overlap: f64,
    /// The placements that are bent before one is chosen.
    pub finalists: usize,
    /// Whether a patch is bent again along its seam, and the seam then found again.
    pub is_recut: bool,
}

/// What lies round the bare cell that the next patch must cover.
pub struct Surroundings {
    pub band: Vec<Sample>,
    /// The cells that each of those stands for.
    pub cells_each: f64,
    /// Some bare cells, from the anchor, each with the cells that it counts for.
    pub bare: Vec<([i64; 2], f64)>,
}

/// One way of laying the example over the anchor.
#[derive(Debug, Clone, Copy)]
pub struct Placement {
    pub pose: Pose,
    /// The cell of the posed example that lies on the anchor.
    pub anchor: [i64; 2],
    /// The lowest is best.
    pub score: f64,
}

/// A block of one sheet's cells.
struct Block {
    sheet: usize,
    corner: [i64; 2],
    /// The numbers of those that lie so deep in the example that they may be put on an anchor.
    deep: Vec<u8>,
}

pub struct Search {
    pub care: Care,
    sheets: Vec<Sheet>,
    blocks: Vec<Block>,
    features: Vec<Option<Features>>,
    /// The width of the band, in cells.
    pub overlap: f64,
    /// The mean difference in closeness between unrelated cells.
    by_chance: f64,
    /// The fair cells.
    pub area: f64,
}

impl Search {
    /// `None` if no part of the example is fair.
    pub fn new(source: &Source, poses: &[Pose], care: Care) -> Option<Self> {
        let (size, depths) = (source.size, depths(source));
        let features = features::of(source);
        let fair: Vec<&Features> = features.iter().flatten().collect();
        let deepest = depths.iter().copied().max().filter(|&deepest| deepest > 0)?;
        let overlap = (care.overlap * (fair.len() as f64).sqrt()).min(DEEPEST * f64::from(deepest)).max(1.0);
        let unrelated = || (0..fair.len()).map(|k| (fair[k], fair[k * 7919 % fair.len()]));
        let by_chance: [f64; _] = std::array::from_fn(|channel| {
            stats::mean(unrelated().map(|(a, b)| a[channel].abs_diff(b[channel]).into()))
        });
        let mut blocks = Vec::new();
        for (sheet, pose) in poses.iter().enumerate() {
            for corner in source.cells().filter(|cell| cell[0] % BLOCK[0] as i64 == 0 && cell[1] % BLOCK[1] as i64 == 0)
            {
                let is_deep =
                    |&k: &u8| pose.number(cell_of(corner, k), size).is_some_and(|k| f64::from(depths[k]) >= overlap);
                let deep: Vec<u8> = (0..(BLOCK[0] * BLOCK[1]) as u8).filter(is_deep).collect();
                blocks.extend((!deep.is_empty()).then_some(Block { sheet, corner, deep }));
            }
        }
        let expected = by_chance.map(|mismatch| EXPECTED * mismatch);
        let sheets = poses.iter().map(|&pose| Sheet::new(&features, size, pose, expected)).collect();
        let area = fair.len() as f64;
        Some(Self { care, sheets, blocks, features, overlap, by_chance: by_chance[0], area })
    }

    /// Those of the cell with this number as it is in a pose, if it is fair.
    #[inline]
    pub fn features(&self, pose: Pose, number: usize) -> Option<Features> {
        Some(features::posed(self.features[number]?, pose))
    }

    /// What a summed mismatch of the band adds to a score.
    pub fn score_of(&self, mismatch: f64, around: &Surroundings) -> f64 {
        mismatch * around.cells_each / (4.0 * self.area.sqrt() * self.overlap * self.by_chance.max(1.0))
    }

    /// The best placement in each block, best first.
    pub fn placements(&self, around: &Surroundings, random: &mut Random) -> Vec<Placement> {
        let gain = |block: &Block| {
            let (sheet, [x, y]) = (&self.sheets[block.sheet], cell_of(block.corner, block.deep[block.deep.len() / 2]));
            let covered = |&(at, cells): &([i64; 2], f64)| f64::from(sheet.is_fair(x + at[0], y + at[1])) * cells;
            around.bare.iter().map(covered).sum::<f64>() / self.area
        };
        let mut blocks: Vec<(&Block, f64, f64)> =
            self.blocks.iter().map(|block| (block, gain(block), random.random())).collect();
        let most = blocks.iter().map(|block| block.1).fold(0.0, f64::max);
        blocks.retain(|block| block.1 >= LEAST_GAIN * most);
        let best = |(block, gain, luck): (&Block, f64, f64)| {
            let sheet = &self.sheets[block.sheet];
            let sums = sheet.mismatches(block.corner, &around.band);
            let &k = block.deep.iter().min_by_key(|&&k| sums[usize::from(k)])?;
            let score = self.score_of(sums[usize::from(k)].into(), around) - GAIN * gain + CHANCE * luck;
            Some(Placement { pose: sheet.pose, anchor: cell_of(block.corner, k), score })
        };
        let mut placements: Vec<Placement> = blocks.into_par_iter().with_min_len(32).filter_map(best).collect();
        placements.sort_on(|placement| placement.score);
        placements
    }
}

/// The cell of a block that has this number there.
fn cell_of(corner: [i64; 2], number: u8) -> [i64; 2] {
    [corner[0] + i64::from(number) % BLOCK[0] as i64, corner[1] + i64::from(number) / BLOCK[0] as i64]
}

/// How many cells deep each lies in the fair part.
fn depths(source: &Source) -> Vec<u8> {
    let [columns, rows] = source.size;
    let to_rim = |k: usize| (k % columns + 1).min(columns - k % columns).min(k / columns + 1).min(rows - k / columns);
    let steps = steps::from(&source.fair.iter().map(|fair| !fair).collect::<Vec<_>>(), columns);
    steps.into_iter().enumerate().map(|(k, steps)| usize::from(steps).min(to_rim(k)) as u8).collect()
}
