// The flux methods' options, and transport on a fixed grid.

#include "session.h"

void Session::set_method() {
    int32_t choice = draw.constant(REMAP_METHOD_MULTIPOINT_CTU + 1), corrects = !draw.one_in(6);
    int64_t substeps = draw.pick({1, 1, 1, 3, 0, 4097});
    trace("method, correction, sub-steps", {double(choice), double(corrects), double(substeps)});
    if (set([&](remap_t *r) { return remap_set_method(r, choice); })) method = choice;
    if (set([&](remap_t *r) { return remap_set_flux_correction(r, corrects); })) is_corrected = corrects;
    set([&](remap_t *r) { return remap_set_min_substeps(r, substeps); });
    set_grids();
}

bool Session::is_affordable() const {
    int64_t substeps = 1;
    remap_get_substeps(r[0], &substeps);
    return size_t(substeps) * from.cells.size() < 10000;
}

void Session::set_transport() {
    Values u = draw_field(draw, node_field.size(), true), v = draw_field(draw, node_field.size(), true);
    double reach = draw.number(0.2);
    for (auto [velocity, place] : {std::pair{&u, &from.placed.x}, {&v, &from.placed.y}}) {
        auto [low, high] = std::minmax_element(place->begin(), place->end());
        double factor = (*high - *low) / (largest(*velocity) + DBL_MIN);
        for (double &value : *velocity) value *= factor;
    }
    twice(draw,
          {reads(from.placed.x, from.nodes), reads(from.placed.y, from.nodes), reads(u, node_field),
           reads(v, node_field)},
          [&](int twin, double *const *a) {
              return remap_set_transport(r[twin], a[0], a[1], a[2], a[3], reach);
          });
    is_tame = false;
    is_transport = true;
}
