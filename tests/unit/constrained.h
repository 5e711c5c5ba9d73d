/* Small random problems with constraints, and their answers by enumeration. */
#ifndef TESTS_CONSTRAINED_H
#define TESTS_CONSTRAINED_H

#include "convert/penalty/reduce.h"
#include "core/base/memory.h"
#include "core/model/solution.h"
#include "support.h"

static inline void stay_silent(const char *format, ...)
{
    (void)format;
}

/* Limits lie at or near the activity of a random point, so that they often bind exactly. */
static inline void add_random_row(problem *p, value_kind kind, rng *r)
{
    char name[24];
    snprintf(name, sizeof name, "r%zu", p->constraint_count);
    constraint *const c = problem_add_constraint(p, name, &failure);
    CHECK(c != NULL);
    const double density = rng_below(r, 2) == 0 ? 1 : 0.35;
    const bool positive = rng_below(r, 2) == 0;
    double activity = 0, step = 0;
    for (int i = 0; i < p->n; i++) {
        const double a = positive ? fabs(random_value(kind, r)) : random_value(kind, r);
        if (rng_unit(r) > density)
            continue;
        CHECK(form_add(&c->row, i, i, a, &failure));
        activity += rng_below(r, 3) == 0 ? a : 0;
        step = fabs(a);
    }
    const int sides = rng_below(r, 6);
    activity += rng_below(r, 12) == 0 ? step / 2 : 0;
    c->lower = sides < 2 ? -INFINITY : activity - (sides == 5 ? 2 * step : 0);
    c->upper = sides == 2 || sides == 3 ? INFINITY : activity;
}

static inline problem random_problem(int n, value_kind values, value_kind rows, rng *r)
{
    problem p = {.name = memory_copy_text("trial", &failure), .n = n, .origin = "trial"};
    objective *const o =
        problem_add_objective(&p, "value", rng_below(r, 2) ? SENSE_MAX : SENSE_MIN, &failure);
    CHECK(o != NULL);
    o->function = random_form(n, rng_below(r, 3) / 2.0, values, r);
    for (int k = rng_below(r, 3); k >= 0; k--)
        add_random_row(&p, rows, r);
    return p;
}

/* A weight of NaN is the automatic one. */
static inline void penalise(problem *p, int64_t rho, double weight)
{
    static reduce_plan plan;
    plan.rhos[0] = rho;
    plan.weights[0] = weight;
    plan.rho_count = plan.weight_count = 1;
    add_step(p, "qreduce-slack");
    CHECK(reduce_problem(p, &(reduce_request){.plan = &plan, .notice = stay_silent}, &failure));
}

/* The best value of a feasible point, or NaN. */
static inline double feasible_best(const problem *p)
{
    double best = NAN;
    for (uint64_t x = 0; x < UINT64_C(1) << p->n; x++) {
        if (!problem_feasible(p, &x))
            continue;
        const double value = plain_value(&p->objectives[0].function, &x);
        best = isnan(best) || problem_prefers(p, value, best) ? value : best;
    }
    return best;
}

static inline bool nearly(const problem *p, double a, double b)
{
    const form_size size = form_measure(&p->objectives[0].function);
    return fabs(a - b) <= (size.whole ? 0 : 1e-11 * size.magnitude);
}

#endif
