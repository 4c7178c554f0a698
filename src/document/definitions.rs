//! The gradients, clips and clone originals that results refer to.
//!
//! They live in the drawing's own `defs`, under ids made from their content. Inkscape leaves a duplicate's links
//! pointing at the first result's definitions, so these must outlast any one result, and never change.

use super::edit::{Edit, PREFIX};
use super::{Document, SVG, svg_name};
use crate::order::SortOn;
use roxmltree::{Node, NodeId};
use std::collections::HashSet;

fn is_ours(node: Node) -> bool {
    node.attribute("id").is_some_and(|id| id.starts_with(PREFIX))
}

impl<'a> Document<'a> {
    /// The further edits that add the definitions which `edits` need, and remove those that only replaced results used.
    pub(super) fn definition_edits(&self, edits: &[Edit]) -> Vec<Edit> {
        let root = self.xml.root_element();
        let home = root.children().find(|&child| svg_name(child) == Some("defs") && self.is_in_place(child));
        let is_foreign =
            root.tag_name().namespace().is_some() && home.unwrap_or(root).lookup_namespace_uri(None) != Some(SVG);
        let space = if is_foreign { format!(" xmlns=\"{SVG}\"") } else { String::new() };
        let mut needed = HashSet::new();
        let mut added: String = (edits.iter().flat_map(|edit| &edit.definitions))
            .filter(|definition| needed.insert(definition.id.as_str()) && !self.has(&definition.id))
            .map(|definition| definition.written(&space))
            .collect();
        let replaced: Vec<Node> = edits.iter().filter_map(|edit| Some(self.node(edit.replaces?))).collect();
        let mut more = Vec::new();
        if !replaced.is_empty() {
            let in_use = self.in_use(&replaced, &needed);
            let unused = self.reached(replaced.clone()).into_iter().filter(|id| !in_use.contains(id));
            more.extend(unused.map(|id| self.node(id)).filter(|&node| is_ours(node)).map(|node| self.removal(node)));
            added
                .extend(self.stranded(&replaced, &in_use, edits).map(|node| self.text[node.range()].to_owned() + "\n"));
        }
        more.extend((!added.is_empty()).then(|| match home {
            Some(defs) => self.append(defs, added.trim_end()),
            None => self.append(root, &format!("<defs{space}>\n{}</defs>", added.trim_end().to_owned() + "\n")),
        }));
        more
    }

    /// Everything that some elements refer to, at any remove.
    fn reached<'d>(&'d self, mut pending: Vec<Node<'d, 'a>>) -> HashSet<NodeId> {
        let mut reached = HashSet::new();
        while let Some(next) = pending.pop() {
            pending
                .extend(next.descendants().flat_map(|node| self.links(node)).filter(|link| reached.insert(link.id())));
        }
        reached
    }

    /// What is still referred to once some results are gone, and new ones need these ids.
    fn in_use(&self, replaced: &[Node], needed: &HashSet<&str>) -> HashSet<NodeId> {
        let gone: HashSet<NodeId> = replaced.iter().map(Node::id).collect();
        // What the artist put on a result's own group stays.
        let (mut pending, mut linked) = (vec![self.xml.root_element()], Vec::new());
        while let Some(node) = pending.pop() {
            linked.extend(self.links(node).filter(|link| !gone.contains(&link.id())));
            pending.extend(node.children().filter(|&child| !gone.contains(&node.id()) && !is_ours(child)));
        }
        linked.extend(needed.iter().filter_map(|id| self.find(id)));
        linked.sort_on(|link| link.id().get().into());
        linked.dedup();
        let direct: Vec<NodeId> = linked.iter().map(Node::id).collect();
        self.reached(linked).into_iter().chain(direct).collect()
    }

    /// Definitions inside replaced results, where the first release put them, that something else still uses.
    fn stranded<'d>(
        &self,
        replaced: &[Node<'d, 'a>],
        in_use: &HashSet<NodeId>,
        edits: &[Edit],
    ) -> impl Iterator<Item = Node<'d, 'a>> {
        let inner = replaced.iter().flat_map(Node::children).filter(|&child| svg_name(child) == Some("defs"));
        let is_written_again = |node: &Node| {
            let id = format!(" id=\"{}\"", node.attribute("id").unwrap_or_default());
            edits.iter().any(|edit| edit.text.contains(&id))
        };
        inner
            .flat_map(|defs| defs.children())
            .filter(move |node| in_use.contains(&node.id()) && !is_written_again(node))
    }

    pub(super) fn removal(&self, node: Node) -> Edit {
        let rest = &self.text[node.range().end..];
        let line_end = ["\r\n", "\n"].into_iter().find(|end| rest.starts_with(end)).map_or(0, str::len);
        Edit::new(node.range().start..node.range().end + line_end, String::new())
    }
}
