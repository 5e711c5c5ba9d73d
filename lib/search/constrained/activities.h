/* The rows' activities at a walker's point, and the penalty delta that each flip would pay: the
 * change in the weighted sum of violations. This is the factored penalty with each slack at its
 * best. */
#ifndef CONSTRAINED_ACTIVITIES_H
#define CONSTRAINED_ACTIVITIES_H

#include "core/model/constrained.h"
#include "search/constrained/kernels.h"

typedef enum { LIMIT_UPPER, LIMIT_LOWER, LIMITS } row_limit;

typedef struct {
    float of[LIMITS]; /* for each unit of activity beyond that limit */
} row_weights;

typedef struct {
    float first_weight;
    float unit;      /* one over the mean size of a coefficient */
    int64_t longest; /* coefficient */
    int32_t slot;    /* among the long rows, or -1 */
} row_profile;

/* What all activities of a model share. */
typedef struct {
    const constrained_model *model;
    int32_t padded;
    row_profile *profiles;
    int32_t long_count;
    int32_t *long_index;
    float *long_entries;
    float heaviest; /* a weight for each step of a row's divisor that outweighs any gain by far */
} row_layout;

/* About what a step of the walk over single flips costs, in scalar accesses to memory. */
int64_t work_of_flip(const constrained_model *m);

/* `typical` and `greatest` are sizes of gains. Free it even after a failure. */
bool row_layout_build(const constrained_model *m, int32_t padded, double typical, double greatest,
                      row_layout *layout, error *err);
void row_layout_free(row_layout *layout);

typedef struct __attribute__((aligned(64))) {
    const row_layout *layout;
    int64_t *activity;
    int32_t *broken, broken_count; /* the rows, in no order */
    int32_t *place;                /* of each row among those */
    double excess;                 /* the violations, each in its row's unit */
    row_weights *weights;
    float price; /* multiplies all weights, so that all can fall at no cost */
    float *penalty_deltas;
    long_row *long_rows;
} row_activities;

/* Free it even after a failure. */
bool activities_init(row_activities *l, const row_layout *layout, error *err);
void activities_free(row_activities *l);

/* Starts afresh at a point, with these weights or, for NULL, the first ones. */
void activities_reset(row_activities *l, const uint64_t *x, const row_weights *weights);

/* Folds the price into the weights, and rids the penalty deltas of their rounding errors. */
void activities_refresh(row_activities *l, const uint64_t *x);

/* Books the flip of variable i, which x has made already. */
void activities_flip(row_activities *l, const uint64_t *x, int32_t i);

/* The same, but it lets the penalty deltas go stale. */
void activities_count(row_activities *l, const uint64_t *x, int32_t i);

/* Multiplies the weight of the limit that a broken row is beyond. With NULL for the point, the
 * penalty deltas go stale. */
void activities_raise_weight(row_activities *l, const uint64_t *x, int32_t row, float factor);

/* Fills in the rows' part of a view, with `wanted_penalty_delta` for the flips that mend every row.
 */
void activities_view(row_activities *l, merit_view *view);

#endif
