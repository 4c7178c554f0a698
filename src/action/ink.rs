//! Ink Picture.

use super::controls::tones::Tones;
use super::controls::{clear::Margin, flow, hands};
use super::job::{Drawn, Job};
use super::task::{Action, Flags, Spec};
use super::values;
use super::{common::Colouring, controls::colour};
use crate::analysis::{Example, Sketch};
use crate::document::{object::Object, plate::Plate, roles::Wants, tone::Greys};
use crate::error::{Result, refuse};
use crate::finish::colour::Ground;
use crate::geometry::{directions::Directions, field::Field, region::Region};
use crate::progress;
use crate::synthesis::ink::{self, Course, Inker, Picture};
use kurbo::{Rect, Vec2};

pub const SPEC: Spec = Spec {
    name: "ink",
    title: "Ink Picture",
    about: "Draw a photo or a coloured drawing in the example's strokes",
    usage: "inkalike ink portrait.svg --example hatching --target photo -o portrait.svg",
    wants: Wants::Tones,
    target_optional: false,
    hides: true,
    flags: Flags::of::<Ink>(),
};

/// Pens that fit side by side across a picture: enough for a face, enough for plain shapes, and as many as are of use.
const ACROSS_PHOTO: f64 = 720.0;
const ACROSS_DRAWING: f64 = 200.0;
const MOST_ACROSS: f64 = 1400.0;
/// From one stroke of plain hatching to the next, in pens, and the most by which sparser figures are drawn finer.
const USUAL_SPACING: f64 = 11.0;
const FINEST_FOR_CLUMPS: f64 = 1.4;
/// More pens across than this are refused, since time and memory grow with the square.
const LIMIT_ACROSS: f64 = 3500.0;
/// Fitting makes a plotter's pen no finer than this, in px (0.3 mm), unless the example's is.
const USUAL_PEN: f64 = 1.134;
/// The side of the tone's cells, and the size of the detail that is sharpened, in pens.
const CELL: f64 = 1.3;
const DETAIL: f64 = 3.0;

#[derive(Debug, Clone, Copy, PartialEq, Eq, clap::ValueEnum)]
enum Follows {
    /// A photo's edges and grain, and each shape's own axis or outline.
    Form,
    /// Straight, as the example was drawn.
    None,
    /// Along lines drawn over the picture, selected too or named by --guides.
    Guides,
    /// Along each shape's outline.
    Outline,
    /// Straight, at --angle.
    Angle,
}

#[derive(Debug, clap::Args)]
pub struct Ink {
    #[command(flatten)]
    tones: Tones,
    /// Also draw strong edges and the borders of shapes, in the example's pen.
    #[arg(long)]
    outlines: bool,
    /// What the strokes turn to follow.
    #[arg(long, value_enum, default_value = "form", value_name = "COURSE")]
    flow: Follows,
    /// Degrees anticlockwise: from the horizontal for --flow angle, and otherwise from the flow.
    #[arg(long, default_value = "0", value_parser = values::between(-360.0, 360.0), value_name = "DEGREES")]
    angle: f64,
    /// Keep the strokes at the example's size, however coarse or fine that is for the picture.
    #[arg(long)]
    keep_size: bool,
    #[command(flatten)]
    margin: Margin,
}

