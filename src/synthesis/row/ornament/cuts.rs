//! Where a band can be cut so that what lies left of any cut goes on unseen with what lies right of any other.
//!
//! This is the search for transitions of Schödl et al. 2000, "Video Textures", with columns for frames. Alike columns
//! are not enough for outlines: each one that arrives at a cut needs one to go on with.

use super::band::Band;
use super::crossing::{self, Crossing};
use super::motifs::{self, Motif};
use crate::drawing::stroke::Stroke;
use crate::geometry::{smooth::fade, stats};
use crate::order::SortOn;
use crate::synthesis::row::raster::{Likeness, Raster};
use kurbo::Rect;

/// Pixels across the band, and along it at most. The work grows with the square of the second.
const ROWS: usize = 16;
const MOST_COLUMNS: usize = 384;
/// The longest period that is looked for, as a share of the example. Past it too little overlaps to judge by.
const LONGEST_PERIOD: f64 = 0.62;
/// The shortest lag wins unless a longer one is better by this share of chance. More overlooks an order of colours.
const BETTER_LAG: f64 = 0.12;
/// A stroke runs on if it is this many periods long, or this share of the example. A rope's strand spans two periods.
const LONG_PERIODS: f64 = 2.6;
const LONG_SHARE: f64 = 0.62;
/// Two cuts that differ by more than this are not joined. 1 is what chance gives.
const WORST_JOIN: f64 = 0.9;
/// A further cut may be this many times as poor as the mean of those so far, and this much more. So an exact drawing
/// gets only exact joins, and a unit that lacks a part at the example's end is not repeated.
const POORER: [f64; 2] = [2.0, 0.06];
/// What it costs to leave the whole example unused, in the same measure. More takes poorer joins for more variety.
const UNUSED: f64 = 0.7;
/// What it costs to cut short strokes too, where long ones alone give no good joins.
const CUTTING_ALL: f64 = 0.08;
/// A motif smaller than this share of the band's height is hardly missed.
const SPECK: f64 = 0.2;

pub struct Cuts {
    /// Rising; at least two.
    pub places: Vec<f64>,
    /// For each stroke, whether it is cut where it crosses one, and not kept whole.
    pub may_cut: Vec<bool>,
    /// From 0 for perfect joins that use the whole example, to about 1.
    pub cost: f64,
    /// For any two places, what it costs to go on from the first as the band does from the second.
    pub joins: Vec<Vec<f64>>,
}

impl Cuts {
    /// Places at which the band is known to be alike.
    pub fn exact(places: Vec<f64>, may_cut: Vec<bool>) -> Self {
        Self { joins: vec![vec![0.0; places.len()]; places.len()], places, may_cut, cost: 0.0 }
    }
}

/// Leaves out a unit at either end that has fewer `parts` than the rest, if those all have the same.
fn without_short_ends(cuts: &mut Vec<usize>, parts: impl Fn(&[usize]) -> usize) {
    let counts: Vec<usize> = cuts.windows(2).map(parts).collect();
    let [first, inner @ .., last] = &counts[..] else { return };
    if inner.len() > 1 && inner.iter().all(|count| *count == inner[0]) {
        cuts.truncate(cuts.len() - usize::from(*last < inner[0]));
        cuts.drain(..usize::from(*first < inner[0]));
    }
}

/// A band compared with itself.
pub struct Search<'b> {
    band: &'b Band,
    raster: Raster,
    likeness: Likeness,
    /// Each column's squared distance from bare paper.
    inks: Vec<f64>,
    /// In columns.
    period: usize,
    /// How unlike itself the band is after one period: 0 if it repeats exactly, and 1 by chance.
    pub irregularity: f64,
}

/// What a cut would go through.
struct Section {
    crossings: Vec<Crossing>,
    /// The motifs' area that hangs over from the left and from the right, in squares of the band's height.
    overhang: [f64; 2],
    /// How many motifs lie on its left and on its right, the nearer counting for more. Pixels overlook a small one.
    company: [f64; 2],
    /// Whether motifs hold on to each other across it.
    is_linked: bool,
    /// How poor a place it is, whatever it is joined to.
    cost: f64,
}

