/* Reductions, elimination, sweeps and the bounds by regions and by cycles, against enumeration. */
#include "core/base/threshold.h"
#include "core/model/lemma.h"
#include "prove/certify/certify.h"
#include "prove/sparse/certify.h"
#include "prove/sparse/region_bound.h"
#include "prove/sparse/sparse_proof.h"
#include "solvers.h"

enum { MOST = 15 };

/* Whether i, among the last `clump` of n vertices, is kept from j, so that those hang on three. */
static bool is_cut_off(int i, int j, int n, int clump)
{
    return i >= n - clump && j < n - clump - 3;
}

static problem sparse_problem(int n, rng *r)
{
    problem p = {.name = memory_copy_text("trial", &failure), .n = n, .origin = "trial"};
    objective *const o =
        problem_add_objective(&p, "value", rng_below(r, 2) ? SENSE_MAX : SENSE_MIN, &failure);
    CHECK(o != NULL);
    const value_kind kind = (value_kind)rng_below(r, VALUE_KINDS);
    const double density = 0.4 + 0.8 * rng_unit(r);
    const int clump = rng_below(r, 4);
    /* Cycles leave a gap only where many are frustrated. */
    const bool all_cut = rng_below(r, 3) > 0;
    const bool fields = rng_below(r, 2);
    for (int i = 0; i < n; i++) {
        CHECK(form_add(&o->function, i, i, fields && i < n - clump ? random_value(kind, r) : 0,
                       &failure));
        for (int j = 0; j < i; j++) {
            double w =
                rng_unit(r) < density && !is_cut_off(i, j, n, clump) ? random_value(kind, r) : 0;
            w = all_cut ? o->sense * fabs(w) : w;
            CHECK(form_add(&o->function, j, i, -2 * w, &failure) &&
                  form_add(&o->function, i, i, w, &failure) &&
                  form_add(&o->function, j, j, w, &failure));
        }
    }
    CHECK(form_normalise(&o->function, &failure));
    return p;
}

/* A band, whose weights suit each size of a sweep's entries. */
static spin_graph band_graph(int m, int clump, rng *r)
{
    static const int64_t sizes[] = {1, 3, 9, 300, 100000, INT64_C(1) << 50};
    const int64_t size = sizes[rng_below(r, COUNT_OF(sizes))], unit = 1 + rng_below(r, 3);
    const int span = 2 + rng_below(r, 2 * m);
    const double density = 0.3 + 0.7 * rng_unit(r), fields = rng_below(r, 3) / 2.0;
    int64_t w[MAX_ENUMERATED_VERTICES][MAX_ENUMERATED_VERTICES] = {{0}};
    for (int i = 0; i < m; i++)
        for (int j = 0; j < i; j++)
            if (!is_cut_off(i, j, m, clump) &&
                (j == 0 ? rng_unit(r) < fields : i - j < span && rng_unit(r) < density))
                w[i][j] = w[j][i] = unit * (rng_below(r, 2) ? 1 : -1) *
                                    (1 + (int64_t)(rng_next(r) % (uint64_t)size));
    spin_graph g;
    CHECK(graph_allocate(&g, m, (size_t)m * m, &failure));
    g.constant = rng_below(r, 100) - 50;
    for (int i = 0, k = 0; i < m; g.start[++i] = k)
        for (int j = 0; j < m; k += w[i][j++] != 0) {
            g.column[k] = j;
            g.weight[k] = w[i][j];
        }
    return g;
}

static int entry_sizes, wide_sweeps;

