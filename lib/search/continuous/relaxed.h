/* A working model as a function on the box, to be minimised. Each variable's gradient is measured
 * in its own scale, the norm of its pairs, so that one step length suits all. */
#ifndef CONTINUOUS_RELAXED_H
#define CONTINUOUS_RELAXED_H

#include "core/base/monitor.h"
#include "core/model/constrained.h"
#include "search/continuous/kernels.h"

/* The scaled gradient at x is linear + pairs x. */
typedef struct {
    const constrained_model *model;
    float_matrix pairs;
    float *linear;
    float *reach;     /* one over each scale, relative to the mean */
    float *stiffness; /* of each row: a force for each unit of violation that no step overshoots */
    float shift;      /* on the diagonal, which makes it convex */
    float curvature;  /* the greatest, after that shift */
} relaxed_model;

/* It can be cancelled. Free it even after a failure. */
bool relaxed_build(const constrained_model *m, const monitor *watch, relaxed_model *r, error *err);
void relaxed_free(relaxed_model *r);

/* y = pairs x, unless it is cancelled. */
void relaxed_multiply(const relaxed_model *r, const batch *x, batch *y);

/* Room for a batch for each variable. NULL on failure. */
batch *relaxed_batches(const relaxed_model *r, error *err);

#endif
