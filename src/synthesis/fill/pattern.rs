//! The way that was chosen, made ready to draw with the artist's settings.

use super::{Choice, Plan};
use crate::analysis::{Example, element::Element, element::Kind};
use crate::drawing::mark::Mark;
use crate::geometry::stats;
use crate::synthesis::methods::{WAYS, Way};
use crate::synthesis::synthesizer::{Packer, Settings};
use crate::synthesis::{Random, area::Area, packing::stock::Stock, pieces};
use std::sync::Arc;

/// The widest joint of a paving, as a share of a stone's width, and the least elongation of a slit.
const JOINT: f64 = 0.28;
const SLIT: f64 = 0.85;
/// Strokes that are this many times as long as they lie apart leave a bare lane if a row of them is left out.
const ABREAST: f64 = 2.5;
/// Marks whose distances differ by less than this share were placed with a ruler.
const RULED: f64 = 0.02;
// For the estimate of a job's time. Set on the built-in styles, for which it is right to a factor of two.
/// The capsules of a motif that takes the usual time.
const PLAIN_BODY: f64 = 10.0;
/// The most that a motif takes, over the usual: a large one is soon turned away from most places.
const MOST_EFFORT: f64 = 3.0;
/// Microseconds to pack an element again along a flow or round a tile.
const REPACKING: f64 = 120.0;

/// An example, and the ways to draw it with the artist's settings.
pub struct Pattern {
    /// The best, at the example's own density.
    own: Choice,
    /// The same at another, if one was asked for.
    spread: Option<Choice>,
    settings: Settings,
    /// The factor on the density, and whether that is less than was asked for because no more fit.
    pub density: f64,
    pub is_full: bool,
}

/// How close a pattern is to be drawn.
#[derive(Debug, Clone, Copy)]
pub struct Crowding {
    /// From one line or mark to the next, in the example's own space; `None` keeps the example's.
    pub spacing: Option<f64>,
    /// A further factor on the elements to an area.
    pub density: f64,
}

impl Crowding {
    pub const AS_DRAWN: Self = Self { spacing: None, density: 1.0 };
}

/// About what drawing an area takes.
#[derive(Debug, Clone, Copy)]
pub struct Cost {
    pub marks: f64,
    pub segments: f64,
    /// To find their places, on two cores.
    pub seconds: f64,
}

impl Pattern {
    /// `None` if the plan has no way to draw.
    pub fn new(plan: Plan, settings: Settings, crowding: Crowding) -> Option<Self> {
        let mut ranked = plan.probes.into_iter().map(|probe| probe.way);
        let best = ranked.next()?;
        let closer = crowding.spacing.map_or(1.0, |spacing| best.synthesizer.pitch(&best.stock) / spacing);
        let asked = crowding.density * closer.powi(if best.reading().is_mostly_lines() { 1 } else { 2 });
        let density = asked.min(best.stock.most_density());
        let restocked = |stock: &Arc<Stock>, density: f64| {
            let variation = settings.structure.variation;
            match density {
                1.0 if variation == Settings::default().structure.variation => stock.clone(),
                1.0 => Arc::new(Stock::new(stock.example.clone(), variation, None)),
                _ => Arc::new(Stock::new(
                    Arc::new(Example::clone(&stock.example).with_density(density)),
                    variation,
                    Some(stock),
                )),
            }
        };
        let own = Choice { stock: restocked(&best.stock, 1.0), ..best };
        let spread = (density != 1.0).then(|| restocked(&own.stock, density)).and_then(|stock| {
            let others =
                ranked.filter(|next| Arc::ptr_eq(&next.stock.example, &own.stock.example)).map(|next| next.way);
            let prepared =
                |way: &'static Way| Some(Choice { way, synthesizer: (way.prepare)(&stock)?, stock: stock.clone() });
            [own.way].into_iter().chain(others).chain([&WAYS[0]]).find_map(prepared)
        });
        Some(Self { own, spread, settings, density, is_full: density < asked })
    }

    fn choice(&self, at_own_density: bool) -> &Choice {
        self.spread.as_ref().filter(|_| !at_own_density).unwrap_or(&self.own)
    }

