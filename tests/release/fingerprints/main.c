/* Checks that the library gives the results in a table of fingerprints, on every instruction set that this
 * processor has and with threads.
 *
 *     self-check TABLE [WORD]            the cases with WORD in their names, or all
 *     self-check --exact TABLE [WORD]    also the last bits of rezoning, on a system like the table's
 *     self-check --print [WORD]          writes a new table
 *     self-check --version */

#include <math.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#include "line.h"

#define MAX_CASES 2048
#define MAX_REPORTS 10
#define THREADS 3
/* For the mean of an inexact result. Changing the sines by a rounding moves it by under 1e-12. */
#define TOLERANCE 1e-9

static const char *const SIMD_NAMES[] = {"best", "portable", "AVX2", "AVX-512", "NEON"};

static Machine machines[COUNT(SIMD_NAMES)];
static int n_machines;
static int32_t best_simd;

static char table[MAX_CASES][LINE_BYTES];
static int n_lines;

static int is_printing;
static int is_exact;
static const char *only = "";
static int n_cases;
static int n_failed;

static void find_machines(void) {
    remap_t *r;
    if (remap_create(1, 1, &r) != REMAP_OK || remap_get_simd(r, &best_simd) != REMAP_OK) {
        fprintf(stderr, "self-check: %s\n", remap_last_error());
        exit(EXIT_FAILURE);
    }
    for (int32_t simd = REMAP_SIMD_PORTABLE; simd < COUNT(SIMD_NAMES); simd++) {
        if (remap_set_simd(r, simd) == REMAP_OK) machines[n_machines++] = (Machine){simd, 1};
    }
    machines[n_machines++] = (Machine){best_simd, THREADS};
    remap_destroy(r);
}

static void read_table(const char *path) {
    FILE *file = fopen(path, "r");
    if (!file) {
        perror(path);
        exit(EXIT_FAILURE);
    }
    while (n_lines < MAX_CASES && fgets(table[n_lines], LINE_BYTES, file)) {
        table[n_lines][strcspn(table[n_lines], "\n")] = '\0';
        if (table[n_lines][0] != '#') n_lines++;
    }
    fclose(file);
}

static const char *line_of(const char *name) {
    size_t length = strlen(name);
    for (int k = 0; k < n_lines; k++) {
        if (strncmp(table[k], name, length) == 0 && table[k][length] == ' ') return table[k];
    }
    return "(no line in the table)";
}

/* Whether two lines are the same, but for the hashes of inexact results and the last digits of their means. */
static int nearly_agree(const char *found, const char *wanted) {
    while (*found == *wanted && *found) {
        if (*found == '~' && strchr(found, ',') && strchr(wanted, ',')) {
            char *found_end, *wanted_end;
            double found_mean = strtod(strchr(found, ',') + 1, &found_end);
            double wanted_mean = strtod(strchr(wanted, ',') + 1, &wanted_end);
            if (!(fabs(found_mean - wanted_mean) <= TOLERANCE * (1 + fabs(wanted_mean)))) return 0;
            found = found_end;
            wanted = wanted_end;
        } else {
            found++;
            wanted++;
        }
    }
    return *found == *wanted;
}

static void report(Machine machine, const char *found, const char *wanted) {
    if (++n_failed > MAX_REPORTS) return;
    fprintf(stderr, "With %s code on %d thread(s):\n  found  %s\n  wanted %s\n", SIMD_NAMES[machine.simd],
            (int)machine.threads, found, wanted);
}

void run(Case *body, const char *scene, const char *scheme) {
    char name[LINE_BYTES / 4], first[LINE_BYTES], line[LINE_BYTES];
    snprintf(name, sizeof name, "%s%s%s", scene, scheme ? "/" : "", scheme ? scheme : "");
    if (!strstr(name, only)) return;
    n_cases++;

    write_line(body, name, machines[0], first);
    if (is_printing) puts(first);
    const char *wanted = is_printing ? first : line_of(name);
    int agrees = is_exact ? strcmp(first, wanted) == 0 : nearly_agree(first, wanted);
    if (!agrees || strstr(first, " FAILED ")) {
        report(machines[0], first, is_printing ? "no failure" : wanted);
        return;
    }
    /* On one system, even inexact results have the same bits. */
    for (int k = 1; k < n_machines; k++) {
        write_line(body, name, machines[k], line);
        if (strcmp(line, first) != 0) {
            report(machines[k], line, first);
            return;
        }
    }
}

/* If this differs, the C compiler has fused or reordered the arithmetic that makes the inputs. */
static void arithmetic(Machine machine) {
    (void)machine;
    for (int k = 0; k < 100; k++) add_one((noise(1, k) * noise(2, k) + noise(3, k)) / 13);
    record("inputs");
}

/* What the last bits of rezoning depend on: the C library, and whether the FFT finds AVX. */
static void system_traits(Machine machine) {
    (void)machine;
    for (int k = 0; k < 20000; k++) {
        add_one(sin(7 * noise(1, k)));
        add_one(cos(7 * noise(2, k)));
        add_one(hypot(noise(3, k), noise(4, k)));
    }
    add_one(best_simd == REMAP_SIMD_AVX2 || best_simd == REMAP_SIMD_AVX512);
    record("traits");
}

static void summarise(void) {
    printf("self-check: %d cases give the right results with", n_cases);
    for (int k = 0; k < n_machines - 1; k++) printf(" %s,", SIMD_NAMES[machines[k].simd]);
    printf(" and %d threads\n", THREADS);
#ifdef __x86_64__
    if (best_simd == REMAP_SIMD_PORTABLE) {
        puts("This processor lacks AVX2 or FMA, so it takes the portable path, which is about 12 times slower.");
    }
#endif
}

int main(int argc, char **argv) {
    const char *option = argc > 1 ? argv[1] : "";
    if (strcmp(option, "--version") == 0) {
        puts(remap_version());
        return EXIT_SUCCESS;
    }
    is_printing = strcmp(option, "--print") == 0;
    is_exact = strcmp(option, "--exact") == 0;
    if (argc < 2 + is_exact) {
        fprintf(stderr, "usage: %s [--exact] TABLE [WORD] | --print [WORD] | --version\n", argv[0]);
        return EXIT_FAILURE;
    }

    char traits[LINE_BYTES];
    find_machines();
    write_line(system_traits, "system", machines[0], traits);
    if (is_printing) {
        printf("# Hashes of the library's results, a case to a line. `make fingerprints` writes them.\n%s\n", traits);
    } else {
        read_table(argv[1 + is_exact]);
    }
    if (argc > 2 + is_exact) only = argv[2 + is_exact];
    if (is_exact && strcmp(traits, line_of("system")) != 0) {
        puts("self-check: the table is from another kind of system, so rezoning is compared to a tolerance");
        is_exact = 0;
    }

    run(arithmetic, "c-compiler", NULL);
    run_remaps();
    run_rezones();
    run_sorobans();

    if (n_failed > 0) {
        fprintf(stderr, "self-check: %d of %d cases FAILED\n", n_failed, n_cases);
        return EXIT_FAILURE;
    }
    if (is_printing) return EXIT_SUCCESS;
    if (n_cases == 0 || (!*only && n_cases != n_lines - 1)) {
        fprintf(stderr, "self-check: %d cases ran, and the table has %d\n", n_cases, n_lines - 1);
        return EXIT_FAILURE;
    }
    summarise();
    return EXIT_SUCCESS;
}
