/* Assertions, random models and plain evaluation for the unit tests. */
#ifndef TESTS_SUPPORT_H
#define TESTS_SUPPORT_H

#include "core/base/bits.h"
#include "prove/presolve/fix.h"

#include <math.h>
#include <stdio.h>
#include <stdlib.h>

static error failure;
static int trial_number;

#define CHECK(condition)                                                                  \
    do {                                                                                  \
        if (!(condition)) {                                                               \
            fprintf(stderr, "%s:%d: trial %d: %s %s\n", __FILE__, __LINE__, trial_number, \
                    #condition, failure.message);                                         \
            abort();                                                                      \
        }                                                                                 \
    } while (0)

typedef enum { UNIT, SMALL, MEDIUM, LARGE, SKEWED, MIXED, DECIMAL, REAL, VALUE_KINDS } value_kind;

static inline double random_value(value_kind kind, rng *r)
{
    const double u = 2 * rng_unit(r) - 1;
    switch (kind) {
    case UNIT:
        return u < 0 ? -1 : 1;
    case SMALL:
        return round(100 * u);
    case MEDIUM:
        return round(20000 * u);
    case LARGE:
        return round(1e9 * u);
    case SKEWED:
        return round(5 * u) * (rng_below(r, 4) == 0 ? 1e4 : 1);
    case MIXED:
        return round(5 * u) * (rng_below(r, 4) == 0 ? 1e10 : 1);
    case DECIMAL:
        return round(1000 * u) / 100;
    default:
        return u;
    }
}

static inline form random_form(int n, double density, value_kind kind, rng *r)
{
    form f = {.offset = random_value(kind, r)};
    for (int i = 0; i < n; i++)
        for (int j = i; j < n; j++)
            if (i == j || rng_unit(r) < density)
                CHECK(form_add(&f, i, j, random_value(kind, r), &failure));
    return f;
}

static inline double plain_value(const form *f, const uint64_t *x)
{
    long double sum = f->offset;
    for (size_t k = 0; k < f->count; k++)
        if (bits_get(x, f->terms[k].i) && bits_get(x, f->terms[k].j))
            sum += f->terms[k].value;
    return (double)sum;
}

/* The greatest of sign * f over all points, in Gray code. n must be below 32. */
static inline double enumerated_best(const form *f, int n, double sign)
{
    static long double q[32][32];
    memset(q, 0, sizeof q);
    for (size_t k = 0; k < f->count; k++)
        q[f->terms[k].i][f->terms[k].j] = q[f->terms[k].j][f->terms[k].i] =
            sign * f->terms[k].value;
    uint64_t x = 0, best_x = 0;
    long double value = 0, best = 0;
    for (uint64_t step = 1; step < UINT64_C(1) << n; step++) {
        const int i = __builtin_ctzll(step);
        long double field = q[i][i];
        for (uint64_t rest = x & ~(UINT64_C(1) << i); rest != 0; rest &= rest - 1)
            field += q[i][__builtin_ctzll(rest)];
        value += bits_get(&x, i) ? -field : field;
        bits_flip(&x, i);
        best_x = value > best ? x : best_x;
        best = value > best ? value : best;
    }
    return plain_value(f, &best_x);
}

static inline void add_step(problem *p, const char *tool)
{
    record step = record_start("step");
    record_put_text(&step, "tool", tool);
    CHECK(records_add(&p->records, step, &failure));
}

static inline void fix(problem *p, rule_level level)
{
    const monitor watch = monitor_idle();
    add_step(p, "qfix");
    record_put_text(records_last(&p->records, "step"), "rules", rule_level_names[level]);
    CHECK(fix_problem(p, level, &watch, false, &failure));
}

#endif
