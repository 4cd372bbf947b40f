//! A handle's threads: the caller, and on request a rayon pool that helps it.
//!
//! A loop is one job, which takes tasks from a shared iterator until none is left. The caller posts the job in a
//! mailbox and starts on it. One thread of the pool collects it, and gives a copy to each helper.

use std::sync::{Arc, Condvar, Mutex, MutexGuard, OnceLock, PoisonError};

use super::cores::Unbound;
use super::error::{Error, Result, ensure, fail};
use super::memory::check_free_memory;
use super::panics::contain;
use super::races::{Event, note, note_at};

/// More threads than this is taken for a mistake.
const MAX_THREADS: usize = 4096;

/// A helper's stack, in bytes. It is fixed, so that no variable of the host's environment can shrink it.
const STACK: usize = 4 << 20;

/// Runs independent tasks on one or more threads.
#[derive(Default)]
pub(crate) struct Workers {
    pool: Option<Pool>,
}

impl Workers {
    /// `threads` counts the caller; 0 means every core that the process may use.
    pub fn new(threads: usize) -> Result<Self> {
        ensure!(threads <= MAX_THREADS, BadOption, "threads is {threads}; the most is {MAX_THREADS}");
        if threads == 1 {
            return Ok(Self::default());
        }
        // The standard library and rayon allocate as they count cores and start threads.
        check_free_memory(threads << 14)?;
        // Both the count and the new threads' cores are taken from this thread's.
        let _unbound = Unbound::from_openmp_place();
        let threads = match threads {
            0 => std::thread::available_parallelism().map_or(1, usize::from),
            given => given,
        };
        Ok(Self { pool: if threads > 1 { Some(Pool::start(threads - 1)?) } else { None } })
    }

    /// The number of threads, the caller included.
    pub fn count(&self) -> usize {
        self.pool.as_ref().map_or(1, |pool| pool.helpers + 1)
    }

    /// Whether just so many threads are running. A forked child has none of its parent's helpers.
    pub fn has_running(&self, threads: usize) -> bool {
        threads == self.count() && self.pool.as_ref().is_none_or(Pool::is_ours)
    }

    /// Does every task, each on whichever thread is free. A failure is that of the earliest task that
    /// failed, however they were shared out; later tasks may then be left undone.
    pub fn each<T>(
        &mut self,
        tasks: impl IntoIterator<Item = T, IntoIter: Send>,
        work: impl Fn(T) -> Result + Sync,
    ) -> Result {
        self.each_with(&mut [(); MAX_THREADS], tasks, |(), task| work(task))
    }

    /// [`each`](Self::each), where a thread has one element of `scratch` to itself. A thread that finds none left
    /// takes no tasks, so there must be at least one.
    pub fn each_with<S: Send, T>(
        &mut self,
        scratch: &mut [S],
        tasks: impl IntoIterator<Item = T, IntoIter: Send>,
        work: impl Fn(&mut S, T) -> Result + Sync,
    ) -> Result {
        let tasks = tasks.into_iter();
        let alone = tasks.size_hint().1.is_some_and(|most| most < 2);
        let scratch = Mutex::new(scratch.iter_mut());
        let tasks = Mutex::new(tasks.enumerate());
        self.run(alone, &|| {
            let scratch = lock(&scratch).next()?;
            loop {
                let (number, task) = lock(&tasks).next()?;
                note(Event::TaskStart);
                let outcome = work(scratch, task);
                note(Event::TaskEnd);
                if let Err(error) = outcome {
                    return Some((number, error));
                }
            }
        })
    }

    /// Runs `take_tasks` on each thread, until it returns the number of a task that failed, or runs out.
    /// Its type is erased, so that this is compiled once.
    fn run(&self, alone: bool, take_tasks: &(dyn Fn() -> Option<(usize, Error)> + Sync)) -> Result {
        let failure = Mutex::new(None::<(usize, Error)>);
        let job = || {
            let Some((number, error)) = take_tasks() else { return };
            let mut failure = lock(&failure);
            if failure.as_ref().is_none_or(|(earliest, _)| number < *earliest) {
                *failure = Some((number, error));
            }
        };
        match &self.pool {
            // A forked child has the pool's memory but not its threads, and works alone.
            Some(pool) if !alone && pool.is_ours() => {
                note(Event::Fork);
                let outcome = pool.run(&job);
                note(Event::Join);
                outcome?;
            }
            _ => job(),
        }
        lock(&failure).take().map_or(Ok(()), |(_, error)| Err(error))
    }
}

/// Locks a mutex even if it is poisoned. No lock here guards an invariant that a panic could break.
pub(crate) fn lock<T>(mutex: &Mutex<T>) -> MutexGuard<'_, T> {
    let guard = mutex.lock().unwrap_or_else(PoisonError::into_inner);
    note_at(Event::Locked, std::ptr::from_ref(mutex).cast());
    guard
}

/// [`OnceLock::get_or_init`] for tasks, in a form that a race detector can follow.
pub(crate) fn get_or_init<T>(cell: &OnceLock<T>, init: impl FnOnce() -> T) -> &T {
    cell.get().unwrap_or_else(|| {
        note(Event::OnceStart);
        let value = cell.get_or_init(init);
        note(Event::OnceEnd);
        value
    })
}

type SharedJob<'a> = &'a (dyn Fn() + Sync);

/// A rayon pool, fed through a mailbox because `ThreadPool::install` allocates now and then.
struct Pool {
    helpers: usize,
    process: u32,
    mailbox: Arc<Mailbox>,
    rayon: Option<rayon::ThreadPool>,
    threads: Vec<std::thread::JoinHandle<()>>,
}

