//! Moves all dots at once down the gradient of their co-occurrence error.
//!
//! The paper has only flips, which change one dot at a time and stall before rows or clumps have formed. This
//! does most of the work in a few dozen rounds, and leaves the flips to finish it.

use super::arrange::{Arrangement, BATCH, FAINTEST};
use super::cooccurrence::{REACH, Table, displacement, index_of};
use crate::geometry::stats;
use kurbo::Vec2;
use rayon::prelude::*;
use std::f64::consts::FRAC_PI_3;
use std::sync::LazyLock;

// Tuned together on even, clumped and rowed examples, for agreement with them in the fewest rounds.
/// The fewest and the most rounds of descent. An even hand is all but there once the dots are spread.
const ROUNDS: (f64, f64) = (8.0, 44.0);
/// The error, as a share of a level's pairs, that calls for the most rounds and the longest steps.
const FAR: f64 = 0.2;
/// The usual step in the first round and in the last, in spacings.
const STEPS: (f64, f64) = (0.12, 0.015);
/// The blur of the error in the first round and in the last, in spacings.
const BLURS: (f64, f64) = (0.3, 0.1);
/// The share of its last step that a dot takes again.
const MOMENTUM: f64 = 0.5;
/// Neighbours are listed afresh once the steps add up to this many spacings.
const STALE: f64 = 0.4;
/// How hard the picture's ink holds a crowded dot, against its neighbours' push. Less lets dark lines spread.
const CONFINEMENT: f64 = 3.5;

const SPREADING_ROUNDS: usize = 5;
/// How far apart dots push each other while they are spread, in mean offsets.
const ELBOW_ROOM: f64 = 1.45;
/// The share of an overlap that each of two dots gives up in a round.
const GIVE: f64 = 0.42;
/// How far past the reach neighbours are listed, since they move. In spacings.
const SLACK: f64 = 0.15;
/// Dots of a level whose pairs are counted to steer a round.
const MOST_COUNTED: usize = 3000;
/// The width of the rim over which the error is faded out, in spacings, so that pairs cross it freely.
const RIM: f64 = 0.5;

/// Ink that is more than this many times as dense as a dot's own pulls it no harder.
const STEEPEST: f32 = 1.6;

/// Three directions to probe the picture in, both ways. They turn from round to round.
static PROBES: LazyLock<[[Vec2; 3]; 5]> = LazyLock::new(|| {
    std::array::from_fn(|round| [0.0, 1.0, 2.0].map(|k| Vec2::from_angle((k + 0.4 * round as f64) * FRAC_PI_3)))
});
/// For each of the [`RINGS`], the direction of the displacements near it, across and down.
static OUTWARD: LazyLock<[[Table; 2]; RINGS.len()]> = LazyLock::new(|| {
    RINGS.map(|radius| {
        let share =
            |length: f64| (1.0 - (length.clamp(RINGS[0], RINGS[2]) - radius).abs() / (RINGS[1] - RINGS[0])).max(0.0);
        let outward =
            |d: usize| displacement(d) * (share(displacement(d).length()) / displacement(d).length().max(1e-9));
        [Table::of(|d| outward(d).x), Table::of(|d| outward(d).y)]
    })
});
static TAPER: LazyLock<Table> =
    LazyLock::new(|| Table::of(|d| ((REACH - displacement(d).length()) / RIM).clamp(0.0, 1.0)));

/// The radii, in spacings, of the rings on which the picture's ink is looked at round a dot.
const RINGS: [f64; 3] = [0.6, 1.5, 2.4];

/// How a level's squared error changes as one pair's displacement does.
#[derive(Default)]
struct Slope {
    across: Table,
    down: Table,
    /// The pull of all the neighbours that a dot has in each of the [`RINGS`], if they all lay on one side.
    rings: [f64; RINGS.len()],
}

impl Arrangement<'_, '_> {
    /// Closes the holes that seeding leaves, which are too few to show in the counts but not too few to be seen.
    ///
    /// Dots push each other apart, and the picture's ink pulls them with the same force. The two cancel where the
    /// tone is right, so dots neither pile up at an edge nor leave a fine line.
    pub fn spread(&mut self) {
        let rooms: Vec<f64> = self.levels.iter().map(|level| ELBOW_ROOM * level.texture.offsets.mean).collect();
        self.link(rooms.iter().copied().fold(0.0, f64::max) + 2.0 * SLACK);
        for round in 0..SPREADING_ROUNDS {
            self.shift(|this, k| {
                let (room, node) = (rooms[this.sites[k].level], this.nodes[k]);
                let pushes = this.links[k].iter().map(|&j| push(node.offset(&this.nodes[j as usize]), room as f32));
                // The push of a whole disc of dots is the volume of a cone.
                GIVE * (pushes.sum::<Vec2>() + this.lean(k, 0.5 * room, round) * (FRAC_PI_3 * room.powi(3)))
            });
        }
    }

    /// The mean direction from a dot to the picture's ink on a ring round it. It is zero in an even tone.
    fn lean(&self, k: usize, radius: f64, round: usize) -> Vec2 {
        let (load, node) = (self.sites[k].load, self.nodes[k]);
        let (point, radius) = (node.point(), radius * node.spacing());
        let ink = |way: Vec2| ((self.load_at(point + way * radius) + FAINTEST) / (load + FAINTEST)).min(STEEPEST);
        PROBES[round % PROBES.len()].iter().map(|&way| way * f64::from(ink(way) - ink(-way))).sum::<Vec2>() / 6.0
    }

