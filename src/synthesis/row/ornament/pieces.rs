//! A band cut into its head, its units and its tail, mended so that any piece can follow any other.

use super::crossing;
use super::motifs::{self, Motif, Pin};
use super::{band::Band, blobs, cuts::Cuts};
use crate::drawing::stroke::{Figure, Stroke};
use crate::geometry::{cut, polyline::subpaths, sets, smooth::fade, stats, union_of};
use crate::order::SortOn;
use kurbo::{Affine, BezPath, Circle, ParamCurve, PathEl, Point, Shape};

/// How much the costs of joins differ that are all exact, since pixels fall differently on each.
const PIXEL_NOISE: f64 = 0.02;

/// Where an outline leaves a piece.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub struct Port {
    pub is_right: bool,
    /// Its number among the outlines that cross there, which is the same at every cut.
    pub rank: usize,
}

/// What one piece holds of an outline that runs on.
#[derive(Debug, Clone)]
pub struct Fragment {
    pub path: BezPath,
    /// At its start and its end; `None` where the artist's line ends, and for a hole that was not cut.
    pub ports: [Option<Port>; 2],
    pub strand: usize,
}

/// A stretch of the band, in the band's space.
#[derive(Debug, Clone, Default)]
pub struct Piece {
    pub start: f64,
    /// A head or a tail that holds nothing has less than none.
    pub length: f64,
    pub fragments: Vec<Fragment>,
    pub motifs: Vec<Motif>,
    pub blobs: Vec<Circle>,
}

/// Strokes that joins make into one: a rail, a stem, or the whole of a traced border.
pub struct Strand {
    /// For its ink.
    pub stroke: Stroke,
    /// Its place in the stacking order.
    pub depth: f64,
}

pub struct Pieces {
    /// The head, at least one unit, and the tail.
    pub all: Vec<Piece>,
    pub strands: Vec<Strand>,
    /// How many outlines cross each cut.
    pub ports: usize,
    pub height: f64,
    /// For any two cuts, how much poorer their join is than a good one of this band.
    flaws: Vec<Vec<f64>>,
}

/// How much poorer each join is than a good one. Every unit is to be drawn again, so the best join that leads back
/// over each cut counts as good.
fn flaws(joins: &[Vec<f64>]) -> Vec<Vec<f64>> {
    let jumps = joins.iter().enumerate().flat_map(|(k, own)| own[..k].iter().copied());
    let good = stats::quantile(jumps, 0.25) + PIXEL_NOISE;
    let cuts = 0..joins.len();
    let back_over = |cut: usize| joins[cut + 1..].iter().flat_map(|own| &own[..cut]).copied().reduce(f64::min);
    let best: Vec<f64> = cuts.clone().map(|cut| back_over(cut).unwrap_or(0.0)).collect();
    let flaw = |a: usize, b: usize| (joins[a][b] - (b + 1..a).map(|cut| best[cut]).fold(good, f64::max)).max(0.0);
    cuts.clone().map(|a| cuts.clone().map(|b| flaw(a, b)).collect()).collect()
}

/// A fragment before the outlines at each cut have been counted: its ends are numbers of [`Passage`]s.
struct Part {
    path: BezPath,
    piece: usize,
    stroke: usize,
    ends: [Option<usize>; 2],
}

/// An outline's way through a cut.
struct Passage {
    cut: usize,
    stroke: usize,
    y: f64,
}

