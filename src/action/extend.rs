//! Extend Pattern.

use super::controls::{clear::Margin, shade::Shade, structure::Structure};
use super::job::{Drawn, Job};
use super::pattern::{Learned, Request};
use super::source::Artwork;
use super::task::{Action, Flags, Spec};
use super::values;
use crate::document::{object::Object, roles::Wants};
use crate::drawing::stroke::Stroke;
use crate::error::Result;
use crate::finish::edge::{self, Edge};
use crate::geometry::{diagonal, region::Region};
use crate::synthesis::neighborhood::likeness::Fit;
use crate::synthesis::{domain::Domain, methods::Method};
use kurbo::{Affine, Rect};

pub const SPEC: Spec = Spec {
    name: "extend",
    title: "Extend Pattern",
    about: "Grow a pattern about its own centre",
    usage: "inkalike extend drawing.svg --example waves --ratio 4 -o drawing.svg",
    wants: Wants::Nothing,
    target_optional: true,
    hides: false,
    flags: Flags::of::<Extend>(),
};

/// How much worse the structure method may score and still be chosen. It alone keeps what the example has only once
/// from coming again beside it, which no probe shows.
const FAVOUR_STRUCTURE: f64 = 4.0;

#[derive(Debug, clap::Args)]
pub struct Extend {
    /// How many times as wide and as tall the pattern becomes.
    #[arg(long, default_value = "3", value_parser = values::between(1.1, 1000.0), value_name = "FACTOR")]
    ratio: f64,
    /// From 0, exact copies of the marks, to 1, marks and gaps that stray as much as the example's do.
    #[arg(long, default_value = "0.5", value_parser = values::share, value_name = "AMOUNT")]
    variation: f64,
    /// What happens to marks at the outer edge.
    #[arg(long, value_enum, default_value = "auto")]
    edge: Edge,
    /// In a hybrid, take the layout from the other example and the shapes from this one.
    #[arg(long)]
    swap: bool,
    #[command(flatten)]
    structure: Structure,
    #[command(flatten)]
    shade: Shade,
    #[command(flatten)]
    margin: Margin,
}

impl Action for Extend {
    fn draw(&self, job: &Job) -> Result<Vec<Drawn>> {
        let second = match job.guides.iter().all(|guide| !guide.pictures.is_empty()) {
            true => self.structure.donor(job)?,
            false => Some(Artwork::of_objects(job.guides.clone())),
        };
        let (layout, donor) = match &second {
            Some(second) if self.swap => (second, Some(&job.example)),
            _ => (&job.example, second.as_ref()),
        };
        if self.swap && second.is_none() {
            job.note("The setting --swap did not apply: there is no second example to swap with.".into());
        }
        let request = Request {
            method: Method::Auto,
            favour_structure: FAVOUR_STRUCTURE,
            rearranges: !self.shade.is_even(),
            density: 1.0,
            spacing: None,
            variation: self.variation,
            rings: 1,
            fit: Fit::Contour,
            merge_distance: None,
            structure: &self.structure,
            donor,
        };
        let learned = Learned::new(job, layout, &request)?;
        let region = self.region(job, layout, learned.placed().sample());
        learned.allow(job, [(region.area(), 0.0)].into_iter(), false)?;

        let (whole_up_to, has_example) = (self.edge.whole_up_to(&region), layout.is_in_drawing());
        let domain = Domain { whole_up_to, has_example, scale: job.common.scale, ..Domain::open(&region) };
        let (marks, note) = learned.cover(&domain, &mut job.random(None));
        note.into_iter().for_each(|note| job.note(note.into()));
        let (mut marks, clip) = edge::trim(marks, &region, self.edge);
        if let Some(own) = layout.objects.last() {
            marks = self.shade.apply_over(job, own, marks, &mut job.random(None))?;
            marks = if layout.is_in_drawing() { self.margin.apply(job, own, marks)? } else { marks };
        }
        marks.splice(..0, learned.backdrop(&region, has_example));
        let mut drawn = Drawn { method: Some(learned.method()), ..Drawn::new(None, marks) };
        drawn.content.clip = clip;
        Ok(vec![drawn])
    }

    /// Two patches that lie well apart are two examples. The upper one lends its shapes.
    fn take_guides(&self, selected: &mut Vec<Object>) -> Vec<Object> {
        let is_patch = |object: &Object| {
            let size = object.bounds().size();
            object.paths.iter().flat_map(Stroke::pieces).nth(2).is_some() && size.min_side() > 0.25 * size.max_side()
        };
        let images = self.shade.take_guides(selected);
        let ([a, b], []) = (&selected[..], &images[..]) else { return images };
        let margin = 0.05 * diagonal(a.bounds()).min(diagonal(b.bounds()));
        if !is_patch(a) || !is_patch(b) || a.bounds().inflate(margin, margin).overlaps(b.bounds()) {
            return Vec::new();
        }
        let upper = usize::from(b.order() > a.order());
        vec![selected.remove(upper)]
    }
}

impl Extend {
    /// The frame grown about its centre. A style or a file has no place of its own, and goes mid-page.
    fn region(&self, job: &Job, layout: &Artwork, frame: Rect) -> Region {
        let page = job.document.page.rect.filter(|_| !layout.is_in_drawing());
        let grown = Affine::scale_about(self.ratio, frame.center()).transform_rect_bbox(frame);
        Region::of_rect(grown + page.map_or(kurbo::Vec2::ZERO, |page| page.center() - frame.center()))
    }
}
