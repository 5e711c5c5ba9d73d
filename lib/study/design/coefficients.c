#include "study/design/coefficients.h"

#include "core/base/arithmetic.h"
#include "core/base/memory.h"
#include "core/model/evaluate.h"
#include "core/model/user_form.h"

#include <float.h>
#include <math.h>

/* Of the way to the bits and back, relative to the size of the whole objective. */
#define RECOVERY_NOISE (128 * DBL_EPSILON)

static bool recover(const box *b, const problem *owner, const form *bits, form *user, error *err)
{
    bool found = false;
    return user_form_recover(&b->encoding, bits, user, &found, err) &&
           (found || FAIL_IN(owner, NULL, err,
                             "%s has terms on single bits of its integers, which belong to none of "
                             "the user's coefficients; edit the model before qread",
                             owner->name));
}

bool box_open(box *b, const problem *p, error *err)
{
    if (!encoding_read(p, &b->encoding, err))
        return false;
    return b->encoding.integer_count == 0 ||
           (NEW(b->user, 1, err) && recover(b, p, &p->objectives[0].function, b->user, err));
}

bool box_expand(const box *b, form *objective_function, error *err)
{
    double largest = 0;
    if (b->user == NULL)
        return true;
    form_free(objective_function);
    if (!user_form_expand(&b->encoding, b->user, objective_function, &largest, err))
        return false;
    form_drop_zeros(objective_function);
    return true;
}

static double snap(double value, const range *r, double known, double noise)
{
    double nearest = known;
    if (r != NULL && fabs(value - r->low) < fabs(value - nearest))
        nearest = r->low;
    if (r != NULL && fabs(value - r->high) < fabs(value - nearest))
        nearest = r->high;
    return fabs(value - nearest) <= noise ? nearest : value;
}

/* The form has a term wherever the box's own has one. */
static void snap_all(const box *b, form *f)
{
    const form *const known = b->user;
    const double noise = RECOVERY_NOISE * fmax(box_magnitude(b, f), box_magnitude(b, known));
    size_t position = 0, at = 0;
    const term offset = {OFFSET_INDEX, OFFSET_INDEX, 0};
    f->offset = snap(f->offset, box_range_of(b, offset, &position), known->offset, noise);
    for (size_t k = 0; k < f->count; k++) {
        term *const t = &f->terms[k];
        const bool shared =
            at < known->count && known->terms[at].i == t->i && known->terms[at].j == t->j;
        t->value = snap(t->value, box_range_of(b, *t, &position),
                        shared ? known->terms[at].value : 0, noise);
        at += shared;
    }
}

bool box_recover(const box *b, const problem *owner, form *f, error *err)
{
    if (b->user == NULL)
        return true;
    form bits = *f;
    *f = (form){0};
    const bool exact = form_is_exact(form_measure(&bits));
    bool ok = recover(b, owner, &bits, f, err);
    form_free(&bits);
    if (!ok || exact)
        return ok;
    for (size_t k = 0; ok && k < b->user->count; k++)
        ok = form_add(f, b->user->terms[k].i, b->user->terms[k].j, 0, err);
    if (!ok || !form_normalise(f, err))
        return false;
    snap_all(b, f);
    form_drop_zeros(f);
    return true;
}

double box_multiplier(const box *b, int32_t i, int32_t j, const uint64_t *x)
{
    if (i == OFFSET_INDEX)
        return 1;
    return b->user != NULL ? user_term_value(&b->encoding, i, j, x)
                           : bits_get(x, i) && bits_get(x, j);
}

double box_value(const box *b, const form *coefficients, const uint64_t *x)
{
    if (b->user == NULL)
        return form_value(coefficients, x);
    exact_sum sum = {coefficients->offset, 0};
    for (size_t k = 0; k < coefficients->count; k++) {
        const term t = coefficients->terms[k];
        sum_add(&sum, t.value * box_multiplier(b, t.i, t.j, x));
    }
    return sum_total(sum);
}

static double size_of_variable(const box *b, int32_t bit)
{
    const encoded_integer *const v = encoding_integer(&b->encoding, bit);
    return v != NULL ? fabs((double)v->base) + (double)(integer_reach(v) - v->base) : 1;
}

double box_magnitude(const box *b, const form *coefficients)
{
    double size = fabs(coefficients->offset);
    for (size_t k = 0; k < coefficients->count; k++) {
        const term t = coefficients->terms[k];
        size +=
            fabs(t.value) * size_of_variable(b, t.i) * (t.i == t.j ? 1 : size_of_variable(b, t.j));
    }
    return size;
}

bool box_check_worst_case(const box *b, const problem *p, error *err)
{
    for (size_t k = 0; k < b->count; k++) {
        const range *const r = &b->ranges[k];
        if (r->i == OFFSET_INDEX)
            continue;
        const encoded_integer *v = encoding_integer(&b->encoding, r->i);
        v = v != NULL ? v : encoding_integer(&b->encoding, r->j);
        if (v != NULL)
            return FAIL_IN(p, NULL, err,
                           "a coefficient of the integer \"%s\" varies, so no single scenario is a "
                           "solution's worst case; sample the box with --random K",
                           v->name);
    }
    return true;
}
