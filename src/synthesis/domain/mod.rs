//! Where a pattern is to go, with everything that the artist set about that, and how any method is made to cover it.
//!
//! A method only ever fills a flat [`Area`] in the example's own space. Turning, scaling, flow, wrapping round and
//! carrying on from the example are done here, once for all of them and in any combination.

mod ease;
mod flow;
mod wrap;

use super::{Random, area::Area, fill::Pattern};
use crate::analysis::{Example, element::Kind};
use crate::drawing::{mark::Mark, stroke::Figure};
use crate::geometry::{directions::Directions, polyline::Polyline, region::Region, turn_of};
use ease::Ease;
use kurbo::{Affine, Point, Rect, Vec2};
use std::collections::HashMap;
use std::sync::Arc;

/// Which way the strokes run. Angles are clockwise, in radians.
#[derive(Debug, Clone, Copy)]
pub enum Steering<'c> {
    /// As the example's do, turned by an angle.
    Turned(f64),
    /// At an angle to the horizontal.
    Heading(f64),
    /// At an angle to some lines.
    Along(&'c [Polyline], f64),
}

/// All in page space.
#[derive(Clone, Copy)]
pub struct Domain<'d> {
    /// What is to be covered, without the holes that are to be kept clear.
    pub region: &'d Region,
    /// Motifs up to this length are kept only if they lie wholly inside.
    pub whole_up_to: f64,
    /// Whether the region's bounds are a tile, so that what leaves at one side comes in at the other.
    pub wraps: bool,
    /// Whether the example lies in the same drawing, and so may be ink that is already there.
    pub has_example: bool,
    pub course: Steering<'d>,
    /// The factor on the example's size.
    pub scale: f64,
}

/// What a domain asked for that could not be done.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Unmet {
    /// The lines do not run on from the example's, being too much turned, scaled or spread.
    CarryingOn,
    /// The flow turns too sharply for a pattern that hangs together, which runs straight instead.
    Flow,
}

/// A pattern with its example's place on the page.
pub struct Placed<'p> {
    pub pattern: &'p Pattern,
    /// From the example's own space.
    pub to_page: Affine,
}

/// One domain being covered. The work is done on the page as shrunk by the scale, about the example's centre.
struct Covering<'c> {
    pattern: &'c Pattern,
    domain: &'c Domain<'c>,
    /// From the example's own space to the work's, and to where the example itself lies there.
    to_work: Affine,
    to_drawn: Affine,
    random: &'c mut Random,
    unmet: Option<Unmet>,
}

impl<'d> Domain<'d> {
    /// All of a region, up to and across its edge, with the pattern as it was drawn.
    pub fn open(region: &'d Region) -> Self {
        Self { region, whole_up_to: 0.0, wraps: false, has_example: false, course: Steering::Turned(0.0), scale: 1.0 }
    }
}

