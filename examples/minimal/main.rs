//! The smallest complete host in Rust: squeeze a grid to one side, and carry a density and a tracer over.

use remap::Remap;
use remap::ndarray::Array2;

fn main() -> remap::Result {
    let (nx, ny) = (8, 4);
    let x_old = Array2::from_shape_fn((ny + 1, nx + 1), |(_, i)| i as f64 / nx as f64);
    let x_new = x_old.mapv(|x| x * (1.2 - 0.2 * x));
    let y = Array2::from_shape_fn((ny + 1, nx + 1), |(j, _)| j as f64 / ny as f64);
    let mut density = Array2::from_shape_fn((ny, nx), |(_, i)| if i < nx / 2 { 1.0 } else { 0.125 });
    let mut fuel = Array2::from_shape_fn((ny, nx), |(_, i)| if i < nx / 2 { 1.0 } else { 0.0 });
    let mut volume = Array2::zeros((ny, nx));

    let mut remap = Remap::new(nx, ny)?;
    remap.set_grids(&x_old, &y, &x_new, &y)?;
    remap.tracers_in_place(&mut density, &mut [fuel.view_mut()])?;
    remap.new_volumes(&mut volume)?;

    let mass = (volume * density * fuel).sum();
    println!("mass of fuel: 0.5 before, {mass:.15} after");
    assert!((mass - 0.5).abs() < 1e-14);
    Ok(())
}
