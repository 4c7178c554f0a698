//! Figures whose parts do not touch: a tree and its specks, a bundle of hatching, a clump of dots.
//!
//! Each is made one element, so that nothing can part it. They are single-linkage clusters that lie much further from
//! everything else than their parts do from each other.

use super::element::{Element, Kind};
use super::{contact::Cluster, frame::Frame, spacing};
use crate::drawing::stroke::Stroke;
use crate::geometry::{grid::Grid, sets::DisjointSets, stats, union_of};
use crate::order::SortOn;
use kurbo::{Affine, Rect, Vec2};
use rayon::prelude::*;

/// The largest figure, as a share of the example's longer side.
const LARGEST: f64 = 0.48;
/// The gap round a figure over the widest gap inside it, at least. Lower values find figures in any loose scatter.
const APART: f64 = 1.6;
/// The same for three or more broad parts that need no other sign of being one.
const PLAINLY_APART: f64 = 2.2;
/// Chance makes a few such clusters in any pattern. They are figures if they hold this share of the ink,
const THE_RULE: f64 = 0.7;
/// or if their parts all but touch: the gaps inside are under this share of their breadth,
const SNUG: f64 = 0.15;
/// and one part has this share of their ink. Among close stones, a run of equals is snug by chance.
const MAIN_PART: f64 = 0.67;
/// Such a run has twice the ink of the usual figure. Parts with under this many times as much are one, loosely drawn.
const USUAL: f64 = 1.35;
/// A speck has under this share of the ink of the figure that it belongs to,
const SPECK: f64 = 0.15;
/// and lies nearer to it than this share of the figure's gap to the next that is no speck, and of its own to another such.
const SPECK_GAP: f64 = 0.6;
/// Specks hug the figures if the usual one's gap to its nearest is under this share of that to the next; chance gives
/// a third or more. One may then lie this share of the figure's breadth away.
const HUGGING: f64 = 0.25;
const DUST_REACH: f64 = 0.6;
/// The share of the strokes that must lie abreast in threes or more for those to be bundles.
const BUNDLED: f64 = 0.8;
/// Strokes lie abreast up to the first of these staggers, as shares of their length, and plainly do not past the second.
const ABREAST: f64 = 0.25;
const STAGGERED: f64 = 0.4;
/// A cluster whose widest gap is this many times the usual one, and more like those between figures, is a figure and a stray.
const STRAY: f64 = 2.0;
/// Neighbours of an element that are looked at, at most.
const NEIGHBOURS: usize = 10;

/// The gap from one motif to another, moved by `shift` round a tile.
#[derive(Clone, Copy)]
struct Link {
    gap: f64,
    ends: [usize; 2],
    shift: Vec2,
}

/// Elements that know their clearances, with each figure as one. `stated` is the frame, if the artist gave one.
pub fn gathered(mut elements: Vec<Element>, stated: Option<&Frame>) -> Vec<Element> {
    let shifts = stated.map_or(vec![Vec2::ZERO], Frame::shifts);
    let extent = stated.map_or_else(|| union_of(elements.iter().map(Element::bounds)), |frame| frame.bounds);
    let largest = LARGEST * extent.size().max_side();
    let mut links = links(&elements, extent, &shifts);
    for find in [with_specks, bundles, clumps, with_dust] {
        let figures = find(&elements, &links, largest);
        if figures.len() == elements.len() {
            continue;
        }
        let is_the_rule = 5 * figures.len() < 3 * elements.len();
        elements = figures.iter().map(|figure| united(&elements, figure, stated)).collect();
        spacing::measure(&mut elements, &shifts);
        links = self::links(&elements, extent, &shifts);
        if is_the_rule && !stated.is_some_and(|frame| frame.seamless) {
            mark_fragments(&mut elements, &figures, extent);
        }
    }
    elements
}

