#include "search/anneal/offspring.h"

#include "core/base/critical_path.h"
#include "search/anneal/recombine.h"

/* How warm an anneal from given points starts, as a fraction of the way from cold to hot. Any
 * warmer, and it would forget them. */
#define REHEAT 0.39

enum {
    REPLICAS_PER_FOLD = (REPLICAS - 1) / MOST_FOLDS,
    FOLD_SWEEPS = 30,
    /* Loading, ranking and unloading the replicas, and scoring the child. */
    HANDLING_SWEEPS = 8,
};

void workspace_free(annealing_workspace *space)
{
    ensemble_free(&space->replicas);
    walker_free(&space->walker);
}

/* A mate counts as its complement if that is nearer, since fields may be weak or missing. */
static void cross(const pool *members, size_t parent, uint64_t *child, rng *r)
{
    const int32_t n = members->points.n;
    const uint64_t *const x = points_at(&members->points, parent);
    const int32_t mate = rng_below(r, (int32_t)members->points.count);
    bits_copy(child, points_at(&members->points, (size_t)mate), n);
    if (bits_distance(x, child, n) > n / 2)
        bits_invert(child, n);
    for (size_t word = 0; word < bits_words(n); word++)
        child[word] ^= (child[word] ^ x[word]) & rng_next(r);
}

static void set_replicas(const pool *members, ensemble *e, offspring *o)
{
    if (o->kind == OFFSPRING_FRESH) {
        ensemble_randomize(e, &o->work.random);
        return;
    }
    for (int32_t k = 0; k < REPLICAS; k++) {
        if (o->kind == OFFSPRING_CROSSED)
            cross(members, o->parent, ensemble_point(e, k), &o->work.random);
        else
            bits_copy(ensemble_point(e, k), points_at(&members->points, o->parent),
                      members->points.n);
    }
    ensemble_load(e);
}

/* Recombines the best replica with the next ones, a few at a time. */
static bool fold_replicas(const annealing_model *m, const ensemble *e, offspring *o, error *err)
{
    uint64_t *const best = ensemble_point(e, e->rank[0]);
    const cooling plan = {m->range, FOLD_SWEEPS, 0};
    bits_copy(o->child.x, best, m->land->n);
    for (int32_t fold = 0; fold < o->folds && !job_is_cut(&o->work); fold++) {
        if (fold > 0 && job_moves_left(&o->work) < m->land->n)
            break;
        parent_list parents = {{best}, 1 + REPLICAS_PER_FOLD};
        for (int32_t k = 1; k < parents.count; k++)
            parents.points[k] = ensemble_point(e, e->rank[fold * REPLICAS_PER_FOLD + k]);
        if (!recombine(m->land, &parents, &plan, &o->work, o->child.x, err))
            return false;
        bits_copy(best, o->child.x, m->land->n);
    }
    return true;
}

static bool anneal_replicas(const annealing_model *m, const pool *members, ensemble *e,
                            offspring *o, error *err)
{
    cooling plan = {m->range, o->sweeps, o->seconds};
    if (o->kind != OFFSPRING_FRESH)
        plan.range.hot = m->range.cold + REHEAT * (m->range.hot - m->range.cold);
    set_replicas(members, e, o);
    cool(e, &plan, &o->work);
    ensemble_unload(e);
    return fold_replicas(m, e, o, err);
}

static bool recombine_members(const annealing_model *m, const pool *members, offspring *o,
                              error *err)
{
    parent_list parents = {{points_at(&members->points, o->parent)}, 1};
    int32_t unseen = (int32_t)members->points.count - 1;
    /* Knuth's selection sampling. */
    for (size_t k = 0; k < members->points.count; k++)
        if (k != o->parent && rng_below(&o->work.random, unseen--) < MOST_PARENTS - parents.count)
            parents.points[parents.count++] = points_at(&members->points, k);
    return recombine(m->land, &parents, &(cooling){m->range, o->sweeps, 0}, &o->work, o->child.x,
                     err);
}

static bool prepare(const annealing_model *m, offspring_kind kind, annealing_workspace *space,
                    error *err)
{
    const bool anneals = kind != OFFSPRING_RECOMBINED && kind != OFFSPRING_WALKED;
    bool ok = space->walker.land != NULL || walker_init(&space->walker, m->land, err);
    if (ok && anneals && space->replicas.model == NULL)
        ok = ensemble_init(&space->replicas, &m->model, err);
    if (!ok)
        workspace_free(space);
    return ok;
}

/* It leaves a child even if it fails. */
static bool propose(const annealing_model *m, const pool *members, ensemble *e, offspring *o,
                    error *err)
{
    if (o->kind == OFFSPRING_RECOMBINED)
        return recombine_members(m, members, o, err);
    if (o->kind != OFFSPRING_WALKED)
        return anneal_replicas(m, members, e, o, err);
    if (members->points.count > 0)
        bits_copy(o->child.x, points_at(&members->points, o->parent), m->land->n);
    else
        bits_randomize(o->child.x, m->land->n, &o->work.random);
    return true;
}

static bool make_child(const annealing_model *m, const pool *members, annealing_workspace *space,
                       offspring *o, error *err)
{
    if (!prepare(m, o->kind, space, err))
        return false;
    const bool ok = propose(m, members, &space->replicas, o, err);
    walker *const w = &space->walker;
    walker_move_to(w, o->child.x);
    o->work.used += walker_descend(w, job_moves_left(&o->work));
    if (o->kind == OFFSPRING_WALKED) {
        const tabu_plan plan = {.patience = o->work.allowed, .stop_at = m->stop_at};
        tabu_improve(w, &plan, &o->work, &o->child);
        return ok;
    }
    bits_copy(o->child.x, w->x, m->land->n);
    o->child.score = w->score;
    job_spend(&o->work, HANDLING_SWEEPS * (int64_t)m->land->n);
    return ok;
}

bool offspring_make(const annealing_model *m, const pool *members, annealing_workspace *space,
                    offspring *o, error *err)
{
    o->child.score = INT64_MIN;
    if (job_is_cut(&o->work))
        return true;
    cancel_scope scope;
    cancel_open(&scope, o->work.watch);
    const bool ok = make_child(m, members, space, o, err);
    path_book(o->work.used);
    return cancel_close(&scope, ok);
}
