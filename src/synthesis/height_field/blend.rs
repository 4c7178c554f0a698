//! More terrain like the example's: patches of its hills on its general slope, made as steep as it is.

use crate::geometry::{field::Field, nearest_in, smooth::fade, stats};
use crate::synthesis::Random;
use kurbo::{Affine, Point, Rect, Size, Vec2};
use rand::RngExt;
use rayon::prelude::*;

// All are guesses.
/// A patch's side, as a share of the example's.
const PATCH: f64 = 0.72;
/// The most that a patch is turned, in radians.
const TURN: f64 = 0.6;
/// Patches tried for each place.
const TRIED: usize = 8;
/// How often the steepness is matched, and the sweeps that it takes each time.
const ROUNDS: usize = 4;
const SWEEPS: usize = 8;
/// Cells of the terrain at most; beyond that they grow.
const MOST_CELLS: f64 = 6e6;
/// The share of the way that a patch is raised to meet what is there. All of it would let the terrain drift.
const LIFT: f64 = 0.7;
/// The share of the example's side over which its own terrain gives way to the new.
const HANDOVER: f64 = 0.35;
/// The share of it over which its hills level off past its border.
const LEVELLING: f64 = 0.12;
/// The most that a round steepens a cell by. More would turn the noise on level ground into hills.
const MOST_STEEPENING: f64 = 1.8;
/// From 1 to 2: the factor on each correction. More spreads a change further in few sweeps, and overshoots.
const OVER_RELAXATION: f32 = 1.6;

/// The rise from a cell to the next across, and to the next down.
fn rises(terrain: &Field) -> impl Iterator<Item = Vec2> {
    let rise = |k: usize, next: usize| terrain.values.get(next).map_or(0.0, |next| f64::from(next - terrain.values[k]));
    (0..terrain.values.len()).map(move |k| {
        Vec2::new(if (k + 1) % terrain.columns > 0 { rise(k, k + 1) } else { 0.0 }, rise(k, k + terrain.columns))
    })
}

/// The example's terrain less its general slope.
struct Hills<'h> {
    terrain: &'h Field,
    /// Where it is known.
    bounds: Rect,
    slope: Vec2,
    /// Their mean height.
    usual: f64,
}

impl<'h> Hills<'h> {
    fn new(terrain: &'h Field) -> Self {
        let slope = rises(terrain).sum::<Vec2>() / (terrain.values.len() as f64 * terrain.cell);
        let hills = Self { terrain, bounds: terrain.bounds().inset(-terrain.cell), slope, usual: 0.0 };
        Self { usual: stats::mean((0..terrain.values.len()).map(|k| hills.at(terrain.centre(k)))), ..hills }
    }

    /// The height of the general slope.
    fn plain(&self, p: Point) -> f64 {
        self.slope.dot(p - self.bounds.center())
    }

    /// Past the border they carry on as they arrived, and soon level off.
    fn at(&self, p: Point) -> f64 {
        let inside = |p: Point| self.terrain.at(p) - self.plain(nearest_in(self.bounds, p));
        let (edge, most) = (nearest_in(self.bounds, p), LEVELLING * self.bounds.size().min_side());
        if edge == p {
            inside(p)
        } else {
            2.0 * inside(edge) - inside(edge + (edge - p) / (1.0 + p.distance(edge) / most))
        }
    }

    /// A random patch, as the height above the usual at each way from its middle.
    fn patch(&self, size: Size, random: &mut Random) -> impl Fn(Vec2) -> f64 + use<'_, 'h> {
        let play = (self.bounds.size() - size).to_vec2() / 2.0;
        let from =
            self.bounds.center() + (play.x * random.random_range(-1.0..1.0), play.y * random.random_range(-1.0..1.0));
        // Terrain that is mirrored along its slope, or turned half round and upside down, has the same slopes.
        let sign = if random.random() { 1.0 } else { -1.0 };
        let along = self.slope + Vec2::new(1e-12, 0.0);
        let mirror = if random.random() { Affine::reflect(Point::ZERO, along) } else { Affine::IDENTITY };
        let turn = Affine::rotate(random.random_range(-TURN..TURN)) * mirror * Affine::scale(sign);
        move |way: Vec2| sign * (self.at(from + (turn * way.to_point()).to_vec2()) - self.usual)
    }
}

