//! The place in the band that goes on every corner, so that all corners match, and how it turns there.

use super::band::{even_points, outline_points};
use super::crossing;
use super::motifs::Motif;
use super::pieces::{Piece, Pieces};
use crate::drawing::stroke::Stroke;
use crate::geometry::{polyline::flatten, stats};
use crate::synthesis::row::corners::SHARPEST_MITRE;
use kurbo::{Point, Rect};

/// Places that are tried in each unit, and units that are tried.
const PLACES: usize = 64;
const UNITS: usize = 6;
/// An outline within this many radians of the band's direction is level, and can be drawn out unseen.
const LEVEL: f64 = 0.3;
/// A border with this share of its lines level is ruled, and gets mitres. A fret has half, and a wave a fifth.
const RULED: f64 = 0.36;
/// What one more line round a mitre is worth, in radians of slope.
const FULLNESS: f64 = 0.1;
/// Half the stretch that is drawn out round a bare mitre, as a share of the band's height.
const BARE_ZONE: f64 = 0.01;
/// Paper between the arms of a mitre and its diagonal, as a share of the band's height.
const PAPER: f64 = 0.07;
/// The sharpest turn, in radians, that is mitred without rails. Past it the corner's motif would stand far out alone.
const SHARPEST_WITHOUT_RAILS: f64 = 1.9;

/// The pieces for turns towards the band's top, and away from it.
pub struct CornerPieces([CornerPiece; 2]);

impl CornerPieces {
    /// With `on_motif`, corners are mitres with the main motif on them, whatever the band is like.
    pub fn new(pieces: &Pieces, on_motif: bool) -> Self {
        let piece = |inward: f64| CornerPiece::new(pieces, on_motif, inward);
        Self(rayon::join(|| piece(-1.0), || piece(1.0)).into())
    }

    pub fn for_turn(&self, turn: f64) -> &CornerPiece {
        &self.0[usize::from(turn > 0.0)]
    }
}

pub struct CornerPiece {
    pub unit: usize,
    /// From the unit's start.
    pub at: f64,
    /// `None` if the band flows round corners.
    pub mitre: Option<Mitre>,
    /// The least band that must fit up to the next corner, from the line's start, and up to its end.
    pub needs: [f64; 3],
}

/// A corner as in a picture frame: rails meet in a point, and what lies between them stops short or sits on it.
pub struct Mitre {
    /// Half the stretch of band that goes round the corner.
    pub zone: f64,
    /// Whether the band keeps its pace round it, so that steps stay even. Otherwise only the zone is drawn out over it.
    pub is_even: bool,
    /// The sharpest turn that it is used for, in radians.
    pub sharpest: f64,
    /// The ink before and after that stretch: x is the distance from its end, below zero where a motif hangs over.
    flanks: [Vec<Point>; 2],
    paper: f64,
}

impl Mitre {
    /// How far before and after a corner the straight band must stop, to keep to its own side of the diagonal.
    pub fn setback(&self, turn: f64) -> [f64; 2] {
        let slant = (turn / 2.0).tan();
        self.flanks
            .each_ref()
            .map(|flank| flank.iter().map(|ink| ink.y * slant + self.paper - ink.x).fold(self.zone, f64::max))
    }
}

impl CornerPiece {
    /// `inward` is the sign of y on the inside of the turn.
    fn new(pieces: &Pieces, on_motif: bool, inward: f64) -> Self {
        let units = || pieces.units().take(UNITS);
        let parts = units().flat_map(|unit| solid_parts(&pieces.all[unit]).map(move |part| (unit, part)));
        let main =
            stats::cheapest(parts, |(_, part)| -part.area()).filter(|(_, part)| part.height() > 0.25 * pieces.height);
        let (unit, x) = main.map_or_else(|| crest(pieces, inward), |(unit, part)| (unit, part.center().x));
        let mitred = match on_motif {
            true => Some((unit, x, main.map_or(0.0, |main| main.1.width() / 2.0).max(0.3 * pieces.height))),
            // Small marks fan round a corner better than they leave it bare, and a long figure does not.
            false if pieces.ports == 0 => {
                let is_long = main.is_some_and(|(_, part)| part.width() > pieces.height);
                corner_motif(pieces, is_bead).or_else(|| bare_place(pieces, inward).filter(|_| is_long))
            }
            false if is_ruled(pieces) => corner_motif(pieces, is_bead)
                .or_else(|| corner_motif(pieces, is_rung))
                .or_else(|| bare_place(pieces, inward)),
            false => None,
        };
        let (unit, x) = mitred.map_or((unit, x), |(unit, x, _)| (unit, x));
        let mitre = mitred.map(|(unit, x, zone)| {
            let zone = zone.min(0.3 * pieces.all[unit].length);
            let sharpest = if pieces.ports > 0 || on_motif { SHARPEST_MITRE } else { SHARPEST_WITHOUT_RAILS };
            Mitre {
                zone,
                is_even: on_motif,
                sharpest,
                flanks: [-1.0, 1.0].map(|side| flank(pieces, unit, x, zone, side)),
                paper: PAPER * pieces.height,
            }
        });
        let at = x - pieces.all[unit].start;
        let [head, own, tail] = [0, unit, pieces.tail()].map(|piece| pieces.all[piece].length);
        Self { unit, at, mitre, needs: [own, (head + at).max(0.5 * own), (own - at + tail).max(0.5 * own)] }
    }
}

