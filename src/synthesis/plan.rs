//! Choosing how to draw: every way that could apply draws a small probe, and the critic says which is best.

use super::critic::Verdict;
use crate::drawing::mark::Mark;
use crate::order::SortOn;
use kurbo::Rect;
use rayon::{iter::Either, prelude::*};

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
/// Nor is one that would have to score under this share of the best verdict so far, since ways share many faults;
/// but no more than the second is taken to be shared, or a very poor probe would stand for all.
const SHARED: f64 = 0.5;
const MOST_SHARED: f64 = 0.8;
/// Ways whose handicaps lie in one such step are tried together. Larger steps keep more cores busy, on more probes.
const ROUND: f64 = 0.28;

/// The probes that some candidates make, best first. They are drawn side by side, in rounds, until no other could win.
///
/// Each candidate comes with its least handicap. `prepare` gives its whole handicap, and then `probe` draws it; both give
/// `None` if it does not apply.
pub fn ranked<C: Send, P: Send, W: Send>(
    candidates: Vec<(f64, C)>,
    prepare: impl Fn((f64, C)) -> Option<(f64, P)> + Sync + Send,
    probe: impl Fn((f64, P)) -> Option<Probe<W>> + Sync + Send,
) -> Vec<Probe<W>> {
    let mut waiting: Vec<(f64, Stage<C, P>)> =
        candidates.into_iter().map(|(handicap, candidate)| (handicap, Stage::Listed(candidate))).collect();
    let mut probes = Vec::<Probe<W>>::new();
    let round_of = |handicap: f64| (handicap / ROUND).floor();
    loop {
        let most =
            probes.first().map(|best| best.score() - (SHARED * best.verdict.score()).clamp(BY_CHANCE, MOST_SHARED));
        let could_win = |handicap: f64| most.is_none_or(|most| handicap < most);
        waiting.retain(|entry| could_win(entry.0));
        let Some(round) = waiting.iter().map(|entry| round_of(entry.0)).reduce(f64::min) else { return probes };
        let advance = |(handicap, stage): (f64, Stage<C, P>)| {
            let (handicap, ready) = match stage {
                Stage::Listed(candidate) => prepare((handicap, candidate))?,
                Stage::Prepared(ready) => (handicap, ready),
            };
            Some(match could_win(handicap) && round_of(handicap) <= round {
                true => Either::Left(probe((handicap, ready))?),
                false => Either::Right((handicap, Stage::Prepared(ready))),
            })
        };
        let due: Vec<_> = waiting.extract_if(.., |entry| round_of(entry.0) <= round).collect();
        for advanced in due.into_par_iter().with_max_len(1).filter_map(advance).collect::<Vec<_>>() {
            advanced.either(|probe| probes.push(probe), |later| waiting.push(later));
        }
        probes.sort_on(Probe::score);
    }
}

/// How far a candidate has got.
enum Stage<C, P> {
    Listed(C),
    Prepared(P),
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
        // A favourite that draws badly is still beaten.
        assert_eq!(ranked(vec![(-4.0, (0.0, 6.0)), (0.3, (0.0, 0.5))], prepare, probe)[0].way, 0.3);
    }
}
