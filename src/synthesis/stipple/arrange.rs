//! Moves seeded dots until their co-occurrence counts are those of their rungs.

use super::dot::Placed;
use super::ladder::Rung;
use super::seed::Site;
use super::texture::{Counts, Curve, DIRECTIONS, REACH, bulk, direction_of, unit_between};
use crate::geometry::{field::Field, grid::PointIndex, stats};
use kurbo::{Point, Vec2};
use rayon::prelude::*;
use std::f64::consts::FRAC_PI_3;

const SPREADING_ROUNDS: usize = 5;
const MATCHING_ROUNDS: usize = 10;
/// The share of a pair's correction that each of its dots makes in a round.
const STEP: f64 = 0.45;
/// How far past the reach neighbours are listed, since they move; and how far a dot may stray. In spacings.
const SLACK: f64 = 0.15;
const TETHER: f64 = 1.1;
/// Dots of a rung whose pairs are counted to steer a round, and the fewest calm ones that can stand for the rung.
const MOST_COUNTED: usize = 700;
const FEWEST_CALM: usize = 60;
/// Spacings are capped at that of this load.
const FAINTEST: f32 = 0.004;

#[derive(Debug, Clone, Copy)]
pub struct Link {
    pub other: u32,
    /// One over the length that the pair's offset is measured in.
    pub per_unit: f32,
}

pub struct Arrangement<'r, 'f> {
    pub rungs: &'r [Rung],
    loads: &'f Field,
    pub sites: Vec<Site>,
    pub points: Vec<Point>,
    spacings: Vec<f64>,
    /// Whether each dot's pairs count towards its rung. Those by an edge of the picture have too few or too many.
    pub counted: Vec<bool>,
    pub links: Vec<Vec<Link>>,
}

impl<'r, 'f> Arrangement<'r, 'f> {
    pub fn new(sites: Vec<Site>, rungs: &'r [Rung], loads: &'f Field) -> Self {
        let (spacings, mut counted): (Vec<f64>, Vec<bool>) =
            sites.par_iter().with_min_len(1024).map(|site| spacing_and_calm(site, &rungs[site.rung], loads)).unzip();
        let mut calm = vec![0; rungs.len()];
        sites.iter().zip(&counted).for_each(|(site, &is_calm)| calm[site.rung] += usize::from(is_calm));
        counted.iter_mut().zip(&sites).for_each(|(counted, site)| *counted |= calm[site.rung] < FEWEST_CALM);
        let points = sites.iter().map(|site| site.home).collect();
        Self { rungs, loads, sites, points, spacings, counted, links: Vec::new() }
    }

    /// Spreads the dots, and then lengthens or shortens every pair at once by what its rung's counts call for.
    ///
    /// This does in a few rounds most of what the paper leaves to flips.
    pub fn relax(&mut self) {
        self.spread();
        self.link(REACH + SLACK);
        let mut members = vec![Vec::new(); self.rungs.len()];
        (0..self.sites.len()).filter(|&k| self.counted[k]).for_each(|k| members[self.sites[k].rung].push(k));
        for round in 0..MATCHING_ROUNDS {
            let correct = |(rung, members): (&Rung, &Vec<usize>)| {
                let stride = members.len() / MOST_COUNTED + 1;
                rung.texture.corrections(&self.counts(members.iter().copied().skip(round % stride).step_by(stride)))
            };
            let corrections: Vec<_> = self.rungs.par_iter().zip(&members).map(correct).collect();
            self.shift(|this, k| this.push(k, &corrections[this.sites[k].rung]));
        }
    }

    /// Closes the holes that seeding leaves, which are too few to show in the counts but not too few to be seen.
    ///
    /// Dots push each other apart, and the picture's ink pulls them with the same force. The two cancel where the
    /// tone is right, so dots neither pile up at an edge nor leave a fine line.
    fn spread(&mut self) {
        let rooms: Vec<f64> = self.rungs.iter().map(|rung| rung.texture.elbow_room()).collect();
        let apart = |room: &f64| [Curve::of(|offset| (room - offset).max(0.0)); DIRECTIONS];
        let pushes: Vec<_> = rooms.iter().map(apart).collect();
        self.link(rooms.iter().copied().fold(0.0, f64::max) + 2.0 * SLACK);
        for round in 0..SPREADING_ROUNDS {
            let ways = [0.0, 1.0, 2.0].map(|k| Vec2::from_angle(k * FRAC_PI_3 + 0.4 * round as f64));
            self.shift(|this, k| {
                let (Site { rung, load, .. }, point) = (this.sites[k], this.points[k]);
                let ink = |way: Vec2| {
                    let there = load_at(this.loads, point + way * (0.5 * rooms[rung] * this.spacings[k]));
                    f64::from((there + FAINTEST) / (load + FAINTEST)).min(1.6)
                };
                let slope: Vec2 = ways.iter().map(|&way| way * (ink(way) - ink(-way))).sum();
                // The push of a whole disc of dots is the volume of a cone, which six probes share.
                0.9 * (this.push(k, &pushes[rung]) + slope * (FRAC_PI_3 * rooms[rung].powi(3) / 6.0))
            });
        }
    }

