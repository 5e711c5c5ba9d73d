/* What is left of a QUBO once the penalties found so far are taken out. It is to be minimised. */
#ifndef STRUCTURE_RECOVER_RESIDUAL_H
#define STRUCTURE_RECOVER_RESIDUAL_H

#include "search/structure/recover_penalty.h"

typedef struct {
    int32_t n;
    exact_sum offset;
    double *linear;
    /* Variable i's pairs are start[i] to start[i + 1] of the next two, by rising column. A pair
     * that has been taken out stays there as 0. */
    size_t *start;
    int32_t *column;
    double *value;
    form fill;        /* pairs that have no place there until residual_refresh() */
    bool whole;       /* the QUBO's coefficients are */
    double magnitude; /* the sizes of the QUBO's terms and of all that was taken out */
    double dropped;   /* the sizes of the remainders that were taken for rounding errors */
    size_t subtractions;
    penalty_list found;
    double *heaviest; /* the greatest weight of each variable's penalties */
    double heaviest_of_all;
} residual;

/* For -sign * f. This and the functions that take an error can be cancelled. Free it even after a
 * failure. */
bool residual_build(const form *f, int32_t n, double sign, residual *r, error *err);
void residual_free(residual *r);

/* Gives the pairs in `fill` their places. */
bool residual_refresh(residual *r, error *err);

/* Appends the terms that are not 0, in order, times `factor`. Variable i becomes place[i]; NULL
 * keeps them. `fill` is left out. */
bool residual_terms(const residual *r, const int32_t *place, double factor, form *f, error *err);

/* Bounds the rounding errors of all subtractions. */
double residual_rounding(const residual *r);

/* The first position in i's pairs, from `from` on, whose column is at least j. */
static inline size_t residual_seek(const residual *r, int32_t i, size_t from, int32_t j)
{
    /* Doubling steps find a near column at once, and a far one nearly as fast as bisection. */
    const size_t end = r->start[i + 1];
    size_t low = from, high = from;
    for (size_t step = 1; high < end && r->column[high] < j; step *= 2) {
        low = high + 1;
        high += step;
    }
    for (high = high < end ? high : end; low < high;) {
        const size_t middle = low + (high - low) / 2;
        if (r->column[middle] < j)
            low = middle + 1;
        else
            high = middle;
    }
    return low;
}

/* The pair (i, j), for a rising series of j. `at` starts as start[i]. */
static inline double residual_next_pair(const residual *r, int32_t i, int32_t j, size_t *at)
{
    *at = residual_seek(r, i, *at, j);
    return *at < r->start[i + 1] && r->column[*at] == j ? r->value[*at] : 0;
}

static inline double residual_pair(const residual *r, int32_t i, int32_t j)
{
    size_t at = r->start[i];
    return residual_next_pair(r, i, j, &at);
}

/* The number of i's pairs that are not 0. */
int32_t residual_degree(const residual *r, int32_t i);

bool residual_subtract_pair(residual *r, int32_t i, int32_t j, double amount, error *err);
void residual_subtract_linear(residual *r, int32_t i, double amount);

/* Subtracts weight * (the sum over the entries - target)^2. The entries come by rising index. */
bool residual_subtract_square(residual *r, const row_entry *entries, int32_t count, int64_t target,
                              double weight, error *err);

/* Whether a penalty of this weight is rather a part of the objective, as others are so much
 * heavier. A long one is compared with those found on its own variables, and a short one with all
 * that are found, and with its variables' pairs. */
bool residual_outweighs(const residual *r, const row_entry *entries, int32_t count, double weight);

/* Lists the penalty with a copy of the entries, and subtracts it. */
bool residual_take(residual *r, recovered_penalty p, const row_entry *entries, error *err);

/* Visits each variable once, spread out so that a short run of them is a fair sample, and ends
 * early once they have failed too often for what they have found. */
typedef struct {
    int32_t n, visited, stride;
    int32_t pivot;
    int64_t patience;
} pivot_scan;

pivot_scan pivots_start(int32_t n);
bool pivots_next(pivot_scan *scan);

/* Books what was found at the pivot: a row of so many entries, or none. */
static inline void pivots_book(pivot_scan *scan, int32_t entries)
{
    scan->patience += entries > 0 ? 2 * (int64_t)entries : -1;
}

#endif
