//! How far a probe is from its example, in the ways that give a drawing away.
//!
//! Every figure is taken of both, and a fault is their difference beyond what a true sample would show, in units of
//! what is just noticed. `docs/methods/fill.md` lists them.

pub mod picture;
pub mod similarity;
pub mod spectrum;
mod symmetry;
pub mod topology;

use crate::analysis::{Example, Sketch, element::Kind};
use crate::drawing::{ink::Colour, ink::colour_distance, mark::Mark};
use crate::geometry::stats;
use kurbo::{Affine, Rect, Size, Vec2};
use picture::{Patchiness, Picture, moved_share};
use rayon::prelude::*;
use similarity::{Pieces, SAMPLES, summary};
use spectrum::Spectrum;
use topology::Topology;

/// Cells to the grain, and the bounds on cells along the example's longer side. Finer sees more, and is slower.
const CELLS_PER_GRAIN: f64 = 3.5;
const SIDE_CELLS: (f64, f64) = (36.0, 72.0);
/// Cells along the side of a probe, at most. The rest of the spectrum's side is for shifts.
const PROBE_CELLS: f64 = 150.0;

/// One way in which a probe may be wrong. The tolerances were set by eye, on real swatches and tiles.
#[derive(Debug, Clone, Copy)]
struct Scale {
    /// As Show Analysis prints it.
    name: &'static str,
    /// The difference that chance gives, and the further difference that is just noticed.
    free: f64,
    noticed: f64,
}

/// These take the logarithm of the probe's figure over the example's.
const INK: Scale = Scale { name: "ink", free: 0.04, noticed: 0.2 };
const GAPS: Scale = Scale { name: "bare places", free: 0.15, noticed: 0.3 };
const BLOTCHES: Scale = Scale { name: "blotches", free: 0.1, noticed: 0.35 };
const CROSSINGS: Scale = Scale { name: "crossings", free: 0.25, noticed: 0.8 };
const ENDS: Scale = Scale { name: "loose ends", free: 0.15, noticed: 0.5 };
const COMPANY: Scale = Scale { name: "grouping of colours", free: 0.2, noticed: 0.4 };
const LAYERS: Scale = Scale { name: "layers of colour", free: 0.1, noticed: 0.2 };
const STRANGE: Scale = Scale { name: "new shapes", free: 0.05, noticed: 0.35 };
const MISSING: Scale = Scale { name: "lost shapes", free: 0.15, noticed: 0.5 };
const ECHOES: Scale = Scale { name: "near repeats", free: 0.3, noticed: 0.7 };
/// These take a share.
const JUNCTIONS: Scale = Scale { name: "junctions", free: 0.15, noticed: 0.25 };
const SLANTS: Scale = Scale { name: "directions", free: 0.03, noticed: 0.11 };
const COLOURS: Scale = Scale { name: "colours", free: 0.05, noticed: 0.15 };
const STRIPES: Scale = Scale { name: "stripes", free: 0.05, noticed: 0.2 };
const REPEATS: Scale = Scale { name: "repeats", free: 0.0, noticed: 0.3 };
const DISORDER: Scale = Scale { name: "lost order", free: 0.15, noticed: 0.4 };

