//! One top-level layer for each pen, which is how AxiDraw and vpype tell pens apart.
//!
//! A result is then a group in each of its pens' layers. The first has its id and recipe, and the others add their
//! colour to that id.

use super::edit::{Edit, Waiting};
use super::recipe::Recipe;
use super::result::{Content, Existing, Form, INFIX, Place};
use super::{Document, INKSCAPE, SVG, svg_name};
use crate::drawing::ink::{Colour, colour_distance};
use crate::drawing::mark::Mark;
use crate::geometry::{kd_tree::KdTree, stats};
use kurbo::{Affine, Point};
use roxmltree::Node;
use std::collections::{BTreeMap, HashSet};

/// Holds the colour of a pen's layer.
pub(super) const PEN: &str = "data-inkalike-pen";

/// Layers are named in words, since plotter software reads any digits as the layer's number.
const NAMES: [(&str, Colour); 16] = [
    ("Black", [0, 0, 0]),
    ("Grey", [128, 128, 128]),
    ("Silver", [200, 200, 200]),
    ("Red", [220, 30, 30]),
    ("Maroon", [120, 0, 20]),
    ("Brown", [120, 70, 30]),
    ("Orange", [255, 140, 0]),
    ("Yellow", [255, 230, 0]),
    ("Green", [30, 160, 40]),
    ("Cyan", [0, 230, 230]),
    ("Sky", [140, 200, 255]),
    ("Blue", [20, 60, 230]),
    ("Navy", [10, 20, 110]),
    ("Purple", [120, 30, 160]),
    ("Magenta", [255, 0, 255]),
    ("Pink", [255, 170, 190]),
];

/// The number that vpype gives the top-level group at an index: the first in its label, or its id, or its place.
fn number((index, group): (usize, Node)) -> usize {
    let first = |text: &str| text.split(|c: char| !c.is_ascii_digit()).find_map(|digits| digits.parse().ok());
    group
        .attribute((INKSCAPE, "label"))
        .and_then(first)
        .or(group.attribute("id").and_then(first))
        .unwrap_or(index + 1)
        .max(1)
}

impl<'a> Document<'a> {
    fn pen_layers(&self) -> impl Iterator<Item = Node<'_, 'a>> {
        let is_for_a_pen = |layer: &Node| layer.has_attribute(PEN) && self.is_in_place(*layer);
        let find = || self.xml.root_element().children().filter(is_for_a_pen).map(|layer| layer.id()).collect();
        self.pen_layers.get_or_init(find).iter().map(|&id| self.node(id))
    }

    /// The groups that hold a result's further pens.
    fn further_pens(&self, id: &str) -> Vec<Node<'_, 'a>> {
        let named = |layer: Node| self.find(&format!("{id}{INFIX}{}", layer.attribute(PEN)?.trim_start_matches('#')));
        self.pen_layers().filter_map(named).filter(|&group| self.is_in_place(group)).collect()
    }

    /// The edits that add a result, whole or with each of its layers in a pen's, and remove what is left of an older one.
    pub fn place_result(
        &self,
        (id, label): (&str, &str),
        content: Content,
        form: Form,
        recipe: &Recipe,
        place: Place,
    ) -> Vec<Edit> {
        let (old, moved) =
            if let Place::Replacing(old, moved) = place { (Some(old), moved) } else { (None, Affine::IDENTITY) };
        let mut stale: Vec<Node> = old.iter().flat_map(|old| self.further_pens(&old.id)).collect();
        let mut edits = Vec::new();
        if content.by_pen {
            stale.extend(old.map(|old| self.node(old.node)));
            for (k, (name, marks)) in content.layers.into_iter().enumerate() {
                let Some(waiting) = waiting(&marks) else { continue };
                let own = if k == 0 { id.to_owned() } else { format!("{id}{INFIX}{}", hex(waiting.pen)) };
                let layers = vec![(name.filter(|_| content.overprints), marks)];
                let mut part = Content { layers, overprints: content.overprints, ..Content::default() };
                let is_its_own = |group: &Node| {
                    let pen = group.parent_element().and_then(|layer| layer.attribute(PEN));
                    group.attribute("id") == Some(&own) && pen == Some(&format!("#{}", hex(waiting.pen)))
                };
                let older = stale
                    .iter()
                    .position(is_its_own)
                    .and_then(|at| self.existing(stale.remove(at), Ok(recipe.clone())));
                edits.push(match &older {
                    Some(older) => self.add_result((&own, label), &part, form, recipe, Place::Replacing(older, moved)),
                    None => {
                        part.transform(moved);
                        Edit {
                            waiting: Some(waiting),
                            ..self.add_result((&own, label), &part, form, recipe, Place::OnTop)
                        }
                    }
                });
            }
        } else {
            edits.push(self.add_result((id, label), &content, form, recipe, place));
        }
        edits.extend(stale.into_iter().map(|group| Edit { replaces: Some(group.id()), ..self.removal(group) }));
        edits
    }

