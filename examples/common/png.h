/* Writes a PNG picture of 256 colours, uncompressed, so that a host needs no library for it. */

#ifndef PNG_H
#define PNG_H

#include <stdint.h>
#include <stdio.h>

typedef struct {
    FILE *file;
    uint32_t crc;
} png_stream;

static void png_byte(png_stream *out, uint8_t byte) {
    fputc(byte, out->file);
    out->crc ^= byte;
    for (int bit = 0; bit < 8; bit++) out->crc = out->crc >> 1 ^ (out->crc & 1 ? 0xedb88320u : 0);
}

static void png_bytes(png_stream *out, const void *bytes, int count) {
    for (int k = 0; k < count; k++) png_byte(out, ((const uint8_t *)bytes)[k]);
}

static void png_word(png_stream *out, uint32_t word) {
    for (int shift = 24; shift >= 0; shift -= 8) png_byte(out, (uint8_t)(word >> shift));
}

static void png_begin(png_stream *out, const char *type, int length) {
    png_word(out, (uint32_t)length);
    out->crc = UINT32_MAX;
    png_bytes(out, type, 4);
}

static void png_end(png_stream *out) {
    png_word(out, ~out->crc);
}

/* Pixels run row by row from the top, and pick from 256 RGB triples. Returns 0 if written. */
static int write_png(const char *path, int width, int height, const uint8_t *pixels, const uint8_t *palette) {
    png_stream out = {fopen(path, "wb"), 0};
    if (!out.file) return 1;
    png_bytes(&out, "\x89PNG\r\n\x1a\n", 8);

    png_begin(&out, "IHDR", 13);
    png_word(&out, (uint32_t)width);
    png_word(&out, (uint32_t)height);
    png_bytes(&out, "\x08\x03\0\0\0", 5);
    png_end(&out);

    png_begin(&out, "PLTE", 3 * 256);
    png_bytes(&out, palette, 3 * 256);
    png_end(&out);

    /* A zlib stream with one stored block a row, each row led by a zero for "no filter". */
    int length = width + 1;
    uint32_t sum = 1, sum_of_sums = 0;
    png_begin(&out, "IDAT", 2 + height * (5 + length) + 4);
    png_bytes(&out, "\x78\x01", 2);
    for (int row = 0; row < height; row++) {
        uint8_t low = length % 256, high = length / 256;
        uint8_t block[] = {row == height - 1, low, high, ~low, ~high};
        png_bytes(&out, block, 5);
        for (int column = -1; column < width; column++) {
            uint8_t byte = column < 0 ? 0 : pixels[row * width + column];
            png_byte(&out, byte);
            sum = (sum + byte) % 65521;
            sum_of_sums = (sum_of_sums + sum) % 65521;
        }
    }
    png_word(&out, sum_of_sums << 16 | sum);
    png_end(&out);

    png_begin(&out, "IEND", 0);
    png_end(&out);
    int failed = ferror(out.file);
    return fclose(out.file) || failed;
}

#endif
