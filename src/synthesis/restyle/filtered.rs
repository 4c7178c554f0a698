//! The paper's filtered curve A': one unbroken example line, sampled and measured against its plain curve A.

use super::unfiltered::{Corner, Unfiltered};
use super::{base, settings::Settings};
use crate::geometry::rotation::{angle, turned, turned_back};
use crate::geometry::{polyline::Polyline, segments, smooth, spine::Spine, stats};
use kurbo::{Point, Vec2};

/// Samples to a swing of the line.
const BEAT: f64 = 48.0;
/// An example with few swings still gets about this many samples, for its finer detail.
const FEWEST_SAMPLES: f64 = 320.0;
/// Swings of a long example that are learned from.
const MOST_SWINGS: f64 = 48.0;

/// A point of A'.
#[derive(Debug, Clone, Copy)]
pub struct Sample {
    pub point: Point,
    /// The address of the point of A that it belongs to. It never falls.
    pub along: f64,
    /// A's direction there.
    pub heading: Vec2,
    /// From A's centre of mass to the point, along `heading` and across it.
    pub offset: Vec2,
    pub is_corner: bool,
    /// Whether it lies on a straight line from one corner to the next.
    pub is_straight: bool,
}

#[derive(Debug, Clone)]
pub struct Filtered {
    pub samples: Vec<Sample>,
    pub base: Unfiltered,
    /// The corners of a plain curve that the artist drew.
    pub corners: Vec<Corner>,
    /// The distance along the base that one swing takes.
    pub period: f64,
    /// The samples that one swing takes.
    pub beat: f64,
    /// How far the line strays from its base.
    pub reach: f64,
    /// The distance over which a curve's frames turn.
    pub blur: f64,
    /// Whether the base's own shape decides which part is copied: the paper's w_B is not zero.
    pub shape_matters: bool,
    /// The width over which the base's shape is compared with the target's.
    pub context: f64,
    /// The mean distance from one sample to the next.
    pub spacing: f64,
    /// The most samples between two that cross: its longest loop. Zero if it never crosses itself.
    pub longest_loop: usize,
}

impl Filtered {
    /// `None` if the line has no wiggle. Without `plain`, a smoothed copy of the line stands in for it.
    pub fn new(line: &Polyline, plain: Option<&Polyline>, settings: &Settings) -> Option<Self> {
        let whole = Spine::new(line)?;
        let surveyed = base::survey(&whole);
        let under = match plain {
            Some(plain) => base::laid_under(&Spine::new(plain)?, &surveyed),
            None => base::smoothed(&surveyed),
        };
        let (spine, under) = (Spine::new(&opened(line))?, Spine::new(&opened(&under))?);
        let offsets = offsets(&base::survey(&spine), &under);
        let stray = |share: f64| stats::quantile(offsets.iter().map(|offset| offset.y.abs()), share);
        let reach = stray(0.98);
        if reach < 1e-4 * under.length() {
            return None;
        }
        let mut period = under.length() / base::swings(&offsets).max(1.5);
        // Frames that turned faster than the line is usually tall would fold it over in every corner.
        let blur = reach.min(1.5 * stray(0.75)).clamp(period / 30.0, 2.0 * period);
        let base = Unfiltered::new(under, blur, |_| 1.0);
        let corners = if plain.is_some() { base.corners(0.5 * period.min(base.length() / 4.0)) } else { Vec::new() };
        period = period.min(base.length() / (2 * corners.len() + 1) as f64);
        let swings = base.length() / period;
        let beat = BEAT.max(FEWEST_SAMPLES / swings);
        let mut samples = sampled(&opened(line), spine.length() / (swings * beat));
        let points: Vec<Point> = samples.iter().map(|sample| sample.point).collect();
        let along = smooth::blurred_numbers(&base::correspondence(&points, &base.spine), beat / 8.0, false);
        samples.truncate((MOST_SWINGS * beat) as usize);
        attach(&mut samples, &along, &base, settings.flip);
        let shape_matters = plain.is_some() || !settings.may_turn;
        let spacing = stats::mean(samples.windows(2).map(|pair| pair[0].point.distance(pair[1].point)));
        let longest_loop = (longest_loop(&surveyed) / spacing).ceil() as usize;
        Some(Self {
            samples,
            base,
            corners,
            period,
            beat,
            reach,
            blur,
            shape_matters,
            context: period,
            spacing,
            longest_loop,
        })
    }

    /// The point at a fractional sample, running on straight past the ends.
    pub fn point_at(&self, sample: f64) -> Point {
        let k = (sample as usize).min(self.last() - 1);
        self.samples[k].point + self.edge(k) * (sample - k as f64)
    }

