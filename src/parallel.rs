//! Parallel loops whose results come back in order.
//!
//! The library's loops share one parallel iterator, and each passes its work as a trait object. Code that is generic
//! over the work would be compiled anew at each use.

use std::ops::Range;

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
fn results<R: Send>(count: usize, work: Work<R>) -> (Vec<R>, Option<Error>) {
    let mut parts = Vec::new();
    for items in split(count as u64) {
        parts.push(Part { items, work, results: Vec::new() });
    }
    let mut jobs: Vec<&mut dyn Job> = Vec::new();
    for part in &mut parts {
        jobs.push(part);
    }
    let failure = first_failure(jobs);
    let mut all = Vec::with_capacity(count);
    for part in &mut parts {
        all.append(&mut part.results);
    }
    (all, failure)
}

type Work<'a, R> = &'a (dyn Fn(usize) -> Result<R> + Sync);

/// It has a cache line of its own, so that threads do not slow each other.
#[repr(align(64))]
struct Part<'a, R> {
    items: Range<u64>,
    work: Work<'a, R>,
    results: Vec<R>,
}

/// A part, whatever the type of its results.
trait Job: Send {
    fn run(&mut self) -> Result<()>;
}

impl<R: Send> Job for Part<'_, R> {
    fn run(&mut self) -> Result<()> {
        self.results.reserve_exact((self.items.end - self.items.start) as usize);
        for index in self.items.clone() {
            self.results.push((self.work)(index as usize)?);
        }
        Ok(())
    }
}

#[inline(never)]
fn split(count: u64) -> Vec<Range<u64>> {
    let parts = count.min((PARTS_PER_THREAD * rayon::current_num_threads()) as u64);
    let boundary = |part: u64| (u128::from(count) * u128::from(part) / u128::from(parts)) as u64;
    (0..parts).map(|part| boundary(part)..boundary(part + 1)).collect()
}

#[inline(never)]
fn first_failure(mut jobs: Vec<&mut dyn Job>) -> Option<Error> {
    match &mut jobs[..] {
        [only] => only.run().err(),
        all => all.par_iter_mut().with_max_len(1).map(|job| job.run().err()).reduce(|| None, Option::or),
    }
}
