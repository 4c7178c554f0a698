//! The printed rules of lined or squared paper: pale, straight, and from one side of the sheet to the other.

use super::paper::{self, Paper};
use super::raster::{self, Bend};
use crate::geometry::{angle_between_axes, field::Field, polyline::Polyline, stats};
use kurbo::{Point, Vec2};
use std::f64::consts::PI;

/// Rules are looked for on this many cells along the longer side, at most.
const CELLS: f64 = 800.0;
/// Directions in half a turn. One step moves the end of a rule by about a cell.
const DIRECTIONS: usize = 900;
/// How many of those steps a crest's own direction may be off.
const DOUBT: usize = 25;
/// How far a rule may stray from a straight line, in cells, on a page that is not quite flat.
const STRAY: f64 = 2.0;
/// The share of its way over the sheet for which a rule is seen, at least. Marks may hide the rest.
const SEEN: f64 = 0.4;
/// The share of its way for which it has bare paper on both sides, at least, as a line of hatching has not.
const ALONE: f64 = 0.28;
/// Ruled paper has at least this many, side by side.
const FEWEST: usize = 3;
/// The sine of the angle between neighbouring rules that are seen in perspective, at most.
const CONVERGING: f64 = 0.05;
/// Rules are no denser than this, and paler than this share of the ink unless they have another hue.
const DENSEST: f64 = 0.45;
const PALER: f64 = 0.62;
const OTHER_HUE: f32 = 0.3;
/// A rule is measured afresh in this many stretches along the longer side.
const STRETCHES: f64 = 14.0;

/// A point on top of a ridge, from the middle of the photo.
struct Crest {
    at: Vec2,
    normal: f64,
    density: f64,
    is_alone: bool,
}

/// The points `p`, from the middle of the photo, for which `normal . p = offset`.
#[derive(Clone, Copy)]
struct Rule {
    normal: Vec2,
    offset: f64,
}

/// How a sheet is ruled.
#[derive(Default)]
pub struct Ruling {
    normals: Vec<Vec2>,
    /// Along the middle of a rule.
    density: f64,
}

impl Ruling {
    /// Whether a mark is what is left of a rule: as pale as they, and running their way unless it is a speck.
    pub fn explains(&self, density: f64, line: Option<&Polyline>) -> bool {
        /// Where two rules cross, or noise adds to one, it is this many times as dense.
        const DARKEST: f64 = 1.45;
        let runs_along = |line: &Polyline, normal: &Vec2| {
            let across = || line.points.iter().map(|point| normal.dot(point.to_vec2()));
            across().fold(f64::MIN, f64::max) - across().fold(f64::MAX, f64::min)
                < 2.0 * CONVERGING * line.length() + STRAY
        };
        density < DARKEST * self.density
            && line.is_none_or(|line| self.normals.iter().any(|normal| runs_along(line, normal)))
    }
}

/// Takes the rules out of the density.
pub fn erase(paper: &mut Paper) -> Ruling {
    let cell = (paper.density.bounds().size().max_side() / CELLS).max(1.0);
    let crests = crests(&raster::resampled(&paper.density, cell, cell), paper.noise / cell);
    let (mut rules, mut is_ruled) = (Vec::new(), vec![false; crests.len()]);
    for rule in candidates(&crests, paper, cell) {
        let lies_on = |crest: &Crest| {
            (rule.normal.dot(crest.at) - rule.offset).abs() < STRAY * cell
                && angle_between_axes(crest.normal, rule.normal.atan2()) < 0.2
        };
        let own: Vec<usize> = (0..crests.len()).filter(|&k| !is_ruled[k] && lies_on(&crests[k])).collect();
        if rule.spans(&own.iter().map(|&k| &crests[k]).collect::<Vec<_>>(), paper, cell) {
            own.iter().for_each(|&k| is_ruled[k] = true);
            rules.push((rule, stats::median(own.iter().map(|&k| crests[k].density))));
        }
    }
    let of_kind = |ruled: bool| crests.iter().zip(&is_ruled).filter(move |both| *both.1 == ruled).map(|both| both.0);
    let ink = stats::quantile(of_kind(false).map(|crest| crest.density), 0.97);
    let [ruled, drawn] =
        [hue(paper, of_kind(true)), hue(paper, of_kind(false).filter(|crest| crest.density > 0.7 * ink))];
    let is_other_hue = (0..3).any(|k| (ruled[k] - drawn[k]).abs() > OTHER_HUE);
    rules.retain(|&(_, density)| density < DENSEST.min(if is_other_hue { 1.2 * ink } else { PALER * ink }));
    let normals: Vec<Vec2> = rules.iter().map(|rule| rule.0.normal).collect();
    rules.retain(|(rule, _)| {
        normals.iter().filter(|other| other.cross(rule.normal).abs() < CONVERGING).count() >= FEWEST
    });
    let peak = |crest: &Crest| {
        let (at, way) = (paper.photo.bounds().center() + crest.at, Vec2::from_angle(crest.normal) * cell);
        [-0.4, 0.0, 0.4]
            .map(|side| f64::from(paper.density.values[paper.photo.index(at + way * side)]))
            .into_iter()
            .fold(0.0, f64::max)
    };
    let density = if rules.is_empty() { 0.0 } else { stats::median(of_kind(true).map(peak)) };
    rules.iter().for_each(|&(rule, own)| rule.subtract(paper, cell, own));
    Ruling { normals: rules.iter().map(|rule| rule.0.normal).collect(), density }
}

