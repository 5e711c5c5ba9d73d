#include "prove/bnb/packing.h"

#include "core/base/memory.h"
#include "core/base/order.h"
#include "core/base/threshold.h"

#include <string.h>

enum {
    /* Candidates looked at before giving up: under a second. */
    MAX_WORK = 200000000,
    CLOCK_PERIOD = 4096,
};

/* A vertex, scored by what switching it on would gain. */
typedef scored_index candidate;

/* One depth of the search: the candidates that could still be switched on. */
typedef struct {
    int32_t count, next;
    int64_t value, promise; /* `promise` is the sum of the gains from `next` on */
} level;

typedef struct {
    int32_t m;
    int64_t *losses;       /* m x m */
    candidate *candidates; /* m for each depth */
    level *levels;
} packer;

/* What switching the variable on gains while all others are off. */
static int64_t profit_of(const spin_graph *g, int32_t i)
{
    int64_t profit = 0;
    EACH_EDGE (k, g, i)
        profit += g->column[k] == 0 ? 2 * g->weight[k] : -2 * g->weight[k];
    return profit;
}

/* Whether it says just that at most one of its variables is 1. */
static bool is_conflict(const whole_row *row)
{
    bool conflict = row->exact && !row_has_lower(row);
    for (int32_t k = 0; conflict && k < row->count; k++)
        conflict = row->entries[k].a > 0 && row->entries[k].a == row->high;
    return conflict;
}

static bool may_be_crowded(const part_model *part)
{
    const spin_graph *const g = part->graph;
    bool may = g->m <= threshold(PACKING_PART);
    for (size_t r = 0; may && part->rows != NULL && r < part->rows->rows.count; r++)
        may = is_conflict(&part->rows->rows.items[r]);
    for (int32_t i = 1; may && i < g->m; i++)
        EACH_EDGE (k, g, i)
            may &= g->column[k] == 0 || g->weight[k] < 0;
    return may;
}

/* A conflict takes away all that the second variable could gain. */
static void load_losses(const packer *p, const part_model *part)
{
    const spin_graph *const g = part->graph;
    for (int32_t j = 1; j < g->m; j++) {
        const int64_t profit = max64(profit_of(g, j), 0);
        EACH_EDGE (k, g, j)
            p->losses[g->column[k] * g->m + j] = g->column[k] != 0 ? 4 * g->weight[k] : 0;
        if (part->rows == NULL)
            continue;
        EACH_ROW_OF (e, part->rows, j - 1) {
            const whole_row *const row = &part->rows->rows.items[e->index];
            for (int32_t k = 0; k < row->count; k++)
                p->losses[(row->entries[k].index + 1) * g->m + j] = -profit;
        }
        p->losses[j * g->m + j] = 0;
    }
}

static bool is_crowded(const packer *p, const spin_graph *g)
{
    double profits = 0, conflicts = 0;
    for (int32_t j = 1; j < g->m; j++) {
        const int64_t profit = max64(profit_of(g, j), 0);
        profits += (double)profit;
        for (int32_t i = 1; i < g->m; i++)
            conflicts += (double)min64(-p->losses[i * g->m + j], profit);
    }
    return conflicts >= (double)threshold(PACKING_CROWDING) * profits;
}

static void keep(const packer *p, int32_t depth, candidate c)
{
    level *const l = &p->levels[depth];
    p->candidates[depth * p->m + l->count] = c;
    l->count += c.score > 0;
    l->promise += max64(c.score, 0);
}

/* Switches on the next candidate of a depth, and sets up the depth below. */
static void descend(const packer *p, int32_t depth)
{
    level *const l = &p->levels[depth];
    const candidate *const list = p->candidates + depth * p->m, chosen = list[l->next++];
    const int64_t *const losses = p->losses + chosen.index * p->m;
    l->promise -= chosen.score;
    l[1] = (level){.value = l->value + chosen.score};
    for (int32_t k = l->next; k < l->count; k++)
        keep(p, depth + 1, (candidate){list[k].score + losses[list[k].index], list[k].index});
}

static bool search(const packer *p, int64_t best_value, const monitor *watch, spin *best)
{
    int64_t work = 0, steps = 0;
    for (int32_t depth = 0; depth >= 0;) {
        const level *const l = &p->levels[depth];
        if (l->value > best_value) {
            best_value = l->value;
            memset(best + 1, -1, (size_t)p->m - 1);
            best[0] = 1;
            for (int32_t d = 0; d < depth; d++)
                best[p->candidates[d * p->m + p->levels[d].next - 1].index] = 1;
        }
        if (l->value + l->promise <= best_value) {
            depth--;
            continue;
        }
        work += 4 + l->count - l->next;
        if (work > MAX_WORK || (++steps % CLOCK_PERIOD == 0 && monitor_expired(watch)))
            return false;
        descend(p, depth++);
    }
    return true;
}

bool solve_packing(const part_model *part, const monitor *watch, spin *best, bool *proven,
                   error *err)
{
    const spin_graph *const g = part->graph;
    *proven = false;
    if (!may_be_crowded(part))
        return true;
    packer p = {.m = g->m};
    spin *off = NULL;
    const bool ok = NEW(p.losses, g->m * g->m, err) && NEW(p.candidates, g->m * g->m, err) &&
                    NEW(p.levels, g->m + 1, err) && NEW(off, g->m, err);
    if (ok)
        load_losses(&p, part);
    if (ok && is_crowded(&p, g)) {
        memset(off, -1, (size_t)g->m);
        off[0] = 1;
        p.levels[0].value = graph_value(g, off);
        for (int32_t i = 1; i < g->m; i++)
            keep(&p, 0, (candidate){profit_of(g, i), i});
        sort_by_score(p.candidates, (size_t)p.levels[0].count);
        *proven = search(&p, graph_value(g, best), watch, best);
    }
    free(p.losses);
    free(p.candidates);
    free(p.levels);
    free(off);
    return ok;
}
