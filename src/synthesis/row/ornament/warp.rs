//! The map from a straight strip onto its course, and how motifs keep their shape under it.

use super::course::{Course, Station};
use super::{blobs::rim, crossing, motifs::Pin, order::Strip};
use crate::geometry::{cut, stats};
use crate::order::SortOn;
use kurbo::{Affine, BezPath, Circle, CubicBez, ParamCurve, PathSeg, Point, Vec2};

/// How far a bent curve may stray from the exact one, as a share of the band's height. Less writes more nodes.
const TOLERANCE: f64 = 0.003;
/// A segment shorter than this share of the band's height is bent by moving its handles.
const SHORT: f64 = 0.12;
/// A blob's hold on the outline fades out by this many times its radius. Less kinks the stalk.
const BLOB_REACH: f64 = 2.3;
/// The least and the most that a motif is scaled by to fit its place.
const SCALES: [f64; 2] = [0.6, 1.15];
/// Scaling a motif by a tenth is as bad as bending it by this share.
const SCALING: f64 = 0.12;

pub struct Warp {
    /// Here `measure` is the place on the strip.
    stations: Vec<Station>,
    /// Those places alone, which are quicker to search.
    places: Vec<f64>,
    /// The strip's length, if the course is closed.
    lap: Option<f64>,
    /// For each mitre in turn: its start, its apex and its end. The map has a crease at each.
    creases: Vec<f64>,
    /// How far from a mitre's apex a motif's middle may lie, to sit on it.
    seat: f64,
    /// Discs that move rigidly, in order along the strip.
    blobs: Vec<(Circle, Affine)>,
    height: f64,
}

/// How a motif lies on the page.
pub struct Fit {
    /// From the strip, without changing shapes.
    pub rigid: Affine,
    /// From 0 to 1: how far it must give way to the bent band, to keep its contacts and its distance.
    pub give: f64,
    pub is_on_mitre: bool,
    centre: f64,
    /// How much of the band's stretch along its length is kept from it.
    relief: f64,
    /// The stretch of strip between two mitres that it belongs to.
    side: [f64; 2],
}

impl Warp {
    pub fn new(course: &Course, strip: &Strip, height: f64) -> Self {
        let stations: Vec<Station> = course
            .stations
            .iter()
            .map(|station| Station { measure: strip.place(station.measure), ..*station })
            .collect();
        let mitres =
            course.corners.iter().filter_map(|joint| joint.mitre.map(|[first, last]| [first, joint.station, last]));
        let mut creases: Vec<f64> = mitres.flatten().map(|k| stations[k].measure).collect();
        let lap = course.closed.then_some(strip.length);
        if let Some(lap) = lap {
            creases = [-lap, 0.0, lap].iter().flat_map(|shift| creases.iter().map(move |x| x + shift)).collect();
        }
        let seat = course.corners.iter().filter_map(|joint| Some(joint.piece.mitre.as_ref()?.zone)).fold(0.0, f64::max);
        Self {
            places: stations.iter().map(|station| station.measure).collect(),
            stations,
            lap,
            creases,
            seat,
            blobs: Vec::new(),
            height,
        }
    }

    /// Makes these discs of the strip keep their shape, and drag the outlines round them along.
    pub fn stiffen(&mut self, discs: impl Iterator<Item = Circle>) {
        let rigid = |disc: Circle| {
            let pins: Vec<Pin> = rim(disc, 8).map(|point| Pin { point, slack: 0.2 * disc.radius }).collect();
            let reach = [-1.0, 1.0]
                .map(|side| self.creases.partition_point(|&x| x < disc.center.x + side * BLOB_REACH * disc.radius));
            let is_clear = reach[0] == reach[1] || self.mitre_at(disc.center.x).is_some();
            is_clear.then(|| (disc, self.fit(disc.center, &pins, |_| 1.0).rigid))
        };
        let mut blobs: Vec<(Circle, Affine)> = discs.filter_map(rigid).collect();
        if let Some(lap) = self.lap {
            let moved =
                |shift: Vec2| blobs.iter().map(move |&(disc, rigid)| (disc + shift, rigid * Affine::translate(-shift)));
            blobs = [-lap, 0.0, lap].into_iter().flat_map(|shift| moved(Vec2::new(shift, 0.0))).collect();
        }
        blobs.sort_on(|blob| blob.0.center.x);
        self.blobs = blobs;
    }

