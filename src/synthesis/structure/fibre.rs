//! Level 1: fibres, each an unbounded stroke or a row of shapes (sections 4.2 and 4.5).

use super::parts::{Parts, Strand};
use super::profile::{Profile, Ruler};
use super::{alignment::ROW_RADIUS, alignment::usual_step, window::View};
use crate::analysis::element::Element;
use crate::drawing::stroke::Stroke;
use crate::geometry::{centroid, modes::clusters, polyline::flatten, stats, union_of};
use crate::order::SortOn;
use kurbo::{Affine, BezPath, PathEl, Point, Rect, Vec2};

/// A bounded shape in a fibre.
#[derive(Debug, Clone, Copy)]
pub struct Instance {
    /// Its number among the parts' shapes.
    pub shape: usize,
    pub at: Point,
    /// Half the sides of its box.
    pub half: Vec2,
    /// How far it may move each way: its displacement area.
    pub room: Vec2,
    /// Where it holds on to its line, from its centre.
    pub grip: Option<Vec2>,
    /// Whether it is drawn with its ribbon's lines, rather than placed.
    pub woven: bool,
}

impl Instance {
    pub fn new(shape: usize, element: &Element, view: &View) -> Self {
        let half = element.body.transformed(view.to_local).bounds.size().to_vec2() / 2.0;
        Self { shape, at: view.to_local * element.centre, half, room: Vec2::ZERO, grip: None, woven: false }
    }

    pub fn bounds(&self) -> Rect {
        Rect::from_points(self.at - self.half, self.at + self.half)
    }
}

#[derive(Debug, Clone)]
pub struct Fibre {
    pub line: Option<Stroke>,
    /// In order along the fibre.
    pub instances: Vec<Instance>,
    /// Round the line or the row: the fibre's ribbon.
    pub bounds: Rect,
    /// Whether it runs on from its start, and from its end.
    pub open: [bool; 2],
    /// The height of its axis half way along, and the axis's slope.
    pub height: f64,
    pub slope: f64,
    /// Whether it holds a shape that lines bend round.
    pub hugs: bool,
}

impl Fibre {
    pub fn of_strand(strand: &Strand, view: &View) -> Self {
        let line = strand.stroke.with_path(view.to_local * lightened(&strand.stroke.path, strand.element.shape.length));
        let bounds = line.bounds().inflate(-line.width() / 2.0, 0.0);
        let [first, last] = strand.tips.map(|(tip, open)| ((view.to_local * tip).x, open));
        let ruler = Ruler::new([bounds.x0, bounds.x1], bounds.width() / 64.0);
        let profile = Profile::new([&line], &ruler);
        let middles: Vec<Point> =
            (1..ruler.count - 2).filter_map(|k| Some(Point::new(ruler.at(k), profile.middle(k)?))).collect();
        let (height, slope) = axis(&middles, bounds.center());
        let open = if first.0 < last.0 { [first.1, last.1] } else { [last.1, first.1] };
        Self { line: Some(line), instances: Vec::new(), bounds, open, height, slope, hugs: false }
    }

    /// The rows of some shapes, found by mean shift across the direction.
    pub fn rows(parts: &Parts, members: &[usize], view: &View) -> Vec<Self> {
        let instances: Vec<Instance> =
            members.iter().map(|&k| Instance::new(k, &parts.shapes[k].element, view)).collect();
        let step = usual_step(&instances.iter().map(|instance| instance.at).collect::<Vec<_>>());
        // However sparse the shapes, a row is not much wider than they are.
        let radius = (ROW_RADIUS * step).min(stats::median(instances.iter().map(|instance| instance.half.y)) * 4.0);
        let heights: Vec<f64> = instances.iter().map(|instance| instance.at.y).collect();
        clusters(&heights, radius)
            .iter()
            .map(|row| Self {
                hugs: row.iter().all(|&k| parts.shapes[members[k]].snug),
                ..Self::of_instances(row.iter().map(|&k| instances[k]).collect())
            })
            .collect()
    }

