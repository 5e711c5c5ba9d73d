/* Maximises the augmented Lagrangian over V, for fixed multipliers, by preconditioned L-BFGS. */
#ifndef SDP_ASCENT_H
#define SDP_ASCENT_H

#include "prove/sdp/relaxation_state.h"

/* Takes up to `steps` steps, or fewer if the monitor expires, and leaves the Lagrangian evaluated
 * at the last V. It sets y and the mean forces to their averages over the last steps. The cuts must
 * be laid out, and V's vectors may have any length. */
bool ascend(relaxation *r, int32_t steps, const monitor *watch, double *value, error *err);

#endif
