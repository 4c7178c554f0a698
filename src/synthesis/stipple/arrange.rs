//! The synthesised distribution texture: dots on the picture, each with its neighbours.

use super::cooccurrence::{Table, index_of};
use super::dot::Placed;
use super::level::ToneLevel;
use super::seed::Site;
use crate::geometry::{field::Field, grid::PointIndex, stats};
use kurbo::{Point, Vec2};
use rayon::prelude::*;

/// How far a dot may stray from where it was seeded, in spacings. Clumps need room; detail needs a short tether.
const TETHER: f64 = 1.6;
/// The fewest calm dots that can stand for their level.
const FEWEST_CALM: usize = 60;
/// Spacings are capped at that of this load.
pub const FAINTEST: f32 = 0.004;
/// Dots that one thread takes at a time.
pub const BATCH: usize = 512;

/// What the inner loops need of a dot, packed small.
#[derive(Debug, Clone, Copy)]
pub struct Node {
    pub at: [f32; 2],
    /// One over the side of the square that the dot has to itself.
    per_spacing: f32,
    /// See [`ToneLevel::core`].
    pub core: f32,
}

impl Node {
    pub fn point(&self) -> Point {
        Point::new(self.at[0].into(), self.at[1].into())
    }

    pub fn spacing(&self) -> f64 {
        f64::from(self.per_spacing).recip()
    }

    pub fn moved(self, to: Point) -> Self {
        Self { at: [to.x as f32, to.y as f32], ..self }
    }

    /// The way to another dot, in their mean spacing; up to a point, since a lone dot must not push a dark shape away.
    #[inline]
    pub fn offset(&self, other: &Self) -> [f32; 2] {
        let (a, b) = (self.per_spacing, other.per_spacing);
        let (mean, least) = (0.5 * (a + b), 0.7 * if a > b { a } else { b });
        let per_unit = if mean > least { mean } else { least };
        [(other.at[0] - self.at[0]) * per_unit, (other.at[1] - self.at[1]) * per_unit]
    }
}

pub struct Arrangement<'l, 'f> {
    pub levels: &'l [ToneLevel],
    loads: &'f Field,
    pub sites: Vec<Site>,
    pub nodes: Vec<Node>,
    /// Whether each dot's pairs count towards its level. Those by an edge of the picture have too few or too many.
    pub counted: Vec<bool>,
    /// For each level, its counted dots.
    pub members: Vec<Vec<usize>>,
    pub links: Vec<Box<[u32]>>,
}

impl<'l, 'f> Arrangement<'l, 'f> {
    pub fn new(sites: Vec<Site>, levels: &'l [ToneLevel], loads: &'f Field) -> Self {
        let (nodes, mut counted): (Vec<Node>, Vec<bool>) =
            sites.par_iter().with_min_len(BATCH).map(|site| node_and_calm(site, &levels[site.level], loads)).unzip();
        let mut calm = vec![0; levels.len()];
        sites.iter().zip(&counted).for_each(|(site, &is_calm)| calm[site.level] += usize::from(is_calm));
        counted.iter_mut().zip(&sites).for_each(|(counted, site)| *counted |= calm[site.level] < FEWEST_CALM);
        let mut members = vec![Vec::new(); levels.len()];
        (0..sites.len()).filter(|&k| counted[k]).for_each(|k| members[sites[k].level].push(k));
        Self { levels, loads, sites, nodes, counted, members, links: Vec::new() }
    }

    /// Moves every dot by its step, in spacings, or by as much of it as runs along an edge that is in the way.
    pub fn shift(&mut self, step: impl Fn(&Self, usize) -> Vec2 + Sync) {
        let moved = |k: usize| {
            let node = self.nodes[k];
            let step = step(self, k) * node.spacing();
            let tries = [step, Vec2::new(step.x, 0.0), Vec2::new(0.0, step.y)];
            tries
                .into_iter()
                .map(|step| node.point() + step)
                .find(|&to| self.allows(k, to))
                .map_or(node, |to| node.moved(to))
        };
        self.nodes = (0..self.sites.len()).into_par_iter().with_min_len(BATCH).map(moved).collect();
    }

    /// Lists each dot's neighbours within `reach` spacings.
    pub fn link(&mut self, reach: f64) {
        self.links.clear();
        let index = PointIndex::new(self.nodes.iter().map(Node::point).collect());
        let links = |found: &mut Vec<u32>, k: usize| {
            let node = &self.nodes[k];
            found.clear();
            index.within(node.point(), 1.1 * reach * node.spacing()).for_each(|j| {
                let [x, y] = node.offset(&self.nodes[j]);
                if j != k && x * x + y * y < (reach * reach) as f32 {
                    found.push(j as u32);
                }
            });
            found.as_slice().into()
        };
        self.links = (0..self.sites.len()).into_par_iter().with_min_len(BATCH).map_init(Vec::new, links).collect();
    }

    /// The black-black entries of L_d (equation 1), for the pairs that some dots are part of.
    pub fn pairs(&self, members: impl Iterator<Item = usize>) -> Table {
        let mut pairs = Table::default();
        for k in members {
            let node = self.nodes[k];
            for &j in &self.links[k] {
                pairs.0[index_of(node.offset(&self.nodes[j as usize]))] += 1.0;
            }
        }
        pairs.symmetric()
    }

    /// Whether a dot may lie at a point: near its home, and not across an edge of the picture.
    pub fn allows(&self, k: usize, point: Point) -> bool {
        let (site, load) = (&self.sites[k], self.load_at(point));
        load > 0.0
            && is_alike(load, site.load, 1.7)
            && point.distance_squared(site.home) < (TETHER * self.nodes[k].spacing()).powi(2)
    }

    pub fn load_at(&self, point: Point) -> f32 {
        load_at(self.loads, point)
    }

    pub fn placed(&self) -> Vec<Placed<'l>> {
        let placed = |(site, node): (&Site, &Node)| {
            let level = &self.levels[site.level];
            Placed { dot: &level.dots[site.dot], at: node.point(), size: level.size }
        };
        self.sites.iter().zip(&self.nodes).map(placed).collect()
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

/// A seeded dot, and whether the tone is even round it.
fn node_and_calm(site: &Site, level: &ToneLevel, loads: &Field) -> (Node, bool) {
    let spacing_of = |load: f64| (level.area / load.max(FAINTEST.into())).sqrt();
    let ring = |radius: f64| {
        let ways = [(1.0, 0.0), (0.5, 0.87), (-0.5, 0.87), (-1.0, 0.0), (-0.5, -0.87), (0.5, -0.87)];
        ways.map(|way| load_at(loads, site.home + Vec2::from(way) * radius))
    };
    let near = ring(0.5 * spacing_of(site.load.into())).into_iter().filter(|&load| is_alike(load, site.load, 2.5));
    let load = stats::mean(near.chain([site.load]).map(f64::from));
    let spacing = spacing_of(load);
    let node = Node { at: [0.0; 2], per_spacing: spacing.recip() as f32, core: level.core(site.dot) as f32 };
    (node.moved(site.home), ring(2.5 * spacing).iter().all(|&far| far > 0.0 && is_alike(far, load as f32, 1.5)))
}
