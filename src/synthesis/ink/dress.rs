//! The strokes that one pass offers: the swatch's, bent along the flow, wherever the tone might call for them.

use super::paper::Author;
use super::passes::Pass;
use super::strand::Node;
use super::swatch::Swatch;
use super::swatch::{Form, Piece};
use super::track::Track;
use crate::geometry::rotation::{turned, unit};
use crate::geometry::{directions::Directions, field::Field, region::Region};
use crate::order::SortOn;
use kurbo::{Affine, Point, Vec2};
use rayon::prelude::*;
use std::ops::Range;

/// How far the ink already there may move the tone at which a stroke appears, as a share of the most it could.
/// More evens out the tone; less keeps the example's rhythm.
const PLAY: f64 = 0.5;
/// The same above the example's tone, where its rhythm is past keeping.
const PLAY_ABOVE: f64 = 1.3;
/// Within this share of the example's own tone, the swatch is drawn as it is.
const OWN_TONE: f64 = 0.06;
/// Below the example's tone a stroke's length goes with this power of the tone. The rest comes from drawing fewer.
const SHORTENING: f64 = 0.3;
/// Long lines break into dashes below this share of the example's tone, about one to this many pens.
const BREAKING: f64 = 0.6;
const DASH: f64 = 45.0;
/// A line along a lane may lie this many of its spacings outside, so that a lane's edge does not chop it up.
const LINE_SLACK: f64 = 0.55;
/// The most lines that lie side by side in a lane's strip.
const LINES_IN_LANE: usize = 48;
/// Offers of one of this many ranks are laid lane by lane. Fewer keep more of the paper in the cache, and favour the first lanes.
const RANKS: f64 = 16.0;
/// A stroke ends where the tone changes by this much from the node before to the node after.
const STRONG_EDGE: f64 = 0.25;

/// Why a node cannot be inked.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Bar {
    /// It lies outside the region.
    Outside,
    /// The line is meant to break here.
    Gap,
    /// It is another lane's, or too light.
    Unwanted,
}

pub struct Sample {
    pub node: Node,
    pub tone: f64,
    /// The stroke is not drawn below the first of these tones, and always above the second.
    pub between: [f64; 2],
    pub bar: Option<Bar>,
}

pub struct Offer<'s> {
    pub piece: &'s Piece,
    pub author: Author,
    /// Along its strand; for a figure, its middle alone.
    pub samples: Vec<Sample>,
    /// Where a figure goes.
    pub place: Affine,
}

/// One pass over one part of the picture.
pub struct Dresser<'d> {
    pub swatch: &'d Swatch,
    pub pen: f64,
    pub overhang: f64,
    pub has_grain: bool,
    pub pass: &'d Pass,
    pub region: &'d Region,
    pub tone: &'d Field,
    pub directions: &'d Directions,
    pub tracks: &'d [Track],
    /// From 0 to 1: how far strokes give up their own slant for the flow's.
    pub pull: Option<&'d Field>,
    /// The tones that this hand draws.
    pub band: Range<f64>,
    /// From the swatch to the flat pattern.
    pub shift: Vec2,
    /// The factor on the distance between lines.
    pub spread: f64,
}

