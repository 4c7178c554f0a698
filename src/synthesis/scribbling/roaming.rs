//! A scribble that goes anywhere, as scumbling does. Each new line takes whichever of the swings that could come next
//! leads it over the barest paper.

use super::{scribbles, strays};
use crate::analysis::{Example, scribble::Scribble};
use crate::drawing::{mark::Mark, stroke::Stroke};
use crate::geometry::{field::Field, polyline::flatten, rotation::unit, spine::Spine, stats};
use crate::order::SortOn;
use crate::synthesis::synthesizer::{Settings, Synthesizer};
use crate::synthesis::{Random, area::Area, packing::stock::Stock};
use kurbo::{Affine, BezPath, PathEl, Point, Vec2};
use rand::{RngExt, seq::IndexedRandom};
use std::collections::VecDeque;

/// The cells in which ink is weighed, in grains. Finer ones keep lines apart, and are slower.
const CELL: f64 = 1.6;
/// They cover the rectangle round a region. Past this many, as round a long, thin one, that takes too much memory.
const MOST_CELLS: f64 = 2e7;
/// It is weighed again in cells this many times as wide, which show a line where the bare paper lies.
const COARSE: f64 = 4.0;
/// The direction at a swing's end is taken over this share of its length.
const TIP: f64 = 0.06;
/// The share of the swings that may follow one, and how many at least. More steer better, and join less smoothly.
const FOLLOWERS: f64 = 0.25;
const FEWEST_FOLLOWERS: usize = 5;
/// Swings that are tried for each step, and places for the start of a line. More spread the ink more evenly.
const SWINGS_TRIED: usize = 6;
const STARTS_TRIED: usize = 24;
/// Each line is drawn again this often among all the others.
const ROUNDS: usize = 2;
/// A line stops early, though not before this many swings, if every way on leads over this many times the mean ink.
const FEWEST_SWINGS: usize = 10;
const TRAPPED: f64 = 0.8;
/// What a swing costs for each time that it has been drawn more than the rest, as a share of the mean ink.
const WEAR: f64 = 0.06;
/// The ink that paper far from the area counts as having, over the mean, so that lines turn back from it.
const OUTSIDE: f64 = 1.5;
/// How far a swing's size strays at the default variation.
const SWAY: f64 = 0.12;

/// From one turn to the next, as it was drawn or backwards. It starts at the origin.
struct Swing {
    path: BezPath,
    end: Vec2,
    /// Places along it, and the length of line that each stands for.
    samples: Vec<Vec2>,
    step: f64,
    /// The directions in which the pen starts and stops, and in which it came to the start in the example.
    headings: [Vec2; 2],
    approach: Vec2,
}

/// The swings of one of the example's scribbles.
struct Repertoire {
    model: Stroke,
    swings: Vec<Swing>,
    /// For each swing, those that may follow it.
    followers: Vec<Vec<usize>>,
}

/// A swing of a new line, by its number, with its start and the factor on its size.
type Step = (usize, Point, f64);

pub struct Roaming {
    repertoires: Vec<Repertoire>,
    /// The length of line to an area.
    density: f64,
    cell: f64,
    /// How far the longest swing goes.
    reach: f64,
}

impl Swing {
    fn new(path: &BezPath, approach: Vec2, cell: f64) -> Option<Self> {
        let path = Affine::translate(-path.elements().first()?.end_point()?.to_vec2()) * path;
        let spine = Spine::new(flatten(&path, 0.05 * cell).first()?)?;
        let (length, at) = (spine.length(), |share: f64| spine.at(share * spine.length()).to_vec2());
        let count = (1.5 * length / cell).ceil();
        Some(Self {
            end: path.elements().last()?.end_point()?.to_vec2(),
            samples: (0..count as u32).map(|k| at((f64::from(k) + 0.5) / count)).collect(),
            step: length / count,
            headings: [unit(at(TIP)), unit(at(1.0) - at(1.0 - TIP))],
            approach,
            path,
        })
    }

    fn places(&self, start: Point, size: f64) -> impl Iterator<Item = Point> {
        self.samples.iter().map(move |&sample| start + sample * size)
    }
}

