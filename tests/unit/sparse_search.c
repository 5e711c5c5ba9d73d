/* The parts of the sparse search against enumeration, and the whole on independent blocks. */
#include "support.h"

#include "core/base/critical_path.h"
#include "core/base/threshold.h"
#include "core/model/change.h"
#include "search/anneal/contraction.h"
#include "search/anneal/elimination.h"
#include "search/anneal/population.h"
#include "search/anneal/recombine.h"
#include "search/anneal/survivors.h"

#include <sys/syscall.h>
#include <time.h>
#include <unistd.h>

enum { SMALL_N = 12, LARGE_N = 256, WORDS = LARGE_N / 64, BLOCKS = 12, BLOCK_SIZE = 10 };

static atomic_long microseconds;
static long tick = 1;

/* The clock goes on by a tick at each reading, so a deadline names one of them. */
// NOLINTNEXTLINE(readability-inconsistent-declaration-parameter-name)
int clock_gettime(clockid_t clock, struct timespec *now)
{
    if (clock != CLOCK_MONOTONIC)
        return (int)syscall(SYS_clock_gettime, clock, now);
    const long micros = atomic_fetch_add(&microseconds, tick);
    *now = (struct timespec){micros / 1000000, micros % 1000000 * 1000};
    return 0;
}

static void check_score(const form *f, const landscape *land, const uint64_t *x, int64_t score)
{
    CHECK(fabs(landscape_value(land, score) - plain_value(f, x)) <= land->grid.error);
}

/* Each pair stands in both of its rows, once, with the same weight, and none is 0. */
static void check_rows(const landscape *land)
{
    for (int32_t i = 0; i < land->n; i++) {
        for (size_t k = land->start[i]; k < land->start[i + 1]; k++) {
            const int32_t j = land->column[k];
            int twins = 0;
            for (size_t t = land->start[j]; t < land->start[j + 1]; t++)
                twins += land->column[t] == i ? 1 + (land->weight[t] != land->weight[k]) : 0;
            CHECK(j != i && land->weight[k] != 0 && twins == 1);
        }
    }
}

static int64_t best_score(const landscape *land)
{
    int64_t best = 0;
    for (uint64_t x = 0; x < UINT64_C(1) << land->n; x++)
        best = max64(best, landscape_sparse_score(land, &x));
    return best;
}

/* Returns the number of variables that went. */
static int32_t check_elimination(const form *f, const landscape *land, rng *r)
{
    elimination e;
    uint64_t x[WORDS], y[WORDS], lifted[WORDS];
    CHECK(elimination_build(land, &e, &failure));
    check_rows(&e.core);
    CHECK(elimination_is_possible(land) == (e.core.n < land->n));
    for (int k = 0; k < 8; k++) {
        bits_randomize(x, land->n, r);
        elimination_project(&e, x, y);
        elimination_lift(&e, y, lifted);
        const int64_t score = landscape_sparse_score(&e.core, y) + e.gain;
        check_score(f, land, lifted, score);
        CHECK(score >= landscape_sparse_score(land, x));
    }
    if (land->n <= SMALL_N)
        CHECK(fabs(landscape_value(land, best_score(&e.core) + e.gain) -
                   enumerated_best(f, land->n, land->sign)) <= 2 * land->grid.error);
    const int32_t gone = land->n - e.core.n;
    elimination_free(&e);
    return gone;
}

static void check_contraction(const form *f, const landscape *land, rng *r)
{
    uint64_t points[3][WORDS], x[WORDS], y[WORDS];
    const uint64_t *const parents[] = {points[0], points[1], points[2]};
    const int32_t count = 1 + rng_below(r, 3);
    for (int32_t k = 0; k < count; k++)
        bits_randomize(points[k], land->n, r);
    contraction c;
    CHECK(contraction_build(land, parents, count, &c, &failure));
    check_rows(&c.land);
    const int64_t first = landscape_sparse_score(land, points[0]);
    for (int k = 0; k < 8; k++) {
        bits_randomize(y, c.land.n, r);
        bits_copy(x, points[0], land->n);
        contraction_flip(&c, y, x);
        check_score(f, land, x, first + landscape_sparse_score(&c.land, y));
    }
    /* Reals are symmetric only up to their rounding. */
    for (int32_t k = 0; k < count && land->n <= SMALL_N; k++)
        CHECK(landscape_value(land, first + best_score(&c.land)) * land->sign >=
              plain_value(f, points[k]) * land->sign - 2 * land->grid.error);
    contraction_free(&c);
}

static void check_reductions(rng *r)
{
    int32_t gone = 0;
    for (trial_number = 0; trial_number < 40 * VALUE_KINDS; trial_number++) {
        const int n = trial_number % 5 == 0 ? LARGE_N : 1 + rng_below(r, SMALL_N);
        form f = random_form(n, 6 * rng_unit(r) / n, (value_kind)(trial_number % VALUE_KINDS), r);
        if (trial_number % 3 == 0) {
            for (size_t k = 0; k < f.count; k++)
                f.terms[k].value *= f.terms[k].i != f.terms[k].j;
            form_drop_zeros(&f);
            CHECK(form_change_variables(&f, n, EDGES_TO_BITS, &failure));
        }
        landscape land;
        CHECK(landscape_build(&f, n, rng_below(r, 2) ? 1 : -1, FIDELITY_SPARSE, &land, &failure));
        gone += check_elimination(&f, &land, r);
        check_contraction(&f, &land, r);
        landscape_free(&land);
        form_free(&f);
    }
    CHECK(gone > 5000);
}