    /// Whether a further pen of a result is the object with this id, lies inside it, or holds it.
    pub(super) fn involves_pen(&self, result: &Existing, node: Node) -> bool {
        let within = |inner: Node, outer: Node| inner.ancestors().any(|above| above.id() == outer.id());
        self.further_pens(&result.id).into_iter().any(|group| within(group, node) || within(node, group))
    }

    /// Turns the edits that wait for a pen's layer into ones that add to it, or make it.
    pub(super) fn settle_pens(&self, edits: &mut Vec<Edit>) {
        let mut pens: BTreeMap<String, Vec<(Waiting, String)>> = BTreeMap::new();
        for (waiting, text) in
            edits.iter_mut().filter_map(|edit| Some((edit.waiting.take()?, std::mem::take(&mut edit.text))))
        {
            pens.entry(hex(waiting.pen)).or_default().push((waiting, text));
        }
        let root = self.xml.root_element();
        let gone: HashSet<_> =
            edits.iter().filter(|edit| edit.text.is_empty()).filter_map(|edit| edit.replaces).collect();
        for layer in self.pen_layers() {
            match pens.remove(layer.attribute(PEN).unwrap_or_default().trim_start_matches('#')) {
                Some(groups) => edits.push(self.append(layer, toured(groups).trim_end())),
                None if layer.first_element_child().is_none() => {}
                None if layer.children().filter(Node::is_element).all(|group| gone.contains(&group.id())) => {
                    edits.push(self.removal(layer))
                }
                None => {}
            }
        }
        // Numbers that the drawing uses are passed over, or its own lines would be plotted with ours. Loose objects are layer 1.
        let groups = root.children().filter(|&child| svg_name(child) == Some("g"));
        let is_loose =
            |child: Node| svg_name(child).is_some_and(|name| name == "use" || super::features::SHAPES.contains(&name));
        let taken: HashSet<usize> =
            groups.enumerate().map(number).chain(root.children().any(is_loose).then_some(1)).collect();
        let spaces = [
            (None, root.tag_name().namespace().map(|_| SVG), "xmlns"),
            (Some("inkscape"), Some(INKSCAPE), "xmlns:inkscape"),
        ];
        let declared = |(prefix, space, name): (Option<&str>, Option<&str>, &str)| {
            space
                .filter(|&space| root.lookup_namespace_uri(prefix) != Some(space))
                .map(|space| format!(" {name}=\"{space}\""))
        };
        let spaces: String = spaces.into_iter().filter_map(declared).collect();
        for ((digits, groups), number) in pens.into_iter().zip((1..).filter(|number| !taken.contains(number))) {
            let name =
                stats::cheapest(NAMES, |named| colour_distance(named.1, groups[0].0.pen)).map_or("", |named| named.0);
            let id = std::iter::successors(Some(format!("pen{number}")), |id| Some(format!("{id}x")))
                .find(|id| !self.has(id));
            let head = format!(
                r##"id="{}"{spaces} inkscape:groupmode="layer" inkscape:label="{number} {name}" {PEN}="#{digits}""##,
                id.unwrap_or_default()
            );
            edits.push(self.append(root, &format!("<g {head}>\n{}</g>", toured(groups))));
        }
    }
}

fn hex([red, green, blue]: Colour) -> String {
    format!("{red:02x}{green:02x}{blue:02x}")
}

fn waiting(marks: &[Mark]) -> Option<Waiting> {
    let (first, last) = (marks.first()?.strokes().next()?, marks.last()?.strokes().last()?);
    let tips = [crate::finish::plotter::tips(&first.path)[0], crate::finish::plotter::tips(&last.path)[1]];
    Some(Waiting { pen: first.ink.colour(), tips })
}

/// The groups' markup, each followed by the one that starts nearest to its end.
fn toured(groups: Vec<(Waiting, String)>) -> String {
    let mut starts = KdTree::new(&groups.iter().map(|group| group.0.tips[0]).collect::<Vec<_>>());
    let (mut text, mut pen) = (String::new(), Point::ZERO);
    while let Some(next) = starts.nearest::<1>(pen).next() {
        starts.take(next);
        text += &groups[next].1;
        pen = groups[next].0.tips[1];
    }
    text
}
