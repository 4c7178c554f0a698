//! A scribble that travels across its swings, run on in row under row of one line each.

use super::{scribbles, strays};
use crate::analysis::{Example, scribble::Scribble};
use crate::drawing::{mark::Mark, stroke::Stroke};
use crate::geometry::{cut, region::Region, sets, stats};
use crate::synthesis::synthesizer::{Settings, Synthesizer};
use crate::synthesis::{Random, area::Area, packing::stock::Stock, warp::Warp};
use kurbo::{Affine, BezPath, PathEl, Point, Rect, Vec2};
use rand::RngExt;

/// The least sine of the angle between the swings and their travel. A line that swings along its way makes no band.
const ACROSS: f64 = 0.5;
/// The step between two turns, as a share of the band's height, that makes a jump between them `e` times less likely.
const LEAP: f64 = 0.1;
/// What drawing the last cycle again costs, in the same units. Small loops that follow one another make a knot.
const STALE: f64 = 16.0;
/// The same for a cycle's falling short of the band's height. Those at the ends of a round patch would leave holes.
const SHORT: f64 = 0.1;
/// How much of a cycle, from its start, is bent to take up that step.
const EASED: f64 = 0.5;
/// Rows lie this share of their height apart, so that their tips mesh and leave no lane; but no nearer than this share of
/// what gives the example's tone.
const MESHING: f64 = 0.84;
const DARKEST: f64 = 0.86;
/// At the default variation: how far a cycle's height and width stray, and the strain with which the rows wander.
const SWAY: Vec2 = Vec2::new(0.1, 0.06);
const WANDER: f64 = 0.14;

/// One swing there and back. It starts at x = 0, and travels along x in a band about y = 0.
struct Cycle {
    stroke: Stroke,
    ends: [Point; 2],
}

pub struct ScribbledRows {
    layers: Vec<Layer>,
}

/// The scribbles that travel one way.
struct Layer {
    cycles: Vec<Cycle>,
    /// From the cycles' space to the example's: x goes along the rows, and y along the swings.
    to_example: Affine,
    /// The band's height, and the distance from one row to the next.
    height: f64,
    pitch: f64,
    /// How far a cycle travels, on average.
    advance: f64,
}

impl ScribbledRows {
    /// `None` unless every line of the example is a scribble that makes a band.
    pub fn find(example: &Example) -> Option<Self> {
        let all = scribbles(example)?;
        let are_alongside = |a: usize, b: usize| all[a].0.heading.cross(all[b].0.heading).abs() < ACROSS;
        let layer =
            |set: Vec<usize>| Layer::new(&Vec::from_iter(set.into_iter().map(|k| &all[k])), example.frame.area());
        let layers = sets::linked(all.len(), |_| 0..all.len(), are_alongside).into_iter().map(layer);
        Some(Self { layers: layers.collect::<Option<_>>()? })
    }
}

impl Layer {
    /// Of some scribbles that are a sample of an area.
    fn new(scribbles: &[&(Scribble, Stroke)], area: f64) -> Option<Self> {
        let Scribble { axis, heading, .. } = stats::cheapest(scribbles, |own| -(own.0.turns.len() as f64))?.0;
        if axis.cross(heading).abs() < ACROSS {
            return None;
        }
        let to_example = Affine::new([heading.x, heading.y, axis.x, axis.y, 0.0, 0.0]);
        let cycles: Vec<Cycle> =
            scribbles.iter().flat_map(|(own, line)| cycles(own, line, to_example.inverse())).collect();
        let travel: f64 = cycles.iter().map(|cycle| cycle.ends[1].x).sum();
        let height = stats::quantile(cycles.iter().map(|cycle| cycle.stroke.bounds().height()), 0.75);
        let ink: f64 =
            cycles.iter().map(|cycle| cycle.stroke.with_path(to_example * &cycle.stroke.path).ink_area()).sum();
        let tone = scribbles.iter().map(|own| own.1.ink_area()).sum::<f64>() / area;
        let for_tone = ink / (tone * travel * to_example.determinant().abs());
        let pitch = (MESHING * height).max(DARKEST * for_tone).min(for_tone);
        let advance = travel / cycles.len() as f64;
        // Rows further apart than this would not be one shading.
        (pitch > 0.0 && pitch < 3.0 * height).then_some(Self { cycles, to_example, height, pitch, advance })
    }

