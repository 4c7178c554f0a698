//! A drawing as the eye takes it in: a small raster, and the plain statistics of it.

use crate::drawing::{ink::Colour, ink::Paint, stroke::Stroke};
use crate::geometry::{field::Field, stats, voronoi::Voronoi};
use kurbo::{Affine, Circle, PathEl, Point, Rect, Vec2};
use resvg::tiny_skia::{self, FillRule, LineCap, LineJoin, PathBuilder, Pixmap, Transform};
use std::f64::consts::PI;

/// Directions of edges that are told apart.
const SLANTS: usize = 12;
/// The nodes of a polyline that lie nearer together than this many cells are passed over. Each is slow to stroke.
const FINEST: f64 = 0.4;
/// The share of the paper that lies nearer to ink than the `gap`.
const NOT_BARE: f64 = 0.985;
/// Within this many deviations of the rim, a blur sees mostly one side. More leaves too little of a small example.
const RIM: f64 = 1.5;

pub struct Picture {
    /// How much each cell stands out from the paper, from 0 to 1.
    pub ink: Field,
    /// One in the cells that are looked at, and zero in the rest.
    pub mask: Field,
    /// The colour of the ink in each cell, however little of it there is.
    pub colours: Vec<Colour>,
}

/// How much the [`warmth`] of the ink varies under a blur.
#[derive(Clone, Copy, Default)]
pub struct Patchiness {
    /// From place to place.
    pub places: f64,
    /// The same away from the rim, where whatever happens to lie outermost seems to be a patch.
    pub inner: f64,
    /// From one whole row or column to the next.
    pub layers: f64,
}

/// One number for a hue: from -1 for cyan, through 0 for every grey, to 1 for red.
pub fn warmth([red, green, blue]: Colour) -> f32 {
    (f32::from(red) - 0.3 * f32::from(green) - 0.7 * f32::from(blue)) / 255.0
}

fn outline(stroke: &Stroke, to_cells: Affine) -> Option<tiny_skia::Path> {
    let mut path = PathBuilder::new();
    let at = |point: Point| [(to_cells * point).x as f32, (to_cells * point).y as f32];
    let (elements, mut last) = (stroke.path.elements(), Point::ZERO);
    for (k, &element) in elements.iter().enumerate() {
        let end = element.end_point().map_or(last, |end| to_cells * end);
        let is_inner = matches!((element, elements.get(k + 1)), (PathEl::LineTo(_), Some(PathEl::LineTo(_))));
        if is_inner && end.distance_squared(last) < FINEST * FINEST {
            continue;
        }
        last = end;
        match element {
            PathEl::MoveTo(p) => path.move_to(at(p)[0], at(p)[1]),
            PathEl::LineTo(p) => path.line_to(at(p)[0], at(p)[1]),
            PathEl::QuadTo(a, p) => path.quad_to(at(a)[0], at(a)[1], at(p)[0], at(p)[1]),
            PathEl::CurveTo(a, b, p) => path.cubic_to(at(a)[0], at(a)[1], at(b)[0], at(b)[1], at(p)[0], at(p)[1]),
            PathEl::ClosePath => path.close(),
        }
    }
    path.finish()
}

fn paint(pixels: &mut Pixmap, stroke: &Stroke, to_cells: Affine) {
    let Some(path) = outline(stroke, to_cells) else { return };
    let brush = |paint: &Paint| {
        let ([red, green, blue], mut brush) = (paint.colour, tiny_skia::Paint::default());
        let opacity = paint.opacity * stroke.ink.opacity * stroke.ink.group_opacity;
        brush.set_color_rgba8(red, green, blue, (255.0 * opacity).round() as u8);
        brush
    };
    if let Some(fill) = &stroke.ink.fill {
        let rule = if stroke.ink.even_odd { FillRule::EvenOdd } else { FillRule::Winding };
        pixels.fill_path(&path, &brush(fill), rule, Transform::identity(), None);
    }
    if let Some(pen) = &stroke.ink.pen {
        let width = (stroke.width() * crate::geometry::scale_of(to_cells)) as f32;
        let style =
            tiny_skia::Stroke { width, line_cap: LineCap::Round, line_join: LineJoin::Bevel, ..Default::default() };
        pixels.stroke_path(&path, &brush(&pen.paint), &style, Transform::identity(), None);
    }
}

