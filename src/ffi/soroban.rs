//! Point values on Soroban grids.

mod arrays;

use self::arrays::{check_outputs, read_grid, sample, slice_along_x, write, write_samples};
use super::guard::guard;
use super::pointers::{check, choice, count, create, destroy, object, slice, store, switch};
use crate::Result;
use crate::api::binding::ensure;
use crate::api::soroban::{self, Form, Grid, LineRule, Outside, Scheme, Soroban, grid_number, size};

/// One field of point values on a Soroban grid, carried by cubic interpolation (CIP). It does not conserve.
///
/// A grid is a row of lines x = const, each with its own nodes in y. Grid 0 is the main grid, and children
/// that refine it count from 1. A node array is packed, and runs line after line, then grid after grid.
/// A grid of one line is a problem in y alone: x, fx, fxy and u are then not read, and may be NULL.
///
/// Grids change in two stages. A remap_soroban_plan_ call says where a grid goes next; then
/// remap_soroban_remap or an advection step carries the field there in one interpolation.
pub struct remap_soroban_t {
    field: Soroban,
    /// The host's `nodes_per_line`, as Rust counts.
    counts: Vec<usize>,
}

/// Scheme: nodes hold fx and fy. Advection is second order in 2D.
pub const REMAP_SOROBAN_TYPE_M: i32 = 0;
/// Scheme: nodes hold fx, fy and fxy. Advection is third order.
pub const REMAP_SOROBAN_TYPE_C: i32 = 1;
/// Form: df/dt + u . grad f = 0.
pub const REMAP_SOROBAN_FORM_ADVECTIVE: i32 = 0;
/// Form: df/dt + div (u f) = 0. The total is kept only to truncation error.
pub const REMAP_SOROBAN_FORM_CONSERVATION: i32 = 1;
/// A point outside gets the value at the main grid's edge, reached in x and then in y. The default.
pub const REMAP_SOROBAN_OUTSIDE_NEAREST: i32 = 0;
/// A point outside gets a given value, with zero derivatives.
pub const REMAP_SOROBAN_OUTSIDE_VALUE: i32 = 1;
/// A point outside fails the call with REMAP_ERROR_BAD_VALUE.
pub const REMAP_SOROBAN_OUTSIDE_REFUSE: i32 = 2;
/// Lines are spaced by the greatest monitor along each gap. The default.
pub const REMAP_SOROBAN_LINES_MAXIMUM: i32 = 0;
/// Lines are spaced by the mean monitor along each gap.
pub const REMAP_SOROBAN_LINES_MEAN: i32 = 1;
/// Lines stay where they are, which keeps a curved outline exactly.
pub const REMAP_SOROBAN_LINES_FIXED: i32 = 2;
/// In place of a grid's number: every grid, one after another.
pub const REMAP_SOROBAN_ALL_GRIDS: i32 = -1;

/// Makes a handle with a main grid and no field. line_x increases strictly, and so does node_y along each
/// line. A line has at least two nodes; lines may differ in length and in count.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn remap_soroban_create(
    n_lines: i64,
    line_x: *const f64,
    nodes_per_line: *const i64,
    node_y: *const f64,
    out: *mut *mut remap_soroban_t,
) -> i32 {
    // SAFETY: the host's promise about its handle and pointers.
    guard(|| unsafe {
        create(out, || {
            let mut counts = Vec::new();
            let (line_x, node_y) = read_grid(n_lines, line_x, nodes_per_line, node_y, &mut counts, 0)?;
            Ok(remap_soroban_t { field: Soroban::new(line_x, &counts, node_y)?, counts })
        })
    })
}

/// Frees a handle and ends its threads. NULL is allowed.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn remap_soroban_destroy(s: *mut remap_soroban_t) {
    guard(|| {
        // SAFETY: the host's promise about its handle and pointers.
        unsafe { destroy(s) };
        Ok(())
    });
}

/// Sets values and derivatives at every node. fxy == NULL selects Type-M, and otherwise Type-C.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn remap_soroban_set_field(
    s: *mut remap_soroban_t,
    f: *const f64,
    fx: *const f64,
    fy: *const f64,
    fxy: *const f64,
) -> i32 {
    // SAFETY: the host's promise about its handle and pointers.
    unsafe {
        with(s, |s| {
            let n = s.node_count();
            let f = slice("f", f, n)?;
            let fx = slice_along_x(s, "fx", fx, n)?;
            let fy = slice("fy", fy, n)?;
            let fxy = (!fxy.is_null()).then(|| slice_along_x(s, "fxy", fxy, n)).transpose()?;
            s.set_field(f, fx, fy, fxy)
        })
    }
}

