//! An allocator that counts requests, and can refuse one.

use std::alloc::{GlobalAlloc, Layout, System};
use std::cell::Cell;
use std::sync::Mutex;
use std::sync::atomic::AtomicBool;
use std::sync::atomic::Ordering::SeqCst;

/// What was asked of the allocator.
#[derive(Debug, Clone, Copy, PartialEq)]
pub struct Usage {
    pub requests: usize,
    pub bytes_taken: usize,
    pub bytes_freed: usize,
}

impl Usage {
    pub const NONE: Self = Self { requests: 0, bytes_taken: 0, bytes_freed: 0 };

    pub fn bytes_kept(self) -> usize {
        self.bytes_taken - self.bytes_freed
    }

    fn plus(self, other: Self) -> Self {
        Self {
            requests: self.requests + other.requests,
            bytes_taken: self.bytes_taken + other.bytes_taken,
            bytes_freed: self.bytes_freed + other.bytes_freed,
        }
    }
}

thread_local! {
    static THIS_THREAD: Cell<Usage> = const { Cell::new(Usage::NONE) };
    /// How many of this thread's requests are granted before one is refused.
    static UNTIL_REFUSAL: Cell<Option<usize>> = const { Cell::new(None) };
}

static ALL_THREADS: Mutex<Usage> = Mutex::new(Usage::NONE);
static COUNTS_ALL_THREADS: AtomicBool = AtomicBool::new(false);

/// What `work` allocates on this thread.
pub fn usage_of(work: impl FnOnce()) -> Usage {
    THIS_THREAD.set(Usage::NONE);
    work();
    THIS_THREAD.get()
}

/// What any thread allocates during `work`. The test must have a process of its own.
pub fn usage_of_all_threads(work: impl FnOnce()) -> Usage {
    COUNTS_ALL_THREADS.store(true, SeqCst);
    work();
    COUNTS_ALL_THREADS.store(false, SeqCst);
    std::mem::replace(&mut ALL_THREADS.lock().unwrap(), Usage::NONE)
}

/// Runs `work`, and refuses the one request of this thread that follows the first `granted`.
pub fn with_refusal_after<T>(granted: usize, work: impl FnOnce() -> T) -> T {
    UNTIL_REFUSAL.set(Some(granted));
    let outcome = work();
    UNTIL_REFUSAL.set(None);
    outcome
}

fn count(usage: Usage) {
    THIS_THREAD.set(THIS_THREAD.get().plus(usage));
    if COUNTS_ALL_THREADS.load(SeqCst) {
        let mut total = ALL_THREADS.lock().unwrap();
        *total = total.plus(usage);
    }
}

struct Counting;

#[global_allocator]
static ALLOCATOR: Counting = Counting;

// SAFETY: every request goes to the system's allocator unchanged, or is refused.
unsafe impl GlobalAlloc for Counting {
    unsafe fn alloc(&self, layout: Layout) -> *mut u8 {
        if let Some(granted) = UNTIL_REFUSAL.get() {
            UNTIL_REFUSAL.set(granted.checked_sub(1));
            if granted == 0 {
                return std::ptr::null_mut();
            }
        }
        count(Usage { requests: 1, bytes_taken: layout.size(), bytes_freed: 0 });
        // SAFETY: the caller's promises are those that `System` needs.
        unsafe { System.alloc(layout) }
    }

    unsafe fn dealloc(&self, block: *mut u8, layout: Layout) {
        count(Usage { bytes_freed: layout.size(), ..Usage::NONE });
        // SAFETY: as for `alloc`.
        unsafe { System.dealloc(block, layout) }
    }
}
