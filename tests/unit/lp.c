/* Linear programs: bounds against enumeration and the greedy optimum of a knapsack. */
#include "prove/lp/lp.h"
#include "prove/lp/clp.h"
#include "support.h"

enum { N = 9, ROWS = 8 };

static lp_outcome solve(lp_solver *lp, int64_t cutoff, int64_t iterations)
{
    const monitor watch = monitor_idle();
    lp_outcome outcome;
    CHECK(lp_solve(lp, &(lp_limits){cutoff, iterations, &watch}, &outcome, &failure));
    return outcome;
}

static void check_points(const linear_program *p, const lp_outcome *outcome)
{
    for (int x = 0; x < 1 << N; x++) {
        bool feasible = true;
        int64_t value = 0;
        for (int j = 0; j < N; j++) {
            feasible &= (x >> j & 1) >= p->lower[j] && (x >> j & 1) <= p->upper[j];
            value += (x >> j & 1) * p->objective[j];
        }
        for (int r = 0; feasible && r < p->row_count; r++) {
            int64_t sum = 0;
            for (int k = 0; k < p->rows[r].count; k++)
                sum += (x >> p->rows[r].entries[k].index & 1) * p->rows[r].entries[k].a;
            feasible = sum >= p->rows[r].low && sum <= p->rows[r].high;
        }
        CHECK(!feasible || (outcome->status != LP_INFEASIBLE && value <= outcome->bound));
        for (int j = 0; feasible && j < N; j++)
            CHECK(value <= dual_bound_given(p, outcome->dual, j, x >> j & 1));
    }
}

static int status_counts[4];

static void test_random(rng *r)
{
    int64_t objective[N];
    const value_kind kind = (value_kind)rng_below(r, DECIMAL);
    for (int j = 0; j < N; j++)
        objective[j] = (int64_t)random_value(kind, r);
    lp_solver *lp;
    CHECK(lp_open(&lp, N, objective, &failure));
    for (int step = 0; step < ROWS; step++) {
        row_entry entries[N];
        whole_row row = {.entries = entries};
        const value_kind row_kind = (value_kind)rng_below(r, LARGE + 1);
        for (int j = 0; j < N; j++) {
            const int64_t a = (int64_t)random_value(row_kind, r);
            if (a == 0 || rng_below(r, 2))
                continue;
            entries[row.count++] = (row_entry){.index = j, .a = a};
            row.high += rng_below(r, 2) * a;
            row.low += a < 0 ? a : 0;
        }
        row.low = rng_below(r, 3) == 0 ? row.high : row.low;
        CHECK(lp_add_rows(lp, &row, step > 0, &failure));
        const int64_t lower = rng_below(r, 2);
        lp_set_range(lp, rng_below(r, N), lower, lower | rng_below(r, 2));
        lp_outcome outcome = solve(lp, INT64_MIN, 1);
        check_points(lp_program(lp), &outcome);
        outcome = solve(lp, rng_below(r, 2) ? INT64_MIN : 0, INT64_MAX);
        check_points(lp_program(lp), &outcome);
        status_counts[outcome.status]++;
        bool deleted[ROWS] = {0};
        deleted[rng_below(r, ROWS)] = true;
        CHECK(lp_delete_rows(lp, deleted, &failure));
    }
    lp_close(lp);
}

/* Item j weighs 3 and is worth (100 + j) * unit, so the best 10 and a third of the next fit. */
static void test_knapsack(int64_t unit)
{
    enum { ITEMS = 40 };
    int64_t profits[ITEMS];
    row_entry entries[ITEMS];
    for (int j = 0; j < ITEMS; j++) {
        profits[j] = (100 + j) * unit;
        entries[j] = (row_entry){.index = j, .a = 3 * unit};
    }
    const whole_row row = {.entries = entries, .count = ITEMS, .high = 31 * unit};
    uint8_t basis[ITEMS + 1];
    for (int warm = 0; warm < 2; warm++) {
        lp_solver *lp;
        CHECK(lp_open(&lp, ITEMS, profits, &failure) && lp_add_rows(lp, &row, 1, &failure));
        CHECK(!warm || lp_set_basis(lp, basis, &failure));
        const lp_outcome outcome = solve(lp, INT64_MIN, INT64_MAX);
        CHECK(outcome.status == LP_OPTIMAL && outcome.bound == (1345 + 43) * unit);
        CHECK(fabs(outcome.point[29] - 1.0 / 3) < 1e-6 && (outcome.iterations == 0) == warm);
        CHECK(lp_get_basis(lp, basis, &failure) && basis[29] == LP_BASIC);
        lp_close(lp);
    }
}

/* A negative number of columns makes Clp throw as it allocates. */
static void provoke(const clp_library *clp, void *model)
{
    *(Clp_Simplex **)model = clp->newModel();
    clp->loadProblem(*(Clp_Simplex **)model, -5, 0, (int[]){0}, NULL, NULL, NULL, NULL, NULL, NULL,
                     NULL);
}

int main(void)
{
    rng r = rng_seeded(1);
    for (trial_number = 0; trial_number < 150; trial_number++)
        test_random(&r);
    CHECK(status_counts[LP_OPTIMAL] > 100 && status_counts[LP_CUT_OFF] > 20);
    CHECK(status_counts[LP_INFEASIBLE] > 20 && status_counts[LP_UNFINISHED] < 5);
    if (getenv("QUBOPIPE_SANITIZED") == NULL) {
        static Clp_Simplex *model;
        error thrown;
        CHECK(!clp_call(provoke, &model, &thrown) && !clp_call(provoke, &model, &thrown));
    }
    test_knapsack(1);
    test_knapsack(1000000000);
    return 0;
}