fn solid_parts(piece: &Piece) -> impl Iterator<Item = Rect> {
    let blobs = piece.blobs.iter().map(|blob| crate::geometry::square(blob.center, blob.radius));
    piece.motifs.iter().map(|motif| motif.figure.bounds).chain(blobs)
}

fn running(pieces: &Pieces, piece: usize) -> Vec<Stroke> {
    let fragments = pieces.all[piece].fragments.iter();
    fragments.map(|fragment| pieces.strands[fragment.strand].stroke.with_path(fragment.path.clone())).collect()
}

/// The outlines that cross a unit at one place.
struct Section {
    x: f64,
    lines: usize,
    /// Their greatest slope, and their mean height.
    steepest: f64,
    y: f64,
}

fn sections(pieces: &Pieces, unit: usize) -> Vec<Section> {
    let (piece, strokes) = (&pieces.all[unit], running(pieces, unit));
    let places: Vec<f64> = (0..PLACES).map(|k| piece.start + piece.length * (k as f64 + 0.5) / PLACES as f64).collect();
    let columns = crossing::at_places(strokes.iter().map(|stroke| (stroke, 0)), &places);
    let section = |(x, column): (f64, Vec<crossing::Crossing>)| Section {
        x,
        lines: column.len(),
        steepest: column.iter().map(|crossing| crossing.slope.abs()).fold(0.0, f64::max),
        y: stats::mean(column.iter().map(|crossing| crossing.y)),
    };
    places.into_iter().zip(columns).map(section).collect()
}

/// Whether what runs on is mostly level.
fn is_ruled(pieces: &Pieces) -> bool {
    let step = pieces.height / 8.0;
    let fragments = pieces.units().take(UNITS).flat_map(|unit| &pieces.all[unit].fragments);
    let lines =
        fragments.flat_map(|fragment| flatten(&fragment.path, step / 20.0)).map(|line| even_points(&line, step));
    let slopes: Vec<f64> =
        lines.flat_map(|points| (1..points.len()).map(move |k| (points[k] - points[k - 1]).atan2().sin())).collect();
    stats::mean(slopes.iter().map(|slope| f64::from(slope.abs() < 0.7 * LEVEL))) > RULED
}

/// The level place of a flowing line that lies furthest outwards.
fn crest(pieces: &Pieces, inward: f64) -> (usize, f64) {
    let unit = pieces.units().start;
    let best = stats::cheapest(sections(pieces, unit), |own| {
        own.steepest + 0.03 * own.lines as f64 + inward * own.y / pieces.height
    });
    (unit, best.map_or(pieces.all[unit].start, |section| section.x))
}

/// Whether a motif is roundish and stands free in the middle of a band of some height.
fn is_bead(motif: &Motif, height: f64) -> bool {
    let bounds = motif.figure.bounds;
    !motif.is_attached
        && bounds.size().max_side() < 1.4 * bounds.size().min_side()
        && bounds.center().y.abs() < 0.15 * height
}

/// Whether a motif is a bar from a rail, which can lie along a mitre's diagonal.
fn is_rung(motif: &Motif, _height: f64) -> bool {
    motif.is_attached && motif.is_upright_bar()
}

