// Meshes, placements and fields that lean towards the degenerate.

#pragma once

#include "twins.h"

// Cells on a lattice of nx x ny quadrilaterals: the lattice itself, or polygons made from it.
struct Mesh {
    int nx, ny;
    bool is_structured = true;
    std::vector<int32_t> nodes_per_cell, cell_nodes;
    int32_t index_base = 0;
    // Whether the cells tile the lattice's rectangle.
    bool is_whole = true;

    explicit Mesh(Draw &draw);
    int32_t create(remap_t **out) const;
    int node_count() const { return (nx + 1) * (ny + 1); }
    Layout draw_cell_layout(Draw &draw) const;
    Layout draw_corner_layout(Draw &draw) const;
    Layout draw_node_layout(Draw &draw) const;
};

// Where the nodes are: first in the unit square, and after `Shape::place` in space.
struct Nodes {
    Values x, y;
    // Whether the outline is still the unit square's.
    bool keeps_outline = true;

    explicit Nodes(const Mesh &mesh);
    // A mild disturbance makes no cell very thin.
    void disturb(Draw &draw, const Mesh &mesh, bool is_mild);
    // An inner node goes just past the next in its row, so that two cells cross themselves.
    void fold(Draw &draw, const Mesh &mesh);
};

// A map from the unit square into space.
class Shape {
public:
    explicit Shape(Draw &draw);
    Nodes place(Nodes nodes) const;
    // Whether nodes that slide along a side stay exactly on one straight line.
    bool has_straight_walls() const { return kind <= MIRRORED; }
    // The relative error allowed in totals and bounds. Far from the origin, the rounding of the coordinates
    // themselves leaves walls and the thinnest cells uncertain. On long, thin cells a least-squares gradient
    // can be as steep along the cell as across it, which multiplies the rounding of centroids.
    double round_off() const {
        return 1e-12 + DBL_EPSILON * (100 * std::abs(shift) + std::max(width / height, height / width));
    }

private:
    enum { BOX, MIRRORED, SHEARED, FAN, RING, KINDS };
    int kind;
    double width, height, shift;
};

// Values of either sign, or none below zero. A few may be extreme.
Values draw_field(Draw &draw, size_t size, bool is_signed);
