// The life of one remap_t, as a sequence of calls that the input chooses.

#pragma once

#include <array>

#include "meshes.h"

void run_box_session(Draw &draw);
void run_soroban_session(Draw &draw);
Values draw_monitor(Draw &draw, size_t size);

class Session {
public:
    explicit Session(Draw &draw);
    ~Session();
    void run();

private:
    // One end of a remap: a mesh, where it lies, and how the awkward host stores its arrays.
    struct End {
        Mesh mesh;
        Layout nodes, cells, tracers;
        Nodes lattice, placed;
        Values volumes;

        End(Draw &draw, const Mesh &mesh);
    };

    // session.cpp: the handle, its options and its grids.
    bool create();
    bool set(const std::function<int32_t(remap_t *)> &option);
    void set_scheme_option();
    void set_tracer_option();
    void set_floor();
    void set_mesh_option();
    std::array<Argument, 2> coordinates(int32_t which, Nodes &nodes, const End &end);
    void lay_out(int32_t which, Layout layout);
    void lay_out_corners();
    void set_grids();
    void query();

    // fields.cpp: what is remapped, and the promises about it.
    void field();
    void tracers();
    void check_total(const Values &before, const Values &after, double largest) const;
    void check_total_per_mass(Values density, Values new_density, const Values &before, const Values &after,
                              double scale) const;
    void check_density(const Values &before, const Values &after) const;
    void check_tracer(const Values &density, const Values &new_density, const Values &before,
                      const Values &after, double least_scale = 0, bool is_bounded = true) const;
    bool draw_fractions(Values *tracers, int n);
    void check_fractions(const Values &new_density, const Values *tracers) const;
    Values with_vacuum_below_zero(Values density);
    bool is_limited() const;
    bool conserves() const;
    bool keeps_constants() const;
    bool is_at_rest() const;

    // hydro.cpp
    void set_corner_weights();
    void hydro();

    // rezone.cpp
    void set_rezone_option();
    void rezone();

    // relax.cpp
    void set_relax_option();
    void relax();

    // flux.cpp
    int32_t draw_swept_method();
    void start_swept();
    void set_method();
    bool is_swept() const { return method == REMAP_METHOD_SWEPT || method == REMAP_METHOD_SWEPT_LOGICAL; }
    void set_transport();
    // Thousands of sub-steps on a large mesh would use up the fuzzer's time.
    bool is_affordable() const;

    Draw &draw;
    Shape shape;
    bool is_transfer;
    End from, to;
    Layout node_field, corner_field;
    remap_t *r[2] = {};

    // The options that were accepted. A set holds, as bits, the boundary kinds that a side may have.
    int32_t order = 2, limiter = REMAP_LIMITER_DEFAULT, coverage = REMAP_COVERAGE_KEEP_CONSTANTS;
    int32_t velocity_limiter = REMAP_VELOCITY_LIMITER_COMPONENTS;
    int64_t first_linked = 0, linked_count = 0;
    double density_floor = 0, energy_floor = 0;
    int side_sets[4] = {1, 1, 1, 1};
    int32_t method = REMAP_METHOD_OVERLAP;
    bool has_ghosts = false, is_corrected = true, is_transport = false;
    // Whether corner weights have ever been offered.
    bool has_weights = false;
    // Whether the cells are known to tile a region once, and both grids the same region.
    bool is_tame = false;
};
