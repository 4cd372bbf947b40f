#include "starve.h"

#include <atomic>
#include <cerrno>
#include <cstddef>

static std::atomic<long> allowed(ANY_NUMBER);

void allow_allocations(long count) { allowed = count; }

static bool is_granted(size_t size) {
    long left = allowed;
    while (left > 0 && !allowed.compare_exchange_weak(left, left - 1)) {
    }
    // Before it calls code that cannot fail cleanly, the library takes and frees a block this large. Under a
    // real limit, that room would then be there.
    if (left != 0 && size >= 2 << 20) allowed = ANY_NUMBER;
    return left != 0;
}

extern "C" {
void *__real_malloc(size_t), *__real_calloc(size_t, size_t), *__real_realloc(void *, size_t);
int __real_posix_memalign(void **, size_t, size_t);

void *__wrap_malloc(size_t size) { return is_granted(size) ? __real_malloc(size) : nullptr; }
void *__wrap_calloc(size_t n, size_t size) { return is_granted(n * size) ? __real_calloc(n, size) : nullptr; }
void *__wrap_realloc(void *old, size_t size) {
    return is_granted(size) ? __real_realloc(old, size) : nullptr;
}
int __wrap_posix_memalign(void **out, size_t alignment, size_t size) {
    return is_granted(size) ? __real_posix_memalign(out, alignment, size) : ENOMEM;
}
}
