//! A result as a labelled group, and the results that a drawing already has.

use super::edit::Edit;
use super::markup;
use super::markup::{Precision, escaped, matrix, rounded};
use super::recipe::{ATTRIBUTE, Recipe, Unreadable};
use super::retouch::{self, Override, Retouch};
use super::{Document, INKSCAPE, SVG, XLINK, object::Object, property, svg_name};
use super::{edit::Definition, hiding::is_wrapper};
use super::{markup::INITIAL, write::Writer};
use crate::drawing::mark::Mark;
use crate::geometry::{diagonal, region::Region, stats, union_of};
use kurbo::{Affine, Rect};
use roxmltree::{Node, NodeId};
use std::borrow::Cow;
use std::collections::HashSet;
use std::fmt::Write;

/// Stands between a result's id and the colour of a further pen.
pub(super) const INFIX: &str = "-pen-";

/// How marks are written.
#[derive(Debug, Clone, Copy, PartialEq, Eq, clap::ValueEnum)]
pub enum Form {
    /// Objects, until there are enough to slow Inkscape down; then combined.
    Auto,
    /// One object for each mark.
    Objects,
    /// Clones of the example's elements.
    Clones,
    /// A few long paths for each style.
    Combined,
}

/// The most paths that `auto` writes one by one. `docs/benchmarks.md` has the measurements behind it.
const MOST_OBJECTS: usize = 5_000;

/// What goes into a result.
#[derive(Debug, Clone, Default)]
pub struct Content {
    /// Marks in stacking order. Named layers become groups of their own.
    pub layers: Vec<(Option<String>, Vec<Mark>)>,
    pub clip: Option<Region>,
    /// Lines of text to set below the marks.
    pub caption: Vec<String>,
    /// If given, the marks are also stored as a pattern that repeats this rectangle.
    pub pattern: Option<Rect>,
    /// Whether its named layers are inks that darken one another.
    pub overprints: bool,
    /// Whether each of its layers is one pen's, and goes into a top-level layer for that pen.
    pub by_pen: bool,
}

impl Content {
    fn marks(&self) -> impl Iterator<Item = &Mark> + Clone {
        self.layers.iter().flat_map(|layer| &layer.1)
    }

    pub(super) fn transform(&mut self, transform: Affine) {
        self.layers.iter_mut().flat_map(|layer| &mut layer.1).for_each(|mark| mark.place = transform * mark.place);
        self.clip = self.clip.as_ref().map(|clip| clip.transformed(transform));
        self.pattern = self.pattern.map(|tile| transform.transform_rect_bbox(tile));
    }
}