impl Pieces {
    pub fn new(band: &Band, cuts: &Cuts) -> Self {
        let (places, height) = (&cuts.places, band.height());
        let (mut parts, mut passages) = (Vec::new(), Vec::new());
        let mut runs_on = cuts.may_cut.clone();
        for (k, stroke) in band.strokes.iter().enumerate().filter(|(k, _)| cuts.may_cut[*k]) {
            let known = passages.len();
            let own: Vec<Part> = subpaths(&crossing::normalised(stroke).path)
                .iter()
                .flat_map(|path| split(path, k, places, &mut passages))
                .collect();
            runs_on[k] = passages.len() > known;
            parts.extend(own.into_iter().filter(|_| runs_on[k]));
        }
        let inks = crossing::inks(&band.strokes);
        let mut ranked: Vec<Vec<usize>> = vec![Vec::new(); places.len()];
        passages.iter().enumerate().for_each(|(k, passage)| ranked[passage.cut].push(k));
        let mut ranks = vec![0; passages.len()];
        for own in &mut ranked {
            own.sort_by(|&a, &b| {
                inks[passages[a].stroke].cmp(&inks[passages[b].stroke]).then(passages[a].y.total_cmp(&passages[b].y))
            });
            own.iter().enumerate().for_each(|(rank, &k)| ranks[k] = rank);
        }
        let (strands, strand_of) = strands(band, &parts, &passages, &ranks);
        let mending = Mending::new(
            places,
            ranked.iter().map(|own| own.iter().map(|&k| passages[k].y).collect()).collect(),
            height,
        );

        // A line that runs on ends where the path does, and its cap lies past that.
        let reach = |k: usize| if runs_on[k] { band.strokes[k].path.bounding_box() } else { band.strokes[k].bounds() };
        let whole = union_of((0..runs_on.len()).map(reach));
        let edges: Vec<f64> = [whole.x0].into_iter().chain(places.iter().copied()).chain([whole.x1]).collect();
        let mut all: Vec<Piece> = edges
            .windows(2)
            .map(|pair| Piece { start: pair[0], length: pair[1] - pair[0], ..Piece::default() })
            .collect();
        for part in parts {
            let port = |k: usize| Port { is_right: passages[k].cut == part.piece, rank: ranks[k] };
            let path = mending.path(&part.path);
            all[part.piece].fragments.push(Fragment {
                path,
                ports: part.ends.map(|end| end.map(port)),
                strand: strand_of[part.stroke],
            });
        }
        let piece_at = |x: f64| places.partition_point(|&place| place <= x);
        let period = (places[places.len() - 1] - places[0]) / (places.len() - 1) as f64;
        for motif in motifs::motifs(&band.strokes, &runs_on, height, period) {
            all[piece_at(motif.centre().x)].motifs.push(mending.motif(motif));
        }
        let running: Vec<Stroke> =
            (0..runs_on.len()).filter(|&k| runs_on[k]).map(|k| band.strokes[k].clone()).collect();
        for blob in if running.is_empty() { Vec::new() } else { blobs::find(&running, band.bounds) } {
            all[piece_at(blob.center.x)].blobs.push(Circle::new(mending.point(blob.center), blob.radius));
        }
        let flaws = flaws(&cuts.joins);
        Self { all, strands, ports: ranked.iter().map(Vec::len).max().unwrap_or(0), height, flaws }
    }

    /// How much it shows that one piece, not the tail, is followed by another, not the head. 1 is what chance gives.
    pub fn flaw(&self, before: usize, after: usize) -> f64 {
        self.flaws[before][after - 1]
    }

    /// The numbers of the pieces that may be repeated.
    pub fn units(&self) -> std::ops::Range<usize> {
        1..self.tail()
    }

    pub fn tail(&self) -> usize {
        self.all.len() - 1
    }

    /// The mean length of a unit.
    pub fn pitch(&self) -> f64 {
        stats::mean(self.all[self.units()].iter().map(|unit| unit.length))
    }

    /// The heights between which the lines that run on lie.
    pub fn rails(&self) -> [f64; 2] {
        let fragments = self.all[self.units()].iter().flat_map(|unit| &unit.fragments);
        let bounds = union_of(fragments.map(|fragment| fragment.path.control_box()));
        [bounds.y0, bounds.y1]
    }

    /// Whether each unit holds on to the next.
    pub fn is_continuous(&self) -> bool {
        let holds_on = |unit: &Piece| {
            unit.motifs.iter().any(|motif| motif.bound[1] > unit.start + unit.length || motif.bound[0] < unit.start)
        };
        self.ports > 0 || self.all[self.units()].iter().all(holds_on)
    }
}

/// One subpath in parts, between the cuts that it crosses.
fn split(path: &BezPath, stroke: usize, places: &[f64], passages: &mut Vec<Passage>) -> Vec<Part> {
    let start = path.elements()[0].end_point().unwrap_or_default();
    let opened = |at: Point, piece: usize, passage: Option<usize>| Part {
        path: BezPath::from_vec(vec![PathEl::MoveTo(at)]),
        piece,
        stroke,
        ends: [passage, None],
    };
    let (mut parts, mut part) = (Vec::new(), opened(start, places.partition_point(|&place| place <= start.x), None));
    for segment in path.segments() {
        let mut done = 0.0;
        for (t, cut) in crossing::passes(segment, places) {
            part.path.push(segment.subsegment(done..t).as_path_el());
            part.ends[1] = Some(passages.len());
            let next = opened(segment.eval(t), if part.piece == cut { cut + 1 } else { cut }, part.ends[1]);
            passages.push(Passage { cut, stroke, y: segment.eval(t).y });
            parts.push(std::mem::replace(&mut part, next));
            done = t;
        }
        part.path.push(if done == 0.0 { segment } else { segment.subsegment(done..1.0) }.as_path_el());
    }
    if path.elements().last() == Some(&PathEl::ClosePath) {
        if parts.is_empty() {
            part.path.close_path();
        } else {
            // A ring's own start is no end.
            let first: Part = parts.remove(0);
            part.path.extend(first.path.iter().skip(1));
            part.ends[1] = first.ends[1];
        }
    }
    parts.push(part);
    parts
}

