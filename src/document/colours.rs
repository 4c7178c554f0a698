//! The paint of an object, point by point.

use super::object::Object;
use super::plate::Plate;
use super::{Document, SVG, paint, paint::rendering, write};
use crate::drawing::{ink::Paint, stroke::Stroke};
use crate::error::{Result, error};
use crate::finish::colour::Ground;
use crate::geometry::{field::Field, scale_of, union_of};
use kurbo::Affine;

/// A pen is drawn at least this many cells wide, so that some cells hold its colour alone.
const THINNEST: f64 = 3.0;

impl Document<'_> {
    /// An object's fills, or its pens if `prefers_pens`; the other if it has none. `None` if it is not painted.
    ///
    /// It is read in this many `cells` along its longer side.
    pub fn ground(&self, object: &Object, prefers_pens: bool, cells: f64) -> Result<Option<Ground>> {
        let side = object.bounds().size().max_side().max(1e-6);
        let cell = side / cells;
        if !object.pictures.is_empty() {
            let read = |k: usize| self.greys(&Object { plate: Plate::Light(k), ..object.clone() }, |_| cell);
            let [red, green, blue] = [read(0)?, read(1)?, read(2)?];
            let pixel = |k: usize| {
                let alpha = red.cover.values[k];
                let light = [&red, &green, &blue].map(|plate| 1.0 - plate.darkness.values[k] / alpha.max(1e-3));
                [light[0], light[1], light[2], alpha].map(|value| (255.0 * value).round() as u8)
            };
            return Ok(Ground::of_pixels(&red.cover, (0..red.cover.values.len()).map(pixel).collect()));
        }
        let only = |pens: bool| -> Vec<Stroke> {
            let strokes = object.paths.iter().map(|stroke| one_paint(stroke, pens, THINNEST * cell..side));
            strokes.filter(|stroke| stroke.ink.is_visible()).collect()
        };
        let strokes = Some(only(prefers_pens)).filter(|own| !own.is_empty()).unwrap_or_else(|| only(!prefers_pens));
        let flat = |stroke: &Stroke| {
            let paint = stroke.ink.paints().next().filter(|paint| paint.server.is_none())?;
            Some(Paint { opacity: paint.opacity * stroke.ink.opacity * stroke.ink.group_opacity, ..paint.clone() })
        };
        let Some(first) = strokes.first() else { return Ok(None) };
        if let Some(paint) = flat(first).filter(|_| strokes.iter().all(|other| flat(other) == flat(first))) {
            return Ok(Some(Ground::flat(&paint)));
        }
        let cells = Field::flat(union_of(strokes.iter().map(Stroke::bounds)), cell, 0.0);
        let (content, definitions) = write::with_definitions(&strokes);
        let definitions: String = definitions.iter().map(|definition| definition.written("")).collect();
        let text = format!(r#"<svg xmlns="{SVG}" width="1" height="1"><defs>{definitions}</defs>{content}</svg>"#);
        let tree = usvg::Tree::from_str(&text, &usvg::Options::default(), &usvg::Resolvers::default())
            .map_err(|cause| error!("The paint of \"{}\" cannot be read: {cause}.", object.label))?;
        let to_cells = Affine::scale(1.0 / cells.cell) * Affine::translate(-cells.origin.to_vec2());
        let pixmap = rendering(&tree, to_cells, [cells.columns as u32, cells.rows as u32]);
        Ok(Ground::of_pixels(&cells, paint::straight_pixels(&pixmap).collect()))
    }
}

/// A stroke with its pen alone or its fill alone, unblurred and unbroken. A pen is held to some `widths`.
fn one_paint(stroke: &Stroke, pen: bool, widths: std::ops::Range<f64>) -> Stroke {
    stroke.with_ink(|ink| {
        (ink.filter, ink.fill, ink.pen) = (None, ink.fill.take().filter(|_| !pen), ink.pen.take().filter(|_| pen));
        if let Some(pen) = &mut ink.pen {
            let scale = scale_of(stroke.space);
            pen.style.width = pen.style.width.min(widths.end / scale).max(widths.start / scale);
            pen.style.dash_pattern.clear();
            pen.hairline = false;
        }
    })
}
