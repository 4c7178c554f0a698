//! Closing the junctions of a freehand net, whose strokes stop a little short of one another or overshoot.

use crate::drawing::stroke::Stroke;
use crate::geometry::{centroid, curve, foot, grid::PointIndex, polyline::Polyline, segments::Segments, sets};
use crate::geometry::{spine::Spine, square, stats, union_of};
use crate::order::SortOn;
use kurbo::{Line, Point};

// All are guesses.
const FEWEST: usize = 20;
/// How far an end may miss its junction, as a share of the paper beside the middle of the usual stroke.
const REACH: f64 = 0.5;
/// The share of the ends away from the border that must come that near.
const MET: f64 = 0.85;
/// The least ratio of chord to length. Strokes that curve more are figures of their own, such as scales.
const STRAIGHT: f64 = 0.9;

/// Ends that belong together. Line `k` has ends `2k` and `2k + 1`.
struct Junction {
    ends: Vec<usize>,
    at: Point,
    /// The line that passes through it, if it is a T.
    on: Option<usize>,
}

/// The strokes with their ends moved onto the junctions that they miss, if they all but make a net or long lines.
pub fn welded(mut strokes: Vec<Stroke>) -> Vec<Stroke> {
    let (numbers, mut lines): (Vec<usize>, Vec<Polyline>) =
        strokes.iter().enumerate().filter_map(|(k, stroke)| Some((k, stroke.as_open_line()?))).unzip();
    let pen = stats::median(numbers.iter().map(|&k| strokes[k].width()));
    let Some((reach, miss)) = reach_and_miss(&lines, pen) else { return strokes };
    let mut junctions = junctions(&lines, reach);
    // Moving the ends of a line moves it off the ends that meet its side.
    for _ in 0..3 {
        lay_between(&mut lines, &junctions);
        let moved = Segments::new(&lines, 4.0 * reach);
        junctions.iter_mut().for_each(|junction| junction.meet(&moved, reach));
    }
    lay_between(&mut lines, &junctions);
    let pieces = pieces(&junctions, lines.len());
    let side = union_of(lines.iter().map(Polyline::bounds)).size().min_side();
    let runs_across =
        |piece: &&Vec<usize>| union_of(piece.iter().map(|&k| lines[k].bounds())).size().max_side() > 0.7 * side;
    let across = || pieces.iter().filter(runs_across).map(Vec::len);
    // Dashes in a row also have their ends near, so strokes make long lines only if their ink as good as touches.
    let joined = if miss < pen { across().sum() } else { across().max().unwrap_or(0) };
    if 5 * joined > 4 * lines.len() {
        for (&k, line) in numbers.iter().zip(&lines) {
            curve::lay_along(&mut strokes[k].path, line.chord());
        }
        // An edge so short that it lay within one junction is gone.
        strokes.retain(|stroke| stroke.as_open_line().is_none_or(|line| line.length() > 1e-3 * pen));
    }
    strokes
}

fn tips(lines: &[Polyline]) -> Vec<Point> {
    lines.iter().flat_map(Polyline::tips).collect()
}

