#include "meshes.h"

#include <algorithm>

Mesh::Mesh(Draw &draw) {
    // Now and then large enough for several tiles and threads.
    nx = 1 + draw.below(draw.one_in(32) ? 150 : draw.pick({5, 20}));
    ny = 1 + draw.below(draw.one_in(32) ? 40 : 7);
    is_structured = !draw.one_in(3);
    if (is_structured) return;

    index_base = draw.below(2);
    Noise noise = draw.noise();
    int variety = 1 + draw.below(7);
    auto add = [&](std::vector<int32_t> nodes) {
        std::rotate(nodes.begin(), nodes.begin() + noise.bits() % nodes.size(), nodes.end());
        nodes_per_cell.push_back(int32_t(nodes.size()));
        for (int32_t node : nodes) cell_nodes.push_back(node + index_base);
    };
    for (int j = 0; j < ny; j++) {
        for (int i = 0; i < nx; i++) {
            int a = j * (nx + 1) + i, b = a + 1, d = a + nx + 1, c = d + 1,
                kind = int(noise.bits() % variety);
            if (kind == 1) {
                add({a, b, c}), add({a, c, d});
            } else if (kind == 2 && i + 1 < nx) {
                add({a, b, b + 1, c + 1, c, d}), i++;
            } else if (kind == 3) {
                add({a, b, d, d}), add({b, c, d});
            } else if (kind == 4) {
                add({d, c, b, a});
            } else if (kind == 6 && a > 0) {
                is_whole = false;
            } else {
                add({a, b, c, d});
            }
        }
    }
    if (draw.one_in(12)) {
        int32_t node = draw.constant(node_count());
        cell_nodes[draw.below(cell_nodes.size())] = node;
        is_whole = false;
    }
}

int32_t Mesh::create(remap_t **out) const {
    trace("nx, ny", {double(nx), double(ny)});
    trace("nodes_per_cell", Values(nodes_per_cell.begin(), nodes_per_cell.end()));
    trace("cell_nodes", Values(cell_nodes.begin(), cell_nodes.end()));
    if (is_structured) return remap_create(nx, ny, out);
    return remap_create_polygons(node_count(), int64_t(nodes_per_cell.size()), nodes_per_cell.data(),
                                 cell_nodes.data(), index_base, out);
}

Layout Mesh::draw_cell_layout(Draw &draw) const {
    return is_structured ? Layout::drawn(draw, nx, ny)
                         : Layout::drawn(draw, int64_t(nodes_per_cell.size()), 1);
}

Layout Mesh::draw_corner_layout(Draw &draw) const {
    return is_structured ? Layout::drawn(draw, 4 * nx, ny)
                         : Layout::drawn(draw, int64_t(cell_nodes.size()), 1);
}

Layout Mesh::draw_node_layout(Draw &draw) const {
    return is_structured ? Layout::drawn(draw, nx + 1, ny + 1) : Layout::drawn(draw, node_count(), 1);
}

Nodes::Nodes(const Mesh &mesh) {
    for (int k = 0; k < mesh.node_count(); k++) {
        x.push_back(double(k % (mesh.nx + 1)) / mesh.nx);
        y.push_back(double(k / (mesh.nx + 1)) / mesh.ny);
    }
}

