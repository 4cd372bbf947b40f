#include "session.h"

#include <algorithm>

Session::End::End(Draw &draw, const Mesh &mesh)
    : mesh(mesh), nodes(mesh.draw_node_layout(draw)), cells(mesh.draw_cell_layout(draw)),
      tracers(mesh.draw_cell_layout(draw)), lattice(mesh), placed(mesh), volumes(cells.size()) {}

Session::Session(Draw &draw)
    : draw(draw), shape(draw), is_transfer(draw.one_in(6)), from(draw, Mesh(draw)),
      to(is_transfer ? End(draw, Mesh(draw)) : from), node_field(from.mesh.draw_node_layout(draw)),
      corner_field(from.mesh.draw_corner_layout(draw)) {}

Session::~Session() {
    for (remap_t *twin : r) remap_destroy(twin);
}

void Session::run() {
    if (!create()) return;
    if (draw.one_in(3, 3)) start_swept();
    if (!draw.one_in(16)) set_grids();
    for (int calls = 0; calls < 40 && draw.more() && is_affordable(); calls++) {
        if (draw.one_in(6, 1)) set_tracer_option();
        if (draw.one_in(12, 1)) set_floor();
        if (draw.one_in(10, 2)) relax();
        using Step = void (Session::*)();
        (this->*draw.pick<Step>({&Session::tracers, &Session::field, &Session::set_grids, &Session::set_grids,
                                 &Session::set_scheme_option, &Session::set_mesh_option, &Session::query,
                                 &Session::set_method, &Session::set_transport, &Session::rezone,
                                 &Session::hydro}))();
    }
}

bool Session::create() {
    auto create_twin = [&](int twin, double *const *) {
        if (!is_transfer) return from.mesh.create(&r[twin]);
        remap_t *source = nullptr, *target = nullptr;
        int32_t status = from.mesh.create(&source);
        if (status == REMAP_OK) status = to.mesh.create(&target);
        if (status == REMAP_OK) status = remap_create_transfer(source, target, &r[twin]);
        remap_destroy(source);
        remap_destroy(target);
        return status;
    };
    if (!twice(draw, {}, create_twin)) {
        PROMISE(!r[0] && !r[1]);
        return false;
    }

    PROMISE(remap_set_simd(r[0], REMAP_SIMD_PORTABLE) == REMAP_OK);
    int32_t status = remap_set_simd(r[1], draw.below(REMAP_SIMD_NEON + 1));
    PROMISE(status == REMAP_OK || status == REMAP_ERROR_UNSUPPORTED);
    PROMISE(remap_set_threads(r[1], draw.one_in(8) ? 2 + draw.below(2) : 1) == REMAP_OK);

    if (is_transfer) {
        lay_out(REMAP_ARRAY_TARGET_CELL_FIELD, to.cells);
        lay_out(REMAP_ARRAY_TARGET_TRACER, to.tracers);
    }
    lay_out(REMAP_ARRAY_CELL_FIELD, from.cells);
    lay_out(REMAP_ARRAY_TRACER, from.tracers);
    lay_out(REMAP_ARRAY_NODE_FIELD, node_field);
    lay_out_corners();
    return true;
}

void Session::lay_out(int32_t which, Layout layout) {
    PROMISE(remap_set_strides(r[1], which, layout.stride_i, layout.stride_j) == REMAP_OK);
}

// On a grid, the awkward host may keep an array for each corner, in any order.
void Session::lay_out_corners() {
    if (is_transfer || !from.mesh.is_structured || !draw.one_in(3, 3))
        return lay_out(REMAP_ARRAY_CORNER_FIELD, corner_field);
    corner_field = Layout::drawn_by_corner(draw, from.mesh.nx, from.mesh.ny);
    const int64_t strides[] = {corner_field.stride_i, corner_field.stride_j};
    PROMISE(remap_set_corner_layout(r[1], corner_field.offsets, strides) == REMAP_OK);
}

