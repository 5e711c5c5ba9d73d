#include "prove/bnb/lifting.h"

#include "core/base/memory.h"
#include "prove/bnb/depth_first.h"
#include "prove/bnb/lifted_start.h"
#include "prove/sdp/lifted_cuts.h"
#include "prove/sdp/lifted_dual.h"

#include <math.h>
#include <string.h>

enum {
    /* Rounds before the trend is judged, with and without a warm start, and in all. */
    LEAST_ROUNDS = 2,
    LEAST_COLD_ROUNDS = 12,
    MOST_ROUNDS = 200,
    /* Cuts that a cold start's first points violate are of no use. */
    ROUNDS_BEFORE_CUTS = 3,
    /* The pace is taken over so many rounds, as the bound does not fall in each. */
    PACE_ROUNDS = 6,
    /* In rounds: between a cold node's dives, between its proofs, and between the cuts of a node
     * that lacks only accuracy. */
    DIVE_PERIOD = 4,
    PROOF_PERIOD = 8,
    CUT_PERIOD = 3,
};

/* A node is given up unless its present pace closes it within this many rounds. It gets the longer
 * time if it is cold, since all that it gains is inherited, or if its estimate says that it can. */
#define HORIZON 6
#define LONG_HORIZON 30
/* For that, the estimate must lie below the target by this fraction of the bound's excess. */
#define PROMISING 0.1
/* In the dual matrix's units: what any variable weighs in branching, beside its diagonal entry. */
#define LEAST_WEIGHT 1e-6

typedef struct {
    subproblem *subproblem;
    restriction restriction;
    lifted relaxation;
    lifted_proposals proposals;
    double proven; /* of the graph less its constant */
} lifting;

static bool take_best(lifting *n, error *err)
{
    subproblem *const s = n->subproblem;
    if (!(n->proposals.promise < (double)(s->visit->bound - s->graph.constant)))
        return true;
    double bound = INFINITY;
    n->proposals.promise = INFINITY;
    if (!lifted_complete(&n->relaxation, &n->proposals.best, err) ||
        !products_test(&n->restriction, &n->proposals.best, &bound, err))
        return false;
    n->proven = fmin(n->proven, bound);
    const product_certificate *const best = &n->proposals.best;
    if (s->witness != NULL)
        s->witness->take(s->witness, &(certificate){best->y, best->cuts.items, best->cuts.count},
                         &best->products, bound);
    else
        subproblem_take_real_bound(s, bound);
    return true;
}

static bool round_to_point(const lifting *n, error *err)
{
    visit *const v = n->subproblem->visit;
    if (!v->rules->heuristics)
        return true;
    double *leanings = NULL;
    if (!NEW(leanings, v->whole->m, err))
        return false;
    for (int32_t k = 1; k < n->restriction.m; k++)
        leanings[n->restriction.vertices[k] - 1] = lifted_moment(&n->relaxation, k, 0);
    const bool ok = depth_first_dive(n->subproblem, leanings, err);
    free(leanings);
    return ok;
}

typedef struct {
    double excess[PACE_ROUNDS + 1]; /* of the best promise over the target, the latest first */
    int32_t rounds;
} trend;

static void trend_note(trend *t, double excess)
{
    memmove(t->excess + 1, t->excess, PACE_ROUNDS * sizeof *t->excess);
    t->excess[0] = excess;
    t->rounds++;
}

/* Whether the pace of the last rounds, at most so many, takes the excess away within the horizon.
 */
static bool trend_closes(const trend *t, int32_t rounds, double horizon)
{
    const int32_t back = (int32_t)min64(t->rounds - 1, rounds);
    return t->excess[0] * back < horizon * (t->excess[back] - t->excess[0]);
}

