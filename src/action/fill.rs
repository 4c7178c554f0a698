//! Fill Region.

use super::controls::clear::{Margin, keep_off};
use super::controls::{flow::Flow, shade::Shade};
use super::extend::StructureFlags;
use super::job::{Drawn, Job};
use super::task::{Action, Flags, Spec};
use super::values;
use crate::document::{object::Object, roles::Wants};
use crate::error::Result;
use crate::example::{Example, element::Element, stroke::Stroke};
use crate::finish::edge::{self, Edge};
use crate::finish::{shading, tile};
use crate::geometry::{field::Field, region::Region};
use crate::synthesis::{Random, area::Area, mark::Mark, neighborhood, patch, structure};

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

#[derive(Debug, Clone, Copy, PartialEq, Eq, clap::ValueEnum)]
pub enum Method {
    /// Whichever suits the example.
    Auto,
    /// Mark by mark, evenly spread.
    Neighborhood,
    /// In rows, with lines that run on.
    Structure,
    /// From patches of the example, joined unseen.
    Patch,
}

impl Method {
    pub fn in_words(self) -> &'static str {
        match self {
            Self::Auto => "whichever way suits it",
            Self::Neighborhood => "mark by mark (neighborhood)",
            Self::Structure => "in rows and long lines (structure)",
            Self::Patch => "from patches (patch)",
        }
    }
}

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
    structure: StructureFlags,
}

/// The angle between the two layers of `--cross`, in radians. Square crossings look like cloth.
const CROSSING: f64 = 1.15;

/// What all the targets of a job share.
struct Filler<'f> {
    flags: &'f Fill,
    job: &'f Job<'f>,
    example: &'f Example,
    /// The example at its own size and density, if it is in the drawing.
    as_drawn: Option<&'f Example>,
    backdrop: Option<&'f Stroke>,
    method: Method,
    structure: structure::Settings,
    is_paving: bool,
    is_stacked_by_depth: bool,
}

impl Action for Fill {
    fn draw(&self, job: &Job) -> Result<Vec<Drawn>> {
        let sketch = job.sketch()?;
        let regions = job.usable("no area to fill. Choose a shape with some width and height", |target| {
            Some(target.region()).filter(|region| region.area() > 1e-9)
        })?;
        let example = Example::new(&sketch, self.merge_distance).with_density(self.density);
        let reach = example.elements.iter().map(Element::radius).fold(example.spacing(), f64::max);
        let area = |region: &Region| if self.tile || self.pattern { region.bounds().area() } else { region.area() } + region.perimeter() * reach / 2.0;
        let copies = regions.iter().map(|(_, region)| area(region)).sum::<f64>() / example.frame.area()
            * if self.cross { 2.0 } else { 1.0 };
        job.allow(
            copies * example.elements.len() as f64,
            copies * example.elements.iter().map(|element| element.figure.segments()).sum::<usize>() as f64,
        )?;

        let is_resized = job.example.is_in_drawing() && (job.common.scale != 1.0 || self.density != 1.0);
        let own_size = if is_resized { Some(Example::new(&job.example.sketch()?, self.merge_distance)) } else { None };
        let filler = Filler {
            flags: self,
            job,
            example: &example,
            as_drawn: job.example.is_in_drawing().then(|| own_size.as_ref().unwrap_or(&example)),
            backdrop: sketch.backdrop.as_ref(),
            method: if self.method == Method::Auto { choose(&example).0 } else { self.method },
            structure: self.structure.settings(job, self.variation)?,
            is_paving: patch::is_paving(&example),
            is_stacked_by_depth: example.is_stacked_by_depth(),
        };
        regions.into_iter().map(|(k, outline)| filler.draw(k, &outline)).collect()
    }

    fn take_guides(&self, selected: &mut Vec<Object>) -> Vec<Object> {
        [self.shade.take_guides(selected), self.flow.take_guides(selected)].concat()
    }
}

