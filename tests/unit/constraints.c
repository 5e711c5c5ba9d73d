/* Every solver on small constrained problems, at any rho and weight, against enumeration. */
#include "bound/bound.h"
#include "check/check.h"
#include "constrained.h"
#include "goal/solve.h"
#include "presolve/fix.h"
#include "prove/prove.h"
#include "relax/relax.h"

static const record *last_result(const problem *p)
{
    return records_last(&p->records, "result");
}

/* Checks all that the records claim, and takes those after the first `kept` away again. */
static void audit(problem *p, size_t kept, double best)
{
    const monitor watch = monitor_idle();
    check_findings findings = {0};
    CHECK(check_problem(p, &watch, &findings, &failure));
    free(findings.unverified);
    for (size_t k = kept; k < p->records.count; k++) {
        record *const r = &p->records.items[k];
        double value = NAN;
        record_number(r, "value", &value);
        if (record_is(r, "bound"))
            CHECK(!problem_prefers(p, best, value));
        if (record_has(r, "status", "optimal"))
            CHECK(nearly(p, value, best));
        if (record_has(r, "status", "infeasible"))
            CHECK(isnan(best));
        record_free(r);
    }
    records_compact(&p->records);
}

static void expect_answer(const problem *p, double best)
{
    double value = NAN;
    record_number(last_result(p), "value", &value);
    CHECK(isnan(best) ? record_has(last_result(p), "status", "infeasible")
                      : nearly(p, value, best));
}

/* An incumbent just short of the optimum shows whether any bound cuts that off. */
static void add_runner_up(problem *p, double best)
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
    const bound_request bound = {.method = rng_below(r, 4) == 0 ? SDP_PLANE : SDP_LOWRANK,
                                 .tolerance = 1e-2,
                                 .iterations = 100,
                                 .run = {.threads = 1, .watch = monitor_idle()},
                                 .notice = stay_silent};
    if (trial_number % 8 == 0)
        CHECK(bound_problem(p, &bound, &failure));
    audit(p, kept, best);
}

static void try_searches(problem *p, double best, rng *r)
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
                                  .moves = way == 0 ? MOVES_AUTO : 200,
                                  .count = 1 + 2 * (size_t)rng_below(r, 2),
                                  .distance = 1,
                                  .stop_at = NAN,
                                  .tolerance = NAN};
        CHECK(search_problem(p, &search, &run, &failure));
        if (way == 0)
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
        try_searches(&p, best, &r);
        infeasible += isnan(best);
        problem_free(&p);
    }
    CHECK(infeasible > trials / 20 && infeasible < trials * 3 / 4);
    return 0;
}