/// The match with a shifted copy that is never seen as a repeat.
const UNSEEN_MATCH: f64 = 0.42;
/// An example of so few square grains shows no order, since any two marks make a lattice, and one of so many does in full.
const FEWEST: (f64, f64) = (3.0, 9.0);
/// What a match counts for if its shift is not the example's own.
const DRIFTED: f64 = 0.85;
/// The shortest shift that is a repeat and not just the grain, as a share of the example's side.
const SHORTEST_REPEAT: f64 = 0.27;
/// Added to both figures before their ratio is taken, so that next to none is as good as none: crossings and loose
/// ends to a grain of line, unevenness, a gap in cells, and the difference between pieces in grey levels.
const FEW_CROSSINGS: f64 = 0.04;
const FEW_ENDS: f64 = 0.018;
const EVEN: f64 = 0.05;
const NARROW: f64 = 1.0;
const ALIKE: f64 = 3.0;
const MIXED: f64 = 0.02;
/// Colours lie in layers if whole rows differ by this share of what places do. Chance gives about half.
const LAYERED: f64 = 0.85;
/// Nor do they unless a blur leaves this share of their differences. A mesh of two inks has only one at its rim.
const GROUPED: f64 = 0.3;
/// So few motifs lie in layers of colour by chance, and so many do not.
const FEWEST_IN_LAYERS: (f64, f64) = (8.0, 20.0);
/// Pieces that differ by this share of what unrelated ones do may be the same, a part of a cell further on.
const ALIASING: f64 = 0.35;
/// What too little of a figure counts for, beside as much too much; and too little unevenness, if the example thins out
/// towards a ragged rim.
const TOO_LITTLE: f64 = 0.5;
const RAGGED: f64 = 0.28;
/// The faults that anyone would see, and the score in them from which a probe is plainly unlike its example.
const GLARING: [Scale; 7] = [INK, GAPS, BLOTCHES, SLANTS, COLOURS, STRIPES, ENDS];
const POOR: f64 = 2.5;

/// What is wrong with a probe.
#[derive(Debug, Clone, Default)]
pub struct Verdict {
    /// Each fault's name and size, where 1 is just noticed. The worst comes first.
    pub faults: Vec<(&'static str, f64)>,
}

impl Verdict {
    /// Zero for a probe that cannot be told from its example.
    pub fn score(&self) -> f64 {
        self.faults.iter().map(|fault| fault.1 * fault.1).sum::<f64>().sqrt()
    }

    /// The worst fault, if it would be noticed and the probe is plainly unlike its example. The `handicap` stands for
    /// the faults that the probe is too small to show.
    pub fn glaring(&self, handicap: f64) -> Option<&'static str> {
        let is_glaring = |fault: &(&str, f64)| GLARING.iter().any(|scale| scale.name == fault.0);
        let glaring = Self { faults: self.faults.iter().copied().filter(is_glaring).collect() };
        let &(name, size) = glaring.faults.first()?;
        (size > 1.0 && glaring.score() + handicap > POOR).then_some(name)
    }

    /// Keeps the faults in order.
    fn add(&mut self, name: &'static str, size: f64) {
        let size = if size.is_nan() { f64::INFINITY } else { size };
        let place = self.faults.partition_point(|fault| fault.1 >= size);
        self.faults.splice(place..place, (size > 0.0).then_some((name, size)));
    }

    fn note(&mut self, scale: Scale, difference: f64) {
        self.add(scale.name, (difference - scale.free) / scale.noticed);
    }
}

/// The logarithm of a ratio, with `floor` added to both sides.
fn excess(probe: f64, example: f64, floor: f64) -> f64 {
    ((probe + floor) / (example + floor)).ln()
}

/// The same for a figure of which too much shows more than too little.
fn mostly_excess(probe: f64, example: f64, floor: f64) -> f64 {
    let excess = excess(probe, example, floor);
    excess.max(-TOO_LITTLE * excess)
}

/// From 0 at the first of two values to 1 at the second.
fn ramp(value: f64, (from, to): (f64, f64)) -> f64 {
    ((value - from) / (to - from)).clamp(0.0, 1.0)
}

/// How well an example matches itself.
struct Order {
    correlation: f64,
    /// Where its continuation should match as well: a tile's two periods, or else the example's best shift twice.
    shifts: [Vec2; 2],
    /// From 0 to 1, how far that shows the example to be regular.
    regularity: f64,
}

impl Order {
    /// `evidence` is how far the example holds enough for its correlation to mean anything, from 0 to 1.
    fn new(correlation: f64, shifts: [Vec2; 2], evidence: f64) -> Self {
        let regularity = ((correlation - UNSEEN_MATCH) / REPEATS.noticed).clamp(0.0, 1.0) * evidence;
        Self { correlation, shifts, regularity }
    }
}

