/* Elimination and the bound by regions, against enumeration. */
#include "core/base/threshold.h"
#include "prove/sparse/certify.h"
#include "prove/sparse/region_bound.h"
#include "solvers.h"

enum { MOST = 15 };

static problem sparse_problem(int n, rng *r)
{
    problem p = {.name = memory_copy_text("trial", &failure), .n = n, .origin = "trial"};
    objective *const o =
        problem_add_objective(&p, "value", rng_below(r, 2) ? SENSE_MAX : SENSE_MIN, &failure);
    CHECK(o != NULL);
    const value_kind kind = (value_kind)rng_below(r, VALUE_KINDS);
    const double density = 0.25 + 0.6 * rng_unit(r);
    const bool fields = rng_below(r, 2);
    for (int i = 0; i < n; i++) {
        CHECK(form_add(&o->function, i, i, fields ? random_value(kind, r) : 0, &failure));
        for (int j = 0; j < i; j++) {
            const double w = rng_unit(r) < density ? random_value(kind, r) : 0;
            CHECK(form_add(&o->function, j, i, -2 * w, &failure) &&
                  form_add(&o->function, i, i, w, &failure) &&
                  form_add(&o->function, j, j, w, &failure));
        }
    }
    CHECK(form_normalise(&o->function, &failure));
    return p;
}

static int forced_count;

/* No point that breaks a forced pair may beat `known`, and none may beat the bound. */
static void check_forced_pairs(region_bound *b, int64_t known)
{
    const spin_graph *const g = b->d.graph;
    spin forced[MOST * MOST], s[MOST + 1];
    CHECK(exact_split_forced_pairs(&b->d, &b->work, &b->best, known, forced, &failure));
    for (int x = 0; x < 1 << g->m; x += 2) {
        for (int i = 0; i < g->m; i++)
            s[i] = x >> i & 1 ? -1 : 1;
        const int64_t value = graph_value(g, s);
        CHECK(value <= b->best.bound);
        for (int p = 0; value > known && p < b->d.pair_count; p++) {
            CHECK(forced[p] != -s[b->d.pairs[p].a] * s[b->d.pairs[p].b]);
            forced_count += forced[p] != 0;
        }
    }
}

static void test_graph(rng *r)
{
    problem p = sparse_problem(rng_below(r, 11), r);
    const working_model w = working_view(&p, 0);
    spin_model model;
    CHECK(spin_model_build(&w, &model, &failure));
    const spin_graph *const g = &model.graph;
    spin best[MOST + 1];
    const int64_t optimum = graph_enumerate(g, best);
    int64_t maximum = 0;
    bool solved = false;
    CHECK(graph_eliminate(g, 1 << 13, &solved, &maximum, best, &failure));
    CHECK(solved && maximum == optimum && graph_value(g, best) == optimum);
    const monitor watch = monitor_idle();
    region_bound b;
    CHECK(region_bound_cover(&b, g, 2 << rng_below(r, 10), r, &failure));
    /* A split that has gone wrong still proves something true. */
    if (b.d.slots > 0 && trial_number % 8 == 0) {
        b.d.split[0] = trial_number % 16 == 0 ? NAN : 1e19;
        CHECK(exact_split_prove(&b.d, &b.work, &b.best, &failure));
    }
    for (int stage = rng_below(r, 5); stage >= 0 && trial_number % 8 != 0; stage--)
        CHECK(region_bound_improve(&b, &watch, &failure));
    if (b.best.weights != NULL) {
        check_forced_pairs(&b, optimum - 1);
        check_forced_pairs(&b, optimum - (graph_trivial_bound(g) - optimum) / 4);
    }
    region_bound_close(&b);
    graph_free(&model.graph);
    problem_free(&p);
}

static int branched, resumed;

static void test_proof(rng *r)
{
    problem p = sparse_problem(8 + rng_below(r, MOST - 8), r);
    const double best = enumerated_best(&p.objectives[0].function, p.n, p.objectives[0].sense);
    threshold_set(ELIMINATION_ENTRIES, rng_below(r, 2) * rng_below(r, 200));
    threshold_set(REGION_ENTRIES, 2 << rng_below(r, 7));
    threshold_set(COVER_ENTRIES, rng_below(r, 2) * rng_below(r, 3000));
    threshold_set(REGIONS_PART, 0);
    if (rng_below(r, 4) == 0)
        fix(&p, RULES_DOMINANCE);
    const solver_run run = {rng_next(r), 1, false, monitor_idle()};
    const size_t kept = p.records.count;
    CHECK(certify_by_regions(&p, &(regions_request){"qsdp-bound", 0, 30, run}, &failure));
    CHECK(records_last(&p.records, "decomposition") != NULL);
    audit(&p, kept, best);
    add_runner_up(&p, best);
    prove_request proof = {.bound = rng_below(r, 3) == 0 ? NODE_BOUND_AUTO : NODE_BOUND_REGIONS,
                           .nodes = rng_below(r, 2) ? 2 : -1,
                           .memory = 1 << 20,
                           .heuristics = trial_number % 16 == 0,
                           .presolve = trial_number % 8 == 0,
                           .leaf_size = 2,
                           .run = run,
                           .notice = stay_silent};
    CHECK(prove_problem(&p, &proof, &failure));
    int64_t nodes = 0;
    record_int(last_result(&p), "nodes", &nodes);
    branched += nodes > 2;
    resumed += records_last(&p.records, "node") != NULL;
    proof.nodes = -1;
    CHECK(prove_problem(&p, &proof, &failure));
    expect_answer(&p, best);
    CHECK(record_has(last_result(&p), "status", "optimal"));
    audit(&p, kept, best);
    problem_free(&p);
}

int main(int argc, char **argv)
{
    const long trials = argc > 1 ? strtol(argv[1], NULL, 10) : 200;
    rng r = rng_seeded(5);
    for (trial_number = 0; trial_number < 2 * trials; trial_number++)
        test_graph(&r);
    for (trial_number = 0; trial_number < trials; trial_number++)
        test_proof(&r);
    CHECK(forced_count > trials && branched > trials / 20 && resumed > trials / 20);
    return 0;
}