    fn station(&self, x: f64) -> Station {
        let start = self.stations[0].measure;
        let x = self
            .lap
            .filter(|lap| !(start..start + lap).contains(&x))
            .map_or(x, |lap| start + (x - start).rem_euclid(lap));
        let next = self.places.partition_point(|&place| place <= x).clamp(1, self.stations.len() - 1);
        let (a, b) = (&self.stations[next - 1], &self.stations[next]);
        let share = (x - a.measure) / (b.measure - a.measure).max(1e-12);
        Station { middle: a.middle.lerp(b.middle, share), across: a.across.lerp(b.across, share.clamp(0.0, 1.0)), ..*a }
    }

    pub fn point(&self, point: Point) -> Point {
        let station = self.station(point.x);
        let bent = station.middle + station.across * point.y;
        let first = self.blobs.partition_point(|blob| blob.0.center.x < point.x - self.height);
        let (mut pull, mut weights) = (Vec2::ZERO, 0.0_f64);
        for (disc, rigid) in self.blobs[first..].iter().take_while(|blob| blob.0.center.x < point.x + self.height) {
            let beyond = ((point - disc.center).hypot2().sqrt() / disc.radius - 1.0).max(0.0);
            let weight = crate::geometry::smooth::fade(beyond / (BLOB_REACH - 1.0));
            (pull, weights) = (pull + (*rigid * point - bent) * weight, weights + weight);
        }
        bent + pull / weights.max(1.0)
    }

    /// The apex of the mitre that a place sits on.
    fn mitre_at(&self, x: f64) -> Option<f64> {
        let next = self.creases.partition_point(|&crease| crease <= x);
        (next % 3 != 0).then(|| self.creases[next / 3 * 3 + 1]).filter(|apex| (x - apex).abs() <= 1.01 * self.seat)
    }

    /// The similarity that holds a motif's pins best, each by its slack: a weighted Procrustes fit.
    ///
    /// `relief` is told how much the band is stretched there, and says how much of that the motif is spared.
    pub fn fit(&self, centre: Point, pins: &[Pin], relief: impl Fn(f64) -> f64) -> Fit {
        let (next, station) = (self.creases.partition_point(|&crease| crease <= centre.x), self.station(centre.x));
        let before = next.checked_sub(1).map_or(f64::NEG_INFINITY, |k| self.creases[k]);
        let side = [before, self.creases.get(next).copied().unwrap_or(f64::INFINITY)];
        let mut fit =
            Fit { rigid: Affine::IDENTITY, give: 0.0, is_on_mitre: false, centre: centre.x, relief: 1.0, side };
        if let Some(apex) = self.mitre_at(centre.x) {
            let turn = Affine::rotate((-self.station(apex).across.turn_90()).atan2()) * Affine::scale(station.size);
            let middle = self.station(apex).middle + self.station(apex).across * centre.y;
            return Fit {
                rigid: Affine::translate(middle.to_vec2()) * turn * Affine::translate((-apex, -centre.y)),
                is_on_mitre: true,
                ..fit
            };
        }
        let reach = Vec2::new(0.25 * self.height, 0.0);
        let stretch =
            self.held(&fit, centre + reach).distance(self.held(&fit, centre - reach)) / (2.0 * reach.x * station.size);
        fit.relief = relief(stretch);
        let targets: Vec<Point> = pins.iter().map(|pin| self.held(&fit, pin.point)).collect();
        let weighed = || {
            pins.iter().zip(&targets).map(|(pin, target)| (pin.point.to_vec2(), target.to_vec2(), pin.slack.powi(-2)))
        };
        let sums =
            weighed().fold((Vec2::ZERO, Vec2::ZERO, 0.0), |sum, (a, b, w)| (sum.0 + a * w, sum.1 + b * w, sum.2 + w));
        let (from, to) = (sums.0 / sums.2, sums.1 / sums.2);
        // A motif that is a mere dot turns as the band does.
        let prior = -station.across.turn_90() * (1e-6 * sums.2 * self.height * self.height);
        let turn = weighed()
            .fold(prior, |sum, (a, b, w)| sum + Vec2::new((a - from).dot(b - to), (a - from).cross(b - to)) * w);
        let turned = Affine::translate(to) * Affine::rotate(turn.atan2());
        let scaled = |scale: f64| {
            let rigid = turned * Affine::scale(scale * station.size) * Affine::translate(-from);
            let excess =
                |(pin, target): (&Pin, &Point)| 1.0 - pin.slack * station.size / (rigid * pin.point).distance(*target);
            (rigid, pins.iter().zip(&targets).map(excess).fold(0.0, f64::max), scale)
        };
        let left = (stretch / fit.relief).clamp(SCALES[0], SCALES[1]);
        let tries = [1.0, left.sqrt(), left].map(scaled);
        (fit.rigid, fit.give, _) =
            stats::cheapest(tries, |own| own.1 + 10.0 * SCALING * own.2.ln().abs()).unwrap_or(tries[0]);
        fit
    }

