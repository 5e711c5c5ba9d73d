#include "prove/sdp/row_bound.h"

#include "core/base/memory.h"
#include "core/base/threshold.h"
#include "prove/sdp/group_bound.h"
#include "prove/sdp/lifted_cuts.h"
#include "prove/sdp/lifted_dual.h"
#include "prove/sdp/linear.h"

#include <float.h>
#include <math.h>

enum { LEAST_ROUNDS = 16, MOST_ROUNDS = 200, ROUNDS_BEFORE_CUTS = 3, PACE_ROUNDS = 8 };

/* The same for the sweeps between groups, and the most of the time left that they take. */
enum { MOST_SWEEPS = 2000, PACE_SWEEPS = 16 };
#define GROUP_FRACTION 0.5

/* By default the rounds are this over the cube of the vertices, which is some seconds. */
#define ROUND_WORK 2e9

bool row_bound_lifts(const certified_model *m)
{
    return m->model.graph.m > 1 && m->model.graph.m <= threshold(LIFTED_PART) &&
           (graph_has_pairs(&m->model.graph) || rows_need_lifting(&m->rows));
}

/* Swaps the two proofs if the new one is better, as a reader will see it. */
static bool keep_if_better(certified_model *m, row_proof *proof, row_bound *found, error *err)
{
    double bound = INFINITY;
    row_proof_round_trip(m, proof);
    if (row_proof_fits(proof) && !row_proof_test(m, proof, &bound, err))
        return false;
    if (bound < found->bound) {
        const row_proof replaced = found->proof;
        found->proof = *proof;
        found->bound = bound;
        *proof = replaced;
    }
    return true;
}

/* Takes the products over. */
static bool certify_termwise(certified_model *m, product_list *products, row_bound *found,
                             error *err)
{
    row_proof proof = {.certificate.products = *products, .termwise = true};
    *products = (product_list){0};
    product_certificate *const c = &proof.certificate;
    double bound = INFINITY;
    bool ok = NEW(c->y, 1, err);
    if (ok)
        row_proof_round_trip(m, &proof);
    ok = ok && products_test_termwise(&m->restriction, &c->products, &bound, err);
    if (ok && isfinite(bound)) {
        /* It must still be above the bound when it has been read back. */
        c->y[0] = bound + 8 * DBL_EPSILON * fabs(bound);
        ok = keep_if_better(m, &proof, found, err);
    }
    product_certificate_free(c);
    return ok;
}

static bool solve_linear(certified_model *m, const row_bound_plan *plan, row_bound *found,
                         error *err)
{
    linear_relaxation l;
    lp_solver *lp = NULL;
    lp_outcome outcome;
    product_list products = {0};
    bool ok = linear_build(&l, &m->model.graph, &m->rows, err) && linear_open(&l, &lp, err);
    const lp_limits limits = {
        INT64_MIN, plan->iterations >= 0 ? plan->iterations : linear_iterations(&l), plan->watch};
    ok = ok && lp_solve(lp, &limits, &outcome, err);
    if (ok) {
        found->iterations += outcome.iterations;
        found->converged = outcome.status != LP_UNFINISHED;
        ok = linear_products(&l, outcome.y, &products, err) &&
             certify_termwise(m, &products, found, err);
    }
    free(products.items);
    lp_close(lp);
    linear_free(&l);
    return ok;
}

/* The size of the user's value, in the graph's units, for a bound on the graph less its constant.
 */
static double value_size(const spin_model *model, double bound)
{
    return fabs(model->sign * model->offset / model->unit + (double)model->graph.constant + bound);
}

static bool pass_messages(certified_model *m, const row_bound_plan *plan, group_dual *d,
                          row_bound *found, error *err)
{
    const monitor watch = monitor_share(plan->watch, GROUP_FRACTION);
    const int64_t most = plan->iterations >= 0 ? plan->iterations : MOST_SWEEPS;
    double earlier = INFINITY;
    found->converged = false;
    for (int64_t k = 1; k <= most && !found->converged && !monitor_expired(&watch); k++) {
        const double estimate = group_dual_sweep(d) - (double)m->model.graph.constant;
        found->iterations++;
        found->converged = k == MOST_SWEEPS && plan->iterations < 0;
        if (k % PACE_SWEEPS == 0) {
            found->converged |=
                earlier - estimate <= plan->tolerance * value_size(&m->model, estimate);
            earlier = estimate;
        }
    }
    group_bound bound = {0};
    product_list products = {0};
    const bool ok = group_bound_compute(d, &bound, NULL, &products, err) &&
                    certify_termwise(m, &products, found, err);
    free(products.items);
    free(bound.losses);
    return ok;
}

static bool solve_groups(certified_model *m, const row_bound_plan *plan, row_bound *found,
                         error *err)
{
    group_model g;
    group_dual d = {0};
    bool ok = groups_build(&g, &m->model.graph, &m->rows, err);
    if (ok && g.model != NULL)
        ok = group_dual_init(&d, &g, NULL, err) && pass_messages(m, plan, &d, found, err);
    group_dual_free(&d);
    groups_free(&g);
    return ok;
}

static bool run_rounds(const certified_model *m, const row_bound_plan *plan, lifted *l,
                       lifted_proposals *proposals, row_bound *found, error *err)
{
    const monitor watch = lifted_leave_time(l, plan->watch);
    const int64_t rounds = plan->iterations >= 0 ? INT64_MAX
                                                 : clamp64((int64_t)(ROUND_WORK / pow(l->m, 3)),
                                                           LEAST_ROUNDS, MOST_ROUNDS);
    double earlier = INFINITY;
    found->converged = false;
    for (int64_t round = 1; !found->converged && !monitor_expired(&watch); round++) {
        if (plan->iterations >= 0 && l->iterations >= plan->iterations)
            return true;
        if (round > ROUNDS_BEFORE_CUTS && !lifted_separate(l, plan->cuts, plan->random, err))
            return false;
        if (!lifted_round(l, err) || !lifted_propose(l, proposals, err))
            return false;
        found->converged = round == rounds;
        if (round % PACE_ROUNDS == 0) {
            found->converged |= earlier - proposals->promise <=
                                plan->tolerance * value_size(&m->model, proposals->promise);
            earlier = proposals->promise;
        }
    }
    return true;
}

static bool solve_lifted(certified_model *m, const row_bound_plan *plan, row_bound *found,
                         error *err)
{
    restriction *const r = &m->restriction;
    lifted l = {0};
    lifted_proposals proposals = NO_PROPOSALS;
    bool usable = false;
    bool ok =
        restriction_find_conflicts(r, err) && lifted_init(&l, r, lifted_centre(r), &usable, err);
    ok = ok && (!usable || run_rounds(m, plan, &l, &proposals, found, err));
    found->iterations += l.iterations;
    if (ok && proposals.promise < found->bound) {
        ok = lifted_complete(&l, &proposals.best, err);
        row_proof proof = {proposals.best, false};
        ok = ok && keep_if_better(m, &proof, found, err);
        proposals.best = proof.certificate;
    }
    lifted_proposals_free(&proposals);
    lifted_free(&l);
    return ok;
}

bool row_bound_solve(certified_model *m, const row_bound_plan *plan, row_bound *found, error *err)
{
    found->bound = INFINITY;
    if (is_nearly_linear(&m->model.graph) && !solve_linear(m, plan, found, err))
        return false;
    /* The lifted relaxation holds all that the groups do. */
    return (row_bound_lifts(m) ? solve_lifted : solve_groups)(m, plan, found, err);
}