/// The gaps between neighbouring motifs, narrowest first.
fn links(elements: &[Element], extent: Rect, shifts: &[Vec2]) -> Vec<Link> {
    let rects: Vec<Rect> = elements.iter().map(Element::bounds).collect();
    let (grid, reach) = (Grid::of_rects(&rects), 1.5 * (extent.area() / elements.len() as f64).sqrt());
    let all = union_of(rects.iter().copied());
    let from = |k: usize| {
        let (own, near) = (&elements[k], rects[k].inflate(reach, reach));
        let shifts = shifts.iter().filter(|&&shift| (near - shift).overlaps(all));
        let others = shifts.flat_map(|&shift| grid.distinct_near(near - shift).into_iter().map(move |j| (j, shift)));
        let way = |&(j, shift): &(usize, Vec2)| elements[j].centre + shift - own.centre;
        let roughly = |other: &(usize, Vec2)| way(other).length() - elements[other.0].shape.width / 2.0;
        let others = others.filter(|&(j, _)| j != k && elements[j].kind == Kind::Motif);
        let mut others: Vec<(f64, (usize, Vec2))> = others.map(|other| (roughly(&other), other)).collect();
        others.sort_on(|other| other.0);
        let link = |(_, (j, shift)): (f64, (usize, Vec2))| {
            let gap = own.body.gap(&elements[j].body, way(&(j, shift)), reach)?.distance.max(0.0);
            Some(Link { gap, ends: [k, j], shift })
        };
        others.into_iter().take(NEIGHBOURS).filter_map(link).collect::<Vec<_>>()
    };
    let motifs = (0..elements.len()).into_par_iter().with_min_len(32).filter(|&k| elements[k].kind == Kind::Motif);
    let mut links: Vec<Link> = motifs.flat_map_iter(from).collect();
    links.sort_on(|link| link.gap);
    links
}

fn clusters(sets: &DisjointSets) -> Vec<Cluster> {
    sets.sets().into_iter().map(|set| sets.members(set)).collect()
}

fn bounds(elements: &[Element], cluster: &Cluster) -> Rect {
    union_of(cluster.iter().map(|&(k, shift)| elements[k].bounds() + shift))
}

/// For each element, its links to those of which it could be a speck.
fn hosts<'l>(elements: &[Element], links: &'l [Link]) -> Vec<Vec<&'l Link>> {
    let mut hosts = vec![Vec::new(); elements.len()];
    let is_speck = |link: &&Link| elements[link.ends[0]].ink_area < SPECK * elements[link.ends[1]].ink_area;
    links.iter().filter(is_speck).for_each(|link| hosts[link.ends[0]].push(link));
    hosts
}

/// Each speck that lies close by a far larger motif, with that motif.
fn with_specks(elements: &[Element], links: &[Link], _largest: f64) -> Vec<Cluster> {
    let is_speck_of = |small: usize, large: usize| elements[small].ink_area < SPECK * elements[large].ink_area;
    let mut to_peer = vec![f64::INFINITY; elements.len()];
    for Link { gap, ends: [a, b], .. } in links.iter().copied() {
        for (own, _) in [(a, b), (b, a)].into_iter().filter(|&(own, other)| !is_speck_of(other, own)) {
            to_peer[own] = to_peer[own].min(gap);
        }
    }
    // A small stone lies about as near to several large ones.
    let hosts = hosts(elements, links);
    let to_another = |small: usize, large: usize| {
        hosts[small].iter().find(|link| link.ends[1] != large).map_or(f64::INFINITY, |link| link.gap)
    };
    let (mut sets, mut is_placed) = (DisjointSets::new(elements.len()), vec![false; elements.len()]);
    for &Link { gap, ends: [small, large], shift } in links {
        let is_close = gap < (SNUG * elements[large].shape.width).min(SPECK_GAP * to_peer[large]);
        if is_close
            && is_speck_of(small, large)
            && gap < SPECK_GAP * to_another(small, large)
            && !std::mem::replace(&mut is_placed[small], true)
        {
            sets.unite(small, large, shift);
        }
    }
    clusters(&sets)
}

