//! Adding, moving and taking out elements until their territories cover the paper once.

use super::territory::{Territory, Tier};
use super::{Packing, SLACK, State, TOLERATED, deck::Deck};
use super::{footprint::Felt, pressure::Pressure};
use crate::analysis::element::Kind;
use crate::geometry::{at_most, stats};
use crate::order::SortOn;
use crate::synthesis::Random;
use crate::synthesis::form::{Form, Offer};
use kurbo::{Affine, Point, Vec2};
use rand::{RngExt, seq::SliceRandom};
use std::sync::Arc;

/// How bare the paper under a territory must be, pass by pass. Between passes the rest make room.
const BARENESS: [f64; 6] = [0.8, 0.6, 0.42, 0.3, 0.2, 0.1];
/// The same among elements that lie in order.
const IN_ORDER: [f64; 2] = [0.75, 0.55];
/// Paper as bare as this is a hole, and is filled even if nothing is owed. An offer is taken on less.
const HOLE: f64 = 0.55;
const OFFERED: f64 = 0.3;
const QUITE_BARE: f64 = 0.85;
/// The share of the paper that may be left owing, or be covered twice.
const CLOSE_ENOUGH: f64 = 0.015;
/// Candidates whose territories are tried at a place, and those whose outlines are.
const TRIED: usize = 4;
const FINALISTS: usize = 2;
/// A candidate that is less welcome than the best by this, over the bareness, is not tried. Less keeps copies further
/// apart, and leaves more to the last passes.
const PATIENCE: f64 = 0.15;
/// Places that are looked at in each pass, for each element. More find smaller holes, slowly.
const PLACES: f64 = 3.0;
/// How much barer the paper under a territory can get as it slides.
const SLIDING_GAINS: f64 = 0.3;
/// A place that is this much less bare than is needed, for two candidates that have slid, would suit no other.
const HOPELESS: f64 = 0.08;
/// Sweeps after each pass and after the last, and the step down the pressure's slope in each, in cells. Much more would
/// overshoot.
const PASS_SWEEPS: usize = 1;
const LAST_SWEEPS: usize = 2;
const STEP: f64 = 0.9;
/// The longest of those steps, in cells. The slope says little of what lies further off.
const LONGEST_STEP: f64 = 0.6;
/// The pressure alone spreads centres more evenly than a hand does. This much of that is taken back in each last sweep.
const MANNERS: f64 = 0.6;
/// An example with fewer elements than this is drawn more evenly than it is, in up to this many further sweeps. Its few
/// gaps, drawn again and again, would make clumps and holes.
const FEW: f64 = 20.0;
const EVENING_SWEEPS: f64 = 4.0;
/// The share of its box that a usual territory fills.
const BOX_FILLED: f64 = 0.87;
/// The share of the items that must be new for the rest to make room.
const WORTH_RELAXING: f64 = 0.025;
/// A step under this many cells is the noise of the grid, and is not taken. It keeps what was copied as it was.
const STICTION: f64 = 0.05;
/// Lines that hold this many times the ink of the motifs, or so outnumber them, decide where those go.
const LINES_LEAD: f64 = 4.0;
/// The strain just short of touching, under which lines have not crossed.
const ALL_BUT_TOUCHING: f64 = 0.92;

/// The work on one tier.
struct Filling<'f, 'p> {
    packing: &'f mut Packing<'p>,
    tier: &'p Tier,
    pressure: Pressure,
    deck: Option<Deck>,
    /// The number of its first item in the packing.
    first: usize,
    /// The passes so far. Each looks at other places.
    passes: usize,
}

impl Packing<'_> {
    /// Takes the offers that have room, and fills what they leave bare with the example's elements.
    pub fn fill(&mut self, offers: &[Offer], random: &mut Random) {
        let (stock, example) = (self.stock, &self.stock.example);
        let count = |kind: Kind| example.of_kind(kind).count() as f64;
        let is_led = example.ink_area(Kind::Line) > LINES_LEAD * example.ink_area(Kind::Motif)
            || count(Kind::Line) > LINES_LEAD * count(Kind::Motif);
        for (number, tier) in stock.tiers.iter().enumerate() {
            let mut filling = Filling::new(self, tier, number, is_led);
            let of_tier =
                || offers.iter().filter(|offer| offer.form.number.is_some_and(|k| stock.tier_of[k] == number));
            for is_spare in [false, true] {
                of_tier().filter(|offer| offer.is_spare == is_spare).for_each(|offer| filling.consider(offer, random));
            }
            match filling.packing.keeps_order {
                true => filling.mend(of_tier().map(|offer| offer.at), random),
                false => filling.complete(random),
            }
        }
        self.swell();
        self.underlay(random);
    }
}

