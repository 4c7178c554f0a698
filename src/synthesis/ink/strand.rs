//! Ink as a centre line with a width, which can be bent and cut whether it was drawn with a pen or as a filled shape.

use crate::drawing::ink::{Ink, Paint, Pen, colour_distance};
use crate::drawing::stroke::Stroke;
use crate::geometry::{fit, oriented_box::OrientedBox, polyline::Polyline, polyline::flatten, rotation::unit, stats};
use crate::order::SortOn;
use kurbo::{Affine, BezPath, Point};
use std::sync::Arc;

/// The distance between a strand's nodes, in pens. Shorter ends strokes more exactly, and takes longer.
pub const STEP: f64 = 1.5;
/// How far a written curve may stray from its nodes, in pens.
const TOLERANCE: f64 = 0.1;
/// The distance between the cross sections of a filled shape, in pens.
const SECTION: f64 = 0.75;
/// A filled shape thicker than this, in pens, is read as several strands side by side.
const THICKEST: f64 = 3.0;

#[derive(Debug, Clone, Copy, PartialEq)]
pub struct Node {
    pub at: Point,
    pub radius: f64,
}

#[derive(Debug, Clone)]
pub struct Strand {
    /// At least two.
    pub nodes: Vec<Node>,
    /// A pen, or else a fill for the outline round the nodes.
    pub ink: Arc<Ink>,
}

/// The width of the pen that drew some strokes: the median by ink. A filled shape counts as a bar of its area and outline.
pub fn pen_width(strokes: &[Stroke]) -> f64 {
    let measured = |stroke: &Stroke| {
        let area = stroke.ink_area();
        if !stroke.ink.fill.as_ref().is_some_and(is_dark) && stroke.width() > 0.0 {
            return (stroke.width(), area);
        }
        let half_outline = stroke.lines().iter().flat_map(Polyline::edges).map(|edge| edge.length()).sum::<f64>() / 2.0;
        let root = (half_outline * half_outline - 4.0 * area).max(0.0).sqrt();
        (if root > 0.0 { (half_outline - root) / 2.0 } else { area.sqrt() }, area)
    };
    let mut widths: Vec<(f64, f64)> = strokes.iter().map(measured).filter(|found| found.0 > 0.0).collect();
    widths.sort_on(|width| width.0);
    let mut left = widths.iter().map(|found| found.1).sum::<f64>() / 2.0;
    let is_middle = |found: &&(f64, f64)| {
        left -= found.1;
        left <= 0.0
    };
    widths.iter().find(is_middle).map_or(0.0, |found| found.0)
}

/// Whether a paint shows on white paper.
pub fn is_dark(paint: &Paint) -> bool {
    const UNSEEN: f64 = 0.05;
    colour_distance(paint.colour, [255; 3]) > UNSEEN
}

/// A stroke's ink as strands. With `one_pen`, all are plain lines `pen` wide, as a plotter would draw them.
pub fn strands(stroke: &Stroke, pen: f64, one_pen: bool) -> Vec<Strand> {
    let plain = |paint: &Paint| Paint { server: None, ..paint.clone() };
    let blank = Ink { opacity: stroke.ink.opacity * stroke.ink.group_opacity, ..Ink::NONE };
    let mut found: Vec<(Vec<Node>, Arc<Ink>)> = Vec::new();
    if let Some(fill) = &stroke.ink.fill {
        let ink = Arc::new(if one_pen {
            Ink::line(fill.colour, pen)
        } else {
            Ink { fill: Some(plain(fill)), ..blank.clone() }
        });
        let thickest = if one_pen { STEP } else { THICKEST } * pen;
        found.extend(ribbons(stroke, pen, thickest).into_iter().map(|nodes| (nodes, ink.clone())));
    }
    if let Some(own) = &stroke.ink.pen {
        let style = kurbo::Stroke { width: stroke.width(), dash_pattern: kurbo::Dashes::new(), ..own.style.clone() };
        let own = Pen { paint: plain(&own.paint), style, hairline: false };
        let ink = Arc::new(if one_pen { Ink::line(own.paint.colour, pen) } else { Ink { pen: Some(own), ..blank } });
        for mut line in flatten(&stroke.dashes(), TOLERANCE * pen / 4.0) {
            line.points.extend((line.closed || line.points.len() == 1).then(|| line.points[0] + (1e-3 * pen, 0.0)));
            let points = Polyline::open(line.points).subdivided(STEP * pen).points;
            found.push((points.into_iter().map(|at| Node { at, radius: stroke.width() / 2.0 }).collect(), ink.clone()));
        }
    }
    let finished = |(mut nodes, ink): (Vec<Node>, Arc<Ink>)| {
        nodes.iter_mut().filter(|_| one_pen).for_each(|node| node.radius = pen / 2.0);
        Strand { nodes: thinned(nodes, pen), ink }
    };
    found.into_iter().filter(|(nodes, _)| nodes.len() > 1).map(finished).collect()
}

