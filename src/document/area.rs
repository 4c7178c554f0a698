//! The area of an object, as the artist sees it.

use super::object::Object;
use crate::drawing::stroke::Stroke;
use crate::geometry::enclosure::{enclosed, enclosed_but_for_one_side};
use crate::geometry::polyline::{Polyline, flatten};
use crate::geometry::{diagonal, region::Region};

/// In px. A pen under the first width draws a line, and one over the second a band.
const BAND_WIDTHS: [f64; 2] = [4.0, 12.0];
/// Between those widths, a line is a band if it is no longer than this many of them.
const BAND_LENGTH: f64 = 100.0;
/// Area over length squared, under which a line is a stroke even if it has a fill. A quarter circle has 0.058.
const SLIVER: f64 = 0.04;
/// An object of this many open lines is a patch of strokes, however they curl.
const PATCH: usize = 5;

/// An object's paths, sorted by how they make an area.
#[derive(Default)]
struct AreaPaths<'o> {
    /// Those with an inside of their own.
    shapes: Vec<&'o Stroke>,
    /// Wide open strokes.
    bands: Vec<&'o Stroke>,
    /// Other open strokes.
    strokes: Vec<&'o Stroke>,
}

fn lines_of(strokes: &[&Stroke]) -> Vec<Polyline> {
    let lines = strokes.iter().flat_map(|stroke| flatten(&stroke.path, diagonal(stroke.path.control_box()) * 2e-4));
    lines.filter(|line| line.length() > 0.0).collect()
}

fn is_open(line: &Polyline) -> bool {
    !line.closed && line.points[0].distance(line.end()) > 1e-3 * line.length()
}

fn is_sliver(line: &Polyline) -> bool {
    let chord = line.points[0].distance(line.end());
    line.area().abs() < SLIVER * line.length().powi(2) && chord > 0.5 * line.length()
}

impl<'o> AreaPaths<'o> {
    fn of(paths: impl Iterator<Item = &'o Stroke>) -> Self {
        let mut parts = Self::default();
        for stroke in paths {
            let (lines, width) = (stroke.lines(), stroke.width());
            let longest = lines.iter().map(Polyline::length).fold(0.0, f64::max);
            let is_line_work = match stroke.is_filled() {
                true => lines.iter().all(|line| is_open(line) && is_sliver(line)),
                false => lines.iter().any(is_open),
            };
            let is_wide = width >= BAND_WIDTHS[1]
                || (width >= BAND_WIDTHS[0] && (longest < BAND_LENGTH * width || lines.iter().all(is_sliver)));
            match (is_line_work, is_wide) {
                (false, _) => parts.shapes.push(stroke),
                (true, true) => parts.bands.push(stroke),
                (true, false) => parts.strokes.push(stroke),
            }
        }
        parts
    }

    /// What the open strokes enclose together. A band is a side only of something larger than itself.
    fn enclosure(&self) -> Region {
        let thin = enclosed(&lines_of(&self.strokes));
        let all = lines_of(&[&self.strokes[..], &self.bands[..]].concat());
        let width = self.bands.iter().map(|band| band.width()).fold(0.0, f64::max);
        let is_one_band = matches!(&all[..], [only] if only.points[0].distance(only.end()) > width);
        if self.bands.is_empty() || is_one_band {
            return thin;
        }
        let length: f64 = all.iter().map(Polyline::length).sum();
        let is_outline = |region: &Region| region.thickness() > 2.0 * width && region.perimeter() > 0.7 * length;
        Some(enclosed(&all)).filter(is_outline).unwrap_or(thin)
    }

    fn region(&self) -> Region {
        let enclosure = self.enclosure();
        let is_side = |band: &Stroke| {
            lines_of(&[band]).iter().all(|line| {
                let points = line.subdivided(line.length() / 8.0).points;
                2 * points.iter().filter(|&&point| enclosure.reaches(point, band.width())).count() > points.len()
            })
        };
        let bands = self.bands.iter().filter(|band| enclosure.is_empty() || !is_side(band)).map(|band| band.covered());
        let closed = |stroke: &&Stroke| match stroke.is_filled() {
            true => stroke.interior(),
            false if enclosure.is_empty() => {
                let rings: Vec<Polyline> = lines_of(&[stroke]).into_iter().filter(|line| !is_open(line)).collect();
                Region::of_rings(&rings, stroke.ink.even_odd)
            }
            false => Region::default(),
        };
        let own = self.shapes.iter().map(|shape| shape.interior()).chain(bands).chain(self.strokes.iter().map(closed));
        let region = Region::union_of(own.chain([enclosure.clone()]).filter(|region| !region.is_empty()));
        if !region.is_empty() {
            return region;
        }
        // With nothing better, open strokes are closed by a straight line, as a fill would close them.
        let lines = lines_of(&self.strokes);
        let joined = (lines.len() > 1).then(|| enclosed_but_for_one_side(&lines)).filter(|region| !region.is_empty());
        joined.unwrap_or_else(|| Region::union_of(self.strokes.iter().map(|stroke| stroke.interior())))
    }
}

