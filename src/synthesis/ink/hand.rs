//! One patch of the example, made ready to draw every tone.

use super::choose;
use super::dress::{Dresser, Offer};
use super::paper::Paper;
use super::passes::{DIRECTIONS, Pass, evenly, passes};
use super::strand::{Node, Strand};
use super::swatch::{Form, Swatch};
use super::track::Track;
use crate::drawing::mark::Mark;
use crate::geometry::{directions::Directions, field::Field, lanes::Lanes, region::Region};
use crate::synthesis::Random;
use kurbo::{Rect, Vec2};
use rand::RngExt;
use rayon::prelude::*;
use std::ops::Range;

/// A lane's width in the example's spacings, and its limits in pens. Wider keeps more of the rhythm; narrower bends better.
const LANE: f64 = 4.0;
const LANE_PENS: (f64, f64) = (14.0, 26.0);
/// No pass is begun whose tones lie this far above the darkest that is wanted.
const OUT_OF_REACH: f64 = 0.3;
/// A tone that varies by less than this is even. Lines are then spaced to suit it, up to this many times the example's.
const EVEN: f64 = 0.02;
const WIDEST: f64 = 3.0;
/// A tone that no pass falls short of.
const ALL: f64 = 2.0;

pub struct Hand {
    pub(super) swatch: Swatch,
    passes: Vec<Pass>,
    pub(super) pen: f64,
    overhang: f64,
    has_grain: bool,
}

/// An area that is hatched as one, and how.
#[derive(Clone, Copy)]
pub struct Subject<'g> {
    pub region: &'g Region,
    pub tone: &'g Field,
    pub directions: &'g Directions,
    /// From 0 to 1: how far strokes give up their own slant for the flow's.
    pub pull: Option<&'g Field>,
}

/// Ink on the paper, not yet made into curves.
pub enum Inked {
    Strand(Strand),
    Figure(Mark),
}

impl Hand {
    /// From marks that run along +x, cover a tile and carry on across its sides. `None` if they have no ink.
    ///
    /// With `one_pen`, everything is drawn as plain lines `pen` wide.
    pub fn new(marks: &[Mark], tile: Rect, (pen, one_pen): (f64, bool), random: &mut Random) -> Option<Self> {
        let swatch = Swatch::new(marks, tile, (pen, one_pen), random)?;
        let (passes, overhang, has_grain) = (passes(&swatch, pen, random), swatch.overhang(), swatch.has_grain());
        Some(Self { swatch, passes, pen, overhang, has_grain })
    }

    /// The share of the paper that the patch covers.
    pub fn tone(&self) -> f64 {
        self.swatch.tone
    }

    /// Whether its strokes run one way, and so can be crossed.
    pub fn has_grain(&self) -> bool {
        self.has_grain
    }

    /// About how many marks it draws for each square px of ink, overlaps included.
    pub(super) fn marks_per_ink(&self) -> f64 {
        let marks = |piece: &super::swatch::Piece| (piece.length / (LANE_PENS.1 * self.pen)).max(1.0);
        self.swatch.pieces.iter().map(marks).sum::<f64>() / (self.swatch.tone * self.swatch.tile.area())
    }

