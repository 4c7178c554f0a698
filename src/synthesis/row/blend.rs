//! New strokes, made by blending similar ones. Jodoin et al. leave this to future work.

use super::reading::{Bead, Row};
use crate::analysis::{element::Element, element::Kind};
use crate::drawing::{ink::colour_distance, stroke::Stroke};
use crate::geometry::{diagonal, spine::Spine, stats};
use crate::order::SortOn;
use crate::synthesis::Random;
use kurbo::{Affine, BezPath, ParamCurveArclen, PathEl, PathSeg, Point};
use rand::RngExt;

/// Marks less alike than this are not blended. A guess.
const ALIKE: f64 = 1.0;
/// How many of its likest marks a mark is blended with.
const PARTNERS: usize = 4;
/// At full variation, how much a mark with no partner grows or shrinks, and turns in radians. Guesses.
const LONE_GROWTH: f64 = 0.12;
const LONE_TURN: f64 = 0.08;

pub struct Blender<'r> {
    beads: &'r [Bead],
    partners: Vec<Vec<usize>>,
    amount: f64,
}

impl<'r> Blender<'r> {
    /// `amount`, from 0 to 1, is how far a mark may move towards its partner.
    pub fn new(row: &'r Row, amount: f64) -> Self {
        let partners = |k: usize| {
            let own = &row.beads[k].element;
            let apart = |other: &Element| own.unlikeness(other) + own.centre.distance(other.centre) / own.shape.length;
            let is_kin = |other: &Element| {
                colour_distance(own.colour, other.colour) < 0.15
                    && own.figure.strokes.len() == other.figure.strokes.len()
                    && own.figure.strokes[0].is_filled() == other.figure.strokes[0].is_filled()
            };
            let others = row.beads.iter().enumerate().filter(|(j, bead)| *j != k && is_kin(&bead.element));
            let mut like: Vec<(usize, f64)> =
                others.map(|(j, bead)| (j, apart(&bead.element))).filter(|found| found.1 < ALIKE).collect();
            like.sort_on(|other| other.1);
            like.into_iter().take(PARTNERS).map(|(j, _)| j).collect()
        };
        Self { beads: &row.beads, partners: (0..row.beads.len()).map(partners).collect(), amount }
    }

    /// A new element for a bead, and a factor on the gap before it.
    pub fn blend(&self, bead: usize, random: &mut Random) -> (Element, f64) {
        let own = &self.beads[bead];
        let [a, b] = [(); 2].map(|()| self.amount * random.random_range(-1.0..1.0));
        let Some(&partner) = self.partners[bead].get(random.random_range(0..self.partners[bead].len().max(1))) else {
            return (changed(&own.element, Affine::rotate(a * LONE_TURN) * Affine::scale(1.0 + b * LONE_GROWTH)), 1.0);
        };
        let other = &self.beads[partner];
        // Blends alone would all drift to the average, so some go a little the other way.
        let share = if a < 0.0 { 0.5 * a } else { a };
        let element = morphed(&own.element, &other.element, share)
            .unwrap_or_else(|| changed(&own.element, between_boxes(&own.element, &other.element, share)));
        let ratio = other.gap / own.gap;
        (element, if (0.7..1.4).contains(&ratio) { 1.0 + b * 0.5 * (ratio - 1.0) } else { 1.0 })
    }
}

/// The element with its paths moved. Pens keep their width, unless they are what is seen, as in a dot.
fn changed(element: &Element, change: Affine) -> Element {
    let change = |stroke: Stroke| match stroke.ink.is_anchored() || stroke.width() > 0.5 * element.shape.length {
        true => stroke.transformed(change),
        false => stroke.with_path(change * &stroke.path),
    };
    Element::new(&element.strokes().map(change).collect::<Vec<_>>(), Kind::Motif)
}

/// The map that takes one element's box a share of the way to the other's.
fn between_boxes(own: &Element, other: &Element, share: f64) -> Affine {
    let (a, b) = (own.shape, other.shape);
    let toward = |from: f64, to: f64| (to / from).clamp(0.7, 1.4).powf(share);
    // The axis of a roundish figure is mostly noise, so it only grows or shrinks.
    let (turn, along, across) = if a.elongation().min(b.elongation()) > 0.4 {
        ((2.0 * (b.angle - a.angle)).sin().asin() / 2.0 * share, toward(a.length, b.length), toward(a.width, b.width))
    } else {
        let growth = toward(a.length + a.width, b.length + b.width);
        (0.0, growth, growth)
    };
    Affine::translate(own.centre.lerp(other.centre, share).to_vec2())
        * Affine::rotate(a.angle + turn)
        * Affine::scale_non_uniform(along, across)
        * Affine::rotate(-a.angle)
        * own.place().inverse()
}

/// Every line moved a share of the way to the other element's, point for point. `None` unless all are open lines.
fn morphed(own: &Element, other: &Element, share: f64) -> Option<Element> {
    let as_spine = |stroke: &Stroke| Spine::new(&stroke.as_open_line().filter(|_| !stroke.ink.is_anchored())?);
    let others: Vec<Spine> = other.strokes().map(|stroke| as_spine(&stroke)).collect::<Option<_>>()?;
    let morph = |stroke: Stroke| {
        let from = as_spine(&stroke)?;
        let way = |(to, reversed): (&Spine, bool), t: f64| {
            to.at(to.length() * if reversed { 1.0 - t } else { t }) - from.at(from.length() * t)
        };
        let distance = |to: &(&Spine, bool)| (0..5).map(|k| way(*to, f64::from(k) / 4.0).length()).sum::<f64>() / 5.0;
        let to = stats::cheapest(others.iter().flat_map(|to| [(to, false), (to, true)]), distance)?;
        (distance(&to) < 0.3 * own.shape.length)
            .then(|| stroke.with_path(moved(&stroke.path, |point, t| point + way(to, t) * share)))
    };
    Some(Element::new(&own.strokes().map(morph).collect::<Option<Vec<_>>>()?, Kind::Motif))
}

/// An open path with each node and handle moved. `to` is also told how far along it is, from 0 to 1.
fn moved(path: &BezPath, to: impl Fn(Point, f64) -> Point) -> BezPath {
    let accuracy = 1e-3 * diagonal(path.control_box());
    let lengths: Vec<f64> = path.segments().map(|segment| segment.arclen(accuracy)).collect();
    let (total, mut done) = (lengths.iter().sum::<f64>(), 0.0);
    let start = path.elements()[0].end_point().map(|point| PathEl::MoveTo(to(point, 0.0)));
    let rest = path.segments().zip(&lengths).map(|(segment, length)| {
        let at = |point: Point, part: f64| to(point, (done + part * length) / total);
        let element = match segment {
            PathSeg::Line(line) => PathEl::LineTo(at(line.p1, 1.0)),
            PathSeg::Quad(quad) => PathEl::QuadTo(at(quad.p1, 0.5), at(quad.p2, 1.0)),
            PathSeg::Cubic(c) => PathEl::CurveTo(at(c.p1, 1.0 / 3.0), at(c.p2, 2.0 / 3.0), at(c.p3, 1.0)),
        };
        done += length;
        element
    });
    start.into_iter().chain(rest).collect()
}
