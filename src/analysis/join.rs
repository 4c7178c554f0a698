//! Lines that were drawn in pieces, put back together.

use crate::drawing::stroke::Stroke;
use crate::geometry::chains::{Chain, End, Matching};
use crate::geometry::{bounds_of, grid::PointIndex, polyline::Polyline, stats};
use kurbo::{BezPath, PathEl, Point, Vec2};

/// The cosine between two tips' directions under which one line runs straight on, and over which it folds back.
const STRAIGHT: f64 = -0.9;
const FOLDED: f64 = 0.9;

/// Where an open line ends, and which way it points there.
#[derive(Debug, Clone, Copy)]
pub struct Tip {
    pub point: Point,
    /// The unit direction in which the line would run on.
    pub outward: Vec2,
}

/// The two ends of a line, with directions taken over about `reach` px.
pub fn tips(line: &Polyline, reach: f64) -> [Tip; 2] {
    let end = |points: &mut dyn Iterator<Item = &Point>| {
        let point = points.next().copied().unwrap_or_default();
        let mut inner = point;
        for &next in points {
            inner = next;
            if inner.distance(point) >= reach {
                break;
            }
        }
        Tip { point, outward: (point - inner) / point.distance(inner).max(1e-12) }
    };
    [end(&mut line.points.iter()), end(&mut line.points.iter().rev())]
}

/// Whether two strokes could be one.
pub fn same_ink(a: &Stroke, b: &Stroke) -> bool {
    let [ours, theirs] = [a, b].map(|stroke| stroke.ink.pen.as_ref().map(|pen| &pen.paint));
    ours == theirs && a.ink.fill == b.ink.fill && (a.width() - b.width()).abs() <= 0.15 * a.width()
}

/// Joins open lines of one ink whose ends meet, where they run on straight or no third line meets them.
pub fn join_lines(strokes: Vec<Stroke>) -> Vec<Stroke> {
    let open = |(k, stroke): (usize, &Stroke)| {
        let line =
            stroke.as_open_line().filter(|line| line.length() > 0.5 * stroke.width() && !stroke.ink.is_anchored())?;
        Some(End::both(k).into_iter().zip(tips(&line, 0.0)))
    };
    let tips: Vec<(End, Tip)> = strokes.iter().enumerate().filter_map(open).flatten().collect();
    let index = PointIndex::new(tips.iter().map(|(_, tip)| tip.point).collect());
    // Two lines that leave the example at one point only seem to make a corner there, unless corners are the rule.
    let all = bounds_of(index.points.iter().copied());
    let inner = all.inset(-0.015 * all.size().max_side());
    let near = |(end, tip): (End, Tip)| index.within(tip.point, 0.3 * strokes[end.piece].width());
    let is_paired = |own: &&(End, Tip)| near(**own).count() == 2;
    let zigzags = 2 * tips.iter().filter(|tip| inner.contains(tip.1.point)).filter(is_paired).count() > tips.len();
    let is_hatching = |tip: Tip| tips.len() > 24 && !zigzags && !inner.contains(tip.point);
    let bend = |t: usize, u: usize| tips[t].1.outward.dot(tips[u].1.outward);
    let best = |t: usize| {
        let (End { piece, .. }, tip) = tips[t];
        let meets = |&u: &usize| tips[u].0.piece != piece && same_ink(&strokes[piece], &strokes[tips[u].0.piece]);
        let met: Vec<usize> = near(tips[t]).filter(meets).take(16).collect();
        let limit = if met.len() == 1 && !is_hatching(tip) { FOLDED } else { STRAIGHT };
        stats::cheapest(met, |&u| bend(t, u)).filter(|&u| bend(t, u) < limit)
    };
    let choices: Vec<Option<usize>> = (0..tips.len()).map(best).collect();
    // Among so many ends, the few that make a corner do so by chance.
    let are_rare = 25 * choices.iter().flatten().count() < tips.len();
    let pair = |t: usize| {
        let u = choices[t].filter(|&u| choices[u] == Some(t) && (!are_rare || bend(t, u) < STRAIGHT))?;
        Some((tips[t].0, tips[u].0))
    };
    let matching = Matching::of_pairs(strokes.len(), (0..tips.len()).filter_map(pair));
    chain(&strokes, &matching).into_iter().map(|spliced| spliced.stroke).collect()
}

/// Strokes run together into one.
pub struct Spliced {
    /// It takes the ink of its lowest stroke.
    pub stroke: Stroke,
    pub lowest: usize,
    /// The ends at which it starts and stops.
    pub ends: [End; 2],
}

/// Runs strokes together where their ends are matched.
pub fn chain(strokes: &[Stroke], matching: &Matching) -> Vec<Spliced> {
    let spliced = |Chain { entries, closed }| {
        let mut path = BezPath::new();
        for entry in &entries {
            let piece = &strokes[entry.piece].path;
            let piece = if entry.side == 0 { piece.clone() } else { piece.reverse_subpaths() };
            let skip = usize::from(!path.elements().is_empty());
            path.extend(piece.iter().skip(skip));
        }
        path.extend(closed.then_some(PathEl::ClosePath));
        let lowest = entries.iter().map(|entry| entry.piece).min().unwrap_or(0);
        Spliced {
            stroke: strokes[lowest].with_path(path),
            lowest,
            ends: [entries[0], entries[entries.len() - 1].other()],
        }
    };
    matching.chains_in_order().into_iter().map(spliced).collect()
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::testing::line;

    #[test]
    fn pieces_join_whichever_way_they_were_drawn() {
        let joined = join_lines(vec![line("M5 0H9"), line("M5 0H0"), line("M5 0V5"), line("M12 3L9 0")]);
        let paths: Vec<String> = joined.iter().map(|stroke| stroke.path.to_svg()).collect();
        assert_eq!(paths, ["M0,0 L5,0 L9,0 L12,3", "M5,0 L5,5"]);
    }
}
