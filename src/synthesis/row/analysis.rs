//! What Show Analysis draws for a row.

use super::ornament::{Ornament, Units};
use super::reading::{LongLines, MOST_STROKES, Row};
use super::{brush::Brush, patch::Patch, sequence::Model, settings::Settings};
use crate::analysis::Sketch;
use crate::geometry::polyline::Polyline;
use crate::synthesis::overlay::{self, Overlay};
use kurbo::{BezPath, Point, Rect, Shape, Vec2};

/// What Show Analysis draws for a row; `None` if the sketch is plainly not one and `insist` is unset.
pub fn overlay(sketch: &Sketch, insist: bool) -> Option<Overlay> {
    let is_possible = sketch.strokes.len() <= MOST_STROKES;
    let row = is_possible.then(|| Row::new(sketch, &[], LongLines::Auto))??;
    let patch = Patch::of(&row);
    if patch.is_some() && !insist {
        return None;
    }
    let brush = Brush::new(&row, Settings::DEFAULT, &mut crate::synthesis::random(0, 0));
    if !(insist || row.is_plain() || brush.ornament().is_some_and(Ornament::is_plain)) {
        return None;
    }
    let mut overlay = Overlay::new(sketch.bounds());
    match brush.ornament() {
        Some(ornament) => of_ornament(ornament, sketch.bounds(), &mut overlay),
        None => of_marks(&row, &mut overlay),
    }
    overlay.words.extend(patch.map(|patch| format!("It is no row, but {}.", patch.in_words())));
    overlay.words.push(format!("The automatic method is {}.", brush.method().name()));
    Some(overlay)
}

fn of_ornament(ornament: &Ornament, drawn: Rect, overlay: &mut Overlay) {
    // One unit is learnt from copies of itself, which are not in the drawing.
    let motifs = ornament.motifs().filter(|hull| drawn.contains(hull.bounds().center()));
    overlay.lines("Kept in shape", overlay::BLUE, motifs.map(|hull| hull.to_path()));
    overlay.lines(
        "Cuts",
        overlay::PINK,
        ornament.cuts().filter(|_| ornament.units == Units::Cut).map(|cut| cut.to_path(0.0)),
    );
    overlay.words.push(match (ornament.units, ornament.cuts().count() - 1) {
        (Units::Cut, 1) => "A border with one unit that repeats.".into(),
        (Units::Cut, units) => format!("A border with {units} units that repeat."),
        (Units::Joined, _) => "One unit that joins end to end.".into(),
        (Units::Apart, _) => "One unit, repeated with a gap.".into(),
    });
}

fn of_marks(row: &Row, overlay: &mut Overlay) {
    overlay.lines("Spine", overlay::PINK, [row.spine.resampled(row.spine.length() / 64.0).to_path()]);
    let boxes = row.beads.iter().map(|bead| bead.frame * bead.element.place() * bead.element.shape.outline().to_path());
    overlay.lines("Elements", overlay::BLUE, boxes);
    let centres: Vec<Point> = row.beads.iter().map(|bead| bead.frame * bead.element.centre).collect();
    overlay.lines("Order", overlay::GREEN, centres.windows(2).map(|pair| arrow(pair[0], pair[1], 0.2 * row.pitch)));

    overlay.words.push(match row.threads.len() {
        0 => format!("A row of {} elements.", row.beads.len()),
        1 => format!("A row of {} elements, and a line that runs on.", row.beads.len()),
        lines => format!("A row of {} elements, and {lines} lines that run on.", row.beads.len()),
    });
    let model = Model::new(row, None);
    let order = if model.rhythm.is_found() { "They have a rhythm" } else { "They come in no set order" };
    overlay.words.push(format!("{order}: the window is {}.", model.rhythm.window));
    overlay.words.push(divergence_in_words(&model));
}

/// How far new blocks stray from the example before any is drawn again, as a guide to the threshold.
fn divergence_in_words(model: &Model) -> String {
    const BLOCKS: usize = 20;
    let found = model.divergences(BLOCKS, &mut crate::synthesis::random(0, 0));
    let [usual, worst] =
        [0.5, 1.0].map(|share| crate::geometry::stats::quantile(found.iter().copied(), share).max(0.0));
    format!("New stretches diverge by {usual:.2}, at worst {worst:.2}.")
}

fn arrow(from: Point, to: Point, head: f64) -> BezPath {
    let barb = |turn: f64| to + Vec2::from_angle((from - to).atan2() + turn) * head;
    Polyline::open(vec![from, to, barb(0.5), to, barb(-0.5)]).to_path()
}
