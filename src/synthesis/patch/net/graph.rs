//! Lines that meet, as a planar graph: junctions, the edges between them, and the faces that those close in.

use crate::drawing::stroke::Stroke;
use crate::geometry::curve::{Curve, lay_along};
use crate::geometry::grid::{Grid, PointIndex};
use crate::geometry::{crosses, foot, polyline::Polyline};
use kurbo::{Line, Point, Rect, Shape, Vec2};
use rayon::prelude::*;

/// How closely curves are followed, as a share of the distance at which they touch. Closer is slower.
const FLATNESS: f64 = 0.25;

/// One edge, taken in one direction.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub struct HalfEdge(usize);

impl HalfEdge {
    /// The one that runs as the edge's stroke does.
    pub fn along(edge: usize) -> Self {
        Self(2 * edge)
    }

    /// Its place in a table that has each edge's two in turn.
    pub fn index(self) -> usize {
        self.0
    }

    pub fn edge(self) -> usize {
        self.0 / 2
    }

    pub fn is_backward(self) -> bool {
        self.0 % 2 == 1
    }

    /// The same edge, taken the other way.
    pub fn twin(self) -> Self {
        Self(self.0 ^ 1)
    }
}

/// The stretch of a line between two junctions.
#[derive(Clone)]
pub struct Edge {
    pub stroke: Stroke,
    pub ends: [usize; 2],
    /// Its place in the stacking order.
    pub layer: usize,
    /// Part of the example itself, which stays as it is.
    pub fixed: bool,
}

pub struct Graph {
    pub junctions: Vec<Point>,
    pub edges: Vec<Edge>,
    /// How closely its edges are traced, in px.
    tolerance: f64,
}

/// The half-edges that go round some paper. The paper outside everything has a negative area.
pub struct Face {
    pub halves: Vec<HalfEdge>,
    pub area: f64,
    pub perimeter: f64,
}

impl Face {
    /// Twice the area over the perimeter: the width of a sliver, or the radius of a disc.
    pub fn thickness(&self) -> f64 {
        2.0 * self.area / self.perimeter.max(1e-12)
    }
}

/// A straight bit of a curve, and the places of its ends there.
struct Chord {
    curve: usize,
    line: Line,
    places: [f64; 2],
}

impl Chord {
    fn place_of(&self, point: Point) -> f64 {
        self.places[0]
            + (self.places[1] - self.places[0]) * self.line.p0.distance(point) / self.line.length().max(1e-12)
    }
}

/// For each curve, the places where it ends, crosses another, or has another's end within `touch`.
fn stops(curves: &[Curve], touch: f64) -> Vec<Vec<f64>> {
    let mut chords = Vec::new();
    for (k, curve) in curves.iter().enumerate() {
        let places: Vec<f64> = curve.places_within(FLATNESS * touch).collect();
        let chord = |pair: &[f64]| Chord {
            curve: k,
            line: Line::new(curve.at(pair[0]), curve.at(pair[1])),
            places: [pair[0], pair[1]],
        };
        chords.extend(places.windows(2).map(chord));
    }
    let rects: Vec<Rect> = chords.iter().map(|chord| chord.line.bounding_box().inflate(touch, touch)).collect();
    let grid = Grid::of_rects(&rects);
    let on_chord = |k: usize| {
        let (chord, rect, mut places) = (&chords[k], rects[k], Vec::new());
        for j in grid
            .near(rect)
            .filter(|&j| rects[j].overlaps(rect) && (chords[j].curve != chord.curve || j.abs_diff(k) > 1))
        {
            let (other, curve) = (&chords[j], &curves[chords[j].curve]);
            // Lines that cross at a node of theirs only just touch there.
            let reach = |place: f64| {
                let is_end = !curve.closed && other.curve != chord.curve && (place == 0.0 || place == curve.end());
                if is_end { touch } else { 0.02 * touch }
            };
            let nodes = [other.line.p0, other.line.p1].into_iter().zip(other.places.map(reach));
            let touches = nodes
                .filter_map(|(node, reach)| Some(foot(chord.line, node)).filter(|foot| foot.distance(node) < reach));
            let crossing = crosses(chord.line, other.line).then(|| chord.line.crossing_point(other.line)).flatten();
            places.extend(touches.chain(crossing).map(|point| chord.place_of(point)));
        }
        places
    };
    let found: Vec<Vec<f64>> = (0..chords.len()).into_par_iter().with_min_len(512).map(on_chord).collect();
    let mut stops: Vec<Vec<f64>> = curves.iter().map(|curve| vec![0.0, curve.end()]).collect();
    chords.iter().zip(found).for_each(|(chord, places)| stops[chord.curve].extend(places));
    stops
}

