//! How near each sort of element comes to each other sort in the example, and so may in the result.
//!
//! After Wei 2010, "Multi-Class Blue Noise Sampling", with gaps between outlines in place of distances between points.

use crate::analysis::{Example, element::Element, element::Kind};
use crate::geometry::{grid::Grid, sets::leader_clusters, stats};
use crate::synthesis::form::{CORES, Form};
use kurbo::{Rect, Vec2};

/// Elements less alike than this in size or direction are of different classes, of which there are this many at most.
const UNLIKE: f64 = 0.8;
const MOST_CLASSES: usize = 6;
/// Where more than this share of a class touches another, touching is the artist's way and no accident.
const ACCIDENTS: f64 = 0.12;
/// The share of the example's gaps that may be narrower than the one that is kept.
const NARROWER: f64 = 0.1;
/// Members of a class that are measured, at most.
const SAMPLE: usize = 48;
/// The least gap that is kept, in grains.
const HAIR: f64 = 0.03;

/// What two classes keep between them.
#[derive(Debug, Clone, Copy, PartialEq)]
pub struct Rule {
    /// Which of their [`CORES`] are kept apart.
    pub core: usize,
    pub gap: f64,
    /// The first core at which half of them are clear of the other class. Few overlap as deeply as they may.
    pub usual: usize,
}

#[derive(Debug, Clone)]
pub struct Rules {
    /// For each element. Lines are of the class after the last.
    pub classes: Vec<usize>,
    count: usize,
    /// For each pair of classes; `None` if they cross freely.
    rules: Vec<Option<Rule>>,
}

impl Rules {
    /// `as_drawn` are the rules of the same elements at their own density. What is apart there is kept apart.
    pub fn new(example: &Example, forms: &[Option<Form>], as_drawn: Option<&Rules>) -> Self {
        let motifs: Vec<&Element> = example.elements.iter().filter(|element| element.kind != Kind::Line).collect();
        let found = leader_clusters(&motifs, MOST_CLASSES, |a, b| a.unlikeness_of_shape(b) / UNLIKE);
        let (count, mut found) = (found.iter().max().map_or(0, |last| last + 1), found.into_iter());
        let class = |element: &Element| if element.kind == Kind::Line { count } else { found.next().unwrap_or(count) };
        let classes = example.elements.iter().map(class).collect();
        let mut rules = Self { classes, count, rules: vec![None; (count + 1) * (count + 1)] };

        let (grain, survey) = (example.grain(), GapSurvey::new(example, forms));
        let usual =
            stats::median(motifs.iter().map(|motif| motif.clearance.min(example.spacing() - motif.shape.width)));
        let widest = if usual > HAIR * grain { usual } else { 0.5 * grain };
        let mut pending: Vec<[usize; 2]> = (0..count).flat_map(|a| (a..=count).map(move |b| [a, b])).collect();
        let mut usual = vec![0; rules.rules.len()];
        for core in 0..CORES.len() {
            let gaps = survey.gaps(&rules, core, widest, &pending);
            pending.retain(|&[a, b]| {
                let sides = [&gaps[rules.pair(a, b)], &gaps[rules.pair(b, a)]];
                let touching = sides.map(|gaps| stats::mean(gaps.iter().map(|&gap| f64::from(gap <= 0.0))));
                let was_apart =
                    as_drawn.is_some_and(|drawn| drawn.rules[drawn.pair(a, b)].is_some_and(|r| r.core == 0));
                if touching[0].max(touching[1]) > ACCIDENTS && !was_apart {
                    usual[rules.pair(a, b)] += usize::from(touching[0].max(touching[1]) > 0.5);
                    return true;
                }
                let apart: Vec<f64> = sides.into_iter().flatten().copied().filter(|&gap| gap > 0.0).collect();
                // The narrowest of a few gaps is wider than the narrowest that the artist would draw.
                let sure = apart.len() as f64 / (apart.len() as f64 + 3.0);
                let crushed = if touching[0].max(touching[1]) > ACCIDENTS { 0.0 } else { 1.0 };
                let gap = (crushed * sure * stats::quantile(apart, NARROWER)).max(HAIR * grain);
                let rule = Rule { core, gap, usual: usual[rules.pair(a, b)] };
                [rules.pair(a, b), rules.pair(b, a)].into_iter().for_each(|k| rules.rules[k] = Some(rule));
                false
            });
        }
        rules
    }

    #[inline]
    fn pair(&self, a: usize, b: usize) -> usize {
        a * (self.count + 1) + b
    }

    #[inline]
    fn class(&self, form: &Form) -> usize {
        form.number.map_or(self.count, |number| self.classes[number])
    }

    #[inline]
    pub fn between(&self, a: &Form, b: &Form) -> Option<Rule> {
        self.rules[self.pair(self.class(a), self.class(b))]
    }

    /// Whether a form need keep clear of nothing.
    pub fn crosses_freely(&self, form: &Form) -> bool {
        self.rules[self.pair(self.class(form), 0)..][..=self.count].iter().all(Option::is_none)
    }

