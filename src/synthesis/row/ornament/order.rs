//! Which pieces go along a course: whole units, in a varied order, with the corner piece on each corner.

use super::{course::Course, course::Joint, pieces::Pieces};
use crate::geometry::stats;
use crate::synthesis::Random;
use rand::RngExt;

/// The last units of a side are chosen for their lengths: this many, from this many tries.
const FITTED: f64 = 6.0;
const TRIES: usize = 12;
/// A stretch by this share is as bad as a unit that follows itself.
const NOTICED_STRETCH: f64 = 0.08;
/// A join with this flaw is as bad as that too, and is taken a third as often as a good one.
const NOTICED_FLAW: f64 = 0.07;

/// The pieces laid end to end as one straight strip.
pub struct Strip {
    /// Each piece's number, and where it starts.
    pub slots: Vec<(usize, f64)>,
    pub length: f64,
    /// Places on the course, each with the place on the strip that lies there. Both rise.
    pub ties: Vec<(f64, f64)>,
}

struct Chooser<'c> {
    pieces: &'c Pieces,
    /// The chance that a unit is not followed by the one that follows it in the example.
    variation: f64,
    random: &'c mut Random,
    strip: Strip,
}

impl Strip {
    pub fn new(pieces: &Pieces, course: &Course, variation: f64, random: &mut Random) -> Self {
        let mut chooser =
            Chooser { pieces, variation, random, strip: Self { slots: Vec::new(), length: 0.0, ties: Vec::new() } };
        let measure = |station: usize| course.stations[station].measure;
        let (tail, total) = (pieces.tail(), course.measure());
        // A closed course starts at its last corner, a lap early.
        let last = course.corners.last().filter(|_| course.closed);
        let mut tie = last.map_or((0.0, 0.0), |last| {
            (measure(last.station) - total, last.piece.at - pieces.all[last.piece.unit].length)
        });
        if !course.closed {
            chooser.push(0);
        }
        for &Joint { piece: corner, station, mitre } in &course.corners {
            chooser.fill(measure(station) - tie.0, chooser.strip.length - tie.1 + corner.at, Some(corner.unit));
            tie = (measure(station), chooser.strip.length + corner.at);
            chooser.push(corner.unit);
            let zone = mitre.filter(|_| corner.mitre.as_ref().is_some_and(|mitre| !mitre.is_even));
            let stations = zone.unwrap_or([station; 2]).map(measure);
            chooser.strip.ties.extend(stations.map(|own| (own, tie.1 + own - tie.0)));
        }
        if !course.closed {
            chooser.fill(total - tie.0, chooser.strip.length - tie.1 + pieces.all[tail].length, Some(tail));
            chooser.push(tail);
        } else if last.is_none() {
            chooser.fill(total, 0.0, None);
        }
        let mut strip = chooser.strip;
        let [before, after] = match (strip.ties.last(), strip.ties.first()) {
            (Some(last), Some(first)) if course.closed => {
                [(last.0 - total, last.1 - strip.length), (first.0 + total, first.1 + strip.length)]
            }
            _ => [(0.0, 0.0), (total, strip.length)],
        };
        strip.ties.insert(0, before);
        strip.ties.push(after);
        strip.ties.dedup();
        strip
    }

    /// The place on the strip that lies at a measure of the course.
    pub fn place(&self, measure: f64) -> f64 {
        let next = self.ties.partition_point(|tie| tie.0 <= measure).clamp(1, self.ties.len() - 1);
        let (a, b) = (self.ties[next - 1], self.ties[next]);
        a.1 + (b.1 - a.1) * (measure - a.0) / (b.0 - a.0)
    }
}

impl Chooser<'_> {
    fn push(&mut self, piece: usize) {
        self.strip.slots.push((piece, self.strip.length));
        self.strip.length += self.pieces.all[piece].length;
    }

    /// Adds the units that best fill `room`, of which `taken` is spoken for. `then` comes next, or else the first does.
    fn fill(&mut self, room: f64, mut taken: f64, then: Option<usize>) {
        let pieces = self.pieces;
        let (pitch, length) = (pieces.pitch(), |unit: &usize| pieces.all[*unit].length);
        while room - taken > FITTED * pitch {
            let unit = self.next(&self.recent());
            taken += length(&unit);
            self.push(unit);
        }
        let (recent, mut runs) = (self.recent(), Vec::new());
        for _ in 0..TRIES {
            let (mut run, mut sum) = (recent.clone(), taken);
            while sum < room || sum < 0.5 * pitch {
                runs.extend((sum > 0.5 * pitch).then(|| (run.clone(), sum)));
                run.push(self.next(&run));
                sum += length(&run[run.len() - 1]);
            }
            runs.push((run, sum));
        }
        let then = then.or(self.strip.slots.first().map(|slot| slot.0));
        let cost = |(run, sum): &(Vec<usize>, f64)| {
            let followers = run.iter().skip(1).chain(then.as_ref().or(run.first()));
            let joins = run.iter().zip(followers);
            let twice = joins.clone().filter(|(a, b)| a == b && pieces.units().len() > 1).count();
            let joins = joins.skip(recent.len().saturating_sub(1));
            let flaws = joins.map(|(&a, &b)| pieces.flaw(a, b.max(1))).fold(0.0, f64::max);
            ((sum / room).ln() / NOTICED_STRETCH).powi(2)
                + flaws / NOTICED_FLAW
                + (twice as f64 / run.len().max(1) as f64).min(0.5)
        };
        if let Some((run, _)) = stats::cheapest(runs, cost) {
            run[recent.len()..].iter().for_each(|&unit| self.push(unit));
        }
    }

    /// The last few pieces, oldest first.
    fn recent(&self) -> Vec<usize> {
        let slots = &self.strip.slots;
        slots[slots.len().saturating_sub(self.pieces.units().len().min(16))..].iter().map(|slot| slot.0).collect()
    }

    /// The unit that follows in the example or, as often as `variation` says, one that joins well and is fresh.
    fn next(&mut self, before: &[usize]) -> usize {
        let units = self.pieces.units();
        let as_drawn = before.last().map_or(units.start, |last| last + 1);
        if self.variation == 0.0 || (units.contains(&as_drawn) && !self.random.random_bool(self.variation)) {
            return if units.contains(&as_drawn) { as_drawn } else { units.start };
        }
        let count = units.len();
        let age = |unit: usize| before.iter().rev().position(|&used| used == unit).unwrap_or(count).min(count / 2);
        let pieces = self.pieces;
        let odds = |unit: usize| (0.5 + age(unit) as f64) * (-pieces.flaw(as_drawn - 1, unit) / NOTICED_FLAW).exp();
        stats::cheapest(units, |&unit| -odds(unit) * self.random.random::<f64>()).unwrap_or(1)
    }
}
