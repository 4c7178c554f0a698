//! The methods. Each is a pure function from an example, a target, settings and a generator to marks.

pub mod area;
mod courses;
pub mod critic;
pub mod domain;
pub mod fill;
mod form;
mod height_field;
pub mod ink;
mod lattice;
pub mod methods;
pub mod neighborhood;
pub mod overlay;
pub mod packing;
mod patch;
mod pieces;
pub mod plan;
pub mod restyle;
pub mod row;
mod ruling;
mod scatter;
mod scribbling;
mod seeds;
pub mod stipple;
pub mod stitch;
pub mod structure;
pub mod synthesizer;
mod tie;
mod tile;
mod unroll;
pub mod variants;
mod warp;

use rand::SeedableRng;

/// The generator behind every random choice. It is named so that a seed means the same in every build.
pub type Random = rand_pcg::Pcg64Mcg;

/// A generator for one stream of a seed. Work that runs in parallel takes a stream for each part.
pub fn random(seed: u64, stream: u64) -> Random {
    Random::seed_from_u64(seed.wrapping_mul(0x9e37_79b9_7f4a_7c15) ^ stream)
}

/// A draw from the standard normal distribution, held within three deviations.
pub fn normal(random: &mut Random) -> f64 {
    use rand::RngExt;
    (0..3).map(|_| random.random_range(-1.0..1.0)).sum()
}
