//! Marks as SVG elements.

use super::markup::{Precision, colour, matrix, rounded};
use super::{
    combine::{self, Batch, is_plain},
    markup::INITIAL,
    paint::INNER,
};
use super::{edit::Definition, retouch::Override};
use crate::drawing::mark::Mark;
use crate::drawing::{ink::Ink, ink::Paint};
use crate::drawing::{stroke::Figure, stroke::Stroke};
use crate::geometry::{diagonal, scale_of};
use kurbo::{Affine, Cap, Join};
use rayon::prelude::*;
use std::collections::HashMap;
use std::fmt::Write;
use std::sync::Arc;

/// Combined paths that are spelt out side by side. More keep more cores busy, and take more memory.
const BATCHES_AT_ONCE: usize = 16;

/// An ink, the scale of its pen, and whether it takes its groups' opacity.
type StyleKey = (*const Ink, u32, bool);

/// Writes the content of one result.
pub struct Writer {
    pub body: String,
    pub definitions: Vec<Definition>,
    /// What the artist gave to every mark.
    pub overrides: Vec<Override>,
    precision: Precision,
    /// Whether a style sheet could reach our paths, so that each must state every property.
    thorough: bool,
    /// The id of each definition.
    servers: HashMap<String, String>,
    /// Styles by the ink's address and the pen's scale. The ink is held so that its address is not reused.
    styles: HashMap<StyleKey, (Arc<Ink>, Arc<str>)>,
}

/// Strokes as markup, and what that refers to.
pub fn with_definitions(strokes: &[Stroke]) -> (String, Vec<Definition>) {
    let size = diagonal(Figure::new(strokes.to_vec()).bounds);
    let mut writer = Writer::new(Precision::of(size * 1e-4), true);
    strokes
        .iter()
        .filter(|stroke| stroke.ink.is_visible())
        .for_each(|stroke| writer.stroke(stroke, Affine::IDENTITY, true));
    (writer.body, writer.definitions)
}

/// Strokes as a pattern's content, followed by each definition that it needs, after [`INNER`].
pub fn self_contained(strokes: &[Stroke]) -> String {
    let (content, definitions) = with_definitions(strokes);
    definitions.iter().fold(content, |text, definition| format!("{text}{INNER}{}", definition.markup))
}

impl Writer {
    pub fn new(precision: Precision, thorough: bool) -> Self {
        Self {
            body: String::new(),
            definitions: Vec::new(),
            overrides: Vec::new(),
            precision,
            thorough,
            servers: HashMap::new(),
            styles: HashMap::new(),
        }
    }

    /// Adds an element to the definitions, and gives its id.
    pub fn define(&mut self, markup: &str) -> String {
        if !self.servers.contains_key(markup) {
            let definition = Definition::new(markup);
            self.servers.insert(markup.to_owned(), definition.id.clone());
            self.definitions.push(definition);
        }
        self.servers[markup].clone()
    }

    /// One element for each mark.
    pub fn objects(&mut self, marks: &[Mark]) {
        marks.iter().for_each(|mark| self.figure(&mark.figure, mark.place));
    }

    /// Strokes inside the groups that the artist gave them.
    pub fn grouped(&mut self, strokes: &[Stroke], place: Affine) {
        let mut open: &[u32] = &[];
        for stroke in strokes {
            let shared = open.iter().zip(stroke.groups.iter()).take_while(|(a, b)| a == b).count();
            self.body.extend(["</g>\n".repeat(open.len() - shared), "<g>".repeat(stroke.groups.len() - shared)]);
            self.stroke(stroke, place, true);
            open = &stroke.groups;
        }
        self.body.push_str(&"</g>\n".repeat(open.len()));
    }

