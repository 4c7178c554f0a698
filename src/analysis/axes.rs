//! An example's own axes: those along which its patch, and failing that its strokes, lie squarest.

use super::sketch::Sketch;
use crate::geometry::{bounds_of, polyline::Polyline, rotation::turned_back, stats};
use crate::geometry::{directions::harmonic, nearest_square};
use kurbo::{Affine, Point, Rect, Vec2};
use std::f64::consts::FRAC_PI_2;

/// Angles that are tried, over a quarter turn.
const ANGLES: i32 = 90;
/// Points that stand for the ink, at most.
const POINTS: usize = 600;
/// The growth of the box, as a logarithm, that is worth paying to have every stroke lie along an axis.
const STROKES_WEIGH: f64 = 0.2;
/// The same for keeping the page's axes, which the artist most likely meant if they do nearly as well.
const PAGE_WEIGHS: f64 = 0.04;

/// From the example's own space to the page.
pub fn own_space(sketch: &Sketch) -> Affine {
    let (angle, points) = match &sketch.frame {
        Some(frame) => of_frame(frame.rings()),
        None => of_ink(&sketch.strokes.iter().flat_map(|stroke| stroke.lines()).collect::<Vec<_>>()),
    };
    Affine::rotate(angle) * Affine::translate(box_along(&points, angle).center().to_vec2())
}

fn box_along(points: &[Point], angle: f64) -> Rect {
    let axis = Vec2::from_angle(angle);
    bounds_of(points.iter().map(|point| turned_back(point.to_vec2(), axis).to_point()))
}

/// The same axes, by the angle that is nearest to none.
fn least_turn(angle: f64) -> f64 {
    angle - nearest_square(angle)
}

/// The smallest box round a polygon lies along one of its edges.
fn of_frame(rings: &[Polyline]) -> (f64, Vec<Point>) {
    let points: Vec<Point> = rings.iter().flat_map(|ring| ring.points.iter().copied()).collect();
    let edges = rings.iter().flat_map(Polyline::edges).step_by(points.len() / ANGLES as usize + 1);
    let angles = [0.0].into_iter().chain(edges.map(|edge| least_turn((edge.p1 - edge.p0).angle())));
    let cost = |&angle: &f64| box_along(&points, angle).area().ln() + 1e-5 * f64::from(angle != 0.0);
    (stats::cheapest(angles, cost).unwrap_or(0.0), points)
}

fn of_ink(lines: &[Polyline]) -> (f64, Vec<Point>) {
    let count: usize = lines.iter().map(|line| line.points.len()).sum();
    let nodes = lines.iter().flat_map(|line| &line.points).step_by(count / POINTS + 1);
    let points: Vec<Point> = nodes.copied().collect();
    let fourfold = harmonic(4.0, lines.iter().flat_map(Polyline::steps));
    // A box round one straight line has no area at its best, and any at all would be infinitely worse.
    let least = 1e-3 * bounds_of(points.iter().copied()).size().max_side().powi(2) + 1e-12;
    let cost = |&angle: &f64| {
        (box_along(&points, angle).area() + least).ln()
            - STROKES_WEIGH * fourfold.dot(Vec2::from_angle(4.0 * angle))
            - PAGE_WEIGHS * f64::from(angle == 0.0)
    };
    let angles = (0..ANGLES).map(|k| least_turn(FRAC_PI_2 * f64::from(k) / f64::from(ANGLES)));
    (stats::cheapest(angles, cost).unwrap_or(0.0), points)
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::testing::{dot, lattice, sketch};

    #[test]
    fn the_axes_turn_and_move_with_the_patch() {
        let level = sketch(&lattice(9, 4, 10.0, |p| dot(p, 1.0)));
        assert!((own_space(&level) * Point::ZERO).distance((45.0, 20.0).into()) < 0.2);
        for degrees in [0.0, 23.0, -40.0] {
            let [cos, sin, ..] = own_space(&level.transformed(Affine::rotate(f64::to_radians(degrees)))).as_coeffs();
            assert!((sin.atan2(cos).to_degrees() - degrees).abs() < 0.6);
        }
    }
}
