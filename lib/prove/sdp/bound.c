#include "prove/sdp/bound.h"

#include "core/base/cancel.h"
#include "core/base/memory.h"
#include "core/model/constrained.h"
#include "core/model/result.h"
#include "core/model/solution.h"
#include "prove/sdp/plane.h"
#include "prove/sdp/records.h"
#include "prove/sdp/relaxation.h"
#include "prove/sdp/row_bound.h"
#include "prove/sdp/strength.h"
#include "prove/sdp/tighten.h"
#include "prove/spin/termwise.h"

#include <math.h>

#define TOOL "qsdp-bound"

enum { PLANE_ITERATIONS = 2000, LOWRANK_SWEEPS = 400000, MAX_PLANE_VARIABLES = 10000 };

/* Penalties slow the low-rank method so much that it gets only this many short runs' sweeps. */
enum { PENALISED_RUNS = 8 };

/* The most of the time left for the choice of a strength, and then for a plain bound that a tighter
 * one follows. */
#define STRENGTH_FRACTION 0.25
#define PLAIN_FRACTION 0.3

typedef struct {
    problem *problem;
    const bound_request *request;
    working_model working;
    spin_model model;
    bound_basis basis;
    accuracy wanted;
    rng random;
    team *team;
    prover prover;
    factor v;
    double *y;
    cut_list cuts;
    sdp_outcome outcome;
    int64_t sweeps;            /* the most, by default */
    certified_model certified; /* it has no rows unless there are constraints */
    row_bound by_rows;
    bool rows_won; /* that bound is the better one */
    bool warm;
    bool hurried; /* the method was cancelled, so y is the trivial certificate */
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
    b->warm = shift != NULL && shift_parse(shift, &b->working, &b->model, b->y, err);
    if (shift != NULL && !b->warm && memory_ran_out(err))
        return false;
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
    certificate_add_margin(&b->model.graph, &c);
    certificate_round_trip(&b->model, b->y, &b->cuts);
    return spin_model_real_bound(&b->model, certificate_bound(&b->model.graph, &c));
}

static bool add_cuts(bounding *b, objective_bound *bound, error *err)
{
    bool improved = false;
    cancel_scope scope;
    cancel_open(&scope, &b->request->run.watch);
    const bool whole = tighten_with_triangles(&b->prover, &b->wanted, &b->random, &b->v, b->y,
                                              &b->cuts, &b->outcome, &improved, err);
    if (!cancel_close(&scope, whole))
        return false;
    b->outcome.converged &= whole;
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
    if (b->request->method == SDP_LOWRANK && b->v.rank > 0 && !b->request->cuts && !b->hurried &&
        !b->rows_won)
        record_put_number(&r, "relaxed",
                          b->model.offset +
                              b->model.sign * b->model.unit *
                                  ((double)b->model.graph.constant + b->outcome.relaxed));
    return proof_add(p, &summary, r, b->request->run.timings ? &b->request->run.watch : NULL, err);
}

static void warn_of_short_time(const bounding *b)
{
    b->request->notice("%s: stopped before a factorisation could prove a semidefinite bound, so "
                       "the bound is the sum of the terms' sizes",
                       b->problem->name);
}

static bool conclude_termwise(bounding *b, error *err)
{
    warn_of_short_time(b);
    b->hurried = true;
    b->outcome.converged = false;
    return add_result(b, termwise_bound(b->problem), err);
}

/* Leaves a certificate without cuts in b->y. */
static bool solve_plainly(bounding *b, error *err)
{
    const bool plane = b->request->method == SDP_PLANE;
    cancel_scope scope;
    cancel_open(&scope, &b->request->run.watch);
    bool whole = prover_open(&b->prover, &b->model.graph, plane || b->request->cuts, err);
    b->prover.team = b->team;
    whole = whole && (plane ? solve_by_plane : solve_by_lowrank)(b, err);
    if (!cancel_close(&scope, whole))
        return false;
    b->hurried = !whole;
    b->outcome.converged &= whole;
    if (b->hurried)
        certificate_make_trivial(&b->model.graph, &(certificate){.y = b->y});
    return true;
}

static bool add_shift(bounding *b, error *err)
{
    return shift_add(&b->problem->records, &b->working, &b->model, b->y, b->basis, err) &&
           factor_store(b->problem, &b->working, &b->v, err);
}

static bool add_certificate(bounding *b, error *err)
{
    const certificate c = {b->y, b->cuts.items, b->cuts.count};
    return certificate_add(&b->problem->records, &b->model, &c, b->basis, err);
}

static bool has_rows(const bounding *b)
{
    return b->certified.rows.rows.count > 0 && b->request->method != SDP_PLANE;
}

