#include "prove/bnb/row_bounds.h"

#include "core/base/memory.h"
#include "core/base/threshold.h"
#include "prove/bnb/depth_first.h"
#include "prove/bnb/lifting.h"
#include "prove/bnb/linear_bound.h"
#include "prove/bnb/priced.h"
#include "prove/bnb/without_rows.h"

#include <math.h>

enum {
    /* The variables and row entries that a depth-first search may look at, for each point of a
     * leaf. By default that is some milliseconds. A search that runs out has mostly worked in vain,
     * and a short one leaves many open nodes. */
    WORK_PER_POINT = 32,
    /* It gets this much less while a cheap relaxation is the better bound, and while the lifted one
     * is. */
    RELAXED_SAVING = 16,
    LIFTED_SAVING = 4,
    /* Where those have lost to the search, one node in so many tries them again. */
    RETRY_ONE_IN = 32,
};

/* The search may finish in a fraction of the time of the first lifted relaxation, which grows with
 * the cube of the vertices. So it first gets its usual work once more for each so much of that
 * cube. */
#define CUBE_PER_SEARCH 8e6
/* For each so much of it, the groups may take one node instead. */
#define CUBE_PER_GROUP_NODE 4000
/* A cheap relaxation is kept while its gap is at most this many times the search's. */
#define CHEAP_ALLOWANCE 1.5
/* The lifted one is taken up if it leaves at most this fraction of the gap of the others. */
#define LIFTED_GAIN 0.5
/* A linear relaxation that decides more than this fraction of the variables is not improved on. */
#define DECIDED_ENOUGH 0.5

bool row_relaxations_build(row_relaxations *r, const spin_graph *g, const constrained_model *m,
                           const monitor *watch, error *err)
{
    *r = (row_relaxations){.liftable = rows_need_lifting(m), .grouped = rows_have_group(m)};
    if (is_nearly_linear(g) && !linear_build(&r->linear, g, m, err))
        return false;
    return groups_build(&r->groups, g, m, err) && NEW(r->prices, m->rows.count, err) &&
           price_rows(g, m, watch, &r->priced, r->prices, err);
}

void row_relaxations_free(row_relaxations *r)
{
    graph_free(&r->priced);
    free(r->prices);
    linear_free(&r->linear);
    groups_free(&r->groups);
}

static bool bound_priced(subproblem *s, const int64_t *prices, relaxation *r, error *err)
{
    (void)prices;
    s->visit->bound = graph_trivial_bound(&s->graph);
    return !graph_has_pairs(&s->graph) || bound_semidefinitely(s, r, err);
}

static const row_steps *steps_of(const subproblem *s)
{
    static const row_steps plain = {.search = depth_first_search,
                                    .bound_linearly = bound_linearly,
                                    .bound_priced = bound_priced,
                                    .branch = branch_apply};
    return s->witness != NULL ? s->witness->rows : &plain;
}

typedef struct {
    subproblem *subproblem;
    const row_relaxations *relaxations;
    relaxation *workspace;
    row_branch branch, trial; /* the one that is chosen, and room for another */
    relaxation_kind chosen;
    int64_t chosen_bound; /* for none, that of the depth-first search */
    double fractional;    /* as the linear relaxation has found */
    bool must_lift;       /* that has been decided before this node */
    int64_t lifts_above;
} examination;

/* A node follows its parent. One that has none, or was stored, follows the first of its tree. */
static relaxation_kind inherited_by(const visit *v)
{
    return v->node->relaxation != RELAXATION_UNKNOWN ? v->node->relaxation : v->lesson.chosen;
}

static bool may_lift(const examination *e, int32_t vertices)
{
    return e->relaxations->liftable && e->subproblem->visit->rules->bound != NODE_BOUND_PLANE &&
           vertices <= threshold(LIFTED_PART);
}

