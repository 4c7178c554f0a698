//! A net with dead ends, such as cracks that peter out. It has too few faces to measure, so it is only cleared of the
//! slivers, stubs and doubled lines that the example does not have.

use super::graph::{Graph, HalfEdge, along};
use super::{fuse, open_small_faces};
use crate::geometry::{polyline::Polyline, segments::Segments, spine::Spine, stats};

/// With fewer dead ends than this, or fewer forks, the example is no such net.
const FEWEST: usize = 6;

/// The least that the example has of each, but for a few.
pub struct Norm {
    thickness: f64,
    stub: f64,
    room: f64,
    /// A longer line stays even if it is crowded, since it would leave a bare place.
    grain: f64,
}

/// An edge that leads nowhere.
struct DeadEnd {
    edge: usize,
    length: f64,
    /// The paper round its outer part.
    room: f64,
}

/// Their room is held within `limit`.
fn dead_ends(graph: &Graph, limit: f64) -> Vec<DeadEnd> {
    let lines = graph.traces();
    let others = Segments::new(&lines, limit);
    let measured = |half: HalfEdge| {
        let spine = Spine::new(&Polyline::open(along(&lines, half).collect()))?;
        let room =
            [0.0, 0.25, 0.5].map(|share| others.distance(&[half.edge()], spine.at(share * spine.length()), limit));
        Some(DeadEnd { edge: half.edge(), length: spine.length(), room: room.into_iter().fold(limit, f64::min) })
    };
    graph.outgoing().into_iter().filter(|halves| halves.len() == 1).filter_map(|halves| measured(halves[0])).collect()
}

impl Norm {
    /// `None` unless the example's lines fork, and seldom cross.
    pub fn of(graph: &Graph, grain: f64) -> Option<Self> {
        let (ends, halves) = (dead_ends(graph, grain), graph.outgoing());
        let count = |arms: usize| halves.iter().filter(|halves| halves.len() == arms).count();
        // Anything thinner is where two strokes overlap.
        let faces = graph.faces().0.into_iter().filter(|face| face.thickness() > 0.1 * grain);
        (ends.len() >= FEWEST && count(3) >= FEWEST.max(3 * count(4))).then(|| Self {
            thickness: 0.8 * faces.map(|face| face.thickness()).fold(0.6 * grain, f64::min),
            stub: stats::quantile(ends.iter().map(|end| end.length), 0.1),
            room: stats::quantile(ends.iter().map(|end| end.room), 0.3),
            grain,
        })
    }

    pub fn clear(&self, graph: &mut Graph) {
        for _ in 0..3 {
            fuse(graph);
            open_small_faces(graph, |face| face.thickness() < self.thickness, f64::INFINITY);
            fuse(graph);
            let faults = dead_ends(graph, self.room.max(self.stub))
                .into_iter()
                .filter(|end| end.length < self.stub || (end.room < self.room && end.length < self.grain));
            graph.remove(faults.map(|end| end.edge));
        }
    }
}
