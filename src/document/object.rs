//! A selected object, measured in page space.

use crate::analysis::Sketch;
use crate::drawing::stroke::Stroke;
use crate::geometry::polyline::{Polyline, flatten};
use crate::geometry::{diagonal, region::Region, union_of};
use kurbo::{Affine, Rect};
use roxmltree::NodeId;

#[derive(Debug, Clone)]
pub struct Object {
    pub id: String,
    /// Its label in Inkscape, or else its id.
    pub label: String,
    /// Its paths, bottom first, unpainted ones too. Compound paths are whole.
    pub paths: Vec<Stroke>,
    pub pictures: Vec<Picture>,
    /// What its clips, and its ancestors', let through.
    pub clip: Option<Region>,
    pub is_text: bool,
    /// The opacity that its layer and groups give it.
    pub opacity_above: f64,
    /// What it has that marks cannot copy, such as "a mask".
    pub left_out: Option<&'static str>,
    pub(super) node: NodeId,
    /// From its parent's user space to the page.
    pub(super) parent_space: Affine,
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
}

impl Object {
    pub fn bounds(&self) -> Rect {
        let pictures = self.pictures.iter().map(|picture| picture.space.transform_rect_bbox(picture.viewport));
        union_of(self.paths.iter().map(Stroke::bounds).chain(pictures))
    }

    /// The area that it encloses and its clips let through, painted or not.
    pub fn region(&self) -> Region {
        let pictures = self.pictures.iter().map(|picture| Region::of_rect(picture.viewport).transformed(picture.space));
        let region = Region::union_of(self.paths.iter().map(Stroke::interior).chain(pictures));
        self.clip.as_ref().map_or(region.clone(), |clip| region.intersection(clip))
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
    let clips: Option<Vec<Region>> = objects.iter().map(|object| object.clip.clone()).collect();
    let paths: Vec<Stroke> = objects.iter().flat_map(|object| object.paths.iter().cloned()).collect();
    // A clip far larger than the ink, such as a layer's, says nothing about density.
    let ink = union_of(paths.iter().map(Stroke::bounds));
    let clip = clips
        .filter(|clips| !clips.is_empty())
        .map(Region::union_of)
        .filter(|clip| clip.bounds().area() < 4.0 * ink.area());
    Sketch::new(&paths, clip, page)
}