    /// A rung's path on a mitre: as broad as it was, and drawn out along the diagonal between two heights.
    pub fn along_diagonal(&self, path: &BezPath, fit: &Fit, [top, bottom]: [f64; 2]) -> BezPath {
        let apex = self.mitre_at(fit.centre).unwrap_or(fit.centre);
        let Station { middle, across, size, .. } = self.station(apex);
        let plain = across.normalize() * size;
        self.mapped(path, &[], &|point| {
            let between = point.y.clamp(top, bottom);
            middle + across * between + plain * (point.y - between) - plain.turn_90() * (point.x - apex)
        })
    }

    /// Where the bent band has a point of a motif. Past a mitre, the motif's own side runs on straight.
    pub fn held(&self, fit: &Fit, point: Point) -> Point {
        let x = fit.centre + (point.x - fit.centre) / fit.relief;
        let within = x.clamp(fit.side[0], fit.side[1]);
        let past = if within == x { Vec2::ZERO } else { self.station(within).across.turn_90() * (within - x) };
        self.point(Point::new(within, point.y)) + past
    }

    /// A path of the strip on the page, with a node on every crease.
    pub fn path(&self, path: &BezPath) -> BezPath {
        self.mapped(path, &self.creases, &|point| self.point(point))
    }

    /// A motif's path, as far between its rigid and its bent form as the fit says.
    pub fn yielding(&self, path: &BezPath, fit: &Fit) -> BezPath {
        self.mapped(path, &[], &|point| (fit.rigid * point).lerp(self.held(fit, point), fit.give))
    }

    fn mapped(&self, path: &BezPath, creases: &[f64], map: &impl Fn(Point) -> Point) -> BezPath {
        cut::redrawn(path, map, |segment, out| {
            let mut done = 0.0;
            for t in crossing::passes(segment, creases).into_iter().map(|pass| pass.0).chain([1.0]) {
                let part = if t - done == 1.0 { segment } else { segment.subsegment(done..t) };
                self.bend(part, map, 0, out);
                done = t;
            }
        })
    }

    /// Adds a segment's image: one cubic through the images of four of its points, halved until it is near enough.
    fn bend(&self, segment: PathSeg, map: &impl Fn(Point) -> Point, depth: u8, out: &mut BezPath) {
        let CubicBez { p0, p1, p2, p3 } = segment.to_cubic();
        let (is_line, tolerance) = (matches!(segment, PathSeg::Line(_)), TOLERANCE * self.height);
        if [p1, p2, p3].iter().all(|point| point.distance_squared(p0) < (SHORT * self.height).powi(2)) {
            return if is_line { out.line_to(map(p3)) } else { out.curve_to(map(p1), map(p2), map(p3)) };
        }
        let image = |t: f64| map(segment.eval(t));
        let cubic = cut::cubic_through([0.0, 1.0 / 3.0, 2.0 / 3.0, 1.0].map(image));
        if depth < 12
            && [0.14, 0.5, 0.86].iter().any(|&t| cubic.eval(t).distance_squared(image(t)) > tolerance * tolerance)
        {
            return [0.0..0.5, 0.5..1.0]
                .into_iter()
                .for_each(|half| self.bend(segment.subsegment(half), map, depth + 1, out));
        }
        let chord = cubic.p3 - cubic.p0;
        let is_on_chord = |handle: Point| chord.cross(handle - cubic.p0).abs() < 0.1 * tolerance * chord.length();
        let is_straight = is_line && is_on_chord(cubic.p1) && is_on_chord(cubic.p2);
        if is_straight { out.line_to(cubic.p3) } else { out.curve_to(cubic.p1, cubic.p2, cubic.p3) }
    }
}
