//! The piece of paper that some dots are a sample of: their convex hull, grown to hold their share of it.

use crate::geometry::centroid;
use kurbo::{Point, Vec2};

/// The area of a polygon whose sides move out by t grows by its perimeter times t, and about this times t squared.
const CORNERS: f64 = 3.5;
/// Dots whose hull has less area than this for its perimeter, in spacings, are a row or a handful, and no texture.
const THINNEST: f64 = 0.8;

#[derive(Debug, Clone)]
pub struct Window {
    /// Each side's outward normal, and how far along it the side lies from the origin.
    sides: Vec<(Vec2, f64)>,
    /// The side of the square that each dot has to itself.
    pub spacing: f64,
    /// How far the dots' centroid lies from the window's, as a share of its side. It shows a change of tone.
    pub lean: f64,
}

impl Window {
    /// `None` for dots that span too little paper to have a density.
    pub fn round(points: &[Point]) -> Option<Self> {
        let hull = crate::geometry::hull::hull(points.to_vec());
        let (area, perimeter) = (hull.area().abs(), hull.length());
        let rough = (area / points.len() as f64).sqrt();
        if area <= THINNEST * rough * perimeter {
            return None;
        }
        let side = |edge: kurbo::Line| {
            let normal = -(edge.p1 - edge.p0).normalize().turn_90();
            (normal, normal.dot(edge.p0.to_vec2()))
        };
        let sides = hull.segments().filter(|edge| edge.p0 != edge.p1).map(side).collect();
        let moment = |edge: kurbo::Line| {
            let (a, b) = (edge.p0 - points[0], edge.p1 - points[0]);
            (a + b) * a.cross(b)
        };
        let middle = points[0] + hull.segments().map(moment).sum::<Vec2>() / (6.0 * area);
        let mut window =
            Self { sides, spacing: rough, lean: middle.distance(centroid(points.iter().copied())) / area.sqrt() };
        // The hull is drawn through dots, so its rim is too rich in them. Dots and area are both faded out towards it.
        // The fade is one spacing wide, which Pick's theorem gives for a grid.
        let inner = points.len() as f64 - 1.0;
        let fade = (perimeter / 2.0 + (perimeter * perimeter / 4.0 + 4.0 * area * inner).sqrt()) / (2.0 * inner);
        let count: f64 = points.iter().map(|&point| (window.depth(point) / fade).clamp(0.0, 1.0)).sum();
        let room = (area - perimeter * fade / 2.0 + CORNERS * fade * fade / 3.0) / count.max(1.0);
        let missing = (room * points.len() as f64 - area).max(0.0);
        let margin = ((perimeter * perimeter + 4.0 * CORNERS * missing).sqrt() - perimeter) / (2.0 * CORNERS);
        window.sides.iter_mut().for_each(|side| side.1 += margin);
        Some(Self { spacing: room.sqrt(), ..window })
    }

    /// How far inside a point lies.
    pub fn depth(&self, point: Point) -> f64 {
        self.sides.iter().map(|&(normal, limit)| limit - normal.dot(point.to_vec2())).fold(f64::INFINITY, f64::min)
    }

    /// How far a ray from a point inside runs before it leaves.
    pub fn exit(&self, from: Point, way: Vec2) -> f64 {
        let ahead = self.sides.iter().filter(|side| side.0.dot(way) > 1e-9);
        ahead
            .map(|&(normal, limit)| (limit - normal.dot(from.to_vec2())) / normal.dot(way))
            .fold(f64::INFINITY, f64::min)
    }

    /// The part that lies behind a line through `point`.
    pub fn behind(&self, point: Point, normal: Vec2) -> Self {
        let cut = (normal, normal.dot(point.to_vec2()));
        Self { sides: self.sides.iter().copied().chain([cut]).collect(), ..*self }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_grid_has_its_pitch_and_half_of_it_as_a_margin_and_a_row_has_no_window() {
        let grid: Vec<Point> = (0..64).map(|k| Point::new(f64::from(k % 8) * 3.0, f64::from(k / 8) * 3.0)).collect();
        let window = Window::round(&grid).unwrap();
        assert!((window.spacing - 3.0).abs() < 0.05 && window.lean < 1e-9);
        assert!((window.exit(Point::new(3.0, 3.0), Vec2::new(-1.0, 0.0)) - 4.5).abs() < 0.2);
        assert!(Window::round(&grid[..8]).is_none() && Window::round(&[Point::ZERO; 9]).is_none());
    }
}
