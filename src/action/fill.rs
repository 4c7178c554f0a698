//! Fill Region.

use super::controls::clear::{Margin, keep_off};
use super::controls::{flow::Flow, shade::Shade, structure::Structure};
use super::job::{Drawn, Job};
use super::pattern::{Learned, Request};
use super::task::{Action, Flags, Spec};
use super::values;
use crate::document::{object::Object, roles::Wants};
use crate::drawing::mark::Mark;
use crate::error::Result;
use crate::finish::edge::{self, Edge};
use crate::finish::shading;
use crate::geometry::{field::Field, region::Region};
use crate::progress;
use crate::synthesis::neighborhood::likeness::Fit;
use crate::synthesis::{Random, domain::Domain, methods::Method};
use kurbo::Affine;

pub const SPEC: Spec = Spec {
    name: "fill",
    title: "Fill Region",
    about: "Fill shapes with more of the example",
    usage: "inkalike fill drawing.svg --example grass --target meadow -o drawing.svg",
    wants: Wants::Regions,
    target_optional: false,
    hides: false,
    flags: Flags::of::<Fill>(),
};

#[derive(Debug, clap::Args)]
pub struct Fill {
    /// How the example is continued.
    #[arg(long, value_enum, default_value = "auto")]
    method: Method,
    /// How many marks go in an area, as a factor on the example's.
    #[arg(long, default_value = "1", value_parser = values::factor, value_name = "FACTOR")]
    density: f64,
    /// From 0, exact copies of the marks, to 1, marks that borrow from one another.
    #[arg(long, default_value = "0.5", value_parser = values::share, value_name = "AMOUNT")]
    variation: f64,
    /// What happens to marks at the edge.
    #[arg(long, value_enum, default_value = "auto")]
    edge: Edge,
    /// Overdrawn or broken strokes within this length count as one [default: measured].
    #[arg(long, value_parser = values::length, value_name = "LENGTH")]
    merge_distance: Option<f64>,
    /// How many rings of neighbours the neighborhood method compares.
    #[arg(long, default_value = "1", value_parser = clap::value_parser!(u8).range(1..=3), value_name = "N")]
    rings: u8,
    /// What the neighborhood method compares of two marks.
    #[arg(long, value_enum, default_value = "contour", value_name = "PART")]
    compare: Fit,
    /// Keep this far inside the target's edge.
    #[arg(long, value_parser = values::length, value_name = "LENGTH")]
    inset: Option<f64>,
    #[command(flatten)]
    margin: Margin,
    #[command(flatten)]
    shade: Shade,
    /// Add a second, crossing layer where the tone is dark.
    #[arg(long)]
    cross: bool,
    #[command(flatten)]
    flow: Flow,
    /// Fill the target's bounding box so that copies of it join up.
    #[arg(long)]
    tile: bool,
    /// As --tile, and store the tile as a pattern for the Fill and Stroke dialog.
    #[arg(long)]
    pattern: bool,
    #[command(flatten)]
    structure: Structure,
}

/// The angle between the two layers of `--cross`, in radians. Square crossings look like cloth.
const CROSSING: f64 = 1.15;

/// What all the targets of a job share.
struct Filler<'f> {
    flags: &'f Fill,
    job: &'f Job<'f>,
    learned: Learned<'f>,
}

impl Action for Fill {
    fn draw(&self, job: &Job) -> Result<Vec<Drawn>> {
        let regions = job.usable("no area to fill. Choose a shape with some width and height", |target| {
            Some(target.region()).filter(|region| region.area() > 1e-9)
        })?;
        let donor = self.structure.donor(job)?;
        let request = Request {
            method: self.method,
            favour_structure: 0.0,
            density: self.density,
            variation: self.variation,
            rings: self.rings.into(),
            fit: self.compare,
            merge_distance: self.merge_distance,
            structure: &self.structure,
            donor: donor.as_ref(),
        };
        let learned = Learned::new(job, &job.example, &request)?;
        let layers = if self.cross { 2.0 } else { 1.0 };
        let total = |of: &dyn Fn(&Region) -> f64| layers * regions.iter().map(|(_, region)| of(region)).sum::<f64>();
        let area = total(&|region| if self.is_tile() { region.bounds().area() } else { region.area() });
        learned.allow(area, total(&Region::perimeter))?;
        let filler = Filler { flags: self, job, learned };
        regions.into_iter().map(|(k, outline)| filler.draw(k, &outline)).collect()
    }

