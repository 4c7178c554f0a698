//! Convex hulls.

use super::polyline::Polyline;
use kurbo::Point;

/// The smallest convex ring round some points, with a positive area (Andrew 1979, the monotone chain).
pub fn hull(mut points: Vec<Point>) -> Polyline {
    points.sort_by(|a, b| a.x.total_cmp(&b.x).then(a.y.total_cmp(&b.y)));
    let mut ring = chain(points.iter().copied());
    ring.extend(chain(points.into_iter().rev()));
    Polyline::ring(ring)
}

/// One side of the hull of sorted points, without its last.
fn chain(points: impl Iterator<Item = Point>) -> Vec<Point> {
    let mut side: Vec<Point> = Vec::new();
    for point in points {
        while matches!(side[..], [.., a, b] if (b - a).cross(point - a) <= 0.0) {
            side.pop();
        }
        side.push(point);
    }
    side.pop();
    side
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_grid_of_points_gives_its_four_corners() {
        let ring = hull((0..20).map(|k| Point::new((k % 5).into(), (k / 5).into())).collect());
        assert_eq!((ring.points.len(), ring.area()), (4, 12.0));
    }
}
