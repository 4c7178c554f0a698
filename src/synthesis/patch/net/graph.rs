//! Lines that meet, as junctions, the edges between them, and the cells that those close in.

use crate::drawing::stroke::Stroke;
use crate::geometry::curve::{Curve, lay_along};
use crate::geometry::grid::{Grid, PointIndex};
use crate::geometry::{crosses, foot, polyline::Polyline};
use kurbo::{Line, Point, Rect, Shape, Vec2};
use rayon::prelude::*;

/// The stretch of a line between two junctions. Edge `k` has sides `2k`, which runs forwards, and `2k + 1`.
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
}

/// The sides that go round some paper. The paper outside everything has a negative area.
pub struct Cell {
    pub sides: Vec<usize>,
    pub area: f64,
    pub perimeter: f64,
}

impl Cell {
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
        let places: Vec<f64> = curve.places().collect();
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

/// The points along a side, given those along each edge.
pub fn along(traces: &[Polyline], side: usize) -> impl Iterator<Item = Point> {
    let points = &traces[side / 2].points;
    (0..points.len()).map(move |k| points[if side % 2 == 1 { points.len() - 1 - k } else { k }])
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
        let mut graph = Self { junctions: Vec::new(), edges: Vec::new() };
        let mut numbers: Vec<usize> = Vec::new();
        for (k, &point) in index.points.iter().enumerate() {
            let known = index.within(point, 1.2 * touch).filter(|&j| j < k).min().map(|j| numbers[j]);
            numbers.push(known.unwrap_or(graph.junctions.len()));
            graph.junctions.extend(known.is_none().then_some(point));
        }
        let mut numbers = numbers.into_iter();
        for ((line, curve), places) in lines.iter().zip(&curves).zip(stops) {
            let mut stops = places.into_iter().zip(&mut numbers);
            let Some(mut from) = stops.next() else { continue };
            for to in stops {
                if to.1 != from.1 || curve.at((from.0 + to.0) / 2.0).distance(curve.at(to.0)) > 3.0 * touch {
                    let mut stroke = line.stroke.with_path(curve.part(from.0, to.0));
                    if to.1 != from.1 && !line.fixed {
                        lay_along(&mut stroke.path, Line::new(graph.junctions[from.1], graph.junctions[to.1]));
                    }
                    graph.edges.push(Edge { stroke, ends: [from.1, to.1], ..*line });
                    from = to;
                }
            }
        }
        graph
    }

    /// Takes out edges, unless they are the example's own.
    pub fn remove(&mut self, edges: impl IntoIterator<Item = usize>) {
        let mut kept = vec![true; self.edges.len()];
        edges.into_iter().for_each(|k| kept[k] = self.edges[k].fixed);
        let mut kept = kept.into_iter();
        self.edges.retain(|_| kept.next() == Some(true));
    }

    /// The junction that a side starts from.
    pub fn start(&self, side: usize) -> usize {
        self.edges[side / 2].ends[side % 2]
    }

    /// From a side's start to its end.
    pub fn chord(&self, side: usize) -> Vec2 {
        self.junctions[self.start(side ^ 1)] - self.junctions[self.start(side)]
    }

    /// The points along each edge.
    pub fn traces(&self) -> Vec<Polyline> {
        self.edges.par_iter().with_min_len(256).map(|edge| self.trace(edge)).collect()
    }

    fn trace(&self, edge: &Edge) -> Polyline {
        let mut points = Vec::with_capacity(16);
        if let Some(curve) = Curve::new(&edge.stroke.path) {
            curve.places().for_each(|place| points.push(curve.at(place)));
        }
        points.resize(points.len().max(2), Point::ZERO);
        let last = points.len() - 1;
        [points[0], points[last]] = edge.ends.map(|end| self.junctions[end]);
        Polyline::open(points)
    }

    /// For each junction, the sides that start from it, in no order.
    pub fn sides(&self) -> Vec<Vec<usize>> {
        let mut sides = vec![Vec::new(); self.junctions.len()];
        (0..2 * self.edges.len()).for_each(|side| sides[self.start(side)].push(side));
        sides
    }

    /// The same, in order round each junction.
    pub fn fans(&self) -> Vec<Vec<usize>> {
        self.fans_of(&self.traces())
    }

    fn fans_of(&self, traces: &[Polyline]) -> Vec<Vec<usize>> {
        let mut fans = self.sides();
        let heading = |&side: &usize| {
            let start = self.junctions[self.start(side)];
            // A little way along, where lines that leave together have parted.
            let reach = 0.15 * along(traces, side).map(|p| p.distance_squared(start)).fold(0.0, f64::max).sqrt();
            let ahead = along(traces, side).find(|p| p.distance(start) > reach).unwrap_or(start);
            ((ahead - start).angle() * 1e9) as i64
        };
        fans.par_iter_mut()
            .with_min_len(256)
            .filter(|fan| fan.len() > 2)
            .for_each(|fan| fan.sort_by_cached_key(heading));
        fans
    }

    /// The cells, and for each side the number of its cell.
    pub fn cells(&self) -> (Vec<Cell>, Vec<usize>) {
        let (mut next, traces) = (vec![0; 2 * self.edges.len()], self.traces());
        for fan in self.fans_of(&traces) {
            (0..fan.len()).for_each(|k| next[fan[(k + 1) % fan.len()] ^ 1] = fan[k]);
        }
        let (mut rings, mut numbers) = (Vec::new(), vec![usize::MAX; next.len()]);
        for first in 0..next.len() {
            let (mut sides, mut side) = (Vec::new(), first);
            while numbers[side] == usize::MAX {
                numbers[side] = rings.len();
                sides.push(side);
                side = next[side];
            }
            rings.extend((!sides.is_empty()).then_some(sides));
        }
        let cell = |sides: Vec<usize>| {
            let mut points = Vec::with_capacity(sides.iter().map(|side| traces[side / 2].points.len()).sum());
            sides.iter().for_each(|&side| points.extend(along(&traces, side).skip(1)));
            let outline = Polyline::ring(points);
            Cell { sides, area: outline.area(), perimeter: outline.length() }
        };
        (rings.into_par_iter().with_min_len(128).map(cell).collect(), numbers)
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
        let mut areas: Vec<f64> = graph.cells().0.iter().map(|cell| cell.area.round()).collect();
        areas.sort_by(f64::total_cmp);
        assert_eq!(areas, [-100.0, 40.0, 60.0]);
    }

    #[test]
    fn lines_that_cross_at_their_nodes_make_a_junction() {
        let edge = |data: &str| Edge { stroke: line(data), ends: [0; 2], layer: 0, fixed: false };
        let graph = Graph::new(["M0 0H10V10H0Z", "M5 0L4 5L5 10", "M0 4L4 5L10 4"].map(edge).to_vec(), 0.5);
        assert_eq!(graph.cells().0.iter().filter(|cell| cell.area > 0.0).count(), 4);
    }
}