// The awkward host may give a rectangular grid as its two axes.
std::array<Argument, 2> Session::coordinates(int32_t which, Nodes &nodes, const End &end) {
    Layout x = end.nodes, y = end.nodes;
    bool is_rectangular = end.mesh.is_structured;
    for (size_t k = 0; k < x.size(); k++)
        is_rectangular &= same_bits({nodes.x[k], nodes.y[k]}, {nodes.x[k % x.ni], nodes.y[k - k % x.ni]});
    if (is_rectangular && draw.one_in(2, 1)) {
        x.stride_j = y.stride_i = 0;
        y.stride_j = x.stride_i;
    }
    lay_out(which, x);
    return {reads(nodes.x, x), reads(nodes.y, y)};
}

bool Session::set(const std::function<int32_t(remap_t *)> &option) {
    return twice(draw, {}, [&](int twin, double *const *) { return option(r[twin]); });
}

void Session::set_scheme_option() {
    if (draw.one_in(5, 3)) {
        int32_t choice = draw.constant(REMAP_VELOCITY_LIMITER_VECTOR + 1);
        trace("velocity limiter", {double(choice)});
        if (set([&](remap_t *r) { return remap_set_velocity_limiter(r, choice); })) velocity_limiter = choice;
        return;
    }
    int option = draw.below(4);
    int32_t choice = draw.constant(option == 0 ? REMAP_LIMITER_SUPERBEE + 1 : 3);
    double number = draw.number(6);
    trace("scheme option, choice, number", {double(option), double(choice), number});
    switch (option) {
    case 0:
        if (set([&](remap_t *r) { return remap_set_limiter(r, choice); })) limiter = choice;
        break;
    case 1:
        if (set([&](remap_t *r) { return remap_set_order(r, choice); })) order = choice;
        break;
    case 2: set([&](remap_t *r) { return remap_set_steepness(r, number); }); break;
    default: set([&](remap_t *r) { return remap_set_index_base(r, choice); });
    }
}

void Session::set_tracer_option() {
    int64_t first = draw.one_in(2) ? draw.constant(3) : 0, count = draw.pick({2, 0, 9, 1, 3, 21, -1, 129});
    bool steepens = draw.one_in(3);
    trace("steepens, first, count", {double(steepens), double(first), double(count)});
    if (steepens) {
        set([&](remap_t *r) { return remap_set_steepened_tracers(r, first, count); });
    } else if (set([&](remap_t *r) { return remap_set_linked_tracers(r, first, count); })) {
        first_linked = first;
        linked_count = count;
    }
}

void Session::set_floor() {
    int32_t quantity = draw.constant(REMAP_QUANTITY_TRACERS + 1);
    double floor = draw.one_in(4) ? -INFINITY : draw.pick({-1, -1, 1}) * draw.number(2);
    trace("floor of quantity", {floor, double(quantity)});
    if (set([&](remap_t *r) { return remap_set_floor(r, quantity, floor); }))
        (quantity == REMAP_QUANTITY_DENSITY ? density_floor : energy_floor) = floor;
}

void Session::set_mesh_option() {
    int32_t side = draw.constant(REMAP_SIDE_J_HIGH + 1), choice = draw.constant(4);
    Noise noise = draw.noise();
    int option = draw.below(8);
    if ((option == 1 || option == 2) && draw.one_in(4, 1)) choice = REMAP_BOUNDARY_WALL;
    trace("mesh option, side, choice", {double(option), double(side), double(choice)});
    switch (option) {
    case 0: set([&](remap_t *r) { return remap_set_geometry(r, choice); }); break;
    case 1:
        for (int32_t each :
             {side, choice == REMAP_BOUNDARY_PERIODIC && side > 0 ? ((side - 1) ^ 1) % 4 + 1 : side}) {
            if (!set([&](remap_t *r) { return remap_set_boundary(r, each, choice); })) continue;
            for (int k = 0; k < 4; k++) {
                if (each == REMAP_SIDE_ALL || each == k + 1) side_sets[k] = 1 << choice;
            }
        }
        break;
    case 2: {
        int32_t node = draw.below(from.mesh.node_count()),
                face[] = {node, node + draw.pick({1, from.mesh.nx + 1})};
        if (set([&](remap_t *r) { return remap_set_boundary_faces(r, 1, face, choice); }))
            side_sets[0] |= 1 << choice;
        break;
    }
    case 3: {
        double share = draw.one_in(2) ? INFINITY : draw.number(2);
        set([&](remap_t *r) { return remap_set_wall_tolerance(r, share); });
        break;
    }
    case 4:
        has_ghosts |= set([&](remap_t *r) { return remap_set_ghosts(r, side, choice); }) && choice > 0;
        break;
    case 5: {
        int64_t ghosts = draw.constant(int(from.cells.size()));
        has_ghosts |= set([&](remap_t *r) { return remap_set_ghost_cells(r, ghosts, choice); }) && ghosts > 0;
        break;
    }
    case 6: {
        std::vector<int64_t> ids(from.cells.size());
        for (int64_t &id : ids) id = int64_t(noise.bits() >> (choice ? 0 : 58));
        set([&](remap_t *r) { return remap_set_global_ids(r, ids.data()); });
        break;
    }
    default:
        if (set([&](remap_t *r) { return remap_set_coverage_rule(r, choice); })) coverage = choice;
    }
    if (!draw.one_in(8)) set_grids();
}

