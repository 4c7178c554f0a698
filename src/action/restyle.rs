//! Restyle Curves.

use super::job::{Drawn, Job};
use super::task::{Action, Flags, Spec};
use super::values;
use crate::document::roles::{Wants, outlines};
use crate::document::{Document, object::Object};
use crate::drawing::mark::Mark;
use crate::drawing::stroke::Stroke;
use crate::error::{Result, error, refuse};
use crate::geometry::polyline::{Polyline, subpaths};
use crate::synthesis::restyle::style::{CurveStyle, Unusable};
use crate::synthesis::restyle::{Drawing, Line, Settings, free, outline::Target};
use kurbo::{BezPath, Point};
use rand::RngExt;

pub const SPEC: Spec = Spec {
    name: "restyle",
    title: "Restyle Curves",
    about: "Redraw outlines in the example's line",
    usage: "inkalike restyle map.svg --example wiggle --target coast -o map.svg",
    wants: Wants::Outlines,
    target_optional: true,
    hides: true,
    flags: Flags::of::<Restyle>(),
};

#[derive(Debug, Clone, Copy, PartialEq, Eq, clap::ValueEnum)]
enum Whose {
    /// The target's own; the example's if the target is not painted at all.
    Target,
    /// The example's.
    Example,
}

#[derive(Debug, Clone, Copy, PartialEq, Eq, clap::ValueEnum)]
enum Rotation {
    /// The example turns with the outline.
    On,
    /// The example keeps the direction that it has on the page.
    Off,
}

#[derive(Debug, Clone, Copy, PartialEq, Eq, clap::ValueEnum)]
enum Narrows {
    /// Draw the example smaller there, so that the shape stays readable.
    Shrink,
    /// Keep its size.
    Keep,
}

#[derive(Debug, clap::Args)]
pub struct Restyle {
    /// How far the line swings: 0 is the plain outline, 1 as far as the example.
    #[arg(long, default_value = "1", value_parser = values::between(0.0, 3.0), value_name = "FACTOR")]
    strength: f64,
    /// Put the loops or spikes on the other side of the line.
    #[arg(long)]
    flip: bool,
    /// Whose stroke the result gets. It always keeps the target's fill.
    #[arg(long, value_enum, default_value = "target", value_name = "WHOSE")]
    stroke: Whose,
    /// Whether the example turns with the outline.
    #[arg(long, value_enum, default_value = "on")]
    rotation: Rotation,
    /// What happens where a target is too narrow or too short for the example.
    #[arg(long, value_enum, default_value = "shrink")]
    narrows: Narrows,
    /// With no target, continue the example by this length.
    #[arg(long, value_parser = values::length, value_name = "LENGTH")]
    length: Option<f64>,
    /// A node of a target that stays where it is, counted from zero, as Inkscape's Node tool sends it.
    #[arg(long, value_name = "ID:SUBPATH:NODE")]
    selected_nodes: Vec<String>,
    /// How far those nodes pull the line to them: at 1 it passes through them, and below that only near them.
    #[arg(long, default_value = "1", value_parser = values::share, value_name = "AMOUNT")]
    node_pull: f64,
}

/// Path segments for each mark of an estimate.
const SEGMENTS: f64 = 2.0;

impl Action for Restyle {
    fn draw(&self, job: &Job) -> Result<Vec<Drawn>> {
        let settings = Settings {
            strength: self.strength,
            flip: self.flip,
            may_turn: self.rotation == Rotation::On,
            shrinks: self.narrows == Narrows::Shrink,
            pull: self.node_pull,
        };
        if self.node_pull < 1.0 && (self.selected_nodes.is_empty() || job.targets.is_empty()) {
            job.note(
                "The pull of nodes (--node-pull) was not used: no node of a target is picked with the Node tool."
                    .into(),
            );
        }
        if !job.targets.is_empty() {
            return self.restyled(job, &style(job, &settings)?, settings);
        }
        let Some(length) = self.length.filter(|&length| length > 0.0) else {
            let advice = "or give a length (--length) to continue the line by";
            match &job.example.objects[..] {
                [only] if job.example.is_in_drawing() => {
                    refuse!("Only one object, \"{}\", is selected. {}, {advice}.", only.label, SPEC.wants.advice())
                }
                _ => refuse!("There is an example but no target. {}, {advice}.", SPEC.wants.advice()),
            }
        };
        let style = style(job, &settings)?;
        job.allow(style.marks_along(length), SEGMENTS * style.marks_along(length))?;
        let marks = match free::continued(&style, length, &settings, &mut job.random(None)) {
            Some(Line::Unbroken(path)) => vec![Mark::drawn(vec![style.strokes[0].with_path(path)])],
            Some(Line::Strokes(strokes)) => {
                strokes.into_iter().map(|(k, path)| Mark::drawn(vec![style.strokes[k].with_path(path)])).collect()
            }
            None => refuse!("The length (--length) is too short to draw anything."),
        };
        Ok(vec![Drawn::new(None, marks)])
    }