impl Picture {
    /// Strokes, each with its place on the page, on paper of some colour, wherever `shows` within a window.
    pub fn new<'s>(
        strokes: impl Iterator<Item = (&'s Stroke, Affine)>,
        paper: Colour,
        (window, cell): (Rect, f64),
        shows: impl Fn(Point) -> bool,
    ) -> Self {
        let (mut ink, mut mask) = (Field::flat(window, cell, 0.0), Field::flat(window, cell, 0.0));
        mask.values = (0..mask.values.len()).map(|k| f32::from(shows(mask.centre(k)))).collect();
        let mut colours = vec![paper; ink.values.len()];
        let Some(mut pixels) = Pixmap::new(ink.columns as u32, ink.rows as u32) else {
            return Self { ink, mask, colours };
        };
        let to_cells = Affine::scale(1.0 / cell) * Affine::translate(-window.origin().to_vec2());
        strokes.for_each(|(stroke, place)| paint(&mut pixels, stroke, to_cells * place));
        for (k, pixel) in pixels.pixels().iter().enumerate().filter(|(_, pixel)| pixel.alpha() > 0) {
            let pixel = pixel.demultiply();
            colours[k] = [pixel.red(), pixel.green(), pixel.blue()];
            let contrast = (0..3).map(|channel| colours[k][channel].abs_diff(paper[channel])).max().unwrap_or(0);
            ink.values[k] = f32::from(contrast) * f32::from(pixel.alpha()) / (255.0 * 255.0);
        }
        Self { ink, mask, colours }
    }

    /// The cells that are looked at.
    pub fn cells(&self) -> impl Iterator<Item = usize> + Clone {
        (0..self.mask.values.len()).filter(|&k| self.mask.values[k] > 0.0)
    }

    /// The mean ink.
    pub fn tone(&self) -> f64 {
        stats::mean(self.cells().map(|k| self.ink.values[k].into()))
    }

    /// The ink in a cell of usual ink. Fine pens never fill one.
    pub fn full(&self) -> f64 {
        let sum = |power: i32| self.cells().map(|k| f64::from(self.ink.values[k]).powi(power)).sum::<f64>();
        sum(2) / sum(1).max(1e-12)
    }

    /// How far the barest paper lies from ink, in cells. Cells with under `faint` ink are paper.
    pub fn gap(&self, faint: f64) -> f64 {
        let inked = (0..self.ink.values.len()).filter(|&k| f64::from(self.ink.values[k]) > faint);
        let discs: Vec<Circle> = inked.map(|k| Circle::new(self.ink.centre(k), 0.0)).collect();
        let distance = Voronoi::new(self.ink.bounds(), self.ink.cell, &discs).distance;
        // Ink just outside the picture is not seen.
        let inner = self.ink.bounds().inset(-0.08 * self.ink.bounds().size().min_side());
        let seen = self.cells().filter(|&k| inner.contains(self.ink.centre(k)));
        stats::quantile(seen.map(|k| f64::from(distance.values[k]) / self.ink.cell), NOT_BARE)
    }

    /// How much the ink varies from place to place under a blur of `sigma` px, as a share of its mean.
    pub fn unevenness(&self, sigma: f64) -> f64 {
        let seen =
            Field { values: self.ink.values.iter().zip(&self.mask.values).map(|(a, b)| a * b).collect(), ..self.ink };
        let (ink, weight) = (seen.blurred(sigma), self.mask.clone().blurred(sigma));
        let tones =
            self.cells().filter(|&k| weight.values[k] > 0.6).map(|k| f64::from(ink.values[k] / weight.values[k]));
        stats::deviation(tones.clone()) / stats::mean(tones).max(1e-12)
    }