    /// Draws the parts of the subject whose tone is in `band`.
    pub(super) fn hatch(
        &self,
        subject: &Subject,
        mut band: Range<f64>,
        paper: &mut Paper,
        random: &mut Random,
    ) -> Vec<Inked> {
        let (lightest, darkest) = subject
            .tone
            .values
            .iter()
            .fold((1.0, 0.0), |range: (f64, f64), &tone| (range.0.min(tone.into()), range.1.max(tone.into())));
        let is_needed = |pass: &&Pass| pass.tones[0] < darkest.min(band.end) + OUT_OF_REACH * darkest;
        let (mut count, mut spread, mut even) = (self.passes.iter().take_while(is_needed).count(), 1.0, None);
        if darkest <= band.start || lightest >= band.end {
            return Vec::new();
        } else if darkest - lightest < EVEN && self.swatch.is_lines() {
            (count, spread) = evenly(&self.passes, darkest);
            // The spacing gives the tone, so every line is wanted; or past the widest spacing, a share of them.
            let wanted = if spread > WIDEST { darkest * WIDEST } else { ALL };
            (spread, band, even) =
                (spread.min(WIDEST), 0.0..f64::INFINITY, Some(Field::flat(Rect::ZERO, 1.0, wanted as f32)));
        }
        let (passes, subject) =
            (&self.passes[..count], &Subject { tone: even.as_ref().unwrap_or(subject.tone), ..*subject });
        let count = passes.iter().map(|pass| pass.direction + 1).max().unwrap_or(0);
        let courses: Vec<(Directions, Vec<Track>)> =
            DIRECTIONS[..count].par_iter().map(|&turn| self.course(subject, turn)).collect();
        let size = self.swatch.tile.size();
        let starts =
            DIRECTIONS.map(|_| Vec2::new(size.width * random.random::<f64>(), size.height * random.random::<f64>()));

        let dresser = |pass| {
            let (pass, Subject { region, tone, pull, .. }): (&Pass, _) = (pass, *subject);
            let ((directions, tracks), shift) = (&courses[pass.direction], starts[pass.direction] + pass.shift);
            let Self { ref swatch, pen, overhang, has_grain, .. } = *self;
            Dresser {
                swatch,
                pen,
                overhang,
                has_grain,
                pass,
                region,
                tone,
                directions,
                tracks,
                pull,
                band: band.clone(),
                shift,
                spread,
            }
        };
        // While one pass is laid, the last is freed and the next is made ready.
        let (mut inked, mut ready, mut spent) = (Vec::new(), None::<(&Pass, Vec<Offer>)>, None);
        for next in passes.iter().map(Some).chain([None]) {
            let lay =
                || ready.iter().for_each(|(pass, offers)| self.lay(offers, pass, subject.region, paper, &mut inked));
            let prepare = || {
                drop(spent);
                next.map(|pass| (pass, dresser(pass).offers()))
            };
            let prepared = rayon::join(lay, prepare).1;
            spent = std::mem::replace(&mut ready, prepared);
        }
        inked
    }

    /// The flow turned by an angle, and its lanes.
    fn course(&self, subject: &Subject, turn: f64) -> (Directions, Vec<Track>) {
        let width = self.pen * (LANE / self.swatch.tone).clamp(LANE_PENS.0, LANE_PENS.1);
        let directions =
            if self.has_grain { subject.directions.clone() } else { Directions::straight(Vec2::new(1.0, 0.0)) };
        let directions = directions.turned(turn);
        let lanes = Lanes::trace(subject.region, &directions, width, width);
        (directions, (0..lanes.lanes.len()).into_par_iter().map(|lane| Track::new(&lanes, lane, width)).collect())
    }

    /// Draws as much of each offer as is owed by the time that its turn comes.
    fn lay(&self, offers: &[Offer], pass: &Pass, region: &Region, paper: &mut Paper, inked: &mut Vec<Inked>) {
        let before = inked.len();
        for offer in offers {
            for run in choose::stretches(offer, paper, self.pen, pass.closeness) {
                if let Form::Figure(mark) = &offer.piece.form {
                    for strand in &offer.piece.strands {
                        let nodes: Vec<Node> =
                            strand.nodes.iter().map(|&node| Node { at: offer.place * node.at, ..node }).collect();
                        paper.lay(&nodes, offer.author);
                    }
                    inked.push(Inked::Figure(mark.clone().transformed(offer.place)));
                } else if run.len() > 1 {
                    let nodes = choose::nodes(&offer.samples, run, region);
                    paper.lay(&nodes, offer.author);
                    inked.push(Inked::Strand(Strand { nodes, ink: offer.piece.strands[0].ink.clone() }));
                }
            }
        }
        crate::progress::advance(inked.len() - before);
    }
}
