//! Lines that were drawn in pieces, put back together.

use crate::drawing::stroke::Stroke;
use crate::geometry::{bounds_of, grid::PointIndex, polyline::Polyline, stats};
use kurbo::{BezPath, PathEl, Point, Vec2};

/// One end of an open line. Line `k` has ends `2k` and `2k + 1`.
#[derive(Debug, Clone, Copy)]
pub struct End {
    pub point: Point,
    /// The unit direction in which the line would run on.
    pub outward: Vec2,
}

/// The two ends of a line, with directions taken over about `reach` px.
pub fn ends(line: &Polyline, reach: f64) -> [End; 2] {
    let end = |points: &mut dyn Iterator<Item = &Point>| {
        let point = points.next().copied().unwrap_or_default();
        let mut inner = point;
        for &next in points {
            inner = next;
            if inner.distance(point) >= reach {
                break;
            }
        }
        End { point, outward: (point - inner) / point.distance(inner).max(1e-12) }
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
        Some(ends(&line, 0.0).map(|end| (k, end)))
    };
    let tips: Vec<(usize, End)> = strokes.iter().enumerate().filter_map(open).flatten().collect();
    let index = PointIndex::new(tips.iter().map(|(_, end)| end.point).collect());
    // Two lines that leave the example at one point only seem to make a corner there, unless corners are the rule.
    let all = bounds_of(index.points.iter().copied());
    let inner = all.inset(-0.015 * all.size().max_side());
    let is_paired = |(k, end): &&(usize, End)| index.within(end.point, 0.3 * strokes[*k].width()).count() == 2;
    let zigzags = 2 * tips.iter().filter(|tip| inner.contains(tip.1.point)).filter(is_paired).count() > tips.len();
    let is_hatching = |end: End| tips.len() > 24 && !zigzags && !inner.contains(end.point);
    let best = |t: usize| {
        let (k, end) = tips[t];
        let meets = |&u: &usize| u / 2 != t / 2 && same_ink(&strokes[k], &strokes[tips[u].0]);
        let met: Vec<usize> = index.within(end.point, 0.3 * strokes[k].width()).filter(meets).take(16).collect();
        let bend = |u: usize| end.outward.dot(tips[u].1.outward);
        stats::cheapest(met.iter().copied(), |&u| bend(u))
            .filter(|&u| bend(u) < if met.len() == 1 && !is_hatching(end) { 0.9 } else { -0.9 })
    };
    let mut choices: Vec<Option<usize>> = (0..tips.len()).map(best).collect();
    if 25 * choices.iter().flatten().count() < tips.len() {
        // Among so many ends, the few that make a corner do so by chance.
        choices
            .iter_mut()
            .zip(&tips)
            .for_each(|(choice, tip)| *choice = choice.filter(|&u| tip.1.outward.dot(tips[u].1.outward) < -0.9));
    }
    let mut partners = vec![None; 2 * strokes.len()];
    let number = |t: usize| 2 * tips[t].0 + t % 2;
    for (t, choice) in choices.iter().enumerate() {
        partners[number(t)] = choice.filter(|&u| choices[u] == Some(t)).map(number);
    }
    chain(&strokes, &partners).into_iter().map(|chain| chain.stroke).collect()
}

/// Strokes run together into one.
pub struct Chain {
    /// It takes the ink of its lowest stroke.
    pub stroke: Stroke,
    pub lowest: usize,
    /// The ends at which it starts and stops.
    pub ends: [usize; 2],
}

/// Runs strokes together. `partners` gives, for each end, the end that it continues into.
pub fn chain(strokes: &[Stroke], partners: &[Option<usize>]) -> Vec<Chain> {
    let mut used = vec![false; strokes.len()];
    let mut chains = Vec::new();
    for first in 0..strokes.len() {
        if used[first] {
            continue;
        }
        let mut entry = 2 * first;
        while let Some(before) = partners[entry] {
            entry = before ^ 1;
            if entry / 2 == first {
                break;
            }
        }
        let mut path = BezPath::new();
        let (mut next, mut exit) = (Some(entry), entry);
        while let Some(end) = next.filter(|end| !std::mem::replace(&mut used[end / 2], true)) {
            let piece = &strokes[end / 2].path;
            let piece = if end % 2 == 0 { piece.clone() } else { piece.reverse_subpaths() };
            let skip = usize::from(!path.elements().is_empty());
            path.extend(piece.iter().skip(skip));
            (next, exit) = (partners[end ^ 1], end ^ 1);
        }
        path.extend(next.map(|_| PathEl::ClosePath));
        chains.push(Chain { stroke: strokes[first].with_path(path), lowest: first, ends: [entry, exit] });
    }
    chains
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
