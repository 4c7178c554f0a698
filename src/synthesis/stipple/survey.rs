//! How closely an example's spots lie, spot by spot.

use super::sample::Spot;
use super::texture::{Counts, REACH, Texture, bulk, unit_between};
use crate::geometry::{centroid, grid::PointIndex, stats};
use kurbo::Point;
use rayon::prelude::*;

/// The neighbours that a spot's spacing is measured on.
const NEIGHBOURS: usize = 16;
/// A spot is surrounded if its neighbours' centroid is this near, as a share of their reach. A guess.
const CENTRED: f64 = 0.16;
/// With fewer surrounded spots than this, their spacing is no guide.
const FEWEST: usize = 6;

pub struct Survey {
    pub index: PointIndex,
    /// The side of the square that each spot has to itself, smoothed over its neighbours.
    pub spacings: Vec<f64>,
    /// The factor on each one's spacing for its size among its neighbours.
    bulks: Vec<f64>,
    /// The area of the spots near each, over the area that they lie in.
    pub loads: Vec<f64>,
    /// Whether each has neighbours all round it, so that its figures can be trusted.
    pub surrounded: Vec<bool>,
}

impl Survey {
    pub fn new(spots: &[Spot]) -> Self {
        let index = PointIndex::new(spots.iter().map(|spot| spot.centre).collect());
        let count = (spots.len() / 4).clamp(6, NEIGHBOURS);
        let near: Vec<Vec<usize>> = index.points.par_iter().map(|&point| index.nearest(point, count + 1)).collect();
        let (rooms, leans): (Vec<f64>, Vec<f64>) = (0..spots.len())
            .map(|k| room_and_lean(index.points[k], &near[k].iter().map(|&j| index.points[j]).collect::<Vec<_>>()))
            .unzip();
        let most = stats::quantile(leans.iter().copied(), 0.35).clamp(CENTRED, 2.0 * CENTRED);
        let surrounded: Vec<bool> =
            spots.iter().zip(leans).map(|(spot, lean)| lean <= most && !spot.disturbed).collect();
        let smoothed = |k: usize| {
            let room = stats::mean(near[k].iter().filter(|&&j| surrounded[j]).map(|&j| rooms[j]));
            if room > 0.0 { room } else { rooms[k] }
        };
        let rooms: Vec<f64> = (0..spots.len()).map(smoothed).collect();
        let areas: Vec<f64> = near.iter().map(|near| stats::mean(near.iter().map(|&j| spots[j].area))).collect();
        Self {
            spacings: rooms.iter().map(|room| room.sqrt()).collect(),
            bulks: spots.iter().zip(&areas).map(|(spot, usual)| bulk(spot.area / usual.max(1e-18))).collect(),
            loads: areas.iter().zip(&rooms).map(|(area, room)| (area / room).clamp(1e-6, 1e3)).collect(),
            surrounded,
            index,
        }
    }

    /// The texture round some surrounded spots.
    pub fn texture(&self, members: &[usize]) -> Texture {
        if members.len() < FEWEST {
            return Texture::plain();
        }
        let (mut counts, mut nearest) = (Counts::default(), Vec::new());
        for &k in members {
            let (point, spacing) = (self.index.points[k], self.spacings[k] * self.bulks[k]);
            let mut least = REACH;
            for j in self.index.within(point, 1.4 * REACH * spacing).filter(|&j| j != k) {
                let offset = (self.index.points[j] - point) / unit_between(spacing, self.spacings[j] * self.bulks[j]);
                counts.add(offset);
                least = least.min(offset.length());
            }
            nearest.push(least);
        }
        Texture::measured(&counts, &nearest)
    }
}

/// The area that each of a spot's neighbours has, and how one-sided they are: 1 if they lie in a line.
fn room_and_lean(point: Point, near: &[Point]) -> (f64, f64) {
    let reach = near.last().map_or(0.0, |last| last.distance(point));
    let offsets = || near.iter().map(|&other| other - point);
    let (stretch, shear) = offsets().fold((0.0, 0.0), |(a, b), v| (a + v.x * v.x - v.y * v.y, b + 2.0 * v.x * v.y));
    let is_flat = f64::hypot(stretch, shear) >= 0.7 * offsets().map(|v| v.hypot2()).sum::<f64>();
    let room = std::f64::consts::PI * reach * reach / (near.len() as f64 - 0.5);
    (room.max(1e-18), if is_flat { 1.0 } else { centroid(near.iter().copied()).distance(point) / reach })
}
