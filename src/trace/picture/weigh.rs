//! Gives each mark its ink, and the width that holds as much of that as the picture shows.

use super::gaps::{self, Tip};
use super::inks::{self, Swatch};
use super::paper::{self, Paper};
use super::photo::{Light, mean};
use super::{ridges::Ridges, rules::Ruling};
use crate::drawing::{ink::Ink, stroke::Stroke};
use crate::geometry::{centroid, field::Field, polyline::Polyline, spine::Spine, square};
use crate::geometry::{chains::End, rotation::unit};
use crate::order::SortOn;
use crate::trace::follow::PenLine;
use crate::trace::piece::{self, Piece, Tracing};
use kurbo::{BezPath, PathEl, Point};
use rayon::prelude::*;
use std::f64::consts::{FRAC_PI_4, PI};

/// How many blurs beyond its outline the ink of a mark is spread.
const SPREAD: f64 = 3.0;
/// A mark may be this many times as wide as its crest, where it lies on a haze of others.
const WIDEST: f64 = 1.7;

/// A crest is wider than its line, so one this many times as long as it is wide may be a line already.
const STUBBY: f64 = 2.3;
/// A line a pixel wide is this many times as dark as its pixels, which it shares with paper.
const DILUTION: f64 = 1.4;

/// A mark under this many blurs long is a speck, and must be this many times as dark as the faintest line.
const SPECK: (f64, f64) = (8.0, 2.9);

/// The least mark, in squares of the usual line's width.
const TOUCH: f64 = 0.45;

enum Shape {
    Line(Crest),
    Fill(Vec<Polyline>),
}

/// A line as it was traced, along the middle of its ink.
#[derive(Clone)]
struct Crest {
    path: BezPath,
    line: Polyline,
    width: f64,
    /// Whether its start and its end lie on no other line.
    is_loose: [bool; 2],
    /// The share of its ink that lies on other lines, for each pixel of its width.
    overlap: f64,
}

struct Found {
    shape: Shape,
    swatch: Swatch,
}

/// The marks, in pixels, pale inks first. Those fainter than this share of full ink are left out.
pub fn strokes(paper: &Paper, ridges: &Ridges, ruling: &Ruling, faintest: f64) -> Vec<Stroke> {
    let inked = &ridges.inked(faintest);
    let (pieces, cells) = super::ridges::pieces(inked);
    let tracings = piece::traced(&pieces, STUBBY);
    let parts = pieces.into_par_iter().zip(tracings).zip(&cells);
    let (fills, crests): (Vec<_>, Vec<_>) =
        parts.map(|((piece, tracing), cells)| found(paper, inked, piece, tracing, cells)).unzip();
    let lines = joined(crests.concat(), &ridges.density).into_par_iter().map(|crest| {
        let points = crest.line.points.iter().step_by(crest.line.points.len() / 60 + 1).copied();
        // The darkest of a line is where others cross it.
        let swatch = Swatch { absorbed: absorbed(paper, points, 0.4..0.8), weight: crest.line.length() + crest.width };
        Found { shape: Shape::Line(crest), swatch }
    });
    let mut marks: Vec<Found> = fills.into_par_iter().flatten().chain(lines).collect();
    marks.retain(|mark| {
        let density = f64::from(paper::density(mark.swatch.absorbed));
        let line = if let Shape::Line(crest) = &mark.shape { Some(&crest.line) } else { None };
        // Grain, and the ringing of a JPEG, make specks but no lines.
        let is_speck = line.is_none_or(|line| line.length() < SPECK.0 * ridges.blur)
            && mark.swatch.weight < 3.0 * SPECK.0 * ridges.blur;
        let least = if is_speck { (SPECK.1 * faintest).min(0.5).max(faintest) } else { faintest };
        density > least * ridges.full && !ruling.explains(density, line)
    });
    let masses = masses(&marks, ridges, inked);
    let inks = inks::inks(&marks.iter().zip(&masses).map(|(mark, &mass)| mark.undiluted(mass)).collect::<Vec<_>>());
    let mut strokes: Vec<(f32, Stroke)> = (marks.into_par_iter().zip(masses).zip(inks))
        .filter_map(|((mark, mass), ink)| {
            let strength = paper::density(ink);
            Some((strength, drawn(mark.shape, mass / f64::from(strength), paper.colour(ink), ridges.blur)?))
        })
        .collect();
    // Beside lines, what has far less ink than one touch of their pen is no mark.
    let lines = || strokes.iter().map(|(_, stroke)| stroke).filter(|stroke| !stroke.is_filled());
    let pen = lines().map(|line| line.width() * line.ink_area()).sum::<f64>()
        / strokes.iter().map(|own| own.1.ink_area()).sum::<f64>();
    strokes.retain(|(_, stroke)| stroke.ink_area() > TOUCH * pen * pen);
    strokes.sort_on(|stroke| stroke.0.into());
    strokes.into_iter().map(|(_, stroke)| stroke).collect()
}