static void test_sweep(rng *r)
{
    spin_graph g = band_graph(trial_number % 4 == 0 ? 15 : 1 + rng_below(r, 12), 0, r);
    spin best[MAX_ENUMERATED_VERTICES];
    const int64_t optimum = graph_enumerate(&g, best);
    sweep s;
    int64_t maximum = 0;
    CHECK(sweep_open(&s, &g, 1 << 30, &failure) && sweep_fits(&s));
    CHECK(sweep_solve(&s, optimum, &maximum, best, &failure) && maximum == optimum);
    memset(best, 0, sizeof best);
    CHECK(sweep_solve(&s, optimum - 1, &maximum, best, &failure));
    CHECK(maximum == optimum && graph_value(&g, best) == optimum && best[0] == 1);
    entry_sizes |= (int)s.kernel->bytes;
    wide_sweeps |= s.kernel->bytes << s.plan.places > 4096 ? (int)s.kernel->bytes : 0;
    sweep_close(&s);
    graph_free(&g);
}

static void set_spins(int x, int m, spin *s)
{
    for (int i = 0; i < m; i++)
        s[i] = x >> i & 1 ? -1 : 1;
}

static int doubled, wide_pieces;

/* At each point of the core, its value is the best of the graph's points that agree with it. */
static void test_reduction(rng *r)
{
    spin_graph g =
        band_graph(trial_number % 2 == 0 ? 12 : 1 + rng_below(r, 12), rng_below(r, 4), r);
    threshold_set(ELIMINATION_ENTRIES, 64 << rng_below(r, 6));
    reduction reduced;
    CHECK(reduction_build(&g, &reduced, &failure));
    const spin_graph *const core = &reduced.core;
    static int64_t best[1 << 13];
    spin s[MOST], kept[MOST];
    for (int x = 0; x < 1 << core->m; x++)
        best[x] = INT64_MIN;
    for (int x = 0; x < 1 << g.m; x += 2) {
        int index = 0;
        for (int v = 0; v < core->m; v++)
            index |= (x >> reduced.vertices[v] & 1) << v;
        set_spins(x, g.m, s);
        best[index] = max64(best[index], graph_value(&g, s));
    }
    for (int x = 0; x < 1 << core->m; x += 2) {
        set_spins(x, core->m, kept);
        reduction_expand(&reduced, kept, s);
        CHECK(graph_value(&g, s) == best[x]);
        CHECK(graph_value(core, kept) == best[x] * (1 << reduced.shift));
    }
    doubled += reduced.shift > 0;
    for (int v = 1; core->m > 4 && v < g.m; v++)
        wide_pieces += reduced.rounds[0].roles[v] == BUCKET_INSIDE &&
                       reduced.rounds[0].tree.buckets[v].width > SEPARATOR_SIZE;
    reduction_free(&reduced);
    graph_free(&g);
}

static int forced_count;

/* No point that breaks a forced pair may beat `known`, and none may beat the bound. */
static void check_forced(const spin_graph *g, int64_t bound, int64_t known,
                         const vertex_pair *pairs, int count, const spin *forced)
{
    spin s[MOST + 1];
    for (int x = 0; x < 1 << g->m; x += 2) {
        set_spins(x, g->m, s);
        const int64_t value = graph_value(g, s);
        CHECK(value <= bound);
        for (int p = 0; value > known && p < count; p++) {
            CHECK(forced[p] != -s[pairs[p].a] * s[pairs[p].b]);
            forced_count += forced[p] != 0;
        }
    }
}

static void check_forced_pairs(region_bound *b, int64_t known)
{
    spin forced[MOST * MOST];
    CHECK(exact_split_forced_pairs(&b->d, &b->work, &b->best, known, forced, &failure));
    check_forced(b->d.graph, b->best.bound, known, b->d.pairs, b->d.pair_count, forced);
}