impl<'b> Search<'b> {
    /// `None` if the band is too short to repeat. `period` is given if it is known.
    pub fn new(band: &'b Band, period: Option<f64>) -> Option<Self> {
        let bounds = band.bounds.inflate(0.0, band.height() / 14.0);
        let columns = ((1.5 * ROWS as f64 * bounds.width() / bounds.height()) as usize).clamp(64, MOST_COLUMNS);
        let raster = Raster::new(&band.strokes, bounds, columns, ROWS).blurred();
        let likeness = Likeness::new(&raster, &raster);
        let lags: Vec<f64> =
            (0..columns as isize).map(|lag| likeness.around(0, lag, columns as isize).0 / likeness.chance).collect();
        let longest = (LONGEST_PERIOD * columns as f64) as usize;
        let dips =
            (3..longest).filter(|&lag| (lag - lag / 4 - 1..=lag + lag / 4 + 1).all(|other| lags[lag] <= lags[other]));
        let deepest = dips.clone().map(|lag| lags[lag]).fold(f64::INFINITY, f64::min);
        let period = match period {
            Some(period) => (period / raster.step()).round().max(2.0) as usize,
            None => dips.clone().find(|&lag| lags[lag] <= 1.15 * deepest + BETTER_LAG)?,
        };
        let inks = (0..columns).map(|column| raster.ink(column).into()).collect();
        Some(Self { band, irregularity: *lags.get(period)?, raster, likeness, inks, period })
    }

    pub fn period(&self) -> f64 {
        self.period as f64 * self.raster.step()
    }

    /// The best set of cuts, if any two places can be joined.
    pub fn cuts(&self) -> Option<Cuts> {
        let long = (LONG_PERIODS * self.period()).min(LONG_SHARE * self.band.bounds.width());
        let is_long: Vec<bool> = self.band.strokes.iter().map(|stroke| stroke.bounds().width() > long).collect();
        // A traced band falls into pieces by chance, so the same line may be long here and short there.
        let is_mixed = is_long.contains(&true) && is_long.contains(&false);
        let all = is_mixed.then(|| self.through(vec![true; is_long.len()])).flatten();
        let all = all.map(|cuts| Cuts { cost: cuts.cost + CUTTING_ALL, ..cuts });
        stats::cheapest(self.through(is_long).into_iter().chain(all), |cuts| cuts.cost)
    }

    fn through(&self, may_cut: Vec<bool>) -> Option<Cuts> {
        let (strokes, margin) = (&self.band.strokes, self.period / 2);
        let inks = crossing::inks(strokes);
        let outlines: Vec<_> =
            (0..strokes.len()).filter(|&k| may_cut[k]).map(|k| (crossing::normalised(&strokes[k]), inks[k])).collect();
        let crossings_at =
            |places: &[f64]| crossing::at_places(outlines.iter().map(|(stroke, ink)| (stroke, *ink)), places);
        // Where nothing runs on, a cut may lie beyond the last motif.
        let x = |section: f64| self.raster.x(section - margin as f64);
        let places: Vec<f64> = (0..self.raster.columns + 2 * margin).map(|k| x(k as f64)).collect();
        let motifs = motifs::motifs(strokes, &may_cut, self.band.height(), self.period());
        let sections = self.sections(&places, crossings_at(&places), &motifs);
        let fullest =
            stats::median(sections[margin..margin + self.raster.columns].iter().map(|own| own.crossings.len() as f64));
        let templates =
            (margin..margin + self.raster.columns).filter(|&k| fullest == 0.0 || !sections[k].crossings.is_empty());
        let sets = templates.filter_map(|template| Some((template, self.matches(template, &sections)?)));
        let (template, (mut found, cost)) = stats::cheapest(sets, |set| set.1.1)?;
        let is_part =
            |bounds: &Rect| bounds.width() < self.period() && bounds.size().max_side() > SPECK * self.band.height();
        let parts = |cuts: &[usize]| {
            let all = strokes.iter().map(Stroke::bounds).filter(is_part);
            all.filter(|bounds| (places[cuts[0]]..places[cuts[1]]).contains(&bounds.center().x)).count()
        };
        without_short_ends(&mut found, parts);
        let refined = |&section: &usize| {
            let exact =
                x(section as f64 + if section == template { 0.0 } else { self.between_columns(template, section) });
            let fits = crossing::correspond(&crossings_at(&[exact])[0], &sections[section].crossings);
            if fits { exact } else { places[section] }
        };
        let joins_from =
            |&a: &usize| found.iter().map(|&b| self.join_cost(&sections, a, b).unwrap_or(WORST_JOIN)).collect();
        let joins = found.iter().map(joins_from).collect();
        Some(Cuts { places: found.iter().map(refined).collect(), may_cut, cost, joins })
    }

