//! Compiles the library's C files. Rust can neither change the floating-point environment nor link weakly.

fn main() {
    const SHIMS: [&str; 3] = ["src/ffi/environment.c", "src/base/places.c", "src/base/races.c"];
    for shim in SHIMS {
        println!("cargo::rerun-if-changed={shim}");
    }
    cc::Build::new().files(SHIMS).std("c99").compile("remap_environment");
}
