#include "base/memory.h"

#include <math.h>
#include <string.h>
#include <sys/mman.h>
#include <unistd.h>

enum { CACHE_LINE = 64, HUGE_PAGE = 2 << 20 };

static void *out_of_memory(size_t count, size_t size, error *err)
{
    error_set(err, "out of memory: %.0f MB more are needed",
              ceil((double)count * (double)size / 1e6));
    return NULL;
}

double memory_installed(void)
{
    const long pages = sysconf(_SC_PHYS_PAGES);
    return pages > 0 ? (double)pages * (double)sysconf(_SC_PAGESIZE) : INFINITY;
}

void *memory_new(size_t count, size_t size, error *err)
{
    size_t bytes = 0;
    if (__builtin_mul_overflow(count, size, &bytes))
        return out_of_memory(count, size, err);
    const bool large = bytes >= HUGE_PAGE;
    /* The kernel may grant more than it has, and then kill the process without a message. */
    if (large && (double)bytes > memory_installed())
        return out_of_memory(count, size, err);
    void *block = NULL;
    if (posix_memalign(&block, large ? HUGE_PAGE : CACHE_LINE, bytes > 0 ? bytes : 1) != 0)
        return out_of_memory(count, size, err);
#ifdef MADV_HUGEPAGE
    /* Searches jump between the rows of large matrices, which would thrash the TLB. */
    if (large)
        madvise(block, bytes, MADV_HUGEPAGE);
#endif
    return memset(block, 0, bytes);
}

void *memory_grow(void *items, size_t *capacity, size_t needed, size_t size, error *err)
{
    if (items != NULL && needed <= *capacity)
        return items;
    size_t count = *capacity + *capacity / 2 + 8;
    if (count < needed)
        count = needed;
    size_t bytes = 0;
    if (__builtin_mul_overflow(count, size, &bytes))
        return out_of_memory(count, size, err);
    void *const grown = realloc(items, bytes > 0 ? bytes : 1);
    if (grown == NULL)
        return out_of_memory(count, size, err);
    *capacity = count;
    return grown;
}

char *memory_copy_text(const char *text, error *err)
{
    char *const copy = strdup(text);
    return copy != NULL ? copy : out_of_memory(strlen(text), 1, err);
}
