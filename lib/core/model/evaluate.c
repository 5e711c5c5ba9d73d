#include "core/model/evaluate.h"

#include "core/base/arithmetic.h"
#include "core/base/memory.h"
#include "core/base/ordered_jobs.h"
#include "core/base/threshold.h"

#include <float.h>
#include <math.h>

enum {
    /* Points that share one pass over the terms. Their table of 2^BATCH sums must fit in L1. */
    BATCH = 11,
    /* Points whose common bits are folded away together. Neighbours in a list tend to be alike. */
    BLOCK = 24 * BATCH,
    /* Points of a real form whose sums grow side by side, in one pass over the terms. */
    LANES = 8,
    /* For fewer points, preparing a shared pass costs more than the passes that it saves. */
    FEWEST_SHARED = 3,
};

/* For each point of a long list, on a slow core. */
#define SECONDS_PER_REAL_TERM 1e-9
#define SECONDS_PER_WHOLE_TERM 1e-10
#define SECONDS_PER_VARIABLE 5e-9

static bool is_on(const term *t, const uint64_t *x)
{
    return (int)bits_get(x, t->i) & (int)bits_get(x, t->j);
}

double form_value(const form *f, const uint64_t *x)
{
    exact_sum sum = {f->offset, 0};
    for (size_t k = 0; k < f->count; k++)
        sum_add(&sum, f->terms[k].value * is_on(&f->terms[k], x));
    return sum_total(sum);
}

double form_sum_error(const form *f, const uint64_t *x)
{
    double magnitude = fabs(f->offset), summands = 1;
    bool whole = is_whole(f->offset);
    for (size_t k = 0; k < f->count; k++) {
        if (is_on(&f->terms[k], x)) {
            magnitude += fabs(f->terms[k].value);
            whole &= is_whole(f->terms[k].value);
            summands++;
        }
    }
    return whole && magnitude < EXACT_LIMIT ? 0 : summands * magnitude * DBL_EPSILON;
}

typedef struct {
    uint64_t *all, *any; /* the bits that are on in all points of the block, and in any */
    uint16_t *pattern;   /* for each variable, its value in each point of the batch */
    double *linear;
    form varying;
} workspace;

/* Leaves in w->varying a form that agrees with f on the block and has only the bits that vary. */
static bool fold_block(const form *f, const point_list *block, workspace *w, error *err)
{
    bits_copy(w->all, block->words, block->n);
    bits_copy(w->any, block->words, block->n);
    for (size_t k = 1; k < block->count; k++) {
        for (size_t word = 0; word < bits_words(block->n); word++) {
            w->all[word] &= points_at(block, k)[word];
            w->any[word] |= points_at(block, k)[word];
        }
    }
    w->varying.count = 0;
    w->varying.offset = f->offset;
    for (size_t k = 0; k < f->count; k++) {
        const term t = f->terms[k];
        if (!is_on(&t, w->any))
            continue;
        if (bits_get(w->all, t.i))
            w->linear[t.j] += t.value;
        else if (bits_get(w->all, t.j))
            w->linear[t.i] += t.value;
        else if (!form_add(&w->varying, t.i, t.j, t.value, err))
            return false;
    }
    for (int32_t i = 0; i < block->n; i++) {
        if (bits_get(w->all, i))
            w->varying.offset += w->linear[i];
        else if (w->linear[i] != 0 && !form_add(&w->varying, i, i, w->linear[i], err))
            return false;
        w->linear[i] = 0;
    }
    return true;
}

/* Sums the terms by the set of points in which they are on, then deals the sums to the points. */
static void evaluate_batch(const point_list *batch, workspace *w, double *values)
{
    assert(batch->count <= BATCH);
    for (int32_t i = 0; i < batch->n; i++) {
        uint32_t pattern = 0;
        for (size_t k = 0; k < batch->count; k++)
            pattern |= (uint32_t)bits_get(points_at(batch, k), i) << k;
        w->pattern[i] = (uint16_t)pattern;
    }
    int64_t sums[1 << BATCH] = {0};
    for (size_t k = 0; k < w->varying.count; k++) {
        const term t = w->varying.terms[k];
        sums[w->pattern[t.i] & w->pattern[t.j]] += (int64_t)t.value;
    }
    for (size_t k = batch->count; k-- > 0;) {
        const size_t half = (size_t)1 << k;
        int64_t total = 0;
        for (size_t rest = 0; rest < half; rest++) {
            total += sums[half + rest];
            sums[rest] += sums[half + rest];
        }
        values[k] = w->varying.offset + (double)total;
    }
}