/// How far an end may miss its junction, and how far the usual one does. `None` unless the lines are like a net, and
/// one that is not closed already.
fn reach_and_miss(lines: &[Polyline], pen: f64) -> Option<(f64, f64)> {
    let usual = stats::median(lines.iter().map(Polyline::length));
    let straightness = stats::median(lines.iter().map(|line| line.chord().length() / line.length()));
    let bounds = union_of(lines.iter().map(Polyline::bounds));
    let length_over = |least: f64| lines.iter().map(Polyline::length).filter(|&length| length > least).sum::<f64>();
    let is_sparse = length_over(0.0) * usual < 6.0 * bounds.area();
    // The joints of a wall may miss its long lines and do no harm.
    let is_wall = 4.0 * length_over(0.6 * bounds.size().min_side()) > length_over(0.0);
    let is_specks = usual < 1e-3 * bounds.size().max_side();
    if lines.len() < FEWEST || straightness < STRAIGHT || !is_sparse || is_wall || is_specks {
        return None;
    }
    let others = Segments::new(lines, usual);
    let beside = |(k, line): (usize, &Polyline)| {
        Spine::new(line).map(|spine| others.distance(&[k], spine.at(spine.length() / 2.0), usual / 2.0))
    };
    let reach = REACH * stats::median(lines.iter().enumerate().filter_map(beside));
    let inner = tips(lines).into_iter().enumerate().filter(|(_, end)| bounds.inset(-0.5 * usual).contains(*end));
    let misses: Vec<f64> = inner.map(|(k, end)| others.distance(&[k / 2], end, reach)).collect();
    let share = |limit: f64| stats::mean(misses.iter().map(|&miss| f64::from(miss < limit)));
    (share(reach) >= MET && share(0.3 * pen) <= 0.97 * share(reach))
        .then(|| (reach, stats::median(misses.iter().copied())))
}

/// Gathers the ends, the nearest first.
fn junctions(lines: &[Polyline], reach: f64) -> Vec<Junction> {
    let ends = PointIndex::new(tips(lines));
    let points = &ends.points;
    let near = |a: usize| ends.within(points[a], 1.7 * reach).filter(move |&b| b > a).map(move |b| (a, b));
    let mut pairs: Vec<(usize, usize)> = (0..points.len()).flat_map(near).collect();
    pairs.sort_on(|pair| points[pair.0].distance(points[pair.1]));
    let mut sets = sets::DisjointSets::new(points.len());
    let junction = |sets: &sets::DisjointSets, set: usize| {
        let ends: Vec<usize> = sets.numbers(set);
        Junction { at: centroid(ends.iter().map(|&end| points[end])), ends, on: None }
    };
    for (a, b) in pairs {
        let [ours, theirs] = [a, b].map(|end| junction(&sets, sets.set_of(end)));
        // An end on its own has nowhere else to go.
        let limit = if ours.ends.len().min(theirs.ends.len()) == 1 { 1.7 * reach } else { reach };
        if ours.at.distance(theirs.at) < limit {
            sets.unite(a, b, kurbo::Vec2::ZERO);
        }
    }
    sets.sets().into_iter().map(|set| junction(&sets, set)).collect()
}

impl Junction {
    /// Moves onto a line that passes near, unless it has ends enough of its own.
    fn meet(&mut self, lines: &Segments, reach: f64) {
        let passing =
            lines.numbered(square(self.at, reach)).filter(|(line, _)| self.ends.iter().all(|end| end / 2 != *line));
        let nearest = stats::cheapest(passing.map(|(line, segment)| (line, foot(segment, self.at))), |foot| {
            foot.1.distance(self.at)
        });
        if let Some((line, at)) = nearest.filter(|foot| foot.1.distance(self.at) < reach && self.ends.len() < 3) {
            (self.at, self.on) = (at, Some(line));
        }
    }
}

fn lay_between(lines: &mut [Polyline], junctions: &[Junction]) {
    let mut goals = tips(lines);
    for junction in junctions {
        junction.ends.iter().for_each(|&end| goals[end] = junction.at);
    }
    for (line, goal) in lines.iter_mut().zip(goals.chunks(2)) {
        if line.chord().length() > 1e-6 {
            let change = curve::between(line.chord(), Line::new(goal[0], goal[1]));
            line.points.iter_mut().for_each(|point| *point = change * *point);
        }
    }
}

/// The sets of lines that hang together.
fn pieces(junctions: &[Junction], lines: usize) -> Vec<Vec<usize>> {
    let mut links = vec![Vec::new(); lines];
    for junction in junctions {
        for line in junction.ends.iter().map(|end| end / 2).chain(junction.on) {
            links[line].push(junction.ends[0] / 2);
            links[junction.ends[0] / 2].push(line);
        }
    }
    sets::linked(lines, |line| links[line].iter().copied(), |_, _| true)
}
