//! The only code that knows XML: it decodes and measures a drawing, and writes results into its text.

pub mod area;
mod colours;
mod combine;
mod definitions;
pub mod edit;
pub mod encoding;
mod excerpt;
pub mod features;
mod fonts;
mod guard;
pub mod hiding;
mod identity;
pub mod likeness;
pub mod markup;
mod measure;
pub mod object;
pub mod obstacles;
pub mod page;
mod paint;
pub mod paper;
mod pen_layers;
pub mod picture;
pub mod plate;
mod power_stroke;
pub mod recipe;
mod references;
pub mod result;
mod retouch;
pub mod roles;
mod splice;
pub mod standalone;
mod style;
pub mod tile;
pub mod tone;
mod walk;
mod write;

use crate::error::{Result, error, refuse};
use page::Page;
use roxmltree::{Node, NodeId};
use std::collections::{HashMap, HashSet};
use std::path::PathBuf;
use std::sync::OnceLock;

const SVG: &str = "http://www.w3.org/2000/svg";
const XLINK: &str = "http://www.w3.org/1999/xlink";
const SODIPODI: &str = "http://sodipodi.sourceforge.net/DTD/sodipodi-0.dtd";
const INKSCAPE: &str = "http://www.inkscape.org/namespaces/inkscape";

/// A parsed drawing, which borrows its text.
pub struct Document<'a> {
    text: &'a str,
    xml: roxmltree::Document<'a>,
    /// The first element with each id.
    ids: HashMap<String, NodeId>,
    style_sheets: Vec<NodeId>,
    /// The elements that have clones, once that has been asked.
    cloned: OnceLock<HashSet<NodeId>>,
    /// The same for the layers that are each for one pen.
    pen_layers: OnceLock<Vec<NodeId>>,
    pub page: Page,
    /// Where to look for files that the drawing names by a relative path.
    pub folders: Vec<PathBuf>,
}

impl<'a> Document<'a> {
    pub fn parse(text: &'a str, folders: Vec<PathBuf>) -> Result<Self> {
        if text.trim().is_empty() {
            refuse!("The drawing is an empty file.");
        }
        guard::check(text)?;
        let options = roxmltree::ParsingOptions { allow_dtd: true, ..Default::default() };
        let xml = roxmltree::Document::parse_with_options(text, options).map_err(|cause| {
            error!("The drawing is not well-formed XML: {cause}. Open it in Inkscape and save it again.")
        })?;
        if svg_name(xml.root_element()) != Some("svg") {
            refuse!("The file is not an SVG drawing: it starts with <{}>.", xml.root_element().tag_name().name());
        }
        let (mut ids, mut style_sheets) = (HashMap::new(), Vec::new());
        for node in xml.descendants().filter(Node::is_element) {
            if let Some(id) = node.attribute("id") {
                ids.entry(id.to_owned()).or_insert(node.id());
            }
            if svg_name(node) == Some("style") {
                style_sheets.push(node.id());
            }
        }
        let (cloned, pen_layers) = Default::default();
        Ok(Self { text, page: Page::of(xml.root_element()), xml, ids, style_sheets, cloned, pen_layers, folders })
    }

    pub fn has(&self, id: &str) -> bool {
        self.ids.contains_key(id)
    }

    pub fn title(&self) -> Option<&str> {
        self.xml.root_element().children().find(|&child| svg_name(child) == Some("title"))?.text()
    }

    /// Refuses an id that nothing has.
    pub fn check_id(&self, id: &str) -> Result<()> {
        self.require(id).map(drop)
    }

    fn find(&self, id: &str) -> Option<Node<'_, 'a>> {
        self.xml.get_node(*self.ids.get(id)?)
    }

    fn node(&self, id: NodeId) -> Node<'_, 'a> {
        self.xml.get_node(id).expect("node ids come from this document")
    }

    fn require(&self, id: &str) -> Result<Node<'_, 'a>> {
        self.find(id).ok_or_else(|| {
            error!("The drawing has no object with the id \"{id}\". Object > Object Properties shows an object's id.")
        })
    }

    /// The file that a path in the drawing means.
    pub fn locate(&self, path: &std::path::Path) -> Option<PathBuf> {
        self.folders
            .iter()
            .map(|folder| folder.join(path))
            .chain([path.to_owned()])
            .find(|candidate| candidate.is_file())
    }
}

/// The tag of an SVG element; `None` for anything else.
fn svg_name<'a>(node: Node<'a, '_>) -> Option<&'a str> {
    (node.is_element() && node.tag_name().namespace().is_none_or(|space| space == SVG)).then(|| node.tag_name().name())
}

/// An element's link, in either spelling.
fn href<'a>(node: Node<'a, '_>) -> Option<&'a str> {
    node.attribute("href").or(node.attribute((XLINK, "href")))
}

/// A property that the element itself sets, in its style or as an attribute.
fn property<'a>(node: Node<'a, '_>, name: &str) -> Option<&'a str> {
    let declarations =
        node.attribute("style").unwrap_or_default().rsplit(';').filter_map(|declaration| declaration.split_once(':'));
    declarations.filter(|(key, _)| key.trim() == name).map(|(_, value)| value.trim()).next().or(node.attribute(name))
}
