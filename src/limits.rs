//! How much one job may ask for. `docs/limits.md` lists these for users.

/// Bytes of a drawing, on disk or after unpacking.
pub const FILE_BYTES: usize = 256 << 20;
/// Elements inside one another.
pub const NESTING: usize = 256;
/// Bytes that XML entities may add to a drawing.
pub const ENTITY_BYTES: usize = 64 << 20;
/// Objects in the selection once every clone is expanded.
pub const EXPANDED_OBJECTS: usize = 500_000;
/// Pixels of one image.
pub const IMAGE_PIXELS: u64 = 64_000_000;
/// Strokes of one example.
pub const EXAMPLE_STROKES: usize = 50_000;
/// Marks of one job, unless `--max-marks` says otherwise.
pub const MARKS: usize = 500_000;
/// Path segments that a job may write for each mark that it is allowed.
pub const SEGMENTS_PER_MARK: usize = 40;
/// Distance from the page's corner, in px.
pub const COORDINATE: f64 = 1e9;
/// Seconds that a job may be expected to take on two cores, unless `--max-seconds` says otherwise.
pub const SECONDS: f64 = 12.0;
/// Seconds to trim and write one mark and one path segment, and the factor on those for a plotter. They are fixed
/// numbers, so that the same job is refused on every machine.
pub const WRITING: (f64, f64) = (3e-6, 0.5e-6);
pub const PLOTTING: f64 = 4.0;
