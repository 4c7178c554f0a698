//! Covering an area with copies of the whole example, outwards from its middle.
//!
//! Kwatra, Schödl, Essa, Turk and Bobick 2003, "Graphcut Textures: Image and Video Synthesis Using Graph Cuts".

use super::overlap::{Overlap, Shown, State};
use super::search::{Placement, Search, Surroundings};
use super::{features::CHANNELS, sheet::Sample};
use crate::analysis::Example;
use crate::geometry::{blocks::Blocks, stats, steps};
use crate::order::SortOn;
use crate::synthesis::patch::bend::Goal;
use crate::synthesis::patch::canvas::{Canvas, Patch};
use crate::synthesis::patch::source::Source;
use crate::synthesis::{self, Random, area::Area};
use kurbo::Vec2;
use rand::RngExt;
use rayon::prelude::*;

/// Cells along the side of the plots in which the area is gone through.
const PLOT: i64 = 8;
/// About how many cells of the band, and of the bare paper, stand for all in a patch's place.
const BAND_SAMPLES: f64 = 600.0;
const BARE_SAMPLES: f64 = 70.0;
/// What a bare cell counts for at the anchor, and at least. What is left bare close by would need a patch of its own.
const URGENCY: f64 = 2.0;
const LEAST_URGENCY: f64 = 0.2;
/// The stiffnesses with which a patch is fitted to the whole band, and then along its seam. It starts stiff, so that
/// lines that already meet draw their neighbours after them. Softer ones join more lines, and make them waver.
const IN_BAND: [f64; 3] = [18.0, 11.0, 7.0];
const ALONG_SEAM: [f64; 2] = [10.0; 2];
/// How much further from the start than the nearest a plot may lie and be in the same batch, in the example's sides.
const RING: f64 = 0.2;
/// Patches that are chosen at a time, and how far apart their anchors lie at least, in the example's sides.
const BATCH: usize = 8;
const APART: f64 = 1.5;
/// A patch is not laid beside its mirror image unless they are out of step by this share of the example's side.
const OUT_OF_STEP: f64 = 0.12;

/// A patch that is ready to be laid, and what it puts on the cells of its window that it takes.
struct Choice {
    patch: Patch,
    corner: [i64; 2],
    cells: Vec<Option<Shown>>,
}

struct Layout<'l> {
    canvas: Canvas<'l>,
    search: &'l Search,
    shown: Blocks<Shown>,
}

pub fn cover<'s>(
    example: &Example,
    (source, search): (&'s Source, &'s Search),
    area: &Area,
    random: &mut Random,
) -> Canvas<'s> {
    let mut layout = Layout { canvas: Canvas::new(source), search, shown: Blocks::new(Shown::default()) };
    let mut start = area.due().bounds().center();
    if area.carries_on(example) {
        let own = |(k, cell): (usize, [i64; 2])| {
            let shown = Shown {
                pixel: source.pixel(cell),
                features: search.features(Default::default(), k).unwrap_or_default(),
                scar: 0,
                state: State::Fixed,
            };
            example.frame.region.contains(source.centre(cell)).then_some(shown)
        };
        let patch = Patch { fixed: true, ..Patch::new(source, Vec2::ZERO, [0, 0], source.size) };
        layout.lay(Choice { patch, corner: [0, 0], cells: source.cells().enumerate().map(own).collect() });
        start = example.frame.bounds.center();
    }
    let start = source.cell_at(start);
    let sides = |from: [i64; 2], to: [i64; 2]| {
        [0, 1].map(|axis| (to[axis] - from[axis]).abs() as f64 / source.size[axis] as f64)
    };
    let far = |cell: [i64; 2]| Vec2::from(<(f64, f64)>::from(sides(start, cell))).length();
    let plots = area.due().cells(source.origin, source.span([PLOT; 2]).to_size(), super::super::margin(example, area));
    let mut plots: Vec<[i64; 2]> = plots.into_iter().map(|(x, y)| [x * PLOT, y * PLOT]).collect();
    plots.sort_on(|&plot| -far(plot));
    while let Some(&nearest) = plots.last() {
        // 1. Bare cells in the deepest notches of the edge, so far apart that their patches seldom meet.
        let due = plots.partition_point(|&plot| far(plot) > far(nearest) + RING);
        let (mut anchors, mut left) = (Vec::<[i64; 2]>::new(), Vec::new());
        for plot in plots.drain(due..).rev() {
            let Some((anchor, is_edge)) = layout.bare_cell(plot) else { continue };
            let is_apart = anchors.iter().all(|&other| sides(anchor, other).iter().any(|&apart| apart > APART));
            anchors.extend((is_apart && anchors.len() < BATCH && (is_edge || anchors.is_empty())).then_some(anchor));
            left.push(plot);
        }
        plots.extend(left.into_iter().rev());
        // 2. A patch for each. One that meets another after all is chosen again later.
        let seed: u64 = random.random();
        let choose = |(k, &anchor): (usize, &[i64; 2])| layout.choose(anchor, &mut synthesis::random(seed, k as u64));
        let chosen: Vec<Choice> = anchors.par_iter().with_max_len(1).enumerate().map(choose).collect();
        let first = layout.canvas.patches.len();
        for choice in chosen {
            if !layout.canvas.patches[first..].iter().any(|other| other.window.overlaps(choice.patch.window)) {
                crate::progress::advance(example.elements.len() / 4);
                layout.lay(choice);
            }
        }
    }
    layout.canvas
}

