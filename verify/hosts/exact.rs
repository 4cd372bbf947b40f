//! Exact densities of the shock problems, at the times when the hosts stop.

use std::f64::consts::PI;

use crate::common::picture::Point;
use crate::common::table::Table;

/// Of the gas in Sod's and Sedov's problems.
const GAMMA: f64 = 1.4;
/// Points along each smooth part of a profile.
const SAMPLES: u32 = 10_000;

/// Density against distance, in straight pieces. A jump is two points at one distance.
pub struct Profile(Vec<Point>);

impl Profile {
    pub fn at(&self, distance: f64) -> f64 {
        let after = self.0.partition_point(|point| point[0] <= distance).clamp(1, self.0.len() - 1);
        let [from, low] = self.0[after - 1];
        let [to, high] = self.0[after];
        low + (high - low) * (distance - from) / (to - from)
    }

    /// Enough points for a plot from 0 to `reach`.
    pub fn curve(&self, reach: f64) -> Vec<Point> {
        let mut points = vec![self.0[0]];
        for pair in self.0.windows(2).filter(|pair| pair[0][0] < reach) {
            let is_corner = pair[0][0] == pair[1][0] || pair[1][0] - pair[0][0] > 2e-3 * reach;
            if is_corner || pair[1][0] - points[points.len() - 1][0] > 4e-3 * reach {
                points.extend([pair[0], pair[1]].map(|point| [point[0].min(reach), point[1]]));
            }
        }
        points
    }
}

fn samples(from: f64, to: f64) -> impl Iterator<Item = f64> {
    (0..=SAMPLES).map(move |k| from + (to - from) * f64::from(k) / f64::from(SAMPLES))
}

/// The pressure and velocity between the two waves of Sod's tube, which has density and pressure 1 on the
/// left, and 1/8 and 1/10 on the right.
fn sod_middle() -> (f64, f64) {
    let behind_fan = |p: f64| 2.0 * GAMMA.sqrt() / (GAMMA - 1.0) * (1.0 - p.powf(0.5 - 0.5 / GAMMA));
    let behind_shock = |p: f64| (p - 0.1) * (16.0 / ((GAMMA + 1.0) * p + (GAMMA - 1.0) * 0.1)).sqrt();
    let (mut low, mut high) = (0.1, 1.0);
    for _ in 0..f64::MANTISSA_DIGITS {
        let p = 0.5 * (low + high);
        if behind_fan(p) > behind_shock(p) { low = p } else { high = p }
    }
    (low, behind_shock(low))
}

fn sod_shock_speed() -> f64 {
    let (pressure, velocity) = sod_middle();
    (pressure - 0.1) / (0.125 * velocity)
}

/// Sod's tube from 0 to 1, at time 0.2.
pub fn sod() -> Profile {
    let (pressure, velocity) = sod_middle();
    let shock = sod_shock_speed();
    let place = |speed: f64| 0.5 + 0.2 * speed;
    let fan = samples(0.0, velocity).map(|u| {
        let sound = GAMMA.sqrt() - 0.5 * (GAMMA - 1.0) * u;
        [place(u - sound), (sound / GAMMA.sqrt()).powf(2.0 / (GAMMA - 1.0))]
    });
    let expanded = pressure.powf(1.0 / GAMMA);
    let shocked = 0.125 * shock / (shock - velocity);
    let contact = [[place(velocity), expanded], [place(velocity), shocked]];
    let front = [[place(shock), shocked], [place(shock), 0.125], [1.0, 0.125]];
    Profile([[0.0, 1.0]].into_iter().chain(fan).chain(contact).chain(front).collect())
}

/// Saltzmann's piston at time 0.6. It moves at unit speed into cold gas with a ratio of heats of 5/3.
pub fn saltzmann() -> Profile {
    Profile(vec![[0.6, 4.0], [0.8, 4.0], [0.8, 1.0], [1.0, 1.0]])
}

