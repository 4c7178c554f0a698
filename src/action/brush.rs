//! Brush Along Path.

use super::controls::{clear::Margin, shade::Shade};
use super::job::{Drawn, Job};
use super::task::{Action, Flags, Spec};
use super::values;
use crate::document::{object::Object, roles::Wants};
use crate::error::{Result, error, refuse};
use crate::geometry::polyline::Polyline;
use crate::synthesis::row::reading::{LongLines, MOST_STROKES, Row};
use crate::synthesis::row::{self, Method, Patch, Settings, Shape, Side};
use kurbo::Affine;

pub const SPEC: Spec = Spec {
    name: "brush",
    title: "Brush Along Path",
    about: "Draw a row of marks along paths, in the example's rhythm",
    usage: "inkalike brush drawing.svg --example stitches --target seam,hem -o drawing.svg",
    wants: Wants::Paths,
    target_optional: false,
    hides: false,
    flags: Flags::of::<Brush>(),
};

#[derive(Debug, clap::Args)]
pub struct Brush {
    /// How the row is continued.
    #[arg(long, value_enum, default_value = "auto")]
    method: Method,
    /// How many marks go on a length of path, as a factor on the example's.
    #[arg(long, default_value = "1", value_parser = values::factor, value_name = "FACTOR")]
    density: f64,
    /// From one mark, or one unit of a border, to the next; 0 keeps the example's.
    #[arg(long, default_value = "0", value_parser = values::length, value_name = "LENGTH")]
    spacing: f64,
    /// Put a mark exactly on each corner and each end, with even steps between.
    #[arg(long)]
    corner_marks: bool,
    /// From 0, exact copies of the marks, to 1, new marks blended from similar ones.
    #[arg(long, default_value = "0.6", value_parser = values::share, value_name = "AMOUNT")]
    variation: f64,
    /// How many marks before each one, or rings of neighbours, are compared; 0 measures it.
    #[arg(long, default_value = "0", value_parser = clap::value_parser!(u8).range(0..=24), value_name = "N")]
    window: u8,
    /// How far a stretch of marks may drift from the example before it is drawn again (Jodoin's threshold on KL2).
    #[arg(long, default_value = "0.3", value_parser = values::between(0.0, 100.0), value_name = "LIMIT")]
    divergence: f64,
    /// Which side of the path the marks are on.
    #[arg(long, value_enum, default_value = "center")]
    side: Side,
    /// How far the row is moved off the path; negative is the other way.
    #[arg(long, default_value = "0", value_parser = values::signed_length, value_name = "LENGTH")]
    offset: f64,
    /// Start from the path's other end, which also turns the row over.
    #[arg(long)]
    reverse: bool,
    /// Keep marks the way up that they were drawn, instead of turning them with the path.
    #[arg(long)]
    upright: bool,
    /// Whether marks bend with the path.
    #[arg(long, value_enum, default_value = "auto")]
    shape: Shape,
    /// From 0 to 1: the share of an open path over which marks dwindle towards its ends.
    #[arg(long, default_value = "0", value_parser = values::share, value_name = "AMOUNT")]
    taper: f64,
    /// Keep marks at one size on a Power Stroke or a calligraphic stroke.
    #[arg(long)]
    ignore_width: bool,
    /// What becomes of a line that runs the length of the example.
    #[arg(long, value_enum, default_value = "auto", value_name = "USE")]
    long_line: LongLines,
    #[command(flatten)]
    shade: Shade,
    #[command(flatten)]
    margin: Margin,
}

impl Action for Brush {
    fn draw(&self, job: &Job) -> Result<Vec<Drawn>> {
        let row = self.row(job)?;
        let mut targets = job.usable("no length to follow. Choose a path or a shape", |target| {
            Some(job.document.trails(target)).filter(|trails| !trails.is_empty())
        })?;
        if self.ignore_width {
            targets.iter_mut().flat_map(|target| &mut target.1).for_each(|trail| trail.sizes.clear());
        }
        let brush = row::Brush::new(&row, self.settings(), &mut job.random(None));
        self.note_doubts(job, &row, &brush);
        let estimates = targets.iter().flat_map(|target| &target.1).map(|trail| brush.estimate(trail));
        let (marks, segments) = estimates.fold((0.0, 0.0), |sum, one| (sum.0 + one.0, sum.1 + one.1));
        job.allow(marks, segments)?;
        if self.divergence != Settings::DEFAULT.divergence && brush.method() == Method::Neighborhood {
            job.note("The setting --divergence did not apply: only the sequence method (--method) measures it.".into());
        }
        let drawn = targets.iter().map(|(k, trails)| {
            let random = &mut job.random(Some(*k));
            let marks = trails.iter().flat_map(|trail| brush.draw(trail, random)).collect();
            let marks = self.shade.apply_over(job, &job.targets[*k], marks, random)?;
            Ok(Drawn {
                method: Some(brush.method().name()),
                ..Drawn::new(Some(*k), self.margin.apply(job, &job.targets[*k], marks)?)
            })
        });
        drawn.collect()
    }

    fn take_guides(&self, selected: &mut Vec<Object>) -> Vec<Object> {
        self.shade.take_guides(selected)
    }
}

impl Brush {
    fn row(&self, job: &Job) -> Result<Row> {
        let sketch = job.marks()?;
        if sketch.strokes.len() > MOST_STROKES {
            refuse!(
                "{} has {} strokes, too many for a row (the limit is {MOST_STROKES}). A few dozen are enough.",
                job.example.name(),
                sketch.strokes.len()
            );
        }
        let scale = Affine::scale_about(job.common.scale, sketch.bounds().center());
        let unpainted =
            job.example.objects.iter().flat_map(|object| &object.paths).filter(|path| !path.ink.is_visible());
        let guides = job.guides.iter().flat_map(|guide| &guide.paths);
        let bases: Vec<Polyline> = guides.chain(unpainted).flat_map(|path| path.transformed(scale).lines()).collect();
        Row::new(&sketch.scaled(job.common.scale), &bases, self.long_line).ok_or_else(|| {
            error!("{} is too small to measure. Draw it larger, or raise the scale.", job.example.name())
        })
    }

    /// Tells the artist of an example that is no row, and of settings and paints that the method in use cannot keep.
    fn note_doubts(&self, job: &Job, row: &Row, brush: &row::Brush) {
        let name = job.example.name();
        if let Some(patch) = Patch::of(row) {
            job.note(format!(
                "{name} is no row, but {}. Select marks that follow one another, or use Fill Region for this example.",
                patch.in_words()
            ));
        }
        let Some(ornament) = brush.ornament() else { return };
        let changed =
            [(self.window > 0, "--window"), (self.divergence != Settings::DEFAULT.divergence, "--divergence")];
        for (_, flag) in changed.into_iter().filter(|setting| setting.0) {
            job.note(format!("{flag} did not apply: {name} was drawn as a joined border, and not mark by mark."));
        }
        if ornament.loses_paint() {
            job.note(format!(
                "{name} has a gradient, pattern or filter on a line that runs on, which cannot follow a path. \
                 That line was drawn in its mean colour."
            ));
        }
    }

    fn settings(&self) -> Settings {
        Settings {
            method: self.method,
            density: self.density,
            spacing: (self.spacing > 0.0).then_some(self.spacing),
            corner_marks: self.corner_marks,
            divergence: self.divergence,
            window: (self.window > 0).then_some(self.window.into()),
            variation: self.variation,
            upright: self.upright,
            shape: self.shape,
            side: self.side,
            offset: self.offset,
            reverse: self.reverse,
            taper: self.taper,
        }
    }
}
