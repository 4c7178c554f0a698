//! Level 0: unbounded strokes, and bounded shapes (sections 3.2 and 4.1).

use super::settings::{Grouping, RunOn, Settings};
use super::window::PARALLEL;
use super::{corners, torus, window::Window};
use crate::analysis::{Example, join::same_ink};
use crate::analysis::{element::Element, element::Kind};
use crate::drawing::{ink::colour_distance, stroke::Stroke};
use crate::geometry::{angle_between_axes, body::Body, grid::Grid, modes, sets, stats};
use crate::synthesis::courses::wall::Wall;
use kurbo::{Point, Rect, Vec2};

/// How far short of the rim of its patch a freehand line may stop, as a share of the patch's side.
const RAGGED: f64 = 0.12;
/// A stroke longer than this share of the window's side is freed from the shapes that touch it, if it is thin.
const LONG: f64 = 0.6;
/// The shortest stroke that runs on, as a share of that side: if the artist asks that all do, and otherwise.
const SHORTEST_ASKED: f64 = 0.15;
const SHORTEST: f64 = 0.3;
/// How far short of a stated frame a line may stop and still reach it, as a share of the way across; and of a patch's
/// rim.
const SHORT_OF_FRAME: f64 = 0.08;
const SHORT_OF_RIM: f64 = 0.2;
/// The share of that way that a line must go to run on: wherever it ends, if both ends reach the edge, and if one does.
const ACROSS: f64 = 0.8;
const EDGE_TO_EDGE: f64 = 0.4;
const RAY: f64 = 0.5;
/// How well lines must agree in direction, from 0 to 1, to be tried as the beds of a wall.
const BEDS_AGREE: f64 = 0.98;

/// An unbounded stroke: a line, or a filled band.
#[derive(Debug, Clone)]
pub struct Strand {
    pub stroke: Stroke,
    pub element: Element,
    /// Its ends, and whether it runs on from each. A ray runs on from one.
    pub tips: [(Point, bool); 2],
}

#[derive(Debug, Clone)]
pub struct Shape {
    pub element: Element,
    /// A strand that it touches, and where, from its own centre.
    pub grip: Option<(usize, Vec2)>,
    /// Whether nothing else in the example looks like it.
    pub single: bool,
    /// Whether it is large and closely hemmed in, like a knot in wood, and so must bend with the lines round it.
    pub snug: bool,
}

#[derive(Debug, Clone)]
pub struct Parts {
    pub window: Window,
    pub strands: Vec<Strand>,
    pub shapes: Vec<Shape>,
    pub lines_on_top: bool,
}

impl Parts {
    pub fn new(example: &Example, settings: &Settings) -> Self {
        let window = Window::new(example);
        let elements = if torus::unrolls(example) {
            torus::as_window(example)
        } else {
            corners::parted(example).iter().flat_map(|element| untangled(element, &window)).collect()
        };
        let mut found: Vec<Option<[(Point, bool); 2]>> =
            elements.iter().map(|element| long_tips(element, example, &window, settings.run_on)).collect();
        let long: Vec<&Element> =
            elements.iter().zip(&found).filter_map(|(e, tips)| tips.map(|_| e)).take(64).collect();
        let ragged = !example.frame.stated && 2 * found.iter().flatten().count() > found.len();
        for (element, slot) in elements.iter().zip(&mut found).filter(|(_, tips)| tips.is_none()) {
            *slot = corner_tips(element, &long, &window, ragged);
        }
        if !example.frame.stated {
            open_short_lines(&elements, &mut found);
        }
        let rank = |unbounded: bool| {
            stats::mean((0..found.len()).filter(|&k| found[k].is_some() == unbounded).map(|k| k as f64))
        };
        let lines_on_top = rank(true) > rank(false);
        let (mut strands, mut bounded) = (Vec::new(), Vec::new());
        for (element, tips) in elements.into_iter().zip(found) {
            match tips {
                Some(tips) => {
                    strands.extend(element.strokes().map(|stroke| Strand { stroke, element: element.clone(), tips }))
                }
                None if element.kind == Kind::Fragment && !is_snug(&element, &window) => {}
                None => bounded.push(element),
            }
        }
        if settings.grouping == Grouping::Boxes {
            bounded = by_boxes(&bounded);
        }
        let mut shapes = shapes(bounded, &strands, &window);
        for shape in shapes.iter_mut().filter(|shape| !settings.attach && shape.grip.is_some()) {
            (shape.grip, shape.element.clearance) = (None, 0.5 * shape.element.shape.length);
        }
        Self { shapes, window, strands, lines_on_top }
    }

