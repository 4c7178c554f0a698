//! Fill Region.

use super::extend::StructureFlags;
use super::job::{Drawn, Job};
use super::task::{Action, Flags, Spec};
use super::values;
use crate::document::roles::Wants;
use crate::error::Result;
use crate::example::{Example, element::Element};
use crate::finish::edge::{self, Edge};
use crate::geometry::region::Region;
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
    #[command(flatten)]
    structure: StructureFlags,
}

impl Action for Fill {
    fn draw(&self, job: &Job) -> Result<Vec<Drawn>> {
        let sketch = job.sketch()?;
        let regions = job.usable("no area to fill. Choose a shape with some width and height", |target| {
            Some(target.region()).filter(|region| region.area() > 1e-9)
        })?;
        let example = Example::new(&sketch, self.merge_distance).with_density(self.density);
        let reach = example.elements.iter().map(Element::radius).fold(example.spacing(), f64::max);
        let copies = regions.iter().map(|(_, region)| region.area() + region.perimeter() * reach / 2.0).sum::<f64>()
            / example.frame.area();
        job.allow(
            copies * example.elements.len() as f64,
            copies * example.elements.iter().map(|element| element.figure.segments()).sum::<usize>() as f64,
        )?;

        let unchanged = job.common.scale == 1.0 && self.density == 1.0;
        let resized = (job.example.is_in_drawing() && !unchanged)
            .then(|| job.example.sketch().map(|own| Example::new(&own, self.merge_distance)))
            .transpose()?;
        let as_drawn = job.example.is_in_drawing().then(|| resized.as_ref().unwrap_or(&example));
        let structure = self.structure.settings(job, self.variation)?;
        let method = if self.method == Method::Auto { choose(&example).0 } else { self.method };
        let draw = |(k, region): (usize, Region)| {
            let taken = as_drawn.filter(|own| {
                own.frame.bounds.overlaps(region.bounds()) && !own.frame.region.intersection(&region).is_empty()
            });
            let area = Area { region: &region, whole_up_to: self.edge.whole_up_to(&region), taken };
            let random = &mut job.random(Some(k));
            let (method, marks) = self.synthesize(method, &example, &area, &structure, random);
            let (mut marks, clip) = edge::trim(marks, &region, self.edge);
            marks.splice(
                ..0,
                sketch.backdrop.iter().map(|backdrop| {
                    Mark::drawn(vec![backdrop.with_path(region.to_path()).with_ink(|ink| ink.pen = None)])
                }),
            );
            let mut drawn = Drawn { method: Some(method), ..Drawn::new(Some(k), marks) };
            drawn.content.clip = clip;
            drawn
        };
        Ok(regions.into_iter().map(draw).collect())
    }
}

impl Fill {
    /// The marks, and the name of the method that drew them.
    fn synthesize(
        &self,
        method: Method,
        example: &Example,
        area: &Area,
        structure: &structure::Settings,
        random: &mut Random,
    ) -> (&'static str, Vec<Mark>) {
        let variation = self.variation;
        if let Some(marks) =
            (method == Method::Structure).then(|| structure::fill(example, area, structure, random)).flatten()
        {
            return ("structure", marks);
        }
        if method == Method::Neighborhood || (method == Method::Structure && patch::describe(example).is_none()) {
            return (
                "neighborhood",
                neighborhood::fill(
                    example,
                    area,
                    &neighborhood::Settings { rings: self.rings.into(), variation },
                    random,
                ),
            );
        }
        ("patch", patch::fill(example, area, &patch::Settings { variation }, random))
    }
}

/// The method that suits an example, and what it sees there, in an artist's words.
pub fn choose(example: &Example) -> (Method, &'static str) {
    if structure::suits(example) {
        return (Method::Structure, "long lines that run on");
    }
    patch::describe(example).map_or((Method::Neighborhood, "only a few marks"), |seen| (Method::Patch, seen))
}