/// The solid part of a piece, and its lines.
fn found(
    paper: &Paper,
    inked: &Field,
    piece: Piece,
    tracing: Option<Tracing>,
    cells: &[u32],
) -> (Option<Found>, Vec<Crest>) {
    let fill = |rings: Vec<Polyline>| {
        let points = cells.iter().step_by(cells.len() / 200 + 1).map(|&cell| inked.centre(cell as usize));
        let weight = rings.iter().map(Polyline::length).sum::<f64>() / 2.0;
        Found { shape: Shape::Fill(rings), swatch: Swatch { absorbed: absorbed(paper, points, 0.75..1.0), weight } }
    };
    let Some(tracing) = tracing else { return ((piece.area() > 0.0).then(|| fill(piece.rings)), Vec::new()) };
    let (paths, overlap) = (tracing.curves(), tracing.overlap / tracing.pen);
    let crest = |(PenLine { line, width, hosts }, path)| Crest {
        path,
        line,
        width,
        is_loose: hosts.map(|host| host.is_none()),
        overlap,
    };
    (
        (!tracing.solids.is_empty()).then(|| fill(tracing.solids)),
        tracing.lines.into_iter().zip(paths).map(crest).collect(),
    )
}

/// The lines, carried on over their gaps.
fn joined(crests: Vec<Crest>, density: &Field) -> Vec<Crest> {
    let ends = (0..crests.len()).flat_map(End::both);
    let loose = ends.filter(|end| crests[end.piece].is_loose[end.side]);
    let tips: Vec<Tip> =
        loose.filter_map(|end| Tip::new(end, &crests[end.piece].line, crests[end.piece].width, density)).collect();
    let directed = |entry: End| {
        let mut crest = crests[entry.piece].clone();
        if entry.side == 1 {
            crest.path = crest.path.reverse_subpaths();
            crest.line.points.reverse();
        }
        crest
    };
    let chains = gaps::matching(crests.len(), &tips, density).chains();
    chains.into_iter().filter_map(|chain| chain.entries.into_iter().map(directed).reduce(Crest::followed_by)).collect()
}

impl Crest {
    fn followed_by(mut self, next: Self) -> Self {
        let share = next.line.points.len() as f64 / (self.line.points.len() + next.line.points.len()) as f64;
        self.width += (next.width - self.width) * share;
        self.path
            .extend(next.path.iter().map(|own| if let PathEl::MoveTo(to) = own { PathEl::LineTo(to) } else { own }));
        self.line.points.extend(next.line.points);
        self
    }
}

impl Found {
    /// Its colour, less the paper that a fine mark shares its pixels with. `mass` is its density times its area.
    fn undiluted(&self, mass: f64) -> Swatch {
        /// The width in pixels that the finest line seems to have.
        const FINEST: f64 = 1.4;
        let area = mass.max(1e-9) / f64::from(paper::density(self.swatch.absorbed));
        let width = if matches!(self.shape, Shape::Line(_)) { area / self.swatch.weight } else { area.sqrt() };
        let factor = 1.0 + (DILUTION - 1.0) * (FINEST / width).min(1.0).powi(3);
        Swatch { absorbed: self.swatch.absorbed.map(|channel| (channel * factor as f32).min(1.0)), ..self.swatch }
    }
}

/// The mean of what is absorbed at some points, over those whose rank by density lies in a range of shares.
fn absorbed(paper: &Paper, points: impl Iterator<Item = Point>, ranks: std::ops::Range<f64>) -> Light {
    let mut ranked: Vec<(f32, Point)> = points.map(|at| (paper.density.values[paper.photo.index(at)], at)).collect();
    ranked.sort_on(|entry| entry.0.into());
    let count = ranked.len() as f64;
    let kept = &ranked[(ranks.start * count) as usize..(ranks.end * count).ceil() as usize];
    mean(kept.iter().map(|&(_, at)| paper.absorbed(at))).unwrap_or_default()
}

