//! Delaunay triangles, and the neighbour graph that they give.

use super::stats::distinct;
use kurbo::Point;
use spade::{DelaunayTriangulation, HasPosition, Point2, Triangulation};

struct Vertex(Point2<f64>, usize);

impl HasPosition for Vertex {
    type Scalar = f64;

    fn position(&self) -> Point2<f64> {
        self.0
    }
}

/// The Delaunay triangles, as indices of the points. Of points that coincide, one is used.
fn triangles(points: &[Point]) -> Vec<[usize; 3]> {
    let site = |(k, p): (usize, &Point)| Vertex(spade::mitigate_underflow(Point2::new(p.x, p.y)), k);
    let Ok(mesh) = DelaunayTriangulation::<Vertex>::bulk_load_stable(points.iter().enumerate().map(site).collect())
    else {
        return Vec::new();
    };
    mesh.inner_faces().map(|face| face.vertices().map(|vertex| vertex.data().1)).collect()
}

/// Whether the angle at `apex` is over a third of a turn.
fn is_skewed(apex: Point, a: Point, b: Point) -> bool {
    (a - apex).dot(b - apex) < -0.5 * apex.distance(a) * apex.distance(b)
}

fn corners([a, b, c]: [usize; 3]) -> [[usize; 3]; 3] {
    [[a, b, c], [b, c, a], [c, a, b]]
}

/// Each point's neighbours: the edges of Delaunay triangles with no angle over a third of a turn.
///
/// Barla et al. 2006, "Stroke Pattern Analysis and Synthesis", section 2.3.
pub fn neighbours(points: &[Point]) -> Vec<Vec<usize>> {
    let mut links = vec![Vec::new(); points.len()];
    for triangle in triangles(points) {
        if corners(triangle).iter().all(|&[a, b, c]| !is_skewed(points[a], points[b], points[c])) {
            corners(triangle).iter().for_each(|&[a, b, c]| links[a].extend([b, c]));
        }
    }
    links.into_iter().map(distinct).collect()
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_skewed_triangle_gives_no_edge_of_its_own() {
        let points = [(0.0, 0.0), (10.0, 0.0), (5.0, 1.0), (5.0, 6.0)].map(Point::from);
        assert_eq!(neighbours(&points)[0], [2, 3]);
    }
}
