//! A sketch read as a row: its spine, its marks in order, and the lines that run through it.

mod axis;
mod parts;
mod thread;

pub use thread::Thread;

use crate::analysis::Sketch;
use crate::analysis::{element::Element, element::Kind};
use crate::drawing::{ink::colour_distance, stroke::Stroke};
use crate::geometry::{bounds_of, diagonal, oriented_box::OrientedBox, polyline::Polyline, spine::Spine, stats};
use crate::order::SortOn;
use kurbo::{Affine, Point, Rect};
use parts::LongLine;

/// Strokes of an example that can be read as a row, at most.
pub const MOST_STROKES: usize = 5_000;
/// Marks that are learnt from, at most. Every pair of them is compared.
const MOST_BEADS: usize = 300;
/// Marks nearer along the row than this share of a wide gap are one above the other, like an i and its dot. A guess.
const STACKED: f64 = 0.12;

/// What becomes of a line that runs the length of the example.
#[derive(Debug, Clone, Copy, Default, PartialEq, Eq)]
pub enum LongLines {
    /// It is drawn, unless it lies beside the marks in a colour of its own.
    #[default]
    Auto,
    /// It is part of the pattern, and runs on along the target.
    Draw,
    /// It is a base line, which only shows where the target lies.
    Guide,
}

/// One mark of a row, in a space of its own: the origin on the spine, x along it and y across.
#[derive(Debug, Clone)]
pub struct Bead {
    pub element: Element,
    /// How far along the example's spine it stands.
    pub along: f64,
    /// From the bead before. The first has the row's usual gap.
    pub gap: f64,
    /// From its space to the page.
    pub frame: Affine,
}

/// What a method chooses: a bead, and the gap before it.
#[derive(Debug, Clone, Copy)]
pub struct Step {
    pub bead: usize,
    pub gap: f64,
}

impl Bead {
    /// The direction of the example's spine here.
    pub fn angle(&self) -> f64 {
        let [x, y, ..] = self.frame.as_coeffs();
        y.atan2(x)
    }
}

pub struct Row {
    /// All that is drawn, bottom first: the sketch without its base lines.
    pub strokes: Vec<Stroke>,
    /// Whether the spine is a base line.
    pub has_guide: bool,
    pub spine: Spine,
    /// Whether the artist drew the spine, as a base line or a thread.
    pub has_base: bool,
    /// In order along the spine; at least one.
    pub beads: Vec<Bead>,
    pub threads: Vec<Thread>,
    /// The mean gap.
    pub pitch: f64,
    /// How much the gaps differ, as a share of their mean.
    pub unevenness: f64,
    /// Round nearly all the ink, with every bead at the origin.
    pub band: Rect,
    /// The middle of each figure on the page, in no order.
    pub centres: Vec<Point>,
}

impl Row {
    /// Reads a sketch. An `unpainted` line among its strokes is its base line. `None` if nothing has a size.
    pub fn new(sketch: &Sketch, unpainted: &[Polyline], long_lines: LongLines) -> Option<Self> {
        let mut lines = parts::long_lines(&sketch.strokes);
        let is_short = |k: &usize| lines.iter().all(|line| line.number != *k);
        let strokes: Vec<Stroke> =
            (0..sketch.strokes.len()).filter(is_short).map(|k| sketch.strokes[k].clone()).collect();
        let figures = parts::figures(&strokes);
        let inks: Vec<Vec<Point>> =
            figures.iter().map(|members| parts::ink_points(members.iter().map(|&k| &strokes[k]))).collect();
        let pen = stats::median(strokes.iter().map(Stroke::width));
        let size = stats::median(inks.iter().map(|ink| diagonal(bounds_of(ink.iter().copied())))) + pen;

        let is_guide = |line: &mut LongLine| match long_lines {
            LongLines::Auto => stands_apart(line, &sketch.strokes, &inks),
            chosen => chosen == LongLines::Guide,
        };
        let (undrawn, guides): (Vec<usize>, Vec<Polyline>) =
            lines.extract_if(.., is_guide).map(|guide| (guide.number, guide.line)).unzip();
        let some: Vec<&[Point]> = inks.iter().step_by(inks.len().div_ceil(40).max(1)).map(Vec::as_slice).collect();
        let base = unpainted.iter().find(|line| !line.closed && parts::carries(line, &some)).or(guides.first());
        let spine = match (base, lines.first()) {
            (Some(base), _) => axis::forwards(base.simplified(1e-3 * base.length()))?,
            (_, Some(thread)) => axis::under(&Spine::new(&thread.line)?, inks.len(), 0.1 * size)?,
            _ => axis::through(&inks, size)?,
        };
        let has_base = base.is_some() || !lines.is_empty();
        let places = inks.iter().map(|ink| if has_base { foothold(ink, &spine) } else { middle(ink, &spine) });
        let mut beads = beads(places.zip(figures).collect(), &strokes, &spine, size);
        let is_below = |line: &LongLine| 2 * line.number < sketch.strokes.len();
        let places: Vec<f64> = beads.iter().map(|bead| bead.along).collect();
        let mut threads: Vec<Thread> =
            lines.iter().map(|line| Thread::new(&line.stroke, &line.line, &spine, &places, is_below(line))).collect();
        threads.iter_mut().skip(1).for_each(Thread::make_rail);
        // Half-way between two rails is a better spine than either.
        if base.is_none() && threads.len() > 1 {
            let shift = -stats::mean(threads.iter().map(Thread::level));
            threads.iter_mut().for_each(|thread| thread.shift(shift));
            for bead in &mut beads {
                bead.element.centre.y += shift;
                bead.frame *= Affine::translate((0.0, -shift));
            }
        }
        let pitch = stats::mean(beads.iter().skip(usize::from(beads.len() > 1)).map(|bead| bead.gap));
        let unevenness = stats::deviation(beads.iter().skip(1).map(|bead| bead.gap)) / pitch;
        let centres = inks.iter().map(|ink| bounds_of(ink.iter().copied()).center()).collect();
        let band = band(&beads, &threads);
        let drawn = (0..sketch.strokes.len()).filter(|k| !undrawn.contains(k));
        let (strokes, has_guide) = (drawn.map(|k| sketch.strokes[k].clone()).collect(), base.is_some());
        (pitch > 0.0).then_some(Self {
            strokes,
            has_guide,
            spine,
            has_base,
            beads,
            threads,
            pitch,
            unevenness,
            band,
            centres,
        })
    }

