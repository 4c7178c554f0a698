//! An element as the solver handles it: turned, perhaps squeezed, and with the room that it takes.

use crate::analysis::element::Element;
use crate::drawing::{mark::Mark, stroke::Figure, stroke::Stroke};
use crate::geometry::packed::{self, Packed};
use crate::geometry::{
    body::Body, body::Gap, convex::Convex, diagonal, oriented_box::OrientedBox, polyline::Polyline, stats,
};
use crate::order::SortOn;
use kurbo::{Affine, Point, Vec2};
use rayon::prelude::*;
use std::sync::{Arc, OnceLock};

/// The sizes of an element's cores. Things that overlap in the example keep their cores apart instead.
pub const CORES: [f64; 6] = [1.0, 0.94, 0.86, 0.72, 0.52, 0.3];

/// How far a body may lie from an outline: at most these shares of the length and of the width, but at least the last
/// of the length. A rougher body is quicker to measure against, and keeps its gaps less truly.
const ROUGH_IN_LENGTHS: f64 = 0.025;
const ROUGH_IN_WIDTHS: f64 = 0.05;
const LEAST_ROUGH: f64 = 0.008;

#[derive(Debug, Clone)]
pub struct Form {
    /// The number of the example's element that it is, or is most like; `None` for a stretch of line.
    pub number: Option<usize>,
    figure: Arc<Figure>,
    pub shape: OrientedBox,
    /// The unit direction of its length.
    pub axis: Vec2,
    /// What has been done to the figure, about its centre.
    pub linear: Affine,
    /// How it is turned from the element, and so its territory is too.
    pub turn: Affine,
    /// About its centre.
    body: Body,
    /// The smaller [`CORES`], each made once it is needed.
    cores: [OnceLock<Box<Body>>; CORES.len() - 1],
    /// The body for quick measuring, and the figure in its changed shape, likewise.
    packed: OnceLock<Option<Packed>>,
    reshaped: OnceLock<Arc<Figure>>,
    /// Round the body; a stretch of line has none.
    hull: Option<Convex>,
    /// Whether the hull can be taken for the body.
    is_convex: bool,
}

/// A form where some method would put it.
#[derive(Clone)]
pub struct Offer {
    pub form: Arc<Form>,
    pub at: Point,
    /// Whether it lies just beyond the part that it came with, and is wanted only in a hole.
    pub is_spare: bool,
}

/// Offers as they are drawn, in the example's stacking order.
pub fn marks(mut offers: Vec<Offer>) -> Vec<Mark> {
    offers.sort_by_key(|offer| offer.form.number);
    offers.into_par_iter().with_min_len(512).map(|offer| offer.form.mark(offer.at)).collect()
}

/// How far the outline of something in a box may lie outside its body.
pub fn roughness(OrientedBox { length, width, .. }: OrientedBox) -> f64 {
    (ROUGH_IN_LENGTHS * length).min(ROUGH_IN_WIDTHS * width).max(LEAST_ROUGH * length)
}

/// The room that an element takes. Nothing fits inside an outline, even if that is not filled.
pub fn body_of(element: &Element) -> Body {
    let (length, tolerance) = (element.shape.length, roughness(element.shape));
    let of_stroke = |stroke: &Stroke| {
        let lines = stroke.lines();
        let outermost = stats::cheapest(&lines, |line| -line.area().abs());
        let is_round_the_rest = |ring: &&Polyline| lines.iter().all(|line| ring.bounds().contains_rect(line.bounds()));
        match outermost.filter(|ring| stroke.is_filled() || ring.is_ring()).filter(is_round_the_rest) {
            Some(ring) => {
                let outline =
                    Polyline::ring(ring.simplified(tolerance.min(ROUGH_IN_WIDTHS * diagonal(ring.bounds()))).points);
                Body::new(&[outline], stroke.width() / 2.0, true)
            }
            None => stroke.body_of(&lines),
        }
    };
    let mut parts: Vec<Body> = element.figure.strokes.iter().map(of_stroke).collect();
    // What lies inside another part can never be met.
    parts.sort_on(|part| -part.bounds.area());
    let is_inside = |part: &Body, outer: &Body| part.discs(0.2 * length).all(|disc| outer.covers(disc.center));
    let shows = |&k: &usize| !parts[..k.min(4)].iter().any(|outer| is_inside(&parts[k], outer));
    Body::merged((0..parts.len()).filter(shows).map(|k| parts[k].clone()))
}

impl Form {
    /// `element` stands in for the example's element with this number.
    pub fn new(element: &Element, number: usize) -> Self {
        let body = body_of(element);
        let hull = Convex::round(&body);
        Self {
            number: Some(number),
            shape: element.shape,
            axis: element.shape.axis(),
            is_convex: hull.is_filled_by(&body),
            hull: Some(hull),
            ..Self::of_body(element.figure.clone(), body)
        }
    }

