//! usvg's paints and paths in our own terms.

use super::markup::{colour, matrix, rounded};
use crate::drawing::{ink::Colour, ink::Ink, ink::Paint, ink::Pen};
use crate::geometry::stats;
use kurbo::{Affine, BezPath, Cap, Join, PathEl, Point};
use resvg::tiny_skia;
use usvg::tiny_skia_path::PathSegment;

/// Parts a paint server from those that it needs in turn. XML cannot hold this character.
pub const INNER: char = '\0';

pub fn affine(t: usvg::Transform) -> Affine {
    Affine::new([t.sx, t.ky, t.kx, t.sy, t.tx, t.ty].map(f64::from))
}

pub fn path(data: &usvg::tiny_skia_path::Path) -> BezPath {
    let point = |p: usvg::tiny_skia_path::Point| Point::new(p.x.into(), p.y.into());
    let element = |segment| match segment {
        PathSegment::MoveTo(p) => PathEl::MoveTo(point(p)),
        PathSegment::LineTo(p) => PathEl::LineTo(point(p)),
        PathSegment::QuadTo(a, p) => PathEl::QuadTo(point(a), point(p)),
        PathSegment::CubicTo(a, b, p) => PathEl::CurveTo(point(a), point(b), point(p)),
        PathSegment::Close => PathEl::ClosePath,
    };
    data.segments().map(element).collect()
}

/// A path's own fill and pen. `tile` writes a pattern's content.
pub fn ink(path: &usvg::Path, tile: &dyn Fn(&usvg::Group) -> (String, Colour)) -> Ink {
    let pen = |stroke: &usvg::Stroke| {
        let cap = match stroke.linecap() {
            usvg::LineCap::Butt => Cap::Butt,
            usvg::LineCap::Round => Cap::Round,
            usvg::LineCap::Square => Cap::Square,
        };
        let join = match stroke.linejoin() {
            usvg::LineJoin::Round => Join::Round,
            usvg::LineJoin::Bevel => Join::Bevel,
            usvg::LineJoin::Miter | usvg::LineJoin::MiterClip => Join::Miter,
        };
        let dashes = stroke.dasharray().unwrap_or_default().iter().map(|&dash| f64::from(dash));
        let style = kurbo::Stroke::new(stroke.width().get().into()).with_caps(cap).with_join(join);
        let style =
            style.with_miter_limit(stroke.miterlimit().get().into()).with_dashes(stroke.dashoffset().into(), dashes);
        Pen { paint: paint(stroke.paint(), stroke.opacity(), tile), style, hairline: false }
    };
    Ink {
        fill: path.fill().filter(|_| path.is_visible()).map(|fill| paint(fill.paint(), fill.opacity(), tile)),
        even_odd: path.fill().is_some_and(|fill| fill.rule() == usvg::FillRule::EvenOdd),
        pen: path.stroke().filter(|_| path.is_visible()).map(pen),
        pen_below_fill: path.paint_order() == usvg::PaintOrder::StrokeAndFill,
        ..Ink::NONE
    }
}

/// Red, green, blue and opacity of each pixel, with the opacity not multiplied in.
pub fn straight_pixels(pixmap: &resvg::tiny_skia::Pixmap) -> impl Iterator<Item = [u8; 4]> {
    pixmap.pixels().iter().map(|pixel| pixel.demultiply()).map(|p| [p.red(), p.green(), p.blue(), p.alpha()])
}

fn channels(colour: usvg::Color) -> Colour {
    [colour.red, colour.green, colour.blue]
}

fn short(value: f32) -> f64 {
    rounded(value.into(), 6)
}

fn paint(paint: &usvg::Paint, opacity: usvg::Opacity, tile: &dyn Fn(&usvg::Group) -> (String, Colour)) -> Paint {
    let (server, colour) = match paint {
        usvg::Paint::Color(colour) => {
            return Paint { opacity: opacity.get().into(), ..Paint::solid(channels(*colour)) };
        }
        usvg::Paint::LinearGradient(g) => {
            let [x1, y1, x2, y2] = [g.x1(), g.y1(), g.x2(), g.y2()].map(short);
            gradient("linearGradient", &format!(r#"x1="{x1}" y1="{y1}" x2="{x2}" y2="{y2}""#), g)
        }
        usvg::Paint::RadialGradient(g) => {
            let [cx, cy, r, fx, fy] = [g.cx(), g.cy(), g.r().get(), g.fx(), g.fy()].map(short);
            gradient("radialGradient", &format!(r#"cx="{cx}" cy="{cy}" r="{r}" fx="{fx}" fy="{fy}""#), g)
        }
        usvg::Paint::Pattern(pattern) => {
            let (rect, (content, colour)) = (pattern.rect(), tile(pattern.root()));
            let [x, y, width, height] = [rect.x(), rect.y(), rect.width(), rect.height()].map(short);
            let transform = matrix(affine(pattern.transform()), 6);
            let head = format!(
                r#"patternUnits="userSpaceOnUse" x="{x}" y="{y}" width="{width}" height="{height}" patternTransform="{transform}""#
            );
            let (content, inner) = content.split_at(content.find(INNER).unwrap_or(content.len()));
            (format!("<pattern {head}>{content}</pattern>{inner}"), colour)
        }
    };
    Paint { colour, opacity: opacity.get().into(), server: Some(server.into()) }
}

/// A gradient's definition and its mean colour.
fn gradient(tag: &str, geometry: &str, base: &usvg::BaseGradient) -> (String, Colour) {
    let spread = match base.spread_method() {
        usvg::SpreadMethod::Pad => "pad",
        usvg::SpreadMethod::Reflect => "reflect",
        usvg::SpreadMethod::Repeat => "repeat",
    };
    let stop = |stop: &usvg::Stop| {
        let (offset, opacity) = (short(stop.offset().get()), short(stop.opacity().get()));
        format!(
            r#"<stop offset="{offset}" style="stop-color:{};stop-opacity:{opacity}"/>"#,
            colour(channels(stop.color()))
        )
    };
    let (stops, transform) = (base.stops().iter().map(stop).collect::<String>(), matrix(affine(base.transform()), 6));
    let mean =
        |channel: usize| stats::mean(base.stops().iter().map(|stop| f64::from(channels(stop.color())[channel]))) as u8;
    let head =
        format!(r#"gradientUnits="userSpaceOnUse" {geometry} spreadMethod="{spread}" gradientTransform="{transform}""#);
    (format!("<{tag} {head}>{stops}</{tag}>"), [0, 1, 2].map(mean))
}

/// A tree drawn on clear pixels, this many across and down.
pub(super) fn rendering(tree: &usvg::Tree, to_pixels: Affine, [width, height]: [u32; 2]) -> tiny_skia::Pixmap {
    let [a, b, c, d, e, f] = to_pixels.as_coeffs().map(|v| v as f32);
    let mut pixmap = tiny_skia::Pixmap::new(width, height).expect("the size is bounded, and not zero");
    resvg::render(tree, tiny_skia::Transform::from_row(a, b, c, d, e, f), &mut pixmap.as_mut());
    pixmap
}
