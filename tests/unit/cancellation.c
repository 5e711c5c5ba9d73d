/* Every solver, stopped at each of its looks at the clock in turn, on models small enough to
 * enumerate. Whatever it has written by then must be true. */
#include "core/base/threshold.h"
#include "solvers.h"

#include <sys/syscall.h>
#include <time.h>
#include <unistd.h>

static atomic_long readings;

/* The solvers' clock goes on by a second at each reading, so a deadline names one of them. */
// NOLINTNEXTLINE(readability-inconsistent-declaration-parameter-name)
int clock_gettime(clockid_t clock, struct timespec *now)
{
    if (clock != CLOCK_MONOTONIC)
        return (int)syscall(SYS_clock_gettime, clock, now);
    *now = (struct timespec){.tv_sec = ++readings};
    return 0;
}

typedef enum { FIX, LOWRANK, CUTS, PLANE, TREE, SEARCH, RANKING, EXPANDED, DCA, SOLVERS } solver;

static int termwise_bounds;

static void bound_until(problem *p, solver which, solver_run run)
{
    const bound_request request = {.method = which == PLANE ? SDP_PLANE : SDP_LOWRANK,
                                   .tolerance = 1e-2,
                                   .cuts = which == CUTS,
                                   .iterations = 40,
                                   .restarts = 1,
                                   .run = run,
                                   .notice = stay_silent};
    CHECK(bound_problem(p, &request, &failure));
    CHECK(record_find(last_result(p), "bound").text != NULL);
    termwise_bounds += records_last(&p->records, "certificate") == NULL;
}

/* What it leaves open must resume to the right answer. */
static void prove_until(problem *p, double best, solver_run run)
{
    prove_request request = {.bound = trial_number % 5 == 0 ? NODE_BOUND_PLANE : NODE_BOUND_LOWRANK,
                             .nodes = INT32_MAX,
                             .memory = 1 << 20,
                             .presolve = trial_number % 4 < 2,
                             .heuristics = trial_number % 7 == 0,
                             .leaf_size = 2,
                             .run = run,
                             .notice = stay_silent};
    CHECK(prove_problem(p, &request, &failure));
    check_claims(p, 0, best);
    request.run.watch = monitor_idle();
    request.heuristics = false;
    CHECK(prove_problem(p, &request, &failure));
    expect_answer(p, best);
}

static void search_until(problem *p, solver which, solver_run run)
{
    static search_request request;
    request = (search_request){.tool = "test",
                               .notice = stay_silent,
                               .expanded = which == EXPANDED,
                               .trace = true,
                               .tenure = TENURE_AUTO,
                               .moves = 3000,
                               .count = which == RANKING ? 3 : 1,
                               .distance = 1,
                               .stop_at = NAN,
                               .tolerance = NAN};
    const relax_request relax = {{BINARY_PRODUCT, BOX_PROJECT, 10, 0.5F}, 3, 1, true, stay_silent};
    CHECK(which == DCA ? relax_problem(p, &relax, &run, &failure)
                       : search_problem(p, &request, &run, &failure));
    CHECK(records_last(&p->records, "solution") != NULL);
}

/* False if the solver was done before its deadline. */
static bool stop_at(const problem *original, double best, solver which, long reading)
{
    problem p = *original;
    CHECK(records_copy(&original->records, &p.records, &failure));
    readings = 0;
    const solver_run run = {1, 1, false, {.deadline = (double)reading}};
    if (which == FIX) {
        add_step(&p, "qfix");
        CHECK(fix_problem(&p, RULES_ALL, &run.watch, false, &failure));
    } else if (which == TREE) {
        prove_until(&p, best, run);
    } else {
        (which < TREE ? bound_until : search_until)(&p, which, run);
    }
    const bool stopped = readings >= reading;
    check_claims(&p, 0, best);
    records_free(&p.records);
    return stopped;
}

static problem draw_problem(rng *r)
{
    static const value_kind kinds[] = {UNIT, SMALL, SKEWED, DECIMAL, REAL};
    problem p = random_problem(6 + rng_below(r, 7), kinds[rng_below(r, COUNT_OF(kinds))], SMALL, r);
    while (trial_number % 2 == 0 && p.constraint_count > 0) {
        constraint *const c = &p.constraints[--p.constraint_count];
        form_free(&c->row);
        free(c->name);
    }
    penalise(&p, 1, NAN);
    return p;
}

static void lower_at_random(threshold_id id, rng *r)
{
    const threshold_range range = threshold_ranges[id];
    threshold_set(id, rng_below(r, 2) == 0 ? range.least : range.usual);
}

int main(int argc, char **argv)
{
    static const threshold_id varied[] = {
        UNCANCELLED_FLOPS, SEARCH_ENUMERATION, SPARSE_LAYOUT_SHARE,   CONTINUOUS_START,
        LARGE_PART,        DENSE_FACTOR,       WELL_CONNECTED_FACTOR, PRESOLVE_ENUMERATION,
        CONSTRAINED_GUESS, TILE_SIDE};
    const long trials = argc > 1 ? strtol(argv[1], NULL, 10) : 10;
    rng r = rng_seeded(3);
    CHECK(simd_choose(getenv("QUBOPIPE_SIMD"), &failure));
    threshold_set(CANCEL_PERIOD, 0);
    for (trial_number = 0; trial_number < trials; trial_number++) {
        problem p = draw_problem(&r);
        const double best = feasible_best(&p);
        for (size_t k = 0; k < COUNT_OF(varied); k++)
            lower_at_random(varied[k], &r);
        for (int which = 0; which < SOLVERS && !isnan(best); which++) {
            /* Presolve is stopped at every reading, and the longer runs at ever fewer. */
            for (long reading = 0; stop_at(&p, best, (solver)which, reading);)
                reading += 1 + (which == FIX ? 0 : rng_below(&r, 4 + (int32_t)reading));
        }
        problem_free(&p);
    }
    CHECK(termwise_bounds > trials);
    return 0;
}
