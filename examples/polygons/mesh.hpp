// A mesh of polygons, planar or in r-z with x the radius, and its VTK files.

#ifndef MESH_HPP
#define MESH_HPP

#include <algorithm>
#include <cmath>
#include <cstdint>
#include <fstream>
#include <map>
#include <stdexcept>
#include <string>
#include <vector>

// So a vector of these has x and y interleaved.
struct Vec {
    double x, y;
};

inline Vec operator+(Vec a, Vec b) { return {a.x + b.x, a.y + b.y}; }
inline Vec operator-(Vec a, Vec b) { return {a.x - b.x, a.y - b.y}; }
inline Vec operator*(double s, Vec a) { return {s * a.x, s * a.y}; }
inline void operator+=(Vec &a, Vec b) { a = a + b; }
inline void operator-=(Vec &a, Vec b) { a = a - b; }
inline double dot(Vec a, Vec b) { return a.x * b.x + a.y * b.y; }
inline double length(Vec a) { return std::sqrt(dot(a, a)); }
// The outward normal of an anticlockwise edge, and as long as it.
inline Vec normal(Vec edge) { return {edge.y, -edge.x}; }

const double TWO_PI = 2 * std::acos(-1.0);

// A corner is a node as one cell sees it. Each cell's corners lie together, anticlockwise.
struct Mesh {
    std::vector<int32_t> nodes_per_cell, corner_node;
    std::vector<int> corner_cell, next_corner;
    std::vector<Vec> position;
    std::vector<Vec> freedom; // 0 across a wall or the axis, and otherwise 1
    bool is_revolved;

    int cells() const { return nodes_per_cell.size(); }
    int corners() const { return corner_node.size(); }
    int nodes() const { return position.size(); }

    // In r-z, the circumference of the ring through a point.
    double depth(Vec a) const { return is_revolved ? TWO_PI * a.x : 1; }

    Vec constrain(int node, Vec a) const { return {freedom[node].x * a.x, freedom[node].y * a.y}; }

    // The mean of a node field over each cell's nodes.
    std::vector<Vec> cell_means(const std::vector<Vec> &field) const {
        std::vector<Vec> mean(cells());
        for (int c = 0; c < corners(); c++)
            mean[corner_cell[c]] += 1.0 / nodes_per_cell[corner_cell[c]] * field[corner_node[c]];
        return mean;
    }
};

// Fills a square with hexagons, `across` to a row. Its sides cut them into pentagons and quadrilaterals.
inline Mesh honeycomb(int across, double side, bool is_revolved) {
    Mesh m;
    m.is_revolved = is_revolved;
    const int columns = 2 * across, rows = std::lround(across * 2 / std::sqrt(3.0));
    std::map<std::pair<int, int>, int> numbers;
    // Nodes lie on zigzag lines between the rows. The first and last lines are straight, and need no tips.
    auto add_corner = [&](int i, int j, int row) {
        const bool i_wall = i == 0 || i == columns, j_wall = j == 0 || j == rows;
        if (j_wall && !i_wall && (i + row) % 2 == 1) return;
        if (numbers.emplace(std::make_pair(i, j), m.nodes()).second) {
            const double zigzag = j_wall ? 0 : (i + j) % 2 == 0 ? 1.0 / 6 : -1.0 / 6;
            m.position.push_back({side * i / columns, side * (j + zigzag) / rows});
            m.freedom.push_back({i_wall ? 0.0 : 1.0, j_wall ? 0.0 : 1.0});
        }
        m.corner_node.push_back(numbers[{i, j}]);
        m.corner_cell.push_back(m.cells());
        m.next_corner.push_back(m.corners());
    };
    for (int j = 0; j < rows; j++)
        for (int left = -(j % 2); left < columns; left += 2) {
            const int first = m.corners(), low = std::max(left, 0), high = std::min(left + 2, columns);
            for (int i = low; i <= high; i++) add_corner(i, j, j);
            for (int i = high; i >= low; i--) add_corner(i, j + 1, j);
            m.next_corner.back() = first;
            m.nodes_per_cell.push_back(m.corners() - first);
        }
    return m;
}

inline void write_vtk(const std::string &name, double time, const Mesh &m, const std::vector<Vec> &position,
                      const std::vector<Vec> &velocity,
                      const std::map<std::string, std::vector<double>> &cell_fields) {
    const int vtk_polygon = 7;
    std::ofstream file(name);
    file.precision(17);
    file << "# vtk DataFile Version 5.1\ntime " << time << "\nASCII\nDATASET UNSTRUCTURED_GRID\n";
    file << "POINTS " << m.nodes() << " double\n";
    for (Vec p : position) file << p.x << ' ' << p.y << " 0\n";
    file << "CELLS " << m.cells() + 1 << ' ' << m.corners() << "\nOFFSETS vtktypeint64\n0\n";
    int offset = 0;
    for (int count : m.nodes_per_cell) file << (offset += count) << '\n';
    file << "CONNECTIVITY vtktypeint64\n";
    for (int node : m.corner_node) file << node << '\n';
    file << "CELL_TYPES " << m.cells() << '\n';
    for (int cell = 0; cell < m.cells(); cell++) file << vtk_polygon << '\n';
    file << "POINT_DATA " << m.nodes() << "\nVECTORS velocity double\n";
    for (Vec u : velocity) file << u.x << ' ' << u.y << " 0\n";
    file << "CELL_DATA " << m.cells() << '\n';
    for (const auto &field : cell_fields) {
        file << "SCALARS " << field.first << " double\nLOOKUP_TABLE default\n";
        for (double value : field.second) file << value << '\n';
    }
    if (!file.flush()) throw std::runtime_error("cannot write " + name);
}

#endif
