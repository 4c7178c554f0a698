//! The Support Structure Hierarchy: fibres, in fibre medians, in lead directions (sections 4.3 and 4.4).

use super::fibre::{Fibre, Instance, shared_span};
use super::parts::{Parts, Shape};
use super::profile::{Profile, Ruler};
use super::window::PARALLEL;
use super::{alignment, settings::Settings, window::View};
use crate::analysis::{Example, element::Kind};
use crate::geometry::modes::{axis_clusters, mean_axis};
use crate::geometry::{angle_between_axes, nearest_square, stats, union_of};
use crate::order::SortOn;
use kurbo::Rect;

/// How far strands may lean, in [`PARALLEL`]s, and join a stronger direction: if they touch nothing, and if they do.
const LEAN_APART: f64 = 2.2;
const LEAN_TOUCHING: f64 = 0.7;
/// A direction snaps to level or upright within this share of its lines' waviness, and this many radians at most.
const SNAP: f64 = 0.7;
const MOST_SNAP: f64 = 0.1;
/// Lines are in step if neighbours correlate this well on average, and this well but for a tenth. Lower values send
/// lines that have nothing in common along one route.
const IN_STEP: f64 = 0.7;
const NEARLY_IN_STEP: f64 = 0.4;
/// Neighbours that correlate worse than this part round a knot. In step, all would meet one in the same place.
const PARTING: f64 = -0.4;
/// The share of the longest that lines must run side by side to travel together. Less leaves little to copy from.
const SHARED: f64 = 0.55;
/// Fibres travel together if they are nearer than this share of a wide gap, or overlap by this share of the narrower.
const NEAR: f64 = 0.6;
const OVERLAP: f64 = 0.3;

/// Fibres that lie close together and travel as one, in rising order.
pub type Median = Vec<Fibre>;

#[derive(Debug, Clone)]
pub struct Lead {
    pub view: View,
    /// In rising order.
    pub medians: Vec<Median>,
    /// The least paper between neighbouring lines; zero or less if some touch.
    pub clearance: f64,
    /// Whether all its lines rise and fall together.
    pub in_step: bool,
}

pub struct Hierarchy {
    pub parts: Parts,
    /// The strongest first. There are none if the example has no direction.
    pub leads: Vec<Lead>,
}

impl Hierarchy {
    pub fn new(example: &Example, settings: &Settings) -> Self {
        Self::of_parts(Parts::new(example, settings))
    }

    pub fn of_parts(parts: Parts) -> Self {
        let slants: Vec<f64> = parts.strands.iter().map(|strand| strand.element.shape.angle).collect();
        let bundles = bundles(&parts, &slants);
        let mut angles: Vec<f64> = bundles.iter().map(|bundle| direction_of(&parts, bundle)).collect();
        let (held, loose): (Vec<usize>, Vec<usize>) =
            (0..parts.shapes.len()).partition(|&k| parts.shapes[k].grip.is_some());
        let rows = share_out(&parts, &loose, &mut angles);
        let lead = |(k, &angle): (usize, &f64)| {
            let view = parts.window.view(angle);
            let with_instances = |&s: &usize| {
                let instance = |&h: &usize| {
                    let (_, grip) = parts.shapes[h].grip.filter(|grip| grip.0 == s)?;
                    let grip = Some((view.to_local * grip.to_point()).to_vec2());
                    Some(Instance { grip, ..Instance::new(h, &parts.shapes[h].element, &view) })
                };
                Fibre {
                    instances: held.iter().filter_map(instance).collect(),
                    ..Fibre::of_strand(&parts.strands[s], &view)
                }
            };
            let lines = bundles.get(k).into_iter().flatten().map(with_instances);
            Lead::new(lines.chain(Fibre::rows(&parts, &rows[k], &view)).collect(), view)
        };
        Self { leads: angles.iter().enumerate().map(lead).collect(), parts }
    }

    /// Whether ribbons hold all of the pattern, and can be drawn one by one: every direction has several, every
    /// line runs right through, and nothing ties one ribbon to the next.
    pub fn comes_apart(&self) -> bool {
        let is_loose = |shape: &Shape| shape.element.kind != Kind::Line && shape.element.clearance > 0.0;
        !self.leads.is_empty()
            && self.leads.iter().all(|lead| lead.medians.len() > 1 && lead.clearance > 0.0)
            && self.parts.strands.iter().all(|strand| strand.tips.iter().all(|tip| tip.1))
            && self.parts.shapes.iter().all(is_loose)
    }
}

/// Strands by direction. Those that touch no other and lean only a little from the main direction join it,
/// since a direction of their own would make them cross it.
fn bundles(parts: &Parts, slants: &[f64]) -> Vec<Vec<usize>> {
    let mut bundles: Vec<Vec<usize>> = Vec::new();
    for cluster in axis_clusters(slants, PARALLEL / 2.0) {
        let angle = direction_of(parts, &cluster);
        let apart = cluster.iter().all(|&k| parts.strands[k].element.clearance > 0.0);
        let limit = PARALLEL * if apart { LEAN_APART } else { LEAN_TOUCHING };
        match bundles.iter_mut().find(|main| angle_between_axes(direction_of(parts, main), angle) < limit) {
            Some(main) => main.extend(cluster),
            None => bundles.push(cluster),
        }
    }
    bundles
}

