/* The working model: what a solver maximises in place of the user's problem, and the way back. */
#ifndef MODEL_WORKING_H
#define MODEL_WORKING_H

#include "core/model/penalty.h"
#include "core/model/points.h"

/* Fixings keep an optimum but not every good solution, so only a search for one may use them. */
#define NO_FIXINGS ((size_t)0)
#define ALL_FIXINGS SIZE_MAX

typedef struct {
    size_t row;   /* the position of its constraint */
    int32_t bit;  /* from 0 within that row */
    int64_t step; /* what it adds to the row's sum */
} slack_bit;

/* Maximise sign * function(x) over n variables: first the user's that are not fixed, then the slack
 * bits. function(x) is the user's objective value, made worse by the penalties. */
typedef struct {
    int32_t n;
    int32_t kept; /* the user's variables among them */
    sense sign;
    form function; /* normalised */
    bool borrowed; /* its terms are the problem's */
    /* Bounds what the rounding of fixings and penalties can have cost the optimum. */
    double rounding;
    double residual; /* the most that a feasible point pays in penalties; 0 if rho is 1 */
    int32_t user_n;
    int32_t *user_index; /* see working_origin(); NULL if nothing is fixed */
    uint64_t *fixed_on;  /* the user's variables that are fixed at 1 */
    row_list rows;       /* in the user's variables, each with its penalty; empty if left aside */
    penalty *penalties;
    slack_bit *slacks;
} working_model;

/* One of the objectives as it stands, with the constraints and fixings left aside. */
working_model working_view(const problem *p, size_t which);

/* Each of the next three builds a model for one objective, with the first `fixings` fix records.
 * The problem's model must outlive it. Free it even after a failure. */

/* With the penalties that the problem's records state, expanded. */
bool working_build(const problem *p, size_t which, size_t fixings, working_model *w, error *err);

/* With penalties at rho = 1 whose weights are `strength` over the square of the largest coefficient
 * in each. At any strength, a bound on it holds for the user's problem. */
bool working_relaxed(const problem *p, size_t fixings, double strength, working_model *w,
                     error *err);

/* With the constraints left aside. */
bool working_objective(const problem *p, size_t which, size_t fixings, working_model *w,
                       error *err);

/* The user's index of a working variable. Slack bits count on from the user's last variable. */
static inline int32_t working_origin(const working_model *w, int32_t i)
{
    return w->user_index != NULL ? w->user_index[i] : i;
}

/* One more than the greatest origin that the model could have. */
static inline int32_t working_extent(const working_model *w)
{
    return w->user_n + w->n - w->kept;
}

static inline slack_bit working_slack(const working_model *w, int32_t i)
{
    assert(i >= w->kept && i < w->n);
    return w->slacks[i - w->kept];
}

/* These append the points of one list to the other, translated. Slack bits get their best values.
 */
bool working_to_user(const working_model *w, const point_list *from, point_list *to, error *err);
bool working_from_user(const working_model *w, const point_list *from, point_list *to, error *err);

void working_free(working_model *w);

#endif
