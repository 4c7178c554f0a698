//! What kind of line an example is: one line, a plain and a styled one, or many strokes.

use super::outline::line_of;
use super::passes::passes;
use super::pyramid::Pyramid;
use super::sketchy::Sketchy;
use super::{base, settings::Settings};
use crate::analysis::join::join_lines;
use crate::drawing::{ink::Pen, stroke::Stroke};
use crate::geometry::polyline::{Polyline, subpaths};
use crate::geometry::{diagonal, oriented_box::OrientedBox, spine::Spine, stats};
use kurbo::Affine;

/// A line with this share of all the ink is the example, and the other strokes are strays.
const MOST_OF_THE_INK: f64 = 0.9;
/// Of two lines, one is the plain one if it turns less than this share of what the other does. A guess.
const PLAINER: f64 = 0.55;
/// A filled shape that is thinner than this share of its size is a pen's line. A guess.
const THIN: f64 = 0.04;

/// Why an example cannot be used.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Unusable {
    OnlyDots,
    Straight,
    NotALine,
}

pub enum Kind {
    /// One for each pass of the pen, and never none.
    Unbroken(Vec<Pyramid>),
    Sketchy(Sketchy),
}

pub struct CurveStyle {
    pub kind: Kind,
    /// The strokes that are imitated, each with a pen and no fill.
    pub strokes: Vec<Stroke>,
    /// Which way to go round a shape so that the example's upper, or outer, side faces out.
    pub clockwise: bool,
}

impl CurveStyle {
    pub fn new(strokes: &[Stroke], settings: &Settings) -> Result<Self, Unusable> {
        let with_lines = |strokes: Vec<Stroke>| -> Vec<(Polyline, Stroke)> {
            strokes.into_iter().filter_map(|stroke| Some((line_of(subpaths(&stroke.path).first()?)?, stroke))).collect()
        };
        let penned: Vec<Stroke> = strokes.iter().map(penned).collect();
        let (apart, mut lines) = (with_lines(penned.clone()), with_lines(join_lines(penned)));
        // The two lines of a pair often share their ends, and joining would make one of them.
        if let Some((styled, plain)) = pair(&apart).or_else(|| pair(&lines)) {
            return Self::unbroken(styled.clone(), Some(plain), settings);
        }
        let longest = stats::cheapest(0..lines.len(), |&k| -lines[k].0.length()).ok_or(Unusable::OnlyDots)?;
        if lines[longest].0.length() > MOST_OF_THE_INK * lines.iter().map(|line| line.0.length()).sum::<f64>() {
            return Self::unbroken(lines.swap_remove(longest), None, settings);
        }
        let (lines, strokes): (Vec<Polyline>, Vec<Stroke>) = lines.into_iter().unzip();
        let sketchy = Sketchy::new(&lines, settings).ok_or(Unusable::NotALine)?;
        Ok(Self { kind: Kind::Sketchy(sketchy), strokes, clockwise: true })
    }

    fn unbroken(styled: (Polyline, Stroke), plain: Option<&Polyline>, settings: &Settings) -> Result<Self, Unusable> {
        let lines = if plain.is_some() { vec![styled.0] } else { passes(&styled.0) };
        let passes: Vec<Pyramid> = lines.iter().filter_map(|line| Pyramid::new(line, plain, settings)).collect();
        let filtered = passes.first().ok_or(Unusable::Straight)?.coarsest();
        let base = &filtered.base.spine;
        let turn: f64 = base.resampled(base.length() / 32.0).turns().sum();
        let is_bent = turn.abs() > if filtered.corners.is_empty() { 2.5 } else { 0.7 };
        let clockwise = if is_bent { turn > 0.0 } else { base.at(base.length()).x >= base.at(0.0).x };
        Ok(Self { kind: Kind::Unbroken(passes), strokes: vec![styled.1], clockwise })
    }

    /// The length of a swing or a stroke, and how far the line strays from its base.
    pub fn period_and_reach(&self) -> (f64, f64) {
        match &self.kind {
            Kind::Unbroken(passes) => (passes[0].coarsest().period, passes[0].reach()),
            Kind::Sketchy(sketchy) => (sketchy.period, sketchy.reach),
        }
    }

    /// About how many marks' worth of work a line of this length is.
    pub fn marks_along(&self, length: f64) -> f64 {
        match &self.kind {
            Kind::Unbroken(passes) => length * passes.iter().map(Pyramid::samples_per_px).sum::<f64>() / 8.0,
            Kind::Sketchy(sketchy) => sketchy.strokes_along(length).max(length / sketchy.reach),
        }
    }
}

/// The styled and the plain line, if there are just these two.
fn pair(lines: &[(Polyline, Stroke)]) -> Option<(&(Polyline, Stroke), &Polyline)> {
    let [first, second] = lines else { return None };
    [(first, &second.0), (second, &first.0)].into_iter().find(|(styled, plain)| is_pair(&styled.0, plain))
}

/// Whether the second line is the first without its style.
fn is_pair(styled: &Polyline, plain: &Polyline) -> bool {
    let sizes = [styled, plain].map(|line| OrientedBox::of_lines(std::slice::from_ref(line)).length);
    let turning = |line| Spine::new(line).map_or(0.0, |spine| base::survey(&spine).turning());
    styled.closed == plain.closed
        && (0.7..1.4).contains(&(sizes[0] / sizes[1]))
        && turning(plain) + 1.0 < PLAINER * turning(styled)
}

/// A stroke as a pen would draw it. A thin filled shape, as the Calligraphy tool leaves, gives one of its sides.
fn penned(stroke: &Stroke) -> Stroke {
    let Some(fill) = stroke.ink.fill.clone().filter(|_| stroke.ink.pen.is_none()) else {
        return stroke.with_ink(|ink| ink.fill = None);
    };
    let (size, lines) = (diagonal(stroke.bounds()), stroke.lines());
    let width = 2.0 * stroke.ink_area() / lines.iter().map(Polyline::length).sum::<f64>().max(1e-9);
    let mut drawn = stroke.with_ink(|ink| {
        let pen = Pen { paint: fill, ..Pen::round([0; 3], if width < THIN * size { width } else { 0.005 * size }) };
        (ink.fill, ink.pen) = (None, Some(pen));
    });
    drawn.space = Affine::IDENTITY;
    if let Some(mut ring) = lines.into_iter().next().filter(|ring| ring.closed && width < THIN * size) {
        let axis = OrientedBox::of_lines(std::slice::from_ref(&ring)).axis();
        let tip = |ring: &Polyline, way: f64| {
            stats::cheapest(0..ring.points.len(), |&k| way * axis.x.signum() * axis.dot(ring.points[k].to_vec2()))
        };
        let first = tip(&ring, 1.0).unwrap_or(0);
        ring.points.rotate_left(first);
        drawn.path = Polyline::open(ring.points[..=tip(&ring, -1.0).unwrap_or(0)].to_vec()).to_path();
    }
    drawn
}
