/* Runs the solvers on a problem whose optimum is known, and compares what they claim with it. */
#ifndef TESTS_SOLVERS_H
#define TESTS_SOLVERS_H

#include "constrained.h"
#include "prove/bnb/prove.h"
#include "prove/sdp/bound.h"
#include "search/continuous/solve.h"
#include "search/goal/solve.h"
#include "study/check/check.h"

static inline const record *last_result(const problem *p)
{
    return records_last(&p->records, "result");
}

/* Checks all that the records claim. `best` is NaN for an infeasible problem. */
static inline void check_claims(const problem *p, size_t first, double best)
{
    const monitor watch = monitor_idle();
    check_findings findings = {0};
    CHECK(check_problem(p, &watch, &findings, &failure));
    free(findings.unverified);
    for (size_t k = first; k < p->records.count; k++) {
        const record *const r = &p->records.items[k];
        double value = NAN;
        record_number(r, "value", &value);
        if (record_is(r, "bound"))
            CHECK(!problem_prefers(p, best, value));
        if (record_has(r, "status", "optimal"))
            CHECK(nearly(p, value, best));
        if (record_has(r, "status", "infeasible"))
            CHECK(isnan(best));
    }
}

/* The same, and takes the records after the first `kept` away again. */
static inline void audit(problem *p, size_t kept, double best)
{
    check_claims(p, kept, best);
    while (p->records.count > kept)
        record_free(&p->records.items[--p->records.count]);
}

static inline void expect_answer(const problem *p, double best)
{
    double value = NAN;
    record_number(last_result(p), "value", &value);
    CHECK(isnan(best) ? record_has(last_result(p), "status", "infeasible")
                      : nearly(p, value, best));
}

/* An incumbent just short of the optimum shows whether any bound cuts that off. */
static inline void add_runner_up(problem *p, double best)
{
    uint64_t chosen = 0;
    double second = NAN, ignored = 0;
    for (uint64_t x = 0; x < UINT64_C(1) << p->n; x++) {
        const double value = plain_value(&p->objectives[0].function, &x);
        if (problem_prefers(p, best, value) && !problem_prefers(p, second, value) &&
            problem_feasible(p, &x)) {
            second = value;
            chosen = x;
        }
    }
    const point_list point = {.n = p->n, .count = isnan(second) ? 0U : 1U, .words = &chosen};
    CHECK(solutions_add_best(p, &point, "test", &ignored, &failure));
}

static inline void try_bound(problem *p, double best, rng *r)
{
    const size_t kept = p->records.count;
    const bound_request bound = {.method = rng_below(r, 4) == 0 ? SDP_PLANE : SDP_LOWRANK,
                                 .tolerance = 1e-2,
                                 .iterations = 100,
                                 .run = {.threads = 1, .watch = monitor_idle()},
                                 .notice = stay_silent};
    CHECK(bound_problem(p, &bound, &failure));
    audit(p, kept, best);
}

/* With MOVES_AUTO, the first search must find the optimum. */
static inline void try_searches(problem *p, double best, int64_t moves, rng *r)
{
    static search_request search;
    const size_t kept = p->records.count;
    const solver_run run = {rng_next(r), 1, false, monitor_idle()};
    for (int way = 0; way < 3; way++) {
        search = (search_request){.tool = "test",
                                  .notice = stay_silent,
                                  .expanded = way == 2,
                                  .trace = true,
                                  .tenure = TENURE_AUTO,
                                  .moves = way == 0 ? moves : 200,
                                  .count = 1 + 2 * (size_t)rng_below(r, 2),
                                  .distance = 1,
                                  .stop_at = NAN,
                                  .tolerance = NAN};
        CHECK(search_problem(p, &search, &run, &failure));
        if (way == 0 && moves == MOVES_AUTO)
            expect_answer(p, best);
        audit(p, kept, best);
    }
    const relax_request relax = {
        {(binary_penalty)rng_below(r, 5), (box_form)rng_below(r, 3), 20, 0.5F},
        3,
        1,
        true,
        stay_silent};
    CHECK(relax_problem(p, &relax, &run, &failure));
    audit(p, kept, best);
}

#endif
