//! An example made ready to draw every tone, which Ink Picture and Fill's crossed shading share.

use crate::analysis::{Analysis, Sketch};
use crate::document::object::Object;
use crate::drawing::stroke::Stroke;
use crate::error::{Result, refuse};
use crate::geometry::region::Region;
use crate::order::SortOn;
use crate::synthesis::domain::{Domain, Placed, Steering};
use crate::synthesis::fill::{Crowding, Pattern, Plan};
use crate::synthesis::ink::{self, Hand, Layer};
use crate::synthesis::{Random, synthesizer::Settings};
use kurbo::{Affine, Rect, Vec2};

/// The side of a swatch, in the sides of the example's frame and within limits in pens. Larger repeats less, and takes longer.
const SWATCH: f64 = 2.0;
const SWATCH_PENS: (f64, f64) = (220.0, 420.0);
/// A tiny example has shown all that it can in a swatch of this many frames.
const MOST_FRAMES: f64 = 10.0;

/// The strokes without their white paint, which would rub out the ink under it. An example that is all white keeps it.
pub fn without_white(mut sketch: Sketch) -> Sketch {
    let dark = |stroke: &Stroke| {
        stroke.with_ink(|ink| {
            (ink.fill, ink.pen) =
                (ink.fill.take().filter(ink::is_dark), ink.pen.take().filter(|pen| ink::is_dark(&pen.paint)))
        })
    };
    if sketch.strokes.iter().any(|stroke| stroke.ink.paints().any(ink::is_dark)) {
        let has_white = |stroke: &Stroke| !stroke.ink.paints().all(ink::is_dark);
        sketch.strokes.iter_mut().filter(|stroke| has_white(stroke)).for_each(|stroke| *stroke = dark(stroke));
        sketch.strokes.retain(|stroke| stroke.ink.is_visible());
    }
    sketch
}

/// The pattern of each patch of a sketch, with the way from its own space to the page.
pub fn patterns(sketch: &Sketch) -> Vec<(Pattern, Affine)> {
    let pattern = |patch: Sketch| {
        let analysis = Analysis::new(&patch, None);
        // The strokes are laid afresh along the picture's flow, so they are wanted whole.
        let plan = Plan::among(&analysis, |way| (!way.cuts_strokes).then_some(0.0));
        Some((Pattern::new(plan, Settings::default(), Crowding::AS_DRAWN)?, analysis.to_page))
    };
    ink::patches(sketch).into_iter().filter_map(pattern).collect()
}

/// A hand for each of those, at a scale and lightest first, and the way that the first one's strokes run.
///
/// With `one_pen`, they draw only plain lines `pen` wide.
pub fn learn(
    patterns: &[(Pattern, Affine)],
    scale: f64,
    (pen, one_pen): (f64, bool),
    random: &mut Random,
) -> Result<(Vec<Hand>, Vec2)> {
    let (mut hands, mut heading) = (Vec::new(), None);
    for &(ref pattern, to_page) in patterns {
        let placed = Placed { pattern, to_page };
        let heading = *heading.get_or_insert_with(|| placed.heading());
        hands.extend(of_pattern(&placed, (scale, heading), (pen, one_pen), random));
    }
    if hands.is_empty() {
        refuse!("The example has too little ink to draw tones with. Draw a patch of a few strokes, close together.");
    }
    hands.sort_on(Hand::tone);
    Ok((hands, Vec2::from_angle(heading.unwrap_or(0.0))))
}

/// The hand of a seamless tile of what Fill Region would draw at a scale, turned so that `heading` is level.
pub fn of_pattern(
    placed: &Placed,
    (scale, heading): (f64, f64),
    (pen, one_pen): (f64, bool),
    random: &mut Random,
) -> Option<Hand> {
    let example = placed.pattern.example();
    let frame = scale * example.frame.area().sqrt();
    let side = (SWATCH * frame)
        .clamp(SWATCH_PENS.0 * pen, SWATCH_PENS.1 * pen)
        .min(MOST_FRAMES * frame)
        .max(3.0 * scale * example.grain());
    let swatch = Region::of_rect(Rect::new(0.0, 0.0, side, side));
    let domain = Domain { wraps: true, course: Steering::Turned(-heading), scale, ..Domain::open(&swatch) };
    Hand::new(&placed.cover(&domain, random).0, swatch.bounds(), (pen, one_pen), random)
}

/// An object's images and paths in one stack.
pub fn layers(target: &Object) -> Vec<Layer> {
    let mut layers: Vec<Layer> = target.paths.iter().cloned().map(Layer::Path).collect();
    for picture in target.pictures.iter().rev() {
        let region = Region::of_rect(picture.viewport).transformed(picture.space);
        layers.insert(picture.level.min(target.paths.len()), Layer::Photo(region));
    }
    layers
}
