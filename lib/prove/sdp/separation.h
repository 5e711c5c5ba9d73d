/* Finds cuts that a relaxation's point violates. */
#ifndef SDP_SEPARATION_H
#define SDP_SEPARATION_H

#include "prove/sdp/relaxation.h"

typedef struct {
    size_t triangles;    /* the most to add */
    size_t clique_tries; /* local searches for larger cuts, each grown from one that is active */
    int32_t largest;     /* size of cut */
    float least_violation;
    float clique_premium; /* how much more the larger cuts need, as they cost more */
} separation_plan;

/* Adds cuts, with multipliers of 0. If it is cancelled, the relaxation is still good to use. */
bool separate(relaxation *r, const separation_plan *plan, rng *random, error *err);

/* A point of any relaxation, and the list that its cuts go to. */
typedef struct {
    const sdp_kernel_table *kernels;
    int32_t m, stride;
    float *x;    /* stride x stride: the products of the spins, and 0 beyond m */
    float *sums; /* room for a line of that, if the caller wants any */
    cut_list *cuts;
} cut_search;

/* It overwrites the diagonal of x. */
bool separate_at(const cut_search *s, const separation_plan *plan, rng *random, error *err);

#endif
