//! A long line of the pattern, which runs on along the whole target.

use super::{reading::Bead, run::Stand, track::Track};
use crate::drawing::mark::Mark;
use crate::drawing::stroke::Stroke;
use crate::geometry::{fit, polyline::Polyline, smooth::fade, spine::Spine, stats};
use kurbo::Point;

/// A turn sharper than this, in radians, stays a corner of the thread.
const CORNER: f64 = 0.6;

/// The line is cut at every bead and each bead brings its piece along, so leaves stay on their stem.
pub struct Thread {
    stroke: Stroke,
    /// Whether it was drawn before the marks.
    pub is_below: bool,
    /// For each bead, the line from the bead before: x runs from 0 to 1, and y is across the spine.
    pieces: Vec<Vec<Point>>,
}

impl Thread {
    pub fn new(stroke: &Stroke, line: &Polyline, spine: &Spine, beads: &[Bead], is_below: bool) -> Self {
        let fine = line.subdivided(line.length() / (12 * beads.len()) as f64);
        let mut points: Vec<Point> = fine.points.iter().map(|&point| spine.locate(point).into()).collect();
        if line.closed {
            points.sort_by(|a, b| a.x.total_cmp(&b.x));
        } else if points[0].x > points[points.len() - 1].x {
            points.reverse();
        }
        let cut = |bead: &Bead| points.iter().position(|point| point.x >= bead.along).unwrap_or(points.len() - 1);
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
        Self { stroke: stroke.clone(), is_below, pieces }
    }

    /// How far across the spine it usually lies.
    pub fn level(&self) -> f64 {
        stats::mean(self.pieces.iter().flatten().map(|point| point.y))
    }

    pub fn shift(&mut self, across: f64) {
        self.pieces.iter_mut().flatten().for_each(|point| point.y += across);
    }

    /// How far across the spine it passes a bead.
    fn height(&self, bead: usize) -> f64 {
        self.pieces[bead].last().map_or(0.0, |point| point.y)
    }

    /// The thread through the marks that stand on a track, from end to end or right round.
    pub fn draw(&self, stands: &[Stand], track: &Track) -> Option<Mark> {
        let (first, last) = (stands.first()?, stands.last()?);
        let start = match track.is_closed() {
            true => Point::new(last.along - track.length(), self.height(last.bead)),
            false => Point::new(0.0, self.height(first.bead)),
        };
        let mut flat = vec![start];
        for stand in stands {
            let (from, piece) = (flat[flat.len() - 1], &self.pieces[stand.bead]);
            let step = from.y - piece[0].y;
            flat.extend(piece[1..].iter().map(|point| {
                Point::new(from.x + point.x * (stand.along - from.x), point.y + step * fade(point.x.max(0.0)))
            }));
        }
        if !track.is_closed() {
            flat.push(Point::new(track.length(), self.height(last.bead)));
        }
        let line = Some(Polyline { points: track.lay(&flat), closed: track.is_closed() })
            .filter(|line| line.points.len() > 1)?;
        let tolerance = (0.15 * self.stroke.width()).max(1e-3 * track.length() / stands.len() as f64);
        Some(Mark::line(self.stroke.with_path(fit::beziers(&line, tolerance, CORNER))))
    }
}
