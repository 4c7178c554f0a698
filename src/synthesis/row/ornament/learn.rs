//! From an example to the pieces of a border.

use super::band::{Band, outline_points};
use super::blobs::rim;
use super::cuts::{Cuts, Search};
use super::pieces::{Piece, Pieces};
use super::single;
use crate::drawing::stroke::Stroke;
use crate::geometry::hull::hull;
use crate::geometry::{polyline::Polyline, stats, trail::Trail};
use crate::synthesis::row::{reading::Row, settings::Settings};
use kurbo::{Line, Point};

/// An example that differs from itself by less than this after one period holds several units. 1 is chance.
const REPEATS: f64 = 0.2;
/// One unit has at most this many strokes, and is at most this many times as long as it is high, unless it is a
/// plain line. Past that, an example is searched for units within it first.
const UNIT_STROKES: usize = 24;
const UNIT_LENGTH: f64 = 4.0;
/// More marks than this, one after another, are a row and not one unit.
const UNIT_MARKS: usize = 4;
/// What a curved axis must gain over a straight one, in the cost of its joins.
const CURVED_AXIS: f64 = 0.03;

/// How the units were found.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Units {
    /// By cutting the example where it repeats.
    Cut,
    /// The example is one, with ends that join.
    Joined,
    /// The example shows no way to join it, so it is repeated whole.
    Apart,
}

/// A border that has been learnt, ready for any number of paths.
pub struct Ornament {
    /// The example, straightened. If that is one unit, it is here several times.
    pub band: Band,
    pub units: Units,
    /// How unlike itself the example is after one period: 0 if it repeats exactly, and 1 by chance.
    irregularity: f64,
    pub(super) pieces: Pieces,
    /// Whether the band's axis is a base line that the artist drew, which goes on the path.
    pub(super) has_base: bool,
}

impl Ornament {
    /// `None` if the example has no length.
    pub fn new(row: &Row) -> Option<Self> {
        let bands = match row.has_guide {
            true => vec![Band::along(&row.strokes, row.spine.clone())],
            false => Band::candidates(&row.strokes, &row.spine),
        };
        let searched = bands.iter().enumerate().filter_map(|(k, band)| {
            let search = Search::new(band, None)?;
            Some((k, search.cuts()?, search.irregularity))
        });
        let found = stats::cheapest(searched, |(k, cuts, _)| cuts.cost + if *k > 0 { CURVED_AXIS } else { 0.0 });
        let first = bands.first()?;
        let is_long = first.bounds.width() > UNIT_LENGTH * first.height();
        let has_units = row.beads.len() > UNIT_MARKS
            || found.as_ref().is_some_and(|(_, cuts, irregularity)| {
                (*irregularity < REPEATS && cuts.cost < 1.0) || (is_long && cuts.places.len() > 3)
            });
        let single = (!has_units && row.strokes.len() <= UNIT_STROKES).then(|| Self::one_unit(row, first)).flatten();
        let (band, cuts, units, irregularity) = match (single, found) {
            (Some((band, cuts)), _) => (band, cuts, Units::Joined, 0.0),
            (_, Some((k, cuts, irregularity)))
                if is_long || has_units || row.beads.len() > 1 || irregularity < 3.0 * REPEATS =>
            {
                (bands[k].clone(), cuts, Units::Cut, irregularity)
            }
            _ => {
                let apart = single::with_gaps(first.clone());
                let middle = first.bounds.center().x;
                let places = (0..3).map(|k| middle + (f64::from(k) + 0.5) * apart.pitch).collect();
                let may_cut = vec![false; apart.band.strokes.len()];
                (apart.band, Cuts::exact(places, may_cut), Units::Apart, 0.0)
            }
        };
        let has_base = row.has_guide && units != Units::Joined;
        Some(Self { pieces: Pieces::new(&band, &cuts), band, units, irregularity, has_base })
    }