impl Placed<'_> {
    /// The example's frame, where it lies on the page.
    pub fn frame(&self) -> Region {
        self.pattern.as_drawn().frame.region.transformed(self.to_page)
    }

    /// The angle on the page at which the example's strokes mostly run; level if they have none.
    pub fn heading(&self) -> f64 {
        flow::heading(self.pattern.example()).map_or(0.0, |heading| heading.angle() + turn_of(self.to_page))
    }

    /// The box on the page that the example is a sample of: its frame's, less the corners that an estimated one has not.
    pub fn sample(&self) -> Rect {
        let frame = self.frame();
        let share =
            if self.pattern.as_drawn().frame.stated { 1.0 } else { (frame.area() / frame.bounds().area()).sqrt() };
        Rect::from_center_size(frame.bounds().center(), frame.bounds().size() * share)
    }

    /// Whether the example is ink that is already on a domain.
    pub fn lies_on(&self, domain: &Domain) -> bool {
        let frame = || Some(self.frame()).filter(|frame| frame.bounds().overlaps(domain.region.bounds()));
        domain.has_example
            && !domain.wraps
            && frame().is_some_and(|frame| !frame.intersection(domain.region).is_empty())
    }

    /// Marks that cover a domain, and may run past its edge.
    pub fn cover(&self, domain: &Domain, random: &mut Random) -> (Vec<Mark>, Option<Unmet>) {
        let shrink = Affine::scale_about(1.0 / domain.scale, self.to_page * Point::ZERO);
        let (pattern, to_work, to_drawn) = (self.pattern, self.to_page, shrink * self.to_page);
        let mut covering = Covering { pattern, domain, to_work, to_drawn, random, unmet: None };
        let region = domain.region.transformed(shrink);
        let heading = self.heading();
        let guides: Vec<Polyline>;
        let course = match domain.course {
            Steering::Heading(angle) => Steering::Turned(angle - heading),
            Steering::Along(lines, angle) => {
                let shrunk =
                    |line: &Polyline| Polyline { points: line.points.iter().map(|&p| shrink * p).collect(), ..*line };
                guides = lines.iter().map(shrunk).collect();
                Steering::Along(&guides, angle)
            }
            turned => turned,
        };
        let marks = match domain.wraps {
            true => covering.wrapped(&region, course, heading),
            false => covering.directed(&region, course, heading, self.lies_on(domain)),
        };
        // Figures are turned once, so that marks which only slide on the page say so.
        let turn = if let Steering::Turned(angle) = course { angle + turn_of(to_work) } else { 0.0 };
        let baked = Affine::scale(domain.scale) * Affine::rotate(turn);
        (on_page(marks, shrink.inverse(), baked), covering.unmet)
    }
}

/// The marks under a transform, of which the part `baked` goes into their figures.
fn on_page(marks: Vec<Mark>, transform: Affine, baked: Affine) -> Vec<Mark> {
    // The figure is held with its copy so that its address is not reused.
    let mut figures: HashMap<*const Figure, (Arc<Figure>, Arc<Figure>)> = HashMap::new();
    let moved = |mark: Mark| {
        let place = transform * mark.place * baked.inverse();
        let [a, b, c, d, ..] = place.as_coeffs();
        let only_slides = Vec2::new(a - 1.0, b).length() + Vec2::new(c, d - 1.0).length() < 1e-9;
        let place = if only_slides { Affine::translate(place.translation()) } else { place };
        if baked == Affine::IDENTITY {
            return Mark { place, ..mark };
        }
        let copy =
            || (mark.figure.clone(), Figure::new(mark.figure.strokes.iter().map(|s| s.transformed(baked)).collect()));
        Mark { figure: figures.entry(Arc::as_ptr(&mark.figure)).or_insert_with(copy).1.clone(), place, ..mark }
    };
    marks.into_iter().map(moved).collect()
}

