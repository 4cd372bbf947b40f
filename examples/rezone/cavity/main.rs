//! The lid-driven cavity at Re = 1000 on a moving grid of 51 x 51 nodes.
//!
//! `cargo run --release --example rezone_cavity`

mod flow;
mod operators;
#[allow(dead_code, reason = "shared with the other examples")]
#[path = "../plane.rs"]
mod plane;

/// From Ghia, Ghia and Shin, J. Comput. Phys. 48, 1982, as Liao and others quote it.
const BENCHMARK: f64 = -0.117929;

fn main() -> remap::Result {
    let vortex = flow::Cavity::run(50, 1000.0, 80.0, true)?.vortex();
    println!("least stream function {:.5} (benchmark {BENCHMARK})", vortex.psi);
    println!("at {:.3?}, where the vorticity is {:.4}", vortex.at, vortex.vorticity);
    assert!((vortex.psi / BENCHMARK - 1.0).abs() < 0.02);
    Ok(())
}