/// Noh's implosion in 2 or 3 dimensions, at time 0.6, with a ratio of heats of 5/3.
pub fn noh(dimensions: i32) -> Profile {
    let core = [0.0, 0.2].map(|r| [r, 4f64.powi(dimensions)]);
    let infall = samples(0.2, 1.0).map(|r| [r, (1.0 + 0.6 / r).powi(dimensions - 1)]);
    Profile(core.into_iter().chain(infall).collect())
}

/// Sedov's blast in gas of unit density, when its radius and the time are 1: radius, density, velocity and
/// pressure from the centre to the shock. All are products of powers of four linear functions of one
/// parameter, the velocity times time over radius.
fn blast(dimensions: i32) -> Vec<[f64; 4]> {
    let n = f64::from(dimensions);
    let g = GAMMA;
    let speed = 2.0 / (n + 2.0);
    let compression = (g + 1.0) / (g - 1.0);
    let centre = speed / g;
    let shock = 2.0 * speed / (g + 1.0);
    let slope = 1.0 + 0.5 * n * (g - 1.0);
    let a2 = (g - 1.0) / (2.0 * (g - 1.0) + n);
    let a1 = g / (speed * slope) * (0.5 * n * (2.0 - g) * speed * speed / g + a2);
    let a3 = n * a2 / (g - 1.0);
    let a4 = (n + 2.0) * a1 / (2.0 - g);
    let a5 = -2.0 / (2.0 - g);
    let state = |share: f64| {
        // This power spaces the radii about evenly.
        let x2 = share.powf(1.0 / a2);
        let v = centre + x2 * (shock - centre);
        let x1 = v / shock;
        let x3 = (1.0 - slope * v) / (1.0 - slope * shock);
        let x4 = (speed - v) / (speed - shock);
        let radius = share * x1.powf(-speed) * x3.powf(-a1);
        let density = compression * x2.powf(a3) * x3.powf(a4) * x4.powf(a5);
        let pressure = speed * shock * x1.powf(speed * n) * x3.powf(a4 - 2.0 * a1) * x4.powf(1.0 + a5);
        [radius, density, v * radius, pressure]
    };
    samples(0.0, 1.0).map(state).collect()
}

pub fn sedov(dimensions: i32) -> Profile {
    let inside = blast(dimensions).into_iter().map(|[radius, density, ..]| [radius, density]);
    Profile(inside.chain([[1.0, 1.0], [2.0, 1.0]]).collect())
}

/// The speed in Gresho's vortex, against the radius.
pub fn gresho() -> Profile {
    Profile(vec![[0.0, 0.0], [0.2, 1.0], [0.4, 0.0], [1.0, 0.0]])
}

/// Checks the solutions against conservation, and against the constants that the hosts are set up with.
pub fn check(table: &mut Table) {
    table.section("Exact solutions");
    table.within("Sod: shock speed", sod_shock_speed(), 1.752156, 1e-6);
    table.within("Sod: mass", integral(&sod().0), 0.5625, 1e-6);
    table.within("Saltzmann: mass", integral(&saltzmann().0), 1.0, 1e-12);
    for (dimensions, surface, energy) in [(2, 2.0 * PI, 0.984074), (3, 4.0 * PI, 0.851072)] {
        let total = |per_volume: fn([f64; 4]) -> f64| {
            let shell = |at: [f64; 4]| [at[0], surface * at[0].powi(dimensions - 1) * per_volume(at)];
            integral(&Vec::from_iter(blast(dimensions).into_iter().map(shell)))
        };
        let swept = surface / f64::from(dimensions);
        table.near(format!("Sedov in {dimensions}D: mass"), total(|at| at[1]), swept, 1e-5);
        let measured = total(|[_, density, u, pressure]| 0.5 * density * u * u + pressure / (GAMMA - 1.0));
        table.near(format!("Sedov in {dimensions}D: energy"), measured, energy, 1e-5);
    }
}

fn integral(curve: &[Point]) -> f64 {
    curve.windows(2).map(|pair| 0.5 * (pair[0][1] + pair[1][1]) * (pair[1][0] - pair[0][0])).sum()
}