void Session::set_grids() {
    // A thin cell costs the other methods thousands of sub-steps, which only a small mesh can afford here.
    bool is_mild = method != REMAP_METHOD_OVERLAP && from.cells.size() > 8;
    if (is_swept()) is_mild = from.cells.size() > 24 || !draw.one_in(12);
    // The old grid is last cycle's new one, if that was sound.
    from.lattice = is_tame && !is_transfer && !is_mild && !draw.one_in(3) ? to.lattice : Nodes(from.mesh);
    for (int n = draw.below(3); n > 0; n--) from.lattice.disturb(draw, from.mesh, is_mild);
    to.lattice = is_transfer || draw.one_in(3) ? Nodes(to.mesh) : from.lattice;
    for (int n = (draw.below(4) + 1) % 4; n > 0; n--) to.lattice.disturb(draw, to.mesh, is_mild);
    if (is_swept() && draw.one_in(4)) (draw.one_in(4) ? to : from).lattice.fold(draw, from.mesh);
    for (End *end : {&from, &to}) end->placed = shape.place(end->lattice);

    auto [x_old, y_old] = coordinates(REMAP_ARRAY_OLD_COORDINATES, from.placed, from);
    auto [x_new, y_new] = coordinates(REMAP_ARRAY_NEW_COORDINATES, to.placed, to);
    bool is_set = twice(draw, {x_old, y_old, x_new, y_new}, [&](int twin, double *const *a) {
        return remap_set_grids(r[twin], a[0], a[1], a[2], a[3]);
    });
    is_transport = false;
    is_tame = is_set && from.mesh.is_whole && to.mesh.is_whole && from.lattice.keeps_outline &&
              to.lattice.keeps_outline;

    bool has_volumes =
        twice(draw, {writes(from.volumes, from.cells), writes(to.volumes, to.cells)},
              [&](int twin, double *const *a) { return remap_get_volumes(r[twin], a[0], a[1]); });
    PROMISE(has_volumes == is_set);
    for (const End *end : {&from, &to}) {
        for (double volume : end->volumes) PROMISE(std::isfinite(volume) && volume >= 0);
    }
}

void Session::query() {
    Values displacement(1), swept(1), source(from.cells.size()), target(to.cells.size());
    int64_t general[2] = {};
    twice(draw, {writes(displacement), writes(swept)},
          [&](int twin, double *const *a) { return remap_get_motion(r[twin], a[0], &general[twin], a[1]); });
    PROMISE(displacement[0] >= 0 && swept[0] >= 0);
    PROMISE(general[0] == general[1] && general[0] >= 0 && size_t(general[0]) <= to.cells.size());

    twice(draw, {writes(source, from.cells), writes(target, to.cells)},
          [&](int twin, double *const *a) { return remap_get_coverage(r[twin], a[0], a[1]); });
    for (const Values &shares : {source, target}) {
        for (double share : shares) PROMISE(share >= 0 && share <= 1);
    }
}
