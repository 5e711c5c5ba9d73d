#include "prove/spin/termwise.h"

#include "core/base/arithmetic.h"

#include <math.h>

/* Of the sum of the terms' sizes. It is far more than a sum of reals and a grid can round away. */
#define REAL_MARGIN 1e-6

objective_bound termwise_bound(const problem *p)
{
    const objective *const o = &p->objectives[0];
    const form_size size = form_measure(&o->function);
    /* Halves of whole numbers then add up exactly too. */
    const bool exact = size.whole && size.magnitude < EXACT_LIMIT / 2;
    double gain = 0;
    for (size_t k = 0; k < o->function.count; k++) {
        const term t = o->function.terms[k];
        const double c = (double)o->sense * t.value, loss = (fabs(c) - c) / 2;
        /* In spins, the edges of a pair that loses can add up to half of that loss. */
        gain += (c + loss) + (t.i != t.j ? loss / 2 : 0);
    }
    gain += exact ? 0 : REAL_MARGIN * size.magnitude;
    gain = size.whole ? ceil(gain) : gain;
    return bound_at(o->function.offset + (double)o->sense * gain);
}
