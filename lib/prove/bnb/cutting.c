#include "prove/bnb/cutting.h"

#include "core/base/memory.h"
#include "prove/sdp/lagrangian.h"
#include "prove/sdp/separation.h"

#include <math.h>
#include <string.h>

enum {
    /* Of L-BFGS in a round. With fewer, the multipliers move on a point that is too far off. */
    STEPS = 8,
    /* A round turns a vector by less than a right angle, so a random V gets a few short ones. */
    FIRST_ROUNDS = 3,
    FIRST_STEPS = 3,
    /* Rounds before the trend is judged, with and without a warm start, and in all. */
    LEAST_ROUNDS = 3,
    LEAST_COLD_ROUNDS = 12,
    MAX_ROUNDS = 60,
    /* For each vertex and round. Larger cliques close more nodes, and each costs more. */
    TRIANGLES = 4,
    CLIQUE_TRIES = 2,
    HYPERPLANES = 2,
};

/* A node is given up unless its present pace closes it within this many rounds. */
#define HORIZON 2.8
#define LEAST_VIOLATION 0.02F
#define CLIQUE_PREMIUM 0.04F
/* In residuals, the room below the target that is worth a factorisation, and that which is enough
 * without further cuts. */
#define LEAST_ROOM 0.05
#define AMPLE_ROOM 0.08
/* The barrier's gap is at least so many typical weights, and otherwise a share of the distance to
 * the target from below or from above. A wider one gives a certificate sooner, and a weaker one. */
#define FIRST_BARRIER 1.0
#define LEAST_BARRIER 0.35
#define BARRIER_BELOW 0.6
#define BARRIER_ABOVE 0.1
/* Of that gap, what lies between the Lagrangian and the value that decides the node's fate. */
#define BARRIER_LOSS 0.8
/* Of the penalty, once the estimate is below the target: the multipliers then need to settle. */
#define SETTLING_PENALTY 0.4F
/* Noise on the inherited V, whose vectors have lengths of about sqrt(m). */
#define SHAKE 0.7F