/// A form's territory, and where that goes when the form lies at a point.
fn territory<'t>(tier: &'t Tier, form: &Form, at: Point) -> (&'t Territory, Affine) {
    (&tier.territories[form.number.unwrap_or(0)], form.turn.with_translation(at.to_vec2()))
}

impl Felt {
    /// From 1 on bare paper to 0 on paper that is covered once, or that does not matter.
    fn bareness(self) -> f64 {
        if self.seen > 0.2 { -self.excess } else { 0.0 }
    }
}

impl<'f, 'p> Filling<'f, 'p> {
    fn new(packing: &'f mut Packing<'p>, tier: &'p Tier, number: usize, is_led: bool) -> Self {
        let members = || tier.members.iter().map(|&k| &packing.stock.example.elements[k]);
        let cut = members().filter(|member| !packing.area.keeps_whole(member));
        let overhang = cut.map(|member| member.radius()).fold(0.0, f64::max);
        let rim = if overhang > 0.0 { 0.0 } else { tier.cell + 0.5 * stats::median(members().map(|e| e.shape.length)) };
        let pressure = Pressure::new(&packing.area, packing.wraps(), tier.cell, overhang, rim);
        let deck = Deck::new(packing, number).filter(|_| !is_led);
        let mut filling = Self { first: packing.items.len(), packing, tier, pressure, deck, passes: 0 };
        filling.lay_all(1.0);
        filling
    }

    fn lay_all(&mut self, sign: f64) {
        for item in self.packing.items.iter().filter(|item| !matches!(item.state, State::Fixed | State::Gone)) {
            self.pressure.lay(territory(self.tier, &item.form, item.at), sign);
        }
    }

    fn add(&mut self, form: &Arc<Form>, at: Point) {
        let k = self.packing.add(form, at);
        self.pressure.lay(territory(self.tier, form, at), 1.0);
        self.deck.iter_mut().for_each(|deck| deck.count(self.packing, k));
    }

    fn bareness(&self, form: &Form, at: Point) -> f64 {
        self.felt(form, at).bareness()
    }

    fn felt(&self, form: &Form, at: Point) -> Felt {
        self.pressure.under(territory(self.tier, form, at))
    }

    /// The strain under which a form is put down, to be relieved later. Round things can be pushed out of each
    /// other, but lines that cross cannot.
    fn relievable(form: &Form) -> f64 {
        if form.shape.elongation() < 0.6 { f64::INFINITY } else { ALL_BUT_TOUCHING }
    }

    fn consider(&mut self, offer: &Offer, random: &mut Random) {
        let (stock, Offer { form, at, .. }) = (self.packing.stock, offer);
        let Some(number) = form.number else { return };
        if self.bareness(form, *at) < if offer.is_spare { HOLE } else { OFFERED } {
            return;
        }
        let hangs = stock.rules.hangs_on_lines(number);
        // A variant is used only where it fits as it is, so that it disturbs nothing.
        let is_plain = stock.plain(number).is_some_and(|plain| Arc::ptr_eq(plain, form));
        let varied = if is_plain && !hangs { stock.varied(number, random) } else { form };
        if !Arc::ptr_eq(varied, form)
            && self.packing.strain(varied, *at).worst < 2.0 * SLACK
            && self.packing.belongs(varied, *at)
        {
            return self.add(varied, *at);
        }
        let (at, strain) = self.packing.settle(form, *at, if hangs { 0.0 } else { self.tier.cell }, None);
        let limit =
            if offer.is_spare || self.bareness(form, at) < HOLE { ALL_BUT_TOUCHING } else { Self::relievable(form) };
        if strain < limit && self.packing.belongs(form, at) {
            self.add(form, at);
        }
    }

    /// Among elements that lie in order, one that is added is a stray. So only places that were offered are filled.
    fn mend(mut self, offered: impl Iterator<Item = Point> + Clone, random: &mut Random) {
        self.separate();
        for bareness in IN_ORDER {
            for place in offered.clone().filter(|&place| self.packing.area.allows(place)).collect::<Vec<_>>() {
                if -self.pressure.at(place) > bareness {
                    self.put_near(place, bareness, false, random);
                }
            }
        }
    }

