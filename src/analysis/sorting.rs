//! The steps from a sketch to its readings.

use super::cluster::{Clusters, Web};
use super::element::{Element, Kind};
use super::{example::Example, figures, frame::Frame, join, outline, sketch::Sketch, spacing, tile, weld};
use crate::geometry::stats;
use kurbo::Vec2;

/// The share of the strokes that must be flicks which touch nothing. Less has more examples probed twice.
const MOSTLY_FREE: f64 = 0.7;
/// The logarithms of their lengths deviate by more than this. Lines that are all as long were cut to size.
const RAGGED: f64 = 0.02;

/// A sketch whose strokes have been sorted by what they touch.
pub struct Sorting {
    clusters: Clusters,
    stated: Option<Frame>,
    merge_distance: Option<f64>,
}

impl Sorting {
    pub fn new(sketch: &Sketch, merge_distance: Option<f64>) -> Self {
        let mut stated = sketch.frame.clone().map(|region| Frame::new(region, true));
        let is_tile = |frame: &&mut Frame| frame.is_rectangle() && tile::is_seamless(&sketch.strokes, frame.bounds);
        let strokes = match stated.as_mut().filter(is_tile) {
            Some(frame) => {
                frame.seamless = true;
                tile::without_twins(sketch.strokes.clone(), frame.bounds)
            }
            None => weld::welded(sketch.strokes.clone()),
        };
        Self { clusters: Clusters::new(join::join_lines(strokes), stated.clone()), stated, merge_distance }
    }

    /// The reading that keeps whole whatever can be.
    pub fn whole(&self) -> Example {
        self.reading(Web::Heap, None)
    }

    /// That reading and, if the strokes could be a net or could each be whole, one that takes them so. `frame` is one
    /// to use as it is.
    pub fn readings(&self, frame: Option<Frame>) -> Vec<Example> {
        let whole = self.reading(Web::Heap, frame);
        let net = self.clusters.could_be_a_net().then(|| self.reading(Web::Net, Some(whole.frame.clone())));
        let other = net.or_else(|| as_whole_strokes(&whole));
        [whole].into_iter().chain(other).collect()
    }

    fn reading(&self, web: Web, frame: Option<Frame>) -> Example {
        let mut elements = self.clusters.elements(web, self.merge_distance);
        let shifts = self.stated.as_ref().map_or(vec![Vec2::ZERO], Frame::shifts);
        if let Some(stated) = &self.stated {
            elements.iter_mut().filter(|e| e.kind == Kind::Motif).for_each(|e| e.centre = stated.wrapped(e.centre));
        }
        spacing::measure(&mut elements, &shifts);
        if self.merge_distance.is_none() {
            elements = figures::gathered(elements, self.stated.as_ref());
        }
        self.stated.iter().for_each(|stated| settle(&mut elements, stated));
        let frame = frame.or(self.stated.clone()).unwrap_or_else(|| Frame::new(outline::round(&elements), false));
        Example { elements, frame }
    }
}

/// A loose patch of long flicks that lie apart, with each as a motif: the artist may have meant it to end.
fn as_whole_strokes(example: &Example) -> Option<Example> {
    let grain = example.grain();
    let strokes = example.elements.iter().filter(|element| element.shape.length > grain);
    let free = stats::mean(strokes.map(|stroke| f64::from(stroke.clearance > 0.0 && stroke.is_flick())));
    let is_ragged = stats::deviation(example.of_kind(Kind::Line).map(|line| line.shape.length.ln())) > RAGGED;
    let could_be = !example.frame.stated && is_ragged && free > MOSTLY_FREE;
    let motifs = example.elements.iter().map(|element| Element { kind: Kind::Motif, ..element.clone() });
    could_be.then(|| Example { elements: motifs.collect(), frame: example.frame.clone() })
}

/// Brings a tile's motifs inside the frame, or marks those that a frame has cut short.
fn settle(elements: &mut [Element], frame: &Frame) {
    let slack = frame.bounds.size().max_side() * 1e-3;
    let is_cut = |element: &Element| {
        let on_edge = |p: &&kurbo::Point| frame.region.depth(**p, 2.0 * slack).abs() < slack;
        let lines: Vec<_> =
            element.strokes().flat_map(|stroke| stroke.lines()).filter(|line| line.points.len() > 1).collect();
        let stays_in = lines.iter().flat_map(|line| &line.points).all(|&p| frame.region.reaches(p, slack));
        stays_in
            && lines.iter().any(|line| {
                if line.closed {
                    line.edges().any(|e| e.p0.distance(e.p1) > 4.0 * slack && [e.p0, e.p1].iter().all(|p| on_edge(&p)))
                } else {
                    [line.points[0], line.end()].iter().any(|p| on_edge(&p))
                }
            })
    };
    for element in elements.iter_mut().filter(|element| element.kind == Kind::Motif) {
        element.centre = frame.wrapped(element.centre);
        if !frame.seamless
            && frame.region.depth(element.centre, element.radius() + 2.0 * slack) < element.radius() + slack
            && is_cut(element)
        {
            element.kind = Kind::Fragment;
        }
    }
    if elements.iter().all(|element| element.kind == Kind::Fragment) {
        elements.iter_mut().for_each(|element| element.kind = Kind::Motif);
    }
}
