//! SynthesizeCurveMultiRes (section 3.4): more of the example, with no target to follow.
//!
//! The coarsest level of the pyramid is grown first, and each finer one follows from it by analogy.

use super::filtered::Filtered;
use super::landmarks::{self, Constraint, Landmark};
use super::settings::{Line, Settings};
use super::style::{CurveStyle, Kind};
use super::unfiltered::Unfiltered;
use super::{analogy, network::Pin, pyramid::Pyramid, sweep::synthesize_curve, trace::Trace};
use crate::geometry::rotation::{turned_back, unit};
use crate::geometry::spine::Spine;
use crate::synthesis::Random;
use kurbo::BezPath;

/// A line that turns back to itself passes this many reaches of the example away.
const CLEARANCE: f64 = 2.8;
/// The cost of starting a whole reach away from the example's end, or at a radian to it.
const START_WEIGHT: f64 = 10.0;

/// A line that starts where the example ends and goes on for `length` px. `None` if that is no length.
pub fn continued(style: &CurveStyle, length: f64, settings: &Settings, random: &mut Random) -> Option<Line> {
    let clearance = CLEARANCE * style.period_and_reach().1;
    match &style.kind {
        Kind::Sketchy(sketchy) => {
            let sweep = synthesize_curve(&sketchy.base, length, clearance, settings.may_turn, random)?;
            let curve = Unfiltered::new(sweep, sketchy.reach, |_| 1.0);
            Some(Line::Strokes(sketchy.draw(&curve, &Pin::ends(&curve.spine), 1.0, random)))
        }
        Kind::Unbroken(passes) => {
            let sweep =
                synthesize_curve(&passes[0].coarsest().base.spine, length, clearance, settings.may_turn, random)?;
            let paths = passes.iter().map(|pyramid| along(pyramid, &sweep, settings, random));
            Some(Line::of_passes(paths.collect::<Option<_>>()?))
        }
    }
}

/// Every level of a pyramid, the first along a sweep and each other along the last.
fn along(pyramid: &Pyramid, sweep: &Spine, settings: &Settings, random: &mut Random) -> Option<BezPath> {
    let mut coarser: Option<Trace> = None;
    for level in pyramid.levels() {
        let filtered = &level.filtered;
        let curve = match &coarser {
            Some(trace) => analogy::as_unfiltered(trace, filtered)?.0,
            None => Unfiltered::new(sweep.clone(), filtered.blur, |_| 1.0),
        };
        let ends = [sequel(filtered), Landmark::new(curve.length(), landmarks::anywhere(filtered), None)];
        let mut traces = [analogy::synthesize(level, &curve, &ends, settings.may_turn || coarser.is_some(), random)];
        traces[0].nodes.iter_mut().for_each(|node| node.scale(settings.strength));
        analogy::tidy(filtered, &mut traces, 0);
        coarser = traces.into_iter().next();
    }
    Some(coarser?.to_path(analogy::tolerance(pyramid.finest())))
}

/// The start of the new line: on the example's end, with a sample that looks like that end.
fn sequel(filtered: &Filtered) -> Landmark {
    let end = &filtered.samples[filtered.last()];
    let direction = |k: usize| turned_back(unit(filtered.edge(k)), filtered.samples[k].heading);
    let unlike = |k: usize| {
        let across = (filtered.samples[k].offset.y - end.offset.y) / filtered.reach;
        START_WEIGHT * (across * across + (direction(k) - direction(filtered.last())).hypot2())
    };
    Landmark::new(0.0, landmarks::dips(filtered, unlike), Some(Constraint::Hard(end.point)))
}
