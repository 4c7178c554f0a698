//! Which parts of an example show which tone (section 3.1).

use super::survey::Survey;
use crate::geometry::{bounds_of, stats};
use crate::order::SortOn;
use kurbo::Rect;
use std::collections::BTreeMap;

/// The side of a block, in spacings. The paper's N; a guess.
const BLOCK: f64 = 3.5;
/// The factor within which a region's blocks agree in tone. The paper's T1; a guess.
const ALIKE: f64 = 1.35;
/// The factor from one level's tone to the next. The paper's T2; a guess.
const STEP: f64 = 1.5;
/// Calm stipples that a region needs, and that a level needs.
const LEAST_IN_REGION: usize = 4;
const LEAST_IN_LEVEL: usize = 30;
/// In a large example a level needs its share of them, up to a point, since the odd corner is not the artist's hand.
const MOST_LEVELS: usize = 6;
const ENOUGH_IN_LEVEL: usize = 120;

/// Blocks of about one tone.
#[derive(Debug, Clone, Default)]
pub struct Patch {
    pub blocks: Vec<Rect>,
    /// Every stipple in the blocks.
    pub stipples: Vec<usize>,
    /// Those that are calm.
    pub measured: Vec<usize>,
}

impl Patch {
    pub fn load(&self, survey: &Survey) -> f64 {
        stats::mean(self.measured.iter().map(|&k| survey.loads[k]))
    }

    fn absorb(&mut self, other: Patch) {
        self.blocks.extend(other.blocks);
        self.stipples.extend(other.stipples);
        self.measured.extend(other.measured);
    }
}

/// A patch for each tone that the example has enough of, lightest first. It may have none.
pub fn levels(survey: &Survey) -> Vec<Patch> {
    let mut regions: Vec<(f64, Patch)> =
        regions(survey).into_iter().map(|region| (region.load(survey), region)).collect();
    regions.sort_on(|region| region.0);
    let calm = regions.iter().map(|region| region.1.measured.len()).sum::<usize>();
    let least = (calm / MOST_LEVELS).clamp(LEAST_IN_LEVEL, ENOUGH_IN_LEVEL);
    let mut levels: Vec<Patch> = Vec::new();
    for (load, region) in regions {
        match levels.last_mut() {
            Some(last) if last.measured.len() < least || load < STEP * last.load(survey) => last.absorb(region),
            _ => levels.push(region),
        }
    }
    if let [.., before, last] = &mut levels[..]
        && last.measured.len() < least
    {
        before.absorb(std::mem::take(last));
        levels.pop();
    }
    levels
}

/// Blocks of like tone, joined with their eight neighbours.
fn regions(survey: &Survey) -> Vec<Patch> {
    let mut blocks = blocks(survey);
    let mut regions = Vec::new();
    while let Some((start, mut region)) = blocks.pop_first() {
        let (load, mut pending) = (region.load(survey), vec![start]);
        while let Some((x, y)) = pending.pop() {
            for key in (0..9).map(|k| (x + k % 3 - 1, y + k / 3 - 1)) {
                if blocks.get(&key).is_some_and(|block| (1.0 / ALIKE..ALIKE).contains(&(block.load(survey) / load))) {
                    region.absorb(blocks.remove(&key).unwrap_or_default());
                    pending.push(key);
                }
            }
        }
        regions.extend((region.measured.len() >= LEAST_IN_REGION).then_some(region));
    }
    regions
}

/// The blocks that have a tone, by column and row.
fn blocks(survey: &Survey) -> BTreeMap<(i64, i64), Patch> {
    let side = BLOCK
        * stats::median(survey.spacings.iter().zip(&survey.calm).filter(|own| *own.1).map(|own| *own.0)).max(1e-9);
    let corner = bounds_of(survey.index.points.iter().copied()).origin();
    let mut blocks: BTreeMap<(i64, i64), Patch> = BTreeMap::new();
    for (k, &point) in survey.index.points.iter().enumerate() {
        let place = ((point - corner) / side).floor();
        let block = blocks.entry((place.x as i32 as i64, place.y as i32 as i64)).or_insert_with(|| Patch {
            blocks: vec![Rect::from_origin_size(corner + place * side, (side, side))],
            ..Patch::default()
        });
        block.stipples.push(k);
        block.measured.extend(survey.calm[k].then_some(k));
    }
    blocks.retain(|_, block| !block.measured.is_empty());
    blocks
}
