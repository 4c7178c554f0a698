//! Which sample of the example each point of the result is copied from: the paper's S(i).
//!
//! SynthesizeAnalogy (section 3.3), deciding a run at a time rather than a point at a time.

use super::align::{INCOHERENCE, Neighborhood};
use super::filtered::Filtered;
use super::jumps::{self, Jump, Jumps, UNSEEN};
use super::landmarks::{Constraint, Goal, Landmark, SHAPE_WEIGHT, STRAY_CORNER};
use super::unfiltered::Unfiltered;
use crate::geometry::{rotation::turned, stats};
use crate::synthesis::Random;
use rand::RngExt;

/// What a usual match with the line so far costs, of the 1 that every candidate costs; and the most, in usual matches.
const DRAWN_WEIGHT: f64 = 0.5;
const WORST_DRAWN: f64 = 3.0;
/// The paper's ε: how much worse than the best a candidate may be.
const SLACK: f64 = 0.3;
/// The cost of copying again what has been copied once more than the rest.
const WEAR_WEIGHT: f64 = 3.0;
/// Wear counts only this far, so that it never outweighs the shape term.
const MOST_WEAR: f64 = 4.0;
/// Stretching a span by this share costs as much as a usual jump.
const STRETCH: f64 = 0.07;
/// Swings before a landmark within which the way to it is looked for.
const APPROACH: f64 = 3.0;
/// Shapes of a curve that are kept for each swing.
const SHAPES: f64 = 8.0;

/// One point of the result.
#[derive(Debug, Clone, Copy)]
pub struct Step {
    /// The line goes on as it does after this sample.
    pub sample: usize,
    /// Its address on the target's curve.
    pub along: f64,
    pub constraint: Option<Constraint>,
    /// Whether the example is mirrored round this step.
    pub is_mirrored: bool,
}

impl Step {
    fn on(landmark: &Landmark, sample: usize, along: f64) -> Self {
        Self { sample, along, constraint: landmark.constraint, is_mirrored: landmark.is_mirrored }
    }
}

/// One of the candidates that cost at most 1 + ε times the least, each as likely.
///
/// The paper's pseudocode has the factor on the wrong side, which leaves no candidate; its text has it right.
pub fn near_best<T: Copy>(candidates: &[(f64, T)], random: &mut Random) -> Option<T> {
    let least = candidates.iter().map(|candidate| candidate.0).fold(f64::INFINITY, f64::min);
    let near: Vec<T> = candidates.iter().filter(|(cost, _)| *cost <= least * (1.0 + SLACK)).map(|c| c.1).collect();
    near.get((random.random::<f64>() * near.len() as f64) as usize).copied()
}

/// A way to finish a span: keep this many of its steps, then copy from a sample up to a goal.
#[derive(Clone, Copy)]
struct Ending {
    kept: usize,
    from: usize,
    goal: Goal,
}

pub struct Walker<'w> {
    filtered: &'w Filtered,
    jumps: &'w Jumps,
    curve: &'w Unfiltered,
    may_turn: bool,
    /// Neighbourhoods along the example's base and along the target, if shape matters.
    shapes: Option<[Vec<Neighborhood>; 2]>,
    /// How much each sample has been copied lately.
    wear: Vec<f64>,
}

impl<'w> Walker<'w> {
    pub fn new(filtered: &'w Filtered, jumps: &'w Jumps, curve: &'w Unfiltered, may_turn: bool) -> Self {
        let step = filtered.period / SHAPES;
        let shapes_of = |curve: &Unfiltered| {
            (0..=(curve.length() / step) as usize)
                .map(|k| curve.neighborhood(k as f64 * step, filtered.context))
                .collect()
        };
        let shapes = filtered.shape_matters.then(|| [&filtered.base, curve].map(shapes_of));
        Self { filtered, jumps, curve, may_turn, shapes, wear: vec![0.0; filtered.samples.len()] }
    }

