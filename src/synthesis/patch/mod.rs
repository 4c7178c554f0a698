//! Filling with patches of the example, joined so that no seam shows.
//!
//! It follows no one paper; `docs/methods/fill.md` says what it takes from AlMeraj et al. 2013,
//! Ma et al. 2011 and Tu et al. 2020.

mod align;
mod canvas;
mod cobbles;
mod comb;
mod drift;
mod flocks;
mod lattice;
mod lines;
mod loose_ends;
mod motifs;
mod net;
mod quilt;
mod relief;
mod repeat;
mod seam;
mod solids;
mod source;
mod strata;

use super::{Random, area::Area, courses::rows::Rows, stitch, variants::Variants};
use crate::analysis::Example;
use crate::analysis::{element::Element, element::Kind};
use crate::drawing::mark::Mark;
use crate::drawing::stroke::Stroke;
use crate::geometry::stats;
use canvas::Canvas;
use cobbles::Cobbles;
use lattice::Lattice;
use relief::Relief;
use repeat::Repeat;
use source::Source;
use std::cell::OnceCell;
use strata::Strata;

/// With fewer motifs than this, a patch holds too few to say anything about their arrangement.
const FEWEST: usize = 16;

/// How the elements of an example lie.
enum Arrangement {
    Relief(Relief),
    Lines,
    Lattice(Lattice),
    Rows(Rows),
    Loose,
}

/// What the method sees in an example. Each part is measured when it is first needed.
pub struct Reading<'e> {
    example: &'e Example,
    /// The example with each flock as one element, if its motifs flock.
    flocked: OnceCell<Option<Example>>,
    arrangement: OnceCell<Arrangement>,
    stock: OnceCell<Stock>,
}

/// What patches are cut from, and the order that they must keep.
struct Stock {
    source: Source,
    strata: Vec<Strata>,
    repeat: Option<Repeat>,
}

impl<'e> Reading<'e> {
    pub fn new(example: &'e Example) -> Self {
        Self { example, flocked: OnceCell::new(), arrangement: OnceCell::new(), stock: OnceCell::new() }
    }

    fn arrangement(&self) -> &Arrangement {
        self.arrangement.get_or_init(|| match Relief::find(self.example) {
            Some(relief) => Arrangement::Relief(relief),
            None if self.example.has(Kind::Line) => Arrangement::Lines,
            None => (Lattice::find(self.example).map(Arrangement::Lattice))
                .or_else(|| Rows::find(self.gathered()).map(Arrangement::Rows))
                .unwrap_or(Arrangement::Loose),
        })
    }

    fn flocked(&self) -> Option<&Example> {
        self.flocked.get_or_init(|| flocks::gathered(self.example)).as_ref()
    }

    /// The example whose elements are placed whole.
    fn gathered(&self) -> &Example {
        self.flocked().unwrap_or(self.example)
    }

    fn stock(&self) -> &Stock {
        self.stock.get_or_init(|| {
            let example = self.gathered();
            let source = Source::new(example);
            Stock { strata: Strata::find(example, &source), repeat: Repeat::find(example, &source), source }
        })
    }