fn crests(field: &Field, noise: f64) -> Vec<Crest> {
    let (least, middle) = ((0.6 * noise).max(0.004) as f32, field.bounds().center());
    let mut crests = Vec::new();
    for (x, y) in (1..field.rows.max(1) - 1).flat_map(|y| (1..field.columns.max(1) - 1).map(move |x| (x, y))) {
        let (bend, k) = (Bend::at(field, x, y), y * field.columns + x);
        let [across, along] = bend.principal();
        if across > least && across > 2.5 * along.abs() {
            let normal = bend.normal();
            let step = if normal.abs() < PI / 4.0 { 1 } else { field.columns };
            if field.values[k] > field.values[k - step] && field.values[k] >= field.values[k + step] {
                let (at, density, way) =
                    (field.centre(k), f64::from(field.values[k]), Vec2::from_angle(normal) * field.cell);
                let is_alone =
                    [-7.0, -5.0, -3.5, 3.5, 5.0, 7.0].iter().all(|&side| field.at(at + way * side) < 0.45 * density);
                crests.push(Crest { at: at - middle, normal, density, is_alone });
            }
        }
    }
    crests
}

/// Straight lines that have far more pale crests than those beside them, best first (Duda and Hart 1972).
fn candidates(crests: &[Crest], paper: &Paper, cell: f64) -> Vec<Rule> {
    const BESIDE: usize = 2;
    const MOST: usize = 400;
    let (size, bin) = (paper.density.bounds().size(), STRAY * cell);
    let half = (size.to_vec2().length() / 2.0 / bin) as usize + BESIDE + 3;
    let normals: Vec<Vec2> = (0..DIRECTIONS).map(|k| Vec2::from_angle(PI * k as f64 / DIRECTIONS as f64)).collect();
    let mut votes = vec![vec![0_u16; 2 * half]; DIRECTIONS];
    for crest in crests.iter().filter(|crest| crest.density < DENSEST) {
        let own = (crest.normal.rem_euclid(PI) / PI * DIRECTIONS as f64) as usize + DIRECTIONS;
        for direction in (own - DOUBT..=own + DOUBT).map(|k| k % DIRECTIONS) {
            votes[direction][(normals[direction].dot(crest.at) / bin + half as f64) as usize] += 1;
        }
    }
    let least = (0.5 * SEEN * size.min_side() / cell) as u16;
    let mut peaks: Vec<(u16, Rule)> = Vec::new();
    for (votes, &normal) in votes.iter().zip(&normals) {
        for k in BESIDE..2 * half - BESIDE - 1 {
            let own = votes[k] + votes[k + 1];
            if own > least {
                let beside: u16 = votes[k - BESIDE..k].iter().chain(&votes[k + 2..k + 2 + BESIDE]).sum();
                let rule = Rule { normal, offset: (k as f64 + 1.0 - half as f64) * bin };
                peaks.extend((2 * beside < own).then_some((own, rule)));
            }
        }
    }
    peaks.sort_by_key(|peak| std::cmp::Reverse(peak.0));
    let mut rules: Vec<Rule> = Vec::new();
    for (_, rule) in peaks {
        let is_same = |other: &Rule| {
            let along = other.normal.dot(rule.normal);
            along.abs() > 0.999 && (other.offset * along.signum() - rule.offset).abs() < 2.0 * bin
        };
        if rules.len() < MOST && !rules.iter().any(is_same) {
            rules.push(rule);
        }
    }
    rules
}

