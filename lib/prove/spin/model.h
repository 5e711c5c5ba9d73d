/* Between a form and its spin graph. Variable i is vertex i + 1, and is 1 if it agrees with vertex
 * 0. The graph's value is four times the form's score on its grid. */
#ifndef SPIN_MODEL_H
#define SPIN_MODEL_H

#include "core/model/grid.h"
#include "core/model/rounding.h"
#include "core/model/working.h"
#include "prove/spin/graph.h"

typedef struct {
    spin_graph graph;
    double offset, sign;
    double unit; /* what one unit of the graph's value is worth */
    bool whole;  /* the coefficients are, so the graph's values are exact */
    /* How far the user's value of a feasible point can lie above the graph's, and below it. */
    double above, below;
} spin_model;

/* For maximising w->sign * w->function. Free the graph even after a failure. */
bool spin_model_build(const working_model *w, spin_model *model, error *err);

/* The user's bound, rounded outwards, from a bound on the graph's value. */
objective_bound spin_model_bound(const spin_model *model, int64_t bound);

/* The same from a real bound on the graph's value less its constant. */
objective_bound spin_model_real_bound(const spin_model *model, double bound);

/* About the user's value, for progress and estimates. */
double spin_model_value(const spin_model *model, int64_t value);

void spins_from_point(const uint64_t *x, int32_t n, spin *s);

/* Appends the point of these points->n + 1 spins. */
bool spins_add_point(const spin *s, point_list *points, error *err);

/* A form on g->m - 1 variables with the same best points, up to the rounding of doubles. */
bool graph_to_form(const spin_graph *g, form *f, error *err);

#endif