    /// The strands as the beds of a wall. The paper's ribbons cannot hold joints, which touch two lines.
    pub fn as_wall(&self) -> Option<Wall> {
        let shapes = self.strands.iter().map(|strand| strand.element.shape);
        let (angle, agreement) = modes::mean_axis(shapes.map(|shape| (shape.angle, shape.length)));
        if self.strands.len() < 3
            || agreement < BEDS_AGREE
            || self.strands.iter().any(|strand| strand.stroke.is_filled())
        {
            return None;
        }
        let lines: Vec<Stroke> = self.strands.iter().map(|strand| strand.stroke.clone()).collect();
        let whole = self.shapes.iter().map(|shape| &shape.element).filter(|element| element.kind != Kind::Fragment);
        Wall::find(&lines, angle, whole.cloned().collect())
    }
}

/// An element, or its strokes one by one if it is really long lines and what touches them.
fn untangled(element: &Element, window: &Window) -> Vec<Element> {
    if element.figure.strokes.len() > 1 && element.shape.length > LONG * window.side() {
        let apart = |stroke: Stroke| Element { clearance: 0.0, ..Element::new(&[stroke], Kind::Motif) };
        let strokes: Vec<Element> = element.strokes().map(apart).collect();
        if strokes.iter().any(|stroke| stroke.shape.length > LONG * window.side() && stroke.shape.elongation() > 0.75) {
            return strokes;
        }
    }
    vec![element.clone()]
}

/// The ends of an element along its principal axis.
fn ends(element: &Element) -> [Point; 2] {
    let points = || element.body.nodes().map(|node| node.0);
    let end =
        |sign: f64| stats::cheapest(points(), |p| sign * p.to_vec2().dot(element.shape.axis())).unwrap_or_default();
    [1.0, -1.0].map(|sign| element.place() * end(sign))
}

/// The tips of an element that runs across most of the window, or from its edge to well inside.
fn long_tips(element: &Element, example: &Example, window: &Window, run_on: RunOn) -> Option<[(Point, bool); 2]> {
    let shape = element.shape;
    let is_thin = shape.elongation() > if element.kind == Kind::Line { 0.25 } else { 0.6 };
    match run_on {
        RunOn::None => return None,
        RunOn::All if is_thin && shape.length > SHORTEST_ASKED * window.side() => {
            return Some(ends(element).map(|end| (end, true)));
        }
        _ if !is_thin || shape.length < SHORTEST * window.side() => return None,
        _ => {}
    }
    let (view, tips) = (window.view(shape.angle), ends(element));
    let (chord, full) = (view.chord((view.to_local * element.centre).y), view.chord(view.extent.center().y));
    let full = full[1] - full[0];
    // Without a frame, the ends of freehand lines are ragged.
    let slack = full * if example.frame.stated { SHORT_OF_FRAME } else { SHORT_OF_RIM };
    let on_edge = |tip: Point| match example.frame.stated {
        true => example.frame.region.depth(tip, slack) < 0.1 * slack,
        // The lines of a round patch stop at its rim, well inside its box.
        false => !example.frame.region.contains(tip + (tip - element.centre).normalize() * (slack / 2.0)),
    };
    let reaches = [0, 1].map(|k| ((view.to_local * tips[k]).x - chord[k]) * [1.0, -1.0][k] < slack || on_edge(tips[k]));
    let open = match reaches {
        _ if shape.length > ACROSS * full => [true; 2],
        [true, true] if shape.length > EDGE_TO_EDGE * full => reaches,
        [true, false] | [false, true] if shape.length > RAY * full => reaches,
        _ => return None,
    };
    Some([(tips[0], open[0]), (tips[1], open[1])])
}

fn are_alongside(a: &Element, b: &Element) -> bool {
    angle_between_axes(a.shape.angle, b.shape.angle) < 2.0 * PARALLEL
        && same_ink(&a.figure.strokes[0], &b.figure.strokes[0])
}

/// A freehand line that stops short is no ray if most of those alongside it run on at both ends.
fn open_short_lines(elements: &[Element], tips: &mut [Option<[(Point, bool); 2]>]) {
    let is_whole: Vec<Option<bool>> = tips.iter().map(|tips| tips.map(|tips| tips[0].1 && tips[1].1)).collect();
    for k in (0..tips.len()).filter(|&k| is_whole[k] == Some(false)) {
        let alongside = (0..tips.len()).filter(|&j| are_alongside(&elements[k], &elements[j]));
        if stats::mean(alongside.filter_map(|j| is_whole[j]).map(f64::from)) > 0.5 {
            tips[k].iter_mut().flatten().for_each(|tip| tip.1 = true);
        }
    }
}

