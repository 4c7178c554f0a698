//! The medial axis of a piece of ink: the centres of the discs that just fit in it.
//!
//! Each Delaunay triangle between points of the outline gives one disc, and neighbouring triangles a link
//! (Brandt and Algazi 1992, "Continuous Skeleton Computation by Voronoi Diagram").

use crate::geometry::{centroid, foot, polyline::Polyline, stats};
use kurbo::{Line, Point, Triangle};
use spade::{ConstrainedDelaunayTriangulation, HasPosition, Point2, Triangulation};
use std::collections::BTreeMap;

/// A side branch is a bump in the outline unless it sticks out of the disc at its foot by this many of that disc's
/// radii. Less keeps the whiskers of a rough line; more loses short strokes that start on another.
const SPUR: f64 = 1.1;
/// Ink at a tip that is thinner than this share of a pen, for up to this many pens, is noise and no part of the line.
pub const WHISKER: (f64, f64) = (0.75, 2.5);
/// Ink is a solid shape where it is this many pens wide. Two lines that cross at 30 degrees are 1.9 pens wide.
pub const SOLID: f64 = 2.7;
/// A solid shape ends where the ink narrows to this many pens.
const SOLID_RIM: f64 = 1.6;

pub struct Disc {
    pub centre: Point,
    pub radius: f64,
    /// How far the ink runs on from the centre, counting what was pruned from here.
    pub reach: f64,
    /// The neighbours on what is left of the axis.
    pub links: Vec<usize>,
    pub part: Part,
    /// The triangle, as indices of points, and the disc beyond the side that starts at each corner.
    corners: [usize; 3],
    beyond: [Option<usize>; 3],
}

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Part {
    Line,
    /// A bump in the outline.
    Spur,
    Solid,
}

pub struct MedialAxis {
    pub discs: Vec<Disc>,
    /// The usual width of the ink.
    pub pen: f64,
    points: Vec<Point>,
}

/// A point of an outline, with its neighbours there.
struct Site {
    index: usize,
    before: Point,
    at: Point,
    after: Point,
}

impl HasPosition for Site {
    type Scalar = f64;

    fn position(&self) -> Point2<f64> {
        spade::mitigate_underflow(Point2::new(self.at.x, self.at.y))
    }
}

impl Site {
    /// Whether the way to a point leads into the ink.
    fn faces(&self, point: Point) -> bool {
        let (arriving, leaving, way) = (self.at - self.before, self.after - self.at, point - self.at);
        let sides = [arriving, leaving].map(|edge| edge.cross(way) > 0.0);
        if arriving.cross(leaving) > 0.0 { sides[0] && sides[1] } else { sides[0] || sides[1] }
    }

    /// From a point to the outline on either side of this one.
    fn distance(&self, point: Point) -> f64 {
        let squares = [self.before, self.after].map(|to| foot(Line::new(self.at, to), point).distance_squared(point));
        squares[0].min(squares[1]).sqrt()
    }
}

impl MedialAxis {
    /// Outlines have a positive area and holes a negative one; their points lie closer than the ink is wide.
    pub fn new(rings: &[Polyline]) -> Self {
        let discs = discs(rings);
        let pen = 2.0 * stats::median(discs.iter().map(|disc| disc.radius));
        let mut axis = Self { discs, pen, points: rings.iter().flat_map(|ring| ring.points.clone()).collect() };
        while axis.prune() {}
        axis.set_solids_aside();
        axis
    }

    /// The discs from one, by way of a neighbour, up to the next fork or tip, or round to the first again.
    pub fn walk(&self, from: usize, by: usize) -> Vec<usize> {
        let mut walked = vec![from, by];
        while let [.., last, here] = walked[..]
            && let [a, b] = self.discs[here].links[..]
            && here != from
        {
            walked.push(if a == last { b } else { a });
        }
        walked
    }

    /// Takes off the outermost spurs, and tells whether there were any.
    fn prune(&mut self) -> bool {
        let tips = (0..self.discs.len()).filter(|&k| self.discs[k].links.len() == 1);
        let twigs: Vec<Vec<usize>> = tips.map(|tip| self.walk(tip, self.discs[tip].links[0])).collect();
        let spurs: Vec<(Vec<usize>, f64)> = twigs
            .into_iter()
            .filter_map(|twig| {
                let fork = &self.discs[twig[twig.len() - 1]];
                let reaches = twig[..twig.len() - 1].iter().map(|&k| &self.discs[k]);
                let reach =
                    reaches.clone().map(|disc| disc.centre.distance(fork.centre) + disc.reach).fold(0.0, f64::max);
                let is_bump = reach - fork.radius < SPUR * fork.radius.max(0.5 * self.pen);
                let is_whisker = reach < WHISKER.1 * self.pen
                    && 2.0 * stats::median(reaches.map(|disc| disc.radius)) < WHISKER.0 * self.pen;
                (fork.links.len() > 2 && (is_bump || is_whisker)).then_some((twig, reach))
            })
            .collect();
        for (twig, reach) in &spurs {
            let Some((&fork, rest)) = twig.split_last() else { continue };
            rest.iter().for_each(|&k| self.remove(k, Part::Spur));
            self.discs[fork].reach = self.discs[fork].reach.max(*reach);
        }
        !spurs.is_empty()
    }

    fn remove(&mut self, disc: usize, part: Part) {
        self.discs[disc].part = part;
        for other in std::mem::take(&mut self.discs[disc].links) {
            self.discs[other].links.retain(|&link| link != disc);
        }
    }

