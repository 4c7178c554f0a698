//! Every way of filling an area. A new one needs a [`Synthesizer`] and a line here, and is used only where it wins.

use super::packing::stock::Stock;
use super::patch::{Patches, collage, collage::Collage};
use super::scribbling::{self, roaming::Roaming, rows::ScribbledRows};
use super::synthesizer::{Settings, Synthesizer};
use super::tile::Tile;
use super::{Random, area::Area, courses::rows::Rows, lattice, lattice::Lattice, neighborhood};
use super::{height_field::HeightField, ruling::Ruling, scatter::Scatter, structure};
use crate::analysis::{Example, element::Kind};
use crate::drawing::mark::Mark;

/// The families of ways that an artist can ask for.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Method {
    /// Whichever draws the example best.
    Auto,
    Neighborhood,
    Structure,
    Patch,
    Scatter,
    Tile,
}

impl Method {
    /// As flags and recipes spell it.
    pub fn name(self) -> &'static str {
        match self {
            Self::Auto => "auto",
            Self::Neighborhood => "neighborhood",
            Self::Structure => "structure",
            Self::Patch => "patch",
            Self::Scatter => "scatter",
            Self::Tile => "tile",
        }
    }
}

/// The handicap of a way that continues its example exactly wherever it applies, and needs no verdict.
pub const EXACT: f64 = -1.0;

/// From the first reading and the share of its line ends that are joined: a further handicap, and another reading.
type Reads = fn(&Example, f64) -> Option<(f64, Example)>;

pub struct Way {
    pub method: Method,
    /// What it takes the example for, in an artist's words.
    pub sees: &'static str,
    /// Added to its score. Ways that keep order over a whole page get the benefit of the doubt, since a probe is
    /// too small to show what the others lose.
    pub handicap: f64,
    /// About how long it takes to place one element, in microseconds on two cores.
    pub search: f64,
    /// Whether it keeps the example's order over a whole page.
    pub keeps_order: bool,
    /// Whether it cuts and joins strokes that the example has whole, after which they cannot be moved one by one.
    pub cuts_strokes: bool,
    /// Makes a reading of its own, if it does not draw from the usual ones.
    pub reads: Option<Reads>,
    /// `None` if it could not apply.
    pub prepare: fn(&Stock) -> Option<Box<dyn Synthesizer>>,
}

impl Way {
    /// Every way is of `Auto`.
    pub fn is_of(&self, method: Method) -> bool {
        method == Method::Auto || self.method == method
    }

    const fn in_order(self) -> Self {
        Self { keeps_order: true, ..self }
    }

    const fn reading(self, reads: Reads) -> Self {
        Self { reads: Some(reads), ..self }
    }

    const fn cutting(self) -> Self {
        Self { cuts_strokes: true, ..self }
    }
}

fn boxed(synthesizer: Option<impl Synthesizer + 'static>) -> Option<Box<dyn Synthesizer>> {
    Some(Box::new(synthesizer?))
}

const fn way(
    method: Method,
    sees: &'static str,
    (handicap, search): (f64, f64),
    prepare: fn(&Stock) -> Option<Box<dyn Synthesizer>>,
) -> Way {
    Way { method, sees, handicap, search, keeps_order: false, cuts_strokes: false, reads: None, prepare }
}

pub static WAYS: [Way; 17] = [
    way(Method::Patch, "an irregular pattern", (0.72, 200.0), |stock| boxed(Some(Patches::new(stock)))),
    way(Method::Patch, "a pattern in layers", (0.4, 260.0), |stock| boxed(Patches::layered(stock))),
    way(Method::Patch, "a dense texture", (0.0, 100.0), |stock| boxed(Collage::new(stock)))
        .reading(collage::reading::read)
        .cutting(),
    way(Method::Patch, "a scribble that runs on", (0.0, 5.0), |stock| boxed(ScribbledRows::find(&stock.example)))
        .reading(scribbling::reading)
        .cutting(),
    way(Method::Patch, "a scribble that roams", (0.1, 10.0), |stock| boxed(Roaming::find(&stock.example)))
        .reading(scribbling::reading)
        .cutting(),
    way(Method::Patch, "contour lines", (0.1, 300.0), |stock| boxed(HeightField::find(&stock.example))).in_order(),
    way(Method::Structure, "a wall", (0.0, 80.0), |stock| {
        boxed(structure::is_wall(&stock.example).then_some(Structure))
    }),
    way(Method::Structure, "lines and rows that run on", (0.4, 80.0), |_| boxed(Some(Structure))),
    way(Method::Scatter, "loose marks", (0.3, 110.0), |stock| boxed(Scatter::new(stock))),
    way(Method::Patch, "marks in a regular arrangement", (0.0, 40.0), |stock| boxed(Lattice::find(&stock.example)))
        .in_order(),
    way(Method::Patch, "strokes in a regular arrangement", (0.1, 40.0), |stock| boxed(Lattice::find(&stock.example)))
        .reading(lattice::reading)
        .in_order(),
    way(Method::Patch, "marks in rows", (0.25, 40.0), |stock| boxed(Rows::find(&stock.example))).in_order(),
    way(Method::Tile, "ruled lines", (EXACT, 0.0), |stock| boxed(Ruling::find(&stock.example))).in_order(),
    way(Method::Tile, "a regular tile", (0.1, 5.0), |stock| boxed(Tile::new(stock, 0.0))).in_order(),
    way(Method::Tile, "a tile of fine detail", (0.45, 20.0), |stock| boxed(Tile::new(stock, 0.05))).in_order(),
    way(Method::Tile, "an irregular tile", (0.6, 20.0), |stock| boxed(Tile::new(stock, 0.11))).in_order(),
    way(Method::Neighborhood, "evenly spread marks", (1.0, 70.0), |_| boxed(Some(Neighborhood))),
];

/// The structure method's further handicap on an example with no lines, in which it finds rows by chance.
const ONLY_ROWS: f64 = 0.7;

/// The same if its lines all turn corners.
const CROOKED: f64 = 1.5;
/// The neighborhood method's on one of lines, which it stamps whole and never joins.
const STAMPING: f64 = 2.0;

/// The grains of line that take as long as one motif, when they are laid in long stretches.
const IN_STRETCHES: f64 = 40.0;

/// Olivier, Memari and Cani 2022.
struct Structure;

impl Synthesizer for Structure {
    fn draw(&self, stock: &Stock, area: &Area, settings: &Settings, random: &mut Random) -> Option<Vec<Mark>> {
        structure::fill(&stock.example, area, &settings.structure, random)
    }

    fn handicap(&self, stock: &Stock) -> f64 {
        if stock.example.has(Kind::Line) { CROOKED * structure::crookedness(&stock.example).sqrt() } else { ONLY_ROWS }
    }

    fn varies(&self, _: &Stock) -> bool {
        true
    }

    fn grains_to_a_motif(&self) -> f64 {
        IN_STRETCHES
    }
}

/// Barla, Breslav, Thollot, Sillion and Markosian 2006.
struct Neighborhood;

impl Synthesizer for Neighborhood {
    fn draw(&self, stock: &Stock, area: &Area, settings: &Settings, random: &mut Random) -> Option<Vec<Mark>> {
        let settings = neighborhood::Settings { rings: settings.rings, fit: settings.fit };
        (stock.example.has(Kind::Motif) || stock.example.has(Kind::Line))
            .then(|| neighborhood::fill(stock, area, &settings, random))
    }

    fn handicap(&self, stock: &Stock) -> f64 {
        if stock.example.is_mostly_lines() { STAMPING } else { 0.0 }
    }
}
