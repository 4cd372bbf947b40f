// The life of one remap_soroban_t.

#include <algorithm>

#include "meshes.h"
#include "session.h"

namespace {

struct Grid {
    Values line_x, node_y;
    std::vector<int64_t> counts;

    Grid(Draw &draw, double scale) {
        Noise noise = draw.noise();
        double jitter = draw.pick({0.0, 0.9, 1.0 - 1e-12}), low = draw.pick({0.0, 0.25}),
               high = draw.pick({1.0, 0.6});
        double raggedness = draw.pick({0.0, 0.0, 0.3, 3.0});
        int lines = 1 + draw.below(9), fewest = 2 + draw.below(draw.one_in(32) ? 900 : 9),
            spread = 1 + draw.below(4);
        auto spaced = [&](int k, int n, double end) {
            double shake = k > 0 && k < n - 1 ? jitter * (noise.bits() % 3 - 1.0) / 2 : 0;
            return scale * (low + (end - low) * (k + shake) / std::max(n - 1, 1));
        };
        for (int line = 0; line < lines; line++) {
            line_x.push_back(spaced(line, lines, high));
            int n = fewest + int(noise.bits() % spread);
            double end = high * (1 + raggedness * noise.unit());
            counts.push_back(n);
            for (int k = 0; k < n; k++) node_y.push_back(spaced(k, n, end));
        }
        if (draw.one_in(12)) {
            Values &spoilt = draw.one_in(2) ? line_x : node_y;
            double value = draw.extreme();
            spoilt[draw.below(spoilt.size())] = value;
        }
    }

    int64_t lines() const { return int64_t(line_x.size()); }
};

class SorobanSession {
public:
    explicit SorobanSession(Draw &draw) : draw(draw), scale(draw.pick({1.0, 1.0, 1e-30, 1e30})) {}

    ~SorobanSession() {
        for (remap_soroban_t *twin : s) remap_soroban_destroy(twin);
    }

    void run() {
        Grid grid(draw, scale);
        auto create = [&](int twin, double *const *a) {
            return remap_soroban_create(grid.lines(), a[0], grid.counts.data(), a[1], &s[twin]);
        };
        if (!twice(draw, {reads(grid.line_x), reads(grid.node_y)}, create)) return;
        PROMISE(remap_soroban_set_threads(s[1], draw.one_in(8) ? 3 : 1) == REMAP_OK);
        if (!draw.one_in(16)) set_field();
        for (int calls = 0; calls < 30 && draw.more(); calls++) {
            using Self = SorobanSession;
            (this->*draw.pick({&Self::sample, &Self::step, &Self::step, &Self::plan, &Self::change_grids,
                               &Self::set_option, &Self::set_field}))();
        }
    }

private:
    using Method = std::function<int32_t(remap_soroban_t *, double *const *)>;

    bool call(const std::vector<Argument> &arguments, const Method &method) {
        return twice(draw, arguments, [&](int twin, double *const *a) { return method(s[twin], a); });
    }

    size_t node_count(int32_t grid = REMAP_SOROBAN_ALL_GRIDS, bool planned = false) {
        int64_t nodes = 0;
        remap_soroban_get_size(s[0], grid, planned, nullptr, &nodes);
        return size_t(nodes);
    }

    Values node_field(size_t size, double factor = 1) {
        Values values = draw_field(draw, size, true);
        for (double &value : values) value *= factor;
        return values;
    }

    // Whatever was done to the field, it is finite and the twins agree on it.
    Values read_field() {
        Values f(node_count()), fx = f, fy = f, fxy = f;
        bool is_set = call({writes(f), writes(fx), writes(fy), writes(fxy)},
                           [](auto s, auto a) { return remap_soroban_get_field(s, a[0], a[1], a[2], a[3]); });
        PROMISE(is_finite(f) && is_finite(fx) && is_finite(fy) && is_finite(fxy));
        return is_set ? f : Values();
    }

    void check_bounds(const Values &values, const Values &sources) const {
        PROMISE(is_finite(values));
        if (is_bounded && outside != REMAP_SOROBAN_OUTSIDE_VALUE) PROMISE(is_within(values, sources, 0));
    }

    void set_field() {
        size_t n = node_count();
        Values f = node_field(n), fx = node_field(n), fy = node_field(n), fxy = node_field(n);
        int32_t scheme = draw.constant(2);
        bool estimates = !draw.one_in(2);
        call({reads(f), reads(fx), reads(fy), reads(fxy)}, [&](auto s, auto a) {
            return estimates ? remap_soroban_set_values(s, a[0], scheme)
                             : remap_soroban_set_field(s, a[0], a[1], a[2], scheme ? a[3] : nullptr);
        });
    }

