//! Objects in page space, after every transform, unit, clone and CSS rule. usvg resolves those.

use super::excerpt::Excerpt;
use super::features::Reading;
use super::object::Object;
use super::walk::{self, STAND_IN};
use super::{Document, INKSCAPE, fonts::FONTS, style, svg_name};
use crate::drawing::stroke::Stroke;
use crate::error::{Result, error, refuse};
use crate::geometry::square;
use crate::limits;
use crate::order::SortOn;
use roxmltree::{Node, NodeId};
use std::sync::Arc;

impl Document<'_> {
    /// The objects with these ids, bottom first. One that lies inside another is measured as well as it.
    pub fn objects(&self, ids: &[String]) -> Result<Vec<Object>> {
        let mut nodes = Vec::new();
        for id in ids {
            let node = self.require(id)?;
            // Part of a text cannot be measured alone.
            nodes.push(
                node.ancestors()
                    .find(|&above| matches!(svg_name(above), Some("text" | "flowRoot")))
                    .unwrap_or(node)
                    .id(),
            );
        }
        nodes.sort_on(|id| id.get().into());
        nodes.dedup();
        self.measure(&nodes)
    }

    /// The whole drawing as one object.
    pub fn everything(&self) -> Result<Object> {
        Ok(self.measure(&[self.xml.root_element().id()])?.remove(0))
    }

    /// What usvg makes of the selected elements alone, in the root's user units. Images are one-pixel stand-ins.
    pub(super) fn scene(&self, selected: &[NodeId]) -> Result<(usvg::Tree, Excerpt)> {
        self.check_expansion(selected)?;
        let excerpt = self.excerpt(selected);
        let stand_in = |number: &str| Some(usvg::ImageKind::PNG(Arc::new([STAND_IN, number.as_bytes()].concat())));
        let image_href = usvg::ImageHrefResolver {
            resolve_data: Box::new(|_, _, _, _| None),
            resolve_string: Box::new(move |link, _, _| stand_in(link)),
        };
        let tree = usvg::Tree::from_str(&excerpt.text, &options(), &usvg::Resolvers { image_href, font: &*FONTS });
        Ok((tree.map_err(|cause| error!("The selected objects cannot be measured: {cause}."))?, excerpt))
    }

    pub(super) fn measure(&self, selected: &[NodeId]) -> Result<Vec<Object>> {
        let (tree, excerpt) = self.scene(selected)?;
        let objects = selected.iter().map(|&id| self.unmeasured(id)).collect();
        let mut objects = walk::measured(self, (&tree, &excerpt), objects);
        let cascade = self.cascade();
        for object in &mut objects {
            object.left_out = self.missed(&cascade, self.node(object.node), Reading::OutlinesAndImages);
            let within = |stroke: &Stroke| {
                stroke.path.is_finite()
                    && stroke.width() < limits::COORDINATE
                    && square(kurbo::Point::ZERO, limits::COORDINATE).contains_rect(stroke.path.control_box())
            };
            if !object.paths.iter().all(within)
                || self.node(object.node).descendants().chain(self.node(object.node).ancestors()).any(has_wild_number)
            {
                refuse!(
                    "\"{}\" has a coordinate that is not a finite number, or is far off the page. Redraw it or take it out of the selection.",
                    object.label
                );
            }
        }
        Ok(objects)
    }

    pub(super) fn unmeasured(&self, id: NodeId) -> Object {
        let node = self.node(id);
        let name = node.attribute("id").unwrap_or_default();
        Object {
            id: name.to_owned(),
            label: node.attribute((INKSCAPE, "label")).unwrap_or(name).to_owned(),
            paths: Vec::new(),
            pictures: Vec::new(),
            tile: None,
            clip: None,
            is_text: matches!(svg_name(node), Some("text" | "flowRoot")),
            opacity_above: 1.0,
            left_out: None,
            mask: None,
            unplaced: Vec::new(),
            markers: Vec::new(),
            joined: Vec::new(),
            plate: Default::default(),
            parts: Vec::new(),
            node: id,
            parent_space: self.page.transform,
        }
    }
}

/// What usvg must assume in order to read an excerpt as Inkscape would.
pub(super) fn options() -> usvg::Options {
    usvg::Options {
        font_family: "sans-serif".into(),
        style_sheet: Some(style::NOT_INHERITED.into()),
        ..Default::default()
    }
}

/// Whether a geometric attribute holds a number that a renderer would silently drop.
fn has_wild_number(node: Node) -> bool {
    const GEOMETRY: [&str; 17] = [
        "d",
        "points",
        "transform",
        "x",
        "y",
        "width",
        "height",
        "cx",
        "cy",
        "r",
        "rx",
        "ry",
        "x1",
        "y1",
        "x2",
        "y2",
        "stroke-width",
    ];
    let is_wild = |value: &str| {
        let huge_exponent = |rest: &str| {
            rest.trim_start_matches('+')
                .split(|c: char| !c.is_ascii_digit())
                .next()
                .is_some_and(|digits| digits.len() > 3 || digits.parse().is_ok_and(|power: u32| power > 30))
        };
        ["NaN", "nan", "inf", "Inf"].iter().any(|word| value.contains(word))
            || value.split(['e', 'E']).skip(1).any(huge_exponent)
    };
    node.attributes().any(|attribute| {
        attribute.namespace().is_none() && GEOMETRY.contains(&attribute.name()) && is_wild(attribute.value())
    })
}
