#include "core/model/rows.h"

#include "core/base/cancel.h"
#include "core/base/memory.h"
#include "core/base/number.h"
#include "core/model/grid.h"
#include "core/model/solution.h"

#include <float.h>
#include <math.h>

/* Reals that are no short decimals keep so many bits of the row's total size. Each further bit
 * costs a slack bit, and each one fewer lets more points through to the final check. */
enum { ROUNDED_BITS = 24 };

/* All points of a row with so few terms can be tried. */
enum { MOST_TRIED_TERMS = 12 };

/* No activity comes near it, and it leaves room to add one. */
#define FAR_LIMIT 0x1p60

typedef struct {
    double factor;    /* makes the coefficients whole */
    double tolerance; /* of a limit, after that */
} scaling;

static scaling choose_scaling(const form *row)
{
    const grid g = grid_choose(row);
    if (g.kind == GRID_WHOLE)
        return (scaling){1, 0};
    const double magnitude = form_measure(row).magnitude, count = (double)row->count;
    /* Twice what constraint_holds() forgives, to cover the rounding of the limit too. */
    const double forgiven = 2 * (count + 2) * magnitude * DBL_EPSILON;
    if (g.kind == GRID_DECIMAL)
        return (scaling){number_powers[g.places], number_powers[g.places] * (g.error + forgiven)};
    int exponent = 0;
    frexp(magnitude, &exponent);
    const double factor = ldexp(1, (int)min64(ROUNDED_BITS - exponent, DBL_MAX_EXP - 1));
    return (scaling){factor, factor * forgiven + count / 2};
}

static int64_t floor_to_multiple(double value, int64_t divisor)
{
    const int64_t whole = (int64_t)floor(fmin(fmax(value, -FAR_LIMIT), FAR_LIMIT));
    return whole - (whole % divisor + divisor) % divisor;
}

/* `entries` may be NULL, for the limits alone. */
static whole_row convert(const constraint *c, scaling s, row_entry *entries)
{
    whole_row row = {.entries = entries, .exact = s.tolerance == 0};
    for (size_t k = 0; k < c->row.count; k++) {
        const term t = c->row.terms[k];
        const int64_t a = round64(t.value * s.factor);
        if (t.value == 0)
            continue;
        if (entries != NULL)
            entries[row.count++] = (row_entry){t.i, a};
        row.least += min64(a, 0);
        row.most += max64(a, 0);
        row.divisor = gcd64(row.divisor, a);
    }
    row.divisor = max64(row.divisor, 1);
    row.low = max64(row.least, -floor_to_multiple(s.tolerance - c->lower * s.factor, row.divisor));
    row.high = min64(row.most, floor_to_multiple(s.tolerance + c->upper * s.factor, row.divisor));
    assert(row.low % row.divisor == 0 && row.high % row.divisor == 0);
    return row;
}

/* Whether sign * (the row's sum) <= limit wherever sign * (its whole sum) <= whole_limit. */
static bool side_holds(const form *row, double factor, double sign, double limit,
                       int64_t whole_limit)
{
    exact_sum most = {0, 0};
    double excess = 0;
    for (size_t k = 0; k < row->count; k++) {
        const double c = sign * row->terms[k].value;
        const double lost = fma(c, factor, -(double)round64(c * factor)) / factor;
        /* constraint_holds() forgives the last bit of a coefficient. */
        excess += lost > DBL_EPSILON * fabs(c) ? lost : 0;
        sum_add(&most, fmax(c, 0));
    }
    return fmin(sum_total(most), (double)whole_limit / factor + 2 * excess) <= limit;
}

/* Tries each point of a short row whose whole sum is allowed, but so near a limit that rounding may
 * have decided that. */
static bool holds_near_limits(const constraint *c, const whole_row *row, double factor)
{
    term terms[MOST_TRIED_TERMS];
    constraint packed = {.lower = c->lower, .upper = c->upper, .row.terms = terms};
    for (int32_t k = 0; packed.row.count < c->row.count; k++)
        terms[packed.row.count++] = (term){k, k, c->row.terms[k].value};
    const double margin = (double)c->row.count + DBL_EPSILON * (double)(row->most - row->least);
    int64_t activity = 0;
    for (uint64_t x = 0, step = 1;; step++) {
        const bool near = (double)activity > c->upper * factor - margin ||
                          (double)activity < c->lower * factor + margin;
        if (near && row_violation(row, activity) == 0 && !constraint_holds(&packed, &x))
            return false;
        if (step >> c->row.count != 0)
            return true;
        const int32_t i = __builtin_ctzll(step);
        bits_flip(&x, i);
        activity += (bits_get(&x, i) ? 1 : -1) * round64(terms[i].value * factor);
    }
}

bool constraint_survives_rounding(const constraint *c)
{
    const scaling s = choose_scaling(&c->row);
    const whole_row row = convert(c, s, NULL);
    if (row.exact || row_is_impossible(&row))
        return true;
    if (side_holds(&c->row, s.factor, 1, c->upper, row.high) &&
        side_holds(&c->row, s.factor, -1, -c->lower, -row.low))
        return true;
    return c->row.count <= MOST_TRIED_TERMS && holds_near_limits(c, &row, s.factor);
}

bool rows_build(const constraint *constraints, size_t count, row_list *rows, error *err)
{
    size_t total = 0;
    for (size_t k = 0; k < count; k++)
        total += constraints[k].row.count;
    *rows = (row_list){0};
    if (!NEW(rows->items, count, err) || !NEW(rows->entries, total, err))
        return false;
    for (row_entry *next = rows->entries; rows->count < count; rows->count++) {
        if (!cancel_point(1 + constraints[rows->count].row.count, err))
            return false;
        const constraint *const c = &constraints[rows->count];
        rows->items[rows->count] = convert(c, choose_scaling(&c->row), next);
        next += rows->items[rows->count].count;
    }
    return true;
}

void rows_free(row_list *rows)
{
    free(rows->items);
    free(rows->entries);
    *rows = (row_list){0};
}

int64_t row_activity(const whole_row *row, const uint64_t *x)
{
    int64_t sum = 0;
    for (int32_t k = 0; k < row->count; k++)
        sum += row->entries[k].a * bits_get(x, row->entries[k].index);
    return sum;
}

size_t rows_first_impossible(const row_list *rows)
{
    size_t k = 0;
    while (k < rows->count && !row_is_impossible(&rows->items[k]))
        k++;
    return k;
}
