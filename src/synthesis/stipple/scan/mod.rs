//! The spots in a scan of real stippling (section 3.2).

mod blob;
mod sort;

use super::sample::{Sample, Stipple};
use crate::drawing::ink::Ink;
use crate::drawing::{stroke::Figure, stroke::Stroke};
use crate::geometry::{field::Field, grid::PointIndex, lloyd};
use crate::trace::picture;
use blob::Blob;
use kurbo::{Affine, Point, Vec2};
use sort::Sorted;
use std::sync::Arc;

/// With fewer separate dots than this, a picture is not taken for stippling.
const FEWEST_DOTS: usize = 12;
/// White marks are looked for where the ink covers more than this.
const DARK: f64 = 0.62;

/// `None` if the picture has hardly any separate dots.
pub fn read(darkness: &Field, cover: &Field) -> Option<Sample> {
    let ink = picture::ink(darkness, cover);
    let sorted = Sorted::new(&ink).filter(|sorted| sorted.dots.len() >= FEWEST_DOTS)?;
    let to_page = Affine::translate(darkness.origin.to_vec2()) * Affine::scale(darkness.cell);
    let mut black = traced(&sorted.dots, &ink, darkness.cell);
    // The picture's edge leaves only a part of the dots that it cuts.
    let inner = ink.bounds().inset(-sorted.area.sqrt());
    black.iter_mut().filter(|stipple| !inner.contains(stipple.centre)).for_each(|stipple| stipple.disturbed = true);
    if black.iter().any(|stipple| !stipple.disturbed) {
        black.iter_mut().filter(|stipple| stipple.disturbed).for_each(|stipple| stipple.figure = None);
    }
    black.extend(centres(&sorted, &ink));
    let mut white = white_spots(&ink, sorted.area, darkness.cell);
    black.iter_mut().for_each(|spot| spot.disturbed |= sorted.is_left_out(spot.centre));
    for spot in black.iter_mut().chain(&mut white) {
        (spot.centre, spot.area) = (to_page * spot.centre, spot.area * darkness.cell * darkness.cell);
    }
    let left_out = sorted.left_out().map(|rect| to_page.transform_rect_bbox(rect)).collect();
    Some(Sample { black, white, left_out, is_scan: true })
}

/// From 0 to 1, how much a picture looks like stippling: its separate dots, weighed against its greys.
pub fn likeness(darkness: &Field, cover: &Field) -> f64 {
    let ink = picture::ink(darkness, cover);
    let Some(sorted) = Sorted::new(&ink).filter(|sorted| sorted.dots.len() >= FEWEST_DOTS) else { return 0.0 };
    // Where a photograph has specks they barely pass the threshold, and much of it is grey.
    let is_grey = |cell: &[f32]| cell.iter().all(|value| (0.2..0.8).contains(value));
    let grey = ink.values.windows(4).filter(|cells| is_grey(cells)).count() as f64;
    let dotted: f64 = sorted.dots.iter().map(|blob| blob.area).sum();
    dotted / (dotted + grey)
}

/// Spots in pixels, with figures in px.
fn traced(blobs: &[Blob], ink: &Field, pixel: f64) -> Vec<Stipple> {
    let black = Arc::new(Ink::filled([0; 3]));
    let spot = |(blob, turn): (&Blob, f64)| {
        let stroke = Stroke::new(Affine::rotate(turn).then_scale(pixel) * blob.traced(ink), black.clone());
        Stipple { centre: blob.centre, area: blob.area, figure: Some(Figure::new(vec![stroke])), disturbed: false }
    };
    blobs.iter().zip(combing(blobs)).map(spot).collect()
}

/// The turn that takes each mark from the grain round it to the main grain of the scan.
///
/// Dashes follow the form that they shade. Drawn from all over the scan as they lie, they would cross.
fn combing(blobs: &[Blob]) -> Vec<f64> {
    const NEIGHBOURS: usize = 10;
    /// How well neighbours must agree for there to be a grain. A guess.
    const AGREEMENT: f64 = 0.25;
    let axes: Vec<Vec2> =
        blobs.iter().map(|blob| Vec2::from_angle(2.0 * blob.angle) * (1.0 - 1.0 / blob.elongation())).collect();
    let main = axes.iter().copied().sum::<Vec2>().atan2();
    let index = PointIndex::new(blobs.iter().map(|blob| blob.centre).collect());
    let turn = |blob: &Blob| {
        let grain = index.nearest(blob.centre, NEIGHBOURS).iter().map(|&k| axes[k]).sum::<Vec2>() / NEIGHBOURS as f64;
        if grain.length() > AGREEMENT { (main - grain.atan2()) / 2.0 } else { 0.0 }
    };
    blobs.iter().map(turn).collect()
}

/// Where the dots of merged ink lie, by Lloyd's method with the ink as its only samples.
fn centres(sorted: &Sorted, ink: &Field) -> Vec<Stipple> {
    const ROUNDS: usize = 6;
    let (mut sites, mut areas, mut samples) = (Vec::new(), Vec::new(), Vec::new());
    for cells in &sorted.merged {
        let points: Vec<Point> = cells.iter().map(|&cell| ink.centre(cell as usize)).collect();
        let count = (points.len() as f64 / sorted.area).round() as usize;
        sites.extend((0..count).map(|k| points[(2 * k + 1) * points.len() / (2 * count)]));
        areas.resize(sites.len(), points.len() as f64 / count as f64);
        samples.extend(points.into_iter().step_by((sorted.area / 10.0) as usize + 1));
    }
    let centres = lloyd::relax(sites, &samples, 1.6 * sorted.area.sqrt(), ROUNDS);
    centres
        .into_iter()
        .zip(areas)
        .map(|(centre, area)| Stipple { centre, area, figure: None, disturbed: false })
        .collect()
}

/// Dots of paper in the dark parts. `area` is that of the usual black dot.
fn white_spots(ink: &Field, area: f64, pixel: f64) -> Vec<Stipple> {
    let tone = ink.clone().blurred(2.0 * area.sqrt());
    let paper = Field { values: ink.values.iter().map(|value| 1.0 - value).collect(), ..*ink };
    let mut blobs = blob::blobs(&paper);
    blobs.retain(|blob| (0.2..5.0).contains(&(blob.area / area)) && blob.is_solid() && tone.at(blob.centre) > DARK);
    traced(&blobs, &paper, pixel)
}
