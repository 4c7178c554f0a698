//! Making whole strokes meet again where the example's do, as the arcs of scales, after they have been dealt afresh.

use crate::drawing::mark::Mark;
use crate::geometry::curve::{between, chord};
use crate::geometry::{nearest_foot, polyline::Polyline, segments::Segments, square};
use kurbo::{Line, Point};
use rayon::prelude::*;

/// The furthest that an end is moved, as a share of its stroke's chord. More would change the stroke's size visibly.
const REACH: f64 = 0.15;
/// Moving a stroke can leave an end that lay on it hanging, so it is done this often.
const ROUNDS: usize = 2;

/// Turns and scales each mark of one open pen stroke, so that its ends lie on any line that they all but meet.
pub fn ends(marks: &mut [Mark], grain: f64) {
    for _ in 0..ROUNDS {
        let of_mark = |mark: &Mark| mark.strokes().flat_map(|stroke| stroke.lines()).collect::<Vec<Polyline>>();
        let (lines, mut firsts): (Vec<Vec<Polyline>>, _) = (marks.par_iter().map(of_mark).collect(), vec![0]);
        lines.iter().for_each(|own| firsts.push(firsts[firsts.len() - 1] + own.len()));
        let segments = Segments::new(&lines.concat(), grain);
        marks.par_iter_mut().enumerate().for_each(|(k, mark)| {
            let [stroke] = &mark.figure.strokes[..] else { return };
            let Some(own) = chord(&stroke.path).filter(|_| !stroke.is_filled() && lines[k].len() == 1) else { return };
            let (own, but) = (mark.place * own, [firsts[k]]);
            let tied = |end: Point| {
                let reach = REACH * own.length();
                let nearest = nearest_foot(segments.others(&but, square(end, reach)), end);
                // Not all the way, since the other line may be coming to meet it.
                nearest
                    .filter(|foot| (stroke.width() / 2.0..reach).contains(&foot.distance(end)))
                    .map_or(end, |foot| end.lerp(foot, 0.75))
            };
            let goal = Line::new(tied(own.p0), tied(own.p1));
            if goal != own {
                let path = between(own, goal) * mark.place * &stroke.path;
                *mark = Mark::drawn(vec![stroke.transformed(mark.place).with_path(path)]);
            }
        });
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::testing::line;

    #[test]
    fn an_end_that_all_but_meets_a_line_is_put_on_it_and_a_far_one_stays() {
        let mut marks = ["M0 0H40", "M10 2.5V22", "M30 6V26"].map(|data| Mark::drawn(vec![line(data)]));
        ends(&mut marks, 10.0);
        let ends = |k: usize| chord(&marks[k].strokes().next().unwrap().path).unwrap();
        assert!(ends(1).p0.y < 0.5 && ends(1).p1.distance(Point::new(10.0, 22.0)) < 1e-9, "{:?}", ends(1));
        assert_eq!(ends(2), Line::new((30.0, 6.0), (30.0, 26.0)));
    }
}
