/* Which remaps are fingerprinted: each scene with each scheme that suits it. */

#include "remaps.h"

static const char *const OVERLAP_SCHEMES[] = {
    "overlap", "overlap/first-order", "overlap/unlimited", "overlap/piecewise", "overlap/steepening",
};

static const char *const FLUX_SCHEMES[] = {
    "dcu/minmod", "ctu", "multipoint-dcu/first-order", "multipoint-ctu/superbee",
};

static const char *const SWEPT_SCHEMES[] = {"swept", "swept-logical"};

/* These cross the swept methods' kernels with every limiter. */
static const char *const SWEPT_LIMITER_SCENES[] = {
    "grid/swept", "grid/linked/vacuum/radius-x/swept", "grid/periodic/swept-logical", "grid/vector/swept-logical",
    "quads/mirror/swept", "polygons/swept", "polygons/linked/vacuum/vector/swept",
};
static const char *const SWEPT_LIMITERS[] = {
    "first-order", "unlimited", "piecewise", "steepening", "minmod", "mc", "superbee",
};

/* These cross every flux method with every limiter. */
static const char *const FLUX_SCENES[] = {
    "grid/dcu", "grid/ctu", "grid/multipoint-dcu", "grid/multipoint-ctu",
    "grid/uncorrected/dcu", "grid/uncorrected/ctu",
    "grid/uncorrected/multipoint-dcu", "grid/uncorrected/multipoint-ctu",
};
static const char *const FLUX_LIMITERS[] = {"first-order", "unlimited", "minmod", "mc", "superbee"};

static const char *const ANY_METHOD_SCENES[] = {
    "grid/no-tracers",
    "grid/23-tracers",
    "grid/radius-x",
    "grid/radius-y/mirror",
    "grid/mirror/gale",
    "grid/open/drifting/gale",
    "grid/mixed-sides/clockwise",
    "grid/periodic/drifting",
    "grid/periodic/leaping",
    "grid/periodic-i/radius-y",
    "grid/periodic-j/mirror/vacuum",
    "grid/ring",
    "grid/shell/gale",
    "grid/shell/mirror/radius-x",
    "grid/slanted/far",
    "grid/thin/tiny/dense",
    "grid/piston/gale",
    "grid/slanted/wall/cold/negative-energy",
    "grid/one-row",
    "grid/still",
    "grid/half-still/vacuum",
    "grid/creeping",
    "grid/rough/reused",
    "grid/long/radius-x",
    "grid/vacuum/cold",
    "grid/cold/gale/no-energy-fix",
    "grid/totals/radius-x",
    "grid/masses/vacuum",
    "grid/ghosts",
    "grid/ghosts/mirror/radius-x/totals",
    "grid/transposed",
    "grid/axes",
    "grid/transport",
    "grid/transport/open/gale",
    "grid/transport/radius-y",
    "grid/transport/axes",
    "grid/wall/piston/gale",
    "grid/wall/shell/gale/radius-x",
    "grid/floors/vacuum/cold",
    "grid/negative-energy/totals",
    "grid/linked",
    "grid/linked/23-tracers/vacuum",
};

static const char *const OVERLAP_SCENES[] = {
    "grid/vector",
    "grid/vector/polar/mirror/radius-x",
    "grid/vector/rough/vacuum/ghosts",
    "grid/polar",
    "grid/flat",
    "grid/flat/vacuum/radius-y/totals",
    "grid/concave",
    "grid/concave/mirror/radius-x",
    "grid/open/leaping",
    "grid/periodic/lapping",
    "grid/shell/long/lax",
    "quads",
    "quads/flat",
    "quads/concave/vacuum",
    "quads/polar/mirror/radius-y/vector",
    "quads/slide-line",
    "polygons",
    "polygons/23-tracers",
    "polygons/radius-x/mirror/gale",
    "polygons/wall/vector/vacuum",
    "polygons/open/drifting/gale",
    "polygons/mixed-sides/clockwise/vector",
    "polygons/shell/gale",
    "polygons/slanted/far",
    "polygons/hole/half-still",
    "polygons/long/reused",
    "polygons/vacuum/cold",
    "polygons/totals/radius-y",
    "polygons/ghosts",
    "polygons/transport",
    "polygons/wall/shell/gale/vector",
    "polygons/floors/vacuum/cold",
    "polygons/linked/23-tracers",
};

