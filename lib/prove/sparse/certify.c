#include "prove/sparse/certify.h"

#include "core/base/cancel.h"
#include "core/base/memory.h"
#include "core/base/threshold.h"
#include "core/io/lines.h"
#include "core/model/solution.h"
#include "prove/sparse/region_bound.h"
#include "prove/spin/model.h"
#include "prove/spin/termwise.h"

#include <inttypes.h>
#include <math.h>

/* Without a time limit, the regions get one in so many of the entries that they may have. */
enum { UNHURRIED_ONE_IN = 4 };

/* Cooling ends once it could gain less than this fraction of the bound, beyond the constant. */
#define LEAST_PROSPECT 3e-4

typedef struct {
    problem *problem;
    const regions_request *request;
    working_model working;
    spin_model model;
    proof_summary summary;
    int64_t bound; /* on the graph, by `proof`; INT64_MAX without one */
    record proof;
    int64_t iterations;
} certifier;

static void write_region(const bucket_tree *tree, const int64_t *weights, text *line)
{
    for (int32_t v = 1; v < tree->count; v++) {
        const bucket *const b = &tree->buckets[v];
        text_format(line, "%s%d", v > 1 ? "," : "", b->vertex);
        for (int32_t slot = b->first; slot < b->first + b->width; slot++)
            if (weights[slot] != 0)
                text_format(line, ":%d:%" PRId64, tree->buckets[tree->scopes[slot]].vertex,
                            weights[slot]);
    }
}

/* Keeps the bound and its record, if that is the tightest so far and fits on a line. */
static void keep_proof(certifier *c, const region_bound *b)
{
    if (b->best.bound >= c->bound)
        return;
    record r = record_start("decomposition");
    record_put_int(&r, "fixings", (int64_t)records_count(&c->problem->records, "fix"));
    record_put_number(&r, "unit", ldexp(c->model.unit, -b->best.shift));
    const int64_t *weights = b->best.weights;
    for (size_t k = 0; k < b->d.regions.count && c->model.graph.m > 1; k++) {
        text_add(&r.line, k == 0 ? " regions=" : "/");
        write_region(&b->d.regions.items[k], weights, &r.line);
        weights += b->d.regions.items[k].slots;
    }
    if (r.line.length >= MAX_LINE_BYTES) {
        record_free(&r);
        return;
    }
    record_free(&c->proof);
    c->proof = r;
    c->bound = b->best.bound;
}

static objective_bound user_bound(const certifier *c, int64_t bound)
{
    const spin_graph *const g = &c->model.graph;
    return spin_model_bound(&c->model,
                            lattice_floor(graph_lattice(g), min64(bound, graph_trivial_bound(g))));
}

static bool is_near_solution(const certifier *c, int64_t bound)
{
    const double value = c->summary.value;
    return fabs(user_bound(c, bound).value - value) <= c->request->tolerance * fabs(value);
}

static bool is_at_limit(const certifier *c, int64_t further)
{
    return monitor_expired(&c->request->run.watch) ||
           (c->request->iterations >= 0 && c->iterations + further >= c->request->iterations);
}

static bool cool(const certifier *c, region_bound *b, error *err)
{
    for (;;) {
        if (!region_bound_improve(b, &c->request->run.watch, err))
            return false;
        const double prospect = (double)b->best.bound - region_bound_estimate(b);
        const double size = (double)(b->best.bound - c->model.graph.constant);
        if (b->exhausted || (b->has_settled && prospect < LEAST_PROSPECT * size) ||
            is_at_limit(c, b->smooth.evaluations) || is_near_solution(c, b->best.bound))
            return true;
    }
}

static bool widen(certifier *c, error *err)
{
    const bool timed = monitor_has_deadline(&c->request->run.watch);
    const int64_t most = threshold(COVER_ENTRIES) / (timed ? 1 : UNHURRIED_ONE_IN);
    rng random = rng_seeded(c->request->run.seed);
    for (int64_t entries = threshold(REGION_ENTRIES); entries > 0;) {
        region_bound b;
        const bool ok =
            region_bound_cover(&b, &c->model.graph, entries, &random, err) && cool(c, &b, err);
        keep_proof(c, &b);
        c->iterations += b.smooth.evaluations;
        entries = region_bound_wider(&b, entries, most);
        region_bound_close(&b);
        if (!ok || is_at_limit(c, 0))
            return ok;
        entries = is_near_solution(c, c->bound) ? 0 : entries;
    }
    c->summary.status = STATUS_DONE;
    return true;
}

static bool build_and_bound(certifier *c, error *err)
{
    const size_t fixings = records_count(&c->problem->records, "fix");
    if (!working_objective(c->problem, 0, fixings, &c->working, err))
        return false;
    if (c->working.n >= MAX_REGION_VERTICES)
        return FAIL_IN(c->problem, NULL, err,
                       "--method regions takes fewer than %d free variables, and there are %d; "
                       "leave it out",
                       MAX_REGION_VERTICES, c->working.n);
    return spin_model_build(&c->working, &c->model, err) && widen(c, err);
}

static bool conclude(certifier *c, error *err)
{
    const solver_run *const run = &c->request->run;
    c->summary.bound = c->bound < INT64_MAX ? user_bound(c, c->bound) : termwise_bound(c->problem);
    if (c->bound < INT64_MAX) {
        const record proof = c->proof;
        c->proof = (record){0};
        if (!records_add(&c->problem->records, proof, err))
            return false;
    }
    record r = proof_result(&c->summary, &run->watch);
    record_put_int(&r, "iterations", c->iterations);
    return proof_add(c->problem, &c->summary, r, run->timings ? &run->watch : NULL, err);
}

bool certify_by_regions(problem *p, const regions_request *request, error *err)
{
    certifier c = {.problem = p,
                   .request = request,
                   .summary = {.by = request->tool, .status = STATUS_LIMIT},
                   .bound = INT64_MAX};
    if (!solutions_best_value(p, &c.summary.value, err))
        return false;
    cancel_scope scope;
    cancel_open(&scope, &request->run.watch);
    const bool whole = build_and_bound(&c, err);
    const bool ok = cancel_close(&scope, whole) && conclude(&c, err);
    record_free(&c.proof);
    graph_free(&c.model.graph);
    working_free(&c.working);
    return ok;
}