impl<'d> Dresser<'d> {
    /// In the order in which they appear as the tone darkens.
    pub fn offers(&self) -> Vec<Offer<'d>> {
        let of_lane = |(lane, track)| self.along(track, Author::new(self.pass.direction, lane));
        let mut offers: Vec<Offer> = self.tracks.par_iter().enumerate().flat_map_iter(of_lane).collect();
        offers.sort_on(|offer| f64::from((offer.piece.rank * RANKS) as i32));
        offers
    }

    fn along(&self, track: &Track, author: Author) -> Vec<Offer<'d>> {
        let (mut offers, unspread) = (Vec::<Offer>::new(), Affine::scale_non_uniform(1.0, 1.0 / self.spread));
        for (piece, copy) in self.swatch.within(unspread.transform_rect_bbox(track.strip) - self.shift, self.overhang) {
            let shift = copy + self.shift;
            let offered = match &piece.form {
                Form::Long { levels } => Some((self.long(piece, levels, track, shift), Affine::IDENTITY)),
                _ => self.by_middle(piece, track, self.flat(piece.bounds.center() + shift)),
            };
            let Some((samples, place)) = offered.filter(|(samples, _)| !samples.is_empty()) else { continue };
            // A line that crosses the tile's side carries on in the next copy.
            let leads_here = |offer: &&mut Offer| {
                let gap = offer.samples.last().map(|end| end.node.at.distance_squared(samples[0].node.at));
                offer.piece.runs_along() && gap.is_some_and(|square| square < (self.pen * self.spread).powi(2))
            };
            match piece.runs_along().then(|| offers.iter_mut().rev().take(LINES_IN_LANE).find(leads_here)).flatten() {
                Some(line) => line.samples.extend(samples.into_iter().skip(1)),
                None => offers.push(Offer { piece, author, samples, place }),
            }
        }
        offers.retain(|offer| offer.samples.iter().any(|sample| sample.bar.is_none()));
        offers
    }

    /// A point of the endless swatch in the flat pattern.
    fn flat(&self, point: Point) -> Point {
        Point::new(point.x, point.y * self.spread)
    }

    fn is_first(&self) -> bool {
        self.pass.tones[0] == 0.0
    }

    /// The tones between which a piece may appear, when only the share `kept` of its length is drawn.
    fn between(&self, piece: &Piece, kept: f64) -> [f64; 2] {
        let ([from, to], own) = (self.pass.tones, self.swatch.tone);
        let usual = (from + (to - from) * piece.rank) * kept;
        let play = usual * (1.0 - usual) * if self.is_first() { PLAY } else { PLAY_ABOVE };
        if self.is_first() {
            return [usual - play, usual + play].map(|tone| tone.min(own * (1.0 - OWN_TONE)));
        }
        // The play opens gradually from the example's own tone, or strokes would all start on one contour.
        let least = own * OWN_TONE + own.midpoint(usual);
        [usual - play, usual + play].map(|tone| tone.max(least))
    }

    /// The share of its length that a stroke keeps at a tone, if shortening starts at `full`.
    fn kept(&self, tone: f64, full: f64) -> f64 {
        if self.is_first() && tone < full { (tone / full).powf(SHORTENING) } else { 1.0 }
    }

    fn sample(&self, node: Node, tone: f64, between: [f64; 2]) -> Sample {
        let bar = match self.region.contains(node.at) {
            false => Some(Bar::Outside),
            true => (tone <= between[0]).then_some(Bar::Unwanted),
        };
        Sample { node, tone, between, bar }
    }

    /// A short stroke or a figure, which belongs to the lane that has its middle.
    fn by_middle(&self, piece: &Piece, track: &Track, flat: Point) -> Option<(Vec<Sample>, Affine)> {
        let (at, normal) = track.owns(flat, 0.0).then(|| track.place(flat))?;
        let (along, middle, tone) = (-normal.turn_90(), piece.bounds.center(), self.tone.at(at));
        let half = piece.bounds.size().max_side() / 2.0;
        let darkest = [-0.7, 0.7].map(|side| self.tone.at(at + along * (side * half))).into_iter().fold(tone, f64::max);
        let kept = if matches!(piece.form, Form::Figure(_)) {
            1.0
        } else {
            self.kept(darkest, self.swatch.tone * (1.0 - OWN_TONE))
        };
        let between = self.between(piece, kept);
        if darkest <= between[0] || !self.band.contains(&tone) {
            return None;
        }
        let way = self.directions.at(at, along);
        let Form::Short { slant } = piece.form else {
            let turn = if self.has_grain { way.atan2() } else { 0.0 };
            let place = Affine::translate(at.to_vec2()) * Affine::rotate(turn) * Affine::translate(-middle.to_vec2());
            let fits = |node: &Node| {
                self.region.contains(place * node.at) && self.tone.at(place * node.at) > tone - STRONG_EDGE
            };
            let sample = self.sample(Node { at, radius: 0.0 }, tone, between);
            return piece.nodes().step_by(2).all(fits).then(|| (vec![sample], place));
        };
        // The stroke follows a parabola with the flow's direction and bend at its middle.
        let reach = (0.7 * half).max(self.pen);
        let [behind, ahead] = [-reach, reach].map(|step| self.directions.at(at + way * step, way));
        let (way, bend) = (unit(behind + way * 2.0 + ahead), (ahead - behind) / (2.0 * reach));
        let comb = Vec2::from_angle(-slant * self.pull.map_or(0.0, |pull| pull.at(at)));
        let bent = |node: &Node| {
            let offset = turned(node.at - middle, comb) * kept;
            let at = at
                + way * offset.x
                + bend * (offset.x * offset.x / 2.0)
                + unit(way + bend * offset.x).turn_90() * offset.y;
            self.sample(Node { at, ..*node }, self.tone.at(at), between)
        };
        Some((stopped_at_edges(piece.nodes().map(bent).collect()), Affine::IDENTITY))
    }

    /// The stretch of a long line that lies along a lane.
    fn long(&self, piece: &Piece, levels: &[f64], track: &Track, shift: Vec2) -> Vec<Sample> {
        let (nodes, own) = (&piece.strands[0].nodes, self.swatch.tone);
        let runs_along = piece.runs_along();
        let slack = if runs_along { LINE_SLACK * self.spread * self.pen / own } else { 0.0 };
        let level = |k: usize| self.flat(Point::new(nodes[k].at.x, levels[k]) + shift);
        let is_own = |k: &usize| track.owns(level(*k), slack);
        let (Some(first), Some(last)) = ((0..nodes.len()).find(is_own), (0..nodes.len()).rfind(is_own)) else {
            return Vec::new();
        };
        // Lines break at their own pace, so that their gaps do not line up.
        let phase = (piece.rank * 9973.0).fract();
        let sample = |k: usize| {
            let flat = level(k) + (0.0, nodes[k].at.y - levels[k]);
            let node = Node { at: track.place(flat).0, ..nodes[k] };
            let tone = self.tone.at(node.at);
            let kept = self.kept(tone, BREAKING * own);
            let mut sample = self.sample(node, tone, self.between(piece, kept));
            let travelled = if runs_along { flat.x } else { flat.y } / (DASH * self.pen * (0.7 + 0.6 * phase));
            sample.bar = sample.bar.or((!is_own(&k) || !self.band.contains(&tone)).then_some(Bar::Unwanted));
            sample.bar =
                sample.bar.or((kept < 1.0 && (travelled + 7.0 * phase).rem_euclid(1.0) > kept).then_some(Bar::Gap));
            sample
        };
        // A node past each end lets a line that crosses lanes meet its next stretch.
        let mut samples: Vec<Sample> = (first..(last + 2).min(nodes.len())).map(sample).collect();
        if let Some(end) = samples.last_mut().filter(|end| end.bar == Some(Bar::Unwanted) && end.tone > end.between[0])
        {
            end.bar = None;
        }
        stopped_at_edges(samples)
    }
}

/// Breaks a stroke on the light side of each strong edge that it crosses.
fn stopped_at_edges(mut samples: Vec<Sample>) -> Vec<Sample> {
    for k in 1..samples.len().saturating_sub(1) {
        let [before, here, after] = [k - 1, k, k + 1].map(|k| samples[k].tone);
        if (before - after).abs() > STRONG_EDGE && here < (before + after) / 2.0 {
            samples[k].bar = samples[k].bar.or(Some(Bar::Gap));
        }
    }
    samples
}
