/* Seeded instances, the same on every machine. Each fills a zeroed problem, which the caller frees
 * even after a failure. */
#ifndef GENERATE_GENERATE_H
#define GENERATE_GENERATE_H

#include "core/model/problem.h"

typedef struct {
    int32_t n;
    int64_t pairs; /* at most n (n - 1) / 2, drawn uniformly */
    double low, high;
    bool real; /* otherwise whole numbers; never 0 */
    uint64_t seed;
} random_settings;

/* Maximise a form with every linear term and the given number of pairs. */
bool generate_qubo(const random_settings *settings, problem *p, error *err);

/* The maximum cut of a graph with the given number of edges. */
bool generate_maxcut(const random_settings *settings, problem *p, error *err);

/* As generate_qubo(), under one row with weights from 1 to 50 and half their sum as capacity. */
bool generate_knapsack(const random_settings *settings, problem *p, error *err);

/* Fails, listing the names, if this is not one of the published instances of Palubeckis. */
bool palubeckis_check_name(const char *name, error *err);
bool generate_palubeckis(const char *name, problem *p, error *err);

#endif