/// The tips of a short line that cuts a corner of the window beside long ones like it. If the lines are
/// `ragged`, it may stop well short of the edge, which is then the rim of the patch.
fn corner_tips(element: &Element, long: &[&Element], window: &Window, ragged: bool) -> Option<[(Point, bool); 2]> {
    if element.shape.elongation() < 0.5 || !long.iter().any(|other| are_alongside(element, other)) {
        return None;
    }
    let slack = (0.02 * window.side()).min(0.2 * element.shape.length).max(element.figure.strokes[0].width());
    let is_at_edge = |tip: Point| match ragged {
        true => window.depth(tip) < RAGGED * window.side(),
        false => !window.bounds.inset(-slack).contains(tip),
    };
    Some(ends(element)).filter(|tips| tips.iter().all(|&tip| is_at_edge(tip))).map(|tips| tips.map(|tip| (tip, true)))
}

/// The paper's clustering: elements whose oriented boxes overlap become one.
fn by_boxes(elements: &[Element]) -> Vec<Element> {
    let boxes: Vec<Body> =
        elements.iter().map(|e| Body::new(&[e.shape.outline()], 0.0, true).transformed(e.place())).collect();
    let grid = Grid::of_rects(&boxes.iter().map(|body| body.bounds).collect::<Vec<_>>());
    let overlap = |a: usize, b: usize| boxes[a].gap(&boxes[b], Vec2::ZERO, 1e-9).is_some();
    let merged = |members: Vec<usize>| {
        let strokes: Vec<Stroke> = members.iter().flat_map(|&k| elements[k].strokes()).collect();
        Element::new(&strokes, Kind::Motif).spaced_as(&elements[members[0]])
    };
    sets::linked(elements.len(), |k| grid.distinct_near(boxes[k].bounds), overlap).into_iter().map(merged).collect()
}

fn is_snug(element: &Element, window: &Window) -> bool {
    let shape = element.shape;
    let is_large = shape.length > window.side() * if element.kind == Kind::Fragment { 0.05 } else { 0.15 };
    is_large && (1e-9..0.2 * shape.length).contains(&element.clearance)
}

fn shapes(elements: Vec<Element>, strands: &[Strand], window: &Window) -> Vec<Shape> {
    let grid = Grid::of_rects(&strands.iter().map(|strand| strand.element.bounds()).collect::<Vec<Rect>>());
    let grip = |element: &Element| {
        let touches = |&k: &usize| {
            let line = &strands[k].element;
            element.body.gap(&line.body, line.centre - element.centre, 1e-9).is_some()
        };
        let k = grid.distinct_near(element.bounds()).into_iter().find(touches)?;
        let line = &strands[k].element;
        let points = element.body.nodes().map(|node| node.0);
        Some((k, stats::cheapest(points, |&p| line.body.distance(p + (element.centre - line.centre)))?.to_vec2()))
    };
    // Direction is left out: a turned copy is still a repeat.
    let is_like = |a: &Element, b: &Element| {
        a.shape.length.max(b.shape.length) < 2.0 * a.shape.length.min(b.shape.length)
            && colour_distance(a.colour, b.colour) < 0.2
    };
    let singles: Vec<bool> =
        elements.iter().map(|a| !elements.iter().any(|b| !std::ptr::eq(a, b) && is_like(a, b))).collect();
    // Where most shapes differ, differing is the pattern.
    let stand_out = singles.iter().filter(|&&single| single).count() <= (elements.len() / 4).max(1);
    let grips: Vec<_> =
        elements.iter().map(|element| (element.clearance <= 0.0).then(|| grip(element)).flatten()).collect();
    let usual = stats::median(elements.iter().map(|element| element.clearance).filter(|&gap| gap > 0.0));
    let shape = |(k, element): (usize, &Element)| {
        // A fish that happens to cross a weed is not a leaf: most of its like must touch a line too.
        let alike = || elements.iter().zip(&grips).filter(|(other, _)| is_like(element, other)).take(200);
        let grip = grips[k].filter(|_| 2 * alike().filter(|(_, grip)| grip.is_some()).count() > alike().count());
        let clearance = if grip.is_none() && grips[k].is_some() { usual } else { element.clearance };
        let snug = is_snug(element, window);
        Shape { grip, single: singles[k] && stand_out, snug, element: Element { clearance, ..element.clone() } }
    };
    elements.iter().enumerate().map(shape).collect()
}
