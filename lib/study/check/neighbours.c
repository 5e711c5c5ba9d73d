#include "study/check/neighbours.h"

#include "core/base/memory.h"
#include "core/model/evaluate.h"
#include "core/model/solution.h"

#include <math.h>

/* Each flip that is tried costs a pass over the rows. */
enum { MOST_FLIPS = 16 };

static bool note_if_feasible(const problem *p, const uint64_t *x, double *best)
{
    if (!problem_feasible(p, x))
        return false;
    const double value = form_value(&p->objectives[0].function, x);
    if (isnan(*best) || problem_prefers(p, value, *best))
        *best = value;
    return true;
}

static void measure_gains(const problem *p, const uint64_t *x, double *gains)
{
    const objective *const o = &p->objectives[0];
    memset(gains, 0, (size_t)p->n * sizeof *gains);
    for (size_t k = 0; k < o->function.count; k++) {
        const term t = o->function.terms[k];
        gains[t.i] += t.i == t.j || bits_get(x, t.j) ? t.value : 0;
        gains[t.j] += t.i != t.j && bits_get(x, t.i) ? t.value : 0;
    }
    for (int32_t i = 0; i < p->n; i++)
        gains[i] *= (double)o->sense * (bits_get(x, i) ? -1 : 1);
}

/* Tries the flips that gain most, until one is feasible. It leaves x as it was. */
static void try_flips(const problem *p, uint64_t *x, double *gains, double *best)
{
    note_if_feasible(p, x, best);
    measure_gains(p, x, gains);
    for (int32_t tried = 0; tried < MOST_FLIPS && tried < p->n; tried++) {
        int32_t top = 0;
        for (int32_t i = 1; i < p->n; i++)
            top = gains[i] > gains[top] ? i : top;
        gains[top] = -INFINITY;
        bits_flip(x, top);
        const bool feasible = note_if_feasible(p, x, best);
        bits_flip(x, top);
        if (feasible)
            return;
    }
}

bool best_value_nearby(const problem *p, const uint64_t *x, double *value, error *err)
{
    uint64_t *point = NULL;
    double *gains = NULL;
    const bool ok = NEW(point, bits_words(p->n), err) && NEW(gains, p->n, err);
    *value = NAN;
    if (ok)
        try_flips(p, point, gains, value);
    if (ok && x != NULL) {
        bits_copy(point, x, p->n);
        try_flips(p, point, gains, value);
    }
    free(gains);
    free(point);
    return ok;
}