/// Where a result goes.
#[derive(Clone, Copy)]
pub enum Place<'o> {
    Above(&'o Object),
    OnTop,
    /// In place of an older one, moved on the page by a transform.
    Replacing(&'o Existing, Affine),
}

/// A result that is in the drawing.
#[derive(Debug)]
pub struct Existing {
    pub id: String,
    pub label: String,
    pub recipe: std::result::Result<Recipe, Unreadable>,
    /// The id of the object just below it.
    pub below: Option<String>,
    /// From the space in which its marks were written to the page.
    pub space: Affine,
    pub(super) node: NodeId,
    parent_space: Affine,
}

impl Existing {
    /// Where its target would be, had that been moved along with it.
    pub fn carried(&self) -> Option<Rect> {
        let [x0, y0, x1, y1] = self.recipe.as_ref().ok()?.bounds?;
        Some(self.space.transform_rect_bbox(Rect::new(x0, y0, x1, y1)))
    }
}

/// Hands out ids that nothing in the drawing has, or starts with.
pub struct Names {
    taken: HashSet<String>,
    /// The last number that was handed out.
    last: usize,
}

impl Names {
    pub fn fresh(&mut self, action: &str) -> String {
        loop {
            self.last += 1;
            let name = format!("inkalike-{action}-{}", self.last);
            if !self.taken.contains(&name) {
                return name;
            }
        }
    }
}

fn transform_of(node: Node) -> Affine {
    let parsed = node.attribute("transform").and_then(|text| text.parse::<svgtypes::Transform>().ok());
    parsed.map_or(Affine::IDENTITY, |t| Affine::new([t.a, t.b, t.c, t.d, t.e, t.f]))
}

impl Document<'_> {
    pub fn names(&self) -> Names {
        let stem = |id: &str| id.splitn(4, '-').take(3).collect::<Vec<_>>().join("-");
        Names { taken: self.ids.keys().filter(|id| id.starts_with("inkalike-")).map(|id| stem(id)).collect(), last: 0 }
    }

    /// Every result, bottom first.
    pub fn results(&self) -> Vec<Existing> {
        self.xml.descendants().filter_map(|node| self.as_result(node)).collect()
    }

    /// The result that has this id, or that a further pen's group with this id belongs to.
    pub fn result(&self, id: &str) -> Option<Existing> {
        self.as_result(self.find(owner(id).filter(|_| self.has(id)).unwrap_or(id))?)
    }

    /// Whether a result is the object with this id, lies inside it, or holds it.
    pub fn involves(&self, result: &Existing, id: &str) -> bool {
        let within = |inner: Node, outer: NodeId| inner.ancestors().any(|above| above.id() == outer);
        self.find(id).is_some_and(|node| {
            within(node, result.node) || within(self.node(result.node), node.id()) || self.involves_pen(result, node)
        })
    }

    fn as_result(&self, node: Node) -> Option<Existing> {
        let recipe = node.attribute(ATTRIBUTE).filter(|_| self.is_in_place(node) && node.parent_element().is_some())?;
        self.existing(node, Recipe::parse(recipe))
    }

    pub(super) fn existing(&self, node: Node, recipe: std::result::Result<Recipe, Unreadable>) -> Option<Existing> {
        let id = node.attribute("id").unwrap_or_default();
        let below = node
            .prev_siblings()
            .skip(1)
            .find(|&sibling| svg_name(sibling).is_some() && !sibling.has_attribute(ATTRIBUTE))
            .and_then(|sibling| if is_wrapper(sibling) { sibling.first_element_child() } else { Some(sibling) });
        let parent_space = self.space_inside(node.parent_element()?);
        Some(Existing {
            id: id.to_owned(),
            label: node.attribute((INKSCAPE, "label")).unwrap_or(id).to_owned(),
            recipe,
            below: below.and_then(|sibling| sibling.attribute("id")).map(String::from),
            space: parent_space * transform_of(node),
            node: node.id(),
            parent_space,
        })
    }

    /// From the user space inside an element to the page.
    fn space_inside(&self, node: Node) -> Affine {
        let groups = || node.ancestors().filter(|above| above.parent_element().is_some());
        // Only usvg knows a nested viewport's transform; a child of the element has it as its parent's space.
        let child = node.first_element_child().filter(|_| groups().any(|above| svg_name(above) == Some("svg")));
        let measured = child.and_then(|child| self.measure(&[child.id()]).ok()?.pop());
        measured.map_or_else(
            || self.page.transform * groups().fold(Affine::IDENTITY, |inner, above| transform_of(above) * inner),
            |object| object.parent_space,
        )
    }

    /// The edit that adds a result with this id and label.
    pub fn add_result(
        &self,
        (id, label): (&str, &str),
        content: &Content,
        form: Form,
        recipe: &Recipe,
        place: Place,
    ) -> Edit {
        let root = self.xml.root_element();
        let (node, fading) = match place {
            Place::Above(object) => self.foothold(self.node(object.node)),
            Place::OnTop => (root, 1.0),
            Place::Replacing(old, _) => (self.node(old.node), 1.0),
        };
        let parent = node.parent_element().unwrap_or(root);
        let (parent_space, mut space, retouch) = match place {
            Place::Replacing(old, moved) => {
                let colour = |recipe: &Recipe| recipe.settings.get("color").cloned().filter(|value| value != "example");
                let keeps_paint = old.recipe.as_ref().is_ok_and(|old| colour(old) == colour(recipe));
                (old.parent_space, moved, self.retouch(node, keeps_paint))
            }
            _ => (self.space_inside(parent), Affine::IDENTITY, Retouch::default()),
        };
        let mut recipe = Recipe { paints: retouch::paints(content.marks()), ..recipe.clone() };
        let mut content = Cow::Borrowed(content);
        // The artist's clip lies in the old result's space, so that stays, and the marks are put into it.
        if let Place::Replacing(old, moved) = place
            && retouch.is_anchored
            && old.space != moved
            && old.space.determinant() != 0.0
        {
            let inward = old.space.inverse() * moved;
            content.to_mut().transform(inward);
            let bounds = |[x0, y0, x1, y1]: [f64; 4]| inward.transform_rect_bbox(Rect::new(x0, y0, x1, y1));
            (recipe.bounds, space) = (recipe.bounds.map(bounds).map(markup::sides), old.space);
        }

        let mut head = format!("<g id=\"{}\"", escaped(id));
        let uses_clones = form == Form::Clones;
        for (prefix, space) in [
            (None, root.tag_name().namespace().map(|_| SVG)),
            (Some("inkscape"), Some(INKSCAPE)),
            (Some("xlink"), uses_clones.then_some(XLINK)),
        ] {
            if let Some(space) = space.filter(|&space| parent.lookup_namespace_uri(prefix) != Some(space)) {
                let _ =
                    write!(head, " xmlns{}=\"{space}\"", prefix.map_or(String::new(), |prefix| format!(":{prefix}")));
            }
        }
        let _ = write!(head, " inkscape:label=\"{}\"", escaped(label));
        head.extend(owner(id).is_none().then(|| format!(" {ATTRIBUTE}='{}'", recipe.to_attribute())));
        let transform = matrix(parent_space.inverse() * space, 9);
        if transform != "translate(0 0)" {
            let _ = write!(head, " transform=\"{transform}\"");
        }
        let faded = if fading < 1.0 { format!(";opacity:{}", rounded(fading, 3)) } else { String::new() };
        let Retouch { attributes, style, children, overrides, .. } = retouch;
        let _ = write!(head, "{attributes} style=\"{INITIAL}{faded}{style}\">\n{children}");
        let (markup, definitions) = self.content(head, &self.id_prefix(id, place), (&content, overrides), form);
        match place {
            Place::Replacing(..) => Edit { definitions, replaces: Some(node.id()), ..Edit::new(node.range(), markup) },
            _ => Edit { definitions, ..self.after(node, &markup) },
        }
    }

    /// The element that a target's result goes just after, and the opacity of the groups that it leaves to get there.
    ///
    /// A switch shows one child only, an entity's text is not ours to change, and a group's path effect would bend
    /// the marks a second time.
    fn foothold<'d>(&'d self, target: Node<'d, 'd>) -> (Node<'d, 'd>, f64) {
        let is_closed = |group: &Node| {
            let has_effect = group.attribute((INKSCAPE, "path-effect")).is_some_and(|effect| !effect.is_empty());
            svg_name(*group) == Some("switch") || !self.is_in_place(*group) || has_effect || is_wrapper(*group)
        };
        let groups = || target.ancestors().skip(1).filter(|above| above.parent_element().is_some());
        let count = groups().enumerate().filter(|(_, group)| is_closed(group)).last().map_or(0, |(k, _)| k + 1);
        let opacities = groups().take(count).filter_map(|group| property(group, "opacity")?.parse::<f64>().ok());
        (groups().take(count).last().unwrap_or(target), opacities.product())
    }

    /// A start for the ids inside a result that no id outside it has, and that needs no escaping.
    fn id_prefix(&self, id: &str, place: Place) -> String {
        let mut prefix: String =
            id.chars().map(|c| if c.is_ascii_alphanumeric() || c == '-' { c } else { '_' }).collect();
        let Place::Replacing(old, _) = place else { return prefix };
        let is_taken = |prefix: &str| {
            let numbered = |other: &str| {
                other
                    .strip_prefix(prefix)
                    .and_then(|rest| rest.strip_prefix('-'))
                    .is_some_and(|rest| rest.parse::<u32>().is_ok())
            };
            self.ids.keys().any(|other| numbered(other) && !self.involves(old, other))
        };
        while prefix.is_empty() || is_taken(&prefix) {
            prefix.push('x');
        }
        prefix
    }

    fn content(
        &self,
        head: String,
        prefix: &str,
        (content, overrides): (&Content, Vec<Override>),
        form: Form,
    ) -> (String, Vec<Definition>) {
        let small = stats::quantile(content.marks().take(999).map(|mark| diagonal(mark.bounds())), 0.1);
        let precision = Precision::of((small / 150.0).clamp(1e-6, 0.01));
        let mut writer = Writer::new(precision, !self.style_sheets.is_empty());
        writer.overrides = overrides;
        let paths: usize = content.marks().map(|mark| mark.figure.strokes.len()).sum();
        let blend = if content.overprints { " style=\"mix-blend-mode:multiply\"" } else { "" };
        for (name, marks) in &content.layers {
            writer.body.extend(name.iter().map(|name| format!("<g inkscape:label=\"{}\"{blend}>\n", escaped(name))));
            match form {
                Form::Clones => writer.clones(marks),
                Form::Objects => writer.objects(marks),
                Form::Auto if paths <= MOST_OBJECTS => writer.objects(marks),
                Form::Auto | Form::Combined => writer.combined(marks),
            }
            writer.body.push_str(if name.is_some() { "</g>\n" } else { "" });
        }
        let (mut open, mut close) = (head, String::new());
        // A stored pattern is meant to follow its result, so it keeps its id and stays inside.
        if let Some(tile) = content.pattern {
            let [x, y, width, height] = [tile.x0, tile.y0, tile.width(), tile.height()].map(|v| rounded(v, 8));
            let head = format!(
                r#"id="{prefix}-1" inkscape:label="{prefix}" patternUnits="userSpaceOnUse" width="{width}" height="{height}""#
            );
            let _ = writeln!(
                open,
                "<defs>\n<pattern {head} patternTransform=\"translate({x} {y})\"><g transform=\"translate({} {})\" style=\"{INITIAL}\">\n{}</g></pattern>\n</defs>",
                0.0 - x,
                0.0 - y,
                writer.body
            );
        }
        if let Some(region) = &content.clip {
            let mut data = String::new();
            precision.path(&mut data, &region.to_path(), Affine::IDENTITY);
            let id = writer.define(&format!("<clipPath><path d=\"{data}\"/></clipPath>"));
            let _ = writeln!(open, "<g clip-path=\"url(#{id})\">");
            close.push_str("</g>\n");
        }
        close += &caption(&content.caption, union_of(content.marks().map(Mark::bounds)));
        writer.body.insert_str(0, &open);
        (writer.body + &close + "</g>", writer.definitions)
    }
}

fn caption(lines: &[String], above: Rect) -> String {
    let size = rounded(above.size().max_side() / 24.0, 3);
    let line = |(k, words): (usize, &String)| {
        let [x, y] = [above.x0, above.y1 + size * 1.3 * (k + 1) as f64].map(|v| rounded(v, 7));
        format!(
            "<text x=\"{x}\" y=\"{y}\" style=\"font-size:{size}px;font-family:sans-serif;fill:#c2185b;stroke:none\">{}</text>\n",
            escaped(words)
        )
    };
    lines.iter().enumerate().map(line).collect()
}

/// The id of the result that a group with this id would be a further pen of.
pub(super) fn owner(id: &str) -> Option<&str> {
    let (owner, colour) = id.rsplit_once(INFIX)?;
    (colour.len() == 6 && colour.chars().all(|digit| digit.is_ascii_hexdigit())).then_some(owner)
}
