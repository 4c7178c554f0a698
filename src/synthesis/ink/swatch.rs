//! A seamless piece of the example's pattern, running along +x, with its strokes in the order in which they appear
//! as the tone darkens. It is the tonal art map of Praun et al. 2001, "Real-Time Hatching", kept as strokes.

use super::paper::{Author, Paper};
use super::strand::{Node, Strand, strands};
use crate::drawing::mark::Mark;
use crate::geometry::{bounds_of, directions::doubled, grid::Grid, oriented_box::OrientedBox, region::Region, stats};
use crate::geometry::{nearest_in, polyline::Polyline, segments::Segments};
use crate::synthesis::Random;
use kurbo::{Affine, Point, Rect, Vec2};
use rand::RngExt;

/// A stroke up to this long, in pens, is placed by its middle. A longer one is bent along a lane and may end with it.
const LONGEST_SHORT: f64 = 60.0;
/// A figure larger than this, in pens, would blur the picture, and is taken apart into its strokes.
const LARGEST_FIGURE: f64 = 24.0;
/// Strokes are hatching if this share of their length runs one way.
const COHERENT: f64 = 0.8;
/// A stroke shorter than this, in pens, is a dot.
const DOT: f64 = 2.5;
/// Nodes to either side over which a long strand's waves are averaged out.
const WAVE: usize = 10;
/// Strokes tried for each place in the order. More spread the light tones more evenly.
const TRIES: usize = 8;
/// How far off the next stroke is looked for, in pens.
const MOST_ROOM: f64 = 10.0;

pub enum Form {
    /// A small figure, drawn whole or not at all.
    Figure(Mark),
    /// One stroke, and its angle to +x.
    Short { slant: f64 },
    /// One line, and for each node the y that it has without its waves.
    Long { levels: Vec<f64> },
}

pub struct Piece {
    pub form: Form,
    /// One, unless it is a figure.
    pub strands: Vec<Strand>,
    pub bounds: Rect,
    pub length: f64,
    /// The share of the swatch's ink that appears before it.
    pub rank: f64,
    /// The paper between a short stroke's middle and the next stroke in the swatch.
    pub room: f64,
}

pub struct Swatch {
    pub tile: Rect,
    pub pieces: Vec<Piece>,
    grid: Grid,
    /// The share of the paper that it covers.
    pub tone: f64,
}

impl Piece {
    fn new(form: Form, strands: Vec<Strand>) -> Self {
        let bounds = bounds_of(strands.iter().flat_map(|strand| &strand.nodes).map(|node| node.at));
        Self { form, bounds, length: strands.iter().map(Strand::length).sum(), strands, rank: 0.0, room: f64::INFINITY }
    }

    fn short(strand: Strand) -> Self {
        let slant = way(std::slice::from_ref(&strand)).atan2() / 2.0;
        Self::new(Form::Short { slant }, vec![strand])
    }

    fn long(mut strand: Strand) -> Self {
        if strand.nodes[0].at.x > strand.nodes[strand.nodes.len() - 1].at.x {
            strand.nodes.reverse();
        }
        let nodes = &strand.nodes;
        let level = |k: usize| {
            let reach = WAVE.min(k).min(nodes.len() - 1 - k);
            stats::mean(nodes[k - reach..=k + reach].iter().map(|node| node.at.y))
        };
        Self::new(Form::Long { levels: (0..nodes.len()).map(level).collect() }, vec![strand])
    }

    /// Whether it is a long line that keeps to the swatch's direction.
    pub fn runs_along(&self) -> bool {
        matches!(self.form, Form::Long { .. }) && self.bounds.width() > 3.0 * self.bounds.height()
    }

    pub fn nodes(&self) -> impl Iterator<Item = &Node> + Clone {
        self.strands.iter().flat_map(|strand| &strand.nodes)
    }
}

/// The mean of the [`doubled`] directions of some strands: as long as the share of them that runs one way.
fn way(strands: &[Strand]) -> Vec2 {
    let steps = strands.iter().flat_map(|strand| strand.nodes.windows(2)).map(|pair| doubled(pair[1].at - pair[0].at));
    steps.sum::<Vec2>() / strands.iter().map(Strand::length).sum::<f64>().max(1e-12)
}

