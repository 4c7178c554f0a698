//! Rules say what may not happen. These are the gentler moves by which elements come to lie as they usually do.

use super::{Item, Packing};
use crate::geometry::square;
use kurbo::Vec2;

impl Packing<'_> {
    /// The move that would bring an item's centre as near to another's as it is in the example, if it is further.
    pub(super) fn loneliness(&self, k: usize) -> Vec2 {
        let item = &self.items[k];
        let own = self.stock.example.elements[item.number as usize].nearest;
        if own.is_infinite() {
            return Vec2::ZERO;
        }
        let reach = (1.5 * own).min(own + self.grain);
        let mut way = Vec2::new(2.0 * reach, 0.0);
        self.for_each_near(square(item.at, reach), |j, there| {
            let is_nearer = (j != k) & ((there - item.at).hypot2() < way.hypot2());
            way = if is_nearer && self.items[j].form.number.is_some() { there - item.at } else { way };
        });
        if (own..reach).contains(&way.length()) { way * (1.0 - own / way.length()) } else { Vec2::ZERO }
    }

    /// The move that would give an item the gap that is `due` to each element, by its number, all round it.
    pub(super) fn elbow_room(&self, k: usize, due: impl Fn(usize) -> f64) -> Vec2 {
        let Item { form, at, number, .. } = &self.items[k];
        let (own, mut push) = (due(*number as usize), Vec2::ZERO);
        self.for_each_near((form.body().bounds + at.to_vec2()).inflate(own, own), |j, there| {
            let other = &self.items[j].form;
            let Some(theirs) = other.number.map(&due).filter(|&theirs| j != k && own.min(theirs) > 0.0) else { return };
            let due = own.midpoint(theirs);
            let gap = other.gap(form, 0, *at - there, due);
            push += gap.map_or(Vec2::ZERO, |gap| gap.away * (due - gap.distance.max(0.0)));
        });
        push
    }

    /// The move that would leave an item overlapping its neighbours no more deeply than is usual.
    pub(super) fn discomfort(&self, k: usize) -> Vec2 {
        let (Item { form, at, .. }, mut push) = (&self.items[k], Vec2::ZERO);
        if self.stock.rules.have_play() {
            self.for_each_near(form.body().bounds + at.to_vec2(), |j, there| {
                let other = &self.items[j].form;
                let rule = self.stock.rules.between(form, other).filter(|rule| j != k && rule.usual < rule.core);
                let gap = rule
                    .filter(|_| other.number.is_some())
                    .and_then(|rule| other.gap(form, rule.usual, *at - there, 0.0));
                push += gap.map_or(Vec2::ZERO, |gap| gap.away * -gap.distance);
            });
        }
        push
    }
}
