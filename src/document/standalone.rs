//! An example as a file of its own, which is how a style is saved.

use super::markup::{Precision, escaped, rounded};
use super::{SVG, write::Writer};
use crate::analysis::Sketch;
use crate::drawing::{ink::Ink, stroke::Stroke};
use crate::geometry::{diagonal, region::Region};
use kurbo::Affine;

/// Strokes as a drawing of their own, at the same physical size, with the frame as an unpainted shape.
pub fn svg(title: &str, sketch: &Sketch) -> String {
    let frame = sketch.frame.iter().map(|frame| Stroke::new(frame.to_path(), Ink::NONE));
    let margin = 0.25 * sketch.bounds().size().max_side();
    let page = sketch.frame.as_ref().map_or(sketch.bounds().inflate(margin, margin), Region::bounds);
    let strokes: Vec<Stroke> = frame.chain(sketch.backdrop.clone()).chain(sketch.strokes.iter().cloned()).collect();
    let mut writer = Writer::new(Precision::of(diagonal(page) * 1e-5), false);
    writer.grouped(&strokes, Affine::translate(-page.origin().to_vec2()));
    let [width, height] = [page.width(), page.height()].map(|side| rounded(side, 7));
    let head = format!(r#"<svg xmlns="{SVG}" width="{width}" height="{height}" viewBox="0 0 {width} {height}">"#);
    let definitions: String = writer.definitions.iter().map(|definition| definition.written("")).collect();
    format!("{head}\n<title>{}</title>\n<defs>{definitions}</defs>\n{}</svg>\n", escaped(title), writer.body)
}
