#include "prove/bnb/cutting.h"

#include "prove/sdp/separation.h"

#include <math.h>
#include <string.h>

enum {
    /* Of L-BFGS in a round. With fewer, the multipliers move on a point that is too far off. */
    STEPS = 14,
    /* Rounds before the trend is judged, with and without a warm start, and in all. */
    LEAST_ROUNDS = 2,
    LEAST_COLD_ROUNDS = 12,
    MAX_ROUNDS = 40,
    /* For each vertex and round. Larger cliques close more nodes, and each costs more. */
    TRIANGLES = 3,
    CLIQUE_TRIES = 2,
    POLISH_ROUNDS = 2,
    POLISH_STEPS = 40,
    HYPERPLANES = 2,
};

/* A node is given up unless its present pace closes it within this many rounds. */
#define HORIZON 2.5
#define LEAST_VIOLATION 0.03F
/* With less room than this fraction of the residual, a factorisation is sure to fail. */
#define LEAST_ROOM 0.1
/* In typical weights. A node this far above its target has hundreds of nodes below it. */
#define FAR_ABOVE 15
/* Noise on the inherited V, whose vectors have lengths of about sqrt(m). */
#define SHAKE 0.7F

static bool inherit(const subproblem *s, relaxation *r, error *err)
{
    const warm_start *const parent = s->visit->node->warm_start;
    const size_t rank = (size_t)r->rank, shared = (size_t)min64(parent->rank, r->rank);
    for (int32_t a = 0; a < parent->m; a++) {
        const literal l = s->image[parent->vertices[a]];
        /* A heavy vector moves least when it is tied to another. */
        const float weight = literal_sign(l) * (float)(fabs(parent->y[a]) / r->scale + 1);
        for (size_t k = 0; k < shared; k++)
            r->v[(size_t)literal_vertex(l) * rank + k] +=
                weight * parent->v[(size_t)a * (size_t)parent->rank + k];
    }
    return subproblem_inherit_cuts(s, &r->cuts, err);
}

static bool start(const subproblem *s, relaxation *r, error *err)
{
    visit *const v = s->visit;
    const warm_start *const parent = v->node->warm_start;
    const int32_t rank = parent != NULL ? (int32_t)min64(parent->rank, round_to_lanes(s->graph.m))
                                        : relaxation_rank(s->graph.m);
    if (!relaxation_load(r, &s->graph, rank, err) || (parent != NULL && !inherit(s, r, err)))
        return false;
    /* A column that has died out would never come back by itself. */
    relaxation_perturb(r, SHAKE, &v->random);
    return true;
}

/* Cuts V by random hyperplanes. */
static void round_to_points(subproblem *s, const relaxation *r)
{
    float normal[MAX_RANK];
    for (int32_t attempt = 0; attempt < HYPERPLANES && s->visit->rules->heuristics; attempt++) {
        for (int32_t k = 0; k < r->rank; k++)
            normal[k] = (float)(rng_unit(&s->visit->random) - 0.5);
        for (int32_t i = 0; i < r->m; i++) {
            float side = 0;
            for (int32_t k = 0; k < r->rank; k++)
                side += normal[k] * r->v[i * r->rank + k];
            s->spins[i] = side > 0 ? 1 : -1;
        }
        subproblem_offer(s, graph_descend(&s->graph, s->spins));
    }
}

static bool try_to_close(subproblem *s, relaxation *r, double target, error *err)
{
    certificate c = relaxation_certificate(r);
    const double room = 0.999 * (target - certificate_bound(&s->graph, &c));
    bool accepted = false;
    if (room > LEAST_ROOM * r->residual &&
        !prover_try_raising(&s->prover, &c, room, &accepted, err))
        return false;
    if (accepted)
        subproblem_take_bound(s, &c);
    return true;
}

