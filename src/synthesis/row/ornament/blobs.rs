//! Round, solid parts of an outline that runs on, such as the flowers of a traced vine. They should keep their shape.

use crate::drawing::stroke::Stroke;
use crate::geometry::{sets, stats};
use crate::order::SortOn;
use crate::synthesis::row::raster::Raster;
use kurbo::{Circle, Point, Rect, Vec2};

/// Pixels across the band, and along it at most.
const ROWS: usize = 40;
const MOST_COLUMNS: usize = 1200;
/// Paper that ink encloses is part of a figure if it is no wider than this share of the band's height.
const WIDEST_HOLE: f64 = 0.75;
/// The least radius of a blob, as a share of the band's height. A thick stem is thinner than that.
const SMALLEST: f64 = 0.17;
/// A blob's petals reach this many times as far as the largest disc inside it. There, it must be mostly clear.
const RIM: f64 = 1.3;
const MOST_RIM_COVERED: f64 = 0.4;

/// Discs that do not overlap, found by opening the silhouette.
pub fn find(strokes: &[Stroke], band: Rect) -> Vec<Circle> {
    let bounds = band.inflate(band.height() / 16.0, band.height() / 16.0);
    let cell = (bounds.height() / ROWS as f64).max(bounds.width() / MOST_COLUMNS as f64);
    let [columns, rows] = [bounds.width(), bounds.height()].map(|length| (length / cell).ceil() as usize);
    let bounds = bounds.with_size((columns as f64 * cell, rows as f64 * cell));
    let solid = silhouette(&Raster::new(strokes, bounds, columns, rows), WIDEST_HOLE * band.height() / cell);
    let depths = depths(&solid, rows);
    let place = |k: usize| Vec2::new((k / rows) as f64 + 0.5, (k % rows) as f64 + 0.5);
    // Beyond its ends, the band is taken to run on as it is there.
    let end = (band.x0 - bounds.x0) / cell;
    let is_solid = |at: Vec2| {
        let column = at.x.min(end + band.width() / cell).max(end) as usize;
        (0.0..rows as f64).contains(&at.y) && solid.get(column * rows + at.y as usize) == Some(&true)
    };
    let mut deep: Vec<usize> =
        (0..depths.len()).filter(|&k| depths[k] * cell > (SMALLEST * band.height()).max(3.0 * cell)).collect();
    deep.sort_on(|&k| -depths[k]);
    let (mut tried, mut blobs) = (Vec::<(Vec2, f64)>::new(), Vec::new());
    for k in deep {
        let (centre, radius) = (place(k), RIM * depths[k]);
        if tried.iter().all(|&(other, reach)| (other - centre).length() > reach + radius) {
            tried.push((centre, radius));
            let rim = rim(Circle::new(centre.to_point(), radius + 1.0), 24).map(Point::to_vec2);
            if stats::mean(rim.map(|at| f64::from(is_solid(at)))) < MOST_RIM_COVERED {
                blobs.push(Circle::new(bounds.origin() + centre * cell, radius * cell));
            }
        }
    }
    blobs
}

/// Even points round a disc.
pub fn rim(disc: Circle, count: u32) -> impl Iterator<Item = Point> {
    let angle = move |k: u32| f64::from(k) * std::f64::consts::TAU / f64::from(count);
    (0..count).map(move |k| disc.center + Vec2::from_angle(angle(k)) * disc.radius)
}

/// The ink with its small holes filled, column after column.
fn silhouette(raster: &Raster, widest_hole: f64) -> Vec<bool> {
    let (rows, count) = (raster.rows, raster.rows * raster.columns);
    let mut solid: Vec<bool> = (0..count).map(|k| raster.coverage(k / rows, k % rows) > 0.25).collect();
    let beside =
        |k: usize| [k.wrapping_sub(rows), k.wrapping_sub(1), k + 1, k + rows].into_iter().filter(|&j| j < count);
    for hole in sets::linked(count, beside, |a, b| !solid[a] && !solid[b]) {
        let is_small = ((hole[hole.len() - 1] / rows - hole[0] / rows) as f64) < widest_hole;
        if is_small && hole.iter().all(|k| k % rows != 0) {
            hole.iter().for_each(|&k| solid[k] = true);
        }
    }
    solid
}

/// Each pixel's distance from the paper, in pixels: a chamfer transform in two sweeps.
fn depths(solid: &[bool], rows: usize) -> Vec<f64> {
    let mut depths: Vec<f64> = solid.iter().map(|&solid| if solid { rows as f64 } else { 0.0 }).collect();
    let steps = [(1, 1.0), (rows, 1.0), (rows - 1, std::f64::consts::SQRT_2), (rows + 1, std::f64::consts::SQRT_2)];
    for _ in 0..2 {
        for k in 0..depths.len() {
            let through = steps.map(|(back, length)| k.checked_sub(back).map_or(0.0, |j| depths[j]) + length);
            depths[k] = through.into_iter().fold(depths[k], f64::min);
        }
        depths.reverse();
    }
    depths
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::testing::line;

    #[test]
    fn a_ring_on_a_stem_is_a_blob_and_the_cells_of_a_ladder_are_none() {
        let band = Rect::new(0.0, -10.0, 60.0, 10.0);
        let found = find(&[line("M0 9H30V4a6 6 0 1 0 -0.1 0M30 9H60")], band);
        assert_eq!(found.len(), 1);
        assert!(found[0].center.distance((30.0, -2.0).into()) < 1.0 && found[0].radius > 6.0);
        assert!(find(&[line(&format!("M0 -9{}", "h10v18h-10v-18m10 0".repeat(6)))], band).is_empty());
    }
}
