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

/// The probes that some candidates make, best first. They are drawn side by side; one that does not apply gives `None`.
pub fn ranked<C: Send, W: Send>(candidates: Vec<C>, probe: impl Fn(C) -> Option<Probe<W>> + Sync + Send) -> Vec<Probe<W>> {
    let mut probes: Vec<Probe<W>> = candidates.into_par_iter().with_max_len(1).filter_map(probe).collect();
    probes.sort_by(|a, b| a.score().total_cmp(&b.score()));
    probes
}
