//! How the outlines hang together: where they meet, and which stretches they share.
//!
//! Everything about a stretch follows from the outlines that touch it, so it comes out the same whatever else
//! is selected.

use super::outline::Outline;
use crate::geometry::{foot, grid::Grid, polyline::Polyline, spine::Spine, square};
use crate::order::SortOn;
use kurbo::{Line, Point, Rect};

/// A point that the line must pass through.
#[derive(Debug, Clone, Copy)]
pub struct Pin {
    pub distance: f64,
    pub point: Point,
    /// Whether another line meets it here.
    pub is_junction: bool,
    /// Whether it is there only because the artist picked the node.
    pub is_picked: bool,
}

impl Pin {
    /// Whether the line need only pass near it, when picked nodes have this `pull`.
    pub fn is_soft(&self, pull: f64) -> bool {
        self.is_picked && !self.is_junction && pull < 1.0
    }

    /// The two ends of a line; none for a ring.
    pub fn ends(spine: &Spine) -> Vec<Self> {
        let pin = |distance| Self { distance, point: spine.at(distance), is_junction: false, is_picked: false };
        if spine.is_closed() { Vec::new() } else { vec![pin(0.0), pin(spine.length())] }
    }
}

/// A stretch of an outline that the same outlines share from end to end. It is drawn once.
#[derive(Debug, Clone)]
pub struct Stretch {
    pub spine: Spine,
    /// In order, with the ends of an open stretch.
    pub pins: Vec<Pin>,
    /// The outlines that run along it, in rising order.
    pub sharers: Vec<usize>,
    /// The outline that it was cut from, and the number of the segment at which it starts.
    pub origin: (usize, usize),
}

#[derive(Debug, Default)]
pub struct Network {
    pub stretches: Vec<Stretch>,
    /// For each outline, its stretches in order, and whether each runs backwards.
    pub routes: Vec<Vec<(usize, bool)>>,
    /// The pairs of outlines that touch.
    pub contacts: Vec<[usize; 2]>,
}

/// Every outline's segments, with the outline and the distance at which each starts.
struct Index {
    segments: Vec<(usize, f64, Line)>,
    grid: Grid,
    touch: f64,
}

impl Index {
    fn new(outlines: &[Outline], touch: f64) -> Self {
        let mut segments = Vec::new();
        for (k, outline) in outlines.iter().enumerate() {
            let mut distance = 0.0;
            for segment in outline.line.segments() {
                segments.push((k, distance, segment));
                distance += segment.p0.distance(segment.p1);
            }
        }
        let rects: Vec<Rect> = segments.iter().map(|(.., line)| Rect::from_points(line.p0, line.p1)).collect();
        Self { grid: Grid::of_rects(&rects), segments, touch }
    }

    /// Each outline that passes by a point, with the distance along it, once for each time that it passes.
    fn passing(&self, point: Point) -> Vec<(usize, f64)> {
        let mut found: Vec<(usize, f64, f64)> = Vec::new();
        for (k, start, segment) in self.grid.distinct_near(square(point, self.touch)).iter().map(|&s| self.segments[s])
        {
            let nearest = foot(segment, point);
            let (along, gap) = (start + nearest.distance(segment.p0), nearest.distance(point));
            match found.last_mut().filter(|last| last.0 == k && along - last.1 < 4.0 * self.touch) {
                Some(last) if gap < last.2 => *last = (k, along, gap),
                None if gap <= self.touch => found.push((k, along, gap)),
                _ => {}
            }
        }
        found.into_iter().map(|(k, along, _)| (k, along)).collect()
    }

    /// The outlines that run along one from one distance to another, itself included.
    fn sharers(&self, own: usize, spine: &Spine, from: f64, to: f64) -> Vec<usize> {
        let passing = |share: f64| self.passing(spine.at(from + (to - from) * share)).into_iter().map(|found| found.0);
        let mut sharers: Vec<usize> = passing(0.5).filter(|&k| k != own).collect();
        sharers.retain(|&k| [0.1, 0.3, 0.7, 0.9].iter().all(|&share| passing(share).any(|other| other == k)));
        sharers.push(own);
        sharers.sort_unstable();
        sharers.dedup();
        sharers
    }
}