impl Covering<'_> {
    fn whole_up_to(&self) -> f64 {
        self.domain.whole_up_to / self.domain.scale
    }

    /// The example as it was drawn, in the space that a transform takes the work's to.
    fn example_in(&self, from_work: Affine) -> Example {
        self.pattern.as_drawn().transformed(from_work * self.to_drawn)
    }

    fn wrapped(&mut self, region: &Region, course: Steering, heading: f64) -> Vec<Mark> {
        let (stock, tile) = (self.pattern.stock(), region.bounds());
        let marks = self.directed(&wrap::needed(&stock.example, tile), course, heading, false);
        let directions =
            if let Steering::Along(guides, angle) = course { Directions::of_guides(guides, tile, angle) } else { None };
        let straight = turn_of(self.to_work) + if let Steering::Turned(angle) = course { angle } else { 0.0 };
        let own = heading - turn_of(self.to_work);
        let turn = |at: Point| directions.as_ref().map_or(straight, |directions| directions.as_drawn(at).angle() - own);
        wrap::wrapped((stock, self.pattern.way().keeps_order), marks, tile, &turn, self.random)
    }

    /// `heading` is the direction that the example's strokes take in the work's space.
    fn directed(&mut self, region: &Region, course: Steering, heading: f64, has_example: bool) -> Vec<Mark> {
        let whole_up_to = self.whole_up_to();
        let directions = match course {
            Steering::Along(guides, angle) => Directions::of_guides(guides, region.bounds(), angle),
            Steering::Turned(angle) | Steering::Heading(angle) => {
                return self.flat(region, whole_up_to, angle, has_example);
            }
        };
        let Some(directions) = directions else { return self.flat(region, whole_up_to, 0.0, has_example) };
        let (stock, drawn) = (self.pattern.stock(), has_example.then(|| self.example_in(Affine::IDENTITY)));
        let area = Area { region, whole_up_to, taken: drawn.as_ref(), room: None };
        if has_example && stock.example.has(Kind::Line) {
            self.unmet = Some(Unmet::CarryingOn);
        }
        let marks = if !self.pattern.hangs_together() {
            let (lanes, strips) = flow::lanes(&stock.example, region, &directions);
            let flat = self.flat(&strips, 0.0, -heading, false);
            let own = heading - turn_of(self.to_work);
            let turn = |at: Point| directions.as_drawn(at).angle() - own;
            flow::dress(stock, &lanes, flat, &area, (&directions, &turn), self.random)
        } else if let Some(sheet) = flow::Sheet::along(&directions, region) {
            let flat = self.flat(&sheet.flat_region(), 0.0, -heading, false);
            flat.into_iter().map(|mark| sheet.bent(&mark)).collect()
        } else {
            self.unmet = Some(Unmet::Flow);
            self.flat(region, whole_up_to, directions.mean(region).angle() - heading, false)
        };
        off_the_example(marks, &area)
    }

    /// The pattern over a region, turned as a whole.
    fn flat(&mut self, region: &Region, whole_up_to: f64, turn: f64, has_example: bool) -> Vec<Mark> {
        let pattern = self.pattern;
        let is_as_drawn = turn == 0.0 && self.domain.scale == 1.0 && pattern.density == 1.0;
        if has_example && !is_as_drawn && pattern.example().has(Kind::Line) {
            let spread = pattern.as_drawn().spread_for(pattern.density);
            match Ease::new(&pattern.as_drawn().frame, turn, spread * self.domain.scale) {
                Some(ease) => return self.eased(region, &ease),
                None => self.unmet = Some(Unmet::CarryingOn),
            }
        }
        let to_work = self.to_work * Affine::rotate(turn);
        let drawn = (has_example && !is_as_drawn).then(|| self.example_in(to_work.inverse()));
        let taken = drawn.as_ref().or(has_example.then(|| pattern.example()));
        let area = Area { region: &region.transformed(to_work.inverse()), whole_up_to, taken, room: None };
        pattern.draw(&area, false, self.random).into_iter().map(|mark| mark.transformed(to_work)).collect()
    }

    /// The pattern carried on from the example as it is, and then led by degrees to the turn and spacing wanted.
    fn eased(&mut self, region: &Region, ease: &Ease) -> Vec<Mark> {
        let region = ease.undone(&region.transformed(self.to_drawn.inverse()));
        let area = Area { taken: Some(self.pattern.as_drawn()), ..Area::open(&region) };
        let marks = self.pattern.draw(&area, true, self.random);
        marks.iter().map(|mark| ease.bent(mark, self.domain.scale).transformed(self.to_drawn)).collect()
    }
}

/// The marks without what lies on the example.
fn off_the_example(marks: Vec<Mark>, area: &Area) -> Vec<Mark> {
    let Some(frame) = area.taken.map(|taken| &taken.frame.region) else { return marks };
    let outside = |mark: Mark| match mark.runs_on {
        true => mark.strokes().flat_map(|line| line.cut(frame, false)).map(Mark::line).collect(),
        false => Vec::from_iter((!frame.contains(mark.centre())).then_some(mark)),
    };
    marks.into_iter().flat_map(outside).collect()
}