/* The pair that is least decided, and whose vertices weigh most. */
static bool choose_pair(subproblem *s, relaxation *r, error *err)
{
    double best = -INFINITY;
    s->first = 0;
    s->second = 1;
    if (!relaxation_form_x(r, err))
        return false;
    for (int32_t j = 1; j < r->m; j++) {
        for (int32_t i = 0; i < j; i++) {
            const double merit = (1 - fabsf(r->x[j * r->stride + i])) * r->y[i] * r->y[j];
            if (merit > best) {
                best = merit;
                s->first = i;
                s->second = j;
            }
        }
    }
    return true;
}

static bool prepare_branching(subproblem *s, const relaxation *r, error *err)
{
    if (!subproblem_keep_warm_start(s, r->rank, r->cuts.count, 0, err))
        return false;
    memcpy(s->warm_start->v, r->v, (size_t)r->m * (size_t)r->rank * sizeof *r->v);
    memcpy(s->warm_start->y, r->y, (size_t)r->m * sizeof *r->y);
    for (size_t k = 0; k < r->cuts.count; k++)
        s->warm_start->cuts[k] = r->cuts.items[k];
    return true;
}

static bool run_rounds(subproblem *s, relaxation *r, const monitor *watch, error *err)
{
    visit *const v = s->visit;
    const int32_t least_rounds = v->node->warm_start != NULL ? LEAST_ROUNDS : LEAST_COLD_ROUNDS;
    const separation_plan plan = {(size_t)(TRIANGLES * r->m), (size_t)(CLIQUE_TRIES * r->m),
                                  MAX_CUT_SIZE, LEAST_VIOLATION};
    double earlier[2] = {INFINITY, INFINITY};
    for (int32_t round = 1;; round++) {
        if (!relaxation_round(r, STEPS, watch, err))
            return false;
        /* A node that can be closed outright is not left to the allowance. */
        const double strict = subproblem_target(s, 0);
        const double target = r->estimate < strict ? strict : subproblem_target(s, v->allowance);
        if (!try_to_close(s, r, target, err))
            return false;
        const double pace = (earlier[round % 2] - r->lagrangian) / 2;
        const bool hopeless =
            round >= least_rounds && !(r->lagrangian - target < HORIZON * fmax(pace, 0));
        if (subproblem_is_closed(s) || hopeless || round >= MAX_ROUNDS || monitor_expired(watch))
            return true;
        earlier[round % 2] = r->lagrangian;
        /* Once the estimate is well below the target, what is lacking is accuracy and not cuts. */
        if (target - r->estimate < LEAST_ROOM * r->residual && !separate(r, &plan, &v->random, err))
            return false;
    }
}

bool bound_with_cuts(subproblem *s, relaxation *r, error *err)
{
    const monitor watch = prover_leave_time(&s->prover, s->visit->rules->watch);
    if (!start(s, r, err) || !run_rounds(s, r, &watch, err))
        return false;
    if (subproblem_is_closed(s))
        return true;
    round_to_points(s, r);
    /* Far above the target, many nodes lie ahead and a limit may end the search. A y that needs
     * little repair is then worth its cost, as it gives the bound that the user sees. */
    const bool far = r->lagrangian - subproblem_target(s, 0) > FAR_ABOVE * r->scale;
    for (int32_t k = 0; far && k < POLISH_ROUNDS && !monitor_expired(&watch); k++)
        if (!relaxation_round(r, POLISH_STEPS, &watch, err))
            return false;
    certificate c = relaxation_certificate(r);
    const double room =
        (double)(s->visit->bound - s->graph.constant) - certificate_bound(&s->graph, &c);
    bool accepted = false;
    if (!prover_repair(&s->prover, &c, (repair_plan){r->residual / 2, 2, room}, &accepted, err))
        return false;
    if (accepted)
        subproblem_take_bound(s, &c);
    if (subproblem_is_closed(s) || monitor_expired(s->visit->rules->watch))
        return true;
    return choose_pair(s, r, err) && prepare_branching(s, r, err);
}
