//! From strokes to elements: the artist's groups, and then what touches.

use super::contact::{Cluster, Contacts};
use super::element::{Element, Kind};
use super::{chords, frame::Frame, groups, join, merge, scribble};
use crate::drawing::stroke::Stroke;
use crate::geometry::bounds_of;
use crate::geometry::{grid::Grid, oriented_box::OrientedBox, polyline::Polyline, sets, stats, union_of};
use crate::order::SortOn;
use kurbo::{Affine, Line, Rect, Vec2};
use rayon::prelude::*;

// Shares of the example's longer side. All are guesses that held on real patterns.
/// The largest set of touching strokes that is one element. A larger one is a web, and is taken apart.
const LARGEST_MOTIF: f64 = 0.6;
/// The largest figure that is put together from the strokes of a web.
const LARGEST_IN_HEAP: f64 = 0.3;
/// The shortest line that runs across the example, and the shortest that only cuts a corner of it.
const SHORTEST_LINE: f64 = 0.72;
const SHORTEST_IN_CORNER: f64 = 0.25;
/// The shortest stray piece of a net.
const SHORTEST_IN_NET: f64 = 0.05;
/// The widest gap that chance leaves in a patch of touching strokes.
const CRACK: f64 = 0.03;
/// With no more things than this and no frame, each is a motif however large it is, if it has few strokes.
const FEW: usize = 3;
const FEW_STROKES: usize = 12;
/// Lines repeat each other if their chords differ by less than this share of their length. A tuft fans out by more.
const SAME_CHORD: f64 = 0.12;
/// What has this share of its ink in such lines is a pattern, and no figure.
const REPEATED: f64 = 0.6;
/// Lines that run the length of their box this many times along one axis are shading, and no figure.
const SHADING: f64 = 6.0;
/// One line that does so this many times has turned back.
const COMES_BACK: f64 = 1.7;
/// The share of the strokes that must touch nothing for touching to be an accident.
const MOSTLY_ALONE: f64 = 0.7;
/// The share of the strokes that may merge with another by chance.
const BY_CHANCE: f64 = 0.1;
/// The share of its breadth by which a stroke may stick out of the outline that holds it.
const OVERHANG: f64 = 0.25;
/// The share of the ends in a web that must meet other strokes for it to be tried as a net.
const NET_ENDS: f64 = 0.35;

/// How the strokes of a web are taken.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Web {
    /// As figures and single strokes that overlap, and stay whole.
    Heap,
    /// As lines, which may be cut anywhere if they are joined up again.
    Net,
}

/// An example's strokes, sorted by what they touch.
pub struct Clusters {
    strokes: Vec<Stroke>,
    contacts: Contacts,
    frame: Option<Frame>,
    side: f64,
    /// The artist's small groups.
    grouped: Vec<Cluster>,
    /// Small sets that touch nothing else.
    loose: Vec<Cluster>,
    /// Large sets, and whether each runs right round a tile.
    webs: Vec<(Cluster, bool)>,
}

impl Clusters {
    /// `frame` is the stated one, if any.
    pub fn new(strokes: Vec<Stroke>, frame: Option<Frame>) -> Self {
        let contacts = Contacts::new(&strokes, frame.as_ref());
        let extent = frame.as_ref().map_or_else(|| union_of(strokes.iter().map(Stroke::bounds)), |frame| frame.bounds);
        let side = extent.size().max_side();
        let grouped = groups::small_groups(&strokes, &contacts, side);
        let mut free = vec![true; strokes.len()];
        grouped.iter().flatten().for_each(|&(k, _)| free[k] = false);
        let components = contacts.components(&free);
        let mut all = Self { strokes, contacts, frame, side, grouped, loose: Vec::new(), webs: Vec::new() };
        let are_few = all.frame.is_none()
            && components.len() + all.grouped.len() <= FEW
            && components.iter().all(|(members, _)| all.could_be_a_figure(members))
            && (all.strokes.len() <= FEW_STROKES || all.lie_apart(&components))
            && ((components.len() > 1 && all.lie_apart(&components)) || all.repeated() < REPEATED)
            && components.iter().filter(|(members, _)| matches!(members[..], [(k, _)] if all.runs_across(k))).count()
                < 2;
        for (members, wraps) in components {
            let bounds = all.contacts.bounds(&members);
            // On a tile, what runs on comes round to itself. A solid figure that does not is whole, however large.
            let is_whole =
                all.is_tile() && members.len() <= FEW && members.iter().all(|&(k, _)| all.strokes[k].is_filled());
            let is_large = bounds.size().max_side() > LARGEST_MOTIF * side || all.spans(bounds);
            match !are_few && (wraps || (is_large && !is_whole)) {
                true => all.webs.push((members, wraps)),
                false => all.loose.push(members),
            }
        }
        all
    }

