//! Which elements would be taken for each other, and so should not lie side by side.

use crate::analysis::element::Element;
use crate::drawing::ink::colour_distance;
use crate::geometry::stats;

/// Elements look alike if they differ by less than these shares in colour, in shape and in size.
const LIKE_COLOUR: f64 = 0.06;
const LIKE_SHAPE: f64 = 0.12;
const LIKE_SIZE: f64 = 0.3;
/// That is seen if they are no more than this share of all, and the example has so few that each can be known.
const RARE: f64 = 0.25;
const MOST_KNOWN: usize = 80;

/// Some elements that look alike.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub struct Kin {
    /// The number of the first.
    pub first: usize,
    pub count: usize,
}

fn look_alike(a: &Element, b: &Element) -> bool {
    let differs = |of: fn(&Element) -> f64| (of(a) - of(b)).abs() / of(a).max(of(b)).max(1e-12);
    // Neither changes as a figure is turned or scaled.
    let intricacy = differs(|own| own.skeleton / own.ink_area.sqrt().max(1e-12));
    let shape = intricacy.max((a.shape.elongation() - b.shape.elongation()).abs());
    colour_distance(a.colour, b.colour) < LIKE_COLOUR
        && shape < LIKE_SHAPE
        && differs(|own| own.ink_area.sqrt()) < LIKE_SIZE
}

/// Each element's kin. It is alone if they are too common to be noticed, or if the artist drew any two side by side.
pub fn of(elements: &[Element]) -> Vec<Kin> {
    let all = || 0..elements.len();
    let mut kin: Vec<Kin> = all().map(|first| Kin { first, count: 1 }).collect();
    let nearest = |k: usize| {
        stats::cheapest(all().filter(|&j| j != k), |&j| elements[j].centre.distance_squared(elements[k].centre))
    };
    for first in all().filter(|_| elements.len() <= MOST_KNOWN) {
        let alike: Vec<usize> = all().filter(|&k| look_alike(&elements[first], &elements[k])).collect();
        let keep_apart = || alike.iter().all(|&k| nearest(k).is_none_or(|next| !alike.contains(&next)));
        let are_free = alike.iter().all(|&k| kin[k].count == 1);
        if are_free && alike.len() as f64 <= RARE * elements.len() as f64 && keep_apart() {
            alike.iter().for_each(|&k| kin[k] = Kin { first, count: alike.len() });
        }
    }
    kin
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::analysis::element::Kind;
    use crate::testing::{dot, line};
    use kurbo::Point;

    #[test]
    fn a_hook_and_a_larger_turned_one_are_kin_among_dots_unless_they_were_drawn_together() {
        let kin = |second: &str| {
            let dots = (0..8).map(|k| dot(Point::new(20.0 * f64::from(k), 20.0), 2.0));
            let strokes = [line("M0 0h10v6"), line(&format!("{second}v12h-7.2"))].into_iter().chain(dots);
            of(&strokes.map(|stroke| Element::new(&[stroke], Kind::Motif)).collect::<Vec<_>>())
        };
        let alone = |first: usize| Kin { first, count: 1 };
        assert_eq!(kin("M120 0")[..3], [Kin { first: 0, count: 2 }, Kin { first: 0, count: 2 }, alone(2)]);
        assert_eq!(kin("M20 -8")[..2], [alone(0), alone(1)]);
    }
}
