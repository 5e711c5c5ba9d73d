#include "core/base/memory.h"

#include <malloc.h>
#include <math.h>
#include <stdint.h>
#include <string.h>
#include <sys/mman.h>
#include <sys/resource.h>
#include <sys/uio.h>
#include <unistd.h>

enum {
    CACHE_LINE = 64,
    HUGE_PAGE = 2 << 20,
    /* The C library keeps freed blocks of up to this size for each thread. */
    CACHED_BLOCK = 1024,
    /* A block of this size is zeroed by the kernel as it is used, in loops that can be stopped. */
    LAZY_BLOCK = 8 << 20,
    /* Several times what any thread uses. */
    CAPPED_STACK = 1 << 20,
    /* The C library reserves 64 MB for each arena. Under a cap, they get an eighth of it. */
    CAP_PER_ARENA = 512 << 20,
    MOST_ARENAS = 64,
    /* For what the C library and zlib allocate on other threads during memory_hand_over(). */
    HEADROOM = 4 << 20,
};

#define OUT_OF_MEMORY "out of memory"

static double cap = INFINITY;

/* Under a cap, each allocation holds this for reading, and memory_hand_over() for writing. */
static pthread_rwlock_t allocating = PTHREAD_RWLOCK_INITIALIZER;

static void begin_allocation(void)
{
    if (isfinite(cap))
        pthread_rwlock_rdlock(&allocating);
}

static void end_allocation(void)
{
    if (isfinite(cap))
        pthread_rwlock_unlock(&allocating);
}

static bool can_map(size_t bytes)
{
    void *const block =
        mmap(NULL, bytes, PROT_READ | PROT_WRITE, MAP_PRIVATE | MAP_ANONYMOUS, -1, 0);
    return block != MAP_FAILED && munmap(block, bytes) == 0;
}

static double limit_of(unsigned resource)
{
    struct rlimit limit;
    const bool set = getrlimit(resource, &limit) == 0 && limit.rlim_cur != RLIM_INFINITY;
    return set ? (double)limit.rlim_cur : INFINITY;
}

static __attribute__((noinline)) void grow_stack(void)
{
    volatile char frame[CAPPED_STACK];
    frame[0] = 0;
    (void)frame[0];
}

/* Runs before the constructors of the libraries, some of which crash if they get no memory. There
 * is no caller yet to take an error. */
static void demand_room(int argc, char **argv)
{
    if (isinf(fmin(limit_of(RLIMIT_AS), limit_of(RLIMIT_DATA))) || can_map(2 * CAPPED_STACK))
        return;
    static const char message[] = ": " OUT_OF_MEMORY ": the cap leaves too little to start\n";
    const char *const name = argc > 0 ? basename(argv[0]) : "";
    const struct iovec line[] = {{(void *)name, strlen(name)}, {(void *)message, strlen(message)}};
    (void)!writev(STDERR_FILENO, line, COUNT_OF(line));
    _exit(EXIT_FAILURE);
}

__attribute__((section(".preinit_array"),
               used)) static void (*const before_libraries)(int, char **) = demand_room;

/* The first thread's stack grows on demand, and a cap that refuses it then ends the process with
 * SIGSEGV. So it grows now. */
__attribute__((constructor)) static void adapt_to_cap(void)
{
    cap = fmin(limit_of(RLIMIT_AS), limit_of(RLIMIT_DATA));
    if (!isfinite(cap))
        return;
#ifdef M_ARENA_MAX
    mallopt(M_ARENA_MAX, 1 + (int)fmin(cap / CAP_PER_ARENA, MOST_ARENAS));
#endif
    if (limit_of(RLIMIT_STACK) >= 2 * CAPPED_STACK)
        grow_stack();
}

static void *out_of_memory(size_t count, size_t size, error *err)
{
    error_set(err, OUT_OF_MEMORY ": %.0f MB more are needed",
              ceil((double)count * (double)size / 1e6));
    return NULL;
}

bool memory_ran_out(const error *err)
{
    return strncmp(err->message, OUT_OF_MEMORY, strlen(OUT_OF_MEMORY)) == 0;
}

double memory_installed(void)
{
    const long pages = sysconf(_SC_PHYS_PAGES);
    return pages > 0 ? (double)pages * (double)sysconf(_SC_PAGESIZE) : INFINITY;
}

double memory_cap(void)
{
    return cap;
}

bool memory_hand_over(size_t bytes, void (*take)(void), error *err)
{
    pthread_rwlock_wrlock(&allocating);
    const bool ok = can_map(bytes + HEADROOM);
    if (ok)
        take();
    else
        out_of_memory(bytes, 1, err);
    pthread_rwlock_unlock(&allocating);
    return ok;
}

bool memory_start_thread(pthread_t *thread, void *(*run)(void *), void *argument)
{
    pthread_attr_t attributes;
    if (pthread_attr_init(&attributes) != 0)
        return false;
    if (isfinite(cap))
        pthread_attr_setstacksize(&attributes, CAPPED_STACK);
    begin_allocation();
    const bool ok = pthread_create(thread, &attributes, run, argument) == 0;
    end_allocation();
    pthread_attr_destroy(&attributes);
    return ok;
}

/* The block starts on a page. Linux gives pages of zeros in place of those that are dropped. */
static void *zero_lazily(char *block, size_t bytes)
{
    const size_t paged = bytes / HUGE_PAGE * HUGE_PAGE;
    const size_t dropped = madvise(block, paged, MADV_DONTNEED) == 0 ? paged : 0;
    memset(block + dropped, 0, bytes - dropped);
    return block;
}

/* posix_memalign() never looks among the small blocks that the thread has just freed, and is many
 * times slower for it. Those tend to be aligned, since most came from here. */
static void *allocate_aligned(size_t bytes, size_t alignment)
{
    void *block = bytes <= CACHED_BLOCK ? malloc(bytes) : NULL;
    if (block != NULL && (uintptr_t)block % alignment == 0)
        return block;
    free(block);
    return posix_memalign(&block, alignment, bytes) == 0 ? block : NULL;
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
    begin_allocation();
    void *const block = allocate_aligned(bytes > 0 ? bytes : 1, large ? HUGE_PAGE : CACHE_LINE);
    end_allocation();
    if (block == NULL)
        return out_of_memory(count, size, err);
#ifdef MADV_HUGEPAGE
    /* Searches jump between the rows of large matrices, which would thrash the TLB. */
    if (large)
        madvise(block, bytes, MADV_HUGEPAGE);
#endif
    return bytes >= LAZY_BLOCK ? zero_lazily(block, bytes) : memset(block, 0, bytes);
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
    begin_allocation();
    void *const grown = realloc(items, bytes > 0 ? bytes : 1);
    end_allocation();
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
