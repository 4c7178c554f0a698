//! The terrain that some contour lines are a map of.

use crate::geometry::{field::Field, foot, grid::PointIndex, polyline::Polyline, stats};
use kurbo::{Line, Point, Rect};
use std::collections::BTreeMap;

/// How far off, in spacings, the next line is taken to be where there is none. Less makes summits steeper.
const SUMMIT: f64 = 1.5;

/// The lines in short pieces, searchable by place.
struct ContourIndex {
    pieces: Vec<(usize, Line)>,
    index: PointIndex,
}

/// Where a point lies from a line.
#[derive(Clone, Copy)]
struct Bearing {
    line: usize,
    distance: f64,
    /// 1 or -1.
    side: i32,
}

impl ContourIndex {
    fn new(lines: &[Polyline], step: f64, keep: impl Fn(usize) -> bool) -> Self {
        let mut pieces = Vec::new();
        for (k, line) in lines.iter().enumerate().filter(|(k, _)| keep(*k)) {
            pieces.extend(line.simplified(0.02 * step).subdivided(step).segments().map(|piece| (k, piece)));
        }
        Self { index: PointIndex::new(pieces.iter().map(|piece| piece.1.midpoint()).collect()), pieces }
    }

    fn nearest(&self, point: Point) -> Option<Bearing> {
        let near = self.index.nearest(point, 3).into_iter().map(|k| self.pieces[k]);
        // Two pieces are as near at their corner, and the one that the point is more squarely beside knows its side.
        let beside = |piece: Line| (piece.p1 - piece.p0).normalize().cross(point - piece.p0);
        let (line, piece) =
            stats::cheapest(near, |&(_, piece)| foot(piece, point).distance(point) - 1e-6 * beside(piece).abs())?;
        Some(Bearing {
            line,
            distance: foot(piece, point).distance(point),
            side: if beside(piece) > 0.0 { 1 } else { -1 },
        })
    }
}

/// For each line its level, and which of its sides is uphill. Lines that run side by side are taken for a slope.
fn levels(count: usize, bearings: &[Bearing], columns: usize) -> Vec<(i32, i32)> {
    let mut facing: BTreeMap<[(usize, i32); 2], f64> = BTreeMap::new();
    for (k, a) in bearings.iter().enumerate() {
        let next = [(k + 1, (k + 1) % columns > 0), (k + columns, true)].into_iter().filter(|next| next.1);
        for b in next.filter_map(|next| bearings.get(next.0)).filter(|b| b.line != a.line) {
            let mut pair = [(a.line, a.side), (b.line, b.side)];
            pair.sort_unstable();
            *facing.entry(pair).or_default() += 1.0 / (a.distance + b.distance + 1e-9);
        }
    }
    let mut levels: Vec<Option<(i32, i32)>> = vec![None; count];
    levels[bearings[0].line] = Some((0, 1));
    loop {
        let pairs = facing.iter().flat_map(|(&[a, b], &weight)| [(a, b, weight), (b, a, weight)]);
        let open =
            pairs.filter_map(|(a, b, weight)| Some((levels[a.0].filter(|_| levels[b.0].is_none())?, a.1, b, weight)));
        let Some(((level, uphill), side, (line, its_side), _)) = stats::cheapest(open, |pair| -pair.3) else {
            return levels.into_iter().map(|level| level.unwrap_or((0, 1))).collect();
        };
        let rise = side * uphill;
        levels[line] = Some((level + rise, -its_side * rise));
    }
}

/// Heights over a rectangle that are whole numbers on the lines, which lie about `spacing` apart; and each line's.
pub fn heights(lines: &[Polyline], bounds: Rect, cell: f64, spacing: f64) -> Option<(Field, Vec<i32>)> {
    let (all, mut field) = (ContourIndex::new(lines, cell, |_| true), Field::flat(bounds, cell, 0.0));
    let bearings: Vec<Bearing> =
        (0..field.values.len()).map(|k| all.nearest(field.centre(k))).collect::<Option<_>>()?;
    let levels = levels(lines.len(), &bearings, field.columns);
    let mut by_level: BTreeMap<i32, ContourIndex> = BTreeMap::new();
    for (k, bearing) in bearings.iter().enumerate() {
        let (level, uphill) = levels[bearing.line];
        let rise = bearing.side * uphill;
        let next = by_level
            .entry(level + rise)
            .or_insert_with(|| ContourIndex::new(lines, 2.0 * cell, |k| levels[k].0 == level + rise));
        // On a summit there is no next line, and the terrain levels off short of where one would be.
        let most = bearing.distance.max(SUMMIT * spacing);
        let beyond = next.nearest(field.centre(k)).map_or(most, |next| next.distance.min(most));
        field.values[k] =
            (f64::from(level) + f64::from(rise) * bearing.distance / (bearing.distance + beyond + 1e-12)) as f32;
    }
    Some((field, levels.into_iter().map(|level| level.0).collect()))
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::testing::line;

    #[test]
    fn lines_side_by_side_make_a_slope_whichever_way_they_were_drawn() {
        let lines = ["M0 10H40", "M40 20H0", "M0 30H40"].map(|data| line(data).lines().remove(0));
        let (field, levels) = heights(&lines, Rect::new(0.0, 0.0, 40.0, 40.0), 1.0, 10.0).unwrap();
        assert!(levels == [0, 1, 2] || levels == [0, -1, -2], "{levels:?}");
        assert!((field.at(Point::new(20.0, 25.0)).abs() - 1.5).abs() < 0.01);
    }
}