/// The strands, and each stroke's strand. Strokes that cross different cuts at one rank get joined, so they are one.
fn strands(band: &Band, parts: &[Part], passages: &[Passage], ranks: &[usize]) -> (Vec<Strand>, Vec<usize>) {
    let count = band.strokes.len();
    let mut links = vec![Vec::new(); count + passages.len()];
    for (passage, &rank) in passages.iter().zip(ranks) {
        links[passage.stroke].push(count + rank);
        links[count + rank].push(passage.stroke);
    }
    let (mut strands, mut strand_of) = (Vec::new(), vec![0; count]);
    for set in sets::linked(links.len(), |k| links[k].iter().copied(), |_, _| true) {
        if parts.iter().any(|part| part.stroke == set[0]) {
            set.iter().filter(|&&k| k < count).for_each(|&k| strand_of[k] = strands.len());
            strands.push(Strand { stroke: band.strokes[set[0]].clone(), depth: set[0] as f64 });
        }
    }
    (strands, strand_of)
}

/// A smooth shift across the band that brings the outlines at every cut to their mean heights.
struct Mending<'p> {
    places: &'p [f64],
    /// For each cut, heights from the top, each with its shift.
    shifts: Vec<Vec<(f64, f64)>>,
    height: f64,
}

impl<'p> Mending<'p> {
    /// `heights` are by cut and rank.
    fn new(places: &'p [f64], heights: Vec<Vec<f64>>, height: f64) -> Self {
        let mean = |rank: usize| stats::mean(heights.iter().filter_map(|own| own.get(rank).copied()));
        let shifts = heights.iter().map(|own| {
            let mut shifts: Vec<(f64, f64)> = own.iter().enumerate().map(|(rank, &y)| (y, mean(rank) - y)).collect();
            shifts.sort_on(|shift| shift.0);
            shifts
        });
        Self { places, shifts: shifts.collect(), height }
    }

    fn shift_at(&self, cut: usize, y: f64) -> f64 {
        let shifts = &self.shifts[cut];
        let next = shifts.partition_point(|shift| shift.0 <= y);
        match (shifts.get(next.wrapping_sub(1)), shifts.get(next)) {
            (Some(a), Some(b)) => a.1 + (b.1 - a.1) * (y - a.0) / (b.0 - a.0),
            (a, b) => a.or(b).map_or(0.0, |shift| shift.1),
        }
    }

    fn point(&self, point: Point) -> Point {
        let next = self.places.partition_point(|&place| place <= point.x).clamp(1, self.places.len() - 1);
        let share = ((point.x - self.places[next - 1]) / (self.places[next] - self.places[next - 1])).clamp(0.0, 1.0);
        let [before, after] = [next - 1, next].map(|cut| self.shift_at(cut, point.y));
        Point::new(point.x, point.y + after + (before - after) * fade(share))
    }

    fn path(&self, path: &BezPath) -> BezPath {
        // In an exact drawing there is nothing to mend, and straight lines should stay lines.
        let is_needed = self.shifts.iter().flatten().any(|shift| shift.1.abs() > 1e-3 * self.height);
        if is_needed { cut::bent(path, self.height, |point| self.point(point)) } else { path.clone() }
    }

    /// A motif moves as a whole, with the place where it is held most tightly.
    fn motif(&self, motif: Motif) -> Motif {
        let held = stats::cheapest(&motif.pins, |pin| pin.slack).filter(|_| motif.is_attached);
        let held = held.map_or(motif.centre(), |pin| pin.point);
        let shift = Affine::translate(self.point(held) - held);
        Motif {
            figure: Figure::new(motif.figure.strokes.iter().map(|stroke| stroke.transformed(shift)).collect()),
            pins: motif.pins.iter().map(|pin| Pin { point: shift * pin.point, ..*pin }).collect(),
            ..motif
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::testing::line;

    #[test]
    fn a_unit_with_only_poor_ways_back_is_still_reached_by_the_best() {
        let joins = [[0.0, 0.1, 0.5, 0.7], [0.1, 0.0, 0.1, 0.1], [0.5, 0.1, 0.0, 0.1], [0.7, 0.1, 0.1, 0.0]];
        let flaws = flaws(&joins.map(Vec::from));
        assert_eq!([flaws[2][0], flaws[3][1]], [0.0; 2]);
        assert!((flaws[3][0] - 0.2).abs() < 1e-9 && flaws[0][2] > 0.3, "{flaws:?}");
    }

    #[test]
    fn a_wandering_rail_meets_every_cut_at_one_height() {
        let band = Band::straight(&[line("M0 0L10 1L20 -1L30 2L40 0")], 0.0).unwrap();
        let pieces = Pieces::new(&band, &Cuts::exact(vec![8.0, 19.0, 31.0], vec![true]));
        assert_eq!((pieces.all.len(), pieces.ports, pieces.strands.len()), (4, 1, 1));
        let chords = pieces.all[pieces.units()]
            .iter()
            .map(|unit| crate::geometry::curve::chord(&unit.fragments[0].path).unwrap());
        assert!(stats::deviation(chords.flat_map(|chord| [chord.p0.y, chord.p1.y])) < 1e-6);
    }
}
