//! Stipple Image.

use super::controls::clear::Margin;
use super::controls::tones::Tones;
use super::job::{Drawn, Job};
use super::task::{Action, Flags, Spec};
use crate::document::{Document, object::Object, result::Content, roles::Wants, tone::Greys};
use crate::error::{Result, error, refuse};
use crate::geometry::field::Field;
use crate::synthesis::overlay::Overlay;
use crate::synthesis::stipple::{self, CELLS_PER_DOT, Medium, Sample, StippleStyle, Stippler, Stippling, scan};
use kurbo::Rect;

pub const SPEC: Spec = Spec {
    name: "stipple",
    title: "Stipple Image",
    about: "Stipple an image or a gradient with the example's dots",
    usage: "inkalike stipple portrait.svg --example dots --target photo -o portrait.svg",
    wants: Wants::Tones,
    target_optional: false,
    hides: true,
    flags: Flags::of::<Stipple>(),
};

/// How much like stippling a selected picture must look to be taken for the example. A guess.
const SCAN_LIKENESS: f64 = 0.5;
/// An object of at least this many pieces may be drawn dots.
const CROWD: usize = 5;
/// Dots for a plotter are not fitted to less than this, in px (0.3 mm), since few pens are finer.
const FINEST_PEN: f64 = 1.134;

#[derive(Debug, clap::Args)]
pub struct Stipple {
    #[command(flatten)]
    tones: Tones,
    /// Build the darkest tones from dots too, with no solid ink or white marks; for pens and lasers.
    #[arg(long)]
    black_only: bool,
    /// Keep the dots at the example's size, however coarse or fine that is for the picture.
    #[arg(long)]
    keep_size: bool,
    #[command(flatten)]
    margin: Margin,
}

impl Action for Stipple {
    fn draw(&self, job: &Job) -> Result<Vec<Drawn>> {
        let (_, hand) = learn(job)?;
        let medium = match (job.common.plotter.plotter, self.black_only) {
            (true, _) => Medium::Pen,
            (false, true) => Medium::Ink,
            (false, false) => Medium::InkAndWhite,
        };
        if job.common.plotter.pen().is_some() && job.common.scale != 1.0 {
            job.note("The size (--scale) did not apply: each dot is one tap of the pen (--pen-width).".into());
        }
        let hand = if medium == Medium::Pen { hand.with_pen() } else { hand };
        let stippler = Stippler::new(&hand, medium);
        let has_area = |target: &Object| {
            let is_drawn = target.paths.iter().any(|stroke| stroke.path.control_box().size().max_side() > 0.0);
            (!target.pictures.is_empty() || (is_drawn && target.bounds().area() > 0.0)).then_some(())
        };
        let (mut plans, mut marks, mut segments) = (Vec::new(), 0.0, 0.0);
        for (k, ()) in job.usable("no area to stipple", has_area)? {
            let (tone, scale) = self.tone(job, &job.targets[k], hand.diameter)?;
            if tone.values.iter().all(|&tone| tone == 0.0) {
                let advice = "Give it a darker fill, or lower the brightness or the white cut-off";
                let message =
                    format!("\"{}\" is all white or clear, so it gets no dots. {advice}.", job.targets[k].label);
                if job.targets.len() == 1 {
                    refuse!("{message}");
                }
                job.note(message);
                continue;
            }
            let mut random = job.random(Some(k));
            let plan = stippler.plan(tone, scale, &mut random);
            let estimate = plan.estimate();
            (marks, segments) = (marks + estimate.0, segments + estimate.1);
            job.allow(marks, segments)?;
            plans.push((k, plan, random));
        }
        let mut results: Vec<Drawn> =
            plans.into_iter().map(|(k, plan, mut random)| drawn(k, plan.draw(&mut random))).collect();
        for Drawn { target, content, .. } in &mut results {
            for (_, marks) in &mut content.layers {
                *marks = self.margin.apply(job, &job.targets[target.unwrap_or(0)], std::mem::take(marks))?;
            }
        }
        Ok(results)
    }

