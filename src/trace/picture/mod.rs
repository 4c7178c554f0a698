//! From a photo or a scan of marks on paper to the strokes that made them.
//!
//! The [`paper`] is found and divided out, its [`rules`] are erased, and what is left is searched for [`ridges`].
//! Those are traced as any filled outline is, and then [`weigh`]ed against the picture.

mod desk;
mod gaps;
mod inks;
mod paper;
mod photo;
pub mod raster;
mod ridges;
mod rules;
mod weigh;

use crate::drawing::{ink::Colour, stroke::Stroke};
use crate::geometry::{field::Field, hull::hull, region::Region, stats};
pub use paper::Paper;
pub use photo::Photo;
use ridges::Ridges;

/// The marks run on beyond the picture if their hull is this share of it.
const COVERED: f64 = 0.94;

/// What a picture shows, on the page.
pub struct Reading {
    pub strokes: Vec<Stroke>,
    /// The part of the picture that is paper.
    pub sheet: Region,
    /// Whether the marks cover all of that, as in a crop of a larger drawing.
    pub is_covered: bool,
    /// The colour of dark paper, without which pale marks would not show.
    pub ground: Option<Colour>,
}

/// The marks on a sheet. `faintest` overrides how faint a mark still counts, as a share of the darker ones.
pub fn read(mut paper: Paper, faintest: Option<f64>) -> Reading {
    let ruling = rules::erase(&mut paper);
    let ridges = Ridges::new(&paper);
    let faintest = faintest.unwrap_or_else(|| ridges.faintest());
    let strokes = match ridges.has_marks() {
        true => weigh::strokes(&paper, &ridges, &ruling, faintest),
        false => Vec::new(),
    };
    let Photo { view, space, .. } = paper.photo;
    let nodes = strokes.iter().flat_map(|stroke| stroke.path.iter().filter_map(|element| element.end_point()));
    let is_covered = hull(nodes.collect()).area() > COVERED * view.area();
    let strokes = strokes.iter().map(|stroke| stroke.transformed(space)).collect();
    Reading { strokes, sheet: view.transformed(space), is_covered, ground: paper.ground }
}

/// A scan in greys with its paper at 0 and its ink at 1. `cover` is its alpha. A cell is one unit, and the corner is at
/// the origin.
pub fn ink(darkness: &Field, cover: &Field) -> Field {
    /// What is fainter than this is never taken for full ink.
    const PALEST: f64 = 0.3;
    let mut ink = Paper::light(Photo::of_greys(darkness, cover), false).density;
    let some = || ink.values.iter().step_by(ink.values.len() / 200_000 + 1).map(|&value| f64::from(value));
    let darkest = stats::quantile(some(), 0.9995);
    let strength = stats::quantile(some().filter(|&value| value > 0.5 * darkest), 0.75).max(PALEST);
    ink.values.iter_mut().for_each(|value| *value = (*value / strength as f32).clamp(0.0, 1.0));
    ink
}
