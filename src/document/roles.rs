//! Which of the selected objects are the example, and which are targets.

mod crowd;
pub mod outlines;
pub mod swatch;

use super::object::Object;
use crate::drawing::stroke::Stroke;
use crate::error::{Result, refuse};
use crate::geometry::{diagonal, stats, union_of};
use crate::order::SortOn;

/// How the example is told from the targets.
#[derive(Debug, Clone, Copy, PartialEq, Eq, clap::ValueEnum)]
pub enum Roles {
    /// By geometry: the small marks, or the busy line, are the example.
    Auto,
    /// The object selected first is the example.
    First,
    /// The topmost object is the example.
    Top,
}

/// What an action draws on.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Wants {
    Regions,
    Paths,
    /// Outlines to redraw; with none, the example is continued.
    Outlines,
    Tones,
    /// The example alone.
    Nothing,
}

impl Wants {
    /// What to select, in the artist's words.
    pub fn advice(self) -> &'static str {
        match self {
            Self::Regions => "Select a few marks together with a shape to fill",
            Self::Paths => "Select a row of marks together with a path to follow",
            Self::Outlines => "Select one wiggly line together with the outlines to redraw",
            Self::Tones => "Select some dots or strokes together with an image or a shaded shape",
            Self::Nothing => "Select the marks of your example",
        }
    }
}

/// How much finer the example must be than every target. A guess.
const CLEAR_RATIO: f64 = 1.6;

/// Splits objects, given bottom first, into the example and the targets. `first` is the id selected first.
pub fn assign(objects: Vec<Object>, roles: Roles, first: &str, wants: Wants) -> Result<(Vec<Object>, Vec<Object>)> {
    let last = objects.len().saturating_sub(1);
    let is_example = match roles {
        _ if wants == Wants::Nothing || objects.len() < 2 => vec![true; objects.len()],
        Roles::First => objects.iter().map(|object| object.id == first).collect(),
        Roles::Top => (0..=last).map(|k| k == last).collect(),
        Roles::Auto => by_geometry(&objects, wants)?,
    };
    Ok(split(objects, &is_example))
}

/// Whether a selection holds an example and targets beyond doubt, so that it cannot be meant as shapes alone.
pub fn plainly_holds_example(objects: &[Object], wants: Wants) -> bool {
    let roles = assign(objects.to_vec(), Roles::Auto, "", wants);
    roles.is_ok_and(|(example, targets)| match wants {
        Wants::Nothing => !example.is_empty(),
        _ => crowd::is_plain(&example, &targets, wants),
    })
}

/// The objects that are flagged as the example, and the others.
pub fn split(objects: Vec<Object>, is_example: &[bool]) -> (Vec<Object>, Vec<Object>) {
    let mut flags = is_example.iter();
    objects.into_iter().partition(|_| flags.next() == Some(&true))
}

/// The size of the things that an object is made of.
fn coarseness(object: &Object, wants: Wants) -> f64 {
    let whole = diagonal(object.bounds());
    if !object.pictures.is_empty() || object.paths.is_empty() {
        return whole * if wants == Wants::Tones { 1e3 } else { 1.0 };
    }
    if object.is_text {
        return whole;
    }
    if wants == Wants::Outlines {
        return stats::median(object.lines().iter().map(outlines::wavelength));
    }
    let sizes: Vec<f64> = object
        .paths
        .iter()
        .filter(|path| path.ink.is_visible())
        .flat_map(Stroke::pieces)
        .map(|piece| diagonal(piece.bounds()))
        .collect();
    // A crowd is likelier to be the example than a lone shape of the same size.
    if sizes.is_empty() {
        whole
    } else {
        stats::median(sizes.iter().copied()) / (sizes.len() as f64).powf(0.25).min(2.0)
    }
}

fn by_geometry(objects: &[Object], wants: Wants) -> Result<Vec<bool>> {
    if let Some(is_example) = (wants == Wants::Outlines).then(|| outlines::example_among(objects)).flatten() {
        return Ok(is_example);
    }
    let sizes: Vec<f64> = objects.iter().map(|object| coarseness(object, wants)).collect();
    let bounds: Vec<kurbo::Rect> = objects.iter().map(Object::bounds).collect();
    let mut order: Vec<usize> = (0..objects.len()).collect();
    order.sort_on(|&k| sizes[k]);
    let largest = bounds.iter().map(|&rect| diagonal(rect)).fold(0.0, f64::max);
    let mut is_example = vec![false; objects.len()];
    let finest = order
        .windows(2)
        .position(|pair| sizes[pair[1]] > CLEAR_RATIO * sizes[pair[0]])
        .map_or(order.len(), |at| at + 1);
    order[..finest].iter().for_each(|&k| is_example[k] = true);

    // Larger things that lie among the small ones belong with them, as long as a larger one is left.
    let mut crowd = union_of(order[..finest].iter().map(|&k| bounds[k]));
    for _ in 0..3 {
        for &k in order[finest..].iter().take((order.len() - finest).saturating_sub(1)) {
            let (size, reach) = (diagonal(bounds[k]), 0.25 * diagonal(crowd));
            let among = crowd.inflate(reach, reach).contains_rect(bounds[k]);
            let beside = wants != Wants::Outlines
                && size < 2.0 * diagonal(crowd)
                && size < 0.25 * largest
                && crowd.inflate(size / 2.0, size / 2.0).overlaps(bounds[k]);
            if objects[k].pictures.is_empty() && (among || beside) {
                (is_example[k], crowd) = (true, crowd.union(bounds[k]));
            }
        }
    }
    if let Some(flags) =
        matches!(wants, Wants::Regions | Wants::Tones).then(|| crowd::strokes_among(objects, &is_example)).flatten()
    {
        return Ok(flags);
    }
    if is_example.iter().all(|&flag| flag) {
        let extremes = [order[0], order[order.len() - 1]]
            .map(|k| format!("\"{}\" is {:.0} px across", objects[k].label, bounds[k].size().max_side()));
        refuse!(
            "Cannot tell the example from the target: the {} selected objects are much alike ({}, and {}). {}. Or group the example, and under \"Which is the example\" (--roles) choose first selected or topmost.",
            objects.len(),
            extremes[0],
            extremes[1],
            wants.advice()
        );
    }
    Ok(is_example)
}