    /// A cycle that starts about as high as the line has got to, and is seldom one of those just `drawn`.
    fn next(&self, height: f64, drawn: &[usize], random: &mut Random) -> usize {
        let cost = |(k, cycle): (usize, &Cycle)| {
            let since = drawn.iter().rev().take(self.cycles.len()).position(|&other| other == k);
            let staleness = since.map_or(0.0, |since| STALE / (since + 1) as f64);
            let shortfall = (1.0 - cycle.stroke.bounds().height() / self.height).max(0.0) / SHORT;
            // The least of costs with Gumbel's noise is a choice weighted by their exponentials.
            (cycle.ends[0].y - height).abs() / (LEAP * self.height)
                + staleness
                + shortfall
                + (-random.random::<f64>().ln()).ln()
        };
        let costs: Vec<f64> = self.cycles.iter().enumerate().map(cost).collect();
        stats::cheapest(0..costs.len(), |&k| costs[k]).unwrap_or(0)
    }

    /// One row about y = 0, from before `from` to past `to`.
    fn row(&self, (from, to): (f64, f64), sway: Vec2, random: &mut Random) -> Stroke {
        let first = &self.cycles[random.random_range(0..self.cycles.len())];
        let mut end = Point::new(from - self.height * random.random::<f64>(), first.ends[0].y);
        let (mut path, mut drawn) = (BezPath::from_vec(vec![PathEl::MoveTo(end)]), Vec::new());
        // A line that hardly gets on is given up, lest it pile up without end.
        while end.x < to && drawn.len() as f64 * self.advance < 4.0 * (to - from + self.height) {
            let number = self.next(end.y, &drawn, random);
            drawn.push(number);
            let [wider, taller] = [sway.x, sway.y].map(|sway| 1.0 + sway * random.random_range(-1.0..1.0));
            let place = Affine::translate((end.x, 0.0)) * Affine::scale_non_uniform(wider, taller);
            let cycle = &self.cycles[number];
            path.extend(eased(&(place * &cycle.stroke.path), end - place * cycle.ends[0]).into_iter().skip(1));
            end = place * cycle.ends[1];
        }
        first.stroke.with_path(path)
    }

    /// The rows over an area, with `amount` times the default variation.
    fn rows(&self, area: &Area, amount: f64, random: &mut Random) -> Vec<Stroke> {
        let warp = Warp::new(2.0 * self.height, WANDER * amount.sqrt(), None, None, random);
        let reach = warp.reach() * self.to_example.inverse().spectral_norm() + self.height;
        let region = area.region.transformed(self.to_example.inverse());
        let bounds = region.bounds().inflate(reach, reach);
        let first = bounds.y0 + self.pitch * random.random::<f64>();
        let mut rows = Vec::new();
        for y in (0..).map(|row| first + f64::from(row) * self.pitch).take_while(|&y| y < bounds.y1) {
            let met = region.intersection(&Region::of_rect(Rect::new(bounds.x0, y - reach, bounds.x1, y + reach)));
            if met.is_empty() {
                continue;
            }
            let row = self.row((met.bounds().x0 - reach, met.bounds().x1 + reach), SWAY * amount.min(3.0), random);
            let place = self.to_example * Affine::translate((0.0, y));
            // Straight swings stay straight, since none is split.
            let row = row.with_path(cut::bent(&(place * &row.path), 3.0 * self.height, |p| warp.apply(p)));
            rows.extend(area.off_the_example(row));
        }
        rows
    }
}

/// The whole cycles of a scribble, from peak to peak, turned to travel along x. Its first and last swings are cut short.
fn cycles(scribble: &Scribble, line: &Stroke, to_own: Affine) -> Vec<Cycle> {
    let at = |place: f64| to_own * scribble.curve.at(place);
    let turns = &scribble.turns[1..scribble.turns.len() - 1];
    let middle = stats::mean(turns.windows(2).map(|swing| at(swing[0]).y.midpoint(at(swing[1]).y)));
    let is_backward = at(turns[turns.len() - 1]).x < at(turns[0]).x;
    let peaks: Vec<f64> = turns.iter().copied().skip(usize::from(at(turns[0]).y < at(turns[1]).y)).step_by(2).collect();
    let cycle = |peaks: &[f64]| {
        let (mut path, mut ends) = (to_own * scribble.curve.part(peaks[0], peaks[1]), [at(peaks[0]), at(peaks[1])]);
        if is_backward {
            (path, ends) = (path.reverse_subpaths(), [ends[1], ends[0]]);
        }
        let home = Affine::translate((-ends[0].x, -middle));
        Cycle { stroke: line.with_path(home * path), ends: ends.map(|end| home * end) }
    };
    peaks.windows(2).map(cycle).collect()
}

