//! A copy of just the selected objects and what they need, for usvg to measure.
//!
//! usvg links back to its source only by id and works in `f32`. So the copy gives every element an id,
//! brackets each selected object with empty groups, and moves far coordinates near the origin.

use super::markup::escaped;
use super::style::{Cascade, css_for_usvg, for_usvg};
use super::{Document, SVG, XLINK, features::unplaceable, hiding, property, svg_name};
use kurbo::{Affine, BezPath, Vec2};
use roxmltree::{Node, NodeId};
use std::collections::{BTreeSet, HashMap, HashSet};
use std::fmt::Write;

/// Starts every id that the copy makes up.
const PREFIX: &str = "inkalike:";
/// Coordinates beyond this lose a hundredth of a unit in `f32`.
const FAR: f64 = 65536.0;

/// The length of an unpainted line that starts the content of every marker, by which the walk knows it.
pub const MARKER_SIGN: f32 = 1.0 / 1024.0;

pub struct Excerpt {
    pub text: String,
    /// The source of each id in the copy.
    pub sources: HashMap<String, NodeId>,
}

fn empty_group(side: &str, number: usize) -> String {
    format!("<g id=\"{PREFIX}{side}:{number}\"/>")
}

/// The selected object that an empty group stands before (`true`) or after.
pub fn bracket(id: &str) -> Option<(usize, bool)> {
    let (side, number) = id.strip_prefix(PREFIX)?.split_once(':')?;
    Some((number.parse().ok()?, side == "before"))
}

struct Copier<'d, 'a> {
    document: &'d Document<'a>,
    cascade: Cascade<'d>,
    selected: HashMap<NodeId, usize>,
    needed: HashSet<NodeId>,
    above_selected: HashSet<NodeId>,
    /// For each element, the numbers of its children that are selected or needed, or hold what is.
    wanted: HashMap<NodeId, BTreeSet<u32>>,
    excerpt: Excerpt,
}

impl Document<'_> {
    /// A drawing in the root's user units that shows only the selected objects, hidden or not.
    pub(super) fn excerpt(&self, selected: &[NodeId]) -> Excerpt {
        let needed = self.referenced(selected);
        let mut wanted: HashMap<NodeId, BTreeSet<u32>> = HashMap::new();
        for node in selected.iter().chain(&needed).flat_map(|&id| self.node(id).ancestors()) {
            node.parent()
                .into_iter()
                .for_each(|parent| _ = wanted.entry(parent.id()).or_default().insert(node.id().get()));
        }
        let mut copier = Copier {
            document: self,
            cascade: self.cascade(),
            selected: selected.iter().enumerate().map(|(k, &id)| (id, k)).collect(),
            above_selected: selected
                .iter()
                .flat_map(|&id| self.node(id).ancestors().skip(1))
                .map(|node| node.id())
                .collect(),
            wanted,
            needed,
            excerpt: Excerpt { text: String::new(), sources: HashMap::new() },
        };
        copier.element(self.xml.root_element(), false, true);
        copier.excerpt
    }

    /// An element and its children as text that needs no namespace, without its id.
    pub(super) fn definition(&self, node: Node, out: &mut String) {
        let Some(name) = svg_name(node) else { return };
        let _ = write!(out, "<{name}");
        for attribute in node.attributes().filter(|a| a.namespace().is_none() && a.name() != "id") {
            let _ = write!(out, " {}=\"{}\"", attribute.name(), escaped(attribute.value()));
        }
        out.push('>');
        node.children().for_each(|child| self.definition(child, out));
        let _ = write!(out, "</{name}>");
    }
}

