//! The tones beyond the example's own: its pattern drawn again between its strokes, and then across them.

use super::paper::Paper;
use super::swatch::Swatch;
use crate::geometry::{field::Field, region::Region, stats};
use crate::synthesis::Random;
use kurbo::{Point, Vec2};
use rand::RngExt;
use rayon::prelude::*;

/// The crossing directions, in radians from the flow. Square crossings look like cloth, and hide the form.
pub const DIRECTIONS: [f64; 4] = [0.0, 0.65, -0.65, 1.35];
/// Each direction is drawn closer until it covers the first share of the paper; when all do, until the second.
const CLOSE: f64 = 0.35;
const CLOSEST: f64 = 0.56;
/// Shifts of each sort that are tried for a pass, and points at which each is judged.
const SHIFTS: usize = 16;
const PROBES: usize = 600;
/// Earlier passes that a new one is kept clear of.
const REMEMBERED: usize = 4;
/// The most passes in one direction, which only an example of a few specks comes to.
const MOST: usize = 250;

/// One more copy of the swatch.
#[derive(Debug, Clone, Copy)]
pub struct Pass {
    /// Which of [`DIRECTIONS`].
    pub direction: usize,
    pub shift: Vec2,
    /// The tone before it and after.
    pub tones: [f64; 2],
    /// The share of the paper that its direction covers with it.
    pub closeness: f64,
}

/// Every pass from paper to nearly solid, in order. The first is the swatch itself.
pub fn passes(swatch: &Swatch, pen: f64, random: &mut Random) -> Vec<Pass> {
    let copies = interleaved(swatch, pen, random);
    let (mut passes, mut drawn) = (Vec::new(), [0; DIRECTIONS.len()]);
    let cover = |count: usize| count.checked_sub(1).map_or(0.0, |last| copies[last].1);
    // Directions overlap as if by chance.
    let tone = |drawn: [usize; DIRECTIONS.len()]| 1.0 - drawn.iter().map(|&count| 1.0 - cover(count)).product::<f64>();
    for (closest, direction) in
        [CLOSE, CLOSEST].into_iter().flat_map(|closest| (0..DIRECTIONS.len()).map(move |k| (closest, k)))
    {
        while let Some(&(shift, closeness)) = copies.get(drawn[direction]).filter(|_| cover(drawn[direction]) < closest)
        {
            let before = tone(drawn);
            drawn[direction] += 1;
            passes.push(Pass { direction, shift, tones: [before, tone(drawn)], closeness });
        }
    }
    passes
}

/// For lines over one even tone: how many of the passes to draw whole, and the factor on their spacing that then gives
/// the tone. Leaving lines out, or adding some between, would make stripes.
pub fn evenly(passes: &[Pass], tone: f64) -> (usize, f64) {
    const HALVINGS: usize = 20;
    let spread_for = |count: usize| {
        let closeness = |direction: usize| {
            passes[..count].iter().rfind(|pass| pass.direction == direction).map_or(0.0, |pass| pass.closeness)
        };
        let covers = [0, 1, 2, 3].map(closeness);
        let (mut near, mut far) = (covers[0], 1000.0_f64);
        for _ in 0..HALVINGS {
            let spread = (near * far).sqrt();
            let drawn = 1.0 - covers.iter().map(|cover| 1.0 - cover / spread).product::<f64>();
            *(if drawn > tone { &mut near } else { &mut far }) = spread;
        }
        (count, near)
    };
    // Only single lines, and lines that have been doubled once, are evenly spaced.
    let is_even = |&count: &usize| {
        let copies = |direction: usize| passes[..count].iter().filter(|pass| pass.direction == direction).count();
        (0..DIRECTIONS.len()).all(|direction| copies(direction) <= 2)
    };
    stats::cheapest((1..=passes.len()).filter(is_even).map(spread_for), |found| found.1.ln().abs()).unwrap_or((1, 1.0))
}

/// Shifts that lay the swatch between its own strokes, each with the share of the paper covered so far.
fn interleaved(swatch: &Swatch, pen: f64, random: &mut Random) -> Vec<(Vec2, f64)> {
    let (tile, apart) = (swatch.tile, pen / swatch.tone);
    let mut ink = Field::flat(tile.inflate(2.0 * pen, 2.0 * pen), 0.75 * pen, 0.0);
    let points = swatch.pieces.iter().flat_map(|piece| &piece.strands).flat_map(|strand| strand.nodes.windows(2));
    let points: Vec<Point> = points.flat_map(|pair| [pair[0].at, pair[0].at.midpoint(pair[1].at)]).collect();
    points.iter().for_each(|&point| ink.add(swatch.wrapped(point), 1.0));
    let ink = ink.blurred(0.2 * apart);
    let probes: Vec<Point> = points.iter().copied().step_by(points.len() / PROBES + 1).collect();

    let mut paper = Paper::new(&Region::of_rect(tile), pen);
    let mut copies: Vec<(Vec2, f64)> = Vec::new();
    while copies.len() < MOST && copies.last().is_none_or(|last| last.1 < CLOSEST) {
        let beside = (1..=SHIFTS).map(|k| Vec2::new(0.0, apart * k as f64 / SHIFTS as f64));
        let anywhere: Vec<Vec2> = (0..SHIFTS)
            .map(|_| Vec2::new(tile.width() * random.random::<f64>(), tile.height() * random.random::<f64>()))
            .collect();
        let overlap = |shift: &Vec2| {
            let on = |earlier: Vec2| probes.iter().map(|&p| ink.at(swatch.wrapped(p + *shift - earlier))).sum::<f64>();
            copies.iter().rev().take(REMEMBERED).map(|copy| on(copy.0)).sum()
        };
        let tried = beside.filter(|_| copies.len() <= REMEMBERED).chain(anywhere);
        let tried: Vec<Vec2> = tried.filter(|_| !copies.is_empty()).collect();
        let overlaps: Vec<f64> = tried.par_iter().map(overlap).collect();
        let shift = stats::cheapest(0..tried.len(), |&k| overlaps[k]).map_or(Vec2::ZERO, |k| tried[k]);
        (0..swatch.pieces.len()).for_each(|piece| swatch.lay(piece, shift, &mut paper));
        copies.push((shift, paper.inked / tile.area()));
    }
    copies
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::synthesis::{ink::swatch::tests::ruled, random};

    #[test]
    fn an_even_tone_spaces_the_lines_rather_than_thinning_them() {
        let passes = passes(&ruled(), 0.5, &mut random(1, 1));
        let found = [0.08, 0.125, 0.3]
            .map(|tone| evenly(&passes, tone))
            .map(|(count, spread)| (count, (spread * 10.0).round()));
        assert_eq!(found, [(1, 16.0), (1, 10.0), (2, 8.0)]);
    }

    #[test]
    fn lines_are_doubled_midway_before_they_are_crossed_and_end_nearly_solid() {
        let passes = passes(&ruled(), 0.5, &mut random(1, 1));
        assert!((passes[1].shift.y.rem_euclid(4.0) - 2.0).abs() < 0.3 && passes[1].direction == 0);
        assert!(passes.iter().find(|pass| pass.direction > 0).unwrap().tones[0] >= CLOSE);
        assert!(passes.windows(2).all(|pair| pair[0].tones[1] == pair[1].tones[0]));
        assert!(passes[passes.len() - 1].tones[1] > 0.95);
    }
}