    fn complete(mut self, random: &mut Random) {
        if self.deck.is_none() {
            return self.packing.separate();
        }
        let mut places = std::mem::take(&mut self.pressure.open);
        places.shuffle(random);
        let mut relaxed = 0;
        for bareness in BARENESS {
            if bareness < HOLE && self.pressure.owed() < CLOSE_ENOUGH {
                break;
            }
            self.pass(&places, bareness, bareness < BARENESS[0], random);
            let count = self.packing.items.len();
            if bareness < BARENESS[0] && (count - relaxed) as f64 > WORTH_RELAXING * count as f64 {
                self.relax(PASS_SWEEPS, false);
                relaxed = count;
            }
        }
        self.thin();
        self.relax(LAST_SWEEPS, true);
        self.separate();
        // Where one was taken out, another may fit as it is.
        for bareness in [HOLE, OFFERED, OFFERED] {
            self.pass(&places, bareness, false, random);
        }
        let sweeps = (EVENING_SWEEPS * self.doubt()).round() as usize;
        if sweeps > 0 {
            self.relax(sweeps, true);
            self.separate();
        }
    }

    fn separate(&mut self) {
        self.lay_all(-1.0);
        self.packing.separate();
        self.lay_all(1.0);
    }

    /// Puts an element on each place that is at least this bare. It may be `squeezed` in, to be relieved later.
    fn pass(&mut self, places: &[(usize, Point)], bareness: f64, squeezed: bool, random: &mut Random) {
        let usual = stats::mean(self.tier.members.iter().map(|&k| self.tier.territories[k].area));
        let stride = ((usual / self.tier.cell.powi(2) / PLACES) as usize).clamp(1, places.len() / 64 + 1);
        self.passes += 1;
        // Once the rest have made room, places that are still quite bare are looked at more closely.
        let in_holes = (stride / 3).max(2);
        let is_late = !squeezed && self.passes > 1;
        for (k, &(cell, place)) in places.iter().enumerate() {
            let is_hole = is_late && -self.pressure.in_cell(cell) > QUITE_BARE;
            if !((k + self.passes).is_multiple_of(stride) || (is_hole && (k + self.passes).is_multiple_of(in_holes))) {
                continue;
            }
            let needed = if self.pressure.owed() > CLOSE_ENOUGH / 2.0 { bareness } else { bareness.max(HOLE) };
            if -self.pressure.in_cell(cell) > needed.max(0.2) {
                self.put_near(place, if is_hole { needed.min(OFFERED) } else { needed }, squeezed, random);
            }
        }
    }

    fn put_near(&mut self, place: Point, bareness: f64, squeezed: bool, random: &mut Random) {
        // Most places are too small for anything, which any one member shows before the company is looked at.
        let scout = self.packing.stock.plain(self.tier.members[random.random_range(0..self.tier.members.len())]);
        if scout.is_some_and(|scout| self.bareness(scout, place) + SLIDING_GAINS < bareness) {
            return;
        }
        let mut fitted = Vec::with_capacity(TRIED);
        let Some(deck) = &mut self.deck else { return };
        let mut candidates = deck.candidates(self.packing, place, TRIED, random);
        // While there is room, a place waits for an element that is welcome there, though another would fit at once.
        let most = candidates[0].0 + PATIENCE / bareness;
        candidates.retain(|candidate| candidate.0 <= most);
        let mut barest = f64::NEG_INFINITY;
        for (tried, &(cost, number)) in candidates.iter().cycle().take(TRIED).enumerate() {
            if tried >= FINALISTS && barest + HOPELESS < bareness {
                return;
            }
            let form = self.packing.stock.varied(number, random).clone();
            let form = match self.packing.heading {
                Some(heading) => Arc::new(form.turned(heading(place))),
                None => form,
            };
            // Some part of its territory goes on the place, and from there it slides down the pressure.
            let mut at = place + form.axis * ((form.shape.length - form.shape.width) * random.random_range(-0.5..0.5));
            let mut felt = self.felt(&form, at);
            for gain in [SLIDING_GAINS, SLIDING_GAINS / 2.0] {
                if felt.bareness() + gain > bareness {
                    at += self.step(&form, felt);
                    felt = self.felt(&form, at);
                }
            }
            let found = felt.bareness();
            barest = barest.max(found);
            fitted.extend((found > bareness).then_some((cost - found, form, at)));
        }
        fitted.sort_on(|entry| entry.0);
        let settled = fitted.into_iter().take(FINALISTS).filter_map(|(cost, form, from)| {
            let (at, strain) = self.packing.settle(&form, from, self.tier.cell + 0.3 * form.shape.width, None);
            let limit = if squeezed { Self::relievable(&form) } else { TOLERATED };
            let fits = strain < limit && self.bareness(&form, at) > 0.8 * bareness && self.packing.belongs(&form, at);
            fits.then_some((cost + 0.15 * strain.min(2.0), form, at, strain))
        });
        let mut best: Option<(f64, Arc<Form>, Point)> = None;
        for (cost, form, at, strain) in settled {
            best = best.filter(|best| best.0 <= cost).or(Some((cost, form, at)));
            if strain <= TOLERATED {
                break;
            }
        }
        best.into_iter().for_each(|(_, form, at)| self.add(&form, at));
    }