/// The ends, and inner nodes no nearer together than they need be.
fn thinned(mut nodes: Vec<Node>, pen: f64) -> Vec<Node> {
    let last = nodes.pop();
    nodes.dedup_by(|next, kept| next.at.distance(kept.at) < 0.6 * STEP * pen);
    nodes.extend(last);
    nodes
}

/// A filled shape as chains of cross sections: the arcs of its Reeb graph along its own axis.
fn ribbons(stroke: &Stroke, pen: f64, thickest: f64) -> Vec<Vec<Node>> {
    let lines = flatten(&stroke.path, TOLERANCE * pen / 4.0);
    let shape = OrientedBox::of_lines(&lines);
    let along = Affine::translate(shape.centre.to_vec2())
        * Affine::rotate(if shape.elongation() > 0.6 { shape.angle } else { 0.0 });
    let edges: Vec<kurbo::Line> = lines.iter().flat_map(Polyline::edges).map(|edge| along.inverse() * edge).collect();
    let bounds = crate::geometry::bounds_of(edges.iter().map(|edge| edge.p0));
    let count = (bounds.width() / (SECTION * pen)).ceil().max(2.0);
    let step = bounds.width() / count;
    // 1. Where the outline crosses each section, and which way.
    let mut crossings: Vec<Vec<(f64, i32)>> = vec![Vec::new(); count as usize];
    for edge in edges.iter().filter(|_| step > 0.0) {
        let [from, to] = [edge.p0, edge.p1].map(|p| (p.x - bounds.x0) / step - 0.5);
        for k in from.min(to).ceil() as usize..(from.max(to).ceil() as usize).min(crossings.len()) {
            let y = edge.p0.y + (edge.p1.y - edge.p0.y) * (k as f64 - from) / (to - from);
            crossings[k].push((y, if to > from { 1 } else { -1 }));
        }
    }
    // 2. Each span of ink carries on the nearest chain that it overlaps.
    let (mut open, mut done) = (Vec::<Vec<Node>>::new(), Vec::new());
    for (k, crossings) in crossings.iter_mut().enumerate() {
        let mut next = Vec::new();
        for (y, radius) in spans(crossings, stroke.ink.even_odd, thickest) {
            let gap = |chain: &Vec<Node>| chain.last().map_or(0.0, |end| (end.at.y - y).abs() / (end.radius + radius));
            let before = stats::cheapest(0..open.len(), |&j| gap(&open[j])).filter(|&j| gap(&open[j]) < 1.0);
            let mut chain = before.map_or(Vec::new(), |j| open.swap_remove(j));
            chain.push(Node { at: Point::new(bounds.x0 + (k as f64 + 0.5) * step, y), radius });
            next.push(chain);
        }
        done.append(&mut std::mem::replace(&mut open, next));
    }
    done.into_iter().chain(open).map(|chain| squared(&chain, along)).collect()
}