    void sample() {
        int64_t n = draw.below(20);
        Values x = node_field(n, scale), y = node_field(n, scale), f = x, fx = x, fy = x, fxy = x;
        bool is_plain = !draw.one_in(2);
        auto method = [&](auto s, auto a) {
            return is_plain ? remap_soroban_sample(s, n, a[0], a[1], a[2])
                            : remap_soroban_sample_derivatives(s, n, a[0], a[1], a[2], a[3], a[4], a[5]);
        };
        if (call({reads(x), reads(y), writes(f, Layout::packed(n), 0), writes(fx), writes(fy), writes(fxy)},
                 method)) {
            check_bounds(f, read_field());
        }
    }

    void step() {
        int kind = draw.below(3);
        int32_t form = draw.constant(2);
        double dt = draw.number(2);
        size_t n = node_count(REMAP_SOROBAN_ALL_GRIDS, kind == 2);
        Values before = read_field(), u = node_field(n, scale), v = node_field(n, scale);
        bool is_done = call({reads(u), reads(v)}, [&](auto s, auto a) {
            if (kind == 0) return remap_soroban_remap(s);
            return kind == 1 ? remap_soroban_advect(s, form, dt, a[0], a[1])
                             : remap_soroban_advect_from(s, form, a[0], a[1]);
        });
        Values after = read_field();
        if (!is_done) PROMISE(same_bits(before, after));
        if (is_done && (kind == 0 || form == REMAP_SOROBAN_FORM_ADVECTIVE)) check_bounds(after, before);
    }

    void plan() {
        int32_t number = draw.constant(2);
        double alpha = draw.number(100), beta = draw.number(1);
        Values monitor = draw_field(draw, node_count(number), false);
        bool follows_field = !draw.one_in(2);
        call({reads(monitor)}, [&](auto s, auto a) {
            return follows_field ? remap_soroban_plan_for_field(s, number, alpha, beta)
                                 : remap_soroban_plan_for_monitor(s, number, a[0]);
        });

        // A plan is itself a grid that the library would accept.
        int64_t lines = 0;
        if (remap_soroban_get_size(s[0], number, 1, &lines, nullptr) != REMAP_OK || number < 0) return;
        std::vector<int64_t> counts(lines);
        Values line_x(lines), node_y(node_count(number, true));
        PROMISE(call({writes(line_x), writes(node_y)}, [&](auto s, auto a) {
            return remap_soroban_get_grid(s, number, 1, a[0], counts.data(), nullptr, a[1]);
        }));
        remap_soroban_t *copy = nullptr;
        PROMISE(remap_soroban_create(lines, line_x.data(), counts.data(), node_y.data(), &copy) == REMAP_OK);
        remap_soroban_destroy(copy);
    }

    void change_grids() {
        int kind = draw.below(3);
        int32_t number = draw.constant(3);
        Grid grid(draw, scale);
        call({reads(grid.line_x), reads(grid.node_y)}, [&](auto s, auto a) {
            if (kind == 0)
                return remap_soroban_plan_grid(s, number, grid.lines(), a[0], grid.counts.data(), a[1]);
            if (kind == 1) return remap_soroban_add_child(s, grid.lines(), a[0], grid.counts.data(), a[1]);
            return remap_soroban_remove_child(s, number);
        });
    }

    void set_option() {
        int option = draw.below(4);
        int32_t choice = draw.constant(3), other = draw.constant(2), passes = draw.below(12) - 1;
        double number = draw.number(20);
        trace("option, choice, other, passes, number",
              {double(option), double(choice), double(other), double(passes), number});
        bool is_set = call({}, [&](auto s, auto) {
            if (option == 0) return remap_soroban_set_bounded(s, other);
            if (option == 1) return remap_soroban_set_outside(s, choice, number);
            if (option == 2) return remap_soroban_set_periodic(s, choice, other);
            return remap_soroban_set_adaptation(s, number, passes, choice);
        });
        if (is_set && option == 0) is_bounded = other;
        if (is_set && option == 1) outside = choice;
    }

    Draw &draw;
    double scale;
    remap_soroban_t *s[2] = {};
    bool is_bounded = false;
    int32_t outside = REMAP_SOROBAN_OUTSIDE_NEAREST;
};

}  // namespace

void run_soroban_session(Draw &draw) { SorobanSession(draw).run(); }
