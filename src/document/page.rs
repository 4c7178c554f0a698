//! The page, and how the drawing's own units map to it.

use kurbo::{Affine, Rect, Size, Vec2};
use roxmltree::Node;
use svgtypes::{Align, AspectRatio, Length, LengthUnit, ViewBox};

#[derive(Debug, Clone, Copy)]
pub struct Page {
    /// In px, with its top left corner at the origin. `None` if the drawing states no size.
    pub rect: Option<Rect>,
    /// From the root's user units to page space.
    pub transform: Affine,
    /// What percentages refer to, in user units.
    pub viewport: Size,
}

/// A length in px, if its unit is a physical one.
pub fn absolute(length: Length) -> Option<f64> {
    let px_per_unit = match length.unit {
        LengthUnit::None | LengthUnit::Px => 1.0,
        LengthUnit::In => 96.0,
        LengthUnit::Cm => 96.0 / 2.54,
        LengthUnit::Mm => 96.0 / 25.4,
        LengthUnit::Pt => 96.0 / 72.0,
        LengthUnit::Pc => 16.0,
        _ => return None,
    };
    Some(length.number * px_per_unit).filter(|px| px.is_finite())
}

/// The transform that fits `content` into `viewport` as `preserveAspectRatio` says.
pub fn fit(content: Rect, viewport: Rect, aspect: AspectRatio) -> Affine {
    let (sx, sy) = (viewport.width() / content.width(), viewport.height() / content.height());
    let uniform = if aspect.slice { sx.max(sy) } else { sx.min(sy) };
    let (sx, sy) = if aspect.align == Align::None { (sx, sy) } else { (uniform, uniform) };
    let across = match aspect.align {
        Align::XMidYMin | Align::XMidYMid | Align::XMidYMax => 0.5,
        Align::XMaxYMin | Align::XMaxYMid | Align::XMaxYMax => 1.0,
        _ => 0.0,
    };
    let down = match aspect.align {
        Align::XMinYMid | Align::XMidYMid | Align::XMaxYMid => 0.5,
        Align::XMinYMax | Align::XMidYMax | Align::XMaxYMax => 1.0,
        _ => 0.0,
    };
    let spare = Vec2::new(
        (viewport.width() - content.width() * sx) * across,
        (viewport.height() - content.height() * sy) * down,
    );
    Affine::translate(viewport.origin().to_vec2() + spare)
        * Affine::scale_non_uniform(sx, sy)
        * Affine::translate(-content.origin().to_vec2())
}

/// An element's `preserveAspectRatio`.
pub fn aspect_of(node: Node) -> AspectRatio {
    node.attribute("preserveAspectRatio").and_then(|text| text.parse().ok()).unwrap_or_default()
}

impl Page {
    pub fn of(root: Node) -> Self {
        let side = |name: &str| absolute(root.attribute(name)?.trim().parse().ok()?).filter(|&px| px > 0.0);
        let view = root.attribute("viewBox").and_then(|text| text.parse::<ViewBox>().ok());
        let view = view
            .map(|v| Rect::from_origin_size((v.x, v.y), (v.w, v.h)))
            .filter(|rect| rect.is_finite() && rect.area() > 0.0);
        let size = match (side("width"), side("height"), view) {
            (Some(width), Some(height), _) => Some(Size::new(width, height)),
            (Some(width), None, Some(view)) => Some(view.size() * (width / view.width())),
            (None, Some(height), Some(view)) => Some(view.size() * (height / view.height())),
            (_, _, view) => view.map(|view| view.size()),
        };
        let rect = size.map(Size::to_rect);
        Self {
            rect,
            transform: view.zip(rect).map_or(Affine::IDENTITY, |(view, rect)| fit(view, rect, aspect_of(root))),
            viewport: view.map(|view| view.size()).or(size).unwrap_or(Size::new(100.0, 100.0)),
        }
    }
}
