//! Choosing how to draw: every way that could apply draws a small probe, and the critic says which is best.

use super::critic::Verdict;
use crate::drawing::mark::Mark;
use kurbo::Rect;
use rayon::prelude::*;

/// A small piece that one way of drawing made, and what is wrong with it.
pub struct Probe<W> {
    pub way: W,
    pub marks: Vec<Mark>,
    /// The part of the marks that was judged.
    pub window: Rect,
    pub verdict: Verdict,
    /// Added to the score, for faults of this way that a probe is too small to show.
    pub handicap: f64,
}

impl<W> Probe<W> {
    /// The lowest wins.
    pub fn score(&self) -> f64 {
        self.verdict.score() + self.handicap
    }
}

/// What even a good probe scores by chance. A way whose handicap leaves it less than this to spare is not tried.
const BY_CHANCE: f64 = 0.25;
/// Ways whose handicaps lie in one such step are tried together. Larger steps keep more cores busy, on more probes.
const ROUND: f64 = 0.33;

/// The probes that some candidates make, best first. Each comes with its least handicap, and gives `None` if it does not
/// apply. They are drawn side by side, in rounds, until no other could win.
pub fn ranked<C: Send, W: Send>(
    mut candidates: Vec<(f64, C)>,
    probe: impl Fn(C) -> Option<Probe<W>> + Sync + Send,
) -> Vec<Probe<W>> {
    let mut probes: Vec<Probe<W>> = Vec::new();
    while let Some(round) = candidates.iter().map(|candidate| (candidate.0 / ROUND).floor()).reduce(f64::min) {
        let due: Vec<C> =
            candidates.extract_if(.., |candidate| (candidate.0 / ROUND).floor() == round).map(|due| due.1).collect();
        probes.par_extend(due.into_par_iter().with_max_len(1).filter_map(&probe));
        probes.sort_by(|a, b| a.score().total_cmp(&b.score()));
        candidates.retain(|candidate| probes.first().is_none_or(|best| candidate.0 + BY_CHANCE < best.score()));
    }
    probes
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_best_comes_first_and_what_could_not_win_is_not_tried() {
        let probe = |(handicap, fault): (f64, f64)| {
            let verdict = Verdict { faults: vec![("ink", fault)] };
            Some(Probe { way: handicap, marks: Vec::new(), window: Rect::ZERO, verdict, handicap })
        };
        let candidates = [(0.0, 2.0), (1.0, 0.0), (0.5, 0.2)].map(|candidate| (candidate.0, candidate));
        assert_eq!(ranked(candidates.to_vec(), probe).iter().map(|probe| probe.way).collect::<Vec<_>>(), [0.5, 0.0]);
    }
}
