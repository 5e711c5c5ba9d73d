/* Facial reduction: an orthonormal basis of the vectors that satisfy a restriction's equations. */
#ifndef SDP_FACE_H
#define SDP_FACE_H

#include "prove/sdp/restriction.h"

typedef struct {
    int32_t m, rank; /* of the equations */
    /* m x m, by columns. The first `rank` span the equations, and the others the face. Of those,
     * only the last has an entry in coordinate 0. */
    double *basis;
    slack_id *equations; /* `rank` independent ones */
    double *triangle; /* rank x rank and upper: the first columns times this are those equations */
    bool empty;       /* the equations seem to have no solution, and the basis is of no use */
} face;

/* For the vectors (1, x - centre) and their multiples. It can be cancelled. Free it even after a
 * failure. */
bool face_build(face *f, const restriction *r, double centre, error *err);
void face_free(face *f);

static inline int32_t face_dimension(const face *f)
{
    return f->m - f->rank;
}

static inline const double *face_vectors(const face *f)
{
    return f->basis + (size_t)f->rank * (size_t)f->m;
}

#endif
