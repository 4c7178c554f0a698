//! Hiding a target, or just its paint, so that nothing else is lost and it can be undone.

use super::features::{GROUPS, Reading, is_drawn};
use super::style::{Cascade, declarations};
use super::{Document, edit::Edit, guard::tag_end, href, markup::escaped, object::Object, property, svg_name};
use crate::error::{Result, refuse};
use crate::order::SortOn;
use roxmltree::{Attribute, Node, NodeId};
use std::collections::{HashMap, HashSet};

/// Marks a part of a target that we hid, which is still measured; or a group that we put round it for that.
const HIDDEN: &str = "data-hidden-by-inkalike";
const WRAPPER: &str = "wrapper";
/// Holds the opacities that were set to zero, as the style had them: `fill-opacity:0.5;stroke-opacity:`.
const VEILED: &str = "data-veiled-by-inkalike";

/// Which of a shape's paints are made clear.
#[derive(Debug, Clone, Copy, Default, PartialEq, Eq)]
pub struct Veil {
    pub fill: bool,
    pub pen: bool,
}

impl Veil {
    fn properties(self) -> impl Iterator<Item = &'static str> {
        [self.fill.then_some("fill-opacity"), self.pen.then_some("stroke-opacity")].into_iter().flatten()
    }
}

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
enum State {
    Veiled(Veil),
    Hidden { is_marked: bool },
}

const SHOWN: State = State::Veiled(Veil { fill: false, pen: false });

/// What is to become of the elements of one target.
#[derive(Default)]
pub struct Plan {
    states: HashMap<NodeId, State>,
    /// The first thing that stays visible because it is not redrawn, such as "an image".
    pub kept: Option<&'static str>,
}

/// What is undone of an earlier result's hiding.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Undo {
    Nothing,
    /// What bears our mark.
    Marked,
    /// That, and the target's own `display:none`.
    All,
}

pub(super) fn is_hidden_by_us(node: Node) -> bool {
    node.has_attribute(HIDDEN)
}

/// Whether an element is a group that only hides its child.
pub(super) fn is_wrapper(node: Node) -> bool {
    node.attribute(HIDDEN) == Some(WRAPPER)
}

/// The veiled properties that are still zero, with their earlier values.
fn veiled<'a>(node: Node<'a, '_>) -> impl Iterator<Item = (&'a str, &'a str)> {
    let stored = node.attribute(VEILED).unwrap_or_default().split(';').filter_map(|stated| stated.split_once(':'));
    stored.filter(move |(name, _)| property(node, name) == Some("0"))
}

/// An element's `style` as it was before its paint was made clear.
pub(super) fn unveiled_style(node: Node) -> String {
    if veiled(node).next().is_none() {
        return node.attribute("style").unwrap_or_default().to_owned();
    }
    let others = declarations(node).filter(|(name, _)| !veiled(node).any(|(own, _)| own == *name));
    let stated = others.chain(veiled(node).filter(|(_, earlier)| !earlier.is_empty()));
    stated.map(|(name, value)| format!("{name}:{value}")).collect::<Vec<_>>().join(";")
}

fn plain_attribute<'a, 'i>(node: Node<'a, 'i>, name: &str) -> Option<Attribute<'a, 'i>> {
    node.attributes().find(|attribute| attribute.name() == name && attribute.namespace().is_none())
}

