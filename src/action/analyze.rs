//! Show Analysis.

use super::job::{Drawn, Job};
use super::task::{Action, Flags, Spec};
use super::values;
use crate::analysis::{Analysis, Sketch, element::Kind};
use crate::document::roles::{self, Roles, Wants};
use crate::document::{Document, object::Object, result::Content};
use crate::drawing::mark::Mark;
use crate::error::{Result, error};
use crate::finish::edge::{self, Edge};
use crate::geometry::region::Region;
use crate::synthesis::fill::{Choice, Plan};
use crate::synthesis::overlay::{self, Overlay};
use crate::synthesis::{methods::Method, neighborhood, plan::Probe, row, structure};
use kurbo::{Affine, Rect, Shape, Vec2};

pub const SPEC: Spec = Spec {
    name: "analyze",
    title: "Show Analysis",
    about: "Draw what was understood of an example, as a group that can be deleted",
    usage: "inkalike analyze drawing.svg --example grass -o analysis.svg",
    wants: Wants::Regions,
    target_optional: true,
    hides: false,
    flags: Flags::of::<Analyze>(),
};

/// Probes that are shown side by side before a new row starts.
const COLUMNS: usize = 4;

#[derive(Debug, Clone, Copy, PartialEq, Eq, clap::ValueEnum)]
enum Use {
    /// Whichever the example looks made for.
    Auto,
    Fill,
    Brush,
    Extend,
    Stipple,
}

#[derive(Debug, clap::Args)]
pub struct Analyze {
    /// The action whose view of the example is shown.
    #[arg(long = "for", value_enum, default_value = "auto", value_name = "ACTION")]
    purpose: Use,
    /// Overdrawn or broken strokes within this length count as one [default: measured].
    #[arg(long, value_parser = values::length, value_name = "LENGTH")]
    merge_distance: Option<f64>,
    /// Draw only the strokes that were found in a picture or a pattern, in their own ink, as an example to edit.
    #[arg(long)]
    keep_strokes: bool,
}

impl Action for Analyze {
    fn draw(&self, job: &Job) -> Result<Vec<Drawn>> {
        if self.keep_strokes {
            let sketch = job.patch(&job.example)?;
            let strokes = sketch.backdrop.into_iter().chain(sketch.strokes);
            return Ok(vec![Drawn::new(None, strokes.map(|stroke| Mark::drawn(vec![stroke])).collect())]);
        }
        let overlay = match self.purpose {
            Use::Stipple => super::stipple::overlay(job)?,
            Use::Auto if super::stipple::is_scan_of_dots(job) => super::stipple::overlay(job)?,
            Use::Brush => {
                let sketch = job.marks()?;
                let as_row = row::overlay(&sketch, true);
                with_strokes(
                    job,
                    &sketch,
                    as_row.ok_or_else(|| error!("{} is not a row of marks.", job.example.name()))?,
                )
            }
            _ => {
                let sketch = job.patch(&job.example)?;
                let size = sketch.bounds().size();
                let is_strip = sketch.frame.is_none() && size.max_side() > 1.8 * size.min_side();
                let as_row = (self.purpose == Use::Auto && is_strip).then(|| row::overlay(&sketch, false)).flatten();
                let overlay = as_row.unwrap_or_else(|| self.of_area(&Analysis::new(&sketch, self.merge_distance)));
                with_strokes(job, &sketch, overlay)
            }
        };
        job.allow(overlay.layers.iter().map(|layer| layer.1.len() as f64).sum(), 0.0)?;
        let layers = overlay.layers.into_iter().map(|(name, marks)| (Some(name), marks)).collect();
        Ok(vec![Drawn {
            content: Content { layers, caption: overlay.words, ..Content::default() },
            ..Drawn::default()
        }])
    }

    /// A target that is still selected from another action is passed over.
    fn example_among(&self, _document: &Document, selected: &[Object]) -> Option<Vec<bool>> {
        let example = roles::assign(selected.to_vec(), Roles::Auto, "", Wants::Regions)
            .map_or(selected.to_vec(), |(example, _)| example);
        Some(selected.iter().map(|object| example.iter().any(|own| own.order() == object.order())).collect())
    }
}

