//! The example as a graph of elements.

use crate::analysis::Example;
use crate::analysis::{element::Element, element::Kind};
use crate::geometry::{centroid, mesh, polyline::Polyline, stats};
use crate::order::SortOn;
use kurbo::{Affine, Point, Vec2};

/// An element that can be chosen, with what lies round it.
pub struct Candidate {
    pub element: usize,
    /// The elements of its n-ring, each with the way to it in even space.
    pub ring: Vec<(usize, Vec2)>,
    /// S_ref: how far it lies from the barycentre of its neighbours, in even space.
    pub shift: Vec2,
    /// That of the polygon through its neighbours.
    pub area: f64,
}

pub struct Reference {
    /// From the page to "even space", where elements are as far apart along their strokes as across them.
    pub to_even: Affine,
    pub candidates: Vec<Candidate>,
    pub links: Vec<(Point, Point)>,
}

/// An element with fewer neighbours is on the border, and its shift means nothing. The paper's k.
pub const SURROUNDED: usize = 4;

/// The nodes within `depth` steps of a node, without it.
pub fn ring(graph: &[Vec<usize>], node: usize, depth: usize) -> Vec<usize> {
    let mut found = graph[node].clone();
    for _ in 1..depth {
        found = stats::distinct(found.iter().flat_map(|&k| graph[k].iter().copied().chain([k])).filter(|&k| k != node));
    }
    found
}

/// The area of a neighbourhood: the polygon through the ends of some ways from its middle.
pub fn area(ways: &[Vec2]) -> f64 {
    let mut corners: Vec<Point> = ways.iter().map(|way| way.to_point()).collect();
    corners.sort_on(|corner| corner.to_vec2().atan2());
    Polyline::ring(corners).area().abs()
}

impl Reference {
    /// Barla et al. 2006, "Stroke Pattern Analysis and Synthesis", section 2.3, but in even space.
    pub fn new(example: &Example, depth: usize) -> Self {
        let to_even = even_space(&example.elements);
        let (count, spacing) = (example.elements.len(), example.spacing());
        let around = example.frame.bounds.inflate(3.0 * spacing, 3.0 * spacing);
        let mut nodes: Vec<(usize, Point)> = Vec::new();
        for shift in example.frame.shifts() {
            let copies = example.elements.iter().map(|element| element.centre + shift).enumerate();
            nodes.extend(copies.filter(|node| shift == Vec2::ZERO || around.contains(node.1)));
        }
        let points: Vec<Point> = nodes.iter().map(|node| to_even * node.1).collect();
        let graph = mesh::neighbours(&points);
        let candidate = |k: usize| {
            let offsets: Vec<Vec2> = graph[k].iter().map(|&j| points[j] - points[k]).collect();
            let mut angles = stats::sorted(offsets.iter().map(|offset| offset.atan2()));
            angles.extend(angles.first().map(|first| first + std::f64::consts::TAU));
            let surrounded = offsets.len() >= SURROUNDED && angles.windows(2).all(|pair| pair[1] - pair[0] < 2.3);
            let middle = centroid(offsets.iter().map(|offset| offset.to_point())).to_vec2();
            Candidate {
                element: k,
                ring: ring(&graph, k, depth).into_iter().map(|j| (nodes[j].0, points[j] - points[k])).collect(),
                shift: if surrounded { -middle } else { Vec2::ZERO },
                area: area(&offsets),
            }
        };
        let mut candidates: Vec<Candidate> =
            (0..count).filter(|&k| example.elements[k].kind != Kind::Fragment).map(candidate).collect();
        // Elements on the border borrow the others' shifts, or a small example would give too even a result.
        let (known, unknown): (Vec<_>, Vec<_>) = candidates.iter_mut().partition(|own| own.shift != Vec2::ZERO);
        for (candidate, lender) in unknown.into_iter().zip(known.iter().cycle()) {
            (candidate.shift, candidate.area) = (-lender.shift, lender.area);
        }
        let links = (0..count).flat_map(|k| graph[k].iter().filter(move |&&j| j > k).map(move |&j| (k, j)));
        Self { to_even, candidates, links: links.map(|(k, j)| (nodes[k].1, nodes[j].1)).collect() }
    }
}

/// Squeezes the page along the elements' common direction, as far as they share one, and keeps areas.
fn even_space(elements: &[Element]) -> Affine {
    let gap = stats::median(elements.iter().map(|element| element.clearance.clamp(0.0, element.shape.length)));
    let lean = |e: &Element| {
        (Vec2::from_angle(2.0 * e.shape.angle) * ((e.shape.length + gap) / (e.shape.width + gap).max(1e-9)).ln())
            .to_point()
    };
    let mean = centroid(elements.iter().map(lean)).to_vec2();
    let (angle, squeeze) = (mean.atan2() / 2.0, (mean.length() / 2.0).exp().min(4.0));
    Affine::rotate(angle) * Affine::scale_non_uniform(1.0 / squeeze, squeeze) * Affine::rotate(-angle)
}