/// Sets values at every node, and estimates their derivatives. scheme is a REMAP_SOROBAN_TYPE_ constant.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn remap_soroban_set_values(
    s: *mut remap_soroban_t,
    f: *const f64,
    scheme: i32,
) -> i32 {
    let schemes = [(REMAP_SOROBAN_TYPE_M, Scheme::TypeM), (REMAP_SOROBAN_TYPE_C, Scheme::TypeC)];
    let scheme = || choice("scheme", scheme, "REMAP_SOROBAN_TYPE_", &schemes);
    // SAFETY: the host's promise about its handle and pointers.
    unsafe { with(s, |s| s.set_values(slice("f", f, s.node_count())?, scheme()?)) }
}

/// Gets the field at every node. Any output may be NULL. With Type-M, fxy is zero.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn remap_soroban_get_field(
    s: *mut remap_soroban_t,
    f: *mut f64,
    fx: *mut f64,
    fy: *mut f64,
    fxy: *mut f64,
) -> i32 {
    // SAFETY: the host's promise about its handle and pointers.
    unsafe { with(s, |s| write_samples(s.field()?, [f, fx, fy, fxy], &[])) }
}

/// Gets the value at n points, each from the last grid that covers it. f may be x or y.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn remap_soroban_sample(
    s: *mut remap_soroban_t,
    n: i64,
    x: *const f64,
    y: *const f64,
    f: *mut f64,
) -> i32 {
    let none = std::ptr::null_mut();
    let required = || if n > 0 { check("f", f) } else { Ok(()) };
    // SAFETY: the host's promise about its handle and pointers.
    unsafe { with(s, |s| required().and_then(|()| sample(s, n, x, y, [f, none, none, none]))) }
}

/// As remap_soroban_sample, with derivatives. Any output may be NULL. With Type-M, fxy is zero.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn remap_soroban_sample_derivatives(
    s: *mut remap_soroban_t,
    n: i64,
    x: *const f64,
    y: *const f64,
    f: *mut f64,
    fx: *mut f64,
    fy: *mut f64,
    fxy: *mut f64,
) -> i32 {
    // SAFETY: the host's promise about its handle and pointers.
    unsafe { with(s, |s| sample(s, n, x, y, [f, fx, fy, fxy])) }
}

/// Sets what a point outside every grid gets: a REMAP_SOROBAN_OUTSIDE_ constant. Only _VALUE uses value.
/// A grid covers the polygon that joins the ends of its lines.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn remap_soroban_set_outside(s: *mut remap_soroban_t, rule: i32, value: f64) -> i32 {
    let rules = [
        (REMAP_SOROBAN_OUTSIDE_NEAREST, Outside::Nearest),
        (REMAP_SOROBAN_OUTSIDE_VALUE, Outside::Value(value)),
        (REMAP_SOROBAN_OUTSIDE_REFUSE, Outside::Refuse),
    ];
    // SAFETY: the host's promise about its handle and pointers.
    unsafe { with(s, |s| s.set_outside(choice("rule", rule, "REMAP_SOROBAN_OUTSIDE_", &rules)?)) }
}

/// Makes the main grid wrap round (1) or not (0, the default) in each direction. Its last line then repeats
/// its first, or each line's last node its first.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn remap_soroban_set_periodic(s: *mut remap_soroban_t, in_x: i32, in_y: i32) -> i32 {
    // SAFETY: the host's promise about its handle and pointers.
    unsafe { with(s, |s| s.set_periodic(switch("in_x", in_x)?, switch("in_y", in_y)?)) }
}

/// With 1, every interpolated value stays within those of the four nodes around it. The default is 0.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn remap_soroban_set_bounded(s: *mut remap_soroban_t, bounded: i32) -> i32 {
    // SAFETY: the host's promise about its handle and pointers.
    unsafe { with(s, |s| switch("bounded", bounded).map(|bounded| s.set_bounded(bounded))) }
}