impl Analyze {
    fn of_area(&self, analysis: &Analysis) -> Overlay {
        let plan = Plan::new(analysis, Method::Auto);
        let best = plan.probes.first().map(|probe| &probe.way);
        let example = best.map_or(analysis.example(), Choice::reading);
        let mut overlay = Overlay::new(example.frame.bounds);
        overlay.lines("Frame", overlay::PINK, [example.frame.region.to_path()]);
        let boxes =
            |kind: Kind| example.of_kind(kind).map(|element| element.place() * element.shape.outline().to_path());
        overlay.lines("Elements", overlay::BLUE, boxes(Kind::Motif));
        overlay.lines("Cut off by the frame", overlay::ORANGE, boxes(Kind::Fragment));
        overlay.lines(
            "Lines that run on",
            overlay::ORANGE,
            example.of_kind(Kind::Line).flat_map(|line| line.strokes()).map(|stroke| stroke.path),
        );
        let frame = match (example.frame.seamless, example.frame.stated) {
            (true, _) => "a seamless tile",
            (_, true) => "the frame that you gave",
            _ => "an estimated frame",
        };
        overlay.words.push(format!("{} elements in {frame}.", example.elements.len()));
        if self.purpose == Use::Extend || best.is_some_and(|best| best.way.method == Method::Structure) {
            structure::overlay(example, &mut overlay);
        } else {
            neighborhood::overlay(example, &mut overlay);
        }
        if let Some(Choice { way, .. }) = best {
            overlay.words.push(format!("Fill Region sees {} ({}).", way.sees, way.method.name()));
        }
        if plan.poor().is_some() {
            overlay.words.push("No probe is much like it. Draw a larger, even patch.".into());
        }
        let mut overlay = overlay.transformed(analysis.to_page);
        let beside = analysis.to_page.transform_rect_bbox(example.frame.bounds.union(analysis.sketch.bounds()));
        add_probes(&mut overlay, &plan.probes, beside, analysis.to_page);
        overlay
    }
}

/// Adds the middle of each line and the outline of each solid mark, if they were found in a picture; and the strokes
/// themselves, if the drawing does not have them.
fn with_strokes(job: &Job, sketch: &Sketch, mut overlay: Overlay) -> Overlay {
    if !job.example.is_in_drawing() {
        overlay.layers.insert(0, ("Example".into(), vec![Mark::drawn(sketch.strokes.clone())]));
    }
    if job.example.has_picture() {
        let paths = |filled: bool| {
            sketch.strokes.iter().filter(move |own| own.is_filled() == filled).map(|own| own.path.clone())
        };
        overlay.lines("Lines in the picture", overlay::GREEN, paths(false));
        overlay.lines("Solid marks in the picture", overlay::GREEN, paths(true));
        let [lines, solids] = [false, true].map(|filled| paths(filled).count());
        overlay.words.insert(0, format!("The picture has {lines} lines and {solids} solid marks."));
    }
    overlay
}

/// Draws the probes in rows below the example, best first and all at one scale, and lists their scores.
fn add_probes(overlay: &mut Overlay, probes: &[Probe<Choice>], example: Rect, to_page: Affine) {
    let turn = to_page.with_translation(Vec2::ZERO);
    let widest = probes.iter().map(|probe| turn.transform_rect_bbox(probe.window).width()).fold(0.0, f64::max);
    let (side, mut outlines) = (example.size().max_side(), Vec::new());
    overlay.words.push("The probes, as words are read; the lowest score wins:".into());
    for (k, probe) in probes.iter().enumerate() {
        let cell = Vec2::new((k % COLUMNS) as f64 + 0.5, (k / COLUMNS) as f64 + 0.6) * side;
        let place =
            Affine::translate(Vec2::new(example.x0, example.y1) + cell) * Affine::scale(0.92 * side / widest) * turn;
        let marks = edge::trim(probe.marks.clone(), &Region::of_rect(probe.window), Edge::Cut).0;
        let worst = probe.verdict.faults.first().map_or(String::new(), |fault| format!(", worst in {}", fault.0));
        let way = probe.way.way;
        let words = format!("{}. {}, as {}: {:.1}{worst}", k + 1, way.method.name(), way.sees, probe.score());
        overlay
            .layers
            .push((format!("Probe {words}"), marks.into_iter().map(|mark| mark.transformed(place)).collect()));
        overlay.words.push(words);
        outlines.push(place * probe.window.to_path(1.0));
    }
    overlay.lines("Probes' borders", overlay::PINK, outlines);
}
