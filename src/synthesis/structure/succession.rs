//! Which ribbon comes next, and after what gap (section 5, "Extension and repetition of lead ribbons").
//!
//! The paper draws any ribbon at random. Here a ribbon is followed by what followed its like in the example,
//! so that waves and fish keep taking turns.

use super::{parts::Shape, ribbon::Ribbon, window::View};
use crate::drawing::{ink::Colour, ink::colour_distance};
use crate::geometry::stats;
use crate::synthesis::{Random, normal};
use rand::RngExt;

/// Ribbons that together advance by less than this share of their width lie on top of each other. A guess.
const STACKED: f64 = 0.2;
/// What straying from even lanes as far as the example does costs, in uses of a gap. More makes the order predictable.
const STEERING: f64 = 1.0;
/// Ribbons share an ink up to this distance in colour and this ratio in size. More lets unlike ones trade places.
const SAME_COLOUR: f64 = 0.1;
const SAME_SIZE: f64 = 1.5;
/// The gap from a ribbon to its own copy, in its widths, where the example shows none.
const LONE_GAP: f64 = 1.6;
/// Paper beside the ribbons is meant if it is this many of their widest gaps: beside few ribbons, and beside many.
const MEANT: (f64, f64) = (2.5, 5.0);
/// The most that chance adds to the cost of a gap, in uses. Less deals the gaps out more strictly in turn.
const CHANCE: f64 = 2.0;

/// What tells ribbons apart at a glance.
#[derive(Clone, Copy)]
struct Look {
    lines: usize,
    colour: Colour,
    /// The pen's width, or the shapes' size.
    size: f64,
    spread: f64,
}

impl Look {
    fn of(ribbon: &Ribbon, shapes: &[Shape]) -> Self {
        let lines = ribbon.fibres.iter().filter(|fibre| fibre.line.is_some()).count();
        let (colour, size) = match (ribbon.filaments.first(), ribbon.instances.first()) {
            (Some(filament), _) => (filament.stroke.ink.colour(), filament.stroke.width()),
            (_, Some(instance)) => {
                (shapes[instance.shape].element.colour, stats::median(ribbon.instances.iter().map(|b| b.half.length())))
            }
            _ => ([0; 3], 0.0),
        };
        Self { lines, colour, size, spread: ribbon.half_spread() }
    }

    fn shares_ink(&self, other: &Look) -> bool {
        (self.lines == 0) == (other.lines == 0)
            && colour_distance(self.colour, other.colour) < SAME_COLOUR
            && self.size.max(other.size) <= SAME_SIZE * self.size.min(other.size)
    }

    fn is_like(&self, other: &Look) -> bool {
        self.shares_ink(other)
            && self.lines == other.lines
            && (self.spread - other.spread).abs() <= 0.5 * self.spread.max(other.spread) + self.size
    }
}

/// One step outwards.
pub struct Step {
    pub ribbon: usize,
    /// From the last ribbon's axis to this one's.
    pub distance: f64,
    /// The ribbon that it followed in the example.
    pub after: usize,
}

pub struct Succession<'r> {
    ribbons: &'r [Ribbon<'r>],
    looks: Vec<Look>,
    /// The ribbons that are copied, in the order met going outwards, each with the gap to the next.
    models: Vec<(usize, f64)>,
    /// Whether the gap from the last round to the first was seen in the example, and is not just a guess.
    wraps: bool,
    uses: Vec<f64>,
    /// The mean gap, and how far the example's ribbons stray from lanes that lie that far apart.
    usual: f64,
    stray: f64,
    /// How far the last ribbon lies beyond its lane.
    ahead: f64,
}

