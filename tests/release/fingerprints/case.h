/* What a case uses. Its name, as grid/mirror/ctu, is its whole description: each word chooses something.
 *
 * Inputs are made by +, -, * and / alone, which every processor rounds alike as long as none is fused. */

#ifndef CASE_H
#define CASE_H

#include <stddef.h>

#include "remap.h"

#define COUNT(array) ((int)(sizeof(array) / sizeof *(array)))

/* What results must not depend on. */
typedef struct {
    int32_t simd;
    int32_t threads;
} Machine;

typedef void Case(Machine machine);

/* Runs the case named scene/scheme, or scene if scheme is NULL, on every machine. */
void run(Case *body, const char *scene, const char *scheme);

/* Whether the present case's name has this word. A word that nothing asks for fails the case. */
int has(const char *word);

/* Zeroed memory, which is freed when the case ends. */
void *zeroed(int count, size_t size);
double *reals(int count);

/* A repeatable number in [0, 1) for each pair. */
double noise(int stream, int index);

/* A call that fails ends the case. */
#define OK(call) require_ok(call, #call)
void require_ok(int32_t status, const char *call);

/* Results are added to a hash, which is then written into the case's line under a label. */
void add(const double *values, int count);
void add_one(double value);
void record(const char *label);

/* The same for results that pass through the C library's sine or the FFT, whose last bits differ between
 * systems. A weighted mean is written too, and is compared to within a tolerance. */
void record_inexact(const char *label);

Case rezone_case;
Case relax_case;
Case box_case;
Case soroban_case;

void run_remaps(void);
void run_rezones(void);
void run_sorobans(void);

#endif
