//! Another Rust library, with a copy of Rust's runtime of its own.

static HEARD: std::sync::atomic::AtomicI32 = std::sync::atomic::AtomicI32::new(0);

/// Panics, catches the panic, and returns how many its hook has heard.
#[unsafe(no_mangle)]
pub extern "C" fn neighbour_survives_a_panic() -> i32 {
    use std::sync::atomic::Ordering::SeqCst;
    std::panic::set_hook(Box::new(|_| _ = HEARD.fetch_add(1, SeqCst)));
    assert!(std::panic::catch_unwind(|| panic!()).is_err());
    HEARD.load(SeqCst)
}