    /// The paper lets a shape use half the gap to its neighbour and all its ribbon. Here it is also held to
    /// the unevenness of its own row, so that a ruled row stays ruled.
    fn of_instances(mut instances: Vec<Instance>) -> Self {
        instances.sort_on(|instance| instance.at.x);
        let steps = instances.windows(2).map(|pair| pair[1].at.x - pair[0].at.x);
        let uneven =
            Vec2::new(stats::deviation(steps), stats::deviation(instances.iter().map(|instance| instance.at.y)));
        let gaps: Vec<f64> = instances.windows(2).map(|pair| pair[1].bounds().x0 - pair[0].bounds().x1).collect();
        for (k, instance) in instances.iter_mut().enumerate() {
            let gap = gaps[k.saturating_sub(1)..(k + 1).min(gaps.len())].iter().copied().fold(f64::INFINITY, f64::min);
            instance.room = Vec2::new(uneven.x.min(gap.max(0.0) / 2.0), uneven.y);
        }
        let (bounds, height) = (
            union_of(instances.iter().map(Instance::bounds)),
            stats::mean(instances.iter().map(|instance| instance.at.y)),
        );
        Self { line: None, instances, bounds, open: [true; 2], height, slope: 0.0, hugs: false }
    }

    /// The least distance between two fibres' axes at the window's two ends (section 4.3, figure 3).
    pub fn perceived_distance(&self, other: &Fibre, view: &View) -> f64 {
        let at = |fibre: &Fibre, x: f64| fibre.height + fibre.slope * (x - fibre.bounds.center().x);
        let [start, end] = view.chord((self.height + other.height) / 2.0).map(|x| (at(self, x) - at(other, x)).abs());
        start.min(end)
    }

    pub fn moved(&self, by: Vec2) -> Self {
        Self {
            line: self.line.as_ref().map(|line| line.with_path(Affine::translate(by) * &line.path)),
            instances: self.instances.iter().map(|instance| Instance { at: instance.at + by, ..*instance }).collect(),
            bounds: self.bounds + by,
            height: self.height + by.y,
            ..*self
        }
    }
}

/// A dense polyline, as a tablet records it, without the points that make no visible difference.
fn lightened(path: &BezPath, length: f64) -> BezPath {
    if path.elements().len() < 150
        || path.iter().any(|element| matches!(element, PathEl::QuadTo(..) | PathEl::CurveTo(..)))
    {
        return path.clone();
    }
    flatten(path, 1.0).iter().flat_map(|line| line.simplified(1e-4 * length).to_path()).collect()
}

/// The height at `centre` and the slope of the line that fits the points. A slope that is lost in waves is zero.
fn axis(points: &[Point], centre: Point) -> (f64, f64) {
    if points.len() < 2 {
        return (centre.y, 0.0);
    }
    let mean = centroid(points.iter().copied());
    let spread = stats::mean(points.iter().map(|p| (p.x - mean.x).powi(2)));
    let slope = stats::mean(points.iter().map(|p| (p.x - mean.x) * (p.y - mean.y))) / spread.max(1e-300);
    let waves = stats::deviation(points.iter().map(|p| p.y - slope * (p.x - mean.x)));
    let slope = if slope.abs() * spread.sqrt() > waves { slope } else { 0.0 };
    (mean.y + slope * (centre.x - mean.x), slope)
}

/// The stretch over which all the lines among some fibres are present, short of where any runs on.
pub fn shared_span<'a>(fibres: impl Iterator<Item = &'a Fibre> + Clone) -> Option<[f64; 2]> {
    let lines = fibres.filter(|fibre| fibre.line.is_some());
    let all = lines.clone().map(|fibre| fibre.bounds).reduce(|a, b| a.union(b))?;
    let from = lines.clone().filter(|fibre| fibre.open[0]).map(|fibre| fibre.bounds.x0).fold(all.x0, f64::max);
    Some([from, lines.filter(|fibre| fibre.open[1]).map(|fibre| fibre.bounds.x1).fold(all.x1, f64::min)])
}
