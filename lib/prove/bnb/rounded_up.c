#include "prove/bnb/rounded_up.h"

#include "core/base/memory.h"

#include <math.h>

bool spin_model_build_rounded_up(const working_model *w, spin_model *model, error *err)
{
    const grid g = grid_choose(&w->function);
    if (g.kind != GRID_ROUNDED)
        return spin_model_build(w, model, err);
    working_model raised = *w;
    *model = (spin_model){0};
    if (!NEW(raised.function.terms, w->function.count, err))
        return false;
    for (size_t k = 0; k < w->function.count; k++) {
        term t = w->function.terms[k];
        /* The unit is a power of 2, so this is exact unless the quotient underflows to 0. */
        const double gain = (double)w->sign * t.value, units = ceil(gain / g.unit);
        t.value = (double)w->sign * g.unit * (units * g.unit < gain ? units + 1 : units);
        raised.function.terms[k] = t;
    }
    const bool ok = spin_model_build(&raised, model, err);
    model->whole = false;
    model->below += (double)w->function.count * g.unit;
    free(raised.function.terms);
    return ok;
}
