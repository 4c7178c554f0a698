//! Show Analysis.

use super::job::{Drawn, Job};
use super::task::{Action, Flags, Spec};
use super::values;
use crate::analysis::{Example, element::Kind};
use crate::document::roles::{self, Roles, Wants};
use crate::document::{Document, object::Object, result::Content};
use crate::error::{Result, error};
use crate::synthesis::fill::{Method, Pattern};
use crate::synthesis::overlay::{self, Overlay};
use crate::synthesis::{neighborhood, row, structure};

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
}

impl Action for Analyze {
    fn draw(&self, job: &Job) -> Result<Vec<Drawn>> {
        let is_scan =
            job.example.scan.is_some() || job.example.objects.iter().any(|object| !object.pictures.is_empty());
        let overlay = match self.purpose {
            Use::Stipple => super::stipple::overlay(job)?,
            Use::Auto if is_scan => super::stipple::overlay(job)?,
            Use::Brush => row::overlay(&job.example.sketch()?, true)
                .ok_or_else(|| error!("{} is not a row of marks.", job.example.name()))?,
            _ => {
                let sketch = job.example.sketch()?;
                let size = sketch.bounds().size();
                let is_strip = sketch.frame.is_none() && size.max_side() > 1.8 * size.min_side();
                let as_row = (self.purpose == Use::Auto && is_strip).then(|| row::overlay(&sketch, false)).flatten();
                as_row.unwrap_or_else(|| self.of_area(&Example::new(&sketch, self.merge_distance)))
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
    fn of_area(&self, example: &Example) -> Overlay {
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
        let (method, seen) = Pattern::new(example).choose();
        overlay.words.extend([format!("Fill Region sees {seen},"), format!("and draws {}.", method.in_words())]);
        if self.purpose == Use::Extend || method == Method::Structure {
            structure::overlay(example, &mut overlay);
        } else {
            neighborhood::overlay(example, &mut overlay);
        }
        overlay
    }
}
