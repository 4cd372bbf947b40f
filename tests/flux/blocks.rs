//! Blocks with ghosts give the bits of the whole grid.

use std::ops::Range;

use fastrand::Rng;
use remap::{Boundary, ErrorKind, Geometry, Limiter, Method, Order, Remap, Side};

use super::support::{METHODS, Options, cells_of};
use crate::common::generators::{jittered, polar, swirl};
use crate::common::mesh::{Mesh, set_grids};
use crate::common::state::State;

pub const N: usize = 40;

/// A part of an `N` x `N` grid, with ghosts where it meets the rest.
pub struct Block {
    pub owned: [Range<usize>; 2],
    pub stored: [Range<usize>; 2],
}

impl Block {
    pub fn quarters(layers: usize) -> [Self; 4] {
        [[0..19, 0..22], [19..N, 0..22], [0..19, 22..N], [19..N, 22..N]].map(|owned| Self {
            stored: owned.clone().map(|it| it.start.saturating_sub(layers)..N.min(it.end + layers)),
            owned,
        })
    }

    pub fn part(&self, mesh: &Mesh) -> Mesh {
        let [columns, rows] = &self.stored;
        Mesh::grid(columns.len(), rows.len(), |i, j| {
            mesh.node((rows.start + j) * (N + 1) + columns.start + i)
        })
    }

    pub fn handle(&self, options: Options, mesh: &Mesh) -> Remap {
        let mut remap = options.handle(&self.part(mesh));
        for (axis, [low, high]) in
            [[Side::ILow, Side::IHigh], [Side::JLow, Side::JHigh]].into_iter().enumerate()
        {
            remap.set_ghosts(low, self.owned[axis].start - self.stored[axis].start).unwrap();
            remap.set_ghosts(high, self.stored[axis].end - self.owned[axis].end).unwrap();
        }
        remap
    }

    pub fn state(&self, whole: &State) -> State {
        whole.select(&cells_of(N, self.stored[0].clone(), self.stored[1].clone()))
    }

    /// Owned cells must come out as in `after`, and ghosts stay as in `before`.
    #[track_caller]
    pub fn assert_agrees(&self, remap: &mut Remap, before: &State, after: &State, what: &str) {
        let mut expected = before.clone();
        for cell in cells_of(N, self.owned[0].clone(), self.owned[1].clone()) {
            (expected.field[cell], expected.density[cell]) = (after.field[cell], after.density[cell]);
            expected
                .tracers
                .iter_mut()
                .zip(&after.tracers)
                .for_each(|(ours, theirs)| ours[cell] = theirs[cell]);
        }
        self.state(before).carried(remap).assert_same_bits(&self.state(&expected), what);
    }
}

/// The layers of one step, as the manual gives them.
pub fn layers(Options(method, order, _): Options, has_tracers: bool) -> usize {
    match (method, order) {
        (Method::Overlap, _) => 2,
        (Method::Dcu | Method::MultipointDcu, Order::First) => 1,
        (_, Order::First) => 2 + usize::from(has_tracers),
        _ => 3 + usize::from(has_tracers),
    }
}

#[test]
fn the_stated_layers_are_enough_and_fewer_are_refused() {
    let mut rng = Rng::with_seed(17);
    for (options, has_tracers) in Options::bounded().flat_map(|options| [(options, false), (options, true)]) {
        let [old, new] = [(); 2].map(|()| jittered(N, N, 0.15, &mut rng).mapped(polar([1.0, 2.0], 1.0)));
        let mut state = State::rough(&old, 1e-3, &mut rng);
        let needed = layers(options, has_tracers);
        state.tracers.retain(|_| has_tracers);
        let whole = state.carried_between(&mut options.handle(&old), &old, &new);
        for block in Block::quarters(needed) {
            let mut remap = block.handle(options, &old);
            set_grids(&mut remap, &block.part(&old), &block.part(&new)).unwrap();
            block.assert_agrees(&mut remap, &state, &whole, &format!("{options:?}"));
        }
        for block in Block::quarters(needed - 1).iter().filter(|_| needed > 1) {
            let mut remap = block.handle(options, &old);
            let mut part = block.state(&state);
            let mut tracers: Vec<_> = part.tracers.iter_mut().map(|tracer| tracer.view_mut()).collect();
            let outcome = set_grids(&mut remap, &block.part(&old), &block.part(&new))
                .and_then(|()| remap.tracers_in_place(&mut part.density, &mut tracers));
            assert!(outcome.unwrap_err().to_string().contains(&format!("need {needed}")));
        }
    }
}