/// The stretches of a strand that lie in a tile, ending on its sides.
fn within(strand: &Strand, tile: Rect) -> Vec<Strand> {
    let on_side = |inner: Node, outer: Node| {
        let (way, stop) = (outer.at - inner.at, nearest_in(tile, outer.at) - inner.at);
        let share = [(stop.x, way.x), (stop.y, way.y)].map(|(stop, way)| if way == 0.0 { 1.0 } else { stop / way });
        Node { at: inner.at + way * share[0].min(share[1]), ..inner }
    };
    let mut runs: Vec<Vec<Node>> =
        vec![Vec::from_iter(strand.nodes.first().filter(|node| tile.contains(node.at)).copied())];
    for pair in strand.nodes.windows(2) {
        let last = runs.len() - 1;
        match (tile.contains(pair[0].at), tile.contains(pair[1].at)) {
            (true, true) => runs[last].push(pair[1]),
            (true, false) => runs[last].push(on_side(pair[0], pair[1])),
            (false, true) => runs.push(vec![on_side(pair[1], pair[0]), pair[1]]),
            (false, false) => {}
        }
    }
    runs.into_iter().filter(|nodes| nodes.len() > 1).map(|nodes| Strand { nodes, ink: strand.ink.clone() }).collect()
}

/// What a mark adds to a tile, if it is not a copy from across a side.
fn pieces(mark: &Mark, tile: Rect, pen: f64, one_pen: bool) -> Vec<Piece> {
    let all: Vec<Strand> = mark.strokes().flat_map(|stroke| strands(&stroke, pen, one_pen)).collect();
    if mark.runs_on {
        return all.iter().flat_map(|strand| within(strand, tile)).map(Piece::long).collect();
    }
    if !tile.contains(mark.centre()) || all.is_empty() {
        return Vec::new();
    }
    let points: Vec<Point> = all.iter().flat_map(|strand| &strand.nodes).map(|node| node.at).collect();
    let shape = OrientedBox::of_points(&points);
    let is_hatching = way(&all).length() > COHERENT && shape.length > DOT * pen;
    if is_hatching || shape.length > LARGEST_FIGURE * pen {
        let piece = |strand: Strand| {
            if strand.length() > LONGEST_SHORT * pen { Piece::long(strand) } else { Piece::short(strand) }
        };
        return all.into_iter().map(piece).collect();
    }
    let figure =
        if one_pen { Mark::drawn(all.iter().map(|strand| strand.to_stroke(pen)).collect()) } else { mark.clone() };
    vec![Piece::new(Form::Figure(figure), all)]
}

fn measure_room(pieces: &mut [Piece], pen: f64) {
    let line = |piece: &Piece| Polyline::open(piece.strands[0].nodes.iter().map(|node| node.at).collect());
    let lines: Vec<Polyline> = pieces.iter().map(line).collect();
    let others = Segments::new(&lines, MOST_ROOM * pen);
    for (k, piece) in pieces.iter_mut().enumerate().filter(|own| matches!(own.1.form, Form::Short { .. })) {
        piece.room = others.distance(&[k], lines[k].points[lines[k].points.len() / 2], MOST_ROOM * pen) - pen / 2.0;
    }
}

impl Swatch {
    /// From marks that cover a tile and carry on across its sides. `None` if they have no ink.
    pub fn new(marks: &[Mark], tile: Rect, (pen, one_pen): (f64, bool), random: &mut Random) -> Option<Self> {
        let mut pieces: Vec<Piece> = marks.iter().flat_map(|mark| pieces(mark, tile, pen, one_pen)).collect();
        measure_room(&mut pieces, pen);
        let grid = Grid::of_rects(&pieces.iter().map(|piece| piece.bounds).collect::<Vec<_>>());
        let mut swatch = Self { tile, pieces, grid, tone: 0.0 };
        swatch.rank(pen, random);
        (swatch.tone > 0.0).then_some(swatch)
    }

    /// Orders the pieces so that those up to any rank are evenly spread: of a few, the next is the one on the barest paper.
    fn rank(&mut self, pen: f64, random: &mut Random) {
        let mut paper = Paper::new(&Region::of_rect(self.tile), pen);
        let mut waiting: Vec<usize> = (0..self.pieces.len()).collect();
        while !waiting.is_empty() {
            let tone = paper.inked / self.tile.area();
            let crowding = |&k: &usize| {
                let piece = &self.pieces[waiting[k]];
                let level = paper.level(tone.max(1e-3), piece.length);
                let near = |node: &Node| paper.tone(level, node.at) + paper.tone(level.saturating_sub(1), node.at);
                stats::mean(piece.nodes().step_by(3).map(near))
            };
            let tried: Vec<usize> = (0..TRIES).map(|_| random.random_range(0..waiting.len())).collect();
            let next = waiting.swap_remove(stats::cheapest(tried, crowding).unwrap_or(0));
            let before = paper.inked;
            self.lay(next, Vec2::ZERO, &mut paper);
            self.pieces[next].rank = (before + paper.inked) / 2.0;
        }
        self.pieces.iter_mut().for_each(|piece| piece.rank /= paper.inked.max(1e-12));
        self.tone = paper.inked / self.tile.area();
    }

