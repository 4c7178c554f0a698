//! How far the territories that have been laid fall short of covering the paper once, or overlap.

use super::footprint::{Felt, Footprint};
use super::raster::{OUTSIDE, Raster};
use super::territory::Territory;
use crate::synthesis::area::Area;
use kurbo::{Affine, Point, Size, Vec2};

/// Cells round the area, so that most territories at its edge still lie on the raster, where they are quickest to read.
const PAD: f64 = 7.0;
/// How much closer than the example a small area may come out, for the sake of having no holes.
const OVERSPENT: f64 = 0.02;
/// The share of the paper that must lie inside the rim for only that to count.
const INNER: f64 = 0.25;

pub struct Pressure {
    to_cells: Affine,
    /// For each cell, the cover less what it should be.
    excess: Raster,
    /// Whether it also tells if elements are owed: it lies away from an edge that they may not cross.
    counts: Vec<bool>,
    /// The cells that are to be covered, by their number, with their centres.
    pub open: Vec<(usize, Point)>,
    /// The excess in all the cells that count, and their number.
    total: f64,
    counted: f64,
    /// The cells of an area that no element may leave, less all that has been laid, on them or beyond.
    unspent: Option<f64>,
}

impl Pressure {
    /// Bare paper over an area and `overhang` px beyond it. Only what lies `rim` px inside counts.
    pub fn new(area: &Area, wraps: bool, cell: f64, overhang: f64, rim: f64) -> Self {
        let (watched, overhang) = area.room.map_or((area.region, overhang), |room| (room.watched, 0.0));
        let pad = if wraps { 0.0 } else { overhang + PAD * cell };
        let bounds = watched.bounds().inflate(pad, pad);
        let size = [bounds.width(), bounds.height()].map(|side| ((side / cell).round() as usize).max(1));
        let (origin, cell) =
            (bounds.origin(), Size::new(bounds.width() / size[0] as f64, bounds.height() / size[1] as f64));
        let mut pressure = Self {
            to_cells: Affine::scale_non_uniform(1.0 / cell.width, 1.0 / cell.height)
                * Affine::translate(-origin.to_vec2()),
            excess: Raster::new(size, wraps),
            counts: Vec::new(),
            open: Vec::new(),
            total: 0.0,
            counted: 0.0,
            unspent: None,
        };
        let (has_rim, mut deep) = (rim > 0.0 && !wraps, Vec::new());
        for (x, y) in watched.cells(origin, cell, overhang) {
            let centre = origin + Vec2::new((x as f64 + 0.5) * cell.width, (y as f64 + 0.5) * cell.height);
            if !bounds.contains(centre) || (overhang == 0.0 && !watched.contains(centre)) {
                continue;
            }
            let (k, is_open) = (pressure.excess.allocate(x as usize, y as usize), !area.is_taken(centre));
            pressure.excess.values[k] = -f32::from(is_open);
            pressure.counts.resize(pressure.excess.values.len(), false);
            pressure.counts[k] = is_open && area.region.contains(centre);
            deep.extend((has_rim && pressure.counts[k] && area.region.depth(centre, rim) > 0.999 * rim).then_some(k));
            pressure.open.extend(area.allows(centre).then_some((k, centre)));
            pressure.counted += f64::from(pressure.counts[k]);
        }
        // A region that is nearly all rim has to be judged by that.
        if deep.len() as f64 > INNER * pressure.counted {
            pressure.counts.fill(false);
            deep.iter().for_each(|&k| pressure.counts[k] = true);
            pressure.counted = deep.len() as f64;
        }
        pressure.total = -pressure.counted;
        let paper = || area.taken.map_or(area.region.area(), |taken| area.region.minus(&taken.frame.region).area());
        pressure.unspent = (has_rim && area.room.is_none()).then(|| paper() / cell.area());
        pressure
    }

    /// Lays a territory down in a place or, with a `sign` of -1, takes it up.
    pub fn lay(&mut self, (territory, place): (&Territory, Affine), sign: f64) {
        let to_cells = self.to_cells * place;
        let (footprint, per_cell) = (Footprint::new(territory, to_cells), sign * to_cells.determinant().abs());
        let counted = match self.excess.in_one_block(footprint.window) {
            Some((k, stride)) => {
                footprint.lay(per_cell as f32, &mut self.excess.values[k..], &self.counts[k..], stride)
            }
            None => {
                let numbers = self.excess.numbers(footprint.window);
                let counts: Vec<bool> = numbers.iter().map(|k| k.is_some_and(|k| self.counts[k])).collect();
                let mut added = vec![0.0; numbers.len()];
                let counted = footprint.lay(per_cell as f32, &mut added, &counts, footprint.window.size[0]);
                numbers
                    .into_iter()
                    .zip(added)
                    .for_each(|(k, more)| k.into_iter().for_each(|k| self.excess.values[k] += more));
                counted
            }
        };
        self.total += counted * per_cell;
        self.unspent = self.unspent.map(|unspent| unspent - territory.area * per_cell);
    }

    pub fn under(&self, (territory, place): (&Territory, Affine)) -> Felt {
        let footprint = Footprint::new(territory, self.to_cells * place);
        match self.excess.in_one_block(footprint.window) {
            Some((k, stride)) => footprint.felt(&self.excess.values[k..], stride),
            None => {
                let numbers = self.excess.numbers(footprint.window).into_iter();
                let cells: Vec<f32> = numbers.map(|k| k.map_or(OUTSIDE, |k| self.excess.values[k])).collect();
                footprint.felt(&cells, footprint.window.size[0])
            }
        }
    }

    /// The excess at a point; zero outside.
    pub fn at(&self, point: Point) -> f64 {
        let cell = (self.to_cells * point).floor();
        let excess = self.excess.number(cell.x as i32, cell.y as i32).map(|k| self.in_cell(k));
        excess.filter(|excess| excess.is_finite()).unwrap_or(0.0)
    }

    /// The excess in one of the `open` cells.
    pub fn in_cell(&self, k: usize) -> f64 {
        self.excess.values[k].into()
    }

    /// The share of the paper that is still to be covered; negative if too much has been laid.
    pub fn owed(&self) -> f64 {
        let in_all = self.unspent.map_or(f64::INFINITY, |unspent| unspent / self.open.len().max(1) as f64);
        (-self.total / self.counted.max(1.0)).min(in_all + OVERSPENT)
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::geometry::region::Region;
    use kurbo::Rect;

    #[test]
    fn a_territory_pays_what_it_covers_and_presses_outwards_even_round_a_tile() {
        let region = Region::of_rect(Rect::new(0.0, 0.0, 40.0, 40.0));
        let mut pressure = Pressure::new(&Area::open(&region), true, 2.0, 0.0, 0.0);
        let point = Territory::new(&[(Vec2::ZERO, 16.0)]);
        pressure.lay((&point, Affine::translate((39.5, 20.0))), 1.0);
        assert!((pressure.owed() - 0.99).abs() < 1e-6);
        let felt = |x: f64| pressure.under((&point, Affine::translate((x, 20.0))));
        assert!(felt(1.0).slope.x < -0.1 && felt(38.0).slope.x > 0.1 && felt(1.0).excess > -0.5);
        assert!((felt(20.0).excess + 1.0).abs() < 1e-6);
    }
}