    /// With no number, box or hull, and as yet unchanged.
    fn of_body(figure: Arc<Figure>, body: Body) -> Self {
        Self {
            number: None,
            figure,
            shape: OrientedBox::default(),
            axis: Vec2::ZERO,
            linear: Affine::IDENTITY,
            turn: Affine::IDENTITY,
            body,
            cores: Default::default(),
            packed: OnceLock::new(),
            reshaped: OnceLock::new(),
            hull: None,
            is_convex: false,
        }
    }

    /// A stroke as stretches about `length` px long, which are quicker to measure against than the whole.
    pub fn stretches(stroke: &Stroke, length: f64) -> impl Iterator<Item = Self> {
        let parts = move |line: Polyline| line.simplified(length / 100.0).subdivided(length / 2.0).stretches(3);
        let (radius, figure) = (stroke.width() / 2.0, Figure::new(Vec::new()));
        let parts = stroke.lines().into_iter().flat_map(parts);
        parts.map(move |part| Self::of_body(figure.clone(), Body::new(&[part], radius, false)))
    }

    pub fn body(&self) -> &Body {
        &self.body
    }

    fn packed(&self) -> Option<(&Body, &Packed)> {
        Some((&self.body, self.packed.get_or_init(|| Packed::new(&self.body)).as_ref()?))
    }

    /// A stretch of line has none but its body.
    fn core(&self, level: usize) -> &Body {
        match level == 0 || self.number.is_none() {
            true => &self.body,
            false => self.cores[level - 1].get_or_init(|| self.body.transformed(Affine::scale(CORES[level])).into()),
        }
    }

    /// The gap from one of its cores to the same of `other` moved by `shift`, if that is less than `limit`.
    pub fn gap(&self, other: &Self, core: usize, shift: Vec2, limit: f64) -> Option<Gap> {
        if let (Some(own), Some(theirs)) = (&self.hull, &other.hull) {
            let between_hulls = own.gap(theirs, CORES[core], shift, limit)?;
            if self.is_convex && other.is_convex {
                return Some(between_hulls);
            }
            if let (Some(own), Some(theirs)) = (self.packed(), other.packed()) {
                // Two cores are the bodies themselves, on a page that is scaled.
                let scaled = |gap: Gap, by: f64| Gap { distance: gap.distance * by, ..gap };
                let larger = CORES[core].recip();
                let gap = packed::gap([own, theirs], shift * larger, scaled(between_hulls, larger), limit * larger)?;
                return Some(scaled(gap, CORES[core]));
            }
        }
        self.core(core).gap(other.core(core), shift, limit)
    }

    /// From a point to its body, held within `limit`; zero or less on it.
    pub fn distance_within(&self, point: Point, limit: f64) -> f64 {
        match self.hull.as_ref().filter(|_| self.is_convex) {
            Some(hull) if self.body.bounds.inflate(limit, limit).contains(point) => hull.distance(point).min(limit),
            _ => self.body.distance_within(point, limit),
        }
    }

    pub fn figure(&self) -> &Arc<Figure> {
        &self.figure
    }

    /// Turned about its centre, territory and all.
    pub fn turned(&self, angle: f64) -> Self {
        self.posed(Affine::rotate(angle))
    }

    /// The same, or mirrored.
    pub fn posed(&self, turn: Affine) -> Self {
        let shape = OrientedBox { angle: (turn * self.axis.to_point()).to_vec2().angle(), ..self.shape };
        Self { shape, axis: shape.axis(), turn: turn * self.turn, ..self.reshaped(turn) }
    }

    /// Stretched or shrunk about its centre, within the same territory.
    pub fn reshaped(&self, linear: Affine) -> Self {
        let body = self.body.transformed(linear);
        Self {
            hull: self.hull.as_ref().map(|_| Convex::round(&body)),
            body,
            cores: Default::default(),
            packed: OnceLock::new(),
            reshaped: OnceLock::new(),
            linear: linear * self.linear,
            figure: self.figure.clone(),
            ..*self
        }
    }

    /// Drawn with its centre at a point. A change of shape leaves the pen as it was.
    pub fn mark(&self, at: Point) -> Mark {
        let place = self.linear.with_translation(at.to_vec2());
        let [a, b, c, d, ..] = self.linear.as_coeffs();
        let is_rigid = Vec2::new(a - d, b + c).length() + (self.linear.determinant() - 1.0).abs() < 1e-9;
        if is_rigid || self.figure.strokes.iter().any(|stroke| stroke.ink.is_anchored()) {
            return Mark::new(self.figure.clone(), place);
        }
        let reshaped = self.figure.strokes.iter().map(|stroke| stroke.with_path(self.linear * &stroke.path));
        Mark::new(
            self.reshaped.get_or_init(|| Figure::new(reshaped.collect())).clone(),
            Affine::translate(at.to_vec2()),
        )
    }
}