/// The points along a half-edge, given those along each edge.
pub fn along(traces: &[Polyline], half: HalfEdge) -> impl Iterator<Item = Point> {
    let points = &traces[half.edge()].points;
    (0..points.len()).map(move |k| points[if half.is_backward() { points.len() - 1 - k } else { k }])
}

impl Graph {
    /// The graph of some lines of one subpath each, given as edges whose `ends` are not known yet.
    /// Junctions within about `touch` of each other are one.
    pub fn new(lines: Vec<Edge>, touch: f64) -> Self {
        let (lines, curves): (Vec<Edge>, Vec<Curve>) =
            lines.into_iter().filter_map(|line| Curve::new(&line.stroke.path).map(|curve| (line, curve))).unzip();
        let mut stops = stops(&curves, touch);
        for places in &mut stops {
            places.sort_by(f64::total_cmp);
            places.dedup();
        }
        let points = stops.iter().zip(&curves).flat_map(|(places, curve)| places.iter().map(|&place| curve.at(place)));
        let index = PointIndex::new(points.collect());
        let (mut junctions, mut numbers) = (Vec::new(), Vec::<usize>::new());
        for (k, &point) in index.points.iter().enumerate() {
            let known = index.within(point, 1.2 * touch).filter(|&j| j < k).min().map(|j| numbers[j]);
            numbers.push(known.unwrap_or(junctions.len()));
            junctions.extend(known.is_none().then_some(point));
        }
        let firsts = stops.iter().scan(0, |next, places| Some(std::mem::replace(next, *next + places.len())));
        let firsts: Vec<usize> = firsts.collect();
        let edges_of = |k: usize| {
            let (line, curve, mut edges) = (&lines[k], &curves[k], Vec::new());
            let mut stops = stops[k].iter().copied().zip(numbers[firsts[k]..].iter().copied());
            let mut from = stops.next().unwrap_or_default();
            for to in stops {
                if to.1 != from.1 || curve.at((from.0 + to.0) / 2.0).distance(curve.at(to.0)) > 3.0 * touch {
                    let mut stroke = line.stroke.with_path(curve.part(from.0, to.0));
                    if to.1 != from.1 && !line.fixed {
                        lay_along(&mut stroke.path, Line::new(junctions[from.1], junctions[to.1]));
                    }
                    edges.push(Edge { stroke, ends: [from.1, to.1], ..*line });
                    from = to;
                }
            }
            edges
        };
        let edges = (0..lines.len()).into_par_iter().with_min_len(128).flat_map_iter(edges_of).collect();
        Self { edges, junctions, tolerance: FLATNESS * touch }
    }

    /// Takes out edges, unless they are the example's own.
    pub fn remove(&mut self, edges: impl IntoIterator<Item = usize>) {
        let mut kept = vec![true; self.edges.len()];
        edges.into_iter().for_each(|k| kept[k] = self.edges[k].fixed);
        let mut kept = kept.into_iter();
        self.edges.retain(|_| kept.next() == Some(true));
    }

    /// The junction that a half-edge starts from.
    pub fn start(&self, half: HalfEdge) -> usize {
        self.edges[half.edge()].ends[usize::from(half.is_backward())]
    }

    /// From a half-edge's start to its end.
    pub fn chord(&self, half: HalfEdge) -> Vec2 {
        self.junctions[self.start(half.twin())] - self.junctions[self.start(half)]
    }

    /// The points along each edge.
    pub fn traces(&self) -> Vec<Polyline> {
        self.edges.par_iter().with_min_len(256).map(|edge| self.trace(edge)).collect()
    }

