#include "prove/spin/heuristic.h"

#include "core/base/cancel.h"
#include "core/base/memory.h"
#include "prove/spin/model.h"
#include "search/anneal/optimise.h"

#include <math.h>

bool graph_heuristic(const spin_graph *g, double fraction, search_budget *budget, spin *s,
                     error *err)
{
    form f;
    point_list points = {.n = g->m - 1};
    spin *found = NULL;
    bool ok = graph_to_form(g, &f, err) && NEW(found, g->m, err);
    ok = ok && spins_add_point(s, &points, err);
    if (ok) {
        const optimise_task task = {&f, points.n, 1, NAN};
        budget->moves_left =
            min64(budget->moves_left, (int64_t)(fraction * (double)optimise_default_moves(&task)));
        ok = optimise(&task, budget, &points, err);
    }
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
