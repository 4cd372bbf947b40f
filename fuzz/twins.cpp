#include "twins.h"

#include <sys/mman.h>
#include <unistd.h>

#include <algorithm>
#include <cfenv>
#include <cstdio>
#include <cstdlib>
#include <cstring>
#include <limits>
#include <memory>

#include "../tests/hostile/environment.h"
#include "starve.h"

long status_counts[REMAP_ERROR_INTERNAL];

void broken(const char *promise, const char *file, int line) {
    std::fprintf(stderr, "%s:%d: broken promise: %s\nlast error: %s\n", file, line, promise,
                 remap_last_error());
    std::abort();
}

void trace(const char *what, const Values &values) {
    static const bool is_wanted = std::getenv("FUZZ_TRACE");
    if (!is_wanted) return;
    std::fprintf(stderr, "%s:", what);
    for (double value : values) std::fprintf(stderr, " %.17g", value);
    std::fputs("\n", stderr);
}

Layout Layout::drawn(Draw &draw, int64_t ni, int64_t nj) {
    int64_t step = draw.pick({1, 1, 2, 3}), padding = draw.below(3);
    Layout layout = {ni, nj, step, step * ni + padding};
    if (draw.one_in(4)) layout = {ni, nj, step * nj + padding, step};
    if (draw.one_in(6)) layout.stride_i *= -1;
    if (draw.one_in(6)) layout.stride_j *= -1;
    return layout;
}

Layout Layout::drawn_by_corner(Draw &draw, int64_t nx, int64_t ny) {
    Layout layout = drawn(draw, nx, ny);
    int64_t gap = nx * std::abs(layout.stride_i) + ny * std::abs(layout.stride_j);
    if (draw.one_in(2)) {
        gap = 1;
        layout.stride_i *= 4;
        layout.stride_j *= 4;
    }
    layout.corners = 4;
    layout.ni *= 4;
    for (int k = 0; k < 4; k++) layout.offsets[k] = k * gap;
    for (int k = 1; k < 4; k++) std::swap(layout.offsets[k], layout.offsets[draw.below(k + 1)]);
    return layout;
}

namespace {

// An array with one end against a page that cannot be touched.
class Fenced {
public:
    Fenced(const Values &values, Layout layout, bool at_end) : layout(layout) {
        int64_t reach_i = (layout.ni / layout.corners - 1) * layout.stride_i;
        int64_t reach_j = (layout.nj - 1) * layout.stride_j;
        int64_t reach_corners = *std::max_element(layout.offsets, layout.offsets + 4);
        span = values.empty() ? 0 : 1 + std::abs(reach_i) + std::abs(reach_j) + reach_corners;
        size_t page = sysconf(_SC_PAGESIZE), open = (8 * span / page + 1) * page;
        bytes = open + 2 * page;
        mapping = static_cast<char *>(mmap(nullptr, bytes, PROT_NONE, MAP_PRIVATE | MAP_ANONYMOUS, -1, 0));
        PROMISE(mapping != MAP_FAILED && mprotect(mapping + page, open, PROT_READ | PROT_WRITE) == 0);
        low = reinterpret_cast<double *>(mapping + page + (at_end ? open - 8 * span : 0));
        first = values.empty() ? low : low - std::min<int64_t>(reach_i, 0) - std::min<int64_t>(reach_j, 0);
        std::fill_n(low, span, std::numeric_limits<double>::signaling_NaN());
        write(values);
        before.assign(low, low + span);
    }
    Fenced(const Fenced &) = delete;
    ~Fenced() { munmap(mapping, bytes); }

    bool is_untouched() const { return same_bits(before, Values(low, low + span)); }

    // Swaps the elements with these, which leaves only the padding to compare.
    Values take(const Values &original) {
        Values taken(original.size());
        for (size_t k = 0; k < taken.size(); k++) taken[k] = at(k);
        write(original);
        return taken;
    }

    double *first;

private:
    double &at(int64_t k) { return first[layout.offset(k)]; }

    void write(const Values &values) {
        for (size_t k = 0; k < values.size(); k++) at(k) = values[k];
    }

    Layout layout;
    size_t span, bytes;
    char *mapping;
    double *low;
    Values before;
};

struct Host {
    int twin;
    bool in_place, at_end;
    int environment;
    long allocations;
};

bool may_replace(const Argument &output, const Argument &input) {
    return std::memcmp(&output.layout, &input.layout, sizeof(Layout)) == 0 &&
           same_bits(*output.values, *input.values);
}

// Leaves in `results` the outputs of a call that succeeds.
int32_t once(Host host, const std::vector<Argument> &arguments, const Call &call,
             std::vector<Values> &results) {
    std::vector<std::shared_ptr<Fenced>> arrays;
    std::vector<double *> pointers;
    for (const Argument &argument : arguments) {
        Layout layout = host.twin ? argument.layout : Layout::packed(argument.values->size());
        bool shares =
            host.in_place && argument.input >= 0 && may_replace(argument, arguments[argument.input]);
        arrays.push_back(shares ? arrays[argument.input]
                                : std::make_shared<Fenced>(*argument.values, layout, host.at_end));
        pointers.push_back(arrays.back()->first);
    }

    enter_environment(host.environment);
    uint64_t environment = read_environment();
    allow_allocations(host.allocations);
    int32_t status = call(host.twin, pointers.data());
    allow_allocations(ANY_NUMBER);
    bool environment_is_kept = read_environment() == environment;
    enter_environment(0);

    PROMISE(environment_is_kept);
    PROMISE(status >= REMAP_OK && status < REMAP_ERROR_INTERNAL);
    PROMISE(status == REMAP_OK || *remap_last_error());
    status_counts[status]++;
    for (size_t k = 0; k < arguments.size(); k++) {
        if (status == REMAP_OK && arguments[k].is_written)
            results.push_back(arrays[k]->take(*arguments[k].values));
    }
    for (const auto &array : arrays) PROMISE(array->is_untouched());
    return status;
}

}  // namespace

bool twice(Draw &draw, const std::vector<Argument> &arguments, const Call &call) {
    std::vector<Values> easy_results, awkward_results;
    int32_t easy = once({0, false, true, 0, ANY_NUMBER}, arguments, call, easy_results);

    for (const Argument &argument : arguments)
        trace(argument.is_written ? "  to write" : "  to read", *argument.values);
    for (const Values &result : easy_results) trace("  written", result);
    trace(easy == REMAP_OK ? "status" : remap_last_error(), {double(easy)});

    int habits = draw.below(256);
    Host host = {1, bool(habits & 1), bool(habits & 2), habits >> 2 & EVERY_ENVIRONMENT, ANY_NUMBER};
    if (habits >> 6 == 3) host.allocations = draw.below(draw.pick({4, 64}));
    int32_t awkward = once(host, arguments, call, awkward_results);
    if (awkward == REMAP_ERROR_OUT_OF_MEMORY) {
        host.allocations = ANY_NUMBER;
        awkward = once(host, arguments, call, awkward_results);
    }

    PROMISE(awkward == easy);
    if (easy != REMAP_OK) return false;
    size_t next = 0;
    for (const Argument &argument : arguments) {
        if (!argument.is_written) continue;
        if (!same_bits(easy_results[next], awkward_results[next]))
            trace("  the twin wrote", awkward_results[next]);
        PROMISE(same_bits(easy_results[next], awkward_results[next]));
        *argument.values = easy_results[next++];
    }
    return true;
}
