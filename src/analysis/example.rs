//! An example once it is understood: elements in a frame.

use super::element::{Element, Kind};
use super::{frame::Frame, spacing};
use crate::drawing::stroke::Stroke;
use crate::geometry::{modes::axis_clusters, scale_of, stats};
use kurbo::Affine;

/// Lines run one way if they lie within this many radians of it.
const ONE_WAY: f64 = 0.3;

/// Strokes are alike if the logarithms of their lengths deviate by less than this.
const ALIKE: f64 = 0.25;

/// An example of an area.
#[derive(Debug, Clone)]
pub struct Example {
    /// In stacking order, bottom first. A seamless tile has each once, with motifs' centres inside the frame.
    pub elements: Vec<Element>,
    pub frame: Frame,
}

impl Example {
    /// The example moved, turned or scaled, pens included.
    pub fn transformed(&self, transform: Affine) -> Self {
        let scale = scale_of(transform);
        let moved = |element: &Element| {
            let strokes: Vec<Stroke> = element.strokes().map(|stroke| stroke.transformed(transform)).collect();
            let (clearance, nearest) = (scale * element.clearance, scale * element.nearest);
            Element { clearance, nearest, ..Element::new(&strokes, element.kind) }
        };
        Self { elements: self.elements.iter().map(moved).collect(), frame: self.frame.transformed(transform) }
    }

    /// The example with each stroke as a motif, if its strokes are all alike and touch in clumps of any number, as
    /// loose scales do by chance. The figures of a pattern have about as many strokes each.
    pub fn stroke_by_stroke(&self) -> Option<Self> {
        let counts = || self.elements.iter().map(|element| element.figure.strokes.len() as f64);
        let is_plain = !self.frame.seamless && self.elements.iter().all(|element| element.kind == Kind::Motif);
        if !is_plain || stats::quantile(counts(), 1.0) < 2.0 * stats::quantile(counts(), 0.0) {
            return None;
        }
        let strokes = self.elements.iter().flat_map(Element::strokes);
        let mut elements: Vec<Element> = strokes.map(|stroke| Element::new(&[stroke], Kind::Motif)).collect();
        (stats::deviation(elements.iter().map(|element| element.skeleton.ln())) < ALIKE).then(|| {
            spacing::measure(&mut elements, &self.frame.shifts());
            Self { elements, frame: self.frame.clone() }
        })
    }

    /// Whether motifs that overlap are stacked as in a landscape, with the one that is lower on the page in front.
    pub fn is_stacked_by_depth(&self, to_page: Affine) -> bool {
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
            .map(|(below, above)| {
                f64::from(to_page.transform_rect_bbox(above).y1 > to_page.transform_rect_bbox(below).y1)
            })
            .collect();
        in_front.len() > 1 && stats::mean(in_front) > 0.75
    }

    /// The usual distance from one piece of ink to the next: the spacing of dots, or of lines.
    pub fn grain(&self) -> f64 {
        grain(self.elements.iter(), self.frame.area())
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

    /// The distance from a line to the next that runs its way, or from a mark to its nearest neighbour.
    pub fn pitch(&self) -> f64 {
        if self.is_mostly_lines() {
            let lines: Vec<&Element> = self.of_kind(Kind::Line).collect();
            let families = axis_clusters(&lines.iter().map(|line| line.shape.angle).collect::<Vec<_>>(), ONE_WAY);
            let main: f64 = families[0].iter().map(|&k| lines[k].shape.length).sum();
            // The cells of a net with no direction are as wide as those of a grid with as much line.
            return self.frame.area() / main.max(lines.iter().map(|line| line.skeleton).sum::<f64>() / 2.0);
        }
        // The centres of strokes that lie side by side may be far apart along them.
        let apart = |motif: &Element| {
            if motif.clearance > 0.0 { motif.nearest.min(motif.clearance + motif.shape.width) } else { motif.nearest }
        };
        Some(stats::median(self.of_kind(Kind::Motif).map(apart)))
            .filter(|pitch| pitch.is_normal())
            .unwrap_or_else(|| self.spacing())
    }

    /// The factor on distances that gives `density` times the elements to an area.
    pub fn spread_for(&self, density: f64) -> f64 {
        // Twice the lines lie half as far apart; twice the dots need less than that.
        density.powf(if self.is_mostly_lines() { -1.0 } else { -0.5 })
    }

    /// The example with `factor` times the elements to an area. Motifs and pens keep their size.
    pub fn with_density(mut self, factor: f64) -> Self {
        if factor == 1.0 {
            return self;
        }
        let spread = Affine::scale_about(self.spread_for(factor), self.frame.bounds.center());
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

/// The usual distance from one piece of ink to the next, among elements that share an area.
pub fn grain<'e>(elements: impl Iterator<Item = &'e Element> + Clone, area: f64) -> f64 {
    // Each element takes a strip as long as its skeleton, and a square for its ends.
    let length: f64 = elements.clone().map(|element| element.skeleton).sum();
    let count = elements.filter(|element| element.kind == Kind::Motif).count().max(1) as f64;
    ((length * length + 4.0 * count * area).sqrt() - length) / (2.0 * count)
}