impl Object {
    /// The area that it encloses and its clips and masks let through. Unpainted paths count if nothing else has any.
    pub fn region(&self) -> Region {
        let is_seen = |stroke: &&Stroke| stroke.ink.is_visible() || self.left_out.is_some();
        let mut drawn = AreaPaths::of(self.paths.iter().filter(is_seen)).region();
        if drawn.is_empty() && self.pictures.is_empty() {
            drawn = AreaPaths::of(self.paths.iter()).region();
        }
        let region = Region::union_of(self.picture_regions().chain([drawn]));
        self.clip.iter().chain(&self.mask).fold(region, |region, shown| region.intersection(shown))
    }

    /// The paper that it paints.
    pub fn covered(&self, near: kurbo::Rect) -> Region {
        let strokes = self.paths.iter().filter(|stroke| stroke.ink.is_visible() && stroke.bounds().overlaps(near));
        let parts = strokes.map(Stroke::covered).chain(self.picture_regions()).chain(self.unplaced.iter().cloned());
        self.clip.iter().chain(&self.mask).fold(Region::union_of(parts), |region, shown| region.intersection(shown))
    }

    fn picture_regions(&self) -> impl Iterator<Item = Region> {
        self.pictures.iter().map(|picture| Region::of_rect(picture.viewport).transformed(picture.space))
    }

    /// Whether it is nothing but open strokes, which may be sides of something or an example.
    pub fn is_open_strokes(&self) -> bool {
        let parts = AreaPaths::of(self.paths.iter().filter(|stroke| stroke.ink.is_visible()));
        let has_other = self.is_text || !self.pictures.is_empty() || !parts.shapes.is_empty();
        !has_other && parts.bands.is_empty() && !parts.strokes.is_empty() && parts.enclosure().is_empty()
    }

    /// Whether it is open strokes that nobody would mean as a shape.
    pub fn has_no_area(&self) -> bool {
        self.is_open_strokes() && {
            let lines = lines_of(&self.paths.iter().collect::<Vec<_>>());
            lines.len() >= PATCH || lines.iter().all(is_sliver)
        }
    }
}

/// Whether some objects' strokes enclose an area between them.
pub fn enclose_together(objects: &[&Object]) -> bool {
    !AreaPaths::of(objects.iter().flat_map(|object| &object.paths)).enclosure().is_empty()
}

/// The targets of a fill, bottom first, with loose strokes that enclose something together as one: their topmost.
pub fn with_sides_joined(targets: Vec<Object>) -> Vec<Object> {
    let loose: Vec<usize> = (0..targets.len()).filter(|&k| targets.len() > 1 && targets[k].is_open_strokes()).collect();
    let reach = |k: usize| {
        let bounds = targets[loose[k]].bounds();
        bounds.inflate(0.1 * diagonal(bounds), 0.1 * diagonal(bounds))
    };
    let reaches: Vec<kurbo::Rect> = (0..loose.len()).map(reach).collect();
    let sets = crate::geometry::sets::linked(loose.len(), |_| 0..loose.len(), |a, b| reaches[a].overlaps(reaches[b]));
    let mut slots: Vec<Option<Object>> = targets.into_iter().map(Some).collect();
    for set in sets.iter().filter(|set| set.len() > 1) {
        if enclose_together(&set.iter().filter_map(|&k| slots[loose[k]].as_ref()).collect::<Vec<_>>()) {
            let mut sides: Vec<Object> = set.iter().filter_map(|&k| slots[loose[k]].take()).collect();
            let Some(mut top) = sides.pop() else { continue };
            top.paths.splice(..0, sides.iter().flat_map(|side| side.paths.iter().cloned()));
            top.joined = sides;
            slots[loose[set[set.len() - 1]]] = Some(top);
        }
    }
    slots.into_iter().flatten().collect()
}
