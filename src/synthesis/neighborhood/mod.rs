//! Filling element by element, each chosen for the company that it keeps.
//!
//! Barla, Breslav, Thollot, Sillion and Markosian 2006, "Stroke Pattern Analysis and Synthesis".
//! `docs/methods/neighborhood.md` says where this departs from the paper.

pub mod likeness;
mod reference;

use super::{Random, area::Area, overlay, overlay::Overlay, packing::Packing, packing::stock::Stock, seeds};
use crate::analysis::{Example, element::Element, element::Kind};
use crate::drawing::mark::Mark;
use crate::geometry::{at_most, centroid, mesh, polyline::Polyline, stats};
use crate::order::SortOn;
use kurbo::{Point, Vec2};
use likeness::{Fit, Measures};
use rand::RngExt;
use reference::{Candidate, Reference, SURROUNDED};
use std::cell::OnceCell;

pub struct Settings {
    /// How many rings of neighbours are compared.
    pub rings: usize,
    pub fit: Fit,
}

/// Candidates tried for one seed, at most.
const TRIED: usize = 40;
/// The most elements whose pairs are remembered, at 24 bytes a pair.
const MOST_TABLED: usize = 600;
/// The longest shift, in spacings. A longer one would take an element past its neighbours.
const FURTHEST_SHIFT: f64 = 0.5;
/// The most that failing the tests costs, in thresholds. Beyond it, candidates are told apart by their use.
const WORST_MISMATCH: f64 = 3.0;

pub fn fill(stock: &Stock, area: &Area, settings: &Settings, random: &mut Random) -> Vec<Mark> {
    let example = &*stock.example;
    let reference = Reference::new(example, settings.rings);
    let density = example.density() + example.of_kind(Kind::Line).count() as f64 / example.frame.area();
    let spacing = if density > 0.0 { density.powf(-0.5) } else { example.spacing() };
    let cut = example.elements.iter().filter(|element| !area.keeps_whole(element));
    let mut region = area.region.grown(cut.map(Element::radius).fold(0.0, f64::max));
    if let Some(taken) = area.taken {
        region = region.minus(&taken.frame.region);
    }
    let seeds = seeds::spread(&region.transformed(reference.to_even), spacing, random);
    let graph = mesh::neighbours(&seeds);
    let chosen = grow(example, &reference, (&seeds, &graph), settings, random);

    let (mut packing, mut lines) = (Packing::new(stock, area), Vec::new());
    let to_page = reference.to_even.inverse();
    for (k, candidate) in chosen.into_iter().enumerate() {
        let barycentre = centroid(graph[k].iter().map(|&j| seeds[j]));
        let is_inner = graph[k].len() >= SURROUNDED && barycentre.distance(seeds[k]) < 0.3 * spacing;
        let shift =
            shift_vector(candidate, &graph[k].iter().map(|&j| seeds[j] - seeds[k]).collect::<Vec<_>>(), spacing);
        let at = if is_inner && area.allows(to_page * (barycentre + shift)) { barycentre + shift } else { seeds[k] };
        match stock.plain(candidate.element) {
            Some(_) => _ = packing.add(stock.varied(candidate.element, random), to_page * at),
            None => lines.push((candidate.element, example.elements[candidate.element].mark(to_page * at))),
        }
    }
    packing.separate();
    let mut marks = [lines, packing.into_numbered()].concat();
    marks.sort_on(|mark| mark.0 as f64);
    marks.into_iter().map(|(_, mark)| mark).collect()
}

/// S_tar of section 3.3, for a seed with neighbours these ways off: how far an element lies off their barycentre.
///
/// The paper also divides by the number of neighbours, which leaves a result far more even than its example.
fn shift_vector(candidate: &Candidate, ways: &[Vec2], spacing: f64) -> Vec2 {
    let ratio = reference::area(ways) / candidate.area.max(1e-12);
    at_most(candidate.shift * ratio, FURTHEST_SHIFT * spacing)
}

