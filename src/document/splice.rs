//! Changes to a drawing's own text. Everything outside them stays byte for byte.

use super::{Document, edit::Edit, guard::tag_end};
use roxmltree::Node;

impl Document<'_> {
    /// The drawing with the edits made. Insertions at one place keep their order.
    pub fn edited(&self, mut edits: Vec<Edit>) -> String {
        self.settle_pens(&mut edits);
        edits.extend(self.definition_edits(&edits));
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
        Edit::insert(at, ["\n", markup].concat())
    }

    /// Puts markup last inside an element.
    pub(super) fn append(&self, parent: Node, markup: &str) -> Edit {
        let (start, end) = (parent.range().start, parent.range().end);
        if self.text[..end].ends_with("/>") && start + tag_end(&self.text[start..end]) + 1 == end {
            let name = self.text[start + 1..].split(|c: char| c.is_whitespace() || c == '/').next().unwrap_or_default();
            return Edit::new(end - 2..end - 1, format!(">{markup}</{name}"));
        }
        let at = self.text[..end].rfind("</").unwrap_or(end);
        Edit::insert(at, [markup, "\n"].concat())
    }
}
