//! The first places of the dots: the right amount of ink everywhere, in no particular style.

use super::level::ToneLevel;
use crate::geometry::field::Field;
use crate::synthesis::Random;
use kurbo::{Point, Vec2};
use rand::RngExt;

/// A dot as it was seeded.
#[derive(Debug, Clone, Copy)]
pub struct Site {
    pub home: Point,
    /// The load at its home.
    pub load: f32,
    pub level: usize,
    /// Which of the level's dots it is.
    pub dot: usize,
}

/// The level below a load, and how far the load is on the way to the next.
pub fn between(levels: &[ToneLevel], load: f64) -> (usize, f64) {
    let below = levels.partition_point(|level| level.load <= load).saturating_sub(1);
    let share = |next: &ToneLevel| (load - levels[below].load) / (next.load - levels[below].load);
    (below, levels.get(below + 1).map_or(0.0, share))
}

/// Walks the cells along Hilbert's curve, and sets a dot whenever the ink that is due pays for one.
///
/// Each dot takes the level below or above its load by probability (figure 10) and is charged at its own area.
/// Nothing is tiled, and no dot lands where the load is zero.
pub fn sites(levels: &[ToneLevel], loads: &Field, random: &mut Random) -> Vec<Site> {
    let mut sites = Vec::new();
    let mut due = -0.5 * levels[0].area;
    // Each dot falls anywhere in its stretch of the curve, or flat tones would echo the curve's square turns.
    let mut early = 0.0;
    let mut visit = |x: usize, y: usize| {
        let load = loads.values[y * loads.columns + x];
        due += f64::from(load) * loads.cell * loads.cell;
        while load > 0.0 && due > early {
            let (below, share) = between(levels, load.into());
            let level = below + usize::from(random.random::<f64>() < share);
            let ToneLevel { dots, size, area, .. } = &levels[level];
            let dot = random.random_range(0..dots.len());
            let within = Vec2::new(x as f64 + random.random::<f64>(), y as f64 + random.random::<f64>());
            sites.push(Site { home: loads.origin + within * loads.cell, load, level, dot });
            due -= dots[dot].area * size * size;
            early = area * random.random_range(-0.5..0.5);
        }
    };
    let side = loads.columns.max(loads.rows).next_power_of_two() as i64;
    hilbert([0, 0], [1, 0], [0, 1], side, [loads.columns as i64, loads.rows as i64], &mut visit);
    sites
}

/// Visits the cells below `limit` in the square that runs `side` cells from `start`, both `along` and `across`.
fn hilbert(
    start: [i64; 2],
    along: [i64; 2],
    across: [i64; 2],
    side: i64,
    limit: [i64; 2],
    visit: &mut impl FnMut(usize, usize),
) {
    let at = |a: i64, b: i64| [start[0] + a * along[0] + b * across[0], start[1] + a * along[1] + b * across[1]];
    let far = at(side - 1, side - 1);
    if (0..2).any(|k| start[k].min(far[k]) >= limit[k]) {
        return;
    }
    if side == 1 {
        return visit(start[0] as usize, start[1] as usize);
    }
    let half = side / 2;
    hilbert(start, across, along, half, limit, visit);
    hilbert(at(0, half), along, across, half, limit, visit);
    hilbert(at(half, half), along, across, half, limit, visit);
    hilbert(at(side - 1, half - 1), across.map(|v| -v), along.map(|v| -v), half, limit, visit);
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_curve_steps_through_every_cell_once() {
        let walk = |limit: [i64; 2]| {
            let mut cells = Vec::new();
            hilbert([0, 0], [1, 0], [0, 1], 16, limit, &mut |x, y| cells.push((x, y)));
            cells
        };
        assert!(
            walk([16, 16]).windows(2).all(|pair| pair[0].0.abs_diff(pair[1].0) + pair[0].1.abs_diff(pair[1].1) == 1)
        );
        let mut cells = walk([11, 5]);
        cells.sort_unstable();
        assert_eq!(cells, (0..55).map(|k| (k / 5, k % 5)).collect::<Vec<_>>());
    }
}