    /// Anneals: the steps shrink and the error is seen ever more sharply, so rows form first and then the details.
    pub fn descend(&mut self) {
        let mut velocities = vec![Vec2::ZERO; self.nodes.len()];
        let mut leans = self.survey(0);
        // The further a level is from its example, the longer its first steps, and the more rounds it takes.
        let errors: Vec<f64> =
            (0..self.levels.len()).into_par_iter().map(|level| self.slope(level, 0, BLURS.0).1).collect();
        let urgency = |level: usize| (errors[level] / FAR).min(1.0);
        let sizes: Vec<f64> = (0..errors.len()).map(|level| (STEPS.0 * urgency(level)).max(2.0 * STEPS.1)).collect();
        let usual = stats::mean(self.sites.iter().map(|site| urgency(site.level)));
        let rounds = (ROUNDS.1 * usual * usual).max(ROUNDS.0) as usize;
        let mut travelled = 0.0;
        for round in 0..rounds {
            let progress = round as f64 / (rounds - 1) as f64;
            let steps: Vec<f64> = sizes.iter().map(|first: &f64| first * (STEPS.1 / first).powf(progress)).collect();
            if travelled > STALE {
                (leans, travelled) = (self.survey(round), 0.0);
            }
            travelled += stats::mean(self.sites.iter().step_by(16).map(|site| steps[site.level]));
            let blur = BLURS.0 * (BLURS.1 / BLURS.0).powf(progress);
            let slopes: Vec<Slope> =
                (0..self.levels.len()).into_par_iter().map(|level| self.slope(level, round, blur).0).collect();
            let forces: Vec<(Vec2, Vec2)> = (0..self.nodes.len())
                .into_par_iter()
                .with_min_len(BATCH)
                .map(|k| self.forces(k, &slopes[self.sites[k].level], leans[k], round))
                .collect();
            let usual = |members: &Vec<usize>| stats::mean(members.iter().map(|&k| forces[k].0.hypot2())).sqrt();
            let gains: Vec<f64> =
                self.members.iter().zip(&steps).map(|(members, step)| step / usual(members).max(1e-9)).collect();
            for ((velocity, force), site) in velocities.iter_mut().zip(&forces).zip(&self.sites) {
                let (pull, most) = (force.0 * gains[site.level], 2.0 * steps[site.level]);
                *velocity = *velocity * MOMENTUM + pull * (most / pull.hypot2().sqrt().max(most));
            }
            self.shift(|_, k| velocities[k] + forces[k].1 * GIVE);
        }
    }

    /// Lists the neighbours afresh, and gives each dot's lean on each of the [`RINGS`].
    fn survey(&mut self, round: usize) -> Vec<[Vec2; RINGS.len()]> {
        self.link(REACH + SLACK);
        let of_dot = |k: usize| RINGS.map(|radius| self.lean(k, radius, round));
        (0..self.nodes.len()).into_par_iter().with_min_len(BATCH).map(of_dot).collect()
    }

    /// A level's slope under a blur, and its error there as a share of its pairs.
    fn slope(&self, level: usize, round: usize, blur: f64) -> (Slope, f64) {
        let members = &self.members[level];
        if members.is_empty() {
            return Default::default();
        }
        let stride = members.len().div_ceil(MOST_COUNTED);
        let pairs = self.pairs(members.iter().copied().skip(round % stride).step_by(stride));
        let texture = &self.levels[level].texture;
        let expected = texture.expected(&pairs);
        let excess = pairs.zip(&expected, |own, due| own - due).zip(&TAPER, |a, b| a * b).blurred(blur);
        let error = (excess.dot(&excess) / expected.dot(&TAPER.zip(&expected, |a, b| a * b)).max(1e-9)).sqrt();
        let [across, down] = excess.zip(&TAPER, |a, b| a * b).gradient();
        let per_dot = stride as f64 / members.len() as f64;
        let rings = OUTWARD.each_ref().map(|[x, y]| {
            per_dot * (x.dot(&across.zip(&pairs, |a, b| a * b)) + y.dot(&down.zip(&pairs, |a, b| a * b)))
        });
        (Slope { across, down, rings }, error)
    }

    /// The pull on a dot that lowers the error, and the push out of its neighbours' stipple regions.
    ///
    /// A dot by an edge or a fine line of the picture rightly has more neighbours on one side. What they add to
    /// either force is taken off again, or the picture's detail would be smoothed away as if it were an error.
    fn forces(&self, k: usize, slope: &Slope, leans: [Vec2; RINGS.len()], round: usize) -> (Vec2, Vec2) {
        let (node, mut pull, mut pushed, mut pressure) = (self.nodes[k], [0.0_f32; 2], Vec2::ZERO, 0.0);
        for &j in &self.links[k] {
            let other = &self.nodes[j as usize];
            let (offset @ [x, y], core) = (node.offset(other), 0.5 * (node.core + other.core));
            let index = index_of(offset);
            pull = [pull[0] + slope.across.0[index], pull[1] + slope.down.0[index]];
            if x * x + y * y < core * core {
                pushed += push(offset, core);
                pressure += core - (x * x + y * y).sqrt();
            }
        }
        if pressure > 0.0 {
            pushed += self.lean(k, RINGS[0], round) * (CONFINEMENT * f64::from(pressure));
        }
        let of_picture: Vec2 = leans.iter().zip(slope.rings).map(|(&lean, ring)| lean * ring).sum();
        (Vec2::new(pull[0].into(), pull[1].into()) - of_picture, pushed)
    }
}

/// The move that would take a dot `room` away from a neighbour at this offset, if it is nearer.
fn push([x, y]: [f32; 2], room: f32) -> Vec2 {
    let length = (x * x + y * y).sqrt().max(1e-6);
    Vec2::new(x.into(), y.into()) * f64::from((length - room).min(0.0) / length)
}
