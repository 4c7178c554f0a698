//! How many steps each cell of a raster lies from some others.

/// The chessboard distance from each cell to the nearest that is `marked`, in two sweeps (Rosenfeld and Pfaltz 1966).
/// It is held within 255.
pub fn from(marked: &[bool], width: usize) -> Vec<u8> {
    let mut steps: Vec<u8> = marked.iter().map(|&is_marked| if is_marked { 0 } else { u8::MAX }).collect();
    for _ in 0..2 {
        let mut before = vec![u8::MAX; width + 2];
        for row in steps.chunks_mut(width) {
            for (((own, &left), &above), &right) in row.iter_mut().zip(&before).zip(&before[1..]).zip(&before[2..]) {
                *own = left.min(above).min(right).saturating_add(1).min(*own);
            }
            let mut last = u32::from(u8::MAX);
            for own in row.iter_mut() {
                last = (last + 1).min(u32::from(*own));
                *own = last as u8;
            }
            before[1..=width].copy_from_slice(row);
        }
        steps.reverse();
    }
    steps
}

#[cfg(test)]
mod tests {
    #[test]
    fn a_diagonal_step_counts_as_one() {
        let marked: Vec<bool> = (0..20).map(|k| k == 6).collect();
        assert_eq!(super::from(&marked, 5), [1, 1, 1, 2, 3, 1, 0, 1, 2, 3, 1, 1, 1, 2, 3, 2, 2, 2, 2, 3]);
    }
}