    fn example_among(&self, _document: &Document, selected: &[Object]) -> Option<Vec<bool>> {
        (self.length.is_some_and(|length| length > 0.0) && outlines::is_one_line(selected))
            .then(|| vec![true; selected.len()])
    }
}

fn style(job: &Job, settings: &Settings) -> Result<CurveStyle> {
    CurveStyle::new(&job.marks()?.scaled(job.common.scale).strokes, settings).map_err(|fault| {
        let fault = match fault {
            Unusable::OnlyDots => "has no line, only dots",
            Unusable::Straight => "is a plain line, with no wiggle to imitate",
            Unusable::NotALine => "is a patch of strokes, not a line",
        };
        error!("{} {fault}. Draw one loopy, jagged or sketchy line, and use that.", job.example.name())
    })
}

impl Restyle {
    fn restyled(&self, job: &Job, style: &CurveStyle, settings: Settings) -> Result<Vec<Drawn>> {
        let lengths = job.usable("no outline to redraw. Choose a path or shape with some length", |target| {
            Some(target.lines().iter().map(Polyline::length).sum::<f64>()).filter(|&length| length > 1e-6)
        })?;
        let marks = lengths.iter().map(|&(_, length)| style.marks_along(length)).sum::<f64>();
        job.allow(marks, SEGMENTS * marks)?;
        let picked: Vec<Vec<Point>> = job.targets.iter().map(|target| self.picked(target)).collect::<Result<_>>()?;
        let mut targets = Vec::new();
        for &(object, _) in &lengths {
            let (seed, picked) = (job.random(Some(object)).random(), &picked[object]);
            targets.extend(job.targets[object].paths.iter().map(|own| Target {
                path: &own.path,
                object,
                seed,
                picked,
            }));
        }
        let drawing = Drawing::new(style, &targets, settings);
        let mut lines = drawing.draw().into_iter();
        let drawn = |&(object, _): &(usize, f64)| {
            let paths = &job.targets[object].paths;
            let is_painted = paths.iter().any(|own| own.ink.is_visible());
            let shown = paths.iter().zip(lines.by_ref()).filter(|(own, _)| own.ink.is_visible() || !is_painted);
            let marks = shown.flat_map(|(own, line)| self.painted(own, line, style)).collect();
            let mut drawn = Drawn { with: drawing.touching(object), ..Drawn::new(Some(object), marks) };
            drawn.content.clip = job.targets[object].clip.clone();
            drawn
        };
        Ok(lengths.iter().map(drawn).collect())
    }

    /// The picked nodes that belong to a target.
    fn picked(&self, target: &Object) -> Result<Vec<Point>> {
        let mut points = Vec::new();
        for text in &self.selected_nodes {
            let mut parts = text.rsplitn(3, ':');
            let mut number = || parts.next()?.parse::<usize>().ok();
            let (Some(node), Some(subpath), Some(id)) = (number(), number(), parts.next()) else {
                refuse!(
                    "\"{text}\" does not name a node. Give --selected-nodes as ID:SUBPATH:NODE, such as coast:0:3."
                );
            };
            if id == target.id {
                let part = target.paths.iter().flat_map(|own| subpaths(&own.path)).nth(subpath);
                // A node that has been deleted since the result was made pins nothing.
                points.extend(part.and_then(|part| part.elements().get(node)?.end_point()));
            }
        }
        Ok(points)
    }

    /// A path's new line in its own fill and the chosen stroke.
    fn painted(&self, own: &Stroke, line: Line, style: &CurveStyle) -> Vec<Mark> {
        let has_pen = own.ink.pen.is_some() && own.ink.is_visible();
        let keeps_pen = self.stroke == Whose::Target && has_pen;
        let fill = |path: &BezPath| own.is_filled().then(|| own.with_path(path.clone()).with_ink(|ink| ink.pen = None));
        let strokes: Vec<Stroke> = match line {
            Line::Unbroken(path) => {
                let path = if self.strength == 0.0 { own.path.clone() } else { path };
                if self.stroke == Whose::Target && own.ink.is_visible() {
                    vec![own.with_path(path)]
                } else {
                    fill(&path).into_iter().chain([style.strokes[0].with_path(path)]).collect()
                }
            }
            Line::Strokes(strokes) => {
                let pen = own.with_ink(|ink| ink.fill = None);
                let inked =
                    |(k, path): (usize, BezPath)| if keeps_pen { &pen } else { &style.strokes[k] }.with_path(path);
                fill(&own.path).into_iter().chain(strokes.into_iter().map(inked)).collect()
            }
        };
        strokes.into_iter().filter(|stroke| !stroke.path.is_empty()).map(|stroke| Mark::drawn(vec![stroke])).collect()
    }
}
