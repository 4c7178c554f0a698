//! Fragments joined end to end into whole outlines, so that no hairline shows where two pieces meet.

use super::pieces::Port;
use kurbo::BezPath;

/// A fragment on the page.
pub struct Placed {
    pub path: BezPath,
    pub ports: [Option<Port>; 2],
    pub strand: usize,
    /// Which piece along the path it belongs to.
    pub slot: usize,
}

/// One path for each strand. On a ring of `slots` pieces, the last is joined to the first.
pub fn welded(fragments: &[Placed], slots: usize, ports: usize, strands: usize) -> Vec<BezPath> {
    // A joint is one outline's way from one slot into the next. It has a fragment's end on each side.
    let joint = |slot: usize, port: Port| (slot + usize::from(port.is_right)) % slots * ports + port.rank;
    let mut joints = vec![[None; 2]; slots * ports];
    for (k, fragment) in fragments.iter().enumerate() {
        for (end, port) in fragment.ports.iter().enumerate().filter_map(|(end, port)| Some((end, (*port)?))) {
            joints[joint(fragment.slot, port)][usize::from(port.is_right)] = Some((k, end));
        }
    }
    let beyond = |k: usize, end: usize| {
        let port = fragments[k].ports[end]?;
        joints[joint(fragments[k].slot, port)][usize::from(!port.is_right)]
    };
    let (mut paths, mut done) = (vec![BezPath::new(); strands], vec![false; fragments.len()]);
    // Lines are followed from their free ends. What is left then is rings.
    let free_ends = (0..fragments.len()).flat_map(|k| [(k, 0), (k, 1)]).filter(|&(k, end)| beyond(k, end).is_none());
    for first in free_ends.chain((0..fragments.len()).map(|k| (k, 0))) {
        let path = &mut paths[fragments[first.0].strand];
        let mut next = Some(first);
        while let Some((k, entry)) = next.filter(|&(k, _)| !done[k]) {
            done[k] = true;
            let reversed = (entry == 1).then(|| fragments[k].path.reverse_subpaths());
            path.extend(reversed.as_ref().unwrap_or(&fragments[k].path).iter().skip(usize::from(k != first.0)));
            next = beyond(k, 1 - entry);
            if next == Some(first) {
                path.close_path();
            }
        }
    }
    paths
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_head_and_a_tail_close_round_a_unit_whichever_way_its_fragments_run() {
        let port = |is_right: bool, rank: usize| Some(Port { is_right, rank });
        let fragments = [
            ("M1 0L0 1L1 2", [port(true, 0), port(true, 1)], 0),
            ("M1 0L5 0", [port(false, 0), port(true, 0)], 1),
            ("M1 2L5 2", [port(false, 1), port(true, 1)], 1),
            ("M5 0L6 1L5 2", [port(false, 0), port(false, 1)], 2),
        ]
        .map(|(data, ports, slot)| Placed { path: BezPath::from_svg(data).unwrap(), ports, strand: 0, slot });
        assert_eq!(welded(&fragments, 3, 2, 1)[0].to_svg(), "M1,0 L0,1 L1,2 L5,2 L6,1 L5,0 L1,0 Z");
    }
}
