//! Parallel loops whose results come back in order.
//!
//! The library's loops share one parallel iterator, and each passes its work as a trait object. Code that is generic
//! over the work would be compiled anew at each use.

use std::ops::Range;
use std::sync::Mutex;

use rayon::prelude::*;

use crate::Result;

/// Enough parts that uneven ones even out.
const PARTS_PER_THREAD: u64 = 32;

/// Splits `0..count` into consecutive ranges, and works on each. How it splits depends on the
/// number of threads, so the results must be joined in a way that does not.
pub(crate) fn in_parts<R: Send>(count: u64, work: impl Fn(Range<u64>) -> R + Sync) -> Vec<R> {
    results_of_parts(count, &work)
}

pub(crate) fn in_slices<T: Sync, R: Send>(items: &[T], work: impl Fn(&[T]) -> R + Sync) -> Vec<R> {
    in_parts(items.len() as u64, |range| work(&items[range.start as usize..range.end as usize]))
}

pub(crate) fn map<T: Sync, R: Send>(items: &[T], work: impl Fn(&T) -> R + Sync) -> Vec<R> {
    results_of_items(items.len(), &|index| Ok(work(&items[index]))).expect("this work has no errors")
}

/// Fails with the error of the first item that has one.
pub(crate) fn try_map<T: Sync, R: Send>(items: &[T], work: impl Fn(&T) -> Result<R> + Sync) -> Result<Vec<R>> {
    results_of_items(items.len(), &|index| work(&items[index]))
}

fn results_of_items<R: Send>(count: usize, work: &(dyn Fn(usize) -> Result<R> + Sync)) -> Result<Vec<R>> {
    let of_part = |part: Range<u64>| -> Result<Vec<R>> {
        let mut results = Vec::with_capacity((part.end - part.start) as usize);
        for index in part {
            results.push(work(index as usize)?);
        }
        Ok(results)
    };
    let mut results = Vec::with_capacity(count);
    for part in results_of_parts(count as u64, &of_part) {
        results.append(&mut part?);
    }
    Ok(results)
}

fn results_of_parts<R: Send>(count: u64, work: &(dyn Fn(Range<u64>) -> R + Sync)) -> Vec<R> {
    let parts = count.min(PARTS_PER_THREAD * rayon::current_num_threads() as u64) as usize;
    let boundary = |part: usize| (u128::from(count) * part as u128 / parts as u128) as u64;
    let mut places = Vec::with_capacity(parts);
    for _ in 0..parts {
        places.push(Mutex::new(None));
    }
    for_each(parts, &|part| {
        let result = work(boundary(part)..boundary(part + 1));
        *places[part].lock().expect("each part has its own lock") = Some(result);
    });
    let mut results = Vec::with_capacity(parts);
    for place in &mut places {
        results.push(place.get_mut().ok().and_then(Option::take).expect("every part has run"));
    }
    results
}

fn for_each(count: usize, work: &(dyn Fn(usize) + Sync)) {
    match count {
        1 => work(0),
        _ => (0..count).into_par_iter().with_max_len(1).for_each(work),
    }
}