/* Replaces the bound if a relaxation that holds the rows proves a better one. */
static bool add_rows(bounding *b, objective_bound *bound, error *err)
{
    const bound_request *const request = b->request;
    const row_bound_plan plan = {request->tolerance, request->iterations, request->cuts,
                                 &request->run.watch, &b->random};
    cancel_scope scope;
    cancel_open(&scope, plan.watch);
    const bool whole = row_bound_solve(&b->certified, &plan, &b->by_rows, err);
    if (!cancel_close(&scope, whole))
        return false;
    b->outcome.converged &= whole;
    if (isinf(b->by_rows.bound))
        return true;
    const objective_bound proven = spin_model_real_bound(&b->certified.model, b->by_rows.bound);
    b->rows_won = problem_prefers(b->problem, bound->value, proven.value);
    if (b->rows_won) {
        *bound = proven;
        b->outcome.converged = whole && b->by_rows.converged;
        b->outcome.iterations = b->by_rows.iterations;
    }
    return true;
}

static bool tighten_and_conclude(bounding *b, error *err)
{
    objective_bound bound = finalise(b);
    if (!add_shift(b, err) || (has_rows(b) && !add_rows(b, &bound, err)))
        return false;
    if (b->request->cuts && !(b->rows_won && row_bound_lifts(&b->certified))) {
        objective_bound cut_bound = bound;
        if (!add_cuts(b, &cut_bound, err))
            return false;
        b->rows_won = b->rows_won && !problem_prefers(b->problem, bound.value, cut_bound.value);
        bound = b->rows_won ? bound : cut_bound;
    }
    const bool added =
        b->rows_won ? row_proof_add(&b->problem->records, &b->certified, &b->by_rows.proof, err)
                    : add_certificate(b, err);
    return added && add_result(b, bound, err);
}

/* A trivial certificate proves little more than the termwise bound, and is not worth an overrun. */
static bool conclude_trivially(bounding *b, error *err)
{
    cancel_scope scope;
    cancel_open(&scope, &b->request->run.watch);
    bool whole = cancel_point(graph_arcs(&b->model.graph), err);
    const objective_bound bound = whole ? finalise(b) : NO_BOUND;
    whole = whole && add_shift(b, err) && add_certificate(b, err);
    if (!cancel_close(&scope, whole))
        return false;
    if (whole && b->hurried)
        warn_of_short_time(b);
    return whole ? add_result(b, bound, err) : conclude_termwise(b, err);
}

static bool solve(bounding *b, error *err)
{
    const bound_request *const request = b->request;
    const spin_model *const model = &b->model;
    const bool plane = request->method == SDP_PLANE;
    if (b->certified.rows.impossible != NULL)
        return result_add(b->problem, result_impossible(TOOL, b->certified.rows.impossible),
                          request->run.timings ? &request->run.watch : NULL, err);
    const monitor plain_watch =
        monitor_share(&request->run.watch, request->cuts || has_rows(b) ? PLAIN_FRACTION : 1);
    const double zero = -(double)model->graph.constant;
    b->wanted = (accuracy){
        .tolerance = request->tolerance,
        .origins = {zero, zero - model->sign * model->offset / model->unit},
        .iterations = request->iterations >= 0 ? request->iterations
                      : plane                  ? PLANE_ITERATIONS
                                               : b->sweeps,
        .watch = &plain_watch,
    };
    b->team = request->cuts ? relaxation_team(model->graph.m, request->run.threads)
                            : lowrank_team(&model->graph, request->run.threads);
    const bool ok = NEW(b->y, model->graph.m, err) && solve_plainly(b, err);
    b->wanted.watch = &request->run.watch;
    if (!ok)
        return false;
    if (b->hurried || isinf(b->prover.flops))
        return conclude_trivially(b, err);
    return tighten_and_conclude(b, err);
}

static bool build_model(bounding *b, error *err)
{
    const monitor watch = monitor_share(&b->request->run.watch, STRENGTH_FRACTION);
    strength_choice choice;
    const bool ok = choose_strength(b->problem, b->basis.fixings, &watch, &choice, err);
    b->basis.strength = choice.strength;
    b->v = choice.v;
    b->sweeps = choice.strength > 0 ? PENALISED_RUNS * choice.sweeps : LOWRANK_SWEEPS;
    if (!ok || !working_relaxed(b->problem, b->basis.fixings, choice.strength, &b->working, err))
        return false;
    if (!check_size(b, err) || !spin_model_build(&b->working, &b->model, err))
        return false;
    return b->problem->constraint_count == 0 ||
           certified_model_build(&b->certified, b->problem, b->basis.fixings, err);
}

bool bound_problem(problem *p, const bound_request *request, error *err)
{
    bounding b = {.problem = p,
                  .request = request,
                  .basis.fixings = records_count(&p->records, "fix"),
                  .random = rng_seeded(request->run.seed)};
    cancel_scope scope;
    cancel_open(&scope, &request->run.watch);
    const bool built = build_model(&b, err);
    const bool ok = cancel_close(&scope, built) && (built ? solve : conclude_termwise)(&b, err);
    product_certificate_free(&b.by_rows.proof.certificate);
    certified_model_free(&b.certified);
    prover_close(&b.prover);
    team_close(b.team);
    cuts_free(&b.cuts);
    free(b.v.vectors);
    free(b.y);
    graph_free(&b.model.graph);
    working_free(&b.working);
    return ok;
}