/// Algorithm 1: chooses an element for every seed, from the centre outwards, by FindBestMatch (sections 3.1 and 3.2).
fn grow<'r>(
    example: &Example,
    reference: &'r Reference,
    (seeds, graph): (&[Point], &[Vec<usize>]),
    &Settings { rings, fit }: &Settings,
    random: &mut Random,
) -> Vec<&'r Candidate> {
    let mean_length = stats::mean(example.elements.iter().map(|element| fit.of(element).length));
    let (candidates, elements) = (&reference.candidates, &example.elements);
    // Measured when first needed: a large example has far more pairs than are ever compared.
    let measured: Vec<OnceCell<Vec<OnceCell<Measures>>>> = vec![OnceCell::new(); elements.len()];
    let measures = |(ours, theirs): (usize, usize)| {
        let measure = || Measures::of_pair(&elements[theirs], &elements[ours], fit, mean_length);
        match elements.len() <= MOST_TABLED {
            true => *measured[ours].get_or_init(|| vec![OnceCell::new(); elements.len()])[theirs].get_or_init(measure),
            false => measure(),
        }
    };
    let centre = centroid(seeds.iter().copied());
    let mut order: Vec<usize> = (0..seeds.len()).collect();
    order.sort_on(|&k| seeds[k].distance_squared(centre));
    let mut chosen: Vec<Option<&Candidate>> = vec![None; seeds.len()];
    let mut uses = vec![0.0_f64; elements.len()];
    for (done, k) in order.into_iter().enumerate() {
        let known: Vec<(usize, Vec2)> = reference::ring(graph, k, rings)
            .into_iter()
            .filter_map(|j| Some((chosen[j]?.element, seeds[j] - seeds[k])))
            .collect();
        let fair_share = done as f64 / candidates.len() as f64;
        let cost = |candidate: &&Candidate| {
            let mut pairs = 0.0_f64;
            let pair = paired(&known, &candidate.ring).map(|(ours, theirs)| (ours.0, theirs.0));
            let mean = Measures::mean(pair.inspect(|_| pairs += 1.0).map(measures));
            // Any candidate that passes will do. If none does, the one that fails by least is taken.
            let failing = (mean.mismatch() - 1.0).clamp(0.0, WORST_MISMATCH);
            let twins = known.iter().filter(|(element, _)| *element == candidate.element).count();
            // Without this the kinds that match easily would crowd out the rest.
            let overuse = (uses[candidate.element] - fair_share) / (1.0 + 0.1 * fair_share);
            failing + 0.5 * (known.len() as f64 - pairs) / pairs.max(1.0) + 0.5 * twins as f64 + 0.4 * overuse
        };
        let tried = (0..TRIED.min(2 * candidates.len())).map(|_| &candidates[random.random_range(0..candidates.len())]);
        chosen[k] = stats::cheapest(tried, cost);
        chosen[k].iter().for_each(|candidate| uses[candidate.element] += 1.0);
    }
    chosen.into_iter().flatten().collect()
}

type Neighbour = (usize, Vec2);

/// The pairs of neighbours that are each other's nearest: the relevant elements of figure 3.
fn paired<'n>(ours: &'n [Neighbour], theirs: &'n [Neighbour]) -> impl Iterator<Item = (&'n Neighbour, &'n Neighbour)> {
    let nearest = |among: &'n [Neighbour], to: &Neighbour| stats::cheapest(among, |other| (other.1 - to.1).hypot2());
    ours.iter().filter_map(move |own| {
        nearest(theirs, own)
            .filter(|other| nearest(ours, other).is_some_and(|back| std::ptr::eq(back, own)))
            .map(|other| (own, other))
    })
}

/// Adds the neighbour graph.
pub fn overlay(example: &Example, overlay: &mut Overlay) {
    let links = Reference::new(example, 1).links.into_iter().map(|(a, b)| Polyline::open(vec![a, b]).to_path());
    overlay.lines("Neighbours", overlay::GREEN, links);
}
