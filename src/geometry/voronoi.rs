//! Which of many discs is nearest to each point: an additively weighted Voronoi diagram, on a raster.

use super::field::Field;
use kurbo::{Circle, Rect};

pub struct Voronoi {
    /// From each cell's centre to the rim of the nearest disc; negative inside it.
    pub distance: Field,
    /// For each cell, the number of that disc.
    pub owners: Vec<u32>,
}

impl Voronoi {
    /// Each cell takes the nearest of its neighbours' discs, in two sweeps (Danielsson 1980).
    ///
    /// With no discs, every distance is infinite.
    pub fn new(bounds: Rect, cell: f64, discs: &[Circle]) -> Self {
        let distance = Field::flat(bounds, cell, f32::INFINITY);
        let (columns, rows) = (distance.columns, distance.rows);
        let mut diagram = Self { owners: vec![u32::MAX; columns * rows], distance };
        for (k, disc) in discs.iter().enumerate() {
            let place = (disc.center - bounds.origin()) / cell;
            diagram.offer(discs, (place.x as usize).min(columns - 1), (place.y as usize).min(rows - 1), k as u32);
        }
        for (y, before) in (0..rows).map(|y| (y, y.saturating_sub(1))).chain((0..rows - 1).rev().map(|y| (y, y + 1))) {
            for x in 0..columns {
                let (left, right) = (x.saturating_sub(1), (x + 1).min(columns - 1));
                for from in
                    [y * columns + left, before * columns + left, before * columns + x, before * columns + right]
                {
                    diagram.offer(discs, x, y, diagram.owners[from]);
                }
            }
            for x in (0..columns - 1).rev() {
                diagram.offer(discs, x, y, diagram.owners[y * columns + x + 1]);
            }
        }
        diagram
    }

    fn offer(&mut self, discs: &[Circle], x: usize, y: usize, owner: u32) {
        let Field { origin, cell, columns, .. } = self.distance;
        let k = y * columns + x;
        if let Some(disc) = discs.get(owner as usize).filter(|_| owner != self.owners[k]) {
            let way = origin - disc.center + kurbo::Vec2::new(x as f64 + 0.5, y as f64 + 0.5) * cell;
            let distance = (way.hypot2().sqrt() - disc.radius) as f32;
            if distance < self.distance.values[k] {
                (self.distance.values[k], self.owners[k]) = (distance, owner);
            }
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn every_cell_finds_the_nearest_rim() {
        let discs = [Circle::new((5.0, 5.0), 1.0), Circle::new((30.0, 12.0), 9.0), Circle::new((12.0, 18.0), 0.0)];
        let diagram = Voronoi::new(Rect::new(0.0, 0.0, 40.0, 20.0), 1.0, &discs);
        for (k, &found) in diagram.distance.values.iter().enumerate() {
            let rims = discs.map(|disc| disc.center.distance(diagram.distance.centre(k)) - disc.radius);
            assert!((f64::from(found) - rims.into_iter().fold(f64::MAX, f64::min)).abs() < 1e-4);
            assert!((f64::from(found) - rims[diagram.owners[k] as usize]).abs() < 1e-4);
        }
    }
}