    /// Steps through every landmark. Round a closed curve, the last step leads into the first.
    pub fn walk(mut self, landmarks: &[Landmark], random: &mut Random) -> Vec<Step> {
        let first = &landmarks[0];
        let priced: Vec<(f64, Goal)> = (first.goals.iter())
            .map(|goal| (1.0 + goal.cost + self.misfit(goal.sample, first.at, self.filtered.period), *goal))
            .collect();
        let start = near_best(&priced, random).unwrap_or(first.goals[0]);
        let home = Landmark::new(first.at + self.curve.length(), vec![start], None);
        let mut steps = Vec::new();
        let mut here = Step::on(first, start.sample, first.at - start.lead);
        for landmark in landmarks[1..].iter().chain(self.curve.is_closed().then_some(&home)) {
            let (span, next) = self.span(here, landmark, random);
            steps.extend(span);
            here = next;
        }
        steps.extend((!self.curve.is_closed()).then_some(here));
        steps
    }

    /// The steps from `start` up to a landmark, stretched to fit, and the step that is on it.
    fn span(&mut self, start: Step, landmark: &Landmark, random: &mut Random) -> (Vec<Step>, Step) {
        let filtered = self.filtered;
        let mut steps = self.wander(start, landmark.at, random);
        let ending = self.ending(&steps, landmark, random).unwrap_or_else(|| {
            // Too short a span to choose: stop wherever the line has got to.
            let kept = steps.partition_point(|step| step.along < landmark.at).clamp(1, steps.len() - 1);
            Ending { kept, from: steps[kept].sample, goal: Goal { sample: steps[kept].sample, lead: 0.0, cost: 0.0 } }
        });
        let mut reached = steps[ending.kept].along;
        steps.truncate(ending.kept);
        self.copy(ending.from, ending.goal.sample, &mut reached, &mut steps);
        let end = (landmark.at - ending.goal.lead).max(start.along + 1e-6 * filtered.period);
        let stretch = (end - start.along) / (reached - start.along);
        steps.iter_mut().for_each(|step| step.along = start.along + (step.along - start.along) * stretch);
        steps[0] = Step { sample: steps[0].sample, ..start };
        (steps, Step::on(landmark, ending.goal.sample, end))
    }

    /// At least two steps, that go a little past the address `until`.
    fn wander(&mut self, start: Step, until: f64, random: &mut Random) -> Vec<Step> {
        let (mut steps, mut sample, mut along) = (Vec::new(), start.sample, start.along);
        while along < until + 0.3 * self.filtered.period || steps.len() < 2 {
            let jump = self.choose(&steps, sample, along, random);
            self.copy(sample, jump.from, &mut along, &mut steps);
            sample = jump.to;
        }
        steps
    }

    /// Copies the samples from `first` up to `end`, and moves `along` on.
    fn copy(&mut self, first: usize, end: usize, along: &mut f64, steps: &mut Vec<Step>) {
        let step = |sample| Step {
            sample,
            along: *along + self.filtered.advance(first, sample),
            constraint: None,
            is_mirrored: false,
        };
        steps.extend((first..end).map(step));
        *along += self.filtered.advance(first, end);
        let kept = 1.0 - 0.3 * (end - first) as f64 / self.wear.len() as f64;
        self.wear.iter_mut().for_each(|wear| *wear *= kept);
        self.wear[first..end].iter_mut().for_each(|wear| *wear += 1.0);
    }

