//! The walk over usvg's tree that gives each selected object its paths, pictures and clip.

use super::excerpt::{Excerpt, bracket};
use super::object::{Object, Picture};
use super::paint::{self, affine};
use super::{Document, property, references, svg_name};
use crate::drawing::{ink::Colour, stroke::Stroke};
use crate::drawing::{ink::Definition, ink::Ink};
use crate::geometry::{region::Region, scale_of};
use kurbo::{Affine, Rect};
use roxmltree::{Node, NodeId};
use std::sync::Arc;

/// The width that a hairline is measured at, in px.
const HAIRLINE: f64 = 0.25;
/// The start of a PNG of one pixel, which stands in for every image. The element's number follows it.
pub const STAND_IN: &[u8] = b"\x89PNG\r\n\x1a\n\0\0\0\rIHDR\0\0\0\x01\0\0\0\x01\x08\0\0\0\0\x3a\x7e\x9b\x55";

/// The objects, filled in from the tree that usvg made of their excerpt.
pub fn measured(document: &Document, (tree, excerpt): (&usvg::Tree, &Excerpt), objects: Vec<Object>) -> Vec<Object> {
    let mut walk = Walk { document, excerpt, objects, inks: Vec::new(), next_group: 0 };
    walk.group(tree.root(), &State { space: document.page.transform, ..State::default() });
    walk.objects
}

/// What a node takes from those above it.
#[derive(Clone, Default)]
struct State {
    space: Affine,
    /// The selected objects that it lies in.
    objects: Vec<usize>,
    /// One minus the opacity of the groups above the object, of those within it, and of the shape itself.
    fading: [f64; 3],
    /// Clips above the object or round all of it, and clips of its parts.
    clips: [Option<Arc<Region>>; 2],
    /// Whether the node is all that its object has.
    alone: bool,
    groups: Arc<[u32]>,
    even_odd: bool,
    hairline: bool,
    filter: Option<Definition>,
}

struct Walk<'d, 'a> {
    document: &'d Document<'a>,
    excerpt: &'d Excerpt,
    objects: Vec<Object>,
    /// Recent inks, so that strokes that look alike share one.
    inks: Vec<Arc<Ink>>,
    next_group: u32,
}

impl<'d, 'a> Walk<'d, 'a> {
    fn source(&self, id: &str) -> Option<Node<'d, 'a>> {
        self.excerpt.sources.get(id).map(|&id| self.document.node(id))
    }

    fn group(&mut self, group: &usvg::Group, above: &State) {
        let mut state = above.clone();
        let drawn = group.children().iter().filter(|child| bracket(child.id()).is_none() && is_drawn(child)).count();
        state.alone &= drawn == 1;
        for child in group.children() {
            match (bracket(child.id()), child) {
                (Some((k, true)), _) => {
                    let is_root = self.document.node(self.objects[k].node).parent_element().is_none();
                    state.alone = !is_root || drawn == 1;
                    state.objects.push(k);
                    let object = &mut self.objects[k];
                    (object.parent_space, object.opacity_above) = (state.space, 1.0 - state.fading[0]);
                    object.clip = state.clips[0].as_deref().cloned();
                }
                (Some((k, false)), _) => state.objects.retain(|&open| open != k),
                (None, usvg::Node::Group(inner)) => {
                    let state = self.entered(inner, &state);
                    self.group(inner, &state);
                }
                (None, usvg::Node::Path(path)) => self.path(path, &state),
                (None, usvg::Node::Text(text)) => {
                    self.group(text.flattened(), &State { alone: false, ..state.clone() })
                }
                (None, usvg::Node::Image(image)) => self.image(image, affine(group.transform()), &state),
            }
        }
    }

    fn entered(&mut self, group: &usvg::Group, above: &State) -> State {
        let mut state = State { space: above.space * affine(group.transform()), ..above.clone() };
        let source = self.source(group.id());
        let wraps_one_shape = source.is_none()
            && group.children().iter().all(|child| !matches!(child, usvg::Node::Group(_)))
            && group.children().len() == 1;
        let level = if state.objects.is_empty() { 0 } else { 1 + usize::from(wraps_one_shape) };
        state.fading[level] = 1.0 - (1.0 - state.fading[level]) * f64::from(group.opacity().get());
        if let Some(clip) = group.clip_path() {
            let slot = usize::from(!state.objects.is_empty() && !state.alone);
            let region = clip_region(clip, state.space);
            let region = state.clips[slot].as_ref().map_or(region.clone(), |outer| outer.intersection(&region));
            state.objects.iter().filter(|_| slot == 0).for_each(|&k| self.objects[k].clip = Some(region.clone()));
            state.clips[slot] = Some(Arc::new(region));
        }
        if let Some(source) = source {
            self.take_style(source, &mut state);
        }
        // A shape with markers is an unnamed group of the path and its markers.
        if !state.objects.is_empty() && !wraps_one_shape {
            self.next_group += 1;
            state.groups = state.groups.iter().copied().chain([self.next_group]).collect();
        }
        for &k in &state.objects {
            let blend = (group.blend_mode() != usvg::BlendMode::Normal).then_some("a blend mode");
            self.objects[k].left_out = self.objects[k].left_out.or(group.mask().map(|_| "a mask")).or(blend);
        }
        state
    }