/// The largest motif of a kind that can sit on a corner, between level rails: its unit, middle and half width.
fn corner_motif(pieces: &Pieces, is_of_kind: fn(&Motif, f64) -> bool) -> Option<(usize, f64, f64)> {
    let in_unit = |unit: usize| {
        let sections = sections(pieces, unit);
        let suits = move |motif: &&Motif| {
            let bounds = motif.figure.bounds;
            let under = sections.iter().filter(|section| (bounds.x0..bounds.x1).contains(&section.x));
            is_of_kind(motif, pieces.height)
                && !motif.is_linked()
                && bounds.height() > 0.35 * pieces.height
                && stats::median(under.map(|section| section.steepest)) < LEVEL
        };
        pieces.all[unit].motifs.iter().filter(suits).map(move |motif| (unit, motif.figure.bounds))
    };
    let (unit, bounds) = stats::cheapest(pieces.units().take(UNITS).flat_map(in_unit), |found| -found.1.area())?;
    Some((unit, bounds.center().x, bounds.width() / 2.0))
}

/// A place where only level lines cross and no motif is parted from what it touches.
///
/// The more lines the better: they turn one inside the other and fill the corner, as in a drawn fret.
fn bare_place(pieces: &Pieces, inward: f64) -> Option<(usize, f64, f64)> {
    let mut places = Vec::new();
    for unit in pieces.units().take(UNITS) {
        let sections = sections(pieces, unit);
        let motifs = || {
            surroundings(pieces, unit).flat_map(|(piece, shift)| piece.motifs.iter().map(move |motif| (motif, shift)))
        };
        for (k, &Section { x, steepest, lines, y }) in sections.iter().enumerate() {
            let depth = |(motif, shift): (&Motif, f64)| {
                motif.figure.bounds.width() / 2.0 - (x - shift - motif.centre().x).abs()
            };
            let parts = |(motif, shift): (&Motif, f64)| {
                (motif.bound[0]..motif.bound[1]).contains(&(x - shift))
                    || motif.is_attached && depth((motif, shift)) > 0.0
            };
            if steepest < LEVEL && !motifs().any(parts) {
                // The middle of a level stretch is better than its brink.
                let around = (0..7).map(|j| &sections[(k + PLACES + j - 3) % PLACES]);
                let change =
                    |other: &Section| f64::from(other.lines != lines) + 2.0 * (other.y - y).abs() / pieces.height;
                let brink = stats::mean(around.map(|other| other.steepest + change(other)));
                let nearest = motifs().map(depth).fold(-pieces.height, f64::max);
                let emptiness = (nearest + 0.5 * inward * y) / pieces.height - FULLNESS * lines.min(8) as f64;
                places.push((unit, x, steepest + brink + emptiness));
            }
        }
    }
    stats::cheapest(places, |place| place.2).map(|(unit, x, _)| (unit, x, BARE_ZONE * pieces.height))
}

/// A unit, and some units laid before and after it, each with how far along the band it is moved to lie there.
fn surroundings(pieces: &Pieces, unit: usize) -> impl Iterator<Item = (&Piece, f64)> {
    let own = &pieces.all[unit];
    let beside = pieces.all[pieces.units()].iter().take(UNITS).flat_map(move |other| {
        [own.start - other.length, own.start + own.length].map(|start| (other, start - other.start))
    });
    std::iter::once((own, 0.0)).chain(beside)
}

/// The hull of the ink on one side of a corner's stretch: before it if `side` is -1, and after it if it is 1.
fn flank(pieces: &Pieces, unit: usize, corner: f64, zone: f64, side: f64) -> Vec<Point> {
    let mut flanks = Vec::new();
    for (piece, shift) in surroundings(pieces, unit) {
        let x = corner - shift;
        let lines = piece.fragments.iter().flat_map(|fragment| flatten(&fragment.path, pieces.height / 100.0));
        let ink = lines.flat_map(|line| even_points(&line, pieces.height / 20.0));
        let own = ink.filter(|point| side * (point.x - x) > -pieces.height / 20.0);
        flanks.extend(own.map(|point| Point::new((side * (point.x - x) - zone).max(0.0), point.y)));
        for motif in piece.motifs.iter().filter(|motif| side * (motif.centre().x - x) > zone) {
            let ink = outline_points(&motif.figure.strokes, 48.0);
            flanks.extend(ink.iter().map(|point| Point::new(side * (point.x - x) - zone, point.y)));
        }
    }
    // A pen reaches past its line.
    let strokes = pieces
        .strands
        .iter()
        .map(|strand| &strand.stroke)
        .chain(pieces.all[unit].motifs.iter().flat_map(|motif| &motif.figure.strokes));
    let radius = strokes.map(Stroke::width).fold(0.0, f64::max) / 2.0;
    crate::geometry::hull::hull(flanks).points.iter().map(|point| Point::new(point.x - radius, point.y)).collect()
}