/// Sets the number of threads: 1 by default, and 0 for every core. Results are the same bits on any number.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn remap_soroban_set_threads(s: *mut remap_soroban_t, threads: i32) -> i32 {
    // SAFETY: the host's promise about its handle and pointers.
    unsafe { with(s, |s| s.set_threads(setting("threads", threads)?)) }
}

/// Sets whether messages count lines, nodes and points from 0, the default, or from 1.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn remap_soroban_set_index_base(s: *mut remap_soroban_t, index_base: i32) -> i32 {
    // SAFETY: the host's promise about its handle and pointers.
    unsafe { with(s, |s| s.set_index_base(setting("index_base", index_base)?)) }
}

/// Sets how grids adapt. The monitor is cut off at cap (10), which bounds the ratio of the widest spacing to
/// the narrowest, and is then smoothed in some passes (8). lines is a REMAP_SOROBAN_LINES_ constant.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn remap_soroban_set_adaptation(
    s: *mut remap_soroban_t,
    cap: f64,
    passes: i32,
    lines: i32,
) -> i32 {
    let rules = [
        (REMAP_SOROBAN_LINES_MAXIMUM, LineRule::Maximum),
        (REMAP_SOROBAN_LINES_MEAN, LineRule::Mean),
        (REMAP_SOROBAN_LINES_FIXED, LineRule::Fixed),
    ];
    let lines = || choice("lines", lines, "REMAP_SOROBAN_LINES_", &rules);
    // SAFETY: the host's promise about its handle and pointers.
    unsafe { with(s, |s| s.set_adaptation(cap, setting("passes", passes)?, lines()?)) }
}

/// Counts the lines and nodes of a grid, or of REMAP_SOROBAN_ALL_GRIDS: as it is (planned = 0), or as the next
/// step will leave it (1). Either output may be NULL.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn remap_soroban_get_size(
    s: *mut remap_soroban_t,
    grid: i32,
    planned: i32,
    n_lines: *mut i64,
    n_nodes: *mut i64,
) -> i32 {
    // SAFETY: the host's promise about its handle and pointers.
    unsafe {
        with(s, |s| {
            let [lines, nodes] = size(select(s, grid, planned)?);
            store(n_lines, lines as i64);
            store(n_nodes, nodes as i64);
            Ok(())
        })
    }
}

/// Gets a grid, chosen as in remap_soroban_get_size. node_x repeats its line's place for each node. Any output
/// may be NULL.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn remap_soroban_get_grid(
    s: *mut remap_soroban_t,
    grid: i32,
    planned: i32,
    line_x: *mut f64,
    nodes_per_line: *mut i64,
    node_x: *mut f64,
    node_y: *mut f64,
) -> i32 {
    // SAFETY: the host's promise about its handle and pointers.
    unsafe {
        with(s, |s| {
            let grids = select(s, grid, planned)?;
            let [lines, nodes] = size(grids.clone());
            let counts = ("nodes_per_line", nodes_per_line.cast(), lines);
            check_outputs(
                [("line_x", line_x, lines), counts, ("node_x", node_x, nodes), ("node_y", node_y, nodes)],
                &[],
            )?;
            write(line_x, grids.clone().flat_map(Grid::line_x).copied());
            write(nodes_per_line, grids.clone().flat_map(Grid::nodes_per_line).map(|count| count as i64));
            write(node_x, grids.clone().flat_map(Grid::nodes).map(|[x, _]| x));
            write(node_y, grids.flat_map(Grid::node_y).copied());
            Ok(())
        })
    }
}

/// Lays a child grid over those so far; it has the next number. It takes the field from them, if there is one.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn remap_soroban_add_child(
    s: *mut remap_soroban_t,
    n_lines: i64,
    line_x: *const f64,
    nodes_per_line: *const i64,
    node_y: *const f64,
) -> i32 {
    // SAFETY: the host's promise about its handle and pointers.
    guard(|| unsafe {
        let remap_soroban_t { field, counts } = object("s", s)?;
        let (line_x, node_y) =
            read_grid(n_lines, line_x, nodes_per_line, node_y, counts, field.index_base())?;
        field.add_child(line_x, counts, node_y).map(drop)
    })
}

/// Drops a child and its nodes. Later children move down by one.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn remap_soroban_remove_child(s: *mut remap_soroban_t, grid: i32) -> i32 {
    // SAFETY: the host's promise about its handle and pointers.
    unsafe { with(s, |s| s.remove_child(grid_number(s, grid)?)) }
}

