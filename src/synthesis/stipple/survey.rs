//! How closely an example's stipples lie, one by one, and the pairs that they make (sections 3.2 and 3.3.2).

use super::cooccurrence::{PIXEL, REACH, Table, displacement, index_of};
use super::dot::diameter_of;
use super::sample::Stipple;
use super::texture::{Census, Texture};
use super::window::Window;
use crate::geometry::{bounds_of, grid::PointIndex, stats};
use kurbo::{Point, Vec2};
use rayon::prelude::*;
use std::f64::consts::TAU;

/// The neighbours that a stipple's spacing is measured on. What is smaller than this many is hand, and what is
/// larger is tone: fewer would take clumps for shading.
const NEIGHBOURS: usize = 64;
/// The same in a finished drawing, whose tone changes within a few dots.
const NEIGHBOURS_IN_SCAN: usize = 20;
/// How often the spacings of drawn dots are smoothed. What noise they keep blurs the far peaks of rows.
const SMOOTHINGS: usize = 4;
/// A window that leans less than this shows an even tone. At least the better half of an example is used anyway.
const LEVEL: f64 = 0.05;
/// With fewer stipples than this, a tone's spacing is no guide; more than this add nothing but time.
const FEWEST: usize = 12;
const MOST: usize = 5000;
/// Spacings within this share of a tone's usual one differ by chance, and dividing by them would blur its pairs.
const STEADY: f64 = 0.05;
/// The stipples in a wide window, and how many such windows are looked through.
const WIDE_WINDOW: (usize, usize) = (1500, 5);
/// The directions in which the edge of the paper is looked for.
const RAYS: usize = 32;

/// The nearest stipples that tell whether one is surrounded, and the share of a scan's that count as being so.
const RING: usize = 8;
const SURROUNDED: f64 = 0.3;

pub struct Survey<'s> {
    stipples: &'s [Stipple],
    pub index: PointIndex,
    windows: Vec<Option<Window>>,
    /// The side of the square that each stipple has to itself, smoothed over its neighbours.
    pub spacings: Vec<f64>,
    /// The area of the stipples near each, over the area that they lie in.
    pub loads: Vec<f64>,
    /// Whether each lies in an even tone, so that its figures can be trusted.
    pub calm: Vec<bool>,
}

impl<'s> Survey<'s> {
    pub fn new(stipples: &'s [Stipple], is_scan: bool) -> Self {
        let index = PointIndex::new(stipples.iter().map(|stipple| stipple.centre).collect());
        let few = if is_scan { NEIGHBOURS_IN_SCAN } else { NEIGHBOURS };
        let look = |&point: &Point| {
            let mut near = index.nearest(point, NEIGHBOURS);
            let points: Vec<Point> = near.iter().map(|&k| index.points[k]).collect();
            near.truncate(few);
            let window = Window::round(&points);
            let close = (near.len() < points.len()).then(|| Window::round(&points[..few])).flatten();
            let spacing = close.as_ref().or(window.as_ref()).map(|window| window.spacing);
            (near, (window, spacing))
        };
        let (near, (windows, own)): (Vec<_>, (Vec<_>, Vec<_>)) = index.points.par_iter().map(look).unzip();
        let most = stats::median(windows.iter().flatten().map(|window| window.lean)).max(LEVEL);
        // In a finished drawing a highlight or an outline may begin at the very next dot.
        let exposures: Vec<f64> =
            near.iter().map(|near| if is_scan { exposure(&index.points, near) } else { 0.0 }).collect();
        let most_exposed = stats::quantile(exposures.iter().copied(), SURROUNDED);
        let is_calm = |k: usize| {
            let is_level = windows[k].as_ref().is_some_and(|window| window.lean <= most);
            !stipples[k].disturbed && is_level && exposures[k] <= most_exposed
        };
        // A median keeps the step between two patches, and the slope of a ramp.
        let smoothed = |own: Vec<Option<f64>>, _| {
            let median = |near: &Vec<usize>| stats::median(near.iter().filter_map(|&k| own[k]));
            near.par_iter().map(|near| Some(median(near)).filter(|&spacing| spacing > 0.0)).collect()
        };
        let spacings = (0..if is_scan { 1 } else { SMOOTHINGS }).fold(own, smoothed);
        let spacings: Vec<f64> = spacings.into_iter().map(|spacing| spacing.unwrap_or(1e-9)).collect();
        let load = |(near, spacing): (&Vec<usize>, &f64)| {
            (stats::mean(near.iter().map(|&k| stipples[k].area)) / (spacing * spacing)).clamp(1e-6, 1e3)
        };
        let loads = near.iter().zip(&spacings).map(load).collect();
        Self { calm: (0..stipples.len()).map(is_calm).collect(), stipples, index, windows, spacings, loads }
    }

