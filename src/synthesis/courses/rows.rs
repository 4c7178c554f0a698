//! Loose motifs in straight rows, one behind the other: dashes, dry stones, tufts on a line, tiers of hatching.

use super::{Course, Courses, Unit, mason::Mason};
use crate::analysis::Example;
use crate::analysis::element::{Element, Kind};
use crate::drawing::mark::Mark;
use crate::geometry::{centroid, grid::PointIndex, modes, stats};
use crate::order::SortOn;
use crate::synthesis::packing::{Packing, stock::Stock};
use crate::synthesis::synthesizer::{Settings, Synthesizer};
use crate::synthesis::{Random, area::Area, scribbling, variants::Variants};
use kurbo::{Affine, Point, Rect, Vec2};
use rand::RngExt;
use std::collections::HashMap;

// All are guesses.
/// The share of the distance between rows over which a row's centres may stray.
const STRAY: f64 = 0.3;
/// Rows of fewer motifs than this may stray less.
const FULL_ROW: f64 = 12.0;
/// The fewest rows, and the fewest motifs in the usual one.
const FEWEST: usize = 4;
/// Directions that are tried, over a half turn.
const DIRECTIONS: usize = 180;
/// The moves across its row by which a motif may be tucked inside the edge, as shares of the distance between rows.
const TUCKS: [f64; 5] = [0.0, 0.06, -0.06, 0.13, -0.13];
/// A gap across the rows parts two of them if it is this share of the usual lane. Less splits rows that waver.
const ROW_BREAK: f64 = 0.45;
/// How much worse rows are that long motifs lie across than those in which they lie end to end.
const CROSSWISE: f64 = 2.0;
/// The handicap for an example of one row, which does not show that the artist meant rows.
const ONE_ROW: f64 = 0.5;
/// The share of that row's motifs that stop short of the next row. More leaves a lane, and less has the tips jostle.
const CLEAR: f64 = 0.8;

pub struct Rows(Courses);

/// Some points, by number, in the rows that they make across a direction; and how far they stray, for the rows' distance.
fn rows_across(points: &[Point], angle: f64) -> (Vec<Vec<usize>>, f64) {
    let normal = Vec2::from_angle(angle).turn_90();
    let mut heights: Vec<(f64, usize)> = points.iter().enumerate().map(|(k, p)| (normal.dot(p.to_vec2()), k)).collect();
    heights.sort_on(|height| height.0);
    let gaps = || heights.windows(2).map(|pair| pair[1].0 - pair[0].0);
    // The gap that a point thrown at random would fall in.
    let lane = gaps().map(|gap| gap * gap).sum::<f64>() / gaps().sum::<f64>();
    let rows =
        heights.chunk_by(|a, b| b.0 - a.0 < ROW_BREAK * lane).map(|row| row.iter().map(|point| point.1).collect());
    let rows: Vec<Vec<usize>> = rows.collect();
    let is_full = rows.len() >= FEWEST && rows.len() * FEWEST <= points.len();
    (rows, if is_full { gaps().filter(|&gap| gap < ROW_BREAK * lane).sum::<f64>() / gaps().sum::<f64>() } else { 1.0 })
}