impl Filler<'_> {
    fn draw(&self, k: usize, outline: &Region) -> Result<Drawn> {
        let (flags, target, random) = (self.flags, &self.job.targets[k], &mut self.job.random(Some(k)));
        crate::progress::stage(
            0.2 + 0.6 * k as f64 / self.job.targets.len() as f64,
            format!("Filling {}", target.label),
        );
        let is_tile = flags.tile || flags.pattern;
        let reserved = flags.margin.reserved(self.job, target, outline.bounds())?;
        let region = if is_tile {
            Region::of_rect(outline.bounds())
        } else {
            outline.grown(-flags.inset.unwrap_or(0.0)).minus(&reserved)
        };
        if region.is_empty() {
            return Ok(Drawn::new(Some(k), Vec::new()));
        }
        let edge = match flags.edge {
            edge if is_tile && edge != Edge::Cut => Edge::Clip,
            Edge::Auto if self.is_paving => Edge::Cut,
            edge => edge,
        };
        let taken = self.as_drawn.filter(|own| {
            !is_tile && own.frame.bounds.overlaps(region.bounds()) && !own.frame.region.intersection(&region).is_empty()
        });
        let tone = flags.shade.tone(self.job, target, outline)?;

        let whole_up_to = edge.whole_up_to(&region);
        let inked =
            tone.as_ref().map_or(region.clone(), |tone| shading::inked(&region, tone, 3.0 * self.example.spacing()));
        let (mut marks, mut method) = (Vec::new(), "");
        for layer in 0..=u8::from(flags.cross) {
            let is_plain = layer == 0 && flags.flow.is_still() && !is_tile;
            let mut flat = |over: &Region| {
                let area = if is_plain { Area { region: over, whole_up_to, taken } } else { Area::open(over) };
                let marks;
                (method, marks) =
                    synthesize(self.method, flags.rings.into(), self.example, &area, &self.structure, random);
                marks
            };
            let mut flowing = |over: &Region| {
                flags.flow.apply(
                    self.job,
                    self.example,
                    (&Area { whole_up_to, ..Area::open(over) }, outline),
                    f64::from(layer) * CROSSING,
                    &mut flat,
                )
            };
            let mut drawn =
                if is_tile { tile::wrapped(self.example, region.bounds(), &mut flowing)? } else { flowing(&inked)? };
            if let Some(own) = taken.filter(|_| !is_plain) {
                drawn = keep_off(drawn, &own.frame.region);
            }
            // With two layers, the first is whole by the middle tone, where the second begins.
            let share = |dark: &f32| if flags.cross { (2.0 * dark - f32::from(layer)).clamp(0.0, 1.0) } else { *dark };
            let tone = tone.as_ref().map(|tone| Field { values: tone.values.iter().map(share).collect(), ..*tone });
            marks.extend(flags.shade.apply(drawn, tone.as_ref(), random));
        }
        if self.is_stacked_by_depth {
            marks.sort_by_cached_key(|mark| if mark.runs_on { i64::MIN } else { (mark.bounds().y1 * 100.0) as i64 });
        }
        let (marks, clip) = edge::trim(marks, &region, edge);
        let backdrop = self.backdrop.map(|stroke| Mark::backdrop(stroke, &region));
        let marks =
            backdrop.into_iter().chain(if edge == Edge::Clip { marks } else { keep_off(marks, &reserved) }).collect();
        let mut drawn = Drawn { method: Some(method), ..Drawn::new(Some(k), marks) };
        (drawn.content.clip, drawn.content.pattern) = (clip, flags.pattern.then(|| region.bounds()));
        Ok(drawn)
    }
}

/// The name of the method that draws, and its marks. `structure` hands over an example with no direction.
pub fn synthesize(
    method: Method,
    rings: usize,
    example: &Example,
    area: &Area,
    settings: &structure::Settings,
    random: &mut Random,
) -> (&'static str, Vec<Mark>) {
    let variation = settings.variation;
    if method == Method::Structure
        && let Some(marks) = structure::fill(example, area, settings, random)
    {
        return ("structure", marks);
    }
    if method == Method::Neighborhood || (method == Method::Structure && patch::describe(example).is_none()) {
        return (
            "neighborhood",
            neighborhood::fill(example, area, &neighborhood::Settings { rings, variation }, random),
        );
    }
    ("patch", patch::fill(example, area, &patch::Settings { variation }, random))
}

/// The method that suits an example, and what it sees there, in an artist's words.
pub fn choose(example: &Example) -> (Method, &'static str) {
    if structure::suits(example) && !patch::is_regular_net(example) {
        return (Method::Structure, "long lines that run on");
    }
    patch::describe(example).map_or((Method::Neighborhood, "only a few marks"), |seen| (Method::Patch, seen))
}