    fn sections(&self, places: &[f64], crossings: Vec<Vec<Crossing>>, motifs: &[Motif]) -> Vec<Section> {
        let height = self.band.height();
        let counts: Vec<usize> = crossings.iter().map(Vec::len).collect();
        let largest = motifs.iter().map(|motif| motif.figure.bounds.height()).fold(0.3 * height, f64::max);
        let section = |(k, crossings): (usize, Vec<Crossing>)| {
            let (mut overhang, mut company, mut split) = ([0.0; 2], [0.0; 2], 0.0_f64);
            for bounds in motifs.iter().map(|motif| motif.figure.bounds) {
                // A motif goes to the side that its middle is on, which must not be a matter of luck.
                let (off, weight) = (places[k] - bounds.center().x, bounds.height() / largest);
                overhang[usize::from(off < 0.0)] +=
                    weight * (bounds.width() / 2.0 - off.abs()).max(0.0) / self.period();
                let presence = (bounds.size().max_side() / (SPECK * height)).min(1.0).powi(2);
                company[usize::from(off < 0.0)] += presence * fade(off / self.period());
                split = split.max(weight * (1.0 - off.abs() / (0.4 * self.period())));
            }
            let steepest = crossings.iter().map(|crossing| crossing.slope.abs()).fold(0.0, f64::max);
            let is_brink = [k.wrapping_sub(1), k + 1].iter().any(|&j| counts.get(j) != Some(&counts[k]));
            let cost =
                0.015 * crossings.len() as f64 + 0.04 * steepest * steepest + 0.3 * split + 0.1 * f64::from(is_brink);
            let is_linked = motifs.iter().any(|motif| (motif.bound[0]..motif.bound[1]).contains(&places[k]));
            Section { crossings, overhang, company, is_linked, cost }
        };
        crossings.into_iter().enumerate().map(section).collect()
    }

    /// How unlike the stretches round two sections look. `None` if too little of them was drawn.
    fn unlikeness(&self, a: usize, b: usize) -> Option<f64> {
        let half = (self.period / 2) as isize;
        let (distance, columns) = self.likeness.around(a as isize - half, b as isize - half, half.max(2));
        if 4 * columns <= self.period {
            return None;
        }
        let lacking =
            self.lacking(a as isize - half, b as isize - half) + self.lacking(b as isize - half, a as isize - half);
        Some((distance + lacking / columns as f64) / self.likeness.chance)
    }

    /// The ink beside the column `theirs` for which a cut at `ours`, beyond the example's end, has bare paper.
    fn lacking(&self, ours: isize, theirs: isize) -> f64 {
        let count = self.raster.columns as isize;
        let bare = if ours < 0 { 0..-ours } else { (count - ours).min(0)..0 };
        bare.map(|away| theirs + away).filter(|k| (0..count).contains(k)).map(|k| self.inks[k as usize]).sum()
    }