/// The figures of one example, to hold probes against.
pub struct Critic {
    paper: Colour,
    cell: f64,
    grain: f64,
    /// The frame's longer side, in cells.
    side: f64,
    /// Whether stripes are no fault: the example is a tile, or is itself one stripe.
    may_stripe: bool,
    is_tile: bool,
    is_ragged: bool,
    tone: f64,
    faint: f64,
    gap: f64,
    /// The blur under which evenness is judged, and the example's unevenness under it.
    blur: f64,
    unevenness: f64,
    patchiness: Patchiness,
    /// How much the hue of its ink changes from cell to cell.
    hues: f64,
    /// From 0 to 1, how far it holds enough to show layers.
    shows_layers: f64,
    slants: [f64; 12],
    palette: [f64; 27],
    order: Order,
    stride: usize,
    pieces: Pieces,
    /// How far its pieces are from the likest of the others, as a true sample's would be from it.
    variety: f64,
    /// The same for the quarter of them that have the likest.
    likest: f64,
}

impl Critic {
    /// `example` is any reading of the sketch.
    pub fn new(sketch: &Sketch, example: &Example) -> Self {
        let (frame, grain) = (&example.frame, example.grain());
        let size = frame.bounds.size();
        let cell = (grain / CELLS_PER_GRAIN).clamp(size.max_side() / SIDE_CELLS.1, size.max_side() / SIDE_CELLS.0);
        // A tile's copies then fall on the cells as it does.
        let cell = if frame.seamless { size.max_side() / (size.max_side() / cell / 2.0).round() / 2.0 } else { cell };
        // Lines closer than the cells are a tone.
        let grain = grain.max(cell);
        let is_pale = sketch.strokes.iter().all(|stroke| colour_distance(stroke.ink.colour(), [255; 3]) < 0.1);
        let paper =
            sketch.backdrop.as_ref().map_or([if is_pale { 0 } else { 255 }; 3], |backdrop| backdrop.ink.colour());
        let window = if frame.stated { frame.bounds } else { frame.bounds.union(sketch.bounds()) };
        let strokes = sketch.strokes.iter().map(|stroke| (stroke, Affine::IDENTITY));
        let picture = Picture::new(strokes, paper, (window, cell), |p| frame.region.contains(p));
        // An estimated frame has the right area for all the ink, some of which sticks out of it.
        let all = picture.ink.values.iter().map(|&ink| f64::from(ink)).sum::<f64>() * cell * cell / frame.area();
        let tone = if frame.stated { picture.tone() } else { all };
        let spacing = if example.has(Kind::Motif) { example.spacing().min(3.0 * grain) } else { grain };
        let blur = (0.6 * spacing.max(grain)).max(0.07 * size.max_side()).min(0.2 * size.min_side());
        let span = (2.4 * spacing.max(1.3 * grain)).min(0.45 * size.min_side());
        let stride = ((span / cell / SAMPLES as f64).round() as usize).max(1);
        let (side, faint) = (size.max_side() / cell, 0.3 * picture.full());
        let shapes = || {
            let pieces = Pieces::new(&picture, stride, tone);
            (pieces.found_again(f64::INFINITY), pieces)
        };
        let evidence = ramp(frame.area() / (grain * grain), FEWEST);
        let motifs = example.elements.len() as f64;
        let order = || {
            if frame.seamless {
                let periods = [Vec2::new(size.width / cell, 0.0), Vec2::new(0.0, size.height / cell)];
                return Order::new(symmetry::of_tile(&sketch.strokes, paper, frame.bounds), periods, 1.0);
            }
            let (correlation, shift) = Spectrum::new(&picture).best_match(SHORTEST_REPEAT * side, side);
            Order::new(correlation, [shift; 2], evidence)
        };
        let (order, (again, pieces)) = rayon::join(order, shapes);
        Self {
            gap: picture.gap(faint),
            unevenness: picture.unevenness(blur),
            patchiness: picture.patchiness(blur),
            hues: picture.patchiness(0.5 * cell).places,
            shows_layers: if example.has(Kind::Line) { 1.0 } else { ramp(motifs, FEWEST_IN_LAYERS) },
            slants: picture.slants(),
            palette: picture.palette(),
            order,
            is_tile: frame.seamless,
            variety: summary(&again).max(ALIASING * pieces.contrast()),
            likest: stats::quantile(again, 0.25),
            may_stripe: frame.seamless,
            is_ragged: !frame.stated,
            paper,
            cell,
            grain,
            side,
            tone,
            faint,
            blur,
            stride,
            pieces,
        }
    }

