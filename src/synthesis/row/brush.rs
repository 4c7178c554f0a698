//! A row that has been learnt, by whichever method, ready for any number of paths.

use super::ornament::{Border, Ornament};
use super::settings::{Method, Settings, Side};
use super::{choice, loose::Loose, reading::Row, sequence::Model};
use crate::drawing::mark::Mark;
use crate::geometry::trail::Trail;
use crate::synthesis::Random;
use kurbo::Affine;
use std::sync::Arc;

pub struct Brush<'r> {
    /// Here the method is never `Auto`.
    settings: Settings,
    painter: Painter<'r>,
    /// From one mark or unit of the example to the next.
    pitch: f64,
}

enum Painter<'r> {
    Loose(Box<Loose<'r>>),
    Border(Box<Border>, Arc<Ornament>),
}

impl<'r> Brush<'r> {
    pub fn new(row: &'r Row, mut settings: Settings, random: &mut Random) -> Self {
        let may_be_ornament = matches!(settings.method, Method::Auto | Method::Ornament);
        let (ornament, model) = rayon::join(
            || may_be_ornament.then(|| Ornament::new(row)).flatten().map(Arc::new),
            || Arc::new(Model::new(row, None)),
        );
        if settings.method == Method::Auto || (may_be_ornament && ornament.is_none()) {
            // Only loose marks heed these settings in full, so they are used unless something would come apart.
            let suits_marks = settings.upright
                || settings.corner_marks
                || settings.window.is_some()
                || settings.divergence != Settings::DEFAULT.divergence;
            let ornament = ornament.as_ref().filter(|ornament| !suits_marks || ornament.is_continuous());
            settings.method = choice::choose(row, &model, ornament);
        }
        if let Some(ornament) = ornament.filter(|_| settings.method == Method::Ornament) {
            let border = Box::new(Border::new(ornament.clone(), settings));
            return Self { settings, pitch: ornament.pitch(), painter: Painter::Border(border, ornament) };
        }
        let model = settings.window.map_or(model, |window| Arc::new(Model::new(row, Some(window))));
        Self { settings, pitch: row.pitch, painter: Painter::Loose(Box::new(Loose::new(row, model, settings, random))) }
    }

    /// The method in use.
    pub fn method(&self) -> Method {
        self.settings.method
    }

    /// What was learnt, if the method is `Ornament`.
    pub fn ornament(&self) -> Option<&Ornament> {
        if let Painter::Border(_, ornament) = &self.painter { Some(ornament) } else { None }
    }

    /// About how many marks go on a trail, and how many path segments they have.
    pub fn estimate(&self, trail: &Trail) -> (f64, f64) {
        match &self.painter {
            Painter::Loose(loose) => loose.estimate(trail),
            Painter::Border(border, _) => border.estimate(trail),
        }
    }

    /// The marks for one line, bottom first.
    pub fn draw(&self, trail: &Trail, random: &mut Random) -> Vec<Mark> {
        let slack = self.ornament().map_or(self.pitch, |ornament| self.pitch.min(ornament.band.height())) / 4.0;
        let mut trail = trail.clone().directed(self.settings.reverse, slack);
        // The right side is the left side seen in a mirror.
        let mirror = if self.settings.side == Side::Right { Affine::FLIP_Y } else { Affine::IDENTITY };
        trail.line.points.iter_mut().for_each(|point| *point = mirror * *point);
        let marks = match &self.painter {
            Painter::Loose(loose) => loose.draw(&trail, mirror, random),
            Painter::Border(border, _) => border.draw(&trail, mirror, random),
        };
        marks.into_iter().map(|mark| mark.transformed(mirror)).collect()
    }
}
