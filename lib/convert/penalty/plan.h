/* What the user asks of qreduce-slack: the values of rho and the weights to try. */
#ifndef PENALTY_PLAN_H
#define PENALTY_PLAN_H

#include "core/base/error.h"
#include "core/base/span.h"

enum { MAX_RHOS = 10000, MAX_WEIGHTS = 1000 };

typedef struct {
    span name;
    double weight;
} row_weight;

/* Starts zeroed. */
typedef struct {
    int64_t rhos[MAX_RHOS];
    int32_t rho_count;
    double weights[MAX_WEIGHTS]; /* NaN for the automatic one */
    int32_t weight_count;
    row_weight *overrides;
    size_t override_count, override_capacity;
} reduce_plan;

/* "1,10,100" or "primes:LIMIT". */
bool plan_parse_rhos(reduce_plan *plan, span words, error *err);

/* "auto", or numbers with commas between them. */
bool plan_parse_weights(reduce_plan *plan, span words, error *err);

/* Lines of NAME=WEIGHT, to which the plan then refers. */
bool plan_parse_overrides(reduce_plan *plan, span lines, error *err);

#endif
