//! Choosing among the methods that fill an area.

use super::{Random, area::Area, neighborhood, patch, structure};
use crate::analysis::Example;
use crate::drawing::mark::Mark;

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Method {
    /// Whichever suits the example.
    Auto,
    /// Mark by mark, evenly spread.
    Neighborhood,
    /// In rows, with lines that run on.
    Structure,
    /// From patches of the example, joined unseen.
    Patch,
}

impl Method {
    /// As flags and recipes spell it.
    pub fn name(self) -> &'static str {
        match self {
            Self::Auto => "auto",
            Self::Neighborhood => "neighborhood",
            Self::Structure => "structure",
            Self::Patch => "patch",
        }
    }

    pub fn in_words(self) -> &'static str {
        match self {
            Self::Auto => "whichever way suits it",
            Self::Neighborhood => "mark by mark (neighborhood)",
            Self::Structure => "in rows and long lines (structure)",
            Self::Patch => "from patches (patch)",
        }
    }
}

pub struct Settings {
    pub method: Method,
    /// How many rings of neighbours the neighborhood method compares.
    pub rings: usize,
    /// Its `variation` holds for every method.
    pub structure: structure::Settings,
}

/// An example that areas can be filled from. What is measured of it is measured once.
pub struct Pattern<'e> {
    pub example: &'e Example,
    reading: patch::Reading<'e>,
}

impl<'e> Pattern<'e> {
    pub fn new(example: &'e Example) -> Self {
        Self { example, reading: patch::Reading::new(example) }
    }

    /// The method that suits the example, and what it sees there, in an artist's words.
    pub fn choose(&self) -> (Method, &'static str) {
        if let Some(seen) = (!self.reading.is_needed()).then(|| structure::suits(self.example)).flatten() {
            return (Method::Structure, seen);
        }
        self.reading.in_words().map_or((Method::Neighborhood, "only a few marks"), |seen| (Method::Patch, seen))
    }

    /// About how many path segments a method draws in an area the size of the example.
    pub fn segments(&self, method: Method) -> f64 {
        let own: usize = self.example.elements.iter().map(|element| element.figure.segments()).sum();
        (own as f64).max(if method == Method::Patch { self.reading.bent_segments() } else { 0.0 })
    }

    /// Whether motifs on a lattice all but cover the paper, as bricks and scales do.
    pub fn is_paving(&self) -> bool {
        self.reading.is_paving()
    }

    /// The method that draws, and its marks. `structure` hands over an example with no direction.
    pub fn fill(&self, area: &Area, settings: &Settings, random: &mut Random) -> (Method, Vec<Mark>) {
        let method = if settings.method == Method::Auto { self.choose().0 } else { settings.method };
        if method == Method::Structure
            && let Some(marks) = structure::fill(self.example, area, &settings.structure, random)
        {
            return (method, marks);
        }
        let variation = settings.structure.variation;
        if method == Method::Neighborhood || (method == Method::Structure && self.reading.in_words().is_none()) {
            let settings = neighborhood::Settings { rings: settings.rings, variation };
            return (Method::Neighborhood, neighborhood::fill(self.example, area, &settings, random));
        }
        (Method::Patch, self.reading.fill(area, variation, random))
    }
}
