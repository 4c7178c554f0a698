//! The shapes that each bead may take. Marks share them, which keeps a long path cheap.

use super::reading::Row;
use crate::analysis::element::Element;
use crate::drawing::stroke::Figure;
use crate::geometry::{body::Body, stats, union_of};
use kurbo::{Point, Rect};
use std::sync::Arc;

/// Levels across the row at which a mark's outline is measured.
const LEVELS: usize = 32;
/// About how many forms are made in all, and the most for one bead.
const BUDGET: usize = 320;
const MOST_EACH: usize = 32;

#[derive(Debug, Clone)]
pub struct Form {
    /// In the bead's space.
    pub figure: Arc<Figure>,
    pub body: Body,
    /// A factor on the gap before it.
    pub stretch: f64,
    /// Whether it is a body, which is moved out of a corner, and not a line, which is shortened.
    pub is_stout: bool,
    /// Its highest and lowest points.
    pub tips: [Point; 2],
    /// Where its ink starts and ends along the row, level by level.
    outline: [(f32, f32); LEVELS],
}

impl Form {
    fn new(element: &Element, stretch: f64, band: Rect) -> Self {
        let height = band.height() / LEVELS as f64;
        let level = |y: f64| (((y - band.y0) / height) as usize).min(LEVELS - 1);
        let mut outline = [(f32::INFINITY, f32::NEG_INFINITY); LEVELS];
        let mut tips = [Point::new(0.0, f64::INFINITY), Point::new(0.0, f64::NEG_INFINITY)];
        for capsule in &element.body.capsules {
            let line = capsule.line + element.centre.to_vec2();
            let steps = 2 * level(line.p0.y).abs_diff(level(line.p1.y)) + 1;
            for point in (0..=steps).map(|k| line.p0.lerp(line.p1, k as f64 / steps as f64)) {
                for span in &mut outline[level(point.y - capsule.radius)..=level(point.y + capsule.radius)] {
                    *span =
                        (span.0.min((point.x - capsule.radius) as f32), span.1.max((point.x + capsule.radius) as f32));
                }
                tips = [
                    if point.y < tips[0].y { point } else { tips[0] },
                    if point.y > tips[1].y { point } else { tips[1] },
                ];
            }
        }
        let figure = Figure::new(element.strokes().collect());
        Self {
            figure,
            body: element.body.transformed(element.place()),
            stretch,
            is_stout: is_stout(element),
            tips,
            outline,
        }
    }

    /// The gap after `before` at which the two would touch; minus infinity if they never would.
    pub fn touching(&self, before: &Form) -> f64 {
        self.outline
            .iter()
            .zip(&before.outline)
            .map(|(own, other)| other.1 - own.0)
            .fold(f32::NEG_INFINITY, f32::max)
            .into()
    }
}

pub fn is_stout(element: &Element) -> bool {
    element.shape.elongation() < 0.55
}

pub struct Forms {
    /// For each bead; never empty.
    pub of_bead: Vec<Vec<Form>>,
    /// For each bead, the least paper to leave before it. Below zero where the artist let marks overlap.
    clearances: Vec<f64>,
    /// The share of its gap that a usual mark needs so as not to touch the one before.
    pub tightness: f64,
    /// The paper to keep between marks in a corner; `None` if the artist lets neighbours touch.
    pub least_paper: Option<f64>,
}

impl Forms {
    /// `vary` gives a new element for a bead, and a factor on its gap. It is not called unless `varied` is set.
    pub fn new(row: &Row, varied: bool, mut vary: impl FnMut(usize) -> (Element, f64)) -> Self {
        let beads = &row.beads;
        let band = union_of(beads.iter().map(|bead| bead.element.bounds()));
        let drawn: Vec<Form> = beads.iter().map(|bead| Form::new(&bead.element, 1.0, band)).collect();
        let paper = |k: usize| beads[k].gap - drawn[k].touching(&drawn[k.saturating_sub(1)]).max(0.0);
        let [narrow, usual] = [0.25, 0.5].map(|q| stats::quantile((0..beads.len()).map(paper), q));
        let clearances = (0..beads.len()).map(|k| paper(k).min(narrow)).map(|paper| paper.min(0.7 * paper)).collect();
        let touches = |k: &usize| {
            drawn[k - 1].body.gap(&drawn[*k].body, kurbo::Vec2::new(beads[*k].gap, 0.0), 1e-3 * row.pitch).is_some()
        };
        let is_apart = 8 * (1..beads.len()).filter(touches).count() < beads.len();
        let least_paper = is_apart.then(|| (0.15 * narrow).clamp(1e-3 * row.pitch, 0.05 * row.pitch));
        let each = (BUDGET / beads.len()).clamp(2, MOST_EACH);
        let mut varied_form = |k: usize| {
            let (element, stretch) = vary(k);
            Form::new(&element, stretch, band)
        };
        let of_bead = match varied {
            true => (0..beads.len()).map(|k| (0..each).map(|_| varied_form(k)).collect()).collect(),
            false => drawn.into_iter().map(|form| vec![form]).collect(),
        };
        Self { of_bead, clearances, least_paper, tightness: 1.0 - usual / row.pitch }
    }

    /// The gap wanted between two forms, widened if they would come closer than the artist let them.
    pub fn gap(&self, before: &Form, (bead, form): (usize, &Form), wanted: f64) -> f64 {
        (wanted * form.stretch).max(form.touching(before) + self.clearances[bead])
    }
}