void Nodes::disturb(Draw &draw, const Mesh &mesh, bool is_mild) {
    bool along_x = !draw.one_in(2), frees_walls = draw.one_in(10);
    Values &s = along_x ? x : y;
    int cells = along_x ? mesh.nx : mesh.ny, row = mesh.nx + 1, step = along_x ? 1 : row,
        n = mesh.node_count();
    auto line_of = [&](int k) { return along_x ? k % row : k / row; };
    auto move = [&](Values &of, int k, double to) {
        bool is_on_wall = &of == &x ? k % row % mesh.nx == 0 : k / row % mesh.ny == 0;
        if (frees_walls || !is_on_wall) of[k] = to;
    };
    auto near = [&](int k) {
        int across = draw.below(3) - 1;
        return std::clamp(k + across + row * (draw.below(3) - 1), 0, n - 1);
    };
    keeps_outline &= !frees_walls;

    double share = draw.share();
    switch (draw.below(is_mild ? 2 : 6)) {
    case 0: {  // Every node shakes.
        Noise noise = draw.noise();
        double reach = draw.pick({0.3, 0.6, 1.2, 1e-8, 1e-15}) / cells;
        for (int k = 0; k < n; k++) move(s, k, s[k] + reach * (noise.unit() - 0.5));
        break;
    }
    case 1:  // A long, smooth move.
        for (int k = 0; k < n; k++) move(s, k, s[k] + (2 * share - 1) * s[k] * (1 - s[k]));
        break;
    case 2: {  // A line closes on the one before, or lands on it.
        int line = 1 + draw.below(cells);
        double gap = draw.pick({0.0, 0.1, 1e-8, 1e-15});
        for (int k = 0; k < n; k++) {
            if (line_of(k) == line) move(s, k, s[k - step] + gap * (s[k] - s[k - step]));
        }
        break;
    }
    case 3: {  // A node lands between two others, or on one: darts, triangles and tangles.
        int k = draw.below(n), a = near(k), b = near(k);
        move(x, k, x[a] + share * (x[b] - x[a]));
        move(y, k, y[a] + share * (y[b] - y[a]));
        break;
    }
    case 4:  // A shift by up to two cells, piling up against the wall.
        for (int k = 0; k < n; k++)
            move(s, k, frees_walls ? s[k] + 2 * share / cells : std::min(s[k] + 2 * share / cells, 1.0));
        break;
    default:
        if (frees_walls) {
            double value = draw.extreme();
            s[draw.below(n)] = value;
        }
    }
}

void Nodes::fold(Draw &draw, const Mesh &mesh) {
    if (mesh.nx < 3 || mesh.ny < 2) return;
    int k = 1 + draw.below(mesh.nx - 2);
    k += (1 + draw.below(mesh.ny - 1)) * (mesh.nx + 1);
    x[k] = x[k + 1] + draw.pick({0.1, 0.5, 1e-9}) * (x[k + 1] - x[k]);
}

Shape::Shape(Draw &draw) : kind(draw.one_in(2) ? draw.below(KINDS) : BOX) {
    width = draw.pick({1.0, 1.0, 3.7, 1e-9, 1e12, 1e-30, 1e30});
    height = width * draw.pick({1.0, 1.0, 0.3, 1e-4, 1e8});
    shift = draw.pick({0.0, 0.0, 0.0, 1.0, -0.5, 1e6});
}

Nodes Shape::place(Nodes nodes) const {
    for (size_t k = 0; k < nodes.x.size(); k++) {
        double u = nodes.x[k], v = nodes.y[k], x = u, y = v;
        if (kind == MIRRORED) x = v, y = u;
        if (kind == SHEARED) x = u + 0.7 * v, y = v + 0.1 * u;
        if (kind == FAN) x = u * std::cos(v * M_PI / 2), y = u * std::sin(v * M_PI / 2);
        if (kind == RING) x = (1 + u) * std::cos(2 * M_PI * v), y = (1 + u) * std::sin(2 * M_PI * v);
        nodes.x[k] = (x + shift) * width;
        nodes.y[k] = (y + shift) * height;
    }
    return nodes;
}

Values draw_field(Draw &draw, size_t size, bool is_signed) {
    Noise noise = draw.noise();
    int kind = draw.below(6);
    double scale = draw.pick({1.0, 1.0, 0.1, 1e-20, 1e20}), middle = is_signed && draw.one_in(2) ? 0.5 : 0;
    Values field(size);
    for (size_t k = 0; k < size; k++) {
        double any = noise.unit();
        const double kinds[] = {any,
                                1,
                                double(k) / double(size),
                                std::round(any),
                                std::max(any - 0.7, 0.0),
                                std::pow(10.0, -std::floor(12 * any))};
        field[k] = scale * (kinds[kind] - middle);
    }
    if (size > 0 && draw.one_in(12)) {
        double value = draw.extreme();
        field[draw.below(size)] = value;
    }
    return field;
}