/// The specks that are left, each with its nearest figure, if they are most of the example and as a rule hug one, as
/// ground does the feet of trees.
fn with_dust(elements: &[Element], links: &[Link], _largest: f64) -> Vec<Cluster> {
    let hosts = hosts(elements, links);
    let is_figure = |link: &&&Link| hosts[link.ends[1]].is_empty();
    let nearest: Vec<&Link> = hosts.iter().filter_map(|own| own.iter().find(is_figure).copied()).collect();
    let breadth = |link: &Link| elements[link.ends[1]].shape.width;
    let beside_next = |link: &&Link| {
        let next = hosts[link.ends[0]].iter().filter(is_figure).nth(1);
        // The short strokes of a web touch the long ones, and are no specks.
        if link.gap > 0.0 { link.gap / next.map_or(breadth(link) / 2.0, |next| next.gap) } else { 1.0 }
    };
    let hug = 2 * nearest.len() > elements.len() && stats::median(nearest.iter().map(beside_next)) < HUGGING;
    let mut sets = DisjointSets::new(elements.len());
    for link in nearest.into_iter().filter(|link| hug && link.gap < DUST_REACH * breadth(link)) {
        sets.unite(link.ends[0], link.ends[1], link.shift);
    }
    clusters(&sets)
}

/// Strokes that lie abreast. Their bundles may lie as near to each other as they do.
fn bundles(elements: &[Element], links: &[Link], largest: f64) -> Vec<Cluster> {
    // The strokes of the next bundle may come nearer than those of its own do.
    let mut beside = vec![f64::INFINITY; elements.len()];
    for Link { gap, ends: [k, j], .. } in links.iter().rev() {
        if elements[*k].is_parallel_to(&elements[*j]) {
            beside[*k] = *gap;
        }
    }
    let reach = 2.0 * stats::median(beside);
    let (mut sets, mut near_misses) = (DisjointSets::new(elements.len()), Vec::new());
    for &Link { gap, ends: [k, j], shift } in links.iter().take_while(|link| link.gap < reach) {
        let (a, b) = (&elements[k], &elements[j]);
        let (short, long) = (a.shape.length.min(b.shape.length), a.shape.length.max(b.shape.length));
        let stagger = a.shape.axis().dot(b.centre + shift - a.centre).abs() / short;
        if a.is_parallel_to(b) && long < 1.5 * short && gap < 0.6 * short {
            if stagger < ABREAST {
                sets.unite(k, j, shift);
            }
            near_misses.extend((ABREAST..STAGGERED).contains(&stagger).then_some([k, j]));
        }
    }
    // A row that only chance breaks up is no set of bundles.
    let by_chance = near_misses.iter().filter(|&&[k, j]| sets.set_of(k) != sets.set_of(j)).count();
    let found = clusters(&sets);
    let bundled: usize = found.iter().map(Vec::len).filter(|&count| count >= 3).sum();
    let are_small = found.iter().all(|found| found.len() == 1 || bounds(elements, found).size().max_side() < largest);
    if are_small && 2 * by_chance < found.len() && bundled as f64 > BUNDLED * elements.len() as f64 {
        found
    } else {
        clusters(&DisjointSets::new(elements.len()))
    }
}

