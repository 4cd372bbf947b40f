/* Counts the whole program's use of the heap, by standing in for glibc's allocator. For one thread. */

#include <errno.h>
#include <stddef.h>

void *__libc_malloc(size_t), *__libc_calloc(size_t, size_t), *__libc_realloc(void *, size_t);
void *__libc_memalign(size_t, size_t), __libc_free(void *);

static long allocations, blocks, bytes;

long heap_allocations(void) {
    return allocations;
}

long heap_blocks_in_use(void) {
    return blocks;
}

long heap_bytes_asked_for(void) {
    return bytes;
}

static void *counted(void *block, size_t size) {
    allocations++;
    blocks += block != NULL;
    bytes += (long)size;
    return block;
}

void *malloc(size_t size) {
    return counted(__libc_malloc(size), size);
}

void *calloc(size_t count, size_t size) {
    return counted(__libc_calloc(count, size), count * size);
}

void *realloc(void *block, size_t size) {
    blocks -= block != NULL;
    return counted(__libc_realloc(block, size), size);
}

int posix_memalign(void **block, size_t alignment, size_t size) {
    *block = counted(__libc_memalign(alignment, size), size);
    return *block ? 0 : ENOMEM;
}

void free(void *block) {
    blocks -= block != NULL;
    __libc_free(block);
}
