//! What the artist drew: strokes, the elements that they make, their frame and their spacing.

mod cluster;
mod contact;
pub mod element;
pub mod frame;
pub mod join;
mod loose;
mod merge;
pub mod spacing;
mod tile;
mod weld;

use crate::drawing::stroke::Stroke;
use crate::geometry::{grid::Grid, region::Region, stats, union_of};
use element::{Element, Kind};
use frame::Frame;
use kurbo::{Affine, Rect};

/// An example as it was drawn, before anything is understood of it.
#[derive(Debug, Clone, Default)]
pub struct Sketch {
    /// Visible strokes, bottom first, with compound paths in pieces.
    pub strokes: Vec<Stroke>,
    /// The frame, if the artist gave one.
    pub frame: Option<Region>,
    /// A painted rectangle behind everything.
    pub backdrop: Option<Stroke>,
}

impl Sketch {
    /// Sorts paths into strokes and a frame. `page` is an example file's, which is the frame if the ink reaches it.
    pub fn new(paths: &[Stroke], clip: Option<Region>, page: Option<Rect>) -> Self {
        let mut strokes: Vec<Stroke> = paths.iter().flat_map(Stroke::pieces).map(Stroke::without_empty_fill).collect();
        let (rectangle, backdrop) = frame::take_rectangle(&mut strokes).unzip();
        strokes.retain(|stroke| stroke.ink.is_visible() && stroke.bounds().area() > 0.0);
        let ink = union_of(strokes.iter().map(Stroke::bounds));
        let reached = |page: &Rect| {
            let slack = page.size().max_side() * (0.5 / (strokes.len() as f64).sqrt()).min(0.06);
            let margins = [ink.x0 - page.x0, ink.y0 - page.y0, page.x1 - ink.x1, page.y1 - ink.y1];
            margins.iter().filter(|&&margin| margin <= 0.0).count() > 1 || margins.iter().all(|&margin| margin < slack)
        };
        let frame = clip.or(rectangle).or(page.filter(reached).map(Region::of_rect)).filter(|frame| frame.area() > 0.0);
        if let Some(frame) = &frame {
            strokes = in_view(strokes, frame.bounds());
        }
        Self { strokes, frame, backdrop: backdrop.flatten() }
    }

    /// Round the ink.
    pub fn bounds(&self) -> Rect {
        union_of(self.strokes.iter().map(Stroke::bounds))
    }

    /// The sketch grown about its own centre, pens included.
    pub fn scaled(mut self, factor: f64) -> Self {
        if factor != 1.0 {
            let transform = Affine::scale_about(factor, self.bounds().center());
            self.strokes.iter_mut().for_each(|stroke| *stroke = stroke.transformed(transform));
            self.frame = self.frame.map(|frame| frame.transformed(transform));
        }
        self
    }
}

/// The strokes that reach into a frame, and the rest of the figures that they belong to.
fn in_view(strokes: Vec<Stroke>, frame: Rect) -> Vec<Stroke> {
    let bounds = cluster::group_bounds(&strokes, frame);
    let is_small = |rect: &Rect| rect.size().max_side() < 0.25 * frame.size().max_side();
    let shapes = strokes.iter().zip(&bounds).filter(|(stroke, rect)| {
        stroke.is_filled() && is_small(rect) && rect.overlaps(frame) && !frame.contains_rect(**rect)
    });
    let crossing: Vec<Rect> = shapes.map(|(_, &rect)| rect).collect();
    let grid = Grid::of_rects(&crossing);
    let shows =
        |rect: &Rect| rect.overlaps(frame) || (is_small(rect) && grid.near(*rect).any(|k| crossing[k].overlaps(*rect)));
    strokes.into_iter().zip(&bounds).filter(|(_, rect)| shows(rect)).map(|(stroke, _)| stroke).collect()
}

/// An example of an area.
#[derive(Debug, Clone)]
pub struct Example {
    /// In stacking order, bottom first. A seamless tile has each once, with motifs' centres inside the frame.
    pub elements: Vec<Element>,
    pub frame: Frame,
}

impl Example {
    /// Understands a sketch that has strokes. `merge_distance` overrides how near strokes must be to count as one.
    pub fn new(sketch: &Sketch, merge_distance: Option<f64>) -> Self {
        let mut stated = sketch.frame.clone().map(|region| Frame::new(region, true));
        let mut strokes = sketch.strokes.clone();
        if let Some(frame) =
            stated.as_mut().filter(|frame| frame.is_rectangle() && tile::is_seamless(&strokes, frame.bounds))
        {
            frame.seamless = true;
            strokes = tile::without_twins(strokes, frame.bounds);
        } else {
            strokes = weld::welded(strokes);
        }
        let mut elements = cluster::elements(&join::join_lines(strokes), stated.as_ref(), merge_distance);
        if let Some(frame) = &stated {
            settle(&mut elements, frame);
        }
        spacing::measure(&mut elements, &stated.as_ref().map_or(vec![kurbo::Vec2::ZERO], Frame::shifts));
        Self { frame: stated.unwrap_or_else(|| Frame::estimated(&elements)), elements }
    }