/// A place on an outline where something meets it or the artist picked a node.
#[derive(Debug, Clone)]
struct Meeting {
    distance: f64,
    /// The outlines that pass by.
    among: Vec<usize>,
    /// Whether a line ends here.
    is_end: bool,
    is_picked: bool,
}

/// For each outline, its meetings in order.
fn meetings(outlines: &[Outline], index: &Index) -> Vec<Vec<Meeting>> {
    let mut meetings = vec![Vec::new(); outlines.len()];
    for outline in outlines {
        let ends = [outline.line.points[0], outline.line.end()];
        let picked = outline.picked.iter().map(|&point| (point, true));
        for (point, is_picked) in outline.nodes.iter().map(|&point| (point, false)).chain(picked) {
            let (passing, is_end) = (index.passing(point), !outline.line.closed && ends.contains(&point));
            let among: Vec<usize> = passing.iter().map(|found| found.0).collect();
            if is_picked || among.first() != among.last() || (is_end && among.len() > 1) {
                for (k, distance) in passing {
                    meetings[k].push(Meeting { distance, among: among.clone(), is_end, is_picked });
                }
            }
        }
    }
    for (list, outline) in meetings.iter_mut().zip(outlines) {
        let length = outline.spine.length();
        let is_at_seam = |meeting: &&mut Meeting| outline.line.closed && meeting.distance > length - 2.0 * index.touch;
        list.iter_mut().filter(is_at_seam).for_each(|meeting| meeting.distance -= length);
        list.sort_on(|entry| entry.distance);
        list.dedup_by(|next, kept| {
            let is_same = next.distance - kept.distance < 2.0 * index.touch;
            if is_same {
                kept.among.append(&mut next.among);
                (kept.is_end, kept.is_picked) = (kept.is_end || next.is_end, kept.is_picked || next.is_picked);
            }
            is_same
        });
    }
    meetings
}

/// An outline cut wherever its sharers change: from and to what distance each part runs, and who shares it.
fn parts(own: usize, spine: &Spine, meetings: &[Meeting], index: &Index) -> Vec<(f64, f64, Vec<usize>)> {
    let (length, margin) = (spine.length(), 2.0 * index.touch);
    let mut cuts: Vec<f64> = meetings.iter().map(|meeting| meeting.distance).collect();
    if let Some(&first) = cuts.first().filter(|_| spine.is_closed()) {
        cuts.push(first + length);
    } else {
        cuts.retain(|&cut| cut > margin && cut < length - margin);
        cuts = [&[0.0], &cuts[..], &[length]].concat();
    }
    let sharers = |cut: &[f64]| if meetings.is_empty() { vec![own] } else { index.sharers(own, spine, cut[0], cut[1]) };
    let mut parts: Vec<_> = cuts.windows(2).map(|cut| (cut[0], cut[1], sharers(cut))).collect();
    parts.dedup_by(|next, kept| {
        kept.1 = if next.2 == kept.2 { next.1 } else { kept.1 };
        next.2 == kept.2
    });
    if spine.is_closed() && parts.len() > 1 && parts[0].2 == parts[parts.len() - 1].2 {
        let (last, first) = (parts.len() - 2, parts.remove(0));
        parts[last].1 = first.1 + length;
    }
    parts
}

/// The part of a line between two distances, which may go past a ring's start, and its first segment's number.
fn slice(outline: &Outline, from: f64, to: f64) -> (Polyline, usize) {
    let (mut points, mut first) = (vec![outline.spine.at(from)], 0);
    let mut distance = 0.0;
    for (k, segment) in outline.line.segments().chain(outline.line.segments()).enumerate() {
        distance += segment.p0.distance(segment.p1);
        if distance >= to {
            break;
        } else if distance > from {
            points.push(segment.p1);
        } else {
            first = k + 1;
        }
    }
    points.push(outline.spine.at(to));
    (Polyline::open(points), first)
}

