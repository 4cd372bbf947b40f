// Every call is made twice, on twin handles, and must give the same status and the same bits.
//
// The first twin has an easy host: packed arrays, scalar code, one thread. The second has an awkward one:
// strides with signalling NaNs between the elements, outputs in place, vector code, threads, floating-point
// traps, flush-to-zero, another rounding mode, and memory that runs out.

#pragma once

#include <functional>
#include <vector>

#include "draw.h"
#include "remap.h"
#include "values.h"

#define PROMISE(condition) ((condition) ? void() : broken(#condition, __FILE__, __LINE__))
[[noreturn]] void broken(const char *promise, const char *file, int line);

// Prints these if the environment has FUZZ_TRACE, so that a failure can be read and made into a test.
void trace(const char *what, const Values &values);

// Where the awkward host keeps the elements of an array.
struct Layout {
    int64_t ni = 0, nj = 0, stride_i = 1, stride_j = 0;
    // Each step along i may be over a cell's corners, which lie at these offsets.
    int64_t corners = 1, offsets[4] = {};

    static Layout packed(size_t n) { return {int64_t(n), 1, 1, int64_t(n)}; }
    static Layout drawn(Draw &draw, int64_t ni, int64_t nj);
    static Layout drawn_by_corner(Draw &draw, int64_t nx, int64_t ny);
    size_t size() const { return size_t(ni * nj); }
    int64_t offset(int64_t k) const {
        return offsets[k % corners] + k % ni / corners * stride_i + k / ni * stride_j;
    }
};

struct Argument {
    Values *values;
    Layout layout;
    bool is_written;
    // The argument that this one may replace, if it starts with the same values.
    int input;
};

inline Argument reads(Values &values, Layout layout) { return {&values, layout, false, -1}; }
inline Argument reads(Values &values) { return reads(values, Layout::packed(values.size())); }
inline Argument writes(Values &values, Layout layout, int input = -1) {
    return {&values, layout, true, input};
}
inline Argument writes(Values &values) { return writes(values, Layout::packed(values.size())); }

// Takes the twin's number and a pointer for each argument.
using Call = std::function<int32_t(int twin, double *const *arrays)>;

// Also checks what holds for any call: inputs, padding and the floating-point environment are untouched, and
// so are the outputs of a call that fails. Returns whether it succeeded, and then updates the outputs.
bool twice(Draw &draw, const std::vector<Argument> &arguments, const Call &call);

// How many calls ended with each status, for a run to show that it reached something.
extern long status_counts[REMAP_ERROR_INTERNAL];