    fn join_cost(&self, sections: &[Section], a: usize, b: usize) -> Option<f64> {
        let (ours, theirs) = (&sections[a], &sections[b]);
        let looks = crossing::correspond(&ours.crossings, &theirs.crossings).then(|| self.unlikeness(a, b))??;
        let pairs = ours.crossings.iter().zip(&theirs.crossings);
        let mending =
            pairs.map(|(a, b)| 2.0 * (a.y - b.y).abs() / self.band.height() + 0.25 * (a.slope - b.slope).abs());
        let overhang: f64 = (0..2).map(|side| (ours.overhang[side] - theirs.overhang[side]).abs()).sum();
        let missing = ours.company.iter().zip(theirs.company).map(|(a, b)| (a - b).abs() / (a + b + 1.0)).sum::<f64>();
        let unhooked = f64::from(ours.is_linked != theirs.is_linked);
        Some(0.7 * looks + mending.fold(0.0, f64::max) + 0.3 * (overhang + missing) + 0.15 * unhooked)
    }

    /// The sections that pass for one, no two within most of a period, and what that set costs.
    fn matches(&self, template: usize, sections: &[Section]) -> Option<(Vec<usize>, f64)> {
        let cost = |k: usize| self.join_cost(sections, template, k).unwrap_or(f64::INFINITY);
        let costs: Vec<f64> = (0..sections.len()).map(cost).collect();
        let is_dip = |k: usize| costs[k] < WORST_JOIN && costs[k - 1] >= costs[k] && costs[k] <= costs[k + 1];
        let mut dips: Vec<usize> = (1..costs.len() - 1).filter(|&k| is_dip(k)).collect();
        dips.sort_on(|&k| costs[k]);
        let (mut found, mut sum, mut best) = (vec![template], 0.0, None::<(usize, f64)>);
        let [mut first, mut last] = [template; 2];
        for dip in dips {
            if found.iter().any(|&other| (other.abs_diff(dip) as f64) < 0.65 * self.period as f64) {
                continue;
            }
            if found.len() > 1 && costs[dip] > POORER[0] * stats::mean(found[1..].iter().map(|&k| costs[k])) + POORER[1]
            {
                break;
            }
            found.push(dip);
            (sum, first, last) = (sum + costs[dip] + sections[dip].cost, first.min(dip), last.max(dip));
            let units = (found.len() - 1) as f64;
            let used = ((last - first) as f64 / self.raster.columns as f64).min(1.0);
            // Units of several periods are stiff to fit, and give little variety.
            let stiffness = 1.0 - (units * self.period as f64 / (last - first) as f64).min(1.0);
            let cost = (sum + sections[template].cost) / (units + 0.5) + UNUSED * (1.0 - used) + 0.4 * stiffness;
            if best.is_none_or(|best| cost < best.1) {
                best = Some((found.len(), cost));
            }
        }
        found.truncate(best?.0);
        found.sort_unstable();
        Some((found, best?.1))
    }

    /// How far from a section, in columns, the best match with the template lies: the low point of a parabola.
    fn between_columns(&self, template: usize, section: usize) -> f64 {
        let [Some(before), Some(at), Some(after)] =
            [section - 1, section, section + 1].map(|k| self.unlikeness(template, k))
        else {
            return 0.0;
        };
        let bend = before - 2.0 * at + after;
        if bend > 0.0 { (0.5 * (before - after) / bend).clamp(-0.7, 0.7) } else { 0.0 }
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::testing::line;

    #[test]
    fn a_fret_is_cut_once_in_each_period() {
        let band = Band::straight(&[line(&format!("M0 0{}h1", "h3v-10h7v6h-3v4h6.3".repeat(5)))], 0.0).unwrap();
        let search = Search::new(&band, None).unwrap();
        let cuts = search.cuts().unwrap();
        assert!(search.irregularity < 0.1 && cuts.places.len() >= 5);
        assert!(cuts.places.windows(2).all(|pair| (pair[1] - pair[0] - 13.3).abs() < 0.1), "{:?}", cuts.places);
    }

    #[test]
    fn an_order_of_sizes_is_one_unit() {
        let ticks: Vec<_> =
            (0..12).map(|k| line(&format!("M{} 0v{}", 6 * k, if k % 3 == 0 { 14 } else { 6 }))).collect();
        let band = Band::straight(&ticks, 0.0).unwrap();
        assert!((Search::new(&band, None).unwrap().period() - 18.0).abs() < 0.6);
    }
}
