//! Fill Region.

mod order;
mod seen;

use super::controls::{clear::Margin, flow::Flow, hands, shade::Shade, structure::Structure};
use super::job::{Drawn, Job};
use super::pattern::{Learned, Request};
use super::task::{Action, Flags, Spec};
use super::values;
use crate::document::{object::Object, roles::Wants};
use crate::error::Result;
use crate::finish::edge::Edge;
use crate::geometry::{field::Field, region::Region};
use crate::synthesis::ink::{self, Inker};
use crate::synthesis::{methods::Method, neighborhood::likeness::Fit};
use kurbo::{Affine, Vec2};
use order::{Order, Shared};
use rayon::prelude::*;
use seen::Seen;

pub const SPEC: Spec = Spec {
    name: "fill",
    title: "Fill Region",
    about: "Fill shapes with more of the example",
    usage: "inkalike fill drawing.svg --example grass --target meadow -o drawing.svg",
    wants: Wants::Regions,
    target_optional: false,
    hides: false,
    flags: Flags::of::<Fill>(),
};

#[derive(Debug, clap::Args)]
pub struct Fill {
    /// How the example is continued.
    #[arg(long, value_enum, default_value = "auto")]
    method: Method,
    /// How many marks go in an area, as a factor on the example's.
    #[arg(long, default_value = "1", value_parser = values::factor, value_name = "FACTOR")]
    density: f64,
    /// From one line or mark to the next, with the pen's width unchanged; 0 keeps the example's.
    #[arg(long, default_value = "0", value_parser = values::length, value_name = "LENGTH")]
    spacing: f64,
    /// From 0, exact copies of the marks, to 1, marks that borrow from one another.
    #[arg(long, default_value = "0.5", value_parser = values::share, value_name = "AMOUNT")]
    variation: f64,
    /// What happens to marks at the edge.
    #[arg(long, value_enum, default_value = "auto")]
    edge: Edge,
    /// Overdrawn or broken strokes within this length count as one [default: measured].
    #[arg(long, value_parser = values::length, value_name = "LENGTH")]
    merge_distance: Option<f64>,
    /// How many rings of neighbours the neighborhood method compares.
    #[arg(long, default_value = "1", value_parser = clap::value_parser!(u8).range(1..=3), value_name = "N")]
    rings: u8,
    /// What the neighborhood method compares of two marks.
    #[arg(long, value_enum, default_value = "contour", value_name = "PART")]
    compare: Fit,
    /// Keep this far inside the target's edge.
    #[arg(long, value_parser = values::length, value_name = "LENGTH")]
    inset: Option<f64>,
    #[command(flatten)]
    margin: Margin,
    #[command(flatten)]
    shade: Shade,
    /// Add a second, crossing layer where the tone is dark.
    #[arg(long)]
    cross: bool,
    #[command(flatten)]
    flow: Flow,
    /// Fill the target's bounding box so that copies of it join up.
    #[arg(long)]
    tile: bool,
    /// As --tile, and store the tile as a pattern for the Fill and Stroke dialog.
    #[arg(long)]
    pattern: bool,
    #[command(flatten)]
    structure: Structure,
}

impl Action for Fill {
    fn draw(&self, job: &Job) -> Result<Vec<Drawn>> {
        let regions = job.usable("no area to fill. Choose a shape with some width and height", |target| {
            Some(target.region()).filter(|region| region.area() > 1e-9)
        })?;
        let donor = self.structure.donor(job)?;
        let request = Request {
            method: self.method,
            favour_structure: 0.0,
            rearranges: self.is_tile() || self.flow.bends() || !self.shade.is_even(),
            density: self.density,
            spacing: Some(self.spacing).filter(|&spacing| spacing > 0.0),
            variation: self.variation,
            rings: self.rings.into(),
            fit: self.compare,
            merge_distance: self.merge_distance,
            structure: &self.structure,
            donor: donor.as_ref(),
        };
        let learned = Learned::new(job, &job.example, &request)?;
        let size = |(_, region): &(usize, Region)| {
            (if self.is_tile() { region.bounds().area() } else { region.area() }, region.perimeter())
        };
        let wanted = regions.iter().filter(|(k, _)| job.only.is_none_or(|only| only == *k));
        let layers = wanted.map(size).flat_map(|size| std::iter::repeat_n(size, 1 + usize::from(self.cross)));
        learned.allow(job, layers, self.is_tile() || self.flow.bends())?;

        let (tones, darkest) = self.shade.tones(job, &regions)?;
        let mut orders = Vec::new();
        for (seen, tone) in seen::seen(job, regions).into_iter().zip(tones) {
            // A white target is bare paper.
            let is_white = tone.as_ref().is_some_and(|tone| tone.values.iter().all(|&dark| dark < 0.01));
            if let Some(mut seen) = seen.filter(|seen| !is_white && job.only.is_none_or(|only| only == seen.target)) {
                seen.with.extend(darkest.filter(|&k| k != seen.target && !seen.with.contains(&k)));
                orders.push(self.order(job, seen, tone)?);
            }
        }
        let inker = self.inker(job, &learned, &orders)?;
        let (has_example, scale) = (job.example.is_in_drawing(), job.common.scale);
        let shared = Shared { flags: self, learned: &learned, inker, has_example, scale };
        let (results, mut notes): (Vec<Drawn>, Vec<Option<&str>>) =
            orders.into_par_iter().with_max_len(1).map(|order| shared.draw(order)).unzip();
        notes.sort_unstable();
        notes.dedup();
        notes.into_iter().flatten().for_each(|note| job.note(note.into()));
        Ok(results)
    }

