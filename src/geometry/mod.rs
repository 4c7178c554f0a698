//! Plane geometry in page space. Lengths are px (96 to the inch) and y points down.

pub mod blocks;
pub mod body;
pub mod boxes;
pub mod chains;
mod contours;
pub mod convex;
pub mod curve;
pub mod cut;
pub mod directions;
pub mod enclosure;
pub mod field;
pub mod fit;
pub mod grid;
pub mod hull;
pub mod kd_tree;
pub mod lanes;
pub mod lloyd;
pub mod mesh;
pub mod min_cut;
pub mod modes;
pub mod normal;
pub mod oriented_box;
pub mod packed;
pub mod polyline;
pub mod region;
pub mod rotation;
pub mod segments;
pub mod sets;
pub mod smooth;
pub mod spine;
pub mod stack;
pub mod stats;
pub mod steps;
pub mod torus;
pub mod trail;
pub mod voronoi;

use kurbo::{Affine, Line, Point, Rect, Vec2};
use std::f64::consts::{FRAC_PI_2, PI};

/// The factor by which a transform changes lengths, averaged over directions.
pub fn scale_of(transform: Affine) -> f64 {
    transform.determinant().abs().sqrt()
}

/// The angle by which a transform turns +x.
pub fn turn_of(transform: Affine) -> f64 {
    let [cos, sin, ..] = transform.as_coeffs();
    sin.atan2(cos)
}

/// A vector, shortened to `most` if it is longer.
pub fn at_most(vector: Vec2, most: f64) -> Vec2 {
    vector * (most / vector.length().max(1e-12)).min(1.0)
}

/// The point of a rectangle that is nearest to `point`.
pub fn nearest_in(rect: Rect, point: Point) -> Point {
    Point::new(point.x.clamp(rect.x0, rect.x1), point.y.clamp(rect.y0, rect.y1))
}

/// The smallest rectangle round some rectangles; empty at the origin if there are none.
pub fn union_of(rects: impl IntoIterator<Item = Rect>) -> Rect {
    rects.into_iter().reduce(|a, b| a.union(b)).unwrap_or_default()
}

/// The smallest rectangle round some points.
pub fn bounds_of(points: impl IntoIterator<Item = Point>) -> Rect {
    union_of(points.into_iter().map(|p| Rect::from_points(p, p)))
}

/// The square that reaches `radius` from `centre`.
#[inline]
pub fn square(centre: Point, radius: f64) -> Rect {
    Rect::from_points(centre, centre).inflate(radius, radius)
}

/// The length of a rectangle's diagonal.
pub fn diagonal(rect: Rect) -> f64 {
    rect.size().to_vec2().length()
}

/// The mean of some points; the origin if there are none.
pub fn centroid(points: impl IntoIterator<Item = Point>) -> Point {
    let (sum, count) =
        points.into_iter().fold((kurbo::Vec2::ZERO, 0.0_f64), |(sum, n), p| (sum + p.to_vec2(), n + 1.0));
    (sum / count.max(1.0)).to_point()
}

/// The point of a segment that is nearest to `point`.
#[inline]
pub fn foot(segment: Line, point: Point) -> Point {
    let along = segment.p1 - segment.p0;
    let square = along.hypot2();
    if square == 0.0 {
        return segment.p0;
    }
    segment.p0 + along * ((point - segment.p0).dot(along) / square).clamp(0.0, 1.0)
}

/// The same on the nearest of some segments.
pub fn nearest_foot(segments: impl IntoIterator<Item = Line>, point: Point) -> Option<Point> {
    stats::cheapest(segments.into_iter().map(|segment| foot(segment, point)), |foot| foot.distance_squared(point))
}

/// Whether two segments cross at a point inside both.
#[inline]
pub fn crosses(a: Line, b: Line) -> bool {
    let side = |line: Line, p: Point| (line.p1 - line.p0).cross(p - line.p0);
    side(a, b.p0) * side(a, b.p1) < 0.0 && side(b, a.p0) * side(b, a.p1) < 0.0
}

/// The shortest vector from `a` to `b`, for segments that do not cross.
#[inline]
pub fn shortest_link(a: Line, b: Line) -> Vec2 {
    let links = [b.p1 - foot(a, b.p1), foot(b, a.p0) - a.p0, foot(b, a.p1) - a.p1];
    links.into_iter().fold(b.p0 - foot(a, b.p0), |best, link| if link.hypot2() < best.hypot2() { link } else { best })
}

/// The angle between two undirected lines, from 0 to a quarter turn.
pub fn angle_between_axes(a: f64, b: f64) -> f64 {
    let difference = (a - b).rem_euclid(PI);
    difference.min(PI - difference)
}

/// The level or upright direction that is nearest to an angle.
pub fn nearest_square(angle: f64) -> f64 {
    (angle / FRAC_PI_2).round() * FRAC_PI_2
}