/// The largest clusters that stand apart, found by Kruskal's method.
fn clumps(elements: &[Element], links: &[Link], largest: f64) -> Vec<Cluster> {
    let mut sets = DisjointSets::new(elements.len());
    // For each set, its widest gap, or `None` once it is too large; and the clusters that stood apart, with theirs.
    let mut inner = vec![Some(0.0); elements.len()];
    let mut found: Vec<(Cluster, f64, f64)> = Vec::new();
    let mut close = |sets: &DisjointSets, set: usize, inner: Option<f64>, outer: f64| {
        let inner = inner.filter(|&inner| inner > 0.0 && outer > APART * inner);
        found.extend(inner.map(|inner| (sets.members(set), inner, outer)));
    };
    for &Link { gap, ends: [k, j], shift } in links {
        let pair = [sets.set_of(k), sets.set_of(j)];
        if pair[0] != pair[1] {
            pair.into_iter().for_each(|set| close(&sets, set, inner[set], gap));
            let set = sets.unite(k, j, shift);
            let is_small = || bounds(elements, &sets.members(set)).size().max_side() < largest;
            inner[set] = (pair.iter().all(|&set| inner[set].is_some()) && is_small()).then_some(gap);
        }
    }
    sets.sets().into_iter().for_each(|set| close(&sets, set, inner[set], f64::INFINITY));

    let mut is_clumped = vec![false; elements.len()];
    let mut outermost = Vec::new();
    for (cluster, inner, outer) in found.iter().rev() {
        outermost.extend((!is_clumped[cluster[0].0]).then_some((*inner, outer.min(largest))));
        cluster.iter().for_each(|member| is_clumped[member.0] = true);
    }
    let ink = |all: bool| elements.iter().zip(&is_clumped).filter(|e| all || *e.1).map(|e| e.0.ink_area).sum::<f64>();
    let are_the_rule = ink(false) > THE_RULE * ink(true);
    let mut figures = DisjointSets::new(elements.len());
    let usual = stats::median(outermost.iter().map(|gaps| gaps.0));
    let between = stats::median(outermost.iter().map(|gaps| gaps.1));
    let widest = (STRAY * usual).max((usual * between).sqrt());
    let single =
        elements.iter().zip(&is_clumped).filter(|(element, clumped)| element.kind == Kind::Motif && !**clumped);
    let usual_ink = stats::median(single.map(|(element, _)| element.ink_area));
    for (cluster, inner, outer) in &found {
        let breadth = cluster.iter().map(|member| elements[member.0].shape.width).fold(0.0, f64::max);
        let is_plain = *outer > PLAINLY_APART * inner
            && *inner < 0.25 * breadth * (cluster.len() - 1).min(4) as f64
            && cluster.len() > 2;
        let inks = || cluster.iter().map(|member| elements[member.0].ink_area);
        let holds_the_rest = inks().fold(0.0, f64::max) > MAIN_PART * inks().sum::<f64>();
        let is_usual = inks().sum::<f64>() < USUAL * usual_ink;
        if (are_the_rule && found.len() > 3 && *inner < widest)
            || (*inner < SNUG * breadth && (holds_the_rest || is_usual))
            || is_plain
        {
            cluster.iter().for_each(|&(k, shift)| _ = figures.unite(cluster[0].0, k, shift));
        }
    }
    clusters(&figures)
}

fn united(elements: &[Element], figure: &Cluster, stated: Option<&Frame>) -> Element {
    if let [(only, _)] = figure[..] {
        return elements[only].clone();
    }
    let moved = |&(k, shift): &(usize, Vec2)| {
        elements[k].strokes().map(move |stroke| stroke.transformed(Affine::translate(shift)))
    };
    let mut figure = figure.clone();
    figure.sort_on(|member| member.0 as f64);
    let element = Element::new(&figure.iter().flat_map(moved).collect::<Vec<Stroke>>(), Kind::Motif);
    Element { centre: stated.map_or(element.centre, |frame| frame.wrapped(element.centre)), ..element }
}

