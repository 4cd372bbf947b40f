//! The cores that helper threads may run on.
//!
//! A new thread inherits its parent's cores, and under `OMP_PROC_BIND` those are one OpenMP place. GNU's runtime
//! binds the main thread before any code of ours runs, and there may be no other thread yet, so only its list of
//! places still says which cores the process was given.

use std::ffi::{c_int, c_ulong};

const MAX_CORES: usize = 8192;
const WORD_BITS: usize = c_ulong::BITS as usize;

/// A bit for each core.
type Cores = [c_ulong; MAX_CORES / WORD_BITS];

const NO_CORES: Cores = [0; MAX_CORES / WORD_BITS];

unsafe extern "C" {
    fn remap_private_openmp_place(place: c_int, cores: *mut c_int, capacity: c_int) -> c_int;
}

/// While it lives, the calling thread may run in every OpenMP place.
pub(super) struct Unbound {
    own: Cores,
}

impl Unbound {
    /// `None` unless this thread is bound to a place. Any other binding is the host's or its launcher's choice.
    pub fn from_openmp_place() -> Option<Self> {
        let own = thread_cores()?;
        let mut all = NO_CORES;
        let mut is_bound = false;
        for place in (0..).map_while(openmp_place) {
            is_bound |= place == own;
            all.iter_mut().zip(place).for_each(|(word, more)| *word |= more);
        }
        is_bound.then(|| {
            set_thread_cores(&all);
            Self { own }
        })
    }
}

impl Drop for Unbound {
    fn drop(&mut self) {
        set_thread_cores(&self.own);
    }
}

fn openmp_place(place: c_int) -> Option<Cores> {
    let mut numbers = [0; MAX_CORES];
    // SAFETY: it writes at most `capacity` numbers, which is the length of the array.
    let count = unsafe { remap_private_openmp_place(place, numbers.as_mut_ptr(), MAX_CORES as c_int) };
    let mut cores = NO_CORES;
    for &number in &numbers[..usize::try_from(count).ok()?] {
        *cores.get_mut(number as usize / WORD_BITS)? |= 1 << (number as usize % WORD_BITS);
    }
    Some(cores)
}

#[cfg(target_os = "linux")]
fn thread_cores() -> Option<Cores> {
    let mut cores = NO_CORES;
    // SAFETY: a `cpu_set_t` is an array of these words, and the call is given the size of ours.
    let status = unsafe { libc::sched_getaffinity(0, size_of::<Cores>(), cores.as_mut_ptr().cast()) };
    (status == 0).then_some(cores)
}

/// A failure leaves the thread where it was, which costs only speed.
#[cfg(target_os = "linux")]
fn set_thread_cores(cores: &Cores) {
    // SAFETY: as in `thread_cores`.
    unsafe { libc::sched_setaffinity(0, size_of::<Cores>(), cores.as_ptr().cast()) };
}

#[cfg(not(target_os = "linux"))]
fn thread_cores() -> Option<Cores> {
    None
}

#[cfg(not(target_os = "linux"))]
fn set_thread_cores(_: &Cores) {}