    /// Moves every dot by its force, in spacings, or as much of it as runs along an edge that is in the way.
    fn shift(&mut self, force: impl Fn(&Self, usize) -> Vec2 + Sync) {
        let moved = |k: usize| {
            let (point, step) = (self.points[k], force(self, k) * (STEP * self.spacings[k]));
            let tries = [step, Vec2::new(step.x, 0.0), Vec2::new(0.0, step.y)];
            tries.into_iter().map(|step| point + step).find(|&to| self.allows(k, to)).unwrap_or(point)
        };
        self.points = (0..self.sites.len()).into_par_iter().with_min_len(1024).map(moved).collect();
    }

    /// Lists each dot's neighbours within `reach` spacings.
    fn link(&mut self, reach: f64) {
        let index = PointIndex::new(self.points.clone());
        let links = |k: usize| {
            let (point, spacing, mut links) = (self.points[k], self.spacings[k], Vec::with_capacity(20));
            index.within(point, (reach + SLACK) * spacing).for_each(|j| {
                let unit = unit_between(spacing, self.spacings[j]);
                if j != k && self.points[j].distance_squared(point) < (reach * unit).powi(2) {
                    links.push(Link { other: j as u32, per_unit: unit.recip() as f32 });
                }
            });
            links
        };
        self.links = (0..self.sites.len()).into_par_iter().with_min_len(1024).map(links).collect();
    }

    /// From a point to the other end of a link, in spacings.
    pub fn offset(&self, from: Point, link: &Link) -> Vec2 {
        (self.points[link.other as usize] - from) * f64::from(link.per_unit)
    }

    /// The pairs that some dots are part of.
    pub fn counts(&self, members: impl Iterator<Item = usize>) -> Counts {
        let mut counts = Counts::default();
        members.for_each(|k| self.links[k].iter().for_each(|link| counts.add(self.offset(self.points[k], link))));
        counts
    }

    fn push(&self, k: usize, corrections: &[Curve; DIRECTIONS]) -> Vec2 {
        let (point, mut push) = (self.points[k], Vec2::ZERO);
        for link in &self.links[k] {
            let offset = self.offset(point, link);
            let length = offset.hypot2().sqrt().max(1e-9);
            push -= offset * (corrections[direction_of(offset)].at(length) / length);
        }
        push
    }

    /// Whether a dot may lie at a point: near its home, and not across an edge of the picture.
    pub fn allows(&self, k: usize, point: Point) -> bool {
        let (site, load) = (&self.sites[k], load_at(self.loads, point));
        load > 0.0
            && is_alike(load, site.load, 1.7)
            && point.distance_squared(site.home) < (TETHER * self.spacings[k]).powi(2)
    }

    pub fn placed(&self) -> Vec<Placed<'r>> {
        let placed = |(site, &at): (&Site, &Point)| {
            let rung = &self.rungs[site.rung];
            Placed { dot: &rung.dots[site.dot], at, size: rung.size }
        };
        self.sites.iter().zip(&self.points).map(placed).collect()
    }
}

/// Whether two loads are within a factor of each other. Differences between faint ones are only noise.
fn is_alike(a: f32, b: f32, factor: f32) -> bool {
    a.max(b) < factor * a.min(b) + 0.04
}

/// The load of the cell that holds a point; zero outside the field.
fn load_at(loads: &Field, point: Point) -> f32 {
    let place = (point - loads.origin) / loads.cell;
    let (x, y) = (place.x as u32 as usize, place.y as u32 as usize);
    let inside = place.x >= 0.0 && place.y >= 0.0 && x < loads.columns && y < loads.rows;
    if inside { loads.values[y * loads.columns + x] } else { 0.0 }
}

/// The side of the square that a dot has to itself, and whether the tone is even round it.
fn spacing_and_calm(site: &Site, rung: &Rung, loads: &Field) -> (f64, bool) {
    let spacing_of = |load: f64| (rung.area / load.max(FAINTEST.into())).sqrt();
    let ring = |radius: f64| {
        let ways = [(1.0, 0.0), (0.5, 0.87), (-0.5, 0.87), (-1.0, 0.0), (-0.5, -0.87), (0.5, -0.87)];
        ways.map(|way| load_at(loads, site.home + Vec2::from(way) * radius))
    };
    let near = ring(0.5 * spacing_of(site.load.into())).into_iter().filter(|&load| is_alike(load, site.load, 2.5));
    let load = stats::mean(near.chain([site.load]).map(f64::from));
    let spacing = spacing_of(load);
    let own = bulk(rung.dots[site.dot].area * rung.size * rung.size / rung.area);
    (spacing * own, ring(1.4 * spacing).iter().all(|&far| far > 0.0 && is_alike(far, load as f32, 1.4)))
}