/// The mean direction of some strands. Waves blur it, so within that blur it is taken as level or upright.
fn direction_of(parts: &Parts, bundle: &[usize]) -> f64 {
    let boxes = || bundle.iter().map(|&k| (parts.strands[k].element.shape, parts.strands[k].stroke.width()));
    let (angle, _) = mean_axis(boxes().map(|(shape, _)| (shape.angle, shape.length.powi(3))));
    let blur = stats::median(boxes().map(|(shape, pen)| (shape.width - pen) / shape.length));
    let square = nearest_square(angle);
    if (angle - square).abs() < (SNAP * blur).min(MOST_SNAP) { square } else { angle }
}

/// The shapes of each direction. Rows in a new direction add to `angles`; shapes in no row join the first.
fn share_out(parts: &Parts, loose: &[usize], angles: &mut Vec<f64>) -> Vec<Vec<usize>> {
    let mut rows = vec![Vec::new(); angles.len()];
    let mut strays = Vec::new();
    if let Some(angle) = angles.is_empty().then(|| alignment::direction(parts, loose, &[])).flatten() {
        angles.push(angle);
        rows.push(Vec::new());
    }
    let had_direction = !angles.is_empty();
    for family in alignment::families(&parts.shapes, loose) {
        let Some(angle) = alignment::direction(parts, &family, angles) else {
            strays.extend(family);
            continue;
        };
        match angles.iter().position(|&known| known == angle) {
            Some(k) => rows[k].extend(family),
            None => {
                angles.push(angle);
                rows.push(family);
            }
        }
    }
    if !had_direction && 4 * strays.len() > 3 * loose.len() {
        angles.clear();
    } else if let Some(first) = rows.first_mut() {
        first.extend(strays);
    }
    rows
}

impl Lead {
    fn new(mut fibres: Vec<Fibre>, view: View) -> Self {
        fibres.sort_on(|fibre| fibre.height);
        let ruler = Ruler::new([view.extent.x0, view.extent.x1], view.extent.width() / 128.0);
        let profiles: Vec<Profile> =
            fibres.iter().filter_map(|f| Some(Profile::new([f.line.as_ref()?], &ruler))).collect();
        let clearances = profiles.windows(2).map(|pair| pair[0].clearance(&pair[1])).filter(|gap| gap.is_finite());
        let clearance = clearances.reduce(f64::min).unwrap_or(4.0 * ruler.step);
        let likeness = || profiles.windows(2).map(|pair| pair[0].correlation(&pair[1], 0.2 * ruler.step));
        let in_step = stats::mean(likeness()) > IN_STEP
            && stats::quantile(likeness(), 0.1) > NEARLY_IN_STEP
            && likeness().all(|likeness| likeness > PARTING)
            && keeps_length(fibres.iter())
            && fibres.iter().all(|fibre| fibre.open == [true; 2]);
        Self { medians: medians(fibres, &view), view, clearance, in_step }
    }

    pub fn fibres(&self) -> impl Iterator<Item = &Fibre> + Clone {
        self.medians.iter().flatten()
    }
}

pub fn extent(median: &[Fibre]) -> Rect {
    union_of(median.iter().map(|fibre| fibre.bounds))
}

/// Whether lines lie side by side for long enough to be extended together.
fn keeps_length<'a>(fibres: impl Iterator<Item = &'a Fibre> + Clone) -> bool {
    let longest = fibres.clone().filter(|f| f.line.is_some()).map(|f| f.bounds.width()).fold(0.0, f64::max);
    shared_span(fibres).is_none_or(|[from, to]| to - from > SHARED * longest)
}

/// Groups fibres that are clearly nearer to each other than fibres usually are, or whose ribbons overlap.
fn medians(fibres: Vec<Fibre>, view: &View) -> Vec<Median> {
    let distances: Vec<f64> = fibres.windows(2).map(|pair| pair[0].perceived_distance(&pair[1], view)).collect();
    let near = NEAR * stats::quantile(distances.iter().copied(), 0.8);
    let mut medians: Vec<Median> = Vec::new();
    for (k, fibre) in fibres.into_iter().enumerate() {
        let joins = |median: &&mut Median| {
            let last = &median[median.len() - 1];
            let overlap = extent(median).y1 - fibre.bounds.y0;
            let narrower = last.bounds.height().min(fibre.bounds.height());
            let belongs = match (last.line.is_some(), fibre.line.is_some()) {
                (true, true) => {
                    let parallel = (last.slope - fibre.slope).abs() * fibre.bounds.width() < fibre.height - last.height;
                    let whole = [last, &fibre].iter().filter(|line| line.open == [true; 2]).count();
                    (distances[k - 1] < near && parallel && whole == 2) || (overlap > OVERLAP * narrower && whole > 0)
                }
                (false, false) => distances[k - 1] < near || overlap > 0.0,
                _ => overlap > OVERLAP * narrower || (last.hugs || fibre.hugs) && overlap > -0.5 * narrower,
            };
            belongs && median.len() < 400 && keeps_length(median.iter().chain([&fibre]))
        };
        match medians.last_mut().filter(joins) {
            Some(median) => median.push(fibre),
            None => medians.push(vec![fibre]),
        }
    }
    medians
}
