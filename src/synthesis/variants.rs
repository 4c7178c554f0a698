//! New elements, made by giving old ones the measurements of their like, and bending them as much as their like differ.

use super::Random;
use crate::analysis::{element::Element, element::Kind};
use crate::drawing::stroke::Stroke;
use crate::geometry::directions::harmonic;
use crate::geometry::{angle_between_axes, cut, directions::doubled, modes::mean_axis, polyline::Polyline, stats};
use kurbo::{Affine, Line, Point, Vec2};
use rand::RngExt;
use rayon::prelude::*;
use std::f64::consts::TAU;

/// About how many variants are made in all, and of how many path segments. A large example has variety of its own.
const MOST_VARIANTS: usize = 300;
const MOST_SEGMENTS: usize = 20_000;
const MOST_EACH: usize = 16;
/// Elements less alike than this lend each other nothing.
const ALIKE: f64 = 0.6;
/// Elements more alike than this are copies.
const TWIN: f64 = 0.025;
/// How far a variant is bent at most, as a share of its size, at the default variation. More looks like another hand.
const MOST_BEND: f64 = 0.085;
/// The bend for each share by which an element differs in shape from its likest. Exact copies are not bent at all.
const BEND: f64 = 2.5;
/// A bend under this is not seen.
const UNSEEN_BEND: f64 = 0.005;
/// How far an element is shrunk or stretched to fit, for each share by which it differs from its likest, and at most.
const LEEWAY: f64 = 10.0;
const MOST_LEEWAY: f64 = 0.24;
/// A stroke is a copy if lengths within this share of its own are those of this share of all the strokes.
const SAME_LENGTH: f64 = 0.002;
const COPIES: f64 = 0.1;
/// Other elements that one is compared with, at most.
const COMPARED: usize = 60;
/// Elements less elongated than this are roundish. More than so many of them show whether they have a top.
const ROUNDISH: f64 = 0.6;
const FEW_ROUNDISH: usize = 4;
/// They have one if their axes agree this well, from 0 to 1, or their sides this well. Lower values lose variety.
const AXES_AGREE: f64 = 0.45;
const SIDES_AGREE: f64 = 0.3;
/// The least factor on an element's size that a donor gives, and the inverse of the greatest.
const MOST_SHRUNK: f64 = 0.85;

/// For each element, other forms that it may take.
pub struct Variants<'e> {
    elements: &'e [Element],
    forms: Vec<Vec<Element>>,
    /// Empty if there is no variation.
    differences: Vec<Difference>,
    amount: f64,
}

/// How far an element lies from its likest, as shares; zero if it has no other.
#[derive(Debug, Clone, Copy, Default)]
struct Difference {
    size: f64,
    shape: f64,
}

/// One of `count` variants to draw in place of their element, if any: the oftener, the greater the `amount` of variation.
pub fn choose(amount: f64, count: usize, random: &mut Random) -> Option<usize> {
    let is_varied = count > 0 && random.random_bool(1.0 - (1.0 - amount).powf((count as f64).sqrt()));
    is_varied.then(|| random.random_range(0..count))
}

impl<'e> Variants<'e> {
    /// Each variant takes its length, breadth, direction, pen and colour from similar elements, so every
    /// value is one that the artist drew. `amount`, from 0 to 1, is how often a variant is used and how far it is bent.
    ///
    /// Barla et al. 2006, "Stroke Pattern Analysis and Synthesis", section 3.3.
    pub fn new(elements: &'e [Element], amount: f64, random: &mut Random) -> Self {
        let segments: usize = elements.iter().map(|element| element.figure.segments()).sum();
        let each = (MOST_VARIANTS / elements.len().max(1)).min(MOST_SEGMENTS / segments.max(1)).clamp(1, MOST_EACH);
        // In an example too large for the budget, an even few have a variant.
        let stride = elements.len() / MOST_VARIANTS + 1;
        let mut differences = if amount > 0.0 { differences(elements) } else { Vec::new() };
        let is_assembled = assembled(elements);
        let turns_freely = turning_freely(elements);
        let mutations = elements.iter().enumerate().map(|(k, element)| {
            if amount == 0.0 || element.kind != Kind::Motif || k % stride > 0 || is_assembled[k] {
                return Vec::new();
            }
            let like = like(elements, element);
            let bend = if is_ruled(element) { 0.0 } else { BEND * differences[k].shape }.min(MOST_BEND)
                * (2.0 * amount).sqrt();
            let count = if bend > UNSEEN_BEND {
                each
            } else {
                each.min(like.iter().filter(|other| element.unlikeness(other) > TWIN).count())
            };
            let turns = turns_freely(element) && bend > UNSEEN_BEND;
            let mut variant = |_| {
                let donors = [(); 3].map(|()| like[random.random_range(0..like.len())]);
                let turn = if turns { random.random_range(0.0..TAU) } else { 0.0 };
                Mutation { donors, free_turn: turn, bend: Wobble::new(element, bend, random) }
            };
            (0..count).map(&mut variant).collect()
        });
        let made = |(mutations, element): (Vec<Mutation>, &Element)| {
            mutations.iter().map(|mutation| borrowed(element, mutation)).collect()
        };
        let forms = mutations.collect::<Vec<_>>().into_par_iter().zip(elements).map(made).collect();
        differences.iter_mut().zip(is_assembled).filter(|own| own.1).for_each(|own| *own.0 = Difference::default());
        Self { forms, elements, differences, amount }
    }

