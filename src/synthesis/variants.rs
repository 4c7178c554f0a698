//! New elements, made by giving old ones the measurements of their like.

use super::Random;
use crate::analysis::{element::Element, element::Kind};
use crate::drawing::stroke::Stroke;
use crate::geometry::angle_between_axes;
use kurbo::Affine;
use rand::RngExt;

/// About how many variants are made in all. A large example has variety enough of its own.
const BUDGET: usize = 360;
/// Elements less alike than this lend each other nothing.
const ALIKE: f64 = 0.6;

/// For each element, other forms that it may take.
pub struct Variants<'e> {
    elements: &'e [Element],
    forms: Vec<Vec<Element>>,
    amount: f64,
}

impl<'e> Variants<'e> {
    /// Each variant takes its length, breadth, direction, pen and colour from similar elements, so every
    /// value is one that the artist drew. `amount`, from 0 to 1, is how often a variant is used.
    ///
    /// Barla et al. 2006, "Stroke Pattern Analysis and Synthesis", section 4.3.
    pub fn new(elements: &'e [Element], amount: f64, random: &mut Random) -> Self {
        let each = if amount > 0.0 { (BUDGET / elements.len().max(1)).min(8) } else { 0 };
        let forms = elements.iter().map(|element| {
            let is_like = |other: &&Element| {
                other.kind == Kind::Motif && !std::ptr::eq(*other, element) && element.unlikeness(other) < ALIKE
            };
            let like: Vec<&Element> = if each > 0 && element.kind == Kind::Motif {
                elements.iter().filter(is_like).collect()
            } else {
                Vec::new()
            };
            (0..each.min(like.len()))
                .map(|_| borrowed(element, [(); 3].map(|()| like[random.random_range(0..like.len())])))
                .collect()
        });
        Self { forms: forms.collect(), elements, amount }
    }

    /// The element with this number, or one of its variants.
    pub fn pick(&self, element: usize, random: &mut Random) -> &Element {
        match &self.forms[element][..] {
            forms if !forms.is_empty() && random.random_bool(self.amount) => {
                &forms[random.random_range(0..forms.len())]
            }
            _ => &self.elements[element],
        }
    }
}

/// The element with the size of one donor, the direction of another and the ink of a third.
fn borrowed(element: &Element, [size, direction, ink]: [&Element; 3]) -> Element {
    let own = element.shape;
    let ratio = |donor: f64, own: f64| (donor / own).clamp(0.85, 1.0 / 0.85);
    let (longer, wider) = (ratio(size.shape.length, own.length), ratio(size.shape.width, own.width));
    let (stretch, spread) = match &element.figure.strokes[..] {
        [only] if own.elongation() > 0.6 => (longer, if only.is_filled() { wider } else { longer }),
        // A figure keeps its proportions, so it grows only as far as the donor is both longer and wider.
        _ => [1.0_f64.clamp(longer.min(wider), longer.max(wider)); 2].into(),
    };
    // The axis of a roundish figure is mostly noise, and turning it would tip it over.
    let turns = own.elongation().min(direction.shape.elongation()) > 0.4
        && angle_between_axes(own.angle, direction.shape.angle) < 0.15;
    let turn = if turns { (2.0 * (direction.shape.angle - own.angle)).sin().asin() / 2.0 } else { 0.0 };
    let change = element.place()
        * Affine::rotate(own.angle + turn)
        * Affine::scale_non_uniform(stretch, spread)
        * Affine::rotate(-own.angle);
    let changed = |stroke: &Stroke| match (&element.figure.strokes[..], &ink.figure.strokes[..]) {
        _ if stroke.ink.is_anchored() || stroke.width() > 0.5 * own.length => stroke.transformed(change),
        ([_], [donor])
            if !donor.ink.is_anchored()
                && donor.is_filled() == stroke.is_filled()
                && (donor.width() - stroke.width()).abs() <= 0.25 * stroke.width() =>
        {
            donor.with_path(change * &stroke.path)
        }
        _ => stroke.with_path(change * &stroke.path),
    };
    let strokes: Vec<Stroke> = element.figure.strokes.iter().map(changed).collect();
    Element {
        clearance: element.clearance,
        nearest: element.nearest,
        flank: element.flank,
        peer: element.peer,
        ..Element::new(&strokes, Kind::Motif)
    }
}
