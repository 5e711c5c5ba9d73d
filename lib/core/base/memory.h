/* Allocation that reports failure through an error. Release everything with free(). */
#ifndef BASE_MEMORY_H
#define BASE_MEMORY_H

#include "core/base/error.h"

#include <pthread.h>
#include <stddef.h>
#include <stdlib.h>

/* Zeroed and aligned for any vector instruction. NULL only on failure, even for no items. */
void *memory_new(size_t count, size_t size, error *err);

/* Returns `items` with room for `needed` of them, or NULL with `items` left as it was. */
void *memory_grow(void *items, size_t *capacity, size_t needed, size_t size, error *err);

char *memory_copy_text(const char *text, error *err);

/* Whether that is why one of these functions has failed. */
bool memory_ran_out(const error *err);

/* The machine's physical memory in bytes. */
double memory_installed(void);

/* The bytes that `ulimit -v` or `ulimit -d` allows the process, or INFINITY. */
double memory_cap(void);

/* For a library that cannot survive a failed allocation. If so many bytes are to be had, this calls
 * `take`, and no other function of this file takes any of them until it has returned. */
bool memory_hand_over(size_t bytes, void (*take)(void), error *err);

/* Starts a thread, with a small stack if there is a cap. False if it cannot start. */
bool memory_start_thread(pthread_t *thread, void *(*run)(void *), void *argument);

// NOLINTNEXTLINE(bugprone-sizeof-expression): an item may itself be a pointer
#define ITEM_SIZE(pointer) (sizeof *(pointer))

/* Allocates `count` items for `pointer`, and is true on success. */
#define NEW(pointer, count, err) \
    (((pointer) = memory_new((size_t)(count), ITEM_SIZE(pointer), err)) != NULL)

/* Makes room for `needed` items in a growing array, and is true on success. */
#define RESERVE(pointer, capacity, needed, err)                                                 \
    __extension__({                                                                             \
        void *const grown_ = memory_grow(pointer, &(capacity), needed, sizeof *(pointer), err); \
        if (grown_ != NULL)                                                                     \
            (pointer) = grown_;                                                                 \
        grown_ != NULL;                                                                         \
    })

#define COUNT_OF(array) (sizeof(array) / sizeof((array)[0]))

#endif