static bool run_rounds(lifting *n, bool warm, error *err)
{
    subproblem *const s = n->subproblem;
    visit *const v = s->visit;
    const monitor watch = lifted_leave_time(&n->relaxation, v->rules->watch);
    trend course = {0};
    while (course.rounds < MOST_ROUNDS && !monitor_expired(&watch)) {
        if (!lifted_round(&n->relaxation, err) ||
            !lifted_propose(&n->relaxation, &n->proposals, err))
            return false;
        if (!warm && course.rounds % DIVE_PERIOD == DIVE_PERIOD - 1 && !round_to_point(n, err))
            return false;
        const double target = subproblem_target(s, v->allowance),
                     excess = fmin(n->proposals.promise, n->proven) - target;
        /* A signal may leave no time for it later. */
        const bool due = !warm && course.rounds % PROOF_PERIOD == 1;
        if ((excess < 0 || due) && !take_best(n, err))
            return false;
        if (subproblem_is_closed(s) || excess < 0)
            return true;
        trend_note(&course, excess);
        /* The incumbent lies outside most warm nodes, so they keep the balance of the root. */
        if (!warm)
            lifted_note_lag(&n->relaxation,
                            n->relaxation.estimate < (double)(v->incumbent - s->graph.constant));
        /* While the estimate is well below the target, what is lacking is accuracy and not cuts. */
        const bool promising = n->relaxation.estimate < target - PROMISING * excess;
        const int32_t least = !warm ? LEAST_COLD_ROUNDS : promising ? PACE_ROUNDS : LEAST_ROUNDS;
        const double horizon = warm && !promising ? HORIZON : LONG_HORIZON;
        if (course.rounds >= least &&
            !trend_closes(&course, promising || !warm ? PACE_ROUNDS : LEAST_ROUNDS, horizon))
            return true;
        const bool cuts = (warm || course.rounds >= ROUNDS_BEFORE_CUTS) &&
                          (!promising || course.rounds % CUT_PERIOD == 0);
        if (cuts && !lifted_separate(&n->relaxation, true, &v->random, err))
            return false;
    }
    return true;
}

/* The multiplier of x = x^2 tells how much the bound rests on a variable's not being whole. */
static void weigh_variables(const lifted *l, double *values, double *weights)
{
    for (int32_t k = 1; k < l->m; k++) {
        values[k] = fmin(fmax(lifted_moment(l, k, 0), 0), 1);
        weights[k] = values[k] * (1 - values[k]) *
                     (fabsf(l->dual[(size_t)k * (size_t)(l->m + 1)]) + LEAST_WEIGHT);
    }
}

static bool choose_branch(const lifting *n, row_branch *branch, error *err)
{
    double *values = NULL, *weights = NULL;
    bool ok = NEW(values, n->restriction.m, err) && NEW(weights, n->restriction.m, err);
    if (ok)
        weigh_variables(&n->relaxation, values, weights);
    ok = ok && branch_choose(&n->restriction, values, weights, branch, err);
    free(values);
    free(weights);
    return ok;
}

static bool solve(lifting *n, row_branch *branch, error *err)
{
    subproblem *const s = n->subproblem;
    const warm_start *const parent = s->visit->node->warm_start;
    const bool warm = parent != NULL && s->visit->node->relaxation == RELAXATION_LIFTED;
    bool usable = false;
    if (!restriction_build(&n->restriction, &s->graph, s->visit->rows, s->image, err) ||
        !restriction_find_conflicts(&n->restriction, err))
        return false;
    const double centre = warm ? lifted_start_centre(parent) : lifted_centre(&n->restriction);
    if (!lifted_init(&n->relaxation, &n->restriction, centre, &usable, err))
        return false;
    if (!usable)
        return true;
    if (warm && !lifted_start_load(s, &n->relaxation, err))
        return false;
    if (!run_rounds(n, warm, err))
        return false;
    if (!subproblem_is_closed(s) && !take_best(n, err))
        return false;
    if (subproblem_is_closed(s) || n->relaxation.iterations == 0)
        return true;
    return round_to_point(n, err) && choose_branch(n, branch, err) &&
           lifted_start_keep(s, &n->relaxation, err);
}

bool bound_by_lifting(subproblem *s, row_branch *branch, error *err)
{
    lifting n = {.subproblem = s, .proposals = NO_PROPOSALS, .proven = INFINITY};
    const bool ok = solve(&n, branch, err);
    lifted_proposals_free(&n.proposals);
    lifted_free(&n.relaxation);
    restriction_free(&n.restriction);
    return ok;
}
