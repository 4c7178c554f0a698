//! Rows of marks along a line.
//!
//! `reading` finds the example's marks in order. `sequence` or `neighborhood` makes a longer row of them, `form` and
//! `blend` vary their shapes, and `run`, `track` and `place` lay the row along the target.

mod analysis;
mod blend;
mod form;
mod neighborhood;
mod place;
pub mod reading;

mod run;
mod sequence;
mod thread;
mod track;

pub use analysis::overlay;
pub use place::Shape;

use super::{Random, variants::Variants};
use crate::analysis::element::Element;
use crate::drawing::mark::Mark;
use crate::geometry::stats;
use crate::geometry::trail::Trail;
use form::Forms;
use kurbo::Affine;
use reading::Row;
use run::Run;
use track::{Load, Track};

/// Gaps that differ by less than this share are even. A guess.
const EVEN: f64 = 0.15;

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Method {
    /// Whichever suits the example.
    Auto,
    /// In the example's rhythm, with its gaps.
    Sequence,
    /// Evenly spread, with neighbours that go together.
    Neighborhood,
}

impl Method {
    /// Only `sequence` keeps groups and long rhythms; `neighborhood` mixes an even row more freely.
    fn settled(self, row: &Row, model: &sequence::Model) -> Self {
        match self {
            Self::Auto if !model.rhythm.is_found() && row.unevenness < EVEN && row.beads.len() > 5 => {
                Self::Neighborhood
            }
            Self::Auto => Self::Sequence,
            chosen => chosen,
        }
    }

    fn name(self) -> &'static str {
        if self == Self::Neighborhood { "neighborhood" } else { "sequence" }
    }
}

/// Where the row lies, seen in the direction of travel.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Side {
    /// The example's spine lies on the path.
    Center,
    /// Standing on the path: above one drawn to the right, and outside a shape.
    Left,
    /// The mirror image of that: below the path, and inside a shape.
    Right,
}

#[derive(Debug, Clone, Copy)]
pub struct Settings {
    pub method: Method,
    /// A factor on how many marks go on a length of path.
    pub density: f64,
    /// How many marks back, or rings of neighbours, are compared. `None` measures it.
    pub window: Option<usize>,
    /// The threshold on Jodoin's KL₂, past which a block of marks is drawn again.
    pub divergence: f64,
    /// From 0 to 1: how far marks may differ from those that were drawn.
    pub variation: f64,
    /// Whether marks keep the direction that they were drawn in.
    pub upright: bool,
    pub shape: Shape,
    pub side: Side,
    /// How far the row is moved off the path, in px, the way that its marks point.
    pub offset: f64,
    pub reverse: bool,
    /// The share of an open path, half at each end, over which marks dwindle.
    pub taper: f64,
}

/// A row that has been learnt, ready for any number of paths.
pub struct Brush<'r> {
    row: &'r Row,
    settings: Settings,
    model: sequence::Model,
    /// Only for the neighborhood method.
    chains: Option<neighborhood::Chains>,
    forms: Forms,
}

impl<'r> Brush<'r> {
    pub fn new(row: &'r Row, settings: Settings, random: &mut Random) -> Self {
        let model = sequence::Model::new(row, settings.window);
        let varied = settings.variation > 0.0;
        if settings.method.settled(row, &model) == Method::Sequence {
            let blender = blend::Blender::new(row, settings.variation);
            let forms = Forms::new(row, varied, |bead| blender.blend(bead, random));
            return Self { row, settings, model, chains: None, forms };
        }
        let elements: Vec<Element> = row.beads.iter().map(|bead| bead.element.clone()).collect();
        let variants = Variants::new(&elements, settings.variation, random);
        let forms = Forms::new(row, varied, |bead| (variants.pick(bead, random).clone(), 1.0));
        Self { row, settings, chains: Some(neighborhood::Chains::new(row, model.rhythm.window)), model, forms }
    }

    /// The name of the method in use.
    pub fn method(&self) -> &'static str {
        self.settings.method.settled(self.row, &self.model).name()
    }

    /// About how many marks go on a trail, and how many path segments they have.
    pub fn estimate(&self, trail: &Trail) -> (f64, f64) {
        let crowding =
            stats::mean((0..64).map(|k| trail.size((f64::from(k) + 0.5) / 64.0, self.settings.taper).recip()));
        let round = if trail.line.closed { std::f64::consts::TAU * self.settings.offset.abs() } else { 0.0 };
        let marks = ((trail.line.length() + round) * crowding * self.settings.density / self.row.pitch).max(1.0);
        let segments = stats::mean(self.row.beads.iter().map(|bead| bead.element.figure.segments() as f64));
        (marks, marks * (segments + self.row.threads.len() as f64))
    }

    /// The marks for one line, bottom first.
    pub fn draw(&self, trail: &Trail, random: &mut Random) -> Vec<Mark> {
        let (row, settings) = (self.row, self.settings);
        let mut trail = trail.clone().directed(settings.reverse, 0.25 * row.pitch);
        // The right side is the left side seen in a mirror.
        let mirror = (settings.side == Side::Right).then_some(Affine::FLIP_Y);
        mirror.iter().for_each(|&mirror| trail.line.points.iter_mut().for_each(|point| *point = mirror * *point));
        let Some(track) = Track::new(&trail, &self.load()) else { return Vec::new() };
        let count = Run::steps_for(&track, row);
        let steps = match &self.chains {
            Some(chains) => chains.steps(count, random),
            None => self.model.steps(count, settings.divergence, random),
        };
        let stands = Run::new(&steps, &self.forms, random).fitted(&track, row, &self.model);
        let threads = |below: bool| {
            let threads = row.threads.iter().filter(move |thread| thread.is_below == below);
            threads.filter_map(|thread| thread.draw(&stands, &track))
        };
        let mut follower = place::Follower::new(
            &track,
            row,
            settings.shape,
            self.forms.least_paper.filter(|_| settings.density <= 1.0),
        );
        let lift = Affine::translate((0.0, self.lift()));
        let marks = stands.iter().filter_map(|stand| match settings.upright {
            true => {
                let as_drawn = Affine::rotate(row.beads[stand.bead].angle()) * lift;
                Some(place::upright(stand, &track, mirror.unwrap_or_default() * as_drawn))
            }
            false => follower.mark(stand),
        });
        threads(true)
            .chain(marks)
            .chain(threads(false))
            .map(|mark| mark.transformed(mirror.unwrap_or_default()))
            .collect()
    }

    /// How far marks move across the line to stand on it, or if they are upright, to hang from it.
    fn lift(&self) -> f64 {
        let [head, foot] = self.row.head_and_foot();
        match self.settings.side {
            Side::Center => 0.0,
            Side::Right if self.settings.upright => -head,
            Side::Left | Side::Right => -foot,
        }
    }

    fn load(&self) -> Load {
        let (row, settings) = (self.row, self.settings);
        let stout = row.beads.iter().filter(|bead| form::is_stout(&bead.element)).count();
        let is_stout = 2 * stout > row.beads.len();
        Load {
            band: row.band,
            pitch: row.pitch,
            density: settings.density,
            tightness: (self.forms.tightness + 0.15).clamp(0.4, if is_stout { 0.95 } else { 0.6 }),
            is_stout,
            upright: settings.upright.then(|| row.beads[row.beads.len() / 2].angle()),
            lift: if settings.upright { 0.0 } else { self.lift() },
            offset: -settings.offset,
            taper: settings.taper,
        }
    }
}
