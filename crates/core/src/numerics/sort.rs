//! A stable sort that is compiled once. The standard library's is compiled anew for each type and comparison, at a
//! kilobyte or two of download each, so code that the first picture needs sorts with this.

use std::cmp::Ordering;

pub fn sort_by<T>(items: &mut Vec<T>, compare: impl Fn(&T, &T) -> Ordering) {
    let order = sorted_indices(items.len(), &|a, b| compare(&items[a], &items[b]));
    let mut unsorted: Vec<Option<T>> = items.drain(..).map(Some).collect();
    items.extend(order.into_iter().filter_map(|index| unsorted[index].take()));
}

#[inline(never)]
fn sorted_indices(count: usize, compare: &dyn Fn(usize, usize) -> Ordering) -> Vec<usize> {
    let mut indices: Vec<usize> = (0..count).collect();
    indices.sort_unstable_by(|&a, &b| compare(a, b).then(a.cmp(&b)));
    indices
}

#[cfg(test)]
#[test]
fn equal_items_keep_their_order() {
    let mut ours: Vec<(usize, usize)> = (0..200).map(|k| (k * 37 % 11, k)).collect();
    let mut standard = ours.clone();
    sort_by(&mut ours, |a, b| a.0.cmp(&b.0));
    standard.sort_by_key(|item| item.0);
    assert_eq!(ours, standard);
}
