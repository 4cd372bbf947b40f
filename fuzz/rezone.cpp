// Rezoning: of a remap_t's grid, and in a box.

#include "session.h"

Values draw_monitor(Draw &draw, size_t size) {
    Values monitor = draw_field(draw, size, false);
    double floor = draw.pick({0.3, 0.01, 0.0}) * largest(monitor);
    for (double &value : monitor) value += floor;
    return monitor;
}

void Session::set_rezone_option() {
    int option = draw.below(6);
    int32_t side = draw.constant(REMAP_SIDE_J_HIGH + 1), choice = draw.constant(2), passes = draw.below(5);
    double number = draw.number(1.25);
    trace("rezone option, side, choice, passes, number",
          {double(option), double(side), double(choice), double(passes), number});
    set([&](remap_t *r) {
        switch (option) {
        case 0: return remap_set_rezone_passes(r, passes);
        case 1: return remap_set_rezone_tolerance(r, number);
        case 2: return remap_set_rezone_smoothing(r, number);
        case 3: return remap_set_rezone_max_move(r, number);
        case 4: return remap_set_rezone_boundary(r, side, choice);
        default: return remap_set_rezone_volumes(r, choice);
        }
    });
}

void Session::rezone() {
    if (is_transfer) return;
    if (draw.one_in(2)) set_rezone_option();
    Nodes old = to.placed, moved = old;
    Values monitor = draw_monitor(draw, from.cells.size());
    auto [x, y] = coordinates(REMAP_ARRAY_OLD_COORDINATES, old, from);
    lay_out(REMAP_ARRAY_NEW_COORDINATES, to.nodes);
    if (draw.one_in(4)) {
        Values field = monitor;
        double value = draw.number(2), gradient = draw.number(2), curvature = draw.number(2);
        int64_t spread = draw.below(5) - 1;
        auto build = [&](int twin, double *const *a) {
            return remap_monitor_from_field(r[twin], a[0], a[1], a[2], value, gradient, curvature, spread,
                                            a[3]);
        };
        twice(draw, {x, y, reads(field, from.cells), writes(monitor, from.cells, 2)}, build);
    }

    bool only_smooths = draw.one_in(4);
    auto call = [&](int twin, double *const *a) {
        return remap_rezone(r[twin], a[0], a[1], only_smooths ? nullptr : a[2], a[3], a[4]);
    };
    if (!twice(draw,
               {x, y, reads(monitor, from.cells), writes(moved.x, to.nodes, 0), writes(moved.y, to.nodes, 1)},
               call) ||
        has_ghosts)
        return;

    // No cell is folded: a remap takes the new grid.
    PROMISE(is_finite(moved.x) && is_finite(moved.y));
    remap_t *judge = nullptr;
    PROMISE(from.mesh.create(&judge) == REMAP_OK);
    int32_t status = remap_set_grids(judge, moved.x.data(), moved.y.data(), moved.x.data(), moved.y.data());
    PROMISE(status != REMAP_ERROR_TANGLED_CELL);
    remap_destroy(judge);
}

void run_box_session(Draw &draw) {
    int32_t dimensions = 2 + draw.constant(2) % 8;
    int64_t cells[3];
    size_t cell_count = 1, node_count = 1;
    Values lower, upper;
    for (int axis = 0; axis < 3; axis++) {
        cells[axis] = draw.one_in(32) ? 0 : 1 + draw.below(7);
        lower.push_back(draw.number(1));
        upper.push_back(draw.one_in(16) ? draw.extreme() : lower.back() + draw.pick({1.0, 1e-6, 1e9}));
        if (axis < dimensions) cell_count *= cells[axis], node_count *= cells[axis] + 1;
    }
    remap_box_t *b[2] = {};
    auto create = [&](int twin, double *const *a) {
        return remap_box_create(dimensions, cells, a[0], a[1], &b[twin]);
    };
    if (!twice(draw, {reads(lower), reads(upper)}, create)) return;
    PROMISE(remap_box_set_threads(b[1], draw.one_in(8) ? 3 : 1) == REMAP_OK);

    for (int calls = 0; calls < 4 && draw.more(); calls++) {
        Values monitor = draw_monitor(draw, cell_count);
        if (draw.one_in(4)) {
            Values distance = monitor;
            double width = draw.number(1), refinement = draw.number(10);
            twice(draw, {reads(distance), writes(monitor, Layout::packed(cell_count), 0)},
                  [&](int, double *const *a) {
                      return remap_monitor_from_distance(int64_t(cell_count), a[0], width, refinement, a[1]);
                  });
        }
        bool restarts = draw.one_in(3);
        double dt = draw.number(1);
        twice(draw, {reads(monitor)}, [&](int twin, double *const *a) {
            return restarts ? remap_box_adapt(b[twin], a[0], nullptr)
                            : remap_box_advance(b[twin], a[0], dt, nullptr);
        });
        for (auto get : {remap_box_get_nodes, remap_box_get_velocities}) {
            Values along[] = {Values(node_count), Values(node_count), Values(node_count)};
            PROMISE(twice(draw, {writes(along[0]), writes(along[1]), writes(along[2])},
                          [&](int twin, double *const *a) { return get(b[twin], a[0], a[1], a[2]); }));
            for (int axis = 0; axis < dimensions; axis++) {
                PROMISE(is_finite(along[axis]));
                if (get == remap_box_get_nodes)
                    PROMISE(is_within(along[axis], {lower[axis], upper[axis]}, 1e-15));
            }
        }
    }
    for (remap_box_t *twin : b) remap_box_destroy(twin);
}
