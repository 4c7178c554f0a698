//! Which sample of the example each point of the result is copied from: the paper's S(i).
//!
//! Hertzmann et al. 2002, sections 3.1 to 3.3, deciding a run at a time rather than a point at a time.

use super::align::Neighborhood;
use super::guide::Guide;
use super::jumps::{Jump, Jumps};
use super::landmarks::{Constraint, Goal, Landmark};
use super::wiggle::Wiggle;
use crate::geometry::stats;
use crate::synthesis::Random;
use rand::RngExt;

/// The paper's w_B, in this file's costs. A guess, like the rest.
pub const SHAPE_WEIGHT: f64 = 300.0;
/// The cost of drawing what a corner of the example got where the target has none.
pub const STRAY_CORNER: f64 = 500.0;
/// The paper's κ/D: how much dearer it is to jump than to go on copying.
const INCOHERENCE: f64 = 0.25;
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
/// Shapes of a guide that are kept for each swing.
const SHAPES: f64 = 8.0;

/// One point of the result.
#[derive(Debug, Clone, Copy)]
pub struct Step {
    /// The line goes on as it does after this sample.
    pub sample: usize,
    /// Its address on the target's guide.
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
    wiggle: &'w Wiggle,
    jumps: &'w Jumps,
    guide: &'w Guide,
    may_turn: bool,
    /// Neighbourhoods along the example's base and along the target, if shape matters.
    shapes: Option<[Vec<Neighborhood>; 2]>,
    /// How much each sample has been copied lately.
    wear: Vec<f64>,
}

impl<'w> Walker<'w> {
    pub fn new(wiggle: &'w Wiggle, jumps: &'w Jumps, guide: &'w Guide, may_turn: bool) -> Self {
        let step = wiggle.period / SHAPES;
        let shapes_of = |guide: &Guide| {
            (0..=(guide.length() / step) as usize).map(|k| guide.neighborhood(k as f64 * step, wiggle.period)).collect()
        };
        let shapes = wiggle.shape_matters.then(|| [&wiggle.base, guide].map(shapes_of));
        Self { wiggle, jumps, guide, may_turn, shapes, wear: vec![0.0; wiggle.samples.len()] }
    }

    /// Steps through every landmark. Round a closed guide, the last step leads into the first.
    pub fn walk(mut self, landmarks: &[Landmark], random: &mut Random) -> Vec<Step> {
        let first = &landmarks[0];
        let priced: Vec<(f64, Goal)> = (first.goals.iter())
            .map(|goal| (1.0 + goal.cost + self.misfit(goal.sample, first.at, self.wiggle.period), *goal))
            .collect();
        let start = near_best(&priced, random).unwrap_or(first.goals[0]);
        let home = Landmark::new(first.at + self.guide.length(), vec![start], None);
        let mut steps = Vec::new();
        let mut here = Step::on(first, start.sample, first.at - start.lead);
        for landmark in landmarks[1..].iter().chain(self.guide.is_closed().then_some(&home)) {
            let (span, next) = self.span(here, landmark, random);
            steps.extend(span);
            here = next;
        }
        steps.extend((!self.guide.is_closed()).then_some(here));
        steps
    }

    /// The steps from `start` up to a landmark, stretched to fit, and the step that is on it.
    fn span(&mut self, start: Step, landmark: &Landmark, random: &mut Random) -> (Vec<Step>, Step) {
        let wiggle = self.wiggle;
        let mut steps = self.wander(start, landmark.at, random);
        let ending = self.ending(&steps, landmark, random).unwrap_or_else(|| {
            // Too short a span to choose: stop wherever the line has got to.
            let kept = steps.partition_point(|step| step.along < landmark.at).clamp(1, steps.len() - 1);
            Ending { kept, from: steps[kept].sample, goal: Goal { sample: steps[kept].sample, lead: 0.0, cost: 0.0 } }
        });
        let mut reached = steps[ending.kept].along;
        steps.truncate(ending.kept);
        self.copy(ending.from, ending.goal.sample, &mut reached, &mut steps);
        let end = (landmark.at - ending.goal.lead).max(start.along + 1e-6 * wiggle.period);
        let stretch = (end - start.along) / (reached - start.along);
        steps.iter_mut().for_each(|step| step.along = start.along + (step.along - start.along) * stretch);
        steps[0] = Step { sample: steps[0].sample, ..start };
        (steps, Step::on(landmark, ending.goal.sample, end))
    }

    /// At least two steps, that go a little past the address `until`.
    fn wander(&mut self, start: Step, until: f64, random: &mut Random) -> Vec<Step> {
        let (mut steps, mut sample, mut along) = (Vec::new(), start.sample, start.along);
        while along < until + 0.3 * self.wiggle.period || steps.len() < 2 {
            let jump = self.choose(sample, along, random);
            self.copy(sample, jump.from, &mut along, &mut steps);
            sample = jump.to;
        }
        steps
    }

    /// Copies the samples from `first` up to `end`, and moves `along` on.
    fn copy(&mut self, first: usize, end: usize, along: &mut f64, steps: &mut Vec<Step>) {
        let step = |sample| Step {
            sample,
            along: *along + self.wiggle.advance(first, sample),
            constraint: None,
            is_mirrored: false,
        };
        steps.extend((first..end).map(step));
        *along += self.wiggle.advance(first, end);
        let kept = 1.0 - 0.3 * (end - first) as f64 / self.wear.len() as f64;
        self.wear.iter_mut().for_each(|wear| *wear *= kept);
        self.wear[first..end].iter_mut().for_each(|wear| *wear += 1.0);
    }

