//! Marks in another colour: one that is given, or the paint that lies under each.

use crate::drawing::ink::{Colour, Ink, Paint, colour_distance};
use crate::drawing::{mark::Mark, stroke::Figure, stroke::Stroke};
use crate::geometry::{diagonal, field::Field, stats};
use kurbo::{BezPath, ParamCurve, ParamCurveArclen, PathSeg, Point, Rect};
use std::collections::{HashMap, VecDeque};
use std::sync::Arc;

/// Red, green, blue and opacity.
pub type Rgba = [u8; 4];

const WHITE: Colour = [255; 3];
/// A mark with no paint this strong, as a share of the strongest in the result, is paper and gets only a tint.
const INK_STRENGTH: f64 = 0.5;
/// A line is split where the paint under it has changed by this many levels of 255. Fewer give more pieces.
const BAND: u8 = 8;
/// Only lines longer than this share of the ground's size are split.
const LONG: f64 = 0.1;

/// The paint at every point of the page. Where there is none, the nearest stands in.
pub struct Ground {
    /// The cells, without values.
    cells: Field,
    pixels: Vec<Rgba>,
}

impl Ground {
    pub fn flat(paint: &Paint) -> Self {
        let [red, green, blue] = paint.colour;
        let pixels = vec![[red, green, blue, (255.0 * paint.opacity).round() as u8]];
        Self { cells: Field::flat(Rect::ZERO, 1.0, 0.0), pixels }
    }

    /// `None` if every pixel is clear.
    pub fn of_pixels(cells: &Field, mut pixels: Vec<Rgba>) -> Option<Self> {
        let (columns, count) = (cells.columns, pixels.len());
        // A cell on the border is its own neighbour beyond it.
        let beside = move |k: usize, x: usize| {
            let (above, below) = (k.checked_sub(columns), Some(k + columns).filter(|&below| below < count));
            [k - usize::from(x > 0), k + usize::from(x + 1 < columns), above.unwrap_or(k), below.unwrap_or(k)]
        };
        let all = || (0..count).zip((0..columns).cycle());
        // A pixel on a rim is only partly covered, and says too little for the paint's opacity.
        let is_whole = |(k, x): (usize, usize)| {
            pixels[k][3] > 0 && beside(k, x).iter().all(|&j| pixels[j][3].saturating_sub(pixels[k][3]) <= BAND)
        };
        let mut is_known: Vec<bool> = all().map(is_whole).collect();
        if !is_known.contains(&true) {
            return None;
        }
        let spreads = |&(k, x): &(usize, usize)| is_known[k] && beside(k, x).iter().any(|&j| !is_known[j]);
        let mut pending: VecDeque<usize> = all().filter(spreads).map(|cell| cell.0).collect();
        while let Some(k) = pending.pop_front() {
            for j in beside(k, k % columns) {
                if !std::mem::replace(&mut is_known[j], true) {
                    pixels[j] = pixels[k];
                    pending.push_back(j);
                }
            }
        }
        Some(Self { cells: Field { values: Vec::new(), ..*cells }, pixels })
    }

    pub fn at(&self, point: Point) -> Rgba {
        let place = (point - self.cells.origin) / self.cells.cell;
        let (column, row) =
            ((place.x as usize).min(self.cells.columns - 1), (place.y as usize).min(self.cells.rows - 1));
        self.pixels[row * self.cells.columns + column]
    }

    /// The ground in at most this many opaque colours, as a plotter's pens are.
    pub fn with_pens(mut self, most: usize) -> Self {
        let apart = |a: Rgba, b: Rgba| colour_distance([a[0], a[1], a[2]], [b[0], b[1], b[2]]);
        let mut counts: std::collections::BTreeMap<Rgba, usize> = Default::default();
        self.pixels
            .iter()
            .step_by(self.pixels.len() / 4000 + 1)
            .for_each(|&pixel| *counts.entry(pixel).or_default() += 1);
        let mut pens: Vec<Rgba> = Vec::new();
        // The colour that is worst served, by its distance and its area, gets the next pen.
        while pens.len() < most {
            let need = |&(&pixel, &count): &(&Rgba, &usize)| {
                pens.iter().map(|&pen| apart(pen, pixel)).fold(1.0, f64::min) * (count as f64).powf(0.25)
            };
            let Some(next) = stats::cheapest(&counts, |entry| -need(entry)).filter(|entry| need(entry) > 0.0) else {
                break;
            };
            pens.push(*next.0);
        }
        for pixel in &mut self.pixels {
            let [red, green, blue, _] =
                stats::cheapest(pens.iter().copied(), |&pen| apart(pen, *pixel)).unwrap_or(*pixel);
            *pixel = [red, green, blue, 255];
        }
        self
    }