    fn is_tile(&self) -> bool {
        self.frame.as_ref().is_some_and(|frame| frame.seamless)
    }

    /// Whether a set is small enough in strokes to be one figure such as a star, and is no scribble or grid.
    fn could_be_a_figure(&self, members: &Cluster) -> bool {
        let crossed = |k: usize| self.contacts.touching[k].len();
        let in_grid = members
            .iter()
            .filter(|&&(k, _)| self.is_long(k) && (2..members.len() - 2.min(members.len())).contains(&crossed(k)));
        let lines: Vec<Polyline> = members.iter().filter_map(|&(k, _)| self.strokes[k].as_open_line()).collect();
        members.len() <= FEW_STROKES
            && scribble::swings(&lines) < SHADING
            && in_grid.count() < 6
            && members.iter().all(|&(k, _)| scribble::runs(&self.strokes[k]).is_none())
    }

    /// Whether sets lie apart as figures do, and are not a patch of strokes that chance has broken in two or three.
    fn lie_apart(&self, components: &[(Cluster, bool)]) -> bool {
        let boxes: Vec<Rect> = components.iter().map(|(members, _)| self.contacts.bounds(members)).collect();
        let near = |rect: Rect| rect.inflate(CRACK * self.side, CRACK * self.side);
        (0..boxes.len()).all(|k| boxes[..k].iter().all(|&other| !near(boxes[k]).overlaps(other)))
    }

    /// Whether something goes in at one side of a stated frame and out at another.
    fn spans(&self, bounds: Rect) -> bool {
        self.frame.as_ref().map(|frame| frame.bounds).is_some_and(|frame| {
            (bounds.x0 <= frame.x0 && bounds.x1 >= frame.x1) || (bounds.y0 <= frame.y0 && bounds.y1 >= frame.y1)
        })
    }

    /// Whether a stroke is long enough to be a line that runs on, and does not come back.
    fn is_long(&self, k: usize) -> bool {
        let bounds = self.contacts.bodies[k].bounds;
        let comes_back = || self.strokes[k].as_open_line().is_some_and(|line| scribble::swings(&[line]) > COMES_BACK);
        self.spans(bounds) || (bounds.size().max_side() > SHORTEST_LINE * self.side && !comes_back())
    }

    /// Whether a stroke is a long, open line that goes from one end of its box to the other.
    fn runs_across(&self, k: usize) -> bool {
        let is_direct = |line: Polyline| line.chord().length() > SHORTEST_LINE * self.side;
        self.strokes[k].as_open_line().is_some_and(is_direct)
    }

    /// The share of the ink in lines that come three times or more, the same way up, as a wall's beds or scales do.
    fn repeated(&self) -> f64 {
        let line = |stroke: &Stroke| stroke.as_open_line().filter(|line| !line.is_ring());
        let lines: Vec<(Vec2, f64, f64)> = (self.strokes.iter())
            .filter_map(|stroke| line(stroke).map(|own| (own.end() - own.points[0], own.length(), stroke.ink_area())))
            .collect();
        let comes_thrice = |&&(chord, length, _): &&(Vec2, f64, f64)| {
            let apart = |other: Vec2| (chord - other).length().min((chord + other).length());
            lines.iter().filter(|other| apart(other.0) < SAME_CHORD * length).count() >= 3
        };
        lines.iter().filter(comes_thrice).map(|line| line.2).sum::<f64>()
            / self.strokes.iter().map(Stroke::ink_area).sum::<f64>()
    }

    /// From tip to tip of an open line that does not turn back.
    fn chord(&self, k: usize) -> Option<Line> {
        let line = self.strokes[k].as_open_line()?;
        Some(line.chord()).filter(|chord| COMES_BACK * chord.length() > line.length())
    }