impl Repertoire {
    fn new(scribble: &Scribble, model: Stroke, cell: f64) -> Option<Self> {
        let part = |turns: &[f64]| Swing::new(&scribble.curve.part(turns[0], turns[1]), Vec2::ZERO, cell);
        let drawn: Vec<Swing> = scribble.turns.windows(2).filter_map(part).collect();
        // The first and last swings are cut short, and only say how their neighbours were come to.
        let both_ways = |three: &[Swing]| {
            let backwards = Swing::new(&three[1].path.reverse_subpaths(), -three[2].headings[0], cell);
            [Swing::new(&three[1].path, three[0].headings[1], cell), backwards]
        };
        let swings: Vec<Swing> = drawn.windows(3).flat_map(both_ways).flatten().collect();
        let most = ((FOLLOWERS * swings.len() as f64) as usize).max(FEWEST_FOLLOWERS);
        let followers = |own: &Swing| {
            let turns_back = |next: &Swing| next.end.dot(scribble.axis) * own.end.dot(scribble.axis) < 0.0;
            // A swing is never followed by itself backwards, which would lie on it.
            let may_follow = |next: &Swing| turns_back(next) && (next.end + own.end).length() > 1e-6 * cell;
            let mut next: Vec<usize> = (0..swings.len()).filter(|&k| may_follow(&swings[k])).collect();
            next.sort_on(|&k| swings[k].approach.dot(-own.headings[1]));
            next.truncate(most);
            next
        };
        let followers: Vec<Vec<usize>> = swings.iter().map(followers).collect();
        (!swings.is_empty() && followers.iter().all(|next| !next.is_empty())).then_some(Self {
            model,
            swings,
            followers,
        })
    }

    /// A line with up to as many swings as the example's. It is added to the `ink`.
    fn roam(&self, start: Point, ink: &mut Ink, sway: f64, random: &mut Random) -> Vec<Step> {
        let (mut steps, mut uses) = (Vec::new(), vec![0.0; self.swings.len()]);
        let (mut last, mut at) = (random.random_range(0..self.swings.len()), start);
        for _ in 0..self.swings.len() / 2 + 2 {
            let size = 1.0 + sway * random.random_range(-1.0..1.0);
            let tried = self.followers[last].sample(random, SWINGS_TRIED).map(|&k| (k, self.under((k, at, size), ink)));
            let best = stats::cheapest(tried, |&(k, under)| under + WEAR * uses[k]);
            let Some((next, _)) = best.filter(|best| steps.len() < FEWEST_SWINGS || best.1 < TRAPPED) else { break };
            steps.push((next, at, size));
            self.lay(&steps[steps.len() - 1..], ink, 1.0);
            (uses[next], last, at) = (uses[next] + 1.0, next, at + self.swings[next].end * size);
        }
        steps
    }

    /// Adds a line to the ink, or takes it away if `sign` is -1.
    fn lay(&self, steps: &[Step], ink: &mut Ink, sign: f64) {
        for &(k, start, size) in steps {
            let amount = sign * size * self.swings[k].step;
            self.swings[k].places(start, size).for_each(|place| ink.add(place, amount));
        }
    }

    fn under(&self, (k, start, size): Step, ink: &Ink) -> f64 {
        stats::mean(self.swings[k].places(start, size).map(|place| ink.at(place)))
    }

    fn length(&self, steps: &[Step]) -> f64 {
        steps.iter().map(|&(k, _, size)| size * self.swings[k].step * self.swings[k].samples.len() as f64).sum()
    }

    fn stroke(&self, steps: &[Step]) -> Stroke {
        let placed = |&(k, start, size): &Step| {
            (Affine::translate(start.to_vec2()) * Affine::scale(size) * &self.swings[k].path).into_iter().skip(1)
        };
        let start = steps.first().map(|step| PathEl::MoveTo(step.1));
        self.model.with_path(start.into_iter().chain(steps.iter().flat_map(placed)).collect())
    }
}

/// The ink on the paper over the example's, in fine and in coarse cells.
struct Ink {
    fields: [Field; 2],
    /// The example's length of line to an area.
    density: f64,
}

impl Ink {
    fn at(&self, place: Point) -> f64 {
        self.fields[0].at(place).midpoint(self.fields[1].at(place))
    }

    fn add(&mut self, place: Point, length: f64) {
        for field in &mut self.fields {
            field.add(place, length / (self.density * field.cell * field.cell));
        }
    }
}

impl Roaming {
    /// `None` unless every line of the example is a scribble.
    pub fn find(example: &Example) -> Option<Self> {
        let all = scribbles(example)?;
        let length: f64 = all.iter().flat_map(|own| own.1.lines()).map(|line| line.length()).sum();
        let (density, cell) = (length / example.frame.area(), CELL * example.grain());
        let repertoires: Vec<Repertoire> =
            all.into_iter().map(|(scribble, line)| Repertoire::new(&scribble, line, cell)).collect::<Option<_>>()?;
        let reach = stats::quantile(repertoires.iter().flat_map(|own| &own.swings).map(|own| own.end.length()), 1.0);
        Some(Self { repertoires, density, cell, reach })
    }
}

