//! Small sets of strokes that touch nothing else. What each is depends on what the rest of the example is like.

use super::contact::{Cluster, Contacts};
use super::{element::Kind, join, merge};
use crate::drawing::stroke::Stroke;
use crate::geometry::{grid::Grid, oriented_box::OrientedBox, polyline::Polyline, sets};
use kurbo::{Rect, Vec2};

// All are guesses.
/// With this many lone strokes, they can be called the rule.
const MANY: usize = 16;
/// The least that a piece of a net measures, and the largest of them, as shares of the example's side.
const PIECE: [f64; 2] = [0.05, 0.15];

pub struct Loose<'s> {
    pub clusters: Vec<Cluster>,
    pub strokes: &'s [Stroke],
    /// The example's longer side.
    pub side: f64,
}

/// The strokes of some clusters, each as a cluster of its own.
fn singly(clusters: impl Iterator<Item = Cluster>) -> impl Iterator<Item = Cluster> {
    clusters.flatten().map(|(k, _)| vec![(k, Vec2::ZERO)])
}

fn is_plain(cluster: &Cluster, strokes: &[Stroke]) -> bool {
    cluster.iter().all(|&(k, _)| !strokes[k].is_filled())
}

impl Loose<'_> {
    /// Moves what belongs with the `known` clusters to them, and gives the rest as figures. Strokes are merged at
    /// `merge_distance` into figures of up to `longest` px.
    pub fn sorted(
        mut self,
        known: &mut Vec<(Cluster, Kind)>,
        contacts: &Contacts,
        merge_distance: Option<f64>,
        longest: f64,
    ) -> Vec<Cluster> {
        let strokes = self.strokes;
        let is_lone = |cluster: &Cluster| cluster.len() == 1 && is_plain(cluster, strokes);
        self.give_to_net(known, contacts);
        // Where most lines cross in one great web, the few that cross apart from it are hatching too, not figures.
        if 2 * known.iter().filter(|(cluster, kind)| *kind == Kind::Motif && is_lone(cluster)).count() > strokes.len() {
            let crossing = self.clusters.extract_if(.., |cluster| cluster.len() > 1 && is_plain(cluster, strokes));
            known.extend(singly(crossing).map(|cluster| (cluster, Kind::Motif)));
        }
        let mut figures = nested(merged(self.clusters, strokes, merge_distance, longest), strokes, contacts);
        // Where lone strokes are the rule, those that run into each other's ends do so by chance.
        let lone =
            figures.iter().chain(known.iter().map(|cluster| &cluster.0)).filter(|cluster| is_lone(cluster)).count();
        if merge_distance.is_none() && lone >= MANY && 5 * lone > 2 * (figures.len() + known.len()) {
            let chains: Vec<Cluster> = figures.extract_if(.., |cluster| is_chain(cluster, strokes)).collect();
            figures.extend(singly(chains.into_iter()));
        }
        figures
    }

    /// Beside a net, plain lines in its ink are stray pieces of it, unless all are small enough to be marks in its cells.
    fn give_to_net(&mut self, known: &mut Vec<(Cluster, Kind)>, contacts: &Contacts) {
        let lines: Vec<usize> =
            known.iter().filter(|cluster| cluster.1 == Kind::Line).map(|cluster| cluster.0[0].0).collect();
        let (strokes, side) = (self.strokes, self.side);
        let is_piece = |cluster: &Cluster, least: f64| {
            let is_like =
                |k: usize| strokes[k].as_open_line().is_some() && join::same_ink(&strokes[k], &strokes[lines[0]]);
            contacts.bounds(cluster).size().max_side() > least * side && cluster.iter().all(|member| is_like(member.0))
        };
        if 2 * lines.len() > strokes.len() && self.clusters.iter().any(|cluster| is_piece(cluster, PIECE[1])) {
            let pieces = self.clusters.extract_if(.., |cluster| is_piece(cluster, PIECE[0]));
            known.extend(singly(pieces).map(|cluster| (cluster, Kind::Line)));
        }
    }
}

/// Whether straight lines on the page run one way, and follow each other rather than spring from one place.
fn is_chain(cluster: &Cluster, strokes: &[Stroke]) -> bool {
    let on_page = |&(k, shift): &(usize, Vec2)| strokes[k].as_open_line().filter(|_| shift == Vec2::ZERO);
    let Some(lines) = cluster.iter().map(on_page).collect::<Option<Vec<_>>>().filter(|lines| lines.len() > 1) else {
        return false;
    };
    let whole = OrientedBox::of_lines(&lines);
    let runs_along = |line: &Polyline| whole.axis().dot(line.end() - line.points[0]).abs() > 0.95 * line.length();
    lines.iter().all(|line| runs_along(line) && 1.15 * line.length() < whole.length)
}

/// The clusters, each together with those that lie inside an outline of it, as the shading of a pebble does.
fn nested(clusters: Vec<Cluster>, strokes: &[Stroke], contacts: &Contacts) -> Vec<Cluster> {
    let bounds: Vec<Rect> = clusters.iter().map(|cluster| contacts.bounds(cluster)).collect();
    let holds = |outer: usize, inner: usize| {
        let lines = clusters[outer]
            .iter()
            .flat_map(|&(k, shift)| strokes[k].lines().into_iter().map(move |line| (line, shift)));
        bounds[outer].contains_rect(bounds[inner])
            && lines
                .filter(|(line, _)| line.is_ring())
                .any(|(ring, shift)| ring.encloses(bounds[inner].center() - shift))
    };
    let grid = Grid::of_rects(&bounds);
    let sets = sets::linked(clusters.len(), |k| grid.near(bounds[k]), |a, b| holds(a, b) || holds(b, a));
    let whole = |set: Vec<usize>| {
        let mut members: Cluster = set.iter().flat_map(|&k| clusters[k].iter().copied()).collect();
        members.sort_by_key(|member| member.0);
        members
    };
    sets.into_iter().map(whole).collect()
}

/// Applies the merging of overdrawn and broken lines to the clusters that lie in one piece on the page.
fn merged(clusters: Vec<Cluster>, strokes: &[Stroke], scale: Option<f64>, longest: f64) -> Vec<Cluster> {
    let (plain, mut all): (Vec<Cluster>, Vec<Cluster>) =
        clusters.into_iter().partition(|cluster| cluster.iter().all(|member| member.1 == Vec2::ZERO));
    let sets = plain.iter().map(|cluster| cluster.iter().map(|member| member.0).collect()).collect();
    for mut set in merge::merge(strokes, sets, scale, longest) {
        set.sort_unstable();
        all.push(set.into_iter().map(|k| (k, Vec2::ZERO)).collect());
    }
    all
}