static bool applies(const examination *e, relaxation_kind kind)
{
    const subproblem *const s = e->subproblem;
    switch (kind) {
    case RELAXATION_LINEAR:
        return e->relaxations->linear.model != NULL;
    case RELAXATION_GROUPS:
        return e->relaxations->groups.model != NULL;
    case RELAXATION_PRICED:
        return graph_has_pairs(s->visit->whole) && s->visit->whole->m <= threshold(TREE_PART);
    default:
        return may_lift(e, s->graph.m) && e->fractional >= 1 - DECIDED_ENOUGH;
    }
}

/* Unless the groups are chosen already, or have no rival, their tree must look small. */
static bool relax_by_groups(examination *e, error *err)
{
    subproblem *const s = e->subproblem;
    const bool rivalled = inherited_by(s->visit) != RELAXATION_GROUPS && may_lift(e, s->graph.m);
    const group_plan plan = {&e->relaxations->groups, steps_of(s)->take_terms,
                             rivalled ? pow(s->graph.m, 3) / CUBE_PER_GROUP_NODE : INFINITY};
    return bound_by_groups(s, &plan, &e->trial, err);
}

static bool relax(examination *e, relaxation_kind kind, error *err)
{
    subproblem *const s = e->subproblem;
    if (kind == RELAXATION_LINEAR)
        return steps_of(s)->bound_linearly(s, &e->relaxations->linear, &e->trial, &e->fractional,
                                           err);
    if (kind == RELAXATION_GROUPS)
        return relax_by_groups(e, err);
    if (kind == RELAXATION_LIFTED)
        return bound_by_lifting(s, &e->trial, err);
    return steps_of(s)->bound_priced(s, e->relaxations->prices, e->workspace, err);
}

static bool pays(const examination *e, relaxation_kind kind, int64_t bound)
{
    const visit *const v = e->subproblem->visit;
    const double gap = (double)(bound - v->incumbent),
                 rival = (double)(e->chosen_bound - v->incumbent);
    if (kind == RELAXATION_LIFTED)
        return e->must_lift || gap <= LIFTED_GAIN * rival;
    /* Their bound may start as low as any, and still rise fast. */
    if (kind == RELAXATION_GROUPS)
        return gap <= rival || inherited_by(v) == kind || may_lift(e, e->subproblem->graph.m);
    /* The search prices the rows too, so an LP that is no better is not worth its time. */
    if (kind == RELAXATION_LINEAR)
        return gap < rival || (gap == rival && v->node->relaxation == kind);
    return gap <= (e->chosen == RELAXATION_NONE ? CHEAP_ALLOWANCE : LIFTED_GAIN) * rival;
}

/* Lowers the visit's bound by one relaxation, and chooses that for the children if it pays. */
static bool try_relaxation(examination *e, relaxation_kind kind, error *err)
{
    subproblem *const s = e->subproblem;
    visit *const v = s->visit;
    if (subproblem_is_closed(s) || monitor_expired(v->rules->watch) ||
        (kind != RELAXATION_LIFTED && !applies(e, kind)))
        return true;
    if (!subproblem_contract(s, kind == RELAXATION_PRICED ? &e->relaxations->priced : v->whole,
                             err))
        return false;
    if (!applies(e, kind))
        return true;
    warm_start *const earlier = s->warm_start;
    const int64_t before = v->bound;
    s->warm_start = NULL;
    e->trial.count = 1;
    e->trial.vertices[0] = e->branch.vertices[0];
    v->bound = graph_trivial_bound(v->whole);
    const bool ok = relax(e, kind, err);
    if (kind == RELAXATION_LIFTED && s->warm_start != NULL && v->bound < e->chosen_bound)
        e->lifts_above = v->bound - (int64_t)(LIFTED_GAIN / (1 - LIFTED_GAIN) *
                                              (double)(e->chosen_bound - v->bound));
    if (ok && s->warm_start != NULL && pays(e, kind, v->bound)) {
        const row_branch replaced = e->branch;
        e->branch = e->trial;
        e->trial = replaced;
        e->chosen = kind;
        e->chosen_bound = v->bound;
        free(earlier);
    } else {
        free(s->warm_start);
        s->warm_start = earlier;
    }
    v->bound = min64(v->bound, before);
    return ok;
}

