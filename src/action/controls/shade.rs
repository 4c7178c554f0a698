//! Where a result's light and dark come from.

use crate::action::{job::Job, values};
use crate::document::object::Object;
use crate::drawing::mark::Mark;
use crate::error::{Result, refuse};
use crate::finish::shading::{self, By};
use crate::geometry::{field::Field, region::Region, stats, union_of};
use crate::synthesis::Random;

/// Cells along the longer side of a tone.
const CELLS: f64 = 256.0;

#[derive(Debug, Clone, Copy, PartialEq, Eq, clap::ValueEnum)]
enum Tone {
    /// The same everywhere.
    None,
    /// The target's own gradient.
    Gradient,
    /// An image that is selected too, or named by --guides.
    Image,
    /// Fading out towards the edge.
    ToEdge,
    /// Fading out away from the edge.
    FromEdge,
}

#[derive(Debug, clap::Args)]
pub struct Shade {
    /// What the light and dark follow. The darkest part is like the example.
    #[arg(long, value_enum, default_value = "none", value_name = "TONE")]
    shade: Tone,
    /// What changes with the tone.
    #[arg(long, value_enum, default_value = "density", value_name = "WHAT")]
    shade_by: By,
    /// How far a fade reaches from the edge [default: to suit the shape].
    #[arg(long, value_parser = values::length, value_name = "LENGTH")]
    fade: Option<f64>,
}

impl Shade {
    /// Takes the image to shade by out of a selection.
    pub fn take_guides(&self, selected: &mut Vec<Object>) -> Vec<Object> {
        selected.extract_if(.., |object| self.shade == Tone::Image && !object.pictures.is_empty()).collect()
    }

    pub fn is_even(&self) -> bool {
        self.shade == Tone::None
    }

    /// Whether there are fewer marks where an image is light.
    pub fn thins_by_image(&self) -> bool {
        self.shade == Tone::Image && self.shade_by == By::Density
    }

    /// The tone of each of a job's targets, by its number and the region that it covers, all on one scale from 0 to 1;
    /// `None` if it is even. With them comes the target that sets the scale, if one does.
    pub fn tones(&self, job: &Job, regions: &[(usize, Region)]) -> Result<(Vec<Option<Field>>, Option<usize>)> {
        let targets: Vec<(&Object, &Region)> = regions.iter().map(|(k, region)| (&job.targets[*k], region)).collect();
        let (tones, darkest) = self.on_one_scale(job, &targets)?;
        Ok((tones, darkest.filter(|_| self.shade == Tone::Gradient).map(|at| regions[at].0)))
    }

    fn on_one_scale(&self, job: &Job, targets: &[(&Object, &Region)]) -> Result<(Vec<Option<Field>>, Option<usize>)> {
        let mut tones =
            targets.iter().map(|(target, region)| self.tone(job, target, region)).collect::<Result<Vec<_>>>()?;
        if !matches!(self.shade, Tone::Gradient | Tone::Image) {
            return Ok((tones, None));
        }
        let darkest_of = |tone: &Field| stats::quantile(tone.values.iter().map(|&dark| dark.into()), 0.998);
        let (at, darkest) =
            stats::cheapest(tones.iter().flatten().map(darkest_of).enumerate(), |own| -own.1).unwrap_or_default();
        if darkest < 0.01 {
            refuse!(
                "There is no tone to shade \"{}\" by: it is white or unpainted. Give it a gradient, or choose another shading.",
                targets[0].0.label
            );
        }
        tones
            .iter_mut()
            .flatten()
            .flat_map(|tone| &mut tone.values)
            .for_each(|dark| *dark = (*dark / darkest as f32).min(1.0));
        Ok((tones, Some(at)))
    }

    fn tone(&self, job: &Job, target: &Object, region: &Region) -> Result<Option<Field>> {
        let cell = region.bounds().size().max_side() / CELLS;
        let tone = match self.shade {
            Tone::None => return Ok(None),
            Tone::Gradient => {
                // Dividing by the alpha of a blur keeps the paper outside from lightening the rim.
                let greys = job.document.greys(target, |_| cell)?;
                let mut inside =
                    Field::sampled(greys.darkness.bounds(), greys.darkness.cell, |p| f64::from(region.contains(p)));
                let mut darkness = greys.darkness;
                darkness.values.iter_mut().zip(&inside.values).for_each(|(dark, inside)| *dark *= inside);
                (darkness, inside) = (darkness.blurred(2.0 * cell), inside.blurred(2.0 * cell));
                darkness.values.iter_mut().zip(&inside.values).for_each(|(dark, inside)| *dark /= inside.max(1e-3));
                darkness
            }
            Tone::Image => match job.guides.iter().chain([target]).find(|guide| !guide.pictures.is_empty()) {
                Some(image) => job.document.tone(image, cell / 2.0)?,
                None => refuse!("There is no image to shade by. Select one as well (or name it with --guides)."),
            },
            Tone::ToEdge | Tone::FromEdge => {
                let depth = region.depths(cell);
                let reach = self
                    .fade
                    .filter(|&fade| fade > 0.0)
                    .unwrap_or(0.7 * depth.values.iter().fold(cell, |deepest, &d| deepest.max(d.into())));
                let fade = |depth: f32| (depth / reach as f32).clamp(0.0, 1.0);
                return Ok(Some(Field {
                    values: depth
                        .values
                        .iter()
                        .map(|&d| if self.shade == Tone::ToEdge { fade(d) } else { 1.0 - fade(d) })
                        .collect(),
                    ..depth
                }));
            }
        };
        Ok(Some(tone))
    }

    /// Shades marks that lie along or round an object, whose ink is what gives a gradient.
    pub fn apply_over(&self, job: &Job, object: &Object, marks: Vec<Mark>, random: &mut Random) -> Result<Vec<Mark>> {
        let region = match self.shade {
            Tone::None => return Ok(marks),
            Tone::Gradient => Region::union_of(object.paths.iter().map(|stroke| stroke.covered())),
            _ => Region::of_rect(union_of(marks.iter().map(Mark::bounds))),
        };
        let (tones, _) = self.on_one_scale(job, &[(object, &region)])?;
        Ok(self.apply(marks, tones[0].as_ref(), random))
    }

    pub fn apply(&self, marks: Vec<Mark>, tone: Option<&Field>, random: &mut Random) -> Vec<Mark> {
        match tone {
            Some(tone) => shading::shade(marks, tone, self.shade_by, random),
            None => marks,
        }
    }
}
