/* The semidefinite relaxation with the rows in it. Its matrix lies on the face that the equations
 * leave, and in the polytope of the products of slacks; with the centre at 0 that is the doubly
 * nonnegative relaxation. Douglas-Rachford splitting, which is ADMM, projects onto each in turn.
 *
 * It works in single precision and only proposes multipliers. Its functions can be cancelled, after
 * which it is good only for freeing. */
#ifndef SDP_LIFTED_H
#define SDP_LIFTED_H

#include "core/base/monitor.h"
#include "prove/sdp/cone.h"
#include "prove/sdp/polytope.h"

/* Matrices are m x m by columns, and only their lower triangles count. */
typedef struct {
    const restriction *restriction;
    int32_t m;
    face face; /* for z itself, whatever the polytope's centre is */
    cone cone;
    polytope polytope;
    double scale;     /* the graph's units for one of `objective` */
    float penalty;    /* the objective counts 1 / this in a projection */
    double balance;   /* between the dual and the point, which the penalty is steered to */
    float *objective; /* the value less the graph's constant is <objective, Y> + offset */
    double offset;
    float *w;     /* the state of the splitting */
    float *x, *y; /* the last projections onto the cone, and onto the polytope */
    float *dual;  /* after a round: the matrix S that the multipliers suggest, over the penalty */
    double estimate; /* after a round: the value at y, less the graph's constant; it is no bound */
    double shift;    /* that the last certificate added to the diagonal */
    int32_t nearby;  /* cheap projections after each exact one */
    int64_t iterations;
} lifted;

/* The centre that suits the restriction, which must have its conflicts. */
double lifted_centre(const restriction *r);

/* Starts cold. Clears `usable` if there is nothing to solve. Free it even after a failure. */
bool lifted_init(lifted *l, const restriction *r, double centre, bool *usable, error *err);
void lifted_free(lifted *l);

/* What a multiplier of 1 in a projection is worth, in the graph's units. */
static inline double lifted_unit(const lifted *l)
{
    return l->scale * l->penalty;
}

/* Some iterations, after which the polytope's products and cuts have their multipliers. */
bool lifted_round(lifted *l, error *err);

/* Says whether the estimate lies below the value of a feasible point. The relaxation's optimum is
 * not that low, so the objective then gets more weight in the next rounds. */
void lifted_note_lag(lifted *l, bool lags);

/* A copy of the monitor that expires soon enough for a last round and a certificate. */
monitor lifted_leave_time(const lifted *l, const monitor *watch);

/* The relaxation's value of z_i z_j. */
float lifted_moment(const lifted *l, int32_t i, int32_t j);

#endif