    /// Whether an element is of a class that touches lines, and so hangs on one.
    pub fn hangs_on_lines(&self, number: usize) -> bool {
        self.rules[self.pair(self.classes[number], self.count)].is_none_or(|rule| rule.core > 0)
    }

    /// Whether some may overlap more deeply than they usually do.
    pub fn have_play(&self) -> bool {
        self.rules.iter().flatten().any(|rule| rule.usual < rule.core)
    }

    /// Whether any two motifs may touch.
    pub fn allow_touching(&self) -> bool {
        let pairs = (0..self.count).flat_map(|a| (0..self.count).map(move |b| (a, b)));
        pairs.map(|(a, b)| self.rules[self.pair(a, b)]).any(|rule| rule.is_none_or(|rule| rule.core > 0))
    }

    pub fn widest_gap(&self) -> f64 {
        self.rules.iter().flatten().map(|rule| rule.gap).fold(0.0, f64::max)
    }
}

/// The example's motifs and lines where they lie.
struct GapSurvey<'s> {
    motifs: Vec<(&'s Form, Vec2)>,
    lines: Vec<Form>,
    grid: Grid,
    shifts: Vec<Vec2>,
}

impl<'s> GapSurvey<'s> {
    fn new(example: &Example, forms: &'s [Option<Form>]) -> Self {
        let placed = |(form, element): (&'s Option<Form>, &Element)| Some((form.as_ref()?, element.centre.to_vec2()));
        let motifs: Vec<(&Form, Vec2)> = forms.iter().zip(&example.elements).filter_map(placed).collect();
        let strokes = example.line_strokes().filter(|_| !motifs.is_empty());
        let length = 4.0 * example.grain();
        let lines: Vec<Form> =
            strokes.flat_map(|(_, line)| Form::stretches(&line, length).collect::<Vec<_>>()).collect();
        let rects = motifs.iter().map(|(form, at)| form.body().bounds + *at);
        let rects: Vec<Rect> = rects.chain(lines.iter().map(|line| line.body().bounds)).collect();
        Self { motifs, lines, grid: Grid::of_rects(&rects), shifts: example.frame.shifts() }
    }

    fn get(&self, k: usize) -> (&Form, Vec2) {
        self.motifs.get(k).copied().unwrap_or_else(|| (&self.lines[k - self.motifs.len()], Vec2::ZERO))
    }

    /// For each of the pending pairs of classes, both ways round, the gaps from members of one to the nearest of the
    /// other, held within `limit`.
    fn gaps(&self, rules: &Rules, core: usize, limit: f64, pending: &[[usize; 2]]) -> Vec<Vec<f64>> {
        let mut gaps = vec![Vec::new(); rules.rules.len()];
        for class in (0..rules.count).filter(|class| pending.as_flattened().contains(class)) {
            let members: Vec<usize> = (0..self.motifs.len()).filter(|&k| rules.class(self.get(k).0) == class).collect();
            for &k in members.iter().step_by(members.len() / SAMPLE + 1) {
                let ((form, at), mut nearest) = (self.get(k), vec![limit; rules.count + 1]);
                for &shift in &self.shifts {
                    for j in self.grid.distinct_near(form.body().bounds.inflate(limit, limit) + at - shift) {
                        let (other, there) = self.get(j);
                        let theirs = rules.class(other);
                        if j != k && nearest[theirs] > 0.0 && pending.contains(&[class.min(theirs), class.max(theirs)])
                        {
                            let gap = form.gap(other, core, there + shift - at, nearest[theirs]);
                            nearest[theirs] = gap.map_or(nearest[theirs], |gap| gap.distance);
                        }
                    }
                }
                nearest.into_iter().enumerate().for_each(|(theirs, gap)| gaps[rules.pair(class, theirs)].push(gap));
            }
        }
        gaps
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::drawing::stroke::Stroke;
    use crate::testing::{example, lattice, line};

    #[test]
    fn parallel_strokes_keep_their_gap_while_crossing_ones_keep_none() {
        let stroke =
            |way: &'static str| lattice(6, 6, 6.0, move |p| line(&format!("M{} {}{way}", p.x + p.y % 12.0 / 2.0, p.y)));
        let strokes: Vec<Stroke> = [stroke("m-5 -5l10 10"), stroke("m-5 5.2l10 -10")].concat();
        let example = example(&strokes);
        let form = |(k, element): (usize, &Element)| Some(Form::new(element, k));
        let forms: Vec<Option<Form>> = example.elements.iter().enumerate().map(form).collect();
        let (rules, forms): (_, Vec<&Form>) = (Rules::new(&example, &forms, None), forms.iter().flatten().collect());
        let parallel = rules.between(forms[0], forms[1]).unwrap();
        assert!(parallel.core == 0 && parallel.gap > 0.5, "{parallel:?}");
        assert_eq!(rules.between(forms[0], forms[forms.len() - 1]), None);
    }
}
