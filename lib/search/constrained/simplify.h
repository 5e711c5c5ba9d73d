/* A smaller model with the same best points, for the search: without the variables that the rows
 * force, and without the slack that a user has written into equations. */
#ifndef CONSTRAINED_SIMPLIFY_H
#define CONSTRAINED_SIMPLIFY_H

#include "search/constrained/mapped_search.h"
#include "search/structure/slack.h"

typedef struct {
    const constrained_model *original;
    bool is_smaller; /* otherwise the rest is of no use */
    constrained_model model;
    slack_list slacks;
    problem stated; /* over the original's variables, which `model` was built from */
} simplified_model;

/* The original must outlive it. It can be cancelled. Free it even after a failure. */
bool simplify(const constrained_model *original, simplified_model *s, error *err);
void simplified_free(simplified_model *s);

/* Between the original's points, which are the outer ones, and those of the smaller model. */
point_map simplified_map(const simplified_model *s);

#endif
