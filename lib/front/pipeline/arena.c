#include "front/pipeline/arena.h"

#include "core/base/memory.h"

enum { BLOCK_BYTES = 1 << 16, ALIGNMENT = 8, MAX_MEGABYTES = 160, MAX_BUDGET = 200000000 };

typedef struct arena_block {
    struct arena_block *earlier;
    size_t used, size;
    char bytes[];
} arena_block;

static bool too_large(error *err)
{
    return FAIL(err,
                "the pipeline expands to more than %d MB; use fewer jobs or shorter values, or "
                "split it",
                MAX_MEGABYTES);
}

static bool add_block(arena *a, size_t bytes, error *err)
{
    const size_t size = bytes > BLOCK_BYTES ? bytes : BLOCK_BYTES;
    if (size > ((size_t)MAX_MEGABYTES << 20) - a->held)
        return too_large(err);
    arena_block *const block = calloc(1, sizeof *block + size);
    if (block == NULL)
        return FAIL(err, "out of memory");
    block->earlier = a->last;
    block->size = size;
    a->last = block;
    a->held += size;
    return true;
}

void *arena_new(arena *a, size_t count, size_t size, error *err)
{
    const size_t bytes = (count * size + ALIGNMENT - 1) / ALIGNMENT * ALIGNMENT;
    if ((a->last == NULL || bytes > a->last->size - a->last->used) && !add_block(a, bytes, err))
        return NULL;
    a->last->used += bytes;
    return a->last->bytes + a->last->used - bytes;
}

char *arena_copy(arena *a, span s, error *err)
{
    char *const copy = arena_new(a, s.length + 1, 1, err);
    return copy != NULL ? memcpy(copy, s.text, s.length) : NULL;
}

char *arena_take(arena *a, text *t, error *err)
{
    char *const copy = text_check(t, err) ? arena_copy(a, text_span(t), err) : NULL;
    text_free(t);
    return copy;
}

bool arena_charge(arena *a, size_t budget, error *err)
{
    a->budget += budget;
    return a->budget <= MAX_BUDGET || too_large(err);
}

/* The capacity is the power of two at or above the count, so it need not be stored. */
void *arena_grow(arena *a, void *items, size_t count, size_t size, error *err)
{
    if ((count & (count - 1)) != 0)
        return items;
    void *const grown = arena_new(a, count > 0 ? 2 * count : 1, size, err);
    return grown != NULL && count > 0 ? memcpy(grown, items, count * size) : grown;
}

void arena_free(arena *a)
{
    while (a->last != NULL) {
        arena_block *const earlier = a->last->earlier;
        free(a->last);
        a->last = earlier;
    }
    *a = (arena){0};
}