impl Document<'_> {
    /// A plan to hide a target. With a `reading`, what that misses was not redrawn, and stays.
    pub fn hiding(&self, target: &Object, reading: Option<Reading>) -> Plan {
        let mut plan = Plan::default();
        for object in target.joined.iter().chain([target]) {
            self.plan_hiding(&self.cascade(), self.node(object.node), reading, false, &mut plan);
        }
        plan
    }

    fn plan_hiding(&self, cascade: &Cascade, node: Node, reading: Option<Reading>, is_part: bool, plan: &mut Plan) {
        let Some((reading, missed)) = reading.and_then(|reading| Some((reading, self.missed(cascade, node, reading)?)))
        else {
            plan.states.insert(node.id(), State::Hidden { is_marked: is_part });
            return;
        };
        plan.kept.get_or_insert(missed);
        if matches!(svg_name(node), Some("g" | "a")) && self.missed_on(cascade, node, reading).is_none() {
            let is_shown = |child: &Node| is_hidden_by_us(*child) || cascade.own(*child, "display") != Some("none");
            for child in node.children().filter(|&child| is_drawn(child)).filter(is_shown) {
                let child = if is_wrapper(child) { child.first_element_child().unwrap_or(child) } else { child };
                self.plan_hiding(cascade, child, Some(reading), true, plan);
            }
        }
    }

    /// Whether an object is one element with nothing in it.
    pub fn is_leaf(&self, object: &Object) -> bool {
        object.joined.is_empty() && !self.node(object.node).children().any(is_drawn)
    }

    /// The shapes, texts and clones that a target is made of, each measured alone.
    pub fn leaves(&self, target: &Object) -> Result<Vec<Object>> {
        let cascade = self.cascade();
        let mut pending: Vec<Node> =
            target.joined.iter().chain([target]).map(|object| self.node(object.node)).collect();
        let is_shown = |child: &Node| is_hidden_by_us(*child) || cascade.own(*child, "display") != Some("none");
        let mut leaves = Vec::new();
        while let Some(node) = pending.pop() {
            match svg_name(node).is_some_and(|name| GROUPS.contains(&name)) {
                true => pending.extend(node.children().filter(|&child| is_drawn(child)).filter(is_shown)),
                false => leaves.push(node.id()),
            }
        }
        leaves.sort_on(|id| id.get().into());
        self.measure(&leaves)
    }

    /// A plan to make some paints of some leaves clear. A leaf is hidden where that would not work, or would reach clones.
    pub fn veiling(&self, leaves: &[(Object, Veil)]) -> Plan {
        let (cascade, mut plan) = (self.cascade(), Plan::default());
        for (leaf, veil) in leaves {
            let node = self.node(leaf.node);
            let states =
                |part: &Node| part.is_element() && veil.properties().any(|name| cascade.own(*part, name).is_some());
            let original = href(node)
                .filter(|_| svg_name(node) == Some("use"))
                .and_then(|link| self.find(link.trim().strip_prefix('#')?));
            let overrules = |part: Node| states(&part) || svg_name(part) == Some("use");
            if self.is_cloned(node) || original.is_some_and(|original| original.descendants().any(overrules)) {
                plan.states.insert(node.id(), State::Hidden { is_marked: true });
            } else {
                plan.states.extend(
                    node.descendants().filter(states).chain([node]).map(|part| (part.id(), State::Veiled(*veil))),
                );
            }
        }
        plan
    }

    fn is_cloned(&self, node: Node) -> bool {
        let cloned = self.cloned.get_or_init(|| {
            let clones = self.xml.descendants().filter(|&node| svg_name(node) == Some("use"));
            clones
                .filter_map(|clone| self.ids.get(href(clone)?.trim().strip_prefix('#')?).copied())
                .collect::<HashSet<_>>()
        });
        cloned.contains(&node.id())
    }

    /// The edits that carry out a plan. They must come before a result's, which goes just after them.
    pub fn carry_out(&self, target: &Object, plan: &Plan, undo: Undo) -> Result<Vec<Edit>> {
        let mut edits = Vec::new();
        for object in target.joined.iter().chain([target]) {
            for node in self.node(object.node).descendants().filter(|&node| node.is_element() && !is_wrapper(node)) {
                let is_trusted = undo == Undo::All && node.id() == object.node;
                let wanted = plan.states.get(&node.id()).copied().or((undo != Undo::Nothing).then_some(SHOWN));
                let Some((now, wanted)) = state_of(node, is_trusted).zip(wanted) else { continue };
                match (now, wanted) {
                    (State::Hidden { .. }, State::Hidden { .. }) => {}
                    _ if now == wanted => {}
                    _ if !self.is_in_place(node) => refuse!(
                        "\"{}\" is made by an XML entity, so it cannot be hidden. Keep the original, or save the drawing from Inkscape first.",
                        target.label
                    ),
                    _ => edits.extend(self.changes(node, now, wanted)),
                }
            }
        }
        Ok(edits)
    }

    fn changes(&self, node: Node, now: State, mut wanted: State) -> Vec<Edit> {
        let mut edits = Vec::new();
        let range = node.range();
        if let Some(wrapper) = node.parent_element().filter(|&parent| is_wrapper(parent)) {
            let (start, end) = (wrapper.range().start, wrapper.range().end);
            edits.push(Edit::new(start..start + tag_end(&self.text[start..end]) + 1, String::new()));
            edits.push(Edit::new(self.text[..end].rfind("</").unwrap_or(end)..end, String::new()));
        }
        // A clone shows its original's style, but not that of the original's group.
        let wraps = matches!(wanted, State::Hidden { .. }) && self.is_cloned(node);
        if wraps {
            let tag = self.text[range.start + 1..].split(|c: char| c.is_whitespace() || "/>".contains(c)).next();
            let prefix =
                tag.and_then(|tag| tag.split_once(':')).map_or(String::new(), |(prefix, _)| format!("{prefix}:"));
            edits.push(Edit::insert(range.start, format!("<{prefix}g {HIDDEN}=\"{WRAPPER}\" style=\"display:none\">")));
            edits.push(Edit::insert(range.end, format!("</{prefix}g>")));
            wanted = SHOWN;
        }
        let before = unveiled_style(node);
        let earlier = |name: &str| {
            let mut stated = before.rsplit(';').filter_map(|stated| stated.split_once(':'));
            stated.find(|(key, _)| key.trim() == name).map_or("", |(_, value)| value.trim())
        };
        let (added, mark): (Vec<String>, _) = match wanted {
            State::Hidden { is_marked } => {
                (vec!["display:none".into()], is_marked.then(|| (HIDDEN, "true".to_owned())))
            }
            State::Veiled(veil) => {
                let stored: Vec<String> = veil.properties().map(|name| format!("{name}:{}", earlier(name))).collect();
                let mark = (!stored.is_empty()).then(|| (VEILED, stored.join(";")));
                (veil.properties().map(|name| format!("{name}:0")).collect(), mark)
            }
        };
        let kept = (now != SHOWN).then(|| {
            let is_kept = |stated: &&str| !stated.trim().is_empty() && stated.replace(' ', "") != "display:none";
            before.split(';').filter(is_kept).map(String::from).collect()
        });
        edits.extend(self.restyled(node, kept, &added, mark));
        edits
    }

    /// Adds declarations to an element's style, or to `kept` in its place, and gives it our only mark.
    fn restyled(
        &self,
        node: Node,
        kept: Option<Vec<String>>,
        added: &[String],
        mark: Option<(&str, String)>,
    ) -> Vec<Edit> {
        let removed = |attribute: Attribute| {
            Edit::new(self.text[..attribute.range().start].trim_end().len()..attribute.range().end, String::new())
        };
        let mut edits: Vec<Edit> =
            [HIDDEN, VEILED].into_iter().filter_map(|name| plain_attribute(node, name)).map(removed).collect();
        let style = plain_attribute(node, "style");
        let tag = &self.text[node.range()];
        let end = node.range().start + tag[..tag_end(tag)].trim_end_matches('/').trim_end().len();
        let whole = escaped(&[&kept.clone().unwrap_or_default()[..], added].concat().join(";"));
        edits.extend(match style {
            Some(style) if kept.is_some() && whole.is_empty() => Some(removed(style)),
            Some(style) if kept.is_some() => Some(Edit::new(style.range(), format!("style=\"{whole}\""))),
            _ if whole.is_empty() => None,
            Some(style) => {
                let is_closed = style.value().trim().is_empty() || style.value().trim_end().ends_with(';');
                Some(Edit::insert(style.range().end - 1, if is_closed { whole } else { format!(";{whole}") }))
            }
            None => Some(Edit::insert(end, format!(" style=\"{whole}\""))),
        });
        edits.extend(mark.map(|(name, value)| Edit::insert(end, format!(" {name}=\"{}\"", escaped(&value)))));
        edits
    }
}

/// `None` for what the artist hid. `is_trusted` says that an unmarked `display:none` is ours.
fn state_of(node: Node, is_trusted: bool) -> Option<State> {
    let is_off = |node: Node| property(node, "display") == Some("none");
    if node.parent_element().is_some_and(|parent| is_wrapper(parent) && is_off(parent)) {
        return Some(State::Hidden { is_marked: true });
    }
    if is_off(node) {
        return (is_trusted || is_hidden_by_us(node)).then_some(State::Hidden { is_marked: is_hidden_by_us(node) });
    }
    let has = |name: &str| veiled(node).any(|(own, _)| own == name);
    Some(State::Veiled(Veil { fill: has("fill-opacity"), pen: has("stroke-opacity") }))
}
