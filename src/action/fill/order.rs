//! Drawing one target, from all that has been read of it. Targets are drawn side by side.

use super::Fill;
use crate::action::controls::clear::keep_off;
use crate::action::{job::Drawn, pattern::Learned};
use crate::drawing::mark::Mark;
use crate::finish::edge::{self, Edge};
use crate::finish::{shading, slivers};
use crate::geometry::{field::Field, polyline::Polyline, region::Region};
use crate::synthesis::ink::{Inker, Layer, Picture};
use crate::synthesis::{Random, domain::Domain};

/// The angle between the two layers of `--cross`, in radians. Square crossings look like cloth.
const CROSSING: f64 = 1.15;

pub struct Order {
    pub target: usize,
    /// The other targets that shape it.
    pub with: Vec<usize>,
    /// What is to be covered, and what is to be kept clear in and round it.
    pub region: Region,
    pub reserved: Region,
    pub tone: Option<Field>,
    /// The lines that the strokes follow.
    pub guides: Vec<Polyline>,
    pub random: Random,
}

/// What all the targets of a job share.
pub struct Shared<'s> {
    pub flags: &'s Fill,
    pub learned: &'s Learned,
    pub inker: Option<Inker>,
    pub has_example: bool,
    pub scale: f64,
}

impl Shared<'_> {
    /// The result, and what the artist should be told of it.
    pub fn draw(&self, order: Order) -> (Drawn, Option<&'static str>) {
        let (flags, Order { region, reserved, .. }, mut note) = (self.flags, &order, None);
        if region.is_empty() {
            return (Drawn::new(Some(order.target), Vec::new()), None);
        }
        let edge = match flags.edge {
            edge if flags.is_tile() && edge != Edge::Cut => Edge::Clip,
            Edge::Auto if self.learned.pattern.is_best_cut() => Edge::Cut,
            edge => edge,
        };
        let domain = Domain {
            whole_up_to: edge.whole_up_to(region),
            wraps: flags.is_tile(),
            has_example: self.has_example,
            scale: self.scale,
            ..Domain::open(region)
        };
        let (mut marks, clip) = edge::trim(self.shaded(&order, &domain, &mut note), region, edge);
        if edge == Edge::Clip || flags.is_tile() {
            marks = if flags.is_tile() { keep_off(marks, reserved) } else { marks };
        } else {
            marks = if edge == Edge::Center { keep_off(marks, reserved) } else { marks };
            let pen = self.learned.pen().filter(|_| order.tone.is_none() && edge != Edge::Inside);
            let pen = pen.filter(|_| !self.learned.placed().lies_on(&domain));
            marks.extend(pen.iter().flat_map(|pen| slivers::lines(region, &marks, pen)).collect::<Vec<_>>());
        }
        let shown = || if flags.is_tile() { region.minus(reserved) } else { region.clone() };
        let backdrop = self.learned.backdrop(&shown(), self.has_example && !flags.pattern);
        let mut drawn = Drawn::new(Some(order.target), backdrop.into_iter().chain(marks).collect());
        (drawn.content.clip, drawn.content.pattern) = (clip, flags.pattern.then(|| region.bounds()));
        (Drawn { method: Some(self.learned.method()), with: order.with, room: Some(order.region), ..drawn }, note)
    }

    /// Every layer, thinned to the tone.
    fn shaded(&self, order: &Order, domain: &Domain, note: &mut Option<&'static str>) -> Vec<Mark> {
        let (flags, random) = (self.flags, &mut order.random.clone());
        if let Some((inker, tone)) = self.inker.as_ref().zip(order.tone.as_ref()) {
            let layers = [Layer::Photo(order.region.clone())];
            let marks = inker.draw(&Picture { layers: &layers, window: &order.region, tone, form: None }, random);
            return marks.into_iter().map(|mark| Mark { runs_on: true, ..mark }).collect();
        }
        let inked = order.tone.as_ref().filter(|_| !flags.is_tile());
        let inked = inked.map(|tone| shading::inked(domain.region, tone, 3.0 * self.learned.spacing()));
        let (region, mut marks) = (inked.as_ref().unwrap_or(domain.region), Vec::new());
        for layer in (0..=u8::from(flags.cross)).filter(|_| !region.is_empty()) {
            let course = flags.flow.course(&order.guides, f64::from(layer) * CROSSING);
            let (drawn, unmet) = self.learned.cover(&Domain { region, course, ..*domain }, random);
            *note = note.or(unmet);
            // With two layers, the first is whole by the middle tone, where the second begins.
            let share = |dark: &f32| if flags.cross { (2.0 * dark - f32::from(layer)).clamp(0.0, 1.0) } else { *dark };
            let tone =
                order.tone.as_ref().map(|tone| Field { values: tone.values.iter().map(share).collect(), ..*tone });
            marks.extend(flags.shade.apply(drawn, tone.as_ref(), random));
        }
        marks
    }
}
