//! What the artist drew: strokes, the elements that they make, their frame and their spacing.

mod axes;
mod chords;
mod cluster;
mod contact;
pub mod element;
pub mod example;
mod figures;
pub mod frame;
mod groups;
pub mod join;
pub mod mass;
mod merge;
mod outline;
pub mod rows;
pub mod scribble;
mod sketch;
mod sorting;
mod spacing;
mod tile;
mod weld;

pub use example::Example;
pub use sketch::Sketch;

use crate::{drawing::stroke::Stroke, geometry::stats, trace};
use kurbo::Affine;
use sorting::Sorting;
use std::sync::Arc;

/// Traced ink is also read as pen lines if that gives this many times the strokes, or parts its largest piece as much.
const UNFUSED: f64 = 1.3;

/// Everything that is measured of an example of an area, once for a run.
///
/// It lies in the example's own space: about its centre, and along its own axes, so that moving or turning the
/// example changes nothing.
pub struct Analysis {
    /// From the example's own space to where it was drawn.
    pub to_page: Affine,
    /// The strokes as they were drawn, and the frame and backdrop that came with them.
    pub sketch: Sketch,
    /// The ways in which the strokes can be taken, all in one frame. The first keeps whole whatever can be. Which
    /// is right is not decided here: each is drawn from, and the critic compares the results.
    pub readings: Vec<Arc<Example>>,
}

impl Analysis {
    /// `merge_distance` overrides how near strokes must be to count as one.
    pub fn new(sketch: &Sketch, merge_distance: Option<f64>) -> Self {
        let to_page = axes::own_space(sketch);
        let sketch = sketch.transformed(to_page.inverse());
        let (mut readings, unfused) =
            rayon::join(|| Sorting::new(&sketch, merge_distance).readings(None), || unfused(&sketch));
        if let Some(strokes) = unfused.filter(|_| !readings[0].frame.seamless) {
            let traced = Sorting::new(&Sketch { strokes, ..sketch.clone() }, merge_distance);
            let frame = readings[0].frame.clone();
            readings.extend(traced.readings(Some(frame)));
        }
        Self { to_page, sketch, readings: readings.into_iter().map(Arc::new).collect() }
    }

    /// The first reading.
    pub fn example(&self) -> &Example {
        &self.readings[0]
    }
}

/// Traced ink is one filled shape wherever pen lines have run together. These are those lines, if that changes much.
fn unfused(sketch: &Sketch) -> Option<Vec<Stroke>> {
    let largest = |strokes: &[Stroke]| stats::quantile(strokes.iter().map(Stroke::ink_area), 1.0);
    Some(trace::unfuse(&sketch.strokes)).filter(|strokes| {
        strokes.len() as f64 > UNFUSED * sketch.strokes.len() as f64
            || UNFUSED * largest(strokes) < largest(&sketch.strokes)
    })
}

impl Example {
    /// Understands a sketch that has strokes, keeping whole whatever can be.
    /// `merge_distance` overrides how near strokes must be to count as one.
    pub fn new(sketch: &Sketch, merge_distance: Option<f64>) -> Self {
        Sorting::new(sketch, merge_distance).whole()
    }
}

#[cfg(test)]
mod tests;
