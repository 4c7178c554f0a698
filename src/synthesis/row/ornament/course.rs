//! A target's line made ready for a band: corners mitred or rounded, and the band narrowed wherever it would fold.

use super::corner_piece::{CornerPiece, CornerPieces};
use crate::geometry::{rotation::angle, smooth, spine::Spine, trail::Trail};
use crate::synthesis::row::corners::{self, Corner, MOST_SAMPLES};
use crate::synthesis::row::room;
use kurbo::{CubicBez, ParamCurve, Point, Vec2};

/// Stations to half the band's height.
const FINENESS: f64 = 4.0;
/// In a bend, the band's inner edge goes at most this share of the way to the centre. More squeezes it to a point.
const DEEPEST: f64 = 0.62;
/// The radius of a rounded corner, in half heights. Less pinches the band's inner edge; more leaves the corner sooner.
const FILLET: f64 = 2.1;
/// A rounded corner passes no further than this from its apex, in half heights.
const SHORT_CUT: f64 = 1.1;
/// The share of what the band loses on one side that it makes up on the other. More keeps its size, but leaves the path.
const SWERVE: f64 = 0.6;
/// The least share of its height that the band keeps.
const NARROWEST: f64 = 0.2;
/// A side holds a corner's unit if it has this share of the length.
const TIGHTEST_FIT: f64 = 0.66;
/// Stations either way over which the band's direction is blurred.
const BLUR: usize = 3;

/// What a course must know of its band.
pub struct Load<'m> {
    pub half_height: f64,
    /// The path that a unit of the band's length takes.
    pub stretch: f64,
    pub taper: f64,
    pub corners: &'m CornerPieces,
}

/// The band's cross-section at one place.
#[derive(Debug, Clone, Copy)]
pub struct Station {
    /// How much of the straight band lies before it.
    pub measure: f64,
    pub middle: Point,
    /// The image of a unit step across the band.
    pub across: Vec2,
    /// The band's height here, as a factor on its own.
    pub size: f64,
}

/// A corner that gets its piece.
pub struct Joint<'m> {
    pub piece: &'m CornerPiece,
    pub station: usize,
    /// For a mitre, the stations at which it starts and ends.
    pub mitre: Option<[usize; 2]>,
}

pub struct Course<'m> {
    /// On a closed course the last is the first again.
    pub stations: Vec<Station>,
    /// In order.
    pub corners: Vec<Joint<'m>>,
    pub closed: bool,
}

/// How one corner is taken.
struct Turn {
    corner: Corner,
    /// How far before and after the corner the line is left.
    setback: [f64; 2],
    is_mitre: bool,
    has_piece: bool,
}

impl<'m> Course<'m> {
    /// `None` if the line has no length.
    pub fn new(trail: &Trail, load: &Load<'m>) -> Option<Self> {
        let (spine, closed) = (Spine::new(&trail.line)?, trail.line.closed);
        let step = (load.half_height / FINENESS).clamp(spine.length() / MOST_SAMPLES, spine.length() / 48.0);
        let turns = turns(trail, &spine, load);
        let mut from =
            turns.last().filter(|_| closed).map_or(0.0, |last| last.corner.along + last.setback[1] - spine.length());
        let (mut points, mut sizes, mut corners) = (Vec::new(), Vec::new(), Vec::new());
        // Adds all but the end of a curve that stands for a stretch of the line, and gives the next station's number.
        let mut add = |span: [f64; 2], fewest: f64, curve: &dyn Fn(f64) -> Point| {
            let parts = ((span[1] - span[0]) / step).round().max(fewest);
            for share in (0..parts as usize).map(|k| k as f64 / parts) {
                points.push(curve(share));
                sizes.push(trail.size((span[0] + share * (span[1] - span[0])) / spine.length(), load.taper));
            }
            points.len()
        };
        for turn in &turns {
            let Corner { along, apex, .. } = turn.corner;
            let (before, after) = (along - turn.setback[0], along + turn.setback[1]);
            let (start, end, arc) = (spine.at(before), spine.at(after), fillet(&spine, turn));
            // A scrap of line between two corners would turn as much as a whole step, and fold the band.
            let is_scrap = before - from < step / 2.0 && (closed || from > 0.0);
            let first = add([from, before], f64::from(!is_scrap), &|t| spine.at(from + t * (before - from)));
            let middle =
                add([before, along], 1.0, &|t| if turn.is_mitre { start.lerp(apex, t) } else { arc.eval(t / 2.0) });
            let last =
                add([along, after], 1.0, &|t| if turn.is_mitre { apex.lerp(end, t) } else { arc.eval(0.5 + t / 2.0) });
            let (piece, mitre) = (load.corners.for_turn(turn.corner.turn), turn.is_mitre.then_some([first, last]));
            corners.extend(turn.has_piece.then_some(Joint { piece, station: middle, mitre }));
            from = after;
        }
        let end = if closed && !turns.is_empty() { from } else { spine.length() };
        if end > from {
            add([from, end], 1.0, &|t| spine.at(from + t * (end - from)));
        }
        if !closed {
            add([end, end], 1.0, &|_| spine.at(end));
        }
        Some(Self { stations: stations(&points, &sizes, &corners, closed, load), corners, closed })
    }

