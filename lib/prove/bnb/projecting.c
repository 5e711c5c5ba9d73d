#include "prove/bnb/projecting.h"

#include "core/base/memory.h"
#include "prove/sdp/plane.h"

#include <string.h>

enum { NODE_ITERATIONS = 5, ROOT_SWEEPS = 2000 };

/* Loose, since the method starts badly from a shift that lies on the boundary. */
#define TOLERANCE 1e-2

static bool solve(subproblem *s, certificate *c, error *err)
{
    visit *const v = s->visit;
    const warm_start *const parent = v->node->warm_start;
    accuracy wanted = {.tolerance = TOLERANCE, .iterations = ROOT_SWEEPS, .watch = v->rules->watch};
    sdp_outcome outcome;
    if (parent == NULL) {
        factor solved = {0};
        const bool ok = lowrank_solve(&s->prover, &wanted, &v->random, &solved, c, &outcome, err);
        free(solved.vectors);
        return ok;
    }
    for (int32_t a = 0; a < parent->m; a++)
        c->y[literal_vertex(s->image[parent->vertices[a]])] += parent->y[a];
    wanted.iterations = NODE_ITERATIONS;
    wanted.tolerance = 0;
    const plane_plan plan = {true, subproblem_target(s, v->allowance), &wanted, 0};
    return plane_solve(&s->prover, &plan, c, &outcome, err);
}

bool bound_with_plane(subproblem *s, error *err)
{
    certificate c = {0};
    bool ok = NEW(c.y, s->graph.m, err) && solve(s, &c, err);
    if (ok)
        subproblem_take_bound(s, &c);
    if (ok && !subproblem_is_closed(s) && !monitor_expired(s->visit->rules->watch)) {
        s->first = 0;
        s->second = 1;
        ok = subproblem_keep_warm_start(s, 0, 0, 0, err);
        if (ok)
            memcpy(s->warm_start->y, c.y, (size_t)s->graph.m * sizeof *c.y);
    }
    free(c.y);
    return ok;
}
