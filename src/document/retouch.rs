//! What the artist did to a result as a whole, which stays when it is drawn again.

use super::markup::INITIAL;
use super::markup::{colour, escaped};
use super::recipe::{ATTRIBUTE, Recipe};
use super::style::declarations;
use super::{Document, INKSCAPE, features::SHAPES, property, svg_name};
use crate::drawing::{ink::Paint, mark::Mark};
use roxmltree::Node;
use std::collections::BTreeMap;

/// What Fill and Stroke sets on a group and on everything in it.
const PAINTING: [&str; 8] = [
    "fill",
    "stroke",
    "fill-opacity",
    "stroke-opacity",
    "stroke-width",
    "stroke-dasharray",
    "stroke-linecap",
    "stroke-linejoin",
];

/// A property that the artist gave to every mark.
#[derive(Debug, Clone)]
pub struct Override {
    pub name: &'static str,
    /// Escaped.
    pub value: String,
    /// Whether marks that did not have the property have it too.
    pub is_everywhere: bool,
}

#[derive(Default)]
pub struct Retouch {
    /// Its attributes, such as a lock, a clip or a mask, each after a space.
    pub attributes: String,
    /// Its style's declarations, each after a semicolon.
    pub style: String,
    /// Its title and description.
    pub children: String,
    pub overrides: Vec<Override>,
    /// Whether it has a clip or mask, which lies in its own space.
    pub is_anchored: bool,
}

/// The one flat fill and the one flat stroke that marks have, if so, by which a later recolouring can be told.
pub fn paints<'m>(marks: impl Iterator<Item = &'m Mark> + Clone) -> BTreeMap<String, String> {
    let inks = marks.flat_map(|mark| &mark.figure.strokes).map(|stroke| &stroke.ink);
    let only = |paints: &mut dyn Iterator<Item = &Paint>| {
        let Some(first) = paints.next() else { return "none".to_owned() };
        let is_flat = first.server.is_none() && paints.map(|other| other.colour).all(|other| other == first.colour);
        if is_flat { colour(first.colour) } else { "mixed".to_owned() }
    };
    let fill = only(&mut inks.clone().flat_map(|ink| &ink.fill));
    let stroke = only(&mut inks.flat_map(|ink| &ink.pen).map(|pen| &pen.paint));
    BTreeMap::from([("fill".to_owned(), fill), ("stroke".to_owned(), stroke)])
}

fn is_initial(name: &str, value: &str) -> bool {
    INITIAL.split(';').any(|initial| initial.split_once(':') == Some((name, value)))
}

impl Document<'_> {
    /// `keeps_paint` is false when the artist has just asked for another colour.
    pub(super) fn retouch(&self, result: Node, keeps_paint: bool) -> Retouch {
        let is_ours = |attribute: &roxmltree::Attribute| match attribute.namespace() {
            None => ["id", "style", "transform", ATTRIBUTE].contains(&attribute.name()),
            space => space == Some(INKSCAPE) && attribute.name() == "label",
        };
        let written = |attribute: roxmltree::Attribute| {
            let prefix = self.text[attribute.range()].split_once(':').map_or("", |(prefix, _)| prefix);
            let is_declared = |space: &&str| {
                [INKSCAPE, roxmltree::NS_XML_URI].contains(space)
                    || result
                        .parent_element()
                        .is_some_and(|parent| parent.lookup_namespace_uri(Some(prefix)) == Some(space))
            };
            let space = attribute.namespace().filter(|space| !is_declared(space));
            let declaration = space.map(|space| format!(" xmlns:{prefix}=\"{}\"", escaped(space)));
            (declaration.unwrap_or_default(), format!(" {}", &self.text[attribute.range()]))
        };
        let (mut spaces, attributes): (Vec<String>, String) =
            result.attributes().filter(|a| !is_ours(a)).map(written).unzip();
        spaces.sort();
        spaces.dedup();
        let overrides = if keeps_paint { overrides(result) } else { Vec::new() };
        let is_inherited =
            |name: &str| PAINTING.contains(&name) || INITIAL.contains(&format!(";{name}:")) || name == "marker";
        let own = declarations(result).filter(|(name, _)| !is_inherited(name));
        let own = own.map(|(name, value)| format!(";{}:{}", escaped(name), escaped(value)));
        let notes = result.children().filter(|&child| matches!(svg_name(child), Some("title" | "desc")));
        Retouch {
            attributes: spaces.concat() + &attributes,
            style: own.chain(overrides.iter().map(|set| format!(";{}:{}", set.name, set.value))).collect(),
            children: notes.map(|child| self.text[child.range()].replace("\r\n", "\n") + "\n").collect(),
            is_anchored: ["clip-path", "mask"]
                .iter()
                .any(|name| property(result, name).is_some_and(|value| value != "none")),
            overrides,
        }
    }
}

/// The properties that all marks share, and that are not as we wrote them.
fn overrides(result: Node) -> Vec<Override> {
    let is_mark = |node: &Node| {
        svg_name(*node).is_some_and(|name| SHAPES.contains(&name))
            && !node.ancestors().take_while(|&above| above != result).any(|above| svg_name(above) == Some("defs"))
    };
    let marks: Vec<Node> = result.descendants().filter(is_mark).collect();
    let written = result.attribute(ATTRIBUTE).and_then(|text| Recipe::parse(text).ok()).map(|recipe| recipe.paints);
    let flat = |value: &str| value.parse::<svgtypes::Color>().ok();
    let shared = |name: &'static str| {
        let stated: Vec<&str> = marks.iter().filter_map(|&mark| property(mark, name)).collect();
        let painted: Vec<&str> = stated.iter().copied().filter(|&value| value != "none").collect();
        let value = *painted.first().or(stated.first())?;
        let is_on_group = property(result, name) == Some(value) && !is_initial(name, value);
        let before = written.as_ref().and_then(|paints| paints.get(name));
        let is_new = before.is_some_and(|before| flat(value).is_some() && flat(value) != flat(before));
        let is_everywhere = marks.len() == if value == "none" { stated.len() } else { painted.len() };
        ((is_on_group || is_new) && painted.iter().all(|&other| other == value)).then(|| Override {
            name,
            value: escaped(value),
            is_everywhere,
        })
    };
    PAINTING.into_iter().filter_map(shared).collect()
}