impl Layout<'_> {
    /// A bare cell of a plot, and whether any of it is painted.
    fn bare_cell(&self, plot: [i64; 2]) -> Option<([i64; 2], bool)> {
        let cells = self.shown.read(plot, [PLOT as usize; 2]);
        let k = cells.iter().position(|cell| cell.state == State::Bare)? as i64;
        Some(([plot[0] + k % PLOT, plot[1] + k / PLOT], cells.iter().any(|cell| cell.state != State::Bare)))
    }

    fn surroundings(&self, anchor: [i64; 2], random: &mut Random) -> Surroundings {
        let (size, overlap) = (self.canvas.source.size, self.search.overlap);
        // Every few cells are enough to find the band by.
        let step = ((4.0 * self.search.area.sqrt() * overlap / BAND_SAMPLES).sqrt().round() as i64).max(1);
        let half = size.map(|cells| cells as i64 / step);
        let places: Vec<[i64; 2]> =
            (-half[1]..=half[1]).flat_map(|y| (-half[0]..=half[0]).map(move |x| [x * step, y * step])).collect();
        let at = |place: [i64; 2]| self.shown.at([anchor[0] + place[0], anchor[1] + place[1]]);
        let is_bare: Vec<bool> = places.iter().map(|&place| at(place).state == State::Bare).collect();
        let from_bare = steps::from(&is_bare, 2 * half[0] as usize + 1);
        let (mut band, mut bare) = (Vec::new(), Vec::new());
        let share = (BARE_SAMPLES * (step * step) as f64 / self.search.area).min(1.0);
        for (place, steps) in places.into_iter().zip(from_bare) {
            if steps == 0 && random.random_bool(share) {
                let far = Vec2::new(place[0] as f64 / size[0] as f64, place[1] as f64 / size[1] as f64).length();
                bare.push((place, (step * step) as f64 / share * (URGENCY * (1.0 - far)).max(LEAST_URGENCY)));
            } else if steps > 0 && f64::from(steps - 1) * (step as f64) < overlap {
                let mut jittered = |v: i64| v + random.random_range(0..step) - step / 2;
                let place = [jittered(place[0]), jittered(place[1])];
                let Shown { pixel, features, state, .. } = at(place);
                if state != State::Bare {
                    // The other channels change slowly, and take turns.
                    let channel = 1 + band.len() / 2 % (CHANNELS - 1);
                    band.push(Sample { at: place, channel: 0, value: pixel[0] });
                    band.push(Sample { at: place, channel, value: features[channel] });
                }
            }
        }
        Surroundings { band, cells_each: (step * step) as f64, bare }
    }

    /// Whether a patch would meet its mirror image in step, and make a butterfly with it.
    fn makes_a_butterfly(&self, patch: &Patch) -> bool {
        let extent = self.canvas.source.extent();
        self.canvas.patches.iter().rev().filter(|other| other.window.overlaps(patch.window)).any(|other| {
            let apart = other.window.center() - patch.window.center();
            let shares = [apart.y / extent.height, apart.x / extent.width];
            patch.pose.mirrors(other.pose).is_some_and(|axis| shares[axis].abs() < OUT_OF_STEP)
        })
    }

    /// The best patch over a bare cell.
    fn choose(&self, anchor: [i64; 2], random: &mut Random) -> Choice {
        let (source, around) = (self.canvas.source, self.surroundings(anchor, random));
        let placed = |placement: &Placement| {
            let corner = [0, 1].map(|axis| anchor[axis] - placement.anchor[axis]);
            (placement.score, corner, Patch::whole(source, placement.pose, corner))
        };
        let placements = self.search.placements(&around, random);
        let mut finalists: Vec<_> = placements
            .iter()
            .map(placed)
            .filter(|own| !self.makes_a_butterfly(&own.2))
            .take(self.search.care.finalists)
            .collect();
        if finalists.is_empty() {
            finalists.push(placed(&placements[0]));
        }
        let goal = |sample: &Sample| Goal {
            at: source.centre([anchor[0] + sample.at[0], anchor[1] + sample.at[1]]),
            closeness: sample.value.into(),
        };
        let bent = |(score, corner, mut patch): (f64, [i64; 2], Patch)| {
            let goals: Vec<Goal> = around
                .band
                .iter()
                .filter(|sample| sample.channel == 0)
                .map(goal)
                .filter(|goal| source.fair_cell(patch.origin_of(goal.at)).is_some())
                .collect();
            let mismatch = |patch: &Patch| {
                goals
                    .iter()
                    .map(|goal| (source.closeness(patch.origin_of(goal.at)).0 - goal.closeness).abs())
                    .sum::<f64>()
            };
            let before = mismatch(&patch);
            patch.bend_to(source, &goals, &IN_BAND);
            (score + self.search.score_of(mismatch(&patch) - before, &around), corner, patch)
        };
        let bent: Vec<_> = finalists.into_par_iter().map(bent).collect();
        let (_, corner, mut patch) = stats::cheapest(bent, |own| own.0).expect("there is a finalist");
        let mut overlap = Overlap::new(source, self.search, self.shown.read(corner, source.size), corner);
        overlap.cut(&patch);
        if self.search.care.is_recut {
            patch.bend_to(source, &overlap.goals(), &ALONG_SEAM);
            overlap.cut(&patch);
        }
        let mut cells = overlap.taken(&patch, self.search);
        // Whatever the bend has done, the anchor is covered, so that the work comes to an end.
        let own = (anchor[1] - corner[1]) as usize * source.size[0] + (anchor[0] - corner[0]) as usize;
        cells[own].get_or_insert(Shown { state: State::Painted, ..Shown::default() });
        Choice { patch, corner, cells }
    }

    fn lay(&mut self, Choice { patch, corner, cells }: Choice) {
        let width = self.canvas.source.size[0];
        self.canvas.lay(patch, (corner, width), &cells.iter().map(Option::is_some).collect::<Vec<_>>());
        self.shown.write((corner, width), &cells, |&cell| cell);
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::geometry::region::Region;
    use crate::synthesis::patch::pose::Pose;
    use crate::testing::{example, line};
    use kurbo::{Point, Rect};

    #[test]
    fn every_cell_is_covered_and_the_lines_of_one_patch_run_on_in_the_next() {
        let lines: Vec<_> = (0..16).map(|k| line(&format!("M0 {}h100", 6.3 * f64::from(k)))).collect();
        let example = example(&lines);
        let mut source = Source::whole(&example, 96.0);
        source.fair = super::super::rim::within(&example, &source);
        let (search, target) = (
            Search::new(&source, &[Pose::default()], super::super::FOR_LINES).unwrap(),
            Rect::new(200.0, 0.0, 500.0, 250.0),
        );
        let area = Region::of_rect(target);
        let canvas = cover(&example, (&source, &search), &Area::open(&area), &mut synthesis::random(1, 0));
        let shown = |at: Point| source.closeness(canvas.patches[canvas.owner_at(at).unwrap()].origin_of(at)).0;
        let places = (0..299 * 250).map(|k| target.origin() + (f64::from(k % 299), f64::from(k / 299)));
        let on_seams = places.filter(|&at| canvas.owner_at(at).unwrap() != canvas.owner_at(at + (1.0, 0.0)).unwrap());
        let jump = stats::mean(on_seams.map(|at| (shown(at) - shown(at + (1.0, 0.0))).abs()));
        // Unrelated cells differ by about 60.
        assert!((8..40).contains(&canvas.patches.len()) && jump < 12.0, "{} {jump}", canvas.patches.len());
    }
}
