//! A fibre median made ready for drawing: its content about its own axis, and where it can be cut.

use super::fibre::{Fibre, Instance, shared_span};
use super::hierarchy::extent;
use super::section::{Filament, Section, sections};
use super::{parts::Shape, window::View};
use crate::drawing::stroke::Stroke;
use crate::geometry::stats;
use crate::order::SortOn;
use kurbo::{Affine, Vec2};

/// How many places a ribbon can be cut at.
const CUTS: usize = 64;
/// How well a row must keep its beat, from 0 to 1, to be cut at whole steps. Less would make a loose row regular.
const ON_BEAT: f64 = 0.85;
/// An arc bows by at least this share of its length, and strays from a parabola by at most this share of its bow.
const LEAST_BOW: f64 = 0.01;
const OFF_ARC: f64 = 0.2;

/// Heights are measured from the axis, which is `lane + tilt * (x - middle)`.
#[derive(Debug, Clone)]
pub struct Ribbon<'l> {
    pub fibres: &'l [Fibre],
    pub filaments: Vec<Filament>,
    /// In order along the ribbon.
    pub instances: Vec<Instance>,
    /// At least two, in order along the ribbon.
    pub sections: Vec<Section>,
    pub lane: f64,
    pub tilt: f64,
    /// For an arc, how far its middle lies from its chord; otherwise zero.
    pub bow: f64,
    /// For a row that keeps time with others, the step between its shapes. Its cuts are whole steps apart.
    pub beat: Option<f64>,
}

impl<'l> Ribbon<'l> {
    /// `span` is given where all of a lead's ribbons are cut at the same places. `pitch` is the lead's [`pitch`].
    pub fn new(fibres: &'l [Fibre], shapes: &[Shape], view: &View, span: Option<[f64; 2]>, pitch: f64) -> Self {
        let lines = || fibres.iter().filter(|fibre| fibre.line.is_some());
        let tilt = if span.is_some() { 0.0 } else { stats::median(lines().map(|fibre| fibre.slope)) };
        let lane = (fibres[0].height + fibres[fibres.len() - 1].height) / 2.0;
        let mut instances: Vec<Instance> = fibres.iter().flat_map(|fibre| fibre.instances.iter().copied()).collect();
        instances.sort_on(|instance| instance.at.x);
        let span = span.or_else(|| shared_span(fibres.iter()).map(|span| clear_of_tips(span, fibres)));
        let on_beat = span.is_none().then(|| beat_cuts(&instances, pitch, view.chord(lane))).flatten();
        let beat = on_beat.is_some().then_some(pitch);
        let places = match span {
            Some([from, to]) => (0..=CUTS).map(|k| from + (to - from).max(1e-6) * k as f64 / CUTS as f64).collect(),
            None => thinned(on_beat.unwrap_or_else(|| row_cuts(&instances, view.chord(lane)))),
        };
        let middle = (places[0] + places[places.len() - 1]) / 2.0;
        let to_axis = Affine::new([1.0, -tilt, 0.0, 1.0, 0.0, tilt * middle - lane]);
        let mut strokes: Vec<_> = fibres
            .iter()
            .filter_map(|fibre| fibre.line.as_ref())
            .map(|line| line.with_path(to_axis * &line.path))
            .collect();
        let has_lines = !strokes.is_empty();
        for instance in instances.iter_mut().filter(|instance| has_lines && shapes[instance.shape].snug) {
            let place = to_axis * Affine::translate(instance.at.to_vec2()) * view.to_local;
            strokes.extend(shapes[instance.shape].element.figure.strokes.iter().map(|s| s.with_path(place * &s.path)));
            instance.woven = true;
        }
        let filaments: Vec<Filament> =
            strokes.iter().enumerate().flat_map(|(k, stroke)| Filament::of(k, stroke)).collect();
        instances.iter_mut().for_each(|instance| instance.at = to_axis * instance.at);
        let sections = sections(&filaments, &places);
        Self { bow: bow(&sections), fibres, filaments, instances, sections, lane, tilt, beat }
    }

    pub fn span(&self) -> [f64; 2] {
        [self.sections[0].x, self.sections[self.sections.len() - 1].x]
    }

    pub fn length(&self) -> f64 {
        self.span()[1] - self.span()[0]
    }

    pub fn middle(&self) -> f64 {
        self.span()[0] + self.length() / 2.0
    }

    pub fn width(&self) -> f64 {
        extent(self.fibres).height()
    }

    /// Its width about its own axis, which its slant does not add to.
    pub fn thickness(&self) -> f64 {
        (self.width() - self.tilt.abs() * self.length()).max(0.0)
    }

    /// From its axis to that of its outermost fibre.
    pub fn half_spread(&self) -> f64 {
        self.lane - self.fibres[0].height
    }

    /// Whether anything in it runs on from its start, and from its end.
    pub fn open(&self) -> [bool; 2] {
        [0, 1].map(|end| {
            self.fibres.iter().any(|fibre| fibre.open[end] && fibre.line.is_some() != self.filaments.is_empty())
        })
    }

    /// What takes a point of an arc to the same point of the arc bowed the other way: a rise, and a slope.
    pub fn flip(&self, x: f64) -> Vec2 {
        let t = 2.0 * (x - self.middle()) / self.length();
        Vec2::new(-2.0 * self.bow * (1.0 - t * t), 8.0 * self.bow * t / self.length())
    }
}

