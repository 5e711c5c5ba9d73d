#include "prove/spin/heuristic.h"

#include "core/base/cancel.h"
#include "core/base/memory.h"
#include "core/base/threshold.h"
#include "prove/spin/model.h"
#include "search/qubo/qubo_search.h"
#include "search/qubo/recovered_search.h"

#include <math.h>

static bool search(const form *f, double fraction, bool recovers, search_budget *budget,
                   point_list *points, error *err)
{
    recovered_model recovered = {0};
    /* Where restarts disagree on so small a model, visiting every point is quicker than a tree. */
    const bool enumerable = points->n <= threshold(GRAY_ENUMERATION);
    const qubo_task task = {.qubo = {f, points->n, 1, NAN},
                            .recovered = &recovered,
                            .flips_only = !recovers,
                            .effort = recovers && enumerable ? EFFORT_TRUSTED : EFFORT_USUAL,
                            .scale = fraction,
                            .count = 1,
                            .distance = 1};
    qubo_outcome outcome;
    bool ok = !recovers || recover_in_time(f, points->n, 1, budget, &recovered, err);
    ok = ok && qubo_search(&task, budget, points, &outcome, err);
    recovered_free(&recovered);
    return ok;
}

static bool improve(const spin_graph *g, double fraction, bool recovers, search_budget *budget,
                    spin *s, error *err)
{
    form f;
    point_list points = {.n = g->m - 1};
    spin *found = NULL;
    bool ok = graph_to_form(g, &f, err) && NEW(found, g->m, err);
    ok = ok && spins_add_point(s, &points, err);
    ok = ok && search(&f, fraction, recovers, budget, &points, err);
    ok = ok && cancel_point(graph_arcs(g), err);
    if (ok) {
        spins_from_point(points_at(&points, 0), points.n, found);
        if (graph_descend(g, found) > graph_value(g, s))
            memcpy(s, found, (size_t)g->m);
    }
    free(found);
    points_free(&points);
    form_free(&f);
    return ok;
}

bool graph_heuristic(const spin_graph *g, double fraction, search_budget *budget, spin *s,
                     error *err)
{
    return improve(g, fraction, false, budget, s, err);
}

bool graph_incumbent(const spin_graph *g, double fraction, search_budget *budget, spin *s,
                     error *err)
{
    return improve(g, fraction, true, budget, s, err);
}
