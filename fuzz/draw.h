// The fuzzer's bytes, read as choices. Zero, which is also what follows the last byte, is the tamest choice.

#pragma once

#include <cfloat>
#include <cmath>
#include <cstddef>
#include <cstdint>
#include <initializer_list>

// Repeatable numbers, so that one byte of input can fill an array.
class Noise {
public:
    explicit Noise(uint64_t seed) : state(seed) {}

    uint64_t bits() {
        uint64_t z = state += 0x9e3779b97f4a7c15u;
        z = (z ^ z >> 30) * 0xbf58476d1ce4e5b9u;
        z = (z ^ z >> 27) * 0x94d049bb133111ebu;
        return z ^ z >> 31;
    }

    // In [0, 1).
    double unit() { return std::ldexp(double(bits() >> 11), -53); }

private:
    uint64_t state;
};

class Draw {
public:
    Draw(const uint8_t *data, size_t size) : next(data), end(data + size), edition(byte()) {}

    bool more() const { return next < end; }

    int below(size_t n) {
        size_t value = byte();
        if (n > 256) value = value << 8 | byte();
        return n ? int(value % n) : 0;
    }

    bool one_in(int n) { return below(n) == n - 1; }

    // one_in, for a choice that inputs of an edition before `since` lack. It takes none of their bytes.
    bool one_in(int n, int since) { return edition >= since && one_in(n); }

    // In [0, 1], and often a simple fraction, so that things coincide.
    double share() { return one_in(2) ? below(256) / 255.0 : below(9) / 8.0; }

    template <class T>
    T pick(std::initializer_list<T> choices) {
        return choices.begin()[below(choices.size())];
    }

    Noise noise() { return Noise(byte()); }

    double extreme() {
        return pick<double>({0.0, -0.0, -1, 1e-17, 1e17, 1e-150, 1e150, 1e199, 1e-300, 1e300, DBL_TRUE_MIN,
                             DBL_MAX, -DBL_MAX, INFINITY, -INFINITY, NAN});
    }

    // A number for an option: mostly in [0, most].
    double number(double most) { return one_in(16) ? extreme() : most * share(); }

    // A named constant: mostly one of the first n.
    int32_t constant(int n) { return one_in(32) ? pick<int32_t>({-1, n, INT32_MAX, INT32_MIN}) : below(n); }

private:
    uint8_t byte() { return more() ? *next++ : 0; }

    const uint8_t *next, *end;
    // The first byte. It lets a kept input mean the same calls after the fuzzer has gained choices.
    int edition;
};
