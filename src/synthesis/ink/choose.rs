//! Which stretches of an offered stroke are drawn: those where ink is still owed, as in Salisbury et al. 1997,
//! "Orientable Textures for Image-Based Pen-and-Ink Illustration", but without cutting it to crumbs.

use super::dress::{Bar, Offer, Sample};
use super::paper::Paper;
use super::strand::Node;
use super::swatch::Form;
use crate::geometry::{region::Region, rotation::unit};
use std::ops::Range;

/// What ending a stroke early costs, in nodes of wholly wanted ink. More gives longer strokes and a less exact tone.
const CUT: f64 = 0.7;
/// The same for a long line, whose every end shows.
const CUT_LINE: f64 = 1.5;
/// A node is wholly wanted when this much tone is owed: a constant, and a share of the tone.
const OWED: (f64, f64) = (0.015, 0.2);
/// The most that a node can be unwanted, and what one is that runs into a neighbouring lane's stroke.
const UNWANTED: f64 = -3.0;
const CROWDED: f64 = -1.5;
/// Strokes of neighbouring lanes keep this share of their spacing apart, but no more than this many pens.
const APART: (f64, f64) = (0.5, 6.0);
/// One that the artist drew closer keeps only this share of the room that it had, down to this share of the usual.
const AS_DRAWN: (f64, f64) = (0.7, 0.5);

/// How much a node is wanted, from [`UNWANTED`] to 1.
fn gain(sample: &Sample, laid: impl FnOnce() -> f64) -> f64 {
    let [low, high] = sample.between;
    let whole = OWED.0 + OWED.1 * sample.tone.min(1.0 - sample.tone).max(0.0);
    if sample.tone > high + whole {
        return 1.0;
    }
    ((sample.tone - laid().clamp(low, high)) / whole).clamp(UNWANTED, 1.0)
}

/// The stretches to draw. `closeness` is the share of the paper that the offer's direction covers.
pub fn stretches(offer: &Offer, paper: &Paper, pen: f64, closeness: f64) -> Vec<Range<usize>> {
    let samples = &offer.samples;
    let level = paper.level(samples[0].between[0], offer.piece.length);
    let apart = pen * (APART.0 / closeness).min(APART.1);
    let apart = (AS_DRAWN.0 * offer.piece.room).clamp(AS_DRAWN.1 * apart, apart);
    // Lanes draw together slowly, so what is found at one node holds for the next.
    let mut crowded = (usize::MAX, false);
    let mut weigh = |k: usize| {
        let at = samples[k].node.at;
        let gain = gain(&samples[k], || paper.tone(level, at));
        if gain <= CROWDED || matches!(offer.piece.form, Form::Figure(_)) {
            return gain;
        }
        if crowded.0 != k / 2 {
            let way = samples[(k + 1).min(samples.len() - 1)].node.at - samples[k.saturating_sub(1)].node.at;
            crowded = (k / 2, paper.is_crowded(at, unit(way).turn_90() * apart, offer.author));
        }
        if crowded.1 { CROWDED } else { gain }
    };
    let gains: Vec<Result<f64, Bar>> =
        (0..samples.len()).map(|k| samples[k].bar.map_or_else(|| Ok(weigh(k)), Err)).collect();
    if matches!(offer.piece.form, Form::Long { .. }) {
        best_runs(&gains, CUT_LINE, CUT_LINE / 2.0)
    } else {
        best_runs(&gains, CUT, 0.0)
    }
}

/// The runs of nodes with the most gain, less `cut` for each new end and `tip` for each old one (Viterbi's algorithm).
fn best_runs(gains: &[Result<f64, Bar>], cut: f64, tip: f64) -> Vec<Range<usize>> {
    // The cost of an end between nodes `k - 1` and `k`.
    let end = |k: usize| match (k.checked_sub(1).map(|before| gains[before]), gains.get(k)) {
        (None, _) | (_, None) => tip,
        (Some(Err(Bar::Outside | Bar::Gap)), _) | (_, Some(Err(Bar::Outside | Bar::Gap))) => cut / 4.0,
        _ => cut,
    };
    let (mut up, mut down) = (0.0, f64::NEG_INFINITY);
    // For each step, whether the best way to be up, and to be down, came from the other.
    let mut switched = Vec::with_capacity(gains.len() + 1);
    for k in 0..=gains.len() {
        let (lifted, lowered) = (down - end(k), up - end(k));
        switched.push([lifted > up, lowered > down]);
        let gain = gains.get(k).and_then(|gain| gain.ok()).unwrap_or(f64::NEG_INFINITY);
        (up, down) = (up.max(lifted), down.max(lowered) + gain);
    }
    let (mut runs, mut stop) = (Vec::new(), None);
    for (k, [lifted, lowered]) in switched.into_iter().enumerate().rev() {
        match stop {
            None if lifted => stop = Some(k),
            Some(end) if lowered => {
                runs.push(k..end);
                stop = None;
            }
            _ => {}
        }
    }
    runs.reverse();
    runs
}

/// The nodes of a stretch, carried on to the region's border where that is what ends it.
pub fn nodes(samples: &[Sample], run: Range<usize>, region: &Region) -> Vec<Node> {
    const HALVINGS: usize = 6;
    let mut nodes: Vec<Node> = samples[run.clone()].iter().map(|sample| sample.node).collect();
    for (next, end) in [(run.start.checked_sub(1), 0), (Some(run.end), nodes.len() - 1)] {
        let Some(outside) = next.and_then(|k| samples.get(k)).filter(|sample| sample.bar == Some(Bar::Outside)) else {
            continue;
        };
        let (mut inner, mut outer) = (nodes[end].at, outside.node.at);
        let back = unit(inner - outer) * nodes[end].radius;
        for _ in 0..HALVINGS {
            let middle = inner.midpoint(outer);
            *(if region.contains(middle) { &mut inner } else { &mut outer }) = middle;
        }
        nodes[end].at = inner + back;
    }
    nodes
}

#[cfg(test)]
mod tests {
    use super::*;

    fn runs(gains: &[f64]) -> Vec<Range<usize>> {
        best_runs(&gains.iter().map(|&gain| Ok(gain)).collect::<Vec<_>>(), CUT, 0.0)
    }

    #[test]
    fn a_stroke_runs_through_a_slight_doubt_but_not_a_highlight() {
        assert_eq!(runs(&[1.0, 1.0, -0.5, 1.0, 1.0]), vec![0..5]);
        assert_eq!(runs(&[1.0, 1.0, -3.0, 1.0, 1.0]), [0..2, 3..5]);
    }

    #[test]
    fn a_speck_of_want_gets_no_crumb_but_a_faint_want_gets_the_whole_stroke() {
        assert_eq!(runs(&[-1.0, -1.0, 1.0, -1.0, -1.0]), []);
        assert_eq!(runs(&[0.01; 5]), vec![0..5]);
    }

    #[test]
    fn a_bar_is_never_crossed() {
        assert_eq!(best_runs(&[Ok(1.0), Ok(1.0), Err(Bar::Gap), Ok(1.0), Ok(1.0)], CUT, 0.0), [0..2, 3..5]);
    }
}