    /// The move down the pressure's slope. A long form feels less of it along itself, and so is let slide further.
    fn step(&self, form: &Form, Felt { slope, .. }: Felt) -> Vec2 {
        let axis = form.axis;
        let longer =
            ((form.shape.length + self.tier.cell) / (form.shape.width + 2.0 * self.tier.cell) - 1.0).clamp(0.0, 5.0);
        let step = (slope + axis * (longer * axis.dot(slope))) * -STEP;
        at_most(step, LONGEST_STEP) * self.tier.cell
    }

    /// Lets every item slide down the pressure, and off its neighbours (Gauss-Seidel), with or without
    /// its [`Self::manners`].
    fn relax(&mut self, sweeps: usize, has_manners: bool) {
        let mut is_pressed: Vec<bool> = (0..self.packing.items.len()).map(|k| has_manners || k >= self.first).collect();
        let mut pressing = Vec::new();
        for k in std::iter::repeat_n(0..is_pressed.len(), sweeps).flatten() {
            let item = &self.packing.items[k];
            // Until the last sweeps, those of earlier tiers only give way.
            if item.state != State::Free || !(has_manners || k >= self.first || is_pressed[k]) {
                continue;
            }
            let (from, step) = (item.at, self.step(&item.form, self.felt(&item.form, item.at)));
            let step = step * (1.0 - STICTION * self.tier.cell / step.length().max(1e-12)).max(0.0);
            let step = if has_manners { step + self.manners(k) } else { step };
            if std::mem::take(&mut is_pressed[k]) || step != Vec2::ZERO {
                self.packing.nudge(k, step, &mut pressing);
                pressing.drain(..).for_each(|j| is_pressed[j] = true);
                let item = &self.packing.items[k];
                if item.at != from {
                    self.pressure.lay(territory(self.tier, &item.form, from), -1.0);
                    self.pressure.lay(territory(self.tier, &item.form, item.at), 1.0);
                }
            }
        }
    }

    /// From 0 to 1: how far the example has too few elements for its nearest pairs to be more than chance.
    fn doubt(&self) -> f64 {
        (1.0 - self.packing.stock.example.elements.len() as f64 / FEW).max(0.0)
    }

    /// The move by which an item comes as near to its nearest as in the example or, in doubt, keeps its distance from all.
    /// One that overlaps others unusually far only backs off.
    fn manners(&self, k: usize) -> Vec2 {
        let (elements, doubt) = (&self.packing.stock.example.elements, self.doubt());
        let due = |number: usize| match elements[number].clearance > 0.0 {
            true => elements[number].shape.margin_for(self.tier.territories[number].area / BOX_FILLED),
            false => 0.0,
        };
        let apart = if doubt > 0.0 { self.packing.elbow_room(k, due) } else { Vec2::ZERO };
        let discomfort = self.packing.discomfort(k);
        if discomfort == Vec2::ZERO {
            self.packing.loneliness(k).lerp(apart, doubt) * MANNERS
        } else {
            discomfort * MANNERS
        }
    }

    /// Where too much has been laid, takes out the members of this tier that are pressed hardest.
    fn thin(&mut self) {
        let items = &self.packing.items;
        let is_own =
            |k: usize| items[k].form.number.is_some_and(|number| self.tier.members.binary_search(&number).is_ok());
        let own = (0..items.len())
            .filter(|&k| self.pressure.owed() < -CLOSE_ENOUGH && items[k].state == State::Free && is_own(k));
        let mut pressed: Vec<(f64, usize)> = own.map(|k| (self.bareness(&items[k].form, items[k].at), k)).collect();
        pressed.sort_on(|entry| entry.0);
        for (before, k) in pressed {
            let (form, at) = (self.packing.items[k].form.clone(), self.packing.items[k].at);
            // Not if the loss of a neighbour has relieved it.
            if self.pressure.owed() < -CLOSE_ENOUGH && self.bareness(&form, at) < 0.8 * before {
                self.pressure.lay(territory(self.tier, &form, at), -1.0);
                self.packing.remove(k);
            }
        }
    }
}