    /// The same for an example that is a row.
    pub fn of_a_row(self) -> Self {
        Self { may_stripe: true, ..self }
    }

    /// The largest probe that can be judged.
    pub fn largest_probe(&self) -> Size {
        Size::new(PROBE_CELLS, PROBE_CELLS) * self.cell
    }

    /// What crosses and ends in one reading of the example. Traced ink has no ends until its strokes are found.
    pub fn topology(&self, reading: &Example) -> Topology {
        Topology::of_example(reading, self.grain)
    }

    /// Judges the marks in a window, which were drawn from a reading with this topology.
    pub fn judge(&self, marks: &[Mark], window: Rect, own: Topology) -> Verdict {
        let seen: Vec<Mark> = marks.iter().filter(|mark| mark.bounds().overlaps(window)).cloned().collect();
        let (mut verdict, topology) =
            rayon::join(|| self.at_a_glance(&seen, window), || Topology::within(&seen, window, self.grain));
        verdict.note(CROSSINGS, mostly_excess(topology.crossings, own.crossings, FEW_CROSSINGS));
        // Where most ends meet a line, those that miss are slips, and fewer of them are no loss. Nor is the loss of two,
        // since the pen had to start and stop somewhere.
        let fewer_ends = excess((own.loose_ends - 2.0 * own.one).max(0.0), topology.loose_ends, FEW_ENDS);
        // A small example may also lack a slip by chance.
        let more_ends = excess(topology.loose_ends, own.loose_ends + own.one * own.joined(), FEW_ENDS);
        verdict.note(ENDS, more_ends.max(fewer_ends * (1.0 - own.joined())));
        verdict.note(JUNCTIONS, own.joined() - topology.joined());
        verdict
    }

    /// The faults that show in a small picture of some marks.
    fn at_a_glance(&self, marks: &[Mark], window: Rect) -> Verdict {
        let strokes = marks.iter().flat_map(|mark| mark.figure.strokes.iter().map(|stroke| (stroke, mark.place)));
        let picture = Picture::new(strokes, self.paper, (window, self.cell), |_| true);
        let looks = [Self::tone_and_colour, Self::order, Self::shapes];
        let found: Vec<Verdict> = looks.par_iter().map(|look| look(self, &picture)).collect();
        let mut verdict = Verdict::default();
        found.into_iter().flat_map(|own| own.faults).for_each(|(name, size)| verdict.add(name, size));
        verdict
    }

    fn tone_and_colour(&self, picture: &Picture) -> Verdict {
        let mut verdict = Verdict::default();
        verdict.note(INK, excess(picture.tone(), self.tone, 1e-9).abs());
        verdict.note(GAPS, mostly_excess(picture.gap(self.faint), self.gap, NARROW));
        let blotchier = excess(picture.unevenness(self.blur), self.unevenness, EVEN);
        verdict.note(BLOTCHES, blotchier.max(-blotchier * if self.is_ragged { RAGGED } else { TOO_LITTLE }));
        verdict.note(SLANTS, moved_share(&picture.slants(), &self.slants));
        verdict.note(COLOURS, moved_share(&picture.palette(), &self.palette));

        let (seen, own) = (picture.patchiness(self.blur), self.patchiness);
        // What the example's rim adds may be meant or may be chance, so a probe may have any part of it.
        let (least, most) = (own.inner.min(own.places), own.inner.max(own.places));
        verdict.note(COMPANY, excess(seen.inner, most, MIXED).max(excess(least, seen.inner, MIXED)));
        if own.layers > LAYERED * own.places && own.places > GROUPED * self.hues {
            verdict.note(LAYERS, self.shows_layers * excess(own.layers, seen.layers, MIXED));
        }
        verdict
    }