    /// The size of a usual mark.
    pub fn size(&self) -> f64 {
        stats::mean(self.beads.iter().map(|bead| bead.element.shape.length))
    }

    /// Where the marks' heads and feet are, across the spine. Beside a line that the artist drew, they stay put.
    pub fn head_and_foot(&self) -> [f64; 2] {
        let bounds = || self.beads.iter().filter(|_| !self.has_base).map(|bead| bead.element.bounds());
        [stats::median(bounds().map(|rect| rect.y0)), stats::median(bounds().map(|rect| rect.y1))]
    }

    /// Whether the marks plainly follow one another, and do not cover an area.
    pub fn is_plain(&self) -> bool {
        let span = self.pitch * self.beads.len() as f64;
        let stray = stats::deviation(self.beads.iter().map(|bead| bead.element.centre.y));
        let breadth = stats::mean(self.beads.iter().map(|bead| bead.element.bounds().height()));
        self.beads.len() > 2 && stray < 0.5 * breadth.max(self.pitch) && (self.has_base || span > 2.0 * breadth)
    }
}

/// Whether a long line has a colour that no other stroke has, and touches few marks.
fn stands_apart(line: &LongLine, strokes: &[Stroke], inks: &[Vec<Point>]) -> bool {
    let touches = |ink: &&Vec<Point>| {
        let slack = line.stroke.width() + 0.05 * diagonal(bounds_of(ink.iter().copied()));
        ink.iter().any(|&point| line.line.distance(point) < slack)
    };
    let is_alike = |stroke: &&Stroke| colour_distance(stroke.ink.colour(), line.stroke.ink.colour()) <= 0.1;
    strokes.iter().filter(is_alike).count() <= 1 && 2 * inks.iter().filter(touches).count() < inks.len()
}

/// How far along the spine a mark's middle lies.
fn middle(ink: &[Point], spine: &Spine) -> f64 {
    spine.locate(OrientedBox::of_points(ink).centre).0
}

/// How far along the spine a mark meets it, or comes nearest.
fn foothold(ink: &[Point], spine: &Spine) -> f64 {
    let located: Vec<(f64, f64)> = ink.iter().map(|&point| spine.locate(point)).collect();
    let [nearest, farthest] = [0.0, 1.0].map(|q| stats::quantile(located.iter().map(|at| at.1.abs()), q));
    let near = located.iter().filter(|at| at.1.abs() <= nearest + 0.2 * (farthest - nearest));
    let [first, last] = [0.0, 1.0].map(|q| stats::quantile(near.clone().map(|at| at.0), q));
    // The two ends of a closed spine are one place.
    if spine.is_closed() && last - first > spine.length() / 2.0 { first } else { (first + last) / 2.0 }
}

/// Figures, each given by its place along the spine and its strokes' numbers, as beads in order.
fn beads(mut figures: Vec<(f64, Vec<usize>)>, strokes: &[Stroke], spine: &Spine, size: f64) -> Vec<Bead> {
    figures.sort_on(|figure| figure.0);
    let wide = stats::quantile(figures.windows(2).map(|pair| pair[1].0 - pair[0].0), 0.8);
    let near = (STACKED * wide).clamp(1e-3 * size, 0.3 * size);
    let bead = |stack: &[(f64, Vec<usize>)]| {
        let along = stats::mean(stack.iter().map(|figure| figure.0));
        let frame = Affine::translate(spine.at(along).to_vec2())
            * Affine::rotate(spine.tangent(along, spine.length() / 50.0).atan2());
        let mut members: Vec<usize> = stack.iter().flat_map(|figure| figure.1.iter().copied()).collect();
        members.sort_unstable();
        let own: Vec<Stroke> = members.iter().map(|&k| strokes[k].transformed(frame.inverse())).collect();
        Bead { element: Element::new(&own, Kind::Motif), along, gap: 0.0, frame }
    };
    let mut beads: Vec<Bead> = figures.chunk_by(|a, b| b.0 - a.0 < near).take(MOST_BEADS).map(bead).collect();
    (1..beads.len()).for_each(|k| beads[k].gap = beads[k].along - beads[k - 1].along);
    beads[0].gap = match &beads[..] {
        [only] => only.element.bounds().width() + 0.4 * only.element.shape.length,
        _ => stats::median(beads[1..].iter().map(|bead| bead.gap)),
    };
    beads
}

fn band(beads: &[Bead], threads: &[Thread]) -> Rect {
    let side = |edge: fn(Rect) -> f64, q: f64| stats::quantile(beads.iter().map(|bead| edge(bead.element.bounds())), q);
    let band = Rect::new(side(|r| r.x0, 0.2), side(|r| r.y0, 0.2), side(|r| r.x1, 0.8), side(|r| r.y1, 0.8));
    threads.iter().fold(band, |band, thread| band.union_pt((0.0, thread.level())))
}
