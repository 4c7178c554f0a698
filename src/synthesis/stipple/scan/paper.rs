//! Ink told from paper, however grey or unevenly lit the paper is.

use crate::geometry::{field::Field, square, stats};

/// Tiles along a scan's longer side, in each of which the paper is measured.
const TILES: usize = 32;
/// How much darker than most of the paper a shadow may be. Anything darker is ink. A guess.
const DEEPEST_SHADOW: f64 = 0.35;
/// Marks fainter than this are the grain of the paper.
const FAINTEST_INK: f64 = 0.15;

/// The scan with its paper at 0 and its ink at 1. A cell is one unit, and the corner is at the origin.
pub fn ink(darkness: &Field, cover: &Field) -> Field {
    let mut ink = Field { origin: kurbo::Point::ZERO, cell: 1.0, ..darkness.clone() };
    let paper = paper(&ink, cover);
    for cell in 0..ink.values.len() {
        let paper = paper.at(ink.centre(cell)) as f32;
        ink.values[cell] = ((ink.values[cell] - paper) / (1.0 - paper).max(0.05)).max(0.0);
    }
    let some = || ink.values.iter().step_by(ink.values.len() / 200_000 + 1).map(|&value| f64::from(value));
    let darkest = stats::quantile(some(), 0.9995);
    let strength = stats::quantile(some().filter(|&value| value > 0.5 * darkest), 0.75).max(2.0 * FAINTEST_INK);
    ink.values.iter_mut().for_each(|value| *value = (*value / strength as f32).min(1.0));
    ink
}

/// The darkness of the paper: in each tile, that of the lightest pixels near it.
fn paper(darkness: &Field, cover: &Field) -> Field {
    let side = (darkness.columns.max(darkness.rows) / TILES).max(12) as f64;
    let mut tiles = Field::flat(darkness.bounds(), side, 0.0);
    // A scan with a clear background has no paper to measure, and where one is cropped there is none either.
    let is_clear = cover.values.iter().filter(|&&alpha| alpha > 0.99).count() * 5 < cover.values.len() * 2;
    let inked = darkness.values.iter().zip(&cover.values).filter(|&(&dark, &alpha)| alpha > 0.99 && dark < 0.6);
    if is_clear && inked.count() * 20 < cover.values.len() {
        return tiles;
    }
    let lightest = |tile: usize| {
        let cells = darkness.cells_in(square(tiles.centre(tile), side / 2.0)).map(|(cell, _)| cell);
        let seen: Vec<f64> = cells.filter(|&k| cover.values[k] > 0.99).map(|k| darkness.values[k].into()).collect();
        (!seen.is_empty()).then(|| stats::quantile(seen, 0.15))
    };
    let own: Vec<Option<f64>> = (0..tiles.values.len()).map(lightest).collect();
    let limit = stats::quantile(own.iter().flatten().copied(), 0.25) + DEEPEST_SHADOW;
    for tile in 0..own.len() {
        let near = tiles.cells_in(square(tiles.centre(tile), side));
        tiles.values[tile] = near.filter_map(|(other, _)| own[other]).fold(limit, f64::min) as f32;
    }
    tiles
}
