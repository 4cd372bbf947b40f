/* Cases on Soroban grids: a field is set, sampled, carried to a new grid, and advected. */

#include "case.h"

#define SAMPLES 60

typedef struct {
    int n_lines;
    double *line_x;
    int64_t *nodes_per_line;
    double *node_y;
} Lines;

typedef struct {
    int count;
    double *x;
    double *y;
} Nodes;

/* Place k of `count` uneven ones from low to high. */
static double spaced(int k, int count, double low, double high, int stream) {
    if (k == 0 || k == count - 1) return k == 0 ? low : high;
    return low + (high - low) * (k + 0.5 * noise(stream, k) - 0.25) / (count - 1);
}

/* The last line has the nodes of the first, as a periodic grid needs. */
static Lines make_lines(int n_lines, int n_nodes, double low, double high) {
    Lines lines = {n_lines, reals(n_lines), zeroed(n_lines, sizeof(int64_t)), reals(n_lines * (n_nodes + 3))};
    double *y = lines.node_y;
    for (int line = 0; line < n_lines; line++) {
        int pattern = line == n_lines - 1 ? 0 : line;
        int count = n_nodes + pattern % 4;
        lines.line_x[line] = spaced(line, n_lines, low, high, 60);
        lines.nodes_per_line[line] = count;
        for (int k = 0; k < count; k++) *y++ = spaced(k, count, low, high, 61 + pattern);
    }
    return lines;
}

static Nodes get_nodes(remap_soroban_t *s, int32_t grid, int32_t planned) {
    int64_t count;
    OK(remap_soroban_get_size(s, grid, planned, NULL, &count));
    Nodes nodes = {(int)count, reals((int)count), reals((int)count)};
    OK(remap_soroban_get_grid(s, grid, planned, NULL, NULL, nodes.x, nodes.y));
    return nodes;
}

/* A hill with a step in it, which is the same on opposite sides of the unit square. */
static double *make_values(Nodes nodes, double height) {
    double *values = reals(nodes.count);
    for (int k = 0; k < nodes.count; k++) {
        double hill = 16 * (nodes.x[k] * (1 - nodes.x[k]) + 0.05) * nodes.y[k] * (1 - nodes.y[k]);
        values[k] = height * (0.2 + hill + (hill > 0.8));
    }
    return values;
}

static void record_field(remap_soroban_t *s, const char *label) {
    Nodes nodes = get_nodes(s, REMAP_SOROBAN_ALL_GRIDS, 0);
    int n = nodes.count;
    double *field = reals(4 * n);
    OK(remap_soroban_get_field(s, field, field + n, field + 2 * n, field + 3 * n));
    add(nodes.x, n);
    add(nodes.y, n);
    add(field, 4 * n);
    record(label);
}

static void record_samples(remap_soroban_t *s) {
    double x[SAMPLES], y[SAMPLES], found[5][SAMPLES];
    for (int k = 0; k < SAMPLES; k++) {
        x[k] = 1.2 * noise(58, k) - 0.1;
        y[k] = 1.2 * noise(59, k) - 0.1;
    }
    OK(remap_soroban_sample(s, SAMPLES, x, y, found[0]));
    OK(remap_soroban_sample_derivatives(s, SAMPLES, x, y, found[1], found[2], found[3], found[4]));
    for (int k = 0; k < COUNT(found); k++) add(found[k], SAMPLES);
    record("samples");
}

static void set_field(remap_soroban_t *s) {
    Nodes nodes = get_nodes(s, REMAP_SOROBAN_ALL_GRIDS, 0);
    double *f = make_values(nodes, 1);
    if (has("derivatives")) {
        double *fxy = has("type-m") ? NULL : make_values(nodes, 0.1);
        OK(remap_soroban_set_field(s, f, make_values(nodes, 0.5), make_values(nodes, -0.3), fxy));
    } else {
        OK(remap_soroban_set_values(s, f, has("type-m") ? REMAP_SOROBAN_TYPE_M : REMAP_SOROBAN_TYPE_C));
    }
}

static void plan(remap_soroban_t *s) {
    if (has("mean-lines")) OK(remap_soroban_set_adaptation(s, 6, 3, REMAP_SOROBAN_LINES_MEAN));
    if (has("fixed-lines")) OK(remap_soroban_set_adaptation(s, 6, 3, REMAP_SOROBAN_LINES_FIXED));
    if (has("given-grid")) {
        Lines lines = make_lines(9, 15, 0, 1);
        OK(remap_soroban_plan_grid(s, 0, lines.n_lines, lines.line_x, lines.nodes_per_line, lines.node_y));
    } else if (has("monitor")) {
        OK(remap_soroban_plan_for_monitor(s, 0, make_values(get_nodes(s, 0, 0), 2)));
    } else {
        OK(remap_soroban_plan_for_field(s, 0, 0.5, 0.001));
    }
}

static void advect(remap_soroban_t *s) {
    int32_t form = has("conservation") ? REMAP_SOROBAN_FORM_CONSERVATION : REMAP_SOROBAN_FORM_ADVECTIVE;
    Nodes nodes = get_nodes(s, REMAP_SOROBAN_ALL_GRIDS, 0);
    double dt = has("large") ? 0.01 : 0.1;
    OK(remap_soroban_advect(s, form, dt, make_values(nodes, 0.4), make_values(nodes, -0.3)));
    record_field(s, "advected");

    Nodes departures = get_nodes(s, REMAP_SOROBAN_ALL_GRIDS, 1);
    for (int k = 0; k < departures.count; k++) {
        departures.x[k] -= 0.2 * departures.y[k] * (1 - departures.y[k]);
        departures.y[k] += 0.07;
    }
    OK(remap_soroban_advect_from(s, form, departures.x, departures.y));
    record_field(s, "departed");
}

void soroban_case(Machine machine) {
    Lines lines = has("large") ? make_lines(48, 46, 0, 1) : make_lines(has("one-line") ? 1 : 12, 11, 0, 1);
    remap_soroban_t *s;
    OK(remap_soroban_create(lines.n_lines, lines.line_x, lines.nodes_per_line, lines.node_y, &s));
    OK(remap_soroban_set_threads(s, machine.threads));
    OK(remap_soroban_set_periodic(s, has("periodic"), has("periodic")));
    OK(remap_soroban_set_bounded(s, has("bounded")));
    if (has("outside-value")) OK(remap_soroban_set_outside(s, REMAP_SOROBAN_OUTSIDE_VALUE, 0.7));
    set_field(s);
    if (has("child")) {
        Lines child = make_lines(8, 9, 0.3, 0.6);
        OK(remap_soroban_add_child(s, child.n_lines, child.line_x, child.nodes_per_line, child.node_y));
    }
    record_field(s, "set");
    record_samples(s);

    plan(s);
    OK(remap_soroban_remap(s));
    record_field(s, "remapped");
    plan(s);
    advect(s);
    if (has("child")) {
        OK(remap_soroban_remove_child(s, 1));
        record_field(s, "childless");
    }
    remap_soroban_destroy(s);
}

void run_sorobans(void) {
    static const char *const SCENES[] = {
        "soroban",
        "soroban/derivatives/given-grid",
        "soroban/bounded/monitor",
        "soroban/periodic/conservation",
        "soroban/outside-value/mean-lines",
        "soroban/child/conservation/fixed-lines",
        "soroban/one-line",
        "soroban/large",
    };
    for (int k = 0; k < COUNT(SCENES); k++) {
        run(soroban_case, SCENES[k], NULL);
        run(soroban_case, SCENES[k], "type-m");
    }
}
