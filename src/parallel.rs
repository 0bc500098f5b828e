//! Parallel loops whose results come back in order.
//!
//! The library's loops share one parallel iterator, through a trait object. One at each use would
//! double the time that the crate takes to compile.

use std::ops::Range;
use std::sync::Mutex;

use rayon::prelude::*;

/// Enough parts that uneven ones even out.
const PARTS_PER_THREAD: u64 = 32;

/// Splits `0..count` into consecutive ranges, and works on each. How it splits depends on the
/// number of threads, so the results must be joined in a way that does not.
pub(crate) fn in_parts<R: Send>(count: u64, work: impl Fn(Range<u64>) -> R + Sync) -> Vec<R> {
    let parts = count.min(PARTS_PER_THREAD * rayon::current_num_threads() as u64);
    let boundary = |part: usize| (u128::from(count) * part as u128 / u128::from(parts)) as u64;
    let results: Vec<Mutex<Option<R>>> = (0..parts).map(|_| Mutex::new(None)).collect();
    for_each(results.len(), &|part| {
        let result = work(boundary(part)..boundary(part + 1));
        *results[part].lock().expect("each part has its own lock") = Some(result);
    });
    results.into_iter().map(|result| result.into_inner().ok().flatten().expect("every part has run")).collect()
}

pub(crate) fn in_slices<T: Sync, R: Send>(items: &[T], work: impl Fn(&[T]) -> R + Sync) -> Vec<R> {
    in_parts(items.len() as u64, |range| work(&items[range.start as usize..range.end as usize]))
}

pub(crate) fn map<T: Sync, R: Send>(items: &[T], work: impl Fn(&T) -> R + Sync) -> Vec<R> {
    let mut results = Vec::with_capacity(items.len());
    in_slices(items, |slice| slice.iter().map(&work).collect::<Vec<R>>())
        .into_iter()
        .for_each(|part| results.extend(part));
    results
}

/// Fails with the error of the first item that has one.
pub(crate) fn try_map<T: Sync, R: Send>(
    items: &[T],
    work: impl Fn(&T) -> crate::Result<R> + Sync,
) -> crate::Result<Vec<R>> {
    let mut results = Vec::with_capacity(items.len());
    for part in in_slices(items, |slice| slice.iter().map(&work).collect::<crate::Result<Vec<R>>>()) {
        results.extend(part?);
    }
    Ok(results)
}

fn for_each(count: usize, work: &(dyn Fn(usize) + Sync)) {
    match count {
        1 => work(0),
        _ => (0..count).into_par_iter().with_max_len(1).for_each(work),
    }
}
