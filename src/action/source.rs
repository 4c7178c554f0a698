//! An example, from the drawing, a file or a style.

use super::memo::Memo;
use super::styles;
use crate::Error;
use crate::analysis::Sketch;
use crate::document::encoding::{Text, read_file};
use crate::document::object::{Object, sketch_of};
use crate::document::{Document, paper::photo_of_file, recipe::Origin};
use crate::drawing::{ink::Ink, stroke::Stroke};
use crate::error::{Result, error, refuse};
use crate::limits;
use crate::trace::picture::{self, Paper, Photo};
use kurbo::Rect;
use std::cell::{OnceCell, RefCell};

/// What to do about text that cannot be measured.
pub const TO_PATH: &str = "Use Path > Object to Path first";

/// An example as it was given: objects of the drawing, or a file.
pub struct Artwork {
    pub origin: Origin,
    /// Bottom first. An SVG file is one object.
    pub objects: Vec<Object>,
    /// The bytes of a file that is not SVG.
    pub scan: Option<Vec<u8>>,
    page: Option<Rect>,
    /// The pictures in an SVG file, until they are read.
    photos: RefCell<Vec<Photo>>,
    marks: OnceCell<Result<Sketch>>,
}

impl Artwork {
    fn new(origin: Origin, objects: Vec<Object>) -> Self {
        Self { origin, objects, scan: None, page: None, photos: RefCell::default(), marks: OnceCell::new() }
    }

    pub fn of_objects(objects: Vec<Object>) -> Self {
        Self::new(Origin::Ids(objects.iter().map(|object| object.id.clone()).collect()), objects)
    }

    /// As [`Self::load`], for many results of one run. An example with no pictures in it is measured only once.
    pub fn load_again(document: &Document, origin: &Origin, memo: &Memo) -> Result<Self> {
        let measured = memo.get_or_make(format!("example {origin:?}"), || {
            let source = Self::load(document, origin)?;
            Ok((!source.has_picture()).then_some((source.origin, source.objects, source.page)))
        })?;
        match Option::clone(&measured) {
            Some((origin, objects, page)) => Ok(Self { page, ..Self::new(origin, objects) }),
            None => Self::load(document, origin),
        }
    }

    pub fn load(document: &Document, origin: &Origin) -> Result<Self> {
        let (bytes, folder) = match origin {
            Origin::Ids(ids) => return Ok(Self::of_objects(document.objects(ids)?)),
            Origin::File(path) => {
                let path = document.locate(path).unwrap_or_else(|| path.clone());
                (read_file(&path)?, path.parent().map(Into::into))
            }
            Origin::Style(name) => (styles::read(name)?, None),
        };
        let source = Self::new(origin.clone(), Vec::new());
        if image::guess_format(&bytes).is_ok() {
            return Ok(Self { scan: Some(bytes), ..source });
        }
        let read = || {
            let text = Text::decode(bytes)?;
            let file = Document::parse(&text.content, Vec::from_iter(folder))?;
            let object = file.everything()?;
            Ok((file.photos(&object)?, object, file.page.rect))
        };
        let (photos, object, page) =
            read().map_err(|cause: Error| error!("{} cannot be used. {cause}", source.name()))?;
        Ok(Self { objects: vec![object], page, photos: photos.into(), ..source })
    }

    /// Whether it is, or holds, a picture.
    pub fn has_picture(&self) -> bool {
        self.scan.is_some() || self.objects.iter().any(|object| !object.pictures.is_empty())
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

    /// The example of an area: the pattern that it is filled with if it is one such shape, and else its marks.
    pub fn patch(&self, document: &Document, faintest: Option<f64>) -> Result<Sketch> {
        let [shape] = &self.objects[..] else { return self.marks(document, faintest) };
        let pattern = shape.tile().map(|tile| tile.sketch(shape.bounds())).filter(|sketch| !sketch.strokes.is_empty());
        pattern
            .map_or_else(|| self.marks(document, faintest), |sketch| self.allow(sketch.strokes.len()).map(|()| sketch))
    }

    /// The strokes and frame, at their own size, with those that its pictures show. `faintest` overrides how faint a
    /// mark in a picture still counts. Refuses an example with no strokes, or too many.
    pub fn marks(&self, document: &Document, faintest: Option<f64>) -> Result<Sketch> {
        self.marks.get_or_init(|| self.read(document, faintest)).clone()
    }

    fn allow(&self, strokes: usize) -> Result<()> {
        let limit = limits::EXAMPLE_STROKES;
        if strokes > limit {
            refuse!("{} has {strokes} strokes, over the limit of {limit}. A small patch is enough.", self.name());
        }
        Ok(())
    }

    fn read(&self, document: &Document, faintest: Option<f64>) -> Result<Sketch> {
        let starts =
            |stroke: &Stroke| stroke.path.iter().filter(|element| matches!(element, kurbo::PathEl::MoveTo(_))).count();
        self.allow(self.objects.iter().flat_map(|object| &object.paths).map(starts).sum())?;
        let mut sketch = sketch_of(&self.objects, self.page);
        for photo in self.photos(document)? {
            let paper = Paper::new(photo);
            if !paper.has_only_marks() {
                refuse!(
                    "{} is a picture, but not of marks on paper. To draw it in strokes or dots, select it with an \
                     example or a style, and use Ink Picture or Stipple Image.",
                    self.name()
                );
            }
            let seen = picture::read(paper, faintest);
            if sketch.strokes.is_empty() {
                sketch.backdrop = seen.ground.map(|colour| Stroke::new(seen.sheet.to_path(), Ink::filled(colour)));
            }
            sketch.frame = Some(seen.sheet).filter(|_| seen.is_covered && sketch.strokes.is_empty());
            sketch.strokes.splice(..0, seen.strokes);
            self.allow(sketch.strokes.len())?;
        }
        if sketch.strokes.is_empty() {
            let advice = match self.objects.iter().find_map(|object| Some((object.left_out?, object.unplaced_text()))) {
                _ if self.has_picture() => {
                    "Its paper looks blank. Photograph it closer and in better light, or let fainter marks count (--faintest)".into()
                }
                Some((_, Some(text))) => format!("It is {text}, which cannot be measured. {TO_PATH}"),
                Some((feature, _)) => format!("It has {feature}, which cannot be copied"),
                None => "Draw a few marks with a fill or a stroke, and use those".into(),
            };
            refuse!("{} has no visible strokes. {advice}.", self.name());
        }
        Ok(sketch)
    }

    fn photos(&self, document: &Document) -> Result<Vec<Photo>> {
        let mut photos = self.photos.take();
        if let Some(bytes) = &self.scan {
            photos.extend(photo_of_file(bytes, &self.name())?);
        }
        for object in self.objects.iter().filter(|_| self.is_in_drawing()) {
            photos.extend(document.photos(object)?);
        }
        Ok(photos)
    }
}
