//! Compiles the one C file of the library: the floating-point environment cannot be changed from Rust.

fn main() {
    const SHIM: &str = "src/ffi/environment.c";
    println!("cargo::rerun-if-changed={SHIM}");
    cc::Build::new().file(SHIM).std("c99").compile("remap_environment");
}