    /// In an artist's words; `None` if the method has too little to go on.
    pub fn in_words(&self) -> Option<&'static str> {
        Some(match self.arrangement() {
            Arrangement::Relief(_) => "contour lines",
            Arrangement::Lines if self.stock().repeat.is_some() => "lines in a regular pattern",
            Arrangement::Lines => "lines that join up",
            Arrangement::Lattice(_) => "marks in a regular arrangement",
            _ if self.example.elements.len() < FEWEST => return None,
            Arrangement::Rows(_) => "marks in rows",
            Arrangement::Loose if self.flocked().is_some() => "marks that keep together in groups",
            Arrangement::Loose if !self.stock().strata.is_empty() => "marks in layers",
            Arrangement::Loose => "loose marks",
        })
    }

    /// Whether the example has lines that only this method keeps whole: contours, or a tile of a regular net.
    pub fn is_needed(&self) -> bool {
        matches!(self.arrangement(), Arrangement::Relief(_)) || self.is_regular_net()
    }

    fn is_regular_net(&self) -> bool {
        let lines = || self.example.of_kind(Kind::Line);
        let touch = stats::median(lines().map(|line| line.clearance)) <= 0.0;
        // A band touches its own next copy.
        let are_bands =
            lines().all(|line| line.shape.elongation() > 0.7 && line.figure.strokes.iter().any(Stroke::is_filled));
        self.example.frame.seamless
            && self.example.is_mostly_lines()
            && touch
            && !are_bands
            && self.stock().repeat.is_some()
    }

    /// The segments that the example's lines may be split into, to be bent together at seams.
    pub fn bent_segments(&self) -> f64 {
        if !matches!(self.arrangement(), Arrangement::Lines) || self.stock().repeat.is_some() {
            return 0.0;
        }
        let lines = lines::pen_lines(self.example).flat_map(|(_, stroke)| stroke.lines());
        lines.map(|line| line.length()).sum::<f64>() / (stitch::STEP * self.stock().source.grain)
    }

    /// Whether motifs on a lattice or in rows all but cover the paper.
    pub fn is_paving(&self) -> bool {
        let covered: f64 = self.example.of_kind(Kind::Motif).map(|motif| motif.shape.length * motif.shape.width).sum();
        covered > 0.55 * self.example.frame.area()
            && matches!(self.arrangement(), Arrangement::Lattice(_) | Arrangement::Rows(_))
    }

    /// `variation`, from 0 to 1, is how often a motif borrows measurements from its like.
    pub fn fill(&self, area: &Area, variation: f64, random: &mut Random) -> Vec<Mark> {
        let example = self.example;
        let carries_on = area.carries_on(example);
        let mut marks = match self.arrangement() {
            Arrangement::Relief(relief) => return relief.fill(area, carries_on, random),
            Arrangement::Lattice(lattice) => {
                let variants = Variants::new(&example.elements, variation, random);
                snug(lattice.fill(example, area, &variants, random), example, area, variation)
            }
            arrangement => {
                // Resizing a flock would resize its marks, and their spacing.
                let (example, variation) = self.flocked().map_or((example, variation), |flocked| (flocked, 0.0));
                let area = &Area { taken: if carries_on { Some(example) } else { area.taken }, ..*area };
                if let Arrangement::Rows(rows) = arrangement {
                    let variants = Variants::new(rows.elements(), variation, random);
                    rows.fill(example, area, &variants, random).into_marks()
                } else {
                    from_patches(example, self.stock(), area, variation, random)
                }
            }
        };
        marks.sort_by_key(|(layer, _)| *layer);
        marks.into_iter().map(|(_, mark)| mark).collect()
    }
}

/// A mark, with the number of its element.
type Numbered = (usize, Mark);

/// The marks that were placed; or, if they are cobbles and may vary, those and the misfits fitted to each other.
fn snug(
    (mut marks, misfits): (Vec<Numbered>, Vec<Numbered>),
    example: &Example,
    area: &Area,
    variation: f64,
) -> Vec<Numbered> {
    if let Some(cobbles) = Cobbles::find(example).filter(|_| variation > 0.0) {
        cobbles.swell(&mut marks, misfits, area);
    }
    marks
}

fn from_patches(example: &Example, stock: &Stock, area: &Area, variation: f64, random: &mut Random) -> Vec<Numbered> {
    let source = &stock.source;
    let drift = drift::suiting(example, stock, area.taken.is_some(), random);
    let wider = drift.as_ref().map(|drift| area.region.grown(drift.reach()));
    let area = &wider.as_ref().map_or(*area, |wider| Area { taken: area.taken, ..Area::open(wider) });
    let needs_patches = stock.repeat.is_none() || example.has(Kind::Motif);
    let canvas = if needs_patches { quilt::quilt(example, stock, area, random) } else { Canvas::new(source) };
    let strokes = match stock.repeat {
        Some(_) => repeat::lines(example, area),
        None => [lines::draw(example, &canvas, area), solids::draw(example, &canvas, area)].concat(),
    };

    let mut marks = Vec::new();
    if example.has(Kind::Motif) {
        let clearance = stats::median(example.of_kind(Kind::Line).map(|line| line.clearance));
        let stretches = strokes.iter().flat_map(|(_, stroke)| Element::stretches(stroke, 4.0 * source.grain));
        let obstacles: Vec<Element> = stretches.map(|line| Element { clearance, ..line }).collect();
        let variants = Variants::new(&example.elements, variation, random);
        let mut placer = motifs::Placer::new(example, &canvas, area, &variants);
        placer.keep_to(stock.strata.first().map(|strata| strata.direction(source)));
        placer.avoid(&obstacles);
        marks = placer.place(random).into_marks();
        if strokes.is_empty() && stock.strata.is_empty() {
            comb::comb(&mut marks, example, area, source.grain);
            marks = snug((marks, Vec::new()), example, area, variation);
        }
    }
    marks.extend(strokes.into_iter().map(|(layer, stroke)| (layer, Mark::line(stroke))));
    let is_tiled = stock.repeat.is_some() || 8 * canvas.continued > canvas.patches.len();
    let Some(drift) = drift.filter(|_| is_tiled) else { return marks };
    marks.into_iter().map(|(layer, mark)| (layer, drift::bent(mark, &drift, source.extent().max_side()))).collect()
}
