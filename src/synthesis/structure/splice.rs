//! Drawing a route: pieces of a ribbon, eased into one another so that every line is one unbroken path.

use super::draft::{Draft, Spot};
use super::ribbon::Ribbon;
use super::route::{Leg, Route};
use super::section::{Crossing, between};
use crate::analysis::join::{self, Spliced};
use crate::drawing::stroke::Stroke;
use crate::geometry::chains::{End, Matching};
use crate::geometry::{curve, cut, foot, polyline::is_one_subpath, smooth::fade};
use kurbo::{Affine, BezPath, Line, ParamCurve, Point, Shape, Vec2};

/// Where a ribbon's axis lies, as a height for each place along it.
pub type Axis<'c> = &'c dyn Fn(f64) -> f64;

/// A rise and a change of slope that fade to nothing over `reach`, at a distance from where they apply.
fn fading(rise: f64, slope: f64, distance: f64, reach: f64) -> f64 {
    // A large change of slope fades sooner, or it would throw the line far off.
    let [t, s] = [reach, reach / (1.0 + slope.abs()).min(2.5)].map(|reach| (distance.abs() / reach).min(1.0));
    rise * fade(t) + slope * distance * (1.0 - s).powi(3)
}

/// A piece with what it takes to meet its neighbour.
struct Splice<'r> {
    ribbon: &'r Ribbon<'r>,
    piece: Leg,
    /// Where it meets its neighbour, and for each line there: its height, and the rise and slope that it lacks.
    seam: (f64, Vec<[f64; 3]>),
}

impl<'r> Splice<'r> {
    fn new(ribbon: &'r Ribbon, route: &Route, k: usize) -> Self {
        let plain = |k: usize| Self { ribbon, piece: route.pieces[k], seam: (0.0, Vec::new()) };
        if k == route.core {
            return plain(k);
        }
        let (own, side) = (plain(k), usize::from(k < route.core));
        let neighbour = plain(if k < route.core { k + 1 } else { k - 1 });
        let lacks = own.edge(side).zip(neighbour.edge(1 - side)).map(|(a, b)| [a.x, b.x - a.x, b.y - a.y]).collect();
        Self { seam: (own.piece.span[side], lacks), ..own }
    }

    /// Output length for each unit of the ribbon's; negative if the piece is reversed.
    fn stretch(&self) -> f64 {
        let [from, to] = self.piece.cuts.map(|cut| self.ribbon.sections[cut].x);
        (self.piece.span[1] - self.piece.span[0]) / if from == to { 1.0 } else { to - from }
    }

    fn flip(&self, x: f64) -> Vec2 {
        if self.piece.flipped { self.ribbon.flip(x) } else { Vec2::ZERO }
    }

    /// The height and slope of each line at one end.
    fn edge(&self, side: usize) -> impl Iterator<Item = Vec2> {
        let section = &self.ribbon.sections[self.piece.cuts[side]];
        let (flip, stretch) = (self.flip(section.x), self.stretch());
        section.crossings.iter().map(move |c| Vec2::new(c.y + flip.x, (c.slope + flip.y) / stretch))
    }

    fn reach(&self) -> f64 {
        (self.piece.span[1] - self.piece.span[0]).min(0.25 * self.ribbon.length())
    }

    /// Where a point of the ribbon lands. Between lines the easing is blended, so their order is kept.
    fn map(&self, p: Point, own_line: Option<usize>) -> Point {
        let x = self.piece.span[0] + (p.x - self.ribbon.sections[self.piece.cuts[0]].x) * self.stretch();
        let (y, (seam, lacks)) = (p.y + self.flip(p.x).x, &self.seam);
        if lacks.is_empty() || (x - seam).abs() >= self.reach() {
            return Point::new(x, y);
        }
        let above = lacks.partition_point(|lack| lack[0] < y);
        let (a, b) = own_line.map_or((above.saturating_sub(1), above.min(lacks.len() - 1)), |k| (k, k));
        let (a, b) = (lacks[a.min(lacks.len() - 1)], lacks[b.min(lacks.len() - 1)]);
        let share = if b[0] > a[0] { (y - a[0]) / (b[0] - a[0]) } else { 0.0 };
        let [rise, slope] = [1, 2].map(|k| a[k] + (b[k] - a[k]) * share);
        Point::new(x, y + fading(rise, slope, x - seam, self.reach()))
    }
}

/// Bits of line, and which of their ends meet.
#[derive(Default)]
struct Weave {
    bits: Vec<Stroke>,
    links: Vec<(End, End)>,
}

impl Weave {
    fn add(&mut self, stroke: Stroke) -> [End; 2] {
        self.bits.push(stroke);
        End::both(self.bits.len() - 1)
    }

    fn point(&self, end: End) -> Point {
        curve::tip(&self.bits[end.piece].path, end.side).unwrap_or_default()
    }

