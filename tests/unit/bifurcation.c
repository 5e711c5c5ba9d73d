/* Simulated bifurcation on the pairs that suit it, and on those that do not. */
#include "support.h"

#include "core/base/memory.h"
#include "core/base/threshold.h"
#include "search/anneal/anneal.h"
#include "search/anneal/method_choice.h"
#include "search/anneal/optimise.h"

enum { N = 700, RUNS = 8 };

/* The sum of the values at which RUNS runs from random points end, or NaN if one did not settle.
 * With `moves` they are anneals that make no more, and otherwise that receives the mean. */
static double total_value(const form *f, int64_t *moves, rng *r)
{
    const monitor idle = monitor_idle();
    landscape land;
    walker w;
    float *room = NULL;
    uint64_t x[(N + 63) / 64];
    CHECK(landscape_build(f, N, 1, FIDELITY_FAST, &land, &failure));
    CHECK(walker_init(&w, &land, &failure) && NEW(room, bifurcation_room(&land), &failure));
    job_budget job = {.random = rng_split(r), .watch = &idle, .allowed = MOVES_UNLIMITED};
    double total = 0;
    for (int run = 0; run < RUNS; run++) {
        bits_randomize(x, N, r);
        walker_move_to(&w, x);
        if (*moves > 0)
            anneal(&w, (schedule){0.18, 0.04, 15}, *moves, &job);
        else if (!bifurcate(&w, springs_for(&land, true, r), 20 * N, room, &job))
            total = NAN;
        walker_descend(&w, N);
        total += plain_value(f, w.x);
    }
    *moves = job.used / RUNS;
    free(room);
    walker_free(&w);
    landscape_free(&land);
    return total;
}

static void check_random_pairs(rng *r)
{
    form f = random_form(N, 0.5, SMALL, r);
    int64_t moves = 0;
    const double bifurcated = total_value(&f, &moves, r);
    CHECK(moves < 5 * N && bifurcated > total_value(&f, &moves, r));
    form_free(&f);
}

static double searched_best(const form *f, int n, double sign, int32_t threads, int64_t *moves)
{
    search_budget budget = {.random = rng_seeded((uint64_t)trial_number),
                            .threads = threads,
                            .tenure = TENURE_AUTO,
                            .watch = monitor_idle(),
                            .moves_left = 100 * n + 8000};
    point_list points = {.n = n};
    CHECK(optimise(&(optimise_task){f, n, sign, NAN}, &budget, &points, &failure));
    const double value = plain_value(f, points_at(&points, 0));
    *moves = budget.moves;
    points_free(&points);
    return value;
}

/* k (N - k) for k variables that are on: all particles swing together. */
static void check_uniform_pairs(rng *r)
{
    form f = {0};
    for (int i = 0; i < N; i++)
        for (int j = i; j < N; j++)
            CHECK(form_add(&f, i, j, i == j ? N - 1 : -2, &failure));
    int64_t moves = 0;
    CHECK(isnan(total_value(&f, &moves, r)) && moves < 10 * N);
    CHECK(searched_best(&f, N, 1, 2, &moves) == N * N / 4.0);
    form_free(&f);
}

int main(void)
{
    CHECK(simd_choose(NULL, &failure));
    rng r = rng_seeded(5);
    check_random_pairs(&r);
    check_uniform_pairs(&r);
    threshold_set(BIFURCATED_SEARCH, 0);
    for (trial_number = 0; trial_number < 3 * VALUE_KINDS; trial_number++) {
        const int n = 2 + rng_below(&r, 15);
        const double sign = trial_number % 2 == 0 ? 1 : -1;
        form f = random_form(n, 1, (value_kind)(trial_number % VALUE_KINDS), &r);
        int64_t alone = 0, together = 0;
        const double value = searched_best(&f, n, sign, 1, &alone);
        CHECK(fabs(value - enumerated_best(&f, n, sign)) < 1e-12);
        CHECK(searched_best(&f, n, sign, 3, &together) == value && together == alone);
        form_free(&f);
    }
    return 0;
}