    /// For each element, the share by which its size could change unnoticed: as much as the sizes of its like differ.
    pub fn leeway(&self) -> Vec<f64> {
        let of = |own: &Difference| (LEEWAY * own.size.max(own.shape)).min(MOST_LEEWAY) * (2.0 * self.amount).min(1.0);
        (0..self.elements.len()).map(|k| self.differences.get(k).map_or(0.0, of)).collect()
    }

    /// The variants of the element with this number.
    pub fn of(&self, element: usize) -> &[Element] {
        &self.forms[element]
    }

    /// The element with this number, or one of its variants.
    pub fn pick(&self, element: usize, random: &mut Random) -> &Element {
        let forms = &self.forms[element];
        choose(self.amount, forms.len(), random).map_or(&self.elements[element], |k| &forms[k])
    }
}

fn compared(elements: &[Element]) -> impl Iterator<Item = &Element> + Clone {
    elements.iter().filter(|other| other.kind == Kind::Motif).step_by(elements.len() / COMPARED + 1)
}

/// An element, and the others that may lend to it.
fn like<'e>(elements: &'e [Element], element: &'e Element) -> Vec<&'e Element> {
    let others = compared(elements).filter(|other| !std::ptr::eq(*other, element) && element.unlikeness(other) < ALIKE);
    [element].into_iter().chain(others).collect()
}

/// Whether any variant would differ from its element.
pub fn could_vary(elements: &[Element]) -> bool {
    let differs = |element: &Element| like(elements, element).iter().any(|other| element.unlikeness(other) > TWIN);
    if assembled(elements).into_iter().all(|is_assembled| is_assembled) {
        return false;
    }
    compared(elements).any(differs)
        || differences(elements).iter().any(|difference| BEND * difference.shape > UNSEEN_BEND)
}

/// For each element, whether it is put together from strokes that come again and again exactly. Bending such a figure
/// would bend what no hand drew.
fn assembled(elements: &[Element]) -> Vec<bool> {
    if elements.iter().all(|element| element.figure.strokes.len() < 2) {
        return vec![false; elements.len()];
    }
    let length =
        |stroke: &Stroke| kurbo::Shape::perimeter(&stroke.path, 1e-4 * stroke.path.control_box().size().max_side());
    let own: Vec<Vec<f64>> =
        elements.iter().map(|element| element.figure.strokes.iter().map(length).collect()).collect();
    let mut all = own.concat();
    all.sort_by(f64::total_cmp);
    let is_copy = |&length: &f64| {
        let twins = all.partition_point(|&other| other <= length * (1.0 + SAME_LENGTH))
            - all.partition_point(|&other| other < length * (1.0 - SAME_LENGTH));
        twins > 2 && twins as f64 > COPIES * all.len() as f64
    };
    own.iter().map(|lengths| lengths.len() > 1 && lengths.iter().all(is_copy)).collect()
}

/// The second moments of an element's outlines about their middle: their sum, and how they differ by direction.
fn moments(element: &Element) -> (f64, Vec2) {
    let lines: Vec<Polyline> = element.figure.strokes.iter().flat_map(Stroke::lines).collect();
    let segments = || lines.iter().flat_map(Polyline::segments);
    let length = segments().map(|segment| segment.length()).sum::<f64>().max(1e-12);
    let middle = segments().map(|segment| segment.midpoint().to_vec2() * segment.length()).sum::<Vec2>() / length;
    let of_segment = |segment: Line| {
        let (way, along) = (segment.midpoint().to_vec2() - middle, (segment.p1 - segment.p0) / 12_f64.sqrt());
        let (share, square) = (segment.length() / length, |v: Vec2| doubled(v) * v.length());
        ((way.hypot2() + along.hypot2()) * share, (square(way) + square(along)) * share)
    };
    segments().map(of_segment).fold((1e-18, Vec2::ZERO), |sum, own| (sum.0 + own.0, sum.1 + own.1))
}