    /// How far to copy from a sample, and where to go on from then.
    fn choose(&self, drawn: &[Step], sample: usize, along: f64, random: &mut Random) -> Jump {
        let filtered = self.filtered;
        let (least, last) = (filtered.beats(0.4), filtered.last());
        let (near, far) = ((sample + least).min(last), (sample + filtered.beats(1.4)).min(last));
        let fresh = (0..last).step_by(least).map(|k| self.wear_after(k)).fold(f64::INFINITY, f64::min);
        let price = |(jump, unlike): (Jump, f64)| {
            let run = filtered.advance(sample, jump.from);
            // What lies just ahead is copied whichever way is chosen, so only the rest of the run counts.
            let settled = filtered.advance(sample, near);
            let misfit = self.misfit(near, along + settled, run - settled)
                + self.misfit(jump.to, along + run, 0.7 * filtered.period);
            let wear = WEAR_WEIGHT * (self.wear_after(jump.to) - fresh).clamp(0.0, MOST_WEAR);
            let seam = 1.0 + DRAWN_WEIGHT * (unlike - 1.0) + jump.cost;
            let cost = seam + self.jumps.escape(jump.to + least) + misfit + wear + self.straying(sample, jump);
            (cost * if jump.from == jump.to { 1.0 } else { 1.0 + INCOHERENCE }, jump)
        };
        // Going on is priced as a usual jump, or it would always win and the example would repeat whole.
        let onward = (far + least < last).then_some((Jump { from: far, to: far, cost: 1.0 }, 1.0));
        // Before a corner or the example's end, the last good way out may be nearer than a run should be.
        let ahead = filtered.samples[sample].along + 0.1 * filtered.period;
        let first = if far == last || filtered.has_corner(ahead, ahead + filtered.period) { sample + 1 } else { near };
        let jumps = self.jumps.between(first, far);
        let unlike = self.unlike_the_drawn(jumps, drawn, sample, along);
        let candidates: Vec<_> = jumps.iter().copied().zip(unlike).chain(onward).map(price).collect();
        near_best(&candidates, random).unwrap_or(Jump { from: last, to: 0, cost: 0.0 })
    }

    /// For each jump, the paper's d(B', t_i, A', s_j) with causal neighbourhoods: how unlike the line up to the jump
    /// is to the example before its landing. The line is `drawn`, and then a copy from `sample` on. The usual is 1.
    fn unlike_the_drawn(&self, jumps: &[Jump], drawn: &[Step], sample: usize, along: f64) -> Vec<f64> {
        let (filtered, memory) = (self.filtered, self.jumps.memory);
        let mut distances = Vec::with_capacity(jumps.len());
        for exits in jumps.chunk_by(|a, b| a.from == b.from) {
            let (from, copied) = (exits[0].from, exits[0].from - sample);
            let point = |back: usize| match back.checked_sub(copied + 1) {
                None => self.point(from - back, along + filtered.advance(sample, from - back)),
                Some(older) => self.point(drawn[drawn.len() - 1 - older].sample, drawn[drawn.len() - 1 - older].along),
            };
            let size = self.curve.at(along).size;
            let line = (drawn.len() + copied >= memory).then(|| jumps::causal(filtered, memory, size, point));
            let distance = |jump: &Jump| Some(self.jumps.before(jump.to)?.onto(line.as_ref()?).distance(self.may_turn));
            distances.extend(exits.iter().map(distance));
        }
        // Rounded, so that the equal swings of a regular example tie however the drawing is placed.
        let seen = |distance: f64| (distance * 1e4).round() / 1e4 + UNSEEN;
        let usual = seen(stats::median(distances.iter().flatten().copied()));
        distances.into_iter().map(|found| found.map_or(1.0, |found| (seen(found) / usual).min(WORST_DRAWN))).collect()
    }

    /// Where the offset term puts a sample that is copied to an address.
    fn point(&self, sample: usize, along: f64) -> kurbo::Point {
        let (station, sample) = (self.curve.at(along), &self.filtered.samples[sample]);
        station.centre
            + turned(sample.offset, if self.may_turn { station.heading } else { sample.heading }) * station.size
    }

