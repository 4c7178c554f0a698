//! Which strokes can share one path without changing the picture.

use crate::drawing::mark::Mark;
use crate::drawing::{ink::Ink, stroke::Stroke};
use crate::geometry::grid::Grid;
use kurbo::{Affine, Rect, Shape};
use rayon::prelude::*;
use std::collections::{BTreeMap, HashMap};
use std::sync::Arc;

/// Path segments in one batch. Longer paths are slow to edit, and XML parsers cap an attribute's length.
const MOST_SEGMENTS: usize = 20_000;

pub struct Batch<'m> {
    /// `None` for strokes that each need a transform of their own.
    pub style: Option<Arc<str>>,
    pub strokes: Vec<(&'m Stroke, Affine)>,
}

/// Whether two overlapping strokes of this ink look the same in one path as in two.
fn overlaps_unseen(ink: &Ink) -> bool {
    let opaque = ink.opacity * ink.group_opacity == 1.0 && ink.paints().all(|paint| paint.opacity == 1.0);
    opaque && (ink.fill.is_none() || (ink.pen.is_none() && !ink.even_odd))
}

/// Whether a fill must be reversed so that it does not cancel others where they overlap.
pub fn winds_backwards(stroke: &Stroke, place: Affine) -> bool {
    stroke.is_filled() && stroke.ink.pen.is_none() && stroke.path.area() * place.determinant() < 0.0
}

/// Batches in stacking order. A stroke goes a level above whatever it overlaps and cannot merge with.
pub fn batches<'m>(marks: &'m [Mark], mut style_of: impl FnMut(&Stroke, Affine) -> Arc<str>) -> Vec<Batch<'m>> {
    let strokes: Vec<(&Stroke, Affine)> =
        marks.iter().flat_map(|mark| mark.figure.strokes.iter().map(|stroke| (stroke, mark.place))).collect();
    let mut styles: Vec<Option<Arc<str>>> = Vec::new();
    let mut numbers: HashMap<Option<Arc<str>>, usize> = HashMap::new();
    let mut number = |style: Option<Arc<str>>| match styles.last() {
        Some(last) if *last == style => styles.len() - 1,
        _ => *numbers.entry(style.clone()).or_insert_with(|| {
            styles.push(style);
            styles.len() - 1
        }),
    };
    let kinds: Vec<usize> = strokes
        .iter()
        .map(|&(stroke, place)| number(is_plain(stroke, place).then(|| style_of(stroke, place))))
        .collect();

    let mut levels = vec![0; strokes.len()];
    let look = |k: usize| {
        Some(&strokes[k].0.ink).filter(|ink| overlaps_unseen(ink) && !ink.is_anchored()).map(|ink| ink.colour())
    };
    let looks: Vec<_> = (0..strokes.len()).map(look).collect();
    if looks.iter().any(|other| other.is_none() || *other != looks[0]) {
        let bounds = |&(stroke, place): &(&Stroke, Affine)| place.transform_rect_bbox(stroke.bounds());
        let rects: Vec<Rect> = strokes.par_iter().with_min_len(1024).map(bounds).collect();
        let grid = Grid::of_rects(&rects);
        for k in 0..strokes.len() {
            let below = grid.near(rects[k]).filter(|&j| j < k && rects[j].overlaps(rects[k]));
            levels[k] =
                below.map(|j| levels[j] + usize::from(looks[k].is_none() || looks[k] != looks[j])).max().unwrap_or(0);
        }
    }

    let mut sorted: BTreeMap<(usize, usize), Vec<(&Stroke, Affine)>> = BTreeMap::new();
    strokes.iter().enumerate().for_each(|(k, &stroke)| sorted.entry((levels[k], kinds[k])).or_default().push(stroke));
    let mut batches: Vec<Batch> = Vec::new();
    for ((_, kind), strokes) in sorted {
        let mut segments = 0;
        let fits = |_: &(&Stroke, Affine), next: &(&Stroke, Affine)| {
            segments = if segments < MOST_SEGMENTS { segments + next.0.path.elements().len() } else { 0 };
            segments > 0
        };
        batches
            .extend(strokes.chunk_by(fits).map(|part| Batch { style: styles[kind].clone(), strokes: part.to_vec() }));
    }
    batches
}

/// Whether a stroke can be written in page space with no transform, and look the same.
pub fn is_plain(stroke: &Stroke, place: Affine) -> bool {
    let [a, b, c, d, ..] = (place * stroke.space).as_coeffs();
    let uneven = ((a * a + b * b) - (c * c + d * d)).abs() + 2.0 * (a * c + b * d).abs()
        > 0.02 * (a * a + b * b + c * c + d * d);
    !(stroke.ink.is_anchored() || uneven && stroke.ink.pen.as_ref().is_some_and(|pen| !pen.hairline))
}
