/* Every solver on small constrained problems, at any rho and weight, against enumeration. */
#include "solvers.h"

static void try_proofs(problem *p, double best, rng *r)
{
    const size_t kept = p->records.count;
    const prove_request proof = {.gap = rng_below(r, 4) == 0 ? 0.2 : 0,
                                 .nodes = -1,
                                 .memory = 1 << 20,
                                 .leaf_size = rng_below(r, 3) == 0 ? DEFAULT_LEAF_SIZE : 2,
                                 .run = {.threads = 1, .watch = monitor_idle()},
                                 .notice = stay_silent};
    if (rng_below(r, 2) == 0)
        add_runner_up(p, best);
    CHECK(prove_problem(p, &proof, &failure));
    if (proof.gap == 0) {
        expect_answer(p, best);
        CHECK(isnan(best) || record_has(last_result(p), "status", "optimal"));
    }
    audit(p, kept, best);
    if (trial_number % 8 == 0)
        try_bound(p, best, r);
}

int main(int argc, char **argv)
{
    static const int64_t rhos[] = {1, 2, 7, 100};
    const long trials = argc > 1 ? strtol(argv[1], NULL, 10) : 400;
    rng r = rng_seeded(5);
    int infeasible = 0;
    for (trial_number = 0; trial_number < trials; trial_number++) {
        problem p = random_problem(rng_below(&r, 13), (value_kind)rng_below(&r, VALUE_KINDS),
                                   (value_kind)rng_below(&r, VALUE_KINDS), &r);
        const double best = feasible_best(&p);
        penalise(&p, rhos[rng_below(&r, 4)], rng_below(&r, 2) == 0 ? NAN : 0.01);
        if (rng_below(&r, 3) == 0)
            fix(&p, RULES_ALL);
        try_proofs(&p, best, &r);
        try_searches(&p, best, MOVES_AUTO, &r);
        infeasible += isnan(best);
        problem_free(&p);
    }
    CHECK(infeasible > trials / 20 && infeasible < trials * 3 / 4);
    return 0;
}