static const char *const SWEPT_GRID_SCENES[] = {
    "grid/vector/polar/mirror/radius-x",
    "grid/vector/vacuum/ghosts",
    "grid/concave",
    "grid/folded",
    "grid/open/leaping",
    "grid/substeps",
    "grid/steepened/linked",
    "grid/weights/radius-x/mirror/vacuum",
    "grid/spherical/polar/vector/radius-x/weights",
    "grid/large",
};

static const char *const SWEPT_POLYGON_SCENES[] = {
    "quads",
    "quads/folded",
    "quads/concave/vacuum",
    "quads/polar/mirror/radius-y/vector",
    "quads/slide-line",
    "polygons/23-tracers",
    "polygons/radius-x/mirror/gale",
    "polygons/open/drifting/gale",
    "polygons/mixed-sides/clockwise/vector",
    "polygons/slanted/far",
    "polygons/hole/half-still",
    "polygons/long/reused",
    "polygons/totals/radius-y",
    "polygons/ghosts",
    "polygons/transport",
    "polygons/wall/shell/gale/vector",
    "polygons/floors/vacuum/cold",
    "polygons/steepened/linked",
    "polygons/weights/radius-x/wall/vacuum",
    "polygons/large/no-tracers",
};

static const char *const TRANSFER_SCENES[] = {
    "transfer/finer",
    "transfer/from-polygons/mirror/radius-x/vacuum",
    "transfer/to-polygons/drifting",
    "transfer/to-polygons/drifting/conserve/totals",
    "transfer/to-polygons/hole/conserve",
    "transfer/from-polygons/hole/23-tracers",
    "transfer/from-polygons/to-polygons/finer/shell/conserve/radius-y",
    "transfer/leaping",
    "transfer/to-polygons/linked",
};

static const char *const SINGLE_CASES[] = {
    "grid/overlap/barth-jespersen",
    "grid/overlap/steepening/gentle",
    "grid/overlap/steepened",
    "grid/overlap/steepened/linked/rough/ghosts",
    "polygons/overlap/steepened/piecewise",
    "grid/weights/radius-x/mirror/overlap",
    "grid/weights/vacuum/ghosts/ctu",
    "polygons/weights/radius-x/wall/vacuum/overlap",
    "grid/spherical/polar/vector/radius-x/weights/overlap",
    "grid/spherical/shell/vector/radius-y/wall/vacuum/overlap/piecewise",
    "quads/spherical/polar/vector/radius-x/mirror/cold/overlap",
    "grid/substeps/ctu",
    "grid/large/overlap",
    "grid/large/no-tracers/ctu",
    "polygons/large/no-tracers/overlap",
};

static void cross(Case *body, const char *const *scenes, int n_scenes, const char *const *schemes, int n_schemes) {
    for (int scene = 0; scene < n_scenes; scene++) {
        for (int scheme = 0; scheme < n_schemes; scheme++) run(body, scenes[scene], schemes[scheme]);
    }
}

#define CROSS(body, scenes, schemes) cross(body, scenes, COUNT(scenes), schemes, COUNT(schemes))

void run_remaps(void) {
    CROSS(remap_case, ANY_METHOD_SCENES, OVERLAP_SCHEMES);
    CROSS(remap_case, OVERLAP_SCENES, OVERLAP_SCHEMES);
    CROSS(transfer_case, TRANSFER_SCENES, OVERLAP_SCHEMES);
    CROSS(remap_case, ANY_METHOD_SCENES, FLUX_SCHEMES);
    CROSS(remap_case, FLUX_SCENES, FLUX_LIMITERS);
    CROSS(remap_case, ANY_METHOD_SCENES, SWEPT_SCHEMES);
    CROSS(remap_case, SWEPT_GRID_SCENES, SWEPT_SCHEMES);
    CROSS(remap_case, SWEPT_LIMITER_SCENES, SWEPT_LIMITERS);
    for (int k = 0; k < COUNT(SWEPT_POLYGON_SCENES); k++) run(remap_case, SWEPT_POLYGON_SCENES[k], "swept");
    for (int k = 0; k < COUNT(SINGLE_CASES); k++) run(remap_case, SINGLE_CASES[k], NULL);
}