static void check_cycles(const spin_graph *g, int64_t optimum, rng *r)
{
    cycle_bound b;
    spin forced[MOST * MOST];
    CHECK(cycle_bound_open(&b, g, 0, &failure));
    for (int round = rng_below(r, 8); round >= 0; round--) {
        /* A multiplier that has gone wrong still proves something true. */
        if (round == 0 && b.program.cycles.count > 0 && trial_number % 8 == 0)
            b.program.cycles.items[0].multiplier = 1e19;
        CHECK(cycle_bound_improve(&b, r, &failure));
    }
    cycle_bound_forced_pairs(&b, optimum - 1, forced);
    check_forced(g, b.bound, optimum - 1, b.program.pairs, b.program.pair_count, forced);
    cycle_bound_close(&b);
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
    exact_plan plan;
    CHECK(exact_open(&plan, g, 1 << 13, &failure) && plan.fits && !sweep_fits(&plan.sweep));
    CHECK(exact_solve(&plan, INT64_MIN, &maximum, best, &failure));
    CHECK(maximum == optimum && graph_value(g, best) == optimum);
    exact_close(&plan);
    check_cycles(g, optimum, r);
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

static int branched[2], resumed, tied[2];

static bool has_step(const problem *p, const char *word)
{
    bool found = false;
    for (size_t k = 0; k < p->records.count; k++) {
        record whole = {0};
        if (!record_is(&p->records.items[k], "lemma"))
            continue;
        CHECK(lemma_fetch(&p->records.items[k], &whole, &failure));
        const span steps = record_find(&whole, "steps");
        found |= memmem(steps.text, steps.length, word, strlen(word)) != NULL;
        record_free(&whole);
    }
    return found;
}

static void test_proof(rng *r)
{
    problem p = sparse_problem(8 + rng_below(r, MOST - 8), r);
    const double best = enumerated_best(&p.objectives[0].function, p.n, p.objectives[0].sense);
    threshold_set(ELIMINATION_ENTRIES, (int64_t[]){0, 8, 64, 256}[rng_below(r, 4)]);
    threshold_set(SWEEP_BYTES, rng_below(r, 2) * rng_below(r, 40));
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
    static const node_bound bounds[] = {NODE_BOUND_REGIONS, NODE_BOUND_CYCLES, NODE_BOUND_AUTO};
    const int method = rng_below(r, 5) / 2;
    const bool certified = rng_below(r, 2);
    prove_request proof = {.bound = bounds[method],
                           .nodes = rng_below(r, 2) ? 2 : -1,
                           .memory = 1 << 20,
                           .heuristics = trial_number % 16 == 0,
                           .presolve = trial_number % 8 == 0,
                           .leaf_size = 2,
                           .run = run,
                           .notice = stay_silent};
    CHECK((certified ? certify_problem : prove_problem)(&p, &proof, &failure));
    int64_t nodes = 0;
    record_int(last_result(&p), "nodes", &nodes);
    branched[method % 2] += nodes > 2;
    resumed += records_last(&p.records, "node") != NULL;
    proof.nodes = -1;
    CHECK((certified ? certify_problem : prove_problem)(&p, &proof, &failure));
    expect_answer(&p, best);
    CHECK(record_has(last_result(&p), "status", "optimal"));
    tied[method % 2] += has_step(&p, "tie,");
    audit(&p, kept, best);
    problem_free(&p);
}

int main(int argc, char **argv)
{
    const long trials = argc > 1 ? strtol(argv[1], NULL, 10) : 200;
    rng r = rng_seeded(5);
    for (trial_number = 0; trial_number < 4 * trials; trial_number++)
        test_sweep(&r);
    threshold_set(SWEEP_BYTES, 0);
    for (trial_number = 0; trial_number < 2 * trials; trial_number++)
        test_graph(&r);
    for (trial_number = 0; trial_number < 2 * trials; trial_number++)
        test_reduction(&r);
    for (trial_number = 0; trial_number < 2 * trials; trial_number++)
        test_proof(&r);
    CHECK(entry_sizes == 15 && wide_sweeps >= 14 && doubled > trials / 20 && wide_pieces > 0);
    CHECK(forced_count > trials && resumed > trials / 20);
    CHECK(min64(branched[0], branched[1]) > trials / 20 && min64(tied[0], tied[1]) > trials / 40);
    return 0;
}
