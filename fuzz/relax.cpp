// Local relaxation, with its reference mesh and pinned nodes.

#include "session.h"

void Session::set_relax_option() {
    int option = draw.below(5);
    double number = draw.number(option == 3 ? 1.25 : 8);
    trace("relax option, number", {double(option), number});
    if (option == 0) {
        Nodes reference = draw.one_in(2) ? shape.place(Nodes(from.mesh)) : from.placed;
        auto [x, y] = coordinates(REMAP_ARRAY_OLD_COORDINATES, reference, from);
        twice(draw, {x, y},
              [&](int twin, double *const *a) { return remap_set_rezone_reference(r[twin], a[0], a[1], nullptr); });
        return;
    }
    std::vector<int32_t> pinned(draw.below(6));
    for (int32_t &node : pinned) node = draw.constant(from.mesh.node_count());
    set([&](remap_t *r) {
        switch (option) {
        case 1: return remap_set_rezone_reference(r, nullptr, nullptr, nullptr);
        case 2: return remap_set_rezone_pinned(r, int64_t(pinned.size()), pinned.data());
        case 3: return remap_set_rezone_threshold(r, number);
        default: return remap_set_rezone_compression(r, number);
        }
    });
}

// Whether a remap refuses these nodes for a tangled cell.
static bool is_tangled(const Mesh &mesh, const Nodes &nodes) {
    remap_t *judge = nullptr;
    PROMISE(mesh.create(&judge) == REMAP_OK);
    int32_t status = remap_set_grids(judge, nodes.x.data(), nodes.y.data(), nodes.x.data(), nodes.y.data());
    remap_destroy(judge);
    return status == REMAP_ERROR_TANGLED_CELL;
}

void Session::relax() {
    if (is_transfer) return;
    for (int options = draw.below(3); options > 0; options--) set_relax_option();
    if (draw.one_in(3)) set_rezone_option();
    Nodes old = to.placed, moved = old;
    Values monitor = draw_monitor(draw, from.cells.size());
    auto [x, y] = coordinates(REMAP_ARRAY_OLD_COORDINATES, old, from);
    lay_out(REMAP_ARRAY_NEW_COORDINATES, to.nodes);

    bool has_monitor = draw.one_in(3);
    auto first = [&](int twin, double *const *a) {
        return remap_relax(r[twin], a[0], a[1], nullptr, has_monitor ? a[2] : nullptr, a[3], a[4], nullptr);
    };
    auto more = [&](int twin, double *const *a) { return remap_relax_more(r[twin], a[0], a[1], nullptr); };
    if (!twice(draw,
               {x, y, reads(monitor, from.cells), writes(moved.x, to.nodes, 0), writes(moved.y, to.nodes, 1)},
               first))
        return;
    if (draw.one_in(2)) PROMISE(twice(draw, {writes(moved.x, to.nodes), writes(moved.y, to.nodes)}, more));

    int32_t outcomes[2];
    Values figures[] = {Values(2), Values(2)};
    for (int twin : {0, 1})
        PROMISE(remap_get_rezone_report(r[twin], &outcomes[twin], nullptr, &figures[twin][0], &figures[twin][1]) ==
                REMAP_OK);
    PROMISE(outcomes[0] == outcomes[1] && same_bits(figures[0], figures[1]));
    PROMISE(!is_finite(old.x) || !is_finite(old.y) || (is_finite(moved.x) && is_finite(moved.y)));
    // A remap takes the new mesh, unless the report says otherwise.
    PROMISE(has_ghosts || outcomes[0] == REMAP_OUTCOME_TANGLED || !is_tangled(from.mesh, moved));
}
