#include "core/model/user_form.h"

#include "core/base/arithmetic.h"
#include "core/base/memory.h"
#include "core/base/number.h"

#include <float.h>
#include <math.h>

/* Of the way to the bits and back, relative to the sizes of the summands. */
#define ROUND_TRIP_NOISE (64 * DBL_EPSILON)

/* A variable: base + the sum of 2^k * x[first + k]. */
typedef struct {
    int32_t first, width;
    double base;
} digits;

static digits digits_of(const bit_encoding *e, int32_t bit)
{
    const encoded_integer *const v = encoding_integer(e, bit);
    return v != NULL ? (digits){v->first, v->width, (double)v->base} : (digits){bit, 1, 0};
}

bool user_term_exists(const bit_encoding *e, int32_t i, int32_t j)
{
    return digits_of(e, i).first == i &&
           (user_term_is_square(e, i, j) ? j == i + 1 : digits_of(e, j).first == j);
}

double user_term_value(const bit_encoding *e, int32_t i, int32_t j, const uint64_t *x)
{
    return (double)encoding_value(e, i, x) * (i == j ? 1 : (double)encoding_value(e, j, x));
}

bool user_form_add_square(const bit_encoding *e, form *user, int32_t bit, double value, error *err)
{
    const digits v = digits_of(e, bit);
    if (v.width > 1)
        return form_add(user, bit, bit + 1, value, err);
    /* With two values, (v - base) (v - base - 1) = 0. */
    user->offset = decimal_sum(user->offset, decimal_product(-value, v.base * (v.base + 1)));
    return form_add(user, bit, bit, value * (2 * v.base + 1), err);
}

double user_form_expanded_count(const bit_encoding *e, const form *user)
{
    double count = 0;
    for (size_t k = 0; k < user->count; k++) {
        const term t = user->terms[k];
        const digits u = digits_of(e, t.i), v = digits_of(e, t.j);
        count += t.i == t.j ? u.width
                            : u.width * v.width + u.width * (v.base != 0) + v.width * (u.base != 0);
    }
    return count;
}

/* The offset is kept as a term until the summands are added up. */
enum { OFFSET = INT32_MAX };

/* Adds up the summands of each term. `sizes`, if it is not NULL, gets the sum of their sizes. */
static bool add_up(form *f, form *sizes, error *err)
{
    if (!form_sort(f, err))
        return false;
    size_t kept = 0;
    for (size_t k = 0; k < f->count;) {
        const size_t first = k;
        term merged = f->terms[k];
        exact_sum sum = {0, 0};
        double size = 0;
        for (; k < f->count && f->terms[k].i == merged.i && f->terms[k].j == merged.j; k++) {
            sum_add(&sum, f->terms[k].value);
            size += fabs(f->terms[k].value);
        }
        if (k > first + 1)
            merged.value = decimal_near(sum_total(sum), size);
        if (sizes != NULL && !form_add(sizes, merged.i, merged.j, size, err))
            return false;
        if (merged.i == OFFSET)
            f->offset = merged.value;
        else
            f->terms[kept++] = merged;
    }
    f->count = kept;
    return true;
}

static bool add_multiple(form *bits, digits v, double factor, error *err)
{
    for (int32_t k = 0; k < v.width; k++)
        if (!form_add(bits, v.first + k, v.first + k, ldexp(factor, k), err))
            return false;
    return true;
}

static bool add_offset(form *f, double value, error *err)
{
    return value == 0 || form_add(f, OFFSET, OFFSET, decimal_near(value, value), err);
}

static bool expand_term(const bit_encoding *e, term t, form *bits, error *err)
{
    const digits u = digits_of(e, t.i), v = digits_of(e, t.j);
    if (t.i == t.j)
        return add_multiple(bits, u, t.value, err) && add_offset(bits, t.value * u.base, err);
    for (int32_t k = 0; k < u.width; k++)
        for (int32_t l = 0; l < v.width; l++)
            if (!form_add(bits, u.first + k, v.first + l, ldexp(t.value, k + l), err))
                return false;
    if (v.base != 0 && !add_multiple(bits, u, t.value * v.base, err))
        return false;
    if (u.base != 0 && !add_multiple(bits, v, t.value * u.base, err))
        return false;
    return add_offset(bits, t.value * (u.base * v.base), err);
}

static bool list_summands(const bit_encoding *e, const form *user, form *bits, error *err)
{
    for (size_t k = 0; k < user->count; k++)
        if (!expand_term(e, user->terms[k], bits, err))
            return false;
    return form_add(bits, OFFSET, OFFSET, user->offset, err);
}

bool user_form_expand(const bit_encoding *e, const form *user, form *bits, double *largest,
                      error *err)
{
    if (!list_summands(e, user, bits, err))
        return false;
    for (size_t k = 0; k < bits->count; k++)
        *largest = fmax(*largest, fabs(bits->terms[k].value));
    return add_up(bits, NULL, err);
}

/* The terms of the lowest bits give a function of each integer less its base. */
static bool recover_term(const bit_encoding *e, term t, form *user, error *err)
{
    const digits u = digits_of(e, t.i), v = digits_of(e, t.j);
    if (t.i == t.j)
        return form_add(user, t.i, t.i, t.value, err) && add_offset(user, -t.value * u.base, err);
    const bool square = u.first == v.first;
    const double value = square ? t.value / 4 : t.value;
    /* A square also adds its coefficient to the linear term of the lowest bit. */
    const double u_factor = v.base + square, v_factor = u.base;
    if (u_factor != 0 && !form_add(user, u.first, u.first, -value * u_factor, err))
        return false;
    if (v_factor != 0 && !form_add(user, v.first, v.first, -value * v_factor, err))
        return false;
    return form_add(user, t.i, t.j, value, err) &&
           add_offset(user, value * (u_factor * v_factor), err);
}

/* Whether the user form expands to the bits, up to rounding. */
static bool expands_to(const bit_encoding *e, const form *user, const form *bits, bool *same,
                       error *err)
{
    form rest = {0}, sizes = {0};
    bool ok =
        list_summands(e, user, &rest, err) && form_add(&rest, OFFSET, OFFSET, -bits->offset, err);
    for (size_t k = 0; ok && k < bits->count; k++)
        ok = form_add(&rest, bits->terms[k].i, bits->terms[k].j, -bits->terms[k].value, err);
    ok = ok && add_up(&rest, &sizes, err);
    const double noise = form_is_exact(form_measure(bits)) ? 0 : ROUND_TRIP_NOISE;
    *same = ok && fabs(rest.offset) <= noise * sizes.terms[rest.count].value;
    for (size_t k = 0; *same && k < rest.count; k++)
        *same = fabs(rest.terms[k].value) <= noise * sizes.terms[k].value;
    form_free(&rest);
    form_free(&sizes);
    return ok;
}

bool user_form_recover(const bit_encoding *e, const form *bits, form *user, bool *found, error *err)
{
    for (size_t k = 0; k < bits->count; k++) {
        const term t = bits->terms[k];
        if (user_term_exists(e, t.i, t.j) && !recover_term(e, t, user, err))
            return false;
    }
    if (!form_add(user, OFFSET, OFFSET, bits->offset, err) || !add_up(user, NULL, err))
        return false;
    form_drop_zeros(user);
    *found = true;
    return e->integer_count == 0 || expands_to(e, user, bits, found, err);
}