impl<'r> Succession<'r> {
    /// `sign` is 1 for going up and -1 for going down. A lone line in an ink of its own is left out unless `singles`.
    pub fn new(ribbons: &'r [Ribbon], shapes: &[Shape], view: &View, sign: f64, singles: bool) -> Self {
        let looks: Vec<Look> = ribbons.iter().map(|ribbon| Look::of(ribbon, shapes)).collect();
        let gap =
            |k: usize| ribbons[k + 1].lane - ribbons[k].lane - ribbons[k + 1].half_spread() - ribbons[k].half_spread();
        // Ribbons that only cut a corner of the window are too short to copy.
        let longest = ribbons.iter().map(Ribbon::length).fold(0.0, f64::max);
        let is_long = |ribbon: &Ribbon| ribbon.length() >= 0.5 * longest;
        let (first, last) =
            (ribbons.iter().position(is_long).unwrap_or(0), ribbons.iter().rposition(is_long).unwrap_or(0));
        let (wrap, mut wraps) = wrap_gap(ribbons, (0..ribbons.len() - 1).map(gap).collect(), view);
        let mut models: Vec<(usize, f64)> = if sign > 0.0 {
            (first..=last).map(|k| (k, if k + 1 < ribbons.len() { gap(k) } else { wrap })).collect()
        } else {
            (first..=last).rev().map(|k| (k, if k > 0 { gap(k - 1) } else { wrap })).collect()
        };
        let is_single =
            |k: usize| looks[k].lines == 1 && looks.iter().filter(|look| look.shares_ink(&looks[k])).nth(1).is_none();
        if !singles && 3 * models.iter().filter(|model| is_single(model.0)).count() <= models.len() {
            models.retain(|model| !is_single(model.0));
        }
        // Lines drawn on top of each other, as an outline is on its fill, say nothing of how far off the next one is.
        let advance: f64 = models.iter().map(|&(k, gap)| gap + 2.0 * ribbons[k].half_spread()).sum();
        let width = models.iter().map(|model| ribbons[model.0].width()).fold(0.0, f64::max);
        if let Some((k, gap)) = models.last_mut().filter(|_| advance < STACKED * width) {
            (*gap, wraps) = (lone_gap(&ribbons[*k]).max(width), true);
        }
        let usual = stats::mean(models.iter().map(|model| model.1));
        let ahead = |sum: &mut f64, model: &(usize, f64)| Some(std::mem::replace(sum, *sum + model.1 - usual));
        let stray = stats::deviation(models.iter().scan(0.0, ahead)).max(1e-6 * width).max(1e-12);
        Self { ribbons, looks, uses: vec![0.0; models.len()], models, wraps, usual, stray, ahead: 0.0 }
    }

    /// What follows a ribbon. Gaps stray by `variation` times as much as like gaps differ in the example.
    pub fn after(&mut self, ribbon: usize, variation: f64, random: &mut Random) -> Step {
        let count = self.models.len();
        let is_like = |a: usize, b: usize| self.looks[a].is_like(&self.looks[b]);
        let own = self.models.iter().position(|model| model.0 == ribbon);
        let like: Vec<usize> =
            (0..count - usize::from(!self.wraps)).filter(|&m| is_like(self.models[m].0, ribbon)).collect();
        let same_past = |&m: &usize| {
            own.is_some_and(|own| {
                m == own
                    || (m.min(own) > 0 && is_like(self.models[m - 1].0, self.models[own - 1].0))
                    || (m == 0 && self.looks.iter().all(|look| look.is_like(&self.looks[ribbon])))
            })
        };
        let fitting: Vec<usize> = like.iter().copied().filter(same_past).collect();
        let choices = if fitting.is_empty() || self.wraps { &like } else { &fitting };
        // The least used is favoured, which keeps the example's proportions. A hand makes up for a narrow gap with a
        // wide one, so the ribbons stray from even lanes no further than the example's do.
        let straying = |m: usize| (self.ahead + self.models[m].1 - self.usual).abs() / self.stray;
        let cost = |&m: &usize| self.uses[m] + CHANCE * random.random::<f64>() + STEERING * straying(m);
        let chosen = stats::cheapest(choices.iter().copied(), cost);
        let m = chosen.filter(|_| !self.wraps || own.is_none()).or(own).unwrap_or(count - 1);
        self.uses[m] += 1.0;
        let ((after, gap), next) = (self.models[m], self.models[(m + 1) % count].0);
        let peers = choices.iter().map(|&m| self.models[m].1).filter(|other| (other - gap).abs() < 0.4 * gap);
        let gap = gap + 0.5 * variation * stats::deviation(peers) * normal(random);
        self.ahead = (self.ahead + gap - self.usual).clamp(-3.0 * self.stray, 3.0 * self.stray);
        Step {
            ribbon: next,
            distance: gap + self.ribbons[ribbon].half_spread() + self.ribbons[next].half_spread(),
            after,
        }
    }
}

/// A gap that keeps a ribbon clear of its own copy.
fn lone_gap(ribbon: &Ribbon) -> f64 {
    (LONE_GAP * ribbon.width()).max(0.02 * ribbon.length())
}

/// The gap from the last ribbon round the torus to the first, and whether it is clearly wider than the others.
fn wrap_gap(ribbons: &[Ribbon], mut gaps: Vec<f64>, view: &View) -> (f64, bool) {
    let (first, last) = (&ribbons[0], &ribbons[ribbons.len() - 1]);
    let left_over = view.extent.height() - (last.lane + last.half_spread() - first.lane + first.half_spread());
    if gaps.is_empty() {
        gaps.extend(first.fibres.windows(2).map(|pair| pair[1].height - pair[0].height));
    }
    if gaps.is_empty() {
        return (left_over.max(lone_gap(first)), true);
    }
    let widest = gaps.iter().copied().fold(0.0, f64::max);
    // Where the lines of another direction only overshoot, a loose patch is broad but has little area.
    let overshot = (view.extent.height() - view.area / stats::mean(ribbons.iter().map(Ribbon::length))).max(0.0);
    if left_over - overshot > if gaps.len() < 4 { MEANT.0 } else { MEANT.1 } * widest + last.width().min(first.width())
    {
        (left_over, true)
    } else {
        (stats::mean(gaps), false)
    }
}