    /// A clone for each mark whose figure is used more than once.
    pub fn clones(&mut self, marks: &[Mark]) {
        let mut uses: HashMap<*const Figure, (usize, Option<String>)> = HashMap::new();
        marks.iter().for_each(|mark| uses.entry(Arc::as_ptr(&mark.figure)).or_default().0 += 1);
        for mark in marks {
            let Some((2.., id)) = uses.get_mut(&Arc::as_ptr(&mark.figure)) else {
                self.figure(&mark.figure, mark.place);
                continue;
            };
            let id = id.get_or_insert_with(|| {
                let start = self.body.len();
                self.figure(&mark.figure, Affine::IDENTITY);
                let original = self.body.split_off(start);
                self.define(&format!("<g>{original}</g>"))
            });
            let _ = writeln!(self.body, "<use xlink:href=\"#{id}\" transform=\"{}\"/>", matrix(mark.place, 4));
        }
    }

    /// As few paths as keep the picture the same.
    pub fn combined(&mut self, marks: &[Mark]) {
        let batches =
            combine::batches(marks, |stroke, place| self.style(&stroke.ink, scale_of(place * stroke.space), true));
        let precision = self.precision;
        let data = |batch: &Batch| {
            let mut data = String::new();
            for &(stroke, place) in batch.strokes.iter().filter(|_| batch.style.is_some()) {
                let reversed = combine::winds_backwards(stroke, place).then(|| stroke.path.reverse_subpaths());
                precision.path(&mut data, reversed.as_ref().unwrap_or(&stroke.path), place);
            }
            data
        };
        for batches in batches.chunks(BATCHES_AT_ONCE) {
            for (batch, data) in batches.iter().zip(batches.par_iter().map(data).collect::<Vec<_>>()) {
                match &batch.style {
                    Some(style) => self.body.extend(["<path d=\"", &data, "\" style=\"", style, "\"/>\n"]),
                    None => batch.strokes.iter().for_each(|&(stroke, place)| self.stroke(stroke, place, true)),
                }
            }
        }
    }

    fn figure(&mut self, figure: &Figure, place: Affine) {
        let (first, others) = match &figure.strokes[..] {
            [] => return,
            [only] => return self.stroke(only, place, true),
            [first, others @ ..] => (first, others),
        };
        let opacity = first.ink.group_opacity;
        let together = opacity < 1.0 && others.iter().all(|stroke| stroke.ink.group_opacity == opacity);
        self.body.push_str(&if together {
            format!("<g style=\"opacity:{}\">", rounded(opacity, 3))
        } else {
            "<g>".into()
        });
        figure.strokes.iter().for_each(|stroke| self.stroke(stroke, place, !together));
        self.body.push_str("</g>\n");
    }

    /// `faded` is whether the path takes its groups' opacity on itself.
    fn stroke(&mut self, stroke: &Stroke, place: Affine, faded: bool) {
        let space = place * stroke.space;
        self.body.push_str("<path d=\"");
        let style = if is_plain(stroke, place) {
            self.precision.path(&mut self.body, &stroke.path, place);
            self.style(&stroke.ink, scale_of(space), faded)
        } else {
            self.precision.before_scaling(space.spectral_norm()).path(
                &mut self.body,
                &stroke.path,
                stroke.space.inverse(),
            );
            let _ = write!(self.body, "\" transform=\"{}", matrix(space, 6));
            self.style(&stroke.ink, 1.0, faded)
        };
        self.body.extend(["\" style=\"", &style, "\"/>\n"]);
    }

    fn reference(&mut self, server: &str) -> String {
        let ids: Vec<String> = server.split(INNER).map(|markup| self.define(markup)).collect();
        format!("url(#{})", ids[0])
    }

    fn paint(&mut self, property: &str, paint: &Paint) -> String {
        let value = paint.server.as_ref().map_or_else(|| colour(paint.colour), |server| self.reference(server));
        let opacity = if paint.opacity < 1.0 {
            format!(";{property}-opacity:{}", rounded(paint.opacity, 3))
        } else {
            String::new()
        };
        format!("{property}:{value}{opacity}")
    }

