#include "bound/bound.h"

#include "base/memory.h"
#include "bound/records.h"
#include "bound/strength.h"
#include "model/factored.h"
#include "model/result.h"
#include "model/solution.h"
#include "sdp/plane.h"
#include "sdp/tighten.h"

#include <math.h>

#define TOOL "qsdp-bound"

enum { PLANE_ITERATIONS = 2000, LOWRANK_SWEEPS = 400000, MAX_PLANE_VARIABLES = 10000 };

/* Penalties slow the low-rank method so much that it gets only this many short runs' sweeps. */
enum { PENALISED_RUNS = 8 };

typedef struct {
    problem *problem;
    const bound_request *request;
    working_model working;
    spin_model model;
    bound_basis basis;
    accuracy wanted;
    rng random;
    prover prover;
    factor v;
    double *y;
    cut_list cuts;
    sdp_outcome outcome;
    int64_t sweeps; /* the most, by default */
    bool warm;
} bounding;

static bool check_size(const bounding *b, error *err)
{
    const bool plane = b->request->method == SDP_PLANE;
    const int32_t most = b->request->cuts ? MAX_CUT_VERTICES - 1
                         : plane          ? MAX_PLANE_VARIABLES
                                          : MAX_CERTIFIED_VARIABLES;
    if (b->problem->n > MAX_CERTIFIED_VARIABLES)
        return FAIL_IN(b->problem, NULL, err,
                       "a certificate holds at most %d variables; qfix gives a bound for any size",
                       MAX_CERTIFIED_VARIABLES);
    return b->working.n <= most || FAIL_IN(b->problem, NULL, err,
                                           "%s works on dense matrices, for at most %d free "
                                           "variables, and there are %d; leave it out",
                                           plane ? "--method plane" : "--cuts", most, b->working.n);
}

static bool solve_by_plane(bounding *b, error *err)
{
    const record *const shift =
        b->request->cold ? NULL : records_last(&b->problem->records, "shift");
    error ignored;
    b->warm = shift != NULL && shift_parse(shift, &b->working, &b->model, b->y, &ignored);
    const plane_plan plan = {b->warm, -INFINITY, &b->wanted, b->request->restarts};
    certificate c = {.y = b->y};
    return plane_solve(&b->prover, &plan, &c, &b->outcome, err);
}

static bool solve_by_lowrank(bounding *b, error *err)
{
    if (isinf(b->prover.flops))
        b->request->notice("%s: the factorisation that proves a semidefinite bound is out of reach "
                           "for this model, so the bound is the sum of its terms' sizes; try qfix",
                           b->problem->name);
    if (b->v.rank == 0 && !b->request->cold) {
        if (!factor_load(b->problem, &b->working, &b->v, err))
            return false;
        b->warm = b->v.rank > 0;
    }
    certificate c = {.y = b->y};
    return lowrank_solve(&b->prover, &b->wanted, &b->random, &b->v, &c, &b->outcome, err);
}

/* Returns the bound, from the certificate as a reader will see it. */
static objective_bound finalise(bounding *b)
{
    certificate c = {b->y, b->cuts.items, b->cuts.count};
    certificate_cushion(&b->model.graph, &c);
    certificate_round_trip(&b->model, b->y, &b->cuts);
    return spin_model_real_bound(&b->model, certificate_bound(&b->model.graph, &c));
}

static bool add_cuts(bounding *b, objective_bound *bound, error *err)
{
    bool improved = false;
    if (!tighten_with_triangles(&b->prover, &b->wanted, &b->random, &b->v, b->y, &b->cuts,
                                &b->outcome, &improved, err))
        return false;
    if (improved)
        *bound = finalise(b);
    return true;
}

static bool add_result(bounding *b, objective_bound bound, error *err)
{
    problem *const p = b->problem;
    proof_summary summary = {.by = TOOL, .bound = bound};
    if (!solutions_best_value(p, &summary.value, err))
        return false;
    summary.status = b->outcome.converged ? STATUS_DONE : STATUS_LIMIT;
    record r = proof_result(&summary, &b->request->run.watch);
    record_put_int(&r, "iterations", b->outcome.iterations);
    record_put_text(&r, "start", b->warm ? "warm" : "cold");
    if (b->request->method == SDP_LOWRANK && b->v.rank > 0 && !b->request->cuts)
        record_put_number(&r, "relaxed",
                          b->model.offset +
                              b->model.sign * b->model.unit *
                                  ((double)b->model.graph.constant + b->outcome.relaxed));
    return proof_add(p, &summary, r, b->request->run.timings ? &b->request->run.watch : NULL, err);
}

static bool solve(bounding *b, error *err)
{
    const bound_request *const request = b->request;
    const spin_model *const model = &b->model;
    const bool plane = request->method == SDP_PLANE;
    const monitor plain_watch = monitor_share(&request->run.watch, request->cuts ? 0.3 : 1);
    const double zero = -(double)model->graph.constant;
    b->wanted = (accuracy){
        .tolerance = request->tolerance,
        .origins = {zero, zero - model->sign * model->offset / model->unit},
        .iterations = request->iterations >= 0 ? request->iterations
                      : plane                  ? PLANE_ITERATIONS
                                               : b->sweeps,
        .watch = &plain_watch,
    };
    if (!NEW(b->y, model->graph.m, err) ||
        !prover_open(&b->prover, &model->graph, plane || request->cuts, err) ||
        !(plane ? solve_by_plane(b, err) : solve_by_lowrank(b, err)))
        return false;
    b->wanted.watch = &request->run.watch;
    objective_bound bound = finalise(b);
    records_remove(&b->problem->records, "shift");
    if (!records_add(&b->problem->records, shift_record(&b->working, model, b->y, b->basis), err) ||
        !factor_store(b->problem, &b->working, &b->v, err) ||
        (request->cuts && !add_cuts(b, &bound, err)))
        return false;
    const certificate c = {b->y, b->cuts.items, b->cuts.count};
    return records_add(&b->problem->records, certificate_record(model, &c, b->basis), err) &&
           add_result(b, bound, err);
}

static bool build_model(bounding *b, error *err)
{
    const monitor watch = monitor_share(&b->request->run.watch, 0.5);
    strength_choice choice;
    const bool ok = choose_strength(b->problem, b->basis.fixings, &watch, &choice, err);
    b->basis.strength = choice.strength;
    b->v = choice.v;
    b->sweeps = choice.strength > 0 ? PENALISED_RUNS * choice.sweeps : LOWRANK_SWEEPS;
    return ok && working_relaxed(b->problem, b->basis.fixings, choice.strength, &b->working, err);
}

bool bound_problem(problem *p, const bound_request *request, error *err)
{
    bounding b = {.problem = p,
                  .request = request,
                  .basis.fixings = records_count(&p->records, "fix"),
                  .random = rng_seeded(request->run.seed)};
    const bool ok = penalties_present(p, err) && build_model(&b, err) && check_size(&b, err) &&
                    spin_model_build(&b.working, &b.model, err) && solve(&b, err);
    prover_close(&b.prover);
    cuts_free(&b.cuts);
    free(b.v.rows);
    free(b.y);
    graph_free(&b.model.graph);
    working_free(&b.working);
    return ok;
}
