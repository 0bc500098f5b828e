//! Parallel loops whose results come back in order.
//!
//! The library's loops share one parallel iterator, and each passes its work as a trait object. Code that is generic
//! over the work would be compiled anew at each use.

use std::ops::Range;
use std::sync::{Mutex, PoisonError};

use rayon::prelude::*;

use crate::{Error, Result};

/// Enough parts that uneven ones even out.
const PARTS_PER_THREAD: usize = 32;

/// Splits `0..count` into consecutive ranges, and works on each. How it splits depends on the
/// number of threads, so the results must be joined in a way that does not.
pub(crate) fn in_parts<R: Send>(count: u64, work: impl Fn(Range<u64>) -> R + Sync) -> Vec<R> {
    map(&split(count), |part| work(part.clone()))
}

pub(crate) fn in_slices<T: Sync, R: Send>(items: &[T], work: impl Fn(&[T]) -> R + Sync) -> Vec<R> {
    in_parts(items.len() as u64, |range| work(&items[range.start as usize..range.end as usize]))
}

pub(crate) fn map<T: Sync, R: Send>(items: &[T], work: impl Fn(&T) -> R + Sync) -> Vec<R> {
    results(items.len(), &|index| Ok(work(&items[index]))).0
}

/// Fails with the error of the first item that has one.
pub(crate) fn try_map<T: Sync, R: Send>(items: &[T], work: impl Fn(&T) -> Result<R> + Sync) -> Result<Vec<R>> {
    let (results, failure) = results(items.len(), &|index| work(&items[index]));
    failure.map_or(Ok(results), Err)
}

#[inline(never)]
fn results<R: Send>(count: usize, work: &(dyn Fn(usize) -> Result<R> + Sync)) -> (Vec<R>, Option<Error>) {
    let parts = split(count as u64);
    let mut done = Vec::new();
    done.resize_with(parts.len(), Mutex::default);
    let failure = first_failure(parts.len(), &|part| {
        let mut own: Vec<R> = Vec::with_capacity((parts[part].end - parts[part].start) as usize);
        for index in parts[part].clone() {
            own.push(work(index as usize)?);
        }
        *done[part].lock().unwrap_or_else(PoisonError::into_inner) = own;
        Ok(())
    });
    let mut all = Vec::with_capacity(count);
    for own in &mut done {
        all.append(own.get_mut().unwrap_or_else(PoisonError::into_inner));
    }
    (all, failure)
}

#[inline(never)]
fn split(count: u64) -> Vec<Range<u64>> {
    let parts = count.min((PARTS_PER_THREAD * rayon::current_num_threads()) as u64);
    let boundary = |part: u64| (u128::from(count) * u128::from(part) / u128::from(parts)) as u64;
    (0..parts).map(|part| boundary(part)..boundary(part + 1)).collect()
}

#[inline(never)]
fn first_failure(parts: usize, work: &(dyn Fn(usize) -> Result<()> + Sync)) -> Option<Error> {
    match parts {
        1 => work(0).err(),
        _ => (0..parts).into_par_iter().with_max_len(1).map(|part| work(part).err()).reduce(|| None, Option::or),
    }
}
