//! What is learnt from an example: for each of its tones, the marks and how they lie (sections 3.1 to 3.3).

use super::dot::{Dot, diameter_of};
use super::sample::{Sample, Stipple};
use super::survey::Survey;
use super::texture::Texture;
use super::tone_map::{self, Patch};
use crate::drawing::ink::Paint;
use crate::drawing::{ink::Colour, ink::colour_distance};
use crate::geometry::stats;
use crate::order::SortOn;
use kurbo::Rect;
use rayon::prelude::*;

/// The most marks kept for a level, and the fewest that it needs if it is not to borrow its neighbour's.
const MOST_DOTS: usize = 96;
const FEWEST_DOTS: usize = 8;
/// White stipples that an example needs for them to be imitated.
const FEWEST_WHITE: usize = 30;
/// The load at which a hand is most itself. It is assumed for an example too small to measure.
const MIDDLE_LOAD: f64 = 0.2;
/// A scanned mark over this many times the median area is a blot, or belongs to another texture. A guess.
const SCAN_BLOT: f64 = 2.4;

/// The share of marks that are taken to have come too near by accident. In a scan, broken dots and dust add to it.
const CLOSEST: f64 = 0.1;
const CLOSEST_IN_SCAN: f64 = 0.3;

/// One tone of the example.
#[derive(Debug, Clone)]
pub struct ExampleTone {
    /// The marks' area over the paper's. It is the tone until they overlap.
    pub load: f64,
    pub dots: Vec<Dot>,
    /// A factor on the size of the dots.
    pub size: f64,
    pub texture: Texture,
    /// How near its marks come to each other, in diameters, if it has enough to tell.
    pub clearance: Option<f64>,
    /// Where the example shows it.
    pub blocks: Vec<Rect>,
}

impl ExampleTone {
    /// How wide its marks look. Large and long ones catch the eye, so they count for more.
    fn diameter(&self) -> f64 {
        let width = |dot: &Dot| (diameter_of(dot.area).powi(3) * dot.figure.bounds.size().max_side()).powf(0.25);
        self.size.powi(3) * stats::mean(self.dots.iter().map(|dot| dot.area * width(dot))) / self.area()
    }

    /// The mean area of its marks.
    pub fn area(&self) -> f64 {
        self.size * self.size * stats::mean(self.dots.iter().map(|dot| dot.area))
    }
}

#[derive(Debug, Clone)]
pub struct StippleStyle {
    /// Lightest first. Neither list is empty.
    pub(super) black: Vec<ExampleTone>,
    pub(super) white: Vec<ExampleTone>,
    /// Of the usual black mark.
    pub diameter: f64,
}

impl StippleStyle {
    /// `None` if no mark of the sample covers any paper.
    pub fn learn(sample: &Sample) -> Option<Self> {
        let black = levels(&sample.black, sample.is_scan)?;
        let middle = stats::cheapest(&black, |level| (level.load / MIDDLE_LOAD).ln().abs())?;
        let area = middle.area();
        // Stipplers leave white stipples in the dark as they put black ones on the light (section 6).
        let mut own = (sample.white.len() >= FEWEST_WHITE).then(|| levels(&sample.white, sample.is_scan)).flatten();
        // In a scan they lie in narrow strips of shadow, which show their shapes but not how they would fill an area.
        for level in own.iter_mut().flatten().filter(|_| sample.is_scan) {
            (level.texture, level.clearance) = (middle.texture.clone(), middle.clearance);
        }
        let mut white = own.unwrap_or_else(|| vec![ExampleTone { blocks: Vec::new(), ..middle.clone() }]);
        for level in &mut white {
            level.dots = level.dots.iter().map(Dot::whitened).collect();
            // Much smaller ones would be specks, and larger ones coarser than the gaps between black marks.
            level.size = (level.area().clamp(0.5 * area, 0.65 * area) / level.area()).sqrt();
        }
        Some(Self { diameter: middle.diameter(), black, white })
    }

    /// The hand with a plotter's pen, whose dots are all round and [`Self::diameter`] wide. Lines stay as they are.
    pub fn with_pen(mut self) -> Self {
        for dot in self.black.iter_mut().flat_map(|tone| &mut tone.dots) {
            *dot = dot.tapped(self.diameter);
        }
        self
    }

    /// The colour that the marks make where they run together, if they are all of one opaque ink.
    pub fn solid_colour(&self) -> Option<Colour> {
        let dots = || self.black.iter().flat_map(|level| &level.dots);
        let mut inks = dots().flat_map(|dot| &dot.figure.strokes).map(|stroke| &stroke.ink).peekable();
        let colour = inks.peek().map(|ink| ink.colour()).filter(|&colour| !super::dot::is_white(colour))?;
        let is_solid = inks.all(|ink| {
            let is_alike = |paint: &Paint| {
                paint.opacity * ink.opacity * ink.group_opacity > 0.95 && colour_distance(paint.colour, colour) < 0.1
            };
            !ink.is_anchored() && ink.paints().all(is_alike)
        });
        is_solid.then_some(colour)
    }
}

fn levels(stipples: &[Stipple], is_scan: bool) -> Option<Vec<ExampleTone>> {
    let usual = stats::median(stipples.iter().filter(|stipple| stipple.figure.is_some()).map(|stipple| stipple.area));
    let is_wanted = |&k: &usize| !is_scan || stipples[k].area <= SCAN_BLOT * usual;
    let survey = Survey::new(stipples, is_scan);
    let mut patches = tone_map::levels(&survey);
    if patches.len() < 2 {
        patches = vec![Patch { stipples: (0..stipples.len()).collect(), ..patches.pop().unwrap_or_default() }];
    }
    let mut levels: Vec<ExampleTone> = Vec::new();
    for patch in patches {
        let dots = match (dots(stipples, patch.stipples.iter().copied().filter(is_wanted)), levels.last()) {
            (own, _) if own.len() >= FEWEST_DOTS => own,
            (_, Some(lighter)) => lighter.dots.clone(),
            _ => Some(dots(stipples, (0..stipples.len()).filter(is_wanted))).filter(|all| !all.is_empty())?,
        };
        let load = if patch.measured.is_empty() { MIDDLE_LOAD } else { patch.load(&survey) };
        let clearance = survey.clearance(&patch.measured, if is_scan { CLOSEST_IN_SCAN } else { CLOSEST });
        let mut texture = survey.texture(&patch.measured);
        if is_scan {
            let floor = (clearance.unwrap_or(0.0) * diameter_of(load)).min(texture.offsets.mean);
            texture = texture.unshaded().kept_apart(floor);
        }
        levels.push(ExampleTone { load, dots, size: 1.0, texture, clearance, blocks: patch.blocks });
    }
    Some(levels)
}

/// Marks of these stipples, taken evenly through their range of sizes.
fn dots(stipples: &[Stipple], members: impl Iterator<Item = usize>) -> Vec<Dot> {
    let mut whole: Vec<_> = members.filter_map(|k| Some((stipples[k].area, stipples[k].figure.as_ref()?))).collect();
    whole.sort_on(|entry| entry.0);
    let count = whole.len().min(MOST_DOTS);
    (0..count).into_par_iter().filter_map(|k| Dot::new(whole[(2 * k + 1) * whole.len() / (2 * count)].1)).collect()
}
