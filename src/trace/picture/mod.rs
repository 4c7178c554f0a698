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
use crate::geometry::{hull::hull, region::Region};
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
