/* The searches of a QUBO with planted penalties, strong or weak, agree with enumeration. */
#include "core/base/simd.h"
#include "core/base/threshold.h"
#include "planted.h"
#include "search/anneal/optimise.h"
#include "search/goal/greedy.h"
#include "search/qubo/qubo_search.h"
#include "search/tabu/gray.h"

enum { SEARCH_TRIALS = 48, GRAY_TRIALS = 72, KNAPSACK_TRIALS = 200 };

static search_budget budget_of(int64_t moves, int32_t threads, uint64_t seed)
{
    return (search_budget){.random = rng_seeded(seed),
                           .threads = threads,
                           .tenure = TENURE_AUTO,
                           .watch = monitor_idle(),
                           .moves_left = moves};
}

static bool is_best(const form *f, const uint64_t *x, double best)
{
    return fabs(plain_value(f, x) - best) <= 1e-14 * form_measure(f).magnitude;
}

static uint64_t search(const qubo_task *task, int64_t moves, int32_t threads, const uint64_t *start)
{
    search_budget budget = budget_of(moves, threads, (uint64_t)trial_number);
    point_list points = {.n = task->qubo.n};
    qubo_outcome outcome;
    CHECK(start == NULL || points_add(&points, start, &failure));
    CHECK(qubo_search(task, &budget, &points, &outcome, &failure));
    CHECK(budget.moves <= moves && !outcome.exhaustive);
    const uint64_t x = *points.words;
    points_free(&points);
    return x;
}

static void check_searches(const planted *p, bool strong)
{
    const form *const f = &p->function;
    const double best = enumerated_best(f, p->n, p->sign);
    recovered_model r;
    CHECK(recover(f, p->n, p->sign, &r, &failure));
    qubo_task task = {.qubo = {f, p->n, p->sign, NAN},
                      .recovered = &r,
                      .effort = EFFORT_GIVEN,
                      .count = 1,
                      .distance = 1};
    const uint64_t x = search(&task, 40000, 1, NULL);
    CHECK(is_best(f, &x, best) && (!strong || planted_allows(p, &x)));
    CHECK(search(&task, 3000, 1, NULL) == search(&task, 3000, 3, NULL));
    /* However little the search may do, it keeps a start that breaks the rows and is best. */
    for (int64_t moves = 0; moves < 200; moves = 3 * moves + 1) {
        const uint64_t kept = search(&task, moves, 1, &x);
        CHECK(is_best(f, &kept, best));
    }
    recovered_free(&r);
}

/* Repaired flips alone step over the penalties that have no slack bits. */
static void check_repairs(const planted *p)
{
    const optimise_task task = {&p->function, p->n, p->sign, NAN};
    search_budget budget = budget_of(20000, 1, (uint64_t)trial_number);
    point_list points = {.n = p->n};
    agreement agreed = {0};
    CHECK(optimise_with(&task, (optimise_options){true, &agreed}, &budget, &points, &failure));
    CHECK(is_best(&p->function, points.words, enumerated_best(&p->function, p->n, p->sign)));
    CHECK(agreed.hits >= 1 && agreed.hits <= agreed.restarts);
    points_free(&points);
}

/* A sparse model with more blocks than a pick sees repairs among the neighbours of its flips. Each
 * pair is a one-hot group, and all start on their worse member. */
static void check_sparse_repairs(void)
{
    enum { N = 400 };
    form f = {0};
    point_list points = {.n = N};
    CHECK(points_add(&points, NULL, &failure));
    for (int32_t i = 0; i < N; i += 2) {
        CHECK(form_add(&f, i, i, 100, &failure) && form_add(&f, i, i + 1, -200, &failure) &&
              form_add(&f, i + 1, i + 1, 101, &failure));
        bits_flip(points.words, i);
    }
    threshold_set(WHOLE_PICK_BLOCKS, 2);
    search_budget budget = budget_of(40000, 1, 1);
    const optimise_task task = {&f, N, 1, 101 * N / 2.0};
    CHECK(optimise_with(&task, (optimise_options){true, NULL}, &budget, &points, &failure));
    CHECK(plain_value(&f, points.words) == task.stop_at);
    points_free(&points);
    form_free(&f);
}

static void check_gray(rng *r)
{
    const int32_t n = 1 + rng_below(r, 15);
    form f = random_form(n, rng_unit(r), (value_kind)(trial_number % VALUE_KINDS), r);
    const double sign = rng_below(r, 2) == 0 ? 1 : -1, best = enumerated_best(&f, n, sign);
    const simd_level active = simd_active;
    for (simd_level level = SIMD_PORTABLE; level < SIMD_LEVELS; level++) {
        search_budget budget = budget_of(0, 1, 0);
        uint64_t x = rng_next(r) >> (64 - n);
        bool complete = false;
        simd_active = simd_supported(level) ? level : active;
        CHECK(gray_search(&f, n, sign, &budget, &x, &complete, &failure));
        CHECK(complete && x >> n == 0 && is_best(&f, &x, best));
        CHECK(budget.moves + 1 == INT64_C(1) << n);
    }
    simd_active = active;
    form_free(&f);
}

/* The greedy point of a knapsack or a cover is feasible, and within one item of the optimum. */
static void check_greedy(rng *r)
{
    enum { N = 10, MOST_PROFIT = 20 };
    constrained_model m = {.base = {.n = N, .sign = rng_below(r, 2) == 0 ? SENSE_MAX : SENSE_MIN}};
    constraint *const c = calloc(1, sizeof *c);
    CHECK(c != NULL);
    for (int32_t i = 0; i < N; i++) {
        CHECK(form_add(&m.base.function, i, i, rng_below(r, 2 * MOST_PROFIT) - MOST_PROFIT,
                       &failure));
        CHECK(form_add(&c->row, i, i, (i % 2 == 0 ? 1 : -1) * (1 + rng_below(r, 30)), &failure));
    }
    c->lower = trial_number % 2 == 0 ? 3 : -INFINITY;
    c->upper = trial_number % 2 == 0 ? INFINITY : -3;
    point_list greedy = {.n = N};
    CHECK(constrained_adopt_rows(&m, c, 1, &failure) && is_linear_knapsack(&m));
    CHECK(add_greedy_point(&m, &greedy, &failure) && constrained_allows(&m, greedy.words));
    const double reached = (double)m.base.sign * plain_value(&m.base.function, greedy.words);
    for (uint64_t x = 0; x >> N == 0; x++)
        CHECK(!constrained_allows(&m, &x) ||
              (double)m.base.sign * plain_value(&m.base.function, &x) <= reached + MOST_PROFIT);
    points_free(&greedy);
    constrained_free(&m);
}

int main(void)
{
    static planted p;
    rng random = rng_seeded(2);
    CHECK(simd_choose(NULL, &failure));
    threshold_set(SEARCH_ENUMERATION, 0);
    for (trial_number = 0; trial_number < SEARCH_TRIALS; trial_number++) {
        const planted_kind kind = (planted_kind)(trial_number % PLANT_KINDS);
        const bool strong = trial_number / PLANT_KINDS % 2 == 0;
        plant(&p, kind, strong ? 2000 : 2 + rng_below(&random, 10), &random);
        check_searches(&p, strong);
        if (p.n == p.kept && kind != PLANT_EQUATION)
            check_repairs(&p);
        form_free(&p.function);
    }
    for (trial_number = 0; trial_number < GRAY_TRIALS; trial_number++)
        check_gray(&random);
    for (trial_number = 0; trial_number < KNAPSACK_TRIALS; trial_number++)
        check_greedy(&random);
    check_sparse_repairs();
    return 0;
}
