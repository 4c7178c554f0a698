//! An example as spots of ink and of paper, whether it was drawn or scanned.

use super::dot::is_white;
use crate::analysis::{Example, Sketch, element::Kind};
use crate::drawing::{stroke::Figure, stroke::Stroke};
use crate::geometry::stats;
use kurbo::{Affine, Point, Rect};
use std::collections::BTreeSet;
use std::sync::Arc;

/// A stroke this many times as long as the usual one is an outline. A guess.
const OUTLINE: f64 = 6.0;

/// One touch of the pen.
#[derive(Debug, Clone)]
pub struct Stipple {
    pub centre: Point,
    pub area: f64,
    /// With its centre at the origin. `None` for one that has run into others.
    pub figure: Option<Arc<Figure>>,
    /// Whether an outline or lettering lies so near that its spacing says nothing.
    pub disturbed: bool,
}

#[derive(Debug, Clone, Default)]
pub struct Sample {
    pub black: Vec<Stipple>,
    /// White marks on black.
    pub white: Vec<Stipple>,
    /// Where outlines and lettering were left out.
    pub left_out: Vec<Rect>,
    /// Whether it is a finished drawing, whose dots crowd along its forms, rather than patches of even tone.
    pub is_scan: bool,
}

impl Sample {
    /// Two scans as one example.
    pub fn joined(mut self, other: Self) -> Self {
        self.black.extend(other.black);
        self.white.extend(other.white);
        self.left_out.extend(other.left_out);
        self
    }

    /// The spots of a drawn example.
    pub fn of_sketch(sketch: &Sketch) -> Self {
        let length = |stroke: &Stroke| stroke.bounds().size().max_side();
        let longest = OUTLINE * stats::median(sketch.strokes.iter().map(length));
        let (strokes, outlines): (Vec<Stroke>, Vec<Stroke>) =
            sketch.strokes.iter().cloned().partition(|stroke| length(stroke) <= longest);
        let is_paper = |stroke: &Stroke| is_white(stroke.ink.colour());
        let (white, black): (Vec<Stroke>, Vec<Stroke>) = strokes.into_iter().partition(is_paper);
        // White dots alone are the artist's ink, for dark paper.
        let (black, white) = if black.is_empty() { (white, black) } else { (black, white) };
        let left_out = outlines.iter().map(Stroke::bounds).collect();
        Self { black: spots(black), white: spots(white), left_out, is_scan: false }
    }
}

/// Plain dots count one by one even where they overlap. Anything else is first gathered into elements.
fn spots(strokes: Vec<Stroke>) -> Vec<Stipple> {
    let areas: Vec<f64> = strokes.iter().map(Stroke::ink_area).collect();
    let is_blot = |&(stroke, &area): &(&Stroke, &f64)| area > 0.35 * stroke.bounds().size().max_side().powi(2);
    let blots = strokes.iter().zip(&areas).filter(is_blot).count();
    let groups: BTreeSet<u32> = strokes.iter().filter_map(|stroke| stroke.groups.last().copied()).collect();
    let in_small_groups = groups.len() >= 4 && 12 * groups.len() > strokes.len();
    let spot = |centre, area, figure| Stipple { centre, area, figure: Some(figure), disturbed: false };
    if 2 * blots < strokes.len() || in_small_groups {
        let example = Example::new(&Sketch { strokes: strokes.clone(), ..Sketch::default() }, None);
        let motifs: Vec<Stipple> = example
            .of_kind(Kind::Motif)
            .map(|motif| spot(motif.centre, motif.ink_area, motif.figure.clone()))
            .collect();
        if !motifs.is_empty() {
            return motifs;
        }
    }
    let alone = |(stroke, area): (&Stroke, f64)| {
        let centre = stroke.bounds().center();
        spot(centre, area, Figure::new(vec![stroke.transformed(Affine::translate(-centre.to_vec2()))]))
    };
    strokes.iter().zip(areas).map(alone).collect()
}
