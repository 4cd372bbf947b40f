//! The Rust interface leaves a host's panic hook alone.

use std::panic;
use std::ptr;
use std::sync::Arc;
use std::sync::atomic::AtomicUsize;
use std::sync::atomic::Ordering::SeqCst;

use remap::ndarray::Array1;
use remap::rezone::BoxGrid;

use crate::common::generators::{swirl, uniform};
use crate::common::mesh::set_grids;
use crate::common::process::in_own_process;

/// Makes handles and threads, a remap that succeeds and one that is refused.
fn use_the_library() {
    let old = uniform(40, 40);
    let mut remap = old.handle();
    remap.set_threads(3).unwrap();
    set_grids(&mut remap, &old, &old.mapped(swirl(0.01))).unwrap();
    remap.field_in_place(&mut old.sample(|[x, _]| x)).unwrap();
    remap.field_in_place(&mut Array1::zeros(1)).unwrap_err();
    BoxGrid::new([8, 8], [0.0; 2], [1.0; 2]).unwrap().set_threads(2).unwrap();
}

#[test]
fn the_hook_is_neither_replaced_nor_wrapped() {
    in_own_process("panic_hook::the_hook_is_neither_replaced_nor_wrapped", || {
        let panics = Arc::new(AtomicUsize::new(0));
        let counter = Arc::clone(&panics);
        let hook = Box::new(move |_: &panic::PanicHookInfo| _ = counter.fetch_add(1, SeqCst));
        let address = ptr::from_ref(&*hook);
        panic::set_hook(hook);

        use_the_library();
        panic::catch_unwind(|| panic!("the host's own")).unwrap_err();

        let hook = panic::take_hook();
        assert!(ptr::addr_eq(&*hook, address), "the hook is another");
        assert_eq!(panics.load(SeqCst), 1);
    });
}
