//! What the solver knows of an example: the forms to draw with, and the room that each asks for.

use super::kin::{self, Kin};
use super::rules::Rules;
use super::territory::{self, Tier};
use crate::analysis::{Example, element::Element, element::Kind};
use crate::drawing::{ink::colour_distance, mark::Mark, stroke::Figure};
use crate::geometry::{grid::PointIndex, hull::hull, sets::leader_clusters, stats, turn_of};
use crate::synthesis::form::{Form, Offer};
use crate::synthesis::{self, Random, variants, variants::Variants};
use kurbo::{Affine, Point, Vec2};

use rayon::prelude::*;
use std::collections::HashMap;
use std::sync::Arc;

/// Elements less alike in colour than this are of different sorts, of which there are this many at most.
const OTHER_COLOUR: f64 = 0.12;
const MOST_SORTS: usize = 10;
/// Strokes that cover this share of the paper leave no room but what they were drawn into.
const CROWDED: f64 = 0.3;
/// The nearest neighbours that are an element's company, and the number of each sort that is assumed unseen.
pub const COMPANY: usize = 4;
const PRIOR: f64 = 4.0;
/// The share of the paper that the boxes of marks can cover without touching, when they are packed at random.
const FULLEST: f64 = 0.8;

pub struct Stock {
    pub example: Arc<Example>,
    pub rules: Rules,
    pub tiers: Vec<Tier>,
    /// For each element.
    pub tier_of: Vec<usize>,
    /// The share by which each element may be shrunk or stretched to fit, and still be one that the artist drew.
    pub leeway: Vec<f64>,
    /// For each element.
    pub(super) kin: Vec<Kin>,
    /// For each element but lines, itself and then its variants.
    forms: Vec<Vec<Arc<Form>>>,
    variation: f64,
    /// Each element's sort: its class and its colour.
    sorts: Vec<usize>,
    /// For each pair of sorts, the logarithm of how much oftener than by chance they are neighbours.
    affinities: Vec<[f64; MOST_SORTS]>,
}

impl Stock {
    /// `variation`, from 0 to 1, is how far the forms stray from the elements. `as_drawn` is the same example at its
    /// own density, if this is not it.
    pub fn new(example: Arc<Example>, variation: f64, as_drawn: Option<&Stock>) -> Self {
        let elements = &example.elements;
        let of_own = || {
            let form = |(k, element): (usize, &Element)| (element.kind != Kind::Line).then(|| Form::new(element, k));
            let own: Vec<Option<Form>> = elements.par_iter().enumerate().map(form).collect();
            (Rules::new(&example, &own, as_drawn.map(|drawn| &drawn.rules)), own)
        };
        let of_variants = || {
            let variants = Variants::new(elements, variation, &mut synthesis::random(0, 0));
            let forms = |k: usize| variants.of(k).iter().map(|variant| standing_in(variant, &elements[k], k)).collect();
            ((0..elements.len()).into_par_iter().map(forms).collect::<Vec<Vec<Form>>>(), variants.leeway())
        };
        let (((rules, own), (tiers, tier_of)), (varied, leeway)) =
            rayon::join(|| rayon::join(of_own, || territory::tiers(&example)), of_variants);
        let forms =
            own.into_iter().zip(varied).map(|(own, varied)| own.into_iter().chain(varied).map(Arc::new).collect());
        let forms = forms.collect();
        let unlikeness = |&a: &usize, &b: &usize| {
            let colours = colour_distance(example.elements[a].colour, example.elements[b].colour);
            colours / OTHER_COLOUR + f64::from(rules.classes[a] != rules.classes[b])
        };
        let sorts = leader_clusters(&(0..example.elements.len()).collect::<Vec<_>>(), MOST_SORTS, unlikeness);
        Self {
            kin: kin::of(&example.elements),
            affinities: affinities(&example, &sorts),
            example,
            rules,
            tiers,
            tier_of,
            leeway,
            forms,
            variation,
            sorts,
        }
    }

    /// An element as the artist drew it.
    pub fn plain(&self, number: usize) -> Option<&Arc<Form>> {
        self.forms[number].first()
    }