impl Rows {
    pub fn find(example: &Example) -> Option<Self> {
        let elements: Vec<_> = example.of_kind(Kind::Motif).filter(|_| !example.has(Kind::Line)).collect();
        let centres: Vec<Point> = elements.iter().map(|motif| motif.centre).collect();
        // A scribble stands in one row too, but its runs are no strokes of their own.
        let single = || one_row(&elements).filter(|_| scribbling::reading(example, 0.0).is_none());
        let several = direction(example, &centres).map(|angle| (angle, rows_across(&centres, angle).0));
        let (angle, rows) = several.or_else(|| Some((single()?, vec![(0..centres.len()).collect()])))?;
        let to_local = Affine::rotate(-angle);
        let levels: Vec<f64> =
            rows.iter().map(|row| stats::mean(row.iter().map(|&k| (to_local * centres[k]).y))).collect();
        let usual = stats::median(levels.windows(2).map(|pair| pair[1] - pair[0]));
        let depth = example.frame.area() / example.frame.region.transformed(to_local).bounds().width();
        let beyond = match levels[..] {
            [first, .., last] if example.frame.seamless => depth - (last - first),
            [_] => depth.max(usual_height(&elements, to_local)),
            _ => usual,
        };
        let course = |(r, row): (usize, &Vec<usize>)| {
            let apart =
                |other: Option<&f64>| other.map_or(beyond.max(0.5 * usual), |other| (other - levels[r]).abs()) / 2.0;
            let sides = [levels[r] - apart(levels.get(r.wrapping_sub(1))), levels[r] + apart(levels.get(r + 1))];
            let posts = row.iter().map(|&k| Unit { element: k, at: to_local * centres[k], sides });
            Course::new(posts.collect(), Vec::new())
        };
        let courses: Vec<Course> = rows.iter().enumerate().filter_map(course).collect();
        let courses = Courses::new(elements.into_iter().cloned().collect(), to_local, courses);
        (5 * courses.courses.len() >= 4 * rows.len()).then_some(Self(courses))
    }
}

impl Synthesizer for Rows {
    fn draw(&self, stock: &Stock, area: &Area, settings: &Settings, random: &mut Random) -> Option<Vec<Mark>> {
        let example = &*stock.example;
        let variants = &Variants::new(&self.0.elements, settings.structure.variation, random);
        let numbers: Vec<usize> =
            (0..example.elements.len()).filter(|&k| example.elements[k].kind == Kind::Motif).collect();
        let mut forms = HashMap::new();
        let all @ Courses { courses, to_local, .. } = &self.0;
        let reach = all.elements.iter().map(|motif| motif.radius()).fold(0.0, f64::max);
        let goal = area.region.transformed(*to_local).bounds().inflate(reach, reach);
        let carries_on = area.carries_on(example);
        let mut packing = Packing::new(stock, area);
        let start = if carries_on {
            courses[0].posts[0].sides[0]
        } else {
            goal.y0 - random.random::<f64>() * courses[0].height
        };
        for upwards in [true, false] {
            let mut mason = Mason::new(all, variants, goal.x0..goal.x1, upwards);
            let (mut model, mut edge, mut own) = (0, start, 0..if carries_on && upwards { courses.len() } else { 0 });
            while if upwards { edge < goal.y1 } else { edge > goal.y0 } {
                let own = own.next();
                model = own.unwrap_or_else(|| all.model_after(model, upwards, None, random));
                let course = &courses[model];
                let low = own.map_or(if upwards { edge } else { edge - course.height }, |_| course.posts[0].sides[0]);
                let level = low + course.level - course.posts[0].sides[0];
                edge = if upwards { low + course.height } else { low };
                let bodies = course.posts.iter().map(|post| all.elements[post.element].body.transformed(*to_local));
                let half = stats::median(bodies.map(|body| body.bounds.height() / 2.0));
                for laid in mason.lay(model, own.is_some(), random) {
                    let place = |y: f64| to_local.inverse() * Point::new(laid.x, y);
                    let height = level + laid.unit.at.y - courses[laid.course].level;
                    // A row along the edge is left out or tucked in, for if each motif took its chance it would be gappy.
                    let fits = !area.keeps_whole(laid.form)
                        || [level - half, level + half].iter().all(|&y| area.region.contains(place(y)));
                    let mut places = TUCKS.iter().filter(|_| fits).map(|share| place(height + share * course.height));
                    let form = forms.entry(std::ptr::from_ref(laid.form));
                    let form = form.or_insert_with(|| stock.form_of(laid.form, numbers[laid.unit.element]));
                    places.find(|&at| packing.belongs(form, at)).into_iter().for_each(|at| _ = packing.add(form, at));
                }
            }
        }
        packing.separate();
        Some(packing.into_marks())
    }