/* The first node of a tree tries every relaxation, from the cheapest on. */
static bool try_relaxations(examination *e, error *err)
{
    visit *const v = e->subproblem->visit;
    const relaxation_kind inherited = inherited_by(v);
    e->must_lift = inherited == RELAXATION_LIFTED ||
                   (v->lesson.chosen != RELAXATION_UNKNOWN && v->incumbent > v->lesson.lifts_above);
    if (e->must_lift)
        return try_relaxation(e, RELAXATION_LIFTED, err);
    if (inherited != RELAXATION_UNKNOWN && inherited != RELAXATION_NONE)
        return try_relaxation(e, inherited, err);
    if (inherited == RELAXATION_NONE && rng_below(&v->random, RETRY_ONE_IN) != 0)
        return true;
    if (!try_relaxation(e, RELAXATION_LINEAR, err) || !try_relaxation(e, RELAXATION_GROUPS, err))
        return false;
    const bool by_groups = e->chosen == RELAXATION_GROUPS;
    const bool superseded = by_groups || (e->relaxations->grouped && may_lift(e, v->whole->m));
    if (!superseded && !try_relaxation(e, RELAXATION_PRICED, err))
        return false;
    if (inherited == RELAXATION_NONE)
        return true;
    if (!by_groups && !try_relaxation(e, RELAXATION_LIFTED, err))
        return false;
    v->lesson = (tree_lesson){e->chosen, e->lifts_above};
    return true;
}

static int64_t search_work(const examination *e)
{
    const visit *const v = e->subproblem->visit;
    const int64_t usual = (int64_t)WORK_PER_POINT << v->rules->leaf_size;
    const relaxation_kind inherited = v->node->relaxation;
    if (inherited != RELAXATION_UNKNOWN && inherited != RELAXATION_NONE)
        return usual / (inherited == RELAXATION_LIFTED ? LIFTED_SAVING : RELAXED_SAVING);
    const bool lifts_first = inherited == RELAXATION_UNKNOWN &&
                             v->lesson.chosen == RELAXATION_UNKNOWN && may_lift(e, v->whole->m);
    return lifts_first ? (int64_t)((double)usual * (1 + pow(v->whole->m, 3) / CUBE_PER_SEARCH))
                       : usual;
}

static bool bound_and_branch(examination *e, error *err)
{
    subproblem *const s = e->subproblem;
    visit *const v = s->visit;
    v->bound = INT64_MAX;
    if (!steps_of(s)->search(s, search_work(e), e->branch.vertices, err))
        return false;
    e->chosen_bound = v->bound;
    v->bound = min64(v->bound, v->node->bound);
    const bool ok = subproblem_is_closed(s) || try_relaxations(e, err);
    /* What has been tied off is no better than the incumbent, but may be as good. */
    v->bound = min64(max64(v->bound, v->incumbent), v->node->bound);
    if (!ok || subproblem_is_closed(s))
        return ok;
    if (!steps_of(s)->branch(s, &e->branch, err))
        return false;
    v->children[0]->relaxation = v->children[1]->relaxation = e->chosen;
    return true;
}

bool examine_with_rows(subproblem *s, const row_relaxations *relaxations, relaxation *workspace,
                       error *err)
{
    const int32_t m = s->visit->whole->m;
    examination e = {.subproblem = s,
                     .relaxations = relaxations,
                     .workspace = workspace,
                     .branch.count = 1,
                     .chosen = RELAXATION_NONE,
                     .fractional = 1,
                     .lifts_above = INT64_MAX};
    const bool ok = NEW(e.branch.vertices, m, err) && NEW(e.trial.vertices, m, err) &&
                    bound_and_branch(&e, err);
    free(e.branch.vertices);
    free(e.trial.vertices);
    return ok;
}
