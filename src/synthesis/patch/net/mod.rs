//! Giving the cells of a net the example's sizes and angles again, where seams have made slivers, giants and kinks.

mod graph;
mod junctions;
mod open;
mod tips;

use crate::analysis::{Example, join};
use crate::drawing::stroke::Stroke;
use crate::geometry::curve::{Curve, bulge, chord, lay_along, press};
use crate::geometry::{crosses, polyline::Polyline, stats};
use crate::synthesis::stitch::Piece;
use crate::synthesis::unroll;
use graph::{Cell, Edge, Graph};
use kurbo::{Line, Point};
use rayon::prelude::*;
use std::ops::Range;

/// An example with fewer whole cells says too little about them.
const FEWEST_CELLS: usize = 8;
/// Edges that bulge more than this, as those of scales do, meet too flatly for their junctions to be found. A guess.
const ARC: f64 = 0.2;
/// Mending one cell can spoil the next, so it is done this often. Junctions are eased every other time.
const ROUNDS: usize = 4;

/// What the example's cells are like.
struct Norm {
    area: Range<f64>,
    thinnest: f64,
    longest_perimeter: f64,
    /// The furthest that an edge strays from its chord, as a share of it.
    bulge: f64,
    junctions: junctions::Norm,
    edges: Vec<Edge>,
}

/// The lines with their cells mended; unchanged if the example is not a net.
pub fn mend(pieces: Vec<Piece>, example: &Example, grain: f64) -> Vec<(usize, Stroke)> {
    let width = stats::median(example.line_strokes().map(|(_, stroke)| stroke.width()));
    let touch = width.clamp(0.03 * grain, 0.15 * grain);
    let own = graph_of(example, touch);
    let bulge = stats::quantile(own.edges.iter().map(|edge| bulge(&edge.stroke.path)), 0.5);
    let closed = Norm::of(&own, example, touch).filter(|norm| norm.bulge < ARC);
    let open = (closed.is_none() && bulge < ARC).then(|| open::Norm::of(&own, grain)).flatten();
    if closed.is_none() && open.is_none() {
        return pieces.into_iter().filter(|piece| !piece.fixed).map(|piece| (piece.layer, piece.stroke)).collect();
    }
    let edge = |piece: Piece| Edge { stroke: piece.stroke, ends: [0; 2], layer: piece.layer, fixed: piece.fixed };
    let mut graph = Graph::new(pieces.into_iter().map(edge).collect(), touch);
    closed.iter().for_each(|norm| norm.mend(&mut graph));
    open.iter().for_each(|norm| norm.clear(&mut graph));
    graph.edges.retain(|edge| !edge.fixed);
    graph.edges.sort_by_key(|edge| edge.layer);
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
    fn mend(&self, graph: &mut Graph) {
        tips::free(graph);
        for round in 0..ROUNDS {
            open_small_cells(
                graph,
                |cell| cell.area < self.area.start || cell.thickness() < self.thinnest,
                self.area.end,
            );
            tips::tie(graph, self);
            fuse(graph);
            divide(graph, self);
            graph.edges.iter_mut().filter(|edge| !edge.fixed).for_each(|edge| press(&mut edge.stroke.path, self.bulge));
            if round % 2 == 1 {
                junctions::ease(graph, &self.junctions);
            }
        }
    }

    /// `None` unless the example is a net of closed cells.
    fn of(graph: &Graph, example: &Example, touch: f64) -> Option<Self> {
        let copies = if example.frame.seamless { 4.0 } else { 1.0 };
        let (cells, numbers) = graph.cells();
        let is_inner = |side: usize| cells[numbers[side]].area > 0.0;
        let loose = (0..graph.edges.len()).filter(|&k| is_inner(2 * k) && numbers[2 * k] == numbers[2 * k + 1]).count();
        let whole = || cells.iter().filter(|cell| cell.thickness() > touch);
        let areas = || whole().map(|cell| cell.area);
        if whole().count() < FEWEST_CELLS
            || areas().sum::<f64>() < 0.35 * copies * example.frame.area()
            || 12 * loose > whole().count()
        {
            return None;
        }
        let edges: Vec<Edge> = (0..graph.edges.len())
            .filter(|&k| is_inner(2 * k) || is_inner(2 * k + 1))
            .map(|k| graph.edges[k].clone())
            .collect();
        Some(Self {
            area: 0.7 * stats::quantile(areas(), 0.02)..1.15 * stats::quantile(areas(), 0.98),
            thinnest: 0.8 * stats::quantile(whole().map(Cell::thickness), 0.02),
            longest_perimeter: 1.1 * stats::quantile(whole().map(|cell| cell.perimeter), 0.98),
            bulge: 1.2 * stats::quantile(edges.iter().map(|edge| bulge(&edge.stroke.path)), 0.9),
            junctions: junctions::Norm::of(graph, is_inner)?,
            edges,
        })
    }
}