/// Plans that a grid becomes this one, with any counts.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn remap_soroban_plan_grid(
    s: *mut remap_soroban_t,
    grid: i32,
    n_lines: i64,
    line_x: *const f64,
    nodes_per_line: *const i64,
    node_y: *const f64,
) -> i32 {
    // SAFETY: the host's promise about its handle and pointers.
    guard(|| unsafe {
        let remap_soroban_t { field, counts } = object("s", s)?;
        let (line_x, node_y) =
            read_grid(n_lines, line_x, nodes_per_line, node_y, counts, field.index_base())?;
        field.plan_grid(grid_number(field, grid)?, line_x, counts, node_y)
    })
}

/// Plans that a grid's nodes and lines gather where sqrt(1 + alpha f'^2) + beta f''^2 is large.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn remap_soroban_plan_for_field(
    s: *mut remap_soroban_t,
    grid: i32,
    alpha: f64,
    beta: f64,
) -> i32 {
    // SAFETY: the host's promise about its handle and pointers.
    unsafe { with(s, |s| s.plan_for_field(grid_number(s, grid)?, alpha, beta)) }
}

/// Plans that they gather where monitor is large: positive, on any scale, at the nodes of that grid alone.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn remap_soroban_plan_for_monitor(
    s: *mut remap_soroban_t,
    grid: i32,
    monitor: *const f64,
) -> i32 {
    // SAFETY: the host's promise about its handle and pointers.
    unsafe {
        with(s, |s| {
            let grid = grid_number(s, grid)?;
            s.plan_for_monitor(grid, slice("monitor", monitor, s.grids()[grid].node_y().len())?)
        })
    }
}

/// Carries the field, if there is one, to the planned grids.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn remap_soroban_remap(s: *mut remap_soroban_t) -> i32 {
    // SAFETY: the host's promise about its handle and pointers.
    unsafe { with(s, Soroban::remap) }
}

/// Advects the field for dt, at any CFL number, onto the planned grids. form is a REMAP_SOROBAN_FORM_ constant.
/// u and v are at the present nodes and are held steady; if they change in time, give those of mid-step.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn remap_soroban_advect(
    s: *mut remap_soroban_t,
    form: i32,
    dt: f64,
    u: *const f64,
    v: *const f64,
) -> i32 {
    // SAFETY: the host's promise about its handle and pointers.
    unsafe {
        with(s, |s| {
            let n = s.node_count();
            s.advect(form_of(form)?, dt, slice_along_x(s, "u", u, n)?, slice("v", v, n)?)
        })
    }
}

/// Advects the field onto the planned grids, each of whose nodes came from (x, y). These points must vary
/// smoothly, so on a periodic grid they are not wrapped.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn remap_soroban_advect_from(
    s: *mut remap_soroban_t,
    form: i32,
    x: *const f64,
    y: *const f64,
) -> i32 {
    // SAFETY: the host's promise about its handle and pointers.
    unsafe {
        with(s, |s| {
            let [_, n] = size(s.planned_grids());
            s.advect_from(form_of(form)?, slice_along_x(s, "x", x, n)?, slice("y", y, n)?)
        })
    }
}

/// Runs the body of an entry point on its handle.
///
/// # Safety
/// `s` must be valid, in the sense of [`pointers`](super::pointers).
unsafe fn with(s: *mut remap_soroban_t, body: impl FnOnce(&mut Soroban) -> Result) -> i32 {
    // SAFETY: the caller's promise.
    guard(|| body(&mut unsafe { object("s", s) }?.field))
}

fn form_of(form: i32) -> Result<Form> {
    let forms = [
        (REMAP_SOROBAN_FORM_ADVECTIVE, Form::Advective),
        (REMAP_SOROBAN_FORM_CONSERVATION, Form::Conservation),
    ];
    choice("form", form, "REMAP_SOROBAN_FORM_", &forms)
}

fn setting(name: &str, value: i32) -> Result<usize> {
    ensure!(value >= 0, BadOption, "{name} is {value}; it cannot be negative");
    count(name, value)
}

fn select(s: &Soroban, grid: i32, planned: i32) -> Result<impl Iterator<Item = &Grid> + Clone> {
    let planned = switch("planned", planned)?;
    let number = if grid == REMAP_SOROBAN_ALL_GRIDS { None } else { Some(grid_number(s, grid)?) };
    Ok(soroban::select(s, number, planned))
}