    /// Takes wide ink off the axis, with its bumps.
    fn set_solids_aside(&mut self) {
        let mut open: Vec<usize> =
            (0..self.discs.len()).filter(|&k| 2.0 * self.discs[k].radius > SOLID * self.pen).collect();
        while let Some(k) = open.pop() {
            self.remove(k, Part::Solid);
            for other in self.discs[k].beyond.into_iter().flatten() {
                let disc = &mut self.discs[other];
                match disc.part {
                    Part::Solid => {}
                    // The line is to overlap the shape, so that no paper shows between them.
                    Part::Line if 2.0 * disc.radius < SOLID_RIM * self.pen => disc.reach = disc.radius + self.pen,
                    _ => open.push(other),
                }
            }
        }
    }

    /// Points of the outline, but for those of the solid shapes.
    pub fn rim(&self) -> impl Iterator<Item = Point> {
        self.discs.iter().filter(|disc| disc.part != Part::Solid).step_by(2).map(|disc| self.points[disc.corners[0]])
    }

    /// The outlines and holes of the solid shapes.
    pub fn solids(&self) -> Vec<Polyline> {
        let is_solid = |k: usize| self.discs[k].part == Part::Solid;
        let mut onward: BTreeMap<usize, Vec<usize>> = BTreeMap::new();
        for disc in self.discs.iter().filter(|disc| disc.part == Part::Solid) {
            for side in (0..3).filter(|&side| !disc.beyond[side].is_some_and(is_solid)) {
                onward.entry(disc.corners[side]).or_default().push(disc.corners[(side + 1) % 3]);
            }
        }
        let mut rings = Vec::new();
        for mut here in onward.keys().copied().collect::<Vec<_>>() {
            let mut points = Vec::new();
            while let Some(next) = onward.get_mut(&here).and_then(Vec::pop) {
                points.push(self.points[here]);
                here = next;
            }
            rings.extend((points.len() > 2).then(|| Polyline::ring(points)));
        }
        rings
    }
}

fn discs(rings: &[Polyline]) -> Vec<Disc> {
    let (mut sites, mut edges) = (Vec::new(), Vec::new());
    for ring in rings {
        let (first, count) = (sites.len(), ring.points.len());
        for k in 0..count {
            let [before, at, after] = [k + count - 1, k, k + 1].map(|k| ring.points[k % count]);
            sites.push(Site { index: first + k, before, at, after });
            edges.push([first + k, first + (k + 1) % count]);
        }
    }
    // Outlines that all but touch may cross once they are sampled. Such an edge is left out, which fuses them there.
    let Ok(mesh) = ConstrainedDelaunayTriangulation::<Site>::try_bulk_load_cdt(sites, edges, |_| {}) else {
        return Vec::new();
    };
    let mut numbers = vec![None; mesh.num_all_faces()];
    let inked = mesh.inner_faces().filter(|face| {
        let middle = centroid(face.vertices().map(|vertex| vertex.data().at));
        face.vertices().iter().filter(|vertex| vertex.data().faces(middle)).count() > 1
    });
    let faces: Vec<_> = inked.collect();
    faces.iter().enumerate().for_each(|(k, face)| numbers[face.index()] = Some(k));
    let mut discs = Vec::with_capacity(faces.len());
    for face in faces {
        let sides = face.adjacent_edges();
        let beyond = sides.map(|side| numbers[side.rev().face().index()].filter(|_| !side.is_constraint_edge()));
        let corners = sides.map(|side| side.from());
        let centre = centre(corners.map(|corner| corner.data().at), beyond);
        let radius = corners.iter().map(|corner| corner.data().distance(centre)).fold(f64::INFINITY, f64::min);
        discs.push(Disc {
            centre,
            radius,
            reach: radius,
            links: beyond.into_iter().flatten().collect(),
            part: Part::Line,
            corners: corners.map(|corner| corner.data().index),
            beyond,
        });
    }
    discs
}

/// The circumcentre of a triangle. At a neck narrower than the points lie apart that is off the ink, and the centroid serves.
fn centre(corners: [Point; 3], beyond: [Option<usize>; 3]) -> Point {
    let [a, b, c] = corners;
    let circle = Triangle::new(a, b, c).circumscribed_circle();
    let is_beyond = |k: usize| (corners[(k + 1) % 3] - corners[k]).cross(circle.center - corners[k]) < 0.0;
    let is_sliver = circle.radius.abs() > 2.0 * (a.distance(b) + b.distance(c) + c.distance(a));
    let is_off = !circle.center.is_finite() || is_sliver || (0..3).any(|k| beyond[k].is_none() && is_beyond(k));
    if is_off { centroid(corners) } else { circle.center }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::geometry::polyline::flatten;
    use kurbo::BezPath;

    fn axis(outline: &str) -> MedialAxis {
        MedialAxis::new(&[flatten(&BezPath::from_svg(outline).unwrap(), 0.01)[0].subdivided(1.1)])
    }

    #[test]
    fn the_corners_and_bumps_of_a_bar_are_pruned_and_an_arm_is_not() {
        let tips = |outline: &str| axis(outline).discs.iter().filter(|disc| disc.links.len() == 1).count();
        assert_eq!(tips("M0 0H40V2H21V2.7H20V2H0Z"), 2);
        assert_eq!(tips("M0 0H40V2H22V9H20V2H0Z"), 3);
        assert!((axis("M0 0H40V2H0Z").pen - 2.0).abs() < 0.01);
    }

    #[test]
    fn a_block_on_a_stick_is_solid() {
        let solids = axis("M0 0H90V-4H100V6H90V2H0Z").solids();
        assert_eq!(solids.len(), 1);
        assert!((solids[0].area() - 100.0).abs() < 4.0, "{}", solids[0].area());
    }
}
