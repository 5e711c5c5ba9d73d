#include "core/model/change.h"

#include "core/base/arithmetic.h"
#include "core/base/memory.h"

/* The linear parts gather in an array, unless a header counts far more variables than are used. */
static bool add_linear(form *f, exact_sum *linear, int32_t i, double value, error *err)
{
    if (linear == NULL)
        return form_add(f, i, i, value, err);
    sum_add(&linear[i], value);
    return true;
}

bool form_change_variables(form *f, int32_t n, variable_change to, error *err)
{
    const size_t count = f->count;
    exact_sum *linear = NULL, offset = {f->offset, 0};
    bool ok = (size_t)n > 2 * count || NEW(linear, n, err);
    for (size_t k = 0; ok && k < count; k++) {
        const term t = f->terms[k];
        const bool pair = t.i != t.j;
        f->terms[k].value = pair ? to.pair * t.value : 0;
        sum_add(&offset, (pair ? to.pair_constant : to.single_constant) * t.value);
        ok = add_linear(f, linear, t.i, (pair ? to.ends : to.single) * t.value, err) &&
             (!pair || add_linear(f, linear, t.j, to.ends * t.value, err));
    }
    for (int32_t i = 0; ok && linear != NULL && i < n; i++)
        ok = form_add(f, i, i, sum_total(linear[i]), err);
    free(linear);
    f->offset = sum_total(offset);
    ok = ok && form_normalise(f, err);
    form_drop_zeros(f);
    return ok;
}