    /// The style of an ink whose pen is scaled by `scale`.
    fn style(&mut self, ink: &Arc<Ink>, scale: f64, faded: bool) -> Arc<str> {
        // Steps of a thousandth of the width cannot be seen, and let most marks share a style.
        let scale = if ink.pen.is_some() { f32::from_bits(((scale as f32).to_bits() + 0x1000) & !0x1fff) } else { 1.0 };
        let key = (Arc::as_ptr(ink), scale.to_bits(), faded);
        if let Some((_, known)) = self.styles.get(&key) {
            return known.clone();
        }
        let mut parts = vec![ink.fill.as_ref().map_or("fill:none".into(), |paint| self.paint("fill", paint))];
        parts.extend((ink.even_odd && ink.fill.is_some()).then(|| "fill-rule:evenodd".into()));
        if let Some(pen) = &ink.pen {
            parts.push(self.paint("stroke", &pen.paint));
            parts.extend(pen_style(&pen.style, pen.hairline, scale.into()));
            parts.extend(ink.pen_below_fill.then(|| "paint-order:stroke".into()));
        }
        let opacity = ink.opacity * if faded { ink.group_opacity } else { 1.0 };
        parts.extend((opacity < 1.0).then(|| format!("opacity:{}", rounded(opacity, 3))));
        parts.extend(ink.filter.as_ref().map(|filter| format!("filter:{}", self.reference(filter))));
        parts = overridden(parts, &self.overrides);
        if self.thorough {
            let stated = parts.join(";");
            let is_stated =
                |initial: &str| stated.split(';').any(|part| part.split(':').next() == initial.split(':').next());
            parts.extend(
                INITIAL
                    .split(';')
                    .chain(["opacity:1", "filter:none"])
                    .filter(|initial| !is_stated(initial))
                    .map(String::from),
            );
        }
        let style: Arc<str> = parts.join(";").into();
        self.styles.insert(key, (ink.clone(), style.clone()));
        style
    }
}

/// Declarations with the artist's in place of ours.
fn overridden(parts: Vec<String>, overrides: &[Override]) -> Vec<String> {
    let mut parts: Vec<String> = parts.iter().flat_map(|part| part.split(';')).map(String::from).collect();
    for Override { name, value, is_everywhere } in overrides {
        let own = parts.iter().position(|part| part.split(':').next() == Some(name));
        match own {
            Some(k) if *is_everywhere || !parts[k].ends_with(":none") => parts[k] = format!("{name}:{value}"),
            None if *is_everywhere => parts.push(format!("{name}:{value}")),
            // The result's group has it too, and must not pass it on.
            None if *name == "stroke" => parts.push("stroke:none".into()),
            _ => {}
        }
    }
    parts
}

fn pen_style(style: &kurbo::Stroke, hairline: bool, scale: f64) -> Vec<String> {
    let length = |value: f64| rounded(value * scale, 3).to_string();
    let mut parts = vec![match hairline {
        true => "stroke-width:1px;vector-effect:non-scaling-stroke;-inkscape-stroke:hairline".into(),
        false => format!("stroke-width:{}", length(style.width)),
    }];
    parts.extend(match style.start_cap {
        Cap::Butt => None,
        Cap::Round => Some("stroke-linecap:round".into()),
        Cap::Square => Some("stroke-linecap:square".into()),
    });
    parts.extend(match style.join {
        Join::Miter => {
            (style.miter_limit != 4.0).then(|| format!("stroke-miterlimit:{}", rounded(style.miter_limit, 3)))
        }
        Join::Round => Some("stroke-linejoin:round".into()),
        Join::Bevel => Some("stroke-linejoin:bevel".into()),
    });
    if !style.dash_pattern.is_empty() {
        let dashes: Vec<String> = style.dash_pattern.iter().map(|&dash| length(dash)).collect();
        parts.push(format!("stroke-dasharray:{};stroke-dashoffset:{}", dashes.join(","), length(style.dash_offset)));
    }
    parts
}