    fn order(&self, picture: &Picture) -> Verdict {
        let (spectrum, mut verdict) = (Spectrum::new(picture), Verdict::default());
        let repeat = spectrum.best_match(SHORTEST_REPEAT * self.side, spectrum::SIDE as f64 - PROBE_CELLS).0;
        // What repeats within the example may repeat as well in the result, and must go on doing so.
        let Order { correlation, shifts, regularity } = self.order;
        let in_step = spectrum.match_near(shifts[0]).min(spectrum.match_near(shifts[1]));
        let kept = if self.is_tile { in_step } else { in_step.max(DRIFTED * repeat) };
        verdict.note(REPEATS, (repeat - UNSEEN_MATCH) * (1.0 - regularity));
        verdict.note(DISORDER, regularity * (correlation - kept));
        if !self.may_stripe {
            verdict.note(STRIPES, spectrum.stripes(0.55 * self.side, 1.5 * self.side));
        }
        verdict
    }

    fn shapes(&self, picture: &Picture) -> Verdict {
        let (pieces, mut verdict) = (Pieces::new(picture, self.stride, self.tone), Verdict::default());
        if self.pieces.are_enough() && pieces.are_enough() {
            verdict.note(STRANGE, excess(summary(&pieces.found_in(&self.pieces)), self.variety, ALIKE));
            verdict.note(MISSING, excess(summary(&self.pieces.found_in(&pieces)), self.variety, ALIKE));
            let likest = stats::quantile(pieces.found_again(0.9 * self.side), 0.25);
            verdict.note(ECHOES, excess(self.likest, likest, ALIKE) * (1.0 - self.order.regularity));
        }
        verdict
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::drawing::{ink::Ink, stroke::Stroke};
    use crate::testing::{example, lattice, line, sketch};
    use kurbo::Point;

    /// Dashes that are red where `is_red` of their row, and otherwise blue.
    fn dashes(count: u32, is_red: impl Fn(u32) -> bool) -> Vec<Stroke> {
        lattice(count, count, 10.0, |Point { x, y }| {
            let colour = if is_red((y / 10.0) as u32) { [220, 20, 20] } else { [20, 60, 220] };
            Stroke::new(line(&format!("M{x},{y}h6")).path, Ink::line(colour, 2.0))
        })
    }

    fn grouping(own: &[Stroke], probe: &[Stroke], top: f64) -> f64 {
        let marks: Vec<Mark> = probe.iter().cloned().map(Mark::line).collect();
        let window = Rect::from_origin_size((20.0, top), (200.0, 200.0));
        let verdict = Critic::new(&sketch(own), &example(own)).at_a_glance(&marks, window);
        verdict.faults.iter().find(|fault| fault.0 == COMPANY.name).map_or(0.0, |fault| fault.1)
    }

    #[test]
    fn colours_that_take_turns_are_told_from_colours_in_bands_wherever_the_window_falls() {
        let turns = |count: u32| dashes(count, |row| row % 2 == 0);
        let bands = |count: u32| dashes(count, |row| row / 4 % 2 == 0);
        for top in [20.0, 24.0, 28.0, 32.0] {
            for count in [14, 15] {
                let same = [grouping(&turns(count), &turns(26), top), grouping(&bands(count), &bands(26), top)];
                let other = [grouping(&turns(count), &bands(26), top), grouping(&bands(count), &turns(26), top)];
                assert!(same.iter().all(|&fault| fault < 0.3), "{top}, {count}: {same:?}");
                assert!(other.iter().all(|&fault| fault > 1.5), "{top}, {count}: {other:?}");
            }
        }
    }
}
