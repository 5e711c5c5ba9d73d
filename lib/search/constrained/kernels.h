/* The inner loops of the walks over a constrained model, for each instruction set. All give the
 * same result. */
#ifndef CONSTRAINED_KERNELS_H
#define CONSTRAINED_KERNELS_H

#include "search/tabu/kernels.h"

/* A row over many variables, whose penalty deltas are worked out afresh for each pick. */
typedef struct {
    const float *a;    /* padded like the walker's arrays */
    float over, under; /* the activity less the upper limit, and the lower limit less it */
    float over_weight, under_weight; /* for each unit of those, if they are above 0 */
} long_row;

/* A flip's merit is its progress less price times its penalty delta. The progress that a gain makes
 * is the least of gain + rise, fall - gain and `most`. */
typedef struct {
    walk_arrays arrays;
    lane type;
    const float *progress; /* replaces that, unless it is NULL */
    float rise, fall, most;
    const float *penalty_deltas; /* of the short rows */
    const long_row *long_rows;
    int32_t long_count;
    float price;
    /* A flip with at least this progress and at most this penalty delta goes first, even if it is
     * tabu. */
    float wanted_progress, wanted_penalty_delta;
} merit_view;

/* The flip of the best merit, to 11 bits, that is not tabu; -1 if there is none. */
typedef int32_t (*merit_picker)(const merit_view *view, window w);

/* Arrays that are padded to whole blocks. A variable's key is (cost + 1/2) * scale. */
typedef struct {
    const int32_t *cost;       /* at least 0 */
    const float *scale;        /* above 0 */
    const int32_t *changed_at; /* at most `now` */
    int32_t now;
} cost_view;

/* The variable of the least key, and among equals the longest unchanged; -1 if no key is finite.
 * The window must be one of a sparse landscape. */
typedef int32_t (*cost_picker)(const cost_view *view, window w);

typedef struct {
    merit_picker pick_merit;
    cost_picker pick_least_cost;
} row_kernels;

extern const row_kernels row_kernels_portable, row_kernels_avx2, row_kernels_avx512;

static inline const row_kernels *kernels_of_rows(simd_level level)
{
#if SIMD_X86
    if (level != SIMD_PORTABLE)
        return level == SIMD_AVX512 ? &row_kernels_avx512 : &row_kernels_avx2;
#endif
    (void)level;
    return &row_kernels_portable;
}

#endif
