//! A hash that, unlike the standard library's, is the same in every release.

/// Fowler, Noll and Vo's.
pub fn fixed(text: &str) -> u64 {
    text.bytes().fold(0xcbf2_9ce4_8422_2325, |hash, byte| (hash ^ u64::from(byte)).wrapping_mul(0x0100_0000_01b3))
}
