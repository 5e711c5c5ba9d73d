/* Memory for all that a pipeline expands to. It is freed at once, and it has a limit, so that a
 * small file cannot ask for unbounded memory or time. */
#ifndef PIPELINE_ARENA_H
#define PIPELINE_ARENA_H

#include "core/base/text.h"

typedef struct {
    struct arena_block *last;
    size_t held;   /* bytes in all blocks */
    size_t budget; /* see arena_charge() */
} arena;

/* Zeroed. NULL on failure. */
void *arena_new(arena *a, size_t count, size_t size, error *err);

char *arena_copy(arena *a, span s, error *err);

/* Copies the text and frees it. */
char *arena_take(arena *a, text *t, error *err);

/* Counts work that allocates nothing, in bytes looked at. */
bool arena_charge(arena *a, size_t budget, error *err);

void arena_free(arena *a);

/* Room for one more item in a list that has `count`; NULL on failure. */
void *arena_grow(arena *a, void *items, size_t count, size_t size, error *err);

#define ARENA_NEW(a, pointer, count, err) \
    (((pointer) = arena_new(a, count, sizeof(__typeof__(*(pointer))), err)) != NULL)

/* Appends to a struct of `items` and `count` that started zeroed, and is true on success. */
#define ARENA_PUSH(a, list, item, err)                                                         \
    __extension__({                                                                            \
        void *const room_ =                                                                    \
            arena_grow(a, (list).items, (list).count, sizeof(__typeof__(*(list).items)), err); \
        if (room_ != NULL) {                                                                   \
            (list).items = room_;                                                              \
            (list).items[(list).count++] = (item);                                             \
        }                                                                                      \
        room_ != NULL;                                                                         \
    })

#endif
