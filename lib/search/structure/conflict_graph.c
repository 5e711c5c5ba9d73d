#include "search/structure/conflict_graph.h"

#include "core/base/cancel.h"
#include "core/base/memory.h"

double conflict_arcs(const structure *s)
{
    double arcs = 0;
    for (size_t r = 0; r < s->model->rows.count; r++) {
        const double count = s->model->rows.items[r].count;
        arcs += s->kinds[r] == ROW_CONFLICT ? count * (count - 1) : 0;
    }
    return arcs;
}

/* Calls for each pair j > i once. Without heads it only counts the arcs of each variable in `next`,
 * and otherwise it writes them there. `seen` is room for a number for each variable. */
static bool list_arcs(const structure *s, conflict_graph *g, int32_t *next, int32_t *seen,
                      error *err)
{
    const constrained_model *const m = s->model;
    memset(seen, -1, (size_t)m->base.n * sizeof *seen);
    for (int32_t i = 0; i < m->base.n; i++) {
        EACH_ROW_OF (e, m, i) {
            const whole_row *const row = &m->rows.items[e->index];
            if (!cancel_point((size_t)row->count, err))
                return false;
            for (int32_t k = 0; s->kinds[e->index] == ROW_CONFLICT && k < row->count; k++) {
                const int32_t j = row->entries[k].index;
                if (j <= i || seen[j] == i)
                    continue;
                seen[j] = i;
                const int32_t out = next[i]++, back = next[j]++;
                if (g->head == NULL)
                    continue;
                g->head[out] = j;
                g->head[back] = i;
                g->twin[out] = back;
                g->twin[back] = out;
            }
        }
    }
    return true;
}

bool conflict_graph_build(const structure *s, conflict_graph *g, error *err)
{
    const int32_t n = s->model->base.n;
    int32_t *seen = NULL;
    *g = (conflict_graph){0};
    bool ok =
        NEW(g->start, n + 2, err) && NEW(seen, n, err) && list_arcs(s, g, g->start + 2, seen, err);
    for (int32_t i = 0; ok && i < n; i++)
        g->start[i + 2] += g->start[i + 1];
    /* Filling in the arcs of i moves start[i + 1] on to their end. */
    ok = ok && NEW(g->head, g->start[n + 1], err) && NEW(g->twin, g->start[n + 1], err) &&
         list_arcs(s, g, g->start + 1, seen, err);
    free(seen);
    return ok;
}

void conflict_graph_free(conflict_graph *g)
{
    free(g->start);
    free(g->head);
    free(g->twin);
}