    /// The cost of running into one of the example's corners on the way from a sample through a jump.
    fn straying(&self, sample: usize, jump: Jump) -> f64 {
        let filtered = self.filtered;
        let (from, to) = (filtered.samples[sample].along + 0.1 * filtered.period, filtered.samples[jump.from].along);
        let lands_by = if jump.from == jump.to {
            filtered.has_corner(to.max(from), to + 0.7 * filtered.period)
        } else {
            filtered.is_by_corner(jump.to)
        };
        STRAY_CORNER * (f64::from(lands_by) + 4.0 * f64::from(filtered.has_corner(from, to + 0.1 * filtered.period)))
    }

    fn wear_after(&self, sample: usize) -> f64 {
        let end = (sample + self.filtered.beats(1.0)).min(self.filtered.last());
        stats::mean(self.wear[sample..end].iter().copied().step_by(self.filtered.beats(0.125)))
    }

    /// The shape term: how unlike the target after `along` is to the base after a sample, at worst over `length`.
    fn misfit(&self, sample: usize, along: f64, length: f64) -> f64 {
        let Some([own, target]) = &self.shapes else { return 0.0 };
        let step = self.filtered.period / SHAPES;
        let index = |along: f64, count: usize| ((along / step).round() as usize).min(count - 1);
        let distance = |shift: f64| {
            let there = if self.curve.is_closed() { (along + shift) % self.curve.length() } else { along + shift };
            let here = index(self.filtered.samples[sample].along + shift, own.len());
            own[here].onto(&target[index(there, target.len())]).distance(self.may_turn)
        };
        let shifts = (0..=(length / (2.0 * step)) as usize).map(|k| 2.0 * step * k as f64);
        SHAPE_WEIGHT * shifts.map(distance).fold(0.0, f64::max)
    }

    /// A good way to leave `steps` and reach one of a landmark's goals at about the right address.
    fn ending(&self, steps: &[Step], landmark: &Landmark, random: &mut Random) -> Option<Ending> {
        let (filtered, start) = (self.filtered, steps[0].along);
        let first = steps.partition_point(|step| step.along < landmark.at - APPROACH * filtered.period);
        let mut endings = Vec::new();
        for (kept, step) in steps.iter().enumerate().skip(first) {
            let onward = Jump { from: step.sample, to: step.sample, cost: 0.0 };
            let is_new_run = kept == first || steps[kept - 1].sample + 1 != step.sample;
            let exits = if is_new_run { &[onward] } else { self.jumps.between(step.sample, step.sample) };
            for (jump, &goal) in exits.iter().flat_map(|jump| landmark.goals.iter().map(move |goal| (jump, goal))) {
                let rest = filtered.advance(jump.to, goal.sample);
                let stretch = (landmark.at - goal.lead - start) / (step.along + rest - start);
                if rest <= 0.0 || rest > (APPROACH + 1.0) * filtered.period || !(0.55..1.8).contains(&stretch) {
                    continue;
                }
                let misfit = self.misfit(jump.to, landmark.at - goal.lead - rest, rest - 0.5 * filtered.period);
                let (wear, from) = (self.wear_after(goal.sample), filtered.samples[jump.to].along);
                let behind = if jump.from == jump.to { -0.1 } else { 0.4 } * filtered.period;
                let strays = filtered.has_corner(from - behind, from + rest - 0.1 * filtered.period);
                let misfit = misfit + if strays { STRAY_CORNER } else { 0.0 };
                let cost = 1.0 + jump.cost + goal.cost + misfit + wear + (stretch.ln() / STRETCH).powi(2);
                endings.push((cost, Ending { kept, from: jump.to, goal }));
            }
        }
        near_best(&endings, random)
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn every_near_best_candidate_is_drawn_and_no_other() {
        let random = &mut crate::synthesis::random(1, 0);
        let candidates = [(2.5, 'a'), (2.0, 'b'), (2.7, 'c'), (2.1, 'd')];
        let drawn: std::collections::BTreeSet<char> = (0..99).filter_map(|_| near_best(&candidates, random)).collect();
        assert_eq!(String::from_iter(drawn), "abd");
    }
}
