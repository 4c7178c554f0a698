//! One subpath, addressed by place: a segment's number plus a share of that segment.

use kurbo::{Affine, BezPath, CubicBez, Line, ParamCurve, PathEl, PathSeg, Point};

/// The straight lines that stand for one curved segment, at most.
const PARTS: u8 = 6;

#[derive(Debug, Clone)]
pub struct Curve {
    segments: Vec<PathSeg>,
    pub closed: bool,
}

impl Curve {
    /// `None` if the subpath has no segments.
    pub fn new(path: &BezPath) -> Option<Self> {
        let segments: Vec<PathSeg> = path.segments().collect();
        (!segments.is_empty()).then(|| Self { segments, closed: path.elements().last() == Some(&PathEl::ClosePath) })
    }

    /// The place where it ends.
    pub fn end(&self) -> f64 {
        self.segments.len() as f64
    }

    pub fn at(&self, place: f64) -> Point {
        let place = if self.closed { place.rem_euclid(self.end()) } else { place.clamp(0.0, self.end()) };
        let k = (place as usize).min(self.segments.len() - 1);
        self.segments[k].eval(place - k as f64)
    }

    /// Places from start to end, close enough for straight lines between them to stand for the curve.
    pub fn places(&self) -> impl Iterator<Item = f64> {
        self.places_within(0.0)
    }

    /// The same, but fewer where that strays by no more than `tolerance` px.
    pub fn places_within(&self, tolerance: f64) -> impl Iterator<Item = f64> {
        let of_segment = move |(k, segment): (usize, &PathSeg)| {
            let CubicBez { p0, p1, p2, p3 } = segment.to_cubic();
            // Wang's bound, from the second differences of the control points.
            let bend = ((p2 - p1) - (p1 - p0)).hypot2().max(((p3 - p2) - (p2 - p1)).hypot2()).sqrt();
            let is_enough = |&parts: &u8| 0.75 * bend < tolerance * f64::from(parts * parts);
            let parts =
                if matches!(segment, PathSeg::Line(_)) { 1 } else { (1..PARTS).find(is_enough).unwrap_or(PARTS) };
            (0..parts).map(move |part| k as f64 + f64::from(part) / f64::from(parts))
        };
        self.segments.iter().enumerate().flat_map(of_segment).chain([self.end()])
    }

    /// The curve from one place to a later one.
    pub fn part(&self, from: f64, to: f64) -> BezPath {
        let mut path = BezPath::new();
        path.move_to(self.at(from));
        for k in from as usize..to.ceil() as usize {
            let range = (from - k as f64).max(0.0)..(to - k as f64).min(1.0);
            path.push(self.segments[k % self.segments.len()].subsegment(range).as_path_el());
        }
        path
    }
}

/// The transform that takes the unit step along x onto a line, without changing shapes.
fn onto(line: Line) -> Affine {
    let way = line.p1 - line.p0;
    Affine::new([way.x, way.y, -way.y, way.x, line.p0.x, line.p0.y])
}

/// Where a path starts (`side` 0) or stops (1); `None` if it is empty, or closes there.
pub fn tip(path: &BezPath, side: usize) -> Option<Point> {
    [path.elements().first(), path.elements().last()][side]?.end_point()
}

/// From a path's start to its end; `None` if they meet.
pub fn chord(path: &BezPath) -> Option<Line> {
    let line = Line::new(tip(path, 0)?, tip(path, 1)?);
    (line.length() > 1e-6).then_some(line)
}

/// The turn, scaling and move that take one line, which has a length, onto another.
pub fn between(from: Line, to: Line) -> Affine {
    onto(to) * onto(from).inverse()
}

/// Turns and scales a path so that it runs along a line.
pub fn lay_along(path: &mut BezPath, line: Line) {
    if let Some(own) = chord(path) {
        path.apply_affine(between(own, line));
    }
}

/// The furthest that a path strays from its chord, as a share of it.
pub fn bulge(path: &BezPath) -> f64 {
    let (Some(chord), Some(curve)) = (chord(path), Curve::new(path)) else { return 0.0 };
    let to_unit = onto(chord).inverse();
    curve.places_within(0.01 * chord.length()).map(|place| (to_unit * curve.at(place)).y.abs()).fold(0.0, f64::max)
}

/// Presses a path towards its chord until it bulges no more than `most`.
pub fn press(path: &mut BezPath, most: f64) {
    let own = bulge(path);
    if let Some(chord) = chord(path).filter(|_| own > most + 1e-3) {
        *path = if most < 0.01 {
            kurbo::Shape::to_path(&chord, 1.0)
        } else {
            onto(chord) * Affine::scale_non_uniform(1.0, most / own) * onto(chord).inverse() * &*path
        };
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_flat_curve_needs_fewer_places_than_a_bent_one() {
        let places = |data: &str| Curve::new(&BezPath::from_svg(data).unwrap()).unwrap().places_within(0.2).count();
        assert_eq!([places("M0 0C3 0.1 6 0.1 9 0"), places("M0 0C3 1 6 1 9 0"), places("M0 0C0 9 9 9 9 0")], [2, 3, 7]);
    }
}
