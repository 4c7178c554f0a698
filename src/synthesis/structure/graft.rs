//! Starting new lines from the very tips of the example's.

use super::ribbon::Ribbon;
use super::section::Crossing;
use crate::drawing::stroke::Stroke;
use crate::geometry::{curve, curve::Curve, cut, rotation, smooth::fade, stats};
use kurbo::{BezPath, ParamCurve, PathEl, Point, Vec2};

/// How many places on each segment are tried as a new line's start.
const TRIES: usize = 8;
/// The share of the ribbon's length over which a new line turns by a radian. Less shows an elbow at the tip.
const TURNING: f64 = 0.04;
/// The share of it over which the line is moved onto the tip, at least.
const EASING: f64 = 0.25;

/// New lines begin on a ribbon's first or last section (`side` 0 or 1), but the example's may reach past it.
/// Each is cut back to where it is most like the tip, and eased onto it.
pub fn graft(ribbon: &Ribbon, side: usize, lines: &mut [Stroke]) {
    let (section, sign) = (&ribbon.sections[side * (ribbon.sections.len() - 1)], [-1.0, 1.0][side]);
    let in_lane = |p: Point| Point::new(p.x, p.y + ribbon.lane + ribbon.tilt * (p.x - ribbon.middle()));
    let slack = 1e-4 * ribbon.length();
    for line in lines.iter_mut().filter(|line| !line.is_filled()) {
        if line.path.current_position().is_some_and(|end| (end.x - section.x).abs() < slack) {
            line.path = line.path.reverse_subpaths();
        }
        let Some(start) = curve::tip(&line.path, 0) else { continue };
        let meets = |crossing: &&Crossing| in_lane(Point::new(section.x, crossing.y)).distance(start) < slack;
        let own = section.crossings.iter().find(meets).map(|crossing| &ribbon.filaments[crossing.filament].curve);
        let Some(own) = own.filter(|filament| !filament.closed) else { continue };
        let ends_there = (own.at(own.end()).x - own.at(0.0).x) * sign > 0.0;
        let [behind, tip] =
            if ends_there { [own.end() - 1e-2, own.end()] } else { [1e-2, 0.0] }.map(|p| in_lane(own.at(p)));
        let new = Curve::new(&line.path);
        if let Some(path) = new.and_then(|new| eased(&new, tip, tip - behind, ribbon.length())) {
            line.path = path;
        }
    }
}

/// The new line from its best match with a tip, moved and turned so that it leaves the tip along `heading`.
fn eased(new: &Curve, tip: Point, heading: Vec2, size: f64) -> Option<BezPath> {
    let turn = |place: f64| {
        let ahead = new.at(place + 1e-2) - new.at(place);
        rotation::angle(ahead, heading)
    };
    let places = (0..TRIES * new.end() as usize).map(|k| k as f64 / TRIES as f64);
    let start = new.at(0.0).x;
    let near = places.take_while(|&place| (new.at(place).x - start).abs() < (tip.x - start).abs() + 0.1 * size);
    let place = stats::cheapest(near, |&place| new.at(place).distance(tip) + TURNING * size * turn(place).abs())?;
    let (from, angle) = (new.at(place), turn(place));
    let reach = (EASING * size).max(3.0 * from.distance(tip));
    let turning = (TURNING * size / angle.abs()).min(reach);
    let ease = |p: Point| {
        let offset = p - from;
        let (t, s) = ((offset.length() / reach).min(1.0), (offset.length() / turning).min(1.0));
        let turned = kurbo::Affine::rotate(angle * (1.0 - s).powi(2)) * offset.to_point();
        from + turned.to_vec2() + (tip - from) * fade(t)
    };
    let mut path = BezPath::from_vec(vec![PathEl::MoveTo(tip)]);
    for segment in new.part(place, new.end()).segments() {
        let distance = segment.start().distance(from).min(segment.end().distance(from));
        if distance < reach {
            let step = if distance < turning { turning } else { reach } / 3.0;
            path.extend(cut::bent(&BezPath::from_path_segments([segment].into_iter()), step, ease).iter().skip(1));
        } else {
            path.push(segment.as_path_el());
        }
    }
    Some(path)
}
