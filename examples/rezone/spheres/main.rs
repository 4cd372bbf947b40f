//! A three-dimensional grid that follows two merging spheres.
//!
//! `cargo run --release --example rezone_spheres`

mod merging;

fn main() -> remap::Result {
    merging::follow(32, |grid, time| {
        let error = merging::volume_error(grid, time)?;
        let jacobian = merging::least_jacobian(grid);
        let fastest = grid.velocities().iter().flatten().fold(0.0, |most, speed| speed.abs().max(most));
        println!(
            "t = {time:.3}: volume error {error:.4}, least Jacobian {jacobian:.3}, fastest node {fastest:.3}"
        );
        assert!(jacobian > 0.0);
        Ok(())
    })
}
