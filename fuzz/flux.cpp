// The choice of method, its options, and transport on a fixed grid.

#include "session.h"

int32_t Session::draw_swept_method() {
    return draw.pick({REMAP_METHOD_SWEPT, REMAP_METHOD_SWEPT, REMAP_METHOD_SWEPT_LOGICAL});
}

void Session::start_swept() {
    int32_t choice = draw_swept_method();
    trace("method", {double(choice)});
    if (set([&](remap_t *r) { return remap_set_method(r, choice); })) method = choice;
}

void Session::set_method() {
    int32_t choice = draw.constant(REMAP_METHOD_MULTIPOINT_CTU + 1), corrects = !draw.one_in(6);
    int64_t substeps = draw.pick({1, 1, 1, 3, 0, 4097});
    if (draw.one_in(2, 3)) choice = draw_swept_method();
    trace("method, correction, sub-steps", {double(choice), double(corrects), double(substeps)});
    if (set([&](remap_t *r) { return remap_set_method(r, choice); })) method = choice;
    if (set([&](remap_t *r) { return remap_set_flux_correction(r, corrects); })) is_corrected = corrects;
    set([&](remap_t *r) { return remap_set_min_substeps(r, substeps); });
    set_grids();
}

bool Session::is_affordable() const {
    int64_t substeps = 1;
    remap_get_substeps(r[0], &substeps);
    // A swept sub-step has a cost of its own, however few the cells are.
    return size_t(substeps) * (from.cells.size() + (is_swept() ? 200 : 0)) < 10000;
}

void Session::set_transport() {
    Values u = draw_field(draw, node_field.size(), true), v = draw_field(draw, node_field.size(), true);
    double reach = draw.number(0.2);
    for (auto [velocity, place] : {std::pair{&u, &from.placed.x}, {&v, &from.placed.y}}) {
        auto [low, high] = std::minmax_element(place->begin(), place->end());
        double factor = (*high - *low) / (largest(*velocity) + DBL_MIN);
        for (double &value : *velocity) value *= factor;
    }
    // A velocity that is the same in every row may be stored once.
    Layout flow = node_field;
    if (draw.one_in(4, 1)) {
        flow.stride_j = 0;
        for (size_t k = 0; k < u.size(); k++) u[k] = u[k % flow.ni], v[k] = v[k % flow.ni];
    }
    lay_out(REMAP_ARRAY_NODE_FIELD, flow);
    auto [x, y] = coordinates(REMAP_ARRAY_OLD_COORDINATES, from.placed, from);
    twice(draw, {x, y, reads(u, flow), reads(v, flow)}, [&](int twin, double *const *a) {
        return remap_set_transport(r[twin], a[0], a[1], a[2], a[3], reach);
    });
    lay_out(REMAP_ARRAY_NODE_FIELD, node_field);
    is_tame = false;
    is_transport = true;
}
