//! Filling with whole elements, each put where its territory fits. Nothing of the arrangement is copied, so nothing repeats.

use super::packing::{Packing, stock::Stock};
use super::synthesizer::{Packer, Settings, Synthesizer};
use super::{Random, area::Area, form, form::Offer};
use crate::analysis::{element::Kind, rows};
use crate::drawing::mark::Mark;

/// The handicap for shuffling figures that were all drawn to fit their own neighbours.
const SHUFFLING: f64 = 1.2;

/// The same for each unit by which strokes turn together from place to place, beyond what chance gives.
const FLOW: f64 = 2.5;
const FLOW_BY_CHANCE: f64 = 0.12;

/// The same for strokes of every length, past the spread that one gesture has. The short ones were drawn into gaps.
const FITTED: f64 = 3.0;
const ONE_GESTURE: f64 = 0.35;

/// The same for losing rows, which the critic is too coarse to see.
const ROWS: f64 = 0.15;

pub struct Scatter;

impl Scatter {
    /// `None` if the example has lines, which are no whole things.
    pub fn new(stock: &Stock) -> Option<Self> {
        (!stock.example.has(Kind::Line)).then_some(Self)
    }
}

impl Synthesizer for Scatter {
    fn draw(&self, stock: &Stock, area: &Area, _: &Settings, random: &mut Random) -> Option<Vec<Mark>> {
        Some(form::marks(self.pack(stock, area, random)))
    }

    fn handicap(&self, stock: &Stock) -> f64 {
        SHUFFLING * stock.interlocked()
            + ROWS * rows::evidence(stock.example.elements.iter().map(|motif| motif.centre))
            + FLOW * (stock.flow() - FLOW_BY_CHANCE).max(0.0)
            + FITTED * (stock.fitted() - ONE_GESTURE).max(0.0)
    }

    fn packer(&self) -> Option<&dyn Packer> {
        Some(self)
    }
}

impl Packer for Scatter {
    fn pack(&self, stock: &Stock, area: &Area, random: &mut Random) -> Vec<Offer> {
        let mut packing = Packing::new(stock, area);
        packing.fill(&[], random);
        packing.into_offers()
    }
}