/// Where most elements are figures of many parts, a meagre one at the border has most likely lost some to it.
fn mark_fragments(elements: &mut [Element], figures: &[Cluster], extent: Rect) {
    let whole = || elements.iter().zip(figures).filter(|(_, figure)| figure.len() > 1).map(|(element, _)| element);
    let size = stats::median(whole().map(|figure| figure.shape.length));
    let is_inner = |element: &Element| extent.inset(-0.5 * size).contains_rect(element.bounds());
    let meagre = (0.9 * stats::quantile(elements.iter().filter(|e| is_inner(e)).map(|e| e.ink_area), 0.1))
        .min(0.8 * stats::median(whole().map(|figure| figure.ink_area)));
    let cut = elements.iter_mut().filter(|e| e.kind == Kind::Motif && e.ink_area < meagre && !is_inner(e));
    cut.for_each(|element| element.kind = Kind::Fragment);
}

#[cfg(test)]
mod tests {
    use crate::analysis::element::Kind;
    use crate::testing::{dot, example, lattice, line};

    fn parts(strokes: &[crate::drawing::stroke::Stroke]) -> Vec<usize> {
        example(strokes).of_kind(Kind::Motif).map(|element| element.figure.strokes.len()).collect()
    }

    #[test]
    fn specks_bundles_and_clumps_are_figures_and_an_even_scatter_has_none() {
        let with = |radius: f64, way: (f64, f64)| lattice(4, 4, 20.0, move |p| dot(p + way, radius));
        assert_eq!(parts(&[with(7.0, (0.0, 0.0)), with(0.5, (8.3, 0.0))].concat()), [2; 16]);
        assert_eq!(parts(&[with(0.5, (0.0, 0.0)), with(0.5, (5.0, 0.0)), with(0.5, (0.0, 5.0))].concat()), [3; 16]);
        assert_eq!(parts(&[with(0.5, (0.0, 0.0)), with(0.5, (10.0, 10.0))].concat()), [1; 32]);
        let weave = |across: f64| {
            lattice(4, 4, 15.0, move |p| match ((p.x + p.y) / 15.0).round() % 2.0 {
                0.0 => line(&format!("M{} {}h11", p.x - 5.5, p.y + across)),
                _ => line(&format!("M{} {}v11", p.x + across, p.y - 5.5)),
            })
        };
        assert_eq!(parts(&[weave(-5.0), weave(0.0), weave(5.0)].concat()), [3; 16]);
    }

    #[test]
    fn a_part_that_is_drawn_further_off_than_usual_stays_with_its_figure() {
        let dash = |drop: fn(bool) -> f64| {
            lattice(3, 3, 30.0, move |p| line(&format!("M{} {}h8", p.x, p.y + drop(p.x + p.y < 40.0))))
        };
        let below = dash(|is_first| if is_first { 8.2 } else { 4.7 });
        assert_eq!(parts(&[dash(|_| 0.0), dash(|_| 1.5), below].concat()), [3; 9]);
    }

    #[test]
    fn halves_that_all_but_meet_are_one_figure_among_whole_ones_but_two_whole_ones_are_not() {
        let with_pair = |height: u8| {
            let pair = [0, height + 1].map(|y| line(&format!("M70 {y}h14v{height}h-14z")));
            parts(
                &[lattice(2, 3, 30.0, |p| line(&format!("M{} {}h14v28h-14z", p.x, 1.4 * p.y))), pair.to_vec()].concat(),
            )
        };
        assert_eq!((with_pair(8).len(), with_pair(28).len()), (7, 8));
    }

    #[test]
    fn a_trail_of_specks_goes_with_its_figure_and_sand_between_figures_stays_loose() {
        let with = |ways: [(f64, f64); 3]| {
            let specks = ways.map(|way| lattice(4, 4, 30.0, move |p| dot(p + way, 0.3))).concat();
            parts(&[lattice(4, 4, 30.0, |p| dot(p, 7.0)), specks].concat())
        };
        assert_eq!(with([(9.6, 0.0), (-7.0, 7.0), (-3.0, -9.5)]), [4; 16]);
        assert_eq!(with([(15.0, 0.0), (0.0, 15.0), (15.0, 15.0)]), [1; 64]);
    }
}
