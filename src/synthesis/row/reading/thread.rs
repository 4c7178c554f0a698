//! A long line of the pattern, as the example has it.

use crate::drawing::stroke::Stroke;
use crate::geometry::{polyline::Polyline, spine::Spine, stats};
use crate::order::SortOn;
use kurbo::Point;

/// The line is cut at every bead and each bead brings its piece along, so leaves stay on their stem.
pub struct Thread {
    pub stroke: Stroke,
    /// Whether it was drawn before the marks.
    pub is_below: bool,
    /// Whether it runs beside another, which is the one that the marks are placed by.
    pub is_rail: bool,
    /// For each bead, the line from the bead before: x runs from 0 to 1, and y is across the spine.
    pub pieces: Vec<Vec<Point>>,
}

impl Thread {
    /// `beads` are the beads' places along the spine.
    pub fn new(stroke: &Stroke, line: &Polyline, spine: &Spine, beads: &[f64], is_below: bool) -> Self {
        let fine = line.subdivided(line.length() / (12 * beads.len()) as f64);
        let mut points: Vec<Point> = fine.points.iter().map(|&point| spine.locate(point).into()).collect();
        if line.closed {
            points.sort_on(|point| point.x);
        } else if points[0].x > points[points.len() - 1].x {
            points.reverse();
        }
        let cut = |&along: &f64| points.iter().position(|point| point.x >= along).unwrap_or(points.len() - 1);
        let cuts: Vec<usize> = beads.iter().map(cut).collect();
        let piece = |k: usize| {
            let (from, to) = (cuts[k.saturating_sub(1)], cuts[k]);
            let (start, length) = (points[from].x, points[to].x - points[from].x);
            if length <= 0.0 {
                return vec![Point::new(0.0, points[to].y), Point::new(1.0, points[to].y)];
            }
            points[from..=to].iter().map(|point| Point::new((point.x - start) / length, point.y)).collect()
        };
        // The first bead has no piece of its own, and borrows the one that ends most nearly at its height.
        let lender = stats::cheapest(1..beads.len(), |&k| (points[cuts[k]].y - points[cuts[0]].y).abs()).unwrap_or(0);
        let mut pieces: Vec<Vec<Point>> = std::iter::once(lender).chain(1..beads.len()).map(piece).collect();
        pieces[0].iter_mut().for_each(|point| point.y += points[cuts[0]].y - points[cuts[lender]].y);
        Self { stroke: stroke.clone(), is_below, is_rail: false, pieces }
    }

    /// Takes it for a rail. One that closes in on the spine, or leaves it, could not go on doing so, and is levelled.
    pub fn make_rail(&mut self) {
        let (level, count) = (self.level(), self.pieces.len() as f64);
        let place = |bead: usize, point: &Point| bead as f64 + point.x - count / 2.0;
        let points = || self.pieces.iter().enumerate().flat_map(|(k, own)| own.iter().map(move |p| (place(k, p), p.y)));
        let slope = points().map(|(x, y)| x * (y - level)).sum::<f64>() / points().map(|(x, _)| x * x).sum::<f64>();
        for (bead, piece) in self.pieces.iter_mut().enumerate() {
            piece.iter_mut().for_each(|point| point.y -= slope * place(bead, point));
        }
        self.is_rail = true;
    }

    /// How far across the spine it usually lies.
    pub fn level(&self) -> f64 {
        stats::mean(self.pieces.iter().flatten().map(|point| point.y))
    }

    pub fn shift(&mut self, across: f64) {
        self.pieces.iter_mut().flatten().for_each(|point| point.y += across);
    }

    /// How far across the spine it passes a bead.
    pub fn height(&self, bead: usize) -> f64 {
        self.pieces[bead].last().map_or(0.0, |point| point.y)
    }
}
