/* The linear side of the lifted relaxation. Y stands for u u', where u = (1, x - centre), so its
 * diagonal follows from its first column. Further inequalities are products of slacks, and cuts.
 * Matrices are m x m by columns, and only their lower triangles count. */
#ifndef SDP_POLYTOPE_H
#define SDP_POLYTOPE_H

#include "prove/sdp/face.h"
#include "prove/sdp/products.h"

typedef struct {
    uint32_t position; /* in a matrix whose first column holds x - centre */
    float a, push;     /* its coefficient, and that over the entry's weight in the norm of Y */
} inequality_term;

/* constant + its terms >= 0, scaled to length 1. */
typedef struct {
    size_t end; /* of its terms */
    float constant, multiplier;
    float slack;   /* in the last projection */
    double length; /* before that */
} inequality;

typedef struct {
    const restriction *restriction;
    double centre;
    /* The inequalities, with multipliers in the objective's units as of polytope_report(). */
    product_list products;
    cut_list cuts;
    /* With the centre at 0, every product of two variables is kept at 0 or above, and at 0 for a
     * conflict. These are the upper limits, and the multipliers. Otherwise both are NULL. */
    float *limits, *lifts;

    inequality *laid_out; /* the products and then the cuts */
    inequality_term *terms;
    size_t count, capacity, term_count, term_capacity;
} polytope;

/* With no inequalities. Free it even after a failure. */
bool polytope_init(polytope *p, const restriction *r, double centre, error *err);
void polytope_free(polytope *p);

/* Needed whenever the inequalities have changed. `unit` is the worth of a multiplier of 1 in a
 * projection, in the objective's units. */
bool polytope_lay_out(polytope *p, double unit, error *err);

/* Moves y towards its projection, by Hildreth's method from the last multipliers. */
void polytope_project(polytope *p, float *y);

/* Copies the multipliers to the products and the cuts. */
void polytope_report(polytope *p, double unit);

/* After a projection, drops the inequalities that are far from binding. Lay it out again. */
void polytope_drop_idle(polytope *p);

/* Multiplies the multipliers of the projection. */
void polytope_rescale(polytope *p, float ratio);

#endif