static bool inherit(const subproblem *s, relaxation *r, error *err)
{
    const warm_start *const parent = s->visit->node->warm_start;
    const int32_t shared = (int32_t)min64(parent->rank, r->rank);
    for (int32_t a = 0; a < parent->m; a++) {
        const literal l = s->image[parent->vertices[a]];
        /* A heavy vector moves least when it is tied to another. */
        const float weight = literal_sign(l) * (float)(fabs(parent->y[a]) / r->scale + 1);
        for (int32_t k = 0; k < shared; k++)
            *relaxation_entry(r, literal_vertex(l), k) += weight * parent->v[a * parent->rank + k];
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
    relaxation_perturb(r, SHAKE, &v->random);
    for (int32_t k = 0; parent == NULL && k < FIRST_ROUNDS; k++)
        if (!relaxation_round(r, FIRST_STEPS, v->rules->watch, err))
            return false;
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
                side += normal[k] * *relaxation_entry(r, i, k);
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

/* A vertex counts by its own weight, and by how many others turn with it. */
static void weigh_vertices(const relaxation *r, double *weights)
{
    for (int32_t i = 0; i < r->m; i++) {
        const float *const row = r->x + i * r->stride;
        float squares = 0;
        for (int32_t j = 0; j < r->m; j++)
            squares += row[j] * row[j];
        weights[i] = pow(fmax(r->y[i], 0) * squares, 0.75);
    }
}

/* The pair that is least decided, and whose vertices count most. */
static bool choose_pair(subproblem *s, relaxation *r, error *err)
{
    double best = -INFINITY, *weights = NULL;
    s->first = 0;
    s->second = 1;
    if (!relaxation_form_x(r, err) || !NEW(weights, r->m, err))
        return false;
    weigh_vertices(r, weights);
    for (int32_t j = 1; j < r->m; j++) {
        for (int32_t i = 0; i < j; i++) {
            const double merit = (1 - fabsf(r->x[j * r->stride + i])) * weights[i] * weights[j];
            if (merit > best) {
                best = merit;
                s->first = i;
                s->second = j;
            }
        }
    }
    free(weights);
    return true;
}

static bool prepare_branching(subproblem *s, const relaxation *r, error *err)
{
    if (!subproblem_keep_warm_start(s, r->rank, r->cuts.count, 0, err))
        return false;
    for (int32_t i = 0; i < r->m; i++)
        for (int32_t k = 0; k < r->rank; k++)
            s->warm_start->v[i * r->rank + k] = *relaxation_entry(r, i, k);
    memcpy(s->warm_start->y, r->y, (size_t)r->m * sizeof *r->y);
    for (size_t k = 0; k < r->cuts.count; k++)
        s->warm_start->cuts[k] = r->cuts.items[k];
    return true;
}

static double barrier_for(const relaxation *r, double target)
{
    const double above = r->lagrangian - target;
    return fmax(LEAST_BARRIER * r->scale, fmax(BARRIER_ABOVE * above, -BARRIER_BELOW * above));
}

static bool run_rounds(subproblem *s, relaxation *r, const monitor *watch, error *err)
{
    visit *const v = s->visit;
    const int32_t least_rounds = v->node->warm_start != NULL ? LEAST_ROUNDS : LEAST_COLD_ROUNDS;
    const separation_plan plan = {(size_t)(TRIANGLES * r->m), (size_t)(CLIQUE_TRIES * r->m),
                                  MAX_CUT_SIZE, LEAST_VIOLATION, CLIQUE_PREMIUM};
    const float full_penalty = r->penalty;
    double earlier[2] = {INFINITY, INFINITY};
    r->barrier = FIRST_BARRIER * r->scale;
    for (int32_t round = 1;; round++) {
        if (!relaxation_round(r, STEPS, watch, err))
            return false;
        /* A node that can be closed outright is not left to the allowance. */
        const double strict = subproblem_target(s, 0);
        const double target = r->estimate < strict ? strict : subproblem_target(s, v->allowance);
        if (r->estimate < target && !try_to_close(s, r, target, err))
            return false;
        const double level = r->lagrangian + BARRIER_LOSS * r->barrier;
        const double pace = (earlier[round % 2] - level) / 2;
        const bool hopeless = round >= least_rounds && !(level - target < HORIZON * fmax(pace, 0));
        if (subproblem_is_closed(s) || hopeless || round >= MAX_ROUNDS || monitor_expired(watch))
            return true;
        earlier[round % 2] = level;
        r->barrier = barrier_for(r, target);
        r->penalty = r->estimate < target ? SETTLING_PENALTY * full_penalty : full_penalty;
        /* Once the estimate is well below the target, what is lacking is accuracy and not cuts. */
        if (target - r->estimate < AMPLE_ROOM * r->residual && !separate(r, &plan, &v->random, err))
            return false;
    }
}

/* Squared penalties make the barrier far wider than a step of the values, and it may then be all
 * that keeps a root open. */
static bool narrow_barrier(subproblem *s, relaxation *r, const monitor *watch, error *err)
{
    enum { MOST_NARROWINGS = 24, NARROW_STEPS = 30 };
    const double target = subproblem_target(s, 0);
    for (int32_t k = 0; k < MOST_NARROWINGS && s->visit->node->warm_start == NULL; k++) {
        if (subproblem_is_closed(s) || r->lagrangian >= target || monitor_expired(watch))
            break;
        r->barrier /= 2;
        if (!relaxation_round(r, NARROW_STEPS, watch, err) || !try_to_close(s, r, target, err))
            return false;
    }
    return true;
}

static bool bound_and_prepare(subproblem *s, relaxation *r, error *err)
{
    const monitor watch = prover_leave_time(&s->prover, s->visit->rules->watch);
    if (!start(s, r, err) || !run_rounds(s, r, &watch, err))
        return false;
    if (!narrow_barrier(s, r, &watch, err))
        return false;
    if (subproblem_is_closed(s))
        return true;
    round_to_points(s, r);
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

bool bound_with_cuts(subproblem *s, relaxation *r, error *err)
{
    const visit *const v = s->visit;
    team *const t =
        node_is_root(v->node, v->whole->m) ? relaxation_team(s->graph.m, v->rules->threads) : NULL;
    r->team = s->prover.team = t;
    const bool ok = bound_and_prepare(s, r, err);
    r->team = s->prover.team = NULL;
    team_close(t);
    return ok;
}
