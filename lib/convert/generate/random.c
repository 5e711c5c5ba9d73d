#include "convert/generate/generate.h"

#include "core/base/arithmetic.h"
#include "core/base/memory.h"
#include "core/base/random.h"
#include "core/model/change.h"

#include <inttypes.h>
#include <math.h>

enum { HEAVIEST_ITEM = 50 };

static double draw_value(const random_settings *settings, rng *r)
{
    const double width = settings->high - settings->low;
    for (;;) {
        const double value = settings->real ? settings->low + width * rng_unit(r)
                                            : settings->low + floor((width + 1) * rng_unit(r));
        if (value != 0)
            return value;
    }
}

/* One pass over all pairs, which takes each with the chance that leaves the count exact. */
static bool select_pairs(const random_settings *settings, int64_t all, rng *r, form *f, error *err)
{
    for (int32_t i = 0; i < settings->n; i++)
        for (int32_t j = i + 1; j < settings->n; j++, all--)
            if (rng_unit(r) * (double)all < (double)(settings->pairs - (int64_t)f->count) &&
                !form_add(f, i, j, 0, err))
                return false;
    return true;
}

/* Random pairs, with repeats drawn again: quick when few are wanted. */
static bool scatter_pairs(const random_settings *settings, rng *r, form *f, error *err)
{
    while ((int64_t)f->count < settings->pairs) {
        while ((int64_t)f->count < settings->pairs) {
            const int32_t i = rng_below(r, settings->n), j = rng_below(r, settings->n);
            if (i != j && !form_add(f, i, j, 0, err))
                return false;
        }
        if (!form_normalise(f, err))
            return false;
    }
    return true;
}

/* Starts the problem with an objective that has the random pairs. NULL on failure. */
static form *start(const random_settings *settings, const char *kind, rng *r, problem *p,
                   error *err)
{
    assert(settings->pairs <= (int64_t)settings->n * (settings->n - 1) / 2);
    text name = {0};
    text_format(&name, "%s-%d-%" PRIu64, kind, settings->n, settings->seed);
    *p = (problem){.name = name.data, .n = settings->n};
    objective *const o = problem_add_objective(p, "value", SENSE_MAX, err);
    if (o == NULL || !text_check(&name, err))
        return NULL;
    form *const f = &o->function;
    f->capacity = (size_t)settings->pairs + (size_t)settings->n;
    const int64_t all = (int64_t)settings->n * (settings->n - 1) / 2;
    if (!NEW(f->terms, f->capacity, err) ||
        !(settings->pairs > all / 32 ? select_pairs(settings, all, r, f, err)
                                     : scatter_pairs(settings, r, f, err)))
        return NULL;
    for (size_t k = 0; k < f->count; k++)
        f->terms[k].value = draw_value(settings, r);
    return f;
}

static bool add_linear(const random_settings *settings, rng *r, form *f, error *err)
{
    for (int32_t i = 0; i < settings->n; i++)
        if (!form_add(f, i, i, draw_value(settings, r), err))
            return false;
    return form_normalise(f, err) && form_check_range(f, err);
}

bool generate_qubo(const random_settings *settings, problem *p, error *err)
{
    rng r = rng_seeded(settings->seed);
    form *const f = start(settings, "random", &r, p, err);
    return f != NULL && add_linear(settings, &r, f, err);
}

bool generate_maxcut(const random_settings *settings, problem *p, error *err)
{
    rng r = rng_seeded(settings->seed);
    form *const f = start(settings, "maxcut", &r, p, err);
    p->domain = DOMAIN_SPIN;
    return f != NULL && form_change_variables(f, settings->n, EDGES_TO_BITS, err) &&
           form_check_range(f, err);
}

bool generate_knapsack(const random_settings *settings, problem *p, error *err)
{
    rng r = rng_seeded(settings->seed);
    form *const f = start(settings, "knapsack", &r, p, err);
    if (f == NULL || !add_linear(settings, &r, f, err))
        return false;
    constraint *const c = problem_add_constraint(p, "capacity", err);
    if (c == NULL)
        return false;
    for (int32_t i = 0; i < settings->n; i++)
        if (!form_add(&c->row, i, i, 1 + rng_below(&r, HEAVIEST_ITEM), err))
            return false;
    c->upper = floor(form_measure(&c->row).magnitude / 2);
    return true;
}
