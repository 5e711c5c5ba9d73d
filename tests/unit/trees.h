/* Runs qbnb, with or without a proof, on a problem whose optimum is known. */
#ifndef TESTS_TREES_H
#define TESTS_TREES_H

#include "prove/certify/certify.h"
#include "solvers.h"

static inline void expect_all_verified(const problem *p)
{
    const monitor watch = monitor_idle();
    check_findings findings = {0};
    CHECK(check_problem(p, &watch, &findings, &failure) && findings.count == 0);
    free(findings.unverified);
}

/* Mostly from an incumbent one step from the optimum, and at times stopped and resumed. Returns the
 * nodes of the first run. */
static inline int64_t try_tree(problem *p, double best, bool certified, rng *r)
{
    const size_t kept = p->records.count;
    prove_request proof = {.gap = rng_below(r, 4) == 0 ? 0.2 : 0,
                           .nodes = rng_below(r, 3) == 0 ? 1 + rng_below(r, 2) : -1,
                           .memory = 1 << 20,
                           .heuristics = rng_below(r, 8) == 0,
                           .leaf_size = 2,
                           .presolve = true,
                           .run = {.seed = rng_next(r), .threads = 1, .watch = monitor_idle()},
                           .notice = stay_silent};
    if (rng_below(r, 4) != 0)
        add_runner_up(p, best);
    int64_t nodes = 0;
    for (int run = 0; run < 2; run++) {
        add_step(p, "qbnb");
        CHECK((certified ? certify_problem : prove_problem)(p, &proof, &failure));
        check_claims(p, kept, best);
        if (certified)
            expect_all_verified(p);
        if (run == 0)
            record_int(last_result(p), "nodes", &nodes);
        proof.gap = 0;
        proof.nodes = -1;
    }
    expect_answer(p, best);
    CHECK(isnan(best) || record_has(last_result(p), "status", "optimal"));
    audit(p, kept, best);
    return nodes;
}

#endif