/// The logarithm of an element's radius of gyration, and two measures of its shape. No turn changes them.
fn measures(element: &Element) -> (f64, Vec2) {
    let (all, by_direction) = moments(element);
    (all.ln() / 2.0, Vec2::new((element.skeleton.max(1e-9) / all.sqrt()).ln(), by_direction.length() / all / 2.0))
}

fn differences(elements: &[Element]) -> Vec<Difference> {
    let measured: Vec<(f64, Vec2)> = elements.par_iter().map(measures).collect();
    let others = (0..elements.len()).filter(|&j| elements[j].kind == Kind::Motif);
    let others: Vec<usize> = others.step_by(elements.len() / COMPARED + 1).collect();
    let difference = |k: usize| {
        let rest = || others.iter().copied().filter(|&j| j != k);
        // How far a star lies from a leaf says nothing of how stars vary.
        let mut like: Vec<usize> = rest().filter(|&j| elements[k].unlikeness_of_shape(&elements[j]) < ALIKE).collect();
        if like.is_empty() {
            like.extend(rest());
        }
        // Among many, the very likest is near by chance.
        let nearly_least = |apart: &dyn Fn(usize) -> f64| stats::quantile(like.iter().map(|&j| apart(j)), 0.15);
        Difference {
            size: nearly_least(&|j| (measured[k].0 - measured[j].0).abs()),
            shape: nearly_least(&|j| (measured[k].1 - measured[j].1).length()),
        }
    };
    (0..elements.len()).into_par_iter().with_min_len(16).map(difference).collect()
}

/// Whether an element has several straight sides that are exactly parallel or square, as no hand draws them.
fn is_ruled(element: &Element) -> bool {
    let segments = element.figure.strokes.iter().flat_map(|stroke| stroke.path.segments());
    let sides: Vec<Vec2> = segments
        .filter_map(|segment| if let kurbo::PathSeg::Line(line) = segment { Some(line) } else { None })
        .map(|line| line.p1 - line.p0)
        .collect();
    let Some(longest) = stats::cheapest(&sides, |side| -side.hypot2()) else { return false };
    let is_square = |side: &&Vec2| {
        side.length() > 0.1 * longest.length() && (2.0 * (side.angle() - longest.angle())).sin().abs() < 1e-4
    };
    sides.len() <= 12 && sides.iter().filter(is_square).count() > 2
}

/// Tells whether an element is one roundish stroke among others that lie every way, as pebbles do, and so has no top.
fn turning_freely(elements: &[Element]) -> impl Fn(&Element) -> bool {
    let is_roundish = |element: &Element| element.figure.strokes.len() == 1 && element.shape.elongation() < ROUNDISH;
    let roundish = || compared(elements).filter(|other| is_roundish(other));
    let (_, agreement) = mean_axis(roundish().map(|other| (other.shape.angle, other.shape.elongation())));
    let has_no_axis = roundish().count() > FEW_ROUNDISH && agreement < AXES_AGREE;
    // Square stones and the cells of a honeycomb have none either, but their sides all run the same few ways.
    let shared = [4.0, 6.0].map(|folds| (folds, harmonic(folds, roundish().flat_map(sides))));
    move |element| {
        let agrees = |&(folds, all): &(f64, Vec2)| harmonic(folds, sides(element)).dot(all) > SIDES_AGREE.powi(2);
        has_no_axis && is_roundish(element) && !shared.iter().any(agrees)
    }
}

fn sides(element: &Element) -> impl Iterator<Item = Vec2> {
    element.body.capsules.iter().map(|capsule| capsule.line.p1 - capsule.line.p0)
}

/// A smooth, random bending of an element's box. It scales with each side, so a straight stroke stays straight.
struct Wobble {
    /// Each wave's frequency, its phase and the move at its crest.
    waves: [(Vec2, f64, Vec2); 3],
}

impl Wobble {
    fn new(element: &Element, amount: f64, random: &mut Random) -> Self {
        let pen = element.pen();
        let half = Vec2::new(element.shape.length, element.shape.width) / 2.0;
        let wave = |()| {
            let heading = Vec2::from_angle(random.random_range(0.0..TAU)) * random.random_range(1.2..2.4);
            let crest = Vec2::from_angle(random.random_range(0.0..TAU)) * amount;
            let (frequency, phase) = (Vec2::new(heading.x / half.x, heading.y / half.y), random.random_range(0.0..TAU));
            // A thin stroke's length is borrowed, and is not bent as well.
            let along = (2.0 * half.y - pen).min(half.x);
            (frequency, phase, Vec2::new(crest.x * along, crest.y * (half.y - pen / 2.0)))
        };
        Self { waves: [(); 3].map(wave) }
    }

