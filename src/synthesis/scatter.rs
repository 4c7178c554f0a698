//! Filling with whole elements, each put where its territory fits. Nothing of the arrangement is copied, so nothing repeats.

use super::packing::{Packing, stock::Stock};
use super::synthesizer::{Settings, Synthesizer};
use super::{Random, area::Area};
use crate::analysis::element::Kind;
use crate::drawing::mark::Mark;

/// The handicap for shuffling figures that were all drawn to fit their own neighbours.
const SHUFFLING: f64 = 1.2;

/// The same for each unit by which strokes turn together from place to place, beyond what chance gives.
const FLOW: (f64, f64) = (2.5, 0.12);

pub struct Scatter;

impl Scatter {
    /// `None` if the example has lines, which are no whole things.
    pub fn new(stock: &Stock) -> Option<Self> {
        (!stock.example.has(Kind::Line)).then_some(Self)
    }
}

impl Synthesizer for Scatter {
    fn draw(&self, stock: &Stock, area: &Area, _: &Settings, random: &mut Random) -> Option<Vec<Mark>> {
        let mut packing = Packing::new(stock, area);
        packing.fill(&[], random);
        Some(packing.into_marks())
    }

    fn handicap(&self, stock: &Stock) -> f64 {
        SHUFFLING * stock.interlocked() + FLOW.0 * (stock.flow() - FLOW.1).max(0.0)
    }

    fn draws_in_pieces(&self) -> bool {
        true
    }
}
