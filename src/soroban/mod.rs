//! Point values on Soroban grids, carried by cubic interpolation (CIP).
//!
//! A Soroban grid is a row of straight lines `x = const`, each with its own nodes in `y`. A node holds a
//! value and its derivatives. Smooth data is carried at third order, but **totals are not conserved**.
//! The method is that of Yabe et al., "Higher-order schemes with CIP method and adaptive Soroban grid
//! towards mesh-free scheme", J. Comput. Phys. 194 (2004).
//!
//! ```
//! use remap::soroban::{Form, Scheme, Soroban};
//!
//! // Three lines, with 3, 4 and 3 nodes.
//! let node_y = [0.0, 0.5, 1.0, 0.0, 0.2, 0.7, 1.0, 0.0, 0.4, 1.0];
//! let mut field = Soroban::new(&[0.0, 0.4, 1.0], &[3, 4, 3], &node_y)?;
//! let f: Vec<f64> = field.nodes().map(|[x, y]| x * y).collect();
//! field.set_values(&f, Scheme::TypeC)?;
//!
//! field.advect(Form::Advective, 0.1, &[-1.0; 10], &[0.0; 10])?;
//! assert!((field.sample(&[0.0], &[0.3])?[0].f - 0.1 * 0.3).abs() < 1e-15);
//! # Ok::<(), remap::Error>(())
//! ```

mod adapt;
mod advect;
mod cubic;
mod estimate;
mod field;
mod grid;
mod handle;
mod jet;
mod limiter;
mod options;
mod search;
mod stencil;

pub use self::grid::Grid;
pub use self::handle::Soroban;
pub use self::jet::Sample;
pub use self::options::{Form, LineRule, Outside, Scheme};
use crate::base::error::{Result, ensure};

/// A position in 2D, or a vector: `x` then `y`.
type Vector2 = [f64; 2];

/// Inputs are limited to this size, so that their sums and differences are finite.
const LARGEST: f64 = 1e300;

fn check_number(name: impl std::fmt::Display, value: f64) -> Result {
    ensure!(
        value.abs() <= LARGEST,
        NotFinite,
        "{name} is {value:e}; it must be finite and within {LARGEST:e}"
    );
    Ok(())
}

/// Refuses anything but `len` usable numbers. Here and elsewhere, messages count from `base`.
fn check_array(name: &str, values: &[f64], len: usize, base: usize) -> Result {
    ensure!(values.len() == len, BadSize, "{name} has {} elements; it needs {len}", values.len());
    match values.iter().position(|value| value.is_nan() || value.abs() > LARGEST) {
        Some(k) => check_number(format_args!("{name}[{}]", k + base), values[k]),
        None => Ok(()),
    }
}
