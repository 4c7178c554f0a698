//! The loose ends round an example that stays in place. They cannot be taken out, so the net must come to them.

use super::{Norm, graph::Graph, graph::HalfEdge, link, split};
use crate::geometry::{crosses, curve::Curve, stats};
use kurbo::Line;

/// Takes out the new edges that cut across the example's loose ends.
pub fn free(graph: &mut Graph) {
    let is_crossed = |halves: &Vec<HalfEdge>| halves.iter().filter(|&&half| graph.edges[half.edge()].fixed).count() > 1;
    let crossing: Vec<usize> =
        graph.outgoing().into_iter().filter(is_crossed).flatten().map(|half| half.edge()).collect();
    graph.remove(crossing);
}

/// Joins each loose end of the example's to the nearest edge or loose end ahead of it.
pub fn tie(graph: &mut Graph, norm: &Norm) {
    let loose = graph.outgoing().into_iter().filter(|star| star.len() == 1).map(|star| star[0]);
    let mut tips: Vec<HalfEdge> = loose.filter(|half| graph.edges[half.edge()].fixed).collect();
    let reach = 1.2 * norm.area.end.sqrt();
    while let Some(half) = tips.pop() {
        let (tip, heading) = (graph.start(half), -graph.chord(half).normalize());
        let from = graph.junctions[tip];
        let chord =
            |k: usize| Line::new(graph.junctions[graph.edges[k].ends[0]], graph.junctions[graph.edges[k].ends[1]]);
        let near: Vec<usize> =
            (0..graph.edges.len()).filter(|&k| chord(k).midpoint().distance(from) < 2.0 * reach).collect();
        let edges = near.iter().filter(|&&k| !graph.edges[k].fixed).map(|&k| (chord(k).midpoint(), Ok(k)));
        let ends = tips.iter().map(|&other| (graph.junctions[graph.start(other)], Err(other)));
        let in_sight = edges.chain(ends).filter(|&(to, _)| {
            let line = Line::new(from, from.lerp(to, 0.98));
            (1e-6..reach).contains(&from.distance(to)) && !near.iter().any(|&k| crosses(line, chord(k)))
        });
        let cost = |&(to, _): &(kurbo::Point, _)| {
            from.distance(to) + 0.5 * reach * (1.0 - heading.dot((to - from).normalize()))
        };
        let goal = match stats::cheapest(in_sight, cost).map(|found| found.1) {
            Some(Ok(k)) => {
                split(graph, k, Curve::new(&graph.edges[k].stroke.path).map_or(0.0, |curve| curve.end() / 2.0))
            }
            Some(Err(other)) => {
                tips.retain(|&half| half != other);
                graph.start(other)
            }
            None => continue,
        };
        link(graph, [tip, goal], norm);
    }
}