impl Synthesizer for Roaming {
    fn draw(&self, stock: &Stock, area: &Area, settings: &Settings, random: &mut Random) -> Option<Vec<Mark>> {
        let sway = SWAY * (settings.structure.variation / Settings::default().structure.variation).min(3.0);
        // 1. The paper that is to be covered reaches a swing past the area, so that lines run out over its edge.
        let margin = self.reach / 2.0 + COARSE * self.cell;
        let bounds = area.region.bounds().inflate(3.0 * margin, 3.0 * margin);
        if bounds.area() > MOST_CELLS * self.cell * self.cell {
            return None;
        }
        let bare =
            Field::sampled(bounds, COARSE * self.cell, |at| f64::from(!area.region.reaches(at, margin)) * OUTSIDE);
        let places: Vec<Point> =
            (0..bare.values.len()).filter(|&k| bare.values[k] == 0.0).map(|k| bare.centre(k)).collect();
        let (coarse, fine) = (bare.cell, Field::sampled(bounds, self.cell, |at| bare.at(at)));
        let mut ink = Ink { fields: [fine, bare], density: self.density };
        let barest = |ink: &Ink, random: &mut Random| {
            let mut place = || {
                Some(
                    *places.choose(random)?
                        + Vec2::new(random.random::<f64>() - 0.5, random.random::<f64>() - 0.5) * coarse,
                )
            };
            stats::cheapest((0..STARTS_TRIED).filter_map(|_| place()), |&at| ink.at(at))
        };
        // 2. Lines are drawn until the paper has the example's ink.
        let (mut lines, mut owed) = (VecDeque::new(), self.density * coarse * coarse * places.len() as f64);
        let (mut repertoires, mut to_redraw) = (self.repertoires.iter().cycle(), None);
        while owed > 0.0 || *to_redraw.get_or_insert(ROUNDS * lines.len()) > 0 {
            if owed > 0.0 {
                let own = repertoires.next()?;
                let steps = own.roam(barest(&ink, random)?, &mut ink, sway, random);
                owed -= own.length(&steps);
                lines.push_back((own, steps));
            } else {
                // 3. The first lines knew nothing of the last, so each in turn makes way for another.
                let (own, steps) = lines.pop_front()?;
                own.lay(&steps, &mut ink, -1.0);
                (owed, to_redraw) = (owed + own.length(&steps), to_redraw.map(|left| left - 1));
            }
        }
        let lines = lines.iter().flat_map(|(own, steps)| area.off_the_example(own.stroke(steps)));
        Some(lines.map(Mark::line).chain(strays(&stock.example, area, random)).collect())
    }

    fn varies(&self, _: &Stock) -> bool {
        true
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::geometry::region::Region;
    use crate::synthesis::{random, scribbling::reading};
    use crate::testing::{example, line};
    use kurbo::Rect;

    #[test]
    fn loops_that_wander_cover_an_area_evenly_in_long_lines_with_no_corners() {
        let point =
            |t: f64| Vec2::from_angle(t / 17.0) * (30.0 - t / 7.0) + Vec2::from_angle(t) * (9.0 + (t / 3.0).sin());
        let data: String = (0..700).map(|k| point(f64::from(k) / 5.0)).map(|p| format!("{} {} ", p.x, p.y)).collect();
        let own = reading(&example(&[line(&format!("M{data}"))]), 0.0).unwrap().1;
        let (way, stock) = (Roaming::find(&own).unwrap(), Stock::new(own.into(), 0.5, None));
        let region = Region::of_rect(Rect::new(0.0, 0.0, 300.0, 300.0));
        let marks = way.draw(&stock, &Area::open(&region), &Settings::default(), &mut random(1, 0)).unwrap();
        let mut lengths = [0.0; 25];
        for line in marks.iter().flat_map(Mark::strokes).flat_map(|stroke| stroke.lines()) {
            let sharpest = stats::quantile(line.turns().map(f64::abs), 1.0);
            assert!(line.length() > 200.0 && sharpest < 0.7, "{} {sharpest}", line.length());
            for segment in line.segments().filter(|segment| region.contains(segment.p0)) {
                lengths[(segment.p0.y / 60.0) as usize * 5 + (segment.p0.x / 60.0) as usize] += segment.length();
            }
        }
        assert!(lengths.iter().all(|length| (0.7..1.3).contains(&(length / 3600.0 / way.density))), "{lengths:?}");
    }
}
