/* Exact elimination of the variables whose best value depends on at most three others, in a way
 * that leaves the score quadratic. Trees, chains and series-parallel parts vanish altogether. */
#ifndef ANNEAL_ELIMINATION_H
#define ANNEAL_ELIMINATION_H

#include "search/tabu/landscape.h"

enum { RULE_INPUTS = 3 };

/* The variable is bit x_a + 2 x_b + 4 x_c of the table, for the inputs a, b and c. */
typedef struct {
    int32_t variable, inputs[RULE_INPUTS];
    uint8_t table;
} elimination_rule;

typedef struct {
    landscape core;
    int64_t gain;  /* a lifted point's score, less that in the core */
    int32_t *kept; /* the original index of each of the core's variables */
    elimination_rule *rules;
    int32_t rule_count;
} elimination;

/* Whether any variable can go. That is much quicker to tell than to do. */
bool elimination_is_possible(const landscape *land);

/* For a sparse landscape. It can be cancelled. Free it even after a failure. */
bool elimination_build(const landscape *land, elimination *e, error *err);
void elimination_free(elimination *e);

/* Sets x to the best point that agrees with the core's point y. */
void elimination_lift(const elimination *e, const uint64_t *y, uint64_t *x);

/* Sets y to the core's part of x, so that lifting it gives a point no worse than x. */
void elimination_project(const elimination *e, const uint64_t *x, uint64_t *y);

#endif
