#include "model/working.h"

#include "base/arithmetic.h"
#include "base/memory.h"

#include <float.h>

enum { FIXED = -1 };

/* Presolve breaks ties on a grid (model/grid.h), whose error is below half this many roundings of
 * the model's size, plus 2^-58 of it for each term. */
enum { GRID_ROUNDINGS = 128 };

static bool substitute(const form *user, const int32_t *place, working_model *w, error *err)
{
    exact_sum offset = {user->offset, 0};
    for (size_t k = 0; k < user->count; k++) {
        const term t = user->terms[k];
        const int32_t i = place[t.i], j = place[t.j];
        if ((i == FIXED && !bits_get(w->fixed_on, t.i)) ||
            (j == FIXED && !bits_get(w->fixed_on, t.j)))
            continue;
        if (i == FIXED && j == FIXED)
            sum_add(&offset, t.value);
        else if (!form_add(&w->function, i == FIXED ? j : i, j == FIXED ? i : j, t.value, err))
            return false;
    }
    w->function.offset = sum_total(offset);
    const form_size size = form_measure(user);
    w->rounding =
        form_is_exact(size)
            ? 0
            : (GRID_ROUNDINGS * DBL_EPSILON + (double)user->count * 0x1p-55) * size.magnitude;
    return form_normalise(&w->function, err);
}

static bool remove_fixed(const problem *p, size_t fixings, working_model *w, error *err)
{
    const form user = w->function;
    int32_t *place = NULL;
    int8_t *states = NULL;
    w->function = (form){0};
    w->n = 0;
    bool ok = NEW(w->user_index, p->n, err) && NEW(w->fixed_on, bits_words(p->n), err) &&
              NEW(place, p->n, err) && NEW(states, p->n, err) &&
              problem_fixings(p, fixings, states, err);
    for (int32_t i = 0; ok && i < p->n; i++) {
        bits_put(w->fixed_on, i, states[i] > 0);
        place[i] = states[i] != 0 ? FIXED : w->n;
        if (states[i] == 0)
            w->user_index[w->n++] = i;
    }
    ok = ok && substitute(&user, place, w, err);
    free(states);
    free(place);
    return ok;
}

working_model working_view(const problem *p, size_t which)
{
    const objective *const o = &p->objectives[which];
    return (working_model){.n = p->n, .sign = o->sense, .function = o->function, .user_n = p->n};
}

bool working_build(const problem *p, size_t which, size_t fixings, working_model *w, error *err)
{
    *w = working_view(p, which);
    if (p->constraint_count > 0)
        return FAIL_IN(p, NULL, err,
                       "constraint \"%s\" cannot be solved as it stands; it needs a penalty "
                       "from qreduce-slack, which this version lacks, or one in the objective",
                       p->constraints[0].name);
    if (fixings == NO_FIXINGS || records_last(&p->records, "fix") == NULL)
        return true;
    return remove_fixed(p, fixings, w, err);
}

bool working_to_user(const working_model *w, const point_list *from, point_list *to, error *err)
{
    for (size_t k = 0; k < from->count; k++) {
        const uint64_t *const x = points_at(from, k);
        if (!points_add(to, w->user_index != NULL ? w->fixed_on : x, err))
            return false;
        for (int32_t i = 0; w->user_index != NULL && i < w->n; i++)
            bits_put(points_at(to, to->count - 1), w->user_index[i], bits_get(x, i));
    }
    return true;
}

bool working_from_user(const working_model *w, const point_list *from, point_list *to, error *err)
{
    for (size_t k = 0; k < from->count; k++) {
        const uint64_t *const x = points_at(from, k);
        if (!points_add(to, w->user_index != NULL ? NULL : x, err))
            return false;
        for (int32_t i = 0; w->user_index != NULL && i < w->n; i++)
            bits_put(points_at(to, to->count - 1), i, bits_get(x, w->user_index[i]));
    }
    return true;
}

void working_free(working_model *w)
{
    if (w->user_index != NULL)
        form_free(&w->function);
    free(w->user_index);
    free(w->fixed_on);
    *w = (working_model){0};
}
