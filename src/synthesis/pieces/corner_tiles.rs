//! A large area from a few pieces that join in any order, so that a mark costs little more than writing it.
//!
//! Lagae and Dutré 2006, "An Alternative for Wang Tiles: Colored Edges versus Colored Corners". Each point of a
//! lattice gets one of a few colours at random. One piece is drawn for each colour of corner, then one for each pair of
//! corners between them, then one for each four within them.

use super::reach;
use crate::analysis::element::Kind;
use crate::geometry::{field::Field, region::Region};
use crate::synthesis::area::{Area, Room};
use crate::synthesis::packing::{Packing, stock::Stock};
use crate::synthesis::{Random, form::Offer, random, synthesizer::Packer};
use kurbo::{Point, Rect, Size, Vec2};
use rand::RngExt;
use rayon::prelude::*;
use std::collections::{BTreeMap, BTreeSet};
use std::ops::Range;

/// A corner's piece reaches this many of an element's reaches, which keeps two edges' elements from meeting.
const CORNER: f64 = 3.0;
/// A tile's side is at least this many reaches, spacings, and sides of the example. Larger tiles repeat less, and take
/// longer to draw.
const SIDE_IN_REACHES: f64 = 12.0;
const SIDE_IN_SPACINGS: f64 = 13.0;
const SIDE_IN_EXAMPLES: f64 = 1.25;
/// Tiles are used once an area needs this many times as many as there are different ones.
const WORTHWHILE: f64 = 1.7;
/// The same for a third colour of corner, which makes five times as many different tiles.
const WORTH_A_COLOUR: f64 = 5.0;
/// The width, in reaches, of the band that parts the two halves of a rim.
const BAND: f64 = 7.0;
/// Cells in which the distance to the area's edge is kept, at most. Fewer make the rim that is packed again wider.
const MOST_CELLS: f64 = 1e6;

pub struct CornerTiles<'t> {
    stock: &'t Stock,
    /// How far an element and half of its gap reach from its centre, along each axis.
    reach: Size,
    side: Size,
    colours: usize,
}

/// The pieces, each about its first corner.
struct TileSet {
    corners: Vec<Vec<Offer>>,
    /// Level and then upright, by the colours of their two ends.
    edges: [Vec<Vec<Offer>>; 2],
}

fn moved(offers: &[Offer], by: Vec2) -> impl Iterator<Item = Offer> {
    offers.iter().map(move |offer| Offer { at: offer.at + by, ..offer.clone() })
}

impl<'t> CornerTiles<'t> {
    /// `None` if the area is too small to gain by tiles.
    pub fn new(stock: &'t Stock, area: f64) -> Option<Self> {
        let (example, reach) = (&stock.example, reach(stock));
        let least = (SIDE_IN_SPACINGS * example.spacing()).max(SIDE_IN_EXAMPLES * example.frame.area().sqrt());
        let side = Size::new(least.max(SIDE_IN_REACHES * reach.width), least.max(SIDE_IN_REACHES * reach.height));
        let tiles = area / side.area();
        let colours = if tiles > WORTH_A_COLOUR * 81.0 { 3 } else { 2 };
        (tiles > WORTHWHILE * 16.0).then_some(Self { stock, reach, side, colours })
    }

    /// The area that is really drawn, however large the whole is.
    pub fn drawn_area(&self) -> f64 {
        self.side.area() * self.colours.pow(4) as f64
    }

    /// Elements that cover an area.
    pub fn fill(&self, area: &Area, packer: &dyn Packer, generator: &mut Random) -> Vec<Offer> {
        let (seed, origin) = (generator.random::<u64>(), area.region.bounds().origin() - self.side.to_vec2() * 0.37);
        let pieces = self.pieces(packer, seed);
        let colour =
            |x: i64, y: i64| random(seed, (x << 32 | y & 0xffff_ffff).cast_unsigned()).random_range(0..self.colours);
        let tiles = area.region.cells(origin, self.side, (CORNER + 1.0) * self.reach.max_side());
        let corners_of =
            |&(x, y): &(i64, i64)| [colour(x, y), colour(x + 1, y), colour(x, y + 1), colour(x + 1, y + 1)];
        let needed: BTreeSet<[usize; 4]> = tiles.iter().map(corners_of).collect();
        let face = |corners: [usize; 4]| (corners, self.face(&pieces, corners, packer, seed));
        let faces: BTreeMap<[usize; 4], Vec<Offer>> = needed.into_par_iter().map(face).collect();

        let mut all = Vec::new();
        for tile in &tiles {
            let corners @ [own, right, below, _] = corners_of(tile);
            let at = origin.to_vec2() + Vec2::new(tile.0 as f64 * self.side.width, tile.1 as f64 * self.side.height);
            let parts = [
                &pieces.corners[own],
                self.edge(&pieces, 0, own, right),
                self.edge(&pieces, 1, own, below),
                &faces[&corners],
            ];
            all.extend(parts.into_iter().flat_map(|part| moved(part, at)));
        }
        self.with_rim_mended(all, area, generator)
    }

