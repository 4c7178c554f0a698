//! What a selection refers to, and how large it grows once clones are expanded.

use super::{Document, href, svg_name};
use crate::error::{Result, refuse};
use crate::limits;
use roxmltree::{Node, NodeId};
use std::collections::{HashMap, HashSet};

/// The ids in every `url(#id)` of some text.
pub fn urls(text: &str) -> impl Iterator<Item = &str> {
    let arguments = text.split("url(").skip(1).filter_map(|rest| rest.split(')').next());
    arguments.filter_map(|argument| argument.trim().trim_matches(['"', '\'']).strip_prefix('#'))
}

impl<'a> Document<'a> {
    pub(super) fn links<'d>(&'d self, node: Node<'d, 'a>) -> impl Iterator<Item = Node<'d, 'a>> {
        let painted =
            node.attributes().filter(|a| !matches!(a.name(), "d" | "points" | "href")).flat_map(|a| urls(a.value()));
        let linked = href(node).filter(|_| svg_name(node) != Some("a")).and_then(|link| link.trim().strip_prefix('#'));
        painted
            .chain(linked)
            .chain(urls(node.text().filter(|_| node.is_text()).unwrap_or_default()))
            .filter_map(|id| self.find(id))
    }

    /// Every element that is needed whole in order to draw the selected ones, which are not included.
    pub(super) fn referenced(&self, selected: &[NodeId]) -> HashSet<NodeId> {
        let mut needed: HashSet<NodeId> = self.style_sheets.iter().copied().collect();
        let mut pending: Vec<NodeId> = selected.iter().chain(&self.style_sheets).copied().collect();
        let mut seen = HashSet::new();
        while let Some(next) = pending.pop() {
            let ancestors: Vec<Node> =
                self.node(next).ancestors().skip(1).take_while(|above| seen.insert(above.id())).collect();
            for node in self.node(next).descendants().chain(ancestors) {
                pending.extend(self.links(node).map(|link| link.id()).filter(|&id| needed.insert(id)));
            }
        }
        needed
    }

    /// Refuses a selection with a clone of itself, or with too many objects once clones are expanded.
    pub(super) fn check_expansion(&self, selected: &[NodeId]) -> Result<()> {
        let mut sizes = HashMap::new();
        let mut total = 0_usize;
        for &id in selected {
            total = total.saturating_add(self.expanded_size(self.node(id), 0, &mut sizes)?);
        }
        if total > limits::EXPANDED_OBJECTS {
            refuse!(
                "With its clones, the selection holds more than {} objects, which is the limit. Select a smaller part.",
                limits::EXPANDED_OBJECTS
            );
        }
        Ok(())
    }

    /// `sizes` holds `None` for what is still being counted.
    fn expanded_size(
        &self,
        node: Node<'_, 'a>,
        depth: usize,
        sizes: &mut HashMap<NodeId, Option<usize>>,
    ) -> Result<usize> {
        if depth > limits::NESTING {
            refuse!(
                "Clones in the selection nest more than {} deep, which is the limit. Unlink some of them.",
                limits::NESTING
            );
        }
        let mut size = 1_usize;
        for child in node.children().filter(Node::is_element) {
            size = size.saturating_add(self.expanded_size(child, depth + 1, sizes)?);
        }
        for link in self.links(node) {
            let linked = match sizes.get(&link.id()) {
                Some(Some(known)) => *known,
                Some(None) => refuse!(
                    "The object \"{}\" refers to itself, through a clone, clip or paint. Remove that link.",
                    link.attribute("id").unwrap_or_default()
                ),
                None => {
                    sizes.insert(link.id(), None);
                    let counted = self.expanded_size(link, depth + 1, sizes)?;
                    sizes.insert(link.id(), Some(counted));
                    counted
                }
            };
            // Paints and filters are shared, not copied.
            if !matches!(svg_name(link), Some("linearGradient" | "radialGradient" | "filter")) {
                size = size.saturating_add(linked);
            }
        }
        Ok(size)
    }
}
