//! Which strokes a collage cuts, and what that costs the drawing.

use crate::analysis::{Example, element::Element, element::Kind, rows};
use crate::drawing::stroke::Stroke;
use crate::geometry::stats;

/// A stroke is cut if it is longer than this many grains, and this many times as long as its ink is thick.
const LONG: f64 = 3.0;
const SLENDER: f64 = 7.0;
/// If most are cut, so is any that is this many grains long and this elongated.
const SHORT: f64 = 0.7;
const ELONGATED: f64 = 0.5;

// Handicaps, set by eye on traced and scanned swatches.
/// For the example being known again, and for cutting all of its ink if that is in pen strokes or in long lines. Each
/// is over the example's side in grains, since the more it holds, the less any of it shows.
const KNOWN_AGAIN: f64 = 3.6;
const CUT_STROKES: f64 = 3.0;
const CUT_LINES: f64 = 8.0;
/// For breaking lines that run right across the example and touch nothing, whose every loose end shows.
const BROKEN: f64 = 1.0;
/// For leaving a net unmended, if every end in it is joined; over the square of that side.
const TORN: f64 = 700.0;
/// For cutting figures that are as wide as they are long, and again if they are solid ink, which melts at a seam.
const CUT_FIGURES: f64 = 0.25;
const CUT_SOLIDS: f64 = 1.2;
/// For cutting strokes that are all of one length, and the deviation of the lengths' logarithms at which any will do.
const CUT_ALIKE: f64 = 0.6;
const ANY_LENGTH: f64 = 0.5;
/// For blending a figure of several filled strokes, which the artist drew as one thing.
const CUT_TUFTS: f64 = 1.0;
/// For splicing pen lines, which shows more than blending filled ones.
const SPLICED: f64 = 0.2;
/// For keeping the arrangement of whole motifs that lie in no rows, which scattering draws as well, and never twice.
const AT_RANDOM: f64 = 0.4;
/// For a whole motif that has its own width of paper round it, and so would lose nothing by being shuffled.
const LOOSE: f64 = 0.4;
/// For one that is this many spacings long, and so collides at every seam.
const STRADDLING: f64 = 0.7;
const STRADDLED_SPACINGS: f64 = 3.0;

/// The example as a collage draws it, and the handicap for that, if the share `joined` of its line ends lie on other
/// lines. Its long strokes are taken for lines, or else all are kept whole. `None` for a tile, which needs no seams.
pub fn read(example: &Example, joined: f64) -> Option<(f64, Example)> {
    let side = Some(example).filter(|example| !example.frame.seamless)?.frame.area().sqrt() / example.grain();
    let ink = example.elements.iter().map(|element| element.ink_area).sum::<f64>().max(1e-12);
    let harm =
        |of: &dyn Fn(&Element) -> f64| example.elements.iter().map(|own| own.ink_area * of(own)).sum::<f64>() / ink;
    let spread = stats::deviation(example.of_kind(Kind::Motif).map(|motif| motif.shape.length.ln()));
    let of_one_length = CUT_ALIKE * (1.0 - spread / ANY_LENGTH).max(0.0);
    let (grain, spacing) = (example.grain(), example.spacing());
    let span = |line: &Element| (line.shape.length / example.frame.bounds.size().max_side()).min(1.0);
    // Filled ink may be one band, or a whole mesh that has run together.
    let single = |line: &Element| if is_in_pen(line) { 1.0 } else { (line.shape.length / line.skeleton).min(1.0) };
    let breaking = |line: &Element| BROKEN * f64::from(line.clearance > 0.0) * (span(line) * single(line)).powi(2);
    let cut = harm(&|element| match element.kind {
        Kind::Line => f64::from(is_in_pen(element)) * (SPLICED + CUT_LINES / side) + breaking(element),
        _ if can_be_cut(element, grain) => of_one_length + harm_of_cutting(element, side),
        _ => harm_of_keeping(element, spacing),
    });
    let whole = if example.has(Kind::Line) {
        f64::INFINITY
    } else if example.is_opaque() {
        // In a mass the artist chose what shows of each motif, and no collision can be seen.
        0.0
    } else {
        let at_random = AT_RANDOM * (1.0 - rows::evidence(example.elements.iter().map(|motif| motif.centre)));
        at_random + harm(&|motif| harm_of_keeping(motif, spacing))
    };
    let reading = Some(example).filter(|_| cut <= whole).map(with_lines).filter(Example::is_mostly_lines);
    let (harm, reading) =
        reading.map(|own| (cut, own)).or_else(|| whole.is_finite().then(|| (whole, example.clone())))?;
    Some((KNOWN_AGAIN / side + TORN * joined.powi(3) / (side * side) + harm, reading))
}

