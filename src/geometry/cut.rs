//! Cutting and bending curves while they stay curves.

use super::{polyline::subpaths, region::Region, stats::bisect};
use kurbo::{BezPath, CubicBez, Line, ParamCurve, ParamCurveExtrema, PathEl, PathSeg, Point};

/// The parts of a line that lie inside a region, or outside it.
pub fn by_region(path: &BezPath, region: &Region, inside: bool) -> BezPath {
    let crossings = |segment: PathSeg| {
        let edges = region.edges_near(ParamCurveExtrema::bounding_box(&segment).inflate(1e-6, 1e-6));
        let mut times = Vec::new();
        edges.for_each(|edge| add_crossings(segment, edge, &mut times));
        times
    };
    keep_parts(path, crossings, |point| region.contains(point) == inside)
}

/// Adds the times at which a segment crosses an edge.
#[inline]
pub fn add_crossings(segment: PathSeg, edge: Line, times: &mut Vec<f64>) {
    // Solving for them is slow, and needless if the edge lies to one side of the segment's control polygon, or that to
    // one side of the edge.
    let CubicBez { p0, p1, p2, p3 } = segment.to_cubic();
    let side = |line: Line, point: Point| (line.p1 - line.p0).cross(point - line.p0);
    let span = |a: f64, b: f64| if a < b { [a, b] } else { [b, a] };
    let (chord, slack) = (Line::new(p0, p3), 1e-9 * p0.distance_squared(p3));
    let (handles, ends) = (span(side(chord, p1), side(chord, p2)), span(side(chord, edge.p0), side(chord, edge.p1)));
    let is_beside = (ends[0] > handles[1].max(0.0) + slack) | (ends[1] < handles[0].min(0.0) - slack);
    let sides = || [side(edge, p0), side(edge, p1), side(edge, p2), side(edge, p3)].into_iter();
    if !(is_beside || sides().all(|side| side > slack) || sides().all(|side| side < -slack)) {
        times.extend(segment.intersect_line(edge).iter().map(|hit| hit.segment_t));
    }
}

/// The parts of a line where `keep` holds. Parts and gaps shorter than `step` px may be missed.
pub fn by_test(path: &BezPath, step: f64, keep: impl Fn(Point) -> bool) -> BezPath {
    let crossings = |segment: PathSeg| {
        let parts = (rough_length(segment) / step).ceil().clamp(1.0, 1e6);
        let mut found = Vec::new();
        let mut before = keep(segment.start());
        for k in 0..parts as usize {
            let (low, high) = (k as f64 / parts, (k + 1) as f64 / parts);
            if keep(segment.eval(high)) == before {
                continue;
            }
            let [low, high] = bisect([low, high], 10, |t| keep(segment.eval(t)) == before);
            found.push((low + high) / 2.0);
            before = !before;
        }
        found
    };
    keep_parts(path, crossings, &keep)
}

/// The parts of a line where `keep` holds, given the times on each segment at which that may change.
pub fn keep_parts(path: &BezPath, crossings: impl Fn(PathSeg) -> Vec<f64>, keep: impl Fn(Point) -> bool) -> BezPath {
    let mut kept = BezPath::new();
    for subpath in subpaths(path) {
        let mut runs: Vec<Vec<PathSeg>> = vec![Vec::new()];
        for segment in subpath.segments() {
            let mut cuts = crossings(segment);
            cuts.retain(|t| (1e-9..1.0 - 1e-9).contains(t));
            cuts.extend([0.0, 1.0]);
            cuts.sort_by(f64::total_cmp);
            cuts.dedup_by(|a, b| *a - *b < 1e-9);
            for span in cuts.windows(2) {
                let piece = if cuts.len() == 2 { segment } else { segment.subsegment(span[0]..span[1]) };
                match runs.last_mut() {
                    Some(run) if keep(piece.eval(0.5)) => run.push(piece),
                    _ => runs.push(Vec::new()),
                }
            }
        }
        if runs.len() == 1 {
            let is_dropped_dot = runs[0].is_empty() && !subpath.elements()[0].end_point().is_some_and(&keep);
            kept.extend(subpath.iter().filter(|_| !is_dropped_dot));
            continue;
        }
        if subpath.elements().last() == Some(&PathEl::ClosePath) {
            let first = runs.remove(0);
            runs.last_mut().into_iter().for_each(|last| last.extend(&first));
        }
        for run in runs.iter().filter(|run| !run.is_empty()) {
            kept.move_to(run[0].start());
            kept.extend(run.iter().map(PathSeg::as_path_el));
        }
    }
    kept
}

/// An open path with `length` px taken off its end. At least a stub is left.
pub fn shortened(path: &BezPath, mut length: f64) -> BezPath {
    use kurbo::ParamCurveArclen;
    let mut segments: Vec<PathSeg> = path.segments().collect();
    while let Some(last) = segments.pop_if(|_| length > 0.0) {
        let own = last.arclen(1e-3 * length);
        if own > length || segments.is_empty() {
            segments.push(last.subsegment(0.0..last.inv_arclen((own - length).max(0.01 * own), 1e-3 * length)));
            break;
        }
        length -= own;
    }
    let start = segments.first().map(|segment| PathEl::MoveTo(segment.start()));
    start.into_iter().chain(segments.iter().map(PathSeg::as_path_el)).collect()
}

