/* The response surface: the least-squares fit of the optimum on the levels. */
#ifndef SURFACE_FIT_H
#define SURFACE_FIT_H

#include "study/surface/levels.h"

typedef struct {
    bool found; /* false if the rows do not determine every coefficient and the error */
    double constant, standard_error, r_squared;
    double *coefficients; /* for each column */
    double *fitted;       /* for each row */
} surface;

/* `optima` has a value for each row. Free the surface even after a failure. */
bool surface_fit(const level_matrix *m, const double *optima, surface *s, error *err);
void surface_free(surface *s);

#endif