    fn trace(&self, edge: &Edge) -> Polyline {
        let mut points = Vec::with_capacity(16);
        if let Some(curve) = Curve::new(&edge.stroke.path) {
            curve.places_within(self.tolerance).for_each(|place| points.push(curve.at(place)));
        }
        points.resize(points.len().max(2), Point::ZERO);
        let last = points.len() - 1;
        [points[0], points[last]] = edge.ends.map(|end| self.junctions[end]);
        Polyline::open(points)
    }

    /// For each junction, the half-edges that start from it, in no order.
    pub fn outgoing(&self) -> Vec<Vec<HalfEdge>> {
        let mut halves = vec![Vec::new(); self.junctions.len()];
        (0..2 * self.edges.len()).map(HalfEdge).for_each(|half| halves[self.start(half)].push(half));
        halves
    }

    /// The same, in order round each junction.
    pub fn stars(&self) -> Vec<Vec<HalfEdge>> {
        self.stars_of(&self.traces())
    }

    fn stars_of(&self, traces: &[Polyline]) -> Vec<Vec<HalfEdge>> {
        let mut stars = self.outgoing();
        let heading = |&half: &HalfEdge| {
            let start = self.junctions[self.start(half)];
            // A little way along, where lines that leave together have parted.
            let reach = 0.15 * along(traces, half).map(|p| p.distance_squared(start)).fold(0.0, f64::max).sqrt();
            let ahead = along(traces, half).find(|p| p.distance(start) > reach).unwrap_or(start);
            ((ahead - start).angle() * 1e9) as i64
        };
        stars
            .par_iter_mut()
            .with_min_len(256)
            .filter(|star| star.len() > 2)
            .for_each(|star| star.sort_by_cached_key(heading));
        stars
    }

    /// The faces, and by each half-edge's index the number of its face.
    pub fn faces(&self) -> (Vec<Face>, Vec<usize>) {
        let (mut next, traces) = (vec![HalfEdge(0); 2 * self.edges.len()], self.traces());
        for star in self.stars_of(&traces) {
            (0..star.len()).for_each(|k| next[star[(k + 1) % star.len()].twin().0] = star[k]);
        }
        let (mut rings, mut numbers) = (Vec::new(), vec![usize::MAX; next.len()]);
        for first in 0..next.len() {
            let (mut halves, mut half) = (Vec::new(), HalfEdge(first));
            while numbers[half.0] == usize::MAX {
                numbers[half.0] = rings.len();
                halves.push(half);
                half = next[half.0];
            }
            rings.extend((!halves.is_empty()).then_some(halves));
        }
        let face = |halves: Vec<HalfEdge>| {
            let mut points = Vec::with_capacity(halves.iter().map(|half| traces[half.edge()].points.len()).sum());
            halves.iter().for_each(|&half| points.extend(along(&traces, half).skip(1)));
            let outline = Polyline::ring(points);
            Face { halves, area: outline.area(), perimeter: outline.length() }
        };
        (rings.into_par_iter().with_min_len(128).map(face).collect(), numbers)
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::testing::line;

    #[test]
    fn a_bar_that_all_but_touches_parts_a_square_in_two() {
        let edge = |data: &str| Edge { stroke: line(data), ends: [0; 2], layer: 0, fixed: false };
        let graph = Graph::new(["M0 0H10V10H0Z", "M4 0.2V12"].map(edge).to_vec(), 0.5);
        let mut areas: Vec<f64> = graph.faces().0.iter().map(|face| face.area.round()).collect();
        areas.sort_by(f64::total_cmp);
        assert_eq!(areas, [-100.0, 40.0, 60.0]);
    }

    #[test]
    fn lines_that_cross_at_their_nodes_make_a_junction() {
        let edge = |data: &str| Edge { stroke: line(data), ends: [0; 2], layer: 0, fixed: false };
        let graph = Graph::new(["M0 0H10V10H0Z", "M5 0L4 5L5 10", "M0 4L4 5L10 4"].map(edge).to_vec(), 0.5);
        assert_eq!(graph.faces().0.iter().filter(|face| face.area > 0.0).count(), 4);
    }
}
