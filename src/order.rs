//! Sorting by a number.
//!
//! The standard library compiles its sort anew for each comparison, which was a sixth of the build. This has one.

pub trait SortOn<T> {
    /// Puts the lowest key first. Equals keep their order, and each key is taken once.
    fn sort_on(&mut self, key: impl FnMut(&T) -> f64);
}

impl<T> SortOn<T> for [T] {
    fn sort_on(&mut self, key: impl FnMut(&T) -> f64) {
        for (place, from) in swaps(self.iter().map(key).zip(0..).collect()).into_iter().enumerate() {
            self.swap(place, from.1);
        }
    }
}

/// Given keys with their places, the place to swap with each in turn to bring them into order.
fn swaps(mut keys: Vec<(f64, usize)>) -> Vec<(f64, usize)> {
    keys.sort_by(|a, b| a.0.total_cmp(&b.0));
    for place in 0..keys.len() {
        // What was at an earlier place has been swapped away.
        while keys[place].1 < place {
            keys[place].1 = keys[keys[place].1].1;
        }
    }
    keys
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn it_agrees_with_a_stable_sort() {
        let mut items: Vec<(u32, u32)> = (0..200).map(|k| (k * 7919 % 13, k)).collect();
        let mut expected = items.clone();
        expected.sort_unstable();
        items.sort_on(|item| item.0.into());
        assert_eq!(items, expected);
    }
}
