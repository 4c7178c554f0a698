//! A lane of the flow, tabulated so that every pass can be laid along it cheaply.

use crate::geometry::lanes::Lanes;
use kurbo::{Point, Rect, Vec2};

/// Stations to a lane's width. More follow tight bends better, and take longer.
const STATIONS: f64 = 2.5;

struct Station {
    at: Point,
    normal: Vec2,
    /// How far the lane's own ground reaches against the normal, and along it.
    reach: [f64; 2],
}

pub struct Track {
    /// The part of the flat pattern that dresses it.
    pub strip: Rect,
    step: f64,
    stations: Vec<Station>,
}

impl Track {
    pub fn new(lanes: &Lanes, number: usize, width: f64) -> Self {
        let lane = &lanes.lanes[number];
        let (strip, middle) = (lane.strip, lane.strip.center().y);
        let count = (strip.width() / width * STATIONS).ceil().max(2.0);
        let step = strip.width() / count;
        let station = |k: usize| {
            let flat = Point::new(strip.x0 + k as f64 * step, middle);
            let (at, normal) = (lane.place(flat), lane.tangent(flat).turn_90());
            Station { at, normal, reach: lanes.reach(number, flat).unwrap_or([-width / 4.0; 2]) }
        };
        Self { strip, step, stations: (0..=count as usize).map(station).collect() }
    }

    /// Where a point of the flat pattern lands, and the lane's normal there. The stations guide a quadratic B-spline.
    pub fn place(&self, flat: Point) -> (Point, Vec2) {
        let along = (flat.x - self.strip.x0) / self.step;
        let k = ((along + 0.5) as usize).clamp(1, self.stations.len() - 2);
        let (t, [before, here, after]) = (along - k as f64, [k - 1, k, k + 1].map(|k| &self.stations[k]));
        let blend = |a: Vec2, b: Vec2, c: Vec2| b + (c - a) * (t / 2.0) + (a + c - b * 2.0) * (0.125 + t * t / 2.0);
        let normal = blend(before.normal, here.normal, after.normal);
        let at = blend(before.at.to_vec2(), here.at.to_vec2(), after.at.to_vec2());
        ((at + normal * (flat.y - self.strip.center().y)).to_point(), normal)
    }

    /// Whether a point of the flat pattern lands nearer to this lane than to any other, give or take `slack`.
    pub fn owns(&self, flat: Point, slack: f64) -> bool {
        let along = (flat.x - self.strip.x0) / self.step;
        if !(0.0..(self.stations.len() - 1) as f64).contains(&along) {
            return false;
        }
        let (k, aside) = (along as u32 as usize, flat.y - self.strip.center().y);
        let t = along - k as f64;
        let reach =
            |side: usize| self.stations[k].reach[side] * (1.0 - t) + self.stations[k + 1].reach[side] * t + slack;
        (-reach(0)..reach(1)).contains(&aside)
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::geometry::{directions::Directions, region::Region};

    #[test]
    fn in_a_straight_flow_every_point_has_one_lane_and_the_pattern_is_only_turned() {
        let (region, way) = (Region::of_rect(Rect::new(0.0, 0.0, 90.0, 90.0)), Vec2::from_angle(0.5));
        let lanes = Lanes::trace(&region, &Directions::straight(way), 10.0, 5.0);
        let tracks: Vec<Track> = (0..lanes.lanes.len()).map(|k| Track::new(&lanes, k, 10.0)).collect();
        let middle = tracks[0].strip.center();
        for offset in (-20..20).map(|k| Vec2::new(f64::from(k) * 0.7, f64::from(k) * 1.13 + 0.01)) {
            let owners: Vec<&Track> = tracks.iter().filter(|track| track.owns(middle + offset, 0.0)).collect();
            assert_eq!(owners.len(), 1, "{offset:?}");
            let moved = owners[0].place(middle + offset).0 - tracks[0].place(middle).0;
            assert!((moved - crate::geometry::rotation::turned(offset, way)).length() < 1e-3);
        }
    }
}
