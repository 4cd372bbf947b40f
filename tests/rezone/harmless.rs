//! Smoothing is stable on any domain, and never returns a worse grid than it was given.

use ndarray::s;
use remap::rezone::{Nodes, Outcome};
use remap::{Boundary, Geometry, Remap, Side};

use super::measure::angles;
use super::plane::Grid;
use super::{distance, handle, shaken};

/// Smooths, and checks that the least angle has not fallen, nor the greatest risen.
#[track_caller]
fn smoothed(old: &Grid, remap: &mut Remap) -> (Grid, Outcome) {
    let (new, report) = old.rezoned(remap, None).unwrap();
    let [before, after] = [old, &new].map(angles);
    assert!(after[0] > before[0] - 1e-6 && after[1] < before[1] + 1e-6, "{before:?} became {after:?}");
    (new, report.outcome)
}

/// The sides that are fixed, periodic and next to ghosts, for each way of holding a grid.
const HOLDS: [[&[Side]; 3]; 6] = [
    [&[Side::All], &[], &[]],
    [&[Side::JLow], &[], &[]],
    [&[Side::IHigh], &[], &[]],
    [&[], &[Side::JLow, Side::JHigh], &[]],
    [&[], &[Side::ILow, Side::IHigh], &[Side::JHigh]],
    [&[], &[], &[Side::ILow, Side::JLow]],
];

fn held(grid: &Grid, [fixed, periodic, ghosts]: [&[Side]; 3]) -> Remap {
    let mut remap = handle(grid);
    fixed.iter().for_each(|&side| remap.set_rezone_boundary(side, Nodes::Fixed));
    periodic.iter().for_each(|&side| remap.set_boundary(side, Boundary::Periodic).unwrap());
    ghosts.iter().for_each(|&side| remap.set_ghosts(side, 1).unwrap());
    remap
}

#[test]
fn noise_in_a_long_domain_dies_away_however_its_sides_are_held() {
    let mut random = fastrand::Rng::with_seed(1);
    for (cells, aspect) in
        [([64, 8], 1.0), ([6, 40], 1.0), ([24, 6], 100.0), ([24, 6], 0.01), ([10, 10], 100.0)]
    {
        let plain = Grid::new(cells, |a, b| [a * cells[0] as f64 * aspect, b * cells[1] as f64]);
        for hold in HOLDS {
            // The sides next to ghosts are to be straight too.
            let mut old = plain.clone();
            let noisy = shaken(&plain, 0.01, &mut random);
            let inner = s![2..cells[1] - 1, 2..cells[0] - 1];
            old.x.slice_mut(inner).assign(&noisy.x.slice(inner));
            old.y.slice_mut(inner).assign(&noisy.y.slice(inner));
            let mut remap = held(&old, hold);
            remap.set_rezone_tolerance(0.0).unwrap();
            let (new, report) = old.rezoned(&mut remap, None).unwrap();
            // Every pass is made in full, so it is not the guard that keeps the grid good.
            assert!(
                report.outcome == Outcome::Finished && report.largest_move < 0.02,
                "{hold:?}: {report:?}"
            );
            assert!(angles(&new)[0] > angles(&old)[0] - 1e-6, "{cells:?}, {hold:?}");
        }
    }
}

#[test]
fn a_wide_wave_in_a_channel_is_gone_in_one_call() {
    let plain = Grid::new([48, 6], |a, b| [48.0 * a, 6.0 * b]);
    let bump = |t: f64| 4.0 * t * (1.0 - t);
    let old = Grid::new([48, 6], |a, b| [48.0 * a + bump(a) * bump(b), 6.0 * b]);
    let (new, _) = smoothed(&old, &mut held(&old, HOLDS[0]));
    assert!(distance(&new, &plain) < 0.02, "{}", distance(&new, &plain));
}

#[test]
fn a_channel_that_is_shaken_in_every_cycle_stays_square() {
    let mut random = fastrand::Rng::with_seed(2);
    let mut nodes = Grid::new([32, 4], |a, b| [32.0 * a, 4.0 * b]);
    let mut remap = held(&nodes, HOLDS[0]);
    remap.set_geometry(Geometry::RadiusY);
    remap.set_rezone_passes(1).unwrap();
    for _ in 0..300 {
        nodes = smoothed(&shaken(&nodes, 0.01, &mut random), &mut remap).0;
        assert!(angles(&nodes)[0] > 87.0, "{:?}", angles(&nodes));
    }
}

#[test]
fn no_grid_is_made_worse() {
    let mut random = fastrand::Rng::with_seed(3);
    let mut stalls = 0;
    for _ in 0..60 {
        let cells = [random.usize(3..12), random.usize(3..8)];
        let [wave, lean, taper] = [(); 3].map(|()| random.f64() - 0.5);
        let aspect = [1.0, 10.0, 100.0][random.usize(..3)];
        let plain = Grid::new(cells, |a, b| {
            [(a + lean * b) * aspect, b * (1.0 + taper * a) + 0.3 * wave * (6.0 * a).sin() * (1.0 - b)]
        });
        let mut nodes = shaken(&plain, [0.0, 0.02, 0.15][random.usize(..3)], &mut random);
        let mut remap = held(&nodes, if random.bool() { [&[]; 3] } else { HOLDS[random.usize(..3)] });
        remap.set_rezone_passes(random.usize(1..5)).unwrap();
        for _ in 0..3 {
            let outcome;
            (nodes, outcome) = smoothed(&nodes, &mut remap);
            stalls += usize::from(outcome == Outcome::Stalled);
        }
    }
    assert!((10..120).contains(&stalls), "{stalls}");
}
