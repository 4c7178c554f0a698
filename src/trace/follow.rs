//! Follows the pen from branch to branch, the straightest way through each junction.

use super::graph::{End, GREATEST_COST, Graph};
use crate::geometry::{polyline::Polyline, smooth, spine::Spine, stats};
use kurbo::Point;

/// Points of a line to a pen's width.
const SAMPLES_PER_PEN: f64 = 3.0;
/// The blur that takes the outline's roughness out of a line, in pens.
const SMOOTHING: f64 = 1.0;
/// How far that may move a line, in pens. What lies further off is a corner or a wiggle that the artist drew.
const ROUGHNESS: f64 = 0.12;
/// Lines at a smaller angle overlap no more than at this one, whose sine it is.
const SHALLOWEST: f64 = 0.35;

/// One stroke of the pen.
#[derive(Debug, Clone)]
pub struct PenLine {
    pub line: Polyline,
    pub width: f64,
    /// For its start and its end, the line on which that lies.
    pub hosts: [Option<usize>; 2],
}

/// The ends by which a line enters each of its branches, and whether it comes round to the first again.
struct Route {
    entries: Vec<End>,
    closed: bool,
}

/// The lines, and the area that two of them cover at once.
pub fn lines(graph: &Graph) -> (Vec<PenLine>, f64) {
    let partners = partners(graph);
    let routes = routes(graph, &partners);
    let mut owners = vec![0; graph.branches.len()];
    for (k, route) in routes.iter().enumerate() {
        route.entries.iter().for_each(|entry| owners[entry.branch] = k);
    }
    let mut lines: Vec<PenLine> = routes.iter().map(|route| route.line(graph, &partners, &owners)).collect();
    let mut overlap = 0.0;
    for junction in &graph.junctions {
        // A line that passes through is two ends, each of which overlaps half of what it meets.
        for (k, &a) in junction.ends.iter().enumerate() {
            for &b in junction.ends[..k].iter().filter(|&&b| partners[a.branch][a.side] != Some(b)) {
                let (heading, other) = (graph.arrival(a).1, graph.arrival(b).1);
                let sine = heading.cross(other).abs().max(SHALLOWEST);
                overlap += lines[owners[a.branch]].width * lines[owners[b.branch]].width / (4.0 * sine);
            }
        }
    }
    lines.iter_mut().enumerate().for_each(|(k, line)| line.hosts = line.hosts.map(|host| host.filter(|&j| j != k)));
    (lines, overlap)
}

/// For each end of each branch, the end with which the line goes on. The best matches are made first.
fn partners(graph: &Graph) -> Vec<[Option<End>; 2]> {
    let mut partners = vec![[None; 2]; graph.branches.len()];
    for ends in graph.junctions.iter().map(|junction| &junction.ends) {
        let pairs = ends.iter().enumerate().flat_map(|(k, &a)| ends[..k].iter().map(move |&b| (a, b)));
        let mut pairs: Vec<(f64, End, End)> = pairs.map(|(a, b)| (graph.cost(a, b), a, b)).collect();
        pairs.retain(|pair| pair.0 < GREATEST_COST || ends.len() == 2);
        pairs.sort_by(|a, b| a.0.total_cmp(&b.0));
        for (_, a, b) in pairs {
            if partners[a.branch][a.side].is_none() && partners[b.branch][b.side].is_none() {
                (partners[a.branch][a.side], partners[b.branch][b.side]) = (Some(b), Some(a));
            }
        }
    }
    partners
}

fn routes(graph: &Graph, partners: &[[Option<End>; 2]]) -> Vec<Route> {
    let mut done: Vec<bool> =
        graph.branches.iter().map(|branch| branch.junctions.is_none() && !branch.is_ring).collect();
    let ends = || (0..graph.branches.len()).flat_map(|branch| [0, 1].map(|side| End { branch, side }));
    let mut routes = Vec::new();
    // What cannot be reached from a loose end is closed.
    for first in ends().filter(|end| partners[end.branch][end.side].is_none()).chain(ends()) {
        let (mut entries, mut next) = (Vec::new(), Some(first));
        while let Some(entry) = next.filter(|entry| !std::mem::replace(&mut done[entry.branch], true)) {
            entries.push(entry);
            next = partners[entry.branch][1 - entry.side];
        }
        if !entries.is_empty() {
            routes.push(Route { entries, closed: next.is_some() || graph.branches[first.branch].is_ring });
        }
    }
    routes
}

impl Route {
    fn line(&self, graph: &Graph, partners: &[[Option<End>; 2]], owners: &[usize]) -> PenLine {
        let (mut points, mut widths): (Vec<Point>, Vec<f64>) = (Vec::new(), Vec::new());
        for entry in &self.entries {
            let (branch, start) = (&graph.branches[entry.branch], points.len());
            points.extend(&branch.points);
            widths.extend(&branch.widths);
            if entry.side == 1 {
                points[start..].reverse();
            }
        }
        let width = stats::mean(widths.iter().copied());
        let mut hosts = [None; 2];
        let loose = [self.entries[0], self.entries[self.entries.len() - 1].other()];
        let stops = [0, 1].map(|side| {
            let end = loose[side];
            let junction = &graph.junctions[graph.branches[end.branch].junctions.filter(|_| !self.closed)?[end.side]];
            let (from, heading) = graph.arrival(end);
            let ahead = heading.dot(junction.centre - from);
            if junction.ends.len() == 1 {
                return Some(from + heading * (ahead + junction.reach - width / 2.0).max(0.0));
            }
            let passing = junction.ends.iter().filter(|other| partners[other.branch][other.side].is_some());
            let host = stats::cheapest(passing, |&&other| graph.arrival(other).0.distance(from));
            hosts[side] = host.map(|other| owners[other.branch]);
            Some(if host.is_some() { from + heading * ahead.max(0.0) } else { junction.centre })
        });
        let points = stops[0].into_iter().chain(points).chain(stops[1]).collect();
        let line = smoothed(Polyline { points, closed: self.closed }, width.max(0.5 * graph.pen));
        PenLine { line, width, hosts }
    }
}

/// The line without its roughness, between the same ends.
fn smoothed(line: Polyline, pen: f64) -> Polyline {
    let Some(spine) = Spine::new(&line) else { return line };
    let even = spine.resampled(pen / SAMPLES_PER_PEN);
    let mut smooth = smooth::unshrunk(&even, 1.0);
    for (point, calm) in smooth.points.iter_mut().zip(smooth::unshrunk(&even, SMOOTHING * SAMPLES_PER_PEN).points) {
        *point = point.lerp(calm, 1.0 / (1.0 + (point.distance(calm) / (2.0 * ROUGHNESS * pen)).powi(2)));
    }
    if !line.closed {
        let last = even.points.len() - 1;
        let misses = [even.points[0] - smooth.points[0], even.end() - smooth.end()];
        let reach = (3.0 * SAMPLES_PER_PEN).min(last as f64);
        for (k, point) in smooth.points.iter_mut().enumerate() {
            *point += misses[0] * smooth::fade(k as f64 / reach) + misses[1] * smooth::fade((last - k) as f64 / reach);
        }
    }
    smooth
}
