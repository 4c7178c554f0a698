//! The least that a fill could cost, for the benchmark to compare with.

use crate::document::recipe::{Origin, Recipe, VERSION};
use crate::document::result::{Form, Place};
use crate::document::{Document, object::sketch_of};
use crate::drawing::mark::Mark;
use crate::drawing::stroke::Figure;
use crate::error::Error;
use kurbo::{Affine, Vec2};

/// Reads a drawing and writes the strokes of its `example`, in rows, this many times above its `target`.
///
/// # Errors
/// If the drawing cannot be read, or lacks those objects.
pub fn floor(text: &str, marks: usize) -> Result<String, Error> {
    let document = Document::parse(text, Vec::new())?;
    let (example, target) = (document.objects(&["example".into()])?, document.objects(&["target".into()])?);
    let figures: Vec<_> =
        sketch_of(&example, None).strokes.into_iter().map(|stroke| Figure::new(vec![stroke])).collect();
    let place = |k: usize| Affine::translate(Vec2::new((k % 500) as f64, (k / 500) as f64) * 7.31);
    let marks =
        figures.iter().cycle().take(marks).enumerate().map(|(k, figure)| Mark::new(figure.clone(), place(k))).collect();
    let recipe = Recipe {
        version: VERSION,
        action: "fill".into(),
        example: Origin::Ids(Vec::new()),
        target: None,
        with: Vec::new(),
        method: None,
        settings: Default::default(),
        bounds: None,
        likeness: None,
        paints: Default::default(),
    };
    let content = super::job::Drawn::new(None, marks).content;
    Ok(document.edited(vec![document.add_result(
        ("floor", ""),
        &content,
        Form::Auto,
        &recipe,
        Place::Above(&target[0]),
    )]))
}