    /// Reads from the source what usvg does not report.
    fn take_style(&self, source: Node, state: &mut State) {
        state.even_odd = property(source, "fill-rule").map_or(state.even_odd, |rule| rule == "evenodd");
        state.hairline |= property(source, "-inkscape-stroke") == Some("hairline");
        let filter = property(source, "filter").and_then(|value| self.document.find(references::urls(value).next()?));
        if let Some(filter) = filter.filter(|&filter| !state.objects.is_empty() && svg_name(filter) == Some("filter")) {
            let mut text = String::new();
            self.document.definition(filter, &mut text);
            state.filter = Some(text.into());
        }
    }

    fn path(&mut self, path: &usvg::Path, above: &State) {
        let mut state = above.clone();
        if let Some(source) = self.source(path.id()) {
            self.take_style(source, &mut state);
        }
        let mut ink = paint::ink(path, &|content| self.tile(content));
        ink.even_odd |= ink.fill.is_none() && state.even_odd;
        (ink.opacity, ink.group_opacity, ink.filter) = (1.0 - state.fading[2], 1.0 - state.fading[1], state.filter);
        if let Some(pen) = ink.pen.as_mut().filter(|_| state.hairline) {
            (pen.hairline, pen.style.width) = (true, HAIRLINE / scale_of(state.space));
        }
        let ink = self.inks.iter().rev().take(8).find(|known| ***known == ink).cloned().unwrap_or_else(|| {
            self.inks.push(Arc::new(ink));
            self.inks[self.inks.len() - 1].clone()
        });
        let stroke =
            Stroke { path: state.space * paint::path(path.data()), ink, space: state.space, groups: state.groups };
        let parts = match &state.clips[1] {
            Some(clip) if stroke.path.is_finite() => stroke.cut(clip, true),
            _ => vec![stroke],
        };
        state.objects.iter().for_each(|&k| self.objects[k].paths.extend(parts.iter().cloned()));
    }

    /// A pattern's content as markup, and its main colour.
    fn tile(&self, content: &usvg::Group) -> (String, Colour) {
        let objects = vec![self.document.unmeasured(self.document.xml.root_element().id())];
        let mut walk = Walk { objects, inks: Vec::new(), ..*self };
        walk.group(content, &State { objects: vec![0], space: affine(content.transform()), ..State::default() });
        let strokes = walk.objects.remove(0).paths;
        (super::write::flat_colours(&strokes), strokes.last().map_or([128; 3], |stroke| stroke.ink.colour()))
    }

    /// `fit` takes the stand-in's one pixel to the viewport.
    fn image(&mut self, image: &usvg::Image, fit: Affine, state: &State) {
        let usvg::ImageKind::PNG(bytes) = image.kind() else { return };
        let Some(number) = bytes.strip_prefix(STAND_IN).and_then(|digits| str::from_utf8(digits).ok()?.parse().ok())
        else {
            return;
        };
        let picture = Picture {
            node: NodeId::new(number),
            viewport: fit.transform_rect_bbox(Rect::new(0.0, 0.0, 1.0, 1.0)),
            space: state.space * fit.inverse(),
        };
        state
            .objects
            .iter()
            .filter(|_| picture.space.is_finite())
            .for_each(|&k| self.objects[k].pictures.push(picture.clone()));
    }
}

fn is_drawn(node: &usvg::Node) -> bool {
    match node {
        usvg::Node::Group(group) => group.has_children(),
        usvg::Node::Path(path) => path.is_visible(),
        _ => true,
    }
}

fn clip_region(clip: &usvg::ClipPath, space: Affine) -> Region {
    fn shapes(group: &usvg::Group, space: Affine) -> Region {
        let space = space * affine(group.transform());
        let region = Region::union_of(group.children().iter().map(|child| match child {
            usvg::Node::Path(path) => Region::of_path(
                &(space * paint::path(path.data())),
                path.fill().is_some_and(|fill| fill.rule() == usvg::FillRule::EvenOdd),
            ),
            usvg::Node::Group(inner) => shapes(inner, space),
            usvg::Node::Text(text) => shapes(text.flattened(), space),
            usvg::Node::Image(_) => Region::default(),
        }));
        group.clip_path().map_or(region.clone(), |inner| region.intersection(&clip_region(inner, space)))
    }
    let region = shapes(clip.root(), space * affine(clip.transform()));
    clip.clip_path().map_or(region.clone(), |outer| region.intersection(&clip_region(outer, space)))
}
