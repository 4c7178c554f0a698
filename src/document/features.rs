//! What we understand of SVG. Whatever is not on these lists is named to the artist, and is never hidden.

use super::style::Cascade;
use super::{Document, SODIPODI, href, object::Object, references::urls, svg_name};
use roxmltree::Node;

/// What is made of an object.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Reading {
    /// Paths with their paints, to be drawn again. Images are not among them.
    Outlines,
    /// The same, beside images that are dealt with apart.
    OutlinesAndImages,
    /// How dark it looks.
    Tone,
}

pub const SHAPES: [&str; 7] = ["path", "rect", "circle", "ellipse", "line", "polyline", "polygon"];
pub const GROUPS: [&str; 4] = ["g", "a", "svg", "switch"];
const TEXT: [&str; 4] = ["text", "tspan", "textPath", "tref"];
/// Elements that draw nothing where they stand.
const UNSEEN: [&str; 21] = [
    "title",
    "desc",
    "metadata",
    "defs",
    "style",
    "script",
    "view",
    "symbol",
    "marker",
    "clipPath",
    "mask",
    "filter",
    "pattern",
    "linearGradient",
    "radialGradient",
    "meshgradient",
    "hatch",
    "color-profile",
    "animate",
    "animateTransform",
    "set",
];

/// Whether an element may draw something where it stands.
pub fn is_drawn(node: Node) -> bool {
    svg_name(node).is_some_and(|name| !UNSEEN.contains(&name))
}

/// Why Inkscape lays a text out otherwise than usvg would, if it does. Each reason ends in "text".
pub fn unplaceable(cascade: &Cascade, node: Node) -> Option<&'static str> {
    match svg_name(node)? {
        "flowRoot" => return Some("flowed text"),
        "text" => {}
        _ => return None,
    }
    let has = |name: &str, test: fn(&str) -> bool| {
        node.descendants().filter(Node::is_element).any(|part| cascade.inherited(part, name).is_some_and(test))
    };
    let spans = || node.descendants().filter(|&part| svg_name(part) == Some("tspan"));
    // Inkscape saves wrapped text with a place for each line, which is all that usvg goes by.
    let wraps = has("inline-size", |size| !size.starts_with('0') || size.contains(|c| ('1'..='9').contains(&c)))
        || has("shape-inside", |shape| shape != "none")
        || (has("white-space", |space| space.starts_with("pre"))
            && node.descendants().any(|part| part.is_text() && part.text().is_some_and(|t| t.trim().contains('\n'))));
    let lines = spans().filter(|span| span.attribute((SODIPODI, "role")) == Some("line"));
    let lacks_places = lines.skip(1).any(|line| !line.has_attribute("y") && line.has_children());
    if has("direction", |direction| direction == "rtl") {
        Some("right-to-left text")
    } else if has("writing-mode", |mode| mode.starts_with("tb") || mode.starts_with("vertical")) {
        Some("vertical text")
    } else if lacks_places || (wraps && !spans().any(|span| span.has_attribute("y"))) {
        Some("flowed text")
    } else if node.descendants().any(|part| part.attribute("side") == Some("right")) {
        Some("mirrored path text")
    } else {
        None
    }
}

impl Document<'_> {
    /// The first thing that is missed of an object when its tone is read, or else its outlines.
    pub fn unread(&self, object: &Object, as_tone: bool) -> Option<&'static str> {
        self.missed(&self.cascade(), self.node(object.node), if as_tone { Reading::Tone } else { Reading::Outlines })
    }

    /// The first thing in or behind an element that a reading misses, such as "a mesh gradient".
    ///
    /// The selection must have passed `check_expansion`, so that links lead nowhere twice.
    pub(super) fn missed(&self, cascade: &Cascade, node: Node, reading: Reading) -> Option<&'static str> {
        let is_shown = |child: &Node| is_drawn(*child) && cascade.own(*child, "display") != Some("none");
        // A switch shows one child, and Illustrator's first is only its own data.
        let is_passed_over = |child: &Node| child.has_attribute("requiredExtensions");
        self.missed_on(cascade, node, reading).or_else(|| {
            let mut children = node.children().filter(is_shown).filter(|child| !is_passed_over(child));
            children.find_map(|child| self.missed(cascade, child, reading))
        })
    }

    /// As [`Self::missed`], leaving out the element's children.
    pub(super) fn missed_on(&self, cascade: &Cascade, node: Node, reading: Reading) -> Option<&'static str> {
        let name = svg_name(node)?;
        let linked = |value: Option<&str>| self.find(urls(value?).next()?);
        let is_painted = SHAPES.contains(&name) || TEXT.contains(&name) || name == "use";
        let of_element = match name {
            "image" => (reading == Reading::Outlines).then_some("an image"),
            "text" | "flowRoot" => unplaceable(cascade, node),
            "use" => match href(node).map(|link| link.trim().strip_prefix('#')) {
                Some(None) => Some("a clone from another file"),
                id => self.missed(cascade, self.find(id.flatten().unwrap_or_default())?, reading),
            },
            _ if is_painted || GROUPS.contains(&name) || !is_drawn(node) => None,
            _ => Some("an element of an unknown kind"),
        };
        let of_paints = || {
            let servers = ["fill", "stroke"].into_iter().filter_map(|paint| linked(cascade.inherited(node, paint)));
            servers.filter(|_| is_painted).find_map(|server| self.missed_in_paint(cascade, server))
        };
        let of_effects = || {
            let mask = linked(cascade.own(node, "mask"));
            let has_image =
                |effect: Node| effect.descendants().any(|part| matches!(svg_name(part), Some("image" | "feImage")));
            if mask.is_some_and(|mask| reading != Reading::Tone || has_image(mask)) {
                Some("a mask")
            } else if cascade.own(node, "mix-blend-mode").is_some_and(|mode| mode != "normal") {
                Some("a blend mode")
            } else {
                linked(cascade.own(node, "filter")).is_some_and(has_image).then_some("a filter with an image")
            }
        };
        of_element.or_else(of_paints).or_else(of_effects)
    }

    fn missed_in_paint(&self, cascade: &Cascade, server: Node) -> Option<&'static str> {
        match svg_name(server)? {
            "linearGradient" | "radialGradient" => None,
            "pattern" => {
                let template = href(server).and_then(|link| self.find(link.trim().strip_prefix('#')?));
                match self.missed(cascade, server, Reading::Outlines) {
                    Some("an image") => Some("a bitmap pattern"),
                    found => found.or_else(|| self.missed_in_paint(cascade, template?)),
                }
            }
            "meshgradient" | "meshGradient" | "mesh" => Some("a mesh gradient"),
            "hatch" => Some("a hatch paint"),
            _ => Some("a paint of an unknown kind"),
        }
    }
}
