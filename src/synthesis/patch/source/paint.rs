//! What each cell of a [`Source`] shows.

use super::{Pixel, Source, is_main, line_ink};
use crate::analysis::{Example, element::Element, element::Kind};
use crate::drawing::ink::colour_distance;
use crate::geometry::{field::Field, stats, voronoi::Voronoi};
use kurbo::{Circle, Point, Rect, Shape};

impl Source {
    /// The pixels of the frame, row by row.
    pub(super) fn painted(&self, example: &Example) -> Vec<Pixel> {
        let [columns, rows] = self.size;
        let is_rare = rarer_sort(example);
        let reach = 2.0 * self.grain.max(self.cell.max_side());
        let (nearest, rare) =
            rayon::join(|| self.nearest(example, |_| true, reach), || self.nearest(example, is_rare, reach));
        let is_framed =
            |cell: [i64; 2]| example.frame.is_rectangle() || example.frame.region.contains(self.centre(cell));
        let framed = self.cells().zip(&nearest).filter(|found| is_framed(found.0));
        let usual = stats::mean(framed.map(|(_, found)| found.0)).max(1e-9);
        let closeness = |distance: f64| (-distance / (1.3 * usual)).exp();
        // The closeness to all ink, and to the rarer at half its distance.
        let near: Vec<[f64; 2]> =
            nearest.iter().zip(&rare).map(|(all, rare)| [closeness(all.0), closeness(0.5 * rare.0)]).collect();
        let mut crowding = Field::flat(Rect::new(0.0, 0.0, columns as f64, rows as f64), 1.0, 0.0);
        crowding.values = near.iter().map(|[all, rare]| (all + 0.5 * rare * rare) as f32).collect();
        let crowding = crowding.blurred(0.8 * self.grain / self.cell.max_side());
        let mean = stats::mean(
            self.cells().zip(&crowding.values).filter(|found| is_framed(found.0)).map(|found| f64::from(*found.1)),
        );
        let rare_weight = if example.has(Kind::Line) { 255.0 } else { 130.0 };
        let pixel = |k: usize| {
            let [red, green, blue] = example.elements[nearest[k].1].colour.map(f64::from);
            let around = 128.0 + 420.0 * (f64::from(crowding.values[k]) - mean);
            [255.0 * near[k][0], rare_weight * near[k][1], 0.55 * red + 0.3 * green + 0.05 * blue, around]
                .map(|v| v as u8)
        };
        (0..columns * rows).map(pixel).collect()
    }

    /// For each cell, the distance to the nearest ink of some of the elements, held within `reach`, and its element.
    fn nearest(&self, example: &Example, counts: impl Fn(&Element) -> bool, reach: f64) -> Vec<(f64, usize)> {
        let (step, frame) = (self.cell.min_side(), example.frame.bounds);
        let bounds = frame.inflate(reach.min(8.0 * step), reach.min(8.0 * step));
        let (mut discs, mut owners, mut solids) = (Vec::<Circle>::new(), Vec::new(), Vec::new());
        for (k, element) in example.elements.iter().enumerate().filter(|(_, element)| counts(element)) {
            for shift in example.frame.shifts().into_iter().filter(|&shift| (element.bounds() + shift).overlaps(bounds))
            {
                let at = element.centre.to_vec2() + shift;
                discs.extend(
                    element
                        .body
                        .discs(0.5 * step)
                        .map(|disc| disc + at)
                        .filter(|disc| disc.bounding_box().overlaps(bounds)),
                );
                owners.resize(discs.len(), k);
                solids.extend((element.shape.width > step && !element.body.solids().is_empty()).then_some((k, at)));
            }
        }
        if discs.is_empty() && solids.is_empty() {
            return vec![(reach, 0); self.size[0] * self.size[1]];
        }
        let diagram = Voronoi::new(bounds, step, &discs);
        let found = |cell: [i64; 2]| {
            let centre = self.centre(cell);
            let to_disc = |k: usize| Some((discs.get(k)?.center.distance(centre) - discs[k].radius, owners[k]));
            let around = diagram.distance.between(centre).cells().map(|k| to_disc(diagram.owners[k] as usize));
            let least = around
                .into_iter()
                .flatten()
                .fold((f64::INFINITY, 0), |least, own| if own.0 < least.0 { own } else { least });
            (least.0.clamp(0.0, reach), least.1)
        };
        let mut nearest: Vec<(f64, usize)> = self.cells().map(found).collect();
        for (k, at) in solids {
            let body = &example.elements[k].body;
            let shown = (body.bounds + at).intersect(frame);
            let ([left, top], [right, bottom]) =
                (self.cell_at(shown.origin()), self.cell_at(Point::new(shown.x1, shown.y1)));
            let cells = (top.max(0)..(bottom + 1).min(self.size[1] as i64))
                .flat_map(|y| (left.max(0)..(right + 1).min(self.size[0] as i64)).map(move |x| [x, y]));
            for [x, y] in cells.filter(|&cell| body.covers(self.centre(cell) - at)) {
                nearest[y as usize * self.size[0] + x as usize] = (0.0, k);
            }
        }
        nearest
    }
}

/// Tells apart what would be lost among the rest: lines among motifs, large motifs among small, or a second colour.
fn rarer_sort(example: &Example) -> impl Fn(&Element) -> bool {
    let mixed = example.has(Kind::Line) && example.has(Kind::Motif);
    let main = example.of_kind(Kind::Line).filter(|line| is_main(&line.bounds(), example)).count();
    let is_mixed_net = main > 0 && example.of_kind(Kind::Line).count() > 2 * main;
    let ink = |main: bool| line_ink(example, main);
    let main_is_rarer = ink(true) < ink(false);
    let small = stats::quantile(example.elements.iter().map(|element| element.shape.length), 0.3);
    let pen = |element: &Element| element.figure.strokes.iter().map(|stroke| stroke.width()).fold(0.0, f64::max);
    let thin = stats::median(example.elements.iter().map(pen));
    let usual = [0, 1, 2]
        .map(|channel| stats::median(example.elements.iter().map(|element| f64::from(element.colour[channel]))) as u8);
    move |element| match element.kind {
        Kind::Line if is_mixed_net => is_main(&element.bounds(), example) == main_is_rarer,
        Kind::Line => mixed || pen(element) > 1.3 * thin,
        _ => !mixed && (element.shape.length > 2.0 * small || colour_distance(element.colour, usual) > 0.15),
    }
}
