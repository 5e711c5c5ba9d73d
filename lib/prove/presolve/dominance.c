#include "prove/presolve/dominance.h"

#include "core/base/cancel.h"

static bool is_one_sided(const presolver *ps, int32_t vertex)
{
    const spin_graph *const g = ps->graph;
    EACH_EDGE (k, g, vertex)
        if (ps->state[g->column[k]] == 0 && (g->weight[k] > 0) != (ps->field[vertex] > 0))
            return false;
    return true;
}

bool apply_dominance(presolver *ps, error *err)
{
    for (int32_t first = -1; first < ps->fixing_count;) {
        first = ps->fixing_count;
        int32_t end = first;
        for (int32_t k = 0; k < ps->suspect_count; k++) {
            const int32_t i = ps->suspects[k];
            if (!cancel_point(1, err))
                return false;
            ps->is_suspect[i] = false;
            if (ps->state[i] == 0 && !ps->pinned[i] && presolver_margin(ps, i) > ps->least_margin)
                ps->fixings[end++] = (fixing){i,
                                              is_one_sided(ps, i) ? RULE_ONE_SIDED : RULE_DOMINANCE,
                                              ps->round + 1,
                                              ps->all_optima_remain,
                                              presolver_margin(ps, i),
                                              NOT_BY_ROW};
        }
        ps->suspect_count = 0;
        ps->round += first < end;
        /* A field that outweighs all free edges keeps its sign as they are fixed. */
        for (int32_t k = first; k < end; k++)
            if (!presolver_add_fixing(ps, ps->fixings[k],
                                      ps->field[ps->fixings[k].vertex] > 0 ? 1 : -1, err))
                return false;
    }
    return true;
}
