//! An ornament drawn along a line.

use super::corner_piece::CornerPieces;
use super::course::{Course, Load};
use super::motifs::{Motif, Pin};
use super::stacking::{self, Layered};
use super::{learn::Ornament, order::Strip, warp::Warp, weld};
use crate::drawing::{mark::Mark, stroke::Stroke};
use crate::geometry::{scale_of, stats, trail::Trail};
use crate::order::SortOn;
use crate::synthesis::Random;
use crate::synthesis::row::corners;
use crate::synthesis::row::settings::{Settings, Shape, Side};
use kurbo::{Affine, BezPath, Vec2};
use rayon::prelude::*;
use std::sync::Arc;

/// A motif that needs to bend by less than this share stays rigid, and can be a clone.
const LEAST_GIVE: f64 = 0.05;

/// An ornament with its settings.
pub struct Border {
    ornament: Arc<Ornament>,
    corners: CornerPieces,
    settings: Settings,
}

impl Border {
    pub fn new(ornament: Arc<Ornament>, settings: Settings) -> Self {
        Self { corners: CornerPieces::new(&ornament.pieces, settings.corner_marks), ornament, settings }
    }

    pub fn estimate(&self, trail: &Trail) -> (f64, f64) {
        self.ornament.estimate(trail, &self.settings)
    }

    /// The marks for one line, bottom first. The line is in the direction of travel, and marks stand on its left.
    pub fn draw(&self, trail: &Trail, upright: Affine, random: &mut Random) -> Vec<Mark> {
        let pieces = &self.ornament.pieces;
        let Some(course) = self.course(trail) else { return Vec::new() };
        let strip = Strip::new(pieces, &course, self.settings.variation, random);
        let mut warp = Warp::new(&course, &strip, pieces.height);
        let slots =
            || strip.slots.iter().map(|&(piece, x)| (&pieces.all[piece], Vec2::new(x - pieces.all[piece].start, 0.0)));
        if self.settings.shape != Shape::Bent {
            warp.stiffen(slots().flat_map(|(piece, shift)| piece.blobs.iter().map(move |&blob| blob + shift)));
        }
        let rise = stacking::rise(pieces);
        let (mut motifs, mut fragments) = (Vec::new(), Vec::new());
        for (slot, (piece, shift)) in slots().enumerate() {
            motifs.extend(piece.motifs.iter().map(|motif| Layered {
                mark: self.mark(motif, shift, &warp, upright),
                depth: motif.depth + rise * shift.x,
                x: motif.centre().x + shift.x,
            }));
            fragments.extend(piece.fragments.iter().map(|fragment| (fragment, shift, slot)));
        }
        let placed = fragments.into_par_iter().with_min_len(16).map(|(fragment, shift, slot)| weld::Placed {
            path: warp.path(&(Affine::translate(shift) * &fragment.path)),
            ports: fragment.ports,
            strand: fragment.strand,
            slot,
        });
        let fragments: Vec<weld::Placed> = placed.collect();
        if course.closed {
            stacking::tuck_in(&mut motifs, strip.length, self.ornament.pitch().max(pieces.height), rise);
        }
        motifs.sort_on(|motif| motif.depth);
        let usual = stats::median(pieces.all.iter().flat_map(|piece| &piece.motifs).map(|motif| motif.depth));
        let paths = weld::welded(&fragments, strip.slots.len(), pieces.ports, pieces.strands.len());
        let pen = Affine::scale(stats::median(course.stations.iter().map(|station| station.size)));
        let strands = pieces.strands.iter().zip(paths).filter(|(_, path)| !path.is_empty());
        let mut below: Vec<Mark> = Vec::new();
        let mut above = Vec::new();
        for (strand, path) in strands {
            let mark = Mark::line(in_flat_paint(&strand.stroke).transformed(pen).with_path(path));
            if strand.depth < usual { &mut below } else { &mut above }.push(mark);
        }
        below.into_iter().chain(motifs.into_iter().map(|motif| motif.mark)).chain(above).collect()
    }

