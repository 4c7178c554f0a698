//! CSS as Inkscape reads it: the cascade, and where Inkscape and usvg part ways.

use super::{Document, property};
use roxmltree::Node;
use simplecss::{AttributeOperator, PseudoClass, StyleSheet};

/// A drawing's style sheets, parsed.
pub struct Cascade<'d>(StyleSheet<'d>);

impl Document<'_> {
    pub(super) fn cascade(&self) -> Cascade<'_> {
        let mut sheet = StyleSheet::new();
        let texts = self.style_sheets.iter().flat_map(|&id| self.node(id).children()).filter_map(|text| text.text());
        texts.for_each(|text| sheet.parse_more(text));
        Cascade(sheet)
    }
}

impl Cascade<'_> {
    /// A property of the element itself, from its style, a style sheet or an attribute.
    pub fn own<'v>(&'v self, node: Node<'v, '_>, name: &str) -> Option<&'v str> {
        let rules = self.0.rules.iter().filter(|rule| rule.declarations.iter().any(|stated| stated.name == name));
        let matching = rules.filter(|rule| rule.selector.matches(&Element(node)));
        let stated = matching.flat_map(|rule| &rule.declarations).filter(|stated| stated.name == name);
        let ruled = stated.max_by_key(|stated| stated.important);
        let inline = declarations(node).filter(|(key, _)| *key == name).last().map(|(_, value)| value);
        let value = match ruled {
            Some(ruled) if ruled.important || inline.is_none() => Some(ruled.value),
            _ => property(node, name),
        };
        value.map(|value| value.trim_end_matches("!important").trim())
    }

    /// A property that an element has or inherits.
    pub fn inherited<'v>(&'v self, node: Node<'v, '_>, name: &str) -> Option<&'v str> {
        let elements = node.ancestors().filter(Node::is_element);
        elements.filter_map(|above| self.own(above, name)).find(|&value| value != "inherit")
    }
}

/// The names and values in an element's `style`.
pub fn declarations<'a>(node: Node<'a, '_>) -> impl Iterator<Item = (&'a str, &'a str)> {
    let pairs = node.attribute("style").unwrap_or_default().split(';').filter_map(|stated| stated.split_once(':'));
    pairs.map(|(name, value)| (name.trim(), value.trim()))
}

/// Stops [`for_usvg`]'s stand-in for `vector-effect` from being inherited, as that property is not.
pub const NOT_INHERITED: &str = "svg,g,a,use,symbol,switch{shape-rendering:geometricPrecision !important}";

/// A property as usvg must be told it in order to draw what Inkscape does; `None` if Inkscape ignores it.
///
/// usvg does not report `vector-effect`, so that travels as `shape-rendering`, which moves no ink.
pub fn for_usvg<'p>(name: &'p str, value: &'p str) -> Option<(&'p str, &'p str)> {
    match name.trim() {
        "transform-origin" | "transform-box" | "shape-rendering" => None,
        "vector-effect" if value.contains("non-scaling-stroke") => Some(("shape-rendering", "optimizeSpeed")),
        "vector-effect" => Some(("shape-rendering", "auto")),
        "fill" | "stroke" | "color" | "stop-color" | "flood-color" | "lighting-color" => {
            Some((name, value.split("icc-color(").next().unwrap_or(value)))
        }
        _ => Some((name, value)),
    }
}

/// A `style` or a whole style sheet, with each declaration as [`for_usvg`] has it. Inkscape has no CSS transforms.
pub fn css_for_usvg(css: &str) -> String {
    let mut out = String::with_capacity(css.len());
    for part in css.split_inclusive([';', '{', '}']) {
        let (stated, end) = part.split_at(part.trim_end_matches([';', '}']).len());
        match stated.split_once(':').filter(|_| !part.ends_with('{')) {
            Some((name, value)) => match for_usvg(name, value).filter(|_| name.trim() != "transform") {
                Some((name, value)) => out.extend([name, ":", value, end]),
                None => out.push_str(end.trim_start_matches(';')),
            },
            // usvg gives up at an empty declaration.
            None if stated.trim().is_empty() && end == ";" => {}
            None => out.push_str(part),
        }
    }
    out
}

struct Element<'a, 'input>(Node<'a, 'input>);

impl simplecss::Element for Element<'_, '_> {
    fn parent_element(&self) -> Option<Self> {
        self.0.parent_element().map(Self)
    }

    fn prev_sibling_element(&self) -> Option<Self> {
        self.0.prev_sibling_element().map(Self)
    }

    fn has_local_name(&self, name: &str) -> bool {
        self.0.tag_name().name() == name
    }

    fn attribute_matches(&self, name: &str, operator: AttributeOperator) -> bool {
        self.0.attribute(name).is_some_and(|value| operator.matches(value))
    }

    fn pseudo_class_matches(&self, class: PseudoClass) -> bool {
        class == PseudoClass::FirstChild && self.0.prev_sibling_element().is_none()
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_style_beats_a_sheet_which_beats_an_attribute() {
        let text = r#"<svg fill="gold"><style>.a{fill:red} #c{fill:blue!important}</style>
            <g id="a" class="a" fill="tan"/><g id="b" class="a" style="fill:lime"/><g id="c" style="fill:lime"/><g id="d"/></svg>"#;
        let document = Document::parse(text, Vec::new()).unwrap();
        let cascade = document.cascade();
        let fills = ["a", "b", "c", "d"].map(|id| cascade.inherited(document.find(id).unwrap(), "fill").unwrap());
        assert_eq!(fills, ["red", "lime", "blue", "gold"]);
    }

    #[test]
    fn what_inkscape_ignores_is_taken_out_of_a_sheet() {
        let css = "g:first-child{transform:scale(2);;fill:#c00 icc-color(p, 0, 1);transform-origin:1px 1px}";
        assert_eq!(css_for_usvg(css), "g:first-child{fill:#c00 ;}");
    }
}