#[derive(Default)]
struct Mailbox {
    state: Mutex<MailboxState>,
    changed: Condvar,
}

#[derive(Default)]
enum MailboxState {
    #[default]
    Idle,
    Posted(SharedJob<'static>),
    Running,
    Failed(Error),
    Closed,
}

impl Mailbox {
    fn set(&self, state: MailboxState) {
        *lock(&self.state) = state;
        self.changed.notify_all();
    }

    fn wait_while(&self, waiting: impl Fn(&MailboxState) -> bool) -> MutexGuard<'_, MailboxState> {
        let guard = self.changed.wait_while(lock(&self.state), |state| waiting(state));
        guard.unwrap_or_else(PoisonError::into_inner)
    }

    /// What one thread of the pool does: runs each job that is posted, until the mailbox is closed.
    fn serve(&self, helpers: usize) {
        loop {
            let mut state =
                self.wait_while(|state| !matches!(state, MailboxState::Posted(_) | MailboxState::Closed));
            let MailboxState::Posted(job) = *state else { return };
            *state = MailboxState::Running;
            drop(state);
            self.set(fan_out(job, helpers).map_or_else(MailboxState::Failed, |()| MailboxState::Idle));
        }
    }
}

/// Runs so many copies of `job` at once. A panic in one becomes an error on its own thread.
fn fan_out(job: SharedJob, copies: usize) -> Result {
    if copies == 1 {
        return contain(&mut || {
            job();
            Ok(())
        });
    }
    let (left, right) = rayon::join(|| fan_out(job, copies / 2), || fan_out(job, copies - copies / 2));
    left.and(right)
}

impl Pool {
    /// Threads inherit the floating-point environment of this call, which the C interface has reset.
    fn start(helpers: usize) -> Result<Self> {
        let process = std::process::id();
        let mailbox = Arc::<Mailbox>::default();
        let mut pool = Self { helpers, process, mailbox: mailbox.clone(), rayon: None, threads: Vec::new() };
        let builder = rayon::ThreadPoolBuilder::new().num_threads(helpers).spawn_handler(|worker| {
            check_free_memory(STACK).map_err(|_| std::io::ErrorKind::OutOfMemory)?;
            let thread = std::thread::Builder::new().name("remap".into()).stack_size(STACK);
            pool.threads.push(thread.spawn(|| worker.run())?);
            Ok(())
        });
        let rayon = match builder.build() {
            Ok(rayon) => pool.rayon.insert(rayon),
            Err(cause) => fail!(NoThread, "could not start {helpers} helper threads: {cause}"),
        };
        // A helper allocates on its first job, and would abort on failure. Run one now, just after the check of
        // free memory.
        rayon.broadcast(|_| ());
        rayon.spawn(move || mailbox.serve(helpers));
        Ok(pool)
    }

    /// False in a forked child.
    fn is_ours(&self) -> bool {
        self.process == std::process::id()
    }

    /// Runs `job` here, and at the same time on as many helpers as wake before it ends.
    fn run(&self, job: SharedJob) -> Result {
        // SAFETY: only the lifetime changes. `fan_out` cannot unwind, and this function returns only after it has
        // taken the job back or seen the helpers finish with it.
        let posted = unsafe { std::mem::transmute::<SharedJob, SharedJob<'static>>(job) };
        self.mailbox.set(MailboxState::Posted(posted));
        let ours = fan_out(job, 1);
        let mut state = self.mailbox.wait_while(|state| matches!(state, MailboxState::Running));
        // This also takes back a job that the pool has not collected.
        match std::mem::take(&mut *state) {
            MailboxState::Failed(error) => Err(error),
            _ => ours,
        }
    }
}

impl Drop for Pool {
    fn drop(&mut self) {
        let rayon = self.rayon.take();
        let threads = std::mem::take(&mut self.threads);
        if !self.is_ours() {
            // The parent's threads may have held any of these locks at the fork.
            return std::mem::forget((rayon, threads, self.mailbox.clone()));
        }
        self.mailbox.set(MailboxState::Closed);
        drop(rayon);
        // A host may unload the library next, so no thread may outlive its handle.
        threads.into_iter().for_each(|thread| drop(thread.join()));
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::ErrorKind;

    #[test]
    fn every_task_runs_once_and_the_earliest_failure_is_reported() {
        for threads in [1, 2, 7] {
            let mut workers = Workers::new(threads).unwrap();
            let mut visits = [0; 1000];
            for _ in 0..50 {
                let visit = |count: &mut i32| {
                    *count += 1;
                    Ok(())
                };
                workers.each(&mut visits, visit).unwrap();
            }
            assert_eq!(visits, [50; 1000]);

            let refuse_some = |task| {
                ensure!(task % 100 != 37, BadValue, "task {task}");
                Ok(())
            };
            assert_eq!(workers.each(0..1000, refuse_some).unwrap_err().to_string(), "task 37");
        }
    }

    #[test]
    fn each_thread_has_its_own_scratch() {
        let mut workers = Workers::new(3).unwrap();
        for elements in 1..5 {
            let mut sums = vec![0; elements];
            let add = |sum: &mut i32, task: i32| {
                *sum += task;
                Ok(())
            };
            workers.each_with(&mut sums, 1..=100, add).unwrap();
            assert_eq!(sums.iter().sum::<i32>(), 5050);
        }
    }

    #[test]
    fn a_panic_on_any_thread_is_an_error_and_the_pool_lives_on() {
        let mut workers = Workers::new(3).unwrap();
        assert_eq!(workers.each(0..9, |_| panic!("fault")).unwrap_err().kind(), ErrorKind::Internal);
        assert_eq!(workers.each(0..9, |_| Ok(())), Ok(()));
    }
}