    fn course(&self, trail: &Trail) -> Option<Course<'_>> {
        let (pieces, settings) = (&self.ornament.pieces, &self.settings);
        let (half_height, length) = (pieces.height / 2.0, trail.line.length());
        let stretch = settings.crowding(self.ornament.pitch()).recip();
        let [head, unit, tail] = [0, 1, pieces.tail()].map(|piece| pieces.all[piece].length);
        let mut trail = trail.clone();
        // A line too short for the border's own two ends gets them smaller, not squashed.
        let fits = length / (stretch * (head + tail).max(unit) * 0.8);
        if fits < 1.0 {
            trail.sizes = [0.0, 0.25, 0.5, 0.75, 1.0].map(|share| (share, fits * trail.size(share, 0.0))).to_vec();
        }
        let lift = match settings.side {
            _ if self.ornament.has_base => self.ornament.band.drop,
            Side::Center => 0.0,
            Side::Left | Side::Right => -half_height,
        };
        if lift != 0.0 || settings.offset != 0.0 {
            let distance = |along: f64| lift * trail.size(along / length, settings.taper) - settings.offset;
            trail.line = corners::beside(&trail.line, distance, half_height)?;
        }

        Course::new(&trail, &Load { half_height, stretch, taper: settings.taper, corners: &self.corners })
    }

    /// A motif whose piece is moved by `shift` on the strip. `upright` turns it back to the way that it was drawn.
    fn mark(&self, motif: &Motif, shift: Vec2, warp: &Warp, upright: Affine) -> Mark {
        let pins: Vec<Pin> = motif.pins.iter().map(|pin| Pin { point: pin.point + shift, ..*pin }).collect();
        // Motifs with no line to follow are moved apart or together by the settings, and never stretched by them.
        let asked =
            if self.ornament.has_strands() { 1.0 } else { self.settings.crowding(self.ornament.pitch()).recip() };
        let is_free = !motif.is_attached && !motif.is_linked() && self.settings.shape != Shape::Bent;
        let centre = motif.centre() + shift;
        let mut fit = warp.fit(centre, &pins, |stretch| if is_free { stretch.max(asked) } else { asked });
        let place = fit.rigid * Affine::translate(shift);
        let reshaped = |reshape: &dyn Fn(&BezPath) -> BezPath| {
            let own = |stroke: &Stroke| {
                stroke.transformed(place).with_path(reshape(&(Affine::translate(shift) * &stroke.path)))
            };
            Mark::drawn(motif.figure.strokes.iter().map(own).collect())
        };
        if self.settings.upright {
            let drawn = self.ornament.band.axis.tangent(motif.centre().x, self.ornament.pitch()).atan2();
            let turn = upright * Affine::rotate(drawn) * Affine::scale(scale_of(place));
            let place =
                Affine::translate((fit.rigid * centre).to_vec2()) * turn * Affine::translate(-motif.centre().to_vec2());
            return Mark::new(motif.figure.clone(), place);
        }
        if fit.is_on_mitre && motif.is_attached && motif.is_upright_bar() && self.settings.shape != Shape::Rigid {
            return reshaped(&|path| warp.along_diagonal(path, &fit, self.ornament.pieces.rails()));
        }
        fit.give = match self.settings.shape {
            Shape::Bent if !fit.is_on_mitre => 1.0,
            Shape::Auto => fit.give,
            _ => 0.0,
        };
        if fit.give < LEAST_GIVE {
            return Mark::new(motif.figure.clone(), place);
        }
        reshaped(&|path| warp.yielding(path, &fit))
    }
}

/// The stroke with each gradient or pattern as its mean colour, and no filter.
fn in_flat_paint(stroke: &Stroke) -> Stroke {
    stroke.with_ink(|ink| {
        ink.filter = None;
        ink.fill.iter_mut().chain(ink.pen.iter_mut().map(|pen| &mut pen.paint)).for_each(|paint| paint.server = None);
    })
}
