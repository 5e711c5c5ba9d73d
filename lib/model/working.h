/* The working model: what a solver maximises in place of the user's problem, and the way back. */
#ifndef MODEL_WORKING_H
#define MODEL_WORKING_H

#include "model/points.h"
#include "model/problem.h"

/* Fixings keep an optimum but not every good solution, so only a search for one may use them. */
#define NO_FIXINGS ((size_t)0)
#define ALL_FIXINGS SIZE_MAX

/* Maximise sign * function(x) over n variables. function(x) is the user's objective value. */
typedef struct {
    int32_t n;
    sense sign;
    form function;   /* normalised; it borrows the problem's terms if nothing is fixed */
    double rounding; /* bounds what real fixings and their folding can have cost the optimum */
    int32_t user_n;
    int32_t *user_index; /* of each working variable; NULL if nothing is fixed */
    uint64_t *fixed_on;  /* the user's variables that are fixed at 1 */
} working_model;

/* One of the objectives as it stands, with the constraints and fixings left aside. */
working_model working_view(const problem *p, size_t which);

/* Builds it for one of the objectives, with the first `fixings` fix records. The problem's model
 * must outlive it. Free it even after a failure. */
bool working_build(const problem *p, size_t which, size_t fixings, working_model *w, error *err);

/* These append the points of one list to the other, translated. */
bool working_to_user(const working_model *w, const point_list *from, point_list *to, error *err);
bool working_from_user(const working_model *w, const point_list *from, point_list *to, error *err);

void working_free(working_model *w);

#endif
