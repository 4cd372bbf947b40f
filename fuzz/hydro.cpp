// Remaps of whole hydro states, and the promises about their results.

#include <numeric>

#include "session.h"

namespace {

enum Kind { CENTERED, STAGGERED, CORNERS };
enum { DENSITY, ENERGY, U, V, FIRST_TRACER };

long double sum(const Values &values) { return std::accumulate(values.begin(), values.end(), 0.0L); }

Values total_energy(const std::vector<Values> &state) {
    Values energy = state[ENERGY];
    for (size_t k = 0; k < energy.size(); k++)
        energy[k] += (state[U][k] * state[U][k] + state[V][k] * state[V][k]) / 2;
    return energy;
}

// Per mass, where corners have equal shares.
Values nodal_total_energy(const Mesh &mesh, const std::vector<Values> &state) {
    Values energy = state[ENERGY];
    const int steps[] = {0, 1, mesh.nx + 2, mesh.nx + 1};
    for (size_t cell = 0, corner = 0; cell < energy.size(); cell++) {
        int count = mesh.is_structured ? 4 : mesh.nodes_per_cell[cell];
        for (int k = 0; k < count; k++, corner++) {
            size_t node = mesh.is_structured ? cell + cell / mesh.nx + steps[k]
                                             : size_t(mesh.cell_nodes[corner] - mesh.index_base);
            energy[cell] += (state[U][node] * state[U][node] + state[V][node] * state[V][node]) / (2 * count);
        }
    }
    return energy;
}

}  // namespace

void Session::set_corner_weights() {
    has_weights = true;
    Values shares[2];
    Noise noise = draw.noise();
    double massless = draw.pick({0.0, 0.3, 1.0});
    for (Values &of_mesh : shares) {
        for (size_t cell = 0; cell < from.cells.size(); cell++) {
            Values own(from.mesh.is_structured ? 4 : from.mesh.nodes_per_cell[cell]);
            for (double &share : own) share = noise.unit() < massless ? 0 : noise.unit();
            own[noise.bits() % own.size()] += 0.5;
            for (double share : own) of_mesh.push_back(share / double(sum(own)));
        }
        if (draw.one_in(16)) of_mesh[draw.below(of_mesh.size())] = draw.extreme();
    }
    twice(draw, {reads(shares[0], corner_field), reads(shares[1], corner_field)},
          [&](int twin, double *const *a) { return remap_set_corner_weights(r[twin], a[0], a[1]); });
}

