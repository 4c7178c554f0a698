//! Evening out the ink where patches have left it thicker or thinner than the example ever has it.

use super::Placer;
use crate::analysis::{element::Element, element::Kind};
use crate::geometry::{field::Field, region::Region, stats};
use kurbo::{Point, Rect, Vec2};

// All are guesses.
/// The blur under which ink is weighed, as a share of the spacing of the motifs that hold most of it.
const BLUR: f64 = 0.6;
/// How many of the example's deviations the ink may stray before anything moves.
const ALLOWED: f64 = 0.6;
const ROUNDS: usize = 5;

/// Points that stand for a motif's ink, from its centre: one, or several along a long one.
fn stand_ins(element: &Element, blur: f64) -> impl ExactSizeIterator<Item = Vec2> + use<> {
    let count = ((element.shape.length - element.shape.width) / blur).round().clamp(0.0, 6.0) as usize + 1;
    let span = element.shape.axis() * element.shape.length;
    (0..count).map(move |k| span * ((k as f64 + 0.5) / count as f64 - 0.5))
}

/// Weighs ink over a region, allowing for its edge.
struct Scales {
    blur: f64,
    /// How much of each cell's surroundings lies in the region.
    cover: Field,
}

impl Scales {
    fn new(bounds: Rect, blur: f64, region: Option<&Region>) -> Self {
        let inside = |p: Point| f64::from(region.is_none_or(|region| region.contains(p)));
        Self { blur, cover: Field::sampled(bounds.inflate(2.0 * blur, 2.0 * blur), blur / 1.45, inside).blurred(blur) }
    }

    /// The ink to an area round each point.
    fn weigh<'e>(&self, motifs: impl Iterator<Item = (&'e Element, Point)>) -> Field {
        let mut field = Field { values: vec![0.0; self.cover.values.len()], ..self.cover };
        for (element, at) in motifs {
            let points = stand_ins(element, self.blur);
            let share = element.ink_area / points.len() as f64 / field.cell.powi(2);
            points.for_each(|way| field.add(at + way, share));
        }
        let mut field = field.blurred(self.blur);
        field.values.iter_mut().zip(&self.cover.values).for_each(|(ink, cover)| *ink /= cover.max(0.3));
        field
    }
}

impl Placer<'_> {
    /// Slides motifs from thick ink towards thin, as far as they are free to. Classes under `smallest` are yet to come.
    pub(super) fn even_out(&mut self, smallest: usize) {
        let (example, frame) = (self.example, &self.example.frame);
        let own = || {
            example
                .elements
                .iter()
                .zip(&self.class)
                .filter(|(e, class)| e.kind != Kind::Line && **class >= smallest)
                .map(|(e, _)| e)
        };
        let ink = |power: i32| own().map(|motif| motif.ink_area.powi(power)).sum::<f64>();
        let blur = BLUR * (frame.area() * ink(2)).sqrt() / ink(1);
        if !blur.is_normal() || self.area.region.bounds().area() > 40.0 * self.area.region.area() {
            return;
        }
        let scales = Scales::new(frame.bounds.inflate(blur, blur), blur, (!frame.seamless).then_some(&frame.region));
        let shifts = frame.shifts();
        let field =
            scales.weigh(own().flat_map(|motif| shifts.iter().map(move |&shift| (motif, motif.centre + shift))));
        let inner = field.cells_in(frame.bounds).filter(|cell| scales.cover.values[cell.0] > 0.85);
        let inner: Vec<f64> = inner.map(|cell| field.values[cell.0].into()).collect();
        let unevenness = stats::deviation(inner.iter().copied()) / stats::mean(inner.iter().copied());
        let allowed = ALLOWED * unevenness;
        if inner.len() < 16 || !allowed.is_finite() {
            return;
        }

        let region = self.area.region;
        let scales = Scales::new(region.bounds(), blur, Some(region));
        for _ in 0..ROUNDS {
            let placed = || {
                self.packing
                    .items
                    .iter()
                    .enumerate()
                    .filter(|(_, item)| item.present && item.element.kind != Kind::Line)
            };
            let mut field = scales
                .weigh(placed().filter(|(_, item)| region.contains(item.at)).map(|(_, item)| (item.element, item.at)));
            let inside = field.values.iter().zip(&scales.cover.values).filter(|cell| *cell.1 > 0.85);
            let inside = inside.map(|cell| f64::from(*cell.0));
            let usual = stats::mean(inside.clone()).max(1e-12);
            if stats::deviation(inside) < unevenness * usual {
                break;
            }
            for (value, &cover) in field.values.iter_mut().zip(&scales.cover.values) {
                let stray = f64::from(*value) / usual - 1.0;
                // The edge is thinner or thicker for reasons of its own.
                *value =
                    (stray - stray.clamp(-allowed, allowed)).clamp(-1.0, 1.0) as f32 * (2.5 * cover - 1.5).max(0.0);
            }
            let slope = |p: Point| {
                let rise = |step: Vec2| field.at(p + step * (0.5 * blur)) - field.at(p - step * (0.5 * blur));
                Vec2::new(rise(Vec2::new(1.0, 0.0)), rise(Vec2::new(0.0, 1.0)))
            };
            let slide = |element: &Element, at: Point| {
                let points = stand_ins(element, blur);
                let count = points.len() as f64;
                points.map(|way| slope(at + way)).sum::<Vec2>() * (-1.3 * blur / count)
            };
            let slides: Vec<(usize, Vec2)> =
                placed().filter(|(_, item)| !item.fixed).map(|(k, item)| (k, slide(item.element, item.at))).collect();
            slides
                .into_iter()
                .filter(|slide| slide.1.length() > 0.03 * blur)
                .for_each(|(k, by)| self.packing.slide(k, by));
        }
    }
}
