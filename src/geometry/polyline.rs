//! Curves as chains of straight segments.

use super::{bounds_of, foot, rotation::angle};
use kurbo::{BezPath, Line, PathEl, Point, Rect, Vec2};

/// A chain of points. A closed one does not repeat its first point.
#[derive(Debug, Clone, Default, PartialEq)]
pub struct Polyline {
    pub points: Vec<Point>,
    pub closed: bool,
}

/// One polyline per subpath, no further than `tolerance` px from it. A dot gives a single point.
pub fn flatten(path: &BezPath, tolerance: f64) -> Vec<Polyline> {
    let mut lines: Vec<Polyline> = Vec::new();
    kurbo::flatten(path, tolerance.max(1e-6), |element| match (element, lines.last_mut()) {
        (PathEl::MoveTo(p), _) => lines.push(Polyline::open(vec![p])),
        (PathEl::LineTo(p), Some(line)) if line.closed => {
            let start = line.points[0];
            lines.push(Polyline::open(vec![start, p]));
        }
        (PathEl::LineTo(p), Some(line)) if line.points.last() != Some(&p) => line.points.push(p),
        (PathEl::ClosePath, Some(line)) => {
            if line.points.len() > 1 && line.points[0].distance(line.end()) < 1e-9 {
                line.points.pop();
            }
            line.closed = true;
        }
        _ => {}
    });
    lines
}

/// The subpaths of a path that draw something, each as a path.
pub fn subpaths(path: &BezPath) -> Vec<BezPath> {
    let parts = path.elements().chunk_by(|_, next| !matches!(next, PathEl::MoveTo(_)));
    parts.filter(|part| part.len() > 1).map(|part| BezPath::from_vec(part.to_vec())).collect()
}

/// Whether a path is its own only subpath.
pub fn is_one_subpath(path: &BezPath) -> bool {
    matches!(path.elements(), [_, rest @ ..] if !rest.is_empty() && !rest.iter().any(|el| matches!(el, PathEl::MoveTo(_))))
}

/// One path of all the polylines.
pub fn path_of<'a>(lines: impl IntoIterator<Item = &'a Polyline>) -> BezPath {
    lines.into_iter().flat_map(Polyline::to_path).collect()
}

/// Both ends of each open line, with its number.
pub fn open_tips(lines: &[Polyline]) -> impl Iterator<Item = (usize, Point)> {
    lines.iter().enumerate().filter(|(_, line)| !line.closed).flat_map(|(k, line)| line.tips().map(|tip| (k, tip)))
}

impl Polyline {
    pub fn open(points: Vec<Point>) -> Self {
        Self { points, closed: false }
    }

    pub fn ring(points: Vec<Point>) -> Self {
        Self { points, closed: true }
    }

    /// The last listed point.
    pub fn end(&self) -> Point {
        self.points.last().copied().unwrap_or_default()
    }

    /// The first and the last listed point.
    pub fn tips(&self) -> [Point; 2] {
        [self.points[0], self.end()]
    }

    /// From the first to the last.
    pub fn chord(&self) -> Line {
        Line::new(self.points[0], self.end())
    }

