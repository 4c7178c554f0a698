//! Giving the faces of a net the example's sizes and angles again, where seams have made slivers, giants and kinks.

mod graph;
mod junctions;
mod open;
mod tips;

use crate::analysis::{Example, join};
use crate::drawing::stroke::Stroke;
use crate::geometry::chains::{End, Matching};
use crate::geometry::curve::{Curve, bulge, chord, lay_along, press};
use crate::geometry::{crosses, polyline::Polyline, stats};
use crate::order::SortOn;
use crate::synthesis::stitch::Piece;
use crate::synthesis::{area::Area, unroll};
use graph::{Edge, Face, Graph, HalfEdge};
use kurbo::{Line, Point};
use rayon::prelude::*;
use std::ops::Range;

/// An example with fewer whole faces says too little about them.
const FEWEST_FACES: usize = 4;
/// They cover this share of its frame, and no more than this share of its lines are slips that end inside one.
const IN_FACES: f64 = 0.35;
const SLIPS: f64 = 0.04;
/// Edges that bulge more than this, as those of scales do, meet too flatly for their junctions to be found. A guess.
const ARC: f64 = 0.2;
/// Arcs bulge alike. An edge that does so this many times as much as the usual one has only turned a corner.
const SPREAD: f64 = 2.5;
/// Mending one face can spoil the next, so it is done this often. Junctions are eased every other time.
const ROUNDS: usize = 4;
/// A face this many times the example's largest is a hole that is meant: if the example may lie in it, and if not.
const HOLES: (f64, f64) = (5.0, 30.0);

/// What the example's faces are like.
struct Norm {
    area: Range<f64>,
    thinnest: f64,
    longest_perimeter: f64,
    /// The furthest that an edge strays from its chord, as a share of it.
    bulge: f64,
    junctions: junctions::Norm,
    edges: Vec<Edge>,
}

/// The lines with their faces mended; unchanged if the example is not a net.
pub fn mend(pieces: Vec<Piece>, example: &Example, area: &Area, grain: f64) -> Vec<(usize, Stroke)> {
    let width = stats::median(example.line_strokes().map(|(_, stroke)| stroke.width()));
    let touch = width.clamp(0.03 * grain, 0.15 * grain);
    let own = graph_of(example, touch);
    let bulge = stats::quantile(own.edges.iter().map(|edge| bulge(&edge.stroke.path)), 0.5);
    let closed = Norm::of(&own, example, touch).filter(|norm| norm.bulge.min(SPREAD * bulge) < ARC);
    let open = (closed.is_none() && bulge < ARC).then(|| open::Norm::of(&own, grain)).flatten();
    if closed.is_none() && open.is_none() {
        return pieces.into_iter().filter_map(Piece::drawn).collect();
    }
    let edge = |piece: Piece| Edge { stroke: piece.stroke, ends: [0; 2], layer: piece.layer, fixed: piece.fixed };
    let mut graph = Graph::new(pieces.into_iter().map(edge).collect(), touch);
    closed.iter().for_each(|norm| norm.mend(&mut graph, if area.taken.is_some() { HOLES.0 } else { HOLES.1 }));
    open.iter().for_each(|norm| norm.clear(&mut graph));
    graph.edges.retain(|edge| !edge.fixed);
    graph.edges.sort_on(|edge| edge.layer as f64);
    let layer = graph.edges.first().map_or(0, |edge| edge.layer);
    join::join_lines(graph.edges.into_iter().map(|edge| edge.stroke).collect())
        .into_iter()
        .map(|line| (layer, line))
        .collect()
}

/// The example's own lines; for a tile, those of four copies.
fn graph_of(example: &Example, touch: f64) -> Graph {
    let (layers, lines): (Vec<usize>, Vec<Stroke>) = example.line_strokes().filter(|line| !line.1.is_filled()).unzip();
    let lines = match example.frame.seamless {
        true => unroll::lines(&lines, &example.frame, &[(0, 0), (1, 0), (0, 1), (1, 1)]),
        false => lines.into_iter().enumerate().collect(),
    };
    let edge = |(k, stroke): (usize, Stroke)| Edge { stroke, ends: [0; 2], layer: layers[k], fixed: false };
    let mut graph = Graph::new(lines.into_iter().map(edge).collect(), touch);
    fuse(&mut graph);
    graph
}