    /// Whether two forms are elements of the example in one pose, and the way from one to the other is within `slack` of theirs.
    pub fn lie_as_drawn(&self, forms: [&Form; 2], way: Vec2, slack: f64) -> bool {
        let [Some(from), Some(to)] = forms.map(|form| form.number) else { return false };
        let (elements, turn) = (&self.example.elements, forms[0].turn);
        let is_plain = |k: usize, form: &Form| {
            form.turn == turn && form.linear == turn && Arc::ptr_eq(self.forms[k][0].figure(), form.figure())
        };
        (turn * elements[to].centre - turn * elements[from].centre - way).hypot2() < slack * slack
            && is_plain(from, forms[0])
            && is_plain(to, forms[1])
    }

    /// A motif, or one of its variants.
    pub fn varied(&self, number: usize, random: &mut Random) -> &Arc<Form> {
        let forms = &self.forms[number];
        &forms[variants::choose(self.variation, forms.len() - 1, random).map_or(0, |k| k + 1)]
    }

    /// Whether variation makes any difference to the forms.
    pub fn varies(&self) -> bool {
        variants::could_vary(&self.example.elements)
    }

    /// A form for an element that stands in for the example's with this number.
    pub fn form_of(&self, element: &Element, number: usize) -> Arc<Form> {
        Arc::new(standing_in(element, &self.example.elements[number], number))
    }

    /// A form for any element, which is treated as the example's likest is. `None` if that has no motifs.
    pub fn form_like(&self, element: &Element) -> Option<Arc<Form>> {
        let all = &self.example.elements;
        let motifs = (0..all.len()).filter(|&k| all[k].kind == Kind::Motif).step_by(all.len() / 200 + 1);
        Some(self.form_of(element, stats::cheapest(motifs, |&k| element.unlikeness(&all[k]))?))
    }

    /// Marks that any method drew from this example, and that may since have been turned, as offers. Each comes with
    /// whether it is a spare.
    pub fn offers(&self, marks: &[(Mark, bool)]) -> Vec<Offer> {
        let own =
            self.forms.iter().flatten().map(|form| (Arc::as_ptr(form.figure()), Some((form.clone(), Point::ZERO))));
        let mut known: HashMap<*const Figure, Option<(Arc<Form>, Point)>> = own.collect();
        let placed = |(mark, is_spare): &(Mark, bool)| {
            let measured = || {
                let element = Element::new(&mark.figure.strokes, Kind::Motif);
                Some((self.form_like(&element)?, element.centre))
            };
            let (form, centre) = known.entry(Arc::as_ptr(&mark.figure)).or_insert_with(measured).clone()?;
            let turn = turn_of(mark.place);
            let form = if turn == 0.0 { form } else { Arc::new(form.turned(turn)) };
            Some(Offer { form, at: mark.place * centre, is_spare: *is_spare })
        };
        marks.iter().filter_map(placed).collect()
    }

    /// Whether its elements are of several sorts, so that it matters which lie together.
    pub fn has_sorts(&self) -> bool {
        self.sorts.iter().any(|&sort| sort > 0)
    }

    /// How much oftener than by chance elements like these two are neighbours, as a logarithm.
    pub fn affinity(&self, a: usize, b: usize) -> f64 {
        self.affinities[self.sorts[a]][self.sorts[b]]
    }

    /// The share of the motifs' ink that reaches into a neighbour's convex hull without touching anything. Such
    /// figures were drawn to fit each other.
    pub fn interlocked(&self) -> f64 {
        let (example, shifts) = (&self.example, self.example.frame.shifts());
        let motifs: Vec<&Element> = example.of_kind(Kind::Motif).collect();
        let index = PointIndex::new(motifs.iter().map(|motif| motif.centre).collect());
        let is_locked = |k: usize| {
            let (own, hull) = (motifs[k], hull(motifs[k].body.nodes().map(|node| node.0).collect()));
            let others = shifts
                .iter()
                .flat_map(|&shift| index.within(own.centre - shift, 2.0 * own.radius()).map(move |j| (j, shift)));
            let reaches_in = |(j, shift): (usize, Vec2)| {
                let way = motifs[j].centre + shift - own.centre;
                let ends = motifs[j].body.capsules.iter().map(|capsule| capsule.line.p0 + way);
                ends.filter(|&end| own.body.bounds.contains(end)).any(|end| hull.encloses(end))
            };
            own.clearance > 0.0 && others.filter(|&(j, _)| j != k).any(reaches_in)
        };
        let sample = || (0..motifs.len()).step_by(motifs.len() / 40 + 1);
        let ink = |k: usize| motifs[k].ink_area;
        sample().filter(|&k| is_locked(k)).map(ink).sum::<f64>() / sample().map(ink).sum::<f64>().max(1e-12)
    }