    /// Under a blur of `sigma` px.
    pub fn patchiness(&self, sigma: f64) -> Patchiness {
        if self.cells().all(|k| warmth(self.colours[k]).abs() < 0.05) {
            return Patchiness::default();
        }
        let values = self.ink.values.iter().zip(&self.colours).map(|(ink, &colour)| ink * warmth(colour)).collect();
        let (warm, ink) = (Field { values, ..self.ink }.blurred(sigma), self.ink.clone().blurred(sigma));
        let local =
            || self.cells().filter(|&k| ink.values[k] > 1e-3).map(|k| (k, f64::from(warm.values[k] / ink.values[k])));
        let layered = |line_of: fn(usize, usize) -> usize| {
            let mut sums = vec![(0.0, 0.0); self.ink.columns.max(self.ink.rows)];
            for (k, warmth) in local() {
                let sum = &mut sums[line_of(k, self.ink.columns)];
                *sum = (sum.0 + warmth, sum.1 + 1.0);
            }
            stats::deviation(local().map(|(k, _)| sums[line_of(k, self.ink.columns)]).map(|sum| sum.0 / sum.1))
        };
        let shows = |at: Point| self.mask.bounds().contains(at) && self.mask.at(at) > 0.5;
        let steps = [(1.0, 0.0), (-1.0, 0.0), (0.0, 1.0), (0.0, -1.0)].map(|step| RIM * sigma * Vec2::from(step));
        let is_inner = |k: usize| steps.iter().all(|&step| shows(self.mask.centre(k) + step));
        Patchiness {
            places: stats::deviation(local().map(|own| own.1)),
            inner: stats::deviation(local().filter(|own| is_inner(own.0)).map(|own| own.1).collect::<Vec<_>>()),
            layers: layered(|k, columns| k / columns).max(layered(|k, columns| k % columns)),
        }
    }

    /// The strength of edges in each direction, by Scharr's operator.
    pub fn slants(&self) -> [f64; SLANTS] {
        let (columns, count) = (self.ink.columns, self.ink.values.len());
        let mut slants = [0.0; SLANTS];
        for k in self.cells().filter(|&k| k > columns && k + columns + 1 < count && (k + 1) % columns > 1) {
            let at = |k: usize| f64::from(self.ink.values[k]);
            let rise = |on: usize, beside: usize| {
                10.0 * (at(k + on) - at(k - on))
                    + 3.0 * (at(k + on + beside) - at(k + beside - on) + at(k + on - beside) - at(k - on - beside))
            };
            let gradient = Vec2::new(rise(1, columns), rise(columns, 1));
            if gradient != Vec2::ZERO {
                let place = gradient.angle().rem_euclid(PI) / PI * SLANTS as f64;
                slants[place as usize % SLANTS] += gradient.length() * (1.0 - place.fract());
                slants[(place as usize + 1) % SLANTS] += gradient.length() * place.fract();
            }
        }
        slants
    }

    /// The ink in each of 27 coarse colours.
    pub fn palette(&self) -> [f64; 27] {
        let mut palette = [0.0; 27];
        for k in self.cells() {
            let code = self.colours[k].iter().fold(0, |code, &channel| 3 * code + usize::from(channel / 86));
            palette[code] += f64::from(self.ink.values[k]);
        }
        palette
    }
}

/// The share of one distribution that would have to move to make the other: their total variation distance.
pub fn moved_share(a: &[f64], b: &[f64]) -> f64 {
    let totals = [a, b].map(|bins| bins.iter().sum::<f64>().max(1e-12));
    a.iter().zip(b).map(|(a, b)| (a / totals[0] - b / totals[1]).abs()).sum::<f64>() / 2.0
}
