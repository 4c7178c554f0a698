//! Cuts across a ribbon, and the parts of its lines that lie between two cuts.

use crate::drawing::stroke::Stroke;
use crate::geometry::{curve::Curve, polyline::subpaths, stats::bisect};
use crate::order::SortOn;
use kurbo::{BezPath, PathEl};

/// One subpath of a ribbon's line or band.
#[derive(Debug, Clone)]
pub struct Filament {
    pub stroke: Stroke,
    /// The number of the stroke that it is part of.
    pub owner: usize,
    pub curve: Curve,
}

/// Where a filament passes through a cut.
#[derive(Debug, Clone, Copy)]
pub struct Crossing {
    pub filament: usize,
    pub place: f64,
    pub y: f64,
    pub slope: f64,
}

#[derive(Debug, Clone)]
pub struct Section {
    pub x: f64,
    /// In rising order.
    pub crossings: Vec<Crossing>,
}

/// Part of a filament. Each end may lie on the first or the second of two sections, at one of its crossings.
pub struct Bit {
    pub filament: usize,
    pub path: BezPath,
    pub ends: [Option<(usize, usize)>; 2],
}

impl Filament {
    pub fn of(owner: usize, stroke: &Stroke) -> impl Iterator<Item = Self> {
        let filament = move |mut path: BezPath| {
            let was_closed = path.elements().last() == Some(&PathEl::ClosePath);
            if stroke.is_filled() && !was_closed {
                path.close_path();
            }
            Some(Self { stroke: stroke.with_path(BezPath::new()), owner, curve: Curve::new(&path)? })
        };
        subpaths(&stroke.path).into_iter().filter_map(filament)
    }

    fn slope(&self, place: f64) -> f64 {
        let step = self.curve.at(place + 1e-3) - self.curve.at(place - 1e-3);
        if step.x.abs() > 1e-12 { (step.y / step.x).clamp(-8.0, 8.0) } else { 0.0 }
    }

    /// The place between two others at which the filament passes `x`.
    fn place_of(&self, x: f64, left: f64, right: f64) -> f64 {
        let [left, right] = bisect([left, right], 24, |place| self.curve.at(place).x < x);
        (left + right) / 2.0
    }
}

/// The sections at some places, which are given in rising order.
pub fn sections(filaments: &[Filament], places: &[f64]) -> Vec<Section> {
    let mut sections: Vec<Section> = places.iter().map(|&x| Section { x, crossings: Vec::new() }).collect();
    for (number, filament) in filaments.iter().enumerate() {
        let sample = |k: usize| (k as f64 / 4.0, filament.curve.at(k as f64 / 4.0).x);
        for k in 0..4 * filament.curve.end() as usize {
            let (a, b) = (sample(k), sample(k + 1));
            let (left, right) = if a.1 < b.1 { (a, b) } else { (b, a) };
            let passed = places.partition_point(|&x| x <= left.1)..places.partition_point(|&x| x <= right.1);
            for section in &mut sections[passed] {
                let place = filament.place_of(section.x, left.0, right.0);
                section.crossings.push(Crossing {
                    filament: number,
                    place,
                    y: filament.curve.at(place).y,
                    slope: filament.slope(place),
                });
            }
        }
    }
    sections.iter_mut().for_each(|section| section.crossings.sort_on(|crossing| crossing.y));
    sections
}

/// What lies between two sections.
pub fn between(filaments: &[Filament], pair: [&Section; 2]) -> Vec<Bit> {
    let mut stops = vec![Vec::new(); filaments.len()];
    for (side, section) in pair.iter().enumerate() {
        for (k, crossing) in section.crossings.iter().enumerate() {
            stops[crossing.filament].push((crossing.place, Some((side, k))));
        }
    }
    let inside = pair[0].x.min(pair[1].x)..pair[0].x.max(pair[1].x);
    let mut bits = Vec::new();
    for (number, (filament, mut stops)) in filaments.iter().zip(stops).enumerate() {
        stops.sort_on(|stop| stop.0);
        let is_whole_ring = filament.curve.closed && stops.is_empty();
        if let Some(&(place, end)) = stops.first().filter(|_| filament.curve.closed) {
            stops.push((place + filament.curve.end(), end));
        } else {
            stops.insert(0, (0.0, None));
            stops.push((filament.curve.end(), None));
        }
        for span in stops.windows(2).filter(|span| inside.contains(&filament.curve.at((span[0].0 + span[1].0) / 2.0).x))
        {
            let mut path = filament.curve.part(span[0].0, span[1].0);
            path.extend(is_whole_ring.then_some(PathEl::ClosePath));
            bits.extend((path.elements().len() > 1).then_some(Bit {
                filament: number,
                path,
                ends: [span[0].1, span[1].1],
            }));
        }
    }
    bits
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::testing::line;

    #[test]
    fn a_line_that_turns_back_is_cut_once_each_way() {
        let filaments: Vec<Filament> = Filament::of(0, &line("M0 0L10 5L0 10")).collect();
        let cuts = sections(&filaments, &[2.0, 6.0]);
        let found: Vec<[f64; 2]> =
            cuts[1].crossings.iter().map(|c| [c.y, c.slope].map(|v| (10.0 * v).round() / 10.0)).collect();
        assert_eq!(found, [[3.0, 0.5], [7.0, -0.5]]);
        let ends: Vec<_> = between(&filaments, [&cuts[0], &cuts[1]]).iter().map(|bit| bit.ends).collect();
        assert_eq!(ends, [[Some((0, 0)), Some((1, 0))], [Some((1, 1)), Some((0, 1))]]);
    }
}