    /// The deviation of the logarithms of the motifs' lengths, as far as slender strokes crowd the paper.
    pub fn fitted(&self) -> f64 {
        let motifs = || self.example.of_kind(Kind::Motif);
        let slender: f64 = motifs().map(|motif| motif.ink_area * motif.shape.elongation().powi(2)).sum();
        let all = self.example.ink_area(Kind::Motif).max(CROWDED * self.example.frame.area());
        stats::deviation(motifs().map(|motif| motif.shape.length.max(1e-9).ln())) * slender / all
    }

    /// How much better the directions of motifs agree with their neighbours' than with those of all, from 0 to 1.
    pub fn flow(&self) -> f64 {
        let motifs: Vec<&Element> = self.example.of_kind(Kind::Motif).collect();
        let doubled = |motif: &Element| Vec2::from_angle(2.0 * motif.shape.angle) * motif.shape.elongation().powi(2);
        let index = PointIndex::new(motifs.iter().map(|motif| motif.centre).collect());
        let usual = motifs.iter().map(|motif| doubled(motif)).sum::<Vec2>() / motifs.len().max(1) as f64;
        let odd = |k: usize| doubled(motifs[k]) - usual;
        let agreement = |k: usize| stats::mean(index.neighbours(k, COMPANY).map(|j| odd(j).dot(odd(k))));
        stats::mean((0..motifs.len()).step_by(motifs.len() / 150 + 1).map(agreement)).max(0.0).sqrt()
    }

    /// The highest factor on the density at which marks that do not touch still need not.
    pub fn most_density(&self) -> f64 {
        let example = &self.example;
        let boxes = example.elements.iter().map(|element| element.shape.padded(0.04 * element.shape.width));
        let covered: f64 = boxes.map(|shape| shape.length * shape.width).sum();
        let is_free = example.has(Kind::Line) || self.rules.allow_touching();
        if is_free { f64::INFINITY } else { (FULLEST * example.frame.area() / covered).max(1.0) }
    }
}

fn standing_in(element: &Element, original: &Element, number: usize) -> Form {
    let turn = Vec2::from_angle(2.0 * (element.shape.angle - original.shape.angle)).atan2();
    let mut form = Form::new(element, number);
    // The axis of a round figure is mostly noise.
    form.turn = Affine::rotate(if original.shape.elongation() > 0.15 { turn / 2.0 } else { 0.0 });
    form
}

fn affinities(example: &Example, sorts: &[usize]) -> Vec<[f64; MOST_SORTS]> {
    let motifs: Vec<usize> = (0..sorts.len()).filter(|&k| example.elements[k].kind == Kind::Motif).collect();
    let index = PointIndex::new(motifs.iter().map(|&k| example.elements[k].centre).collect());
    let (mut seen, mut totals) = (vec![[0.0; MOST_SORTS]; MOST_SORTS], [0.0; MOST_SORTS]);
    for (own, &k) in motifs.iter().enumerate().step_by(motifs.len() / 1000 + 1) {
        for j in index.neighbours(own, COMPANY) {
            for (a, b) in [(sorts[k], sorts[motifs[j]]), (sorts[motifs[j]], sorts[k])] {
                (seen[a][b], totals[a]) = (seen[a][b] + 0.5, totals[a] + 0.5);
            }
        }
    }
    let all = totals.iter().sum::<f64>().max(1.0);
    let affinity = |a: usize, b: usize| ((seen[a][b] + PRIOR) / (totals[a] * totals[b] / all + PRIOR)).ln();
    (0..MOST_SORTS).map(|a| std::array::from_fn(|b| affinity(a, b))).collect()
}
