//! Filling element by element, each chosen for the company that it keeps.
//!
//! Barla, Breslav, Thollot, Sillion and Markosian 2006, "Stroke Pattern Analysis and Synthesis".
//! `docs/methods/fill.md` says where this departs from the paper.

pub mod likeness;
mod reference;

use super::{Random, area::Area, overlay, overlay::Overlay, packing::Packing, packing::stock::Stock, seeds};
use crate::analysis::{Example, element::Element, element::Kind};
use crate::drawing::mark::Mark;
use crate::geometry::{centroid, mesh, polyline::Polyline, stats};
use kurbo::{Point, Vec2};
use likeness::Look;
use rand::RngExt;
use reference::{Candidate, Reference, SURROUNDED};

pub struct Settings {
    /// How many rings of neighbours are compared.
    pub rings: usize,
}

/// Candidates tried for one seed, at most.
const TRIED: usize = 40;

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
    let chosen = grow(example, &reference, (&seeds, &graph), settings.rings, random);

    let (mut packing, mut lines) = (Packing::new(stock, area), Vec::new());
    let to_page = reference.to_even.inverse();
    for (k, candidate) in chosen.into_iter().enumerate() {
        // The paper's section 4.3: an element lies as far off its neighbours' barycentre as it did in the example.
        let barycentre = centroid(graph[k].iter().map(|&j| seeds[j]));
        let is_inner = graph[k].len() >= SURROUNDED && barycentre.distance(seeds[k]) < 0.3 * spacing;
        let shift = candidate.shift * (0.5 * spacing / candidate.shift.length().max(1e-12)).min(1.0);
        let at = if is_inner { barycentre + shift } else { seeds[k] };
        match stock.plain(candidate.element) {
            Some(_) => _ = packing.add(stock.varied(candidate.element, random), to_page * at),
            None => lines.push(example.elements[candidate.element].mark(to_page * at)),
        }
    }
    packing.separate();
    [lines, packing.into_marks()].concat()
}

/// Chooses an element for every seed, from the centre outwards.
fn grow<'r>(
    example: &Example,
    reference: &'r Reference,
    (seeds, graph): (&[Point], &[Vec<usize>]),
    rings: usize,
    random: &mut Random,
) -> Vec<&'r Candidate> {
    let looks: Vec<Look> = example.elements.iter().map(Look::of).collect();
    let mean_length = stats::mean(example.elements.iter().map(|element| element.shape.length));
    let (candidates, to_page) = (&reference.candidates, reference.to_even.inverse());
    let on_page = |way: Vec2| (to_page * way.to_point()).to_vec2();
    let centre = centroid(seeds.iter().copied());
    let mut order: Vec<usize> = (0..seeds.len()).collect();
    order.sort_by(|&a, &b| seeds[a].distance_squared(centre).total_cmp(&seeds[b].distance_squared(centre)));
    let mut chosen: Vec<Option<&Candidate>> = vec![None; seeds.len()];
    let mut uses = vec![0.0_f64; looks.len()];
    for (done, k) in order.into_iter().enumerate() {
        let known: Vec<(usize, Vec2)> = reference::ring(graph, k, rings)
            .into_iter()
            .filter_map(|j| Some((chosen[j]?.element, seeds[j] - seeds[k])))
            .collect();
        let fair_share = done as f64 / candidates.len() as f64;
        let cost = |candidate: &&Candidate| {
            let mismatches = paired(&known, &candidate.ring).map(|(ours, theirs)| {
                likeness::mismatch(
                    &looks[candidate.element],
                    (&looks[ours.0], on_page(ours.1)),
                    (&looks[theirs.0], on_page(theirs.1)),
                    mean_length,
                )
            });
            // Any candidate that passes will do. If none does, the one that fails by least is taken.
            let (failing, pairs) =
                mismatches.fold((0.0, 0.0_f64), |(sum, count), m| (sum + (m - 1.0).clamp(0.0, 3.0), count + 1.0));
            let twins = known.iter().filter(|(element, _)| *element == candidate.element).count();
            // Without this the kinds that match easily would crowd out the rest.
            let overuse = (uses[candidate.element] - fair_share) / (1.0 + 0.1 * fair_share);
            (failing + 0.5 * (known.len() as f64 - pairs)) / pairs.max(1.0) + 0.5 * twins as f64 + 0.4 * overuse
        };
        let tried = (0..TRIED.min(2 * candidates.len())).map(|_| &candidates[random.random_range(0..candidates.len())]);
        chosen[k] = stats::cheapest(tried, cost);
        chosen[k].iter().for_each(|candidate| uses[candidate.element] += 1.0);
    }
    chosen.into_iter().flatten().collect()
}

type Neighbour = (usize, Vec2);

/// The pairs of neighbours that are each other's nearest.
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
