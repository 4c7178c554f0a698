//! Where the sheet ends and the desk begins.

use super::photo::{Light, Photo, brightness, mean};
use crate::geometry::{field::Field, hull::hull, region::Region, sets, square, stats};
use rayon::prelude::*;

/// Tiles along the photo's longer side, and their least side in pixels. Desk narrower than a tile may be missed.
const TILES: (usize, usize) = (160, 5);
/// Light changes by less than this share from one tile to the next, and the edge of a sheet by more.
const STEP: f32 = 0.05;
/// Tiles that differ by less than this share could be the same paper.
const ALIKE: f32 = 0.14;
/// A patch of paper is this share of the photo, at least. A smaller one may be a gleam on the desk.
const PATCH: f64 = 0.01;
/// Where more than this share of the tiles look like paper, they are paper that is drawn on.
const PAPERY: f64 = 0.12;
/// The sheet is this share of the photo, at least.
const SMALLEST_SHEET: f64 = 0.2;
/// Tiles this near to the desk are left out too: the sheet casts a shadow, or shows the leaves below it.
const MARGIN: f64 = 2.4;

/// The photo in tiles, each with the colour of its lightest pixels, which is that of paper between marks.
struct Tiles {
    grid: Field,
    lights: Vec<Option<Light>>,
}

/// The sheet, if there is something else round it. It is taken to be convex, and lighter than its marks.
pub fn sheet(photo: &Photo) -> Option<Region> {
    let tiles = Tiles::new(photo);
    let patches = tiles.patches(|a, b| tiles.is_near(a, b, STEP));
    let largest = patches.iter().max_by_key(|patch| patch.len())?;
    let shades: Vec<usize> = largest.iter().copied().step_by(largest.len() / 24 + 1).collect();
    let is_papery = |tile: usize| shades.iter().any(|&shade| tiles.is_near(tile, shade, ALIKE));
    let papery = |patch: &[usize]| stats::mean(patch.iter().map(|&tile| f64::from(is_papery(tile))));
    let paper =
        patches.iter().filter(|patch| patch.len() as f64 > PATCH * tiles.lights.len() as f64 && papery(patch) > 0.5);
    let sheet = tiles.round(paper.flatten().copied(), 0.25);
    let is_outside: Vec<bool> =
        (0..tiles.lights.len()).map(|k| tiles.lights[k].is_some() && !sheet.contains(tiles.grid.centre(k))).collect();
    let mut desks = tiles.patches(|a, b| is_outside[a] && is_outside[b]);
    desks.retain(|patch| {
        2 * patch.len() > tiles.grid.columns.min(tiles.grid.rows)
            && papery(patch) < PAPERY
            && tiles.step(patch, &is_outside) > ALIKE.into()
    });
    if desks.is_empty() || sheet.area() < SMALLEST_SHEET * photo.view.area() {
        return None;
    }
    let mut is_clear: Vec<bool> = tiles.lights.iter().map(Option::is_some).collect();
    desks.iter().flatten().flat_map(|&tile| tiles.near(tile, MARGIN)).for_each(|k| is_clear[k] = false);
    let clear = tiles.round((0..is_clear.len()).filter(|&k| is_clear[k]), 0.75);
    Some(clear.intersection(&photo.view)).filter(|sheet| !sheet.is_empty())
}

fn difference(a: Light, b: Light) -> f32 {
    let largest = (0..3).map(|k| (a[k] - b[k]).abs()).fold(0.0, f32::max);
    largest / brightness(a).max(brightness(b)).max(0.2)
}

impl Tiles {
    fn new(photo: &Photo) -> Self {
        let grid = photo.tiles(TILES.0, TILES.1);
        let lightest = |tile: usize| {
            let pixels = photo.sample(&grid, tile, 7);
            photo.mean_above(&pixels, photo.quantile(&pixels, 0.75))
        };
        Self { lights: (0..grid.values.len()).into_par_iter().map(lightest).collect(), grid }
    }

    fn is_near(&self, a: usize, b: usize, limit: f32) -> bool {
        self.lights[a].zip(self.lights[b]).is_some_and(|(a, b)| difference(a, b) < limit)
    }

    fn near(&self, tile: usize, reach: f64) -> impl Iterator<Item = usize> {
        self.grid.cells_in(square(self.grid.centre(tile), reach * self.grid.cell)).map(|(k, _)| k)
    }

    fn patches(&self, are_linked: impl Fn(usize, usize) -> bool) -> Vec<Vec<usize>> {
        sets::linked(self.lights.len(), |tile| self.grid.beside(tile), are_linked)
    }

    /// The hull of the middles of some tiles, with a margin in tiles.
    fn round(&self, tiles: impl Iterator<Item = usize>, margin: f64) -> Region {
        Region::of_rings(&[hull(tiles.map(|tile| self.grid.centre(tile)).collect())], false)
            .grown(margin * self.grid.cell)
    }

    /// How much the colour changes across the rim of a patch. A shadow deepens by degrees, and a desk begins at once.
    fn step(&self, patch: &[usize], is_outside: &[bool]) -> f64 {
        let rim = patch.iter().filter(|&&tile| self.grid.beside(tile).any(|k| !is_outside[k]));
        stats::median(rim.filter_map(|&tile| {
            let side = |outside: bool| {
                mean(self.near(tile, 3.4).filter(|&k| is_outside[k] == outside).filter_map(|k| self.lights[k]))
            };
            Some(difference(side(false)?, side(true)?).into())
        }))
    }
}