    /// A long line as stretches over each of which the paint is about the same, with a point of each.
    fn stretches(&self, path: &BezPath) -> Vec<(BezPath, Point)> {
        let mut stretches: Vec<(Vec<PathSeg>, Vec<Point>)> = Vec::new();
        for segment in path.segments() {
            let steps = (segment.arclen(self.cells.cell) / (2.0 * self.cells.cell)).ceil().clamp(1.0, 4000.0);
            let mut start = 0.0;
            for step in 0..steps as usize {
                let (time, point) = (step as f64 / steps, segment.eval((step as f64 + 0.5) / steps));
                let differs =
                    |first: Point| self.at(first).iter().zip(self.at(point)).any(|(a, b)| a.abs_diff(b) > BAND);
                match stretches.last_mut() {
                    Some((_, points)) if !differs(points[0]) => points.push(point),
                    last => {
                        last.into_iter()
                            .filter(|_| step > 0)
                            .for_each(|last| last.0.push(segment.subsegment(start..time)));
                        stretches.push((Vec::new(), vec![point]));
                        start = time;
                    }
                }
            }
            let rest = if start > 0.0 { segment.subsegment(start..1.0) } else { segment };
            stretches.last_mut().into_iter().for_each(|last| last.0.push(rest));
        }
        let joined = |(segments, points): (Vec<PathSeg>, Vec<Point>)| {
            (BezPath::from_path_segments(segments.into_iter()), points[points.len() / 2])
        };
        stretches.into_iter().map(joined).collect()
    }
}

/// Recolours the marks of one result. A figure's strongest paint takes the colour, and its paler ones tints of it.
pub struct Dye<'d> {
    ground: &'d Ground,
    /// Fills that stay as they are.
    kept: &'d [Paint],
    strongest: f64,
    /// By the figure's address, so that marks of one figure and colour can still be clones.
    figures: HashMap<(*const Figure, Rgba), Dyed>,
}

/// A figure, which is held so that its address stays its own, and the same in another colour.
type Dyed = (Arc<Figure>, Arc<Figure>);

fn strength(paint: &Paint) -> f64 {
    colour_distance(paint.colour, WHITE)
}

impl<'d> Dye<'d> {
    pub fn new<'m>(ground: &'d Ground, kept: &'d [Paint], marks: impl Iterator<Item = &'m Mark> + Clone) -> Self {
        let mut dye = Self { ground, kept, strongest: 0.0, figures: HashMap::new() };
        if marks.clone().all(|mark| dye.strongest_in(&mark.figure).is_none()) {
            dye.kept = &[];
        }
        dye.strongest = marks.filter_map(|mark| dye.strongest_in(&mark.figure)).fold(0.0, f64::max);
        dye
    }

    fn strongest_in(&self, figure: &Figure) -> Option<f64> {
        let inks = figure.strokes.iter().map(|stroke| &stroke.ink);
        let fills = inks.clone().flat_map(|ink| &ink.fill).filter(|fill| !self.kept.contains(fill));
        fills.chain(inks.flat_map(|ink| &ink.pen).map(|pen| &pen.paint)).map(strength).reduce(f64::max)
    }

    pub fn apply(&mut self, mark: &Mark) -> Mark {
        let full = self.strongest_in(&mark.figure).unwrap_or(0.0).max(INK_STRENGTH * self.strongest);
        if self.ground.pixels.len() > 1 && diagonal(mark.bounds()) > LONG * diagonal(self.ground.cells.bounds()) {
            let strokes = mark.strokes().flat_map(|stroke| self.along(&stroke, full)).collect();
            return Mark { runs_on: mark.runs_on, ..Mark::drawn(strokes) };
        }
        let (colour, kept) = (self.ground.at(mark.centre()), self.kept);
        let dyed = || {
            let strokes = mark.figure.strokes.iter().map(|stroke| stroke.with_ink(|ink| dye(ink, colour, full, kept)));
            // The old figure is held so that its address is not reused.
            (mark.figure.clone(), Arc::new(Figure { strokes: strokes.collect(), bounds: mark.figure.bounds }))
        };
        let figure = self.figures.entry((Arc::as_ptr(&mark.figure), colour)).or_insert_with(dyed).1.clone();
        Mark { figure, ..mark.clone() }
    }

    /// A stroke of a large mark, whose pen changes colour on its way.
    fn along(&self, stroke: &Stroke, full: f64) -> Vec<Stroke> {
        let dyed = |part: Stroke, at: Point| part.with_ink(|ink| dye(ink, self.ground.at(at), full, self.kept));
        let is_unbroken = stroke.ink.pen.as_ref().is_some_and(|pen| pen.style.dash_pattern.is_empty());
        let stretches = if is_unbroken { self.ground.stretches(&stroke.path) } else { Vec::new() };
        if stretches.len() < 2 {
            return vec![dyed(stroke.clone(), stretches.first().map_or(stroke.bounds().center(), |only| only.1))];
        }
        let fill = stroke.is_filled().then(|| dyed(stroke.with_ink(|ink| ink.pen = None), stroke.bounds().center()));
        let pen = stroke.with_ink(|ink| ink.fill = None);
        fill.into_iter().chain(stretches.into_iter().map(|(path, at)| dyed(pen.with_path(path), at))).collect()
    }
}

