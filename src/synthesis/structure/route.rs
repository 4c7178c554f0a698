//! The way that a ribbon runs on: which stretches of it follow one another (section 5, "Shape distribution synthesis").
//!
//! The paper mirrors a curve between its outer extrema, again and again. Here a mirror at an extremum is one
//! of many possible joins, and a jump to another place where the ribbon looks the same is preferred.

use super::{parts::Shape, ribbon::Ribbon};
use crate::analysis::join::same_ink;
use crate::drawing::ink::colour_distance;
use crate::geometry::stats;
use crate::synthesis::Random;
use rand::RngExt;
use rayon::prelude::*;

// Costs are in units of the ribbon's own waviness. All are guesses.
/// Pieces of a route on one side of its core, at most.
const MOST_PIECES: f64 = 20_000.0;
/// Of running against the way that the artist drew.
const REVERSED: f64 = 0.3;
/// Of turning back on the spot, which leaves a mirror image in view.
const MIRRORED: f64 = 0.35;
/// Of cutting through a shape.
const SEVERED: f64 = 0.5;
/// Of using a part of the ribbon that has already had more than its share.
const WORN: f64 = 0.5;
/// The most that chance adds.
const CHANCE: f64 = 0.3;
/// How many joins are kept for each cut.
const JOINS: usize = 4;
/// What a mismatch of shapes counts for beside one of the lines that carry them.
const SHAPES_ON_LINES: f64 = 0.3;
/// Shapes lean one way if they hold on to their line this far off their middles, on average, as a share of their reach.
const ONE_WAY: f64 = 0.3;

/// A stretch of the ribbon, laid down.
#[derive(Debug, Clone, Copy)]
pub struct Leg {
    /// The sections that land on the left and on the right.
    pub cuts: [usize; 2],
    /// Where they land.
    pub span: [f64; 2],
    /// Whether an arc bows the other way.
    pub flipped: bool,
}

/// Pieces from left to right. The core is as it was drawn; the others give way at the end that faces it.
#[derive(Debug, Clone)]
pub struct Route {
    pub pieces: Vec<Leg>,
    pub core: usize,
}

/// A cut, and whether one passes it going forwards.
type Gate = (usize, bool);

pub struct Router<'r> {
    ribbon: &'r Ribbon<'r>,
    /// For each cut, backwards then forwards: the best gates to go on from, with their costs.
    joins: Vec<[Vec<(Gate, f64)>; 2]>,
    /// The fewest cuts in a piece.
    shortest: usize,
}

impl<'r> Router<'r> {
    pub fn new(ribbon: &'r Ribbon, shapes: &[Shape]) -> Self {
        let (count, seams) = (ribbon.sections.len(), Seams::new(ribbon, shapes));
        // A knot is a landmark, which would come round too often in short pieces.
        let shortest = (count / if ribbon.instances.iter().any(|instance| instance.woven) { 2 } else { 5 }).max(1);
        let costs: Vec<[f64; 2]> =
            (0..count * count).into_par_iter().with_min_len(1024).map(|k| seams.costs(k / count, k % count)).collect();
        let joins = |cut: usize, forwards: bool| {
            let gates = (0..count).flat_map(|other| [(other, forwards), (other, !forwards)]);
            let priced = gates.filter_map(|(other, heading)| {
                let (room, turns) = (if heading { count - 1 - other } else { other }, heading != forwards);
                let is_near = other.abs_diff(cut) < (count / 5).max(1);
                let cost =
                    costs[cut * count + other][usize::from(turns)] + if turns && is_near { MIRRORED } else { 0.0 };
                (room >= shortest && (turns || !is_near) && cost.is_finite()).then_some(((other, heading), cost))
            });
            let (mut on, mut back): (Vec<_>, Vec<_>) = priced.partition(|(gate, _)| gate.1 == forwards);
            for list in [&mut on, &mut back] {
                if list.len() > JOINS {
                    list.select_nth_unstable_by(JOINS, |a, b| a.1.total_cmp(&b.1));
                    list.truncate(JOINS);
                }
            }
            [on, back].concat()
        };
        Self {
            ribbon,
            joins: (0..count)
                .into_par_iter()
                .with_min_len(16)
                .map(|cut| [false, true].map(|forwards| joins(cut, forwards)))
                .collect(),
            shortest,
        }
    }