static point_list slice(const point_list *points, size_t first, size_t most)
{
    const size_t left = points->count - first;
    return (point_list){
        .n = points->n, .count = left < most ? left : most, .words = points_at(points, first)};
}

typedef struct {
    const form *function;
    const point_list *points;
    double *values;
    atomic_bool failed;
    error *err; /* for the first thread that fails */
} evaluation;

static void evaluate_block(void *context, size_t item, int32_t worker)
{
    (void)worker;
    evaluation *const e = context;
    const point_list block = slice(e->points, item * BLOCK, BLOCK);
    workspace w = {0};
    error err;
    const bool ok = NEW(w.all, bits_words(block.n), &err) &&
                    NEW(w.any, bits_words(block.n), &err) && NEW(w.pattern, block.n, &err) &&
                    NEW(w.linear, block.n, &err) && fold_block(e->function, &block, &w, &err);
    for (size_t k = 0; ok && k < block.count; k += BATCH) {
        const point_list batch = slice(&block, k, BATCH);
        evaluate_batch(&batch, &w, e->values + item * BLOCK + k);
    }
    if (!ok && !atomic_exchange(&e->failed, true))
        *e->err = err;
    free(w.all);
    free(w.any);
    free(w.pattern);
    free(w.linear);
    form_free(&w.varying);
}

typedef double two_lanes __attribute__((vector_size(16)));

/* Each lane does the very arithmetic of form_value() and sum_add(). */
static void sum_in_lanes(const form *f, const uint8_t *pattern, double values[LANES])
{
    static const two_lanes on[] = {{0, 0}, {1, 0}, {0, 1}, {1, 1}};
    two_lanes high[LANES / 2], low[LANES / 2] = {{0}};
    for (size_t pair = 0; pair < LANES / 2; pair++)
        high[pair] = (two_lanes){f->offset, f->offset};
    for (size_t k = 0; k < f->count; k++) {
        const term t = f->terms[k];
        const size_t bits = pattern[t.i] & pattern[t.j];
#pragma GCC unroll 4
        for (size_t pair = 0; pair < LANES / 2; pair++) {
            const two_lanes value = t.value * on[bits >> (2 * pair) & 3];
            const two_lanes total = high[pair] + value, part = total - high[pair];
            low[pair] += (high[pair] - (total - part)) + (value - part);
            high[pair] = total;
        }
    }
    for (size_t lane = 0; lane < LANES; lane++)
        values[lane] = sum_total((exact_sum){high[lane / 2][lane % 2], low[lane / 2][lane % 2]});
}

static void evaluate_lanes(void *context, size_t item, int32_t worker)
{
    (void)worker;
    evaluation *const e = context;
    const point_list group = slice(e->points, item * LANES, LANES);
    uint8_t *pattern = NULL;
    error err;
    if (!NEW(pattern, group.n, &err)) {
        if (!atomic_exchange(&e->failed, true))
            *e->err = err;
        return;
    }
    for (size_t k = 0; k < group.count; k++)
        for (int32_t i = 0; i < group.n; i++)
            pattern[i] |= (uint8_t)(bits_get(points_at(&group, k), i) << k);
    double values[LANES];
    sum_in_lanes(e->function, pattern, values);
    memcpy(e->values + item * LANES, values, group.count * sizeof *values);
    free(pattern);
}

static void evaluate_point(void *context, size_t item, int32_t worker)
{
    (void)worker;
    const evaluation *const e = context;
    e->values[item] = form_value(e->function, points_at(e->points, item));
}

double form_values_seconds(const form *f, int32_t n)
{
    const bool exact = form_is_exact(form_measure(f));
    return (exact ? SECONDS_PER_WHOLE_TERM : SECONDS_PER_REAL_TERM) * (double)f->count +
           SECONDS_PER_VARIABLE * n;
}

bool form_values(const form *f, const point_list *points, int32_t threads, double *values,
                 error *err)
{
    evaluation e = {.function = f, .points = points, .values = values, .err = err};
    if ((int64_t)f->count < threshold(THREADED_TERMS))
        threads = 1;
    if (points->count < FEWEST_SHARED)
        parallel_for(points->count, threads, evaluate_point, &e);
    else if (!form_is_exact(form_measure(f)))
        parallel_for((points->count + LANES - 1) / LANES, threads, evaluate_lanes, &e);
    else
        parallel_for((points->count + BLOCK - 1) / BLOCK, threads, evaluate_block, &e);
    ASSERT_COSTLY(e.failed || points->count == 0 ||
                  values[points->count - 1] == form_value(f, points_at(points, points->count - 1)));
    return !e.failed;
}