    /// For a point in the space of the element's box.
    fn apply(&self, point: Point) -> Point {
        self.waves
            .iter()
            .fold(point, |p, &(frequency, phase, crest)| p + crest * (frequency.dot(point.to_vec2()) + phase).sin())
    }
}

/// All that chance decides of one variant.
struct Mutation<'e> {
    donors: [&'e Element; 3],
    free_turn: f64,
    bend: Wobble,
}

/// The element with the size of one donor, the direction of another and the ink of a third, turned and bent.
fn borrowed(element: &Element, mutation: &Mutation) -> Element {
    let &Mutation { donors: [size, direction, ink], free_turn, ref bend } = mutation;
    let own = element.shape;
    let ratio = |donor: f64, own: f64| (donor / own).clamp(MOST_SHRUNK, 1.0 / MOST_SHRUNK);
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
    let to_box = Affine::rotate(-own.angle);
    let from_box =
        element.place() * Affine::rotate(own.angle + turn + free_turn) * Affine::scale_non_uniform(stretch, spread);
    // The parts of a figure must bend together to stay together; the nodes of a single stroke need only move.
    let path = |stroke: &Stroke| match element.figure.strokes.len() > 1 {
        true => cut::bent(&stroke.path, own.length / 3.0, |p| from_box * bend.apply(to_box * p)),
        false => cut::with_nodes_moved(&stroke.path, |p| from_box * bend.apply(to_box * p)),
    };
    let changed = |stroke: &Stroke| match (&element.figure.strokes[..], &ink.figure.strokes[..]) {
        _ if stroke.ink.is_anchored() || stroke.width() > 0.5 * own.length => stroke.transformed(from_box * to_box),
        ([_], [donor])
            if !donor.ink.is_anchored()
                && donor.is_filled() == stroke.is_filled()
                && (donor.width() - stroke.width()).abs() <= 0.25 * stroke.width() =>
        {
            donor.with_path(path(stroke))
        }
        _ => stroke.with_path(path(stroke)),
    };
    let strokes: Vec<Stroke> = element.figure.strokes.iter().map(changed).collect();
    Element::new(&strokes, Kind::Motif).spaced_as(element)
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::synthesis::random;
    use crate::testing::{dot, line};

    #[test]
    fn freehand_figures_are_bent_while_circles_stay_round_and_straight_strokes_straight() {
        let variants = |strokes: Vec<Stroke>| {
            let elements: Vec<Element> =
                strokes.into_iter().map(|stroke| Element::new(&[stroke], Kind::Motif)).collect();
            Variants::new(&elements, 0.5, &mut random(1, 0)).of(0).to_vec()
        };
        let discs = variants([3.0, 3.2, 3.4, 3.5].map(|radius| dot(Point::ZERO, radius)).to_vec());
        assert!(!discs.is_empty() && discs.iter().all(|disc| disc.shape.elongation() < 0.01));
        let ticks = variants(["M0 0l5 5l5 5", "M0 0l4 5l4 5", "M0 0l5 6l5 6"].map(line).to_vec());
        assert!(!ticks.is_empty() && ticks.iter().all(|tick| tick.shape.width < 0.501));
        let hills = variants(["M0 9L5 0L11 9", "M0 7L6 0L12 8", "M0 8L4 0L10 10"].map(line).to_vec());
        let lopsidedness = |hill: &Element| {
            let sides: Vec<f64> = hill.figure.strokes[0].lines()[0].segments().map(|side| side.length()).collect();
            sides[0] / sides[1]
        };
        assert!(stats::deviation(hills.iter().map(lopsidedness)) > 0.02);
    }

    #[test]
    fn discs_stay_round_among_many_things_that_are_unlike_them() {
        let hooks = (0..20).map(|k| line(&format!("M0 0q{} 9 30 {k}", 3 * k)));
        let strokes = [dot(Point::ZERO, 3.0), dot(Point::ZERO, 3.0)].into_iter().chain(hooks);
        let elements: Vec<Element> = strokes.map(|stroke| Element::new(&[stroke], Kind::Motif)).collect();
        assert!(
            Variants::new(&elements, 0.5, &mut random(1, 0)).of(0).iter().all(|disc| disc.shape.elongation() < 0.01)
        );
    }
}