    fn take_guides(&self, selected: &mut Vec<Object>) -> Vec<Object> {
        [self.shade.take_guides(selected), self.flow.take_guides(selected)].concat()
    }
}

impl Fill {
    fn is_tile(&self) -> bool {
        self.tile || self.pattern
    }

    fn order(&self, job: &Job, Seen { target, outline, hidden, with }: Seen, tone: Option<Field>) -> Result<Order> {
        let reserved = self.margin.reserved(job, &job.targets[target], outline.bounds())?;
        let reserved = if hidden.is_empty() { reserved } else { Region::union_of([reserved, hidden]) };
        let inset = self.inset.unwrap_or(0.0);
        let (region, reserved) = match self.is_tile() {
            true => as_tile(&outline, inset, &reserved),
            false => (outline.grown(-inset).minus(&reserved), reserved),
        };
        let guides = self.flow.lines(job, &outline)?;
        Ok(Order { target, with, region, reserved, tone, guides, random: job.random(Some(target)) })
    }

    /// What draws an image that is cross-hatched: two layers could not reach its blacks, so it is drawn as Ink
    /// Picture would, at the example's own size.
    fn inker(&self, job: &Job, learned: &Learned, orders: &[Order]) -> Result<Option<Inker>> {
        if !self.cross || !self.shade.thins_by_image() || self.is_tile() || self.flow.bends() || self.edge != Edge::Auto
        {
            return Ok(None);
        }
        let (placed, scale) = (learned.placed(), job.common.scale);
        let strokes: Vec<_> = placed.pattern.example().elements.iter().flat_map(|element| element.strokes()).collect();
        let (pen, heading) = (scale * ink::pen_width(&strokes), placed.heading());
        let hand =
            hands::of_pattern(&placed, (scale, heading), (pen, job.common.plotter.plotter), &mut job.random(None));
        let Some(hand) = hand.filter(|hand| hand.has_grain()) else { return Ok(None) };
        let course = ink::Course::Given(Box::new(self.flow.straight(Vec2::from_angle(heading))));
        let inker = Inker {
            hands: vec![hand],
            heading: Vec2::from_angle(heading),
            course,
            turn: 0.0,
            lines: false,
            outlines: false,
        };
        let marks: f64 = orders.iter().flat_map(|order| &order.tone).map(|tone| inker.estimate(tone)).sum();
        job.allow_search(marks, 4.0 * marks, ink::SECONDS_PER_MARK * marks)?;
        Ok(Some(inker))
    }
}

/// A target's box less an inset, and what is reserved in it and in each of its copies all round.
fn as_tile(outline: &Region, inset: f64, reserved: &Region) -> (Region, Region) {
    let tile = outline.bounds().inset(-inset);
    if tile.width().min(tile.height()) <= 0.0 {
        return Default::default();
    }
    let (tile, size) = (Region::of_rect(tile), tile.size());
    let hole = reserved.intersection(&tile);
    let copy = |k: i32| {
        hole.transformed(Affine::translate((f64::from(k % 3 - 1) * size.width, f64::from(k / 3 - 1) * size.height)))
    };
    (tile, Region::union_of((0..9).map(copy)))
}
