//! The stretch of a new row that fits a track: whole groups on an open one, and no join on a closed one.

use super::form::{Form, Forms};
use super::{reading::Row, reading::Step, sequence::Model, track::Track};
use crate::geometry::stats;
use crate::synthesis::Random;
use rand::RngExt;

/// A change of all gaps by this share is as bad as a poor start or end. A guess.
const NOTICED_STRETCH: f64 = 0.06;
/// Starts and ends that are tried, at most.
const CHOICES: usize = 24;

/// A mark's place on a track.
pub struct Stand<'f> {
    pub bead: usize,
    pub form: &'f Form,
    pub along: f64,
    /// Whether it was put on a corner, where it does not give way.
    pub is_on_corner: bool,
}

/// Steps that have their forms, laid out straight.
pub struct Run<'f> {
    /// Here `along` is from the start of the run.
    stands: Vec<Stand<'f>>,
}

impl<'f> Run<'f> {
    /// How many steps leave room to choose where to start and stop.
    pub fn steps_for(track: &Track, row: &Row) -> usize {
        (1.15 * track.measure().max(track.length() * track.density) / row.pitch) as usize
            + track.corners.len()
            + 3 * CHOICES
    }

    pub fn new(steps: &[Step], forms: &'f Forms, random: &mut Random) -> Self {
        let mut stands: Vec<Stand> = Vec::with_capacity(steps.len());
        // Each bead takes its forms in turn, so that none comes twice in a short stretch.
        let mut turns: Vec<usize> = forms.of_bead.iter().map(|own| random.random_range(0..own.len())).collect();
        for &Step { bead, gap } in steps {
            turns[bead] += random.random_range(1..3);
            let form = &forms.of_bead[bead][turns[bead] % forms.of_bead[bead].len()];
            let along = stands.last().map_or(0.0, |last| last.along + forms.gap(last.form, (bead, form), gap));
            stands.push(Stand { bead, form, along, is_on_corner: false });
        }
        Self { stands }
    }

    /// The part that fits the track best, with its gaps stretched to fit exactly.
    ///
    /// With `on_corners`, a mark lies on each corner and each open end, and the gaps between two of those are equal.
    pub fn fitted(self, track: &Track, row: &Row, model: &Model, on_corners: bool) -> Vec<Stand<'f>> {
        if on_corners { self.evenly_spread(track, row, model) } else { self.stretched(track, row, model) }
    }

    fn evenly_spread(mut self, track: &Track, row: &Row, model: &Model) -> Vec<Stand<'f>> {
        let places = track.even_places(row.pitch);
        let count = places.len().min(self.stands.len() - CHOICES - 1);
        let join = |&first: &usize| if track.is_closed() { self.join(first, first + count - 1, model) } else { 0.0 };
        let first = stats::cheapest(1..=CHOICES, join).unwrap_or(1);
        let stands = self.stands.drain(first..).zip(places);
        stands.map(|(stand, (along, is_on_corner))| Stand { along, is_on_corner, ..stand }).collect()
    }

    fn stretched(mut self, track: &Track, row: &Row, model: &Model) -> Vec<Stand<'f>> {
        let margin = if track.is_closed() { 0.0 } else { (row.band.width() / 2.0).min(track.measure() / 2.0) };
        let room = track.measure() - 2.0 * margin;
        // On a closed track the mark after the last is the first again.
        let span = |(first, last): (usize, usize)| {
            self.stands[last].along - self.stands[first - usize::from(track.is_closed())].along
        };
        let cost = |&(first, last): &(usize, usize)| {
            let strain = ((span((first, last)) + 0.1 * row.pitch) / (room + 0.1 * row.pitch)).ln() / NOTICED_STRETCH;
            let ends = match track.is_closed() {
                true => self.join(first, last, model),
                false => self.break_before(first, row) + self.break_before(last + 1, row),
            };
            strain * strain + ends
        };
        let ends = |first: usize| {
            let exact = self.stands.partition_point(|stand| stand.along < self.stands[first].along + room);
            let highest = (exact + CHOICES / 2).min(self.stands.len() - 2);
            (highest.saturating_sub(CHOICES).max(first)..=highest).map(move |last| (first, last))
        };
        let (first, last) = stats::cheapest((1..=CHOICES).flat_map(ends), cost).unwrap_or((1, 1));
        let span = span((first, last));
        let stretch = if span > 0.0 { room / span } else { 1.0 };
        let stretch = if track.is_closed() { stretch } else { stretch.min(1.3) };
        let (origin, start) = (self.stands[first].along, margin + (room - span * stretch) / 2.0);
        self.stands.truncate(last + 1);
        self.stands.drain(..first);
        for stand in &mut self.stands {
            stand.along = track.along(start + (stand.along - origin) * stretch);
        }
        self.stands
    }

    /// How badly the first mark follows the last: in rhythm, and in the room that it needs.
    fn join(&self, first: usize, last: usize, model: &Model) -> f64 {
        let surprise =
            model.surprise(self.stands[first].bead, self.stands[..=last].iter().rev().map(|stand| stand.bead));
        let gap = self.stands[first].along - self.stands[first - 1].along;
        let collides = self.stands[first].form.touching(self.stands[last].form) > gap;
        3.0 * surprise.max(1.0) + if collides { 3.0 } else { 0.0 }
    }

    /// How badly the row breaks off before a mark: not at all in a wide gap between groups.
    fn break_before(&self, k: usize, row: &Row) -> f64 {
        if self.stands[k].along - self.stands[k - 1].along > 1.25 * row.pitch { 0.0 } else { 2.0 * row.unevenness }
    }
}