    /// The whole ribbon, moved along by `shift`, and pieces on both sides until `reach` is covered.
    /// Each piece is stretched by up to the share `give`.
    pub fn route(&self, shift: f64, reach: [f64; 2], give: f64, random: &mut Random) -> Route {
        let span = self.ribbon.span().map(|x| x + shift);
        let mut pieces = self.walk(false, [span[0], reach[0]], give, random);
        pieces.reverse();
        let core = pieces.len();
        pieces.push(Leg { cuts: [0, self.joins.len() - 1], span, flipped: false });
        pieces.extend(self.walk(true, [span[1], reach[1]], give, random));
        Route { pieces, core }
    }

    fn walk(&self, rightwards: bool, [mut at, goal]: [f64; 2], give: f64, random: &mut Random) -> Vec<Leg> {
        let (last, sign) = (self.joins.len() - 1, if rightwards { 1.0 } else { -1.0 });
        let end = if rightwards { last } else { 0 };
        let is_arc = self.ribbon.bow != 0.0;
        let mut entry =
            if is_arc { (end, !rightwards) } else { self.join((end, rightwards), rightwards, |_| 0.0, random).0 };
        let (mut pieces, mut uses) = (Vec::new(), vec![0.0; last + 1]);
        // A ribbon with next to no length would take for ever to get anywhere, so it is not extended.
        let shortest_step = (goal - at).abs() / MOST_PIECES;
        while (goal - at) * sign > 0.0 && self.ribbon.length() > shortest_step {
            let (exit, next) = if is_arc {
                (last - entry.0, (last - entry.0, !entry.1))
            } else {
                self.leave(entry, rightwards, &uses, random)
            };
            let length = (self.ribbon.sections[exit].x - self.ribbon.sections[entry.0].x).abs();
            let to = at
                + sign
                    * length.max(1e-3 * self.ribbon.length()).max(shortest_step)
                    * (1.0 + give * random.random_range(-1.0..1.0));
            let (cuts, span) = if rightwards { ([entry.0, exit], [at, to]) } else { ([exit, entry.0], [to, at]) };
            pieces.push(Leg { cuts, span, flipped: is_arc && pieces.len() % 2 == 0 });
            uses[entry.0.min(exit)..=entry.0.max(exit)].iter_mut().for_each(|count| *count += 1.0);
            (entry, at) = (next, to);
        }
        pieces
    }

    /// The cut at which a piece ends, and the gate at which the next begins.
    fn leave(&self, (cut, forwards): Gate, natural: bool, uses: &[f64], random: &mut Random) -> (usize, Gate) {
        let last = self.joins.len() - 1;
        let exits =
            if forwards { (cut + self.shortest).min(last)..=last } else { 0..=cut.saturating_sub(self.shortest) };
        // Aiming for a length, rather than for the best join of all, brings every part of the ribbon into use.
        let aim = random.random_range(exits.clone()).max(random.random_range(exits.clone()));
        let aim = if forwards { aim } else { exits.end() - aim };
        let sums = stats::running_sums(uses.iter().copied());
        let usual = sums[last + 1] / uses.len() as f64;
        // A part that is hard to get to, as a knot is, is owed the more the longer it is passed by.
        let wear = |a: usize, b: usize| {
            let excess = (sums[a.max(b) + 1] - sums[a.min(b)]) / (a.abs_diff(b) + 1) as f64 - usual;
            WORN / 2.0 * excess * excess.abs().max(1.0)
        };
        let ahead: Vec<[f64; 2]> = (0..=last)
            .map(|cut| [wear(cut, cut.saturating_sub(self.shortest)), wear(cut, (cut + self.shortest).min(last))])
            .collect();
        let least = ahead.iter().flatten().copied().fold(0.0, f64::min);
        let mut best = (last, (0, true), f64::MAX);
        // Exits near the aim come first, after which most others cannot win whatever their join.
        let outwards = (0..=last).flat_map(|step| [aim + step, aim.wrapping_sub(step + 1)]);
        for exit in outwards.filter(|exit| exits.contains(exit)) {
            let so_far = wear(cut, exit) + exit.abs_diff(aim) as f64 / last as f64;
            if so_far + least < best.2 {
                let (gate, cost) =
                    self.join((exit, forwards), natural, |gate| ahead[gate.0][usize::from(gate.1)], random);
                best = if so_far + cost < best.2 { (exit, gate, so_far + cost) } else { best };
            }
        }
        (best.0, best.1)
    }

