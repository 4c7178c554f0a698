//! Which method draws a row: each draws a straight probe, and Fill's critic holds that against the example.

use super::ornament::{Band, Border, Ornament, Units};
use super::settings::{Method, Settings};
use super::{loose::Loose, reading::Bead, reading::Row, sequence::Model};
use crate::analysis::{Example, Sketch, element::Element, element::Kind, frame::Frame};
use crate::drawing::{mark::Mark, stroke::Stroke};
use crate::geometry::{polyline::Polyline, region::Region, stats, trail::Trail};
use crate::synthesis::plan::{self, Probe};
use crate::synthesis::{critic::Critic, random};
use kurbo::{Affine, Point, Rect};
use std::sync::Arc;

/// Gaps that differ by less than this share are even, and this many marks can show that.
const EVEN: f64 = 0.15;
const FEWEST_EVEN: usize = 6;
// Handicaps, for what a short, coarse probe cannot show.
/// The mark-by-mark method that suits the row less: only Jodoin's keeps a long rhythm, and Barla's mixes more freely.
const LESS_SUITED: f64 = 1.0;
/// Whole units are known when they come again, and more so if the example is the only one.
const IN_UNITS: f64 = 0.7;
const STAMPED: f64 = 2.0;
/// Drawing mark by mark, if every mark reaches in beside the one before, and so fits no other as well. Units then have no handicap.
const SHUFFLING: f64 = 0.9;
/// The least height of a frame, as a share of its length, so that the critic has rows of cells to look at.
const FLATTEST: f64 = 0.2;

/// The level on which the ink of some strokes is balanced.
fn level(strokes: &[Stroke]) -> f64 {
    let sums = strokes.iter().map(|stroke| (stroke.ink_area(), stroke.bounds().center().y));
    let (ink, moment) = sums.fold((1e-12, 0.0), |sum, (ink, y)| (sum.0 + ink, sum.1 + ink * y));
    moment / ink
}

/// The straightened example in a frame, each stroke an element.
fn framed(band: &Band, pitch: f64) -> (Sketch, Example) {
    let height = (1.3 * band.height()).max(FLATTEST * band.bounds.width());
    // Loose marks have half a gap beyond each end.
    let margin = if pitch < band.height() { 0.0 } else { pitch.min(0.04 * band.bounds.width()) };
    let bounds =
        Rect::from_center_size((band.bounds.center().x, level(&band.strokes)), (band.bounds.width() + margin, height));
    let elements = band.strokes.iter().map(|stroke| Element::new(std::slice::from_ref(stroke), Kind::Motif)).collect();
    (
        Sketch { strokes: band.strokes.clone(), ..Sketch::default() },
        Example { elements, frame: Frame::new(Region::of_rect(bounds), true) },
    )
}

/// The best method. `ornament` is the row as a border, if that may be chosen.
pub fn choose(row: &Row, model: &Arc<Model>, ornament: Option<&Arc<Ornament>>) -> Method {
    let is_even = !model.rhythm.is_found() && row.unevenness < EVEN && row.beads.len() >= FEWEST_EVEN;
    let [suited, other] =
        if is_even { [Method::Neighborhood, Method::Sequence] } else { [Method::Sequence, Method::Neighborhood] };
    let Some(ornament) = ornament else { return suited };
    // Drawing mark by mark would part what holds together, which no fault of a border outweighs.
    if ornament.units == Units::Joined || ornament.is_continuous() {
        return Method::Ornament;
    }
    let in_units = if ornament.units == Units::Apart { STAMPED } else { IN_UNITS };
    let reaches_back = |pair: &[Bead]| pair[0].element.bounds().x1 - pair[1].element.bounds().x0 > pair[1].gap;
    let nested = stats::mean(row.beads.windows(2).map(|pair| f64::from(reaches_back(pair))));
    let (parted, in_units) = (SHUFFLING * nested, in_units - IN_UNITS * nested);
    // A row that was taken for one unit has been copied into its band, and is straightened afresh.
    let along_spine = (ornament.units == Units::Apart).then(|| Band::along(&row.strokes, row.spine.clone()));
    let (sketch, example) = framed(along_spine.as_ref().unwrap_or(&ornament.band), row.pitch);
    let critic = Critic::new(&sketch, &example).of_a_row();
    let (topology, length) = (critic.topology(&example), critic.largest_probe().width);
    let probe = |(handicap, method): (f64, Method)| {
        let trail = Trail::plain(Polyline::open(vec![Point::new(-0.75 * length, 0.0), Point::new(0.75 * length, 0.0)]));
        let (settings, random) = (Settings { method, ..Settings::DEFAULT }, &mut random(0, 0));
        let marks = match method {
            Method::Ornament => Border::new(ornament.clone(), settings).draw(&trail, Affine::IDENTITY, random),
            _ => Loose::new(row, model.clone(), settings, random).draw(&trail, Affine::IDENTITY, random),
        };
        let strokes: Vec<Stroke> = marks.iter().flat_map(Mark::strokes).collect();
        let window = Rect::from_center_size((0.0, level(&strokes)), (length, example.frame.bounds.height()));
        let marks: Vec<Mark> = strokes.into_iter().map(|stroke| Mark::drawn(vec![stroke])).collect();
        Some(Probe { way: method, verdict: critic.judge(&marks, window, topology), marks, window, handicap })
    };
    let candidates = vec![(parted, suited), (parted + LESS_SUITED, other), (in_units, Method::Ornament)];
    let probes = plan::ranked(candidates, Some, probe);
    probes.first().map_or(suited, |best| best.way)
}
