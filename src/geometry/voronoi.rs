//! Which of many discs is nearest to each point: an additively weighted Voronoi diagram, on a raster.

use super::field::Field;
use kurbo::{Circle, Rect};

pub struct Voronoi {
    /// From each cell's centre to the rim of the nearest disc; negative inside it.
    pub distance: Field,
    /// For each cell, the number of that disc.
    pub owners: Vec<u32>,
}

/// A row of the diagram, while it is being made.
struct Row<'r> {
    /// Each disc's centre, in cells from the first cell's, and its radius. The last is none, and lies infinitely far.
    discs: &'r [[f32; 3]],
    y: f32,
    distances: &'r mut [f32],
    owners: &'r mut [u32],
}

impl Voronoi {
    /// Each cell takes the nearest of its neighbours' discs, in two sweeps (Danielsson 1980).
    ///
    /// With no discs, every distance is infinite.
    pub fn new(bounds: Rect, cell: f64, discs: &[Circle]) -> Self {
        let mut distance = Field::flat(bounds, cell, f32::INFINITY);
        let (columns, rows, first) = (distance.columns, distance.rows, distance.centre(0));
        let mut owners = vec![discs.len() as u32; columns * rows];
        if discs.is_empty() {
            return Self { distance, owners };
        }
        let in_cells = |disc: &Circle| {
            let centre = (disc.center - first) / cell;
            [centre.x as f32, centre.y as f32, (disc.radius / cell) as f32]
        };
        let discs: Vec<[f32; 3]> = discs.iter().map(in_cells).chain([[f32::INFINITY, 0.0, 0.0]]).collect();
        for (k, &[x, y, _]) in discs[..discs.len() - 1].iter().enumerate() {
            let (x, y) = (((x + 0.5) as usize).min(columns - 1), ((y + 0.5) as usize).min(rows - 1));
            Row::new(&discs, y, &mut distance, &mut owners).offer(x, k as u32);
        }
        let mut before = owners[..columns].to_vec();
        for y in (0..rows).chain((0..rows - 1).rev()) {
            let mut row = Row::new(&discs, y, &mut distance, &mut owners);
            row.take_from(&before);
            before.copy_from_slice(row.owners);
        }
        distance.values.iter_mut().for_each(|cells| *cells *= cell as f32);
        Self { distance, owners }
    }
}

impl<'r> Row<'r> {
    fn new(discs: &'r [[f32; 3]], y: usize, distance: &'r mut Field, owners: &'r mut [u32]) -> Self {
        let cells = y * distance.columns..(y + 1) * distance.columns;
        Self { discs, y: y as f32, distances: &mut distance.values[cells.clone()], owners: &mut owners[cells] }
    }

    /// Offers each cell the discs of the three beside it in the row before, and then those of its left and right.
    fn take_from(&mut self, before: &[u32]) {
        let last = before.len() - 1;
        for (x, &owner) in before.iter().enumerate() {
            self.offer(x, owner);
        }
        for x in (0..last).filter(|&x| before[x] != before[x + 1]) {
            self.offer(x, before[x + 1]);
            self.offer(x + 1, before[x]);
        }
        for (x, from) in (0..last).map(|x| (x + 1, x)).chain((0..last).rev().map(|x| (x, x + 1))) {
            if self.owners[from] != self.owners[x] {
                self.offer(x, self.owners[from]);
            }
        }
    }

    #[inline(always)]
    fn offer(&mut self, x: usize, owner: u32) {
        let [centre_x, centre_y, radius] = self.discs[owner as usize];
        let distance = ((x as i32 as f32 - centre_x).powi(2) + (self.y - centre_y).powi(2)).sqrt() - radius;
        let is_nearer = distance < self.distances[x];
        self.owners[x] = std::hint::select_unpredictable(is_nearer, owner, self.owners[x]);
        self.distances[x] = if is_nearer { distance } else { self.distances[x] };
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