/// The share of each channel in what some crests absorb.
fn hue<'c>(paper: &Paper, crests: impl Iterator<Item = &'c Crest>) -> [f32; 3] {
    let lights = crests.step_by(5).map(|crest| paper.absorbed(paper.photo.bounds().center() + crest.at));
    let sum = lights.fold([1e-6; 3], |sum, own| [0, 1, 2].map(|k| sum[k] + own[k]));
    sum.map(|channel| channel / paper::density(sum))
}

impl Rule {
    fn at(self, middle: Point, along: f64, across: f64) -> Point {
        middle + self.normal * (self.offset + across) + self.normal.turn_90() * along
    }

    /// Whether crests lie along enough of its way over the sheet, and near both ends of that.
    fn spans(self, crests: &[&Crest], paper: &Paper, cell: f64) -> bool {
        let (bounds, photo) = (paper.photo.bounds(), &paper.photo);
        let steps = (bounds.size().to_vec2().length() / 2.0 / cell) as i32;
        let is_seen = |along: &f64| photo.sees(self.at(bounds.center(), *along, 0.0));
        let way: Vec<f64> = (-steps..=steps).map(|step| f64::from(step) * cell).filter(is_seen).collect();
        let places: Vec<f64> = crests.iter().map(|crest| self.normal.turn_90().dot(crest.at)).collect();
        let [first, last] = [0.01, 0.99].map(|share| stats::quantile(places.iter().copied(), share));
        let most = self.normal.x.abs().max(self.normal.y.abs()) * way.len() as f64;
        let alone = crests.iter().filter(|crest| crest.is_alone).count();
        let length = (way.len() as f64 * cell).max(0.5 * bounds.size().min_side());
        crests.len() as f64 > SEEN * most && alone as f64 > ALONE * most && last - first > 0.8 * length
    }

    /// Takes away what is the same all along each stretch, which leaves the marks that cross it whole.
    fn subtract(self, paper: &mut Paper, cell: f64, density: f64) {
        /// Pixels of a thin rule are darker than its profile where they happen to lie on its middle.
        const THOROUGH: f64 = 1.35;
        const STEP: f64 = 0.5;
        let (bounds, photo, field) = (paper.photo.bounds(), &paper.photo, &mut paper.density);
        let (middle, length) = (bounds.center(), bounds.size().max_side() / STRETCHES);
        let reach = ((STRAY + 3.0) * cell / STEP).ceil();
        let stretches = (bounds.size().to_vec2().length() / 2.0 / length).ceil() as i32;
        for start in (-stretches..stretches).map(|k| f64::from(k) * length) {
            let level = |across: f64| {
                let points = (0..32).map(|k| self.at(middle, start + length * (f64::from(k) + 0.5) / 32.0, across));
                stats::quantile(points.filter(|&point| photo.sees(point)).map(|point| field.at(point)), 0.4)
            };
            let profile: Vec<f64> = (0..=2 * reach as usize).map(|k| level((k as f64 - reach) * STEP)).collect();
            let floor = stats::quantile(profile.iter().copied(), 0.15).max(0.0);
            let corners =
                [start, start + length].map(|along| [-reach, reach].map(|side| self.at(middle, along, side * STEP)));
            for (k, point) in
                field.cells_in(crate::geometry::bounds_of(corners.into_iter().flatten()).intersect(bounds))
            {
                let across = ((self.normal.dot(point - middle) - self.offset) / STEP + reach).round();
                let is_along = (start..start + length).contains(&self.normal.turn_90().dot(point - middle));
                if let Some(own) = profile.get(across as usize).filter(|_| is_along && across >= 0.0) {
                    // The crests were measured under a blur, which at most took two thirds off them.
                    let rule = (own - floor).clamp(0.0, 3.0 * density);
                    let value = f64::from(field.values[k]);
                    let left = if value < THOROUGH * rule { value.min(0.0) } else { (value - rule) / (1.0 - rule) };
                    field.values[k] = left as f32;
                }
            }
        }
    }
}
