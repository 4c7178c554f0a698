//! The whole pattern bent along a flow as one sheet, for nets and pavings, which lanes would tear.

use crate::drawing::{mark::Mark, stroke::Stroke};
use crate::geometry::directions::Directions;
use crate::geometry::{bounds_of, cut, diagonal, region::Region};
use kurbo::{Point, Rect, Vec2};
use std::ops::Range;

/// Steps from the middle of the sheet to its side, which lies a diagonal of the region away.
const STEPS: i32 = 64;
/// How far the sheet may be squeezed and stretched along the flow. Beyond that, cells no longer look like the example's.
const STRETCH: Range<f64> = 0.5..2.0;

/// Curvilinear coordinates: x along the streamline through the middle, and y along the curves square to the flow.
pub struct Sheet {
    /// Where each node lands, column by column.
    nodes: Vec<Vec<Point>>,
    step: f64,
    /// The part of the flat pattern that lands on the region.
    flat: Rect,
}

/// The points `STEPS` each way from a start, along the flow or square to it.
fn traced(directions: &Directions, start: Point, like: Vec2, step: f64, across: bool) -> Vec<(Point, Vec2)> {
    let half = |way: f64| {
        let next = move |&(at, like): &(Point, Vec2)| {
            let stride = |direction: Vec2| if across { direction.turn_90() } else { direction } * (way * step);
            let direction = directions.at(at + stride(directions.at(at, like)) / 2.0, like);
            Some((at + stride(direction), direction))
        };
        std::iter::successors(Some((start, like)), next).take(STEPS as usize + 1).collect::<Vec<_>>()
    };
    half(-1.0).into_iter().skip(1).rev().chain(half(1.0)).collect()
}

impl Sheet {
    /// `None` if the flow turns or spreads too much over the region.
    pub fn along(directions: &Directions, region: &Region) -> Option<Self> {
        let (middle, step) = (region.bounds().center(), diagonal(region.bounds()) / f64::from(STEPS));
        let spine = traced(directions, middle, directions.as_drawn(middle), step, false);
        let column = |&(at, like): &(Point, Vec2)| {
            traced(directions, at, like, step, true).into_iter().map(|node| node.0).collect()
        };
        let nodes: Vec<Vec<Point>> = spine.iter().map(column).collect();
        let (mut used, mut area) = (Vec::new(), 0.0);
        for (x, y) in (0..nodes.len() - 1).flat_map(|x| (0..nodes[0].len() - 1).map(move |y| (x, y))) {
            let stretch = (nodes[x + 1][y] - nodes[x][y]).cross(nodes[x][y + 1] - nodes[x][y]) / (step * step);
            if region.contains(nodes[x][y]) {
                area += Some(stretch).filter(|stretch| STRETCH.contains(stretch))? * step * step;
            }
            used.extend(region.reaches(nodes[x][y], 2.0 * step).then(|| Point::new(x as f64 * step, y as f64 * step)));
        }
        let covers = (area - region.area()).abs() < 0.1 * region.area() + region.perimeter() * step / 4.0;
        covers.then(|| Self { nodes, step, flat: bounds_of(used) })
    }

    pub fn flat_region(&self) -> Region {
        Region::of_rect(self.flat)
    }

    fn apply(&self, flat: Point) -> Point {
        let [(x, s), (y, t)] = [flat.x, flat.y].map(|v| {
            let first = (v / self.step).clamp(0.0, (self.nodes.len() - 2) as f64).floor();
            (first as usize, v / self.step - first)
        });
        self.nodes[x][y].lerp(self.nodes[x + 1][y], s).lerp(self.nodes[x][y + 1].lerp(self.nodes[x + 1][y + 1], s), t)
    }

    /// A mark of the flat pattern where it lands.
    pub fn bent(&self, mark: &Mark) -> Mark {
        let bent =
            |stroke: Stroke| stroke.with_path(cut::bent(&stroke.path, 3.0 * self.step, |point| self.apply(point)));
        Mark { runs_on: mark.runs_on, ..Mark::drawn(mark.strokes().map(bent).collect()) }
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::geometry::polyline::{Polyline, flatten};
    use kurbo::{Circle, Shape};

    #[test]
    fn a_sheet_follows_a_gentle_arc_and_refuses_a_whirl() {
        let region = Region::of_rect(Rect::new(-50.0, -50.0, 50.0, 50.0));
        let along =
            |guides: &[Polyline]| Sheet::along(&Directions::of_guides(guides, region.bounds(), 0.0).unwrap(), &region);
        let arc = Polyline::open((-10..=10).map(|k| Point::new(6.0 * f64::from(k), 0.1 * f64::from(k * k))).collect());
        let sheet = along(&[arc]).unwrap();
        let middle = Point::new(1.0, 1.0).to_vec2() * (f64::from(STEPS) * sheet.step);
        assert!(sheet.apply(middle.to_point()).distance(Point::ZERO) < 1e-9);
        assert!(sheet.apply((middle + Vec2::new(45.0, 0.0)).to_point()).y > 2.5);
        assert!(along(&flatten(&Circle::new((5.0, 5.0), 40.0).to_path(0.1), 0.1)).is_none());
    }
}