impl Norm {
    fn mend(&self, graph: &mut Graph, hole: f64) {
        tips::free(graph);
        divide(graph, self, hole);
        for round in 0..ROUNDS {
            open_small_faces(
                graph,
                |face| face.area < self.area.start || face.thickness() < self.thinnest,
                self.area.end,
            );
            tips::tie(graph, self);
            fuse(graph);
            divide(graph, self, hole);
            let free = graph.edges.par_iter_mut().with_min_len(256).filter(|edge| !edge.fixed);
            free.for_each(|edge| press(&mut edge.stroke.path, self.bulge));
            if round % 2 == 1 {
                junctions::ease(graph, &self.junctions);
            }
        }
    }

    /// `None` unless the example is a net of closed faces.
    fn of(graph: &Graph, example: &Example, touch: f64) -> Option<Self> {
        let copies = if example.frame.seamless { 4.0 } else { 1.0 };
        let (faces, numbers) = graph.faces();
        let is_inner = |half: HalfEdge| faces[numbers[half.index()]].area > 0.0;
        let length = |k: usize| graph.chord(HalfEdge::along(k)).length();
        let loose: f64 = (0..graph.edges.len()).filter(|&k| dangles(k, &faces, &numbers)).map(length).sum();
        let whole = || faces.iter().filter(|face| face.thickness() > touch);
        let areas = || whole().map(|face| face.area);
        if whole().count() < FEWEST_FACES
            || areas().sum::<f64>() < IN_FACES * copies * example.frame.area()
            || loose > SLIPS * (0..graph.edges.len()).map(length).sum::<f64>()
        {
            return None;
        }
        // An edge on the rim may turn a corner, where a third was never drawn.
        let edges: Vec<Edge> = (0..graph.edges.len())
            .filter(|&k| is_inner(HalfEdge::along(k)) && is_inner(HalfEdge::along(k).twin()))
            .map(|k| graph.edges[k].clone())
            .collect();
        Some(Self {
            area: 0.7 * stats::quantile(areas(), 0.02)..1.15 * stats::quantile(areas(), 0.98),
            thinnest: 0.8 * stats::quantile(whole().map(Face::thickness), 0.02),
            longest_perimeter: 1.1 * stats::quantile(whole().map(|face| face.perimeter), 0.98),
            bulge: 1.2 * stats::quantile(edges.iter().map(|edge| bulge(&edge.stroke.path)), 0.9),
            junctions: junctions::Norm::of(graph, is_inner)?,
            edges,
        })
    }
}

/// Whether an edge has the same inner face on both hands.
fn dangles(edge: usize, faces: &[Face], numbers: &[usize]) -> bool {
    let [left, right] = [HalfEdge::along(edge), HalfEdge::along(edge).twin()].map(|half| numbers[half.index()]);
    left == right && faces[left].area > 0.0
}

/// Opens each face that is too small into a neighbour. If faces have a `largest` area, nothing is left loose in them.
fn open_small_faces(graph: &mut Graph, is_small: impl Fn(&Face) -> bool, largest: f64) {
    let (faces, numbers) = graph.faces();
    let is_loose = |&k: &usize| largest.is_finite() && dangles(k, &faces, &numbers);
    let mut gone: Vec<usize> = (0..graph.edges.len()).filter(is_loose).collect();
    let mut opened = vec![false; faces.len()];
    for (k, face) in faces.iter().enumerate().filter(|(_, face)| face.area > -1e-9 && is_small(face)) {
        if opened[k] {
            continue;
        }
        let beyond = |half: HalfEdge| numbers[half.twin().index()];
        let walls = face.halves.iter().copied().filter(|&half| {
            !graph.edges[half.edge()].fixed && (faces[beyond(half)].area > -1e-9 || largest.is_infinite())
        });
        let cost =
            |&half: &HalfEdge| faces[beyond(half)].area / largest - 3.0 * graph.chord(half).length() / face.perimeter;
        if let Some(half) = stats::cheapest(walls, cost) {
            gone.push(half.edge());
            (opened[k], opened[beyond(half)]) = (true, true);
        }
    }
    graph.remove(gone);
}

/// Makes one edge of two that meet where nothing else does.
fn fuse(graph: &mut Graph) {
    let mut pairs = Vec::new();
    for star in graph.outgoing() {
        if let [a, b] = star[..]
            && a.edge() != b.edge()
            && !(graph.edges[a.edge()].fixed || graph.edges[b.edge()].fixed)
        {
            pairs.push([a, b]);
        }
    }
    // Few edges have a partner, and the rest are left as they are.
    let fused = stats::distinct(pairs.iter().flatten().map(|half| half.edge()));
    let start =
        |half: HalfEdge| End { piece: fused.partition_point(|&k| k < half.edge()), side: half.is_backward().into() };
    let matching = Matching::of_pairs(fused.len(), pairs.into_iter().map(|[a, b]| (start(a), start(b))));
    let strokes: Vec<Stroke> = fused.iter().map(|&k| graph.edges[k].stroke.clone()).collect();
    let edge = |chain: join::Spliced| Edge {
        stroke: chain.stroke,
        ends: chain.ends.map(|end| graph.edges[fused[end.piece]].ends[end.side]),
        ..graph.edges[fused[chain.lowest]]
    };
    let edges: Vec<Edge> = join::chain(&strokes, &matching).into_iter().map(edge).collect();
    graph.remove(fused);
    graph.edges.extend(edges);
}

