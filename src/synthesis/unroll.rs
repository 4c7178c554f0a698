//! A seamless tile laid side by side, with its lines joined from copy to copy.

use crate::analysis::{frame::Frame, join};
use crate::drawing::stroke::Stroke;
use crate::geometry::chains::{End, Matching};
use crate::geometry::{curve, cut, grid::PointIndex, polyline::Polyline, region::Region, segments::Segments, stats};
use kurbo::{Affine, PathEl, Point, Vec2};
use std::collections::BTreeMap;

/// A copy of the tile, counted across and down from the example.
pub type Cell = (i64, i64);

/// The example's cell and the eight round it.
pub fn around() -> Vec<Cell> {
    (-1..=1).flat_map(|y| (-1..=1).map(move |x| (x, y))).collect()
}

pub fn shift(frame: &Frame, (x, y): Cell) -> Vec2 {
    Vec2::new(x as f64 * frame.bounds.width(), y as f64 * frame.bounds.height())
}

/// The lines of some cells, joined wherever one runs into the next. Each has the number of a line that it holds.
pub fn lines(lines: &[Stroke], frame: &Frame, cells: &[Cell]) -> Vec<(usize, Stroke)> {
    let (owners, lines): (Vec<usize>, Vec<Stroke>) = without_overlaps(lines, frame).into_iter().unzip();
    let meetings = meetings(&lines, frame);
    let numbers: BTreeMap<Cell, usize> = cells.iter().enumerate().map(|(k, &cell)| (cell, k)).collect();
    let tip = |end: End| curve::tip(&lines[end.piece].path, end.side).unwrap_or_default();
    let copy = |end: End, cell: Cell| Some(End { piece: end.piece * cells.len() + numbers.get(&cell)?, ..end });
    let (mut copies, mut pairs) = (Vec::new(), Vec::new());
    // Stroke by stroke, so that the stacking order holds across tiles.
    for (k, line) in lines.iter().enumerate() {
        let mut line = line.clone();
        for end in End::both(k) {
            if let Some((other, (dx, dy))) = end.of(&meetings) {
                move_tip(&mut line, end.side, tip(end).midpoint(tip(other) + shift(frame, (dx, dy))));
                pairs.extend(cells.iter().filter_map(|&(x, y)| copy(end, (x, y)).zip(copy(other, (x + dx, y + dy)))));
            }
        }
        copies.extend(cells.iter().map(|&cell| line.transformed(Affine::translate(shift(frame, cell)))));
    }
    let chains = join::chain(&copies, &Matching::of_pairs(copies.len(), pairs));
    chains.into_iter().map(|chain| (owners[chain.lowest / cells.len()], chain.stroke)).collect()
}

/// The lines, each with its number, cut at the frame wherever the next copy draws the rest again.
fn without_overlaps(lines: &[Stroke], frame: &Frame) -> Vec<(usize, Stroke)> {
    let step = 0.02 * frame.bounds.size().max_side();
    let window = Region::of_rect(frame.bounds.inflate(1e-3 * step, 1e-3 * step));
    let part = |line: &Stroke, inside: bool| line.with_path(cut::by_region(&line.path, &window, inside));
    let pens = || lines.iter().filter(|line| !line.is_filled());
    let sticks_out = |line: &Stroke| {
        !line.is_filled() && !frame.bounds.inflate(line.width(), line.width()).contains_rect(line.bounds())
    };
    let shown: Vec<Polyline> = match pens().any(sticks_out) {
        true => pens().flat_map(|line| part(line, true).lines()).collect(),
        false => Vec::new(),
    };
    let shown = Segments::new(&shown, 4.0 * step);
    let is_drawn_again = |line: &Stroke| {
        let mut points = part(line, false).lines().into_iter().flat_map(|end| end.subdivided(step).points);
        points.all(|p| {
            let mut copies = frame.shifts().into_iter().skip(1);
            copies.any(|shift| shown.distance(&[], p + shift, line.width()) < 0.6 * line.width())
        })
    };
    let kept = |line: &Stroke| match sticks_out(line) && is_drawn_again(line) {
        true => part(line, true).pieces(),
        false => vec![line.clone()],
    };
    lines.iter().enumerate().flat_map(|(k, line)| kept(line).into_iter().map(move |piece| (k, piece))).collect()
}

/// For each end of each line, the end that it runs into on the torus, and in which neighbouring cell.
fn meetings(lines: &[Stroke], frame: &Frame) -> Vec<[Option<(End, Cell)>; 2]> {
    let slack = 0.012 * frame.bounds.size().max_side();
    let ends =
        |(k, stroke): (usize, &Stroke)| Some(End::both(k).into_iter().zip(join::tips(&stroke.as_open_line()?, slack)));
    let tips: Vec<(End, join::Tip)> = lines.iter().enumerate().filter_map(ends).flatten().collect();
    let index = PointIndex::new(tips.iter().map(|tip| tip.1.point).collect());
    let mut best = vec![[None; 2]; lines.len()];
    for &(end, tip) in &tips {
        let cells = around().into_iter().filter(|&cell| cell != (0, 0));
        let met = cells.flat_map(|cell| index.within(tip.point - shift(frame, cell), slack).map(move |t| (t, cell)));
        let offset = |&(t, cell): &(usize, Cell)| tips[t].1.point + shift(frame, cell) - tip.point;
        let fits = |meeting: &(usize, Cell)| {
            let (other, own) = (tips[meeting.0], &lines[end.piece]);
            tip.outward.dot(other.1.outward) < -0.3
                && join::same_ink(own, &lines[other.0.piece])
                && offset(meeting).cross(tip.outward).abs() < 1.5 * own.width()
        };
        best[end.piece][end.side] =
            stats::cheapest(met.filter(fits), |meeting| offset(meeting).length()).map(|(t, cell)| (tips[t].0, cell));
    }
    let mutual = |end: End| end.of(&best).filter(|&(other, (x, y))| other.of(&best) == Some((end, (-x, -y))));
    (0..lines.len()).map(|k| End::both(k).map(mutual)).collect()
}

fn move_tip(line: &mut Stroke, side: usize, to: Point) {
    let elements = line.path.elements_mut();
    match &mut elements[side * (elements.len() - 1)] {
        PathEl::MoveTo(tip) | PathEl::LineTo(tip) | PathEl::QuadTo(_, tip) | PathEl::CurveTo(_, _, tip) => *tip = to,
        PathEl::ClosePath => {}
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::testing::line;
    use kurbo::{Rect, Shape};

    #[test]
    fn a_line_that_overshoots_its_tile_is_joined_and_not_doubled() {
        let frame = Frame { seamless: true, ..Frame::new(Region::of_rect(Rect::new(0.0, 0.0, 50.0, 50.0)), true) };
        let joined = lines(&[line("M-8 20H57")], &frame, &[(0, 0), (1, 0), (2, 0)]);
        assert_eq!(joined.len(), 1);
        assert!((joined[0].1.path.perimeter(1e-3) - 150.0).abs() < 0.1);
    }
}