    /// The same point of the pattern, inside the tile.
    pub fn wrapped(&self, point: Point) -> Point {
        let offset = point - self.tile.origin();
        // This is several times as quick as `rem_euclid`.
        let within = |v: f64, side: f64| v - side * f64::from((v / side) as i32 - i32::from(v < 0.0));
        self.tile.origin() + Vec2::new(within(offset.x, self.tile.width()), within(offset.y, self.tile.height()))
    }

    /// Lays a shifted piece on paper the size of the tile, wrapping round.
    pub fn lay(&self, piece: usize, shift: Vec2, paper: &mut Paper) {
        let turn = |node: &Node| self.wrapped(node.at + shift) - node.at;
        for strand in &self.pieces[piece].strands {
            for run in strand.nodes.chunk_by(|a, b| (turn(a) - turn(b)).hypot2() < 1e-6).filter(|run| run.len() > 1) {
                let moved = Affine::translate(turn(&run[0]));
                paper.lay(
                    &run.iter().map(|&node| Node { at: moved * node.at, ..node }).collect::<Vec<_>>(),
                    Author::new(0, 0),
                );
            }
        }
    }

    /// The pieces of the endless pattern that reach into a rectangle, each with the shift of its copy of the tile.
    pub fn within(&self, rect: Rect, margin: f64) -> impl Iterator<Item = (&Piece, Vec2)> {
        let (size, wide) = (self.tile.size(), rect.inflate(margin, margin) - self.tile.origin().to_vec2());
        let copies = |low: f64, high: f64, side: f64| (low / side).floor() as i64..=(high / side).floor() as i64;
        let across = copies(wide.x0, wide.x1, size.width);
        let shifts = copies(wide.y0, wide.y1, size.height)
            .flat_map(move |j| across.clone().map(move |i| Vec2::new(i as f64 * size.width, j as f64 * size.height)));
        shifts.flat_map(move |shift| {
            let near = self.grid.distinct_near(rect - shift).into_iter().map(|k| &self.pieces[k]);
            near.filter(move |piece| piece.bounds.overlaps(rect - shift)).map(move |piece| (piece, shift))
        })
    }

    /// How far its pieces stand out of the tile.
    pub fn overhang(&self) -> f64 {
        let all = crate::geometry::union_of(self.pieces.iter().map(|piece| piece.bounds)).union(self.tile);
        (all.size() - self.tile.size()).max_side()
    }

    /// The share of its length that is in pieces of some kind.
    fn share(&self, is_counted: impl Fn(&Piece) -> bool) -> f64 {
        let counted: f64 = self.pieces.iter().filter(|piece| is_counted(piece)).map(|piece| piece.length).sum();
        counted / self.pieces.iter().map(|piece| piece.length).sum::<f64>()
    }

    /// Whether it has strokes that could follow a form, rather than only dots and round figures.
    pub fn has_grain(&self) -> bool {
        self.share(|piece| !matches!(piece.form, Form::Figure(_)) || way(&piece.strands).x > COHERENT / 2.0) > 0.5
    }

    /// Whether it is lines side by side, which look the same at any spacing.
    pub fn is_lines(&self) -> bool {
        self.share(Piece::runs_along) > COHERENT
    }

    /// Whether it is mostly strokes, which can be drawn in part, and not small figures.
    pub fn is_strokes(&self) -> bool {
        self.share(|piece| !matches!(piece.form, Form::Figure(_))) > 0.5
    }
}

#[cfg(test)]
pub(super) mod tests {
    use super::*;
    use crate::synthesis::random;
    use crate::testing::line;

    /// Lines half a px wide and 4 px apart.
    pub fn ruled() -> Swatch {
        let marks: Vec<Mark> = (0..32).map(|k| Mark::line(line(&format!("M-9 {}H140", 2 + 4 * k)))).collect();
        Swatch::new(&marks, Rect::new(0.0, 0.0, 128.0, 128.0), (0.5, false), &mut random(1, 1)).unwrap()
    }

    #[test]
    fn the_first_quarter_of_the_lines_is_evenly_spread() {
        let swatch = ruled();
        assert!((swatch.tone - 0.125).abs() < 0.005, "{}", swatch.tone);
        let first: Vec<f64> =
            swatch.pieces.iter().filter(|piece| piece.rank < 0.25).map(|piece| piece.bounds.y0).collect();
        assert_eq!(first.len(), 8);
        assert!(first.windows(2).all(|pair| (8.0..=28.0).contains(&(pair[1] - pair[0]))), "{first:?}");
    }
}
