#ifndef SDP_LANCZOS_H
#define SDP_LANCZOS_H

#include <stdbool.h>
#include <stdint.h>

/* Sets `out` to a symmetric matrix times `in`, or is false. */
typedef bool (*linear_operator)(void *context, const double *in, double *out);

/* An estimate from below of the greatest eigenvalue, or NaN if the operator fails. `work` is room
 * for three vectors. */
double lanczos_greatest(linear_operator apply, void *context, int32_t n, int32_t steps,
                        double *work);

#endif