    pub fn measure(&self) -> f64 {
        self.stations[self.stations.len() - 1].measure
    }
}

/// Each corner gets the corner piece if both its sides have room for it, and is only rounded otherwise.
fn turns(trail: &Trail, spine: &Spine, load: &Load) -> Vec<Turn> {
    let corners = corners::find(&trail.line, spine, load.half_height);
    let size = |corner: &Corner| trail.size(corner.along / spine.length(), load.taper);
    let rounding = |corner: &Corner| {
        let half = corner.turn.abs().min(3.0) / 2.0;
        load.half_height * size(corner) * half.tan() * FILLET.min(SHORT_CUT / (half.cos().recip() - 1.0))
    };
    let piece = |corner: &Corner| load.corners.for_turn(corner.turn);
    let mitre = |corner: &Corner| piece(corner).mitre.as_ref().filter(|mitre| corner.turn.abs() < mitre.sharpest);
    let setback = |corner: &Corner| {
        mitre(corner).map_or([rounding(corner); 2], |mitre| mitre.setback(corner.turn).map(|own| own * size(corner)))
    };
    // How much band a corner holds on each side of its middle.
    let holds = |corner: &Corner| {
        mitre(corner).map_or(0.75 * rounding(corner) / size(corner) / load.stretch, |mitre| mitre.zone)
    };
    let turn = |(k, corner): (usize, &Corner)| {
        let (mut has_piece, mut most) = (true, f64::INFINITY);
        let needs = piece(corner).needs;
        for (way, need) in [(-1, needs[1]), (1, needs[2])] {
            let index = k as isize + way;
            let lap = index.div_euclid(corners.len() as isize) as f64 * spine.length();
            let other = Some(&corners[index.rem_euclid(corners.len() as isize) as usize])
                .filter(|_| spine.is_closed() || lap == 0.0);
            let length = (other.map_or(lap.max(0.0), |other| other.along + lap) - corner.along).abs();
            let straight = length
                - setback(corner)[usize::from(way > 0)]
                - other.map_or(0.0, |other| setback(other)[usize::from(way < 0)]);
            let room = straight / size(corner) / load.stretch + holds(corner) + other.map_or(0.0, holds);
            has_piece &= straight > 0.02 * length && room > TIGHTEST_FIT * other.map_or(need, |_| needs[0]);
            most = most.min(0.49 * length);
        }
        let [before, after] = setback(corner);
        let rounded = rounding(corner).min(most).min(before.max(after).max(0.02 * most));
        let setback = if has_piece { [before, after] } else { [rounded; 2] };
        Turn { corner: *corner, setback, is_mitre: has_piece && mitre(corner).is_some(), has_piece }
    };
    corners.iter().enumerate().map(turn).collect()
}

/// The cubic that is nearest to a circle's arc, from one arm of a corner to the other.
fn fillet(spine: &Spine, turn: &Turn) -> CubicBez {
    let [before, after] = [turn.corner.along - turn.setback[0], turn.corner.along + turn.setback[1]];
    let [leaving, joining] = [before, after].map(|along| spine.tangent(along, turn.setback[0] / 8.0));
    let (start, end) = (spine.at(before), spine.at(after));
    let handle = start.distance(end) / (3.0 * (angle(leaving, joining) / 4.0).cos().powi(2));
    CubicBez::new(start, start + leaving * handle, end - joining * handle, end)
}

