//! Bending a patch a little, so that its lines meet those that are on the canvas.
//!
//! The idea is from Wu and Yu 2004, "Feature Matching and Deformation for Texture Synthesis". The deformation is found as
//! in Horn and Schunck 1981, "Determining Optical Flow", on a coarse mesh.

use super::{pose::Pose, source::Source};
use crate::geometry::{field::Field, normal::Normal};
use kurbo::{Point, Rect, Vec2};

/// Cells from one node of the mesh to the next.
const MESH: f64 = 9.0;
/// The miss, in levels of closeness, at which a goal counts for half.
const OUTLIER: f64 = 90.0;
/// Over-relaxed Gauss-Seidel sweeps for each linearisation, and the factor.
const SWEEPS: usize = 8;
const OVER_RELAXATION: f64 = 1.5;
/// The furthest that a node moves in one linearisation, in cells. The raster says nothing of what lies further off.
const TRUSTED: f64 = 0.8;

/// A smooth displacement over a window of the page.
#[derive(Debug, Clone)]
pub struct Bend([Field; 2]);

/// A point of the page, and how close to ink a patch should be there.
#[derive(Debug, Clone, Copy)]
pub struct Goal {
    pub at: Point,
    pub closeness: f64,
}

impl Bend {
    pub fn none(window: Rect, source: &Source) -> Self {
        let mesh = MESH * source.cell.max_side();
        Self([0, 1].map(|_| Field::flat(window.inflate(mesh / 2.0, mesh / 2.0), mesh, 0.0)))
    }

    /// How far what shows at a point of the page was moved.
    #[inline(always)]
    pub fn at(&self, point: Point) -> Vec2 {
        let between = self.0[0].between(point);
        Vec2::new(self.0[0].read(between), self.0[1].read(between))
    }

    /// Where a point of the unbent patch goes.
    pub fn apply(&self, point: Point) -> Point {
        (0..3).fold(point, |guess, _| point + self.at(guess))
    }

    /// The length over which it is nearly affine.
    pub fn step(&self) -> f64 {
        self.0[0].cell
    }

    /// The furthest that it moves anything along an axis.
    pub fn reach(&self) -> f64 {
        self.0.iter().flat_map(|field| &field.values).fold(0.0, |most, &value| f64::from(value.abs()).max(most))
    }

    /// One Gauss-Newton step towards the goals, for a patch in a pose and at an offset. `stiffness` is what strain costs, beside
    /// missing every goal by as many cells.
    pub fn fit(&mut self, source: &Source, (pose, offset): (Pose, Vec2), goals: &[Goal], stiffness: f64) {
        let Field { origin, cell: mesh, columns, rows, .. } = self.0[0];
        let (mut normals, mut slopes) = (vec![Normal::default(); columns * rows], 1e-9);
        for goal in goals {
            let (closeness, slope) =
                source.closeness(pose.of(goal.at.to_vec2() - offset - self.at(goal.at)).to_point());
            let slope = pose.of(slope);
            let (miss, node) = (closeness - goal.closeness, (goal.at - origin) / mesh);
            // Cauchy's weight, so that what cannot be matched is let go.
            let weight = 1.0 / (1.0 + (miss / OUTLIER).powi(2));
            normals[node.y as usize * columns + node.x as usize].add(slope, miss, weight);
            slopes += slope.length_squared();
        }
        let before: Vec<Vec2> =
            (0..normals.len()).map(|k| Vec2::new(self.0[0].values[k].into(), self.0[1].values[k].into())).collect();
        let after = relaxed(&before, &normals, columns, stiffness * slopes / goals.len().max(1) as f64);
        let most = TRUSTED * source.cell.max_side();
        let furthest =
            before.iter().zip(&after).map(|(a, b)| (*b - *a).length_squared()).fold(most * most, f64::max).sqrt();
        for (k, (from, to)) in before.into_iter().zip(after).enumerate() {
            let moved = from.lerp(to, most / furthest);
            [self.0[0].values[k], self.0[1].values[k]] = [moved.x as f32, moved.y as f32];
        }
    }
}

/// The displacements that balance each node's pull against springs of this strength to its four neighbours.
fn relaxed(before: &[Vec2], normals: &[Normal], columns: usize, spring: f64) -> Vec<Vec2> {
    let (mut nodes, rows) = (before.to_vec(), before.len() / columns);
    // A node on the border stands in for the neighbour that it lacks.
    let neighbours = |x: usize, y: usize| {
        let k = y * columns + x;
        let across = [k - usize::from(x > 0), k + usize::from(x + 1 < columns)];
        [across[0], across[1], k - usize::from(y > 0) * columns, k + usize::from(y + 1 < rows) * columns]
    };
    let mut order: Vec<_> =
        (0..rows).flat_map(|y| (0..columns).map(move |x| (y * columns + x, neighbours(x, y)))).collect();
    for _ in 0..SWEEPS {
        for &(k, [a, b, c, d]) in &order {
            let middle = (nodes[a] + nodes[b] + nodes[c] + nodes[d]) / 4.0;
            nodes[k] = nodes[k].lerp(before[k] + normals[k].solved(4.0 * spring, middle - before[k]), OVER_RELAXATION);
        }
        order.reverse();
    }
    nodes
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::testing::{example, line};

    #[test]
    fn lines_are_bent_onto_slanting_ones_and_are_not_moved_along_themselves() {
        let lines: Vec<_> = (0..20).map(|k| line(&format!("M0 {}h100", 5 * k))).collect();
        let (source, window) = (Source::new(&example(&lines)), Rect::new(20.0, 20.0, 80.0, 80.0));
        // The drift comes to more than a quarter of the spacing at both ends, so that no shift would do.
        let drift = |at: Point| Vec2::new(0.0, 0.05 * (at.x - 50.0));
        let cells = source.cells().map(|cell| source.centre(cell)).filter(|&at| window.contains(at));
        let goals: Vec<Goal> = cells.map(|at| Goal { at, closeness: source.closeness(at - drift(at)).0 }).collect();
        let mut bend = Bend::none(window, &source);
        [96.0, 68.0, 48.0, 34.0, 24.0]
            .into_iter()
            .for_each(|stiffness| bend.fit(&source, Default::default(), &goals, stiffness));
        for at in [24.0, 40.0, 60.0, 76.0].map(|x| Point::new(x, 50.0)) {
            assert!((bend.at(at) - drift(at)).length() < 0.35, "{at} {}", bend.at(at));
            assert!(bend.apply(at - bend.at(at)).distance(at) < 0.01);
        }
    }
}