static void check_survivors(void)
{
    /* The second is the complement of the first, and the third is next to it. */
    static const uint64_t points[] = {0x000F, 0xFFF0, 0x001F, 0x0F00, 0x0033};
    pool candidates = {.points.n = 16}, members = {.points.n = 16};
    for (int k = 0; k < 5; k++)
        CHECK(pool_add(&candidates, &points[k], 9 - k, &failure));
    CHECK(choose_survivors(&candidates, 9, 2, &members, &failure) && members.points.count == 4);
    CHECK(memcmp(members.scores, (int64_t[]){9, 6, 5, 7}, 4 * sizeof(int64_t)) == 0);
    pool_free(&candidates);
    pool_free(&members);
}

/* Interleaved blocks, too dense for elimination, and a variable that hangs on each. */
static double build_blocks(value_kind kind, rng *r, form *whole, landscape *land)
{
    double optimum = 0;
    for (int b = 0; b < BLOCKS; b++) {
        form f = random_form(BLOCK_SIZE - 1, 1, kind, r);
        CHECK(form_add(&f, 0, BLOCK_SIZE - 1, random_value(kind, r), &failure));
        CHECK(form_change_variables(&f, BLOCK_SIZE, SPINS_TO_BITS, &failure));
        optimum += enumerated_best(&f, BLOCK_SIZE, 1) - f.offset;
        for (size_t k = 0; k < f.count; k++)
            CHECK(form_add(whole, f.terms[k].i * BLOCKS + b, f.terms[k].j * BLOCKS + b,
                           f.terms[k].value, &failure));
        form_free(&f);
    }
    CHECK(form_normalise(whole, &failure));
    CHECK(landscape_build(whole, BLOCKS * BLOCK_SIZE, 1, FIDELITY_SPARSE, land, &failure));
    return optimum;
}

static search_budget budget_of(int64_t moves, int32_t threads)
{
    return (search_budget){.random = rng_seeded((uint64_t)trial_number),
                           .threads = threads,
                           .tenure = TENURE_AUTO,
                           .watch = monitor_idle(),
                           .moves_left = moves};
}

/* Checks every point's score, and returns the best, or INT64_MIN if it was cancelled early. */
static int64_t search(const form *f, const landscape *land, search_budget *budget, uint64_t *x)
{
    pool found = {.points.n = land->n};
    restart_tally tally = {.best = INT64_MIN};
    cancel_scope scope;
    cancel_open(&scope, &budget->watch);
    CHECK(cancel_close(&scope,
                       anneal_populations(land, INT64_MAX, budget, &found, &tally, &failure)));
    for (size_t k = 0; k < found.points.count; k++)
        check_score(f, land, points_at(&found.points, k), found.scores[k]);
    const int64_t best = found.points.count > 0 ? found.scores[pool_best(&found)] : INT64_MIN;
    if (found.points.count > 0)
        bits_copy(x, points_at(&found.points, pool_best(&found)), land->n);
    CHECK(tally.best <= best && budget->moves_left >= 0);
    pool_free(&found);
    return best;
}

/* Each parent has the optimum in every third block only. */
static void check_recombination(const landscape *land, const uint64_t *optimum, rng *r)
{
    uint64_t points[3][WORDS], child[WORDS];
    for (int32_t k = 0; k < 3; k++) {
        bits_randomize(points[k], land->n, r);
        for (int32_t i = k; i < land->n; i += 3)
            bits_put(points[k], i, bits_get(optimum, i));
    }
    search_budget budget = budget_of(1000000, 1);
    job_budget job = budget_grant(&budget, budget.moves_left, NULL);
    const cooling plan = {{land->norm / 4, land->norm / 25, 0}, 100, 0};
    CHECK(recombine(land, &(parent_list){{points[0], points[1], points[2]}, 3}, &plan, &job, child,
                    &failure));
    CHECK(landscape_sparse_score(land, child) == landscape_sparse_score(land, optimum));
}

static void check_populations(value_kind kind, rng *r)
{
    form f = {0};
    landscape land;
    uint64_t alone[WORDS], together[WORDS];
    const double optimum = build_blocks(kind, r, &f, &land);
    search_budget one = budget_of(3000000, 1), three = budget_of(3000000, 3);
    path_start_counting();
    const int64_t best = search(&f, &land, &one, alone);
    const work_count count = path_stop_counting();
    CHECK(fabs(landscape_value(&land, best) - optimum) <= 2 * land.grid.error);
    CHECK(count.work.units == one.moves && count.work.units >= 16 * count.chain.units);
    CHECK(search(&f, &land, &three, together) == best && bits_equal(alone, together, land.n));
    CHECK(one.moves == three.moves);
    check_recombination(&land, alone, r);
    for (int64_t moves = 1; moves < 300000; moves *= 5) {
        search_budget few = budget_of(moves, 1);
        CHECK(search(&f, &land, &few, together) > INT64_MIN && few.moves <= moves);
    }
    /* A slow clock paces the search, and a fast one cancels it at any point. */
    for (long reading = 1; reading < 40000; reading += 1 + reading / 2) {
        for (tick = 1; tick <= 1000000; tick *= 1000000) {
            search_budget cut = budget_of(tick == 1 ? MOVES_UNLIMITED : 100000, 1);
            cut.watch.deadline = clock_seconds() + 1e-6 * (double)(tick * reading);
            CHECK(search(&f, &land, &cut, together) > INT64_MIN || reading < 5000);
        }
    }
    tick = 1;
    landscape_free(&land);
    form_free(&f);
}

int main(void)
{
    static const value_kind kinds[] = {UNIT, SMALL, REAL};
    CHECK(simd_choose(NULL, &failure));
    rng r = rng_seeded(5);
    check_reductions(&r);
    check_survivors();
    threshold_set(CANCEL_PERIOD, 0);
    for (trial_number = 0; trial_number < (int)(sizeof kinds / sizeof *kinds); trial_number++)
        check_populations(kinds[trial_number], &r);
    return 0;
}
