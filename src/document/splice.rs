//! Changes to a drawing's own text. Everything outside them stays byte for byte.

use super::{Document, guard::tag_end, object::Object, property};
use crate::error::{Result, refuse};
use roxmltree::Node;
use std::ops::Range;

/// Text to put in place of a range of bytes.
#[derive(Debug)]
pub struct Edit {
    pub(super) range: Range<usize>,
    pub(super) text: String,
}

impl Document<'_> {
    /// The drawing with the edits made. Insertions at one place keep their order.
    pub fn edited(&self, mut edits: Vec<Edit>) -> String {
        edits.sort_by_key(|edit| (edit.range.start, edit.range.end));
        let crlf = self.text.find('\n').is_some_and(|at| self.text[..at].ends_with('\r'));
        let mut out = String::with_capacity(self.text.len() + edits.iter().map(|edit| edit.text.len()).sum::<usize>());
        let mut copied = 0;
        // An edit inside something that was replaced has nothing left to change.
        for edit in edits {
            if edit.range.start >= copied {
                out.push_str(&self.text[copied..edit.range.start]);
                out.push_str(&if crlf { edit.text.replace('\n', "\r\n") } else { edit.text });
                copied = edit.range.end;
            }
        }
        out.push_str(&self.text[copied..]);
        out
    }

    /// Whether an element is written out where it stands, rather than made by an entity.
    pub(super) fn is_in_place(&self, node: Node) -> bool {
        node.range().start >= self.xml.root_element().range().start
    }

    /// Puts markup just above an element, inside the same parent.
    pub(super) fn after(&self, node: Node, markup: &str) -> Edit {
        let next = node.next_siblings().skip(1).find(|&sibling| sibling.is_element() && self.is_in_place(sibling));
        let at = match (self.is_in_place(node), next, node.parent_element()) {
            (true, _, Some(_)) => node.range().end,
            (false, Some(next), _) => next.range().start,
            (_, _, parent) => return self.append(parent.unwrap_or(node), markup),
        };
        Edit { range: at..at, text: ["\n", markup].concat() }
    }

    /// Puts markup last inside an element.
    pub(super) fn append(&self, parent: Node, markup: &str) -> Edit {
        let (start, end) = (parent.range().start, parent.range().end);
        if self.text[..end].ends_with("/>") && start + tag_end(&self.text[start..end]) + 1 == end {
            let name = self.text[start + 1..].split(|c: char| c.is_whitespace() || c == '/').next().unwrap_or_default();
            return Edit { range: end - 2..end - 1, text: format!(">{markup}</{name}") };
        }
        let at = self.text[..end].rfind("</").unwrap_or(end);
        Edit { range: at..at, text: [markup, "\n"].concat() }
    }

    /// Hides an object by adding to its style. Nothing is needed if it is hidden already.
    pub fn hide(&self, object: &Object) -> Result<Option<Edit>> {
        let node = self.node(object.node);
        if property(node, "display") == Some("none") {
            return Ok(None);
        }
        if !self.is_in_place(node) {
            refuse!(
                "\"{}\" is made by an XML entity, so it cannot be hidden. Keep the original, or save the drawing from Inkscape first.",
                object.label
            );
        }
        let (at, text) =
            match node.attributes().find(|attribute| attribute.name() == "style" && attribute.namespace().is_none()) {
                Some(style) if style.value().trim().is_empty() || style.value().trim_end().ends_with(';') => {
                    (style.range().end - 1, "display:none")
                }
                Some(style) => (style.range().end - 1, ";display:none"),
                None => (
                    node.attributes().map(|attribute| attribute.range().end).max().unwrap_or(node.range().start),
                    " style=\"display:none\"",
                ),
            };
        Ok(Some(Edit { range: at..at, text: text.into() }))
    }
}
