//! Light and dark, by thinning marks out, shrinking them or drawing them finer.

use crate::drawing::mark::Mark;
use crate::drawing::{stroke::Figure, stroke::Stroke};
use crate::geometry::grid::{OpenGrid, PointIndex};
use crate::geometry::{bounds_of, cut, field::Field, oriented_box::OrientedBox, region::Region, square, stats};
use crate::synthesis::Random;
use kurbo::{Affine, Point, Vec2};
use rand::seq::SliceRandom;
use std::collections::HashMap;
use std::sync::Arc;

/// What follows the tone.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum By {
    /// Fewer marks in the light.
    Density,
    /// Smaller marks in the light.
    Size,
    /// Finer strokes in the light.
    Width,
}

/// Steps of pen width. Few enough for marks to share figures, too many to be seen.
const LEVELS: f64 = 24.0;
/// Marks lighter than this are left out.
const FAINTEST: f64 = 0.5 / LEVELS;

/// The marks, with their ink at each point cut to the share that `tone` gives, from 0 to 1.
pub fn shade(marks: Vec<Mark>, tone: &Field, by: By, random: &mut Random) -> Vec<Mark> {
    let ranks = if by == By::Density { ranks(&marks, random) } else { Vec::new() };
    let mut finer: HashMap<(*const Figure, u32), Arc<Figure>> = HashMap::new();
    let mut shaded = Vec::new();
    for (k, mark) in marks.iter().enumerate() {
        let (centre, here) = (mark.centre(), tone.at(mark.centre()).clamp(0.0, 1.0));
        match by {
            By::Density if mark.runs_on => shaded.extend(where_tone(mark, tone, ranks[k]..f64::INFINITY)),
            By::Density => shaded.extend((here > ranks[k]).then(|| mark.clone())),
            _ if mark.runs_on => shaded.extend(swelling(mark, tone)),
            _ if here < FAINTEST => {}
            By::Size => shaded.push(mark.clone().transformed(Affine::scale_about(here.sqrt(), centre))),
            By::Width => {
                let level = (here * LEVELS).round();
                let figure = finer.entry((Arc::as_ptr(&mark.figure), level as u32));
                let figure = figure.or_insert_with(|| {
                    Figure::new(mark.figure.strokes.iter().map(|stroke| narrowed(stroke, level / LEVELS)).collect())
                });
                shaded.push(Mark { figure: figure.clone(), ..mark.clone() });
            }
        }
    }
    if by == By::Density {
        even_out(&mut shaded, &marks, tone);
    }
    shaded
}

/// The part of a region within `margin` of any tone. Nothing need be drawn elsewhere.
pub fn inked(region: &Region, tone: &Field, margin: f64) -> Region {
    let bare = tone.values.iter().filter(|&&dark| dark < 0.004).count();
    if 5 * bare < tone.values.len() {
        return region.clone();
    }
    region.intersection(&Region::of_rings(&tone.contours(0.004), true).grown(margin + tone.cell))
}

/// The stroke with this share of its ink: a finer pen, or a slimmer shape.
fn narrowed(stroke: &Stroke, share: f64) -> Stroke {
    let shape = OrientedBox::of_lines(&stroke.lines());
    if shape.elongation() < 0.5 && stroke.is_filled() || shape.length < stroke.width() {
        return stroke.transformed(Affine::scale_about(share.sqrt(), shape.centre));
    }
    let along = Affine::translate(shape.centre.to_vec2()) * Affine::rotate(shape.angle);
    let path = if stroke.is_filled() {
        along * Affine::scale_non_uniform(1.0, share) * along.inverse() * &stroke.path
    } else {
        stroke.path.clone()
    };
    stroke.with_path(path).with_ink(|ink| ink.pen.iter_mut().for_each(|pen| pen.style.width *= share))
}

/// The parts of a line where the tone is in a range.
fn where_tone(line: &Mark, tone: &Field, range: std::ops::Range<f64>) -> Option<Mark> {
    let part = |stroke: Stroke| match stroke.is_filled() {
        true => range.contains(&tone.at(line.centre())).then_some(stroke),
        false => Some(stroke.with_path(cut::by_test(&stroke.path, tone.cell, |p| range.contains(&tone.at(p))))),
    };
    let strokes: Vec<Stroke> = line.strokes().filter_map(part).filter(|stroke| !stroke.path.is_empty()).collect();
    (!strokes.is_empty()).then(|| Mark { runs_on: true, ..Mark::drawn(strokes) })
}

