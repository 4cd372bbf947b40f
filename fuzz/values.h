// Arrays of numbers, and what can be asked about them.

#pragma once

#include <algorithm>
#include <cfloat>
#include <cmath>
#include <cstring>
#include <vector>

using Values = std::vector<double>;

inline bool same_bits(const Values &a, const Values &b) {
    return a.size() == b.size() && (a.empty() || std::memcmp(a.data(), b.data(), 8 * a.size()) == 0);
}

inline bool is_finite(const Values &values) {
    return std::all_of(values.begin(), values.end(), [](double value) { return std::isfinite(value); });
}

inline double largest(const Values &values) {
    double most = 0;
    for (double value : values) most = std::max(most, std::abs(value));
    return most;
}

// Whether the values are in the range of the sources, to a tolerance relative to the largest of those.
inline bool is_within(const Values &values, const Values &sources, double tolerance) {
    if (sources.empty()) return values.empty();
    auto [low, high] = std::minmax_element(sources.begin(), sources.end());
    double slack = tolerance * largest(sources) + DBL_MIN, least = *low - slack, most = *high + slack;
    return std::all_of(values.begin(), values.end(),
                       [&](double value) { return value >= least && value <= most; });
}

// Those of the values that have some mass.
inline Values with_mass(const Values &values, const Values &mass) {
    Values kept;
    for (size_t k = 0; k < values.size(); k++) {
        if (mass[k] > 0) kept.push_back(values[k]);
    }
    return kept;
}

inline Values per_volume(Values per_mass, const Values &density) {
    for (size_t k = 0; k < per_mass.size(); k++) per_mass[k] = density[k] > 0 ? per_mass[k] * density[k] : 0;
    return per_mass;
}