    /// Whether a web could be a net: its strokes often end on one another, or one is a scribble.
    pub fn could_be_a_net(&self) -> bool {
        let members = || self.webs.iter().flat_map(|web| &web.0).map(|member| member.0);
        let meets = |k: usize| {
            let line = self.strokes[k].as_open_line().filter(|line| !line.is_ring() && !self.is_long(k));
            line.into_iter().flat_map(|line| line.tips()).map(move |tip| {
                let is_on = |&(j, shift): &(usize, Vec2)| {
                    self.contacts.bodies[j].distance(tip - shift) < self.strokes[k].width()
                };
                f64::from(self.contacts.touching[k].iter().any(is_on))
            })
        };
        stats::mean(members().flat_map(meets)) > NET_ENDS || members().any(|k| self.scribbled(k).is_some())
    }

    fn scribbled(&self, k: usize) -> Option<Vec<Stroke>> {
        let is_large = self.contacts.bodies[k].bounds.size().max_side() > LARGEST_IN_HEAP * self.side;
        (is_large && !self.is_tile()).then(|| scribble::runs(&self.strokes[k]))?
    }

    /// The elements, in stacking order.
    pub fn elements(&self, web: Web, merge_distance: Option<f64>) -> Vec<Element> {
        let mut sorted: Vec<(Cluster, Kind)> = self.grouped.iter().map(|group| (group.clone(), Kind::Motif)).collect();
        sorted.extend(self.webs.iter().flat_map(|(members, wraps)| self.take_apart(members, *wraps, web)));
        let mut loose = self.loose.clone();
        self.adopt_strays(&mut sorted, &mut loose, web);
        let merged = self.merged(self.without_accidents(loose), merge_distance);
        let heaped = sorted.extract_if(self.grouped.len().., |part| part.1 == Kind::Motif).map(|part| part.0).collect();
        sorted.extend(self.nested(heaped, merged).into_iter().map(|cluster| (cluster, Kind::Motif)));
        sorted.sort_on(|(cluster, _)| cluster[0].0 as f64);
        let elements = |(cluster, kind): &(Cluster, Kind)| match (&cluster[..], kind, web) {
            (&[(k, _)], Kind::Line, Web::Heap) if let Some(runs) = self.scribbled(k) => {
                runs.into_iter().map(|run| Element::new(&[run], Kind::Motif)).collect()
            }
            _ => vec![Element::new(&self.gathered(cluster), *kind)],
        };
        sorted.par_iter().flat_map_iter(elements).collect()
    }

    /// Splits a web into lines, and the figures of a heap.
    fn take_apart(&self, members: &Cluster, wraps: bool, web: Web) -> Vec<(Cluster, Kind)> {
        let leaves =
            self.frame.as_ref().is_some_and(|frame| !frame.bounds.contains_rect(self.contacts.bounds(members)));
        let is_band = members.len() <= FEW && (wraps || leaves);
        let chords: Vec<Line> = members.iter().filter_map(|&(k, _)| self.chord(k)).collect();
        let is_mesh = self.frame.is_none() && 2 * chords.len() > self.strokes.len() && chords::are_a_mesh(&chords);
        let mut parts: Vec<(Cluster, Kind)> = Vec::new();
        for &(k, _) in members {
            let in_net = (web == Web::Net && !self.strokes[k].is_filled()) || (is_mesh && self.chord(k).is_some());
            if is_band || in_net || self.is_long(k) || self.scribbled(k).is_some() {
                parts.push((alone(k), Kind::Line));
            } else if let Some((figure, Kind::Motif)) = parts.last_mut()
                && let Some(shift) = self.next_part(figure, k)
            {
                figure.push((k, shift));
            } else {
                parts.push((alone(k), Kind::Motif));
            }
        }
        parts
    }