/// Parts each face that is too large with an edge of the example's, unless it is so many times too large as to be a `hole`.
fn divide(graph: &mut Graph, norm: &Norm, hole: f64) {
    let (faces, _) = graph.faces();
    let mut changed = vec![false; graph.edges.len()];
    let is_large = |face: &&Face| face.area > norm.area.end || face.perimeter > norm.longest_perimeter;
    let large = faces.par_iter().filter(|face| (0.0..hole * norm.area.end).contains(&face.area)).filter(is_large);
    for (face, stops) in large.filter_map(|face| Some((face, narrows(graph, face)?))).collect::<Vec<_>>() {
        if face.halves.iter().any(|half| changed[half.edge()]) {
            continue;
        }
        let ends = stops.map(|(edge, place)| {
            changed[edge] = true;
            split(graph, edge, place)
        });
        link(graph, ends, norm);
    }
}

/// Joins two junctions with the example's edge of the nearest length.
fn link(graph: &mut Graph, ends: [usize; 2], norm: &Norm) {
    let line = Line::new(graph.junctions[ends[0]], graph.junctions[ends[1]]);
    let misfit = |edge: &&Edge| chord(&edge.stroke.path).map_or(f64::MAX, |own| (own.length() - line.length()).abs());
    if let Some(mut edge) = stats::cheapest(&norm.edges, misfit).cloned() {
        lay_along(&mut edge.stroke.path, line);
        graph.edges.push(Edge { ends, ..edge });
    }
}

/// The edges, and the places on them, between which a short line parts a face about evenly.
fn narrows(graph: &Graph, face: &Face) -> Option<[(usize, f64); 2]> {
    let mut stops: Vec<(usize, f64, Point)> = Vec::new();
    for &half in &face.halves {
        let curve = Curve::new(&graph.edges[half.edge()].stroke.path)?;
        for share in [0.0, 0.35, 0.5, 0.65] {
            let place = curve.end() * if half.is_backward() { 1.0 - share } else { share };
            stops.push((half.edge(), place, curve.at(place)));
        }
    }
    let ring = Polyline::ring(stops.iter().map(|stop| stop.2).collect());
    let free = || (0..stops.len()).filter(|k| k % 4 != 0);
    let pairs = free()
        .flat_map(|a| free().filter(move |&b| b > a).map(move |b| (a, b)))
        .filter(|&(a, b)| stops[a].0 != stops[b].0);
    let mut priced: Vec<(f64, [usize; 2])> = Vec::new();
    let whole = ring.area();
    for (a, b) in pairs {
        let share = Polyline::ring(ring.points[a..=b].to_vec()).area() / whole;
        let cost = stops[a].2.distance(stops[b].2) * (1.0 + (share - 0.5).abs());
        priced.extend((0.28..0.72).contains(&share).then_some((cost, [a, b])));
    }
    priced.sort_on(|entry| entry.0);
    let is_inside = |line: Line| ring.encloses(line.midpoint()) && !ring.edges().any(|edge| crosses(edge, line));
    let (_, pair) = priced.into_iter().find(|&(_, [a, b])| is_inside(Line::new(stops[a].2, stops[b].2)))?;
    Some(pair.map(|k| (stops[k].0, stops[k].1)))
}

/// Puts a junction on an edge, and gives its number.
fn split(graph: &mut Graph, k: usize, place: f64) -> usize {
    let (edge, junction) = (graph.edges[k].clone(), graph.junctions.len());
    let Some(curve) = Curve::new(&edge.stroke.path) else { return edge.ends[0] };
    let part = |from: f64, to: f64, ends: [usize; 2]| Edge {
        stroke: edge.stroke.with_path(curve.part(from, to)),
        ends,
        ..edge
    };
    graph.junctions.push(curve.at(place));
    graph.edges[k] = part(0.0, place, [edge.ends[0], junction]);
    graph.edges.push(part(place, curve.end(), [junction, edge.ends[1]]));
    junction
}