/// The middle and half the height of each stretch of a section that lies in ink.
fn spans(crossings: &mut [(f64, i32)], even_odd: bool, thickest: f64) -> Vec<(f64, f64)> {
    crossings.sort_on(|crossing| crossing.0);
    let (mut winding, mut spans) = (0, Vec::new());
    for pair in crossings.windows(2) {
        winding += pair[0].1;
        let height = pair[1].0 - pair[0].0;
        let parts = if winding == 0 || (even_odd && winding % 2 == 0) { 0.0 } else { (height / thickest).ceil() };
        spans
            .extend((0..parts as usize).map(|k| (pair[0].0 + (k as f64 + 0.5) * height / parts, height / parts / 2.0)));
    }
    spans
}

/// Upright sections as nodes on the page, with their widths taken square to the chain.
fn squared(chain: &[Node], along: Affine) -> Vec<Node> {
    let node = |k: usize| {
        let way = unit(chain[(k + 1).min(chain.len() - 1)].at - chain[k.saturating_sub(1)].at);
        Node { at: along * chain[k].at, radius: chain[k].radius * way.x }
    };
    (0..chain.len()).map(node).collect()
}

impl Strand {
    pub fn length(&self) -> f64 {
        self.nodes.windows(2).map(|pair| pair[0].at.distance(pair[1].at)).sum()
    }

    /// As a few curves.
    pub fn to_stroke(&self, pen: f64) -> Stroke {
        let (nodes, last, mut path) = (&self.nodes, self.nodes.len() - 1, BezPath::new());
        if self.ink.pen.is_some() {
            path.move_to(nodes[0].at);
            fit::parabolas(&nodes.iter().map(|node| node.at).collect::<Vec<_>>(), TOLERANCE * pen, &mut path);
            return Stroke::new(path, self.ink.clone());
        }
        let onward = |k: usize| unit(nodes[(k + 1).min(last)].at - nodes[k.saturating_sub(1)].at) * nodes[k].radius;
        let (left, mut right): (Vec<Point>, Vec<Point>) =
            (0..=last).map(|k| (nodes[k].at, onward(k).turn_90())).map(|(at, aside)| (at + aside, at - aside)).unzip();
        right.reverse();
        path.move_to(left[0]);
        // Each flank is followed by a cap, whose control point lies twice as far out as its tip.
        for (flank, next, end, way) in [(&left, right[0], last, 2.0), (&right, left[0], 0, -2.0)] {
            fit::parabolas(flank, TOLERANCE * pen, &mut path);
            path.quad_to(nodes[end].at + onward(end) * way, next);
        }
        path.close_path();
        Stroke::new(path, self.ink.clone())
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::testing::{dot, line};

    fn filled(data: &str) -> Stroke {
        Stroke::new(BezPath::from_svg(data).unwrap(), Ink::filled([0; 3]))
    }

    #[test]
    fn a_pen_is_measured_alike_from_lines_bars_and_dots() {
        assert_eq!(pen_width(&[line("M0 0H30")]), 0.5);
        assert!((pen_width(&[filled("M0 0H30V2H0Z")]) - 2.0).abs() < 1e-6);
        assert!((1.7..2.0).contains(&pen_width(&[dot(Point::ZERO, 1.0)])));
    }

    #[test]
    fn a_slanted_wedge_is_one_strand_that_keeps_its_taper_and_its_ink() {
        let wedge = filled("M0 -1L40 0L0 1Z").transformed(Affine::rotate(1.2));
        let [strand] = &strands(&wedge, 1.0, false)[..] else { panic!("not one strand") };
        let ends = [strand.nodes[0], strand.nodes[strand.nodes.len() - 1]];
        assert!((ends[0].radius - ends[1].radius).abs() > 0.9);
        assert!((strand.to_stroke(1.0).ink_area() / 40.0 - 1.0).abs() < 0.05);
    }

    #[test]
    fn a_plotter_draws_a_broad_bar_as_lines_side_by_side() {
        let lines = strands(&filled("M0 0H40V4H0Z"), 1.0, true);
        assert_eq!(lines.len(), 3);
        assert!(lines.iter().all(|line| line.to_stroke(1.0).width() == 1.0 && line.length() > 38.0));
    }
}