impl Action for Ink {
    fn draw(&self, job: &Job) -> Result<Vec<Drawn>> {
        let sketch = hands::without_white(job.patch(&job.example)?);
        let is_drawn =
            |target: &Object| target.paths.iter().any(|stroke| stroke.path.control_box().size().max_side() > 0.0);
        job.usable("nothing in it to ink", |target| (is_drawn(target) || !target.pictures.is_empty()).then_some(()))?;
        let (target, own) = (&job.targets[0], ink::pen_width(&sketch.strokes));
        let own = (own, coarseness(&sketch, own));
        // Only reading an image tells how large it is.
        let size = std::cell::OnceCell::new();
        let cell = |bounds: Rect| CELL * size.get_or_init(|| self.size(job, own, bounds)).1;
        let read = |plate: Plate| job.document.greys(&target.on_plate(plate), cell);
        let mut patterns = Vec::new();
        let (Greys { darkness, cover }, ground) = rayon::in_place_scope(|beside| -> Result<_> {
            beside.spawn(|_| patterns = hands::patterns(&sketch));
            Ok(match job.common.color {
                Colouring::Target => {
                    separated([read(Plate::Light(0))?, read(Plate::Light(1))?, read(Plate::Light(2))?], target)
                }
                _ => (read(target.plate)?, None),
            })
        })?;
        let (scale, pen) = *size.get_or_init(|| self.size(job, own, darkness.bounds()));
        let tone = self.tones.retouch(!target.pictures.is_empty()).apply(darkness, &cover, DETAIL * pen);
        if tone.values.iter().all(|&tone| tone == 0.0) && !(target.plate == Plate::Black && self.outlines) {
            refuse!(
                "\"{}\" is all white or clear, so it gets no ink. Give it a darker fill, or lower the brightness or the white cut-off.",
                target.label
            );
        }
        if tone.bounds().area() > (LIMIT_ACROSS * pen).powi(2) {
            let across = tone.bounds().area().sqrt() / pen;
            refuse!(
                "\"{}\" is too large for strokes this fine: {across:.0} pen widths across, over the limit of {LIMIT_ACROSS}. Raise the scale, or make the picture smaller.",
                target.label
            );
        }

        let mut random = job.random(Some(0));
        let (hands, heading) = hands::learn(&patterns, scale, (pen, job.common.plotter.plotter), &mut random)?;
        let (course, turn) =
            (self.course(job, heading, tone.bounds())?, screen_angle(target.plate) - self.angle.to_radians());
        let has_lines = matches!(target.plate, Plate::Grey | Plate::Black);
        let inker = Inker { hands, heading, course, turn, lines: has_lines, outlines: has_lines && self.outlines };
        let marks = inker.estimate(&tone);
        job.allow_search(marks, 4.0 * marks, ink::SECONDS_PER_MARK * marks)?;

        progress::stage(progress::DRAWING.start, format!("Inking {}", target.label));
        let window = target.clip.clone().unwrap_or_else(|| Region::of_rect(tone.bounds()));
        let window = window.minus(&self.margin.reserved(job, target, tone.bounds())?);
        // Every ink of a separation follows the same form.
        let form = if target.plate == Plate::Grey { None } else { Some(read(Plate::Grey)?.darkness) };
        let picture = Picture { layers: &hands::layers(target), window: &window, tone: &tone, form: form.as_ref() };
        let mut drawn = Drawn::new(Some(0), inker.draw(&picture, &mut random));
        if let Some(ground) = ground {
            colour::recolour(
                &mut drawn,
                &ground.with_pens(if job.common.plotter.plotter { colour::PENS } else { PALETTE }),
                &[],
            );
        }
        drawn.room =
            job.common.plotter.join.then(|| window.intersection(&Region::of_rings(&tone.contours(0.01), true)));
        Ok(vec![drawn])
    }

    fn take_guides(&self, selected: &mut Vec<Object>) -> Vec<Object> {
        if self.flow == Follows::Guides { flow::take_guides(selected) } else { Vec::new() }
    }

    fn sees_one_picture(&self) -> bool {
        true
    }
}

