/* Runs one case, and turns its results into a line of text. */

#include "case.h"

#include <setjmp.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#include "line.h"

#define MAX_WORDS 16
#define MAX_BLOCKS 512

static struct {
    char name[LINE_BYTES];
    const char *words[MAX_WORDS];
    int is_asked[MAX_WORDS];
    int n_words;
    char *line;
    uint64_t hash;
    double weighted_sum;
    int n_values;
    void *blocks[MAX_BLOCKS];
    int n_blocks;
} present;

static jmp_buf failure;

static void append(const char *text) { strncat(present.line, text, LINE_BYTES - 1 - strlen(present.line)); }

static void fail(const char *what, const char *why) {
    append(" FAILED ");
    append(what);
    append(": ");
    append(why);
    longjmp(failure, 1);
}

void require_ok(int32_t status, const char *call) {
    if (status != REMAP_OK) fail(call, remap_last_error());
}

int has(const char *wanted) {
    for (int k = 0; k < present.n_words; k++) {
        if (present.words[k][0] == wanted[0] && strcmp(present.words[k], wanted) == 0) {
            present.is_asked[k] = 1;
            return 1;
        }
    }
    return 0;
}

void *zeroed(int count, size_t size) {
    void *block = present.n_blocks < MAX_BLOCKS ? calloc((size_t)count + 1, size) : NULL;
    if (!block) fail("calloc", "no memory");
    present.blocks[present.n_blocks++] = block;
    return block;
}

double *reals(int count) { return zeroed(count, sizeof(double)); }

/* One to one, and each bit of the argument reaches all those of the result. */
static uint64_t scramble(uint64_t bits) {
    for (int round = 0; round < 3; round++) bits = (bits ^ bits >> 29) * UINT64_C(0x9e3779b97f4a7c15) + 1;
    return bits;
}

double noise(int stream, int index) {
    return (double)(scramble((uint64_t)stream << 32 | (uint32_t)index) >> 11) / 9007199254740992.0;
}

void add_one(double value) {
    /* Rust leaves open the sign of max(0, -0) and the bits of a NaN, so neither is hashed. */
    uint64_t bits = value == value ? 0 : 1;
    if (value < 0 || value > 0) memcpy(&bits, &value, sizeof bits);
    present.hash = scramble(present.hash ^ bits);
    present.weighted_sum += value * noise(0, present.n_values++);
}

void add(const double *values, int count) {
    for (int k = 0; k < count; k++) add_one(values[k]);
}

static void record_hash(const char *label, char separator) {
    char text[64];
    snprintf(text, sizeof text, " %s%c%08lx", label, separator, (unsigned long)(present.hash >> 32));
    append(text);
    present.hash = 0;
    present.weighted_sum = 0;
    present.n_values = 0;
}

void record(const char *label) { record_hash(label, '='); }

void record_inexact(const char *label) {
    char mean[64];
    snprintf(mean, sizeof mean, ",%.12e", present.weighted_sum / present.n_values);
    record_hash(label, '~');
    append(mean);
}

void write_line(Case *body, const char *name, Machine machine, char *line) {
    memset(&present, 0, sizeof present);
    snprintf(present.name, sizeof present.name, "%s", name);
    for (char *word = strtok(present.name, "/"); word && present.n_words < MAX_WORDS; word = strtok(NULL, "/")) {
        present.words[present.n_words++] = word;
    }
    present.line = line;
    line[0] = '\0';
    append(name);
    if (setjmp(failure) == 0) {
        body(machine);
        /* The first word may be only a title. */
        for (int k = 1; k < present.n_words; k++) {
            if (!present.is_asked[k]) fail("unknown word", present.words[k]);
        }
    }
    while (present.n_blocks > 0) free(present.blocks[--present.n_blocks]);
}