    fn take_guides(&self, selected: &mut Vec<Object>) -> Vec<Object> {
        [self.shade.take_guides(selected), self.flow.take_guides(selected)].concat()
    }
}

impl Fill {
    fn is_tile(&self) -> bool {
        self.tile || self.pattern
    }
}

impl Filler<'_> {
    fn draw(&self, k: usize, outline: &Region) -> Result<Drawn> {
        let (flags, target, random) = (self.flags, &self.job.targets[k], &mut self.job.random(Some(k)));
        let done = k as f64 / self.job.targets.len() as f64;
        progress::stage(0.2 + 0.6 * done, format!("Filling {}", target.label));
        let reserved = flags.margin.reserved(self.job, target, outline.bounds())?;
        let inset = flags.inset.unwrap_or(0.0);
        let (region, reserved) = match flags.is_tile() {
            true => as_tile(outline, inset, &reserved),
            false => (outline.grown(-inset).minus(&reserved), reserved),
        };
        if region.is_empty() {
            return Ok(Drawn::new(Some(k), Vec::new()));
        }
        let edge = match flags.edge {
            edge if flags.is_tile() && edge != Edge::Cut => Edge::Clip,
            Edge::Auto if self.learned.pattern.is_paving() => Edge::Cut,
            edge => edge,
        };
        let domain = Domain {
            whole_up_to: edge.whole_up_to(&region),
            wraps: flags.is_tile(),
            has_example: self.job.example.is_in_drawing(),
            scale: self.job.common.scale,
            ..Domain::open(&region)
        };
        let (marks, clip) = edge::trim(self.shaded(target, &domain, outline, random)?, &region, edge);
        let marks = if edge == Edge::Clip && !flags.is_tile() { marks } else { keep_off(marks, &reserved) };
        let backdrop = self.learned.backdrop(&region.minus(&reserved), domain.has_example && !flags.pattern);
        let mut drawn = Drawn::new(Some(k), backdrop.into_iter().chain(marks).collect());
        drawn.method = Some(self.learned.method());
        (drawn.content.clip, drawn.content.pattern) = (clip, flags.pattern.then(|| region.bounds()));
        Ok(Drawn { room: Some(region), ..drawn })
    }

    /// Every layer, thinned to the tone.
    fn shaded(&self, target: &Object, domain: &Domain, outline: &Region, random: &mut Random) -> Result<Vec<Mark>> {
        let flags = self.flags;
        let (tone, lines) = (flags.shade.tone(self.job, target, outline)?, flags.flow.lines(self.job, outline)?);
        let inked = tone.as_ref().filter(|_| !flags.is_tile());
        let inked = inked.map(|tone| shading::inked(domain.region, tone, 3.0 * self.learned.spacing()));
        let (region, mut marks) = (inked.as_ref().unwrap_or(domain.region), Vec::new());
        for layer in (0..=u8::from(flags.cross)).filter(|_| !region.is_empty()) {
            let course = flags.flow.course(&lines, f64::from(layer) * CROSSING);
            let drawn = self.learned.cover(&Domain { region, course, ..*domain }, random);
            // With two layers, the first is whole by the middle tone, where the second begins.
            let share = |dark: &f32| if flags.cross { (2.0 * dark - f32::from(layer)).clamp(0.0, 1.0) } else { *dark };
            let tone = tone.as_ref().map(|tone| Field { values: tone.values.iter().map(share).collect(), ..*tone });
            marks.extend(flags.shade.apply(drawn, tone.as_ref(), random));
        }
        Ok(marks)
    }
}

/// A target's box less an inset, and what is reserved in it and in each of its copies all round.
fn as_tile(outline: &Region, inset: f64, reserved: &Region) -> (Region, Region) {
    let tile = outline.bounds().inset(-inset);
    if tile.width().min(tile.height()) <= 0.0 {
        return Default::default();
    }
    let (tile, size) = (Region::of_rect(tile), tile.size());
    let hole = reserved.intersection(&tile);
    let copy = |k: i32| hole.transformed(Affine::translate((f64::from(k % 3 - 1) * size.width, f64::from(k / 3 - 1) * size.height)));
    (tile, Region::union_of((0..9).map(copy)))
}