    /// The shift that makes a stroke part of the figure drawn just before it, if it is one.
    fn next_part(&self, figure: &Cluster, k: usize) -> Option<Vec2> {
        let bodies = &self.contacts.bodies;
        let link = |&(j, shift): &(usize, Vec2)| Some((j, figure.iter().find(|member| member.0 == j)?.1 - shift));
        let (j, shift) = self.contacts.touching[k].iter().find_map(link)?;
        // Plain lines that cross are hatching.
        let is_line =
            |k: usize| self.strokes[k].as_open_line().is_some_and(|line| line.length() > 2.0 * self.strokes[k].width());
        let (before, added) = (self.contacts.bounds(figure), bodies[k].bounds + shift);
        let size = before.union(added).size().max_side();
        let is_beside = size
            < (2.3 * bodies[j].bounds.size().max_side().max(added.size().max_side())).min(LARGEST_IN_HEAP * self.side);
        let is_upon = size < 1.2 * before.size().max_side().max(added.size().max_side());
        ((is_beside || is_upon) && !(is_line(k) && is_line(j))).then_some(shift)
    }

    /// Where most strokes are lines or cross in a web, plain strokes like them that lie apart are more of the same.
    fn adopt_strays(&self, sorted: &mut Vec<(Cluster, Kind)>, loose: &mut Vec<Cluster>, web: Web) {
        let is_plain = |cluster: &Cluster| cluster.iter().all(|&(k, _)| self.strokes[k].as_open_line().is_some());
        let lone = |kind: Kind| {
            let lone = sorted.iter().filter(move |part| part.1 == kind && part.0.len() == 1 && is_plain(&part.0));
            lone.map(|part| part.0[0].0).collect::<Vec<_>>()
        };
        let (lines, crossing) = (lone(Kind::Line), lone(Kind::Motif));
        let size = |k: usize| OrientedBox::of_lines(&self.strokes[k].lines()).length;
        let (kind, least) = match web {
            _ if 2 * crossing.len() > self.strokes.len() => (Kind::Motif, 0.0),
            _ if lines.iter().all(|&k| self.scribbled(k).is_some()) => return,
            Web::Net => (Kind::Line, SHORTEST_IN_NET * self.side),
            Web::Heap => (Kind::Line, SHORTEST_IN_CORNER * self.side),
        };
        let is_stray = |cluster: &Cluster| {
            let is_like = |k: usize| kind == Kind::Motif || join::same_ink(&self.strokes[k], &self.strokes[lines[0]]);
            is_plain(cluster) && cluster.iter().all(|&(k, _)| is_like(k) && size(k) > least)
        };
        let short = |part: &(Cluster, Kind)| web == Web::Heap && part.1 == Kind::Motif && is_stray(&part.0);
        let strays = loose.iter().filter(|cluster| is_stray(cluster)).flatten().count()
            + sorted.iter().filter(|part| short(part)).count();
        if kind == Kind::Motif || strays <= lines.len() {
            sorted
                .iter_mut()
                .filter(|part| kind == Kind::Line && part.0.len() == 1 && short(part))
                .for_each(|part| part.1 = kind);
            let strays = loose.extract_if(.., |cluster| is_stray(cluster));
            sorted.extend(strays.flatten().map(|(k, _)| (alone(k), kind)));
        }
    }

    /// Where most lines lie alone, a few like them that touch off their middles do so by accident, and are parted.
    fn without_accidents(&self, clusters: Vec<Cluster>) -> Vec<Cluster> {
        let length = |k: usize| self.strokes[k].as_open_line().map(|line| line.length());
        let lone: Vec<f64> =
            clusters.iter().filter_map(|cluster| if let [(k, _)] = cluster[..] { length(k) } else { None }).collect();
        if (lone.len() as f64) < MOSTLY_ALONE * clusters.iter().map(Vec::len).sum::<usize>() as f64 {
            return clusters;
        }
        let [shortest, longest] = [0.0, 1.0].map(|share| stats::quantile(lone.iter().copied(), share));
        let is_accident = |cluster: &Cluster| {
            let is_like = |member: &(usize, Vec2)| {
                length(member.0).is_some_and(|own| (0.9 * shortest..1.1 * longest).contains(&own))
            };
            let middles = bounds_of(cluster.iter().map(|&(k, shift)| self.contacts.bodies[k].bounds.center() + shift));
            cluster.len() <= FEW
                && cluster.iter().all(is_like)
                && middles.size().max_side() > 0.25 * stats::median(lone.iter().copied())
        };
        let parted = |cluster: Cluster| match cluster.len() > 1 && is_accident(&cluster) {
            true => cluster.into_iter().map(|(k, _)| alone(k)).collect(),
            false => vec![cluster],
        };
        let mut clusters: Vec<Cluster> = clusters.into_iter().flat_map(parted).collect();
        clusters.sort_on(|cluster| cluster[0].0 as f64);
        clusters
    }