    /// The way along each segment.
    pub fn steps(&self) -> impl Iterator<Item = Vec2> + '_ {
        self.segments().map(|segment| segment.p1 - segment.p0)
    }

    pub fn segments(&self) -> impl Iterator<Item = Line> + '_ {
        self.edges().take(self.points.len().saturating_sub(usize::from(!self.closed)))
    }

    /// The segments and, for an open chain, the one that would close it.
    pub fn edges(&self) -> impl Iterator<Item = Line> + '_ {
        let next = self.points.iter().skip(1).chain(self.points.first());
        self.points.iter().zip(next).map(|(&a, &b)| Line::new(a, b))
    }

    pub fn length(&self) -> f64 {
        self.segments().map(|s| s.p0.distance(s.p1)).sum()
    }

    /// The signed turn at each inner point, in radians.
    pub fn turns(&self) -> impl Iterator<Item = f64> {
        self.points.windows(3).map(|p| angle(p[1] - p[0], p[2] - p[1]))
    }

    /// How far it turns, both ways together.
    pub fn turning(&self) -> f64 {
        self.turns().map(f64::abs).sum()
    }

    /// The signed area enclosed, closing the chain if it is open.
    pub fn area(&self) -> f64 {
        let origin = self.end();
        self.edges().map(|e| (e.p0 - origin).cross(e.p1 - origin)).sum::<f64>() / 2.0
    }

    /// Whether the point is enclosed, by the even-odd rule.
    pub fn encloses(&self, point: Point) -> bool {
        self.edges().filter(|&edge| passes_right_of(edge, point)).count() % 2 == 1
    }

    pub fn bounds(&self) -> Rect {
        bounds_of(self.points.iter().copied())
    }

    pub fn distance(&self, point: Point) -> f64 {
        let to_segments = self.segments().map(|s| foot(s, point).distance_squared(point));
        to_segments.fold(self.end().distance_squared(point), f64::min).sqrt()
    }

    /// Whether it closes, or all but closes as a freehand ring does.
    pub fn is_ring(&self) -> bool {
        self.closed || (self.points.len() > 3 && self.points[0].distance(self.end()) < 0.1 * self.length())
    }

    /// The line in open stretches of up to `segments` segments each.
    pub fn stretches(&self, segments: usize) -> Vec<Self> {
        let points: Vec<Point> =
            self.points.iter().chain(self.points.first().filter(|_| self.closed)).copied().collect();
        let starts = (0..points.len().saturating_sub(1)).step_by(segments);
        starts.map(|start| Self::open(points[start..points.len().min(start + segments + 1)].to_vec())).collect()
    }

    pub fn to_path(&self) -> BezPath {
        let Some(&first) = self.points.first() else {
            return BezPath::new();
        };
        // A lone point is a zero-length line, which a round pen draws as a dot.
        let rest = &self.points[usize::from(self.points.len() > 1)..];
        let lines = rest.iter().map(|&p| PathEl::LineTo(p));
        std::iter::once(PathEl::MoveTo(first)).chain(lines).chain(self.closed.then_some(PathEl::ClosePath)).collect()
    }

    /// The same chain with points added so that no segment is longer than `step`.
    pub fn subdivided(&self, step: f64) -> Self {
        let mut points = Vec::with_capacity(self.points.len());
        for segment in self.segments() {
            let parts = (segment.p0.distance(segment.p1) / step).ceil().clamp(1.0, 1e6);
            points.extend((0..parts as usize).map(|k| segment.p0.lerp(segment.p1, k as f64 / parts)));
        }
        if !self.closed {
            points.extend(self.points.last());
        }
        Self { points, closed: self.closed }
    }

    /// Fewer points, no further than `tolerance` px from the chain (Douglas and Peucker 1973).
    pub fn simplified(&self, tolerance: f64) -> Self {
        let count = self.points.len();
        if count < 3 {
            return self.clone();
        }
        let at = |k: usize| self.points[if k < count { k } else { 0 }];
        let last = count - usize::from(!self.closed);
        let mut points = Vec::new();
        let mut spans = vec![(0, last)];
        while let Some((from, to)) = spans.pop() {
            let chord = Line::new(at(from), at(to));
            let errors = self.points[from + 1..to].iter().map(|&point| foot(chord, point).distance_squared(point));
            let worst =
                errors.zip(from + 1..).fold((0.0, from), |worst, own| if own.0 >= worst.0 { own } else { worst });
            match worst {
                (error, k) if error > tolerance * tolerance => spans.extend([(k, to), (from, k)]),
                _ => points.push(at(from)),
            }
        }
        if !self.closed {
            points.push(self.end());
        }
        Self { points, closed: self.closed }
    }
}

/// Whether a ray from the point towards +x meets the edge.
pub fn passes_right_of(edge: Line, point: Point) -> bool {
    let (a, b) = (edge.p0, edge.p1);
    (a.y > point.y) != (b.y > point.y) && point.x < a.x + (point.y - a.y) / (b.y - a.y) * (b.x - a.x)
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_square_keeps_only_its_corners() {
        let square = &flatten(&BezPath::from_svg("M0 0H4V4H0V0Z").unwrap(), 0.1)[0];
        assert_eq!((square.points.len(), square.length(), square.area()), (4, 16.0, 16.0));
        assert_eq!(&square.subdivided(0.5).simplified(0.01), square);
        assert!(square.encloses(Point::new(1.0, 1.0)) && !square.encloses(Point::new(5.0, 1.0)));
    }

    #[test]
    fn a_dot_survives_the_round_trip() {
        let dot = BezPath::from_svg("M1 2L1 2").unwrap();
        assert_eq!(path_of(&flatten(&dot, 0.1)), dot);
    }
}