    /// Closes bands where a run of pieces stops.
    fn cap(&mut self, ribbon: &Ribbon, crossings: &[Crossing], ends: &[Option<End>]) {
        let mut waiting = vec![None; ribbon.filaments.iter().map(|filament| filament.owner + 1).max().unwrap_or(0)];
        for (crossing, end) in crossings.iter().zip(ends) {
            let filament = &ribbon.filaments[crossing.filament];
            let Some(end) = end.filter(|_| filament.stroke.is_filled()) else { continue };
            match waiting[filament.owner].take() {
                None => waiting[filament.owner] = Some(end),
                Some(other) => {
                    let cap =
                        self.add(filament.stroke.with_path(Line::new(self.point(other), self.point(end)).to_path(1.0)));
                    self.links.extend([(other, cap[0]), (cap[1], end)]);
                }
            }
        }
    }

    /// Whole lines. The outlines of bands in one ink make one path, so that holes stay holes.
    fn strokes(self) -> Vec<Stroke> {
        let mut strokes: Vec<Stroke> = Vec::new();
        for Spliced { stroke, .. } in join::chain(&self.bits, &Matching::of_pairs(self.bits.len(), self.links)) {
            let holds = |other: &&mut Stroke| {
                stroke.is_filled() && other.ink.fill == stroke.ink.fill && other.ink.pen == stroke.ink.pen
            };
            match strokes.iter_mut().find(holds) {
                Some(other) => other.path.extend(stroke.path),
                None if stroke.is_filled() => strokes.push(stroke.with_ink(|ink| ink.even_odd = true)),
                None => strokes.push(stroke),
            }
        }
        strokes
    }
}

/// The lines and shapes of some consecutive pieces of a route.
pub fn draw(ribbon: &Ribbon, route: &Route, pieces: std::ops::Range<usize>, course: Axis) -> Draft {
    let (mut weave, mut shapes) = (Weave::default(), Vec::new());
    let mut open: Vec<Option<End>> = Vec::new();
    let on_course = |p: Point| Point::new(p.x, p.y + course(p.x));
    for k in pieces.clone() {
        let splice = Splice::new(ribbon, route, k);
        let pair = splice.piece.cuts.map(|cut| &ribbon.sections[cut]);
        let mut ends = pair.map(|section| vec![None; section.crossings.len()]);
        let seam_side = usize::from(k < route.core);
        for bit in between(&ribbon.filaments, pair) {
            let mut on_seam = bit.ends.iter().flatten().filter(|end| end.0 == seam_side).map(|end| end.1);
            let own_line = on_seam.next().filter(|_| on_seam.next().is_none());
            let path = cut::bent(&bit.path, ribbon.length() / 10.0, |p| on_course(splice.map(p, own_line)));
            let own = weave.add(ribbon.filaments[bit.filament].stroke.with_path(path));
            for (end, (side, crossing)) in own.into_iter().zip(bit.ends).filter_map(|(end, on)| Some((end, on?))) {
                ends[side][crossing] = Some(end);
            }
        }
        let [left, right] = ends;
        weave.links.extend(open.iter().zip(&left).filter_map(|(a, b)| a.zip(*b)));
        if k == pieces.start {
            weave.cap(ribbon, &pair[0].crossings, &left);
        }
        if k + 1 == pieces.end {
            weave.cap(ribbon, &pair[1].crossings, &right);
        }
        open = right;
        let [from, to] = [pair[0].x.min(pair[1].x), pair[0].x.max(pair[1].x)]
            .map(|x| ribbon.instances.partition_point(|instance| instance.at.x < x));
        shapes.extend(ribbon.instances[from..to].iter().filter(|instance| !instance.woven).map(|instance| {
            // A shape on a line is mirrored with it; a loose one keeps its heading.
            let mirrored = splice.stretch() < 0.0 && instance.grip.is_some();
            let turn = if mirrored { Affine::FLIP_X } else { Affine::IDENTITY };
            let grip = instance.grip.unwrap_or_default();
            let held = on_course(splice.map(instance.at + (grip.x, grip.y - ribbon.tilt * grip.x), None));
            Spot {
                shape: instance.shape,
                at: held - (turn * grip.to_point()).to_vec2(),
                turn,
                room: [Vec2::new(instance.room.x, 0.0), Vec2::new(0.0, instance.room.y)],
            }
        }));
    }
    Draft { lines: weave.strokes(), shapes }
}

/// A line that is straight after all, as one segment.
pub fn straightened(path: BezPath, tolerance: f64) -> BezPath {
    let (Some(from), Some(to)) = (curve::tip(&path, 0), curve::tip(&path, 1)) else { return path };
    let chord = Line::new(from, to);
    let on_chord = |p: Point| foot(chord, p).distance(p) < tolerance;
    if is_one_subpath(&path) && path.segments().all(|s| on_chord(s.end()) && on_chord(s.eval(0.3))) {
        chord.to_path(1.0)
    } else {
        path
    }
}
