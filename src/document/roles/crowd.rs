//! Crowds of marks: when a selection plainly holds an example, and when strokes cannot be its targets.

use super::Wants;
use crate::document::area::enclose_together;
use crate::document::object::Object;
use crate::drawing::stroke::Stroke;
use crate::geometry::{diagonal, stats, union_of};
use kurbo::Rect;

/// This many strokes with no area are a crowd. A guess, like the rest.
const STROKES: usize = 3;
/// This many small shapes are one.
const MARKS: usize = 4;
/// Marks are plainly no targets under this share of a target's size.
const SMALL: f64 = 0.2;
/// They lie no farther apart than this many of their own sizes.
const LOOSEST: f64 = 12.0;
/// Shapes that spread this many times as far as a crowd of strokes are no part of the same example.
const SPREAD: f64 = 2.5;

fn pieces<'o>(objects: impl IntoIterator<Item = &'o Object>) -> Vec<Rect> {
    let paths = objects.into_iter().flat_map(|object| &object.paths).filter(|path| path.ink.is_visible());
    paths.flat_map(Stroke::pieces).map(|piece| piece.bounds()).collect()
}

/// For a fill: which objects are the example, if a crowd of strokes overrules what their sizes say.
///
/// `by_size` flags the finer objects, or all of them if they are much alike.
pub fn strokes_among(objects: &[Object], by_size: &[bool]) -> Option<Vec<bool>> {
    let mut is_stroke: Vec<bool> = objects.iter().map(Object::has_no_area).collect();
    let flagged = |wanted: &dyn Fn(usize) -> bool| -> Vec<&Object> {
        (0..objects.len()).filter(|&k| wanted(k)).map(|k| &objects[k]).collect()
    };
    let coarse = flagged(&|k| !by_size[k] && objects[k].is_open_strokes());
    if coarse.len() > 1 && enclose_together(&coarse) {
        is_stroke.iter_mut().zip(by_size).for_each(|(is_stroke, &is_fine)| *is_stroke &= is_fine);
    }
    let strokes = pieces(flagged(&|k| is_stroke[k]));
    if strokes.len() < STROKES {
        return None;
    }
    let crowd = union_of(strokes);
    let lacks_target = (0..objects.len()).all(|k| by_size[k] || is_stroke[k]);
    let fine_shapes = union_of(flagged(&|k| by_size[k] && !is_stroke[k]).iter().map(|shape| shape.bounds()));
    let around = crowd.inflate(0.1 * diagonal(crowd), 0.1 * diagonal(crowd));
    let flags: Vec<bool> =
        (0..objects.len()).map(|k| is_stroke[k] || around.contains_rect(objects[k].bounds())).collect();
    let overrules = lacks_target || diagonal(fine_shapes) > SPREAD * diagonal(crowd);
    (overrules && flags.contains(&false)).then_some(flags)
}

/// Whether what geometry takes for the example could be nothing else. Small shapes beside a large one could.
pub fn is_plain(example: &[Object], targets: &[Object], wants: Wants) -> bool {
    if targets.is_empty() || example.iter().any(|object| object.is_text) {
        return false;
    }
    if wants == Wants::Outlines {
        return super::outlines::is_plain(example, targets);
    }
    let marks = pieces(example);
    let strokes = pieces(example.iter().filter(|object| object.has_no_area())).len();
    if wants != Wants::Paths && strokes >= STROKES && 2 * strokes > marks.len() {
        return true;
    }
    let (size, crowd) = (stats::median(marks.iter().map(|&mark| diagonal(mark))), union_of(marks.iter().copied()));
    let spacing = match wants {
        Wants::Paths => diagonal(crowd) / marks.len() as f64,
        _ => (crowd.area() / marks.len() as f64).sqrt(),
    };
    let whole = union_of(targets.iter().map(Object::bounds));
    let target = stats::median(targets.iter().map(|target| diagonal(target.bounds())));
    // Islands lie about their mainland and windows within their wall, over much of its extent.
    let is_patch = crowd.area() < 0.5 * whole.area() || !crowd.overlaps(whole) || wants == Wants::Paths;
    let sizes = [0.1, 0.9].map(|share| stats::quantile(marks.iter().map(|&mark| diagonal(mark)), share));
    let is_many_or_alike = marks.len() >= 3 * MARKS || sizes[1] < 1.5 * sizes[0] || example.len() == 1;
    marks.len() >= MARKS && size < SMALL * target && spacing < LOOSEST * size && is_patch && is_many_or_alike
}
