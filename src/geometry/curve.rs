//! One subpath, addressed by place: a segment's number plus a share of that segment.

use kurbo::{BezPath, ParamCurve, PathEl, PathSeg, Point};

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
        let of_segment = |(k, segment): (usize, &PathSeg)| {
            let parts = if matches!(segment, PathSeg::Line(_)) { 1 } else { 6 };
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
