//! Telling a seamless tile from a window on something larger.

use super::stroke::Stroke;
use crate::geometry::{body::Body, grid::Grid, grid::PointIndex, square, stats};
use kurbo::{Point, Rect, Vec2};

/// Points compared along each pair of opposite sides.
const SAMPLES: usize = 400;
/// Crossings that weigh less than this may be chance. A guess: about three thin lines.
const ENOUGH: f64 = 6.0;

/// Whether the ink carries on across opposite sides of the frame.
pub fn is_seamless(strokes: &[Stroke], frame: Rect) -> bool {
    let slack = frame.size().max_side() * 0.004;
    let inner = frame.inset(-slack);
    let bodies: Vec<Body> =
        strokes.iter().filter(|stroke| !inner.contains_rect(stroke.bounds())).map(Stroke::body).collect();
    let grid = Grid::of_rects(&bodies.iter().map(|body| body.bounds).collect::<Vec<_>>());
    let inked = |p: Point, reach: f64| {
        grid.near(square(p, reach))
            .any(|k| bodies[k].bounds.inflate(reach, reach).contains(p) && bodies[k].distance(p) <= reach)
    };
    let (across, down) = (Vec2::new(frame.width(), 0.0), Vec2::new(0.0, frame.height()));
    // For each pair of sides: how many times ink crosses one, and how often it is met on the other.
    let crossings = [(across, down), (down, across)].map(|(period, side)| {
        let (mut all, mut met, mut chance) = (0.0, 0.0, 0.0);
        for (start, period) in [(frame.origin(), period), (frame.origin() + period, -period)] {
            let samples: Vec<(Point, bool)> = (0..SAMPLES)
                .map(|k| start + side * ((k as f64 + 0.5) / SAMPLES as f64))
                .map(|p| (p, inked(p, slack / 4.0)))
                .collect();
            // A long run is a line that lies along the side, and crosses nothing.
            for run in samples.chunk_by(|a, b| a.1 == b.1).filter(|run| run[0].1 && run.len() < SAMPLES / 4) {
                let weight = (run.len() as f64).sqrt();
                all += weight;
                let there = run[run.len() / 2].0 + period;
                met += weight * f64::from(inked(there, slack));
                // Dense ink also meets by luck, as it does at a shift that means nothing.
                chance += weight
                    * stats::mean(
                        [-0.043, -0.017, 0.029, 0.061].map(|shift| f64::from(inked(there + side * shift, slack))),
                    );
            }
        }
        (all, met, period, chance)
    });
    let is_plain = |&(all, met, _, chance): &(f64, f64, Vec2, f64)| all > ENOUGH && all - met <= 0.25 * (all - chance);
    let other_is_plain = crossings.iter().any(is_plain);
    crossings.iter().all(|sides| {
        is_plain(sides) || (sides.0 - sides.1 <= ENOUGH && wraps_evenly(strokes, frame, sides.2, other_is_plain))
    })
}

/// For ink that keeps off the border: whether laying two copies side by side leaves neither a lane nor a crush.
fn wraps_evenly(strokes: &[Stroke], frame: Rect, period: Vec2, lenient: bool) -> bool {
    let bounds: Vec<Rect> = strokes.iter().map(Stroke::bounds).filter(|b| frame.contains(b.center())).collect();
    let span = |b: &Rect| if period.x > 0.0 { (b.x0, b.x1) } else { (b.y0, b.y1) };
    let mut spans: Vec<(f64, f64)> = bounds.iter().map(span).collect();
    spans.sort_by(|a, b| a.0.total_cmp(&b.0));
    let Some(&(start, mut reached)) = spans.first() else {
        return false;
    };
    let mut widest_lane: f64 = 0.0;
    for &(low, high) in &spans {
        widest_lane = widest_lane.max(low - reached);
        reached = reached.max(high);
    }
    let index = PointIndex::new(bounds.iter().map(Rect::center).collect());
    let apart = |p: Point, rank: usize| {
        index.nearest(p, rank + 1).get(rank).map_or(f64::INFINITY, |&k| index.points[k].distance(p))
    };
    let own: Vec<f64> = index.points.iter().map(|&p| apart(p, 1)).collect();
    let (closest, usual) = (stats::quantile(own.iter().copied(), 0.02), stats::median(own).min(period.length()));
    let far_side = |p: &&Point| (**p - frame.origin()).dot(period.normalize()) < 2.0 * usual;
    let crushed = index.points.iter().filter(far_side).filter(|&&p| apart(p + period, 0) < 0.6 * closest).count();
    start + period.length() - reached < (1.3 * widest_lane).max(if lenient { 1.5 } else { 0.9 } * usual)
        && crushed <= 1 + bounds.len() / 100
}

/// One copy of each stroke of a tile: those that come again a period away are left out.
pub fn without_twins(strokes: Vec<Stroke>, frame: Rect) -> Vec<Stroke> {
    let slack = frame.size().max_side() * 0.006;
    let bounds = super::cluster::group_bounds(&strokes, frame);
    let index = PointIndex::new(bounds.iter().map(Rect::center).collect());
    let remoteness = |k: usize| {
        let (way, size) = (index.points[k] - frame.center(), frame.size());
        (way.x / size.width - 0.003).abs() + (way.y / size.height - 0.003).abs()
    };
    let has_nearer_twin = |k: usize| {
        let steps = [-1.0, 0.0, 1.0]
            .into_iter()
            .flat_map(|i| [-1.0, 0.0, 1.0].map(|j| Vec2::new(i * frame.width(), j * frame.height())));
        let mut others =
            steps.filter(|&step| step != Vec2::ZERO).flat_map(|step| index.within(index.points[k] + step, slack));
        others.any(|j| {
            (bounds[j].size() - bounds[k].size()).to_vec2().length() < 2.0 * slack && remoteness(j) < remoteness(k)
        })
    };
    let inner = frame.inset(-slack);
    strokes
        .into_iter()
        .enumerate()
        .filter(|&(k, _)| inner.contains_rect(bounds[k]) || !has_nearer_twin(k))
        .map(|(_, stroke)| stroke)
        .collect()
}