fn stations(points: &[Point], sizes: &[f64], corners: &[Joint], closed: bool, load: &Load) -> Vec<Station> {
    let count = points.len();
    let mitres = || corners.iter().filter_map(|joint| Some((joint.station, joint.mitre?, joint.piece.mitre.as_ref()?)));
    let apexes: Vec<usize> = mitres().map(|mitre| mitre.0).collect();
    let (normals, bends) = normals_and_bends(points, &apexes, closed);
    let room = room::between_arms(points, closed, 1.6 * load.half_height, &apexes);
    let [above, below] = [0, 1].map(|side| {
        let limit = |k: usize| {
            let inwards = if side == 0 { -bends[k] } else { bends[k] };
            let room = (0.94 * room[k][side]).min(DEEPEST / inwards.max(1e-12));
            (room / (load.half_height * sizes[k])).min(1.0 + SWERVE)
        };
        eased(&(0..count).map(limit).collect::<Vec<_>>(), closed)
    });
    let station = |k: usize| {
        let [up, down] = [(above[k], below[k]), (below[k], above[k])]
            .map(|(own, other)| own.min(1.0 + SWERVE * (1.0 - other).max(0.0)));
        let size = sizes[k] * ((up + down) / 2.0).max(NARROWEST);
        let middle = points[k] + normals[k] * (load.half_height * sizes[k] * (down - up) / 2.0);
        Station { measure: 0.0, middle, across: normals[k] * size, size }
    };
    let mut stations: Vec<Station> = (0..count + usize::from(closed)).map(|k| station(k % count)).collect();
    let mut steps: Vec<f64> = stations
        .windows(2)
        .map(|pair| pair[0].middle.distance(pair[1].middle).max(1e-9) / pair[0].size / load.stretch)
        .collect();
    for (apex, [first, last], mitre) in mitres() {
        let (before, after) = (stations[first].across, stations[last].across);
        let diagonal = (before + after) / (1.0 + before.normalize().dot(after.normalize())).max(0.1);
        for (span, [from, to]) in [(first..apex, [before, diagonal]), (apex..last, [diagonal, after])] {
            for k in span.clone() {
                stations[k].across = from.lerp(to, (k - span.start) as f64 / span.len() as f64);
                steps[k] = if mitre.is_even { steps[k] } else { mitre.zone / span.len() as f64 };
            }
        }
    }
    (1..stations.len()).for_each(|k| stations[k].measure = stations[k - 1].measure + steps[k - 1]);
    stations
}

/// The blurred unit normal at each point, and its turn for each px. A mitre's own turn counts for neither.
fn normals_and_bends(points: &[Point], mitres: &[usize], closed: bool) -> (Vec<Vec2>, Vec<f64>) {
    let count = points.len() as isize;
    let chord = |k: isize| {
        let k = if closed { k.rem_euclid(count) } else { k.clamp(0, count - 2) };
        points[((k + 1) % count) as usize] - points[k as usize]
    };
    let mut turns: Vec<f64> = (0..count).map(|k| angle(chord(k - 1), chord(k))).collect();
    mitres.iter().for_each(|&k| turns[k] = 0.0);
    let turn = |k: isize| if closed || (0..count).contains(&k) { turns[k.rem_euclid(count) as usize] } else { 0.0 };
    // The share of a turn that is made this many stations before it is reached.
    let early = |away: isize| 0.5 * (1.0 - away as f64 / (BLUR + 1) as f64).powi(2);
    let blurred = |k: isize| {
        let lead: f64 = (1..=BLUR as isize).map(|away| early(away) * (turn(k + away) - turn(k - away))).sum();
        let length = (chord(k - 1).length() + chord(k).length()).max(1e-12);
        let normal = Vec2::from_angle(chord(k).atan2() + lead - early(0) * turn(k)).turn_90();
        (normal, (0.5 * (turn(k - 1) + turn(k + 1)) + turn(k)) / length)
    };
    (0..count).map(blurred).unzip()
}

/// A smooth function that is nowhere above the values: an erosion, and then a blur that reaches as far.
fn eased(values: &[f64], closed: bool) -> Vec<f64> {
    const SIGMA: usize = 2;
    let count = values.len() as isize;
    let at = |k: isize| values[if closed { k.rem_euclid(count) } else { k.clamp(0, count - 1) } as usize];
    let reach = 2 * SIGMA as isize;
    let eroded: Vec<f64> = (0..count).map(|k| (k - reach..=k + reach).map(at).fold(f64::INFINITY, f64::min)).collect();
    smooth::blurred_numbers(&eroded, SIGMA as f64, closed)
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::geometry::polyline::flatten;
    use crate::synthesis::row::ornament::{band::Band, cuts::Cuts, pieces::Pieces};
    use crate::testing::line;

    #[test]
    fn neither_edge_of_the_band_ever_runs_backwards() {
        let wave = Band::straight(&[line("M0 0q5-20 10 0t10 0t10 0t10 0")], 0.0).unwrap();
        let corners = CornerPieces::new(&Pieces::new(&wave, &Cuts::exact(vec![5.5, 25.5], vec![true])), false);
        let load = Load { half_height: 10.0, stretch: 1.0, taper: 0.0, corners: &corners };
        for data in
            ["M0 0H90a4 4 0 0 1 0 8H0", "M0 0L100 20L0 40Z", "M0 0c60 0 -30 40 30 40", "M0 0l9 9 9-9 9 9 9-9 9 9"]
        {
            let line = flatten(&kurbo::BezPath::from_svg(data).unwrap(), 0.01).remove(0);
            for pair in Course::new(&Trail::plain(line), &load).unwrap().stations.windows(2) {
                let forwards = -(pair[0].across + pair[1].across).turn_90();
                let advance =
                    |y: f64| (pair[1].middle - pair[0].middle + (pair[1].across - pair[0].across) * y).dot(forwards);
                assert!(advance(-10.0) > 0.0 && advance(10.0) > 0.0, "{data}: {pair:?}");
            }
        }
    }
}
