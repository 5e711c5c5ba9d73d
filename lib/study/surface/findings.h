/* The records in which a study states what it has found. Each function appends to its model. */
#ifndef SURFACE_FINDINGS_H
#define SURFACE_FINDINGS_H

#include "study/surface/fit.h"
#include "study/surface/robust.h"

/* robust, solution and frequency. */
bool findings_choices(study *s, const candidate_ranking *k, error *err);

/* surface and effect, if there is a fit, and outcome. */
bool findings_surface(study *s, const candidate_ranking *k, const surface *fit, error *err);

/* regret and solution, for worst-case scenarios. */
bool findings_regrets(study *s, error *err);

#endif
