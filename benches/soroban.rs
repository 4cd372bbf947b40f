//! The cost of each Soroban call per node, and how it grows with the grid. Linear cost is a ratio of 1.

#[allow(dead_code, reason = "only the grids and fields are needed")]
#[path = "../verify/soroban/setup.rs"]
mod setup;

use std::process::ExitCode;
use std::time::Instant;

use remap::soroban::{Form, Scheme};
use setup::{Lines, at_nodes, gaussian, spaced};

const SIDES: [usize; 4] = [128, 256, 512, 1024];
const CALLS: [&str; 6] =
    ["set_values", "sample", "advect, advective", "advect, conservation", "plan_for_field", "remap"];
/// A cost that grew as the 1.25th power of the node count would give 2.8 over these sizes.
const MOST_RATIO: f64 = 2.0;

/// The least time of each of `CALLS`, in nanoseconds a node, on an adapted grid with unequal counts.
fn measure(side: usize, threads: usize) -> remap::Result<[f64; 6]> {
    let nodes = |x: f64| spaced(0.0, 1.0, side * 3 / 4 + (0.5 * x * side as f64) as usize);
    let mut field = Lines::new(spaced(0.0, 1.0, side), nodes).build();
    field.set_threads(threads)?;
    let mut least = [f64::INFINITY; 6];
    for _ in 0..4096 / side {
        let [f, u, v, x, y] = at_nodes(&field, |[x, y]| {
            [gaussian([x, y], [0.5, 0.7], 0.1)[0], 0.5 - y, (x - 0.5) * y, 0.99 * x, 0.99 * y]
        });
        let mut clock = Instant::now();
        let mut laps = least.iter_mut();
        let mut lap = || {
            let least = laps.next().unwrap();
            *least = least.min(clock.elapsed().as_secs_f64() * 1e9 / f.len() as f64);
            clock = Instant::now();
        };
        field.set_values(&f, Scheme::TypeC).map(|()| lap())?;
        field.sample(&x, &y).map(|_| lap())?;
        field.advect(Form::Advective, 0.01, &u, &v).map(|()| lap())?;
        field.advect(Form::Conservation, 0.01, &u, &v).map(|()| lap())?;
        field.plan_for_field(0, 0.3, 0.0).map(|()| lap())?;
        field.remap().map(|()| lap())?;
    }
    Ok(least)
}

fn main() -> remap::Result<ExitCode> {
    let times = SIDES.iter().map(|&side| measure(side, 1)).collect::<remap::Result<Vec<_>>>()?;
    let smallest = times[0];
    let largest = times[SIDES.len() - 1];
    let threaded = measure(SIDES[SIDES.len() - 1], 0)?;
    let sides = SIDES.map(|side| format!("{:>8}", format!("{side}^2"))).concat();
    println!("Soroban, Type-C, ns a node{sides}   last / first   speed-up on all cores");
    for (call, name) in CALLS.iter().enumerate() {
        let row = String::from_iter(times.iter().map(|times| format!("{:8.1}", times[call])));
        println!(
            "{name:<26}{row}{:15.2}{:24.2}",
            largest[call] / smallest[call],
            largest[call] / threaded[call]
        );
    }
    let linear = largest.iter().zip(smallest).all(|(large, small)| large / small <= MOST_RATIO);
    println!("every ratio at most {MOST_RATIO}: {}", if linear { "ok" } else { "MISS" });
    Ok(if linear { ExitCode::SUCCESS } else { ExitCode::FAILURE })
}