#[test]
fn the_published_schemes_need_a_layer_fewer() {
    let mut rng = Rng::with_seed(18);
    for options in Options::bounded().chain([Options(Method::Ctu, Order::Second, Limiter::None)]) {
        let [old, new] = [(); 2].map(|()| jittered(N, N, 0.12, &mut rng));
        let run = |mut remap: Remap, old: &Mesh, new: &Mesh| {
            let mut field = old.sample(|[x, y]| (900.0 * x * y).sin());
            remap.set_flux_correction(false);
            set_grids(&mut remap, old, new).and_then(|()| remap.field_in_place(&mut field)).unwrap();
            field
        };
        let [block, ..] = Block::quarters((layers(options, false) - 1).max(1));
        let whole = run(options.handle(&old), &old, &new);
        let part = run(block.handle(options, &old), &block.part(&old), &block.part(&new));
        let owned = |nx| cells_of(nx, block.owned[0].clone(), block.owned[1].clone());
        for (ours, theirs) in owned(block.stored[0].len()).into_iter().zip(owned(N)) {
            assert_eq!(part[ours], whole[theirs], "{options:?}");
        }
    }
}

#[test]
fn blocks_must_agree_on_the_sub_steps() {
    let mut rng = Rng::with_seed(19);
    let old = jittered(N, N, 0.1, &mut rng);
    // Only the first block's nodes move far.
    let new = old.mapped(|[x, y]| {
        let [far_x, far_y] = swirl(0.15)([x * 4.0, y * 4.0]);
        if x < 0.25 && y < 0.25 {
            [x + (far_x / 4.0 - x) * (1.0 - 4.0 * y), y + (far_y / 4.0 - y) * (1.0 - 4.0 * x)]
        } else {
            [x, y]
        }
    });
    let new = new.mapped(swirl(0.003));
    let state = State::rough(&old, 1e-3, &mut rng);
    for options in METHODS[1..].iter().map(|&method| Options::of(method)) {
        let mut remap = options.handle(&old);
        let whole = state.carried_between(&mut remap, &old, &new);
        let count = remap.substeps().unwrap();
        let blocks = Block::quarters(count * layers(options, true));
        let mut handles = blocks.each_ref().map(|block| {
            let mut remap = block.handle(options, &old);
            set_grids(&mut remap, &block.part(&old), &block.part(&new)).unwrap();
            remap
        });
        let counts = handles.each_mut().map(|remap| remap.substeps().unwrap());
        assert!(count > 1 && counts[0] == count && counts[3] == 1, "{count} {counts:?}");
        let error = handles[0].field_in_place(&mut blocks[0].state(&state).field).unwrap_err();
        assert!(
            error.kind() == ErrorKind::TooFewGhosts && error.to_string().contains("set_min_substeps"),
            "{error}"
        );
        for (block, remap) in blocks.iter().zip(&mut handles) {
            remap.set_min_substeps(count).unwrap();
            block.assert_agrees(remap, &state, &whole, &format!("{options:?}"));
            remap.set_min_substeps(2 * count).unwrap();
            assert_eq!(
                remap.field_in_place(&mut block.state(&state).field).unwrap_err().kind(),
                ErrorKind::TooFewGhosts
            );
        }
    }
}

#[test]
fn ghosts_reflected_across_the_axis_act_as_a_mirror() {
    let mut rng = Rng::with_seed(20);
    let nx = 10;
    let ny = 7;
    let [old, new] = [(); 2].map(|()| jittered(nx, ny, 0.1, &mut rng));
    let widened = |mesh: &Mesh| {
        Mesh::grid(nx + 4, ny, |i, j| {
            let [r, z] = mesh.node(j * (nx + 1) + i.abs_diff(4));
            [if i < 4 { -r } else { r }, z]
        })
    };
    let state = State::rough(&old, 0.1, &mut rng);
    let [mut mirrored, mut ghosted] = [&old, &widened(&old)].map(|mesh| Options::BEST.handle(mesh));
    for remap in [&mut mirrored, &mut ghosted] {
        remap.set_geometry(Geometry::RadiusX);
    }
    mirrored.set_boundary(Side::ILow, Boundary::Mirror).and(ghosted.set_ghosts(Side::ILow, 4)).unwrap();
    let wide = state.select(&cells_of(nx, (0..4).rev().chain(0..nx), 0..ny));
    let wide = wide.carried_between(&mut ghosted, &widened(&old), &widened(&new));
    let expected = state.carried_between(&mut mirrored, &old, &new);
    wide.select(&cells_of(nx + 4, 4..nx + 4, 0..ny)).assert_same_bits(&expected, "axis");
}
