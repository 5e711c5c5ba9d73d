#include "prove/sdp/tighten.h"

#include "core/base/cancel.h"
#include "prove/sdp/separation.h"

#include <math.h>
#include <string.h>

enum {
    STEPS = 30,
    MAX_ROUNDS = 400,
    /* Rounds over which progress is judged against the tolerance. */
    PROGRESS_WINDOW = 8,
    /* At the end, rounds without new cuts bring y close to a certificate. */
    POLISH_STEPS = 100,
    MAX_POLISH_ROUNDS = 12,
    NEW_CUTS_PER_VERTEX = 3,
};

#define LEAST_VIOLATION 1e-3F
/* Of the time left, for the cutting rounds. */
#define CUTTING_FRACTION 0.75

/* The cuts that it has found by the time that the monitor expires will do. */
static bool separate_in_time(relaxation *r, const separation_plan *plan, const monitor *watch,
                             rng *random, error *err)
{
    const monitor own = monitor_alone(watch);
    cancel_scope scope;
    cancel_open(&scope, &own);
    return cancel_close(&scope, separate(r, plan, random, err));
}

static bool cut_rounds(relaxation *r, const spin_graph *g, const accuracy *wanted, rng *random,
                       bool *converged, error *err)
{
    const monitor watch = monitor_share(wanted->watch, CUTTING_FRACTION);
    const separation_plan plan = {.triangles = NEW_CUTS_PER_VERTEX * (size_t)r->m,
                                  .largest = 3,
                                  .least_violation = LEAST_VIOLATION};
    double earlier = INFINITY;
    *converged = false;
    for (int32_t round = 1;
         round <= MAX_ROUNDS && r->iterations < wanted->iterations && !monitor_expired(&watch);
         round++) {
        r->barrier = accuracy_gap(wanted, g, r->lagrangian);
        if (!relaxation_round(r, STEPS, &watch, err) ||
            !separate_in_time(r, &plan, &watch, random, err))
            return false;
        monitor_show(&watch, "round %d, %zu cuts", round, r->cuts.count);
        /* A round that was cut short says nothing of the progress. */
        if (round % PROGRESS_WINDOW == 0 && !monitor_expired(&watch)) {
            *converged = earlier - r->lagrangian < accuracy_gap(wanted, g, r->lagrangian);
            earlier = r->lagrangian;
        }
        if (*converged)
            break;
    }
    return true;
}

static bool polish(relaxation *r, double allowed, const monitor *watch, error *err)
{
    for (int32_t round = 0; round < MAX_POLISH_ROUNDS; round++) {
        if (!relaxation_round(r, POLISH_STEPS, watch, err))
            return false;
        if (r->residual <= allowed || monitor_expired(watch))
            break;
    }
    return true;
}

bool tighten_with_triangles(prover *p, const accuracy *wanted, rng *random, const factor *v,
                            double *y, cut_list *cuts, sdp_outcome *outcome, bool *improved,
                            error *err)
{
    const spin_graph *const g = p->graph;
    if (v->rank == 0 || g->m < 3)
        return true;
    const monitor watch = prover_leave_time(p, wanted->watch);
    accuracy sooner = *wanted;
    sooner.watch = &watch;
    relaxation r = {.team = p->team};
    bool ok = relaxation_load(&r, g, (int32_t)max64(v->rank, relaxation_rank(g->m)), err);
    for (int32_t i = 0; ok && i < g->m; i++)
        for (int32_t k = 0; k < v->rank; k++)
            *relaxation_entry(&r, i, k) = (float)v->vectors[i * v->rank + k];
    if (ok)
        relaxation_perturb(&r, 0.02F, random);
    ok = ok && cut_rounds(&r, g, &sooner, random, &outcome->converged, err) &&
         polish(&r, accuracy_gap(wanted, g, r.lagrangian), &watch, err);
    if (ok) {
        certificate c = relaxation_certificate(&r);
        const double room = certificate_bound(g, &(certificate){.y = y}) - certificate_bound(g, &c);
        outcome->iterations += r.iterations;
        ok = prover_repair(p, &c, (repair_plan){r.residual / 4, 2, room}, improved, err);
    }
    if (*improved) {
        memcpy(y, r.y, (size_t)g->m * sizeof *y);
        *cuts = r.cuts;
        r.cuts = (cut_list){0};
    }
    relaxation_free(&r);
    return ok;
}
