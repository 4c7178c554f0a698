//! What comes before each stroke of the example, and how much of that foretells the stroke.

use crate::geometry::stats;

/// The widest window that is tried.
const WIDEST: usize = 12;
/// Contexts this near, squared, are alike in any example. A guess.
const SAME: f64 = 0.12;
/// How much further than the nearest other context, squared, a plausible one may be. A guess.
const SLACK: f64 = 2.0;
/// A window that foretells less than this share of the strokes' variance has found no rhythm. A guess.
const LEAST_RHYTHM: f64 = 0.4;

/// A wider window finds more by luck, so each stroke of it costs this much strength. A guess.
const LUCK: f64 = 0.025;

/// The example as a chain without a start: even its first stroke has one before it.
pub struct Transitions {
    /// Squared, between every two strokes.
    pub distances: Vec<Vec<f64>>,
    /// The stroke that the first one follows.
    pub lead_in: usize,
}

/// How the example is sampled.
#[derive(Debug, Clone, Copy)]
pub struct Rhythm {
    /// How many strokes back are compared: the paper's N less one.
    pub window: usize,
    /// The squared distance within which a context is plausible: the paper's c, as a distance.
    pub tolerance: f64,
    /// The share of the strokes' variance that their contexts foretell, from 0 to 1.
    pub strength: f64,
}

impl Rhythm {
    pub fn is_found(&self) -> bool {
        self.strength >= LEAST_RHYTHM
    }
}

/// A later stroke at which the row starts over, if there is one.
///
/// The first stroke has no gap before it, so `from_first` gives its distances to the others with gaps left out.
pub fn refrain(distances: &[Vec<f64>], from_first: &[f64]) -> Option<usize> {
    let (count, chance) = (distances.len(), stats::mean(distances.iter().flatten().copied()));
    // A match of few strokes may be luck, so each match counts as if one more pair were as unlike as any.
    let mismatch = |start: usize| {
        let compared = (count - start).min(WIDEST);
        (from_first[start] + (1..compared).map(|k| distances[k][start + k]).sum::<f64>() + 0.8 * chance)
            / (compared + 1) as f64
    };
    // In a row that only grows, every stroke is like the next, and none is a new start.
    let dips = (2..count).filter(|&start| mismatch(start) < mismatch(start - 1));
    stats::cheapest(dips, |&start| mismatch(start)).filter(|&start| mismatch(start) < 0.47 * chance)
}

impl Transitions {
    pub fn len(&self) -> usize {
        self.distances.len()
    }

    /// The strokes before one, nearest first, without end.
    pub fn before(&self, stroke: usize) -> impl Iterator<Item = usize> + '_ {
        std::iter::successors(Some(stroke), |k| Some(k.checked_sub(1).unwrap_or(self.lead_in))).skip(1)
    }

    /// The mean squared distance between what precedes a stroke and some others, given nearest first.
    pub fn mismatch(&self, stroke: usize, others: impl Iterator<Item = usize>) -> f64 {
        stats::mean(others.zip(self.before(stroke)).map(|(a, b)| self.distances[a][b]))
    }

    /// The window that foretells the strokes best, or the narrowest if none finds a rhythm.
    pub fn best_rhythm(&self) -> Rhythm {
        let all = (1..=(self.len() / 2).clamp(1, WIDEST)).map(|window| self.rhythm(window));
        stats::cheapest(all.filter(Rhythm::is_found), |rhythm| -rhythm.strength).unwrap_or_else(|| self.rhythm(1))
    }

    /// Tries a window by foretelling each stroke from the others whose contexts are nearest to its own.
    pub fn rhythm(&self, window: usize) -> Rhythm {
        let count = self.len();
        let trial = |k: usize| {
            let others = (0..count).filter(|&j| j != k);
            let mismatches: Vec<(usize, f64)> =
                others.map(|j| (j, self.mismatch(j, self.before(k).take(window)))).collect();
            let nearest = stats::quantile(mismatches.iter().map(|found| found.1), 0.0);
            let plausible = mismatches.iter().filter(|found| found.1 <= SLACK * nearest + SAME);
            (nearest, stats::mean(plausible.map(|found| self.distances[k][found.0])))
        };
        let (nearest, errors): (Vec<f64>, Vec<f64>) = (0..count).step_by(count.div_ceil(64)).map(trial).unzip();
        let chance = self.distances.iter().flatten().sum::<f64>() / (count * (count - 1)).max(1) as f64;
        let strength =
            if chance > SAME { (1.0 - stats::mean(errors) / chance - LUCK * window as f64).max(0.0) } else { 0.0 };
        // Where there is no order to keep, nearly any stroke may come next.
        let freedom = if strength < LEAST_RHYTHM { chance } else { 0.0 };
        Rhythm { window, tolerance: (SLACK * stats::median(nearest) + SAME).max(freedom), strength }
    }

    /// Whether most of the example can be reached from its last stroke by plausible steps.
    pub fn leads_back(&self, rhythm: Rhythm) -> bool {
        let mut reached = vec![false; self.len()];
        let mut waiting = vec![self.len() - 1];
        while let Some(k) = waiting.pop() {
            let context = || std::iter::once(k).chain(self.before(k)).take(rhythm.window);
            let mismatches: Vec<f64> = (0..self.len()).map(|j| self.mismatch(j, context())).collect();
            let limit = rhythm.tolerance.max(stats::quantile(mismatches.iter().copied(), 0.0));
            waiting.extend(
                (0..self.len()).filter(|&j| mismatches[j] <= limit && !std::mem::replace(&mut reached[j], true)),
            );
        }
        3 * reached.iter().filter(|&&reached| reached).count() >= 2 * self.len()
    }
}