    /// Applies the merging of overdrawn and broken lines to the clusters that lie in one piece on the page.
    fn merged(&self, clusters: Vec<Cluster>, scale: Option<f64>) -> Vec<Cluster> {
        let (plain, mut all): (Vec<Cluster>, Vec<Cluster>) =
            clusters.into_iter().partition(|cluster| cluster.iter().all(|member| member.1 == Vec2::ZERO));
        let sets = plain.iter().map(|cluster| cluster.iter().map(|member| member.0).collect()).collect();
        let sets = merge::merge(&self.strokes, sets, scale, LARGEST_IN_HEAP * self.side);
        // In any close hatching a few strokes line up by chance.
        if scale.is_none() && sets.len() as f64 > (1.0 - BY_CHANCE) * plain.len() as f64 {
            return [all, plain].concat();
        }
        for mut set in sets {
            set.sort_unstable();
            all.push(set.into_iter().flat_map(alone).collect());
        }
        all
    }

    /// The clusters, each together with the `loose` ones that lie inside an outline of it, as the shading of a pebble
    /// does. An open outline is closed by its chord, so that an arch holds the arches under it.
    fn nested(&self, heaped: Vec<Cluster>, loose: Vec<Cluster>) -> Vec<Cluster> {
        let (first_loose, clusters) = (heaped.len(), [heaped, loose].concat());
        let bounds: Vec<Rect> = clusters.iter().map(|cluster| self.contacts.bounds(cluster)).collect();
        let holds = |outer: usize, inner: usize| {
            let encloses = |&(k, shift): &(usize, Vec2)| {
                let closed = |line: Polyline| Polyline { closed: true, ..line };
                self.strokes[k].lines().into_iter().any(|line| closed(line).encloses(bounds[inner].center() - shift))
            };
            let (room, own) = (bounds[outer], bounds[inner]);
            inner >= first_loose
                && room.contains_rect(own.inset(-OVERHANG * own.size().min_side()))
                && clusters[outer].iter().any(encloses)
        };
        let grid = Grid::of_rects(&bounds);
        let sets = sets::linked(clusters.len(), |k| grid.near(bounds[k]), |a, b| holds(a, b) || holds(b, a));
        let whole = |set: Vec<usize>| {
            let mut members: Cluster = set.iter().flat_map(|&k| clusters[k].iter().copied()).collect();
            members.sort_on(|member| member.0 as f64);
            members
        };
        sets.into_iter().map(whole).collect()
    }

    /// The strokes of a cluster, side by side. Halves of a shape that a tile's edge cut become one again.
    fn gathered(&self, cluster: &Cluster) -> Vec<Stroke> {
        let moved: Vec<Stroke> =
            cluster.iter().map(|&(k, shift)| self.strokes[k].transformed(Affine::translate(shift))).collect();
        if cluster.iter().all(|member| member.1 == cluster[0].1) {
            return moved;
        }
        let mut whole: Vec<(Stroke, Vec2)> = Vec::new();
        for (stroke, &(_, shift)) in moved.into_iter().zip(cluster) {
            match whole.iter_mut().find(|(other, its_shift)| *its_shift != shift && are_halves(other, &stroke)) {
                Some((other, _)) => other.path.extend(stroke.path),
                None => whole.push((stroke, shift)),
            }
        }
        join::join_lines(whole.into_iter().map(|part| part.0).collect())
    }
}

/// Whether two fills could be one path, which shows no hairline between them. In one path, overlaps could cancel out.
fn are_halves(a: &Stroke, b: &Stroke) -> bool {
    let only_abut = || {
        let (a, b) = (a.interior(), b.interior());
        a.intersection(&b).area() < 0.02 * a.area().min(b.area())
    };
    let slack = 0.01 * a.bounds().size().max_side();
    let meet = a.bounds().inflate(slack, slack).overlaps(b.bounds());
    a.ink == b.ink && a.ink.pen.is_none() && !a.ink.is_anchored() && meet && only_abut()
}

fn alone(k: usize) -> Cluster {
    vec![(k, Vec2::ZERO)]
}