/// Heights over `bounds`. If `in_place`, they are the example's own where it lies.
pub fn grow(example: &Field, bounds: Rect, in_place: bool, random: &mut Random) -> Field {
    let cell = example.cell.max((bounds.area() / MOST_CELLS).sqrt());
    let hills = Hills::new(example);

    let (mut sums, mut weights) = (Field::flat(bounds, cell, 0.0), Field::flat(bounds, cell, 0.0));
    let size = hills.bounds.size() * PATCH;
    let sites = |length: f64, side: f64| 0..(2.0 * length / side) as usize + 2;
    for (i, j) in
        sites(bounds.height(), size.height).flat_map(|j| sites(bounds.width(), size.width).map(move |i| (i, j)))
    {
        let window =
            Rect::from_center_size(bounds.origin() + (i as f64 * size.width / 2.0, j as f64 * size.height / 2.0), size);
        let laid = sums.cells_in(window).step_by(7).filter(|cell| weights.values[cell.0] > 0.1);
        let known: Vec<(Vec2, f64)> =
            laid.map(|(k, p)| (p - window.center(), f64::from(sums.values[k] / weights.values[k]))).collect();
        let tried: Vec<_> = (0..TRIED).map(|_| hills.patch(size, random)).collect();
        let misfit = |patch: &dyn Fn(Vec2) -> f64| {
            stats::deviation(known.iter().map(|&(way, height)| height - patch(way)).collect::<Vec<f64>>())
        };
        let Some(patch) = stats::cheapest(tried, |patch| misfit(patch) * random.random_range(1.0..2.0)) else {
            continue;
        };
        let lift = LIFT * stats::mean(known.iter().map(|&(way, height)| height - patch(way)));
        for (k, p) in sums.cells_in(window) {
            let way = p - window.center();
            let fade = |offset: f64, side: f64| fade(2.0 * offset / side);
            let weight = fade(way.x, size.width) * fade(way.y, size.height) + 1e-9;
            sums.values[k] += (weight * (patch(way) + lift)) as f32;
            weights.values[k] += weight as f32;
        }
    }
    let (mut terrain, own, usual) = (sums, hills.bounds, hills.usual);
    let mut fixed = vec![false; terrain.values.len()];
    for (k, fixed) in fixed.iter_mut().enumerate() {
        let (p, new) = (terrain.centre(k), f64::from(terrain.values[k] / weights.values[k].max(1e-12)) + usual);
        let far =
            if in_place { (p.distance(nearest_in(own, p)) / (HANDOVER * own.size().min_side())).min(1.0) } else { 1.0 };
        terrain.values[k] =
            (hills.plain(p) + if far < 1.0 { new + (hills.at(p) - new) * fade(far) } else { new }) as f32;
        *fixed = far == 0.0;
    }
    let steepness = stats::sorted(rises(example).map(|rise| rise.length() * cell / example.cell));
    (0..ROUNDS).for_each(|_| steepen(&mut terrain, &steepness, &fixed));
    terrain
}

/// Brings each cell's steepness nearer to that of the same rank among the `wanted`, which are in rising order.
fn steepen(terrain: &mut Field, wanted: &[f64], fixed: &[bool]) {
    let mut rises: Vec<Vec2> = rises(terrain).collect();
    let own = stats::sorted(rises.iter().step_by(rises.len() / 2000 + 1).map(|rise| rise.length()));
    rises.par_iter_mut().with_min_len(1024).for_each(|rise| {
        let rank = own.partition_point(|&length| length < rise.length()) as f64 / own.len() as f64;
        *rise *= (wanted[(0.98 * rank * wanted.len() as f64) as usize] / rise.length().max(1e-9)).min(MOST_STEEPENING);
    });
    // Poisson's equation, by successive over-relaxation. Cells take turns as on a chessboard, so none waits for the last.
    let (columns, rows) = (terrain.columns, terrain.rows);
    for (colour, y) in (0..2 * SWEEPS).flat_map(|colour| (1..rows - 1).map(move |y| (colour, y))) {
        for k in (y * columns + 1 + (y + colour) % 2..(y + 1) * columns - 1).step_by(2).filter(|&k| !fixed[k]) {
            let round = terrain.values[k - 1]
                + terrain.values[k + 1]
                + terrain.values[k - columns]
                + terrain.values[k + columns];
            let spread = (rises[k].x - rises[k - 1].x + rises[k].y - rises[k - columns].y) as f32;
            terrain.values[k] += OVER_RELAXATION * ((round - spread) / 4.0 - terrain.values[k]);
        }
    }
}
