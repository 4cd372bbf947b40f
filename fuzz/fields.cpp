// Remaps of fields and tracers, and the promises about their results.

#include <algorithm>

#include "session.h"

bool Session::is_limited() const {
    bool is_flux = method != REMAP_METHOD_OVERLAP && !is_swept();
    return (order == 1 || limiter != REMAP_LIMITER_NONE) && (!is_flux || is_corrected);
}

bool Session::conserves() const {
    if (!is_tame || shape.has_straight_walls()) return is_tame;
    if (is_transfer) return coverage == REMAP_COVERAGE_CONSERVE;
    return std::none_of(side_sets, side_sets + 4, [](int set) { return set & 1 << REMAP_BOUNDARY_OPEN; });
}

bool Session::keeps_constants() const {
    if (is_transport || largest(from.volumes) == 0) return false;
    if (is_tame && shape.has_straight_walls()) return true;
    if (is_transfer) return coverage == REMAP_COVERAGE_KEEP_CONSTANTS;
    return std::all_of(side_sets, side_sets + 4, [](int set) { return set == 1 << REMAP_BOUNDARY_OPEN; });
}

bool Session::is_at_rest() const {
    return !is_transfer && !is_transport && same_bits(from.placed.x, to.placed.x) &&
           same_bits(from.placed.y, to.placed.y);
}

void Session::check_total(const Values &before, const Values &after, double largest) const {
    if (!conserves()) return;
    long double change = 0, volume = 0;
    for (size_t k = 0; k < before.size(); k++) change -= (long double)from.volumes[k] * before[k];
    for (size_t k = 0; k < after.size(); k++) change += (long double)to.volumes[k] * after[k];
    for (double each : from.volumes) volume += each;
    PROMISE(std::abs(change) <= (shape.round_off() * largest + DBL_MIN) * volume);
}

// In units of the largest density, since its product with a value may not fit in a double.
void Session::check_total_per_mass(Values density, Values new_density, const Values &before,
                                   const Values &after, double scale) const {
    double unit = std::max(largest(density), 1.0);
    for (double &value : density) value /= unit;
    for (double &value : new_density) value /= unit;
    check_total(per_volume(before, density), per_volume(after, new_density), scale * largest(density));
}

void Session::check_density(const Values &before, const Values &after) const {
    PROMISE(is_finite(after));
    check_total(before, after, largest(before));
    if (is_limited() && keeps_constants()) PROMISE(is_within(after, before, shape.round_off()));
    if (is_at_rest()) PROMISE(after == before);
}

void Session::check_tracer(const Values &density, const Values &new_density, const Values &before,
                           const Values &after, double least_scale, bool is_bounded) const {
    PROMISE(is_finite(after));
    for (size_t k = 0; k < after.size(); k++) PROMISE(new_density[k] > 0 || after[k] == 0);
    Values sources = with_mass(before, density);
    check_total_per_mass(density, new_density, before, after, std::max(largest(sources), least_scale));
    if (is_bounded && is_limited())
        PROMISE(is_within(with_mass(after, new_density), sources, shape.round_off()));
    if (is_at_rest()) PROMISE(with_mass(after, density) == sources);
}

// Makes the linked ones of n tracers add up to 1, if the call has them all.
bool Session::draw_fractions(Values *tracers, int n) {
    if (linked_count < 2 || first_linked + linked_count > n || draw.one_in(4)) return false;
    Values rest(tracers[0].size(), 1.0);
    for (int64_t k = first_linked; k < first_linked + linked_count; k++) {
        Noise noise = draw.noise();
        bool is_last = k + 1 == first_linked + linked_count;
        for (size_t cell = 0; cell < rest.size(); cell++) {
            double share = is_last ? 1 : std::clamp(3 * noise.unit() - 1.5, 0.0, 1.0);
            tracers[k][cell] = share * rest[cell];
            rest[cell] -= tracers[k][cell];
        }
    }
    return true;
}

void Session::check_fractions(const Values &new_density, const Values *tracers) const {
    for (size_t cell = 0; cell < new_density.size(); cell++) {
        double sum = 0;
        for (int64_t k = first_linked; k < first_linked + linked_count; k++) sum += tracers[k][cell];
        // A mass near the least number has too few digits to weigh anything.
        PROMISE(new_density[cell] < DBL_MIN / DBL_EPSILON || std::abs(sum - 1) <= shape.round_off());
    }
}

// What a host might hand over for this density.
Values Session::with_vacuum_below_zero(Values density) {
    if (density_floor == 0 || draw.one_in(2)) return density;
    for (double &value : density) value = value == 0 ? std::max(density_floor, -1.0) : value;
    return density;
}

void Session::field() {
    Values in = draw_field(draw, from.cells.size(), true), out = in;
    out.resize(to.cells.size());
    bool is_done = twice(draw, {reads(in, from.cells), writes(out, to.cells, 0)},
                         [&](int twin, double *const *a) { return remap_field(r[twin], a[0], a[1]); });
    if (is_done && !has_ghosts) check_density(in, out);
}

void Session::tracers() {
    // The density, then the tracers.
    int n = draw.pick({1, 0, 2, 9});
    if (linked_count > 0 && first_linked < 3 && !draw.one_in(4)) n += int(first_linked + linked_count);
    std::vector<Values> in;
    for (int k = 0; k <= n; k++) in.push_back(draw_field(draw, from.cells.size(), k > 0));
    bool has_fractions = draw_fractions(in.data() + 1, n);
    for (size_t cell = 0; n > 0 && cell < in[0].size(); cell++) {
        if (in[0][cell] == 0) in[n][cell] = NAN;
    }
    in[0] = with_vacuum_below_zero(in[0]);
    std::vector<Values> out = in;
    std::vector<Argument> arguments;
    for (int k = 0; k <= n; k++) arguments.push_back(reads(in[k], k ? from.tracers : from.cells));
    for (int k = 0; k <= n; k++) {
        out[k].resize(to.cells.size());
        arguments.push_back(writes(out[k], k ? to.tracers : to.cells, k));
    }
    auto call = [&](int twin, double *const *a) {
        return remap_tracers(r[twin], a[0], a[n + 1], n, a + 1, a + n + 2);
    };
    if (!twice(draw, arguments, call) || has_ghosts) return;

    for (double &density : in[0]) density = std::max(density, 0.0);
    for (double density : out[0]) PROMISE(density >= 0);
    if (has_fractions) check_fractions(out[0], out.data() + 1);
    check_density(in[0], out[0]);
    for (int k = 1; k <= n; k++) check_tracer(in[0], out[0], in[k], out[k]);
}
