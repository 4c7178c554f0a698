//! A seamless tile, which is the paper's torus made real: it says itself how every line runs on.

use crate::analysis::{Example, element::Element, element::Kind, join};
use crate::drawing::stroke::Stroke;
use crate::geometry::stats;
use crate::synthesis::unroll;

/// A line longer than this share of the tile's shorter side runs right across it.
const ACROSS: f64 = 0.9;
/// The cosine between a line's two tips under which it meets its own copy without a kink.
const SMOOTH: f64 = -0.96;

/// The tile's elements as a window on the unrolled pattern would show them.
pub fn as_window(example: &Example) -> Vec<Element> {
    let is_line = |element: &&Element| element.kind == Kind::Line;
    let lines: Vec<Stroke> = example.elements.iter().filter(is_line).flat_map(Element::strokes).collect();
    let unrolled = unroll::lines(&lines, &example.frame, &unroll::around());
    let seen = unrolled.into_iter().flat_map(|(_, line)| line.cut(&example.frame.region, true));
    let clearance = stats::median(example.elements.iter().filter(is_line).map(|line| line.clearance));
    let seen =
        seen.flat_map(|line| line.pieces()).map(|line| Element { clearance, ..Element::new(&[line], Kind::Line) });
    seen.chain(example.elements.iter().filter(|element| !is_line(element)).cloned()).collect()
}

/// Whether the example is a tile whose lines join from copy to copy. Separate bands, and lines that would meet at
/// a kink, are read like those of any window.
pub fn unrolls(example: &Example) -> bool {
    let side = example.frame.bounds.size().min_side();
    let runs_across = |line: &Element| line.shape.length > ACROSS * side && line.shape.elongation() > 0.7;
    let lines: Vec<Stroke> = example.of_kind(Kind::Line).flat_map(Element::strokes).collect();
    if !example.frame.seamless || lines.is_empty() || !example.of_kind(Kind::Line).all(runs_across) {
        return example.frame.seamless;
    }
    let is_smooth = |line: &&Stroke| {
        let ends = line.as_open_line().map(|line| join::tips(&line, 0.0));
        ends.is_some_and(|[first, last]| first.outward.dot(last.outward) < SMOOTH)
    };
    2 * lines.iter().filter(is_smooth).count() > lines.len()
}
