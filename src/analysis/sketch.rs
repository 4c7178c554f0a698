//! An example as it was drawn: its strokes, and the frame and backdrop that came with them.

use super::{groups::group_bounds, tile};
use crate::drawing::stroke::Stroke;
use crate::geometry::{grid::Grid, region::Region, stats, union_of};
use kurbo::{Affine, Point, Rect};

// Shares of a page's longer side, set on seamless tiles and cropped swatches. Larger values take more pages for frames.
/// How far ink must pass a side to count as cut off by it.
const OVERSHOOT: f64 = 0.01;
/// The paper that a frame may have along a side, and in its usual corner.
const WIDEST_MARGIN: f64 = 0.06;
const BARE_CORNER: f64 = 0.13;

/// An example as it was drawn, before anything is understood of it.
#[derive(Debug, Clone, Default)]
pub struct Sketch {
    /// Visible strokes, bottom first, with compound paths in pieces.
    pub strokes: Vec<Stroke>,
    /// The frame, if the artist gave one.
    pub frame: Option<Region>,
    /// A painted rectangle behind everything.
    pub backdrop: Option<Stroke>,
}

impl Sketch {
    /// Sorts paths into strokes and a frame. `page` is an example file's, which is the frame if the ink fills it.
    pub fn new(paths: &[Stroke], clip: Option<Region>, page: Option<Rect>) -> Self {
        let mut strokes: Vec<Stroke> = paths.iter().flat_map(Stroke::pieces).map(Stroke::without_empty_fill).collect();
        let (rectangle, backdrop) = take_rectangle(&mut strokes).unzip();
        strokes.retain(|stroke| stroke.ink.is_visible() && stroke.bounds().area() > 0.0);
        let page = page.filter(|&page| runs_to_its_sides(&strokes, page)).map(Region::of_rect);
        let frame = clip.or(rectangle).or(page).filter(|frame| frame.area() > 0.0);
        if let Some(frame) = &frame {
            strokes = in_view(strokes, frame.bounds());
        }
        Self { strokes, frame, backdrop: backdrop.flatten() }
    }

    /// Round the ink.
    pub fn bounds(&self) -> Rect {
        union_of(self.strokes.iter().map(Stroke::bounds))
    }

    /// The sketch grown about its own centre, pens included.
    pub fn scaled(self, factor: f64) -> Self {
        if factor == 1.0 { self } else { self.transformed(Affine::scale_about(factor, self.bounds().center())) }
    }

    pub fn transformed(&self, transform: Affine) -> Self {
        Self {
            strokes: self.strokes.iter().map(|stroke| stroke.transformed(transform)).collect(),
            frame: self.frame.as_ref().map(|frame| frame.transformed(transform)),
            backdrop: self.backdrop.as_ref().map(|stroke| stroke.transformed(transform)),
        }
    }
}

/// Whether a page is a window on a pattern or one tile of it, rather than paper round a patch.
fn runs_to_its_sides(strokes: &[Stroke], page: Rect) -> bool {
    let rects: Vec<Rect> = strokes.iter().map(Stroke::bounds).collect();
    let (ink, side) = (union_of(rects.iter().copied()), page.size().max_side());
    let margins = [ink.x0 - page.x0, ink.y0 - page.y0, page.x1 - ink.x1, page.y1 - ink.y1];
    if margins.iter().filter(|&&margin| margin < -OVERSHOOT * side).count() > 1 {
        return true;
    }
    // A page that was fitted to a round or slanted patch touches it on every side, but has bare corners.
    let spacing = (page.area() / strokes.len() as f64).sqrt();
    let corners = [(page.x0, page.y0), (page.x1, page.y0), (page.x0, page.y1), (page.x1, page.y1)].map(Point::from);
    let nodes = || strokes.iter().flat_map(|stroke| stroke.path.iter()).filter_map(|element| element.end_point());
    let bare = corners.map(|corner| nodes().map(|node| node.distance(corner)).fold(side, f64::min));
    let reaches = margins.iter().all(|&margin| margin < (0.5 * spacing).min(WIDEST_MARGIN * side));
    (reaches || margins.iter().filter(|&&margin| margin <= 0.0).count() > 1)
        && (stats::mean(bare) < spacing.min(BARE_CORNER * side) || tile::ink_meets(strokes, page))
}

/// The strokes that reach into a frame, and the rest of the figures that they belong to.
fn in_view(strokes: Vec<Stroke>, frame: Rect) -> Vec<Stroke> {
    let bounds = group_bounds(&strokes, frame);
    let is_small = |rect: &Rect| rect.size().max_side() < 0.25 * frame.size().max_side();
    let shapes = strokes.iter().zip(&bounds).filter(|(stroke, rect)| {
        stroke.is_filled() && is_small(rect) && rect.overlaps(frame) && !frame.contains_rect(**rect)
    });
    let crossing: Vec<Rect> = shapes.map(|(_, &rect)| rect).collect();
    let grid = Grid::of_rects(&crossing);
    let shows =
        |rect: &Rect| rect.overlaps(frame) || (is_small(rect) && grid.near(*rect).any(|k| crossing[k].overlaps(*rect)));
    strokes.into_iter().zip(&bounds).filter(|(_, rect)| shows(rect)).map(|(stroke, _)| stroke).collect()
}

/// Takes the frame out of the strokes: an unpainted rectangle, or a painted one behind all the rest.
///
/// The painted one is returned too, as the backdrop.
fn take_rectangle(strokes: &mut Vec<Stroke>) -> Option<(Region, Option<Stroke>)> {
    let holds_most = |k: usize| {
        let bounds = strokes[k].bounds();
        let inside =
            strokes.iter().filter(|stroke| stroke.ink.is_visible() && bounds.overlaps(stroke.bounds())).count();
        let corners = strokes[k].lines().first().map_or(0, |line| line.simplified(1e-3 * bounds.width()).points.len());
        (4..=5).contains(&corners) && 4 * inside > strokes.len() && bounds.area() > 0.0
    };
    let all = union_of(strokes.iter().map(Stroke::bounds));
    let is_large = |k: usize, share: f64| strokes[k].bounds().area() > share * all.area();
    let unpainted = (0..strokes.len())
        .filter(|&k| !strokes[k].ink.is_visible() && is_large(k, 0.02))
        .take(20)
        .filter(|&k| holds_most(k));
    let frame = stats::cheapest(unpainted, |&k| -strokes[k].bounds().area()).map(|k| strokes[k].interior());
    let lowest = strokes.iter().position(|stroke| stroke.ink.is_visible());
    let backdrop = lowest.filter(|&k| {
        strokes.len() > 4
            && strokes[k].is_filled()
            && is_large(k, 0.5)
            && holds_most(k)
            && strokes[k].interior().area() > 0.9 * strokes[k].bounds().area()
    });
    let backdrop = backdrop.map(|k| strokes.remove(k));
    Some((frame.or_else(|| backdrop.as_ref().map(Stroke::interior))?, backdrop))
}
