//! The tone map and the marks found, for Show Analysis.

use super::dot::diameter_of;
use super::hand::StippleStyle;
use super::sample::{Sample, Stipple};
use crate::geometry::bounds_of;
use crate::synthesis::overlay::{BLUE, GREEN, ORANGE, Overlay, PINK};
use kurbo::{Circle, Rect, Shape};

pub fn overlay(sample: &Sample, hand: &StippleStyle) -> Overlay {
    // Lines must be thin beside a dot, however large the example is.
    let extent = bounds_of(sample.black.iter().map(|spot| spot.centre)).size().max_side();
    let side = extent.clamp(30.0 * hand.diameter, 60.0 * hand.diameter);
    let mut overlay = Overlay::new(Rect::new(0.0, 0.0, side, side));
    let outlines = |blocks: &[Rect]| blocks.iter().map(|block| block.to_path(0.1)).collect::<Vec<_>>();
    for (k, level) in hand.black.iter().enumerate() {
        let strength = 0.12 + 0.45 * k as f64 / hand.black.len() as f64;
        overlay.tints(&format!("Tone {}", k + 1), BLUE, strength, outlines(&level.blocks));
    }
    hand.white.iter().for_each(|level| overlay.tints("Dark tone", GREEN, 0.3, outlines(&level.blocks)));
    overlay.tints("Left out", ORANGE, 0.2, outlines(&sample.left_out));

    let ring = |spot: &Stipple, share: f64| Circle::new(spot.centre, share * diameter_of(spot.area)).to_path(1.0);
    let (whole, merged): (Vec<&Stipple>, Vec<&Stipple>) = sample.black.iter().partition(|spot| spot.figure.is_some());
    overlay.lines("Marks", PINK, whole.iter().map(|spot| ring(spot, 0.7)));
    overlay.tints("Centres in merged ink", ORANGE, 1.0, merged.iter().map(|spot| ring(spot, 0.2)));
    overlay.lines("White marks", GREEN, sample.white.iter().map(|spot| ring(spot, 0.7)));

    let found = format!("{} marks, {} merged, {} white.", whole.len(), merged.len(), sample.white.len());
    let shown = hand.black.iter().filter(|level| !level.blocks.is_empty());
    let tones: Vec<String> = shown.map(|level| format!("{:.0}%", 100.0 * level.load.min(1.0))).collect();
    overlay.words.push(found);
    overlay.words.push(match tones.is_empty() {
        true => "Too few to measure: even spacing is assumed.".into(),
        false => format!("Ink in each tone: {}.", tones.join(", ")),
    });
    overlay
}