    /// The samples that this many swings take; at least one.
    pub fn beats(&self, swings: f64) -> usize {
        ((self.beat * swings).round() as usize).max(1)
    }

    pub fn last(&self) -> usize {
        self.samples.len() - 1
    }

    /// The first sample that is this far along the base, or else the last.
    pub fn sample_at(&self, along: f64) -> usize {
        self.samples.partition_point(|sample| sample.along < along).min(self.last())
    }

    /// How far along the base it is from one sample to another.
    pub fn advance(&self, from: usize, to: usize) -> f64 {
        self.samples[to].along - self.samples[from].along
    }

    /// Whether the base has a corner between two addresses.
    pub fn has_corner(&self, from: f64, to: f64) -> bool {
        self.corners.iter().any(|corner| from < corner.at && corner.at < to)
    }

    /// Whether copying from a sample on would give a part of what a corner got.
    pub fn is_by_corner(&self, sample: usize) -> bool {
        let along = self.samples[sample].along;
        self.has_corner(along - 0.4 * self.period, along + 0.7 * self.period)
    }

    /// The step from a sample to the next, or to the last one.
    pub fn edge(&self, sample: usize) -> Vec2 {
        let from = sample.min(self.last() - 1);
        self.samples[from + 1].point - self.samples[from].point
    }
}

/// The greatest length of a surveyed line between two places where it crosses itself.
fn longest_loop(line: &Polyline) -> f64 {
    let edges: Vec<_> = line.segments().collect();
    let apart = |[a, b]: [usize; 2]| if line.closed { (b - a).min(edges.len() - (b - a)) } else { b - a };
    segments::crossings(&edges).into_iter().map(apart).max().unwrap_or(0) as f64 * line.length() / edges.len() as f64
}

/// A ring as an open line that goes round twice, so that every part of it has a before and an after.
fn opened(line: &Polyline) -> Polyline {
    let count = if line.closed { 2 * line.points.len() + 1 } else { line.points.len() };
    Polyline::open(line.points.iter().copied().cycle().take(count).collect())
}

/// Where each point of a surveyed line lies from a plain curve, along it and across it.
fn offsets(line: &Polyline, plain: &Spine) -> Vec<Vec2> {
    let offset = |(&point, along): (&Point, f64)| {
        turned_back(point - plain.at(along), plain.tangent(along, plain.length() / 200.0))
    };
    line.points.iter().zip(base::correspondence(&line.points, plain)).map(offset).collect()
}

/// Points about `step` apart with one on every corner, not yet tied to a base.
fn sampled(line: &Polyline, step: f64) -> Vec<Sample> {
    let sample = |point, is_corner, is_straight| Sample {
        point,
        along: 0.0,
        heading: Vec2::ZERO,
        offset: Vec2::ZERO,
        is_corner,
        is_straight,
    };
    let (points, last) = (&line.points, line.points.len() - 1);
    let (mut samples, mut from, mut run) = (Vec::new(), 0, 0.0);
    for to in 1..=last {
        let (before, after) = (points[to] - points[to - 1], points[(to + 1).min(last)] - points[to]);
        run += before.length();
        // A slight turn shows as a corner only between long straight sides.
        let least = if before.length().min(after.length()) > 2.5 * step { 0.25 } else { 0.7 };
        if to < last && (angle(before, after).abs() < least || run < 0.4 * step) {
            continue;
        }
        if let Some(side) = Spine::new(&Polyline::open(points[from..=to].to_vec())) {
            let is_straight = run < 1.002 * points[from].distance(points[to]);
            let even = side.resampled(step).points;
            let inner = even[..even.len() - 1].iter().enumerate();
            samples.extend(inner.map(|(k, &point)| sample(point, k == 0 && from > 0, is_straight)));
        }
        (from, run) = (to, 0.0);
    }
    samples.push(sample(line.end(), false, false));
    samples
}

/// Ties each sample to its place on the base, on the other side of it if `flip` is set.
fn attach(samples: &mut [Sample], along: &[f64], base: &Unfiltered, flip: bool) {
    let mut reached = f64::NEG_INFINITY;
    let least = 1e-3 * base.length() / along.len() as f64;
    for (sample, &along) in samples.iter_mut().zip(along) {
        reached = along.max(reached + least);
        let station = base.at(reached);
        (sample.along, sample.heading) = (reached, station.heading);
        sample.offset = turned_back(sample.point - station.centre, station.heading);
        if flip {
            sample.offset.y = -sample.offset.y;
            sample.point = station.centre + turned(sample.offset, station.heading);
        }
    }
}