/// Opens each cell that is too small into a neighbour. If cells have a `largest` area, nothing is left loose in them.
fn open_small_cells(graph: &mut Graph, is_small: impl Fn(&Cell) -> bool, largest: f64) {
    let (cells, numbers) = graph.cells();
    let is_loose =
        |&k: &usize| largest.is_finite() && numbers[2 * k] == numbers[2 * k + 1] && cells[numbers[2 * k]].area > 0.0;
    let mut gone: Vec<usize> = (0..graph.edges.len()).filter(is_loose).collect();
    let mut opened = vec![false; cells.len()];
    for (k, cell) in cells.iter().enumerate().filter(|(_, cell)| cell.area > -1e-9 && is_small(cell)) {
        if opened[k] {
            continue;
        }
        let beyond = |side: usize| numbers[side ^ 1];
        let walls = cell.sides.iter().copied().filter(|&side| {
            !graph.edges[side / 2].fixed && (cells[beyond(side)].area > -1e-9 || largest.is_infinite())
        });
        let cost =
            |&side: &usize| cells[beyond(side)].area / largest - 3.0 * graph.chord(side).length() / cell.perimeter;
        if let Some(side) = stats::cheapest(walls, cost) {
            gone.push(side / 2);
            (opened[k], opened[beyond(side)]) = (true, true);
        }
    }
    graph.remove(gone);
}

/// Makes one edge of two that meet where nothing else does.
fn fuse(graph: &mut Graph) {
    let mut partners = vec![None; 2 * graph.edges.len()];
    for fan in graph.sides() {
        if let [a, b] = fan[..]
            && a / 2 != b / 2
            && !(graph.edges[a / 2].fixed || graph.edges[b / 2].fixed)
        {
            (partners[a], partners[b]) = (Some(b), Some(a));
        }
    }
    let strokes: Vec<Stroke> = graph.edges.iter().map(|edge| edge.stroke.clone()).collect();
    let edge = |chain: join::Chain| Edge {
        stroke: chain.stroke,
        ends: chain.ends.map(|side| graph.start(side)),
        ..graph.edges[chain.lowest]
    };
    graph.edges = join::chain(&strokes, &partners).into_iter().map(edge).collect();
}

/// Parts each cell that is too large with an edge of the example's.
fn divide(graph: &mut Graph, norm: &Norm) {
    let (cells, _) = graph.cells();
    let mut changed = vec![false; graph.edges.len()];
    // Anything far larger is a hole in the target.
    let is_large = |cell: &&Cell| cell.area > norm.area.end || cell.perimeter > norm.longest_perimeter;
    let large = cells.par_iter().filter(|cell| (0.0..5.0 * norm.area.end).contains(&cell.area)).filter(is_large);
    for (cell, stops) in large.filter_map(|cell| Some((cell, narrows(graph, cell)?))).collect::<Vec<_>>() {
        if cell.sides.iter().any(|side| changed[side / 2]) {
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

/// The edges, and the places on them, between which a short line parts a cell about evenly.
fn narrows(graph: &Graph, cell: &Cell) -> Option<[(usize, f64); 2]> {
    let mut stops: Vec<(usize, f64, Point)> = Vec::new();
    for &side in &cell.sides {
        let curve = Curve::new(&graph.edges[side / 2].stroke.path)?;
        for share in [0.0, 0.35, 0.5, 0.65] {
            let place = curve.end() * if side % 2 == 0 { share } else { 1.0 - share };
            stops.push((side / 2, place, curve.at(place)));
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
    priced.sort_by(|a, b| a.0.total_cmp(&b.0));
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