impl Ink {
    /// The factor on an example whose pen is `own` px wide, and the pen that draws, for a picture within `bounds`.
    fn size(&self, job: &Job, (own, coarseness): (f64, f64), bounds: Rect) -> (f64, f64) {
        let (across, plotter) = (bounds.area().sqrt() / own, &job.common.plotter);
        let enough = if job.targets[0].pictures.is_empty() { ACROSS_DRAWING } else { coarseness * ACROSS_PHOTO };
        // A picture that is little more than a line has no area to speak of.
        let fitted =
            (across / across.clamp(enough, MOST_ACROSS)).max(bounds.size().max_side() / own / (4.0 * MOST_ACROSS));
        let fitted = match plotter.pen() {
            _ if self.keep_size => 1.0,
            Some(pen) => pen / own,
            None if plotter.plotter => fitted.max((USUAL_PEN / own).min(1.0)),
            None => fitted,
        };
        let scale = fitted * job.common.scale;
        (scale, plotter.pen().unwrap_or(scale * own))
    }

    fn course(&self, job: &Job, heading: Vec2, bounds: Rect) -> Result<Course> {
        Ok(match self.flow {
            Follows::Form if job.guides.is_empty() => Course::Form,
            Follows::Form | Follows::Guides => Directions::of_guides(&flow::guides(job)?, bounds, 0.0)
                .map(Box::new)
                .map_or(Course::Form, Course::Given),
            Follows::None => Course::Given(Box::new(Directions::straight(heading))),
            Follows::Angle => Course::Given(Box::new(Directions::straight(Vec2::new(1.0, 0.0)))),
            Follows::Outline => Course::Outline,
        })
    }
}

/// How many times as fine as usual an example must be drawn, for its clumps not to drown a photo's detail.
fn coarseness(sketch: &Sketch, pen: f64) -> f64 {
    let example = Example::new(sketch, None);
    let apart = if example.is_mostly_lines() { example.grain() } else { example.spacing() };
    (apart / pen / USUAL_SPACING).sqrt().clamp(1.0, FINEST_FOR_CLUMPS)
}

/// How far an ink of a separation is turned from the flow, in radians, so that the four do not lie on one another.
fn screen_angle(plate: Plate) -> f64 {
    const DEGREES: [f64; 3] = [-30.0, 30.0, 75.0];
    if let Plate::Ink(k) = plate { DEGREES[k].to_radians() } else { 0.0 }
}

/// The most colours that `--color=target` draws in. More are truer, and give more paths.
const PALETTE: usize = 32;
/// The tone of a drawing's strongest colours. More is truer to them, and hides the strokes.
const OWN_PAINT: f32 = 0.75;
/// Neighbouring cells of a drawing that differ by more than this lie on a border, and are a mix of two paints.
const MIXED: f32 = 0.04;

/// From a picture's red, green and blue: how much ink each point needs, and of what colour.
///
/// A photo's colour is that of a full-strength ink thinned by the paper. A drawing keeps its own paints, laid closer.
fn separated(lights: [Greys; 3], target: &Object) -> (Greys, Option<Ground>) {
    let (cells, is_photo) = (&lights[0].cover, !target.pictures.is_empty());
    let lacks = |k: usize| [0, 1, 2].map(|light| lights[light].darkness.values[k.min(cells.values.len() - 1)]);
    let most = |k: usize| lacks(k).into_iter().fold(0.0, f32::max);
    let pixel = |k: usize| {
        let beside = [k.saturating_sub(1), k + 1, k.saturating_sub(cells.columns), k + cells.columns];
        let is_mixed = || beside.into_iter().any(|j| lacks(j).iter().zip(lacks(k)).any(|(a, b)| (a - b).abs() > MIXED));
        let [red, green, blue] =
            lacks(k).map(|lack| (255.0 * (1.0 - if is_photo { lack / most(k) } else { lack })).round() as u8);
        [red, green, blue, if most(k) < MIXED || (!is_photo && is_mixed()) { 0 } else { 255 }]
    };
    let ground = Ground::of_pixels(cells, (0..cells.values.len()).map(pixel).collect());
    let values = (0..cells.values.len()).map(|k| if is_photo { most(k) } else { OWN_PAINT * most(k).sqrt() }).collect();
    (Greys { darkness: Field { values, ..*cells }, cover: cells.clone() }, ground)
}
