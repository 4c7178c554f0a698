//! An example, from the drawing, a file or a style.

use super::styles;
use crate::Error;
use crate::analysis::Sketch;
use crate::document::encoding::{Text, read_file};
use crate::document::object::{Object, sketch_of};
use crate::document::{Document, recipe::Origin};
use crate::drawing::stroke::Stroke;
use crate::error::{Result, error, refuse};
use crate::limits;
use kurbo::Rect;

pub struct Source {
    pub origin: Origin,
    /// Bottom first. An SVG file is one object, whose pictures cannot be read.
    pub objects: Vec<Object>,
    /// The bytes of a file that is not SVG.
    pub scan: Option<Vec<u8>>,
    page: Option<Rect>,
}

impl Source {
    pub fn of_objects(objects: Vec<Object>) -> Self {
        Self {
            origin: Origin::Ids(objects.iter().map(|object| object.id.clone()).collect()),
            objects,
            scan: None,
            page: None,
        }
    }

    pub fn load(document: &Document, origin: &Origin) -> Result<Self> {
        let bytes = match origin {
            Origin::Ids(ids) => return Ok(Self::of_objects(document.objects(ids)?)),
            Origin::File(path) => read_file(&document.locate(path).unwrap_or_else(|| path.clone()))?,
            Origin::Style(name) => styles::read(name)?,
        };
        let mut source = Self { origin: origin.clone(), objects: Vec::new(), scan: None, page: None };
        if image::guess_format(&bytes).is_ok() {
            return Ok(Self { scan: Some(bytes), ..source });
        }
        let read = || {
            let text = Text::decode(bytes)?;
            let file = Document::parse(&text.content, Vec::new())?;
            Ok((file.everything()?, file.page.rect))
        };
        let (object, page) = read().map_err(|cause: Error| error!("{} cannot be used. {cause}", source.name()))?;
        (source.objects, source.page) = (vec![object], page);
        Ok(source)
    }

    /// Whether the example lies in the drawing itself, so that its position means something.
    pub fn is_in_drawing(&self) -> bool {
        matches!(self.origin, Origin::Ids(_))
    }

    /// How a sentence about it starts.
    pub fn name(&self) -> String {
        match (&self.origin, &self.objects[..]) {
            (Origin::File(path), _) => format!("The example file \"{}\"", path.display()),
            (Origin::Style(name), _) => format!("The style \"{name}\""),
            (_, [only]) => format!("The example \"{}\"", only.label),
            _ => "The example".into(),
        }
    }

    /// The strokes and frame, at their own size. Refuses an example with no strokes, or too many.
    pub fn sketch(&self) -> Result<Sketch> {
        let starts =
            |stroke: &Stroke| stroke.path.iter().filter(|element| matches!(element, kurbo::PathEl::MoveTo(_))).count();
        let strokes: usize = self.objects.iter().flat_map(|object| &object.paths).map(starts).sum();
        if strokes > limits::EXAMPLE_STROKES {
            refuse!(
                "{} has {strokes} strokes, over the limit of {}. A small patch is enough.",
                self.name(),
                limits::EXAMPLE_STROKES
            );
        }
        let sketch = sketch_of(&self.objects, self.page);
        if sketch.strokes.is_empty() {
            let is_picture = self.scan.is_some() || self.objects.iter().any(|object| !object.pictures.is_empty());
            let advice = match self.objects.iter().find_map(|object| Some((object.left_out?, object.unplaced_text()))) {
                _ if is_picture => {
                    "Only Stipple Image can learn from a picture; trace it first, with Path > Trace Bitmap".into()
                }
                Some((_, Some(text))) => format!("It is {text}, which cannot be measured. {}", super::job::TO_PATH),
                Some((feature, _)) => format!("It has {feature}, which cannot be copied"),
                None => "Draw a few marks with a fill or a stroke, and use those".into(),
            };
            refuse!("{} has no visible strokes. {advice}.", self.name());
        }
        Ok(sketch)
    }
}
