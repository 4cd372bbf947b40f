// The smallest complete host in C++: squeeze a grid to one side, and carry a density and a tracer over.

#include <cmath>
#include <cstdio>
#include <memory>
#include <stdexcept>
#include <vector>

#include "remap.h"

static void check(int32_t status) {
    if (status != REMAP_OK) throw std::runtime_error(remap_last_error());
}

int main() {
    const int nx = 8, ny = 4;
    std::vector<double> x_old, x_new, y, density, fuel, volume(nx * ny);
    for (int j = 0; j <= ny; j++) {
        for (int i = 0; i <= nx; i++) {
            x_old.push_back(double(i) / nx);
            x_new.push_back(x_old.back() * (1.2 - 0.2 * x_old.back()));
            y.push_back(double(j) / ny);
        }
    }
    for (int k = 0; k < nx * ny; k++) {
        density.push_back(k % nx < nx / 2 ? 1 : 0.125);
        fuel.push_back(k % nx < nx / 2 ? 1 : 0);
    }

    remap_t *r = nullptr;
    check(remap_create(nx, ny, &r));
    const std::unique_ptr<remap_t, void (*)(remap_t *)> owner(r, remap_destroy);

    double *tracers[] = {fuel.data()};
    check(remap_set_grids(r, x_old.data(), y.data(), x_new.data(), y.data()));
    check(remap_tracers(r, density.data(), density.data(), 1, tracers, tracers));
    check(remap_get_volumes(r, nullptr, volume.data()));

    double mass = 0;
    for (int k = 0; k < nx * ny; k++) mass += volume[k] * density[k] * fuel[k];
    std::printf("mass of fuel: 0.5 before, %.15f after\n", mass);
    return !(std::abs(mass - 0.5) < 1e-14);
}
