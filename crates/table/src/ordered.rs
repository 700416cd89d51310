//! Parallel work whose results are taken in order, with no thread waiting for another.

use std::collections::BTreeMap;
use std::iter::Enumerate;
use std::sync::{Mutex, MutexGuard, PoisonError};

use rayon::Scope;

/// Runs `work` on every item in parallel, and gives the results to `take` in the items' order.
///
/// At most `ahead` items are begun but not yet taken. `take` ends the pass early by returning false or an error.
pub fn in_order<I: Iterator + Send, T: Send, E: Send>(
    items: I,
    ahead: usize,
    work: impl Fn(I::Item) -> T + Sync,
    take: impl FnMut(T) -> Result<bool, E> + Send,
) -> Result<(), E> {
    let queue = Queue { done: BTreeMap::new(), next: 0, take: Some(take), outcome: Ok(()) };
    let pass = Pass { items: Mutex::new(Some(items.enumerate())), work, queue: Mutex::new(queue) };
    rayon::scope(|scope| (0..ahead.max(1)).for_each(|_| scope.spawn(|scope| pass.turn(scope))));
    pass.queue.into_inner().unwrap_or_else(PoisonError::into_inner).outcome
}

struct Pass<I, W, T, K, E> {
    /// None once the pass has been ended.
    items: Mutex<Option<Enumerate<I>>>,
    work: W,
    queue: Mutex<Queue<T, K, E>>,
}

struct Queue<T, K, E> {
    done: BTreeMap<usize, T>,
    next: usize,
    /// Away while a thread is using it. That thread also takes whatever is done meanwhile.
    take: Option<K>,
    outcome: Result<(), E>,
}

fn locked<T>(mutex: &Mutex<T>) -> MutexGuard<'_, T> {
    mutex.lock().unwrap_or_else(PoisonError::into_inner)
}

impl<I, W, T: Send, K, E: Send> Pass<I, W, T, K, E>
where
    I: Iterator + Send,
    W: Fn(I::Item) -> T + Sync,
    K: FnMut(T) -> Result<bool, E> + Send,
{
    /// Works on one item, and hands over the results that are due. No lock is held meanwhile, so both may use rayon.
    fn turn<'a>(&'a self, scope: &Scope<'a>) {
        let Some((index, item)) = locked(&self.items).as_mut().and_then(Iterator::next) else { return };
        let result = (self.work)(item);
        let mut queue = locked(&self.queue);
        queue.done.insert(index, result);
        let Some(mut take) = queue.take.take() else { return };
        loop {
            let next = queue.next;
            let Some(result) = queue.done.remove(&next) else { break };
            queue.next += 1;
            drop(queue);
            let taken = take(result);
            if !matches!(taken, Ok(true)) {
                *locked(&self.items) = None;
                locked(&self.queue).outcome = taken.map(drop);
                return;
            }
            scope.spawn(|scope| self.turn(scope));
            queue = locked(&self.queue);
        }
        queue.take = Some(take);
    }
}

#[cfg(test)]
mod tests {
    use std::sync::atomic::{AtomicUsize, Ordering::SeqCst};

    use rayon::prelude::*;

    use super::in_order;

    fn with_threads(test: impl Fn(usize) + Sync) {
        for (threads, ahead) in [(1, 1), (1, 6), (2, 2), (3, 7), (8, 3), (8, 40)] {
            rayon::ThreadPoolBuilder::new().num_threads(threads).build().unwrap().install(|| test(ahead));
        }
    }

    /// Uneven work, which is itself parallel.
    fn triangle(side: usize) -> usize {
        (0..=side * 37 % 300).into_par_iter().sum()
    }

    #[test]
    fn results_come_in_order_and_few_are_held() {
        with_threads(|ahead| {
            let (begun, mut taken) = (AtomicUsize::new(0), Vec::new());
            let work = |item| (begun.fetch_add(1, SeqCst), item, triangle(item));
            let take = |(_, item, sum)| {
                assert!(begun.load(SeqCst) <= taken.len() + ahead);
                assert_eq!(sum, triangle(item));
                taken.push(item);
                Ok::<_, ()>(true)
            };
            assert_eq!(in_order(0..500, ahead, work, take), Ok(()));
            assert_eq!(taken, (0..500).collect::<Vec<_>>());
        });
    }

    #[test]
    fn the_first_error_or_refusal_ends_an_endless_pass() {
        with_threads(|ahead| {
            let failing = |item| if item < 20 { Ok(true) } else { Err(item) };
            assert_eq!(in_order(0.., ahead, |item| item, failing), Err(20));
            let mut last = 0;
            let refusing = |item| {
                last = item;
                Ok::<_, ()>(item < 9)
            };
            assert_eq!((in_order(0.., ahead, |item| item, refusing), last), (Ok(()), 9));
        });
    }
}
