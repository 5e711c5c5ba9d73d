#include "prove/bnb/folded_conflicts.h"

#include "core/base/cancel.h"
#include "core/base/memory.h"
#include "core/model/grid.h"
#include "prove/bnb/packer.h"
#include "prove/bnb/sparse_method.h"

#include <math.h>

/* With more conflicts than this for each variable, elimination has no chance. */
enum { MOST_MEAN_DEGREE = 48 };

static size_t count_arcs(const row_list *rows)
{
    size_t arcs = 0;
    for (size_t r = 0; r < rows->count; r++)
        arcs += (size_t)rows->items[r].count * (size_t)rows->items[r].count;
    return arcs;
}

bool has_few_conflicts(const part_model *part)
{
    return count_arcs(&part->rows->rows) <= MOST_MEAN_DEGREE * (size_t)part->graph->m &&
           rows_are_conflicts(part->rows);
}

int64_t conflict_weight(const spin_graph *g, int32_t i)
{
    int64_t gain = vertex_profit(g, i);
    EACH_EDGE (k, g, i)
        gain += g->column[k] != 0 ? max64(4 * g->weight[k], 0) : 0;
    return max64(gain, 0) / 4 + 1;
}

static void add_arc(spin_graph *g, size_t *at, int32_t to, int64_t weight)
{
    g->column[*at] = to;
    g->weight[(*at)++] = weight;
}

/* A penalty of 4 w x y is w (1 + s + t + s t). Edges may be listed more than once, and the first of
 * vertex 0 are kept for the penalties. */
static void add_penalties(const part_model *part, const int64_t *weights, spin_graph *out)
{
    const spin_graph *const g = part->graph;
    size_t at = (size_t)g->m - 1;
    out->constant = g->constant;
    for (int32_t i = 0; i < g->m; i++) {
        EACH_EDGE (k, g, i)
            add_arc(out, &at, g->column[k], g->weight[k]);
        if (i > 0) {
            int64_t field = 0;
            EACH_ROW_OF (e, part->rows, i - 1) {
                const whole_row *const row = &part->rows->rows.items[e->index];
                for (int32_t k = 0; k < row->count; k++) {
                    const int32_t j = row->entries[k].index + 1;
                    const int64_t weight = j != i ? -min64(weights[i], weights[j]) : 0;
                    add_arc(out, &at, j, weight);
                    field += weight;
                    out->constant += j > i ? weight : 0;
                }
            }
            add_arc(out, &at, 0, field);
            add_arc(out, &(size_t){(size_t)i - 1}, i, field);
        }
        out->start[i + 1] = at;
    }
}

/* Leaves the graph empty if its weights would be too large. */
static bool fold(const part_model *part, size_t arcs, spin_graph *folded, error *err)
{
    const spin_graph *const g = part->graph;
    int64_t *weights = NULL;
    literal *identity = NULL;
    spin_graph listed = {0};
    double heaviest = 0;
    bool ok = NEW(weights, g->m, err) && NEW(identity, g->m, err) && cancel_point(arcs, err) &&
              graph_allocate(&listed, g->m, graph_arcs(g) + arcs + 2 * (size_t)g->m, err);
    for (int32_t i = 1; ok && i < g->m; i++) {
        weights[i] = conflict_weight(g, i);
        heaviest = fmax(heaviest, (double)weights[i]);
        identity[i] = literal_of(i, false);
    }
    const double size = (double)(graph_trivial_bound(g) - g->constant) + fabs((double)g->constant);
    if (ok && size + 2 * heaviest * (double)arcs < (double)SCORE_LIMIT) {
        add_penalties(part, weights, &listed);
        ok = graph_contract(&listed, identity, g->m, folded, err);
    }
    graph_free(&listed);
    free(identity);
    free(weights);
    return ok;
}

bool eliminate_with_conflicts(const part_model *part, const monitor *watch, spin *best,
                              bool *proven, error *err)
{
    *proven = false;
    if (!has_few_conflicts(part))
        return true;
    spin_graph folded = {0};
    cancel_scope scope;
    cancel_open(&scope, watch);
    const bool whole = fold(part, count_arcs(&part->rows->rows), &folded, err);
    bool ok = cancel_close(&scope, whole);
    if (whole && folded.m > 0)
        ok = eliminate_if_cheap(&folded, watch, best, proven, err);
    /* No penalty is paid at an optimum, since turning one of its variables off would gain. */
    ok = ok && GUARD(!*proven || graph_value(&folded, best) == graph_value(part->graph, best), err);
    graph_free(&folded);
    return ok;
}