/// The example with its long strokes taken for lines.
fn with_lines(example: &Example) -> Example {
    let (mut cut, grain) = (example.clone(), example.grain());
    cut.elements.iter_mut().filter(|element| can_be_cut(element, grain)).for_each(|long| long.kind = Kind::Line);
    // Among strokes that are cut, a short one that stayed whole would be doubled at one seam and lost at the next.
    if cut.is_mostly_lines() {
        let is_stroke = |element: &&mut Element| {
            element.shape.length > SHORT * grain && element.shape.elongation() > ELONGATED && is_plain(element)
        };
        cut.elements.iter_mut().filter(is_stroke).for_each(|stroke| stroke.kind = Kind::Line);
    }
    cut
}

fn harm_of_cutting(motif: &Element, side: f64) -> f64 {
    let solidity = motif.ink_area / (motif.shape.length * motif.shape.width).max(motif.ink_area);
    let largest = motif.figure.strokes.iter().map(Stroke::ink_area).fold(0.0, f64::max);
    let in_lesser_strokes = 1.0 - largest / motif.ink_area.max(largest).max(1e-12);
    (CUT_FIGURES + CUT_SOLIDS * solidity) * (1.0 - motif.shape.elongation())
        + if is_in_pen(motif) { SPLICED + CUT_STROKES / side } else { CUT_TUFTS * in_lesser_strokes }
}

fn harm_of_keeping(motif: &Element, spacing: f64) -> f64 {
    LOOSE * (motif.clearance / motif.shape.width.max(1e-12)).clamp(0.0, 1.0).powi(2)
        + STRADDLING * (motif.shape.length / spacing / STRADDLED_SPACINGS).powi(2).min(2.0)
}

fn is_in_pen(element: &Element) -> bool {
    !element.figure.strokes.iter().all(Stroke::is_filled)
}

fn can_be_cut(element: &Element, grain: f64) -> bool {
    let thickness = element.ink_area / element.skeleton.max(1e-12);
    element.shape.length > (LONG * grain).max(SLENDER * thickness) && is_plain(element)
}

/// Whether an element is all in one flat colour, so that any part of it can meet any other.
fn is_plain(element: &Element) -> bool {
    let is_flat = |stroke: &Stroke| stroke.ink.paints().all(|paint| paint.colour == stroke.ink.colour());
    element.figure.strokes.iter().all(|stroke| !stroke.ink.is_anchored() && is_flat(stroke))
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::drawing::ink::Ink;
    use crate::testing::{example, line};

    fn harm(example: &Example) -> f64 {
        read(example, 0.0).unwrap().0 - KNOWN_AGAIN * example.grain() / example.frame.area().sqrt()
    }

    #[test]
    fn filled_bands_that_run_right_across_are_spared_but_a_fused_mesh_is_cut() {
        let filled = |outline: String| Stroke::new(line(&outline).path, Ink::filled([0; 3]));
        let bands = example(&(0..13).map(|k| filled(format!("M{},0h2v98h-2z", 8 * k))).collect::<Vec<_>>());
        let holes: String = (0..144).map(|k| format!("M{},{}v6h6v-6z", 2 + 8 * (k % 12), 2 + 8 * (k / 12))).collect();
        let mut mesh = bands.clone();
        mesh.elements = vec![Element::new(&[filled(format!("M0,0h98v98h-98z{holes}"))], Kind::Line)];
        assert!(harm(&bands) > 0.7 && harm(&mesh) < 0.2, "{}, {}", harm(&bands), harm(&mesh));
    }
}