/// A span drawn in from the very ends of lines, from the blunt or slanted ends of bands, and from any curl there.
pub fn clear_of_tips([from, to]: [f64; 2], fibres: &[Fibre]) -> [f64; 2] {
    let lines = || fibres.iter().filter_map(|fibre| fibre.line.as_ref());
    let margin = (to - from) * if lines().any(Stroke::is_filled) { 0.02 } else { 0.002 };
    let (from, to) = (from + margin, to - margin);
    let filaments: Vec<Filament> = lines().flat_map(|line| Filament::of(0, line)).collect();
    let tried =
        sections(&filaments, &(0..=CUTS).map(|k| from + (to - from) * k as f64 / CUTS as f64).collect::<Vec<_>>());
    let steepest = |section: &Section| section.crossings.iter().map(|c| c.slope.abs()).fold(0.0, f64::max);
    let limit = (1.1 * stats::median(tried.iter().map(steepest))).max(1.0);
    let most = stats::quantile(tried.iter().map(|section| section.crossings.len() as f64), 0.25) as usize;
    let is_quiet =
        |section: &&Section| steepest(section) <= limit && section.crossings.len() <= most.max(lines().count());
    let is_open = |end: usize| fibres.iter().all(|fibre| fibre.open[end]);
    let first = tried.iter().take(CUTS / 6).find(is_quiet).filter(|_| is_open(0));
    let last = tried.iter().rev().take(CUTS / 6).find(is_quiet).filter(|_| is_open(1));
    [first.map_or(from, |section| section.x), last.map_or(to, |section| section.x)]
}

/// The usual step between neighbours in the rows among some fibres.
pub fn pitch<'a>(fibres: impl Iterator<Item = &'a Fibre>) -> f64 {
    let rows = fibres.filter(|fibre| fibre.line.is_none());
    let steps: Vec<f64> =
        rows.flat_map(|row| row.instances.windows(2).map(|pair| pair[1].at.x - pair[0].at.x)).collect();
    let usual = stats::median(steps.iter().copied());
    stats::mean(steps.into_iter().filter(|step| (step - usual).abs() <= 0.3 * usual))
}

/// Cuts half way between the beats, if the shapes fall on them and fill the window.
fn beat_cuts(instances: &[Instance], pitch: f64, [from, to]: [f64; 2]) -> Option<Vec<f64>> {
    let (first, last) = (instances[0].at.x, instances[instances.len() - 1].at.x);
    if pitch <= 1e-4 * (to - from) || to - from - (last - first) > 3.0 * pitch {
        return None;
    }
    let turn = std::f64::consts::TAU / pitch;
    let sum = instances.iter().fold(Vec2::ZERO, |sum, instance| sum + Vec2::from_angle((instance.at.x - first) * turn));
    let start = first + sum.angle() / turn - pitch / 2.0;
    let beats = ((last - start) / pitch).ceil().max(1.0) as usize;
    (sum.length() > ON_BEAT * instances.len() as f64).then(|| (0..=beats).map(|k| start + k as f64 * pitch).collect())
}

/// Cuts half way between shapes. The row's two ends share the gap that it has on the torus.
fn row_cuts(instances: &[Instance], [from, to]: [f64; 2]) -> Vec<f64> {
    let (first, last) = (instances[0], instances[instances.len() - 1]);
    let steps = || instances.windows(2).map(|pair| pair[1].at.x - pair[0].at.x);
    let left_over = (to - from) - (last.at.x - first.at.x);
    let usual = stats::mean(steps());
    let wrap =
        if left_over > 3.0 * usual { left_over } else { stats::quantile(steps(), 0.9).min(left_over).max(usual) };
    let wrap = wrap.max(2.2 * first.half.x.max(last.half.x) / instances.len() as f64).max(1e-3 * (to - from));
    let inner =
        instances.windows(2).filter(|pair| pair[1].at.x > pair[0].at.x).map(|pair| (pair[0].at.x + pair[1].at.x) / 2.0);
    [first.at.x - wrap / 2.0].into_iter().chain(inner).chain([last.at.x + wrap / 2.0]).collect()
}

fn thinned(places: Vec<f64>) -> Vec<f64> {
    let (last, kept) = (places.len() - 1, (places.len() - 1).min(CUTS));
    (0..=kept).map(|k| places[k * last / kept]).collect()
}

/// The height of an arc: lines whose mean course is one parabola, and not straight.
fn bow(sections: &[Section]) -> f64 {
    let count = sections[0].crossings.len();
    if count == 0 || sections.iter().any(|section| section.crossings.len() != count) {
        return 0.0;
    }
    let course: Vec<f64> = sections.iter().map(|section| stats::mean(section.crossings.iter().map(|c| c.y))).collect();
    let last = course.len() - 1;
    let above_chord = |k: usize| course[k] - course[0] - (course[last] - course[0]) * k as f64 / last as f64;
    let bow = above_chord(last / 2);
    let misfit = |k: usize| (above_chord(k) - bow * (1.0 - (2.0 * k as f64 / last as f64 - 1.0).powi(2))).abs();
    let is_arc = bow.abs() > LEAST_BOW * (sections[last].x - sections[0].x)
        && (0..=last).all(|k| misfit(k) < OFF_ARC * bow.abs());
    if is_arc { bow } else { 0.0 }
}
