/* Sweeps of the mixing method: each vector of V in turn moves to its best direction, and somewhat
 * beyond. They go through the classes of a colouring, whose vertices can move at the same time. */
#ifndef SDP_MIXING_H
#define SDP_MIXING_H

#include "core/base/team.h"
#include "prove/sdp/kernels.h"

/* V, with a unit vector for each vertex. Starts zeroed, or as a warm start. */
typedef struct {
    int32_t m, rank;
    double *vectors;
} factor;

typedef struct {
    const spin_graph *graph;
    team *team;
    factor *v;
    int32_t *order, *class_start, classes;
    double *sizes;  /* the weighted degrees */
    float *weights; /* each over its vertex's size */
    float *singles; /* V while it is in single precision, and otherwise NULL */
    double *across;
    double blur; /* the gradient that single precision cannot be trusted to get below */
} mixer;

/* V's rank must be a multiple of SDP_LANES. Close it even after a failure. All the functions that
 * can fail can be cancelled. */
bool mixer_open(mixer *x, const spin_graph *g, factor *v, team *t, error *err);
void mixer_close(mixer *x);

/* Moves V to single precision, which is several times faster, and back to the factor. */
bool mixer_use_singles(mixer *x, error *err);
void mixer_use_doubles(mixer *x);

bool mixer_sweep(const mixer *x, double momentum, error *err);

/* In the units of base/cancel.h. */
double mixer_sweep_work(const mixer *x);

/* Sets y, whose sum is the value at V, and m times the root mean square of the gradient. That is
 * about what y falls short of a certificate by. */
bool mixer_measure(const mixer *x, double *y, double *gradient, error *err);

#endif