/// Gives paints as strong as `full` the colour, and weaker ones a tint of it.
fn dye(ink: &mut Ink, [red, green, blue, alpha]: Rgba, full: f64, kept: &[Paint]) {
    let fill = ink.fill.iter_mut().filter(|fill| !kept.contains(fill));
    for paint in fill.chain(ink.pen.iter_mut().map(|pen| &mut pen.paint)) {
        let share = if full > 0.0 { (strength(paint) / full).min(1.0) } else { 1.0 };
        let colour = [red, green, blue].map(|channel| (255.0 - share * f64::from(255 - channel)).round() as u8);
        let opacity = paint.opacity * if share > 0.0 { f64::from(alpha) / 255.0 } else { 1.0 };
        *paint = Paint { colour, opacity, server: None };
    }
}

/// A colour laid on another with some opacity.
pub fn over(colour: Colour, opacity: f64, below: Colour) -> Colour {
    [0, 1, 2].map(|k| (f64::from(colour[k]) * opacity + f64::from(below[k]) * (1.0 - opacity)).round() as u8)
}

/// The ratio of two colours' luminances, from 1 to 21, as WCAG 2 defines it.
pub fn contrast(a: Colour, b: Colour) -> f64 {
    let luminance = |colour: Colour| {
        let linear = colour
            .map(|channel| f64::from(channel) / 255.0)
            .map(|v| if v <= 0.04045 { v / 12.92 } else { ((v + 0.055) / 1.055).powf(2.4) });
        0.2126 * linear[0] + 0.7152 * linear[1] + 0.0722 * linear[2] + 0.05
    };
    (luminance(a) / luminance(b)).max(luminance(b) / luminance(a))
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::testing::{dot, line};

    #[test]
    fn the_ink_of_a_figure_takes_the_colour_and_its_paper_stays_white() {
        let pebble = dot(Point::ZERO, 3.0)
            .with_ink(|ink| *ink = Ink { fill: Some(Paint::solid(WHITE)), ..Ink::line([0; 3], 1.0) });
        let yellow = dot(Point::ZERO, 1.0).with_ink(|ink| *ink = Ink::filled([255, 255, 0]));
        let (marks, ground) =
            ([pebble, yellow].map(|stroke| Mark::drawn(vec![stroke])), Ground::flat(&Paint::solid([0, 0, 200])));
        let mut dye = Dye::new(&ground, &[], marks.iter());
        let colours = marks
            .map(|mark| dye.apply(&mark).figure.strokes[0].ink.paints().map(|paint| paint.colour).collect::<Vec<_>>());
        assert_eq!(colours, [vec![WHITE, [0, 0, 200]], vec![[0, 0, 200]]]);
    }

    #[test]
    fn a_long_line_changes_colour_where_the_ground_does() {
        let cells = Field::flat(Rect::new(0.0, 0.0, 100.0, 1.0), 1.0, 0.0);
        let ground = Ground::of_pixels(
            &cells,
            (0..100).map(|x| if x < 40 { [255, 0, 0, 255] } else { [0, 0, 255, 255] }).collect(),
        )
        .unwrap();
        let mark = Mark::drawn(vec![line("M0 0H10H100")]);
        let dyed = Dye::new(&ground, &[], [&mark].into_iter()).apply(&mark);
        let ends: Vec<_> =
            dyed.strokes().map(|stroke| (stroke.ink.colour(), stroke.lines()[0].end().x.round())).collect();
        assert_eq!(ends, [([255, 0, 0], 40.0), ([0, 0, 255], 100.0)]);
    }
}
