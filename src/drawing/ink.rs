//! How a stroke is painted.

use std::sync::Arc;

/// Red, green and blue, in sRGB.
pub type Colour = [u8; 3];

/// A paint server or filter, which only the document layer can read.
pub type Definition = Arc<str>;

#[derive(Debug, Clone, PartialEq)]
pub struct Paint {
    /// For a gradient or pattern, its average.
    pub colour: Colour,
    pub opacity: f64,
    pub server: Option<Definition>,
}

impl Paint {
    pub fn solid(colour: Colour) -> Self {
        Self { colour, opacity: 1.0, server: None }
    }
}

#[derive(Debug, Clone, PartialEq)]
pub struct Pen {
    pub paint: Paint,
    /// Width, caps, joins and dashes, in the stroke's own space.
    pub style: kurbo::Stroke,
    /// Inkscape's hairline, which is one pixel wide at any zoom.
    pub hairline: bool,
}

impl Pen {
    /// A pen with round caps and joins.
    pub fn round(colour: Colour, width: f64) -> Self {
        Self { paint: Paint::solid(colour), style: kurbo::Stroke::new(width), hairline: false }
    }
}

/// Everything about a stroke's look, with nothing left to inherit.
#[derive(Debug, Clone, PartialEq)]
pub struct Ink {
    pub fill: Option<Paint>,
    pub even_odd: bool,
    pub pen: Option<Pen>,
    pub pen_below_fill: bool,
    /// The stroke's own opacity.
    pub opacity: f64,
    /// The opacity of the groups round it, which a figure's strokes take together.
    pub group_opacity: f64,
    pub filter: Option<Definition>,
}

impl Ink {
    pub const NONE: Self = Self {
        fill: None,
        even_odd: false,
        pen: None,
        pen_below_fill: false,
        opacity: 1.0,
        group_opacity: 1.0,
        filter: None,
    };

    pub fn filled(colour: Colour) -> Self {
        Self { fill: Some(Paint::solid(colour)), ..Self::NONE }
    }

    pub fn line(colour: Colour, width: f64) -> Self {
        Self { pen: Some(Pen::round(colour, width)), ..Self::NONE }
    }

    pub fn paints(&self) -> impl Iterator<Item = &Paint> {
        self.fill.iter().chain(self.pen.iter().map(|pen| &pen.paint))
    }

    pub fn is_visible(&self) -> bool {
        self.opacity * self.group_opacity > 0.0 && self.paints().any(|paint| paint.opacity > 0.0)
    }

    /// The colour that stands out most on white paper.
    pub fn colour(&self) -> Colour {
        let strength = |paint: &&Paint| paint.opacity * colour_distance(paint.colour, [255; 3]);
        self.paints().max_by(|a, b| strength(a).total_cmp(&strength(b))).map_or([0; 3], |paint| paint.colour)
    }

    /// Whether the look depends on where the stroke lies in its own space.
    pub fn is_anchored(&self) -> bool {
        self.filter.is_some() || self.paints().any(|paint| paint.server.is_some())
    }
}

/// From 0 for equal colours to 1 for black and white.
pub fn colour_distance(a: Colour, b: Colour) -> f64 {
    let square: f64 = a.iter().zip(b).map(|(&a, b)| (f64::from(a) - f64::from(b)).powi(2)).sum();
    (square / 3.0).sqrt() / 255.0
}