    pub fn way(&self) -> &'static Way {
        self.choice(false).way
    }

    pub fn stock(&self) -> &Stock {
        &self.choice(false).stock
    }

    /// The reading that is drawn from, at the density that is drawn.
    pub fn example(&self) -> &Example {
        &self.stock().example
    }

    /// The same as the artist drew it.
    pub fn as_drawn(&self) -> &Example {
        &self.own.stock.example
    }

    /// Whether the variation makes any difference.
    pub fn varies(&self) -> bool {
        self.choice(false).synthesizer.varies(self.stock())
    }

    /// For an area with this much edge, in the example's own space. Marks that are `repacked` are all placed afresh.
    pub fn cost(&self, area: f64, perimeter: f64, repacked: bool) -> Cost {
        let (Choice { way, stock, synthesizer }, example) = (self.choice(false), self.example());
        let reach = example.elements.iter().map(|element| element.radius()).fold(example.spacing(), f64::max);
        let copies = (area + perimeter * reach / 2.0) / example.frame.area();
        let (marks, segments) = (copies * example.elements.len() as f64, copies * synthesizer.segments(stock));
        let share = if self.packer(false).is_some() { pieces::searched(stock, area, perimeter) / area } else { 1.0 };
        // A line takes as long as a motif for each few grains of its length, and a motif longer the more it must avoid.
        let effort = |element: &Element| match element.kind {
            Kind::Line => element.skeleton / example.grain() / synthesizer.grains_to_a_motif(),
            _ => {
                let intricacy = (element.body.capsules.len() as f64 / PLAIN_BODY).sqrt().max(0.5);
                (intricacy * (element.shape.length / example.spacing()).max(1.0)).min(MOST_EFFORT)
            }
        };
        let search = way.search * share * (self.settings.rings as f64).powi(2) + if repacked { REPACKING } else { 0.0 };
        let effort: f64 = example.elements.iter().step_by(example.elements.len() / 50 + 1).map(effort).sum();
        let each = 1e-6 * search * effort * (example.elements.len() / 50 + 1) as f64 + synthesizer.seconds(stock);
        Cost { marks, segments, seconds: copies * each }
    }

    /// Lines run from one piece into the next, so an example that has any is drawn whole.
    fn packer(&self, at_own_density: bool) -> Option<&dyn Packer> {
        self.choice(at_own_density).synthesizer.packer().filter(|_| !self.example().has(Kind::Line))
    }

    /// Whether motifs in order all but meet, as bricks and scales do.
    fn is_paving(&self) -> bool {
        let stones = self.example().of_kind(Kind::Motif).filter(|motif| motif.clearance < JOINT * motif.shape.width);
        2.0 * stones.map(|stone| stone.ink_area).sum::<f64>() > self.example().ink_area(Kind::Motif)
            && self.way().keeps_order
    }

    /// Whether leaving out the motifs that cross an edge would break its order there: it is a paving, exact rows
    /// of slits, or tiers of hatching.
    pub fn is_best_cut(&self) -> bool {
        let elongation = stats::median(self.example().of_kind(Kind::Motif).map(|motif| motif.shape.elongation()));
        let apart = || self.example().of_kind(Kind::Motif).map(|motif| motif.nearest);
        let is_exact = !self.varies() && stats::deviation(apart()) < RULED * stats::mean(apart());
        let reach = stats::median(self.example().of_kind(Kind::Motif).map(|motif| motif.shape.length / motif.nearest));
        self.is_paving() || (self.way().keeps_order && (reach > ABREAST || (elongation > SLIT && is_exact)))
    }

    /// Whether it is a net or a paving, whose parts must stay as they lie to each other.
    pub fn hangs_together(&self) -> bool {
        let example = self.example();
        let touching = stats::mean(example.elements.iter().map(|element| f64::from(element.clearance <= 0.0)));
        self.is_paving() || (touching > 0.5 && (example.is_mostly_lines() || self.way().keeps_order))
    }

    /// Marks over a flat area, at the density asked for or at the example's own.
    pub fn draw(&self, area: &Area, at_own_density: bool, random: &mut Random) -> Vec<Mark> {
        let Choice { stock, synthesizer, .. } = self.choice(at_own_density);
        if let Some(packer) = self.packer(at_own_density) {
            return pieces::fill(stock, area, packer, random);
        }
        // Patches can draw any area of any example.
        let drawn = synthesizer.draw(stock, area, &self.settings, random);
        drawn.or_else(|| (WAYS[0].prepare)(stock)?.draw(stock, area, &self.settings, random)).unwrap_or_default()
    }
}