    /// An example of other elements in the same frame.
    pub fn with_elements(&self, mut elements: Vec<Element>) -> Self {
        spacing::measure(&mut elements, &self.frame.shifts());
        Self { elements, frame: self.frame.clone() }
    }

    /// Whether motifs that overlap are stacked as in a landscape, with the lower one in front.
    pub fn is_stacked_by_depth(&self) -> bool {
        let motifs: Vec<&Element> = self
            .of_kind(Kind::Motif)
            .filter(|motif| motif.clearance <= 0.0 && motif.figure.strokes.iter().any(Stroke::is_filled))
            .take(300)
            .collect();
        let pairs = motifs
            .iter()
            .enumerate()
            .flat_map(|(k, above)| motifs[..k].iter().map(move |below| (below.bounds(), above.bounds())));
        let in_front: Vec<f64> = pairs
            .filter(|(below, above)| below.overlaps(*above))
            .map(|(below, above)| f64::from(above.y1 > below.y1))
            .collect();
        in_front.len() > 1 && stats::mean(in_front) > 0.75
    }

    /// The usual distance from one piece of ink to the next: the spacing of dots, or of lines.
    pub fn grain(&self) -> f64 {
        // Each element takes a strip as long as its skeleton, and a square for its ends.
        let skeleton = |element: &Element| {
            element
                .figure
                .strokes
                .iter()
                .map(|s| {
                    s.lines().iter().map(|line| line.length()).sum::<f64>() * if s.is_filled() { 0.25 } else { 1.0 }
                })
                .sum::<f64>()
        };
        let (length, count) =
            (self.elements.iter().map(skeleton).sum::<f64>(), self.of_kind(Kind::Motif).count().max(1) as f64);
        ((length * length + 4.0 * count * self.frame.area()).sqrt() - length) / (2.0 * count)
    }

    pub fn of_kind(&self, kind: Kind) -> impl Iterator<Item = &Element> + Clone {
        self.elements.iter().filter(move |element| element.kind == kind)
    }

    pub fn has(&self, kind: Kind) -> bool {
        self.of_kind(kind).next().is_some()
    }

    /// The area that the elements of one kind cover with ink.
    pub fn ink_area(&self, kind: Kind) -> f64 {
        self.of_kind(kind).map(|element| element.ink_area).sum()
    }

    pub fn is_mostly_lines(&self) -> bool {
        self.ink_area(Kind::Line) > self.ink_area(Kind::Motif)
    }

    /// The strokes of its lines, each with its element's number.
    pub fn line_strokes(&self) -> impl Iterator<Item = (usize, Stroke)> {
        let lines = self.elements.iter().enumerate().filter(|(_, element)| element.kind == Kind::Line);
        lines.flat_map(|(k, element)| element.strokes().map(move |stroke| (k, stroke)))
    }

    /// Motifs per square px. A fragment counts as half of one.
    pub fn density(&self) -> f64 {
        let inside = self.of_kind(Kind::Motif).filter(|e| !self.frame.stated || self.frame.region.contains(e.centre));
        (inside.count() as f64 + 0.5 * self.of_kind(Kind::Fragment).count() as f64) / self.frame.area()
    }

    /// The side of the square that each element has to itself.
    pub fn spacing(&self) -> f64 {
        (self.frame.area() / self.elements.len() as f64).sqrt()
    }

    /// The example with `factor` times the elements to an area. Motifs and pens keep their size.
    pub fn with_density(mut self, factor: f64) -> Self {
        if factor == 1.0 {
            return self;
        }
        // Twice the lines lie half as far apart; twice the dots need less than that.
        let power = if self.is_mostly_lines() { -1.0 } else { -0.5 };
        let spread = Affine::scale_about(factor.powf(power), self.frame.bounds.center());
        for element in &mut self.elements {
            if element.kind == Kind::Line {
                let strokes: Vec<Stroke> =
                    element.strokes().map(|stroke| stroke.with_path(spread * &stroke.path)).collect();
                *element = Element::new(&strokes, Kind::Line);
            } else {
                element.centre = spread * element.centre;
            }
        }
        self.frame = self.frame.transformed(spread);
        spacing::measure(&mut self.elements, &self.frame.shifts());
        self
    }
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

#[cfg(test)]
mod tests;