    /// With no drawn dots in the selection, the picture that looks most like stippling is the example.
    fn example_among(&self, document: &Document, selected: &[Object]) -> Option<Vec<bool>> {
        let (pictures, shapes): (Vec<&Object>, Vec<&Object>) = selected.iter().partition(|o| !o.pictures.is_empty());
        let pieces =
            shapes.iter().filter(|shape| !shape.is_text).flat_map(|shape| &shape.paths).flat_map(|path| path.pieces());
        if selected.len() < 2 || pieces.take(CROWD).count() == CROWD {
            return None;
        }
        let likeness = |object: &Object| {
            document.scan(object).map_or(0.0, |Greys { darkness, cover }| scan::likeness(&darkness, &cover))
        };
        let scored = pictures.into_iter().map(|object| (likeness(object), object.order()));
        let (_, best) = scored.filter(|found| found.0 > SCAN_LIKENESS).max_by(|a, b| a.0.total_cmp(&b.0))?;
        Some(selected.iter().map(|object| object.order() == best).collect())
    }
}

impl Stipple {
    /// A target's retouched tone, and the factor on the size of dots that have this diameter in the example.
    fn tone(&self, job: &Job, target: &Object, diameter: f64) -> Result<(Field, f64)> {
        let is_picture = !target.pictures.is_empty();
        let (is_plotted, pen) = (job.common.plotter.plotter, job.common.plotter.pen());
        let finest = std::cell::Cell::new(1.0);
        let Greys { darkness, cover } = job.document.greys(target, |bounds: Rect| {
            let fitted = stipple::finest_scale(bounds, diameter);
            // A plain shape has no detail that calls for smaller dots.
            finest.set(if let Some(pen) = pen {
                pen / diameter / job.common.scale
            } else if self.keep_size {
                1.0
            } else if is_picture && is_plotted {
                fitted.max((FINEST_PEN / diameter).min(1.0))
            } else if is_picture {
                fitted
            } else {
                fitted.max(1.0)
            });
            (finest.get() * job.common.scale * diameter / CELLS_PER_DOT).min(bounds.size().max_side() / 64.0)
        })?;
        // A tap is as large as the pen that makes it.
        let scale = pen.map_or_else(
            || job.common.scale * stipple::fitted_scale(&darkness, diameter, finest.get()),
            |pen| pen / diameter,
        );
        Ok((self.tones.retouch(is_picture).apply(darkness, &cover, scale * diameter), scale))
    }
}

fn drawn(target: usize, Stippling { ground, black, white }: Stippling) -> Drawn {
    if ground.is_empty() {
        return Drawn::new(Some(target), black);
    }
    let layers = [("Solid ink", ground), ("Dots", black), ("White dots", white)];
    let layers = layers.into_iter().filter(|layer| !layer.1.is_empty()).map(|(name, marks)| (Some(name.into()), marks));
    Drawn {
        target: Some(target),
        content: Content { layers: layers.collect(), ..Content::default() },
        ..Drawn::default()
    }
}

fn scans(job: &Job) -> Result<Vec<Greys>> {
    let (source, name) = (&job.example, job.example.name());
    let placed = source.objects.iter().filter(|object| source.is_in_drawing() && !object.pictures.is_empty());
    let from_file = source.scan.iter().map(|bytes| Greys::of_file(bytes, &name));
    from_file.chain(placed.map(|object| job.document.scan(object))).collect()
}

/// Whether the example is a picture that looks like stippling.
pub fn is_scan_of_dots(job: &Job) -> bool {
    scans(job).iter().flatten().any(|greys| scan::likeness(&greys.darkness, &greys.cover) > SCAN_LIKENESS)
}

/// The example's spots, from its scans or else its strokes, and the hand that they show.
fn learn(job: &Job) -> Result<(Sample, StippleStyle)> {
    let (source, name, scans) = (&job.example, job.example.name(), scans(job)?);
    let found = scans.iter().filter_map(|greys| scan::read(&greys.darkness, &greys.cover));
    let sample = match scans.is_empty() {
        true => Sample::of_sketch(&job.patch(source)?),
        false => found.reduce(Sample::joined).unwrap_or_default(),
    };
    let advice = "Use a patch of drawn dots, or a sharp scan of dark dots on light paper";
    let hand =
        StippleStyle::learn(&sample).ok_or_else(|| error!("{name} has no separate dots to learn from. {advice}."))?;
    Ok((sample, hand))
}

/// What Show Analysis draws for an example of stippling.
pub fn overlay(job: &Job) -> Result<Overlay> {
    let (sample, hand) = learn(job)?;
    Ok(stipple::overlay(&sample, &hand))
}
