/* Improves the split of a decomposition. Each region's maximum is replaced by a smooth one at a
 * temperature, and L-BFGS minimises their sum. At its minimum, all regions agree on the correlation
 * of each pair. */
#ifndef SPARSE_SMOOTHING_H
#define SPARSE_SMOOTHING_H

#include "core/base/monitor.h"
#include "prove/sparse/decomposition.h"
#include "prove/sparse/soft_max.h"

enum { SMOOTHING_HISTORY = 6 };

typedef struct {
    decomposition *d;
    double temperature;
    double *correlations; /* for each pair, the mean over its regions */
    double energy;        /* the regions' mean values; about the least bound that they can give */
    int64_t evaluations;

    soft_max work;
    double *means;     /* each slot's correlation in its own region */
    double *stiffness; /* for each pair, the inverse of its variance */
    double *gradient, *direction, *trial, *trial_gradient;
    double *steps[SMOOTHING_HISTORY], *changes[SMOOTHING_HISTORY];
    double curvatures[SMOOTHING_HISTORY];
    int32_t remembered; /* steps since the last reset */
    double step_scale;  /* in temperatures */
} smoother;

/* The split must be balanced. Close it even after a failure. */
bool smoother_open(smoother *s, decomposition *d, error *err);
void smoother_close(smoother *s);

/* Takes so many steps, or fewer if they gain little or the monitor expires. It can be cancelled. */
bool smoother_descend(smoother *s, double temperature, int32_t steps, const monitor *watch,
                      error *err);

#endif
