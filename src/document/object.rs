//! A selected object, measured in page space.

use super::{plate::Plate, tile::Tile};
use crate::analysis::Sketch;
use crate::drawing::stroke::Stroke;
use crate::geometry::polyline::{Polyline, flatten};
use crate::geometry::{diagonal, region::Region, union_of};
use kurbo::{Affine, Rect};
use roxmltree::NodeId;
use std::sync::Arc;

#[derive(Debug, Clone)]
pub struct Object {
    pub id: String,
    /// Its label in Inkscape, or else its id.
    pub label: String,
    /// Its paths, bottom first, unpainted ones too. Compound paths are whole.
    pub paths: Vec<Stroke>,
    pub pictures: Vec<Picture>,
    /// The pattern that its first path is filled with.
    pub(super) tile: Option<Arc<Tile>>,
    /// What its clips, and its ancestors', let through.
    pub clip: Option<Region>,
    pub is_text: bool,
    /// The opacity that its layer and groups give it.
    pub opacity_above: f64,
    /// What it has that marks cannot copy, such as "a mask".
    pub left_out: Option<&'static str>,
    /// What its masks let through.
    pub mask: Option<Region>,
    /// Roughly where it has text that cannot be measured.
    pub unplaced: Vec<Region>,
    /// Other selected objects that make one outline or one picture with it. Its paths include theirs.
    pub joined: Vec<Object>,
    /// Its arrowheads and the like, once they have been taken out of its paths.
    pub markers: Vec<Stroke>,
    /// Which part of its colour is read as its tone.
    pub plate: Plate,
    /// What each path is.
    pub(super) parts: Vec<Part>,
    pub(super) node: NodeId,
    /// From its parent's user space to the page.
    pub(super) parent_space: Affine,
}

/// What a path is to its object.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Part {
    Own,
    /// An arrowhead or the like.
    Marker,
    /// The fill of an outlined shape that a clip cuts, whose edge is partly the clip's.
    ClippedFill,
}

/// An image in the drawing, as yet unread.
#[derive(Debug, Clone)]
pub struct Picture {
    /// The `image` element.
    pub(super) node: NodeId,
    /// Its x, y, width and height. A side that the element does not state is not to be trusted.
    pub viewport: Rect,
    /// From the viewport's space to the page.
    pub space: Affine,
    /// How many of its object's paths lie below it.
    pub level: usize,
    /// What the clips of a part of its object let through.
    pub(super) clip: Option<Arc<Region>>,
}

impl Object {
    /// Some objects, bottom first, as one picture that goes by the topmost's name. `None` if there are none.
    pub fn together(mut objects: Vec<Object>) -> Option<Object> {
        if objects.len() < 2 {
            return objects.pop();
        }
        let (mut paths, mut pictures) = (Vec::new(), Vec::new());
        for object in &objects {
            let mut own = object.pictures.iter().peekable();
            for (k, stroke) in object.paths.iter().map(Some).chain([None]).enumerate() {
                let below = std::iter::from_fn(|| own.next_if(|picture| picture.level <= k || stroke.is_none()));
                pictures.extend(below.map(|picture| Picture { level: paths.len(), ..picture.clone() }));
                let shown =
                    |stroke: &Stroke| object.clip.as_ref().map_or(vec![stroke.clone()], |clip| stroke.cut(clip, true));
                paths.extend(stroke.into_iter().flat_map(shown));
            }
        }
        let top = objects.pop()?;
        Some(Object {
            parts: vec![Part::Own; paths.len()],
            paths,
            pictures,
            clip: None,
            mask: None,
            joined: objects,
            ..top
        })
    }

    /// The pattern that it is filled with, if it is one shape and that pattern has strokes.
    pub fn tile(&self) -> Option<&Tile> {
        self.tile.as_deref().filter(|tile| self.paths.len() == 1 && tile.strokes.iter().any(|own| own.ink.is_visible()))
    }

    /// The same object, with another part of its colour read as its tone.
    pub fn on_plate(&self, plate: Plate) -> Self {
        Self { plate, ..self.clone() }
    }

    /// Its element, after those that are joined to it.
    pub(super) fn nodes(&self) -> Vec<NodeId> {
        self.joined.iter().chain([self]).map(|object| object.node).collect()
    }

    pub fn bounds(&self) -> Rect {
        let pictures = self.pictures.iter().map(|picture| picture.space.transform_rect_bbox(picture.viewport));
        union_of(self.paths.iter().map(Stroke::bounds).chain(pictures))
    }

    /// What kind of text it has that cannot be measured, such as "flowed text".
    pub fn unplaced_text(&self) -> Option<&'static str> {
        self.left_out.filter(|feature| feature.ends_with(" text"))
    }

    /// Takes the paths of one kind out of it.
    pub fn take(&mut self, unwanted: Part) -> Vec<Stroke> {
        let mut parts = self.parts.iter();
        let taken = self.paths.extract_if(.., |_| parts.next() == Some(&unwanted)).collect();
        self.parts.retain(|&part| part != unwanted);
        taken
    }

    /// Every subpath that has a length.
    pub fn lines(&self) -> Vec<Polyline> {
        let tolerance = |stroke: &Stroke| diagonal(stroke.path.control_box()) * 5e-5;
        self.paths
            .iter()
            .flat_map(|stroke| flatten(&stroke.path, tolerance(stroke)))
            .filter(|line| line.length() > 0.0)
            .collect()
    }

    /// Its place in the stacking order of the drawing.
    pub fn order(&self) -> u32 {
        self.node.get()
    }
}

/// The example that some objects make together. `page` is given for an example file.
pub fn sketch_of(objects: &[Object], page: Option<Rect>) -> Sketch {
    let whole = || objects.iter().flat_map(|object| object.paths.iter().cloned());
    let ink = union_of(whole().map(|stroke| stroke.bounds()));
    let is_shared = |clip: &Region| {
        let is_same = |other: &Region| other.bounds() == clip.bounds() && other.area() == clip.area();
        objects.iter().all(|object| object.clip.as_ref().is_some_and(is_same))
    };
    // A clip round a crowd is its frame, but one far larger than the ink, such as a layer's, says nothing of density.
    let frame = objects.first().and_then(|object| object.clip.clone()).filter(|clip| {
        is_shared(clip)
            && clip.bounds().area() < 4.0 * ink.area()
            && whole().flat_map(|path| path.pieces()).nth(1).is_some()
    });
    let shown = |object: &Object| -> Vec<Stroke> {
        match object.clip.as_ref().filter(|_| frame.is_none()) {
            Some(clip) => object.paths.iter().flat_map(|stroke| stroke.cut(clip, true)).collect(),
            None => object.paths.clone(),
        }
    };
    let paths: Vec<Stroke> = objects.iter().flat_map(shown).collect();
    Sketch::new(&paths, frame, page)
}