    /// The texture round some calm stipples.
    pub fn texture(&self, members: &[usize]) -> Texture {
        if members.len() < FEWEST {
            return Texture::plain();
        }
        let members: Vec<(usize, &Window)> = (members.iter().step_by(members.len().div_ceil(MOST)))
            .filter_map(|&k| Some((k, self.windows[k].as_ref()?)))
            .collect();
        let points = || members.iter().map(|member| self.index.points[member.0]);
        let usual = stats::mean(members.iter().map(|member| self.spacings[member.0].powi(-2))).powf(-0.5);
        let true_size = self.true_size(&members, usual);
        let steadied = |own: f64| own - (own - usual).clamp(-STEADY * usual, STEADY * usual);
        let spacing = |k: usize| true_size * steadied(self.spacings[k]);
        let size = bounds_of(points()).size();
        let across = if size.width > size.height { Vec2::new(1.0, 0.0) } else { Vec2::new(0.0, 1.0) };
        let middle = (across * stats::median(points().map(|point| across.dot(point.to_vec2())))).to_point();
        let halves = [across, -across].map(|normal| {
            let own = members.iter().filter(|member| normal.dot(self.index.points[member.0] - middle) < 0.0);
            self.census(own.map(|&(k, window)| (k, spacing(k), window.behind(middle, normal))))
        });
        let whole = self.census(members.iter().map(|&(k, window)| (k, spacing(k), window.clone())));
        let nearest = |&(k, _): &(usize, &Window)| {
            self.nearest(k).map_or(REACH, |j| self.index.points[j].distance(self.index.points[k]) / spacing(k))
        };
        Texture::measured(&whole, &halves, &members.iter().map(nearest).collect::<Vec<_>>())
    }

    /// A factor on the `usual` spacing of some stipples. A small window reads it a few per cent too wide, since the
    /// dots of its hull keep others away from its rim. A wide one does not, but counts only if it lies in one tone.
    fn true_size(&self, members: &[(usize, &Window)], usual: f64) -> f64 {
        let wide = |member: &(usize, &Window)| {
            let near = self.index.nearest(self.index.points[member.0], WIDE_WINDOW.0);
            Some(Window::round(&near.iter().map(|&k| self.index.points[k]).collect::<Vec<_>>())?.spacing / usual)
        };
        let factor = stats::median(members.iter().step_by(members.len() / WIDE_WINDOW.1 + 1).filter_map(wide));
        if (factor - 1.0).abs() < 1.5 * STEADY { factor } else { 1.0 }
    }

    /// How near this `share` of some stipples come to their neighbours: 1 if they just touch.
    pub fn clearance(&self, members: &[usize], share: f64) -> Option<f64> {
        let radius = |k: usize| 0.5 * diameter_of(self.stipples[k].area);
        let clearance = |&k: &usize| {
            self.nearest(k).map(|j| self.index.points[j].distance(self.index.points[k]) / (radius(j) + radius(k)))
        };
        (members.len() >= FEWEST).then(|| stats::quantile(members.iter().filter_map(clearance), share))
    }

    fn nearest(&self, k: usize) -> Option<usize> {
        self.index.nearest(self.index.points[k], 2).into_iter().find(|&j| j != k)
    }

    /// Equation 1, for the pairs that start at some stipples, each with its spacing, and end inside their windows.
    fn census(&self, members: impl Iterator<Item = (usize, f64, Window)>) -> Census {
        const RINGS: usize = (1.5 * REACH / PIXEL) as usize;
        let (mut pairs, mut seen) = (Table::default(), [[0_u32; RINGS]; RAYS]);
        let ways: [Vec2; RAYS] = std::array::from_fn(|ray| Vec2::from_angle(TAU * ray as f64 / RAYS as f64));
        for (k, spacing, window) in members {
            let point = self.index.points[k];
            for j in self.index.within(point, (REACH + PIXEL) * spacing).filter(|&j| j != k) {
                let offset = (self.index.points[j] - point) / spacing;
                if window.depth(self.index.points[j]) >= 0.0 {
                    pairs.0[index_of([offset.x as f32, offset.y as f32])] += 1.0;
                }
            }
            for (way, seen) in ways.iter().zip(&mut seen) {
                let rings = (window.exit(point, *way) / spacing / PIXEL + 1.0) as usize;
                seen.iter_mut().take(rings).for_each(|seen| *seen += 1);
            }
        }
        let chance = Table::of(|d| {
            let (offset, length) = (displacement(d), displacement(d).length());
            let ray = (offset.atan2() / TAU * RAYS as f64).round().rem_euclid(RAYS as f64) as usize;
            let seen = if length <= REACH + PIXEL { seen[ray][(length / PIXEL).round() as usize] } else { 0 };
            f64::from(seen) * PIXEL * PIXEL
        });
        Census { pairs, chance }
    }
}

/// How far to one side of a stipple its nearest neighbours lie, as a share of their distance. `near` starts with it.
fn exposure(points: &[Point], near: &[usize]) -> f64 {
    let ways = || near.iter().skip(1).take(RING).map(|&k| points[k] - points[near[0]]);
    ways().sum::<Vec2>().length() / ways().map(Vec2::length).sum::<f64>().max(1e-12)
}