impl<'d> Copier<'d, '_> {
    /// `whole` is set inside something that is copied entire; `shown` outside any `defs` that the copy added.
    fn element(&mut self, node: Node<'d, 'd>, whole: bool, shown: bool) {
        let Some(name) = svg_name(node) else { return };
        let id = node.id();
        let number = self.selected.get(&id).copied();
        let on_route = number.is_some() || self.above_selected.contains(&id);
        let is_root = node.parent_element().is_none();
        let hide = shown && !whole && !on_route && !is_root;
        // A selected child of a switch is wanted whatever its conditions say.
        let name = if name == "switch" && self.above_selected.contains(&id) { "g" } else { name };
        let is_flowed = name == "flowRoot";
        let name = if is_flowed { "g" } else { name };
        let bracketed = number.filter(|_| !is_root);
        let text = &mut self.excerpt.text;
        text.push_str(if hide { "<defs>" } else { "" });
        text.extend(bracketed.map(|k| empty_group("before", k)));
        let _ = write!(text, "<{name}");
        self.attributes(node, is_root, on_route);
        self.excerpt.text.push('>');
        self.excerpt.text.extend(number.filter(|_| is_root).map(|k| empty_group("before", k)));
        let whole = whole || number.is_some() || self.needed.contains(&id);
        if name == "marker" {
            let unpainted = "fill:none;stroke:none;marker:none";
            let _ = write!(self.excerpt.text, "<path d=\"M0 0h{MARKER_SIGN}\" style=\"{unpainted}\"/>");
        }
        self.excerpt.text.extend(is_flowed.then(|| flowed_box(self.document, &self.cascade, node)).flatten());
        // A layer of thousands is not gone through for each of its objects that is measured.
        let children: Vec<Node> = match whole {
            true => node.children().collect(),
            false => self
                .wanted
                .get(&id)
                .into_iter()
                .flatten()
                .map(|&child| self.document.node(NodeId::new(child)))
                .collect(),
        };
        for child in children.into_iter().filter(|_| !is_flowed) {
            match child.text().filter(|_| child.is_text() && whole) {
                Some(css) if name == "style" => self.excerpt.text.push_str(&escaped(&css_for_usvg(css))),
                Some(words) => self.excerpt.text.push_str(&escaped(words)),
                None => self.element(child, whole, shown && !hide),
            }
        }
        let text = &mut self.excerpt.text;
        let _ = write!(text, "</{name}>");
        text.extend(bracketed.map(|k| empty_group("after", k)));
        text.push_str(if hide { "</defs>" } else { "" });
    }

    fn attributes(&mut self, node: Node, is_root: bool, on_route: bool) {
        let own_id = node
            .attribute("id")
            .filter(|&id| self.document.ids.get(id) == Some(&node.id()) && !id.is_empty() && !id.starts_with(PREFIX));
        let id = own_id.map_or_else(|| format!("{PREFIX}{}", node.id().get()), str::to_owned);
        let mut changed: Vec<(&str, String)> = near_origin(node).unwrap_or_default();
        changed.push(("id", id.clone()));
        self.excerpt.sources.insert(id, node.id());
        let mut style = css_for_usvg(&hiding::unveiled_style(node));
        let mut state = |declarations: &str| {
            style.truncate(style.trim_end().trim_end_matches(';').len());
            style.extend([";", declarations]);
        };
        if on_route || hiding::is_hidden_by_us(node) {
            state("display:inline;visibility:visible");
        }
        if svg_name(node) == Some("text") && unplaceable(&self.cascade, node).is_some() {
            state("opacity:0");
        }
        changed.extend((!style.is_empty()).then_some(("style", style)));
        if is_root {
            let size = self.document.page.viewport;
            let view = format!("0 0 {} {}", size.width, size.height);
            changed.extend([
                ("xmlns", SVG.to_owned()),
                ("viewBox", view),
                ("width", size.width.to_string()),
                ("height", size.height.to_string()),
            ]);
        }
        if svg_name(node) == Some("image") {
            // Only the viewport is wanted here; `picture` reads the pixels when they are needed.
            changed.extend([("href", node.id().get().to_string()), ("preserveAspectRatio", "none".to_owned())]);
        }
        let text = &mut self.excerpt.text;
        for attribute in node.attributes() {
            let name = match (attribute.namespace(), attribute.name()) {
                (None, name) if !name.starts_with("data-") && name != "style" => name,
                (Some(XLINK), "href") if !node.attributes().any(|a| a.name() == "href" && a.namespace().is_none()) => {
                    "href"
                }
                (Some(roxmltree::NS_XML_URI), "space") => "xml:space",
                _ => continue,
            };
            if let Some((name, value)) = for_usvg(name, attribute.value())
                && !changed.iter().any(|(key, _)| *key == name)
            {
                let _ = write!(text, " {name}=\"{}\"", escaped(value));
            }
        }
        for (name, value) in changed {
            let _ = write!(text, " {name}=\"{}\"", escaped(value.trim_start_matches(';')));
        }
    }
}

