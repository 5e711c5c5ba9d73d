#include "search/anneal/recombine.h"

#include "core/base/memory.h"
#include "search/anneal/contraction.h"
#include "search/anneal/elimination.h"

enum {
    /* So many replicas of a contracted model are recombined. */
    RECOMBINED_REPLICAS = 4,
    /* What a contraction costs in moves: for each variable, for each cluster, and at least. */
    CONTRACTION_MOVES = 12,
    CLUSTER_MOVES = 50,
    SETUP_MOVES = 3000,
};

/* The recursion ends at a model that keeps more of the variables, as its replicas would too. */
#define LEAST_SHRINKAGE 0.7

/* The best replicas, and the zero point, which stands for the first parent a level up. */
static parent_list best_replicas(const ensemble *e)
{
    parent_list best = {.count = RECOMBINED_REPLICAS + 1};
    for (int32_t k = 0; k < RECOMBINED_REPLICAS; k++)
        best.points[k] = ensemble_point(e, e->rank[k]);
    uint64_t *const zero = ensemble_point(e, e->rank[REPLICAS - 1]);
    memset(zero, 0, bits_words(e->model->graph.n) * sizeof *zero);
    best.points[RECOMBINED_REPLICAS] = zero;
    return best;
}

/* Leaves y at zero unless it finds a point that is as good. */
// NOLINTNEXTLINE(misc-no-recursion): the models shrink geometrically
static bool search_core(const landscape *core, bool recurse, cooling plan, job_budget *job,
                        uint64_t *y, error *err)
{
    replica_model model;
    ensemble e = {0};
    bool ok = replicas_build(core, &model, err) && ensemble_init(&e, &model, err);
    if (ok) {
        plan.sweeps = min64(plan.sweeps, job_moves_left(job) / core->n);
        ensemble_randomize(&e, &job->random);
        cool(&e, &plan, job);
        ensemble_unload(&e);
        const parent_list best = best_replicas(&e);
        /* Replicas that agree on the score have most likely solved the model. */
        const bool agreed = e.score[e.rank[0]] == e.score[e.rank[RECOMBINED_REPLICAS - 1]];
        plan.sweeps = min64(plan.sweeps, core->n / 8 + 16);
        if (recurse && !agreed && !job_is_cut(job))
            ok = recombine(core, &best, &plan, job, y, err);
        else
            bits_copy(y, best.points[0], core->n);
    }
    if (ok && landscape_sparse_score(core, y) < 0)
        memset(y, 0, bits_words(core->n) * sizeof *y);
    ensemble_free(&e);
    replicas_free(&model);
    return ok;
}

// NOLINTNEXTLINE(misc-no-recursion)
bool recombine(const landscape *land, const parent_list *parents, const cooling *plan,
               job_budget *job, uint64_t *child, error *err)
{
    contraction clusters;
    elimination reduced = {0};
    uint64_t *in_core = NULL, *flips = NULL;
    bits_copy(child, parents->points[0], land->n);
    bool ok = contraction_build(land, parents->points, parents->count, &clusters, err) &&
              elimination_build(&clusters.land, &reduced, err);
    const int32_t left = reduced.core.n;
    ok = ok && NEW(in_core, bits_words(left), err) && NEW(flips, bits_words(clusters.land.n), err);
    if (ok && left > 0 && job_moves_left(job) >= left && !job_is_cut(job))
        ok =
            search_core(&reduced.core, left <= LEAST_SHRINKAGE * land->n, *plan, job, in_core, err);
    if (ok) {
        elimination_lift(&reduced, in_core, flips);
        contraction_flip(&clusters, flips, child);
    }
    /* This comes last, so that a short budget goes to the anneal. */
    job_spend(job, CONTRACTION_MOVES * (int64_t)land->n + CLUSTER_MOVES * (int64_t)clusters.land.n +
                       SETUP_MOVES);
    free(in_core);
    free(flips);
    elimination_free(&reduced);
    contraction_free(&clusters);
    return ok;
}
