#include "prove/bnb/packer.h"

#include "core/base/memory.h"
#include "core/base/order.h"
#include "core/base/threshold.h"

int64_t vertex_profit(const spin_graph *g, int32_t i)
{
    int64_t profit = 0;
    EACH_EDGE (k, g, i)
        profit += g->column[k] == 0 ? 2 * g->weight[k] : -2 * g->weight[k];
    return profit;
}

bool rows_are_conflicts(const constrained_model *m)
{
    bool all = true;
    for (const whole_row *row = m->rows.items; all && row < m->rows.items + m->rows.count; row++) {
        all = row->exact && !row_has_lower(row);
        for (int32_t k = 0; all && k < row->count; k++)
            all = row->entries[k].a > 0 && row->entries[k].a == row->high;
    }
    return all;
}

static bool may_be_crowded(const part_model *part)
{
    const spin_graph *const g = part->graph;
    bool may =
        g->m <= threshold(PACKING_PART) && (part->rows == NULL || rows_are_conflicts(part->rows));
    for (int32_t i = 1; may && i < g->m; i++)
        EACH_EDGE (k, g, i)
            may &= g->column[k] == 0 || g->weight[k] < 0;
    return may;
}

typedef struct {
    int64_t profit; /* at least 0 */
    int32_t rivals, vertex;
} vertex_rank;

static void load_losses(const packer *p, const part_model *part, vertex_rank *ranks)
{
    const spin_graph *const g = part->graph;
    for (int32_t j = 1; j < g->m; j++) {
        const int64_t profit = max64(vertex_profit(g, j), 0);
        ranks[j] = (vertex_rank){.profit = profit, .vertex = j};
        EACH_EDGE (k, g, j)
            p->losses[g->column[k] * g->m + j] = g->column[k] != 0 ? -4 * g->weight[k] : 0;
        if (part->rows == NULL)
            continue;
        EACH_ROW_OF (e, part->rows, j - 1) {
            const whole_row *const row = &part->rows->rows.items[e->index];
            for (int32_t k = 0; k < row->count; k++)
                p->losses[(row->entries[k].index + 1) * g->m + j] = profit;
        }
        p->losses[j * g->m + j] = 0;
    }
}

static bool are_rivals(const packer *p, const vertex_rank *a, const vertex_rank *b)
{
    const int64_t smaller = min64(a->profit, b->profit);
    return smaller > 0 && p->losses[a->vertex * p->m + b->vertex] >= smaller;
}

/* It also counts the rivals. */
static bool is_crowded(const packer *p, vertex_rank *ranks)
{
    double profits = 0, losses = 0;
    for (int32_t i = 1; i < p->m; i++) {
        profits += (double)ranks[i].profit;
        for (int32_t j = 1; j < p->m; j++) {
            losses += (double)min64(p->losses[i * p->m + j], ranks[j].profit);
            ranks[i].rivals += are_rivals(p, &ranks[i], &ranks[j]);
        }
    }
    return losses >= (double)threshold(PACKING_CROWDING) * profits;
}

/* Fills one class from the uncovered positions, each with the first that fits. */
static void cover_class(const packer *p, packing_level *l, size_t word)
{
    const int64_t before = packing_bound(l) - l->value;
    uint64_t *const fitting = p->fitting;
    int64_t greatest = 0;
    for (size_t w = word; w < p->words; w++)
        fitting[w] = p->uncovered[w];
    for (int32_t size = 0; word < p->words && size < LARGEST_CLASS;) {
        if (fitting[word] == 0) {
            word++;
            continue;
        }
        const int32_t at = (int32_t)(64 * word) + __builtin_ctzll(fitting[word]);
        const uint64_t *const rivals = p->rivals + (size_t)at * p->words;
        for (size_t w = word; w < p->words; w++)
            fitting[w] &= rivals[w];
        bits_flip(p->uncovered, at);
        greatest = max64(greatest, p->gains[at]);
        l->candidates[l->count++] = (candidate){p->gains[at], before + greatest, p->order[at]};
        size++;
    }
}

static void offer(const packer *p, int32_t vertex, int64_t gain)
{
    const int32_t at = p->position[vertex];
    p->gains[at] = gain;
    p->uncovered[at >> 6] |= (uint64_t)(gain > 0) << (at & 63);
}

