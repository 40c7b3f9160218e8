use std::collections::VecDeque;
use std::fmt;
use std::sync::atomic::{AtomicUsize, Ordering};
use std::sync::{Arc, Mutex, MutexGuard, TryLockError};

const SHELVES: usize = 16;

/// Keeps the last few of something that is costly to make, such as a derived key. Clones share it,
/// and what it holds is dropped with the last of them.
///
/// Each thread has a shelf of its own and makes its own copies, so threads neither wait for each
/// other nor write to the same memory.
pub struct Cache<T> {
    shelves: Arc<[Shelf<T>; SHELVES]>,
    capacity: usize,
}

/// Newest first. Boxed, so that growing leaves no copy of a key behind, and aligned, so that no two
/// shelves share a line of the processor's cache.
#[repr(align(128))]
struct Shelf<T>(Mutex<VecDeque<Box<T>>>);

impl<T> Cache<T> {
    /// A cache that keeps up to `capacity` items for each thread.
    pub fn new(capacity: usize) -> Self {
        Self { shelves: Arc::new(std::array::from_fn(|_| Shelf(Mutex::default()))), capacity }
    }

    /// Runs `task` on the kept item that `fits`, or else on a new one from `make`.
    pub fn with<R>(
        &self,
        fits: impl Fn(&T) -> bool,
        make: impl FnOnce() -> T,
        task: impl FnOnce(&T) -> R,
    ) -> R {
        let Some(mut items) = self.free_shelf() else { return task(&make()) };
        if let Some(item) = items.iter().find(|item| fits(item)) {
            return task(item);
        }
        let item = Box::new(make());
        let result = task(&item);
        items.push_front(item);
        items.truncate(self.capacity);
        result
    }

    /// This thread's shelf, or with more threads than shelves the next that is not in use. It never
    /// waits, so neither a nested call nor a lock that was held at a fork can hang it.
    fn free_shelf(&self) -> Option<MutexGuard<'_, VecDeque<Box<T>>>> {
        static THREADS: AtomicUsize = AtomicUsize::new(0);
        thread_local!(static OWN: usize = THREADS.fetch_add(1, Ordering::Relaxed) % SHELVES);
        let own = OWN.with(|own| *own);
        (own..own + SHELVES).find_map(|index| match self.shelves[index % SHELVES].0.try_lock() {
            Ok(items) => Some(items),
            // A panic in the caller's closures leaves the items whole.
            Err(TryLockError::Poisoned(poisoned)) => Some(poisoned.into_inner()),
            Err(TryLockError::WouldBlock) => None,
        })
    }
}

impl<T> Clone for Cache<T> {
    fn clone(&self) -> Self {
        Self { shelves: Arc::clone(&self.shelves), capacity: self.capacity }
    }
}

impl<T> fmt::Debug for Cache<T> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Cache").finish_non_exhaustive()
    }
}
