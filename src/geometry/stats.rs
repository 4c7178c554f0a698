//! Summaries of a list of numbers, each zero for an empty list, and searches among numbers.

use crate::order::SortOn;

/// The value that a share `q` of the values lie below.
pub fn quantile(values: impl IntoIterator<Item = f64>, q: f64) -> f64 {
    let mut values: Vec<f64> = values.into_iter().collect();
    if values.is_empty() {
        return 0.0;
    }
    let rank = ((values.len() - 1) as f64 * q).round() as usize;
    *values.select_nth_unstable_by(rank, f64::total_cmp).1
}

pub fn median(values: impl IntoIterator<Item = f64>) -> f64 {
    quantile(values, 0.5)
}

pub fn mean(values: impl IntoIterator<Item = f64>) -> f64 {
    let (sum, count) = values.into_iter().fold((0.0, 0.0_f64), |(sum, n), v| (sum + v, n + 1.0));
    sum / count.max(1.0)
}

/// The standard deviation of the values themselves.
pub fn deviation(values: impl IntoIterator<Item = f64> + Clone) -> f64 {
    let centre = mean(values.clone());
    mean(values.into_iter().map(|v| (v - centre).powi(2))).sqrt()
}

/// The first item of lowest cost.
pub fn cheapest<T>(items: impl IntoIterator<Item = T>, mut cost: impl FnMut(&T) -> f64) -> Option<T> {
    items.into_iter().map(|item| (cost(&item), item)).min_by(|a, b| a.0.total_cmp(&b.0)).map(|(_, item)| item)
}

/// The values in rising order.
pub fn sorted(values: impl IntoIterator<Item = f64>) -> Vec<f64> {
    let mut values: Vec<f64> = values.into_iter().collect();
    values.sort_by(f64::total_cmp);
    values
}

/// Some numbers in rising order, once each.
pub fn distinct(numbers: impl IntoIterator<Item = usize>) -> Vec<usize> {
    let mut numbers: Vec<usize> = numbers.into_iter().collect();
    numbers.sort_unstable();
    numbers.dedup();
    numbers
}

/// Zero, and then the sum so far after each value.
pub fn running_sums(values: impl IntoIterator<Item = f64>) -> Vec<f64> {
    let mut sums = vec![0.0];
    values.into_iter().for_each(|value| sums.push(sums[sums.len() - 1] + value));
    sums
}

/// The stretch that some intervals lie in, and the gaps that they leave in it; `None` if there are no intervals.
pub fn gaps_between(mut spans: Vec<(f64, f64)>) -> Option<([f64; 2], Vec<f64>)> {
    spans.sort_on(|span| span.0);
    let (&(start, mut reached), mut gaps) = (spans.first()?, Vec::new());
    for (low, high) in spans {
        gaps.extend((low > reached).then_some(low - reached));
        reached = reached.max(high);
    }
    Some(([start, reached], gaps))
}

/// A bracket halved `steps` times about the place where a test, which holds at its first end, stops holding.
pub fn bisect([mut holds, mut fails]: [f64; 2], steps: usize, test: impl Fn(f64) -> bool) -> [f64; 2] {
    for _ in 0..steps {
        let middle = (holds + fails) / 2.0;
        *(if test(middle) { &mut holds } else { &mut fails }) = middle;
    }
    [holds, fails]
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn an_interval_within_another_opens_no_gap() {
        assert_eq!(gaps_between(vec![(7.0, 9.0), (0.0, 5.0), (1.0, 2.0)]), Some(([0.0, 9.0], vec![2.0])));
    }

    #[test]
    fn a_bracket_closes_on_its_root_from_either_side() {
        assert_eq!(bisect([0.0, 2.0], 3, |x| x * x < 2.0), [1.25, 1.5]);
        assert_eq!(bisect([2.0, 0.0], 3, |x| x * x > 2.0), [1.5, 1.25]);
    }
}