    fn edge<'p>(&self, pieces: &'p TileSet, axis: usize, from: usize, to: usize) -> &'p Vec<Offer> {
        &pieces.edges[axis][from * self.colours + to]
    }

    /// What a method draws on a rectangle beside what is kept, with centres only where `allows` says.
    fn piece(
        &self,
        rect: Rect,
        kept: &[Offer],
        allows: &(dyn Fn(Point) -> bool + Sync),
        packer: &dyn Packer,
        mut random: Random,
    ) -> Vec<Offer> {
        let region = Region::of_rect(rect);
        let room = Room { allows: &|at| rect.contains(at) && allows(at), watched: &region, kept };
        packer.pack(self.stock, &Area { room: Some(&room), ..Area::open(&region) }, &mut random)
    }

    /// Whether a point lies within some reaches of a lattice line that runs along an axis.
    fn is_near_line(&self, at: Point, axis: usize, reaches: f64) -> bool {
        let (place, side, reach) =
            [(at.y, self.side.height, self.reach.height), (at.x, self.side.width, self.reach.width)][axis];
        place.abs().min((side - place).abs()) < reaches * reach
    }

    fn is_in_corner(&self, at: Point) -> bool {
        self.is_near_line(at, 0, CORNER) && self.is_near_line(at, 1, CORNER)
    }

    fn pieces(&self, packer: &dyn Packer, seed: u64) -> TileSet {
        // Each is cut from a larger one, so that it is as it would be in the midst of others.
        let spare = self.reach.to_vec2() + Vec2::splat(self.stock.example.spacing());
        let corner = |colour: usize| {
            let rect = Rect::from_center_size(Point::ZERO, self.reach * (2.0 * CORNER));
            let mut drawn =
                self.piece(rect.inflate(spare.x, spare.y), &[], &|_| true, packer, random(seed ^ 1, colour as u64));
            drawn.retain(|offer| rect.contains(offer.at));
            drawn
        };
        let corners: Vec<Vec<Offer>> = (0..self.colours).into_par_iter().map(corner).collect();
        let edge = |axis: usize, ends: usize| {
            let (end, across) = [
                (Vec2::new(self.side.width, 0.0), Vec2::new(0.0, self.reach.height + spare.y)),
                (Vec2::new(0.0, self.side.height), Vec2::new(self.reach.width + spare.x, 0.0)),
            ][axis];
            let kept: Vec<Offer> = moved(&corners[ends / self.colours], Vec2::ZERO)
                .chain(moved(&corners[ends % self.colours], end))
                .collect();
            let (rect, random) = (
                Rect::from_points(Point::ZERO - across, Point::ZERO + end + across),
                random(seed ^ 2, (2 * ends + axis) as u64),
            );
            let mut drawn = self.piece(rect, &kept, &|at| !self.is_in_corner(at), packer, random);
            drawn.retain(|offer| self.is_near_line(offer.at, axis, 1.0));
            drawn
        };
        let edges = [0, 1].map(|axis| (0..self.colours.pow(2)).into_par_iter().map(|ends| edge(axis, ends)).collect());
        TileSet { corners, edges }
    }

    /// `corners` are the colours at the top left, top right, bottom left and bottom right.
    fn face(&self, pieces: &TileSet, corners @ [a, b, c, d]: [usize; 4], packer: &dyn Packer, seed: u64) -> Vec<Offer> {
        let (right, down) = (Vec2::new(self.side.width, 0.0), Vec2::new(0.0, self.side.height));
        let at_corners =
            corners.map(|colour| &pieces.corners[colour]).into_iter().zip([Vec2::ZERO, right, down, right + down]);
        let edges = [(0, a, b, Vec2::ZERO), (0, c, d, down), (1, a, c, Vec2::ZERO), (1, b, d, right)];
        let at_edges = edges.map(|(axis, from, to, at)| (self.edge(pieces, axis, from, to), at));
        let kept: Vec<Offer> = at_corners.chain(at_edges).flat_map(|(piece, at)| moved(piece, at)).collect();
        let allows =
            |at: Point| !(self.is_in_corner(at) || self.is_near_line(at, 0, 1.0) || self.is_near_line(at, 1, 1.0));
        let stream = corners.iter().fold(0, |stream, &colour| stream * self.colours + colour);
        self.piece(self.side.to_rect(), &kept, &allows, packer, random(seed ^ 3, stream as u64))
    }

    /// The elements that lie on an area, with those near its edge, and near the example, packed again to fit there.
    fn with_rim_mended(&self, all: Vec<Offer>, area: &Area, generator: &mut Random) -> Vec<Offer> {
        let (reach, bounds) = (self.reach.max_side(), area.region.bounds());
        let cell = reach.max((bounds.area() / MOST_CELLS).sqrt());
        let [settled, watched, kept] = [1.0, 2.0, 3.0].map(|reaches| reaches * reach + cell);
        let keeps_all_whole = self.stock.example.of_kind(Kind::Motif).all(|motif| area.keeps_whole(motif));
        let far = kept + cell;
        let depth = Field::sampled(bounds.inflate(2.0 * cell, 2.0 * cell), cell, |at| {
            let off_example = area.taken.map_or(far, |taken| -taken.frame.region.depth(at, far));
            if keeps_all_whole { area.region.depth(at, far).min(off_example) } else { off_example }
        });
        let is_due = |offer: &Offer| area.region.reaches(offer.at, offer.form.shape.radius());
        let (mut all, rim): (Vec<Offer>, Vec<Offer>) =
            all.into_par_iter().with_min_len(1024).filter(is_due).partition(|offer| depth.at(offer.at) > settled);
        if depth.values.iter().any(|&depth| f64::from(depth) < watched) {
            let rings: Vec<_> = depth.contours(watched).iter().map(|ring| ring.simplified(0.1 * reach)).collect();
            let watched = area.region.minus(&Region::of_rings(&rings, true));
            let kept: Vec<Offer> = all.iter().filter(|offer| depth.at(offer.at) < kept).cloned().collect();
            let room = Room { allows: &|at| depth.at(at) <= settled, watched: &watched, kept: &kept };
            all.extend(self.repacked(&rim, area, &room, generator.random()));
        }
        all
    }

    /// Elements packed again within a room: its two halves side by side, and then the band between them.
    fn repacked(&self, offers: &[Offer], area: &Area, room: &Room, seed: u64) -> Vec<Offer> {
        let (bounds, reach) = (room.watched.bounds(), self.reach.width);
        let (left, right) = (bounds.center().x - BAND * reach / 2.0, bounds.center().x + BAND * reach / 2.0);
        let part = |xs: Range<f64>, all: &[Offer], stream: u64| {
            let near = xs.start - 3.0 * reach..xs.end + 3.0 * reach;
            let near = all.iter().filter(|offer| near.contains(&offer.at.x)).cloned();
            let (own, mut kept): (Vec<Offer>, Vec<Offer>) = near.partition(|offer| xs.contains(&offer.at.x));
            let slab =
                Rect::new((xs.start - reach).max(bounds.x0), bounds.y0, (xs.end + reach).min(bounds.x1), bounds.y1);
            let watched = room.watched.intersection(&Region::of_rect(slab));
            if watched.is_empty() {
                return own;
            }
            kept.extend(
                room.kept
                    .iter()
                    .filter(|offer| (slab.x0 - 2.0 * reach..slab.x1 + 2.0 * reach).contains(&offer.at.x))
                    .cloned(),
            );
            let room = Room { allows: &|at| xs.contains(&at.x) && (room.allows)(at), watched: &watched, kept: &kept };
            let mut packing = Packing::new(self.stock, &Area { room: Some(&room), ..*area });
            packing.fill(&own, &mut random(seed, stream));
            packing.into_offers()
        };
        let halves = rayon::join(|| part(f64::MIN..left, offers, 0), || part(right..f64::MAX, offers, 1));
        let halves = [halves.0, halves.1].concat();
        let band = offers.iter().filter(|offer| (left..right).contains(&offer.at.x));
        let band = part(left..right, &halves.iter().chain(band).cloned().collect::<Vec<_>>(), 2);
        [halves, band].concat()
    }
}
