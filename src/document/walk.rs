//! The walk over usvg's tree that gives each selected object its paths, pictures and clip.

use super::excerpt::{Excerpt, MARKER_SIGN, bracket};
use super::object::{Object, Part, Picture};
use super::paint::{self, affine};
use super::{Document, features::unplaceable, references, style::Cascade, svg_name, tile::Tile};
use crate::drawing::{ink::Colour, stroke::Stroke};
use crate::drawing::{ink::Definition, ink::Ink, ink::Paint};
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
    let mut walk = Walk { document, cascade: &document.cascade(), excerpt, objects, inks: Vec::new(), next_group: 0 };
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
    /// What the masks above the object or round all of it let through.
    mask: Option<Arc<Region>>,
    in_marker: bool,
    /// Whether the node is all that its object has.
    alone: bool,
    groups: Arc<[u32]>,
    even_odd: bool,
    hairline: bool,
    filter: Option<Definition>,
}

struct Walk<'d, 'a> {
    document: &'d Document<'a>,
    cascade: &'d Cascade<'d>,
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
        let is_marker = group.children().first().is_some_and(is_marker_sign);
        state.in_marker |= is_marker;
        for child in &group.children()[usize::from(is_marker)..] {
            match (bracket(child.id()), child) {
                (Some((k, true)), _) => {
                    let is_root = self.document.node(self.objects[k].node).parent_element().is_none();
                    state.alone = !is_root || drawn == 1;
                    state.objects.push(k);
                    let object = &mut self.objects[k];
                    (object.parent_space, object.opacity_above) = (state.space, 1.0 - state.fading[0]);
                    (object.clip, object.mask) = (state.clips[0].as_deref().cloned(), state.mask.as_deref().cloned());
                }
                (Some((k, false)), _) => state.objects.retain(|&open| open != k),
                (None, usvg::Node::Group(inner)) => {
                    let state = self.entered(inner, &state);
                    match self.unplaceable(inner) {
                        Some(reason) => self.unplaced_text(inner, reason, &state),
                        None => self.group(inner, &state),
                    }
                }
                (None, usvg::Node::Path(path)) => self.path(path, &state),
                (None, usvg::Node::Text(text)) => {
                    self.group(text.flattened(), &State { alone: false, ..state.clone() })
                }
                (None, usvg::Node::Image(image)) => self.image(image, affine(group.transform()), &state),
            }
        }
    }

    /// Why the text that a group stands for cannot be placed, if it stands for such text.
    fn unplaceable(&self, group: &usvg::Group) -> Option<&'static str> {
        let text = group.children().first().filter(|child| matches!(child, usvg::Node::Text(_)));
        let ids = [group.id()].into_iter().chain(text.filter(|_| group.children().len() == 1).map(usvg::Node::id));
        ids.filter_map(|id| self.source(id)).find_map(|source| unplaceable(self.cascade, source))
    }

    /// Keeps a box round such text. usvg starts right-to-left text on the wrong side of its anchor.
    fn unplaced_text(&mut self, group: &usvg::Group, reason: &str, state: &State) {
        let Some(around) = group.bounding_box() else { return };
        let [left, top, right, bottom] = [around.left(), around.top(), around.right(), around.bottom()].map(f64::from);
        let slack = if reason == "right-to-left text" { right - left } else { 0.0 };
        let region = Region::of_rect(Rect::new(left - slack, top, right, bottom)).transformed(state.space);
        state.objects.iter().for_each(|&k| self.objects[k].unplaced.push(region.clone()));
    }

    /// What a mask lets through: its light shapes, less the dark ones on top of them.
    fn mask_region(&self, mask: &usvg::Mask, space: Affine) -> Region {
        let content = self.alone(mask.root(), space);
        let pictures =
            content.pictures.iter().map(|picture| Region::of_rect(picture.viewport).transformed(picture.space));
        let strokes = content.paths.iter().filter(|stroke| stroke.ink.is_visible());
        strokes.fold(Region::union_of(pictures), |shown, stroke| {
            let is_black = |paint: &Paint| paint.server.is_none() && paint.colour.iter().all(|&channel| channel < 16);
            match mask.kind() == usvg::MaskType::Luminance && stroke.ink.paints().all(is_black) {
                true => shown.minus(&stroke.covered()),
                false => Region::union_of([shown, stroke.covered()]),
            }
        })
    }

    /// The content of a pattern or mask as an object of its own.
    fn alone(&self, content: &usvg::Group, space: Affine) -> Object {
        let objects = vec![self.document.unmeasured(self.document.xml.root_element().id())];
        let mut walk = Walk { objects, inks: Vec::new(), ..*self };
        walk.group(
            content,
            &State { objects: vec![0], space: space * affine(content.transform()), ..State::default() },
        );
        walk.objects.remove(0)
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
        if let Some(mask) = group.mask().filter(|_| state.objects.is_empty() || state.alone) {
            let region = self.mask_region(mask, state.space);
            let region = state.mask.as_ref().map_or(region.clone(), |outer| outer.intersection(&region));
            state.objects.iter().for_each(|&k| self.objects[k].mask = Some(region.clone()));
            state.mask = Some(Arc::new(region));
        }
        state
    }

    /// Reads from the source what usvg does not report.
    fn take_style(&self, source: Node, state: &mut State) {
        state.even_odd = self.cascade.own(source, "fill-rule").map_or(state.even_odd, |rule| rule == "evenodd");
        state.hairline |= self.cascade.own(source, "-inkscape-stroke") == Some("hairline");
        let filter =
            self.cascade.own(source, "filter").and_then(|value| self.document.find(references::urls(value).next()?));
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
        let page_path = state.space * paint::path(path.data());
        if state.space.determinant() == 0.0 {
            return;
        }
        if path.rendering_mode() == usvg::ShapeRendering::OptimizeSpeed && !state.hairline {
            state.space = without_scaling(&mut ink, state.space);
        }
        let ink = self.inks.iter().rev().take(8).find(|known| ***known == ink).cloned().unwrap_or_else(|| {
            self.inks.push(Arc::new(ink));
            self.inks[self.inks.len() - 1].clone()
        });
        let stroke = Stroke { path: page_path, ink, space: state.space, groups: state.groups };
        let parts = match &state.clips[1] {
            Some(clip) if stroke.path.is_finite() => stroke.cut(clip, true),
            _ => vec![stroke],
        };
        let kind = |part: &Stroke| match (state.in_marker, parts.len() > 1 && part.is_filled()) {
            (true, _) => Part::Marker,
            (_, true) => Part::ClippedFill,
            _ => Part::Own,
        };
        for &k in &state.objects {
            if let Some(usvg::Paint::Pattern(pattern)) = path.fill().map(usvg::Fill::paint)
                && self.objects[k].paths.is_empty()
            {
                self.objects[k].tile = Some(Arc::new(self.tile_of(pattern, state.space)));
            }
            self.objects[k].paths.extend(parts.iter().cloned());
            self.objects[k].parts.extend(parts.iter().map(kind));
        }
    }

    /// `space` is that of the shape that the pattern fills.
    fn tile_of(&self, pattern: &usvg::Pattern, space: Affine) -> Tile {
        let rect = pattern.rect();
        let [x, y, width, height] = [rect.x(), rect.y(), rect.width(), rect.height()].map(f64::from);
        let space = space * affine(pattern.transform()) * Affine::translate((x, y));
        Tile { strokes: self.alone(pattern.root(), Affine::IDENTITY).paths, size: (width, height).into(), space }
    }

    /// A pattern's content as markup, and its main colour.
    fn tile(&self, content: &usvg::Group) -> (String, Colour) {
        let strokes = self.alone(content, Affine::IDENTITY).paths;
        (super::write::self_contained(&strokes), strokes.last().map_or([128; 3], |stroke| stroke.ink.colour()))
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
            level: 0,
            clip: state.clips[1].clone(),
        };
        for &k in state.objects.iter().filter(|_| picture.space.is_finite()) {
            let object = &mut self.objects[k];
            object.pictures.push(Picture { level: object.paths.len(), ..picture.clone() });
        }
    }
}

fn is_marker_sign(node: &usvg::Node) -> bool {
    matches!(node, usvg::Node::Path(path) if !path.is_visible() && path.data().bounds().width() == MARKER_SIGN)
}

/// Makes a pen as wide on the page as it says, whatever `space` does to its path. Gives the ink's new space.
fn without_scaling(ink: &mut Ink, space: Affine) -> Affine {
    if !ink.is_anchored() {
        return Affine::IDENTITY;
    }
    if let Some(kurbo::Stroke { width, dash_offset, dash_pattern, .. }) = ink.pen.as_mut().map(|pen| &mut pen.style) {
        [width, dash_offset].into_iter().chain(dash_pattern).for_each(|length| *length /= scale_of(space));
    }
    space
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