impl Stretch {
    /// `span` is the part of the outline that it takes; `None` for the whole of a ring.
    fn new(own: usize, outline: &Outline, span: Option<[f64; 2]>, sharers: Vec<usize>) -> Option<Self> {
        let (line, first) = span.map_or_else(|| (outline.line.clone(), 0), |[from, to]| slice(outline, from, to));
        let spine = Spine::new(&line)?;
        Some(Self { pins: Pin::ends(&spine), spine, sharers, origin: (own, first) })
    }

    /// Pins it at a meeting that lies this far along it, unless only its own sharers pass there.
    fn pin(&mut self, distance: f64, meeting: &Meeting, margin: f64) {
        let is_junction = meeting.is_end || meeting.among.iter().any(|k| !self.sharers.contains(k));
        if let Some(pin) = self.pins.iter_mut().find(|pin| (pin.distance - distance).abs() <= margin) {
            pin.is_junction |= meeting.among.len() > 1;
        } else if (is_junction || meeting.is_picked) && (-margin..self.spine.length()).contains(&distance) {
            let place = self.pins.partition_point(|pin| pin.distance < distance);
            self.pins
                .insert(place, Pin { distance, point: self.spine.at(distance), is_junction, is_picked: !is_junction });
        }
    }
}

impl Network {
    /// Lines that come within `touch` px of each other at a node are taken to meet.
    pub fn new(outlines: &[Outline], touch: f64) -> Self {
        let index = Index::new(outlines, touch);
        let mut network = Self::default();
        for (own, meetings) in meetings(outlines, &index).iter().enumerate() {
            let (outline, mut route) = (&outlines[own], Vec::new());
            let parts = parts(own, &outline.spine, meetings, &index);
            let is_ring = outline.line.closed && parts.len() == 1;
            for (from, to, sharers) in parts {
                let span = (!is_ring).then_some([from, to]);
                let Some(mut stretch) = Stretch::new(own, outline, span, sharers) else { continue };
                let (start, lap) = (if is_ring { 0.0 } else { from }, outline.spine.length());
                for meeting in meetings {
                    let is_next_lap = outline.line.closed && !is_ring && meeting.distance <= to - lap + touch;
                    stretch.pin(meeting.distance - start + if is_next_lap { lap } else { 0.0 }, meeting, 2.0 * touch);
                }
                route.push(network.twin(&stretch, touch).unwrap_or_else(|| {
                    network.stretches.push(stretch);
                    (network.stretches.len() - 1, false)
                }));
            }
            network.routes.push(route);
            network.contacts.extend(meetings.iter().flat_map(|meeting| &meeting.among).map(|&other| [own, other]));
        }
        network.contacts.sort_unstable();
        network.contacts.dedup();
        network
    }

    /// The same stretch as the first of its sharers has it, and whether that runs the other way.
    fn twin(&self, stretch: &Stretch, touch: f64) -> Option<(usize, bool)> {
        let middle = stretch.spine.length() / 2.0;
        self.routes.get(stretch.sharers[0])?.iter().find_map(|&(k, _)| {
            let other = &self.stretches[k].spine;
            let (along, gap) = other.locate(stretch.spine.at(middle));
            let is_same = gap.abs() <= 2.0 * touch
                && other.is_closed() == stretch.spine.is_closed()
                && (0.0..=other.length()).contains(&along)
                && (other.length() - 2.0 * middle).abs() < 8.0 * touch + 0.02 * middle;
            is_same
                .then(|| (k, other.tangent(along, 2.0 * touch).dot(stretch.spine.tangent(middle, 2.0 * touch)) < 0.0))
        })
    }
}