    fn one_unit(row: &Row, straight: &Band) -> Option<(Band, Cuts)> {
        if let Some(repeated) = single::by_line_ends(&row.strokes).or_else(|| single::by_hook(&row.strokes)) {
            let cuts = Search::new(&repeated.band, Some(repeated.pitch))?.cuts()?;
            return Some((repeated.band, cuts));
        }
        let places = single::by_bar_ends(straight)?;
        let may_cut = straight.strokes.iter().map(Stroke::is_filled).collect();
        Some((straight.clone(), Cuts::exact(places, may_cut)))
    }

    /// Whether each unit holds on to the next, by a line that runs on or by motifs that touch.
    pub fn is_continuous(&self) -> bool {
        self.pieces.is_continuous()
    }

    /// Whether the example is plainly a border: long, and with units that repeat.
    pub fn is_plain(&self) -> bool {
        self.units == Units::Cut
            && self.irregularity < 3.0 * REPEATS
            && self.band.bounds.width() > 2.5 * self.band.height()
    }

    /// Whether some outline is cut and joined again.
    pub fn has_strands(&self) -> bool {
        !self.pieces.strands.is_empty()
    }

    /// Whether such an outline has a gradient, a pattern or a filter, none of which can follow it along a path.
    pub fn loses_paint(&self) -> bool {
        self.pieces.strands.iter().any(|strand| strand.stroke.ink.is_anchored())
    }

    /// The mean length of a unit.
    pub fn pitch(&self) -> f64 {
        self.pieces.pitch()
    }

    /// The cuts, as lines across the example.
    pub fn cuts(&self) -> impl Iterator<Item = Line> {
        let across = |x: f64, share: f64| self.band.on_page(Point::new(x, share * self.band.height()));
        self.pieces.all[1..].iter().map(move |piece| Line::new(across(piece.start, -0.6), across(piece.start, 0.6)))
    }

    /// The convex hull of each part that is never cut, in the example.
    pub fn motifs(&self) -> impl Iterator<Item = Polyline> {
        let on_page = |points: Vec<Point>| hull(points.iter().map(|&point| self.band.on_page(point)).collect());
        let pieces = self.pieces.all.iter();
        let motifs =
            pieces.clone().flat_map(|piece| &piece.motifs).map(|motif| outline_points(&motif.figure.strokes, 96.0));
        let blobs = pieces.flat_map(|piece| &piece.blobs).map(|blob| rim(*blob, 16).collect());
        motifs.chain(blobs).map(on_page)
    }

    /// About how many marks go on a trail, and how many path segments they have.
    pub fn estimate(&self, trail: &Trail, settings: &Settings) -> (f64, f64) {
        let units = settings.length_to_fill(trail) * settings.crowding(self.pitch()) / self.pitch() + 2.0;
        let each = |count: fn(&Piece) -> usize| {
            units * stats::mean(self.pieces.all[self.pieces.units()].iter().map(|unit| count(unit) as f64))
        };
        let segments = each(|unit| {
            let motifs = unit.motifs.iter().map(|motif| motif.figure.segments());
            motifs.chain(unit.fragments.iter().map(|fragment| fragment.path.elements().len())).sum()
        });
        (each(|unit| unit.motifs.len().max(1)), segments)
    }
}

/// How often some strokes repeat across their length, if they do so several times and are less than `oblong` as long.
pub fn repeats_across(strokes: &[Stroke], oblong: f64) -> Option<usize> {
    let across = Band::straight(strokes, std::f64::consts::FRAC_PI_2)?;
    let is_squarish = across.bounds.size().max_side() < oblong * across.bounds.size().min_side();
    let search = Search::new(Some(&across).filter(|_| is_squarish && strokes.len() > UNIT_MARKS)?, None)?;
    let times = (across.bounds.width() / search.period()).round() as usize;
    (times > UNIT_MARKS && search.irregularity < 2.0 * REPEATS).then_some(times)
}
