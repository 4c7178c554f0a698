//! Dealing elements out: each as often as the rest, in the company that it keeps, and far from its own copies.

use super::{Packing, State, stock::COMPANY};
use crate::geometry::square;
use crate::synthesis::Random;
use kurbo::Point;
use rand::RngExt;

/// Elements that are considered for one place, at most.
const DRAWN: usize = 14;
/// How far off a copy still catches the eye: in the example's sides, and at most in the spacings of its tier.
const SIGHT: (f64, f64) = (0.9, 3.2);
/// The last of those in a tier of more members than this, where no one is so easily known.
const MANY: usize = 30;
const SIGHT_AMONG_MANY: f64 = 2.4;
// What a fault costs, where 1 is a territory that lies wholly on others. Raising one loosens the fit.
/// A copy close by.
const TWIN: f64 = 0.55;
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
}

impl Deck {
    /// `None` if the tier has nothing that could lie anywhere.
    pub fn new(packing: &Packing, tier: usize) -> Option<Self> {
        let (stock, frame) = (packing.stock, &packing.stock.example.frame);
        let members: Vec<usize> =
            stock.tiers[tier].members.iter().copied().filter(|&k| !stock.rules.hangs_on_lines(k)).collect();
        let sight = frame.area().sqrt()
            * SIGHT
                .0
                .min(if members.len() > MANY { SIGHT_AMONG_MANY } else { SIGHT.1 } / (members.len() as f64).sqrt());
        (!members.is_empty()).then(|| Self {
            members,
            uses: vec![0.0; stock.example.elements.len()],
            twins: vec![0.0; stock.example.elements.len()],
            dealt: 0.0,
            sight,
        })
    }

    pub fn count(&mut self, number: usize) {
        self.uses[number] += 1.0;
        self.dealt += 1.0;
    }

    /// Some elements for a place, the most welcome first, each with what it would cost there.
    pub fn candidates(&mut self, packing: &Packing, at: Point, random: &mut Random) -> Vec<(f64, usize)> {
        let (mut company, mut copies) = ([(f64::INFINITY, 0); COMPANY], Vec::with_capacity(48));
        for &shift in &packing.shifts {
            packing.centres.near(square(at - shift, self.sight)).for_each(|k| {
                let item = &packing.items[k];
                let square = (item.at + shift).distance_squared(at);
                if square < self.sight * self.sight && item.state != State::Gone {
                    let number = item.number as usize;
                    self.twins[packing.stock.likeness[number]] += 1.3 - square.sqrt() / self.sight;
                    copies.push(packing.stock.likeness[number]);
                    // Each takes the place of one further off, which moves on in its turn.
                    company.iter_mut().fold((square, number), |next, own| {
                        if next.0 < own.0 { std::mem::replace(own, next) } else { next }
                    });
                }
            });
        }
        let company = &company[..copies.len().min(COMPANY)];
        let fair = self.dealt / self.members.len() as f64;
        let count = self.members.len();
        let candidate = |k: usize| {
            let number = self.members[if count > DRAWN { random.random_range(0..count) } else { k }];
            let welcome: f64 = company.iter().map(|other| packing.stock.affinity(number, other.1)).sum();
            let overuse = (self.uses[number] - fair) / (1.0 + 0.1 * fair);
            (
                TWIN * self.twins[packing.stock.likeness[number]] + OVERUSE * overuse - STRANGER * welcome
                    + 0.02 * random.random::<f64>(),
                number,
            )
        };
        let mut candidates: Vec<(f64, usize)> = (0..count.min(DRAWN)).map(candidate).collect();
        copies.into_iter().for_each(|number| self.twins[number] = 0.0);
        candidates.sort_unstable_by(|a, b| a.0.total_cmp(&b.0));
        candidates
    }
}
