//! Follows the pen from branch to branch, the straightest way through each junction.

use super::graph::{GREATEST_COST, Graph};
use crate::geometry::chains::{Chain, End, Matching};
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

/// The lines, and the area that two of them cover at once.
pub fn lines(graph: &Graph) -> (Vec<PenLine>, f64) {
    let matching = matching(graph);
    let mut chains = matching.chains();
    // A branch that was taken into a junction is left alone, and is no line.
    chains.retain(|chain| chain.closed || graph.branches[chain.entries[0].piece].junctions.is_some());
    let mut owners = vec![0; graph.branches.len()];
    for (k, chain) in chains.iter().enumerate() {
        chain.entries.iter().for_each(|entry| owners[entry.piece] = k);
    }
    let mut lines: Vec<PenLine> = chains.iter().map(|chain| PenLine::new(chain, graph, &matching, &owners)).collect();
    let mut overlap = 0.0;
    for junction in &graph.junctions {
        // A line that passes through is two ends, each of which overlaps half of what it meets.
        for (k, &a) in junction.ends.iter().enumerate() {
            for &b in junction.ends[..k].iter().filter(|&&b| matching.partner(a) != Some(b)) {
                let (heading, other) = (graph.arrival(a).1, graph.arrival(b).1);
                let sine = heading.cross(other).abs().max(SHALLOWEST);
                overlap += lines[owners[a.piece]].width * lines[owners[b.piece]].width / (4.0 * sine);
            }
        }
    }
    lines.iter_mut().enumerate().for_each(|(k, line)| line.hosts = line.hosts.map(|host| host.filter(|&j| j != k)));
    (lines, overlap)
}

/// Joins the branches that are most like one line, at each junction.
fn matching(graph: &Graph) -> Matching {
    let mut matches = Vec::new();
    for ends in graph.junctions.iter().map(|junction| &junction.ends) {
        let pairs = ends.iter().enumerate().flat_map(|(k, &a)| ends[..k].iter().map(move |&b| (a, b)));
        let pairs = pairs.map(|(a, b)| (graph.cost(a, b), a, b));
        matches.extend(pairs.filter(|pair| pair.0 < GREATEST_COST || ends.len() == 2));
    }
    let rings = (0..graph.branches.len()).filter(|&branch| graph.branches[branch].is_ring);
    matches.extend(rings.map(|branch| (0.0, End::start(branch), End::start(branch).other())));
    Matching::new(graph.branches.len(), matches)
}

impl PenLine {
    /// `owners` has the line of each branch.
    fn new(chain: &Chain, graph: &Graph, matching: &Matching, owners: &[usize]) -> Self {
        let (mut points, mut widths): (Vec<Point>, Vec<f64>) = (Vec::new(), Vec::new());
        for entry in &chain.entries {
            let (branch, start) = (&graph.branches[entry.piece], points.len());
            points.extend(&branch.points);
            widths.extend(&branch.widths);
            if entry.side == 1 {
                points[start..].reverse();
            }
        }
        let width = stats::mean(widths.iter().copied());
        let mut hosts = [None; 2];
        let loose = [chain.entries[0], chain.entries[chain.entries.len() - 1].other()];
        let stops = [0, 1].map(|side| {
            let end = loose[side];
            let junction = &graph.junctions[graph.branches[end.piece].junctions.filter(|_| !chain.closed)?[end.side]];
            let (from, heading) = graph.arrival(end);
            let ahead = heading.dot(junction.centre - from);
            if junction.ends.len() == 1 {
                return Some(from + heading * (ahead + junction.reach - width / 2.0).max(0.0));
            }
            let passing = junction.ends.iter().filter(|&&other| matching.partner(other).is_some());
            let host = stats::cheapest(passing, |&&other| graph.arrival(other).0.distance(from));
            hosts[side] = host.map(|other| owners[other.piece]);
            Some(if host.is_some() { from + heading * ahead.max(0.0) } else { junction.centre })
        });
        let points = stops[0].into_iter().chain(points).chain(stops[1]).collect();
        let line = smoothed(Polyline { points, closed: chain.closed }, width.max(0.5 * graph.pen));
        Self { line, width, hosts }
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
