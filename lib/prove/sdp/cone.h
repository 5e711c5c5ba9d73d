/* Projects onto the positive semidefinite matrices on a face, in single precision. Matrices are
 * m x m by columns, and only their lower triangles count. */
#ifndef SDP_CONE_H
#define SDP_CONE_H

#include "prove/sdp/face.h"

typedef struct {
    int32_t m, dimension;
    float *block;     /* holds all the arrays */
    float *basis;     /* of the face, m x dimension */
    float *vectors;   /* the same for the eigenvectors of the last exact projection */
    float *values;    /* their eigenvalues, increasing */
    int32_t positive; /* how many of those are */
    float *tall, *square, *work;
    int *whole_work;
} cone;

/* Free it even after a failure. */
bool cone_init(cone *c, const face *f, error *err);
void cone_free(cone *c);

/* Sets x to the projection of w, by an eigendecomposition. Both can be cancelled. */
bool cone_project(cone *c, const float *w, float *x, error *err);

/* The same to first order around the last exact projection, in a fraction of the time. */
bool cone_project_nearby(cone *c, const float *w, float *x, error *err);

#endif