void Session::hydro() {
    // A state is remapped in place, which needs arrays of one size.
    if (is_transfer) return;
    Kind kind = Kind(draw.below(3));
    int n = draw.below(3), fixes_energy = !draw.one_in(4), totals = draw.one_in(4) ? draw.below(16) : 0;
    trace("hydro kind, energy fix, totals", {double(kind), double(fixes_energy), double(totals)});
    auto set_totals = [&](int bits) {
        for (int32_t k = 0; k < 4; k++)
            PROMISE(set([&](remap_t *r) { return remap_set_totals(r, k, bits >> k & 1); }));
    };
    PROMISE(set([&](remap_t *r) { return remap_set_energy_fix(r, fixes_energy); }));
    if (totals) set_totals(totals);
    if (draw.one_in(3, 1)) set_corner_weights();

    Layout velocity = kind == CENTERED ? from.cells : node_field;
    std::vector<Layout> layouts = {kind == CORNERS ? corner_field : from.cells, from.cells, velocity,
                                   velocity};
    layouts.resize(FIRST_TRACER + n, from.tracers);
    std::vector<Values> before;
    for (Layout layout : layouts) before.push_back(draw_field(draw, layout.size(), before.size() > ENERGY));
    double coldest = std::max(energy_floor, -largest(before[ENERGY]));
    for (double &energy : before[ENERGY]) energy += coldest;
    bool has_fractions = draw_fractions(before.data() + FIRST_TRACER, n);
    std::vector<Values> after = before;
    after[DENSITY] = with_vacuum_below_zero(after[DENSITY]);
    std::vector<Argument> arguments;
    for (size_t k = 0; k < after.size(); k++) arguments.push_back(writes(after[k], layouts[k]));

    auto remap = kind == CENTERED    ? remap_centered
                 : kind == STAGGERED ? remap_staggered
                                     : remap_staggered_corners;
    bool is_done = twice(draw, arguments, [&](int twin, double *const *a) {
        return remap(r[twin], a[DENSITY], a[ENERGY], a[U], a[V], n, a + FIRST_TRACER);
    });
    if (totals) set_totals(0);
    if (!is_done || has_ghosts) return;

    for (double &density : before[DENSITY]) density = std::max(density, 0.0);
    Values deficit(1);
    PROMISE(twice(draw, {writes(deficit)},
                  [&](int twin, double *const *a) { return remap_get_energy_deficit(r[twin], a[0]); }));
    PROMISE(deficit[0] >= 0);
    for (double density : after[DENSITY]) PROMISE(std::isfinite(density) && density >= 0);
    PROMISE(is_finite(after[ENERGY]));
    if (energy_floor >= 0) {
        for (double energy : after[ENERGY]) PROMISE(energy >= 0);
    }
    if (kind == CORNERS || totals) {
        bool holds_masses = kind == CORNERS || totals >> REMAP_QUANTITY_DENSITY & 1;
        double least_volume = *std::min_element(from.volumes.begin(), from.volumes.end());
        if (holds_masses && least_volume > 0 && conserves()) {
            // As in check_total, the error is relative to the largest density, which a thin cell may have.
            long double mass = sum(before[DENSITY]), contrast = largest(from.volumes) / least_volume;
            PROMISE(std::abs(sum(after[DENSITY]) - mass) <= shape.round_off() * contrast * mass + DBL_MIN);
        }
        return;
    }

    for (double energy : with_mass(after[ENERGY], after[DENSITY])) PROMISE(energy >= energy_floor);
    if (has_fractions) check_fractions(after[DENSITY], after.data() + FIRST_TRACER);
    check_density(before[DENSITY], after[DENSITY]);
    // With the limiter VECTOR a component may overshoot.
    bool bounds_velocity = is_limited() && velocity_limiter == REMAP_VELOCITY_LIMITER_COMPONENTS;
    for (size_t k = kind == CENTERED ? U : FIRST_TRACER; k < after.size(); k++) {
        // Velocity is limited as a vector, so the round-off in one component is relative to both.
        double scale = k < FIRST_TRACER ? largest(with_mass(before[U + V - k], before[DENSITY])) : 0;
        check_tracer(before[DENSITY], after[DENSITY], before[k], after[k], scale,
                     k >= FIRST_TRACER || bounds_velocity);
    }
    if (kind == CENTERED && fixes_energy && deficit[0] == 0) {
        Values energy = total_energy(before);
        // A negative internal energy may cancel the kinetic one.
        double scale = std::max(largest(with_mass(energy, before[DENSITY])),
                                largest(with_mass(before[ENERGY], before[DENSITY])));
        check_total_per_mass(before[DENSITY], after[DENSITY], energy, total_energy(after), scale);
    }
    if (kind == STAGGERED && is_swept() && !has_weights && fixes_energy && deficit[0] == 0 &&
        is_finite(before[U]) && is_finite(before[V])) {
        double speed = std::hypot(largest(before[U]), largest(before[V]));
        double scale = speed * speed + largest(with_mass(before[ENERGY], before[DENSITY]));
        check_total_per_mass(before[DENSITY], after[DENSITY], nodal_total_energy(from.mesh, before),
                             nodal_total_energy(from.mesh, after), scale);
    }
    for (int k : {U, V}) {
        if (kind == CENTERED || !is_finite(before[k])) continue;
        // A wall may stop a node.
        double speed = std::hypot(largest(before[U]), largest(before[V]));
        PROMISE(is_finite(after[k]) &&
                (!bounds_velocity || is_within(after[k], {-speed, speed}, shape.round_off())));
    }
}
