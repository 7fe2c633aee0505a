//! Heapsort. Each use of the standard sort would add some kilobytes to every executable.

pub(super) fn sort_by_key<T, K: Ord>(items: &mut [T], key: impl Fn(&T) -> K) {
    let sift_down = |heap: &mut [T], mut parent: usize| {
        while let Some(child) = (2 * parent + 1..heap.len()).take(2).max_by_key(|&child| key(&heap[child]))
            && key(&heap[parent]) < key(&heap[child])
        {
            heap.swap(parent, child);
            parent = child;
        }
    };
    (0..items.len() / 2).rev().for_each(|parent| sift_down(items, parent));
    for end in (1..items.len()).rev() {
        items.swap(0, end);
        sift_down(&mut items[..end], 0);
    }
}

#[cfg(test)]
mod tests {
    use proptest::prelude::*;

    proptest! {
        #![proptest_config(ProptestConfig { rng_seed: proptest::test_runner::RngSeed::Fixed(1), ..Default::default() })]

        #[test]
        fn it_agrees_with_the_standard_sort(mut items in proptest::collection::vec(0..20_u8, 0..40)) {
            let mut expected = items.clone();
            expected.sort_unstable();
            super::sort_by_key(&mut items, |&item| item);
            prop_assert_eq!(items, expected);
        }
    }
}