/// The length of the control polygon, which is never less than the curve's.
fn rough_length(segment: PathSeg) -> f64 {
    let CubicBez { p0, p1, p2, p3 } = segment.to_cubic();
    p0.distance(p1) + p1.distance(p2) + p2.distance(p3)
}

fn map_controls(segment: PathSeg, map: impl Fn(Point) -> Point) -> PathSeg {
    match segment {
        PathSeg::Line(line) => Line::new(map(line.p0), map(line.p1)).into(),
        PathSeg::Quad(quad) => kurbo::QuadBez::new(map(quad.p0), map(quad.p1), map(quad.p2)).into(),
        PathSeg::Cubic(cubic) => CubicBez::new(map(cubic.p0), map(cubic.p1), map(cubic.p2), map(cubic.p3)).into(),
    }
}

/// The path with each of its nodes and handles moved.
pub fn with_nodes_moved(path: &BezPath, map: impl Fn(Point) -> Point) -> BezPath {
    let moved = |element: PathEl| match element {
        PathEl::MoveTo(p) => PathEl::MoveTo(map(p)),
        PathEl::LineTo(p) => PathEl::LineTo(map(p)),
        PathEl::QuadTo(a, p) => PathEl::QuadTo(map(a), map(p)),
        PathEl::CurveTo(a, b, p) => PathEl::CurveTo(map(a), map(b), map(p)),
        PathEl::ClosePath => PathEl::ClosePath,
    };
    path.iter().map(moved).collect()
}

/// A path whose subpaths start where `map` takes their starts, and go on as `add` draws each of their segments.
pub fn redrawn(path: &BezPath, map: impl Fn(Point) -> Point, add: impl Fn(PathSeg, &mut BezPath)) -> BezPath {
    let mut out = BezPath::new();
    for subpath in subpaths(path) {
        out.extend(subpath.elements()[0].end_point().map(|start| PathEl::MoveTo(map(start))));
        subpath.segments().for_each(|segment| add(segment, &mut out));
        if subpath.elements().last() == Some(&PathEl::ClosePath) {
            out.close_path();
        }
    }
    out
}

/// The cubic that passes through four points at thirds of its way.
pub fn cubic_through(points: [Point; 4]) -> CubicBez {
    let [a, b, c, d] = points.map(Point::to_vec2);
    let handles = [(-5.0 * a + 18.0 * b - 9.0 * c + 2.0 * d) / 6.0, (2.0 * a - 9.0 * b + 18.0 * c - 5.0 * d) / 6.0];
    CubicBez::new(points[0], handles[0].to_point(), handles[1].to_point(), points[3])
}

/// The path under a smooth map that is nearly affine over `step` px. Longer segments are split and become curves.
pub fn bent(path: &BezPath, step: f64, map: impl Fn(Point) -> Point) -> BezPath {
    redrawn(path, &map, |segment, out| {
        let parts = (rough_length(segment) / step).ceil().clamp(1.0, 1e5);
        if let (PathSeg::Line(line), true) = (segment, parts == 1.0) {
            return out.line_to(map(line.p1));
        }
        let moved = map_controls(segment, &map);
        let follows = |k: usize| {
            let t = (k as f64 + 0.5) / parts.max(2.0);
            moved.eval(t).distance(map(segment.eval(t))) < 1e-3 * step
        };
        if (0..(parts as usize).max(2)).all(follows) {
            return out.push(moved.as_path_el());
        }
        for k in 0..parts as usize {
            let cubic = cubic_through([0.0, 1.0, 2.0, 3.0].map(|i| map(segment.eval((k as f64 + i / 3.0) / parts))));
            out.curve_to(cubic.p1, cubic.p2, cubic.p3);
        }
    })
}

#[cfg(test)]
mod tests {
    use super::*;
    use kurbo::{Circle, Rect, Shape};

    #[test]
    fn half_a_circle_is_one_curved_piece() {
        let circle = Circle::new((0.0, 0.0), 10.0).to_path(1e-4);
        let right = Region::of_rect(Rect::new(0.001, -20.0, 20.0, 20.0));
        for half in [by_region(&circle, &right, true), by_test(&circle, 1.0, |p| p.x > 0.001)] {
            assert_eq!(subpaths(&half).len(), 1);
            assert!((half.perimeter(1e-6) - 10.0 * std::f64::consts::PI).abs() < 0.02);
        }
    }

    #[test]
    fn a_line_bends_into_an_arc() {
        let arc = bent(&BezPath::from_svg("M0 0H30").unwrap(), 8.0, |p| {
            (kurbo::Vec2::from_angle(p.x / 10.0) * 10.0).to_point()
        });
        assert!(arc.segments().all(|s| (s.eval(0.5).to_vec2().length() - 10.0).abs() < 0.01));
    }

    #[test]
    fn no_crossing_is_lost_by_passing_over_distant_edges() {
        let segment = PathSeg::from(CubicBez::new((0.0, 0.0), (4.0, 6.0), (7.0, -5.0), (10.0, 1.0)));
        let mut count = 0;
        for k in (0..400).map(f64::from) {
            let start = Point::new(k * 0.618 % 10.0, k * 0.377 % 6.0 - 3.0);
            let (edge, mut times) = (Line::new(start, start + kurbo::Vec2::from_angle(k) * 2.0), Vec::new());
            add_crossings(segment, edge, &mut times);
            assert_eq!(times, Vec::from_iter(segment.intersect_line(edge).iter().map(|hit| hit.segment_t)));
            count += times.len();
        }
        assert!(count > 50, "{count}");
    }
}
