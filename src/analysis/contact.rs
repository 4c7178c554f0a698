//! Which strokes touch, on the page or round a tile.

use super::frame::Frame;
use crate::drawing::stroke::Stroke;
use crate::geometry::{body::Body, grid::Grid, sets::DisjointSets, union_of};
use kurbo::{Rect, Vec2};
use rayon::prelude::*;

/// Strokes, each with the shift that brings it next to the others. Shifts are zero except on a seamless tile.
pub type Cluster = Vec<(usize, Vec2)>;

/// The strokes' bodies, and for each the strokes that it touches.
pub struct Contacts {
    pub bodies: Vec<Body>,
    pub touching: Vec<Cluster>,
}

/// Once a stroke touches this many, more tell us nothing.
const MOST_CONTACTS: usize = 24;

impl Contacts {
    pub fn new(strokes: &[Stroke], frame: Option<&Frame>) -> Self {
        let bodies: Vec<Body> = strokes.par_iter().map(Stroke::body).collect();
        let rects: Vec<Rect> = bodies.iter().map(|body| body.bounds).collect();
        let (grid, all) = (Grid::of_rects(&rects), union_of(rects.iter().copied()));
        let mut touching = vec![Cluster::new(); strokes.len()];
        for (k, body) in bodies.iter().enumerate() {
            let slack = 1e-3 * body.bounds.size().max_side();
            for shift in frame.map_or(vec![Vec2::ZERO], Frame::shifts) {
                let reach = body.bounds.inflate(slack, slack) - shift;
                if !reach.overlaps(all) {
                    continue;
                }
                for j in grid.distinct_near(reach).into_iter().filter(|&j| j > k || (j == k && shift != Vec2::ZERO)) {
                    let crowded = touching[k].len() >= MOST_CONTACTS && !touching[j].is_empty();
                    if !crowded && body.gap(&bodies[j], shift, slack).is_some() {
                        touching[k].push((j, shift));
                        touching[j].push((k, -shift));
                    }
                }
            }
        }
        Self { bodies, touching }
    }

    /// The connected sets among the strokes that are `allowed`, and whether each runs right round the tile.
    pub fn components(&self, allowed: &[bool]) -> Vec<(Cluster, bool)> {
        let links = || {
            let from = |k: usize| self.touching[k].iter().map(move |&(j, shift)| (k, j, shift));
            (0..allowed.len()).flat_map(from).filter(|&(k, j, _)| allowed[k] && allowed[j])
        };
        let mut sets = DisjointSets::new(allowed.len());
        links().for_each(|(k, j, shift)| _ = sets.unite(k, j, shift));
        let mut wraps = vec![false; allowed.len()];
        links().for_each(|(k, j, shift)| wraps[sets.set_of(k)] |= sets.winds(k, j, shift));
        sets.sets().into_iter().filter(|&set| allowed[set]).map(|set| (sets.members(set), wraps[set])).collect()
    }

    pub fn bounds(&self, cluster: &[(usize, Vec2)]) -> Rect {
        union_of(cluster.iter().map(|&(k, shift)| self.bodies[k].bounds + shift))
    }
}