    fn join(
        &self,
        (cut, forwards): Gate,
        natural: bool,
        wear: impl Fn(Gate) -> f64,
        random: &mut Random,
    ) -> (Gate, f64) {
        let priced = self.joins[cut][usize::from(forwards)].iter().map(|&(gate, cost)| {
            (gate, cost + wear(gate) + if gate.1 == natural { 0.0 } else { REVERSED } + CHANCE * random.random::<f64>())
        });
        stats::cheapest(priced, |choice| choice.1).unwrap_or(((cut, !forwards), f64::MAX))
    }
}

/// What decides how visible a join between two cuts is.
struct Seams<'r> {
    ribbon: &'r Ribbon<'r>,
    shapes: &'r [Shape],
    /// For each filament, the first with the same ink.
    inks: Vec<usize>,
    /// For each cut, the first shape after it, and whether it passes through any.
    instances: Vec<(usize, bool)>,
    /// How far lines usually stray in height and in slope.
    swing: f64,
    steepness: f64,
    /// Whether the shapes on its lines lean one way along them, as leaves do, so that it must never run backwards.
    grows_one_way: bool,
}

impl<'r> Seams<'r> {
    fn new(ribbon: &'r Ribbon, shapes: &'r [Shape]) -> Self {
        let filaments = &ribbon.filaments;
        let inks = (0..filaments.len())
            .map(|k| (0..k).find(|&j| same_ink(&filaments[j].stroke, &filaments[k].stroke)).unwrap_or(k));
        let instances = ribbon.sections.iter().map(|section| {
            let severs = ribbon.instances.iter().any(|instance| (instance.at.x - section.x).abs() < instance.half.x);
            (ribbon.instances.partition_point(|instance| instance.at.x < section.x), severs)
        });
        let crossings = || ribbon.sections.iter().flat_map(|section| &section.crossings);
        let lowest = ribbon.sections.iter().filter_map(|section| section.crossings.first()).map(|crossing| crossing.y);
        let swing = stats::deviation(lowest) + 0.004 * ribbon.length();
        let steepness = stats::mean(crossings().map(|crossing| crossing.slope.abs())) + 0.03;
        let leans: Vec<f64> =
            ribbon.instances.iter().filter_map(|instance| Some(instance.grip?.x / instance.half.length())).collect();
        let grows_one_way = leans.len() > 1 && stats::mean(leans).abs() > ONE_WAY;
        Self { ribbon, shapes, inks: inks.collect(), instances: instances.collect(), swing, steepness, grows_one_way }
    }

    /// The cost of going on from one cut at another: in the same heading, and in the opposite one.
    fn costs(&self, a: usize, b: usize) -> [f64; 2] {
        let (here, there) = (&self.ribbon.sections[a].crossings, &self.ribbon.sections[b].crossings);
        let pairs = || here.iter().zip(there);
        if here.len() != there.len() || pairs().any(|(p, q)| self.inks[p.filament] != self.inks[q.filament]) {
            return [f64::INFINITY; 2];
        }
        let severed = SEVERED * f64::from(u8::from(self.instances[a].1 || self.instances[b].1));
        let lines = |sign: f64| {
            let misfit = pairs().map(|(p, q)| {
                ((p.y - q.y) / self.swing).powi(2) + ((p.slope - sign * q.slope) / self.steepness).powi(2)
            });
            stats::mean(misfit).sqrt() + severed
        };
        let (a, b) = (self.instances[a].0, self.instances[b].0);
        let shapes = (self.unlikeness(a, b) + self.unlikeness(a.wrapping_sub(1), b.wrapping_sub(1))) / 2.0;
        if self.ribbon.filaments.is_empty() {
            return [severed + shapes, f64::INFINITY];
        }
        let cost = |sign: f64| lines(sign) + SHAPES_ON_LINES * shapes;
        [cost(1.0), if self.grows_one_way { f64::INFINITY } else { cost(-1.0) }]
    }

    /// How badly one shape stands in for another, by look and by height. Past the ends anything will nearly do.
    fn unlikeness(&self, a: usize, b: usize) -> f64 {
        let Some((a, b)) = self.ribbon.instances.get(a).zip(self.ribbon.instances.get(b)) else { return 0.1 };
        let (p, q) = (&self.shapes[a.shape].element, &self.shapes[b.shape].element);
        let size = (a.half - b.half).length() / (a.half + b.half).length().max(1e-12);
        let height = (a.at.y - b.at.y).abs() / p.nearest.max(q.nearest).max(1e-12);
        2.0 * size + 3.0 * colour_distance(p.colour, q.colour) + height.min(1.0)
    }
}