/// A path whose start is moved by a step, which fades in proportion to length, so that straight swings stay straight.
fn eased(path: &BezPath, step: Vec2) -> BezPath {
    let nodes: Vec<Point> = path.elements().iter().filter_map(PathEl::end_point).collect();
    let reach = EASED * nodes.windows(2).map(|pair| pair[0].distance(pair[1])).sum::<f64>();
    let (mut along, mut last, mut before) = (0.0, nodes[0], step);
    let moved = |(element, &node): (&PathEl, &Point)| {
        (along, last) = (along + last.distance(node), node);
        let by = step * (1.0 - along / reach.max(1e-12)).max(0.0);
        let before = std::mem::replace(&mut before, by);
        match *element {
            PathEl::CurveTo(a, b, end) => {
                PathEl::CurveTo(a + before.lerp(by, 1.0 / 3.0), b + before.lerp(by, 2.0 / 3.0), end + by)
            }
            PathEl::QuadTo(a, end) => PathEl::QuadTo(a + before.lerp(by, 0.5), end + by),
            other => Affine::translate(by) * other,
        }
    };
    path.elements().iter().zip(&nodes).map(moved).collect()
}

impl Synthesizer for ScribbledRows {
    fn draw(&self, stock: &Stock, area: &Area, settings: &Settings, random: &mut Random) -> Option<Vec<Mark>> {
        let amount = settings.structure.variation / Settings::default().structure.variation;
        let rows: Vec<Stroke> = self.layers.iter().flat_map(|layer| layer.rows(area, amount, random)).collect();
        Some(rows.into_iter().map(Mark::line).chain(strays(&stock.example, area, random)).collect())
    }

    fn varies(&self, _: &Stock) -> bool {
        true
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::synthesis::{random, scribbling::reading};
    use crate::testing::{example, line};
    use kurbo::ParamCurveArclen;
    use std::sync::Arc;

    fn drawn(strokes: &[Stroke]) -> Vec<Stroke> {
        let own = reading(&example(strokes), 0.0).unwrap().1;
        let (way, stock) = (ScribbledRows::find(&own).unwrap(), Stock::new(Arc::new(own), 0.5, None));
        let region = Region::of_rect(Rect::new(0.0, 0.0, 300.0, 300.0));
        let rows = way.draw(&stock, &Area::open(&region), &Settings::default(), &mut random(1, 0)).unwrap();
        rows.iter().flat_map(Mark::strokes).collect()
    }

    #[test]
    fn a_zigzag_runs_on_in_unbroken_rows_of_its_own_swings_whichever_way_it_was_drawn() {
        let swings: String = (0..9).map(|k| format!("l{} {}l-8 -40", 12 + k % 3, 38 + 2 * (k % 3))).collect();
        let zigzag = line(&format!("M0 0{swings}"));
        for stroke in [zigzag.with_path(zigzag.path.reverse_subpaths()), zigzag] {
            let rows = drawn(&[stroke]);
            assert!((7..16).contains(&rows.len()), "{}", rows.len());
            for row in rows {
                assert!(row.lines().len() == 1 && row.bounds().width() > 300.0);
                assert!(row.path.segments().all(|swing| (28.0..56.0).contains(&swing.arclen(0.1))));
            }
        }
    }

    #[test]
    fn scribbles_that_cross_each_run_on_in_rows_of_their_own() {
        let level = line(&format!("M0 0{}", "l12 40l-8 -40".repeat(9)));
        let upright = level.transformed(Affine::rotate_about(1.5, Point::new(20.0, 20.0)));
        let rows = drawn(&[level, upright]);
        let is_level = |row: &&Stroke| row.bounds().width() > row.bounds().height();
        assert!((0.35..0.65).contains(&(rows.iter().filter(is_level).count() as f64 / rows.len() as f64)));
    }
}