/// For each mark, the density of the cells that are nearest to it, times their area.
fn masses(marks: &[Found], ridges: &Ridges, inked: &Field) -> Vec<f64> {
    const NOBODY: u32 = u32::MAX;
    let mut owners = vec![NOBODY; inked.values.len()];
    let mut front: Vec<usize> = Vec::new();
    for (k, mark) in marks.iter().enumerate() {
        let lines = match &mark.shape {
            Shape::Line(crest) => std::slice::from_ref(&crest.line),
            Shape::Fill(rings) => rings,
        };
        for point in lines.iter().flat_map(|line| line.subdivided(inked.cell).points) {
            let cells = inked.cells_in(square(point, 0.5 * inked.cell)).filter(|&(cell, _)| inked.values[cell] > 1.0);
            for (cell, _) in cells {
                if std::mem::replace(&mut owners[cell], k as u32) == NOBODY {
                    front.push(cell);
                }
            }
        }
    }
    // Marks spread through their own ink first, and then all together over the paper between them.
    let mut done = 0;
    while let Some(&cell) = front.get(done) {
        for next in inked.beside(cell) {
            if owners[next] == NOBODY && inked.values[next] > 1.0 {
                owners[next] = owners[cell];
                front.push(next);
            }
        }
        done += 1;
    }
    for _ in 0..(SPREAD * ridges.blur / inked.cell).ceil() as usize {
        for cell in std::mem::take(&mut front) {
            for next in inked.beside(cell) {
                if owners[next] == NOBODY {
                    owners[next] = owners[cell];
                    front.push(next);
                }
            }
        }
    }
    let mut masses = vec![0.0; marks.len()];
    for (&owner, &density) in owners.iter().zip(&ridges.density.values).filter(|both| *both.0 != NOBODY) {
        masses[owner as usize] += f64::from(density) * inked.cell * inked.cell;
    }
    masses
}

/// A shape that covers this area.
fn drawn(shape: Shape, area: f64, colour: [u8; 3], blur: f64) -> Option<Stroke> {
    if area <= 0.0 {
        return None;
    }
    Some(match shape {
        Shape::Line(Crest { path, line, width: crest, overlap, .. }) => {
            let length = line.length().max(crest);
            let covered = |width: f64| (length + FRAC_PI_4 * width) * (1.0 - overlap * width).max(0.6);
            let width = (0..4).fold(crest, |width, _| (area / covered(width)).min(WIDEST * crest));
            Stroke::new(path, Ink::line(colour, width))
        }
        Shape::Fill(rings) => {
            let (rings, shrink) = with_area(&rings, area, blur);
            Stroke::new(piece::outline(&rings, 0.25 * blur * shrink), Ink::filled(colour))
        }
    })
}

/// Outlines that hold an area, and the factor by which their detail shrank. A dot is scaled, and any other inset.
fn with_area(rings: &[Polyline], area: f64, blur: f64) -> (Vec<Polyline>, f64) {
    let even = |spine: Spine| {
        crate::geometry::smooth::unshrunk(&spine.resampled((0.6 * blur).min(spine.length() / 12.0)), 1.0)
    };
    // A hole that the blur could hide is noise.
    let rings = rings.iter().filter(|ring| ring.area() > 0.0 || -ring.area() > PI * blur * blur);
    let mut rings: Vec<Polyline> = rings.filter_map(Spine::new).map(even).collect();
    let (own, perimeter) = rings.iter().fold((0.0, 0.0), |sum, ring| (sum.0 + ring.area(), sum.1 + ring.length()));
    if let [ring] = &mut rings[..]
        && perimeter * perimeter < 1.6 * 4.0 * PI * own
    {
        let (centre, factor) = (centroid(ring.points.iter().copied()), (area / own).sqrt().min(WIDEST));
        ring.points.iter_mut().for_each(|point| *point = centre.lerp(*point, factor));
        return (rings, factor);
    }
    let offset = ((area - own) / perimeter).clamp(-(0.75 * own / perimeter).min(1.2 * blur), blur);
    for ring in &mut rings {
        let (points, count) = (ring.points.clone(), ring.points.len());
        for (k, point) in ring.points.iter_mut().enumerate() {
            *point -= unit(points[(k + 2) % count] - points[(k + count - 2) % count]).turn_90() * offset;
        }
    }
    (rings, 1.0)
}
