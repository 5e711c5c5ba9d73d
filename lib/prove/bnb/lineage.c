#include "prove/bnb/lineage.h"

#include "core/base/arithmetic.h"
#include "core/base/memory.h"
#include "core/base/order.h"
#include "core/model/share.h"

/* More than any proof has, and small enough to add up over the shares. */
#define MOST_NODES (INT64_MAX / (2 * MAX_SHARES))

static bool add_cover(lineage_list *list, tree_cover cover, error *err)
{
    if (!RESERVE(list->covers, list->cover_capacity, list->cover_count + 1, err))
        return false;
    list->covers[list->cover_count++] = cover;
    return true;
}

static bool add_covers(lineage_list *list, const stored_tree *t, error *err)
{
    tree_cover cover = {.tree = t, .forest = record_find(t->head, "forest")};
    span rest = record_find(t->head, "covers");
    record_int(t->head, "nodes", &cover.nodes);
    cover.nodes = clamp64(cover.nodes, 0, MOST_NODES);
    if (rest.text == NULL)
        return add_cover(list, cover, err);
    while (covers_next(&rest, &cover.split, &cover.index))
        if (cover.split.length > 0 && !add_cover(list, cover, err))
            return false;
    return true;
}

static int by_lineage(const tree_cover *a, const tree_cover *b)
{
    const int order = order_spans(a->forest, b->forest);
    return order != 0 ? order : order_spans(a->split, b->split);
}

static int by_share(const void *left, const void *right)
{
    const tree_cover *const a = left, *const b = right;
    const int order = by_lineage(a, b);
    return order != 0             ? order
           : a->index != b->index ? ORDER(a->index, b->index)
                                  : ORDER(a->tree, b->tree);
}

/* 0 if no share record tells. */
static int64_t split_size(const problem *p, span split)
{
    int64_t size = split.length == 0 ? 1 : 0;
    for (size_t k = 0; size == 0 && k < p->records.count; k++) {
        const record *const r = &p->records.items[k];
        if (record_is(r, "share") && span_equal(record_find(r, "split"), split))
            record_int(r, "of", &size);
    }
    return size;
}

/* False if the covers do not fit the split. */
static bool measure(lineage *l)
{
    const tree_cover *const first = l->covers, *const last = first + l->count - 1;
    if (first->split.length > 0 && (first->index < 1 || last->index > l->size))
        return false;
    for (const tree_cover *share = first, *next = first; share <= last; share = next) {
        int64_t nodes = 0;
        bool finished = false;
        for (; next <= last && next->index == share->index; next++) {
            nodes = max64(nodes, next->nodes);
            finished |= next->tree->node_count == 0;
        }
        l->present++;
        l->nodes += nodes;
        l->unfinished |= !finished;
    }
    return true;
}

/* One that can finish the proof comes first, and among those one that has. Of the others, one that
 * has work left comes first. */
static int32_t precedence(const lineage *l)
{
    return l->present == l->size ? 2 + !l->unfinished : l->unfinished;
}

static int by_progress(const void *left, const void *right)
{
    const lineage *const a = left, *const b = right;
    if (precedence(a) != precedence(b))
        return ORDER(precedence(b), precedence(a));
    if (a->nodes != b->nodes)
        return ORDER(b->nodes, a->nodes);
    /* Trees of release 0.1.0 do not count their nodes. A split comes after its whole. */
    return a->size != b->size ? ORDER(b->size, a->size) : ORDER(a->covers, b->covers);
}

bool lineages_read(const problem *p, lineage_list *list, error *err)
{
    split_state checked;
    *list = (lineage_list){0};
    if (!shares_assess(p, &checked, err) || !stored_trees_read(p, &list->trees, err))
        return false;
    for (size_t k = 0; k < list->trees.count; k++) {
        const stored_tree *const t = &list->trees.items[k];
        if (!t->sound && !stored_tree_was_thinned(p, t))
            return stored_tree_refuse(p, t, err);
        if (t->sound && !add_covers(list, t, err))
            return false;
    }
    if (list->cover_count == 0)
        return true;
    if (!NEW(list->items, list->cover_count, err))
        return false;
    qsort(list->covers, list->cover_count, sizeof *list->covers, by_share);
    for (size_t first = 0, end = 0; first < list->cover_count; first = end) {
        while (end < list->cover_count && by_lineage(&list->covers[first], &list->covers[end]) == 0)
            end++;
        lineage l = {.covers = list->covers + first,
                     .count = end - first,
                     .size = split_size(p, list->covers[first].split)};
        if (measure(&l))
            list->items[list->count++] = l;
    }
    qsort(list->items, list->count, sizeof *list->items, by_progress);
    return true;
}

void lineages_free(lineage_list *list)
{
    stored_trees_free(&list->trees);
    free(list->covers);
    free(list->items);
}