/// An unpainted rectangle round what flowed text may cover: its frame, down to as many lines as wide letters make.
fn flowed_box(document: &Document, cascade: &Cascade, node: Node) -> Option<String> {
    const LETTER_WIDTH: f64 = 0.7;
    const LINE_HEIGHT: f64 = 1.3;
    let region = node.children().find(|&child| svg_name(child) == Some("flowRegion"))?.first_element_child()?;
    let frame = super::href(region).and_then(|link| document.find(link.strip_prefix('#')?)).unwrap_or(region);
    let px = |text: Option<&str>| super::page::absolute(text?.parse().ok()?);
    let [x, y, width, height] = ["x", "y", "width", "height"].map(|name| px(frame.attribute(name)));
    let unpainted = format!(
        "style=\"fill:none;stroke:none\" transform=\"{}\"",
        escaped(frame.attribute("transform").unwrap_or_default())
    );
    let (Some(width), Some(height)) = (width, height) else {
        return Some(format!("<path d=\"{}\" {unpainted}/>", escaped(frame.attribute("d")?)));
    };
    let (mut across, mut down) = (0.0_f64, 0.0);
    for paragraph in node.descendants().filter(|&part| svg_name(part) == Some("flowPara")) {
        let size = px(cascade.inherited(paragraph, "font-size")).unwrap_or(12.0);
        let words = paragraph.descendants().filter(Node::is_text).filter_map(|part| part.text());
        let length = words.map(|words| words.chars().count()).sum::<usize>() as f64 * LETTER_WIDTH * size;
        let is_left = matches!(cascade.inherited(paragraph, "text-align"), None | Some("start" | "left"));
        across = across.max(if is_left || length == 0.0 { length } else { width });
        down += (length / width).ceil().max(1.0) * LINE_HEIGHT * size;
    }
    let (x, y, width, height) = (x.unwrap_or(0.0), y.unwrap_or(0.0), across.min(width), down.min(height));
    Some(format!("<rect x=\"{x}\" y=\"{y}\" width=\"{width}\" height=\"{height}\" {unpainted}/>"))
}

/// For a plainly painted shape with far coordinates: the same shape near the origin, and a transform back.
fn near_origin(node: Node) -> Option<Vec<(&'static str, String)>> {
    let number = |name: &str| node.attribute(name).map_or(Some(0.0), |text| text.trim().parse::<f64>().ok());
    let first_pair = |text: &str| {
        let mut numbers =
            svgtypes::NumberListParser::from(text.trim_start_matches(|c: char| c.is_alphabetic() || c.is_whitespace()));
        Some(Vec2::new(numbers.next()?.ok()?, numbers.next()?.ok()?))
    };
    let pairs: &[[&'static str; 2]] = match svg_name(node)? {
        "rect" => &[["x", "y"]],
        "circle" | "ellipse" => &[["cx", "cy"]],
        "line" => &[["x1", "y1"], ["x2", "y2"]],
        _ => &[],
    };
    let start = match pairs.first() {
        Some([x, y]) => Vec2::new(number(x)?, number(y)?),
        None => first_pair(node.attribute("d").or(node.attribute("points"))?)?,
    };
    let refers = ["fill", "stroke", "clip-path", "mask", "filter"]
        .iter()
        .any(|name| property(node, name).is_some_and(|value| value.contains("url(")));
    if start.length() < FAR || refers {
        return None;
    }
    let anchor = (start / 1024.0).round() * 1024.0;
    let mut changed = vec![(
        "transform",
        format!("{} translate({} {})", node.attribute("transform").unwrap_or_default(), anchor.x, anchor.y),
    )];
    for &[x, y] in pairs {
        changed.extend([(x, (number(x)? - anchor.x).to_string()), (y, (number(y)? - anchor.y).to_string())]);
    }
    if let Some(data) = node.attribute("d") {
        changed.push(("d", (Affine::translate(-anchor) * BezPath::from_svg(data).ok()?).to_svg()));
    } else if let Some(points) = node.attribute("points") {
        changed.push((
            "points",
            svgtypes::PointsParser::from(points).map(|(x, y)| format!("{},{} ", x - anchor.x, y - anchor.y)).collect(),
        ));
    }
    Some(changed)
}
