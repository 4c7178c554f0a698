//! Where elements will go: evenly spread points at the example's density.

use crate::geometry::{grid::OpenGrid, lloyd, region::Region, square};
use crate::synthesis::Random;
use kurbo::{Point, Size, Vec2};
use rand::{RngExt, seq::SliceRandom};

/// Samples along the side of the square that a seed has to itself.
const SAMPLES: f64 = 2.6;
const ROUNDS: usize = 5;

/// About one seed for each `spacing` squared of the region, by Lloyd's method.
///
/// Barla et al. 2006, "Stroke Pattern Analysis and Synthesis", section 3.2. The start is thrown like
/// darts rather than purely at random, so that a few rounds leave no thin or thick patches.
pub fn spread(region: &Region, spacing: f64, random: &mut Random) -> Vec<Point> {
    let step = (spacing / SAMPLES).min(region.area().sqrt() / 4.0).max(region.perimeter() * 1e-6);
    let origin = region.bounds().origin();
    let jittered = |(x, y): (i64, i64)| {
        origin + Vec2::new(x as f64 + random.random::<f64>(), y as f64 + random.random::<f64>()) * step
    };
    let samples: Vec<Point> = region
        .cells(origin, Size::new(step, step), 0.0)
        .into_iter()
        .map(jittered)
        .filter(|&p| region.contains(p))
        .collect();
    let wanted = ((region.area() / (spacing * spacing)).round() as usize).max(1);

    let mut darts = samples.clone();
    darts.shuffle(random);
    let mut grid = OpenGrid::new(region.bounds(), spacing);
    let mut seeds: Vec<Point> = Vec::with_capacity(wanted);
    for room in [0.86, 0.7, 0.4].map(|share| share * spacing) {
        for &dart in &darts {
            if seeds.len() < wanted
                && grid.near(square(dart, room)).all(|k| seeds[k].distance_squared(dart) >= room * room)
            {
                grid.insert_point(dart, seeds.len());
                seeds.push(dart);
            }
        }
    }
    lloyd::relax(seeds, &samples, spacing, ROUNDS)
}
