//! Filling with patches of the example, joined so that no seam shows.
//!
//! It follows no one paper; `docs/methods/fill.md` says what it takes from AlMeraj et al. 2013,
//! Ma et al. 2011 and Tu et al. 2020.

mod align;
mod canvas;
mod drift;
mod flocks;
mod lattice;
mod lines;
mod loose_ends;
mod motifs;
mod quilt;
mod seam;
mod solids;
mod source;

use super::{Random, area::Area, mark::Mark, variants::Variants};
use crate::example::Example;
use crate::example::element::{Element, Kind};
use crate::geometry::stats;
use lattice::Lattice;

pub struct Settings {
    /// From 0 to 1: how often a motif borrows measurements from its like.
    pub variation: f64,
}

/// With fewer motifs than this, a patch holds too few to say anything about their arrangement.
const FEWEST: usize = 16;
/// A seam that costs less than this, in grey levels, needs no mending. A guess.
const CLEAN_SEAM: f64 = 25.0;

/// What the method sees in an example, in an artist's words; `None` if it has too little to go on.
pub fn describe(example: &Example) -> Option<&'static str> {
    if example.of_kind(Kind::Line).next().is_some() {
        Some("lines that join up")
    } else if Lattice::find(example).is_some() {
        Some("marks in a regular arrangement")
    } else if example.elements.len() < FEWEST {
        None
    } else if flocks::gathered(example).is_some() {
        Some("marks that keep together in groups")
    } else {
        Some("loose marks")
    }
}

/// Whether the example is a net whose patches join all but exactly, as a few trial patches show.
pub fn is_regular_net(example: &Example) -> bool {
    let has_bands = example.of_kind(Kind::Line).flat_map(|line| &line.figure.strokes).any(|stroke| stroke.is_filled());
    if has_bands
        || stats::median(example.of_kind(Kind::Line).map(|line| line.clearance)) > 0.0
        || !example.frame.seamless
    {
        return false;
    }
    let (source, trial) =
        (source::Source::new(example), crate::geometry::region::Region::of_rect(example.frame.bounds));
    let canvas = quilt::quilt(example, &source, &Area::open(&trial), 0.0, &mut super::random(0, 0));
    stats::median(canvas.seam_costs) < CLEAN_SEAM
}

/// Whether motifs on a lattice all but cover the paper, as bricks and scales do.
pub fn is_paving(example: &Example) -> bool {
    let covered: f64 = example.of_kind(Kind::Motif).map(|motif| motif.shape.length * motif.shape.width).sum();
    covered > 0.55 * example.frame.area() && Lattice::find(example).is_some()
}

pub fn fill(example: &Example, area: &Area, settings: &Settings, random: &mut Random) -> Vec<Mark> {
    let mut marks = if let Some(lattice) = Lattice::find(example) {
        let variants = Variants::new(&example.elements, settings.variation, random);
        lattice.fill(example, area, &variants, random).into_marks()
    } else if let Some(flocked) = flocks::gathered(example) {
        let taken = if area.carries_on(example) { Some(&flocked) } else { area.taken };
        // Resizing a flock would resize its marks, and their spacing.
        from_patches(&flocked, &Area { taken, ..*area }, &Settings { variation: 0.0 }, random)
    } else {
        from_patches(example, area, settings, random)
    };
    marks.sort_by_key(|(layer, _)| *layer);
    marks.into_iter().map(|(_, mark)| mark).collect()
}

/// Marks, each with the number of its element.
fn from_patches(example: &Example, area: &Area, settings: &Settings, random: &mut Random) -> Vec<(usize, Mark)> {
    let source = source::Source::new(example);
    let drift = drift::suiting(example, area.taken.is_some(), random);
    let wider = drift.as_ref().map(|drift| area.region.grown(drift.reach()));
    let area = &wider.as_ref().map_or(*area, |wider| Area { taken: area.taken, ..Area::open(wider) });
    let overhang =
        example.of_kind(Kind::Motif).filter(|motif| !area.keeps_whole(motif)).map(Element::radius).fold(0.0, f64::max);
    let canvas = quilt::quilt(
        example,
        &source,
        area,
        overhang + 2.0 * source.grain * f64::from(example.of_kind(Kind::Line).next().is_some()),
        random,
    );
    let mut strokes = lines::draw(example, &canvas, area);
    strokes.extend(solids::draw(example, &canvas, area));

    let mut marks = Vec::new();
    if example.of_kind(Kind::Motif).next().is_some() {
        let clearance = stats::median(example.of_kind(Kind::Line).map(|line| line.clearance));
        let obstacles: Vec<Element> = strokes
            .iter()
            .flat_map(|(_, stroke)| Element::stretches(stroke, 4.0 * source.grain))
            .map(|line| Element { clearance, ..line })
            .collect();
        let variants = Variants::new(&example.elements, settings.variation, random);
        let mut placer = motifs::Placer::new(example, &canvas, area, &variants);
        placer.avoid(&obstacles);
        marks = placer.place(random).into_marks();
    }
    marks.extend(strokes.into_iter().map(|(layer, stroke)| (layer, Mark::line(stroke))));
    match drift.filter(|_| 8 * canvas.continued > canvas.patches.len()) {
        Some(drift) => marks
            .into_iter()
            .map(|(layer, mark)| (layer, drift::bent(mark, &drift, source.extent().max_side())))
            .collect(),
        None => marks,
    }
}