/// A line in pieces, each as wide as its tone.
fn swelling(line: &Mark, tone: &Field) -> Vec<Mark> {
    let points = line.strokes().flat_map(|stroke| stroke.lines()).flat_map(|part| part.subdivided(tone.cell).points);
    let levels: std::collections::BTreeSet<u32> =
        points.map(|p| (tone.at(p).min(1.0) * LEVELS).round() as u32).collect();
    let (lowest, highest) = (levels.first().copied().unwrap_or(1).max(1), levels.last().copied().unwrap_or(0));
    let at_level = |level: u32| {
        let share = f64::from(level) / LEVELS;
        let part = where_tone(line, tone, share - FAINTEST..share + FAINTEST)?;
        let finer = |stroke: Stroke| stroke.with_ink(|ink| ink.pen.iter_mut().for_each(|pen| pen.style.width *= share));
        Some(Mark { runs_on: true, ..Mark::drawn(part.strokes().map(finer).collect()) })
    };
    (lowest..=highest).filter_map(at_level).collect()
}

/// For each mark, the tone above which it shows. Those that show at any one tone are evenly spread.
fn ranks(marks: &[Mark], random: &mut Random) -> Vec<f64> {
    let mut ranks = vec![0.0; marks.len()];
    let (lines, mut waiting): (Vec<usize>, Vec<usize>) = (0..marks.len()).partition(|&k| marks[k].runs_on);

    // Lines of one direction are taken across it, by the golden ratio.
    let mut across: Vec<(i64, f64, usize)> = lines
        .into_iter()
        .map(|k| {
            let shape =
                OrientedBox::of_lines(&marks[k].strokes().flat_map(|stroke| stroke.lines()).collect::<Vec<_>>());
            (
                (shape.angle.rem_euclid(std::f64::consts::PI) / std::f64::consts::FRAC_PI_4 + 0.37) as i64 % 4,
                shape.axis().cross(shape.centre - marks[0].centre()) * shape.axis().dot(Vec2::new(1.0, 0.3)).signum(),
                k,
            )
        })
        .collect();
    across.sort_by(|a, b| a.0.cmp(&b.0).then(a.1.total_cmp(&b.1)));
    across.iter().enumerate().for_each(|(n, line)| ranks[line.2] = (n as f64 * 0.618_033_988_75).fract() * 0.96 + 0.02);

    // Motifs are thrown like darts that may land ever closer together.
    let centres: Vec<Point> = marks.iter().map(Mark::centre).collect();
    let (count, spacing) = (waiting.len() as f64, spacing(&waiting.iter().map(|&k| centres[k]).collect::<Vec<_>>()));
    let mut grid = OpenGrid::new(bounds_of(centres.iter().copied()), 2.0 * spacing);
    waiting.shuffle(random);
    let (mut room, mut shown) = (7.0 * spacing, 0.5);
    while !waiting.is_empty() {
        room = if room < 0.3 * spacing || spacing == 0.0 { 0.0 } else { 0.87 * room };
        waiting.retain(|&k| {
            let is_crowded =
                grid.near(square(centres[k], room)).any(|j| centres[j].distance_squared(centres[k]) < room * room);
            if !is_crowded {
                grid.insert_point(centres[k], k);
                (ranks[k], shown) = (shown / count, shown + 1.0);
            }
            is_crowded
        });
    }
    ranks
}

/// The usual distance to the third nearest point.
fn spacing(points: &[Point]) -> f64 {
    let index = PointIndex::new(points.to_vec());
    stats::median(
        points
            .iter()
            .step_by(points.len() / 200 + 1)
            .filter_map(|&p| Some(points[*index.nearest(p, 4).last()?].distance(p))),
    )
}

/// Lets dots drift into the holes that thinning left. Larger marks stay, since they could collide.
fn even_out(kept: &mut [Mark], all: &[Mark], tone: &Field) {
    let full = spacing(&all.iter().map(Mark::centre).collect::<Vec<_>>());
    if all.iter().any(|mark| mark.runs_on || mark.bounds().size().max_side() > 0.55 * full) {
        return;
    }
    for _ in 0..3 {
        let index = PointIndex::new(kept.iter().map(Mark::centre).collect());
        for (mark, &centre) in kept.iter_mut().zip(&index.points) {
            let here = tone.at(centre).clamp(0.05, 1.0);
            let reach = 0.85 * full / here.sqrt();
            let push: Vec2 = index
                .within(centre, reach)
                .map(|j| centre - index.points[j])
                .map(|away| away * ((reach - away.length()) / away.length().max(1e-9)))
                .sum();
            // In full tone the spacing is the example's own.
            mark.place = mark.place.then_translate(push * 0.3 * (4.0 * (1.0 - here)).min(1.0));
        }
    }
}
