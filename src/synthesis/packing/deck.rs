//! Dealing elements out: each as often as the rest, in the company that it keeps, and far from its own copies.

use super::{Packing, State, stock::COMPANY};
use crate::geometry::{boxes::Boxes, square};
use crate::synthesis::Random;
use kurbo::Point;
use rand::RngExt;
use std::hint::select_unpredictable;

/// Elements that are considered for one place, at most.
const DRAWN: usize = 14;
/// How far off a copy still catches the eye: in the example's sides, and at most in the spacings of its tier.
const SIGHT_IN_SIDES: f64 = 0.9;
const SIGHT_AMONG_FEW: f64 = 3.2;
/// The last of those in a tier of more members than this, where no one is so easily known.
const MANY: usize = 30;
const SIGHT_AMONG_MANY: f64 = 2.4;
/// How far off neighbours are company, in the spacings of a tier and those before it.
const EARSHOT: f64 = 1.5;
// What a fault costs, where 1 is a territory that lies wholly on others. Raising one loosens the fit.
/// A copy close by.
const TWIN: f64 = 0.7;
/// Having been dealt once more than is fair.
const OVERUSE: f64 = 0.2;
/// A neighbour that is found there less often than by chance, by a factor of e.
const STRANGER: f64 = 0.2;

/// The members of one tier, and how often each has been dealt.
pub struct Deck {
    members: Vec<usize>,
    /// By element.
    uses: Vec<f64>,
    /// By element, how much its copies would catch the eye at a place; zero between places.
    twins: Vec<f64>,
    dealt: f64,
    sight: f64,
    /// Where each of the tier's elements in the packing was when this first knew of it.
    centres: Boxes,
    /// How far off an element's company is looked for.
    earshot: f64,
}

impl Deck {
    /// `None` if the tier has nothing that could lie anywhere.
    pub fn new(packing: &Packing, tier: usize) -> Option<Self> {
        let (stock, frame) = (packing.stock, &packing.stock.example.frame);
        let members: Vec<usize> =
            stock.tiers[tier].members.iter().copied().filter(|&k| !stock.rules.hangs_on_lines(k)).collect();
        let spacings = if members.len() > MANY { SIGHT_AMONG_MANY } else { SIGHT_AMONG_FEW };
        let sight = frame.area().sqrt() * SIGHT_IN_SIDES.min(spacings / (members.len() as f64).sqrt());
        if members.is_empty() {
            return None;
        }
        let mut centres = Boxes::new(packing.area.due().bounds().inflate(sight, sight), sight);
        for (k, item) in packing.items.iter().enumerate() {
            if item.form.number.is_some_and(|number| stock.tier_of[number] == tier) {
                centres.insert(square(item.at, 0.0), k);
            }
        }
        let present = stock.tier_of.iter().filter(|&&own| own <= tier).count();
        Some(Self {
            earshot: (EARSHOT * (frame.area() / present as f64).sqrt()).min(sight),
            centres,
            members,
            uses: vec![0.0; stock.example.elements.len()],
            twins: vec![0.0; stock.example.elements.len()],
            dealt: 0.0,
            sight,
        })
    }

    /// Takes note of an element that has been added to the packing, as its item `k`.
    pub fn count(&mut self, packing: &Packing, k: usize) {
        self.centres.insert(square(packing.items[k].at, 0.0), k);
        self.uses[packing.items[k].number as usize] += 1.0;
        self.dealt += 1.0;
    }

    /// The numbers of the elements nearest to a place.
    fn company(&self, packing: &Packing, at: Point) -> Vec<usize> {
        let mut nearest = [u64::MAX; COMPANY];
        packing.for_each_near(square(at, self.earshot), |k, there| {
            let Some(number) = packing.items[k].form.number else { return };
            // Distance and number in one word sort with no branch. Each takes the place of one further off.
            let own = u64::from((there.distance_squared(at) as f32).to_bits()) << 32 | number as u64;
            nearest.iter_mut().fold(own, |next, own| std::mem::replace(own, next.min(*own)).max(next));
        });
        nearest.into_iter().filter(|&own| own < u64::MAX).map(|own| own as u32 as usize).collect()
    }

    /// The `most` welcome elements for a place, in order, each with what it would cost there.
    pub fn candidates(&mut self, packing: &Packing, at: Point, most: usize, random: &mut Random) -> Vec<(f64, usize)> {
        let mut copies = Vec::with_capacity(64);
        for &shift in &packing.shifts {
            self.centres.for_each_overlapping(square(at - shift, self.sight), |k| {
                let item = &packing.items[k];
                let kin = packing.stock.kin[item.number as usize];
                // The more of a kind the example has, the closer they lie there.
                let far = ((item.at + shift).distance_squared(at) * kin.count as f64).sqrt() / self.sight;
                if far < 1.0 && item.state != State::Gone {
                    self.twins[kin.first] += 1.3 - far;
                    copies.push(kin.first);
                }
            });
        }
        let company: Vec<usize> = if packing.stock.has_sorts() { self.company(packing, at) } else { Vec::new() };
        let fair = self.dealt / self.members.len() as f64;
        let count = self.members.len();
        let candidate = |k: usize| {
            let number = self.members[if count > DRAWN { random.random_range(0..count) } else { k }];
            let welcome: f64 = company.iter().map(|&other| packing.stock.affinity(number, other)).sum();
            let overuse = (self.uses[number] - fair) / (1.0 + 0.1 * fair);
            (
                TWIN * self.twins[packing.stock.kin[number].first] + OVERUSE * overuse - STRANGER * welcome
                    + 0.02 * random.random::<f64>(),
                number,
            )
        };
        let mut candidates: Vec<(f64, usize)> = (0..count.min(DRAWN)).map(candidate).collect();
        copies.into_iter().for_each(|number| self.twins[number] = 0.0);
        for first in 0..most.min(candidates.len()) {
            let cheaper = |best: usize, k: usize| select_unpredictable(candidates[k].0 < candidates[best].0, k, best);
            let best = (first..candidates.len()).fold(first, cheaper);
            candidates.swap(first, best);
        }
        candidates.truncate(most);
        candidates
    }
}