static void move_class_to_end(packing_level *l, int32_t first, int32_t size)
{
    candidate moved[LARGEST_CLASS], *const list = l->candidates;
    const int64_t before = first > 0 ? list[first - 1].promise : 0;
    const int64_t own = list[first + size - 1].promise - before;
    const int64_t others = list[l->count - 1].promise - own;
    memcpy(moved, list + first, (size_t)size * sizeof *list);
    for (int32_t k = first; k < l->count; k++) {
        const int32_t from = k + size - l->count;
        list[k] = from < 0 ? list[k + size] : moved[from];
        list[k].promise += from < 0 ? -own : others - before;
    }
}

/* Makes those that were offered the level's candidates. If the cover is nearly enough, only the
 * last class is branched on, so that is the smallest. */
static void cover(const packer *p, packing_level *l)
{
    int32_t smallest = 0, least = INT32_MAX;
    l->count = 0;
    for (size_t word = 0; word < p->words; word++) {
        while (p->uncovered[word] != 0) {
            const int32_t first = l->count;
            cover_class(p, l, word);
            smallest = l->count - first <= least ? first : smallest;
            least = (int32_t)min64(least, l->count - first);
        }
    }
    if (least < l->count - smallest)
        move_class_to_end(l, smallest, least);
}

void packer_descend(const packer *p, packing_level *l)
{
    const candidate *const list = l->candidates, chosen = list[--l->count];
    const int64_t *const losses = p->losses + chosen.vertex * p->m;
    for (const candidate *c = list; c < list + l->count; c++)
        offer(p, c->vertex, c->gain - losses[c->vertex]);
    l[1] = (packing_level){l->candidates + l->count + 1, 0, l->value + chosen.gain};
    cover(p, l + 1);
}

/* Sets up depth 0 for the order of the ranks, and returns its bound. */
static int64_t arrange(const packer *p, const vertex_rank *ranks)
{
    for (int32_t at = 0; at < p->m; at++) {
        p->order[at] = ranks[at].vertex;
        p->position[ranks[at].vertex] = at;
        for (int32_t other = 0; other < p->m; other++)
            bits_put(p->rivals + (size_t)at * p->words, other,
                     are_rivals(p, &ranks[at], &ranks[other]));
        offer(p, ranks[at].vertex, ranks[at].profit);
    }
    cover(p, p->levels);
    return packing_bound(p->levels);
}

static int by_rank(const void *left, const void *right)
{
    const vertex_rank *const a = left, *const b = right;
    return a->profit != b->profit   ? ORDER(a->profit, b->profit)
           : a->rivals != b->rivals ? ORDER(a->rivals, b->rivals)
                                    : ORDER(a->vertex, b->vertex);
}

/* The search branches from the end, on the vertices with most profit and most rivals. The model's
 * own order is taken if it has a better cover, as it has if it lists one group after another. */
static bool set_up_root(packer *p, const spin_graph *g, const vertex_rank *ranks, error *err)
{
    const size_t m = (size_t)p->m;
    vertex_rank *sorted = NULL;
    spin *off = NULL;
    const bool ok = NEW(p->order, m, err) && NEW(p->position, m, err) && NEW(p->gains, m, err) &&
                    NEW(p->rivals, m * p->words, err) && NEW(p->uncovered, p->words, err) &&
                    NEW(p->fitting, p->words, err) && NEW(p->room, m * (m + 1) / 2, err) &&
                    NEW(p->levels, m + 1, err) && NEW(sorted, m, err) && NEW(off, m, err);
    if (ok) {
        memset(off, -1, m);
        off[0] = 1;
        p->levels[0] = (packing_level){.candidates = p->room, .value = graph_value(g, off)};
        memcpy(sorted, ranks, m * sizeof *ranks);
        qsort(sorted, m, sizeof *sorted, by_rank);
        const int64_t as_given = arrange(p, ranks);
        if (arrange(p, sorted) > as_given)
            arrange(p, ranks);
    }
    free(sorted);
    free(off);
    return ok;
}

bool packer_open(packer *p, const part_model *part, bool *suits, error *err)
{
    const int32_t m = part->graph->m;
    *p = (packer){.m = m, .words = bits_words(m)};
    *suits = false;
    if (!may_be_crowded(part))
        return true;
    vertex_rank *ranks = NULL;
    bool ok = NEW(p->losses, m * m, err) && NEW(ranks, m, err);
    if (ok)
        load_losses(p, part, ranks);
    *suits = ok && is_crowded(p, ranks);
    ok = ok && (!*suits || set_up_root(p, part->graph, ranks, err));
    free(ranks);
    return ok;
}

void packer_close(packer *p)
{
    free(p->losses);
    free(p->order);
    free(p->position);
    free(p->rivals);
    free(p->gains);
    free(p->uncovered);
    free(p->fitting);
    free(p->room);
    free(p->levels);
}
