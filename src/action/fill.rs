//! Fill Region.

use super::controls::clear::{Margin, keep_off};
use super::controls::{flow::Flow, shade::Shade, structure::Structure};
use crate::progress;

use super::job::{Drawn, Job};
use super::task::{Action, Flags, Spec};
use super::values;
use crate::analysis::{Example, element::Element};
use crate::document::{object::Object, roles::Wants};
use crate::drawing::mark::Mark;
use crate::drawing::stroke::Stroke;
use crate::error::Result;
use crate::finish::edge::{self, Edge};
use crate::finish::{shading, tile};
use crate::geometry::{field::Field, region::Region};
use crate::synthesis::fill::{self, Method, Pattern};
use crate::synthesis::{Random, area::Area};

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
    pattern: Pattern<'f>,
    settings: fill::Settings,
    /// The example at its own size and density, if it is in the drawing.
    as_drawn: Option<&'f Example>,

    backdrop: Option<Stroke>,
}

impl Action for Fill {
    fn draw(&self, job: &Job) -> Result<Vec<Drawn>> {
        let sketch = job.sketch()?;
        let regions = job.usable("no area to fill. Choose a shape with some width and height", |target| {
            Some(target.region()).filter(|region| region.area() > 1e-9)
        })?;
        let example = Example::new(&sketch, self.merge_distance).with_density(self.density);
        let reach = example.elements.iter().map(Element::radius).fold(example.spacing(), f64::max);
        let area = |region: &Region| {
            let inside = if self.is_tile() { region.bounds().area() } else { region.area() };
            inside + region.perimeter() * reach / 2.0
        };
        let layers = if self.cross { 2.0 } else { 1.0 };
        let pattern = Pattern::new(&example);
        let method = if self.method == Method::Auto { pattern.choose().0 } else { self.method };
        job.allow_area(&pattern, method, layers * regions.iter().map(|(_, region)| area(region)).sum::<f64>())?;

        let is_resized = job.example.is_in_drawing() && (job.common.scale != 1.0 || self.density != 1.0);
        let own_size = if is_resized { Some(Example::new(&job.example.sketch()?, self.merge_distance)) } else { None };
        let settings = fill::Settings {
            method,
            rings: self.rings.into(),
            structure: self.structure.settings(job, self.variation)?,
        };
        let as_drawn = job.example.is_in_drawing().then(|| own_size.as_ref().unwrap_or(&example));
        let filler = Filler { flags: self, job, pattern, settings, as_drawn, backdrop: sketch.backdrop };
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
        let region = match flags.is_tile() {
            true => Region::of_rect(outline.bounds()),
            false => outline.grown(-flags.inset.unwrap_or(0.0)).minus(&reserved),
        };
        if region.is_empty() {
            return Ok(Drawn::new(Some(k), Vec::new()));
        }
        let edge = match flags.edge {
            edge if flags.is_tile() && edge != Edge::Cut => Edge::Clip,
            Edge::Auto if self.pattern.is_paving() => Edge::Cut,
            edge => edge,
        };
        let lies_on_it = |own: &&Example| {
            own.frame.bounds.overlaps(region.bounds()) && !own.frame.region.intersection(&region).is_empty()
        };
        let taken = self.as_drawn.filter(|_| !flags.is_tile()).filter(lies_on_it);
        let area = Area { region: &region, whole_up_to: edge.whole_up_to(&region), taken };
        let (method, marks) = self.shaded(target, (&area, outline), random)?;

        let (marks, clip) = edge::trim(marks, &region, edge);
        let marks = if edge == Edge::Clip { marks } else { keep_off(marks, &reserved) };
        let backdrop = self.backdrop.iter().map(|stroke| area.backdrop(stroke));
        let mut drawn = Drawn { method: Some(method.name()), ..Drawn::new(Some(k), backdrop.chain(marks).collect()) };
        (drawn.content.clip, drawn.content.pattern) = (clip, flags.pattern.then(|| region.bounds()));
        Ok(drawn)
    }

    /// Every layer, thinned to the tone and stacked as the example is.
    fn shaded(
        &self,
        target: &Object,
        (area, outline): (&Area, &Region),
        random: &mut Random,
    ) -> Result<(Method, Vec<Mark>)> {
        let (flags, example) = (self.flags, self.pattern.example);
        let tone = flags.shade.tone(self.job, target, outline)?;
        let inked = tone.as_ref().filter(|_| !flags.is_tile());
        let inked = inked.map(|tone| shading::inked(area.region, tone, 3.0 * example.spacing()));
        let area = Area { region: inked.as_ref().unwrap_or(area.region), ..*area };
        let (mut method, mut marks) = (self.settings.method, Vec::new());
        for layer in 0..=u8::from(flags.cross) {
            let drawn;
            (method, drawn) = self.layer((&area, outline), f64::from(layer) * CROSSING, random)?;
            // With two layers, the first is whole by the middle tone, where the second begins.
            let share = |dark: &f32| if flags.cross { (2.0 * dark - f32::from(layer)).clamp(0.0, 1.0) } else { *dark };
            let tone = tone.as_ref().map(|tone| Field { values: tone.values.iter().map(share).collect(), ..*tone });
            marks.extend(flags.shade.apply(drawn, tone.as_ref(), random));
        }
        if example.is_stacked_by_depth() {
            marks.sort_by_cached_key(|mark| if mark.runs_on { i64::MIN } else { (mark.bounds().y1 * 100.0) as i64 });
        }
        Ok((method, marks))
    }

    /// One layer of the pattern, with its flow and a further `turn`.
    fn layer(&self, (area, outline): (&Area, &Region), turn: f64, random: &mut Random) -> Result<(Method, Vec<Mark>)> {
        let (flags, example) = (self.flags, self.pattern.example);
        if turn == 0.0 && flags.flow.is_still() && !flags.is_tile() {
            return Ok(self.pattern.fill(area, &self.settings, random));
        }
        let mut method = self.settings.method;
        let flat = |over: &Region| {
            let marks;
            (method, marks) = self.pattern.fill(&Area::open(over), &self.settings, random);
            marks
        };
        let flowing = |region: &Region| {
            flags.flow.apply(self.job, example, (&Area { region, taken: None, ..*area }, outline), turn, flat)
        };
        let marks =
            if flags.is_tile() { tile::wrapped(example, area.region.bounds(), flowing) } else { flowing(area.region) }?;
        Ok((method, if let Some(own) = area.taken { keep_off(marks, &own.frame.region) } else { marks }))
    }
}
