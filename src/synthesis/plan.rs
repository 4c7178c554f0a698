//! Choosing how to draw: every way that could apply draws a small probe, and the critic says which is best.

use super::critic::Verdict;
use crate::drawing::mark::Mark;
use crate::order::SortOn;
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
pub const BY_CHANCE: f64 = 0.25;
/// Nor is one that would have to score under this share of the best verdict so far, since ways share many faults.
const SHARED: f64 = 0.5;
/// Ways whose handicaps lie in one such step are tried together. Larger steps keep more cores busy, on more probes.
const ROUND: f64 = 0.28;

/// The probes that some candidates make, best first. They are drawn side by side, in rounds, until no other could win.
///
/// Each candidate comes with its least handicap. `prepare` gives its whole handicap, and then `probe` draws it; both give
/// `None` if it does not apply.
pub fn ranked<C: Send, P: Send, W: Send>(
    mut candidates: Vec<(f64, C)>,
    prepare: impl Fn((f64, C)) -> Option<(f64, P)> + Sync + Send,
    probe: impl Fn((f64, P)) -> Option<Probe<W>> + Sync + Send,
) -> Vec<Probe<W>> {
    let (mut prepared, mut probes) = (Vec::<(f64, P)>::new(), Vec::<Probe<W>>::new());
    let round_of = |handicap: f64| (handicap / ROUND).floor();
    loop {
        let most = probes.first().map(|best| best.score() - BY_CHANCE.max(SHARED * best.verdict.score()));
        let could_win = |handicap: f64| most.is_none_or(|most| handicap < most);
        candidates.retain(|candidate| could_win(candidate.0));
        let handicaps = candidates.iter().map(|waiting| waiting.0).chain(prepared.iter().map(|ready| ready.0));
        let Some(round) = handicaps.map(round_of).reduce(f64::min) else { return probes };
        let due: Vec<_> = candidates.extract_if(.., |candidate| round_of(candidate.0) <= round).collect();
        prepared.par_extend(due.into_par_iter().with_max_len(1).filter_map(&prepare));
        prepared.retain(|ready| could_win(ready.0));
        let due: Vec<_> = prepared.extract_if(.., |ready| round_of(ready.0) <= round).collect();
        probes.par_extend(due.into_par_iter().with_max_len(1).filter_map(&probe));
        probes.sort_on(Probe::score);
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_best_comes_first_and_what_could_not_win_is_not_tried() {
        let prepare = |(handicap, (harm, fault)): (f64, (f64, f64))| Some((handicap + harm, fault));
        let probe = |(handicap, fault): (f64, f64)| {
            let verdict = Verdict { faults: vec![("ink", fault)] };
            Some(Probe { way: handicap, marks: Vec::new(), window: Rect::ZERO, verdict, handicap })
        };
        let candidates = vec![(0.0, (0.0, 2.0)), (1.0, (0.0, 0.0)), (0.25, (0.25, 0.2)), (0.0, (1.0, 0.0))];
        assert_eq!(ranked(candidates, prepare, probe).iter().map(|probe| probe.way).collect::<Vec<_>>(), [0.5, 0.0]);
    }
}
