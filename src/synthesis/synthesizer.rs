//! What every way of filling an area is to the rest of the program.

use super::{Random, area::Area, form::Offer, neighborhood::likeness::Fit, packing::stock::Stock, structure};
use crate::drawing::mark::Mark;

/// The grains of line that take as long as one motif, if they are cut and mended.
const CUT_AND_MENDED: f64 = 6.0;

/// What an artist may set about how a pattern is continued.
#[derive(Debug, Clone)]
pub struct Settings {
    /// How many rings of neighbours the neighborhood method compares.
    pub rings: usize,
    /// What it compares of them.
    pub fit: Fit,
    /// Its `variation` holds for every method.
    pub structure: structure::Settings,
}

impl Default for Settings {
    fn default() -> Self {
        Self { rings: 1, fit: Fit::Contour, structure: structure::Settings::default() }
    }
}

/// A way that draws no order over long distances, and heeds an area's `room`, so that pieces of it can be joined.
pub trait Packer: Sync {
    /// The motifs that cover an area.
    fn pack(&self, stock: &Stock, area: &Area, random: &mut Random) -> Vec<Offer>;
}

/// One way of drawing more of one example, with whatever it has measured of that.
pub trait Synthesizer: Send + Sync {
    /// Marks that cover an area; `None` if it cannot draw this one. They may run past its edge.
    fn draw(&self, stock: &Stock, area: &Area, settings: &Settings, random: &mut Random) -> Option<Vec<Mark>>;

    /// The same as a [`Packer`], if it is one.
    fn packer(&self) -> Option<&dyn Packer> {
        None
    }

    /// Added to its score, for harm that it does to this example and that is too fine for the critic to see.
    fn handicap(&self, _stock: &Stock) -> f64 {
        0.0
    }

    /// The distance between neighbouring lines or marks.
    fn pitch(&self, stock: &Stock) -> f64 {
        stock.example.pitch()
    }

    /// Whether the variation makes any difference.
    fn varies(&self, stock: &Stock) -> bool {
        stock.varies()
    }

    /// About how long it takes for an area the size of the example, on two cores, beside the search for its elements.
    fn seconds(&self, _stock: &Stock) -> f64 {
        0.0
    }

    /// The grains of line that take it as long as one motif.
    fn grains_to_a_motif(&self) -> f64 {
        CUT_AND_MENDED
    }

    /// About how many path segments it draws in an area the size of the example.
    fn segments(&self, stock: &Stock) -> f64 {
        stock.example.elements.iter().map(|element| element.figure.segments() as f64).sum()
    }
}