    fn handicap(&self, _: &Stock) -> f64 {
        if self.0.courses.len() == 1 { ONE_ROW } else { 0.0 }
    }
}

/// The height of the band that most motifs of a row stay in.
fn usual_height(motifs: &[&Element], to_local: Affine) -> f64 {
    let bounds = |motif: &&Element| motif.body.transformed(to_local).bounds + (to_local * motif.centre).to_vec2();
    let reach = |side: fn(Rect) -> f64| stats::quantile(motifs.iter().map(bounds).map(side), CLEAR);
    reach(|own| own.y1) + reach(|own| -own.y0)
}

/// The direction of the one row that all the motifs stand in, if they do.
fn one_row(motifs: &[&Element]) -> Option<f64> {
    let middle = centroid(motifs.iter().map(|motif| motif.centre));
    let spokes = motifs.iter().map(|motif| motif.centre - middle);
    let (angle, _) = modes::mean_axis(spokes.clone().map(|spoke| (spoke.angle(), spoke.hypot2())));
    let stray = stats::deviation(spokes.map(|spoke| Vec2::from_angle(angle).cross(spoke)));
    let height = stats::mean(motifs.iter().map(|motif| motif.body.transformed(Affine::rotate(-angle)).bounds.height()));
    (motifs.len() > FEWEST && 2.0 * stray < STRAY * height).then_some(angle)
}

/// The direction of the clearest rows, if any are clear. Of rows and columns, those with the closer motifs are taken.
fn direction(example: &Example, centres: &[Point]) -> Option<f64> {
    let middle = PointIndex::new(centres.to_vec());
    let sample: Vec<Point> =
        middle.nearest(example.frame.bounds.center(), 100).into_iter().map(|k| centres[k]).collect();
    let step = std::f64::consts::PI / DIRECTIONS as f64;
    let axes = example.of_kind(Kind::Motif).map(|motif| (motif.shape.angle, motif.shape.elongation()));
    let (axis, agreement) = modes::mean_axis(axes);
    let elongation = stats::mean(example.of_kind(Kind::Motif).map(|motif| motif.shape.elongation()));
    let stray = |points: &[Point], angle: f64| {
        let (rows, stray) = rows_across(points, angle);

        let crosswise = 1.0 + CROSSWISE * agreement * elongation * (angle - axis).sin().abs();
        // A few marks that are evenly spread fall into rough rows by chance.
        let allowed = STRAY * (points.len() as f64 / rows.len() as f64 / FULL_ROW).min(1.0);
        if stray < allowed { (stray + 0.05) * rows.len() as f64 * crosswise } else { f64::INFINITY }
    };
    let rough = stats::cheapest((0..DIRECTIONS).map(|k| k as f64 * step), |&angle| stray(&sample, angle))?;
    Some(rough).filter(|&rough| stray(&sample, rough).is_finite())?;
    let fine = [0.0, -0.25, 0.25, -0.5, 0.5, -1.0, 1.0].map(|share| rough + share * step);
    stats::cheapest(fine, |&angle| stray(centres, angle)).filter(|&angle| stray(centres, angle).is_finite())
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::testing::{example, lattice, line};

    #[test]
    fn dashes_are_read_in_the_rows_that_they_lie_along() {
        let dashes = lattice(9, 5, 12.0, |p| line(&format!("M{} {}h7", p.x, p.y)));
        let Rows(found) = Rows::find(&example(&dashes)).unwrap();
        assert_eq!(found.courses.iter().map(|course| course.posts.len()).collect::<Vec<_>>(), [9; 5]);
        assert!(found.courses.iter().all(|course| (course.pitch - 12.0).abs() + (course.height - 12.0).abs() < 0.01));
    }
}
