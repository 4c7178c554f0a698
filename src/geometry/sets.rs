//! Things that hang together.

/// The sets that links make of the numbers below `count`, each in rising order, and in the order of their least.
///
/// `near` lists the candidates for a link, and `are_linked` is asked only about those that are not in a set yet.
pub fn linked<I: IntoIterator<Item = usize>>(
    count: usize,
    near: impl Fn(usize) -> I,
    are_linked: impl Fn(usize, usize) -> bool,
) -> Vec<Vec<usize>> {
    let (mut taken, mut sets) = (vec![false; count], Vec::new());
    for first in 0..count {
        if std::mem::replace(&mut taken[first], true) {
            continue;
        }
        let (mut members, mut next) = (vec![first], 0);
        while let Some(&k) = members.get(next) {
            next += 1;
            for j in near(k) {
                if !taken[j] && are_linked(k, j) {
                    taken[j] = true;
                    members.push(j);
                }
            }
        }
        members.sort_unstable();
        sets.push(members);
    }
    sets
}
