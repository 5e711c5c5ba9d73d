/* qfix, qsdp-bound and qbnb against enumeration. */
#include "support.h"

#include "core/base/simd.h"
#include "core/model/change.h"
#include "core/model/solution.h"
#include "prove/bnb/prove.h"
#include "prove/presolve/fix.h"
#include "prove/sdp/bound.h"
#include "study/check/check.h"

static void ignore(const char *format, ...)
{
    (void)format;
}

static int64_t nodes_seen, rules_seen[RULE_PROBING + 1];

static problem problem_of(const form *f, int n, sense goal)
{
    problem p = {.name = strdup("test"), .n = n, .origin = "test"};
    objective *const o = problem_add_objective(&p, "value", goal, &failure);
    CHECK(o != NULL);
    o->function.offset = f->offset;
    for (size_t k = 0; k < f->count; k++)
        CHECK(form_add(&o->function, f->terms[k].i, f->terms[k].j, f->terms[k].value, &failure));
    return p;
}

static double last_number(const problem *p, const char *kind, const char *key)
{
    double value = 0;
    CHECK(record_number(records_last(&p->records, kind), key, &value));
    return value;
}

/* The bound must hold to the last bit, and the stream must pass its own check. */
static void check_and_free(problem *p, double optimum, double rounding)
{
    const monitor watch = monitor_idle();
    check_findings findings = {0};
    CHECK(!problem_prefers(p, optimum, last_number(p, "bound", "value")));
    if (record_has(records_last(&p->records, "result"), "status", "optimal"))
        CHECK(fabs(last_number(p, "result", "value") - optimum) <= rounding);
    CHECK(check_problem(p, &watch, &findings, &failure));
    free(findings.unverified);
    problem_free(p);
}

/* Adds the best point that is not optimal: with it, a bound that is a hair too low prunes. */
static void add_runner_up(problem *p, const double *values, double optimum, double rounding)
{
    uint64_t best = UINT64_MAX;
    for (uint64_t x = 0; x < UINT64_C(1) << p->n; x++)
        if (fabs(values[x] - optimum) > rounding &&
            (best == UINT64_MAX || problem_prefers(p, values[x], values[best])))
            best = x;
    const point_list points = {.n = p->n, .count = best != UINT64_MAX, .words = &best};
    double value = 0;
    CHECK(solutions_add_best(p, &points, "test", &value, &failure));
}

static void check_fixings(const problem *p, rule_level level, const double *values, double optimum,
                          double rounding)
{
    const monitor watch = monitor_idle();
    fix_run run;
    CHECK(fix_run_open(p, 0, &watch, &run, &failure));
    CHECK(fix_run_apply(p, level, TIES_KEPT, &run, &failure));
    uint64_t fixed = 0, everywhere = 0, on = 0;
    for (int32_t k = 0; k < run.presolver.fixing_count; k++) {
        const fixing f = run.presolver.fixings[k];
        fixed |= UINT64_C(1) << (f.vertex - 1);
        everywhere |= (uint64_t)f.in_every_optimum << (f.vertex - 1);
        on |= (uint64_t)(run.presolver.state[f.vertex] > 0) << (f.vertex - 1);
        rules_seen[f.rule]++;
    }
    bool kept = false;
    for (uint64_t x = 0; x < UINT64_C(1) << p->n; x++) {
        if (fabs(values[x] - optimum) <= rounding) {
            kept |= ((x ^ on) & fixed) == 0;
            CHECK(rounding > 0 || ((x ^ on) & everywhere) == 0);
        }
    }
    CHECK(kept && !problem_prefers(p, optimum, fix_run_bound(&run).value));
    fix_run_free(&run);
}

static void prove(problem *p, int variant)
{
    prove_request request = {
        .bound = variant == 1 ? NODE_BOUND_PLANE : NODE_BOUND_LOWRANK,
        .nodes = variant == 2 ? 1 : -1,
        .memory = variant == 3 ? 1 : 1 << 20,
        .heuristics = variant == 4,
        .presolve = variant == 4,
        .leaf_size = 2,
        .run = {.threads = 1, .watch = monitor_idle()},
        .notice = ignore,
    };
    /* With a limit of one node, each call resumes the one before. */
    do {
        CHECK(prove_problem(p, &request, &failure));
        nodes_seen += (int64_t)last_number(p, "result", "nodes");
    } while (variant == 2 && records_last(&p->records, "tree") != NULL);
    CHECK(record_has(records_last(&p->records, "result"), "status", "optimal"));
}

static void check_model(const form *f, int n, sense goal)
{
    static double values[1 << 14];
    double optimum = f->offset;
    for (uint64_t x = 0; x < UINT64_C(1) << n; x++) {
        values[x] = plain_value(f, &x);
        optimum = (double)goal * (values[x] - optimum) > 0 ? values[x] : optimum;
    }
    const form_size size = form_measure(f);
    const double rounding = size.whole ? 0 : 1e-13 * size.magnitude;
    const monitor watch = monitor_idle();
    for (int variant = 0; variant < 5; variant++) {
        problem p = problem_of(f, n, goal);
        if (variant <= RULES_ALL)
            check_fixings(&p, (rule_level)variant, values, optimum, rounding);
        add_runner_up(&p, values, optimum, rounding);
        if (variant == 3)
            fix(&p, RULES_DOMINANCE);
        prove(&p, variant);
        check_and_free(&p, optimum, rounding);

        p = problem_of(f, n, goal);
        add_runner_up(&p, values, optimum, rounding);
        if (variant == 4)
            fix(&p, RULES_ROOF);
        const bound_request request = {
            .method = variant == 1 ? SDP_PLANE : SDP_LOWRANK,
            .tolerance = variant == 0 ? 1e-7 : 1e-4,
            .cuts = variant == 2,
            .iterations = variant == 3 ? 1 : 2000,
            .restarts = 3,
            .run = {.threads = 1, .watch = watch},
            .notice = ignore,
        };
        CHECK(bound_problem(&p, &request, &failure));
        check_and_free(&p, optimum, rounding);
    }
}

int main(int argc, char **argv)
{
    CHECK(simd_choose(getenv("QUBOPIPE_SIMD"), &failure));
    const int trials = argc > 1 ? (int)strtol(argv[1], NULL, 10) : 40 * VALUE_KINDS;
    rng r = rng_seeded(5);
    for (trial_number = 0; trial_number < trials; trial_number++) {
        const int n = trial_number < 4 ? trial_number : 4 + rng_below(&r, 11);
        form f = random_form(n, 0.15 + rng_unit(&r), (value_kind)(trial_number % VALUE_KINDS), &r);
        if (rng_below(&r, 3) == 0)
            CHECK(form_change_variables(&f, n, EDGES_TO_BITS, &failure));
        check_model(&f, n, rng_below(&r, 2) == 0 ? SENSE_MAX : SENSE_MIN);
        form_free(&f);
    }
    for (int k = 0; k <= RULE_PROBING; k++)
        CHECK(rules_seen[k] > 0);
    CHECK(nodes_seen > 5 * trials);
    return 0;
}