    /// How far to copy from a sample, and where to go on from then.
    fn choose(&self, sample: usize, along: f64, random: &mut Random) -> Jump {
        let wiggle = self.wiggle;
        let (least, last) = (wiggle.beats(0.4), wiggle.last());
        let (near, far) = ((sample + least).min(last), (sample + wiggle.beats(1.4)).min(last));
        let fresh = (0..last).step_by(least).map(|k| self.wear_after(k)).fold(f64::INFINITY, f64::min);
        let price = |jump: Jump| {
            let run = wiggle.advance(sample, jump.from);
            // What lies just ahead is copied whichever way is chosen, so only the rest of the run counts.
            let settled = wiggle.advance(sample, near);
            let misfit = self.misfit(near, along + settled, run - settled)
                + self.misfit(jump.to, along + run, 0.7 * wiggle.period);
            let wear = WEAR_WEIGHT * (self.wear_after(jump.to) - fresh).clamp(0.0, MOST_WEAR);
            let cost =
                1.0 + jump.cost + self.jumps.escape(jump.to + least) + misfit + wear + self.straying(sample, jump);
            (cost * if jump.from == jump.to { 1.0 } else { 1.0 + INCOHERENCE }, jump)
        };
        // Going on is priced as a usual jump, or it would always win and the example would repeat whole.
        let onward = (far + least < last).then_some(Jump { from: far, to: far, cost: 1.0 });
        // Before a corner or the example's end, the last good way out may be nearer than a run should be.
        let ahead = wiggle.samples[sample].along + 0.1 * wiggle.period;
        let first = if far == last || wiggle.has_corner(ahead, ahead + wiggle.period) { sample + 1 } else { near };
        let candidates: Vec<_> = self.jumps.between(first, far).iter().copied().chain(onward).map(price).collect();
        near_best(&candidates, random).unwrap_or(Jump { from: last, to: 0, cost: 0.0 })
    }

    /// The cost of running into one of the example's corners on the way from a sample through a jump.
    fn straying(&self, sample: usize, jump: Jump) -> f64 {
        let wiggle = self.wiggle;
        let (from, to) = (wiggle.samples[sample].along + 0.1 * wiggle.period, wiggle.samples[jump.from].along);
        let lands_by = if jump.from == jump.to {
            wiggle.has_corner(to.max(from), to + 0.7 * wiggle.period)
        } else {
            wiggle.is_by_corner(jump.to)
        };
        STRAY_CORNER * (f64::from(lands_by) + 4.0 * f64::from(wiggle.has_corner(from, to + 0.1 * wiggle.period)))
    }

    fn wear_after(&self, sample: usize) -> f64 {
        let end = (sample + self.wiggle.beats(1.0)).min(self.wiggle.last());
        stats::mean(self.wear[sample..end].iter().copied().step_by(self.wiggle.beats(0.125)))
    }

    /// The shape term: how unlike the target after `along` is to the base after a sample, at worst over `length`.
    fn misfit(&self, sample: usize, along: f64, length: f64) -> f64 {
        let Some([own, target]) = &self.shapes else { return 0.0 };
        let step = self.wiggle.period / SHAPES;
        let index = |along: f64, count: usize| ((along / step).round() as usize).min(count - 1);
        let distance = |shift: f64| {
            let there = if self.guide.is_closed() { (along + shift) % self.guide.length() } else { along + shift };
            let here = index(self.wiggle.samples[sample].along + shift, own.len());
            own[here].onto(&target[index(there, target.len())]).distance(self.may_turn)
        };
        let shifts = (0..=(length / (2.0 * step)) as usize).map(|k| 2.0 * step * k as f64);
        SHAPE_WEIGHT * shifts.map(distance).fold(0.0, f64::max)
    }

    /// A good way to leave `steps` and reach one of a landmark's goals at about the right address.
    fn ending(&self, steps: &[Step], landmark: &Landmark, random: &mut Random) -> Option<Ending> {
        let (wiggle, start) = (self.wiggle, steps[0].along);
        let first = steps.partition_point(|step| step.along < landmark.at - APPROACH * wiggle.period);
        let mut endings = Vec::new();
        for (kept, step) in steps.iter().enumerate().skip(first) {
            let onward = Jump { from: step.sample, to: step.sample, cost: 0.0 };
            let is_new_run = kept == first || steps[kept - 1].sample + 1 != step.sample;
            let exits = if is_new_run { &[onward] } else { self.jumps.between(step.sample, step.sample) };
            for (jump, &goal) in exits.iter().flat_map(|jump| landmark.goals.iter().map(move |goal| (jump, goal))) {
                let rest = wiggle.advance(jump.to, goal.sample);
                let stretch = (landmark.at - goal.lead - start) / (step.along + rest - start);
                if rest <= 0.0 || rest > (APPROACH + 1.0) * wiggle.period || !(0.55..1.8).contains(&stretch) {
                    continue;
                }
                let misfit = self.misfit(jump.to, landmark.at - goal.lead - rest, rest - 0.5 * wiggle.period);
                let (wear, from) = (self.wear_after(goal.sample), wiggle.samples[jump.to].along);
                let behind = if jump.from == jump.to { -0.1 } else { 0.4 } * wiggle.period;
                let strays = wiggle.has_corner(from - behind, from + rest - 0.1 * wiggle.period);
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
