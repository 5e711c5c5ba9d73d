/* Every checkpoint of a run, taken while other nodes are being visited, resumes to the optimum. */
#include "solvers.h"

static double optimum;
static int unfinished;

static prove_request weak_proof(void)
{
    return (prove_request){.bound = NODE_BOUND_PLANE,
                           .nodes = -1,
                           .memory = 1 << 20,
                           .leaf_size = 3,
                           .run = {.threads = 1, .watch = monitor_idle()},
                           .notice = stay_silent};
}

static bool always(void)
{
    return true;
}

static bool resume_at_once(const problem *p, checkpoint_moment moment, error *err)
{
    const prove_request request = weak_proof();
    problem copy = *p;
    CHECK(records_copy(&p->records, &copy.records, err));
    check_claims(&copy, 0, optimum);
    unfinished += moment == CHECKPOINT_UNDER_WAY && records_count(&copy.records, "node") > 1;
    CHECK(prove_problem(&copy, &request, err));
    CHECK(record_has(last_result(&copy), "status", isnan(optimum) ? "infeasible" : "optimal"));
    check_claims(&copy, 0, optimum);
    records_free(&copy.records);
    return true;
}

int main(void)
{
    static const checkpoint_keeper keeper = {always, resume_at_once};
    rng r = rng_seeded(7);
    for (trial_number = 0; trial_number < 24; trial_number++) {
        problem p = random_problem(7 + rng_below(&r, 3), SMALL, SMALL, &r);
        const size_t rows = p.constraint_count;
        p.constraint_count = trial_number % 2 == 0 ? rows : 0;
        optimum = feasible_best(&p);
        penalise(&p, 1, NAN);
        prove_request request = weak_proof();
        request.checkpoint = &keeper;
        request.run.threads = 1 + trial_number % 3;
        /* With no memory to spare, the nodes that a gap defers are folded together. */
        request.gap = trial_number % 4 < 2 ? 0 : 0.5;
        request.memory = trial_number % 8 < 4 ? request.memory : 1;
        CHECK(prove_problem(&p, &request, &failure));
        p.constraint_count = rows;
        problem_free(&p);
    }
    CHECK(unfinished > 100);
    return 0;
}
